//! An unevaluated `snd p` holds all of p, though it needs only half. If p has been evaluated, the collector makes the
//! selection itself, and the other half can be garbage. This is Wadler's cure for that leak.

use rustc_hash::FxHashMap;

use super::header::{EntryId, Header, Kind};
use super::memory::Memory;
use super::value::Value;

/// A field of the nodes of one kind, or else of any record.
#[derive(Clone, Copy)]
pub struct Selection {
    pub kind: Option<Kind>,
    pub field: u32,
}

/// The nodes that do nothing but select from their last field.
#[derive(Default)]
pub struct Selectors {
    /// The plain gear's are applications of these atoms.
    atoms: FxHashMap<Value, Selection>,
    /// The fused gear's are thunks, by entry.
    entries: Vec<Option<Selection>>,
}

impl Selectors {
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty() && self.entries.is_empty()
    }

    pub fn add_atom(&mut self, atom: Value, selection: Selection) {
        self.atoms.insert(atom, selection);
    }

    pub fn add_entry(&mut self, EntryId(entry): EntryId, selection: Selection) {
        self.entries.resize(self.entries.len().max(entry as usize + 1), None);
        self.entries[entry as usize] = Some(selection);
    }

    /// Most nodes are seen at a glance to be none.
    #[inline(always)]
    pub fn may_select(header: Header) -> bool {
        header.with_entry(EntryId::NONE) == Header::new(Kind::THUNK, 1) || header == Header::APPLY
    }

    /// What a node stands for, if it is a selection that can be made now. This is for use during a collection.
    #[inline(never)]
    pub fn select(&self, memory: &Memory, node: Value, header: Header) -> Option<Value> {
        let selection = match header.kind() {
            Kind::THUNK => (*self.entries.get(header.entry().0 as usize)?)?,
            Kind::APPLY if memory.field(node, 0).arity() == 1 => *self.atoms.get(&memory.field(node, 0))?,
            _ => return None,
        };
        let whole = skip_indirections(memory, memory.field(node, header.fields() - 1));
        let header = memory.as_node(whole)?.header();
        let is_right = selection.kind.map_or(header.kind().is_record(), |kind| kind == header.kind());
        if !is_right || selection.field as usize >= header.fields() {
            return None;
        }
        let part = skip_indirections(memory, memory.field(whole, selection.field as usize));
        // One that selects itself is left to be found out when it is evaluated.
        if part == node { None } else { Some(part) }
    }
}

fn skip_indirections(memory: &Memory, mut value: Value) -> Value {
    while let Some(Kind::INDIRECTION | Kind::MOVED) = memory.kind(value) {
        value = memory.field(value, 0);
    }
    value
}
