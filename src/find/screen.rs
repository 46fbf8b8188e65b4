//! Reduces candidates in normal order, as trees. A search has many millions, each of a few dozen steps, and most are
//! seen to be wrong at their first variable. Nothing here is the last word on an answer.

use std::mem;

use super::rule_book::{QuickRule, RuleBook, Twig};
use crate::combinator::constant::Combinator;

/// The steps and nodes that go into the arguments of a normal form, before the term is taken to have none.
const PATIENCE: u64 = 150;
/// A reduction is given up if large rules make more applications than this.
const MOST_SCRATCH: usize = 1 << 22;

/// A weak normal form: each head with the number of its arguments, in prefix order.
pub type Behaviour = Vec<(Twig, usize)>;

/// A digest of a normal form. Two that differ have the same one by a chance of about 2⁻¹²⁸.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64, u64);

impl Fingerprint {
    fn add(&mut self, item: u64) {
        let state = u128::from(self.0) << 64 | u128::from(self.1 ^ item);
        let mixed = state.wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645).rotate_left(61);
        *self = Self((mixed >> 64) as u64, mixed as u64);
    }
}

/// What is found out about a term, by which to tell whether it equals another.
#[derive(Clone, Copy)]
pub enum Identity {
    Known(Fingerprint),
    /// It has a head, but no normal form was found.
    Unknown,
    /// It reaches no head within the budget. Then neither does any term that needs it, and no smallest term has it.
    Headless,
}

/// Which equality a fingerprint is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Weak,
    /// A rule that lacks arguments is given new variables, as if it were a λ term.
    Beta,
}

pub struct Screen<'a> {
    book: &'a RuleBook,
    kept: &'a [[Twig; 2]],
    scratch: Vec<[Twig; 2]>,
    /// The arguments of the term in hand, first on top, above the terms that are still to be looked at.
    stack: Vec<Twig>,
    places: Vec<Twig>,
    budget: u64,
    fuel: u64,
}

#[inline(always)]
fn keep_for_now(scratch: &mut Vec<[Twig; 2]>, function: Twig, argument: Twig) -> Twig {
    scratch.push([function, argument]);
    Twig(Twig::SCRATCH + scratch.len() as u32 - 1)
}

impl<'a> Screen<'a> {
    pub fn new(book: &'a RuleBook, kept: &'a [[Twig; 2]], budget: u64) -> Self {
        Self { book, kept, scratch: Vec::new(), stack: Vec::new(), places: Vec::new(), budget, fuel: 0 }
    }

    /// Starts on a function, its argument if it has one, and so many variables.
    fn begin(&mut self, function: Twig, argument: Option<Twig>, variables: usize) {
        self.fuel = self.budget;
        self.scratch.clear();
        self.stack.clear();
        self.stack.extend((0..variables).rev().map(|number| self.book.variable(number)));
        self.stack.extend(argument);
        self.stack.push(function);
    }

    /// Reduces the term that lies above `floor` until its head has no step, and takes that head off the stack.
    #[inline(always)]
    fn head(&mut self, floor: usize) -> Option<Twig> {
        let mut term = self.stack.pop()?;
        loop {
            while term.0 >= Twig::KEPT {
                let [function, argument] = if term.0 >= Twig::SCRATCH {
                    self.scratch[(term.0 - Twig::SCRATCH) as usize]
                } else {
                    self.kept[(term.0 - Twig::KEPT) as usize]
                };
                self.stack.push(argument);
                term = function;
            }
            let rule = match self.book.rules.get(term.0 as usize) {
                Some(rule) if self.stack.len() - floor >= rule.arity => rule,
                _ => return Some(term),
            };
            self.fuel = self.fuel.checked_sub(1)?;
            if rule.built_in.is_none() && self.scratch.len().max(self.stack.len()) > MOST_SCRATCH {
                return None;
            }
            term = self.rewrite(rule);
        }
    }

