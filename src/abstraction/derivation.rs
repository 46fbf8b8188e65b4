//! A translation that pauses after each rule, to be shown.

use super::bracket::{Item, Rewriter};
use super::rules::Rule;
use super::translation::Translation;
use crate::base::meter::Stop;
use crate::base::reservation::{Reservation, list_bytes};
use crate::combinator::terms::{Builder, Level, Shape};
use crate::term::table::{BinderKind, Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

pub struct Derivation<'a> {
    /// The term so far, in prefix order. A variable's level is the number of its λ, counted from the left and from 1.
    pub items: Vec<Item<'a>>,
    /// How each λ was written.
    signs: Vec<BinderKind>,
    translation: Translation,
    rewriter: Rewriter<'a>,
    reservation: Reservation,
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
        let mut items = Vec::new();
        let mut walk = Walk::new(term);
        let mut scope = Vec::new();
        let mut signs = Vec::new();
        let mut reservation = Reservation::new(&terms.meter);
        while let Some(visit) = walk.next(terms) {
            // The rewriter copies the items, and makes a node for each application.
            reservation.resize(2 * list_bytes(&items))?;
            builder.check(items.len() as u64 / 2)?;
            let Visit::Enter(term) = visit else { continue };
            scope.truncate(walk.depth as usize);
            match terms.node(term) {
                Node::Lambda(..) => {
                    signs.push(terms.sign(term).unwrap_or(BinderKind::Bracket));
                    let x = Level(signs.len() as u32);
                    scope.push(x);
                    if x.0 > arity {
                        items.push(Item::Pending(x));
                    }
                }
                Node::Apply(..) => items.push(Item::Apply),
                Node::Variable(index) => {
                    let x = scope[scope.len() - 1 - index as usize];
                    items.push(Item::Done(builder.make(Shape::Variable(x))));
                }
                Node::Constant(_) | Node::Number(_) | Node::Global(..) | Node::Free(_) => {
                    items.push(Item::Done(translation.constant(terms, term, builder)));
                }
            }
        }
        let mut rewriter = Rewriter::new(builder);
        rewriter.start(&items);
        let mut derivation = Self { items, signs, translation, rewriter, reservation };
        derivation.copy_items();
        Ok(derivation)
    }

    fn copy_items(&mut self) {
        self.items.clone_from(&self.rewriter.before_cursor);
        self.items.extend(self.rewriter.after_cursor.iter().rev());
        self.reservation.record(2 * list_bytes(&self.items));
    }

    pub fn sign(&self, x: Level) -> BinderKind {
        self.signs[x.0 as usize - 1]
    }

    /// The place of the abstraction that is next: the leftmost of the innermost.
    pub fn next_place(&self) -> Option<usize> {
        self.rewriter.before_cursor.len().checked_sub(2)
    }

    /// Applies one rule, if there is an abstraction left.
    pub fn step(&mut self) -> Option<Rule> {
        let rule = self.rewriter.step(|x| self.translation.rules(Some(self.signs[x.0 as usize - 1])))?;
        self.copy_items();
        Some(rule)
    }
}
