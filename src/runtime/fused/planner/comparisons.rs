//! Plans for the comparisons that take any two values of one type. Their operands are evaluated and allocated.

use super::context::{Planned, Planner};
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::{Class, Test, Var};
use crate::runtime::heap::value::Value;

impl Planner<'_> {
    /// `x < y` and the like. Only records need more than one instruction.
    pub(super) fn relate(&mut self, relation: Primitive, x: Var, y: Var) -> Planned {
        if let Primitive::AnyEqual | Primitive::AnyUnequal = relation
            && let Some(test) = self.test_for_symbol(x, y).or(self.test_for_symbol(y, x))
        {
            return self.truth_of(test, relation == Primitive::AnyEqual);
        }
        let directly = |planner: &mut Self| Ok(planner.builder.compute(relation, &[x, y]));
        if self.builder.has_no_fields(x) || self.builder.has_no_fields(y) {
            return directly(self);
        }
        let by_order = |planner: &mut Self| {
            let order = planner.call_built_in(Primitive::Compare, &[x, y])?;
            Ok(planner.with_number(relation, order, 0))
        };
        self.branch(Test::Is(x, Class::Record), by_order, directly)
    }

    /// The test of `x = symbol`, if that is a known character or constructor without fields.
    fn test_for_symbol(&self, x: Var, symbol: Var) -> Option<Test> {
        let word = self.builder.as_word(symbol)?;
        match word.as_nullary() {
            Some(tag @ 0..64) => Some(Test::Is(x, Class::Constructor { tag: tag as u8, fields: 0 })),
            _ => word.as_character().map(|_| Test::Same(x, symbol)),
        }
    }

    /// `compare x y`. Lists and pairs are taken apart in line, and any other record as the list of its fields.
    pub(super) fn compare(&mut self, x: Var, y: Var) -> Planned {
        let of_records = |planner: &mut Self| {
            let roots = planner.builder.compute(Primitive::CompareRoots, &[x, y]);
            let by_fields = |planner: &mut Self| {
                let lists = [x, y].map(|record| planner.builder.compute(Primitive::Fields, &[record]));
                planner.call_built_in(Primitive::Compare, &lists)
            };
            planner.branch(Test::Nonzero(roots), |_| Ok(roots), by_fields)
        };
        let of_others = |planner: &mut Self| {
            planner.branch(Test::Is(x, Class::Record), of_records, |planner| planner.order_of_atom(x, y))
        };
        let of_pairs = |planner: &mut Self| planner.compare_as(Class::PAIR, x, y, of_others);
        self.compare_as(Class::CONS, x, y, of_pairs)
    }

    /// If x has this constructor, of two fields.
    fn compare_as(&mut self, class: Class, x: Var, y: Var, otherwise: impl FnOnce(&mut Self) -> Planned) -> Planned {
        let with_x = |planner: &mut Self, these: &[Var]| {
            let by_roots = |planner: &mut Self| Ok(planner.builder.compute(Primitive::CompareRoots, &[x, y]));
            let unlike = |planner: &mut Self| {
                planner.branch(Test::Is(y, Class::NIL), |planner| Ok(planner.builder.number(1)), by_roots)
            };
            planner.if_constructor(y, class, |planner, those| planner.compare_fields(these, those), unlike)
        };
        self.if_constructor(x, class, with_x, otherwise)
    }

    fn compare_fields(&mut self, these: &[Var], those: &[Var]) -> Planned {
        let [x, y] = [these[0], those[0]].map(|first| self.builder.force(first));
        let order = self.branch(
            Test::Is(x, Class::Record),
            |planner| planner.call_built_in(Primitive::Compare, &[x, y]),
            |planner| planner.order_of_atom(x, y),
        )?;
        let by_second = |planner: &mut Self| planner.call_built_in(Primitive::Compare, &[these[1], those[1]]);
        self.branch(Test::Nonzero(order), |_| Ok(order), by_second)
    }

    /// `compare x y`, where x has no fields.
    fn order_of_atom(&mut self, x: Var, y: Var) -> Planned {
        let [less, equal, greater] =
            [-1, 0, 1].map(|order| self.builder.word(Value::small(order).expect("it is small")));
        let by_roots = |planner: &mut Self| Ok(planner.builder.compute(Primitive::CompareRoots, &[x, y]));
        let with_record = |planner: &mut Self| planner.branch(Test::Is(x, Class::NIL), |_| Ok(less), by_roots);
        let unequal =
            |planner: &mut Self| planner.branch(Test::Compare(Primitive::AnyLess, x, y), |_| Ok(less), |_| Ok(greater));
        let with_atom =
            |planner: &mut Self| planner.branch(Test::Compare(Primitive::AnyEqual, x, y), |_| Ok(equal), unequal);
        self.branch(Test::Is(y, Class::Record), with_record, with_atom)
    }
}
