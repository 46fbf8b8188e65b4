//! Abstraction within a larger term, whose λs may bind some of the variables. Marking needs it a rule at a time.

use super::rules::{Piece, RightSide, Rule, rewrite};
use super::translation::Translation;
use crate::base::meter::Stop;
use crate::combinator::equations::Equation;
use crate::combinator::terms::{Level, Workshop};
use crate::term::combinators::from_combinators;
use crate::term::program::Program;
use crate::term::substitution::{path, replaced, shifted, substitute};
use crate::term::table::{BinderSign, Node, Term, Terms};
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

fn as_term(program: &mut Program, equation: Equation) -> Result<Term, Stop> {
    let Program { terms, definitions, .. } = program;
    terms.check_with(equation.right_side.len() * 64)?;
    Ok(from_combinators(terms, equation, |global| definitions[global.0 as usize].name))
}

/// A term's combinator form, and the number of rules that it takes.
pub fn open_form(program: &mut Program, translation: Translation, term: Term) -> Result<(Term, u64), Stop> {
    let arity = program.terms.reach(term);
    let whole = closed(&mut program.terms, term);
    let meter = program.terms.meter.clone();
    let mut rules = 0;
    let equation = {
        let workshop = Workshop::new(&meter);
        Equation::defined(
            arity,
            translation.translate_counting(&program.terms, whole, arity, workshop.builder(), &mut rules)?,
        )
    };
    Ok((as_term(program, equation)?, rules))
}

fn signed(terms: &mut Terms, node: Node, sign: BinderSign) -> Term {
    let lambda = terms.add(node);
    terms.set_sign(lambda, sign);
    lambda
}

/// Each piece of a rule's right side, and whether it is still to be abstracted.
type OwnedPieces = Vec<(Equation, bool)>;

/// The rule for the last of the `arity` λs of a term, its pieces, and whether the whole of them is still to be abstracted.
fn pieces_of_rule(
    terms: &Terms,
    translation: Translation,
    sign: BinderSign,
    whole: Term,
    arity: u32,
) -> Result<(Rule, OwnedPieces, bool), Stop> {
    let workshop = Workshop::new(&terms.meter);
    let builder = workshop.builder();
    let inside = translation.translate(terms, whole, arity, builder)?;
    let (rule, RightSide { pieces, is_abstracted }) =
        rewrite(translation.rules(Some(sign)), Level(arity), inside).expect("a term without guards has a rule");
    let mut equations = Vec::new();
    for piece in pieces.into_iter().flatten() {
        equations.push(match piece {
            Piece::Combinator(combinator) => (Equation::defined(arity, builder.combinator(combinator)), false),
            Piece::Keep(part) => (Equation::defined(arity, part), false),
            Piece::Abstract(part) => (Equation::defined(arity, part), true),
        });
    }
    Ok((rule, equations, is_abstracted))
}

/// Abstracts all that is inside a λ, and then applies one rule to it.
pub fn first_rule(program: &mut Program, translation: Translation, lambda: Term) -> Result<Rewritten, Stop> {
    let Node::Lambda(name, body) = program.terms.node(lambda) else { unreachable!("only a λ is abstracted") };
    let sign = program.terms.sign(lambda).unwrap_or(BinderSign::Bracket);
    let (body, _) = open_form(program, translation, body)?;
    let lambda = signed(&mut program.terms, Node::Lambda(name, body), sign);
    let arity = program.terms.reach(lambda) + 1;
    let whole = closed(&mut program.terms, lambda);

    let (rule, equations, is_abstracted) = pieces_of_rule(&program.terms, translation, sign, whole, arity)?;

    // Each piece is made as if it were still under the λ.
    let mut parts = Vec::new();
    for (equation, is_pending) in equations {
        let mut part = as_term(program, equation)?;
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
