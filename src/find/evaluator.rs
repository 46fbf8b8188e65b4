//! Reduces candidates in normal order, as trees. A search has many millions, each of a few dozen steps, and most are
//! seen to be wrong at their first variable. Nothing here is the last word on an answer.

use std::mem;

use super::rule_table::{CompiledRule, Node, RuleTable};
use crate::combinator::constant::Combinator;

/// The steps and nodes that go into the arguments of a normal form, before the term is taken to have none.
const ARGUMENT_FUEL: u64 = 150;
/// A reduction is given up if large rules make more applications than this.
const MAX_SCRATCH: usize = 1 << 22;

/// A weak normal form: each head with the number of its arguments, in prefix order.
pub type NormalForm = Vec<(Node, usize)>;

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
pub enum Key {
    Known(Fingerprint),
    /// It has a head, but no normal form was found.
    Unknown,
    /// It reaches no head within the budget. Then neither does any term that needs it, and no smallest term has it.
    Diverges,
}

/// Which equality a fingerprint is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Weak,
    /// A rule that lacks arguments is given new variables, as if it were a λ term.
    Beta,
}

pub struct Evaluator<'a> {
    table: &'a RuleTable,
    permanent: &'a [[Node; 2]],
    scratch: Vec<[Node; 2]>,
    /// The arguments of the term in hand, first on top, above the terms that are still to be looked at.
    stack: Vec<Node>,
    slots: Vec<Node>,
    budget: u64,
    fuel: u64,
}

#[inline(always)]
fn allocate(scratch: &mut Vec<[Node; 2]>, function: Node, argument: Node) -> Node {
    scratch.push([function, argument]);
    Node(Node::SCRATCH + scratch.len() as u32 - 1)
}

impl<'a> Evaluator<'a> {
    pub fn new(table: &'a RuleTable, permanent: &'a [[Node; 2]], budget: u64) -> Self {
        Self { table, permanent, scratch: Vec::new(), stack: Vec::new(), slots: Vec::new(), budget, fuel: 0 }
    }

    /// Starts on a function, its argument if it has one, and so many variables.
    fn begin(&mut self, function: Node, argument: Option<Node>, variables: usize) {
        self.fuel = self.budget;
        self.scratch.clear();
        self.stack.clear();
        self.stack.extend((0..variables).rev().map(|number| self.table.variable(number)));
        self.stack.extend(argument);
        self.stack.push(function);
    }

    /// Reduces the term that lies above `base` until its head has no step, and takes that head off the stack.
    #[inline(always)]
    fn head(&mut self, base: usize) -> Option<Node> {
        let mut term = self.stack.pop()?;
        loop {
            while term.0 >= Node::PERMANENT {
                let [function, argument] = if term.0 >= Node::SCRATCH {
                    self.scratch[(term.0 - Node::SCRATCH) as usize]
                } else {
                    self.permanent[(term.0 - Node::PERMANENT) as usize]
                };
                self.stack.push(argument);
                term = function;
            }
            let rule = match self.table.rules.get(term.0 as usize) {
                Some(rule) if self.stack.len() - base >= rule.arity => rule,
                _ => return Some(term),
            };
            self.fuel = self.fuel.checked_sub(1)?;
            if rule.built_in.is_none() && self.scratch.len().max(self.stack.len()) > MAX_SCRATCH {
                return None;
            }
            term = self.rewrite(rule);
        }
    }

    /// Takes a rule's arguments off the stack, puts on those of its right side, and gives the head of that. The rules of
    /// the usual bases are written out, which makes a search over twice as fast.
    #[inline(always)]
    fn rewrite(&mut self, rule: &CompiledRule) -> Node {
        let depth = self.stack.len();
        match (rule.built_in, &mut self.stack[..]) {
            // S f g x  →  f x (g x)
            (Some(Combinator::S), [.., x, g, f]) => {
                let head = *f;
                let gx = allocate(&mut self.scratch, *g, *x);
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
                *x = allocate(&mut self.scratch, *g, *x);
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
            _ => self.rewrite_by_slots(rule),
        }
    }

    fn rewrite_by_slots(&mut self, rule: &CompiledRule) -> Node {
        self.slots.clear();
        self.slots.extend(self.stack.drain(self.stack.len() - rule.arity..).rev());
        for &leaf in &rule.leaves {
            self.slots.push(leaf);
        }
        for &[function, argument] in &rule.applications {
            self.slots.push(allocate(&mut self.scratch, self.slots[function], self.slots[argument]));
        }
        for &argument in &rule.arguments {
            self.stack.push(self.slots[argument]);
        }
        self.slots[rule.head]
    }

    fn goal_arity(&self) -> usize {
        self.table.rules[self.table.reachable].arity
    }

    pub fn normal_form_of_goal(&mut self) -> Option<NormalForm> {
        self.begin(Node(self.table.reachable as u32), None, self.goal_arity());
        let mut form = Vec::new();
        let mut base = 0;
        loop {
            form.push((self.head(base)?, self.stack.len() - base));
            self.fuel = self.fuel.checked_sub(1)?;
            let Some(next) = self.stack.len().checked_sub(1) else { return Some(form) };
            base = next;
        }
    }

    /// Whether a term, applied to the goal's variables, has this weak normal form; nothing if the budget is too small.
    pub fn reduces_to(&mut self, function: Node, argument: Option<Node>, wanted: &NormalForm) -> Option<bool> {
        self.begin(function, argument, self.goal_arity());
        let mut base = 0;
        for &(head, arguments) in wanted {
            if self.head(base)? != head || self.stack.len() - base != arguments {
                return Some(false);
            }
            base = self.stack.len().saturating_sub(1);
        }
        Some(true)
    }

    pub fn key_of(&mut self, function: Node, argument: Option<Node>, equality: Equality) -> Key {
        self.begin(function, argument, 0);
        match self.fingerprint(equality, self.budget) {
            Key::Unknown if equality == Equality::Beta => {}
            key => return key,
        }
        // A fixed-point combinator, for one, has only a weak normal form.
        self.begin(function, argument, 0);
        match self.fingerprint(Equality::Weak, ARGUMENT_FUEL) {
            Key::Diverges => Key::Unknown,
            key => key,
        }
    }

    fn fingerprint(&mut self, equality: Equality, budget: u64) -> Key {
        let mut fingerprint = Fingerprint(0x9E37_79B9_7F4A_7C15, equality as u64);
        let mut failure = Key::Diverges;
        let mut variables = 0;
        let mut base = 0;
        self.fuel = budget;
        loop {
            let Some(head) = self.head(base) else { return failure };
            let lacks_arguments = self.table.rules.get(head.0 as usize).is_some_and(|rule| rule.arity < usize::MAX);
            if lacks_arguments && equality == Equality::Beta {
                fingerprint.add(u64::MAX);
                self.stack.insert(base, self.table.variable(variables));
                self.stack.push(head);
                variables += 1;
                continue;
            }
            fingerprint.add(u64::from(head.0) << 32 | (self.stack.len() - base) as u64);
            let Some(next) = self.stack.len().checked_sub(1) else { return Key::Known(fingerprint) };
            base = next;
            failure = Key::Unknown;
            let Some(fuel) = self.fuel.min(ARGUMENT_FUEL).checked_sub(1) else { return failure };
            self.fuel = fuel;
        }
    }
}
