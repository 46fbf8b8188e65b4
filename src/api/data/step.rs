//! The steps of a trace.

use super::term::Term;
use crate::render::output::Line;
use crate::render::pictures::svg::{captioned, picture};
use crate::render::storyboard::Shot;

/// One state of a reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// From 0 for each expression.
    pub number: usize,
    /// The rule that led here, or the name that was unfolded. The first state has none.
    pub rule: Option<String>,
    /// The rule that is next, spelt out. The last state has none.
    pub next: Option<String>,
    /// The state as a term, in which a graph's shared parts are shared. The SECD machine's states are no terms.
    pub term: Option<Term>,
    /// The state as text, with the next redex marked.
    pub line: Line,
    /// Its picture, if the format of the options is one that has pictures.
    pub svg: Option<String>,
    /// The same with the term and the rules above it, to be saved.
    pub captioned_svg: Option<String>,
}

impl Step {
    pub(crate) fn of(Shot { frame, step, drawing, extra }: Shot<Option<Term>>) -> Self {
        Self {
            captioned_svg: drawing.as_ref().map(|drawing| captioned(drawing, &frame.caption(step))),
            number: step,
            rule: frame.came_by.map(|reason| reason.rule),
            next: frame.equation,
            term: extra,
            line: Line { text: frame.term.text, mark: frame.term.mark, page: None },
            svg: drawing.as_ref().map(picture),
        }
    }
}
