//! Combinator terms as trees to print.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::explicit::as_json;
use super::page::{Page, Printed};
use super::style::Style;
use super::tree::{Tree, View, print_tree};
use crate::base::choices::Format;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::equations::Head;
use crate::combinator::terms::{Builder, Expr, Shape};
use crate::languages::constants::constant_word;
use crate::languages::notation::Spelling;
use crate::runtime::reducer::weak_form::{WeakHead, WeakNode};
use crate::term::program::Program;

pub struct Combinators<'a> {
    pub program: &'a Program,
    pub spelling: Spelling,
    /// The program's names that must be spelt differently, as they would read as combinators.
    pub renamed: &'a FxHashMap<Symbol, String>,
    /// Those of the rule whose right side is being printed.
    pub parameters: &'a [String],
}

impl<'a> Combinators<'a> {
    pub fn new(program: &'a Program, spelling: Spelling, renamed: &'a FxHashMap<Symbol, String>) -> Self {
        Self { program, spelling, renamed, parameters: &[] }
    }

    pub fn name(&self, name: Symbol) -> &str {
        self.renamed.get(&name).map_or(self.program.terms.name(name), String::as_str)
    }

    /// Writes a term in the format and the notation of a style.
    pub fn print(&self, term: Expr, style: Style, page: Page) -> Result<Printed, Stop> {
        if style.format == Format::Tree {
            as_json(self, term, page)
        } else {
            print_tree(self, term, style.spelling.syntax, page)
        }
    }

    pub fn leaf(&self, shape: Shape) -> Cow<'_, str> {
        match shape {
            Shape::Constant(constant) => constant_word(&self.program.terms.symbols, constant, self.spelling),
            Shape::Number(number) => number.to_string().into(),
            Shape::Global(global) => self.name(self.program.definition(global).name).into(),
            Shape::Free(name) => self.name(name).into(),
            Shape::Variable(level) => self.parameters[level.0 as usize - 1].as_str().into(),
            _ => unreachable!("a dump has no guards"),
        }
    }
}

impl<'a> Tree for Combinators<'a> {
    type Node = Expr<'a>;

    fn view(&self, node: Expr<'a>) -> View<Expr<'a>> {
        match node.shape {
            Shape::Apply(function, argument) => View::Apply(function, argument),
            _ => View::Word,
        }
    }

    fn word(&self, node: Expr<'a>) -> Cow<'_, str> {
        self.leaf(node.plain_shape())
    }

    fn is_defined(&self, word: &str) -> bool {
        self.program.is_defined(word)
    }
}

/// The term that has these nodes, in prefix order.
pub fn from_weak_form<'a>(nodes: &[WeakNode], builder: Builder<'a>) -> Result<Expr<'a>, Stop> {
    let mut leaves = FxHashMap::default();
    let mut parts = ResultStack::default();
    for &WeakNode { head, arguments } in nodes.iter().rev() {
        let mut made = *leaves.entry(head).or_insert_with(|| {
            builder.make(match head {
                WeakHead::Rule(Head::BuiltIn(constant)) => Shape::Constant(constant),
                WeakHead::Rule(Head::Defined(global)) => Shape::Global(global),
                WeakHead::Variable(name) => Shape::Free(name),
            })
        });
        for _ in 0..arguments {
            made = builder.apply(made, [parts.one()]);
            builder.check(0)?;
        }
        parts.push(made);
    }
    Ok(parts.one())
}
