//! What a normal form is known as: the definitions that have it too.
//!
//! They are normalised lazily on an engine of their own, each under a small budget, so that they cost the program
//! none of its steps and every gear gives the same names.

use super::engine::Engine;
use crate::combinator::Symbol;
use crate::error::{ErrorKind, Fallible};
use crate::library;
use crate::meter::{Limits, Meter};
use crate::options::{Evaluation, Options};
use crate::print::NormalForm;
use crate::program::{Origin, Program};
use crate::term::Node;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const STEPS_EACH: u64 = 10_000;
/// Steps taken and nodes loaded in one call of the interpreter. Definitions beyond this go unrecognised.
const EFFORT: u64 = 3_000_000;

pub struct Recogniser {
    options: Options,
    meter: Arc<Meter>,
    engine: Option<Engine>,
    /// The names that have been defined since a result was last looked up, each with the leaf that it means.
    waiting: Vec<(Symbol, Node)>,
    meanings: FxHashMap<Symbol, Node>,
    forms: FxHashMap<NormalForm, Vec<(Symbol, Node)>>,
    pub effort: u64,
}

impl Recogniser {
    /// Starts with the names that the program has now.
    pub fn new(program: &mut Program, options: &Options) -> Self {
        let mut defined = program.visible();
        defined.retain(|&global| program.definition(global).origin > Origin::Notation);
        let leaf = |global| (program.definition(global).name, Node::Global(global, program.definition(global).name));
        let mut waiting: Vec<_> = defined.into_iter().map(leaf).collect();
        for entry in library::entries(options.language).filter(|_| options.prelude) {
            let name = program.terms.symbols.intern(entry.name);
            waiting.extend(program.look_up(name).is_none().then_some((name, Node::Constant(entry.constant))));
        }
        Self {
            options: Options {
                evaluation: Some(Evaluation::Lazy),
                fuse: true,
                always_collect: false,
                abstraction: crate::Abstraction::Turner,
                ..options.clone()
            },
            meter: program.terms.meter.beside(Limits {
                steps: Some(STEPS_EACH),
                output: 4 * STEPS_EACH,
                ..Limits::default()
            }),
            engine: None,
            waiting,
            meanings: FxHashMap::default(),
            forms: FxHashMap::default(),
            effort: 0,
        }
    }

    pub fn learn(&mut self, name: Symbol, meaning: Node) {
        self.waiting.push((name, meaning));
    }

    pub fn names(&mut self, program: &mut Program, form: &NormalForm) -> Fallible<Vec<String>> {
        let numeral = form.as_numeral(self.options.eta).map(|number| number.to_string());
        if form.0.len() as u64 > 2 * STEPS_EACH {
            return Ok(numeral.into_iter().collect());
        }
        for (name, meaning) in std::mem::take(&mut self.waiting) {
            self.meanings.insert(name, meaning);
            if self.effort < EFFORT
                && let Some(form) = self.normalise(program, meaning)?
            {
                self.forms.entry(form).or_default().push((name, meaning));
            }
        }
        let current =
            self.forms.get(form).into_iter().flatten().filter(|(name, meaning)| self.meanings[name] == *meaning);
        Ok(numeral.into_iter().chain(current.map(|&(name, _)| program.terms.name(name).to_owned())).collect())
    }

    fn normalise(&mut self, program: &mut Program, leaf: Node) -> Fallible<Option<NormalForm>> {
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::new(&self.options, self.meter.clone()));
        let (term, loaded) = (program.terms.add(leaf), engine.loaded);
        self.meter.restart();
        let form = engine.normal_form(program, term, self.options.eta);
        engine.machine.settle();
        self.effort += self.meter.steps.get()
            + 8 * (engine.loaded - loaded)
            + form.as_ref().map_or(STEPS_EACH, |form| form.0.len() as u64 + 200);
        self.engine = form.is_ok().then_some(engine);
        match form {
            Err(fault) if fault.problem.kind() == ErrorKind::Interrupted => Err(fault),
            form => Ok(form.ok()),
        }
    }
}
