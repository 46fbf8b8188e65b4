//! What a function in a tracked graph is called.

use rustc_hash::FxHashMap;

use crate::combinator::sites::{SiteKind, Sites};
use crate::combinator::terms::Guard;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Atom, Value};
use crate::runtime::plain::spine::{FUNCTION, missing_arguments};

/// The sites of a graph, and that of each rule by its number.
pub struct SiteTable {
    pub sites: Sites,
    pub rules: Vec<u32>,
    /// For the atom of a function and a number of missing arguments, the last application that had such a value.
    pub partial_calls: FxHashMap<(Value, u32), u32>,
}

pub struct KnownFunction {
    /// Nothing for a λ that has no name.
    pub name: Option<String>,
    pub site: Option<u32>,
    /// The application that has last left it without these arguments.
    pub partial_call_site: Option<u32>,
    pub given: u32,
    pub missing: u32,
}

impl KnownFunction {
    /// As an argument is written.
    pub fn word(&self) -> String {
        match &self.name {
            Some(name) if self.given > 0 => format!("({name} …)"),
            Some(name) if name.starts_with(|c: char| c.is_alphanumeric() || c == '_') => name.clone(),
            Some(operator) => format!("({operator})"),
            None => "(λ…)".into(),
        }
    }
}

impl SiteTable {
    /// The site that a redex with this head enters.
    pub fn site_of(&self, head: Value) -> Option<u32> {
        match head.as_atom()? {
            Atom::Guard(Guard::Tick { site, .. }) => Some(site),
            Atom::Defined { number, .. } => Some(self.rules[number as usize]),
            _ => None,
        }
    }

    pub fn function(&self, heap: &Heap, value: Value) -> Option<KnownFunction> {
        let (head, missing) = head_and_missing(heap, value);
        let partial_call_site = self.partial_calls.get(&(head, missing)).copied();
        let site = self.site_of(head);
        let (name, parameters) = match site.map(|site| (site, self.sites.get(site).kind)) {
            Some((site, SiteKind::Definition(parameters))) => (Some(self.sites.owner(site).name.clone()), parameters),
            Some((_, kind)) => (None, kind.parameters()),
            None => (Some(heap.as_constant(head)?.name(false).into_owned()), head.arity()),
        };
        (missing > 0).then_some(KnownFunction {
            name,
            site,
            partial_call_site,
            given: parameters.saturating_sub(missing),
            missing,
        })
    }
}

/// The atom at the head of a value, and how many arguments the value lacks.
pub fn head_and_missing(heap: &Heap, value: Value) -> (Value, u32) {
    let mut head = heap.follow(value);
    let missing = missing_arguments(heap, head);
    while heap.kind(head) == Some(Kind::PARTIAL) {
        head = heap.follow(heap.field(head, FUNCTION));
    }
    (head, missing)
}
