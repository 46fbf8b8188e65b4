//! The library's front door: text in, answers and errors out, as data.

mod answer;
mod control;
mod dump;
mod engine;
mod equality;
mod lessons;
mod marking;
mod read;
mod recognition;
mod run;
mod streaming;

pub use answer::Answer;
pub use equality::Equality;
pub use marking::{Marking, Mistake};

use crate::combinator::Global;
use crate::error::{Error, ErrorKind, Fallible, Fault, Problem};
use crate::library::{self, BuiltIn};
use crate::meter::{Meter, Stats};
use crate::options::{Format, Language, Options};
use crate::print::{Spelling, Syntax};
use crate::program::{Action, Checkpoint, Origin, Program, Statement};
use crate::source::{Importer, Source};
use crate::syntax::blc;
use crate::term::Node;
use crate::types::{Scheme, Style, Types};
use dump::Dump;
use engine::Engine;
use recognition::Recogniser;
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
    /// Likewise a cache, for the languages whose results are normal forms.
    recogniser: Option<Recogniser>,
    importer: Option<Importer>,
    warnings: Vec<Error>,
    /// The bytes after the last term of binary lambda calculus that was read.
    after_term: Vec<u8>,
    steps_by_rule: BTreeMap<String, u64>,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

enum Task {
    Run,
    Dump(Dump),
    /// The statements themselves, as ISWIM.
    Print,
    Bits,
    /// With the number of statements that may still be reported to have no type.
    Types(usize),
}

/// The answers to a program's statements, each worked out when it is asked for. An error is the last item, except
/// that [`Interpreter::types`] goes on past an untyped language's statement that has no type.
#[must_use = "a statement is not run until its answer is asked for"]
pub struct Answers<'a> {
    interpreter: &'a mut Interpreter,
    task: Task,
    statements: std::vec::IntoIter<(Statement, Option<Scheme>)>,
    ready: VecDeque<Answer>,
    checkpoint: Checkpoint,
}

