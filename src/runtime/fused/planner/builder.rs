//! Adds steps to a plan, unless their results are known already.

use std::mem;

use rustc_hash::FxHashMap;

use super::notes::{Note, Notes};
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::arithmetic::on_small_numbers;
use crate::runtime::datum::constructor_of;
use crate::runtime::fused::entries::Entries;
use crate::runtime::fused::plan::{Block, Class, NodeType, Plan, Step, Test, Var};
use crate::runtime::fused::template::{Known, RuleId, as_known};
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Slot, Value};
use crate::runtime::primitives::selector;

/// A node with more fields is not looked into.
const MAX_KNOWN_FIELDS: usize = 16;

type Computation = (Primitive, Vec<Var>);

pub struct Builder<'a> {
    pub plan: Plan,
    pub heap: &'a mut Heap,
    pub entries: &'a Entries,
    pub notes: Notes,
    is_strict: bool,
    /// The primitives done so far in the enclosing blocks, to be reused, and the order in which they came.
    done: FxHashMap<Computation, Var>,
    done_in_order: Vec<Computation>,
    constants: FxHashMap<Value, Var>,
    rules: FxHashMap<RuleId, Var>,
}

/// The block that was being built when an inner one began.
pub struct OuterBlock {
    steps: Vec<Var>,
    done: usize,
    notes: usize,
}