    /// Takes a rule's arguments off the stack, puts on those of its right side, and gives the head of that. The rules of
    /// the usual bases are written out, which makes a search over twice as fast.
    #[inline(always)]
    fn rewrite(&mut self, rule: &QuickRule) -> Twig {
        let depth = self.stack.len();
        match (rule.built_in, &mut self.stack[..]) {
            // S f g x  →  f x (g x)
            (Some(Combinator::S), [.., x, g, f]) => {
                let head = *f;
                let gx = keep_for_now(&mut self.scratch, *g, *x);
                *g = mem::replace(x, gx);
                self.stack.truncate(depth - 1);
                head
            }
            // K x y  →  x
            (Some(Combinator::K), &mut [.., _, x]) => {
                self.stack.truncate(depth - 2);
                x
            }
            // B f g x  →  f (g x)
            (Some(Combinator::B), [.., x, g, f]) => {
                let head = *f;
                *x = keep_for_now(&mut self.scratch, *g, *x);
                self.stack.truncate(depth - 2);
                head
            }
            // C f g x  →  f x g
            (Some(Combinator::C), [.., x, g, f]) => {
                let head = *f;
                mem::swap(x, g);
                self.stack.truncate(depth - 1);
                head
            }
            // W f x  →  f x x
            (Some(Combinator::W), [.., x, f]) => mem::replace(f, *x),
            _ => self.rewrite_by_places(rule),
        }
    }

    fn rewrite_by_places(&mut self, rule: &QuickRule) -> Twig {
        self.places.clear();
        self.places.extend(self.stack.drain(self.stack.len() - rule.arity..).rev());
        for &leaf in &rule.leaves {
            self.places.push(leaf);
        }
        for &[function, argument] in &rule.applications {
            self.places.push(keep_for_now(&mut self.scratch, self.places[function], self.places[argument]));
        }
        for &argument in &rule.arguments {
            self.stack.push(self.places[argument]);
        }
        self.places[rule.head]
    }

    fn goal_arity(&self) -> usize {
        self.book.rules[self.book.reachable].arity
    }

    pub fn behaviour_of_goal(&mut self) -> Option<Behaviour> {
        self.begin(Twig(self.book.reachable as u32), None, self.goal_arity());
        let mut behaviour = Vec::new();
        let mut floor = 0;
        loop {
            behaviour.push((self.head(floor)?, self.stack.len() - floor));
            self.fuel = self.fuel.checked_sub(1)?;
            let Some(next) = self.stack.len().checked_sub(1) else { return Some(behaviour) };
            floor = next;
        }
    }

    /// Whether a term, applied to the goal's variables, has this weak normal form; nothing if the budget is too small.
    pub fn behaves(&mut self, function: Twig, argument: Option<Twig>, wanted: &Behaviour) -> Option<bool> {
        self.begin(function, argument, self.goal_arity());
        let mut floor = 0;
        for &(head, arguments) in wanted {
            if self.head(floor)? != head || self.stack.len() - floor != arguments {
                return Some(false);
            }
            floor = self.stack.len().saturating_sub(1);
        }
        Some(true)
    }

    pub fn identify(&mut self, function: Twig, argument: Option<Twig>, depth: Depth) -> Identity {
        self.begin(function, argument, 0);
        match self.fingerprint(depth, self.budget) {
            Identity::Unknown if depth == Depth::Beta => {}
            identity => return identity,
        }
        // A fixed-point combinator, for one, has only a weak normal form.
        self.begin(function, argument, 0);
        match self.fingerprint(Depth::Weak, PATIENCE) {
            Identity::Headless => Identity::Unknown,
            identity => identity,
        }
    }

    fn fingerprint(&mut self, depth: Depth, budget: u64) -> Identity {
        let mut fingerprint = Fingerprint(0x9E37_79B9_7F4A_7C15, depth as u64);
        let mut failure = Identity::Headless;
        let mut variables = 0;
        let mut floor = 0;
        self.fuel = budget;
        loop {
            let Some(head) = self.head(floor) else { return failure };
            let lacks_arguments = self.book.rules.get(head.0 as usize).is_some_and(|rule| rule.arity < usize::MAX);
            if lacks_arguments && depth == Depth::Beta {
                fingerprint.add(u64::MAX);
                self.stack.insert(floor, self.book.variable(variables));
                self.stack.push(head);
                variables += 1;
                continue;
            }
            fingerprint.add(u64::from(head.0) << 32 | (self.stack.len() - floor) as u64);
            let Some(next) = self.stack.len().checked_sub(1) else { return Identity::Known(fingerprint) };
            floor = next;
            failure = Identity::Unknown;
            let Some(fuel) = self.fuel.min(PATIENCE).checked_sub(1) else { return failure };
            self.fuel = fuel;
        }
    }
}
