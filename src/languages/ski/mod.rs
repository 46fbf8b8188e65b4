//! `ski`: combinatory logic as the books write it.

use crate::combinator::constant::Combinator::{BStar, CPrime, Iota, SPrime, W};
use crate::languages::built_in::{BuiltIn, COMBINATORS, combinator, commented_definitions};
use crate::languages::lambda::{BARE, LAMBDA};
use crate::languages::notation::Syntax;
use crate::languages::profile::{Dumps, Profile, Results};
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::is_name;

const BIRDS: &str = include_str!("birds.ski");

const DIALECT: Dialect =
    Dialect { lets: false, may_have_letters: false, combinatory: true, binder_signs: true, ..Dialect::PLAIN };

#[rustfmt::skip]
const FURTHER_COMBINATORS: &[BuiltIn] = &[
    combinator("W", W, "(a -> a -> b) -> a -> b", "λf x. f x x", "gives a function its argument twice"),
    combinator("ι", Iota, "(((a -> b -> c) -> (a -> b) -> a -> c) -> (d -> e -> d) -> f) -> f", "λx. x S K", "a basis on its own"),
    combinator("S'", SPrime, "(a -> b -> c) -> (d -> a) -> (d -> b) -> d -> c", "λc f g x. c (f x) (g x)", "Turner's S that reaches past c"),
    combinator("B*", BStar, "(a -> b) -> (c -> a) -> (d -> c) -> d -> b", "λc f g x. c (f (g x))", "the same for B"),
    combinator("C'", CPrime, "(a -> b -> c) -> (d -> a) -> b -> d -> c", "λc f g x. c (f x) g", "the same for C"),
];

pub const SKI: Profile = Profile {
    name: "ski",
    extensions: &["ski"],
    dialect: DIALECT,
    imported_as: Some(DIALECT),
    may_be_meant: has_only_short_words,
    built_ins: &[COMBINATORS, FURTHER_COMBINATORS],
    prelude: |_| Some(BIRDS.into()),
    results: Results::WeakNormalForms,
    syntax: Syntax::Prefix,
    dumps: Dumps {
        is_name: |word| is_name(word, DIALECT),
        is_predefined: |name| commented_definitions(BIRDS).any(|[head, ..]| head.split(' ').next() == Some(name)),
        ..LAMBDA.dumps
    },
    ..BARE
};

/// Whether a program has S, K or I, and no word but capitals and the letters of variables.
fn has_only_short_words(tokens: &[String]) -> bool {
    let mut runs = tokens.iter().flat_map(|token| token.split(|c: char| !c.is_lowercase()));
    tokens.iter().any(|token| token.contains(['S', 'K', 'I']))
        && runs.all(|run| run.len() < 2 || run.chars().all(|c| "abcfgpqwxyz".contains(c)))
}
