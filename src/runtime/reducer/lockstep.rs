//! Compares the normal forms of two values without building either. Both are read back together, and each pair of
//! parts is garbage once its heads have been compared.
//!
//! Where only one side is a function, both are applied to a new variable all the same, which is η.

use super::Reducer;
use super::read_back::MAX_CHAIN;
use crate::runtime::context::RunContext;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::Value;

/// After so many links of a chain, one side runs ahead of the other, which is quicker.
const MIN_CHAIN: u64 = 16;

/// The pairs still to be compared wait on the stack: for each the number of λs around it, and its two values.
pub struct Lockstep {
    floor: usize,
    /// How many of the last pairs have had one argument each.
    links: u64,
    pub has_needed_eta: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Same,
    Different,
    /// No difference so far.
    Unfinished,
}

impl Reducer {
    /// Takes the two values on top of the stack.
    pub fn begin_lockstep(&mut self) -> Result<Lockstep, Halt> {
        self.heap.reserve(1)?;
        let pair = [self.heap.pop(), self.heap.pop()];
        let floor = self.heap.depth();
        self.push_pair(0, pair);
        Ok(Lockstep { floor, links: 0, has_needed_eta: false })
    }

    fn push_pair(&mut self, lambdas: usize, [a, b]: [Value; 2]) {
        self.heap.push(Value::count(lambdas));
        self.heap.push(a);
        self.heap.push(b);
    }

    fn swap_pair(&mut self) {
        let pair = [self.heap.pop(), self.heap.pop()];
        self.heap.push(pair[0]);
        self.heap.push(pair[1]);
    }

    /// Compares about so many more pairs.
    pub fn step_lockstep(&mut self, lockstep: &mut Lockstep, pairs: u64) -> Result<Equality, Halt> {
        let mut context = RunContext::new(self.meter());
        self.meter().work(8 * pairs)?;
        let mut compared = 0;
        while compared < pairs {
            if self.heap.depth() == lockstep.floor {
                return Ok(Equality::Same);
            }
            let lambdas = self.open_pair(lockstep, &mut context)?;
            let depth = self.heap.depth();
            let Some(head) = self.spread_pair(lambdas)? else { return Ok(Equality::Different) };
            compared += 1;
            // The stack is as deep as before if there was one argument.
            lockstep.links = if self.heap.depth() == depth { lockstep.links + 1 } else { 0 };
            if lockstep.links > MIN_CHAIN && head.is_variable() {
                compared += self.skip_chains(head, &mut context)?;
            }
        }
        Ok(Equality::Unfinished)
    }

    /// Passes over the links that both sides of the pair on top have, and says how many.
    fn skip_chains(&mut self, head: Value, context: &mut RunContext) -> Result<u64, Halt> {
        let first = self.skip_chain(head, MAX_CHAIN, context)?;
        self.swap_pair();
        let second = self.skip_chain(head, first, context)?;
        self.swap_pair();
        self.heap.reserve(3 * (first - second) as usize)?;
        for _ in second..first {
            let rest = self.heap.pop();
            let link = self.heap.make(Kind::NEUTRAL, [head, rest]);
            self.heap.push(link);
        }
        Ok(second)
    }

    /// Evaluates the pair on top, and applies it to new variables until neither side is a function. Gives the number
    /// of λs that it is then under.
    fn open_pair(&mut self, lockstep: &mut Lockstep, context: &mut RunContext) -> Result<usize, Halt> {
        let mut lambdas = self.heap.at_depth(self.heap.depth() - 2).as_count();
        let mut variable = None;
        loop {
            let mut functions = 0;
            for _ in 0..2 {
                match variable {
                    None => self.evaluate(context)?,
                    Some(level) => self.apply_to_variable(level, context)?,
                }
                if self.heap.is_function(self.heap.peek()) {
                    functions += 1;
                }
                self.swap_pair();
            }
            if functions == 0 {
                return Ok(lambdas);
            }
            lockstep.has_needed_eta |= functions == 1;
            variable = Some(u32::try_from(lambdas).map_err(|_| self.meter().out_of_memory())?);
            lambdas += 1;
        }
    }

    /// Replaces two applications of variables by the pairs of their arguments, the first on top. Gives their head, if
    /// they have the same one and as many arguments.
    fn spread_pair(&mut self, lambdas: usize) -> Result<Option<Value>, Halt> {
        loop {
            self.heap.reserve(3)?;
            let pair = [self.heap.pop(), self.heap.pop()];
            self.heap.pop();
            if pair.iter().any(|&side| self.heap.kind(side) != Some(Kind::NEUTRAL)) {
                let [a, b] = pair.map(|side| self.heap.follow(side));
                return Ok((a == b).then_some(a));
            }
            self.push_pair(lambdas, pair.map(|side| self.heap.field(side, 1)));
            self.push_pair(lambdas, pair.map(|side| self.heap.follow(self.heap.field(side, 0))));
        }
    }
}
