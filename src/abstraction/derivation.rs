//! An abstraction a rule at a time, to be shown. It applies the same [`rules`](super::rules) as the translation that is run.
//!
//! The term so far is a list in prefix order, in which whatever has no `[x]` left in it is one piece.

use super::rules::{Piece, RightSide, Rule, rewrite};
use super::translation::{Translation, leaf};
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::combinator::terms::{Builder, Comb, Level, Shape};
use crate::term::table::{BinderSign, Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

#[derive(Clone, Copy)]
pub enum Draft<'a> {
    /// Of the next two terms.
    Apply,
    /// `[x]` of the next term. Here a variable's level is the number of its λ, counted from the left and from 1.
    Pending(Level),
    Done(Comb<'a>),
}

pub struct Derivation<'a> {
    pub drafts: Vec<Draft<'a>>,
    /// How each λ was written.
    signs: Vec<BinderSign>,
    translation: Translation,
    builder: Builder<'a>,
    lease: Lease,
}

impl<'a> Derivation<'a> {
    /// The first `arity` λs are the parameters of a rule, and stay as they are.
    pub fn new(
        translation: Translation,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        builder: Builder<'a>,
    ) -> Result<Self, Stop> {
        let mut drafts = Vec::new();
        let mut walk = Walk::new(term);
        let mut scope = Vec::new();
        let mut signs = Vec::new();
        let mut lease = Lease::new(&terms.meter);
        while let Some(visit) = walk.next(terms) {
            // Joining copies the drafts, and makes a node for each application.
            lease.resize(2 * list_bytes(&drafts))?;
            builder.check(drafts.len() as u64 / 2)?;
            match (visit, terms.node(visit.term())) {
                (Visit::Enter(lambda), Node::Lambda(..)) => {
                    signs.push(terms.sign(lambda).unwrap_or(BinderSign::Bracket));
                    let x = Level(signs.len() as u32);
                    scope.push(x);
                    if x.0 > arity {
                        drafts.push(Draft::Pending(x));
                    }
                }
                (Visit::Leave(_), Node::Lambda(..)) => _ = scope.pop(),
                (Visit::Leave(_), _) => {}
                (_, Node::Apply(..)) => drafts.push(Draft::Apply),
                (_, Node::Variable(index)) => {
                    drafts.push(Draft::Done(builder.make(Shape::Variable(scope[scope.len() - 1 - index as usize]))))
                }
                (_, _) => drafts.push(Draft::Done(leaf(terms, visit.term(), builder))),
            }
        }
        let mut derivation = Self { drafts, signs, translation, builder, lease };
        derivation.join();
        Ok(derivation)
    }

    /// Makes one piece of each application whose parts are done.
    fn join(&mut self) {
        let mut joined = Vec::with_capacity(self.drafts.len());
        for &draft in &self.drafts {
            joined.push(draft);
            while let [.., Draft::Apply, Draft::Done(function), Draft::Done(argument)] = joined[..] {
                joined.truncate(joined.len() - 3);
                joined.push(Draft::Done(self.builder.apply(function, [argument])));
            }
        }
        self.drafts = joined;
        self.lease.record(2 * list_bytes(&self.drafts));
    }

    pub fn sign(&self, x: Level) -> BinderSign {
        self.signs[x.0 as usize - 1]
    }

    /// The place of the abstraction that is next: the leftmost of the innermost.
    pub fn next_place(&self) -> Option<usize> {
        self.drafts.windows(2).position(|two| matches!(two, [Draft::Pending(_), Draft::Done(_)]))
    }

    /// Applies one rule, if there is an abstraction left.
    pub fn step(&mut self) -> Option<Rule> {
        let place = self.next_place()?;
        let [Draft::Pending(x), Draft::Done(term)] = self.drafts[place..place + 2] else { return None };
        let (rule, RightSide { pieces, is_abstracted }) = rewrite(self.translation.rules(Some(self.sign(x))), x, term)?;
        let mut result = vec![Draft::Apply; pieces.iter().flatten().count() - 1];
        if is_abstracted {
            result.insert(0, Draft::Pending(x));
        }
        for piece in pieces.into_iter().flatten() {
            match piece {
                Piece::Combinator(combinator) => result.push(Draft::Done(self.builder.combinator(combinator))),
                Piece::Keep(term) => result.push(Draft::Done(term)),
                Piece::Abstract(term) => result.extend([Draft::Pending(x), Draft::Done(term)]),
            }
        }
        self.drafts.splice(place..place + 2, result);
        self.join();
        Some(rule)
    }
}
