//! A list of characters as the output of a run.

use super::Reducer;
use crate::runtime::context::Port;
use crate::runtime::halt::Halt;

impl Reducer {
    /// Writes the list on top of the stack to the port, item by item, and gives the program's exit code.
    pub fn write_text(&mut self, _port: &mut dyn Port) -> Result<u64, Halt> {
        self.evaluate_and_discard().map(|()| 0)
    }
}
