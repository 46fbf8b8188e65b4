//! The names of the evaluation rules of the applied calculus. A step is a chain of them: those that lead into a
//! subterm, outermost first, and the one that rewrites it.

use super::redex::{Contraction, Redex};
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::term::substitution::path;
use crate::term::table::{Node, Term, Terms};

fn stem(primitive: Primitive) -> &'static str {
    use Primitive::*;
    match primitive {
        IntAdd | Plus => "Add",
        IntSubtract | Minus => "Sub",
        IntMultiply | Mult => "Mul",
        IntDivide => "Div",
        IntModulo | Mod => "Mod",
        IntEqual => "EQ",
        IntUnequal => "NE",
        IntLess => "LT",
        IntGreater => "GT",
        IntAtMost => "LE",
        IntAtLeast => "GE",
        Tilde | Not => "Neg",
        And => "And",
        Or => "Or",
        If => "If",
        Tuple => "pair",
        _ => primitive.name(),
    }
}

fn leading_into(primitive: Primitive, operand: usize) -> String {
    use Primitive::*;
    match (primitive, operand) {
        (If | Fst | Snd | Succ | Pred | IsNil, 0) => format!("E-{}", stem(primitive)),
        _ => format!("E-{}{}", stem(primitive), operand + 1),
    }
}

fn rewriting(primitive: Primitive, first: Option<Constant>) -> String {
    use Primitive::*;
    let is = |constant| first == Some(Constant::Primitive(constant));
    let case = match primitive {
        If => {
            if is(True) {
                "-true"
            } else {
                "-false"
            }
        }
        Tilde | Not => {
            if is(True) {
                "-T"
            } else {
                "-F"
            }
        }
        IsNil => {
            if is(Nil) {
                "-nil"
            } else {
                "-cons"
            }
        }
        Pred => "-succ",
        Fst | Snd => return format!("E-pair-{}", stem(primitive)),
        _ => "",
    };
    format!("E-{}{case}", stem(primitive))
}

/// Each rule of a step, with the place of the subterm that it is about.
pub fn chain(terms: &Terms, whole: Term, redex: Redex, by_value: bool) -> Vec<(String, u32)> {
    let path = path(terms, whole, redex.place);
    let mut rules = Vec::new();
    let mut at = 0;
    while let &[(term, inside), ref below @ ..] = &path[at..] {
        let place = redex.place - inside;
        let call = terms.saturated(term);
        // How far the path goes down the spine before it turns into an argument.
        let down = path[at..]
            .iter()
            .take(4)
            .position(|&(term, inside)| matches!(terms.node(term), Node::Apply(f, _) if inside > terms.size(f)));
        let (name, levels) = match (redex.rule, call, down) {
            (Contraction::Beta, ..) if below.is_empty() => {
                ((if by_value { "E-App-Abs" } else { "E-App-Abs-lazy" }).into(), 1)
            }
            (Contraction::Weak(combinator), ..) if below.is_empty() => (combinator.name(false).into(), 1),
            (Contraction::Delta(Constant::Primitive(primitive)), Some((_, operands)), _) if below.is_empty() => {
                (rewriting(primitive, terms.saturated(operands[0]).map(|call| call.0)), 1)
            }
            _ if below.is_empty() => ("η".into(), 1),
            (_, Some((Constant::Primitive(primitive), operands)), Some(down)) if down < operands.len() => {
                (leading_into(primitive, operands.len() - 1 - down), down + 1)
            }
            (.., Some(0)) => ("E-App2".into(), 1),
            _ if let Node::Lambda(..) = terms.node(term) => ("E-Abs".into(), 1),
            _ => ("E-App1".into(), 1),
        };
        rules.push((name, place));
        at += levels;
    }
    rules
}
