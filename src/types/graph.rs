//! Types, as a graph: a type that is exponential as a tree can be small when its parts are shared.
//!
//! Unification merges nodes, and has no occurs check: that would cost a walk for each variable. Instead a finished
//! statement is searched once for a cycle. The nodes that a statement made are then dropped, but for a compact copy
//! of its type, its [`Scheme`].

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::typing::{Signatures, Typing};
use crate::base::meter::{Account, Meter, Stop};
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::term::table::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeConstructor {
    Function,
    Sum,
    Product,
    /// Both its parts are the type of the elements.
    List,
    /// A first type, and the rest of a sequence that ends in `()`. On its own it is a tuple of more than two.
    Sequence,
    /// The name of a declared type, and the sequence of its arguments.
    Applied,
}

#[derive(Clone, Copy)]
pub(super) enum TypeNode {
    Variable,
    /// Merged with another node.
    Link(Type),
    /// One of [`BASE`], whose index is also its place in the graph, or else the name of a declared type.
    Base,
    /// A variable of a specification, with so many stars. It stands for any type, and so is equal to no other.
    Rigid(u32),
    Constructed(TypeConstructor, [Type; 2]),
}

impl TypeNode {
    pub(super) fn map_parts(self, change: impl FnMut(Type) -> Type) -> Self {
        match self {
            Self::Constructed(constructor, parts) => Self::Constructed(constructor, parts.map(change)),
            Self::Variable | Self::Link(_) | Self::Base | Self::Rigid(_) => self,
        }
    }
}

pub(super) const BASE: [&str; 4] = ["Nat", "Int", "Bool", "()"];

impl Type {
    // Their places in `BASE`.
    pub(super) const NAT: Self = Self(0);
    pub(super) const INT: Self = Self(1);
    pub(super) const UNIT: Self = Self(3);
}

/// A type whose variables are new at each use.
#[derive(Clone)]
pub struct Scheme {
    pub(super) root: Type,
    /// The nodes that hold a variable, each after its parts. The others are shared by all uses.
    generic: Range<u32>,
}

/// A type that a program declares.
#[derive(Clone)]
pub struct Declared {
    pub name: Arc<str>,
    pub arity: usize,
    pub kind: Kind,
    /// The base node of its name.
    pub(super) node: Type,
}

#[derive(Clone)]
pub enum Kind {
    /// It has no values, or none so far.
    Empty,
    /// With its constructors, in the order of their tags.
    Algebraic(Vec<Global>),
    /// With a function from the sequence of its parameters to what it stands for.
    Synonym(Scheme),
    /// With the like for its representation, and the function that shows its values.
    Abstract(Scheme, Option<Global>),
}

pub struct Types {
    pub(super) shapes: Vec<TypeNode>,
    /// The nodes below this belong to schemes.
    pub(super) kept: u32,
    /// The kept nodes that the statement has merged, as they were.
    trail: Vec<(Type, TypeNode)>,
    /// The nodes that it has changed, for the sake of its `let`s.
    pub(super) changes: Vec<Type>,
    pub(super) definitions: FxHashMap<Global, Scheme>,
    pub(super) declared: FxHashMap<Global, Declared>,
    /// The declared type that each base node beyond [`BASE`] names.
    pub(super) named: FxHashMap<Type, Global>,
    /// The most stars that a rigid variable of the statement has.
    pub(super) most_stars: u32,
    pub(super) constants: FxHashMap<Constant, Scheme>,
    /// The types that a reader has found for its expressions.
    pub(super) recorded: FxHashMap<Term, Scheme>,
    pub(super) typing: Typing,
    pub(super) signatures: Signatures,
    pub(super) meter: Arc<Meter>,
}

/// A scheme's nodes, copied out of the graph. A part below `kept` is an old node; any other counts into the copy.
pub(super) struct Detached {
    root: Type,
    shapes: Vec<(TypeNode, bool)>,
}

/// How far a search has come with a node.
#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Done,
}

impl Types {
    pub fn new(meter: Arc<Meter>, typing: Typing, signatures: Signatures) -> Self {
        Self {
            shapes: vec![TypeNode::Base; BASE.len()],
            kept: BASE.len() as u32,
            trail: Vec::new(),
            changes: Vec::new(),
            definitions: FxHashMap::default(),
            declared: FxHashMap::default(),
            named: FxHashMap::default(),
            most_stars: 0,
            constants: FxHashMap::default(),
            recorded: FxHashMap::default(),
            typing,
            signatures,
            meter,
        }
    }

