//! Brings a program's terms onto the reducer: each definition is abstracted and loaded when a term first needs it.

use crate::abstraction::{Guards, Translation, lift_constants, tie_knots};
use crate::combinator::{Builder, Comb, Global};
use crate::error::{Fallible, Fault, Problem};
use crate::graph::{Collection, Halt, Machine, Mode};
use crate::meter::{Account, Meter, Stop};
use crate::options::{Evaluation, Language, Options};
use crate::print::{DataPrinter, NormalForm, Syntax};
use crate::program::Program;
use crate::term::{Term, Terms};
use std::sync::Arc;
use typed_arena::Arena;

pub struct Engine {
    pub machine: Machine,
    translation: Translation,
    mode: Mode,
    /// Whether self-application becomes Y. That turns some endless loops into values that need themselves, so it is
    /// not done where a student's term is meant to loop.
    ties_knots: bool,
    /// The number of the last constant lifted out of a term. They count down, to stay clear of the program's.
    last_constant: u32,
    /// The nodes of all the terms loaded so far.
    pub loaded: u64,
}

impl Engine {
    pub fn new(options: &Options, meter: Arc<Meter>) -> Self {
        let collection = if options.always_collect { Collection::Always } else { Collection::WhenFull };
        let mode = Mode { strict: options.is_strict(), fuse: options.fuse, collection };
        Self::with_mode(options, meter, mode, if options.fuse { Guards::All } else { Guards::Eta })
    }

    /// For a program that runs on its input: lazy in any language.
    pub fn streaming(options: &Options, meter: Arc<Meter>) -> Self {
        let mut engine = Self::new(&Options { evaluation: Some(Evaluation::Lazy), ..options.clone() }, meter);
        engine.ties_knots = options.fuse;
        engine
    }

    /// The plain gear, on terms as they were written. Nothing is read back from it, so lazily it needs no guards.
    pub fn watched(options: &Options, meter: Arc<Meter>) -> Self {
        let mode = Mode { strict: options.is_strict(), fuse: false, collection: Collection::Never };
        Self::with_mode(options, meter, mode, Guards::None)
    }

    fn with_mode(options: &Options, meter: Arc<Meter>, mode: Mode, lazy_guards: Guards) -> Self {
        let (guards, typed) =
            (if mode.strict { Guards::Strict } else { lazy_guards }, options.language == Language::Mini);
        let translation = Translation { algorithm: options.abstraction, guards, typed, printed: false };
        let ties_knots = mode.fuse && !mode.strict && matches!(options.language, Language::Lam | Language::Blc);
        Self { machine: Machine::new(meter, mode), translation, mode, ties_knots, last_constant: u32::MAX, loaded: 0 }
    }

    pub fn is_strict(&self) -> bool {
        self.mode.strict
    }

    /// Loads definitions, and those that they need.
    pub fn define(&mut self, program: &mut Program, globals: Vec<Global>) -> Result<(), Stop> {
        for global in program.needed(globals, |global| self.machine.knows(global)).into_iter().flatten() {
            let body = program.definition(global).body;
            self.load(&mut program.terms, body, Some(global))?;
        }
        Ok(())
    }

    /// Puts a term on the reducer's stack, unevaluated.
    pub fn push(&mut self, program: &mut Program, term: Term) -> Result<(), Stop> {
        self.define(program, program.terms.globals(term))?;
        self.load(&mut program.terms, term, None)
    }

    /// Evaluates a term for the sake of the definitions in it.
    pub fn evaluate(&mut self, program: &mut Program, term: Term) -> Fallible<()> {
        self.push(program, term)?;
        self.machine.evaluate()?;
        self.machine.discard();
        Ok(())
    }

    pub fn normal_form(&mut self, program: &mut Program, term: Term, eta: bool) -> Fallible<NormalForm> {
        self.push(program, term)?;
        let (mut form, mut bytes, meter) = (NormalForm::default(), 0, self.machine.meter().clone());
        let read = self.machine.read_normal_form(|node| {
            // A name and a space, and the parentheses of an application that is an argument.
            bytes += if node.arguments().is_some_and(|arguments| arguments > 0) { 4 } else { 2 };
            if form.0.len() == form.0.capacity() {
                meter.hold(Account::Result, 4 * size_of_val(&form.0[..]) as u64)?;
            }
            form.0.push(node);
            meter.check_output(bytes.max(4) - 4).map_err(Fault::from)
        });
        meter.release(Account::Result);
        read.map(|()| if eta { form.eta_reduced() } else { form })
    }

    fn load(&mut self, terms: &mut Terms, term: Term, name: Option<Global>) -> Result<(), Stop> {
        let (mark, mut pieces) = (terms.mark(), Vec::new());
        self.loaded += u64::from(terms.size(term));
        let term = if self.ties_knots { tie_knots(terms, term)? } else { term };
        let define = |constant| {
            self.last_constant -= 1;
            pieces.push((Some(Global(self.last_constant)), constant));
            Global(self.last_constant)
        };
        let is_watched = self.mode.collection == Collection::Never;
        let rest = if is_watched { term } else { lift_constants(terms, term, self.mode.strict, define)? };
        for (name, term) in pieces.into_iter().chain([(name, rest)]) {
            with_combinators(terms, term, self.translation, &terms.meter, |combinators| match name {
                Some(global) => self.machine.define(global, combinators),
                None => self.machine.push(combinators),
            })?;
        }
        terms.release(mark);
        Ok(())
    }
}

/// Lends out a term's combinator form, which lives only for the call.
pub fn with_combinators<T>(
    terms: &Terms,
    term: Term,
    translation: Translation,
    meter: &Meter,
    action: impl FnOnce(Comb) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let arena = Arena::new();
    let result = translation.translate(terms, term, Builder::new(&arena, meter)).and_then(action);
    meter.release(Account::Combinators);
    result
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        let problem = match halt {
            Halt::Stop(stop) => Problem::Stop(stop),
            Halt::NeedsItself => Problem::NeedsItself,
            Halt::Malformed(what, count, in_bytes) => Problem::Malformed(what, count, in_bytes),
            Halt::DivisionByZero => Problem::DivisionByZero,
            Halt::Stuck(parts) => {
                let meter = Meter::default();
                let words = parts.into_iter().map(|data| {
                    let mut printer = DataPrinter::new(false, true, &meter);
                    _ = data.into_iter().try_for_each(|datum| printer.push(datum));
                    printer.finish()
                });
                let mut words: Vec<_> = words.collect();
                if words.len() == 3 && Syntax::Lambda.is_operator(&words[0]) {
                    words.swap(0, 1);
                }
                Problem::Stuck(words.join(" "))
            }
        };
        problem.into()
    }
}
