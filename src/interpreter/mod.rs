//! The library's front door: text in, answers and errors out, as data.

mod answer;
mod dump;
mod engine;

pub use answer::Answer;

use crate::error::{Error, Fallible, Fault};
use crate::library;
use crate::meter::{Account, Meter, Stats};
use crate::options::{Format, Language, Options};
use crate::print::{self, DataPrinter};
use crate::program::{Action, Checkpoint, Program, Statement};
use crate::source::Source;
use crate::syntax;
use crate::term::Node;
use crate::types::{Scheme, Style, Types};
use dump::Dump;
use engine::Engine;
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

/// Reads, checks and runs programs. It keeps their definitions from one call to the next, unless the call fails.
///
/// ```
/// let mut kapsi = kapsi::Interpreter::default();
/// kapsi.eval("square = (x -> * x x)")?;
/// assert_eq!(kapsi.eval("(square 12)")?, ["144"]);
/// # Ok::<(), kapsi::Error>(())
/// ```
pub struct Interpreter {
    options: Options,
    meter: Arc<Meter>,
    program: Program,
    types: Types,
    /// Holds the values of the definitions used so far. It is only a cache: after a failure it is made anew.
    engine: Option<Engine>,
    steps_by_rule: BTreeMap<String, u64>,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

/// A name that a language has built in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// The name.
    pub name: String,
    /// Its type, if it has one.
    pub signature: Option<String>,
    /// A term of the language that it equals, if there is one.
    pub definition: Option<String>,
    /// What it does, in a line.
    pub meaning: String,
}

enum Task {
    Run,
    Dump(Dump),
    Types,
}

