//! Reduction as elsa does it. It never renames, so it passes over a redex that would capture a variable.
//!
//! ```text
//! (λx y. x) y ((λz. z) a)   →   (λx y. x) y a          in normal order
//! ```

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::lessons::abbreviations::AlphaClasses;
use crate::lessons::redex::Rewriter;
use crate::lessons::search::{if_possible, paying};
use crate::term::substitution::without_renaming;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// What one step gives: any step, or that of normal or applicative order. Nothing if the budget runs out.
pub fn reducts(
    rewriter: &mut Rewriter,
    term: Term,
    strategy: Option<Strategy>,
    budget: &mut u64,
) -> Fallible<Option<Vec<Term>>> {
    let terms = &rewriter.program.terms;
    let sizes: Vec<u32> = terms.subterms(term).map(|(part, _)| terms.size(part)).collect();
    let end = |place: u32| place + sizes[place as usize];
    let mut redexes = rewriter.redexes(term, false)?;
    if strategy == Some(Strategy::Applicative) {
        redexes.sort_by_key(|redex| (end(redex.place), Reverse(redex.place)));
    }
    let mut reducts = Vec::new();
    // Normal order does not look inside a redex that it has passed over.
    let mut passed = 0;
    for redex in redexes {
        if strategy == Some(Strategy::Normal) && redex.place < passed {
            continue;
        }
        let reduct = rewriter.contract(term, redex)?;
        if !paying(budget)(rewriter.program.terms.size(reduct).max(sizes[0])) {
            return Ok(None);
        }
        if without_renaming(&mut rewriter.program.terms, reduct)?.is_some() {
            passed = end(redex.place);
            continue;
        }
        reducts.push(reduct);
        if strategy.is_some() {
            break;
        }
    }
    Ok(Some(reducts))
}

/// Whether steps lead from one term to the other, up to α. Nothing if that is not found out within the budget.
pub fn reaches_without_renaming(
    rewriter: &mut Rewriter,
    [from, to]: [Term; 2],
    strategy: Option<Strategy>,
    mut budget: u64,
) -> Fallible<Option<bool>> {
    let mut classes = AlphaClasses::default();
    let goal = classes.of(&rewriter.program.terms, to)?;
    let mut seen = FxHashSet::default();
    let mut todo = VecDeque::from([with_distinct_parameters(&mut rewriter.program.terms, from)?]);
    while let Some(term) = todo.pop_front() {
        let terms = &rewriter.program.terms;
        let class = classes.of(terms, term)?;
        if class == goal {
            return Ok(Some(true));
        }
        // Terms that differ only in their parameters may still have different steps.
        let parameters: Vec<_> = terms.subterms(term).flat_map(|(part, _)| terms.under_lambdas(part, 1).0).collect();
        if seen.insert((class, parameters)) {
            let Some(Some(next)) = if_possible(reducts(rewriter, term, strategy, &mut budget))? else {
                return Ok(None);
            };
            todo.extend(next);
        }
    }
    Ok(Some(false))
}

/// The one renaming that elsa does, before it takes several steps.
fn with_distinct_parameters(terms: &mut Terms, whole: Term) -> Result<Term, Stop> {
    let mut walk = Walk::new(whole);
    let mut parts = ResultStack::default();
    while let Some(visit) = walk.next(terms) {
        terms.check()?;
        let made = match visit {
            Visit::Enter(leaf) if terms.is_leaf(leaf) => leaf,
            Visit::Enter(_) => continue,
            Visit::Leave(term) if terms.is_lambda(term) => {
                let parameter = terms.symbols.fresh("x");
                terms.add(Node::Lambda(parameter, parts.one()))
            }
            Visit::Leave(term) => terms.with_parts(term, &mut parts),
        };
        parts.push(made);
    }
    Ok(parts.one())
}
