//! Where the lines of a lesson go.

use std::ops::Range;
use std::sync::Arc;

use super::table;
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::Reservation;

/// A piece of a derivation, a trace or a picture, to be written with a newline after it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// It may hold newlines of its own.
    pub text: String,
    /// The bytes of the part that the next step rewrites.
    pub mark: Option<Range<usize>>,
    /// The bytes of the comment at its end that names its rule.
    pub rule: Option<Range<usize>>,
    /// Its number, if the options ask for `pages`: that of its step, counted on from one expression to the next.
    pub page: Option<usize>,
}

pub struct Output<'a> {
    sink: &'a mut dyn FnMut(Line) -> bool,
    meter: Arc<Meter>,
    bytes: usize,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn FnMut(Line) -> bool, meter: Arc<Meter>) -> Self {
        Self { sink, meter, bytes: 0 }
    }

    pub fn reservation(&self) -> Reservation {
        Reservation::new(&self.meter)
    }

    /// Checks that the limit on output has room for `more`. Lines themselves are never refused, so that a document
    /// can always be closed.
    pub fn check(&self, more: usize) -> Result<(), Stop> {
        self.meter.check_output((self.bytes + more) as u64)?;
        self.meter.work(more as u64 / 8 + 200)
    }

    pub fn send(&mut self, line: Line) -> Result<(), Stop> {
        self.bytes += line.text.len() + 1;
        if (self.sink)(line) { Ok(()) } else { Err(Stop::Interrupted) }
    }

    pub fn line(&mut self, text: impl ToString) -> Result<(), Stop> {
        self.send(Line { text: text.to_string(), mark: None, rule: None, page: None })
    }

    /// Rows of cells in columns. Those that are to be `right`-aligned are given by index.
    pub fn table(&mut self, rows: &[Vec<String>], right: &[usize]) -> Result<(), Stop> {
        table::lines(rows, |column| right.contains(&column)).iter().try_for_each(|line| self.line(line))
    }
}
