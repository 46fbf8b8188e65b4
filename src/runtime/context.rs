//! What an evaluation draws from outside the heap: steps, and a stream's input.

use std::sync::Arc;

use encoding_rs::{Decoder, UTF_8};

use super::halt::Halt;
use super::heap::header::Kind;
use super::heap::store::Heap;
use super::heap::value::{Slot, Value};
use crate::base::meter::{Meter, Stop};
use crate::combinator::primitive::Primitive;

/// The outside of a streaming run.
pub trait Port {
    /// The next byte, or nothing at the end of the input.
    fn read(&mut self) -> Result<Option<u8>, Stop>;

    fn write(&mut self, byte: u8) -> Result<(), Stop>;

    /// Is called every so many steps.
    fn tick(&mut self) -> Result<(), Stop>;

    /// Says where the bytes that follow are to go. At first that is the output.
    fn switch_to(&mut self, _channel: Channel) -> Result<(), Stop> {
        Ok(())
    }

    /// The contents of a file, or else why it cannot be read.
    fn read_file(&mut self, _name: &str) -> Result<Vec<u8>, String> {
        Err("there are no files here".into())
    }

    /// Four letters such as `-rw-` or `drwx`, or none if there is no such file.
    fn file_mode(&mut self, _name: &str) -> String {
        String::new()
    }
}

/// Where a port writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Output,
    Errors,
}

/// What is needed to make input into a list.
pub(super) struct StreamInput {
    /// `λh t z. z h t`
    pub cell: Slot,
    /// `λx y. x`, and `λx y. y`, which is also the empty list.
    pub bits: [Slot; 2],
    /// The item of the list for each byte, and if the list has no end, one for all that comes after the last.
    pub items: Vec<Slot>,
    pub last_read: u8,
    pub has_ended: bool,
}

/// What the primitive `input` becomes.
pub(super) enum NextInput {
    /// The function that makes a cell, and the cell's head.
    Cell(Value, Value),
    End(Value),
}

/// `f (f (… x))`, as in a numeral, where f is a variable. Read-back only counts the links, and may let the fused gear
/// go on past so many more of them without returning.
pub(super) struct Chain {
    pub head: Value,
    pub left: u64,
}

impl Chain {
    /// If a value is `f x` and the chain may go on, counts that link and gives x.
    #[inline(always)]
    pub fn next_link(&mut self, heap: &Heap, value: Value) -> Option<Value> {
        if self.left == 0 {
            return None;
        }
        let [function, argument] = heap.fields_if(Kind::NEUTRAL, value)?;
        if function != self.head && heap.follow(function) != self.head {
            return None;
        }
        self.left -= 1;
        Some(argument)
    }
}

pub(super) struct RunContext<'a> {
    pub chain: Chain,
    /// Steps drawn from the meter and not yet taken.
    pub fuel: u64,
    pub port: Option<&'a mut dyn Port>,
    pub input: Option<StreamInput>,
    /// For input that is read as text: what is left of the last bytes. It has no decoder after its end.
    decoder: Option<Decoder>,
    decoded: String,
    meter: Arc<Meter>,
}

impl RunContext<'_> {
    pub fn new(meter: &Arc<Meter>) -> Self {
        Self {
            chain: Chain { head: Value::ZERO, left: 0 },
            fuel: 0,
            port: None,
            input: None,
            decoder: Some(UTF_8.new_decoder_without_bom_handling()),
            decoded: String::new(),
            meter: meter.clone(),
        }
    }

    /// Draws the next few steps. A stream's port is told that time has passed.
    pub fn refuel(&mut self) -> Result<(), Stop> {
        if let Some(port) = &mut self.port {
            port.tick()?;
        }
        self.fuel = self.meter.draw_steps()?;
        Ok(())
    }

    #[inline(always)]
    pub fn take_step(&mut self) -> Result<(), Stop> {
        if self.fuel == 0 {
            self.refuel()?;
        }
        self.fuel -= 1;
        Ok(())
    }

    /// The next character of the input, which is empty if there is no port.
    pub fn next_character(&mut self) -> Result<Option<char>, Stop> {
        while self.decoded.is_empty() {
            let (Some(port), Some(decoder)) = (&mut self.port, &mut self.decoder) else { return Ok(None) };
            let byte = port.read()?;
            self.decoded.reserve(16);
            _ = decoder.decode_to_string(byte.as_slice(), &mut self.decoded, byte.is_none());
            if byte.is_none() {
                self.decoder = None;
            }
        }
        Ok(Some(self.decoded.remove(0)))
    }

    pub fn next_input(&mut self, heap: &Heap) -> Result<NextInput, Halt> {
        let (Some(port), Some(input)) = (&mut self.port, &mut self.input) else {
            return Err(Halt::stuck(heap, Value::primitive(Primitive::Input), &[]));
        };
        let byte = if input.has_ended { None } else { port.read()? };
        input.has_ended = byte.is_none();
        input.last_read = byte.unwrap_or(input.last_read);
        Ok(match input.items.get(byte.map_or(256, usize::from)) {
            Some(&item) => NextInput::Cell(heap.slot(input.cell), heap.slot(item)),
            None => NextInput::End(heap.slot(input.bits[1])),
        })
    }
}

impl Drop for RunContext<'_> {
    fn drop(&mut self) {
        self.meter.return_steps(self.fuel);
    }
}
