//! The plain gear: one rewrite at a time, each overwriting the root of its redex, so that work on a shared node
//! is done once. This file is the definition of what a combinator graph means.
//!
//! The stack holds the applications under evaluation. The one on top has its function evaluated, and under strict
//! evaluation its argument too. If the function still lacks arguments, the application is a value; if it lacked
//! just this one, the application is a redex.
//!
//! ```text
//!         @                  @
//!        / \               /   \
//!       @   x     →       @     @        S f g x  →  f x (g x)
//!      / \               / \   / \
//!     @   g             f   | g   |      with one x, shared
//!    / \                    `--x--'
//!   S   f
//! ```

use super::Halt;
use super::heap::Heap;
use super::stream::Stream;
use super::value::{Atom, Header, Kind, Slot, Value, Waiting};
use crate::combinator::{Combinator, Guard, Primitive};
use std::hint::{cold_path, select_unpredictable};

pub const FUNCTION: usize = 0;
pub const ARGUMENT: usize = 1;

/// Enough for any rewrite of fixed arity.
const REWRITE_WORDS: usize = 40;

/// Why the reducer has come back. It goes on from the same place when it is run again.
#[derive(Clone, Copy)]
pub enum Pause {
    /// The weak head normal form is reached.
    Done,
    /// There is no fuel for the redex on top of the stack.
    Before,
    /// The redex on top of the stack is the unread input.
    Input,
    /// This node, a name, is about to become its definition.
    Unfolding(Value, Slot),
}

/// The plain gear at work on a heap.
pub struct Plain<'h> {
    pub heap: &'h mut Heap,
    pub strict: bool,
}

