//! The sources that have been read, numbered one after another so that a [`Span`] is two numbers.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::meter::{Meter, Stop};
use super::reservation::Reservation;
use super::source::Source;
use super::span::Span;
use super::text::printable;

/// Lines are counted once for each block of this many bytes.
const BLOCK: usize = 4096;

/// A place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The source's name.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The characters marked, as far as they are on this line.
    pub length: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.file.is_empty() { "" } else { ":" };
        write!(f, "{}{separator}{}:{}", self.file, self.line, self.column)
    }
}

/// A decoded source.
pub struct File {
    pub name: String,
    pub text: Arc<String>,
    pub is_built_in: bool,
    start: u32,
    /// The line on which each block starts, once that is asked.
    block_lines: OnceLock<Vec<usize>>,
    _reservation: Reservation,
}

impl File {
    /// The span of `piece`, which is a slice of the text.
    pub fn span_of(&self, piece: &str) -> Span {
        let start = self.start + (piece.as_ptr() as usize - self.text.as_ptr() as usize) as u32;
        Span { start, end: start + piece.len() as u32 }
    }

    pub fn offset(&self, position: u32) -> usize {
        (position - self.start) as usize
    }

    pub fn holds(&self, span: Span) -> bool {
        (self.start..=self.start + self.text.len() as u32).contains(&span.start)
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.offset(span.start)..self.offset(span.end).min(self.text.len())]
    }

    /// The number of the line that has this position, from 1.
    pub fn line(&self, position: u32) -> usize {
        let line_ends = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
        let block_lines = self.block_lines.get_or_init(|| {
            let mut lines = vec![1];
            for block in self.text.as_bytes().chunks(BLOCK) {
                lines.push(lines[lines.len() - 1] + line_ends(block));
            }
            lines
        });
        let offset = self.offset(position).min(self.text.len());
        block_lines[offset / BLOCK] + line_ends(&self.text.as_bytes()[offset / BLOCK * BLOCK..offset])
    }

    /// The line on which a span starts, in three parts: before the span, in it, and after it.
    pub fn line_around(&self, span: Span) -> [&str; 3] {
        let (earlier, later) = self.text.split_at(self.offset(span.start));
        let rest = later.split('\n').next().unwrap_or_default();
        let (inside, after) = rest.split_at(rest.len().min((span.end - span.start) as usize));
        [earlier.rsplit('\n').next().unwrap_or_default(), inside, after]
    }

    pub fn location(&self, span: Span) -> Location {
        let [before, inside, _] = self.line_around(span);
        Location {
            file: printable(&self.name),
            line: self.line(span.start),
            column: before.chars().count() + 1,
            length: inside.chars().count(),
        }
    }
}

#[derive(Default)]
pub struct Files(Vec<Arc<File>>);

impl Files {
    pub fn add(&mut self, source: &Source, meter: &Arc<Meter>) -> Result<Arc<File>, Stop> {
        let start = self.next_start();
        // Spans have 32 bits, and decoding can make three bytes of one.
        let limit = meter.limits().source.min((u64::from(u32::MAX - start) / 3).saturating_sub(1));
        source.check_length(limit)?;
        let mut reservation = Reservation::new(meter);
        let text = source.decode(&mut reservation)?;
        let file = Arc::new(File {
            name: source.name().to_owned(),
            text,
            is_built_in: source.is_built_in(),
            start,
            block_lines: OnceLock::new(),
            _reservation: reservation,
        });
        self.0.push(file.clone());
        Ok(file)
    }

    /// The place at which the next file will start.
    pub fn next_start(&self) -> u32 {
        self.0.last().map_or(1, |file| file.start + file.text.len() as u32 + 1)
    }

    pub fn find(&self, span: Span) -> Option<&File> {
        let after = self.0.partition_point(|file| file.start <= span.start);
        Some(&self.0[after.checked_sub(1)?])
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(self.find(span)?.location(span))
    }

    /// The text of a span, as far as it is on one line.
    pub fn first_line(&self, span: Span) -> Option<String> {
        let file = self.find(span)?;
        let text = &file.text[file.offset(span.start)..file.offset(span.end).min(file.text.len())];
        Some(text.split_once('\n').map_or_else(|| text.into(), |(line, _)| format!("{line} …")))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}
