//! A long loop gets a rule for the closure that it really has. The closure's functions are written into the rule, where
//! the planner can inline them, and its other values become parameters:
//!
//! ```text
//! f = twice (+ 7)        r a n x  →  ^ (twice (+ a)) n x        ^ f  =  r 7
//! ```
//!
//! Closures of one shape share one rule.

use crate::combinator::primitive::Primitive;
use crate::runtime::fused::entries::Entries;
use crate::runtime::fused::rules::Rules;
use crate::runtime::fused::template::{Known, Part, RuleId, as_static_closure};
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

/// A loop that goes round more often is long.
pub const LONG: usize = 500;
/// The fields that are looked at, in all the closures together.
const MAX_FIELDS: usize = 24;
/// After so many shapes, a further one is run without being looked into.
const MAX_RULES: usize = 200;

struct Outliner<'a> {
    heap: &'a Heap,
    entries: &'a Entries,
    template: Vec<Part>,
    values: Vec<Value>,
    fields_left: usize,
}

/// The rule, and the arguments that make it `^ function`.
pub fn rule_for_loop(heap: &Heap, entries: &Entries, rules: &mut Rules, function: Value) -> (RuleId, Vec<Value>) {
    let iterate = Part::Known(rules.constant(Primitive::Iterate.into()));
    let tree = |fields_left| {
        let mut outliner = Outliner { heap, entries, template: vec![iterate], values: Vec::new(), fields_left };
        let f = if fields_left == 0 { outliner.parameter(function) } else { outliner.value(function) };
        let mut whole = outliner.add(Part::Apply(0, f));
        for later in 0..2 {
            let parameter = outliner.add(Part::Parameter(outliner.values.len() as u32 + later));
            whole = outliner.add(Part::Apply(whole, parameter));
        }
        (outliner.template, outliner.values)
    };
    let (mut template, mut values) = tree(MAX_FIELDS);
    if rules.long_loops().len() >= MAX_RULES && !rules.has_long_loop(&template) {
        (template, values) = tree(0);
    }
    (rules.long_loop(values.len() as u32 + 2, template), values)
}

impl Outliner<'_> {
    fn add(&mut self, part: Part) -> u32 {
        self.template.push(part);
        self.template.len() as u32 - 1
    }

    fn parameter(&mut self, value: Value) -> u32 {
        self.values.push(value);
        self.add(Part::Parameter(self.values.len() as u32 - 1))
    }

    /// It recurses no deeper than there are fields left.
    fn value(&mut self, value: Value) -> u32 {
        if let Some(rule) = as_static_closure(self.heap.memory(), value) {
            return self.add(Part::Known(Known::Rule(rule)));
        }
        if self.heap.kind(value) != Some(Kind::CLOSURE) || self.heap.header(value).fields() > self.fields_left {
            return self.parameter(value);
        }
        let header = self.heap.header(value);
        self.fields_left -= header.fields();
        let mut whole = self.add(Part::Known(Known::Rule(self.entries.get(header.entry()).rule)));
        for index in 0..header.fields() {
            let field = self.value(self.heap.field(value, index));
            whole = self.add(Part::Apply(whole, field));
        }
        whole
    }
}
