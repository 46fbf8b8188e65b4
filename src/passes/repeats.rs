//! A huge program is generated, and spells out the same functions again and again. Where its reader has made them one
//! term, each becomes a definition, and is translated and compiled once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::term::table::{HUGE, Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// A smaller function takes no more room than its definition would.
const SMALLEST: u32 = 8;

/// The term with names for the closed λs that it has more than once. Their definitions are added to `constants`.
pub fn name_repeats(
    terms: &mut Terms,
    whole: Term,
    mut new_global: impl FnMut() -> Global,
    constants: &mut Vec<(Global, Term)>,
) -> Result<Term, Stop> {
    if (terms.size(whole) as usize) < HUGE {
        return Ok(whole);
    }
    let mut names = FxHashMap::default();
    let with_names = |terms: &mut Terms, names: &FxHashMap<Term, Term>, term| {
        terms.replace_subterms(term, |_, part, _| Ok(names.get(&part).copied()))
    };
    for function in repeats(terms, whole)? {
        let Node::Lambda(name, _) = terms.node(function) else { unreachable!("a repeat is a λ") };
        let global = new_global();
        constants.push((global, with_names(terms, &names, function)?));
        names.insert(function, terms.add(Node::Global(global, name)));
    }
    with_names(terms, &names, whole)
}

/// Each comes after those inside it, as a term is made after its parts.
fn repeats(terms: &Terms, whole: Term) -> Result<Vec<Term>, Stop> {
    let mut seen = FxHashSet::default();
    let mut repeats = FxHashSet::default();
    let mut walk = Walk::new(whole);
    while let Some(visit) = walk.next(terms) {
        terms.check_with(32 * seen.len())?;
        if let Visit::Enter(term) = visit
            && terms.is_lambda(term)
            && terms.reach(term) == 0
            && terms.size(term) >= SMALLEST
            && !seen.insert(term)
        {
            repeats.insert(term);
            walk.skip();
        }
    }
    let mut repeats = Vec::from_iter(repeats);
    repeats.sort();
    Ok(repeats)
}
