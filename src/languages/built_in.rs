//! How a language describes what it has built in.

use crate::combinator::constant::Combinator::{B, C, I, K, S, Y};
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;

type Text = &'static str;

/// A name that the reducer implements.
pub struct BuiltIn {
    pub name: Text,
    pub constant: Constant,
    /// Its type, as types are printed.
    pub signature: Text,
    /// What it equals, in its own language; empty for what cannot be defined there.
    pub definition: Text,
    pub meaning: Text,
}

impl BuiltIn {
    /// What a program could define for itself belongs to the prelude, and can be left out.
    pub fn is_in_prelude(&self) -> bool {
        !self.definition.is_empty()
    }
}

pub const fn primitive(name: Text, which: Primitive, signature: Text, definition: Text, meaning: Text) -> BuiltIn {
    BuiltIn { name, constant: Constant::Primitive(which), signature, definition, meaning }
}

pub const fn combinator(name: Text, which: Combinator, signature: Text, definition: Text, meaning: Text) -> BuiltIn {
    BuiltIn { name, constant: Constant::Combinator(which), signature, definition, meaning }
}

/// The combinators of the untyped languages.
#[rustfmt::skip]
pub const COMBINATORS: &[BuiltIn] = &[
    combinator("S", S, "(a -> b -> c) -> (a -> b) -> a -> c", "λf g x. f x (g x)", "gives one argument to two functions"),
    combinator("K", K, "a -> b -> a", "λx y. x", "the first of two arguments"),
    combinator("I", I, "a -> a", "λx. x", "its argument"),
    combinator("B", B, "(a -> b) -> (c -> a) -> c -> b", "λf g x. f (g x)", "one function after another"),
    combinator("C", C, "(a -> b -> c) -> b -> a -> c", "λf g x. f x g", "swaps a function's first two arguments"),
    combinator("Y", Y, "(a -> a) -> a", "λf. (λx. f (x x)) (λx. f (x x))", "a fixed point, which the graph ties as a cycle"),
];

/// The left side, term and meaning of each definition of a library that has each on a line, with its meaning in a comment.
pub fn commented_definitions(library: &str) -> impl Iterator<Item = [&str; 3]> {
    library.lines().filter_map(|line| {
        let (name, rest) = line.split_once(" := ")?;
        let (definition, meaning) = rest.split_once("--")?;
        Some([name, definition.trim(), meaning.trim()])
    })
}

/// The name, type and meaning of each specification of a script that has a comment on its line.
pub fn commented_specifications(script: &str) -> impl Iterator<Item = [&str; 3]> {
    script.lines().filter_map(|line| {
        let (name, rest) = line.split_once(" :: ")?;
        let (signature, meaning) = rest.split_once("||")?;
        Some([name, signature.trim(), meaning.trim()])
    })
}
