//! Types, as a graph: a type that is exponential as a tree can be small when its parts are shared.
//!
//! Unification merges nodes, and has no occurs check: that would cost a walk for each variable. Instead a finished
//! statement is searched once for a cycle. The nodes that a statement made are then dropped, but for a compact copy
//! of its type, its [`Scheme`].

mod infer;
mod notation;

pub use notation::Style;

use crate::combinator::{Constant, Global};
use crate::meter::{Account, Meter, Stop};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Type(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Former {
    Function,
    Sum,
    Product,
    /// Both its parts are the type of the elements.
    List,
}

#[derive(Clone, Copy)]
enum Shape {
    Variable,
    /// Merged with another node.
    Link(Type),
    /// An index into [`BASE`], which is also its place in the graph.
    Base,
    Formed(Former, [Type; 2]),
}

const BASE: [&str; 4] = ["Nat", "Int", "Bool", "()"];

/// A type whose variables are new at each use.
#[derive(Clone)]
pub struct Scheme {
    root: Type,
    /// The nodes that hold a variable, each after its parts. The others are shared by all uses.
    generic: Range<u32>,
}

pub struct Types {
    shapes: Vec<Shape>,
    /// The nodes below this belong to schemes.
    kept: u32,
    /// The kept nodes that the statement has merged, as they were.
    trail: Vec<(Type, Shape)>,
    definitions: FxHashMap<Global, Scheme>,
    constants: FxHashMap<Constant, Scheme>,
    /// Whether numbers are Mini-Lambda's, and pairs are written its way.
    mini: bool,
    meter: Arc<Meter>,
}

/// A scheme's nodes, copied out of the graph. A part below `kept` is an old node; any other counts into the copy.
struct Extract {
    root: Type,
    shapes: Vec<(Shape, bool)>,
}

impl Types {
    pub fn new(meter: Arc<Meter>, mini: bool) -> Self {
        let (shapes, (definitions, constants)) = (vec![Shape::Base; BASE.len()], Default::default());
        Self { kept: shapes.len() as u32, shapes, trail: Vec::new(), definitions, constants, mini, meter }
    }

    /// Drops the schemes of the definitions from this number on.
    pub fn forget_from(&mut self, definitions: usize) {
        self.definitions.retain(|global, _| (global.0 as usize) < definitions);
    }

    fn shape(&self, node: Type) -> Shape {
        self.shapes[node.0 as usize]
    }

    fn add(&mut self, shape: Shape) -> Type {
        self.shapes.push(shape);
        Type(self.shapes.len() as u32 - 1)
    }

    fn check(&self, more: usize) -> Result<(), Stop> {
        // A node, its copy, and its share of the tables and stacks of the passes.
        let nodes = (self.shapes.len() + more) as u64;
        self.meter.hold(Account::Types, if nodes < 1 << 31 { nodes * 48 } else { u64::MAX })?;
        self.meter.work(more as u64 + 1)
    }

    fn link(&mut self, from: Type, to: Type) {
        if from.0 < self.kept {
            self.trail.push((from, self.shape(from)));
        }
        self.shapes[from.0 as usize] = Shape::Link(to);
    }

    fn find(&mut self, start: Type) -> Type {
        let mut end = start;
        while let Shape::Link(next) = self.shape(end) {
            end = next;
        }
        let mut node = start;
        while let Shape::Link(next) = self.shape(node)
            && next != end
        {
            self.link(node, end);
            node = next;
        }
        end
    }

    /// Makes two types equal, if they can be. Nodes are merged before their parts, so this ends on cycles too.
    fn unify(&mut self, a: Type, b: Type) -> Result<bool, Stop> {
        let mut todo = vec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            self.meter.work(4)?;
            let (a, b) = (self.find(a), self.find(b));
            let (old, new) = if a.0 < b.0 { (a, b) } else { (b, a) };
            match (self.shape(old), self.shape(new)) {
                _ if a == b => {}
                (_, Shape::Variable) => self.link(new, old),
                (Shape::Variable, _) => self.link(old, new),
                (Shape::Formed(f, these), Shape::Formed(g, those)) if f == g => {
                    self.link(new, old);
                    todo.extend(these.into_iter().zip(those));
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn instantiate(&mut self, scheme: &Scheme) -> Result<Type, Stop> {
        self.check(scheme.generic.len())?;
        let shift = self.shapes.len() as u32 - scheme.generic.start;
        let fresh = |node: Type| if scheme.generic.contains(&node.0) { Type(node.0 + shift) } else { node };
        for node in scheme.generic.clone() {
            self.add(match self.shape(Type(node)) {
                Shape::Formed(former, parts) => Shape::Formed(former, parts.map(fresh)),
                shape => shape,
            });
        }
        Ok(fresh(scheme.root))
    }

    /// Visits the statement's nodes that `roots` reach, each after its parts. Says whether there was no cycle.
    fn in_order(&mut self, roots: Range<u32>, mut visit: impl FnMut(&mut Self, Type)) -> Result<bool, Stop> {
        const UNSEEN: u8 = 0;
        const OPEN: u8 = 1;
        const DONE: u8 = 2;
        let (mut states, mut todo) = (vec![UNSEEN; self.shapes.len() - self.kept as usize], Vec::new());
        for root in roots {
            todo.push((Type(root), false));
            while let Some((node, ready)) = todo.pop() {
                self.meter.work(2)?;
                let node = self.find(node);
                let Some(index) = node.0.checked_sub(self.kept) else { continue };
                match (states[index as usize], self.shape(node)) {
                    (DONE, _) => {}
                    (OPEN, _) if !ready => return Ok(false),
                    (UNSEEN, Shape::Formed(_, [a, b])) => {
                        states[index as usize] = OPEN;
                        todo.extend([(node, true), (b, false), (a, false)]);
                    }
                    _ => {
                        states[index as usize] = DONE;
                        visit(self, node);
                    }
                }
            }
        }
        Ok(true)
    }

    fn is_finite(&mut self) -> Result<bool, Stop> {
        self.in_order(self.kept..self.shapes.len() as u32, |_, _| {})
    }

    fn copy_out(&mut self, root: Type) -> Result<Extract, Stop> {
        let (kept, mut shapes) = (self.kept, Vec::<(Shape, bool)>::new());
        let mut places = vec![0; self.shapes.len() - kept as usize];
        let place =
            |places: &[u32], node: Type| node.0.checked_sub(kept).map_or(node, |new| Type(places[new as usize]));
        self.in_order(root.0..root.0 + 1, |types, node| {
            let copy = match types.shape(node) {
                Shape::Formed(former, parts) => {
                    let parts = parts.map(|part| place(&places, types.find(part)));
                    let generic = parts.iter().any(|part| part.0 >= kept && shapes[(part.0 - kept) as usize].1);
                    (Shape::Formed(former, parts), generic)
                }
                variable => (variable, true),
            };
            places[(node.0 - kept) as usize] = kept + shapes.len() as u32;
            shapes.push(copy);
        })?;
        Ok(Extract { root: place(&places, self.find(root)), shapes })
    }

    /// Drops what the statement has done to the graph.
    fn reset(&mut self) {
        self.trail.drain(..).rev().for_each(|(node, shape)| self.shapes[node.0 as usize] = shape);
        self.shapes.truncate(self.kept as usize);
    }

    /// Ends a statement, keeping these of its types as schemes.
    fn generalise(&mut self, roots: &[Type]) -> Result<Vec<Scheme>, Stop> {
        let copies: Vec<Extract> = roots.iter().map(|&root| self.copy_out(root)).collect::<Result<_, _>>()?;
        self.reset();
        let kept = self.kept;
        let schemes = copies.into_iter().map(|copy| {
            let (mut places, mut start) = (vec![Type(0); copy.shapes.len()], 0);
            let place = |places: &[Type], node: Type| node.0.checked_sub(kept).map_or(node, |new| places[new as usize]);
            for generic in [false, true] {
                start = self.shapes.len() as u32;
                for (index, &(shape, _)) in copy.shapes.iter().enumerate().filter(|(_, node)| node.1 == generic) {
                    places[index] = self.add(match shape {
                        Shape::Formed(former, parts) => Shape::Formed(former, parts.map(|part| place(&places, part))),
                        variable => variable,
                    });
                }
            }
            Scheme { root: place(&places, copy.root), generic: start..self.shapes.len() as u32 }
        });
        let schemes = schemes.collect();
        self.kept = self.shapes.len() as u32;
        self.check(0)?;
        Ok(schemes)
    }
}
