//! The slow path of an instruction: the gear applies the primitive that it stands for.

use super::code::{Destination, FallbackOperand, Return, SLACK, Target, small_value};
use super::frames::{Position, Resume, push_frame};
use super::gear::FusedGear;
use super::plan::NodeType;
use super::planner::long_loop::rule_for_loop;
use crate::base::meter::Stop;
use crate::combinator::primitive::Primitive;
use crate::runtime::context::{NextInput, RunContext};
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::memory::FreeRange;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;
use crate::runtime::outcome::{MAX_WORDS, Outcome};
use crate::runtime::primitives::compute;

impl FusedGear {
    /// Does what the instruction `at` could not: big numbers, unevaluated operands, errors, rare primitives.
    pub(super) fn primitive(
        &mut self,
        heap: &mut Heap,
        position: &mut Position,
        at: Target,
        context: &mut RunContext,
    ) -> Result<(), Halt> {
        let fallback = self.cache.code.fallbacks[at as usize].expect("the instruction has a fallback");
        position.resume = Resume::At(at);
        heap.set_free_range(FreeRange { top: position.frame.minus(fallback.top as usize), ..heap.free_range() }, 0);
        let words = SLACK + MAX_WORDS + 2;
        if !heap.has_free(words) {
            self.ensure_free(heap, position, words)?;
        }
        let operands = fallback.operands.map(|operand| match operand {
            FallbackOperand::Register(register) => heap.memory().get(register.address(position.frame)),
            FallbackOperand::Small(small) => small_value(small),
        });
        let operands = &operands[..usize::from(fallback.count)];
        self.note_operands(at, operands);
        let outcome = match (fallback.primitive, fallback.destination) {
            (primitive, Destination::StoreOr(_, otherwise)) => match attempt(heap, context, primitive, operands) {
                Some(value) => Outcome::Value(value),
                None => {
                    position.resume = Resume::At(otherwise);
                    return Ok(());
                }
            },
            (Primitive::Input, _) => Outcome::Value(self.read_input(heap, context)?),
            (Primitive::LongLoop, _) => Outcome::Value(self.long_loop(heap, operands[0])?),
            (primitive, _) => compute(heap, context, primitive, operands)?,
        };
        // After the first two the instruction is done again.
        let value = match outcome {
            Outcome::Room(more) => return Ok(self.ensure_free(heap, position, words + more)?),
            Outcome::Needs(part) => {
                let again = self.retry(at);
                position.base = push_frame(heap.memory(), heap.free_range().top, position.base, again.0);
                heap.set_free_range(FreeRange { top: position.base, ..heap.free_range() }, 0);
                position.resume = Resume::Enter(part);
                return Ok(());
            }
            Outcome::Stream { head, rest, operand } => {
                let tail = self.unread(heap, rest, operand);
                heap.make(Kind::CONS, [head, tail])
            }
            Outcome::Value(value) => value,
        };
        position.resume = Resume::At(match (fallback.destination, value) {
            (Destination::Store(register) | Destination::StoreOr(register, _), _) => {
                heap.memory().set(register.address(position.frame), value);
                at + 1
            }
            (Destination::JumpUnless(target), Value::ZERO | Value::FALSE) => target,
            (Destination::JumpUnless(_), _) => at + 1,
        });
        Ok(())
    }

    /// Has native code made again if it has no path for such operands.
    fn note_operands(&mut self, at: Target, operands: &[Value]) {
        let fallback = self.cache.code.fallbacks[at as usize].as_mut().expect("it has fallen back");
        let is_symbol = |operand: &Value| operand.as_character().is_some() || operand.as_nullary().is_some();
        let mut seen = fallback.seen;
        seen.symbols |= operands.iter().any(is_symbol);
        for (index, operand) in operands.iter().take(2).enumerate() {
            seen.floats[index] |= operand.as_float().is_some();
        }
        if seen.floats.contains(&true) || matches!(fallback.primitive, Primitive::NumDivide | Primitive::Sqrt) {
            for (index, operand) in operands.iter().take(2).enumerate() {
                seen.integers[index] |= operand.is_small();
            }
        }
        if seen != fallback.seen {
            fallback.seen = seen;
            self.tiering.forget(fallback.rule, &self.cache.entries);
        }
    }

    fn retry(&mut self, at: Target) -> Return {
        let fallback = self.cache.code.fallbacks[at as usize].as_mut().expect("it has fallen back");
        *fallback.retry.get_or_insert_with(|| self.cache.entries.add_return(fallback.rule, at, fallback.top))
    }

    /// `^ function`. It takes less than the slack.
    fn long_loop(&mut self, heap: &mut Heap, function: Value) -> Result<Value, Stop> {
        let (rule, values) = rule_for_loop(heap, &self.cache.entries, &mut self.cache.rules, function);
        if values.is_empty() {
            return self.cache.entries.static_closure(heap, rule);
        }
        let header = self.cache.entries.header(heap, &self.cache.rules, NodeType::Closure(rule), values.len());
        Ok(heap.allocate_slice(header, &values))
    }

    fn read_input(&mut self, heap: &mut Heap, context: &mut RunContext) -> Result<Value, Halt> {
        Ok(match context.next_input(heap)? {
            NextInput::End(nil) => nil,
            NextInput::Cell(cell, item) => {
                let rest = self.unread_input(heap);
                self.cell(heap, cell, item, rest)?
            }
        })
    }
}

/// The result of a primitive, unless it would fail, or take longer than it does on words.
fn attempt(heap: &mut Heap, context: &mut RunContext, primitive: Primitive, operands: &[Value]) -> Option<Value> {
    if operands.iter().any(|&operand| heap.kind(operand) == Some(Kind::BIG)) {
        return None;
    }
    match compute(heap, context, primitive, operands) {
        Ok(Outcome::Value(value)) => Some(value),
        _ => None,
    }
}
