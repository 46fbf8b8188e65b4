//! Turns a constraint that fails into an error.

use super::constraint::{Argument, Constraint, Role, Subject, call_parts};
use super::context::{Context, Goal};
use super::fixes::Suspect;
use crate::base::fault::{Fault, Note};
use crate::base::miranda::types::{Clash, Demand, TypeSlip};
use crate::combinator::terms::Global;
use crate::languages::miranda::syntax::{DefinitionId, Expression, Meaning, NameId, Pattern};
use crate::types::graph::Types;

/// The types are as they were before the constraint.
pub fn blame(types: &mut Types, context: Context, goal: Goal, constraint: Constraint, is_cyclic: bool) -> Fault {
    let syntax = context.syntax;
    let span = match constraint.subject {
        Subject::Expression(expression) => expression.span(syntax),
        Subject::Pattern(pattern) => pattern.span(syntax),
    };
    let [expected, found] = types.print_abridged([constraint.expected, constraint.found]);
    let fix = Suspect { types, context, goal, constraint, is_cyclic }.fix(expected == found);
    let demand = demand(context, constraint.role);
    let mut fault = TypeSlip::Clash(Box::new(Clash { demand, expected, found, is_cyclic, fix })).at(span);
    if let Role::Argument(place) | Role::Surplus(place) = constraint.role {
        fault.notes.extend(type_of_callee(types, context, place));
    }
    fault
}

fn global(context: Context, name: NameId) -> Option<Global> {
    if let Meaning::Global(global) = context.syntax[name].meaning { Some(global) } else { None }
}

/// The name of a definition that is not conformal, and whether it is specified.
fn defined(context: Context, definition: DefinitionId) -> Option<(String, bool)> {
    let Pattern::Variable(name) = context.syntax[context.syntax[definition].left] else { return None };
    let is_specified = global(context, name).is_some_and(|global| context.specifications.contains_key(&global));
    Some((context.text(name), is_specified))
}

fn demand(context: Context, role: Role) -> Demand {
    let syntax = context.syntax;
    match role {
        Role::Argument(Argument { call, function, index }) => match (&syntax[call], context.spelling(function)) {
            (Expression::Apply(..), name) => {
                let is_alone = call_parts(syntax, call).1.len() == 1;
                Demand::Argument(name, if is_alone { None } else { Some(index) })
            }
            (_, sign) => Demand::Operand { sign: sign.unwrap_or_default(), is_left: index == 0 },
        },
        Role::Surplus(Argument { function, index, .. }) => Demand::Function(context.spelling(function), index),
        Role::Result(definition) => match defined(context, definition) {
            Some((name, true)) => Demand::Specification(name),
            Some((name, false)) => Demand::Result(name),
            None => Demand::Conformal,
        },
        Role::Alternative => Demand::Alternative,
        Role::SurplusPattern(definition) => {
            Demand::Parameters(definition.and_then(|definition| defined(context, definition)).map(|(name, _)| name))
        }
        Role::Guard => Demand::Guard,
        Role::Filter => Demand::Filter,
        Role::Source => Demand::Source,
        Role::Next => Demand::Next,
        Role::Item => Demand::Item,
        Role::Bound => Demand::Bound,
        Role::Pattern => Demand::Pattern,
    }
}

/// The type of a named function, if it is known and short enough to help.
fn type_of_callee(types: &mut Types, context: Context, place: Argument) -> Option<Note> {
    let Expression::Name(name) = context.syntax[place.function] else { return None };
    let scheme = types.scheme(global(context, name)?)?;
    types.reset();
    let callee = types.instantiate(&scheme).ok()?;
    let [signature] = types.print_abridged([callee]);
    signature.contains("->").then(|| Note::HasType { name: context.text(name), signature })
}
