//! A term as a filter from input to output.

use std::io::{self, BufRead, BufReader, Read as _, Write};
use std::mem;

use super::config::EngineConfig;
use super::stages::{Purpose, check_closed};
use super::state::Session;
use crate::base::choices::{Evaluation, Io};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::passes::cps::program::CpsPurpose;
use crate::runtime::context::{Channel, Port};
use crate::runtime::reducer::stream::Encodings;
use crate::term::program::{Definition, Origin, Program};
use crate::term::table::Node;

const BUFFER: usize = 32 << 10;
/// Output waits for at most this many ticks, each a fraction of a millisecond.
const MAX_WAITING_POLLS: u32 = 4;

pub struct Buffers<R, W> {
    input: BufReader<R>,
    output: W,
    errors: Option<W>,
    /// Where the bytes that are pending go.
    channel: Channel,
    pending: Vec<u8>,
    ticks: u32,
    failure: Option<io::Error>,
}

impl<R: io::Read, W: Write> Buffers<R, W> {
    pub fn new(input: R, output: W, errors: Option<W>) -> Self {
        let input = BufReader::with_capacity(BUFFER, input);
        Self { input, output, errors, channel: Channel::Output, pending: Vec::new(), ticks: 0, failure: None }
    }

    /// Writes all that is pending, and gives the first failure of the input or the output.
    pub fn finish(&mut self) -> Fallible<()> {
        _ = self.flush();
        self.failure.take().map_or(Ok(()), |error| Err(Problem::Io(error.kind(), error.to_string()).into()))
    }

    /// Ends the run at a failure, and keeps the reason.
    fn checked<T>(&mut self, result: io::Result<T>) -> Result<T, Stop> {
        result.map_err(|error| {
            self.failure.get_or_insert(error);
            Stop::Interrupted
        })
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        self.ticks = 0;
        if self.pending.is_empty() {
            return Ok(());
        }
        let writer = match (self.channel, &mut self.errors) {
            (Channel::Errors, Some(errors)) => errors,
            _ => &mut self.output,
        };
        let written = writer.write_all(&self.pending).and_then(|()| writer.flush());
        self.pending.clear();
        self.checked(written)
    }
}

impl<R: io::Read, W: Write> Port for Buffers<R, W> {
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
        if self.ticks < MAX_WAITING_POLLS { Ok(()) } else { self.flush() }
    }

    fn switch_to(&mut self, channel: Channel) -> Result<(), Stop> {
        let flushed = if channel == self.channel { Ok(()) } else { self.flush() };
        self.channel = channel;
        flushed
    }
}

/// Applies the program's one expression to `input`, and writes the list that results.
pub fn filter(
    session: &mut Session,
    sources: &[Source],
    items: Io,
    input: impl io::Read,
    output: impl Write,
) -> Fallible<()> {
    let profile = session.options.profile();
    if profile.has_scripts() {
        return Err(Problem::Usage("this language needs no {io}: its programs read their input as `$-`").into());
    }
    if !profile.has_normal_forms() || session.options.evaluation == Some(Evaluation::Strict) {
        return Err(Problem::Usage("{io} is for the pure untyped languages, and evaluates lazily").into());
    }
    let checked = session.read_and_check(sources, Purpose::Show)?;
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    let [(term, span)] = lowered.expressions().collect::<Vec<_>>()[..] else {
        return Err(Problem::Usage("{io} needs a program with exactly one expression").into());
    };
    let program = &mut session.program;
    for global in program.needed(program.terms.globals(term.term()), |_| false).into_iter().flatten() {
        check_closed(program, profile, program.definition(global).body)?;
    }
    check_closed(program, profile, term.term())?;
    let encodings = define_encodings(program);

    let input = io::Cursor::new(mem::take(&mut session.own_input)).chain(input);
    let mut buffers = Buffers::new(input, output, None);
    session.forget_values();
    let streamed = session.with_engine(EngineConfig::streaming(&session.options), |engine, program| {
        engine.define(program, vec![encodings.cell, encodings.bits[0], encodings.bits[1], encodings.successor])?;
        engine.push(program, term)?;
        Ok(engine.reducer.stream(encodings, items, &mut buffers)?)
    });
    session.forget_values();
    buffers.finish()?;
    session.exit_code = streamed.map_err(|fault| fault.or_at(span))?;
    Ok(())
}

fn define_encodings(program: &mut Program) -> Encodings {
    let [innermost, middle, outermost] = [0, 1, 2].map(|index| program.terms.add(Node::Variable(index)));
    let cell = program.terms.apply(innermost, [outermost, middle]);
    let fewer = program.terms.apply(outermost, [middle, innermost]);
    let numeral = program.terms.apply(middle, [fewer]);
    let mut define = |parameters: &[&str], body| {
        let name = program.terms.symbols.hidden("io");
        let body = program.terms.lambdas(parameters, body);
        program.add(Definition::new(name, body, Origin::Notation))
    };
    Encodings {
        cell: define(&["h", "t", "z"], cell),
        bits: [define(&["x", "y"], middle), define(&["x", "y"], innermost)],
        successor: define(&["k", "n", "f", "x"], numeral),
    }
}
