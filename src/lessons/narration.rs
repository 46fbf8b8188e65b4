//! The ways to remove λs that are shown as a sequence of whole terms.

use crate::abstraction::open_terms::innermost_lambda;
use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::passes::lifting::lifter::Lifter;
use crate::term::program::Program;
use crate::term::substitution::{path, replaced};
use crate::term::table::{Node, Term};

/// What has led to a term.
#[derive(Clone, Copy)]
pub enum Narrated {
    Rule(&'static str),
    /// The making of this supercombinator.
    Lifted(Global),
}

pub type Narration<'a> = dyn FnMut(&Program, Term, Narrated) -> Result<(), Stop> + 'a;

/// Hands over the term after each lifting. If it is the body of a definition, the last may make that a rule.
pub fn narrate_lifting(
    program: &mut Program,
    lifter: &mut Lifter,
    mut whole: Term,
    defined: Option<Global>,
    show: &mut Narration,
) -> Result<(), Stop> {
    while let Some(place) = innermost_lambda(&program.terms, whole) {
        let mut path = path(&program.terms, whole, place);
        let name_of = |&(term, _): &(Term, u32)| {
            if let Node::Lambda(name, _) = program.terms.node(term) { Some(name) } else { None }
        };
        while path.len() > 1 && name_of(&path[path.len() - 2]).is_some() {
            path.pop();
        }
        let scope: Vec<_> = path[..path.len() - 1].iter().filter_map(name_of).collect();
        let owner = match defined {
            Some(global) if path.len() == 1 => Some(lifter.copy_of(program, global)),
            _ => None,
        };
        let part = lifter.lift(program, path[path.len() - 1].0, &scope, owner)?;
        whole = replaced(&mut program.terms, &path, part);
        let rule = lifter.rules.pop().or(owner).expect("a rule has been made");
        show(program, whole, Narrated::Lifted(rule))?;
    }
    Ok(())
}
