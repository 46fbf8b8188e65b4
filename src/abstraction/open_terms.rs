//! Abstraction within a larger term, whose λs may bind some of the variables. Marking needs it a rule at a time.

use super::bracket::Rewriter;
use super::results::right_side_as_term;
use super::rules::{Piece, Rule, rewrite};
use super::translation::Translation;
use crate::base::meter::Stop;
use crate::combinator::equations::Equation;
use crate::combinator::terms::{ExprArena, Level};
use crate::term::program::Program;
use crate::term::substitution::{path, replaced, shifted, substitute};
use crate::term::table::{BinderKind, Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// An abstraction with no other inside it, the rule that fits it, and what that gives.
pub struct Rewritten {
    pub lambda: Term,
    pub rule: Rule,
    pub result: Term,
}

/// The term under a λ for each variable that it reaches.
fn closed(terms: &mut Terms, term: Term) -> Term {
    let name = terms.symbols.hidden("x");
    (0..terms.reach(term)).fold(term, |inner, _| terms.lambda(name, inner))
}

/// A term's combinator form, and the number of rules that it takes.
pub fn open_form(program: &mut Program, translation: Translation, term: Term) -> Result<(Term, u64), Stop> {
    let arity = program.terms.reach(term);
    let whole = closed(&mut program.terms, term);
    let (equation, rules_applied) = {
        let arena = ExprArena::new(&program.terms.meter);
        let mut rewriter = Rewriter::new(arena.builder());
        let form = translation.translate_with(&program.terms, whole, arity, &mut rewriter)?;
        (Equation::defined(arity, form), rewriter.rules_applied)
    };
    Ok((right_side_as_term(program, equation)?, rules_applied))
}

fn signed(terms: &mut Terms, node: Node, sign: BinderKind) -> Term {
    let lambda = terms.add(node);
    terms.set_sign(lambda, sign);
    lambda
}

/// Abstracts all that is inside a λ, and then applies one rule to it.
pub fn first_rule(program: &mut Program, translation: Translation, lambda: Term) -> Result<Rewritten, Stop> {
    let Node::Lambda(name, body) = program.terms.node(lambda) else { unreachable!("only a λ is abstracted") };
    let sign = program.terms.sign(lambda).unwrap_or(BinderKind::Bracket);
    let (body, _) = open_form(program, translation, body)?;
    let lambda = signed(&mut program.terms, Node::Lambda(name, body), sign);
    let arity = program.terms.reach(lambda) + 1;
    let whole = closed(&mut program.terms, lambda);

    // The pieces leave the arena as equations, each with whether it is still to be abstracted.
    let mut equations = Vec::new();
    let (rule, is_abstracted) = {
        let arena = ExprArena::new(&program.terms.meter);
        let inside = translation.translate(&program.terms, whole, arity, arena.builder())?;
        let (rule, right_side) = rewrite(translation.rules(Some(sign)), Level(arity), inside);
        for piece in right_side.pieces.into_iter().flatten() {
            let part = match piece {
                Piece::Combinator(combinator) => arena.builder().combinator(combinator),
                Piece::Ignoring(part) => arena.builder().without_ignored(Level(arity), part),
                Piece::Keep(part) | Piece::Abstract(part) => part,
            };
            equations.push((Equation::defined(arity, part), matches!(piece, Piece::Abstract(_))));
        }
        (rule, right_side.is_abstracted)
    };

    // Each piece is made as if it were still under the λ.
    let mut parts = Vec::new();
    for (equation, is_pending) in equations {
        let mut part = right_side_as_term(program, equation)?;
        if is_pending {
            let pending = signed(&mut program.terms, Node::Lambda(name, part), sign);
            part = shifted(&mut program.terms, pending, 1)?;
        }
        parts.push(part);
    }
    let terms = &mut program.terms;
    let applied = terms.apply(parts[0], parts[1..].iter().copied());
    let result = if is_abstracted {
        signed(terms, Node::Lambda(name, applied), sign)
    } else {
        substitute(terms, applied, lambda)?
    };
    Ok(Rewritten { lambda, rule, result })
}

/// The whole term after one rule at the leftmost of its innermost λs.
pub fn innermost_rule(program: &mut Program, translation: Translation, whole: Term) -> Result<Option<Term>, Stop> {
    let Some(place) = innermost_lambda(&program.terms, whole) else { return Ok(None) };
    let path = path(&program.terms, whole, place);
    let rewritten = first_rule(program, translation, path[path.len() - 1].0)?;
    Ok(Some(replaced(&mut program.terms, &path, rewritten.result)))
}

/// The number, in prefix order, of the leftmost of the innermost λs.
pub fn innermost_lambda(terms: &Terms, term: Term) -> Option<u32> {
    let mut walk = Walk::new(term);
    let mut entered = 0;
    let mut last = None;
    while let Some(visit) = walk.next(terms) {
        let is_lambda = matches!(terms.node(visit.term()), Node::Lambda(..));
        match visit {
            Visit::Enter(_) if is_lambda => last = Some(entered),
            Visit::Enter(_) => {}
            Visit::Leave(_) if is_lambda => break,
            Visit::Leave(_) => continue,
        }
        entered += 1;
    }
    last
}
