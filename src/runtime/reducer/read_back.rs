//! Turns a value into a stream of nodes, in prefix order, evaluating its parts as they are reached.
//!
//! The parts still to be read wait on the heap's stack, so a part that has been read is garbage at once, and the
//! numeral ten million passes through in constant memory.

use std::mem;
use std::ops::ControlFlow;

use super::{Gear, Reducer};
use crate::base::meter::Stop;
use crate::combinator::primitive::Primitive;
use crate::runtime::context::{Chain, RunContext};
use crate::runtime::datum::{Datum, Normal};
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::{Atom, Value};

/// A cycle is read without any steps, but the limit on steps must end that too: after this many nodes more.
const FREE_NODES: u64 = 1 << 24;

/// The links of a chain that are passed over at one time.
pub(super) const MAX_CHAIN: u64 = 256;

/// Parts that wait on the stack under the same λs.
#[derive(Clone, Copy)]
struct Scope {
    /// The depth of the stack at the last of them.
    depth: usize,
    lambdas: u32,
}

impl Reducer {
    /// Takes the value on top of the stack and reads it as data.
    pub fn read_data(&mut self, mut emit: impl FnMut(Datum) -> Result<(), Stop>) -> Result<(), Halt> {
        let mut context = RunContext::new(self.meter());
        let floor = self.heap.depth() - 1;
        while self.heap.depth() > floor {
            self.evaluate(&mut context)?;
            self.meter().work(4)?;
            let datum = Datum::of(&self.heap, self.heap.peek());
            self.heap.reserve(datum.fields())?;
            let value = self.heap.pop();
            for index in (0..datum.fields()).rev() {
                self.heap.push(self.heap.field(value, index));
            }
            emit(datum)?;
        }
        Ok(())
    }

    /// Takes the value on top of the stack and reads its normal form. A function is applied to a new variable.
    /// Reading ends early, and the reducer must be reset, if `emit` breaks.
    pub fn read_normal_form<B>(
        &mut self,
        mut emit: impl FnMut(Normal) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Halt> {
        let mut context = RunContext::new(self.meter());
        let limit = self.meter().limits().steps.unwrap_or(u64::MAX);
        let mut nodes_left = limit.saturating_add(FREE_NODES);
        let mut waiting = vec![Scope { depth: self.heap.depth(), lambdas: 0 }];
        while let Some(&scope) = waiting.last() {
            if self.heap.depth() < scope.depth {
                waiting.pop();
                continue;
            }
            nodes_left = nodes_left.checked_sub(1).ok_or(Stop::Steps(limit))?;
            self.meter().work(8)?;
            self.evaluate(&mut context)?;

            let mut lambdas = scope.lambdas;
            while self.heap.is_function(self.heap.peek()) {
                if let ControlFlow::Break(reason) = emit(Normal::Lambda) {
                    return Ok(ControlFlow::Break(reason));
                }
                self.apply_to_variable(lambdas, &mut context)?;
                lambdas = lambdas.checked_add(1).ok_or(self.meter().out_of_memory())?;
            }

            let depth = self.heap.depth();
            let head = self.spread_arguments()?;
            if let ControlFlow::Break(reason) = emit(head) {
                return Ok(ControlFlow::Break(reason));
            }
            if lambdas != scope.lambdas && head.arguments() != Some(0) {
                if depth == scope.depth {
                    waiting.pop();
                }
                waiting.push(Scope { depth, lambdas });
            }
            if let Normal::Bound(level, 1) = head {
                let links =
                    self.skip_chain(Value::atom(Atom::Bound(level)), MAX_CHAIN.min(nodes_left), &mut context)?;
                nodes_left -= links;
                self.meter().work(links)?;
                for _ in 0..links {
                    if let ControlFlow::Break(reason) = emit(head) {
                        return Ok(ControlFlow::Break(reason));
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Evaluates the value on top of the stack, and while it is `head x` replaces it by x, up to `most` times. Says how
    /// often.
    pub(super) fn skip_chain(&mut self, head: Value, most: u64, context: &mut RunContext) -> Result<u64, Halt> {
        context.chain = Chain { head, left: most };
        loop {
            self.evaluate(context)?;
            match context.chain.next_link(&self.heap, self.heap.peek()) {
                Some(rest) => self.heap.replace_top(rest),
                None => return Ok(most - mem::take(&mut context.chain.left)),
            }
        }
    }

    /// Takes the value on top of the stack, and applies it to a counter and 0. A Church numeral gives its number.
    pub fn count_applications(&mut self) -> Result<Option<u64>, Halt> {
        self.heap.reserve(3)?;
        let numeral = self.heap.pop();
        self.heap.push(Value::ZERO);
        let counter = match &mut self.gear {
            Gear::Plain(_) => Value::primitive(Primitive::CountSucc),
            Gear::Fused(fused) => fused.function(&mut self.heap, Primitive::CountSucc)?,
        };
        self.heap.push(counter);
        self.heap.push(numeral);
        self.apply(2, &mut RunContext::new(self.meter()))?;
        Ok(self.heap.pop().as_small().map(|count| count as u64))
    }

    /// Replaces the value on top of the stack by its application to the variable of the λ at this level.
    pub(super) fn apply_to_variable(&mut self, level: u32, context: &mut RunContext) -> Result<(), Halt> {
        self.heap.reserve(1)?;
        let function = self.heap.peek();
        self.heap.replace_top(Value::atom(Atom::Bound(level)));
        self.heap.push(function);
        self.apply(1, context)
    }

    /// Replaces the application of a variable, on top of the stack, by its arguments, the first on top.
    #[inline(always)]
    fn spread_arguments(&mut self) -> Result<Normal, Halt> {
        let mut arguments = 0;
        let mut head = self.heap.peek();
        while let Some([function, argument]) = self.heap.fields_if(Kind::NEUTRAL, head) {
            if self.heap.is_full() {
                self.heap.collect(1)?;
                head = self.heap.peek();
                continue;
            }
            self.heap.replace_top(argument);
            self.heap.push(function);
            head = function;
            arguments += 1;
        }
        self.heap.pop();
        let head = if head.is_variable() { head } else { self.heap.follow(head) };
        match head.as_atom() {
            Some(Atom::Bound(level)) => Ok(Normal::Bound(level, arguments)),
            Some(Atom::Free(symbol)) => Ok(Normal::Free(symbol, arguments)),
            _ => Err(Halt::stuck(&self.heap, head, &[])),
        }
    }
}
