//! The primitives that compute a value without calling a function. Both gears come here; the fused gear has
//! instructions of its own for the common cases. No operand is trusted: one of the wrong kind is stuck.

use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{iterate_affine, on_any_numbers, on_small_numbers};
use super::context::RunContext;
use super::datum::kind_of_constructor;
use super::halt::Halt;
use super::heap::header::Kind;
use super::heap::memo::{KeyPart, Table};
use super::heap::selectors::Selection;
use super::heap::store::Heap;
use super::heap::value::Value;
use super::outcome::Outcome;
use super::{floats, records, strings};
use crate::combinator::constant::Constant;
use crate::combinator::primitive::{Operation, Primitive, Relation};

/// The kind of node that a selector takes apart, and the field that it takes.
pub fn selector(primitive: Primitive) -> Option<(Kind, usize)> {
    Some(match primitive {
        Primitive::First | Primitive::Fst => (Kind::PAIR, 0),
        Primitive::Second | Primitive::Snd => (Kind::PAIR, 1),
        Primitive::Head => (Kind::CONS, 0),
        Primitive::Tail => (Kind::CONS, 1),
        Primitive::Pred => (Kind::SUCC, 0),
        _ => return None,
    })
}

/// The same, for the collector.
pub fn selection(constant: Constant) -> Option<Selection> {
    match constant {
        Constant::Primitive(primitive) => {
            selector(primitive).map(|(kind, field)| Selection { kind: Some(kind), field: field as u32 })
        }
        Constant::Select(field) => Some(Selection { kind: None, field }),
        _ => None,
    }
}

/// Applies a primitive. Those that go on to call a function do their first half here: `if` gives 1 or 0 for its
/// condition, `$$` a new table or 0 for what is no function, and `$$′` a key or `()` for what has none.
#[inline]
pub fn compute(
    heap: &mut Heap,
    context: &mut RunContext,
    primitive: Primitive,
    operands: &[Value],
) -> Result<Outcome, Halt> {
    let mut values = [Value::ZERO; 4];
    for (index, &operand) in operands.iter().enumerate() {
        values[index] = operand;
        if !operand.is_small() && primitive.needs(index) {
            values[index] = heap.follow(operand);
            if !heap.is_evaluated(values[index]) {
                return Ok(Outcome::Needs(values[index]));
            }
        }
    }
    let [x, y, z, _] = values;
    let outcome = if let Some((operation, None)) = primitive.operation()
        && let Some(result) = on_small_numbers(operation, x, y)
    {
        Some(Outcome::Value(result))
    } else if floats::PRIMITIVES.contains(&primitive) {
        floats::compute(heap, primitive, x, y)?.map(Outcome::Value)
    } else if records::PRIMITIVES.contains(&primitive) {
        records::compute(heap, primitive, x, y)?
    } else if strings::PRIMITIVES.contains(&primitive) {
        strings::compute(heap, context, primitive, x, y)?
    } else if let Some((operation, supplied)) = primitive.operation() {
        operate(heap, operation, x, supplied.and_then(Value::small).unwrap_or(y))?.map(Outcome::Value)
    } else if primitive == Primitive::Affine {
        iterate_affine(heap, values)?.map(Outcome::Value)
    } else if primitive == Primitive::MemoCall && z.is_small() {
        Some(Outcome::Value(z))
    } else if primitive == Primitive::MemoCall {
        heap.with_table(x, |table, heap| memo_key(table, heap, z))
    } else {
        on_data(heap, primitive, [x, y, z]).map(Outcome::Value)
    };
    outcome.ok_or_else(|| Halt::stuck(heap, Value::primitive(primitive), &values[..operands.len()]))
}

#[inline(always)]
fn operate(heap: &mut Heap, operation: Operation, x: Value, y: Value) -> Result<Option<Value>, Halt> {
    if let Some(result) = on_small_numbers(operation, x, y) {
        return Ok(Some(result));
    }
    match (operation, x.as_truth(), y.as_truth()) {
        (Operation::Decide(relation @ (Relation::EQUAL | Relation::UNEQUAL)), Some(x), Some(y)) => {
            Ok(Some(Value::truth(relation.holds(x, y))))
        }
        _ => on_any_numbers(heap, operation, x, y),
    }
}

