//! Cheap eagerness: before making a thunk for `n + 1` or `fst p`, look. If the operands are values already, and the
//! steps neither fail nor meet a big number, their result will do as well as the thunk. So a counter builds no chain.

use super::context::{Planned, Planner};
use super::notes::Note;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::fused::plan::{NodeType, Step, Var};
use crate::runtime::primitives::selection;

/// The most redexes in an attempt, and the largest rule that is inlined there.
const MAX_REDEXES: usize = 32;
const MAX_INLINED_SIZE: usize = 60;

impl Planner<'_> {
    /// What a suspended application reduces to if that is cheap, and otherwise its thunk.
    pub(super) fn eagerly_or(&mut self, node: Var, thunk: impl FnOnce(&mut Self) -> Var) -> Planned {
        if !self.rules.has_data {
            return Ok(thunk(self));
        }
        let outer = self.builder.begin_block();
        let result = self.cheaply(node, &mut { MAX_REDEXES })?.filter(|&result| !self.builder.is_suspended(result));
        let attempt = self.builder.end_block(outer, result.unwrap_or(node));
        match result {
            None => Ok(thunk(self)),
            Some(result) if attempt.steps.is_empty() => Ok(result),
            Some(_) => {
                let outer = self.builder.begin_block();
                let made = thunk(self);
                let otherwise = self.builder.end_block(outer, made);
                Ok(self.builder.add(Step::Attempt(Box::new([attempt, otherwise]))))
            }
        }
    }

    /// The result may be a thunk that is there already, or data that is not.
    fn cheaply(&mut self, node: Var, redexes: &mut usize) -> Result<Option<Var>, Stop> {
        let node = self.builder.notes.resolve(node);
        if !self.builder.is_suspended(node) {
            return Ok(Some(node));
        }
        let Some((rule, arguments)) = self.as_call(node)? else { return Ok(None) };
        if arguments.len() != self.rules.arity(rule) || *redexes == 0 {
            return Ok(None);
        }
        if self.node_type(rule).is_some() {
            return Ok(Some(node));
        }
        *redexes -= 1;
        let result = match (self.rules.template(rule), self.rules.built_in(rule)) {
            (Some(template), _) if template.len() <= MAX_INLINED_SIZE => {
                let body = self.instantiate(&template, &arguments)?;
                self.cheaply(body, redexes)?
            }
            (_, Some(Constant::Primitive(Primitive::Seq))) => match self.cheap_value(arguments[0], redexes)? {
                Some(_) => self.cheaply(arguments[1], redexes)?,
                None => None,
            },
            (_, Some(constant)) if is_cheap(constant) => self.cheap_built_in(constant, &arguments, redexes)?,
            _ => None,
        };
        if let Some(result) = result.filter(|&result| result != node) {
            self.builder.notes.set(node, Note::Became(result));
        }
        Ok(result)
    }

    fn cheap_value(&mut self, node: Var, redexes: &mut usize) -> Result<Option<Var>, Stop> {
        let Some(result) = self.cheaply(node, redexes)? else { return Ok(None) };
        Ok(match self.builder.plan.step(result) {
            Step::Make(NodeType::Thunk(_), _) | Step::Knot(..) => None,
            Step::Suspended(..) => Some(result),
            _ => Some(self.builder.force(result)),
        })
    }

    fn cheap_built_in(
        &mut self,
        constant: Constant,
        arguments: &[Var],
        redexes: &mut usize,
    ) -> Result<Option<Var>, Stop> {
        let mut operands = Vec::new();
        for &argument in arguments {
            let Some(operand) = self.cheap_value(argument, redexes)? else { return Ok(None) };
            operands.push(operand);
        }
        if let Some(field) = self.known_field(constant, operands[0])? {
            return self.cheaply(field, redexes);
        }
        Ok(match constant {
            _ if operands.iter().any(|&operand| self.builder.is_suspended(operand)) => None,
            _ if selection(constant).is_some() => Some(self.select_field(constant, operands[0])?),
            Constant::Primitive(primitive) if primitive.relation_on_any().is_some() => {
                let is_simple = operands.iter().any(|&operand| self.builder.has_no_fields(operand));
                is_simple.then(|| self.builder.compute(primitive, &operands))
            }
            Constant::Primitive(primitive) => Some(self.compute(primitive, &operands)),
            _ => None,
        })
    }
}

fn is_cheap(constant: Constant) -> bool {
    match constant {
        _ if selection(constant).is_some() => true,
        Constant::Primitive(
            Primitive::NumDivide | Primitive::Sqrt | Primitive::Negate | Primitive::Code | Primitive::Decode,
        ) => true,
        Constant::Primitive(primitive) => {
            primitive.operation().is_some_and(|(operation, _)| operation != Operation::Power)
        }
        _ => false,
    }
}
