//! The entry points of the code. A node's header names one, and so does each place that a call returns to.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::code::{FINISHING, Return, Shuffle, Target, UNPLANNED};
use super::plan::NodeType;
use super::rules::{Body, Role, Rule, Rules};
use super::template::{Known, Part, RuleId};
use crate::base::meter::Stop;
use crate::combinator::constant::Constructor;
use crate::runtime::heap::address::WORD;
use crate::runtime::heap::header::{EntryId, Header, Kind};
use crate::runtime::heap::selectors::Selection;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;
use crate::runtime::primitives::selection;

/// Of a function's permanent node until its rule has been fused, and its arity is settled.
pub const UNFUSED: EntryId = EntryId(3);
/// Of the frame that ends a run.
pub const FINISH: EntryId = EntryId(4);

/// Of the thunks `select_0 x`, `select_1 x` and the next few, so that an attempt can tell them and see through them.
pub const SELECTIONS: Range<u32> = 5..9;

/// An entry that the bytecode has taken so often gets native code.
pub const HOT: u32 = 2000;

/// What is entered by an entry.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "native"), allow(dead_code))]
pub enum EntryKind {
    Closure {
        captured: u32,
    },
    Thunk,
    /// The nodes of a declared constructor, which have no code.
    Record,
    /// A result, to a frame with so many registers in use.
    Return {
        registers: u32,
    },
}

#[derive(Clone)]
pub struct Entry {
    /// [`UNPLANNED`] while the rule has no code.
    pub start: Target,
    pub arity: u32,
    pub rule: RuleId,
    pub shuffle: Option<Shuffle>,
    pub kind: EntryKind,
    /// How many more times the bytecode takes it before asking for native code.
    pub countdown: Cell<u32>,
    pub has_been_hot: Cell<bool>,
}

/// What a rule has in the heap and among the entries.
#[derive(Clone, Copy, Default)]
struct RuleEntries {
    /// A function has an entry for each number of arguments that a closure of it can hold, and a thunk has one.
    first: Option<EntryId>,
    static_closure: Option<Value>,
}

pub struct Entries {
    table: Vec<Entry>,
    by_rule: Vec<RuleEntries>,
    records: FxHashMap<Constructor, Header>,
    /// The uses after which a new entry is hot.
    threshold: u32,
}

impl Entries {
    pub fn new(threshold: u32) -> Self {
        let mut entries =
            Self { table: Vec::new(), by_rule: Vec::new(), records: FxHashMap::default(), threshold: u32::MAX };
        for _ in 0..FINISH.0 {
            entries.add(UNPLANNED, 1, RuleId(0), EntryKind::Thunk);
        }
        entries.add_return(RuleId(0), FINISHING, 0);
        entries.threshold = threshold;
        for _ in SELECTIONS {
            entries.add(UNPLANNED, 1, RuleId(0), EntryKind::Thunk);
        }
        entries
    }

    fn add(&mut self, start: Target, arity: u32, rule: RuleId, kind: EntryKind) -> EntryId {
        // A function is looked at first, as it may get new code, with other places to return to.
        let countdown = if let EntryKind::Closure { .. } = kind { self.threshold / 4 * 3 } else { self.threshold };
        self.table.push(Entry {
            start,
            arity,
            rule,
            shuffle: None,
            kind,
            countdown: Cell::new(countdown),
            has_been_hot: Cell::new(false),
        });
        EntryId(self.table.len() as u32 - 1)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + self.by_rule.len() * (size_of::<RuleEntries>() + 2 * WORD)
    }

    pub fn all(&self) -> &[Entry] {
        &self.table
    }

    pub fn get(&self, entry: EntryId) -> &Entry {
        &self.table[entry.0 as usize]
    }

    fn rule_entries(&mut self, rule: RuleId) -> &mut RuleEntries {
        let index = rule.0 as usize;
        if index >= self.by_rule.len() {
            self.by_rule.resize(index + 1, RuleEntries::default());
        }
        &mut self.by_rule[index]
    }

    /// A rule as a function: a closure without arguments, which never moves.
    pub fn static_closure(&mut self, heap: &mut Heap, rule: RuleId) -> Result<Value, Stop> {
        let rule_entries = self.rule_entries(rule);
        if let Some(closure) = rule_entries.static_closure {
            return Ok(closure);
        }
        let header = Header::new(Kind::CLOSURE, 0).with_entry(rule_entries.first.unwrap_or(UNFUSED));
        Ok(*rule_entries.static_closure.insert(heap.make_permanent(header, rule.0 as usize)?))
    }

