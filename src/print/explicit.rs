//! Terms with nothing left implicit: every parenthesis, or indices in place of names.

use super::outline::{Item, Outline};
use super::terms::leaf_word;
use super::tree::View;
use crate::base::lease::list_bytes;
use crate::base::meter::{Meter, Stop};
use crate::languages::notation::Syntax;
use crate::print::tree::Tree;
use crate::term::table::{Node, Term, Terms};

/// A piece of text that is still to be written.
enum Unwritten<T> {
    Text(&'static str),
    Term(T),
}

/// `(λx. ((f x) y))`
pub fn parenthesised(outline: &Outline, syntax: Syntax, meter: &Meter) -> Result<String, Stop> {
    let mut out = String::new();
    let mut todo = vec![Unwritten::<Item>::Term(outline.root())];
    while let Some(piece) = todo.pop() {
        match piece {
            Unwritten::Text(text) => out.push_str(text),
            Unwritten::Term(item) => match (outline.view(item), &*outline.word(item)) {
                (View::Apply(f, a), _) => todo.extend([
                    Unwritten::Text(")"),
                    Unwritten::Term(a),
                    Unwritten::Text(" "),
                    Unwritten::Term(f),
                    Unwritten::Text("("),
                ]),
                (View::Lambda(body) | View::Bracket(body, _), name) => {
                    out.extend(if syntax == Syntax::Parenthesised { ["(", name, " -> "] } else { ["(λ", name, ". "] });
                    todo.extend([Unwritten::Text(")"), Unwritten::Term(body)]);
                }
                (_, word) if syntax.is_operator(word) => out.extend(["(", word, ")"]),
                (_, word) => out.push_str(word),
            },
        }
        meter.check_output(out.len() as u64)?;
        meter.check_room(out.len() + list_bytes(&todo))?;
        meter.work(2)?;
    }
    Ok(out)
}

/// `λ λ 1 (λ 1)`: each variable is the number of λs between it and its own. `sign` sets indices apart from numbers.
pub fn nameless(terms: &Terms, term: Term, sign: &str, greek: bool) -> Result<String, Stop> {
    let mut out = String::new();
    let mut todo = vec![Unwritten::Term((term, false))];
    while let Some(piece) = todo.pop() {
        match piece {
            Unwritten::Text(text) => out.push_str(text),
            Unwritten::Term((term, true)) => {
                todo.extend([Unwritten::Text(")"), Unwritten::Term((term, false)), Unwritten::Text("(")])
            }
            Unwritten::Term((term, false)) => match terms.node(term) {
                Node::Apply(f, a) => {
                    todo.extend([
                        Unwritten::Term((a, !terms.is_leaf(a))),
                        Unwritten::Text(" "),
                        Unwritten::Term((f, terms.is_lambda(f))),
                    ]);
                }
                Node::Lambda(_, body) => todo.extend([Unwritten::Term((body, false)), Unwritten::Text("λ ")]),
                Node::Variable(index) => out.extend([sign, &index.to_string()]),
                leaf => out.push_str(&leaf_word(terms, leaf, greek)),
            },
        }
        terms.meter.check_output(out.len() as u64)?;
        terms.meter.check_room(out.len() + list_bytes(&todo))?;
        terms.meter.work(2)?;
    }
    Ok(out)
}
