//! A derivation as frames.

use crate::abstraction::{Derivation, Draft};
use crate::combinator::Combinator::{B, C, I, K, S};
use crate::combinator::{Builder, Level, Parts, Shape};
use crate::draw::{Frame, Presenter};
use crate::error::Fallible;
use crate::interpreter::Interpreter;
use crate::interpreter::dump::Dump;
use crate::meter::{Account, Stop};
use crate::print::{self, Combinators, Outline, Printed, Spelling, View};
use crate::program::Statement;
use crate::term::{Node, Term, Terms, Visit, Walk};
use std::borrow::Cow;
use typed_arena::Arena;

/// The number, in prefix order, of the leftmost of the innermost λs.
fn innermost_lambda(terms: &Terms, term: Term) -> Option<u32> {
    let (mut walk, mut entered, mut last) = (Walk::new(term), 0, None);
    while let Some(visit) = walk.next(terms) {
        let is_lambda = matches!(terms.node(visit.term()), Node::Lambda(..));
        match visit {
            Visit::Enter(_) => (last, entered) = (if is_lambda { Some(entered) } else { last }, entered + 1),
            Visit::Leave(_) if is_lambda => break,
            Visit::Leave(_) => {}
        }
    }
    last
}

impl Interpreter {
    pub(super) fn derive(&self, statement: Statement, dump: &Dump, presenter: &mut Presenter) -> Fallible<()> {
        let Some(term) = self.program.term(statement) else { return Ok(()) };
        let (terms, spelling, arena) = (&self.program.terms, Spelling::of(&self.options), Arena::new());
        let name = self.program.defined_name(statement).map(|name| terms.name(name));
        let first = spelling.print(terms, term, innermost_lambda(terms, term))?;
        presenter.push(Frame { term: first.after(&self.definition_start(name, "")), ..Frame::default() })?;

        let (names, words) = (
            spelling.parameter_names(terms, term)?,
            Combinators { program: &self.program, greek: spelling.greek, renamed: &dump.renamed },
        );
        // A variable must not look like one of the combinators that will stand beside it.
        let combinators = [S, K, I, B, C].map(|combinator| combinator.name(spelling.greek));
        let names: Vec<_> = names
            .into_iter()
            .map(|name| if combinators.contains(&name) { format!("{name}₀").into() } else { name })
            .collect();
        let mut derivation = Derivation::new(self.options.abstraction, terms, term, Builder::new(&arena, &self.meter))?;
        while let Some(rule) = derivation.step() {
            let term = self.print_drafts(&derivation, &names, &words, spelling)?;
            presenter.push(Frame {
                term,
                came_by: Some(("=", rule.name(spelling.greek).into())),
                ..Frame::default()
            })?;
        }
        self.meter.release(Account::Combinators);
        Ok(())
    }

    fn print_drafts<'a>(
        &self,
        derivation: &Derivation<'a>,
        names: &[Cow<str>],
        words: &Combinators<'a>,
        spelling: Spelling,
    ) -> Result<Printed, Stop> {
        let (mut outline, mut made, next) = (Outline::default(), Parts(Vec::new()), derivation.next_place());
        let name = |x: Level| &names[x.0 as usize - 1];
        for (place, &draft) in derivation.drafts.iter().enumerate().rev() {
            let item = match draft {
                Draft::Apply => outline.add(View::Apply(made.one(), made.one()), ""),
                Draft::Pending(x) => outline.add(View::Bracket(made.one()), name(x)),
                Draft::Done(term) => term.fold(|shape, parts| {
                    self.meter.check_output(outline.bytes())?;
                    self.meter.work(4).map(|()| match shape {
                        Shape::Apply(..) => {
                            let (function, argument) = parts.two();
                            outline.add(View::Apply(function, argument), "")
                        }
                        Shape::Variable(x) => outline.add(View::Word, name(x)),
                        leaf => outline.add(View::Word, &words.leaf(leaf)),
                    })
                })?,
            };
            outline.marked = outline.marked.or((Some(place) == next).then_some(item));
            made.0.push(item);
        }
        print::print(&outline, outline.root(), spelling.syntax, &self.meter)
    }
}