impl Answers<'_> {
    /// What in the program is valid, but probably not what was meant.
    pub fn warnings(&self) -> &[Error] {
        &self.interpreter.warnings
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let (statement, scheme) = self.statements.next()?;
            let (interpreter, ready) = (&mut *self.interpreter, &mut self.ready);
            let done = match &self.task {
                Task::Run => interpreter.run_statement(statement, scheme).map(|answer| ready.extend(answer)),
                Task::Dump(dump) => interpreter.dump_statement(dump, statement, ready),
                Task::Print => interpreter.print_statement(statement).map(|answer| ready.extend(answer)),
                Task::Bits => interpreter.bits_of(statement).map(|answer| ready.extend(answer)),
                Task::Types(_) => interpreter.type_statement(statement, scheme).map(|answer| ready.extend(answer)),
            };
            let Err(fault) = done.map_err(|fault| fault.or_at(statement.span)) else { continue };
            if let (Task::Types(left @ 1..), ErrorKind::Program) = (&mut self.task, fault.problem.kind()) {
                *left -= 1;
                return Some(Err(Error::new(fault, &interpreter.program.files)));
            }
            self.statements = Vec::new().into_iter();
            return Some(Err(interpreter.fail(fault, self.checkpoint)));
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
            recogniser: None,
            importer: None,
            warnings: Vec::new(),
            after_term: Vec::new(),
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

    /// Has `importer` find the file of each `#import`, given the importing source's name and the path as written.
    /// It gives `Ok(None)` if there is no such file, and `Err` with the reason if the file cannot be read. Without
    /// one, only the built-in libraries can be imported.
    pub fn set_importer(
        &mut self,
        importer: impl FnMut(&str, &str) -> Result<Option<Source>, String> + Send + 'static,
    ) {
        self.importer = Some(Box::new(importer));
    }

    /// Runs one text, and gives its answers as they display.
    pub fn eval(&mut self, text: &str) -> Result<Vec<String>, Error> {
        self.run(&[text.into()])?.map(|answer| Ok(answer?.to_string())).collect()
    }

    /// Reads and checks the sources as one program, and then gives the value of each expression.
    pub fn run(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |interpreter, statements, _| {
            if matches!(interpreter.options.language, Language::Iswim | Language::Lam) {
                statements
                    .iter()
                    .filter_map(|&statement| interpreter.program.term(statement))
                    .try_for_each(|term| interpreter.check_closed(term))?;
            }
            *statements = interpreter.without_control(statements)?;
            Ok(Task::Run)
        })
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
        self.start(sources, |interpreter, statements, ready| {
            *statements = interpreter.without_control(statements)?;
            let dump = interpreter.plan_dump(statements);
            interpreter.define_extra(&dump, ready)?;
            Ok(Task::Dump(dump))
        })
    }

    /// Gives each expression in binary lambda calculus, as `0`s and `1`s. It must be closed, and have no constant
    /// but the combinators.
    pub fn bits(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |_, _, _| Ok(Task::Bits))
    }

    /// Gives the type of each statement, and runs nothing.
    pub fn types(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        self.start(sources, |_, _, _| Ok(Task::Types(20)))
    }

    /// What the language has built in. For Lamb, which has nothing, this is its standard library.
    pub fn prelude(&self) -> Vec<BuiltIn> {
        let mut listed = library::listing(&self.options);
        let mut typist = Self::new(Options { language: self.options.language, ..Options::default() });
        let import = if self.options.language == Language::Lamb { "#import \"stdLamb.l\"\n" } else { "" };
        for built_in in listed.iter_mut().filter(|built_in| built_in.signature.is_none()) {
            let types = typist.types(&[Source::new("", format!("{import}{}", built_in.name))]);
            built_in.signature = types.ok().and_then(|mut types| types.next()?.ok()?.signature);
        }
        listed
    }

    /// The names that programs have defined or imported so far, oldest first.
    pub fn names(&self) -> Vec<&str> {
        let visible = self.program.visible().into_iter();
        visible
            .filter(|&global| self.program.definition(global).origin >= Origin::Imported)
            .map(|global| self.program.name(global))
            .collect()
    }

    /// The definition that a name has now, as a line of a program.
    pub fn definition(&self, name: &str) -> Option<String> {
        let global = self.program.look_up(self.program.terms.symbols.find(name)?)?;
        let body =
            Spelling::of(&self.options).print(&self.program.terms, self.program.definition(global).body, None).ok()?;
        Some(self.program_line(Some(name), body.text).to_string())
    }

    /// What in the last call's program is valid, but probably not what was meant.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// What the last call has cost.
    pub fn stats(&self) -> Stats {
        let mut steps_by_rule: Vec<_> = self.steps_by_rule.iter().map(|(rule, &steps)| (rule.clone(), steps)).collect();
        steps_by_rule.sort_by_key(|&(_, steps)| std::cmp::Reverse(steps));
        Stats { steps_by_rule, ..self.meter.stats() }
    }

    /// Begins a call with what `action` reads, which is forgotten again if it fails.
    fn begin<T>(&mut self, action: impl FnOnce(&mut Self) -> Fallible<T>) -> Result<(T, Checkpoint), Error> {
        self.meter.restart();
        self.steps_by_rule.clear();
        self.warnings.clear();
        let empty = self.program.checkpoint();
        self.prepare().map_err(|fault| self.fail(Fault { span: crate::source::Span::NOWHERE, ..fault }, empty))?;
        let checkpoint = self.program.checkpoint();
        action(self).map(|result| (result, checkpoint)).map_err(|fault| self.fail(fault, checkpoint))
    }

    fn start(
        &mut self,
        sources: &[Source],
        task: impl FnOnce(&mut Self, &mut Vec<Statement>, &mut VecDeque<Answer>) -> Fallible<Task>,
    ) -> Result<Answers<'_>, Error> {
        let mut ready = VecDeque::new();
        let ((task, statements), checkpoint) = self.begin(|interpreter| {
            interpreter.check_format(&[Format::Text, Format::Json, Format::Classic])?;
            let (mut statements, schemes): (Vec<_>, Vec<_>) = interpreter.read(sources)?.into_iter().unzip();
            let task = task(interpreter, &mut statements, &mut ready)?;
            // A task changes the statements only of an untyped language.
            Ok((
                task,
                statements.into_iter().zip(schemes.into_iter().chain(std::iter::repeat(None))).collect::<Vec<_>>(),
            ))
        })?;
        Ok(Answers { interpreter: self, task, statements: statements.into_iter(), ready, checkpoint })
    }

    /// Puts a fault into words, and undoes the call that met it.
    fn fail(&mut self, fault: Fault, checkpoint: Checkpoint) -> Error {
        let error = Error::new(fault, &self.program.files);
        self.undo(checkpoint);
        error
    }

    fn undo(&mut self, checkpoint: Checkpoint) {
        let defined = checkpoint.definitions as u32..self.program.definitions.len() as u32;
        self.engine.take_if(|engine| defined.clone().any(|global| engine.machine.knows(Global(global))));
        self.recogniser.take_if(|_| !defined.is_empty());
        self.program.restore(checkpoint);
        self.types.forget_from(checkpoint.definitions);
    }

    fn check_format(&self, possible: &[Format]) -> Fallible<()> {
        if possible.contains(&self.options.format) {
            Ok(())
        } else {
            Err(Problem::WrongFormat(self.options.format, possible.to_vec()).into())
        }
    }

    /// The column to wrap at. Only the text format is wrapped.
    fn width(&self) -> Option<usize> {
        self.options.width.filter(|_| self.options.format == Format::Text)
    }

    /// An answer with the statement's name and, if asked for, its type.
    fn answer(&mut self, statement: Statement, scheme: Option<&Scheme>) -> Fallible<Answer> {
        let name = self.program.defined_name(statement).map(|name| self.program.terms.name(name).to_owned());
        let style = if self.options.format == Format::Classic { Style::Classic } else { Style::Modern };
        let signature = scheme.map(|scheme| self.types.print(scheme, style)).transpose()?;
        Ok(Answer { signature, ..Answer::new(self.options.format, name) })
    }

    fn bits_of(&mut self, statement: Statement) -> Fallible<Option<Answer>> {
        let Action::Evaluate(term) = statement.action else { return Ok(None) };
        Ok(Some(Answer { value: Some(blc::write(&mut self.program, term)?), ..Answer::new(self.options.format, None) }))
    }

    fn type_statement(&mut self, statement: Statement, scheme: Option<Scheme>) -> Fallible<Option<Answer>> {
        let Some(term) = self.program.term(statement).filter(|_| self.is_own(statement)) else { return Ok(None) };
        let scheme = scheme.map_or_else(|| self.infer(statement), |scheme| Ok(Some(scheme))).map_err(|fault| {
            let (terms, is_elsewhere) = (&self.program.terms, statement.span.to(fault.span) != statement.span);
            let untyped = terms.leaves(term).filter(|_| is_elsewhere).find_map(|leaf| match terms.node(leaf) {
                Node::Global(global, name) if self.types.of_definition(&self.program, global).is_err() => {
                    Some((leaf, name))
                }
                _ => None,
            });
            untyped
                .filter(|_| fault.problem.kind() == ErrorKind::Program)
                .map_or(fault, |(leaf, name)| Problem::Untyped(terms.name(name).into()).at(terms.span(leaf)))
        })?;
        let mut answer = self.answer(statement, scheme.as_ref())?;
        answer.before = match &answer.name {
            Some(name) if Syntax::of(&self.options).is_operator(name) => format!("({name}) : "),
            Some(name) => format!("{name} : "),
            None => String::new(),
        };
        Ok(Some(answer))
    }
}
