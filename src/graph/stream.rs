//! Input and output as lazy lists. A cell is `λz. z head tail`, the bit 0 is `λx y. x`, and the bit 1 and the empty
//! list are `λx y. y`. A byte is a list of eight bits, highest first.
//!
//! The input list is made as it is asked for. To see what the output is, it is applied to two variables:
//!
//! ```text
//! cell c n → c head tail n        0 c n → c        1 c n → n
//! ```

use super::heap::Heap;
use super::value::{Atom, Kind, Slot, Value};
use super::{Halt, Machine};
use crate::combinator::{Global, Primitive};
use crate::meter::Stop;

/// The outside of a streaming run.
pub trait Port {
    /// The next byte, or nothing at the end of the input.
    fn read(&mut self) -> Result<Option<u8>, Stop>;

    fn write(&mut self, byte: u8) -> Result<(), Stop>;

    /// Is called every so many steps.
    fn tick(&mut self) -> Result<(), Stop>;
}

/// The loaded definitions of `λh t z. z h t`, of 0 and of 1.
#[derive(Clone, Copy)]
pub struct Encodings {
    pub cell: Global,
    pub bits: [Global; 2],
}

/// What the reducer needs in order to make input.
pub struct Stream<'a> {
    pub port: &'a mut dyn Port,
    cell: Slot,
    nil: Slot,
    /// The item of the list for each byte of input.
    items: Vec<Slot>,
    last_read: u8,
}

/// What the primitive `input` becomes.
pub enum Arrival {
    /// The function that makes a cell, and the cell's head.
    Cell(Value, Value),
    End(Value),
}

impl Stream<'_> {
    pub fn arrival(&mut self, heap: &Heap) -> Result<Arrival, Stop> {
        Ok(match self.port.read()? {
            Some(byte) => {
                self.last_read = byte;
                Arrival::Cell(heap.slot(self.cell), heap.slot(self.items[usize::from(byte)]))
            }
            None => Arrival::End(heap.slot(self.nil)),
        })
    }
}

/// What a value is as output.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoded<T> {
    Cell(T, T),
    First,
    Second,
    Other,
}

/// Why the output is not a list of bits or bytes.
#[derive(Debug)]
pub enum Malformed {
    List,
    Byte,
    /// With its number within the byte.
    Bit(Option<u32>),
}

/// Live words at which definitions are first searched for those that nothing can use any more.
const FIRST_PRUNING: usize = 1 << 17;

impl Machine {
    /// Applies the value on top of the stack to the port's input, and writes the resulting list to the port.
    /// The definitions are of no use afterwards.
    pub fn stream(&mut self, encodings: Encodings, in_bytes: bool, port: &mut dyn Port) -> Result<(), Halt> {
        let stream = &mut self.open_stream(encodings, in_bytes, port)?;
        self.heap.reserve(8)?;
        let (program, input) = (self.heap.pop(), self.input());
        self.heap.push(input);
        self.heap.push(program);
        self.apply(1, Some(stream))?;
        let mut next_pruning = FIRST_PRUNING;
        for count in 0u64.. {
            match self.look(stream)? {
                Encoded::Cell(..) => {}
                Encoded::Second => break,
                _ => return Err(Halt::Malformed(Malformed::List, count, in_bytes)),
            }
            let byte = if in_bytes { self.byte(stream, count)? } else { b'0' + self.bit(stream, count, None)? };
            stream.port.write(byte)?;
            // A cycle is written without any rewriting, but the limit on steps must end that too.
            self.fuel = if self.fuel == 0 { self.heap.draw_steps(Some(stream))? } else { self.fuel } - 1;
            if self.heap.live > next_pruning {
                self.prune(stream);
                self.heap.collect(0)?;
                next_pruning = FIRST_PRUNING.max(3 * self.heap.live);
            }
        }
        Ok(())
    }