#[inline(always)]
fn on_data(heap: &mut Heap, primitive: Primitive, [x, y, z]: [Value; 3]) -> Option<Value> {
    if let Some(kind) = kind_of_constructor(primitive) {
        return Some(if primitive.arity() == 1 { heap.make(kind, [x]) } else { heap.make(kind, [x, y]) });
    }
    if let Some((kind, field)) = selector(primitive) {
        return (heap.kind(x)? == kind).then(|| heap.field(x, field));
    }
    let is_sum = matches!(heap.kind(x), Some(Kind::LEFT | Kind::RIGHT));
    Some(match primitive {
        Primitive::Seq => y,
        Primitive::Either if x == Value::ZERO => y,
        Primitive::Both if x != Value::ZERO => y,
        Primitive::Choose if z != Value::ZERO => y,
        Primitive::Either | Primitive::Both | Primitive::Choose => x,
        Primitive::If => Value::count(x.as_truth()?.into()),
        Primitive::Not | Primitive::Tilde => Value::truth(!x.as_truth()?),
        Primitive::And => Value::truth(x.as_truth()? & y.as_truth()?),
        Primitive::Or => Value::truth(x.as_truth()? | y.as_truth()?),
        Primitive::IsNil if x == Value::primitive(Primitive::Nil) => Value::TRUE,
        Primitive::IsNil if heap.kind(x)? == Kind::CONS => Value::FALSE,
        Primitive::IsLeft if is_sum => Value::count(usize::from(heap.kind(x)? == Kind::LEFT)),
        Primitive::Inside if is_sum => heap.field(x, 0),
        Primitive::Count if heap.as_number(x)?.is_negative() => return None,
        // A count beyond the small numbers would never be reached.
        Primitive::Count if !x.is_small() => Value::LARGEST,
        Primitive::Count => x,
        Primitive::Memoize if heap.is_function(x) => heap.new_table(),
        Primitive::Memoize => Value::ZERO,
        Primitive::LookUp => heap.as_table(x)?.get(y).unwrap_or(Value::UNIT),
        Primitive::MemoStore if y == Value::UNIT => z,
        Primitive::MemoStore => {
            heap.with_table(x, |table, _| table.insert(y, z))?;
            z
        }
        _ => return None,
    })
}

/// The key that a table has for an argument that is no small number, or `()` if the argument holds a function.
fn memo_key(table: &mut Table, heap: &Heap, argument: Value) -> Outcome {
    let mut keys = FxHashMap::<Value, Value>::default();
    let mut entered = FxHashSet::default();
    let mut todo = vec![argument];
    while let Some(&value) = todo.last() {
        if !heap.is_evaluated(value) {
            return Outcome::Needs(value);
        }
        let kind = heap.kind(value);
        let count = match kind {
            Some(Kind::LEFT | Kind::RIGHT | Kind::PAIR) => heap.header(value).fields(),
            _ => 0,
        };
        let fields: Vec<Value> = (0..count).map(|index| heap.follow(heap.field(value, index))).collect();
        if let Some(&unknown) = fields.iter().find(|field| !field.is_small() && !keys.contains_key(field)) {
            // A part that is entered again before it has a key holds itself, and has none.
            if !entered.insert(unknown) {
                return Outcome::Value(Value::UNIT);
            }
            todo.push(unknown);
            continue;
        }
        let key_of = |index: usize| keys.get(&fields[index]).copied().unwrap_or(fields[index]);
        let part = match (kind, heap.as_number(value)) {
            (Some(Kind::LEFT), _) => KeyPart::Left(key_of(0)),
            (Some(Kind::RIGHT), _) => KeyPart::Right(key_of(0)),
            (Some(Kind::PAIR), _) => KeyPart::Pair(key_of(0), key_of(1)),
            (_, Some(number)) => KeyPart::Big(number.into_owned()),
            _ => return Outcome::Value(Value::UNIT),
        };
        keys.insert(value, table.key(part));
        todo.pop();
    }
    Outcome::Value(keys[&argument])
}
