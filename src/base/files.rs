//! The sources that have been read, numbered one after another so that a [`Span`] is two numbers.

use std::sync::{Arc, OnceLock};

use super::lease::Lease;
use super::meter::{Meter, Stop};
use super::source::Source;
use super::span::Span;

/// A decoded source.
pub struct File {
    pub name: String,
    pub text: Arc<String>,
    pub is_built_in: bool,
    start: u32,
    /// Where each line ends, once that is asked.
    line_ends: OnceLock<Vec<u32>>,
    _lease: Lease,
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

    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.offset(span.start)..self.offset(span.end).min(self.text.len())]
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
        let mut lease = Lease::new(meter);
        let text = source.decode(&mut lease)?;
        let file = Arc::new(File {
            name: source.name().to_owned(),
            text,
            is_built_in: source.is_built_in(),
            start,
            line_ends: OnceLock::new(),
            _lease: lease,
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

    /// `file:line`
    pub fn line(&self, span: Span) -> Option<String> {
        let file = self.find(span)?;
        let ends = file.line_ends.get_or_init(|| file.text.match_indices('\n').map(|(at, _)| at as u32).collect());
        Some(format!("{}:{}", file.name, ends.partition_point(|&end| end < span.start - file.start) + 1))
    }

    /// `file:line:column`
    pub fn place(&self, span: Span) -> Option<String> {
        let file = self.find(span)?;
        let before = file.text[..file.offset(span.start)].rsplit('\n').next()?;
        Some(format!("{}:{}", self.line(span)?, before.chars().count() + 1))
    }

    /// The text of a span, as far as it is on one line.
    pub fn first_line(&self, span: Span) -> Option<String> {
        let file = self.find(span)?;
        let text = file.text.get(file.offset(span.start)..file.offset(span.end))?;
        let line = text.lines().next()?;
        Some(if line.len() < text.len() { format!("{line} …") } else { line.into() })
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}