    fn open_stream<'a>(
        &mut self,
        encodings: Encodings,
        in_bytes: bool,
        port: &'a mut dyn Port,
    ) -> Result<Stream<'a>, Halt> {
        let [cell, zero, one] =
            [encodings.cell, encodings.bits[0], encodings.bits[1]].map(|global| self.globals[&global]);
        if let Some(fused) = &mut self.fused {
            fused.prepare(&self.heap, self.heap.slot(cell))?;
        }
        // Each round puts either bit before every list so far.
        let mut items = if in_bytes { vec![one] } else { [zero, one].repeat(128) };
        while items.len() < 256 {
            let mut longer = Vec::new();
            for (bit, &rest) in [zero, one].into_iter().flat_map(|bit| items.iter().map(move |rest| (bit, rest))) {
                self.heap.reserve(8)?;
                let [cell, bit, rest] = [cell, bit, rest].map(|slot| self.heap.slot(slot));
                let list = self.heap.given(cell, [bit, rest]);
                longer.push(self.heap.new_slot(list));
            }
            items = longer;
        }
        Ok(Stream { port, cell, nil: one, items, last_read: 0 })
    }

    /// Takes the byte on top of the stack, which has `count` before it.
    fn byte(&mut self, stream: &mut Stream, count: u64) -> Result<u8, Halt> {
        // A filter passes most bytes on as they came, and those need not be taken apart.
        if self.heap.follow(self.heap.peek()) == self.heap.slot(stream.items[usize::from(stream.last_read)]) {
            self.heap.pop();
            return Ok(stream.last_read);
        }
        let (mut byte, wrong) = (0, Err(Halt::Malformed(Malformed::Byte, count, true)));
        for place in 0..8 {
            let Encoded::Cell(..) = self.look(stream)? else { return wrong };
            byte = byte << 1 | self.bit(stream, count, Some(place))?;
        }
        if self.look(stream)? == Encoded::Second { Ok(byte) } else { wrong }
    }

    /// Takes the bit on top of the stack: an item of the output, or the one at this `place` in a byte.
    #[inline(always)]
    fn bit(&mut self, stream: &mut Stream, count: u64, place: Option<u32>) -> Result<u8, Halt> {
        match self.look(stream)? {
            Encoded::First => Ok(0),
            Encoded::Second => Ok(1),
            _ => Err(Halt::Malformed(Malformed::Bit(place), count, place.is_some())),
        }
    }

    /// The unread input. Takes three words.
    fn input(&mut self) -> Value {
        match &mut self.fused {
            Some(fused) => fused.input(&mut self.heap),
            None => self.heap.apply(Value::primitive(Primitive::Input), Value::ZERO),
        }
    }

    /// Takes the value on top of the stack and says what it encodes. A cell leaves its tail, and on that its head.
    #[inline(always)]
    fn look(&mut self, stream: &mut Stream) -> Result<Encoded<()>, Halt> {
        self.heap.reserve(3)?;
        let top = self.heap.pop();
        let value = self.heap.follow(top);
        let seen = match self.fused.as_ref().and_then(|fused| fused.encoded(&self.heap, value)) {
            Some(seen) => seen,
            None => self.probe(value, stream)?,
        };
        Ok(match seen {
            Encoded::Cell(head, tail) => {
                self.heap.push(tail);
                self.heap.push(head);
                Encoded::Cell((), ())
            }
            Encoded::First => Encoded::First,
            Encoded::Second => Encoded::Second,
            Encoded::Other => Encoded::Other,
        })
    }

    /// Applies a value to two variables. It leaves room for two words.
    fn probe(&mut self, value: Value, stream: &mut Stream) -> Result<Encoded<Value>, Halt> {
        let [c, n] = [0, 1].map(|depth| Value::atom(Atom::Bound(depth)));
        [n, c, value].into_iter().for_each(|word| self.heap.push(word));
        self.apply(2, Some(stream))?;
        self.heap.reserve(1)?;
        let (result, heap) = (self.heap.pop(), &self.heap);
        let split =
            |value| (heap.kind(value) == Some(Kind::NEUTRAL)).then(|| (heap.field(value, 0), heap.field(value, 1)));
        let cell = || {
            let (with_tail, last) = split(result)?;
            let (with_head, tail) = split(with_tail)?;
            let (function, head) = split(with_head)?;
            (function == c && heap.follow(last) == n).then_some(Encoded::Cell(head, tail))
        };
        Ok(if result == c {
            Encoded::First
        } else if result == n {
            Encoded::Second
        } else {
            cell().unwrap_or(Encoded::Other)
        })
    }

    /// Empties the slots that the rest of the output cannot reach. A definition may be an endless list, and would
    /// otherwise keep all of it that has been written.
    fn prune(&mut self, stream: &Stream) {
        let heap = &self.heap;
        let (mut is_used, mut is_seen) = (vec![false; heap.slots.len()], vec![false; heap.free]);
        let (mut values, mut slots) = (vec![heap.peek()], [&stream.items[..], &[stream.cell, stream.nil]].concat());
        let mut rules = self.fused.as_ref().map(|fused| fused.mentions());
        loop {
            values.extend(
                slots
                    .drain(..)
                    .filter(|slot| !std::mem::replace(&mut is_used[slot.0 as usize], true))
                    .map(|slot| heap.slot(slot)),
            );
            let Some(value) = values.pop() else { break };
            let mut rule = value.as_rule();
            if value.is_node() && !std::mem::replace(&mut is_seen[value.address()], true) {
                let header = heap.header(value);
                values.extend((0..header.fields()).map(|index| heap.field(value, index)));
                slots.extend((header.kind() == Kind::NAME).then(|| heap.named(value)));
                rule = matches!(header.kind(), Kind::THUNK | Kind::CLOSURE).then(|| header.rule());
            }
            rules.iter_mut().zip(rule).for_each(|(mentions, rule)| mentions(rule, &mut slots));
        }
        drop(rules);
        for global in self.globals.values().filter(|slot| !is_used[slot.0 as usize]) {
            self.heap.slots[global.0 as usize] = Value::ZERO;
        }
    }
}
