//! Combinator terms as trees to print.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::tree::{Tree, View};
use crate::base::symbols::Symbol;
use crate::combinator::terms::{Comb, Shape};
use crate::term::program::Program;

pub struct Combinators<'a> {
    pub program: &'a Program,
    pub greek: bool,
    /// The program's names that must be spelt differently, as they would read as combinators.
    pub renamed: &'a FxHashMap<Symbol, String>,
}

impl Combinators<'_> {
    pub fn name(&self, name: Symbol) -> &str {
        self.renamed.get(&name).map_or(self.program.terms.name(name), String::as_str)
    }

    pub fn leaf(&self, shape: Shape) -> Cow<'_, str> {
        match shape {
            Shape::Constant(constant) => constant.name(self.greek),
            Shape::Number(number) => number.to_string().into(),
            Shape::Global(global) => self.name(self.program.definition(global).name).into(),
            Shape::Free(name) => self.name(name).into(),
            _ => unreachable!("a dump has neither variables nor guards"),
        }
    }
}

impl<'a> Tree for Combinators<'a> {
    type Node = Comb<'a>;

    fn view(&self, node: Comb<'a>) -> View<Comb<'a>> {
        match node.shape {
            Shape::Apply(function, argument) => View::Apply(function, argument),
            _ => View::Word,
        }
    }

    fn word(&self, node: Comb<'a>) -> Cow<'_, str> {
        self.leaf(node.plain_shape())
    }
}