/// The answers to a program's statements, each worked out when it is asked for. An error is the last item.
#[must_use = "a statement is not run until its answer is asked for"]
pub struct Answers<'a> {
    interpreter: &'a mut Interpreter,
    task: Task,
    statements: std::vec::IntoIter<(Statement, Option<Scheme>)>,
    ready: VecDeque<Answer>,
    checkpoint: Checkpoint,
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let (statement, scheme) = self.statements.next()?;
            let interpreter = &mut *self.interpreter;
            let done = match &self.task {
                Task::Run => interpreter.run_statement(statement, scheme).map(|answer| self.ready.extend(answer)),
                Task::Dump(dump) => interpreter.dump_statement(dump, statement, &mut self.ready),
                Task::Types => interpreter.type_statement(statement, scheme).map(|answer| self.ready.extend(answer)),
            };
            if let Err(fault) = done {
                self.statements = Vec::new().into_iter();
                return Some(Err(interpreter.fail(fault.or_at(statement.span), self.checkpoint)));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

impl Interpreter {
    /// An interpreter with no definitions but the prelude's.
    pub fn new(options: Options) -> Self {
        let meter = Meter::new(options.limits.clone());
        let types = Types::new(meter.clone(), options.language == Language::Mini);
        Self {
            program: Program::new(meter.clone()),
            types,
            options,
            meter,
            engine: None,
            steps_by_rule: BTreeMap::new(),
        }
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Has `monitor` called often during any long work, with the cost so far. If it gives `false`, the work ends
    /// with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    pub fn set_monitor(&mut self, monitor: impl FnMut(&Stats) -> bool + Send + 'static) {
        self.meter.set_monitor(Arc::new(Mutex::new(monitor)));
    }

    /// Runs one text, and gives its answers as they display.
    pub fn eval(&mut self, text: &str) -> Result<Vec<String>, Error> {
        self.run(&[text.into()])?.map(|answer| Ok(answer?.to_string())).collect()
    }

    /// Reads and checks the sources as one program, and then gives the value of each expression.
    pub fn run(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |_, _, _| Ok(Task::Run))
    }

    /// Gives the combinator form of each statement, and runs nothing.
    ///
    /// ```
    /// let mut kapsi = kapsi::Interpreter::default();
    /// let swap = kapsi.dump(&["swap = (x y -> y x)".into()])?.next().unwrap()?;
    /// assert_eq!(swap.to_string(), "swap = (` $)");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn dump(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |interpreter, statements, ready| Ok(Task::Dump(interpreter.plan_dump(statements, ready)?)))
    }

    /// Gives the type of each statement, and runs nothing.
    pub fn types(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |_, _, _| Ok(Task::Types))
    }

    /// What the language has built in.
    pub fn prelude(&mut self) -> Vec<BuiltIn> {
        let entries = library::entries(self.options.language).iter();
        let listed = entries.filter(|entry| self.options.prelude || entry.definition.is_empty()).map(|entry| BuiltIn {
            name: entry.name.to_owned(),
            signature: Some(entry.signature.to_owned()),
            definition: Some(entry.definition.to_owned()).filter(|definition| !definition.is_empty()),
            meaning: entry.meaning.to_owned(),
        });
        listed.collect()
    }

    /// What the last call has cost.
    pub fn stats(&self) -> Stats {
        let mut steps_by_rule: Vec<_> = self.steps_by_rule.iter().map(|(rule, &steps)| (rule.clone(), steps)).collect();
        steps_by_rule.sort_by_key(|&(_, steps)| std::cmp::Reverse(steps));
        Stats { steps_by_rule, ..self.meter.stats() }
    }

    fn start(
        &mut self,
        sources: &[Source],
        task: impl FnOnce(&Self, &[Statement], &mut VecDeque<Answer>) -> Fallible<Task>,
    ) -> Result<Answers<'_>, Error> {
        self.meter.restart();
        self.steps_by_rule.clear();
        let (checkpoint, mut ready) = (self.program.checkpoint(), VecDeque::new());
        let checked = self.read(sources).and_then(|statements| {
            let schemes =
                statements.iter().map(|&statement| self.check(statement).map_err(|fault| fault.or_at(statement.span)));
            let schemes: Vec<_> = schemes.collect::<Fallible<_>>()?;
            Ok((task(self, &statements, &mut ready)?, statements.into_iter().zip(schemes).collect::<Vec<_>>()))
        });
        match checked {
            Ok((task, statements)) => {
                Ok(Answers { interpreter: self, task, statements: statements.into_iter(), ready, checkpoint })
            }
            Err(fault) => Err(self.fail(fault, checkpoint)),
        }
    }

    fn read(&mut self, sources: &[Source]) -> Fallible<Vec<Statement>> {
        let mut statements = Vec::new();
        for source in sources {
            let file = self.program.files.add(source, &self.meter)?;
            syntax::mini::read(&mut self.program, &file, &self.options, &mut statements)?;
        }
        Ok(statements)
    }

    fn check(&mut self, statement: Statement) -> Fallible<Option<Scheme>> {
        match statement.action {
            Action::Define(global) => self.types.of_definition(&self.program, global).map(Some),
            Action::Evaluate(term) => self.types.of_term(&self.program, term).map(Some),
            Action::Clear => Ok(None),
        }
    }

    /// Puts a fault into words, and undoes the call that met it.
    fn fail(&mut self, fault: Fault, checkpoint: Checkpoint) -> Error {
        let error = Error::new(fault, &self.program.files);
        let defined = checkpoint.definitions as u32..self.program.definitions.len() as u32;
        let is_stale =
            |engine: &mut Engine| defined.clone().any(|global| engine.machine.knows(crate::combinator::Global(global)));
        self.engine.take_if(is_stale);
        self.program.restore(checkpoint);
        self.types.forget_from(checkpoint.definitions);
        error
    }

    /// The column to wrap at. Only the text format is wrapped.
    fn width(&self) -> Option<usize> {
        self.options.width.filter(|_| self.options.format == Format::Text)
    }

    /// An answer with the statement's name and, if asked for, its type.
    fn answer(&mut self, statement: Statement, scheme: Option<&Scheme>) -> Fallible<Answer> {
        let name = if let Action::Define(global) = statement.action {
            Some(self.program.name(global).to_owned())
        } else {
            None
        };
        let style = if self.options.format == Format::Classic { Style::Classic } else { Style::Modern };
        let signature = scheme.map(|scheme| self.types.print(scheme, style)).transpose()?;
        Ok(Answer { signature, ..Answer::new(self.options.format, name) })
    }

    fn type_statement(&mut self, statement: Statement, scheme: Option<Scheme>) -> Fallible<Option<Answer>> {
        let mut answer = self.answer(statement, scheme.as_ref())?;
        answer.before = answer.name.as_ref().map_or(String::new(), |name| format!("{name} : "));
        Ok(scheme.map(|_| answer))
    }

    fn run_statement(&mut self, statement: Statement, scheme: Option<Scheme>) -> Fallible<Option<Answer>> {
        let is_text = self.options.format == Format::Text;
        let (term, is_shown) = match statement.action {
            Action::Clear => {
                self.engine = None;
                self.meter.release(Account::Code);
                return Ok(None);
            }
            Action::Define(_) if is_text && !self.options.is_strict() => return Ok(None),
            Action::Define(global) => {
                (self.program.terms.add(Node::Global(global, self.program.definition(global).name)), !is_text)
            }
            Action::Evaluate(term) => (term, true),
        };
        let answer = is_shown.then(|| self.answer(statement, scheme.as_ref().filter(|_| !is_text))).transpose()?;
        let (meter, width) = (self.meter.clone(), self.width());
        self.with_engine(|engine, program| {
            engine.push(program, term)?;
            let Some(answer) = answer else {
                engine.machine.evaluate()?;
                engine.machine.discard();
                return Ok(None);
            };
            let mut printer = DataPrinter::new(true, false, &meter);
            engine.machine.read_data(|datum| printer.push(datum).map_err(Fault::from))?;
            Ok(Some(Answer { value: Some(print::wrap(printer.finish(), 0, width)), ..answer }))
        })
    }

    /// Lends out the engine, and keeps it only if all goes well.
    fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine, &mut Program) -> Fallible<T>) -> Fallible<T> {
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::new(&self.options, self.meter.clone()));
        let result = action(&mut engine, &mut self.program);
        engine.machine.settle();
        for (rule, steps) in if self.options.fuse { Vec::new() } else { engine.machine.take_tally() } {
            let name = rule.name(self.options.is_greek());
            // A bulk combinator comes with a count of 0, and stands for all of its letter.
            *self.steps_by_rule.entry(name.replace('0', "ₙ")).or_default() += steps;
        }
        match result {
            Ok(_) => self.engine = Some(engine),
            Err(_) => self.meter.release(Account::Code),
        }
        result
    }
}
