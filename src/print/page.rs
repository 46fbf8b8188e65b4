//! What every printer writes on: words, and the structure by which they can be broken into lines.

use std::ops::Range;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::layout::{Structure, Wrapping, lay_out};
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::{Meter, Stop};

/// Longer texts are left on one line: nobody reads them, and their layout would take many times their size.
const LONGEST_WRAPPED: usize = 4 << 20;
/// What laying out one sign of structure takes.
const BYTES_A_SIGN: usize = 256;

/// A printed term, and the bytes of its marked part.
#[derive(Clone, Default)]
pub struct Printed {
    pub text: String,
    pub mark: Option<Range<usize>>,
}

impl Printed {
    /// The same with `start` before it.
    pub fn after(mut self, start: &str) -> Self {
        self.text.insert_str(0, start);
        Self { text: self.text, mark: self.mark.map(|mark| mark.start + start.len()..mark.end + start.len()) }
    }
}

pub struct Page<'a> {
    printed: Printed,
    wrapping: Option<Wrapping>,
    structure: Vec<(u32, Structure)>,
    meter: &'a Meter,
    lease: Lease,
}

impl<'a> Page<'a> {
    /// A page of one line.
    pub fn new(meter: &'a Arc<Meter>) -> Self {
        Self::wrapped(meter, None, "")
    }

    /// A page of this width, if any, whose first line will have `start` put before it.
    pub fn wrapped(meter: &'a Arc<Meter>, width: Option<usize>, start: &str) -> Self {
        let wrapping = width.map(|width| Wrapping { width, taken: start.width() });
        Self { printed: Printed::default(), wrapping, structure: Vec::new(), meter, lease: Lease::new(meter) }
    }

    pub fn meter(&self) -> &'a Meter {
        self.meter
    }

    pub fn written(&self) -> &str {
        &self.printed.text
    }

    pub fn write(&mut self, text: &str) {
        self.printed.text.push_str(text);
    }

    fn note(&mut self, sign: Structure) {
        if self.wrapping.is_none() {
            return;
        }
        if self.can_be_laid_out() {
            self.structure.push((self.printed.text.len() as u32, sign));
        } else {
            self.wrapping = None;
            self.structure = Vec::new();
        }
    }

    /// A text is left on one line rather than refused for the memory that its layout would take.
    fn can_be_laid_out(&self) -> bool {
        let length = self.printed.text.len();
        length <= LONGEST_WRAPPED && self.meter.check_room(self.structure.len() * BYTES_A_SIGN + 2 * length).is_ok()
    }

    /// A space at which a line may end.
    pub fn space(&mut self) {
        self.note(Structure::Space);
        self.write(" ");
    }

    /// A place at which a line may end, with no space otherwise.
    pub fn joint(&mut self) {
        self.note(Structure::Joint);
    }

    /// Starts a group, in parentheses if it `is_enclosed`.
    pub fn open(&mut self, is_enclosed: bool) {
        self.write(if is_enclosed { "(" } else { "" });
        self.note(Structure::Open);
    }

    pub fn close(&mut self, is_enclosed: bool) {
        self.note(Structure::Close);
        self.write(if is_enclosed { ")" } else { "" });
    }

    pub fn start_mark(&mut self) {
        self.note(Structure::MarkStart);
        self.printed.mark = Some(self.printed.text.len()..self.printed.text.len());
    }

    pub fn end_mark(&mut self) {
        self.note(Structure::MarkEnd);
        if let Some(mark) = &mut self.printed.mark {
            mark.end = self.printed.text.len();
        }
    }

    /// Checks that what has been written, and `more` bytes, are within the limits.
    pub fn check(&mut self, more: u64) -> Result<(), Stop> {
        self.meter.check_output(self.printed.text.len() as u64 + more)?;
        self.check_with(more as usize)
    }

    /// Checks what has been written, for a printer that holds `bytes` of its own.
    pub fn check_with(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter.check_output(self.printed.text.len() as u64)?;
        self.lease.resize(self.printed.text.len() + list_bytes(&self.structure) + bytes)?;
        self.meter.work(2)
    }

    pub fn finish(self) -> Printed {
        let Some(wrapping) = self.wrapping else { return self.printed };
        let fits = wrapping.taken + self.printed.text.width() <= wrapping.width;
        if fits || !self.can_be_laid_out() {
            return self.printed;
        }
        let (text, marks) = lay_out(&self.printed.text, &self.structure, wrapping);
        Printed { text, mark: if let [start, end] = marks[..] { Some(start..end) } else { None } }
    }
}
