//! Which slots a piece of code may come to read, so that the others can be emptied; and likewise which fields of a
//! closure.

use std::mem;

use rustc_hash::FxHashMap;

use super::code::{Code, Target};
use super::entries::Entries;
use super::fusion::Graph;
use super::instruction::Instruction;
use super::rules::{Body, Rules};
use super::template::{Known, Part, RuleId, rule_if_static};
use crate::runtime::heap::gc::SlotReferences;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::memory::{Memory, Node};
use crate::runtime::heap::value::{Slot, Value};

pub struct Reachability<'a> {
    rules: &'a Rules,
    entries: &'a Entries,
    code: &'a Code,
    is_rule_seen: Vec<bool>,
    is_op_seen: Vec<bool>,
    /// For the rules of the closures so far, the parameters that they never use.
    ignored: FxHashMap<RuleId, Vec<usize>>,
}

enum Reference {
    Graph(Graph),
    /// What can run from this place on.
    Code(Target),
}

impl Reference {
    fn rule(rule: RuleId) -> Self {
        Self::Graph(Graph::Known(Known::Rule(rule)))
    }
}

impl<'a> Reachability<'a> {
    pub fn new(rules: &'a Rules, entries: &'a Entries, code: &'a Code) -> Self {
        Self {
            rules,
            entries,
            code,
            is_rule_seen: vec![false; rules.count()],
            is_op_seen: vec![false; code.ops.len()],
            ignored: FxHashMap::default(),
        }
    }

    pub fn of_code(&mut self, memory: &Memory, start: Target, slots: &mut Vec<Slot>) {
        self.search(memory, Reference::Code(start), slots);
    }

    pub fn of_rule(&mut self, memory: &Memory, rule: RuleId, slots: &mut Vec<Slot>) {
        self.search(memory, Reference::rule(rule), slots);
    }

    fn rule_of(&self, node: Node) -> Option<RuleId> {
        rule_if_static(node).or_else(|| self.rule_of_header(node.header()))
    }

    fn rule_of_header(&self, header: Header) -> Option<RuleId> {
        matches!(header.kind(), Kind::CLOSURE | Kind::THUNK).then(|| self.entries.get(header.entry()).rule)
    }

    /// `K I x` drops x at once, but a fused rule that takes both x and the next argument would keep it until then.
    fn clear_ignored_fields(&mut self, memory: &Memory, closure: Value, header: Header, rule: RuleId) {
        let rules = self.rules;
        // A closure of one of the program's own rules may be read back as a term.
        if self.code.is_strict || header.kind() != Kind::CLOSURE || rules.heads.contains_key(&rule) {
            return;
        }
        let captured = header.fields();
        for &index in self.ignored.entry(rule).or_insert_with(|| rules.ignored_parameters(rule)).iter() {
            if index < captured && memory.field(closure, index).is_node() {
                memory.set_field(closure, index, Value::ZERO);
            }
        }
    }

    fn search(&mut self, memory: &Memory, start: Reference, slots: &mut Vec<Slot>) {
        let mut todo = vec![start];
        while let Some(reference) = todo.pop() {
            match reference {
                Reference::Code(at) => self.visit_instruction(memory, at, &mut todo),
                Reference::Graph(Graph::Known(Known::Rule(rule))) => self.visit_rule(rule, &mut todo),
                Reference::Graph(Graph::Known(Known::Slot(slot))) => slots.push(slot),
                Reference::Graph(Graph::Apply(application)) => {
                    todo.extend(self.rules.graphs.parts(application).map(Reference::Graph));
                }
                Reference::Graph(Graph::Known(Known::Word(_)) | Graph::Parameter(_) | Graph::Constant(_)) => {}
            }
        }
    }

    fn visit_rule(&mut self, rule: RuleId, todo: &mut Vec<Reference>) {
        if mem::replace(&mut self.is_rule_seen[rule.0 as usize], true) {
            return;
        }
        todo.extend(self.entries.start_of(rule).map(Reference::Code));
        // Its template counts as well as its code, as it may yet be inlined.
        match &self.rules.get(rule).body {
            Body::Graph(graph) | Body::Unguarded(graph) => todo.push(Reference::Graph(*graph)),
            Body::Suspend(thunk) => todo.push(Reference::rule(*thunk)),
            Body::Primitive(_) | Body::OnData(_) => {}
            Body::Template(template) => {
                for part in template.iter() {
                    match *part {
                        Part::Known(known) => todo.push(Reference::Graph(Graph::Known(known))),
                        Part::Apply(..) | Part::Parameter(_) => {}
                    }
                }
            }
        }
    }

    fn visit_instruction(&mut self, memory: &Memory, at: Target, todo: &mut Vec<Reference>) {
        use Instruction::*;
        if mem::replace(&mut self.is_op_seen[at as usize], true) {
            return;
        }
        todo.extend(self.code.successors(at).map(Reference::Code));
        match self.code.instruction(at) {
            Load { slot, .. } => todo.push(Reference::Graph(Graph::Known(Known::Slot(slot)))),
            Set { value, .. } => {
                todo.extend(memory.as_node(value).and_then(|node| self.rule_of(node)).map(Reference::rule))
            }
            Make { header, .. } | Knot { header, .. } => todo.extend(self.rule_of_header(header).map(Reference::rule)),
            Finish | Reserve { .. } | Move { .. } | Select { .. } | Captured { .. } | Primitive(_) => {}
            Jump(_) | JumpIfZero { .. } | JumpUnlessSame { .. } | JumpUnlessHeader { .. } | Repeat { .. } => {}
            JumpUnlessIs { .. } | Peek { .. } | Force { .. } | Call { .. } | Return(_) | TailCall { .. } => {}
        }
    }
}

impl SlotReferences for Reachability<'_> {
    fn of_value(&mut self, memory: &Memory, value: Value, slots: &mut Vec<Slot>) {
        let Some(node) = memory.as_node(value) else { return };
        let Some(rule) = self.rule_of(node) else { return };
        self.clear_ignored_fields(memory, value, node.header(), rule);
        if !self.is_rule_seen[rule.0 as usize] {
            self.of_rule(memory, rule, slots);
        }
    }
}
