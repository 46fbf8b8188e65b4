//! Whether a line is the combinator form of the line before.

use super::verdict::{Flaw, Verdict};
use crate::combinator::{Combinator, Constant, Parts, Shape};
use crate::course::abbreviations::{Shapes, expanded};
use crate::course::search::if_possible;
use crate::error::Fallible;
use crate::interpreter::engine::with_combinators;
use crate::interpreter::{Equality, Interpreter};
use crate::library;
use crate::meter::Stop;
use crate::options::Language;
use crate::term::{Node, Term};
use num_bigint::BigInt;

/// A node of a combinator form, in postfix order.
enum Piece {
    Apply,
    Leaf(Node),
    Number(BigInt),
}

impl Interpreter {
    pub(super) fn judge_abstraction(&mut self, from: Term, to: Term) -> Fallible<Option<Verdict>> {
        let (unfolded, mut shapes) = (expanded(&mut self.program, from, false)?, Shapes::default());
        let (expected, written) = (self.abstracted(from)?, shapes.of(&self.program.terms, to)?);
        for right in [Some(expected), if_possible(self.abstracted(unfolded))?].into_iter().flatten() {
            if shapes.of(&self.program.terms, right)? == written {
                return Ok(None);
            }
        }
        let has_lambda = self.program.terms.size(to) as usize >= 2 * self.program.terms.leaves(to).count();
        let flaw = match self.likeness(from, to)? {
            _ if has_lambda => Flaw::LambdaLeft,
            Some(Equality::Unequal) => Flaw::NotEqual,
            Some(_) => Flaw::OtherAlgorithm(self.options.abstraction),
            None => Flaw::Undecided,
        };
        Ok(Some(Verdict { flaw, instead: Some(("=>", expected)) }))
    }

    /// The term's dump, as it would be read back in.
    fn abstracted(&mut self, term: Term) -> Fallible<Term> {
        let (program, mut pieces) = (&self.program, Vec::new());
        with_combinators(&program.terms, term, self.textbook(), &self.meter, |combinators| {
            combinators.fold(|shape, parts| {
                pieces.push(match shape {
                    Shape::Number(number) => Piece::Number(number.clone()),
                    Shape::Global(global) => Piece::Leaf(Node::Global(global, program.definition(global).name)),
                    Shape::Free(name) => Piece::Leaf(Node::Free(name)),
                    Shape::Constant(constant) => Piece::Leaf(Node::Constant(constant)),
                    _ => {
                        parts.two();
                        Piece::Apply
                    }
                });
                Ok::<(), Stop>(())
            })
        })?;
        let mut made = Parts(Vec::new());
        for piece in pieces {
            let node = match piece {
                Piece::Apply => {
                    let (function, argument) = made.two();
                    Node::Apply(function, argument)
                }
                Piece::Number(number) => self.program.terms.literal(number),
                Piece::Leaf(Node::Constant(Constant::Combinator(combinator))) => self.as_written(combinator),
                Piece::Leaf(leaf) => leaf,
            };
            made.0.push(self.program.terms.add(node));
        }
        Ok(made.one())
    }

    /// What a combinator's name is read as. That is a mere name if the language does not have it built in.
    fn as_written(&mut self, combinator: Combinator) -> Node {
        let name = combinator.name(self.options.language == Language::Mini).replace('′', "'");
        let symbol = self.program.terms.symbols.intern(&name);
        let built_in = || {
            library::find(self.options.language, &name, self.options.prelude).map_or(Node::Free(symbol), Node::Constant)
        };
        self.program.look_up(symbol).map_or_else(built_in, |global| Node::Global(global, symbol))
    }
}
