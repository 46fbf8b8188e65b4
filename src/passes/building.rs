//! What several passes build their results with.

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::constant::Combinator;
use crate::term::table::{Term, Terms};
use crate::term::walk::{Visit, Walk};

/// Replaces the outermost subterms for which `replacement` gives one. It also gets the number of λs around each.
pub fn replace_subterms(
    terms: &mut Terms,
    whole: Term,
    mut replacement: impl FnMut(&mut Terms, Term, u32) -> Option<Term>,
) -> Result<Term, Stop> {
    let mut walk = Walk::new(whole);
    let mut parts = ResultStack::default();
    while let Some(visit) = walk.next(terms) {
        terms.check()?;
        let result = match visit {
            Visit::Enter(term) if let Some(new) = replacement(terms, term, walk.depth) => {
                walk.skip();
                new
            }
            Visit::Enter(leaf) if terms.is_leaf(leaf) => leaf,
            Visit::Enter(_) => continue,
            Visit::Leave(term) => terms.with_parts(term, &mut parts),
        };
        parts.push(result);
    }
    Ok(parts.one())
}

/// What a pair `λz. z left right` is applied to for one of its sides: `K` or `K I`.
pub fn selector(terms: &mut Terms, is_left: bool) -> Term {
    let k = terms.constant(Combinator::K);
    if is_left {
        return k;
    }
    let i = terms.constant(Combinator::I);
    terms.apply(k, [i])
}
