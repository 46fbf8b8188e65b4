//! The plain gear, stopped before each rewrite so that its graph can be looked at.
//!
//! A watched heap grows but is never collected, so a node's address names it from one step to the next. What is
//! only machinery is looked through: indirections, suspensions, guards, and the check between iterations.

use super::plain::{ARGUMENT, FUNCTION, Pause, Plain};
use super::value::{Atom, Kind, Value};
use super::{Halt, Machine, primitives};
use crate::combinator::{Constant, Global, Primitive, Symbol};
use crate::meter::Stop;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, PartialEq)]
pub enum Sight {
    /// Two other cells, by index.
    Apply(usize, usize),
    Constant(Constant),
    Number(BigInt),
    Free(Symbol),
    Name(Global),
    /// A memo table, or a key into one.
    Memo,
}

/// A graph at one moment. The first cell is its root.
#[derive(Clone, PartialEq)]
pub struct Snapshot {
    /// Each with a number that it keeps while it stays in the same place of the heap.
    pub cells: Vec<(u64, Sight)>,
    pub redex: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Move {
    Rewrite(Constant),
    Unfold(Global),
}

pub struct Watch<'m> {
    machine: &'m mut Machine,
    root: Value,
    /// The parts of the value that are still to be evaluated, and those that have been.
    todo: Vec<Value>,
    seen: FxHashSet<Value>,
    /// Where the reducer stands, unless it is between two parts.
    pause: Option<Pause>,
    names: FxHashMap<u32, Global>,
}

impl Machine {
    /// Starts to watch the term on top of the stack. The machine must have been made to be watched.
    pub fn watch(&mut self) -> Watch<'_> {
        let (root, names) = (self.heap.pop(), self.globals.iter().map(|(&global, slot)| (slot.0, global)).collect());
        Watch { machine: self, root, todo: vec![root], seen: FxHashSet::default(), pause: None, names }
    }
}

impl Watch<'_> {
    /// Makes the move that was announced, and announces the next. There is none once the value is evaluated, with
    /// its fields or, if it is a variable's application, its arguments.
    pub fn advance(&mut self) -> Result<Option<Move>, Halt> {
        loop {
            let mut plain = Plain { heap: &mut self.machine.heap, strict: self.machine.strict };
            let mut fuel = 0;
            match self.pause.take() {
                Some(Pause::Before) => fuel = 1,
                Some(Pause::Unfolding(name, slot)) => plain.unfold(name, slot),
                _ => {
                    let Some(part) = self.todo.pop() else { return Ok(None) };
                    plain.heap.reserve(1)?;
                    plain.heap.push(part);
                    plain.start()?;
                }
            }
            plain.heap.meter.work(8)?;
            let pause = plain.run(&mut fuel, &mut self.machine.tally)?;
            self.pause = Some(pause);
            match pause {
                Pause::Unfolding(_, slot) => return Ok(Some(Move::Unfold(self.names[&slot.0]))),
                Pause::Before => match plain.head().as_atom().and_then(Atom::as_constant) {
                    // Making a node of data changes nothing that can be seen, but for `pair` becoming a comma.
                    Some(Constant::Primitive(made))
                        if made != Primitive::Pair && primitives::constructor(made).is_some() => {}
                    rule => return Ok(rule.map(Move::Rewrite)),
                },
                Pause::Input => unreachable!("a watched term has no input"),
                Pause::Done => {
                    let goal = plain.heap.pop();
                    let (heap, value) = (&*plain.heap, plain.heap.field(goal, ARGUMENT));
                    if heap.kind(value).is_some_and(|kind| kind == Kind::NEUTRAL || primitives::maker(kind).is_some())
                        && self.seen.insert(value)
                    {
                        self.todo.extend((0..heap.header(value).fields()).rev().map(|index| heap.field(value, index)));
                    }
                }
            }
        }
    }

    /// What stands in the place of `value`, once machinery is looked through.
    fn visible(&self, mut value: Value) -> Value {
        let heap = &self.machine.heap;
        let is_application = |value| matches!(heap.kind(value), Some(Kind::APPLY | Kind::BUSY | Kind::PARTIAL));
        loop {
            value = match heap.kind(value) {
                Some(Kind::INDIRECTION | Kind::SUSPENSION) => heap.field(value, 0),
                _ if !is_application(value) => return value,
                _ => match heap.field(value, FUNCTION) {
                    guard if guard.is_guard() => heap.field(value, ARGUMENT),
                    since
                        if is_application(since)
                            && heap.field(since, FUNCTION) == Value::primitive(Primitive::Since) =>
                    {
                        heap.field(value, ARGUMENT)
                    }
                    _ => return value,
                },
            };
        }
    }

    /// The graph now. `mini` says whose pairs these are.
    pub fn snapshot(&self, mini: bool) -> Result<Snapshot, Stop> {
        let heap = &self.machine.heap;
        // A cell is a value, or that part of a data node's application which has only so many of its fields.
        let whole = |value: Value| {
            let value = self.visible(value);
            (value, heap.kind(value).and_then(primitives::maker).map(|_| heap.header(value).fields()))
        };
        let (mut places, mut found, mut cells) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut place = |found: &mut Vec<_>, (value, fields): (Value, Option<usize>), holder: u64| {
            let number =
                if value.is_node() { (value.address() as u64 * 4 + fields.unwrap_or(3) as u64) * 4 } else { holder };
            *places.entry(number).or_insert_with(|| {
                found.push((number, value, fields));
                found.len() - 1
            })
        };
        place(&mut found, whole(self.root), 1);
        while let Some(&(number, value, fields)) = found.get(cells.len()) {
            heap.meter.work(16)?;
            let mut apply = |function, argument| {
                Sight::Apply(
                    place(&mut found, function, number + 2),
                    place(&mut found, whole(heap.field(value, argument)), number + 3),
                )
            };
            let sight = match (heap.kind(value), fields, value.as_atom()) {
                (Some(Kind::PAIR), Some(0), _) => {
                    Sight::Constant(Constant::Primitive(if mini { Primitive::Couple } else { Primitive::Tuple }))
                }
                (Some(kind), Some(0), _) => {
                    primitives::maker(kind).map_or(Sight::Memo, |maker| Sight::Constant(Constant::Primitive(maker)))
                }
                (_, Some(given), _) => apply((value, Some(given - 1)), given - 1),
                (Some(Kind::APPLY | Kind::BUSY | Kind::PARTIAL | Kind::NEUTRAL), ..) => {
                    apply(whole(heap.field(value, FUNCTION)), ARGUMENT)
                }
                (Some(Kind::NAME), ..) => Sight::Name(self.names[&heap.named(value).0]),
                (.., Some(Atom::Free(name))) => Sight::Free(name),
                (.., atom) if let Some(constant) = atom.and_then(Atom::as_constant) => Sight::Constant(constant),
                _ => heap.as_number(value).map_or(Sight::Memo, |number| Sight::Number(number.into_owned())),
            };
            cells.push((number, sight));
        }
        let redex = match self.pause {
            Some(Pause::Before) => Some(heap.peek()),
            Some(Pause::Unfolding(name, _)) => Some(name),
            _ => None,
        };
        Ok(Snapshot { cells, redex: redex.and_then(|redex| found.iter().position(|cell| cell.1 == redex)) })
    }
}