    /// Drops the schemes of the definitions from this number on.
    pub fn forget_from(&mut self, definitions: usize) {
        self.definitions.retain(|global, _| (global.0 as usize) < definitions);
        self.declared.retain(|global, _| (global.0 as usize) < definitions);
        self.named.retain(|_, global| (global.0 as usize) < definitions);
    }

    /// The type that has been found for a definition.
    pub fn scheme(&self, global: Global) -> Option<Scheme> {
        self.definitions.get(&global).cloned()
    }

    /// Notes the type that a reader has found for a definition.
    pub fn define(&mut self, global: Global, scheme: Scheme) {
        self.definitions.insert(global, scheme);
    }

    /// Notes the type that a reader has found for the term of an expression.
    pub fn record(&mut self, term: Term, scheme: Scheme) {
        self.recorded.insert(term, scheme);
    }

    pub(super) fn shape(&self, node: Type) -> TypeNode {
        self.shapes[node.0 as usize]
    }

    pub(super) fn add(&mut self, shape: TypeNode) -> Type {
        self.shapes.push(shape);
        Type(self.shapes.len() as u32 - 1)
    }

    pub fn check(&self, more: usize) -> Result<(), Stop> {
        // A node, its copy, and its share of the tables and stacks of the passes.
        let nodes = (self.shapes.len() + more) as u64;
        self.meter.hold(Account::Types, if nodes < 1 << 31 { nodes * 48 } else { u64::MAX })?;
        self.meter.work(more as u64 + 1)
    }

    fn change(&mut self, node: Type, shape: TypeNode) {
        if node.0 < self.kept {
            self.trail.push((node, self.shape(node)));
        }
        self.changes.push(node);
        self.shapes[node.0 as usize] = shape;
    }

    pub(super) fn link(&mut self, from: Type, to: Type) {
        self.change(from, TypeNode::Link(to));
    }

    /// The parameter and the result of a type that is applied; a variable becomes a function.
    pub fn as_function(&mut self, applied: Type) -> Option<[Type; 2]> {
        let applied = self.find(applied);
        match self.shape(applied) {
            TypeNode::Constructed(TypeConstructor::Function, parts) => Some(parts),
            TypeNode::Variable => {
                let parts = [self.add(TypeNode::Variable), self.add(TypeNode::Variable)];
                self.change(applied, TypeNode::Constructed(TypeConstructor::Function, parts));
                Some(parts)
            }
            TypeNode::Constructed(..) | TypeNode::Base | TypeNode::Rigid(_) | TypeNode::Link(_) => None,
        }
    }

    /// The node that stands for all that have been merged with this one.
    pub fn find(&mut self, start: Type) -> Type {
        let mut end = start;
        while let TypeNode::Link(next) = self.shape(end) {
            end = next;
        }
        let mut node = start;
        while let TypeNode::Link(next) = self.shape(node)
            && next != end
        {
            self.link(node, end);
            node = next;
        }
        end
    }

