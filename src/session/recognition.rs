//! What a normal form is known as: the definitions that have it too.
//!
//! They are normalised lazily on an engine of their own, each under a small budget, so that they cost the program
//! none of its steps and every gear gives the same names.

use std::mem;

use rustc_hash::FxHashMap;

use super::config::EngineConfig;
use super::engine::Engine;
use super::options::Options;
use super::stages::{Purpose, Read};
use crate::base::choices::Abstraction;
use crate::base::fault::Fallible;
use crate::base::meter::Limits;
use crate::base::problem::ErrorKind;
use crate::base::symbols::Symbol;
use crate::passes::cps::program::CpsPurpose;
use crate::print::normal::NormalForm;
use crate::term::program::{Definition, Origin, Program};
use crate::term::table::Node;
use crate::types::graph::Types;

const STEPS_EACH: u64 = 10_000;
/// Steps taken and nodes loaded in one call of the interpreter. Definitions beyond this go unrecognised.
const EFFORT: u64 = 3_000_000;

/// A name, and the leaf that it meant when it was learnt.
type Named = (Symbol, Node);

pub struct Recogniser {
    options: Options,
    engine: Engine,
    /// The names that have been defined since a result was last looked up.
    waiting: Vec<Named>,
    meanings: FxHashMap<Symbol, Node>,
    forms: FxHashMap<NormalForm, Vec<Named>>,
    pub effort: u64,
}

impl Recogniser {
    /// Starts with the names that the program has now.
    pub fn new(program: &mut Program, options: &Options) -> Self {
        let mut waiting = Vec::new();
        for global in program.visible() {
            let Definition { name, origin, .. } = *program.definition(global);
            if origin > Origin::Notation {
                waiting.push((name, Node::Global(global, name)));
            }
        }
        for described in options.profile().constants() {
            let name = program.terms.symbols.intern(described.name);
            if options.prelude && program.look_up(name).is_none() {
                waiting.push((name, Node::Constant(described.constant)));
            }
        }
        let options = Options {
            fuse: true,
            native: false,
            always_collect: false,
            abstraction: Abstraction::Turner,
            ..options.clone()
        };
        let limits = Limits {
            steps: Some(STEPS_EACH),
            output: 4 * STEPS_EACH,
            memory: options.limits.memory / 4,
            ..Limits::default()
        };
        let engine = Engine::new(EngineConfig::lazy(&options), program.terms.meter.beside(&limits));
        Self { options, engine, waiting, meanings: FxHashMap::default(), forms: FxHashMap::default(), effort: 0 }
    }

    pub fn learn(&mut self, name: Symbol, meaning: Node) {
        self.waiting.push((name, meaning));
    }

    pub fn names(&mut self, program: &mut Program, types: &mut Types, form: &NormalForm) -> Fallible<Vec<String>> {
        let mut numeral = form.as_numeral(self.options.eta).map(|number| number.to_string());
        // A numeral that the program defines is named like any other definition, if at all.
        numeral.take_if(|digits| {
            let global = program.terms.symbols.find(digits).and_then(|name| program.look_up(name));
            global.is_some_and(|global| program.definition(global).origin > Origin::Notation)
        });
        let mut names = Vec::from_iter(numeral);
        if form.0.len() as u64 > 2 * STEPS_EACH {
            return Ok(names);
        }
        for (name, meaning) in mem::take(&mut self.waiting) {
            self.meanings.insert(name, meaning);
            if self.effort < EFFORT
                && let Some(form) = self.normalise(program, types, meaning)?
            {
                self.forms.entry(form).or_default().push((name, meaning));
            }
        }
        for &(name, meaning) in self.forms.get(form).into_iter().flatten() {
            if self.meanings[&name] == meaning {
                names.push(program.terms.name(name).to_owned());
            }
        }
        Ok(names)
    }

    fn normalise(&mut self, program: &mut Program, types: &mut Types, leaf: Node) -> Fallible<Option<NormalForm>> {
        let term = program.terms.add(leaf);
        let checked = Read::of_terms(program, &[term]).check(program, types, &self.options, Purpose::Show)?;
        let lowered = checked.lower(program, &self.options, CpsPurpose::Run)?;
        let (term, _) = lowered.expressions().next().expect("a term was lowered");

        let meter = self.engine.reducer.meter().clone();
        let loaded = self.engine.loaded;
        meter.restart();
        let form = self.engine.normal_form(program, term, self.options.eta);
        self.effort += meter.steps.get() + 8 * (self.engine.loaded - loaded);
        match form {
            Ok(form) => {
                self.effort += form.0.len() as u64 + 200;
                Ok(Some(form))
            }
            Err(fault) => {
                self.effort += STEPS_EACH;
                self.engine.reset();
                if fault.kind() == ErrorKind::Interrupted { Err(fault) } else { Ok(None) }
            }
        }
    }
}
