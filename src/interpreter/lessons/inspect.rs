//! Facts about a term. Names stand for their definitions, and a combinator with all its arguments is a redex.

use crate::course::abbreviations::expanded;
use crate::course::redex::Rule;
use crate::course::strategy::{Next, Reduction};
use crate::draw::{Figure, Frame, Presenter};
use crate::error::Fallible;
use crate::interpreter::Interpreter;
use crate::meter::{Meter, Stop};
use crate::options::{Format, Strategy};
use crate::print::{self, Item, Outline, Spelling, Syntax, Tree, View, leaf_word};
use crate::term::{Node, Term, Terms};
use serde_json::json;
use std::collections::BTreeSet;

/// A piece of text that is still to be written.
enum Piece<T> {
    Text(&'static str),
    Term(T),
}

/// `(λx. ((f x) y))`
fn parenthesised(outline: &Outline, syntax: Syntax, meter: &Meter) -> Result<String, Stop> {
    let (mut out, mut todo) = (String::new(), vec![Piece::<Item>::Term(outline.root())]);
    while let Some(piece) = todo.pop() {
        match piece {
            Piece::Text(text) => out.push_str(text),
            Piece::Term(item) => match (outline.view(item), &*outline.word(item)) {
                (View::Apply(f, a), _) => {
                    todo.extend([Piece::Text(")"), Piece::Term(a), Piece::Text(" "), Piece::Term(f), Piece::Text("(")])
                }
                (View::Lambda(body), name) => {
                    out.extend(if syntax == Syntax::Mini { ["(", name, " -> "] } else { ["(λ", name, ". "] });
                    todo.extend([Piece::Text(")"), Piece::Term(body)]);
                }
                (_, word) => out.extend(if syntax.is_operator(word) { ["(", word, ")"] } else { ["", word, ""] }),
            },
        }
        meter.check_output(out.len() as u64)?;
        meter.work(2)?;
    }
    Ok(out)
}

/// `λ λ 1 (λ 1)`: each variable is the number of λs between it and its own. `sign` sets indices apart from numbers.
fn nameless(terms: &Terms, term: Term, sign: &str, greek: bool) -> Result<String, Stop> {
    let (mut out, mut todo) = (String::new(), vec![Piece::Term((term, false))]);
    while let Some(piece) = todo.pop() {
        match piece {
            Piece::Text(text) => out.push_str(text),
            Piece::Term((term, true)) => todo.extend([Piece::Text(")"), Piece::Term((term, false)), Piece::Text("(")]),
            Piece::Term((term, false)) => match terms.node(term) {
                Node::Apply(f, a) => {
                    todo.extend([
                        Piece::Term((a, !terms.is_leaf(a))),
                        Piece::Text(" "),
                        Piece::Term((f, matches!(terms.node(f), Node::Lambda(..)))),
                    ]);
                }
                Node::Lambda(_, body) => todo.extend([Piece::Term((body, false)), Piece::Text("λ ")]),
                Node::Variable(index) => out.extend([sign, &index.to_string()]),
                leaf => out.push_str(&leaf_word(terms, leaf, greek)),
            },
        }
        terms.meter.check_output(out.len() as u64)?;
        terms.meter.work(2)?;
    }
    Ok(out)
}

impl Interpreter {
    pub(super) fn inspect_term(&mut self, written: Term, presenter: &mut Presenter) -> Fallible<()> {
        let (spelling, eta) = (Spelling::of(&self.options), self.options.eta);
        let term = expanded(&mut self.program, written, false)?;
        let outline = spelling.outline(&self.program.terms, term, None)?;
        let mut frame = Frame {
            term: print::print(&outline, outline.root(), spelling.syntax, &self.meter)?,
            figure: presenter.wants_figures().then(|| Figure::of_outline(&outline)),
            ..Frame::default()
        };
        let redexes = self.rewriter(term).redexes(term, eta)?;
        let mut forms = Vec::from_iter(redexes.is_empty().then_some("NF"));
        for (form, strategy) in [("HNF", Strategy::Head), ("WHNF", Strategy::CallByName)] {
            let next = Reduction::new(self.rewriter(term), term, strategy, false).next()?;
            forms.extend((!matches!(next, Next::Redex(_))).then_some(form));
        }
        let terms = &self.program.terms;
        let free = terms
            .leaves(term)
            .filter_map(|leaf| if let Node::Free(name) = terms.node(leaf) { Some(terms.name(name)) } else { None });
        let free = Vec::from_iter(free.collect::<BTreeSet<_>>());
        let (count, size) =
            (redexes.iter().filter(|redex| !matches!(redex.rule, Rule::Unfold(_))).count(), terms.size(term));
        let full = parenthesised(&outline, spelling.syntax, &self.meter)?;
        let indexed = nameless(terms, term, if self.options.language.is_pure() { "" } else { "#" }, spelling.greek)?;
        if self.options.format != Format::Text {
            frame.facts = json!({"free": free, "redexes": count, "size": size, "forms": forms, "parenthesised": full, "de_bruijn": indexed});
            return Ok(presenter.push(frame)?);
        }
        presenter.push(frame)?;
        let list = |words: &[&str]| if words.is_empty() { "none".into() } else { words.join(" ") };
        let (free, forms) = (list(&free), list(&forms));
        Ok(presenter.out.line(format!(
            "free: {free}\nredexes: {count}\nsize: {size}\nforms: {forms}\nparenthesised: {full}\nde Bruijn: {indexed}"
        ))?)
    }
}
