//! Builds types and takes them apart, for a reader that infers them on its own syntax.
//!
//! A node has two parts, so longer things are sequences:
//!
//! ```text
//! (a,b,c)      Sequence(a, Sequence(b, Sequence(c, ())))
//! table a b    Applied(table, Sequence(a, Sequence(b, ())))
//! ```

use rustc_hash::FxHashMap;

use super::graph::{BASE, Scheme, Type, TypeConstructor, TypeNode, Types};
use crate::combinator::terms::Global;
use crate::term::notes::{Annotation, TypeToken};

/// The root of a type.
#[derive(Clone, PartialEq, Eq)]
pub enum Shape {
    Variable,
    /// With its number of stars.
    Rigid(u32),
    Function(Type, Type),
    List(Type),
    /// Of no parts, or of two or more.
    Tuple(Vec<Type>),
    Declared(Global, Vec<Type>),
}

impl Types {
    pub fn variable(&mut self) -> Type {
        self.add(TypeNode::Variable)
    }

    pub fn rigid(&mut self, stars: u32) -> Type {
        self.most_stars = self.most_stars.max(stars);
        self.add(TypeNode::Rigid(stars))
    }

    pub fn function(&mut self, parameter: Type, result: Type) -> Type {
        self.add(TypeNode::Constructed(TypeConstructor::Function, [parameter, result]))
    }

    pub fn list(&mut self, item: Type) -> Type {
        self.add(TypeNode::Constructed(TypeConstructor::List, [item; 2]))
    }

    pub fn tuple(&mut self, parts: &[Type]) -> Type {
        match *parts {
            [first, second] => self.add(TypeNode::Constructed(TypeConstructor::Product, [first, second])),
            _ => self.sequence(parts),
        }
    }

    pub(super) fn sequence(&mut self, members: &[Type]) -> Type {
        let mut rest = Type::UNIT;
        for &member in members.iter().rev() {
            rest = self.add(TypeNode::Constructed(TypeConstructor::Sequence, [member, rest]));
        }
        rest
    }

    pub(super) fn members(&mut self, mut sequence: Type) -> Vec<Type> {
        let mut members = Vec::new();
        loop {
            sequence = self.find(sequence);
            let TypeNode::Constructed(_, [first, rest]) = self.shape(sequence) else { return members };
            members.push(self.find(first));
            sequence = rest;
        }
    }

    /// Equal types that have been unified have the same parts. Numbers and sums that are built in have no shape here,
    /// and pass for variables.
    pub fn view(&mut self, node: Type) -> Shape {
        let node = self.find(node);
        match self.shape(node) {
            TypeNode::Rigid(stars) => Shape::Rigid(stars),
            TypeNode::Base if node == Type::UNIT => Shape::Tuple(Vec::new()),
            TypeNode::Base if let Some(&global) = self.named.get(&node) => Shape::Declared(global, Vec::new()),
            TypeNode::Constructed(constructor, parts) => {
                let [first, second] = parts.map(|part| self.find(part));
                match constructor {
                    TypeConstructor::Function => Shape::Function(first, second),
                    TypeConstructor::List => Shape::List(first),
                    TypeConstructor::Product => Shape::Tuple(vec![first, second]),
                    TypeConstructor::Sequence => Shape::Tuple(self.members(node)),
                    TypeConstructor::Applied => Shape::Declared(self.named[&first], self.members(second)),
                    TypeConstructor::Sum => Shape::Variable,
                }
            }
            TypeNode::Variable | TypeNode::Link(_) | TypeNode::Base => Shape::Variable,
        }
    }

    /// Whether an annotation is this very type, but for the names of its variables.
    pub fn is_written_as(&mut self, scheme: &Scheme, annotation: &Annotation) -> bool {
        let mut types = FxHashMap::default();
        let mut names = FxHashMap::default();
        let mut todo = vec![scheme.root];
        // Backwards, each sign comes before its parts, and the last part first.
        annotation.signs.iter().rev().all(|&sign| {
            let Some(node) = todo.pop().map(|node| self.find(node)) else { return false };
            match (sign, self.shape(node)) {
                (TypeToken::Base(name), _) => BASE.get(node.0 as usize) == Some(&name),
                (TypeToken::Variable(name), TypeNode::Variable) => {
                    *types.entry(name).or_insert(node) == node && *names.entry(node).or_insert(name) == name
                }
                (TypeToken::Function, TypeNode::Constructed(TypeConstructor::Function, parts))
                | (TypeToken::Sum, TypeNode::Constructed(TypeConstructor::Sum, parts))
                | (TypeToken::Pair, TypeNode::Constructed(TypeConstructor::Product, parts)) => {
                    todo.extend(parts);
                    true
                }
                (TypeToken::List, TypeNode::Constructed(TypeConstructor::List, [item, _])) => {
                    todo.push(item);
                    true
                }
                _ => false,
            }
        })
    }

    /// Whether two types look as if they could be made equal.
    pub fn resemble(&mut self, a: Type, b: Type) -> bool {
        self.difference(a, b).is_none()
    }

    /// Parts of two types that cannot be made equal. It changes neither, and looks only near their roots.
    pub fn difference(&mut self, a: Type, b: Type) -> Option<(Type, Type)> {
        const NODES: usize = 200;
        let mut todo = vec![(a, b)];
        for _ in 0..NODES {
            let Some((a, b)) = todo.pop() else { break };
            let [a, b] = [a, b].map(|node| self.find(node));
            match (self.shape(a), self.shape(b)) {
                _ if a == b => {}
                (TypeNode::Variable, _) | (_, TypeNode::Variable) => {}
                (TypeNode::Constructed(f, these), TypeNode::Constructed(g, those)) if f == g => {
                    todo.extend(these.into_iter().zip(those));
                }
                _ => return Some((a, b)),
            }
        }
        None
    }
}
