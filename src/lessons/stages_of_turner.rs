//! Turner's result as it was found: first S, K and I alone, and then B and C as improvements of that.
//!
//! ```text
//! λx. f x a   =   S (S (K f) I) (K a)   =   S f (K a)   =   C f a
//! ```

use crate::abstraction::open_terms::innermost_lambda;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::constant::Combinator::{B, C, I, K, S};
use crate::term::program::Program;
use crate::term::substitution::{path, replaced, substitute};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// `[x] e`, by the form that the improvements look for.
#[derive(Clone, Copy)]
enum Abstracted {
    /// `K p`
    Constant(Term),
    Identity,
    Other(Term),
}

impl Abstracted {
    fn term(self, terms: &mut Terms) -> Term {
        match self {
            Self::Constant(p) => {
                let k = terms.constant(K);
                terms.apply(k, [p])
            }
            Self::Identity => terms.constant(I),
            Self::Other(term) => term,
        }
    }
}

/// `S left right` improved, and the rule for that, if one fits.
fn improved(terms: &mut Terms, left: Abstracted, right: Abstracted) -> Option<(Abstracted, &'static str)> {
    use Abstracted::{Constant, Identity, Other};
    let (combinator, p, q, rule) = match (left, right) {
        (Constant(p), Constant(q)) => return Some((Constant(terms.apply(p, [q])), "S (K p) (K q) ⇒ K (p q)")),
        (Constant(p), Identity) => return Some((Other(p), "S (K p) I ⇒ p")),
        (Constant(p), q) => (B, p, q.term(terms), "S (K p) q ⇒ B p q"),
        (p, Constant(q)) => (C, p.term(terms), q, "S p (K q) ⇒ C p q"),
        _ => return None,
    };
    let head = terms.constant(combinator);
    Some((Other(terms.apply(head, [p, q])), rule))
}

/// `[x] body` after so many improvements, and the last of them. Nothing if there are not so many.
fn after_improvements(terms: &mut Terms, body: Term, wanted: usize) -> Result<Option<(Term, &'static str)>, Stop> {
    let mut made = 0;
    let mut last = "S, K and I";
    let mut walk = Walk::new(body);
    let mut parts = ResultStack::default();
    while let Some(visit) = walk.next(terms) {
        terms.check()?;
        let part = match (visit, terms.node(visit.term())) {
            (Visit::Enter(_), Node::Apply(..)) => continue,
            (Visit::Enter(_), Node::Variable(0)) => Abstracted::Identity,
            (Visit::Enter(leaf), _) => Abstracted::Constant(leaf),
            (Visit::Leave(_), _) => {
                let (left, right) = parts.two();
                if made < wanted
                    && let Some((better, rule)) = improved(terms, left, right)
                {
                    made += 1;
                    last = rule;
                    better
                } else {
                    let s = terms.constant(S);
                    let arguments = [left.term(terms), right.term(terms)];
                    Abstracted::Other(terms.apply(s, arguments))
                }
            }
        };
        parts.push(part);
    }
    let whole = parts.one().term(terms);
    // x is gone, so whatever is put for it, the other indices come down by one.
    Ok(if made == wanted { Some((substitute(terms, whole, whole)?, last)) } else { None })
}

/// Hands over each line after the first.
pub fn staged_steps(
    program: &mut Program,
    mut whole: Term,
    mut show: impl FnMut(&Program, Term, &'static str) -> Result<(), Stop>,
) -> Result<(), Stop> {
    while let Some(place) = innermost_lambda(&program.terms, whole) {
        let path = path(&program.terms, whole, place);
        let (_, body) = program.terms.under_lambdas(path[path.len() - 1].0, 1);
        for wanted in 0.. {
            let watermark = program.terms.watermark();
            let Some((part, rule)) = after_improvements(&mut program.terms, body, wanted)? else {
                let (part, _) = after_improvements(&mut program.terms, body, wanted - 1)?.expect("it was made before");
                whole = replaced(&mut program.terms, &path, part);
                break;
            };
            let term = replaced(&mut program.terms, &path, part);
            show(program, term, rule)?;
            program.terms.release(watermark);
        }
    }
    Ok(())
}
