//! The plan of each primitive.

use super::context::{Planned, Planner};
use crate::combinator::primitive::Primitive;
use crate::runtime::blame::Blame;
use crate::runtime::datum::kind_of_constructor;
use crate::runtime::fused::plan::{Class, Step, Test, Var};
use crate::runtime::fused::rules::Role;
use crate::runtime::fused::template::Part;
use crate::runtime::heap::value::Value;
use crate::runtime::primitives::selector;

impl Planner<'_> {
    /// Under lazy evaluation the result may be still to evaluate.
    pub(super) fn primitive(&mut self, primitive: Primitive, given: &[Var]) -> Planned {
        let mut operands = given.to_vec();
        self.evaluate_operands(&mut operands, |index| primitive.needs(index))?;
        match (primitive, &operands[..]) {
            (Primitive::If, &[condition, then, otherwise]) => self.conditional(condition, then, otherwise),
            (Primitive::Seq, &[_, y]) => Ok(y),
            (Primitive::Head | Primitive::Tail, &[list]) if self.is_strict => {
                let field = self.builder.compute(primitive, &[list]);
                Ok(self.builder.force(field))
            }
            (_, &[whole]) if selector(primitive).is_some() => self.select_field(primitive.into(), whole),
            _ => {
                let operands = self.allocate(&operands)?;
                self.on_allocated(primitive, operands)
            }
        }
    }

    fn on_allocated(&mut self, primitive: Primitive, operands: Vec<Var>) -> Planned {
        let in_general = |planner: &mut Self| Ok(planner.builder.compute(primitive, &operands));
        let [truth, falsity, nil] = [Value::TRUE, Value::FALSE, Value::NIL];
        Ok(match (primitive, &operands[..]) {
            (Primitive::Either, &[x, y]) => self.builder.select(x, y, x, 0),
            (Primitive::Both, &[x, y]) => self.builder.select(x, x, y, 0),
            (Primitive::Choose, &[x, y, z]) => self.builder.select(z, x, y, 3),
            (Primitive::Iterate, &[f, n, x]) => self.iterate(f, n, x)?,
            (Primitive::While, &[test, f, n, x]) => self.repeat(Some(test), f, n, x)?,
            (Primitive::Case, &[f, g, sum]) => self.case_of_sum(f, g, sum)?,
            (Primitive::Memoize, &[f]) => self.memoize(f)?,
            (Primitive::MemoCall, &[table, f, x]) => self.recall(table, f, x)?,
            (Primitive::Fix, &[f]) => {
                let application = vec![Part::Parameter(0), Part::Parameter(1), Part::Apply(0, 1)];
                let knot = self
                    .builder
                    .add(Step::Knot(self.rules.derive(Role::Thunk, 2, application, 0, Blame::default()), f));
                self.builder.force(knot)
            }

            (Primitive::Not | Primitive::Tilde, &[x]) if self.builder.is_truth(x) => {
                let test = self.builder.condition(x);
                self.truth_of(test, false)?
            }
            (Primitive::Not | Primitive::Tilde, &[x]) => {
                self.if_word(x, truth, falsity, |planner| planner.if_word(x, falsity, truth, in_general))?
            }
            (Primitive::IsNil, &[x]) => {
                let otherwise = |planner: &mut Self| planner.if_word(x, nil, truth, in_general);
                self.branch(Test::Is(x, Class::CONS), |planner| Ok(planner.builder.word(falsity)), otherwise)?
            }
            (Primitive::Is, &[k, x]) if self.builder.as_word(k).is_some_and(is_literal) => {
                self.truth_of(Test::Same(x, k), true)?
            }
            (Primitive::IsInteger, &[x]) => {
                self.branch(Test::Is(x, Class::Small), |planner| Ok(planner.builder.word(truth)), in_general)?
            }
            (Primitive::Entier, &[x]) => self.branch(Test::Is(x, Class::Small), |_| Ok(x), in_general)?,
            (Primitive::IsAtLeast, &[k, x]) if self.builder.as_word(k).is_some_and(Value::is_small) => {
                let of_small = |planner: &mut Self| Ok(planner.builder.compute(Primitive::AnyAtLeast, &[x, k]));
                self.branch(Test::Is(x, Class::Small), of_small, in_general)?
            }
            (_, &[x, y]) if primitive.relation_on_any().is_some() => self.relate(primitive, x, y)?,
            (Primitive::Compare, &[x, y]) => self.compare(x, y)?,

            (Primitive::Spread, &[f, list]) => self.spread(f, list)?,
            (Primitive::Force, &[x]) => self.call_built_in(Primitive::ForceThen, &[x, x])?,
            (Primitive::ForceThen, &[x, y]) => self.force_then(x, y)?,
            // All of it is evaluated at once, or a long string would be read again for each character.
            (_, &[text]) if primitive.reads_text() => {
                self.call_built_in(Primitive::ForceThen, &[text, text])?;
                self.halting(primitive, &operands)
            }
            (Primitive::NoMatch, _) => self.halting(primitive, &operands),
            _ => match kind_of_constructor(primitive) {
                Some(kind) => self.builder.make_data(kind, operands),
                None => self.compute(primitive, &operands),
            },
        })
    }

    fn halting(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        if matches!(primitive, Primitive::Error | Primitive::NoMatch) {
            self.fails(primitive);
        }
        self.builder.compute(primitive, operands)
    }

    /// A primitive that is one step.
    pub(super) fn compute(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        match (primitive, operands) {
            (Primitive::Successor | Primitive::CountSucc, &[x]) => self.with_number(Primitive::Add, x, 1),
            (Primitive::Predecessor, &[x]) => self.with_number(Primitive::Monus, x, 1),
            (Primitive::IsZero, &[x]) => self.with_number(Primitive::Equal, x, 0),
            (Primitive::Signum, &[x]) => self.with_number(Primitive::Signum, x, 0),
            (Primitive::Negate, &[x]) => {
                let minus_one = self.builder.word(Value::small(-1).expect("it is small"));
                self.builder.compute(Primitive::NumMultiply, &[x, minus_one])
            }
            _ => self.builder.compute(primitive, operands),
        }
    }

    pub(super) fn with_number(&mut self, primitive: Primitive, x: Var, number: usize) -> Var {
        let number = self.builder.number(number);
        self.builder.compute(primitive, &[x, number])
    }

    /// The truth value `if_so` if the test holds, and else the other.
    pub(super) fn truth_of(&mut self, test: Test, if_so: bool) -> Planned {
        let [then, otherwise] = [if_so, !if_so].map(|truth| self.builder.word(Value::truth(truth)));
        self.branch(test, |_| Ok(then), |_| Ok(otherwise))
    }

    fn if_word(&mut self, x: Var, word: Value, result: Value, otherwise: impl FnOnce(&mut Self) -> Planned) -> Planned {
        let [word, result] = [word, result].map(|word| self.builder.word(word));
        self.branch(Test::Same(x, word), |_| Ok(result), otherwise)
    }

    fn conditional(&mut self, condition: Var, then: Var, otherwise: Var) -> Planned {
        let condition = self.allocate_before(&[condition], &[then, otherwise])?[0];
        let test = self.builder.condition(condition);
        if self.builder.outcome(test).is_none() {
            self.share(&[then, otherwise])?;
        }
        self.branch(test, |planner| planner.resume(then), |planner| planner.resume(otherwise))
    }
}

fn is_literal(word: Value) -> bool {
    word.is_small() || word.as_character().is_some()
}
