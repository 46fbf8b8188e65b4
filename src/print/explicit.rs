//! Terms with nothing left implicit: every parenthesis, indices in place of names, or as JSON.

use std::borrow::Cow;

use serde_json::json;

use super::named_tree::NamedTree;
use super::page::{Page, Printed};
use super::terms::leaf_word;
use super::tree::{Tree, View};
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::languages::notation::{Spelling, Syntax};
use crate::term::table::{Node, Term, Terms};

enum Piece<'a, N> {
    Text(Cow<'a, str>),
    Node(N),
}

fn text<'a, N>(text: impl Into<Cow<'a, str>>) -> Piece<'a, N> {
    Piece::Text(text.into())
}

/// Writes a tree, given the pieces that each node is written as.
fn print<'a, N>(root: N, mut page: Page, pieces: impl Fn(N) -> Vec<Piece<'a, N>>) -> Result<Printed, Stop> {
    let mut todo = vec![Piece::Node(root)];
    while let Some(piece) = todo.pop() {
        match piece {
            Piece::Text(text) => page.write(&text),
            Piece::Node(node) => todo.extend(pieces(node).into_iter().rev()),
        }
        page.check_with(list_bytes(&todo))?;
    }
    Ok(page.finish())
}

/// `(λx. ((f x) y))`
pub fn parenthesised(tree: &NamedTree, syntax: Syntax, page: Page) -> Result<Printed, Stop> {
    let (start, arrow) = if syntax == Syntax::Parenthesised { ("(", " -> ") } else { ("(λ", ". ") };
    print(tree.root(), page, |item| match (tree.view(item), tree.word(item)) {
        (View::Apply(f, a), _) => vec![text("("), Piece::Node(f), text(" "), Piece::Node(a), text(")")],
        (View::Lambda(body) | View::Bracket(body, _), name) => {
            vec![text(start), text(name), text(arrow), Piece::Node(body), text(")")]
        }
        (_, word) if syntax.is_operator(&word) => vec![text("("), text(word), text(")")],
        (_, word) => vec![text(word)],
    })
}

/// `λ λ 1 (λ 1)`: each variable is the number of λs between it and its own. `sign` sets indices apart from numbers.
pub fn nameless(terms: &Terms, term: Term, sign: &str, greek: bool, page: Page) -> Result<Printed, Stop> {
    print((term, false), page, |(term, is_enclosed)| match terms.node(term) {
        _ if is_enclosed => vec![text("("), Piece::Node((term, false)), text(")")],
        Node::Apply(f, a) => vec![Piece::Node((f, terms.is_lambda(f))), text(" "), Piece::Node((a, !terms.is_leaf(a)))],
        Node::Lambda(_, body) => vec![text("λ "), Piece::Node((body, false))],
        Node::Variable(index) => vec![text(format!("{sign}{index}"))],
        leaf => vec![text(leaf_word(terms, leaf, Spelling { greek, ..Spelling::PLAIN }))],
    })
}

/// A leaf is a string, and an application an array of its head and its arguments.
pub fn as_json<T: Tree>(tree: &T, term: T::Node, page: Page) -> Result<Printed, Stop> {
    print((term, false), page, |(term, is_head)| match tree.view(term) {
        View::Apply(f, a) if is_head => vec![Piece::Node((f, true)), text(","), Piece::Node((a, false))],
        View::Apply(..) => vec![text("["), Piece::Node((term, true)), text("]")],
        _ => vec![text(json!(tree.word(term)).to_string())],
    })
}