    /// The first entry of a rule. A function must have been fused.
    #[inline]
    pub fn first(&mut self, heap: &mut Heap, rules: &Rules, rule: RuleId) -> EntryId {
        match self.by_rule.get(rule.0 as usize) {
            Some(&RuleEntries { first: Some(first), .. }) => first,
            _ => self.add_rule(heap, rules, rule),
        }
    }

    #[cold]
    fn add_rule(&mut self, heap: &mut Heap, rules: &Rules, rule: RuleId) -> EntryId {
        let selection = as_selection(rules, rule);
        let first = match selection {
            Some(Selection { kind: None, field })
                if field < SELECTIONS.len() as u32
                    && let own = EntryId(SELECTIONS.start + field)
                    && self.get(own).rule == RuleId(0) =>
            {
                self.table[own.0 as usize].rule = rule;
                own
            }
            _ => self.add_entries(rules, rule),
        };
        if let Some(selection) = selection {
            heap.selectors().add_entry(first, selection);
        }
        let rule_entries = self.rule_entries(rule);
        rule_entries.first = Some(first);
        if let Some(static_closure) = rule_entries.static_closure {
            heap.set_header(static_closure, heap.header(static_closure).with_entry(first));
        }
        first
    }

    fn add_entries(&mut self, rules: &Rules, rule: RuleId) -> EntryId {
        let first = EntryId(self.table.len() as u32);
        for captured in 0..entry_count(rules, rule) as u32 {
            let kind =
                if rules.get(rule).role == Role::Thunk { EntryKind::Thunk } else { EntryKind::Closure { captured } };
            self.add(UNPLANNED, rules.get(rule).arity, rule, kind);
        }
        first
    }

    pub fn has_selections(&self) -> bool {
        SELECTIONS.into_iter().any(|entry| self.get(EntryId(entry)).rule != RuleId(0))
    }

    /// The header of a node that holds so many arguments.
    pub fn header(&mut self, heap: &mut Heap, rules: &Rules, node_type: NodeType, captured: usize) -> Header {
        assert!(captured <= Header::MAX_FIELDS, "a header cannot count so many fields");
        match node_type {
            NodeType::Data(kind) => Header::new(kind, captured),
            NodeType::Record(constructor) => self.record_header(heap, constructor),
            NodeType::Closure(rule) => {
                // Or the header would name an entry of another rule.
                assert!(captured < entry_count(rules, rule), "a closure lacks an argument");
                Header::new(Kind::CLOSURE, 0).with_entry(self.first(heap, rules, rule)).given(captured)
            }
            // Every node has a field, for the day when it is overwritten or moved.
            NodeType::Thunk(rule) => {
                Header::new(Kind::THUNK, captured.max(1)).with_entry(self.first(heap, rules, rule))
            }
        }
    }

    fn record_header(&mut self, heap: &mut Heap, constructor: Constructor) -> Header {
        if let Some(&header) = self.records.get(&constructor) {
            return header;
        }
        let header = heap.record_header(constructor, self.add(UNPLANNED, 0, RuleId(0), EntryKind::Record));
        self.records.insert(constructor, header);
        header
    }

    /// An entry for a call in a rule's code to return to.
    pub fn add_return(&mut self, rule: RuleId, start: Target, registers: u32) -> Return {
        Return::new(self.add(start, 0, rule, EntryKind::Return { registers }), registers)
    }

    /// Where a rule's code starts, if it has any.
    pub fn start_of(&self, rule: RuleId) -> Option<Target> {
        let start = self.get(self.by_rule.get(rule.0 as usize)?.first?).start;
        (start != UNPLANNED).then_some(start)
    }

    pub fn set_code(&mut self, heap: &mut Heap, rules: &Rules, rule: RuleId, start: Target, shuffle: Option<Shuffle>) {
        let first = self.first(heap, rules, rule).0 as usize;
        for entry in &mut self.table[first..first + entry_count(rules, rule)] {
            entry.start = start;
            entry.shuffle = shuffle;
        }
    }
}

fn entry_count(rules: &Rules, rule: RuleId) -> usize {
    match rules.get(rule).role {
        Role::Function => rules.arity(rule),
        Role::Thunk => 1,
    }
}

/// What a thunk's rule selects from its one argument, if that is all it does.
fn as_selection(rules: &Rules, rule: RuleId) -> Option<Selection> {
    let Rule { role: Role::Thunk, arity: 1, body: Body::Template(template), .. } = rules.get(rule) else {
        return None;
    };
    let [Part::Known(Known::Rule(function)), Part::Parameter(0), Part::Apply(0, 1)] = template[..] else { return None };
    selection(rules.built_in(function)?)
}
