//! Input and output as lazy lists. A cell is `λz. z head tail`, the bit 0 is `λx y. x`, and the bit 1 and the empty
//! list are `λx y. y`. A byte is a list of eight bits, highest first.
//!
//! The input list is made as it is asked for. To see what the output is, it is applied to two variables:
//!
//! ```text
//! cell c n → c head tail n        0 c n → c        1 c n → n
//! ```

use super::{Gear, Reducer};
use crate::base::choices::Io;
use crate::base::meter::Stop;
use crate::base::problem::{Malformed, MalformedPart};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::runtime::context::{Port, RunContext, StreamInput};
use crate::runtime::fused::encoding::Encoded;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::{Atom, Slot, Value};

/// The loaded definitions of `λh t z. z h t`, of the bits 0 and 1, and of `λk n f x. f (n f x)`.
#[derive(Clone, Copy)]
pub struct Encodings {
    pub cell: Global,
    pub bits: [Global; 2],
    /// The numeral after n. It holds its number k as well, so that it need not be counted.
    pub successor: Global,
}

/// A run as a filter.
struct Filter<'a> {
    reducer: &'a mut Reducer,
    context: RunContext<'a>,
    items: Io,
    written: u64,
}

impl Reducer {
    /// Applies the value on top of the stack to the port's input, and writes the resulting list to the port. It
    /// keeps no definition that the rest of the output cannot use. It gives the program's exit code.
    pub fn stream(&mut self, encodings: Encodings, items: Io, port: &mut dyn Port) -> Result<u64, Halt> {
        let loaded: Vec<_> = self.definitions.all().collect();
        for (global, _) in loaded {
            self.set_pinned(global, false);
        }
        let mut context = RunContext::new(self.meter());
        context.input = Some(self.prepare_input(encodings, items)?);
        context.port = Some(port);

        self.heap.reserve(8)?;
        let program = self.heap.pop();
        let input = match &mut self.gear {
            Gear::Fused(fused) => fused.unread_input(&mut self.heap),
            Gear::Plain(_) => self.heap.apply(Value::primitive(Primitive::Input), Value::ZERO),
        };
        self.heap.push(input);
        self.heap.push(program);
        self.apply(1, &mut context)?;
        if items == Io::Numerals {
            return self.write_numerals(&mut context);
        }
        Filter { reducer: self, context, items, written: 0 }.write_list().map(|()| 0)
    }

    fn prepare_input(&mut self, encodings: Encodings, items: Io) -> Result<StreamInput, Stop> {
        let [zero, one] = encodings.bits.map(|bit| self.definitions.slot(&mut self.heap, bit));
        let cell = self.definitions.slot(&mut self.heap, encodings.cell);
        let items = match items {
            Io::Bits => [zero, one].repeat(128),
            Io::Bytes => self.lists_of_eight_bits(cell, [zero, one])?,
            Io::Numerals => self.numerals(encodings.successor, one)?,
        };
        for &slot in items.iter().chain(&[cell, zero, one]) {
            self.heap.set_pinned(slot, true);
        }
        Ok(StreamInput { cell, bits: [zero, one], items, last_read: 0, has_ended: false })
    }

    fn lists_of_eight_bits(&mut self, cell: Slot, bits: [Slot; 2]) -> Result<Vec<Slot>, Stop> {
        let mut lists = vec![bits[1]];
        // Each round puts either bit before every list so far.
        for _ in 0..8 {
            let mut longer = Vec::new();
            for bit in bits {
                for &rest in &lists {
                    longer.push(self.new_cell(cell, bit, rest)?);
                }
            }
            lists = longer;
        }
        Ok(lists)
    }

    /// From 0 to 256.
    fn numerals(&mut self, successor: Global, zero: Slot) -> Result<Vec<Slot>, Stop> {
        let successor = self.definitions.slot(&mut self.heap, successor);
        let mut numerals = vec![zero];
        for number in 1..=256 {
            let label = self.heap.new_slot(Value::count(number));
            numerals.push(self.new_cell(successor, label, numerals[number - 1])?);
        }
        Ok(numerals)
    }