    /// Makes two types equal, if they can be. Nodes are merged before their parts, so this ends on cycles too.
    pub fn unify(&mut self, a: Type, b: Type) -> Result<bool, Stop> {
        let mut todo = vec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            self.meter.work(4)?;
            let a = self.find(a);
            let b = self.find(b);
            let old = Type(a.0.min(b.0));
            let new = Type(a.0.max(b.0));
            match (self.shape(old), self.shape(new)) {
                _ if a == b => {}
                (_, TypeNode::Variable) => self.link(new, old),
                (TypeNode::Variable, _) => self.link(old, new),
                (TypeNode::Constructed(f, these), TypeNode::Constructed(g, those)) if f == g => {
                    self.link(new, old);
                    todo.extend(these.into_iter().zip(those));
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn instantiate(&mut self, scheme: &Scheme) -> Result<Type, Stop> {
        self.check(scheme.generic.len())?;
        let shift = self.shapes.len() as u32 - scheme.generic.start;
        let fresh = |node: Type| if scheme.generic.contains(&node.0) { Type(node.0 + shift) } else { node };
        for node in scheme.generic.clone() {
            self.add(self.shape(Type(node)).map_parts(fresh));
        }
        Ok(fresh(scheme.root))
    }

    /// Visits the statement's nodes that `roots` reach, each after its parts. Says whether there was no cycle.
    fn post_order(
        &mut self,
        roots: Range<u32>,
        states: &mut [State],
        mut visit: impl FnMut(&mut Self, Type),
    ) -> Result<bool, Stop> {
        let mut todo = Vec::new();
        for root in roots {
            todo.push((Type(root), false));
            while let Some((node, ready)) = todo.pop() {
                self.meter.work(2)?;
                let node = self.find(node);
                let Some(index) = node.0.checked_sub(self.kept) else { continue };
                match (states[index as usize], self.shape(node)) {
                    (State::Done, _) => {}
                    (State::Open, _) if !ready => return Ok(false),
                    (State::Unseen, TypeNode::Constructed(_, [a, b])) => {
                        states[index as usize] = State::Open;
                        todo.extend([(node, true), (b, false), (a, false)]);
                    }
                    (State::Unseen | State::Open, _) => {
                        states[index as usize] = State::Done;
                        visit(self, node);
                    }
                }
            }
        }
        Ok(true)
    }

    pub(super) fn is_finite(&mut self) -> Result<bool, Stop> {
        let mut states = vec![State::Unseen; self.shapes.len() - self.kept as usize];
        self.post_order(self.kept..self.shapes.len() as u32, &mut states, |_, _| {})
    }

    /// `states` and `places` have an entry for each node of the statement, and serve one root after another.
    fn copy_out(&mut self, root: Type, states: &mut [State], places: &mut [u32]) -> Result<Detached, Stop> {
        let kept = self.kept;
        let mut shapes = Vec::<(TypeNode, bool)>::new();
        let mut visited = Vec::new();
        let place = |places: &[u32], node: Type| match node.0.checked_sub(kept) {
            Some(new) => Type(places[new as usize]),
            None => node,
        };
        self.post_order(root.0..root.0 + 1, states, |types, node| {
            let copy = match types.shape(node) {
                TypeNode::Constructed(constructor, parts) => {
                    let parts = parts.map(|part| place(places, types.find(part)));
                    let generic = parts.iter().any(|part| part.0 >= kept && shapes[(part.0 - kept) as usize].1);
                    (TypeNode::Constructed(constructor, parts), generic)
                }
                _ => (TypeNode::Variable, true),
            };
            places[(node.0 - kept) as usize] = kept + shapes.len() as u32;
            shapes.push(copy);
            visited.push(node.0 - kept);
        })?;
        for index in visited {
            states[index as usize] = State::Unseen;
        }
        Ok(Detached { root: place(places, self.find(root)), shapes })
    }

    /// Drops what the statement has done to the graph.
    pub fn reset(&mut self) {
        while let Some((node, shape)) = self.trail.pop() {
            self.shapes[node.0 as usize] = shape;
        }
        self.changes = Vec::new();
        self.most_stars = 0;
        let dropped = self.shapes.len() - self.kept as usize;
        self.shapes.truncate(self.kept as usize);
        if dropped > 1 << 16 {
            self.shapes.shrink_to_fit();
        }
    }

    /// Ends a statement, keeping these of its types as schemes.
    pub fn generalise(&mut self, roots: &[Type]) -> Result<Vec<Scheme>, Stop> {
        let nodes = self.shapes.len() - self.kept as usize;
        let (mut states, mut places) = (vec![State::Unseen; nodes], vec![0; nodes]);
        let mut copies = Vec::new();
        let mut copied = 0;
        for &root in roots {
            // The last copy is not counted, as a node's share of the memory allows for one.
            self.meter.check_room(copied * size_of::<(TypeNode, bool)>())?;
            let copy = self.copy_out(root, &mut states, &mut places)?;
            copied += copy.shapes.len();
            copies.push(copy);
        }
        drop((states, places));
        self.reset();
        let schemes = copies.iter().map(|copy| self.copy_in(copy)).collect();
        self.kept = self.shapes.len() as u32;
        self.check(0)?;
        Ok(schemes)
    }

    /// Puts a copy back into the graph. The nodes that hold a variable come last, so that they are one range.
    fn copy_in(&mut self, copy: &Detached) -> Scheme {
        let kept = self.kept;
        let mut places = vec![Type(0); copy.shapes.len()];
        let mut start = 0;
        let place = |places: &[Type], node: Type| match node.0.checked_sub(kept) {
            Some(new) => places[new as usize],
            None => node,
        };
        for wants_generic in [false, true] {
            start = self.shapes.len() as u32;
            for (index, &(shape, is_generic)) in copy.shapes.iter().enumerate() {
                if is_generic != wants_generic {
                    continue;
                }
                places[index] = self.add(shape.map_parts(|part| place(&places, part)));
            }
        }
        Scheme { root: place(&places, copy.root), generic: start..self.shapes.len() as u32 }
    }
}