impl<'a> Builder<'a> {
    pub fn new(arity: usize, heap: &'a mut Heap, entries: &'a Entries, is_strict: bool) -> Self {
        Self {
            plan: Plan::new(arity),
            heap,
            entries,
            notes: Notes::default(),
            is_strict,
            done: FxHashMap::default(),
            done_in_order: Vec::new(),
            constants: FxHashMap::default(),
            rules: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, step: Step) -> Var {
        self.plan.add(step)
    }

    /// What an inner block computes is not there for the steps after it.
    pub fn begin_block(&mut self) -> OuterBlock {
        OuterBlock {
            steps: mem::take(&mut self.plan.body.steps),
            done: self.done_in_order.len(),
            notes: self.notes.mark(),
        }
    }

    pub fn end_block(&mut self, outer: OuterBlock, result: Var) -> Block {
        for computation in self.done_in_order.drain(outer.done..) {
            self.done.remove(&computation);
        }
        self.notes.undo_to(outer.notes);
        Block { steps: mem::replace(&mut self.plan.body.steps, outer.steps), result }
    }

    pub fn known(&mut self, known: Known) -> Var {
        match known {
            Known::Word(word) => self.constant(word, None),
            Known::Slot(slot) => self.constant(self.heap.slot(slot), Some(slot)),
            Known::Rule(rule) => *self.rules.entry(rule).or_insert_with(|| self.plan.add(Step::Known(known))),
        }
    }

    /// A value of the heap. A node that may move is reached through a slot: this one, or else a new one.
    fn constant(&mut self, value: Value, slot: Option<Slot>) -> Var {
        let value = self.heap.follow(value);
        if let Some(&var) = self.constants.get(&value) {
            return var;
        }
        let known = match (as_known(self.heap, value), slot) {
            (Some(rule @ Known::Rule(_)), _) => return self.known(rule),
            (Some(word), _) => word,
            (None, Some(slot)) => {
                self.heap.set_slot(slot, value);
                Known::Slot(slot)
            }
            (None, None) => Known::Slot(self.heap.new_slot(value)),
        };
        let var = self.plan.add(Step::Known(known));
        self.constants.insert(value, var);
        var
    }

    pub fn number(&mut self, number: usize) -> Var {
        self.word(Value::count(number))
    }

    pub fn word(&mut self, word: Value) -> Var {
        self.known(Known::Word(word))
    }

    pub fn as_rule(&self, var: Var) -> Option<RuleId> {
        match *self.plan.step(self.notes.resolve(var)) {
            Step::Known(Known::Rule(rule)) => Some(rule),
            _ => None,
        }
    }

    pub fn as_word(&self, var: Var) -> Option<Value> {
        match *self.plan.step(var) {
            Step::Known(Known::Word(word)) => Some(word),
            _ => None,
        }
    }

    /// What sort of node `var` is, and its fields, if that is known now.
    pub fn as_node(&mut self, var: Var) -> Option<(NodeType, Vec<Var>)> {
        let node = match *self.plan.step(var) {
            Step::Make(node_type, ref fields) => return Some((node_type, fields.clone())),
            Step::Known(Known::Rule(rule)) => return Some((NodeType::Closure(rule), Vec::new())),
            Step::Known(Known::Slot(slot)) => self.heap.slot(slot),
            _ => return None,
        };
        let header = self.heap.header(node);
        let node_type = match header.kind() {
            _ if header.fields() > MAX_KNOWN_FIELDS => return None,
            Kind::CLOSURE => NodeType::Closure(self.entries.get(header.entry()).rule),
            kind if constructor_of(kind).is_some() => NodeType::Data(kind),
            _ => return None,
        };
        let fields: Vec<Value> =
            (0..header.fields()).map(|index| self.heap.follow(self.heap.field(node, index))).collect();
        // Lazy code keeps to the slots that its templates name. A derived rule can come back into use after a
        // collection has emptied any other.
        if !self.is_strict && fields.iter().any(|&field| as_known(self.heap, field).is_none()) {
            return None;
        }
        Some((node_type, fields.into_iter().map(|field| self.constant(field, None)).collect()))
    }

    pub fn as_data(&mut self, var: Var, kind: Kind) -> Option<Vec<Var>> {
        let (node_type, fields) = self.as_node(var)?;
        (node_type == NodeType::Data(kind)).then_some(fields)
    }

    pub fn make_data(&mut self, kind: Kind, fields: Vec<Var>) -> Var {
        self.add(Step::Make(NodeType::Data(kind), fields))
    }

    /// A copy, to `depth`, of a closure or pair that an earlier step makes, so that only this block need allocate it.
    pub fn rematerialise(&mut self, var: Var, depth: usize) -> Var {
        match self.plan.step(var) {
            &Step::Make(node_type @ (NodeType::Closure(_) | NodeType::Data(_)), ref fields)
                if depth > 0 && fields.len() <= 4 =>
            {
                let fields = fields.clone().into_iter().map(|field| self.rematerialise(field, depth - 1)).collect();
                self.add(Step::Make(node_type, fields))
            }
            _ => var,
        }
    }

    pub fn force(&mut self, var: Var) -> Var {
        let var = self.notes.resolve(var);
        if self.is_evaluated(var) {
            return var;
        }
        let value = self.add(Step::Force(var));
        // A slot stays one, so that a thunk need not hold it.
        if !matches!(self.plan.step(var), Step::Known(_)) {
            self.notes.set(var, Note::Became(value));
        }
        value
    }

    fn is_evaluated(&self, var: Var) -> bool {
        match *self.plan.step(var) {
            Step::Known(Known::Slot(slot)) => self.heap.is_evaluated(self.heap.slot(slot)),
            Step::Known(_) | Step::Force(_) | Step::Call(..) => true,
            Step::Make(node_type, _) => !matches!(node_type, NodeType::Thunk(_)),
            Step::Primitive { primitive, .. } => {
                selector(primitive).is_none() && !matches!(primitive, Primitive::Field | Primitive::Inside)
            }
            // Under lazy evaluation each block ends in a value.
            Step::Branch(..) => !self.is_strict,
            _ => false,
        }
    }

    /// A primitive that calls nothing: its result if that is known or was computed before, else a step.
    pub fn compute(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        if let Some(result) = self.result_now(primitive, operands) {
            return result;
        }
        let computation = (primitive, operands.to_vec());
        if let Some(&earlier) = self.done.get(&computation) {
            return earlier;
        }
        // In a program that has types these cannot fail, so they may be left out.
        let is_total = matches!(primitive, Primitive::First | Primitive::Second | Primitive::Inside)
            || matches!(primitive.operation(), Some((Operation::Compare(_), _)));
        let var = self.add(Step::Primitive { primitive, operands: operands.to_vec(), is_needed: !is_total });
        self.done.insert(computation.clone(), var);
        self.done_in_order.push(computation);
        var
    }

    fn result_now(&mut self, primitive: Primitive, operands: &[Var]) -> Option<Var> {
        if let Some((kind, field)) = selector(primitive) {
            return Some(self.as_data(operands[0], kind)?[field]);
        }
        let (operation, _) = primitive.operation()?;
        let result = on_small_numbers(operation, self.as_word(operands[0])?, self.as_word(*operands.get(1)?)?)?;
        Some(self.word(result))
    }

    /// If `condition` was made by a comparison: the test that makes it again, in the same instruction as its jump.
    fn comparison(&mut self, condition: Var) -> Option<Test> {
        let mut recent = self.plan.body.steps.iter().rev().take(8);
        let is_last = recent.find(|&&var| !matches!(self.plan.step(var), Step::Make(..))) == Some(&condition);
        let Step::Primitive { primitive, operands, is_needed } = &mut self.plan.steps[condition.0 as usize] else {
            return None;
        };
        let (Operation::Compare(_) | Operation::Decide(_), _) = primitive.operation()? else { return None };
        if is_last {
            // The test will fail in its place, if it is to fail.
            *is_needed = false;
        }
        Some(Test::Compare(*primitive, operands[0], operands[1]))
    }

    /// The test of a truth value.
    pub fn condition(&mut self, truth: Var) -> Test {
        match self.plan.step(truth) {
            Step::Primitive { .. } if self.is_truth(truth) => self.comparison(truth).unwrap_or(Test::IsTrue(truth)),
            Step::Branch(test, blocks)
                if self.plan.is_pure(truth)
                    && blocks.each_ref().map(|block| self.as_word(block.result))
                        == [Value::TRUE, Value::FALSE].map(Some) =>
            {
                *test
            }
            _ => Test::IsTrue(truth),
        }
    }

    /// Whether a result is sure to be true or false.
    pub fn is_truth(&self, var: Var) -> bool {
        match self.plan.step(var) {
            Step::Known(Known::Word(word)) => word.as_truth().is_some(),
            Step::Primitive { primitive, .. } => {
                use Primitive::{Is, IsAtLeast, IsInteger};
                matches!(primitive.operation(), Some((Operation::Decide(_), _)))
                    || matches!(primitive, Is | IsAtLeast | IsInteger)
            }
            Step::Branch(_, blocks) => blocks.iter().all(|block| self.ends_in_truth(block)),
            _ => false,
        }
    }

    /// It does not follow a result from outside the block, which could lead along a chain of any length.
    fn ends_in_truth(&self, block: &Block) -> bool {
        (self.as_word(block.result).is_some() || block.steps.last() == Some(&block.result))
            && self.is_truth(block.result)
    }

    /// Whether an evaluated result is sure to be no record.
    pub fn has_no_fields(&self, var: Var) -> bool {
        match self.plan.step(var) {
            Step::Known(Known::Word(_)) => true,
            Step::Primitive { primitive, .. } => {
                primitive.operation().is_some() || matches!(primitive, Primitive::NumDivide | Primitive::Code)
            }
            _ => false,
        }
    }

    /// Whether a test holds, if that is known now.
    pub fn outcome(&self, test: Test) -> Option<bool> {
        match test {
            Test::IsTrue(truth) => self.as_word(truth)?.as_truth(),
            Test::Same(a, b) => Some(self.as_word(a)? == self.as_word(b)?),
            Test::Is(value, Class::Small) => Some(self.as_word(value)?.is_small()),
            Test::Is(value, Class::Record | Class::Constructor { fields: 1.., .. }) => {
                self.has_no_fields(value).then_some(false)
            }
            _ => None,
        }
    }

    pub fn nonzero(&mut self, number: Var) -> Test {
        self.comparison(number).unwrap_or(Test::Nonzero(number))
    }

    /// Chooses between two values; between two pairs field by field, to `depth`, so that neither need be made.
    pub fn select(&mut self, test: Var, zero: Var, other: Var, depth: usize) -> Var {
        match self.as_word(test) {
            _ if zero == other => return zero,
            Some(Value::ZERO) => return zero,
            Some(_) => return other,
            None => {}
        }
        if depth > 0
            && let Some(these) = self.as_data(zero, Kind::PAIR)
            && let Some(those) = self.as_data(other, Kind::PAIR)
        {
            let first = self.select(test, these[0], those[0], depth - 1);
            let second = self.select(test, these[1], those[1], depth - 1);
            return self.make_data(Kind::PAIR, vec![first, second]);
        }
        self.add(Step::Select { test, zero, other })
    }
}
