//! Folds a type into a tree of the caller's.

use rustc_hash::FxHashMap;

use super::graph::{BASE, Scheme, Type, TypeConstructor, TypeNode, Types};
use crate::base::meter::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeLabel {
    /// Numbered in order of appearance.
    Variable(usize),
    Base(&'static str),
    Constructed(TypeConstructor),
}

impl Types {
    /// Folds a type from its leaves up. A shared part is made once.
    pub fn fold<T: Clone>(&mut self, scheme: &Scheme, mut make: impl FnMut(TypeLabel, Vec<T>) -> T) -> Result<T, Stop> {
        let root = self.find(scheme.root);
        let mut results = FxHashMap::<Type, T>::default();
        let mut variables = 0;
        let mut todo = vec![root];
        while let Some(&node) = todo.last() {
            self.meter.work(8)?;
            let (label, parts) = match self.shape(node) {
                TypeNode::Constructed(constructor, parts) => {
                    (TypeLabel::Constructed(constructor), parts.map(|part| self.find(part)).to_vec())
                }
                TypeNode::Base => (TypeLabel::Base(BASE[node.0 as usize]), Vec::new()),
                TypeNode::Variable | TypeNode::Link(_) => (TypeLabel::Variable(variables), Vec::new()),
            };
            if let Some(&part) = parts.iter().find(|part| !results.contains_key(part)) {
                todo.push(part);
                continue;
            }
            if let TypeLabel::Variable(_) = label {
                variables += 1;
            }
            let whole = make(label, parts.iter().map(|part| results[part].clone()).collect());
            results.insert(node, whole);
            todo.pop();
        }
        Ok(results[&root].clone())
    }
}
