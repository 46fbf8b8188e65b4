//! One line of a derivation or a reduction.

use crate::print::named_tree::NamedTree;
use crate::print::page::Printed;

pub struct Step {
    /// With the part that the next step changes highlighted.
    pub term: NamedTree,
    /// Nothing for the first term.
    pub came_by: Option<Reason>,
}

/// What leads from one term to the next.
pub struct Reason {
    /// `→` for a step, and `=` for what is none.
    pub sign: &'static str,
    pub rule: Printed,
    /// Whether the rule is named in words, such as E-If-true, and is no formula.
    pub is_prose: bool,
}

impl Reason {
    pub fn new(sign: &'static str, rule: impl Into<Printed>) -> Self {
        Self { sign, rule: rule.into(), is_prose: false }
    }
}
