//! Folds a type into a tree of the caller's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::{BASE, Scheme, Type, TypeConstructor, TypeNode, Types};
use super::shapes::Shape;
use crate::base::meter::Stop;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeLabel {
    /// Numbered in order of appearance.
    Variable(usize),
    Base(&'static str),
    Constructed(TypeConstructor),
    Declared(Arc<str>),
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
            if results.contains_key(&node) {
                todo.pop();
                continue;
            }
            let (label, parts) = self.label(node, variables);
            let waiting = todo.len();
            todo.extend(parts.iter().rev().filter(|part| !results.contains_key(part)));
            if todo.len() > waiting {
                continue;
            }
            if let TypeLabel::Variable(_) = label {
                variables += 1;
            }
            let whole = make(label, parts.iter().map(|part| results[part].clone()).collect());
            results.insert(node, whole);
        }
        Ok(results[&root].clone())
    }

    /// What a node is, and its parts. `variables` have come before it.
    fn label(&mut self, node: Type, variables: usize) -> (TypeLabel, Vec<Type>) {
        if let Shape::Declared(global, arguments) = self.view(node) {
            return (TypeLabel::Declared(self.declared[&global].name.clone()), arguments);
        }
        match self.shape(node) {
            TypeNode::Constructed(TypeConstructor::Sequence, _) => {
                (TypeLabel::Constructed(TypeConstructor::Sequence), self.members(node))
            }
            TypeNode::Constructed(constructor, parts) => {
                (TypeLabel::Constructed(constructor), parts.map(|part| self.find(part)).to_vec())
            }
            TypeNode::Base => (TypeLabel::Base(BASE[node.0 as usize]), Vec::new()),
            TypeNode::Variable | TypeNode::Rigid(_) | TypeNode::Link(_) => (TypeLabel::Variable(variables), Vec::new()),
        }
    }
}
