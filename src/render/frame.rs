//! One term of a derivation or a trace, in words and as a figure, but in no format yet.

use serde::Serialize;

use super::pictures::figure::Figure;
use crate::base::reservation::SMALLEST_BLOCK;
use crate::lessons::step::Reason;
use crate::lessons::term_trace::Inference;
use crate::print::page::Printed;

#[derive(Default)]
pub struct Frame {
    /// With the part that the next step changes highlighted.
    pub term: Printed,
    /// Nothing for the first term.
    pub came_by: Option<Reason>,
    /// The next step's rule, spelt out.
    pub next: Option<Printed>,
    pub figure: Option<Figure>,
    /// For a page that opens the figure's boxes on a click.
    pub whole_figure: Option<Figure>,
    /// The derivation of the step that led here, from its conclusion up.
    pub proof: Vec<Inference>,
    pub facts: Option<Facts>,
}

/// The further fields that `inspect` has in JSON.
#[derive(Serialize)]
pub struct Facts {
    pub free: Vec<String>,
    pub redexes: usize,
    pub size: u32,
    pub forms: Vec<&'static str>,
    pub parenthesised: String,
    pub de_bruijn: String,
}

impl Frame {
    /// What stands above its picture.
    pub fn caption(&self, step: usize) -> [Printed; 3] {
        let heading =
            self.came_by.as_ref().map(|reason| Printed::from(format!("{step}. after ")).then(reason.rule.abridged(40)));
        let next = self.next.as_ref().map(|equation| Printed::from("next: ").then(equation.abridged(100)));
        [heading.unwrap_or_default(), self.term.abridged(330), next.unwrap_or_default()]
    }

    /// The bytes of its texts. A figure is never large.
    pub fn bytes(&self) -> usize {
        let mut bytes = self.term.bytes();
        if let Some(reason) = &self.came_by {
            bytes += reason.rule.bytes();
        }
        for inference in &self.proof {
            bytes += inference.from.bytes() + inference.to.bytes();
        }
        if let Some(Facts { free, parenthesised, de_bruijn, .. }) = &self.facts {
            bytes += free.len() * (size_of::<String>() + SMALLEST_BLOCK) + parenthesised.len() + de_bruijn.len();
        }
        bytes
    }
}
