//! The textbook's rules assume laziness and η. `λx. P` becomes `K P`, which strict evaluation would run before the
//! call; and `λf x. f x` becomes `I`, which has another normal form. So a term that is to be run gets guards:
//!
//! ```text
//! T(λx. M)         =  Wait_1 ([x] T(M))
//! [x] (Wait_n P)   =  Wait_(n+1) ([x] P)      x is in P
//! [x] (Wait_n P)   =  K (Wait_n P)            otherwise
//! ```

use crate::combinator::constant::Constant;
use crate::combinator::terms::{Builder, Expr, Guard, Shape};
use crate::term::table::{Node, Term, Terms};

/// Which λs keep a guard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guards {
    /// The textbook's term.
    None,
    /// Only where η has taken a λ away: enough for lazy evaluation, which then shares work under a λ.
    Eta,
    All,
    /// All, and the operands that strict evaluation must leave alone are delayed.
    Strict,
}

/// Guards what a λ has become, unless that is a function that waits for its argument anyway.
pub fn guard_function<'a>(guards: Guards, typed: bool, function: Expr<'a>, builder: Builder<'a>) -> Expr<'a> {
    let waits = match (guards, function.plain_shape()) {
        (Guards::None, _) | (_, Shape::Guard(Guard::Wait(_), _) | Shape::Constant(Constant::Combinator(_))) => true,
        (Guards::Eta, _) => typed || lacks_arguments(function),
        (Guards::All | Guards::Strict, Shape::Apply(..)) => false,
        (Guards::All | Guards::Strict, _) => typed,
    };
    if waits { function } else { builder.make(Shape::Guard(Guard::Wait(1), function)) }
}

/// The translation of the application `source`, from those of its parts. The argument may get a guard.
pub fn guard_application<'a>(
    guards: Guards,
    terms: &Terms,
    source: Term,
    function: Expr<'a>,
    argument: Expr<'a>,
    builder: Builder<'a>,
) -> Expr<'a> {
    if let Some(guard) = terms.as_tick(source) {
        // A `Tick` waits for arguments itself.
        let held = match argument.shape {
            Shape::Guard(Guard::Wait(n), held) if n == guard.arguments() => held,
            _ => argument,
        };
        builder.make(Shape::Guard(guard, held))
    } else if guards == Guards::Strict && delays_last_argument(terms, source) && !is_value(argument) {
        builder.apply(function, [builder.make(Shape::Guard(Guard::Delay(0), argument))])
    } else {
        builder.apply(function, [argument])
    }
}

/// Whether the last argument of an application is a lazy operand of a primitive, such as a branch of `if`.
fn delays_last_argument(terms: &Terms, mut term: Term) -> bool {
    for operand in 0..3 {
        let Node::Apply(function, _) = terms.node(term) else { break };
        if let Node::Constant(Constant::Primitive(primitive)) = terms.node(function) {
            return primitive.delays(operand);
        }
        term = function;
    }
    false
}

/// Whether strict evaluation has nothing to do to a term.
fn is_value(term: Expr) -> bool {
    !matches!(term.shape, Shape::Apply(..) | Shape::Global(_) | Shape::Guard(Guard::Tick { arguments: 0, .. }, _))
}

/// Whether a term is a combinator with too few arguments.
fn lacks_arguments(mut term: Expr) -> bool {
    for given in 0..4 {
        match term.plain_shape() {
            Shape::Constant(Constant::Combinator(combinator)) => return given < combinator.arity(),
            Shape::Apply(function, _) => term = function,
            _ => break,
        }
    }
    false
}
