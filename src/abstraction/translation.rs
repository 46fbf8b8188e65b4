//! From λ terms to combinator terms. The translation T removes the innermost λ first, so that the
//! [`rules`](super::rules) for `[x]` never meet a λ:
//!
//! ```text
//! T(λx y. y x)  =  [x] T(λy. y x)
//!               =  [x] [y] y x
//!               =  [x] C ([y] y) x        by C, as y is only in the function
//!               =  [x] C I x              by I
//!               =  C I                    by η
//! ```
//!
//! [`Translation::translate_with`] is T. What a textbook can leave out is elsewhere: `bracket.rs` applies the rules
//! without recursion, `guards.rs` makes the result safe to run, and `size.rs` holds it to the limits.

use super::bracket::Rewriter;
use super::guards::Guards;
use super::guards::{guard_application, guard_function};
use super::rules::{Rule, rules};
use super::size::leaves_after_remove;
use super::size::{check_size, check_size_of_remove};
use crate::base::choices::Abstraction;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::terms::{Builder, Expr, Guard, Level, Shape};
use crate::term::table::{BinderKind, Node, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Translation {
    pub algorithm: Abstraction,
    /// Whether a λ such as `λ*x` is abstracted by the algorithm that it names.
    pub obeys_binder_signs: bool,
    pub guards: Guards,
    /// Whether types hide the difference between `f` and `λx. f x`.
    pub typed: bool,
    /// Whether the result is to be printed, and so must fit the limit on output.
    pub printed: bool,
    /// Whether the term is from the midst of a derivation, so that its combinators count as brought in by rules.
    pub is_mid_derivation: bool,
    /// Whether a primitive that can fail gets a `Tick` with the number of its term.
    pub locates_faults: bool,
}

impl Translation {
    /// The textbook's term, to be printed.
    pub fn textbook(algorithm: Abstraction) -> Self {
        Self {
            algorithm,
            obeys_binder_signs: true,
            guards: Guards::None,
            typed: false,
            printed: true,
            is_mid_derivation: false,
            locates_faults: false,
        }
    }

    /// T(term). If the term defines a rule, its first `arity` λs are the rule's parameters, and their variables stay.
    pub(super) fn translate_with<'a>(
        self,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        rewriter: &mut Rewriter<'a>,
    ) -> Result<Expr<'a>, Stop> {
        let builder = rewriter.builder;
        if self.algorithm == Abstraction::Remove && arity == 0 {
            check_size_of_remove(leaves_after_remove(terms, term)?, self.printed, self.guards, builder)?;
        }
        // A fold goes from the leaves up. `parts` has T of the node's parts, and `depth` counts the λs around it.
        terms.fold(term, |term, depth, parts| {
            let result = match terms.node(term) {
                // T(x)  =  x
                Node::Variable(index) => builder.make(Shape::Variable(Level(depth - index))),
                // T(c)  =  c
                Node::Constant(_) | Node::Number(_) | Node::Global(..) | Node::Free(_) => {
                    self.constant(terms, term, builder)
                }
                // T(M N)  =  T(M) T(N)
                Node::Apply(..) => {
                    let (function, argument) = parts.two();
                    guard_application(self.guards, terms, term, function, argument, builder)
                }
                Node::Lambda(..) if depth < arity => parts.one(),
                // T(λx. M)  =  [x] T(M)
                Node::Lambda(..) => {
                    let x = Level(depth + 1);
                    let function = rewriter.bracket(self.rules(terms.sign(term)), x, parts.one())?;
                    guard_function(self.guards, self.typed, function, builder)
                }
            };
            check_size(result.leaves.into(), self.printed, builder)?;
            Ok(result)
        })
    }

    /// A leaf that no λ binds.
    pub(super) fn constant<'a>(self, terms: &'a Terms, leaf: Term, builder: Builder<'a>) -> Expr<'a> {
        builder.make(match terms.node(leaf) {
            Node::Constant(Constant::Combinator(combinator)) if self.is_mid_derivation => Shape::Introduced(combinator),
            Node::Constant(constant @ Constant::Primitive(primitive))
                if self.locates_faults && primitive.is_partial() =>
            {
                let tick = Guard::Tick { site: leaf.number(), arguments: primitive.arity() };
                Shape::Guard(tick, builder.make(Shape::Constant(constant)))
            }
            Node::Constant(constant) => Shape::Constant(constant),
            Node::Number(literal) => Shape::Number(terms.number(literal)),
            Node::Global(global, _) => Shape::Global(global),
            Node::Free(name) => Shape::Free(name),
            Node::Variable(_) | Node::Lambda(..) | Node::Apply(..) => unreachable!("T has an equation for each"),
        })
    }

    /// The rules for a λ that has this sign.
    pub(super) fn rules(self, sign: Option<BinderKind>) -> &'static [Rule] {
        let algorithm = match sign.and_then(BinderKind::algorithm) {
            Some(named) if self.obeys_binder_signs => named,
            _ => self.algorithm,
        };
        match rules(algorithm) {
            // `S K` in place of `[x] S K M` does not evaluate M, and has a type only if x is a function.
            [Rule::SK, others @ ..] if self.guards == Guards::Strict || self.typed => others,
            all => all,
        }
    }
}
