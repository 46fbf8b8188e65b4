//! One term of a derivation or a trace, in words and as a figure, but in no format yet.

use serde_json::Value;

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
    /// The derivation of the step that led here, from its conclusion up.
    pub proof: Vec<Inference>,
    /// An object of further fields for JSON.
    pub facts: Value,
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
        for fact in self.facts.as_object().into_iter().flat_map(|facts| facts.values()) {
            bytes += match fact {
                Value::String(text) => text.len(),
                Value::Array(names) => names.len() * (size_of::<Value>() + SMALLEST_BLOCK),
                _ => 0,
            };
        }
        bytes
    }
}
