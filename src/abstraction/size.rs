//! Holds a combinator form to the limits on memory and output.

use super::guards::Guards;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::terms::Builder;
use crate::term::table::{Node, Term, Terms};

pub fn check_size(leaves: u64, is_printed: bool, builder: Builder) -> Result<(), Stop> {
    // A leaf takes a character and a space at least.
    builder.meter.check_output(if is_printed { leaves.saturating_mul(2) - 1 } else { 0 })?;
    builder.check(0)
}

/// Refuses a `remove` form that would be too large, before any of it is built.
pub fn check_size_of_remove(leaves: u128, is_printed: bool, guards: Guards, builder: Builder) -> Result<(), Stop> {
    let leaves = u64::try_from(leaves).unwrap_or(u64::MAX);
    check_size(leaves, is_printed, builder)?;
    // A guard without x counts as one leaf, so a guarded form may be far smaller.
    builder.check(if guards == Guards::None { leaves } else { 0 })
}

/// The size of a `remove` form, which is exponential, without building it. Each λ adds an S for every application
/// in its body and a K for every leaf but its own variable.
pub fn leaves_after_remove(terms: &Terms, term: Term) -> Result<u128, Stop> {
    let mut occurrences = Vec::new();
    terms.fold(term, |term, depth, parts: &mut ResultStack<u128>| {
        occurrences.resize(occurrences.len().max(depth as usize + 1), 0);
        Ok(match terms.node(term) {
            Node::Variable(index) => {
                occurrences[(depth - 1 - index) as usize] += 1;
                1
            }
            Node::Lambda(..) => {
                let own = std::mem::take(&mut occurrences[depth as usize]);
                parts.one().checked_mul(3).map_or(u128::MAX, |tripled| tripled - 1 - own)
            }
            Node::Apply(..) => parts.one().saturating_add(parts.one()),
            Node::Constant(_) | Node::Number(_) | Node::Global(..) | Node::Free(_) => 1,
        })
    })
}
