//! A list of characters as the output of a run. A number among them is a signal: -1 and -2 choose the output and the
//! errors, -3 the output for bytes, and a natural number ends the run with that status.

use super::Reducer;
use crate::combinator::primitive::Primitive;
use crate::runtime::context::{Channel, Port, RunContext};
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::{Value, as_char};

impl Reducer {
    /// Writes the list on top of the stack to the port, item by item, and gives the program's exit code.
    pub fn write_text(&mut self, port: &mut dyn Port) -> Result<u64, Halt> {
        let mut context = RunContext::new(self.meter());
        context.port = Some(port);
        let mut writes_bytes = false;
        while let Some(item) = self.next_item(&mut context)? {
            match (item.as_character(), item.as_small()) {
                (Some(code), _) if writes_bytes => self.write_byte(code as u8, &mut context)?,
                (Some(code), _) => {
                    for byte in as_char(code).encode_utf8(&mut [0; 4]).bytes() {
                        self.write_byte(byte, &mut context)?;
                    }
                }
                (_, Some(status @ 0..)) => {
                    self.heap.pop();
                    return Ok(status as u64);
                }
                (_, Some(signal)) => {
                    writes_bytes = signal == -3;
                    let channel = if signal == -2 { Channel::Errors } else { Channel::Output };
                    context.port.as_mut().expect("it has been set").switch_to(channel)?;
                    context.take_step()?;
                }
                (None, None) => return Err(Halt::stuck(&self.heap, Value::primitive(Primitive::Code), &[item])),
            }
        }
        Ok(0)
    }

    /// Replaces the list on top of the stack by its tail, and gives the value of its head. An empty list is taken off.
    #[inline(always)]
    fn next_item(&mut self, context: &mut RunContext) -> Result<Option<Value>, Halt> {
        self.evaluate(context)?;
        self.heap.reserve(1)?;
        let list = self.heap.pop();
        match self.heap.fields_if(Kind::CONS, list) {
            Some([head, tail]) => {
                self.heap.push(tail);
                self.heap.push(head);
                self.evaluate(context)?;
                Ok(Some(self.heap.pop()))
            }
            None if list == Value::NIL => Ok(None),
            None => Err(Halt::stuck(&self.heap, Value::primitive(Primitive::Head), &[list])),
        }
    }
}
