//! The fused gear. Every guard holds a closed graph `Q`, so `Q x₁ … xₙ` can be rewritten once, on unknown
//! arguments, and the result kept as one bigger rule:
//!
//! ```text
//! Wait_1 (S mult I)      S mult I x → mult x (I x) → mult x x       r0 ← r0 * r0; return r0
//!      guard                     template  (rules)                   code  (strict, lazy, assembler)
//! ```
//!
//! A rule is fused and compiled the first time it is called.

mod assembler;
mod code;
mod lazy;
mod loops;
mod plan;
mod rules;
mod run;
mod stack;
mod streams;
mod strict;

use super::Halt;
use super::heap::Heap;
use super::primitives::{self, Outcome};
use super::stream::{Arrival, Stream};
use super::value::{Atom, Header, Kind, RuleId, Slot, Value};
use crate::combinator::{Comb, Global, Primitive, Shape};
use crate::meter::{Account, Stop};
use code::{Code, Operand, SLACK, Shuffle, Then};
use rules::{Body, Piece, Rules};
use run::Exit;
use rustc_hash::FxHashMap;
use stack::{Resume, State};

pub struct Fused {
    rules: Rules,
    code: Code,
    strict: bool,
}

impl Fused {
    pub fn new(strict: bool) -> Self {
        Self { rules: Rules::default(), code: Code::default(), strict }
    }

    /// Keeps a term's graph, with a rule for each guard, and gives the term as a value or a thunk.
    pub fn load(&mut self, heap: &mut Heap, globals: &FxHashMap<Global, Slot>, term: Comb) -> Result<Value, Stop> {
        let piece = term.fold(|shape, parts| {
            Ok(match shape {
                Shape::Apply(..) => {
                    let (function, argument) = parts.two();
                    self.rules.apply(function, argument)
                }
                Shape::Guard(guard, _) => self.rules.guard(guard, parts.one()),
                Shape::Constant(constant) => Piece::Constant(constant),
                Shape::Number(number) => {
                    heap.reserve(3)?;
                    let value = heap.number(number.clone());
                    if value.is_node() { Piece::Slot(heap.new_slot(value)) } else { Piece::Value(value) }
                }
                Shape::Global(global) => Piece::Slot(globals[&global]),
                Shape::Free(symbol) => Piece::Value(Value::atom(Atom::Free(symbol))),
                Shape::Variable(_) | Shape::Introduced(_) => unreachable!("a fold of a finished term meets neither"),
            })
        })?;
        self.account(heap)?;
        heap.reserve(8)?;
        Ok(match piece {
            Piece::Value(value) if value.as_rule().is_none_or(|rule| self.rules.arity(rule) > 0) => value,
            Piece::Constant(constant) => self.rules.constant(constant),
            _ => heap.allocate(Header::new(Kind::THUNK, 1, self.rules.thunk(0, Body::Graph(piece)).0), [Value::ZERO]),
        })
    }

    fn account(&self, heap: &Heap) -> Result<(), Stop> {
        heap.meter.hold(Account::Code, (self.rules.bytes() + self.code.bytes()) as u64)
    }

    fn compile(&mut self, heap: &mut Heap, rule: RuleId) -> Result<(), Stop> {
        self.rules.fuse(rule, &heap.meter)?;
        let plan = match self.rules.template(rule) {
            Some(_) if !self.strict => lazy::plan(&mut self.rules, heap, rule)?,
            _ => strict::plan(&mut self.rules, heap, rule, !self.strict)?,
        };
        let start = assembler::assemble(&plan, &mut self.code, heap);
        let entry = &mut self.rules.entries[rule.0 as usize];
        (entry.start, entry.shuffle) = (start, Shuffle::of(&self.code.ops[start as usize], entry.arity));
        self.account(heap)
    }

    /// Applies the value on top of the stack to the `arguments` under it, and leaves the weak head normal form.
    /// The inner loop comes back here for whatever is rare or slow.
    pub fn run(
        &mut self,
        heap: &mut Heap,
        arguments: usize,
        fuel: &mut u64,
        mut stream: Option<&mut Stream>,
    ) -> Result<(), Halt> {
        heap.reserve(SLACK)?;
        let floor = heap.depth() - 1 - arguments;
        let mut state = State::call(heap, arguments);
        let execute = if self.strict { run::execute::<false> } else { run::execute::<true> };
        loop {
            match execute(&self.code, &self.rules.entries, heap, &mut state, fuel) {
                Exit::Finished(value) => {
                    heap.top = heap.space.len() - floor;
                    heap.push(value);
                    return Ok(());
                }
                Exit::OutOfFuel => *fuel = heap.draw_steps(stream.as_deref_mut())?,
                Exit::OutOfRoom(words) => state.reserve(heap, words)?,
                Exit::Unfused(rule) => {
                    self.compile(heap, rule)?;
                    // The call is made again, and counted then.
                    *fuel += 1;
                }
                Exit::Primitive(at) => self.primitive(heap, &mut state, at, stream.as_deref_mut())?,
                Exit::NeedsItself => return Err(Halt::NeedsItself),
                Exit::NotAFunction(value) => return Err(Halt::stuck(heap, value, &[heap.peek()])),
            }
        }
    }

    /// Does what the instruction `at` could not: big numbers, unevaluated operands, errors, rare primitives.
    fn primitive(
        &mut self,
        heap: &mut Heap,
        state: &mut State,
        at: usize,
        stream: Option<&mut Stream>,
    ) -> Result<(), Halt> {
        let site = self.code.sites[at].expect("an instruction that may fall back has a site");
        heap.top = state.frame - site.top as usize;
        state.reserve(heap, SLACK + primitives::MOST_WORDS + 2)?;
        let operands = site.operands.map(|operand| match operand {
            Operand::Register(register) => heap.space.get(register.address(state.frame)),
            Operand::Small(doubled) => Value(i64::from(doubled) as u64),
        });
        let outcome = match site.primitive {
            Some(Primitive::Input) => Outcome::Value(match stream.expect("only a stream has input").arrival(heap)? {
                Arrival::End(nil) => nil,
                Arrival::Cell(cell, item) => {
                    let rest = self.input(heap);
                    heap.given(cell, [item, rest])
                }
            }),
            Some(primitive) => primitives::compute(heap, primitive, &operands[..usize::from(site.count)])?,
            None => Outcome::Value(look_up(heap, operands[0], operands[1])),
        };
        state.resume = match (outcome, site.then) {
            (Outcome::Needs(part), _) => state.push_frame(heap, at, site.top, part),
            (Outcome::Value(value), Then::Store(register)) => {
                heap.space.words().set(register.address(state.frame), value);
                Resume::At(at + 1)
            }
            (Outcome::Value(Value::ZERO | Value::FALSE), Then::JumpUnless(target)) => Resume::At(target as usize),
            (Outcome::Value(_), Then::JumpUnless(_)) => Resume::At(at + 1),
        };
        Ok(())
    }
}

/// What a memo table has for a key, or `()`, which is no value of Mini-Lambda.
fn look_up(heap: &mut Heap, table: Value, key: Value) -> Value {
    primitives::look_up(heap, table, key).unwrap_or(Value::primitive(Primitive::Unit))
}
