//! A tree with shared parts, which is safe at any depth.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub struct Shared<L>(Arc<Labelled<L>>);

struct Labelled<L> {
    label: L,
    parts: Vec<Shared<L>>,
}

impl<L> Shared<L> {
    pub fn new(label: L, parts: impl Into<Vec<Self>>) -> Self {
        Self(Arc::new(Labelled { label, parts: parts.into() }))
    }

    pub fn label(&self) -> &L {
        &self.0.label
    }

    pub fn parts(&self) -> &[Self] {
        &self.0.parts
    }
}

impl<L> Clone for Shared<L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<L> Drop for Labelled<L> {
    fn drop(&mut self) {
        let mut todo = mem::take(&mut self.parts);
        while let Some(Shared(part)) = todo.pop() {
            if let Some(mut part) = Arc::into_inner(part) {
                todo.append(&mut part.parts);
            }
        }
    }
}

impl<L: PartialEq> PartialEq for Shared<L> {
    fn eq(&self, other: &Self) -> bool {
        // A pair of shared parts is compared once, or a small graph could take exponential time.
        let mut compared = FxHashSet::default();
        let mut todo = vec![(self, other)];
        while let Some((a, b)) = todo.pop() {
            let is_shared = Arc::strong_count(&a.0) > 1 || Arc::strong_count(&b.0) > 1;
            if is_shared && !compared.insert((Arc::as_ptr(&a.0), Arc::as_ptr(&b.0))) {
                continue;
            }
            if a.label() != b.label() {
                return false;
            }
            todo.extend(a.parts().iter().zip(b.parts()));
        }
        true
    }
}

impl<L: Eq> Eq for Shared<L> {}

/// Builds a tree from its nodes in prefix order.
pub struct PrefixBuilder<L> {
    /// Each unfinished node: its label, how many parts it has, and those so far.
    open: Vec<(L, usize, Vec<Shared<L>>)>,
    whole: Option<Shared<L>>,
}

impl<L> Default for PrefixBuilder<L> {
    fn default() -> Self {
        Self { open: Vec::new(), whole: None }
    }
}

impl<L> PrefixBuilder<L> {
    pub fn push(&mut self, label: L, parts: usize) {
        self.open.push((label, parts, Vec::with_capacity(parts)));
        while let Some((label, _, parts)) = self.open.pop_if(|(_, count, parts)| parts.len() == *count) {
            let finished = Shared::new(label, parts);
            match self.open.last_mut() {
                Some((.., siblings)) => siblings.push(finished),
                None => self.whole = Some(finished),
            }
        }
    }

    pub fn finish(self) -> Shared<L> {
        self.whole.expect("every node has had its parts")
    }
}
