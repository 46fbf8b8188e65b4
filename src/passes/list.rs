//! The passes that make a term cheaper to run, in their order. None changes its value.

use super::constants::float_constants;
use super::knots::tie_knots;
use super::scopes::pack_scopes;
use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::term::table::{Term, Terms};

/// Which passes a term is to go through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Optimisations {
    pub ties_knots: bool,
    pub is_strict: bool,
}

/// A term to run, and the new definitions that it names, each after those that it needs.
pub struct Optimised {
    pub constants: Vec<(Global, Term)>,
    pub term: Term,
}

/// `new_global` gives a number for each new definition.
pub fn optimise(
    terms: &mut Terms,
    mut term: Term,
    optimisations: Optimisations,
    mut new_global: impl FnMut() -> Global,
) -> Result<Optimised, Stop> {
    if optimisations.ties_knots {
        term = tie_knots(terms, term)?;
    }
    let mut constants = Vec::new();
    term = float_constants(terms, term, optimisations.is_strict, |constant| {
        let global = new_global();
        constants.push((global, constant));
        global
    })?;
    for (_, constant) in &mut constants {
        *constant = pack_scopes(terms, *constant)?;
    }
    Ok(Optimised { constants, term: pack_scopes(terms, term)? })
}
