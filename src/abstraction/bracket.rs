//! Applies the [`rules`](super::rules) until no `[x]` is left. A run, a dump and `explain` all take this one
//! [`step`](Rewriter::step).
//!
//! A term may be millions deep, so there is no recursion. The term so far is a list in prefix order, with `@` for an
//! application, and a cursor `|` goes through it from the left. Whatever has no `[x]` left in it becomes one item,
//! shared and not copied.
//!
//! ```text
//! [x] (x a) |             the rule C fits
//! | @ @ C [x] x a         its right side comes after the cursor
//! @ @ C [x] x | a         the rule I fits
//! @ @ C I | a
//! @ (C I) a |
//! (C I a) |
//! ```

use super::rules::{Piece, RightSide, Rule, rewrite};
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::combinator::terms::{Builder, Expr, Guard, Level, Shape};

#[derive(Clone, Copy)]
pub enum Item<'a> {
    /// Of the next two terms.
    Apply,
    /// `[x]` of the next term.
    Pending(Level),
    Done(Expr<'a>),
}

pub struct Rewriter<'a> {
    pub builder: Builder<'a>,
    /// Between steps this ends in the next `[x] P`, or is the result.
    pub before_cursor: Vec<Item<'a>>,
    /// Last first.
    pub after_cursor: Vec<Item<'a>>,
    /// The guards that an `[x]` has gone under, each with the place before the cursor of the term that it holds.
    guards: Vec<(usize, Guard)>,
    pub rules_applied: u64,
}

impl<'a> Rewriter<'a> {
    pub fn new(builder: Builder<'a>) -> Self {
        Self { builder, before_cursor: Vec::new(), after_cursor: Vec::new(), guards: Vec::new(), rules_applied: 0 }
    }

    /// `[x] body`
    pub fn bracket(&mut self, rules: &[Rule], x: Level, body: Expr<'a>) -> Result<Expr<'a>, Stop> {
        self.start(&[Item::Pending(x), Item::Done(body)]);
        while self.step(|_| rules).is_some() {
            // An item before the cursor may yet become a node.
            self.builder.check(self.before_cursor.len() as u64)?;
            self.builder.meter.check_room(list_bytes(&self.before_cursor) + list_bytes(&self.after_cursor))?;
        }
        let Some(Item::Done(result)) = self.before_cursor.pop() else { unreachable!("no [x] is left") };
        // The meter counts the lists only while they are in use.
        self.before_cursor.shrink_to(1024);
        self.after_cursor.shrink_to(1024);
        Ok(result)
    }

    pub fn start(&mut self, term: &[Item<'a>]) {
        self.after_cursor.extend(term.iter().rev());
        self.advance();
    }

    /// Applies the rule that fits the leftmost of the innermost `[x] P`, if there is one.
    pub fn step<'r>(&mut self, rules_for: impl FnOnce(Level) -> &'r [Rule]) -> Option<Rule> {
        let [.., Item::Pending(x), Item::Done(body)] = self.before_cursor[..] else { return None };
        let (rule, RightSide { pieces, is_abstracted }) = rewrite(rules_for(x), x, body);
        self.rules_applied += 1;

        self.before_cursor.truncate(self.before_cursor.len() - 2);
        if is_abstracted {
            self.before_cursor.push(Item::Pending(x));
        }
        for _ in pieces[1..].iter().flatten() {
            self.before_cursor.push(Item::Apply);
        }
        for &piece in pieces.iter().flatten().rev() {
            match piece {
                Piece::Combinator(head) => self.after_cursor.push(Item::Done(self.builder.combinator(head))),
                Piece::Keep(term) => self.after_cursor.push(Item::Done(term)),
                Piece::Ignoring(term) => self.after_cursor.push(Item::Done(self.builder.without_ignored(x, term))),
                Piece::Abstract(term) => self.after_cursor.extend([Item::Done(term), Item::Pending(x)]),
            }
        }
        self.advance();
        Some(rule)
    }

    /// Moves the cursor to the end of the next `[x] P` that needs a rule, and builds what is finished on the way.
    fn advance(&mut self) {
        let items = &mut self.before_cursor;
        loop {
            let length = items.len();
            match items[..] {
                [.., Item::Done(held)]
                    if let Some((_, guard)) = self.guards.pop_if(|(place, _)| *place == length - 1) =>
                {
                    items[length - 1] = Item::Done(self.builder.make(Shape::Guard(guard, held)));
                }
                [.., Item::Apply, Item::Done(function), Item::Done(argument)] => {
                    items.truncate(length - 3);
                    items.push(Item::Done(self.builder.apply(function, [argument])));
                }
                [.., Item::Pending(x), Item::Done(body)] => match body.shape {
                    // [x] (Wait_n P)  =  Wait_(n+1) ([x] P)      x is in P
                    Shape::Guard(guard, held) if held.has(x) => {
                        self.guards.push((length - 2, guard.with_another_argument()));
                        items[length - 1] = Item::Done(held);
                    }
                    _ => return,
                },
                _ => match self.after_cursor.pop() {
                    Some(next) => items.push(next),
                    None => return,
                },
            }
        }
    }
}