    fn new_cell(&mut self, cell: Slot, head: Slot, tail: Slot) -> Result<Slot, Stop> {
        self.heap.reserve(8)?;
        let [cell, head, tail] = [cell, head, tail].map(|slot| self.heap.slot(slot));
        let list = match &mut self.gear {
            Gear::Fused(fused) => fused.cell(&mut self.heap, cell, head, tail)?,
            Gear::Plain(_) => {
                let with_head = self.heap.apply(cell, head);
                self.heap.apply(with_head, tail)
            }
        };
        Ok(self.heap.new_slot(list))
    }
}

impl Filter<'_> {
    fn write_list(&mut self) -> Result<(), Halt> {
        loop {
            match self.decode()? {
                Encoded::Cell(..) => {}
                Encoded::Second => return Ok(()),
                _ => return Err(self.malformed(MalformedPart::List)),
            }
            let byte = match self.items {
                Io::Bits => b'0' + self.bit(MalformedPart::Item)?,
                _ => self.byte()?,
            };
            self.reducer.write_byte(byte, &mut self.context)?;
            self.written += 1;
        }
    }

    fn malformed(&self, part: MalformedPart) -> Halt {
        Halt::Malformed(Malformed { items: self.items, after: self.written, part })
    }

    /// Takes the byte on top of the stack.
    fn byte(&mut self) -> Result<u8, Halt> {
        // A filter passes most bytes on as they came, and those need not be taken apart.
        let heap = &mut self.reducer.heap;
        if let Some(input) = &self.context.input
            && heap.follow(heap.peek()) == heap.slot(input.items[usize::from(input.last_read)])
        {
            heap.pop();
            return Ok(input.last_read);
        }
        if let Gear::Fused(fused) = &mut self.reducer.gear
            && let Some(byte) = fused.encoded_byte(heap, heap.peek())
        {
            heap.pop();
            return Ok(byte);
        }
        let mut byte = 0;
        for place in 0..8 {
            let Encoded::Cell(..) = self.decode()? else { return Err(self.malformed(MalformedPart::Item)) };
            byte = byte << 1 | self.bit(MalformedPart::BitOfByte(place))?;
        }
        if self.decode()? == Encoded::Second { Ok(byte) } else { Err(self.malformed(MalformedPart::Item)) }
    }

    /// Takes the bit on top of the stack.
    #[inline(always)]
    fn bit(&mut self, part: MalformedPart) -> Result<u8, Halt> {
        match self.decode()? {
            Encoded::First => Ok(0),
            Encoded::Second => Ok(1),
            _ => Err(self.malformed(part)),
        }
    }

    /// Takes the value on top of the stack and says what it encodes. A cell leaves its tail, and on that its head.
    #[inline(always)]
    fn decode(&mut self) -> Result<Encoded, Halt> {
        let Reducer { heap, gear, .. } = self.reducer;
        heap.reserve(3)?;
        let value = heap.pop();
        let recognised = match gear {
            Gear::Fused(fused) => fused.encoded(heap, value),
            Gear::Plain(_) => None,
        };
        let encoded = match recognised {
            Some(encoded) => encoded,
            None => self.probe(value)?,
        };
        if let Encoded::Cell(head, tail) = encoded {
            self.reducer.heap.push(tail);
            self.reducer.heap.push(head);
        }
        Ok(encoded)
    }

    /// Applies a value to two variables. It leaves room for two words.
    fn probe(&mut self, value: Value) -> Result<Encoded, Halt> {
        let [c, n] = [0, 1].map(|depth| Value::atom(Atom::Bound(depth)));
        for word in [n, c, value] {
            self.reducer.heap.push(word);
        }
        self.reducer.apply(2, &mut self.context)?;
        let heap = &mut self.reducer.heap;
        heap.reserve(1)?;
        let result = heap.pop();
        let split = |value| heap.fields_if(Kind::NEUTRAL, value);
        if let Some([with_tail, last]) = split(result)
            && let Some([with_head, tail]) = split(with_tail)
            && let Some([function, head]) = split(with_head)
            && heap.follow(function) == c
            && heap.follow(last) == n
        {
            Ok(Encoded::Cell(head, tail))
        } else if result == c {
            Ok(Encoded::First)
        } else if result == n {
            Ok(Encoded::Second)
        } else {
            Ok(Encoded::Other)
        }
    }
}
