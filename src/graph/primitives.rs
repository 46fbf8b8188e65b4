//! The primitives that compute a value without calling a function. Both gears come here; the fused gear has
//! instructions of its own for the common cases.

use super::heap::Heap;
use super::memo::Key;
use super::value::{Kind, Value};
use super::{Halt, arithmetic};
use crate::combinator::{Operation, Primitive, Relation};

/// The most words that [`compute`] allocates.
pub const MOST_WORDS: usize = 4;

pub enum Outcome {
    /// The result. A field or an operand that is passed on may be unevaluated.
    Value(Value),
    /// The primitive must be tried again once this has been evaluated.
    Needs(Value),
}

/// The kind of node that a constructor makes.
pub fn constructor(primitive: Primitive) -> Option<Kind> {
    Some(match primitive {
        Primitive::Couple | Primitive::Pair | Primitive::Tuple => Kind::PAIR,
        Primitive::Left => Kind::LEFT,
        Primitive::Right => Kind::RIGHT,
        Primitive::Cons => Kind::CONS,
        Primitive::Succ => Kind::SUCC,
        _ => return None,
    })
}

/// The constructor of a kind of node. For a pair it is [`Primitive::Pair`], in every language.
pub fn maker(kind: Kind) -> Option<Primitive> {
    let makers = [Primitive::Pair, Primitive::Left, Primitive::Right, Primitive::Cons, Primitive::Succ];
    makers.into_iter().find(|&maker| constructor(maker) == Some(kind))
}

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

fn boolean(value: Value) -> Option<bool> {
    (value == Value::TRUE || value == Value::FALSE).then_some(value == Value::TRUE)
}

/// Applies a primitive. Those that go on to call a function do their first half here: `if` gives 1 or 0 for its
/// condition, `$$` a new table or 0 for what is no function, and `$$′` a key or `()` for what has none.
#[inline]
pub fn compute(heap: &mut Heap, primitive: Primitive, operands: &[Value]) -> Result<Outcome, Halt> {
    let mut values = [Value::ZERO; 3];
    for (index, &operand) in operands.iter().enumerate() {
        values[index] = operand;
        if primitive.needs(index) && !operand.is_small() {
            values[index] = heap.follow(operand);
            if !heap.is_evaluated(values[index]) {
                return Ok(Outcome::Needs(values[index]));
            }
        }
    }
    let [x, y, z] = values;
    let result = if let Some((operation, supplied)) = primitive.operation() {
        let y = supplied.and_then(Value::small).unwrap_or(y);
        match (arithmetic::in_a_word(operation, x, y), operation, boolean(x).zip(boolean(y))) {
            (Some(result), ..) => Some(result),
            (_, Operation::Decide(relation @ (Relation::EQUAL | Relation::UNEQUAL)), Some((x, y))) => {
                Some(Value::truth(relation.holds(x, y)))
            }
            _ => arithmetic::exactly(heap, operation, x, y)?,
        }
    } else if let Some(kind) = constructor(primitive) {
        Some(if operands.len() == 1 { heap.make(kind, [x]) } else { heap.make(kind, [x, y]) })
    } else if let Some((kind, field)) = selector(primitive) {
        (heap.kind(x) == Some(kind)).then(|| heap.field(x, field))
    } else {
        match primitive {
            Primitive::Either => Some(if x == Value::ZERO { y } else { x }),
            Primitive::Both => Some(if x == Value::ZERO { x } else { y }),
            Primitive::Choose => Some(if z == Value::ZERO { x } else { y }),
            Primitive::If => boolean(x).map(|x| Value::count(x.into())),
            Primitive::Not | Primitive::Tilde => boolean(x).map(|x| Value::truth(!x)),
            Primitive::And => boolean(x).zip(boolean(y)).map(|(x, y)| Value::truth(x && y)),
            Primitive::Or => boolean(x).zip(boolean(y)).map(|(x, y)| Value::truth(x || y)),
            Primitive::IsNil if x == Value::primitive(Primitive::Nil) => Some(Value::TRUE),
            Primitive::IsNil => (heap.kind(x) == Some(Kind::CONS)).then_some(Value::FALSE),
            Primitive::Memoize => Some(if heap.is_function(x) { heap.new_table() } else { Value::ZERO }),
            Primitive::Recall => match heap.with_table(x, |table, heap| table.key(heap, z)) {
                Key::Is(key) => Some(key),
                Key::None => Some(Value::primitive(Primitive::Unit)),
                Key::Needs(part) => return Ok(Outcome::Needs(part)),
            },
            Primitive::Remember => {
                if y != Value::primitive(Primitive::Unit) {
                    heap.with_table(x, |table, _| table.insert(y, z));
                }
                Some(z)
            }
            _ => None,
        }
    };
    result.map(Outcome::Value).ok_or_else(|| Halt::stuck(heap, Value::primitive(primitive), &values[..operands.len()]))
}

/// The result that a memo table has for a key.
pub fn look_up(heap: &mut Heap, table: Value, key: Value) -> Option<Value> {
    heap.with_table(table, |table, _| table.get(key))
}
