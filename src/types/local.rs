//! The types of `let`s, whose variables are new at each use unless the terms around the `let` have them too.
//!
//! A node that was made while the value was inferred belongs to the `let` alone, unless an older node has been changed
//! to reach it. So only the changes need be searched, and not all that is in scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Type, TypeNode, Types};
use crate::base::meter::Stop;

/// The state of the graph before a value is inferred.
#[derive(Clone, Copy)]
pub struct Snapshot {
    nodes: u32,
    changes: usize,
}

/// The type of a bound variable.
pub struct LocalScheme {
    pub root: Type,
    /// The nodes that each use copies, each after its parts.
    pub generic: Vec<Type>,
}

impl LocalScheme {
    /// A parameter has one type at all its uses.
    pub fn monomorphic(root: Type) -> Self {
        Self { root, generic: Vec::new() }
    }
}

impl Types {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { nodes: self.shapes.len() as u32, changes: self.changes.len() }
    }

    /// The nodes made since a snapshot that older ones reach.
    fn shared_since(&mut self, snapshot: Snapshot) -> Result<FxHashSet<Type>, Stop> {
        let mut todo = self.changes.split_off(snapshot.changes);
        // A `let` around this one began earlier, so it has no use for the others either.
        todo.retain(|node| node.0 < snapshot.nodes);
        self.changes.extend(&todo);
        let mut shared = FxHashSet::default();
        while let Some(node) = todo.pop() {
            self.meter.work(4)?;
            let parts = match self.shape(node) {
                TypeNode::Link(next) => [next; 2],
                TypeNode::Constructed(_, parts) => parts,
                TypeNode::Variable | TypeNode::Base | TypeNode::Rigid(_) => continue,
            };
            for part in parts {
                if part.0 >= snapshot.nodes && shared.insert(part) {
                    todo.push(part);
                }
            }
        }
        Ok(shared)
    }

    /// The schemes of the names that are defined together.
    pub fn generalise_since(&mut self, snapshot: Snapshot, roots: &[Type]) -> Result<Vec<LocalScheme>, Stop> {
        let shared = self.shared_since(snapshot)?;
        roots.iter().map(|&root| self.local_scheme(snapshot, &shared, root)).collect()
    }

    fn local_scheme(&mut self, snapshot: Snapshot, shared: &FxHashSet<Type>, root: Type) -> Result<LocalScheme, Stop> {
        let root = self.find(root);
        let mut generic = Vec::new();
        // Whether each node that has been met holds a variable of the `let`'s own.
        let mut is_generic = FxHashMap::<Type, bool>::default();
        let mut todo = vec![(root, false)];
        while let Some((node, has_parts)) = todo.pop() {
            self.meter.work(4)?;
            if !has_parts && (node.0 < snapshot.nodes || shared.contains(&node) || is_generic.contains_key(&node)) {
                continue;
            }
            let holds_variable = match self.shape(node) {
                TypeNode::Constructed(_, parts) if has_parts => {
                    parts.into_iter().any(|part| is_generic.get(&self.find(part)) == Some(&true))
                }
                TypeNode::Constructed(_, [a, b]) => {
                    todo.extend([(node, true), (self.find(b), false), (self.find(a), false)]);
                    false
                }
                TypeNode::Variable | TypeNode::Link(_) => true,
                TypeNode::Base | TypeNode::Rigid(_) => false,
            };
            is_generic.insert(node, holds_variable);
            if holds_variable {
                generic.push(node);
            }
        }
        Ok(LocalScheme { root, generic })
    }

    pub fn instantiate_local(&mut self, scheme: &LocalScheme) -> Result<Type, Stop> {
        self.check(scheme.generic.len())?;
        let mut copies = FxHashMap::default();
        let copy_of = |copies: &FxHashMap<Type, Type>, node: Type| copies.get(&node).copied().unwrap_or(node);
        for &node in &scheme.generic {
            let shape = self.shape(node).map_parts(|part| copy_of(&copies, self.find(part)));
            copies.insert(node, self.add(shape));
        }
        Ok(copy_of(&copies, scheme.root))
    }
}