impl Plain<'_> {
    /// Starts to evaluate the value on top of the stack, as the argument of an atom that asks for it.
    pub fn start(&mut self) -> Result<(), Halt> {
        self.heap.reserve(3)?;
        let term = self.heap.pop();
        let goal = self.heap.allocate(Header::new(Kind::BUSY, 2, 0), [Value::primitive(Primitive::Goal), term]);
        self.heap.push(goal);
        Ok(())
    }

    /// Leaves the weak head normal form on top of the stack. `tally` counts the steps of each atom's rule.
    pub fn finish(
        mut self,
        fuel: &mut u64,
        tally: &mut [u64; 256],
        mut stream: Option<&mut Stream>,
    ) -> Result<(), Halt> {
        self.start()?;
        loop {
            match self.run(fuel, tally)? {
                Pause::Before => *fuel = self.heap.draw_steps(stream.as_deref_mut())?,
                Pause::Input => self.read(stream.as_deref_mut().expect("only a stream has input"))?,
                Pause::Unfolding(name, slot) => self.unfold(name, slot),
                Pause::Done => break,
            }
        }
        let goal = self.heap.pop();
        self.heap.push(self.heap.field(goal, ARGUMENT));
        Ok(())
    }

    pub fn unfold(&mut self, name: Value, slot: Slot) {
        self.heap.set_header(name, Header::new(Kind::INDIRECTION, 1, 0));
        self.heap.set_field(name, 0, self.heap.slot(slot));
    }

    /// Walks to each redex and rewrites it, for as many steps as there is fuel.
    #[inline(never)]
    pub fn run(&mut self, fuel: &mut u64, tally: &mut [u64; 256]) -> Result<Pause, Halt> {
        let mut plain = Plain { heap: self.heap, strict: self.strict };
        'spine: loop {
            plain.heap.reserve(REWRITE_WORDS)?;
            let node = plain.heap.peek();

            /// The value at the end of an edge. If there is none yet, the walk goes on down that edge.
            macro_rules! evaluated {
                ($node:expr, $edge:expr, $needed:expr) => {
                    loop {
                        let value = plain.heap.field($node, $edge);
                        if plain.heap.is_evaluated(value) {
                            break value;
                        }
                        let header = plain.heap.header(value);
                        if header == Header::new(Kind::APPLY, 2, 0) {
                            plain.descend(value);
                            continue 'spine;
                        }
                        if header.kind() != Kind::INDIRECTION {
                            cold_path();
                            match header.kind() {
                                Kind::SUSPENSION if $needed => {}
                                Kind::SUSPENSION => break value,
                                Kind::NAME => return Ok(Pause::Unfolding(value, plain.heap.named(value))),
                                _ => return Err(Halt::NeedsItself),
                            }
                        }
                        plain.heap.set_field($node, $edge, plain.heap.field(value, 0));
                    }
                };
            }
            let function = evaluated!(node, FUNCTION, true);
            if plain.strict && !function.is_guard() {
                evaluated!(node, ARGUMENT, false);
            }
            let waiting = plain.heap.waiting(function);
            if waiting.missing() != 1 {
                plain.settle_as_value(function, waiting)?;
                continue;
            }
            let head = waiting.head();
            if let Some(holder) = plain.unevaluated_operand(node, head.needs()) {
                evaluated!(holder, ARGUMENT, true);
                continue;
            }
            if head.is_step() {
                if *fuel == 0 {
                    return Ok(Pause::Before);
                }
                *fuel -= 1;
                tally[usize::from(head.0)] += 1;
            }
            match head.rule() {
                Atom::Combinator(combinator) => plain.combinator(combinator)?,
                Atom::Primitive(Primitive::Goal) => return Ok(Pause::Done),
                Atom::Primitive(Primitive::Input) => return Ok(Pause::Input),
                Atom::Primitive(primitive) => plain.primitive(primitive)?,
                _ => plain.open()?,
            }
        }
    }

    /// Goes on with an unevaluated application.
    #[inline(always)]
    pub(super) fn descend(&mut self, node: Value) {
        self.heap.set_header(node, Header::new(Kind::BUSY, 2, 0));
        self.heap.push(node);
    }

    /// The application that holds the first operand which a primitive `needs` and which is no value yet.
    #[inline(always)]
    fn unevaluated_operand(&self, mut holder: Value, mut needs: u8) -> Option<Value> {
        let mut first = None;
        while needs != 0 {
            if needs & 1 == 1 && !self.heap.is_evaluated(self.heap.field(holder, ARGUMENT)) {
                first = Some(holder);
            }
            (holder, needs) = (self.heap.field(holder, FUNCTION), needs >> 1);
        }
        first
    }

    /// The application on top of the stack is no redex: its function lacks more arguments, or is a variable.
    #[inline(always)]
    fn settle_as_value(&mut self, function: Value, waiting: Waiting) -> Result<(), Halt> {
        if waiting.missing() > 1 {
            self.settle(waiting.given_one());
        } else if function.is_variable() || self.heap.kind(function) == Some(Kind::NEUTRAL) {
            self.settle(Header::new(Kind::NEUTRAL, 2, 0));
        } else {
            return Err(Halt::stuck(self.heap, function, &self.arguments::<1>()));
        }
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self, header: Header) {
        let node = self.heap.pop();
        self.heap.set_header(node, header);
    }

    /// The atom at the head of the redex.
    #[inline(always)]
    pub(super) fn head(&self) -> Value {
        let mut head = self.heap.peek();
        while head.is_node() {
            head = self.heap.field(head, FUNCTION);
        }
        head
    }

    #[inline(always)]
    fn combinator(&mut self, combinator: Combinator) -> Result<(), Halt> {
        match combinator {
            // I x  →  x
            Combinator::I => {
                let [x] = self.arguments();
                return self.redirect(x);
            }
            // K x y  →  x
            Combinator::K => {
                let [x, _] = self.arguments();
                return self.redirect(x);
            }
            // S f g x  →  f x (g x)
            Combinator::S => {
                let [f, g, x] = self.arguments();
                let (fx, gx) = (self.heap.apply(f, x), self.heap.apply(g, x));
                self.overwrite(fx, gx);
                self.descend(fx);
            }
            // B f g x  →  f (g x)
            Combinator::B => {
                let [f, g, x] = self.arguments();
                let gx = self.heap.apply(g, x);
                self.overwrite(f, gx);
                if self.strict && self.heap.is_evaluated(f) {
                    self.descend(gx);
                }
            }
            // C f g x  →  f x g
            Combinator::C => {
                let [f, g, x] = self.arguments();
                let fx = self.heap.apply(f, x);
                self.overwrite(fx, g);
                self.descend(fx);
            }
            Combinator::Y => self.tie_knot(),
            // S′ c f g x  →  c (f x) (g x)
            Combinator::SPrime => {
                let [c, f, g, x] = self.arguments();
                let (fx, gx) = (self.heap.apply(f, x), self.heap.apply(g, x));
                self.overwrite_all(c, [fx, gx]);
            }
            // B* c f g x  →  c (f (g x))
            Combinator::BStar => {
                let [c, f, g, x] = self.arguments();
                let gx = self.heap.apply(g, x);
                let fgx = self.heap.apply(f, gx);
                self.overwrite(c, fgx);
            }
            // C′ c f g x  →  c (f x) g
            Combinator::CPrime => {
                let [c, f, g, x] = self.arguments();
                let fx = self.heap.apply(f, x);
                self.overwrite_all(c, [fx, g]);
            }
            // Sₙ f g xs  →  f xs (g xs)        Bₙ f g xs  →  f (g xs)        Cₙ f g xs  →  f xs g
            Combinator::BulkS(_) | Combinator::BulkB(_) | Combinator::BulkC(_) => {
                let n = self.head().arity() as usize - 2;
                self.heap.reserve(6 * n)?;
                let root = self.heap.peek();
                let (mut f, mut g) = (self.argument(root, n + 1), self.argument(root, n));
                if !matches!(combinator, Combinator::BulkB(_)) {
                    f = self.pass_on(f, n);
                }
                if !matches!(combinator, Combinator::BulkC(_)) {
                    g = self.pass_on(g, n);
                }
                self.overwrite(f, g);
            }
        }
        Ok(())
    }

    /// `Y f  →  f (Y f)`, where the inner `Y f` is the root itself.
    pub(super) fn tie_knot(&mut self) {
        let ([f], root) = (self.arguments(), self.heap.peek());
        let itself = if self.strict { self.heap.make(Kind::SUSPENSION, [root]) } else { root };
        self.overwrite(f, itself);
    }

    /// `Wait_n P xs  →  P xs`, and `Delay_n P xs  →  P xs`, suspended.
    #[inline(always)]
    fn open(&mut self) -> Result<(), Halt> {
        let Some(Atom::Guard(guard)) = self.head().as_atom() else { unreachable!("no other atom has a rule") };
        let n = guard.arguments() as usize;
        let after = 3 * n + 2;
        self.heap.reserve(after)?;
        let mut held = self.argument(self.heap.peek(), n);
        while self.strict && self.heap.kind(held) == Some(Kind::APPLY) {
            let start = self.heap.free;
            if let Some(copy) = self.copy_code(held, after) {
                held = copy;
                break;
            }
            self.heap.collect(2 * (self.heap.free - start + after + 8))?;
            held = self.argument(self.heap.peek(), n);
        }
        let body = self.pass_on(held, n);
        match guard {
            Guard::Wait(_) => self.overwrite(self.heap.field(body, FUNCTION), self.heap.field(body, ARGUMENT)),
            Guard::Delay(_) => {
                self.heap.set_field(self.heap.peek(), 0, body);
                self.settle(Header::new(Kind::SUSPENSION, 1, 0));
            }
        }
        Ok(())
    }

    /// Under strict evaluation what a guard holds is code, evaluated afresh at each call: a `$$` table made in it
    /// belongs to that call. So its unevaluated applications are copied, if they fit with `spare` words left.
    fn copy_code(&mut self, code: Value, spare: usize) -> Option<Value> {
        let heap = &mut *self.heap;
        let copy = |heap: &mut Heap, node| {
            heap.has_room(spare + 3).then(|| heap.apply(heap.field(node, FUNCTION), heap.field(node, ARGUMENT)))
        };
        let root = copy(heap, code)?;
        let mut scanned = root.address();
        while scanned < heap.free {
            let node = Value::node(scanned);
            for edge in [FUNCTION, ARGUMENT] {
                let part = heap.field(node, edge);
                if heap.kind(part) == Some(Kind::APPLY) && !heap.field(node, FUNCTION).is_guard() {
                    let part = copy(heap, part)?;
                    heap.set_field(node, edge, part);
                }
            }
            scanned += 3;
        }
        Some(root)
    }

    /// The arguments of the redex, first to last.
    #[inline(always)]
    pub(super) fn arguments<const N: usize>(&self) -> [Value; N] {
        let (mut arguments, mut node) = ([Value::ZERO; N], self.heap.peek());
        for argument in arguments.iter_mut().rev() {
            *argument = self.heap.field(node, ARGUMENT);
            node = self.heap.field(node, FUNCTION);
        }
        arguments
    }

    /// The argument that comes `before` places before the last.
    #[inline(always)]
    fn argument(&self, root: Value, before: usize) -> Value {
        self.heap.field((0..before).fold(root, |node, _| self.heap.field(node, FUNCTION)), ARGUMENT)
    }

    /// `function` applied to the last `n` arguments of the redex.
    #[inline(always)]
    fn pass_on(&mut self, function: Value, n: usize) -> Value {
        // The spine yields its arguments last first, so each new node is made before its function is known.
        let (mut spine, mut result, mut hole) = (self.heap.peek(), function, None);
        for _ in 0..n {
            let node = self.heap.apply(function, self.heap.field(spine, ARGUMENT));
            match hole.replace(node) {
                Some(outer) => self.heap.set_field(outer, FUNCTION, node),
                None => result = node,
            }
            spine = self.heap.field(spine, FUNCTION);
        }
        result
    }

    /// The root of the redex becomes `function argument`.
    #[inline(always)]
    pub(super) fn overwrite(&mut self, function: Value, argument: Value) {
        let root = self.heap.peek();
        self.heap.set_field(root, FUNCTION, function);
        self.heap.set_field(root, ARGUMENT, argument);
    }

    #[inline(always)]
    pub(super) fn overwrite_all<const N: usize>(&mut self, function: Value, arguments: [Value; N]) {
        let function = arguments[..N - 1].iter().fold(function, |f, &a| self.heap.apply(f, a));
        self.overwrite(function, arguments[N - 1]);
    }

    /// The root of the redex becomes an indirection to `value`, which is not copied and so stays shared.
    #[inline(always)]
    pub(super) fn redirect(&mut self, mut value: Value) -> Result<(), Halt> {
        // Or a value that is passed on again and again would be at the end of an ever longer chain.
        while self.heap.kind(value) == Some(Kind::INDIRECTION) {
            value = self.heap.field(value, 0);
        }
        let root = self.heap.peek();
        if !self.heap.is_evaluated(value) && self.heap.follow(value) == root {
            return Err(Halt::NeedsItself);
        }
        self.heap.set_field(root, 0, value);
        self.settle(Header::new(Kind::INDIRECTION, 1, 0));
        // The application that asked for the value need not go through the indirection.
        let parent = self.heap.peek();
        for edge in [FUNCTION, ARGUMENT] {
            let end = self.heap.field(parent, edge);
            self.heap.set_field(parent, edge, select_unpredictable(end == root, value, end));
        }
        Ok(())
    }
}
