//! The output of Lazy K. To write a list L, the Church numeral `L K` is counted. Below 256 it is a byte, and `L (K I)`
//! is next. Any other ends the run.

use super::read_back::MAX_CHAIN;
use super::{Gear, Reducer};
use crate::base::choices::Io;
use crate::base::meter::Stop;
use crate::base::problem::{Malformed, MalformedPart};
use crate::runtime::context::RunContext;
use crate::runtime::fused::encoding::Encoded;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::{Atom, Slot, Value};

impl Reducer {
    /// Takes the list on top of the stack and writes it. Gives the last number, less 256.
    pub(super) fn write_numerals(&mut self, context: &mut RunContext) -> Result<u64, Halt> {
        let input = context.input.as_ref().expect("a filter has input");
        let [first, second] = input.bits;
        let one = input.items[1];
        let mut written = 0;
        loop {
            self.evaluate(context)?;
            let is_taken_apart = self.open_cell()?;
            if !is_taken_apart {
                self.heap.push(self.heap.peek());
                self.select(first, context)?;
            }
            let malformed = Malformed { items: Io::Numerals, after: written, part: MalformedPart::Item };
            let number = self.count(one, context)?.ok_or(Halt::Malformed(malformed))?;
            let Ok(byte) = u8::try_from(number) else { return Ok(number - 256) };
            self.write_byte(byte, context)?;
            written += 1;
            if !is_taken_apart {
                self.select(second, context)?;
            }
        }
    }

    /// If the list on top of the stack is plainly a cell, leaves its tail, and on that its head. There is then room
    /// for a word more.
    fn open_cell(&mut self) -> Result<bool, Stop> {
        self.heap.reserve(2)?;
        let Gear::Fused(fused) = &mut self.gear else { return Ok(false) };
        let list = self.heap.peek();
        let Some(Encoded::Cell(head, tail)) = fused.encoded(&mut self.heap, list) else { return Ok(false) };
        self.heap.pop();
        self.heap.push(tail);
        self.heap.push(head);
        Ok(true)
    }

    /// Replaces the list on top of the stack by its application to a selector.
    fn select(&mut self, selector: Slot, context: &mut RunContext) -> Result<(), Halt> {
        self.heap.reserve(1)?;
        let list = self.heap.pop();
        self.heap.push(self.heap.slot(selector));
        self.heap.push(list);
        self.apply(1, context)
    }

    /// Takes the value on top of the stack, and gives its number if it is a numeral. `one` is that of the input.
    fn count(&mut self, one: Slot, context: &mut RunContext) -> Result<Option<u64>, Halt> {
        self.evaluate(context)?;
        self.heap.reserve(2)?;
        let heap = &mut self.heap;
        let numeral = heap.pop();
        if heap.kind(numeral) == Some(Kind::CLOSURE) && heap.header(numeral) == heap.header(heap.slot(one)) {
            // It has come from the input, and has its number with it.
            return Ok(Some(heap.field(numeral, 0).as_count() as u64));
        }
        let [f, x] = [0, 1].map(|depth| Value::atom(Atom::Bound(depth)));
        for word in [x, f, numeral] {
            heap.push(word);
        }
        self.apply(2, context)?;
        let mut number = 0;
        loop {
            let links = self.skip_chain(f, MAX_CHAIN, context)?;
            number += links;
            if links < MAX_CHAIN {
                return Ok((self.heap.pop() == x).then_some(number));
            }
            // A cycle is counted without any rewriting, but the limit on steps must end that too.
            context.take_step()?;
            self.meter().work(links)?;
        }
    }
}
