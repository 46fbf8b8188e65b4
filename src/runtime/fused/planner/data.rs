//! Plans for making data and taking it apart.

use super::context::{Hole, Planned, Planner};
use super::notes::Note;
use crate::base::meter::Stop;
use crate::combinator::constant::{Alternatives, Constant};
use crate::combinator::primitive::Primitive;
use crate::runtime::datum::kind_of_constructor;
use crate::runtime::fused::plan::{Class, NodeType, Step, Test, Var};
use crate::runtime::fused::strictness::Strictness;
use crate::runtime::fused::template::RuleId;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::Value;
use crate::runtime::primitives::selection;

/// A `case` whose subject has been evaluated. The branch that is chosen takes the fields, and then `further`.
struct Choice<'a> {
    subject: Var,
    branches: &'a [Var],
    further: &'a [Var],
    hole: Option<Hole>,
}

impl Planner<'_> {
    /// What a rule makes, if it is a constructor.
    pub(super) fn node_type(&self, rule: RuleId) -> Option<NodeType> {
        match self.rules.built_in(rule)? {
            Constant::Pack(constructor) => Some(NodeType::Record(constructor)),
            Constant::Primitive(primitive) => kind_of_constructor(primitive).map(NodeType::Data),
            _ => None,
        }
    }

    /// The tag and the fields of an evaluated value, if they are known.
    fn as_constructed(&mut self, var: Var) -> Result<Option<(u32, Vec<Var>)>, Stop> {
        if let Note::Constructed(tag, fields) = self.builder.notes.get(var) {
            return Ok(Some((*tag, fields.clone())));
        }
        if let Some(word) = self.builder.as_word(var) {
            return Ok(word.as_nullary().map(|tag| (tag, Vec::new())));
        }
        let node = match self.as_call(var)? {
            Some((rule, fields)) if fields.len() == self.rules.arity(rule) => self.node_type(rule).zip(Some(fields)),
            _ => self.builder.as_node(var),
        };
        Ok(match node {
            Some((NodeType::Record(constructor), fields)) => Some((constructor.tag, fields)),
            Some((NodeType::Data(Kind::PAIR), fields)) => Some((0, fields)),
            Some((NodeType::Data(Kind::CONS), fields)) => Some((1, fields)),
            _ => None,
        })
    }

    /// A constructor, a selector or a `case`. Only a `case` is given `further` arguments.
    pub(super) fn on_data(&mut self, constant: Constant, arguments: &[Var], further: &[Var]) -> Planned {
        let mut operands = arguments.to_vec();
        if let Constant::Pack(constructor) = constant {
            let fields = self.allocate(&operands)?;
            return Ok(self.builder.add(Step::Make(NodeType::Record(constructor), fields)));
        }
        self.before(further, |planner| planner.evaluate_operands(&mut operands, |index| index == 0))?;
        match constant {
            Constant::Case(alternatives) => self
                .case_of(alternatives, Choice { subject: operands[0], branches: &operands[1..], further, hole: None }),
            _ => self.select_field(constant, operands[0]),
        }
    }

    /// A selector, of an evaluated value.
    pub(super) fn select_field(&mut self, selector: Constant, whole: Var) -> Planned {
        if let Some(field) = self.known_field(selector, whole)? {
            return Ok(field);
        }
        let whole = self.allocate(&[whole])?[0];
        Ok(match selector {
            Constant::Primitive(primitive) => self.builder.compute(primitive, &[whole]),
            Constant::Select(field) => self.with_number(Primitive::Field, whole, field as usize),
            _ => unreachable!("it is a selector"),
        })
    }

    pub(super) fn known_field(&mut self, selector: Constant, whole: Var) -> Result<Option<Var>, Stop> {
        let (Some(wanted), Some((tag, fields))) = (selection(selector), self.as_constructed(whole)?) else {
            return Ok(None);
        };
        let is_right = wanted.kind.is_none_or(|kind| kind == Kind::of_record(tag, fields.len() as u32));
        let field = if is_right { fields.get(wanted.field as usize) } else { None };
        Ok(field.map(|&field| self.builder.notes.resolve(field)))
    }

    /// A `case` in a pipeline, with its subject evaluated.
    pub(super) fn case_in(&mut self, hole: Hole, alternatives: Alternatives, operands: &[Var]) -> Planned {
        self.case_of(
            alternatives,
            Choice { subject: operands[0], branches: &operands[1..], further: &[], hole: Some(hole) },
        )
    }

    /// What is to be evaluated once a branch has been chosen.
    fn chosen(&mut self, choice: &Choice, function: Var, arguments: &[Var]) -> Planned {
        let result = self.application(function, &[arguments, choice.further].concat())?;
        Ok(self.fill(choice.hole, result))
    }

    fn case_of(&mut self, alternatives: Alternatives, mut choice: Choice) -> Planned {
        if let Some((tag, fields)) = self.as_constructed(choice.subject)?
            && alternatives.has(tag, fields.len() as u32)
        {
            return self.chosen(&choice, choice.branches[tag as usize], &fields);
        }
        let in_blocks = [choice.branches, choice.further, choice.hole.map(|hole| hole.root).as_slice()].concat();
        choice.subject = self.allocate_before(&[choice.subject], &in_blocks)?[0];
        self.share(&in_blocks)?;
        match alternatives.fields() {
            Some(fields) => self.test_in_turn(&choice, &fields),
            None if alternatives.count == 0 => Ok(self.no_case(choice.subject)),
            None => {
                let tag = self.with_number(Primitive::Tag, choice.subject, alternatives.count as usize);
                let fields = self.builder.compute(Primitive::Fields, &[choice.subject]);
                self.search(&choice, tag, fields, 0, choice.branches.len())
            }
        }
    }

    /// Among the first constructors of a type, which have so many fields. Those with the most come first.
    fn test_in_turn(&mut self, choice: &Choice, fields: &[u32]) -> Planned {
        let Some((&count, earlier)) = fields.split_last() else { return Ok(self.no_case(choice.subject)) };
        let tag = earlier.len();
        self.if_constructor(
            choice.subject,
            Class::Constructor { tag: tag as u8, fields: count as u8 },
            |planner, fields| planner.chosen(choice, choice.branches[tag], fields),
            |planner| planner.test_in_turn(choice, earlier),
        )
    }

    fn no_case(&mut self, subject: Var) -> Var {
        self.lazy.strictness = Strictness::IMPOSSIBLE;
        self.builder.compute(Primitive::NoCase, &[subject])
    }

    /// Among the constructors of a large type, whose tags are from `low` up to `high`.
    fn search(&mut self, choice: &Choice, tag: Var, fields: Var, low: usize, high: usize) -> Planned {
        if high - low == 1 {
            let spread = self.built_in(Primitive::Spread);
            return self.chosen(choice, spread, &[choice.branches[low], fields]);
        }
        let middle = low.midpoint(high);
        let test = Test::Compare(Primitive::Less, tag, self.builder.number(middle));
        self.branch(
            test,
            |planner| planner.search(choice, tag, fields, low, middle),
            |planner| planner.search(choice, tag, fields, middle, high),
        )
    }

    /// A branch on whether an evaluated value has a constructor. If so, `then` is given its fields.
    pub(super) fn if_constructor(
        &mut self,
        value: Var,
        class: Class,
        then: impl FnOnce(&mut Self, &[Var]) -> Planned,
        otherwise: impl FnOnce(&mut Self) -> Planned,
    ) -> Planned {
        let Class::Constructor { tag, fields } = class else { unreachable!("the class is a constructor's") };
        let with_fields = |planner: &mut Self| {
            let fields: Vec<Var> =
                (0..fields.into()).map(|index| planner.builder.add(Step::Captured(value, index))).collect();
            planner.builder.notes.set(value, Note::Constructed(tag.into(), fields.clone()));
            then(planner, &fields)
        };
        self.branch(Test::Is(value, class), with_fields, otherwise)
    }

    /// `spread f (x : xs) = spread (f x) xs`
    pub(super) fn spread(&mut self, f: Var, list: Var) -> Planned {
        let with_item = |planner: &mut Self, cell: &[Var]| {
            let applied = planner.application(f, &cell[..1])?;
            planner.call_built_in(Primitive::Spread, &[applied, cell[1]])
        };
        self.if_constructor(list, Class::CONS, with_item, |_| Ok(f))
    }

    /// `force′ x y`. Any record but a list's cell is taken as the list of its fields.
    pub(super) fn force_then(&mut self, x: Var, y: Var) -> Planned {
        let of_cell = |planner: &mut Self, cell: &[Var]| {
            let head = planner.builder.force(cell[0]);
            let unit = planner.builder.word(Value::UNIT);
            let in_full = |planner: &mut Self| planner.call_built_in(Primitive::ForceThen, &[head, unit]);
            planner.branch(Test::Is(head, Class::Record), in_full, |_| Ok(unit))?;
            planner.call_built_in(Primitive::ForceThen, &[cell[1], y])
        };
        let of_record = |planner: &mut Self| {
            let fields = planner.builder.compute(Primitive::Fields, &[x]);
            planner.call_built_in(Primitive::ForceThen, &[fields, y])
        };
        let of_other = |planner: &mut Self| planner.branch(Test::Is(x, Class::Record), of_record, |_| Ok(y));
        self.if_constructor(x, Class::CONS, of_cell, of_other)
    }
}
