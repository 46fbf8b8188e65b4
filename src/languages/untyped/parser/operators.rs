//! Applications and the operators between them, by precedence.
//!
//! An operator waits, with its left operand, until one comes that binds less tightly. In `a + b * c - d`, both `a +`
//! and `b *` are pending when the `-` is met. They take `c` and then `b * c`, and the sum is the left operand of `-`.

use super::state::{Form, Parser, PendingOperator};
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::combinator::primitive::Primitive;
use crate::languages::notation::Precedence;
use crate::languages::untyped::lexer::TokenKind;
use crate::term::table::{Node, Term};

impl Parser<'_> {
    pub(super) fn atom(&mut self, mut atom: Term) {
        while let [.., PendingOperator::Prefix { function, operator }] = self.pending[self.frame.operators..] {
            self.frame.applied = function;
            atom = self.sugar.terms.apply(operator, [atom]);
            self.pending.pop();
        }
        self.frame.has_arguments = self.frame.applied.is_some();
        self.frame.applied = match self.frame.applied {
            Some(function) => Some(self.sugar.terms.apply(function, [atom])),
            None => Some(atom),
        };
    }

    pub(super) fn operator(&mut self) -> Fallible<()> {
        let at = self.at;
        let token = self.tokens[self.at];
        let touches = |left: usize| self.tokens.get(left + 1).is_some_and(|&right| self.tokens[left].touches(right));
        let negates = self.dialect.applied && self.text(at) == "-" && touches(at);
        match self.frame.applied {
            _ if self.dialect.applied && matches!(self.text(at), "!" | "~") => {
                let operator = self.sugar.name(token.symbol, token.span);
                self.pending.push(PendingOperator::Prefix { function: self.frame.applied.take(), operator });
            }
            Some(_) if negates && !touches(at - 1) => return Err(Problem::AmbiguousMinus.at(token.span)),
            Some(_) => return self.infix(),
            None if negates && self.kind(at + 1) == Some(TokenKind::Number) => {
                return self.number(at + 1, token.span.to(self.tokens[at + 1].span));
            }
            None if negates => {
                let zero = self.sugar.terms.literal(0.into());
                let left = self.sugar.terms.add_at(zero, token.span);
                let operator = self.sugar.primitive(Primitive::IntSubtract, token.span);
                self.pending.push(PendingOperator::Infix { left, operator, precedence: Precedence::Negation });
            }
            None if self.text(at) == "=" && at > 0 && self.text(at - 1) == "=" => {
                return Err(self.unexpected("equality is written `=`"));
            }
            None if self.pending.len() == self.frame.operators => {
                self.sugar.spellings.prefix_operators.insert(token.span.start);
                self.name(token, at);
            }
            None => {
                return Err(self.expected(
                    at,
                    "an operand",
                    "an operator is passed as an argument in parentheses, as in `(+)`",
                ));
            }
        }
        self.at += 1;
        Ok(())
    }

    pub(super) fn infix(&mut self) -> Fallible<()> {
        let token = self.tokens[self.at];
        let own = match self.text(self.at) {
            "%" if self.dialect.applied && !self.dialect.defined.percent => Precedence::Product,
            operator => Precedence::of(operator),
        };
        let left = self.operand(|earlier| earlier > own || earlier == own && own.groups_left())?;
        if let [.., PendingOperator::Infix { precedence: Precedence::Comparison, .. }] =
            self.pending[self.frame.operators..]
            && own == Precedence::Comparison
        {
            return Err(self.unexpected("comparisons do not chain; join them with `and`, or use parentheses"));
        }
        let operator = self.sugar.name(token.symbol, token.span);
        self.pending.push(PendingOperator::Infix { left, operator, precedence: own });
        self.at += 1;
        Ok(())
    }

    /// The application just read, as the right operand of the pending operators that are to `take` it.
    pub(super) fn operand(&mut self, takes: impl Fn(Precedence) -> bool) -> Fallible<Term> {
        let mut right = self.frame.applied.take().ok_or_else(|| match self.frame.form {
            Form::Lambda(..) if self.pending.len() == self.frame.operators => {
                Problem::MissingBody.at(self.tokens[self.at - 1].span)
            }
            _ => self.expected(self.at, "a term", "something is missing here"),
        })?;
        if self.dialect.applied && self.lacks_branches(right) {
            return Err(self.expected(
                self.at,
                "`then`, or three atoms after `if`",
                "write `if c then a else b`, or `if (c) (a) (b)`",
            ));
        }
        while let [.., PendingOperator::Infix { left, operator, precedence }] = self.pending[self.frame.operators..]
            && takes(precedence)
        {
            right = self.sugar.terms.apply(operator, [left, right]);
            self.sugar.terms.check()?;
            self.pending.pop();
        }
        Ok(right)
    }

    /// Whether an application is of an `if` that is not in parentheses, to fewer than three atoms.
    fn lacks_branches(&self, application: Term) -> bool {
        let terms = &*self.sugar.terms;
        let mut head = application;
        for _ in 0..3 {
            match terms.node(head) {
                Node::Apply(function, _) => head = function,
                // The span of `(if)` takes in its parentheses.
                Node::Free(name) => {
                    return terms.name(name) == "if" && terms.span(head).end - terms.span(head).start == 2;
                }
                _ => return false,
            }
        }
        false
    }
}
