//! The passes that make a term cheaper to run, in their order. None changes its value.

use rustc_hash::FxHashMap;

use super::constants::{float_constants, with_own_name};
use super::knots::tie_knots;
use super::repeats::name_repeats;
use super::scopes::pack_scopes;
use super::sharing::{Cost, share_work, with_parameters};
use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::term::table::{Term, Terms};

/// Which passes a term is to go through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Optimisations {
    pub ties_knots: bool,
    pub shares_work: bool,
    pub is_strict: bool,
    pub is_fused: bool,
}

/// A term to run, and the new definitions that it names.
pub struct Optimised {
    pub constants: Vec<(Global, Term)>,
    pub term: Term,
}

pub struct Optimiser {
    /// The number of the last constant lifted out of a term. They count down, to stay clear of the program's.
    last_constant: u32,
    /// Of the definitions so far.
    pub costs: FxHashMap<Global, Cost>,
}

impl Optimiser {
    pub fn new() -> Self {
        Self { last_constant: u32::MAX, costs: FxHashMap::default() }
    }

    pub fn new_global(&mut self) -> Global {
        self.last_constant -= 1;
        Global(self.last_constant)
    }

    /// `name` is that of the definition, if the term is one.
    pub fn optimise(
        &mut self,
        terms: &mut Terms,
        mut term: Term,
        name: Option<Global>,
        optimisations: Optimisations,
    ) -> Result<Optimised, Stop> {
        let Optimisations { ties_knots, shares_work, is_strict, is_fused } = optimisations;
        let mut constants = Vec::new();
        term = name_repeats(terms, term, || self.new_global(), &mut constants)?;
        if ties_knots {
            term = tie_knots(terms, term)?;
        }
        for index in 0..constants.len() {
            let repeat = if ties_knots { tie_knots(terms, constants[index].1)? } else { constants[index].1 };
            constants[index].1 = self.float(terms, repeat, is_strict, &mut constants)?;
        }
        term = self.float(terms, term, is_strict, &mut constants)?;
        if shares_work {
            for index in 0..constants.len() {
                let (global, constant) = constants[index];
                let constant = with_own_name(terms, constant, global)?;
                constants[index].1 = self.share(terms, constant, Some(global), &mut constants)?;
            }
            term = self.share(terms, term, name, &mut constants)?;
        }
        for (_, constant) in &mut constants {
            *constant = pack_scopes(terms, *constant, is_fused)?;
        }
        Ok(Optimised { constants, term: pack_scopes(terms, term, is_fused)? })
    }

    fn float(
        &mut self,
        terms: &mut Terms,
        term: Term,
        is_strict: bool,
        constants: &mut Vec<(Global, Term)>,
    ) -> Result<Term, Stop> {
        float_constants(terms, term, is_strict, |constant| {
            let global = self.new_global();
            constants.push((global, constant));
            global
        })
    }

    /// What it binds around the whole term is closed, and becomes a constant in its turn.
    fn share(
        &mut self,
        terms: &mut Terms,
        term: Term,
        name: Option<Global>,
        constants: &mut Vec<(Global, Term)>,
    ) -> Result<Term, Stop> {
        self.costs.extend(name.map(|name| (name, Cost::of_function(terms, term))));
        let (mut shared, mut cost) = share_work(terms, term, name, &self.costs)?;
        if let Some(function) = name.and_then(|_| with_parameters(terms, term, cost)) {
            (shared, cost) = share_work(terms, function, name, &self.costs)?;
        }
        self.costs.extend(name.map(|name| (name, cost)));
        if shared == term { Ok(term) } else { self.float(terms, shared, false, constants) }
    }
}
