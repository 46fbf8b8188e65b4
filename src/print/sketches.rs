//! The first few nodes of a value, with lists, strings and constructors as an equational script writes them.

use super::named_tree::NamedTree;
use super::page::Page;
use super::tree::{View, print_argument, print_tree};
use crate::base::meter::{Limits, Meter};
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbols;
use crate::combinator::constant::Constant;
use crate::languages::constants::plain_word;
use crate::languages::notation::{Spelling, Syntax};
use crate::runtime::datum::Datum;

const SPELLING: Spelling = Spelling { syntax: Syntax::Equational, greek: false };

/// `is_argument` says whether it will be written after a function.
pub fn print_equational(sketch: Vec<Datum>, symbols: &Symbols, is_argument: bool) -> String {
    let meter = Meter::new(&Limits::default());
    let mut tree = NamedTree::new(&meter);
    let mut parts = ResultStack::default();
    for datum in sketch.into_iter().rev() {
        let fields = datum.fields();
        let mut item = tree.add(View::Word, &word(datum, symbols));
        for _ in 0..fields {
            item = tree.add(View::Apply(item, parts.one()), "");
        }
        parts.push(item);
    }
    let print = if is_argument { print_argument } else { print_tree };
    print(&tree, tree.root(), SPELLING.syntax, Page::new(&meter)).expect("a sketch is short").text
}

fn word(datum: Datum, symbols: &Symbols) -> String {
    let constant = match datum {
        Datum::Primitive(primitive) | Datum::Constructor(primitive) => Constant::Primitive(primitive),
        Datum::Character(character) => Constant::Character(character),
        Datum::Float(number) => Constant::Float(number),
        Datum::Packed(constructor) => Constant::Pack(constructor),
        Datum::Number(number) => return number.to_string(),
        Datum::Word(word) => return word,
        Datum::Function => return "<function>".into(),
        Datum::Unknown => return "…".into(),
    };
    plain_word(symbols, constant, SPELLING).into_owned()
}
