//! One term of a derivation or a trace, in words and as a figure, but in no format yet.

use serde_json::Value;

use super::pictures::figure::Figure;
use crate::base::lease::SMALLEST_BLOCK;
use crate::base::text::abridged;
use crate::print::page::Printed;

#[derive(Default)]
pub struct Frame {
    /// With the part that the next step changes marked.
    pub term: Printed,
    /// Nothing for the first term.
    pub came_by: Option<Reason>,
    /// The next step's rule, spelt out.
    pub equation: Option<String>,
    pub figure: Option<Figure>,
    /// The derivation of the step that led here, from its conclusion up.
    pub proof: Vec<Inference>,
    /// An object of further fields for JSON.
    pub facts: Value,
}

impl Frame {
    /// What stands above its picture.
    pub fn caption(&self, step: usize) -> Vec<String> {
        let heading = self.came_by.as_ref().map(|reason| format!("{step}. after {}", abridged(&reason.rule, 40)));
        let next = self.equation.as_ref().map(|equation| format!("next: {}", abridged(equation, 100)));
        vec![heading.unwrap_or_default(), abridged(&self.term.text, 330), next.unwrap_or_default()]
    }

    /// The bytes of its texts. A figure is never large.
    pub fn bytes(&self) -> usize {
        let mut bytes = self.term.text.len();
        if let Some(reason) = &self.came_by {
            bytes += reason.rule.len();
        }
        for inference in &self.proof {
            bytes += inference.from.len() + inference.to.len();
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

/// What leads from one term to the next.
pub struct Reason {
    /// `→` for a step, and `=` for what is none.
    pub sign: &'static str,
    pub rule: String,
}

impl Reason {
    pub fn step(rule: impl Into<String>) -> Self {
        Self { sign: "→", rule: rule.into() }
    }

    pub fn equal(rule: impl Into<String>) -> Self {
        Self { sign: "=", rule: rule.into() }
    }
}

/// `from → to`, by a rule.
pub struct Inference {
    pub from: String,
    pub to: String,
    pub rule: String,
}
