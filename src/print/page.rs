//! What every printer writes on: words, and the structure by which they can be broken into lines.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::layout::{Structure, Wrapping, lay_out};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::{Reservation, list_bytes};
use crate::base::text::abridged;

/// Longer texts are left on one line: nobody reads them, and their layout would take many times their size.
const LONGEST_WRAPPED: usize = 4 << 20;
/// What laying out one sign of structure takes.
const BYTES_A_SIGN: usize = 256;

/// A printed term.
#[derive(Clone, Default)]
pub struct Printed {
    pub text: String,
    /// The bytes of its highlighted part.
    pub highlight: Option<Range<usize>>,
    /// Where its names and signs start, if they are to be typeset one by one.
    starts: Vec<u32>,
}

/// A single name, or words of our own.
impl<T: Into<String>> From<T> for Printed {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Printed {
    pub fn bytes(&self) -> usize {
        self.text.len() + list_bytes(&self.starts)
    }

    /// This and then another. The text of the other may be long, and is not copied.
    pub fn then(self, next: impl Into<Self>) -> Self {
        let mut next = next.into();
        let length = self.text.len();
        next.text.insert_str(0, &self.text);
        let later = next.starts.iter().map(|start| start + length as u32);
        let starts = self.starts.into_iter().chain([length as u32]).chain(later).collect();
        Self {
            text: next.text,
            highlight: next
                .highlight
                .map(|highlight| highlight.start + length..highlight.end + length)
                .or(self.highlight),
            starts,
        }
    }

    /// The names and signs within some of its bytes.
    pub fn tokens(&self, bytes: Range<usize>) -> impl Iterator<Item = &str> {
        let first = self.starts.partition_point(|&start| start as usize <= bytes.start);
        let ends = self.starts[first..].iter().map(|&start| start as usize).take_while(move |&start| start < bytes.end);
        ends.chain([bytes.end]).scan(bytes.start, |start, end| Some(&self.text[mem::replace(start, end)..end]))
    }

    /// Its start, if it is long.
    pub fn abridged(&self, characters: usize) -> Self {
        let text = abridged(&self.text, characters);
        let kept = text.strip_suffix('…').unwrap_or(&text).len() as u32;
        Self { starts: self.starts.iter().copied().take_while(|&start| start <= kept).collect(), text, highlight: None }
    }
}

pub struct Page<'a> {
    printed: Printed,
    wrapping: Option<Wrapping>,
    structure: Vec<(u32, Structure)>,
    keeps_tokens: bool,
    meter: &'a Meter,
    reservation: Reservation,
}

impl<'a> Page<'a> {
    /// A page of one line.
    pub fn new(meter: &'a Arc<Meter>) -> Self {
        Self::wrapped(meter, None, "")
    }

    /// A page of this width, if any, whose first line will have `start` put before it.
    pub fn wrapped(meter: &'a Arc<Meter>, width: Option<usize>, start: &str) -> Self {
        let wrapping = width.map(|width| Wrapping { width, taken: start.width() });
        Self {
            printed: Printed::default(),
            wrapping,
            structure: Vec::new(),
            keeps_tokens: false,
            meter,
            reservation: Reservation::new(meter),
        }
    }

    /// A page of one line, whose names and signs are kept apart to be typeset.
    pub fn keeping_tokens(meter: &'a Arc<Meter>) -> Self {
        Self { keeps_tokens: true, ..Self::new(meter) }
    }

    pub fn meter(&self) -> &'a Meter {
        self.meter
    }

    pub fn written(&self) -> &str {
        &self.printed.text
    }

    /// Writes one name or sign.
    pub fn write(&mut self, token: &str) {
        if self.keeps_tokens && !token.is_empty() {
            self.printed.starts.push(self.printed.text.len() as u32);
        }
        self.printed.text.push_str(token);
    }

    pub fn write_all<const N: usize>(&mut self, tokens: [&str; N]) {
        tokens.into_iter().for_each(|token| self.write(token));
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

    pub fn start_highlight(&mut self) {
        self.note(Structure::HighlightStart);
        self.printed.highlight = Some(self.printed.text.len()..self.printed.text.len());
    }

    pub fn end_highlight(&mut self) {
        self.note(Structure::HighlightEnd);
        if let Some(highlight) = &mut self.printed.highlight {
            highlight.end = self.printed.text.len();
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
        self.reservation.resize(self.printed.bytes() + list_bytes(&self.structure) + bytes)?;
        self.meter.work(2)
    }

    pub fn finish(self) -> Printed {
        let Some(wrapping) = self.wrapping else { return self.printed };
        let fits = wrapping.taken + self.printed.text.width() <= wrapping.width;
        if fits || !self.can_be_laid_out() {
            return self.printed;
        }
        let (text, highlights) = lay_out(&self.printed.text, &self.structure, wrapping);
        Printed {
            text,
            highlight: if let [start, end] = highlights[..] { Some(start..end) } else { None },
            starts: Vec::new(),
        }
    }
}
