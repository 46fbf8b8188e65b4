//! How the options want things written.

use std::sync::Arc;

use super::page::Page;
use crate::base::choices::Format;
use crate::base::meter::Meter;
use crate::languages::notation::Spelling;

#[derive(Clone, Copy)]
pub struct Style {
    pub format: Format,
    pub spelling: Spelling,
    /// The column to wrap at.
    pub width: Option<usize>,
}

impl Style {
    /// For a term that will have this before it on its line.
    pub fn page<'a>(self, meter: &'a Arc<Meter>, start: &str) -> Page<'a> {
        match self.format {
            Format::Latex | Format::Tikz => Page::keeping_tokens(meter),
            _ => Page::wrapped(meter, self.width, start),
        }
    }

    pub fn has_figures(self) -> bool {
        !matches!(self.format, Format::Text | Format::Latex)
    }
}
