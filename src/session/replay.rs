//! What a run has read, so that a second run can read the same and write nothing.

use rustc_hash::FxHashMap;

use crate::base::meter::Stop;
use crate::runtime::context::Port;

/// A run that has read more bytes is not repeated, so that a filter stays in constant memory.
const LONGEST: usize = 1 << 20;
/// An entry of a table, beside its texts.
const BYTES_AN_ENTRY: usize = 128;

#[derive(Default)]
pub struct Recording {
    input: Vec<u8>,
    has_ended: bool,
    files: FxHashMap<String, Result<Vec<u8>, String>>,
    modes: FxHashMap<String, String>,
    /// All that has been read, whether or not it is kept.
    bytes: usize,
}

impl Recording {
    fn has_room_for(&mut self, bytes: usize) -> bool {
        self.bytes = self.bytes.saturating_add(bytes);
        self.bytes <= LONGEST
    }

    /// The next byte of the input, or its end.
    pub fn add_byte(&mut self, byte: Option<u8>) {
        match byte {
            Some(byte) if self.has_room_for(1) => self.input.push(byte),
            _ => self.has_ended = true,
        }
    }

    pub fn add_file(&mut self, name: &str, contents: &Result<Vec<u8>, String>) {
        if self.has_room_for(BYTES_AN_ENTRY + name.len() + contents.as_ref().map_or(0, Vec::len)) {
            self.files.insert(name.into(), contents.clone());
        }
    }

    pub fn add_mode(&mut self, name: &str, mode: &str) {
        if self.has_room_for(BYTES_AN_ENTRY + name.len()) {
            self.modes.insert(name.into(), mode.into());
        }
    }

    pub fn has_input(&self) -> bool {
        self.has_ended || !self.input.is_empty()
    }

    /// Nothing if it has had no room for everything.
    pub fn replay(&self) -> Option<Replay<'_>> {
        (self.bytes <= LONGEST).then_some(Replay { recording: self, position: 0 })
    }
}

pub struct Replay<'a> {
    recording: &'a Recording,
    position: usize,
}

impl Port for Replay<'_> {
    fn read(&mut self) -> Result<Option<u8>, Stop> {
        let byte = self.recording.input.get(self.position).copied();
        self.position += 1;
        // A run that gets further than the first did has nothing to tell.
        if byte.is_some() || self.recording.has_ended { Ok(byte) } else { Err(Stop::Interrupted) }
    }

    fn write(&mut self, _: u8) -> Result<(), Stop> {
        Ok(())
    }

    fn tick(&mut self) -> Result<(), Stop> {
        Ok(())
    }

    fn read_file(&mut self, name: &str) -> Result<Vec<u8>, String> {
        self.recording.files.get(name).cloned().unwrap_or_else(|| Err("an earlier run has read it".into()))
    }

    fn file_mode(&mut self, name: &str) -> String {
        self.recording.modes.get(name).cloned().unwrap_or_default()
    }
}
