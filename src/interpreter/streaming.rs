//! A term as a filter from input to output.

use super::Interpreter;
use crate::error::{Error, Fallible, Problem};
use crate::graph::{Encodings, Port};
use crate::meter::Stop;
use crate::options::Io;
use crate::program::{Action, Definition, Origin};
use crate::source::Source;
use crate::term::Node;
use std::io::{self, BufRead, BufReader, Read, Write};

const BUFFER: usize = 32 << 10;
/// Output waits for at most this many ticks, each a fraction of a millisecond.
const PATIENCE: u32 = 4;

struct Buffers<R, W> {
    input: BufReader<R>,
    output: W,
    pending: Vec<u8>,
    ticks: u32,
    failure: Option<io::Error>,
}

impl<R: Read, W: Write> Buffers<R, W> {
    /// Ends the run at a failure, and keeps the reason.
    fn checked<T>(&mut self, result: io::Result<T>) -> Result<T, Stop> {
        result.map_err(|error| {
            self.failure.get_or_insert(error);
            Stop::Interrupted
        })
    }

    fn flush(&mut self) -> Result<(), Stop> {
        let written = if self.pending.is_empty() {
            Ok(())
        } else {
            self.output.write_all(&self.pending).and_then(|()| self.output.flush())
        };
        self.pending.clear();
        self.ticks = 0;
        self.checked(written)
    }
}

impl<R: Read, W: Write> Port for Buffers<R, W> {
    fn read(&mut self) -> Result<Option<u8>, Stop> {
        if self.input.buffer().is_empty() {
            self.flush()?;
        }
        loop {
            match self.input.fill_buf().map(|bytes| bytes.first().copied()) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                byte => return self.checked(byte).inspect(|_| self.input.consume(1)),
            }
        }
    }

    fn write(&mut self, byte: u8) -> Result<(), Stop> {
        self.pending.push(byte);
        if self.pending.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    fn tick(&mut self) -> Result<(), Stop> {
        self.ticks += 1;
        if self.ticks < PATIENCE { Ok(()) } else { self.flush() }
    }
}

impl Interpreter {
    /// Applies the program's one expression to `input`, as a lazy list of bits or bytes, and writes the list that
    /// results to `output` as it comes. Output is flushed before each read that may block.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lam;
    /// let (tail, mut output) = (r"\list. list (\head \tail. tail)", Vec::new());
    /// kapsi::Interpreter::new(options).stream(&[tail.into()], kapsi::Io::Bytes, &b"echo"[..], &mut output)?;
    /// assert_eq!(output, b"cho");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn stream(&mut self, sources: &[Source], io: Io, input: impl Read, output: impl Write) -> Result<(), Error> {
        let ((), checkpoint) = self.begin(|interpreter| interpreter.filter(sources, io, input, output))?;
        self.undo(checkpoint);
        Ok(())
    }

    fn filter(&mut self, sources: &[Source], io: Io, input: impl Read, output: impl Write) -> Fallible<()> {
        if !self.options.language.is_pure() || self.options.is_strict() && self.options.evaluation.is_some() {
            return Err(Problem::Usage("--io is for the pure untyped languages, and evaluates lazily").into());
        }
        let statements = self.read(sources)?;
        let mut expressions = statements.iter().filter_map(|(statement, _)| {
            if let Action::Evaluate(term) = statement.action { Some((term, *statement)) } else { None }
        });
        let Some((term, statement)) = expressions.next().filter(|_| expressions.next().is_none()) else {
            return Err(Problem::Usage("--io needs a program with exactly one expression").into());
        };
        let needed = self.program.needed(self.program.terms.globals(term), |_| false).into_iter().flatten();
        needed
            .map(|global| self.program.definition(global).body)
            .chain([term])
            .try_for_each(|term| self.check_closed(term))?;

        let program = &mut self.program;
        let [z, t, h] = [0, 1, 2].map(|index| program.terms.add(Node::Variable(index)));
        let [cell, zero, one] = [(program.terms.apply(z, [h, t]), 3), (t, 2), (z, 2)].map(|(body, arity)| {
            let (name, body) = (program.terms.symbols.hidden("io"), program.terms.lambdas(&["x"].repeat(arity), body));
            program.add(Definition { name, body, origin: Origin::Notation })
        });
        let input =
            BufReader::with_capacity(BUFFER, io::Cursor::new(std::mem::take(&mut self.after_term)).chain(input));
        let mut buffers = Buffers { input, output, pending: Vec::new(), ticks: 0, failure: None };
        self.engine = None;
        self.engine = Some(super::Engine::streaming(&self.options, self.meter.clone()));
        let streamed = self.with_engine(|engine, program| {
            engine.define(program, vec![cell, zero, one])?;
            engine.push(program, term)?;
            Ok(engine.machine.stream(Encodings { cell, bits: [zero, one] }, io == Io::Bytes, &mut buffers)?)
        });
        self.engine = None;
        _ = buffers.flush();
        buffers.failure.map_or(streamed.map_err(|fault| fault.or_at(statement.span)), |error| {
            Err(Problem::Io(error.kind(), error.to_string()).into())
        })
    }
}
