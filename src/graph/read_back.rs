//! Turns a value into a stream of events, in prefix order, evaluating its parts as they are reached.
//!
//! The parts still to be read wait on the heap's stack, so a part that has been read is garbage at once, and the
//! numeral ten million passes through in constant memory.

use super::heap::Heap;
use super::value::{Atom, Kind, Value};
use super::{Halt, Machine, primitives};
use crate::combinator::{Primitive, Symbol};
use crate::meter::Stop;
use num_bigint::BigInt;

/// A piece of a value of a language with data.
#[derive(Clone, Debug)]
pub enum Datum {
    Number(BigInt),
    /// A constant. In a stuck term it may also be the primitive that is stuck.
    Primitive(Primitive),
    /// A constructor, followed by its fields. A pair is [`Primitive::Pair`] in every language.
    Constructor(Primitive),
    Function,
    /// A part that a sketch leaves out.
    Unknown,
}

/// A piece of a normal form. A variable is followed by as many arguments as it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Normal {
    Lambda,
    /// A bound variable, by the number of λs around its own.
    Bound(u32, u32),
    Free(Symbol, u32),
}

impl Normal {
    /// How many arguments a variable has; nothing for a λ.
    pub fn arguments(self) -> Option<u32> {
        match self {
            Self::Lambda => None,
            Self::Bound(_, arguments) | Self::Free(_, arguments) => Some(arguments),
        }
    }
}

/// The start of a value, and its number of fields.
fn datum(heap: &Heap, value: Value) -> (Datum, usize) {
    let constructor = match heap.kind(value).and_then(primitives::maker) {
        Some(constructor) => constructor,
        _ if heap.is_function(value) => return (Datum::Function, 0),
        _ => match (heap.as_number(value), value.as_atom()) {
            (Some(number), _) => return (Datum::Number(number.into_owned()), 0),
            (_, Some(Atom::Primitive(constant))) => return (Datum::Primitive(constant), 0),
            _ => return (Datum::Unknown, 0),
        },
    };
    (Datum::Constructor(constructor), constructor.arity() as usize)
}

/// The first few pieces of a value, without evaluating anything: for a message.
pub fn sketch(heap: &Heap, value: Value) -> Vec<Datum> {
    let (mut pieces, mut todo) = (Vec::new(), vec![value]);
    while let Some(value) = todo.pop() {
        let value = heap.follow(value);
        let (piece, fields) = match datum(heap, value) {
            (Datum::Number(number), _) if number.bits() > 256 => (Datum::Unknown, 0),
            _ if pieces.len() >= 12 => (Datum::Unknown, 0),
            start => start,
        };
        pieces.push(piece);
        todo.extend((0..fields).rev().map(|index| heap.field(value, index)));
    }
    pieces
}

impl Machine {
    /// Takes the value on top of the stack and reads it as data.
    pub fn read_data<E: From<Halt>>(&mut self, mut emit: impl FnMut(Datum) -> Result<(), E>) -> Result<(), E> {
        let floor = self.heap.depth() - 1;
        while self.heap.depth() > floor {
            self.evaluate()?;
            self.heap.meter.work(4).and_then(|()| self.heap.reserve(2)).map_err(Halt::from)?;
            let value = self.heap.pop();
            let (piece, fields) = datum(&self.heap, value);
            (0..fields).rev().for_each(|index| self.heap.push(self.heap.field(value, index)));
            emit(piece)?;
        }
        Ok(())
    }

    /// Takes the value on top of the stack and reads its normal form. A function is applied to a new variable.
    pub fn read_normal_form<E: From<Halt>>(&mut self, mut emit: impl FnMut(Normal) -> Result<(), E>) -> Result<(), E> {
        // For each run of waiting parts under the same λs: where it starts on the stack, and how many λs those are.
        let mut runs = vec![(self.heap.depth(), 0)];
        // A cycle is read without any steps, but the limit on steps must end that too.
        let limit = self.heap.meter.limits.steps.unwrap_or(u64::MAX);
        let (mut parts, most_parts) = (0, limit.saturating_add(1 << 24));
        while let Some(&(start, outer)) = runs.last() {
            if self.heap.depth() < start {
                runs.pop();
                continue;
            }
            let mut lambdas = outer;
            parts += 1;
            if parts > most_parts {
                return Err(Halt::from(Stop::Steps(limit)).into());
            }
            self.heap.meter.work(8).map_err(Halt::from)?;
            self.evaluate()?;
            while self.heap.is_function(self.heap.peek()) {
                emit(Normal::Lambda)?;
                self.heap.reserve(1).map_err(Halt::from)?;
                let function = self.heap.pop();
                self.heap.push(Value::atom(Atom::Bound(lambdas)));
                self.heap.push(function);
                self.apply(1, None)?;
                lambdas = lambdas.checked_add(1).ok_or(Halt::from(self.heap.meter.out_of_memory()))?;
            }
            let first = self.heap.depth();
            let (head, arguments) = self.spread_arguments().map_err(Halt::from)?;
            emit(match head.as_atom() {
                Some(Atom::Bound(level)) => Normal::Bound(level, arguments),
                Some(Atom::Free(symbol)) => Normal::Free(symbol, arguments),
                _ => return Err(Halt::stuck(&self.heap, head, &[]).into()),
            })?;
            if lambdas != outer && arguments > 0 {
                if first == start {
                    runs.pop();
                }
                runs.push((first, lambdas));
            }
        }
        Ok(())
    }

    /// Replaces the application of a variable, on top of the stack, by its arguments, the first on top.
    fn spread_arguments(&mut self) -> Result<(Value, u32), Stop> {
        let mut arguments = 0;
        while self.heap.kind(self.heap.peek()) == Some(Kind::NEUTRAL) {
            self.heap.reserve(1)?;
            let node = self.heap.pop();
            self.heap.push(self.heap.field(node, 1));
            self.heap.push(self.heap.field(node, 0));
            arguments += 1;
        }
        Ok((self.heap.pop(), arguments))
    }
}
