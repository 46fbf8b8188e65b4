//! A combinator term as JSON: a leaf is a string, and an application an array of its head and its arguments.

use serde_json::json;

use super::combinators::Combinators;
use super::page::{Page, Printed};
use crate::base::lease::list_bytes;
use crate::base::meter::Stop;
use crate::combinator::terms::{Comb, Shape};

enum JsonPiece<'a> {
    Term(Comb<'a>),
    Sign(&'static str),
}

pub fn print_json(words: &Combinators, term: Comb, mut page: Page) -> Result<Printed, Stop> {
    let mut todo = vec![JsonPiece::Term(term)];
    while let Some(piece) = todo.pop() {
        match piece {
            JsonPiece::Sign(sign) => page.write(sign),
            JsonPiece::Term(mut head) if matches!(head.shape, Shape::Apply(..)) => {
                page.write("[");
                todo.push(JsonPiece::Sign("]"));
                while let Shape::Apply(function, argument) = head.shape {
                    todo.extend([JsonPiece::Term(argument), JsonPiece::Sign(",")]);
                    head = function;
                }
                todo.push(JsonPiece::Term(head));
            }
            JsonPiece::Term(leaf) => page.write(&json!(words.leaf(leaf.plain_shape())).to_string()),
        }
        page.check_with(list_bytes(&todo))?;
    }
    Ok(page.finish())
}
