//! Finds the constraint at fault.
//!
//! When a constraint fails, or the types have become cyclic, inference is run again up to that constraint, so that the
//! message can show the types as they were before it.

use super::graph::Types;
use crate::base::fault::Fallible;

/// One run of inference, with the number of constraints that it has solved.
pub enum Attempt<S, C> {
    Solved(S, usize),
    StoppedAt(C, usize),
}

pub enum Outcome<S, C> {
    Solved(S),
    /// The graph is as it was before this constraint, which cannot be met, or only by a type that contains itself.
    Failed {
        constraint: C,
        is_cyclic: bool,
    },
}

impl Types {
    /// `infer` is to stop at a constraint that fails, or when it has solved as many as it is told.
    pub fn solve<S, C>(
        &mut self,
        mut infer: impl FnMut(&mut Self, usize) -> Fallible<Attempt<S, C>>,
    ) -> Fallible<Outcome<S, C>> {
        let mut attempt = |types: &mut Self, limit| {
            types.reset();
            infer(types, limit)
        };
        let (mut cyclic, failed) = match attempt(self, usize::MAX)? {
            Attempt::Solved(solution, _) if self.is_finite()? => return Ok(Outcome::Solved(solution)),
            Attempt::Solved(_, solved) => (solved, None),
            Attempt::StoppedAt(constraint, solved) => (solved, Some(constraint)),
        };
        attempt(self, cyclic)?;
        if let Some(constraint) = failed
            && self.is_finite()?
        {
            return Ok(Outcome::Failed { constraint, is_cyclic: false });
        }
        // The types are finite after `finite` constraints and not after `cyclic`.
        let mut finite = 0;
        while cyclic - finite > 1 {
            let middle = finite.midpoint(cyclic);
            attempt(self, middle)?;
            if self.is_finite()? {
                finite = middle;
            } else {
                cyclic = middle;
            }
        }
        match attempt(self, finite)? {
            Attempt::StoppedAt(constraint, _) => Ok(Outcome::Failed { constraint, is_cyclic: true }),
            Attempt::Solved(..) => unreachable!("a later constraint makes a cycle"),
        }
    }
}
