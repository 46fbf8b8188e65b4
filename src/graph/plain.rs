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
use super::value::{Atom, Header, Kind, Slot, Value};
use crate::combinator::{Combinator, Guard, Primitive};

pub const FUNCTION: usize = 0;
pub const ARGUMENT: usize = 1;

/// Enough for any rewrite of fixed arity.
const REWRITE_WORDS: usize = 40;

/// What the reducer does next.
#[derive(Clone, Copy)]
pub enum Redex {
    /// Rewrite the application on top of the stack by the rule of this atom.
    Rule(Value),
    /// Replace the name on this edge by its definition.
    Name { node: Value, edge: usize, slot: Slot },
}

/// What lies at the end of an edge whose value is needed.
enum Demand {
    Ready(Value),
    /// An application, which is now on top of the stack.
    Pushed,
    Name(Redex),
}

/// The plain gear at work on a heap.
pub struct Plain<'h> {
    pub heap: &'h mut Heap,
    pub strict: bool,
    /// The depth of the stack when its top is the suspension that holds the whole term.
    pub floor: usize,
}

impl<'h> Plain<'h> {
    /// Starts to evaluate the value on top of the stack.
    pub fn start(heap: &'h mut Heap, strict: bool) -> Result<Self, Halt> {
        heap.reserve(2)?;
        let term = heap.pop();
        let holder = heap.make(Kind::SUSPENSION, [term]);
        heap.push(holder);
        Ok(Self { floor: heap.depth(), heap, strict })
    }

    /// Leaves the weak head normal form on top of the stack. `tally` counts the steps of each atom's rule.
    pub fn run(mut self, fuel: &mut u64, tally: &mut [u64; 256]) -> Result<(), Halt> {
        while let Some(redex) = self.next_redex()? {
            if let Redex::Rule(head) = redex
                && is_step(head)
            {
                if *fuel == 0 {
                    *fuel = self.heap.meter.draw_steps()?;
                }
                *fuel -= 1;
                tally[usize::from(head.code())] += 1;
            }
            self.contract(redex)?;
        }
        let holder = self.heap.pop();
        self.heap.push(self.heap.field(holder, 0));
        Ok(())
    }

    /// Walks to the next redex, or to the end of the evaluation.
    #[inline(always)]
    pub fn next_redex(&mut self) -> Result<Option<Redex>, Halt> {
        macro_rules! demand {
            ($again:lifetime, $node:expr, $edge:expr, $needed:expr) => {
                match self.demand($node, $edge, $needed)? {
                    Demand::Ready(value) => value,
                    Demand::Pushed => continue $again,
                    Demand::Name(redex) => return Ok(Some(redex)),
                }
            };
        }
        'spine: loop {
            self.heap.reserve(REWRITE_WORDS)?;
            let node = self.heap.peek();
            let function = demand!('spine, node, FUNCTION, true);
            if self.heap.depth() == self.floor {
                return Ok(None);
            }
            if self.strict && !function.is_guard() {
                demand!('spine, node, ARGUMENT, false);
            }
            match missing(self.heap, function) {
                0 if function.is_variable() || self.heap.kind(function) == Some(Kind::NEUTRAL) => {
                    self.settle(Header::new(Kind::NEUTRAL, 2, 0));
                }
                0 => return Err(Halt::stuck(self.heap, function, &[self.heap.field(node, ARGUMENT)])),
                1 => {
                    let mut head = function;
                    while head.is_node() {
                        head = self.heap.field(head, FUNCTION);
                    }
                    if let Some(Atom::Primitive(primitive)) = head.as_atom() {
                        let arity = primitive.arity() as usize;
                        for operand in (0..arity).filter(|&operand| primitive.needs(operand)) {
                            let holder = (operand + 1..arity).fold(node, |node, _| self.heap.field(node, FUNCTION));
                            demand!('spine, holder, ARGUMENT, true);
                        }
                    }
                    return Ok(Some(Redex::Rule(head)));
                }
                more => self.settle(Header::new(Kind::PARTIAL, 2, more - 1)),
            }
        }
    }

    /// Looks along an edge, shortening it past indirections, and past suspensions if the value is `needed`.
    #[inline(always)]
    fn demand(&mut self, node: Value, edge: usize, needed: bool) -> Result<Demand, Halt> {
        loop {
            let value = self.heap.field(node, edge);
            match self.heap.kind(value) {
                None => {
                    let name = value.as_name().map(|slot| Demand::Name(Redex::Name { node, edge, slot }));
                    return Ok(name.unwrap_or(Demand::Ready(value)));
                }
                Some(kind) if kind.is_value() => return Ok(Demand::Ready(value)),
                Some(Kind::APPLY) => {
                    self.heap.set_header(value, Header::new(Kind::BUSY, 2, 0));
                    self.heap.push(value);
                    return Ok(Demand::Pushed);
                }
                Some(Kind::BUSY) => return Err(Halt::NeedsItself),
                Some(Kind::SUSPENSION) if !needed => return Ok(Demand::Ready(value)),
                Some(_) => self.heap.set_field(node, edge, self.heap.field(value, 0)),
            }
        }
    }

    /// The application on top of the stack has turned out to be a value.
    #[inline(always)]
    fn settle(&mut self, header: Header) {
        let node = self.heap.pop();
        self.heap.set_header(node, header);
    }

    #[inline(always)]
    pub fn contract(&mut self, redex: Redex) -> Result<(), Halt> {
        match redex {
            Redex::Name { node, edge, slot } => self.heap.set_field(node, edge, self.heap.slot(slot)),
            Redex::Rule(head) => match head.as_atom() {
                Some(Atom::Combinator(combinator)) => self.combinator(combinator)?,
                Some(Atom::Primitive(primitive)) => self.primitive(primitive)?,
                Some(Atom::Guard(guard)) => self.open(guard)?,
                _ => unreachable!("only these atoms have an arity"),
            },
        }
        Ok(())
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
            }
            // B f g x  →  f (g x)
            Combinator::B => {
                let [f, g, x] = self.arguments();
                let gx = self.heap.apply(g, x);
                self.overwrite(f, gx);
            }
            // C f g x  →  f x g
            Combinator::C => {
                let [f, g, x] = self.arguments();
                let fx = self.heap.apply(f, x);
                self.overwrite(fx, g);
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
            Combinator::BulkS(n) | Combinator::BulkB(n) | Combinator::BulkC(n) => {
                let n = n as usize;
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
    fn open(&mut self, guard: Guard) -> Result<(), Halt> {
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
    pub(super) fn redirect(&mut self, value: Value) -> Result<(), Halt> {
        let root = self.heap.peek();
        if !value.is_small() && self.heap.follow(value) == root {
            return Err(Halt::NeedsItself);
        }
        self.heap.set_field(root, 0, value);
        self.settle(Header::new(Kind::INDIRECTION, 1, 0));
        Ok(())
    }
}

/// How many arguments an evaluated function lacks; 0 for what is no function.
#[inline(always)]
pub fn missing(heap: &Heap, function: Value) -> u32 {
    if function.is_node() { heap.header(function).missing() } else { function.arity() }
}

/// Whether the rule of this atom is shown and counted. Guards are not, nor is the check between iterations.
#[inline(always)]
pub fn is_step(head: Value) -> bool {
    !head.is_guard() && head != Value::primitive(Primitive::Since)
}
