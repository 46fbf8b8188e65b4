//! Finds out whether a loop's body is `x ↦ a·x + b` or `x ↦ x ∸ b`, where a and b are the same in every iteration.
//! Such a loop has a closed form.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::fused::plan::{Loop, Plan, Step, Var};
use crate::runtime::heap::value::Value;

/// How a result depends on the state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dependence {
    Invariant,
    /// The state itself, which is of both kinds below.
    Identity,
    Affine,
    Decreasing,
    /// A closure that has been inlined, and that no arithmetic may use.
    Node,
}

/// A result, in terms of values that are worked out before the loop.
#[derive(Clone, Copy)]
pub enum Recurrence {
    Constant(Var),
    Affine { slope: Var, offset: Var },
    Decreasing(Var),
}

pub fn has_closed_form(plan: &Plan, repeated: &Loop) -> bool {
    repeated.state.len() == 1 && matches!(dependence(plan, repeated), Some(Dependence::Affine | Dependence::Decreasing))
}

/// Whether the coefficients cost so little that they may be worked out even for a loop that does not go round.
pub fn has_cheap_coefficients(builder: &Builder, repeated: &Loop) -> bool {
    repeated.body.iter().all(|&var| match builder.plan.step(var) {
        Step::Primitive {
            primitive: Primitive::Multiply | Primitive::Quotient | Primitive::Remainder,
            operands,
            ..
        } => operands.iter().any(|&operand| builder.as_word(operand).is_some()),
        _ => true,
    })
}

/// Adds the steps that give the coefficients of a loop that has a closed form.
pub fn recurrence(builder: &mut Builder, repeated: &Loop) -> Recurrence {
    let identity = Recurrence::Affine { slope: builder.number(1), offset: builder.number(0) };
    let mut found = FxHashMap::from_iter([(repeated.state[0], identity)]);
    for &var in &repeated.body {
        let Step::Primitive { primitive, ref operands, .. } = *builder.plan.step(var) else { continue };
        let of = |operand: &Var| found.get(operand).copied().unwrap_or(Recurrence::Constant(*operand));
        let operands: Vec<Recurrence> = operands.iter().map(of).collect();
        found.insert(var, combine(builder, primitive, &operands));
    }
    found[&repeated.next[0]]
}

/// That of the next state, unless the body does anything else.
fn dependence(plan: &Plan, repeated: &Loop) -> Option<Dependence> {
    use Dependence::*;
    let mut found = FxHashMap::from_iter([(repeated.state[0], Identity)]);
    for &var in &repeated.body {
        let (primitive, operands) = match plan.step(var) {
            Step::Primitive { primitive, operands, .. } => (*primitive, operands),
            Step::Make(..) => {
                found.insert(var, Node);
                continue;
            }
            _ => return None,
        };
        let operands: Vec<Dependence> =
            operands.iter().map(|operand| *found.get(operand).unwrap_or(&Invariant)).collect();
        let is_quick = primitive.operation().is_some_and(|(operation, _)| operation != Operation::Power)
            || matches!(primitive, Primitive::First | Primitive::Second);
        let dependence = match (primitive, &operands[..]) {
            (_, [Invariant] | [Invariant, Invariant]) if is_quick => Invariant,
            (Primitive::Add, [Invariant | Identity | Affine, Invariant | Identity | Affine]) => Affine,
            (Primitive::Multiply, [Invariant, Identity | Affine] | [Identity | Affine, Invariant]) => Affine,
            (Primitive::Monus, [Identity | Decreasing, Invariant]) => Decreasing,
            _ => return None,
        };
        found.insert(var, dependence);
    }
    found.get(&repeated.next[0]).copied()
}

fn combine(builder: &mut Builder, primitive: Primitive, operands: &[Recurrence]) -> Recurrence {
    use Recurrence::*;
    match (primitive, operands) {
        (_, &[Constant(c)]) => Constant(builder.compute(primitive, &[c])),
        (_, &[Constant(c), Constant(d)]) => Constant(builder.compute(primitive, &[c, d])),
        // (a x + b) + c
        (Primitive::Add, &[Affine { slope, offset }, Constant(c)] | &[Constant(c), Affine { slope, offset }]) => {
            Affine { slope, offset: sum(builder, offset, c) }
        }
        // (a x + b) + (c x + d)
        (Primitive::Add, &[Affine { slope: a, offset: b }, Affine { slope: c, offset: d }]) => {
            Affine { slope: sum(builder, a, c), offset: sum(builder, b, d) }
        }
        // (a x + b) c
        (Primitive::Multiply, &[Affine { slope, offset }, Constant(c)] | &[Constant(c), Affine { slope, offset }]) => {
            Affine { slope: product(builder, slope, c), offset: product(builder, offset, c) }
        }
        // x ∸ c
        (Primitive::Monus, &[Affine { .. }, Constant(c)]) => Decreasing(c),
        // (x ∸ b) ∸ c
        (Primitive::Monus, &[Decreasing(b), Constant(c)]) => Decreasing(sum(builder, b, c)),
        _ => unreachable!("`dependence` allows no other step"),
    }
}

fn sum(builder: &mut Builder, a: Var, b: Var) -> Var {
    match (builder.as_word(a), builder.as_word(b)) {
        (Some(Value::ZERO), _) => b,
        (_, Some(Value::ZERO)) => a,
        _ => builder.compute(Primitive::Add, &[a, b]),
    }
}

fn product(builder: &mut Builder, a: Var, b: Var) -> Var {
    match (builder.as_word(a), builder.as_word(b)) {
        (Some(Value::ZERO), _) | (_, Some(Value::ONE)) => a,
        (_, Some(Value::ZERO)) | (Some(Value::ONE), _) => b,
        _ => builder.compute(Primitive::Multiply, &[a, b]),
    }
}

/// The result of going round `count` times from x. Unless the slope is 1, it is by a primitive that is slow to start.
pub fn closed_form(builder: &mut Builder, recurrence: Recurrence, count: Var, x: Var) -> Var {
    match recurrence {
        // ^ (x -> - x b) n x = x - n b
        Recurrence::Decreasing(step) => {
            let loss = product(builder, count, step);
            builder.compute(Primitive::Monus, &[x, loss])
        }
        // ^ (x -> + x b) n x = x + n b
        Recurrence::Affine { slope, offset } if builder.as_word(slope) == Some(Value::ONE) => {
            let gain = product(builder, count, offset);
            sum(builder, x, gain)
        }
        Recurrence::Affine { slope, offset } => builder.compute(Primitive::Affine, &[slope, offset, count, x]),
        Recurrence::Constant(_) => unreachable!("the next state depends on the last"),
    }
}
