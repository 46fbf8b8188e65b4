//! Applies a value to the arguments on the stack, until some code is to run.

use std::hint::select_unpredictable;

use super::state::{Interpreter, count_use, exit_with, item};
use crate::runtime::fused::code::{Return, SLACK, Shuffle, UNPLANNED};
use crate::runtime::fused::entries::Entry;
use crate::runtime::fused::request::Request;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

/// What comes after one round of entering.
enum Next {
    Code,
    Another,
}

impl<const LAZY: bool> Interpreter<'_, LAZY> {
    #[inline(always)]
    pub(super) unsafe fn enter(&mut self) -> Result<(), Request> {
        loop {
            let next = if self.function.is_node() {
                let header = self.memory.header(self.function);
                self.check_heap(header.fields() + SLACK)?;
                match header.kind() {
                    Kind::CLOSURE => self.enter_closure(header)?,
                    Kind::THUNK => self.enter_thunk(header)?,
                    Kind::INDIRECTION => {
                        self.function = self.memory.field(self.function, 0);
                        Next::Another
                    }
                    kind if kind.is_value() => self.enter_other(kind == Kind::NEUTRAL)?,
                    _ => return exit_with(Request::BlackHole),
                }
            } else {
                self.check_heap(SLACK)?;
                self.enter_other(self.function.is_variable())?
            };
            if let Next::Code = next {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    unsafe fn enter_closure(&mut self, header: Header) -> Result<Next, Request> {
        let entry = item(self.entries, header.entry().0);
        let closure = self.function;
        let captured = header.fields();
        let frame = self.top.plus(entry.arity as usize - captured);
        if frame > self.base {
            if self.top != self.base {
                count_use(header.entry(), entry)?;
                self.make_partial(header)?;
            } else if !self.memory.get(self.base).is_small() {
                count_use(header.entry(), entry)?;
            }
            return self.return_value();
        }
        count_use(header.entry(), entry)?;
        self.start(entry)?;
        if LAZY && let Some(shuffle) = &entry.shuffle {
            let picked = self.pick(shuffle, Address::of_field(closure, 0), captured, self.top);
            return Ok(self.shuffle(shuffle, picked, frame));
        }
        self.unpack(closure, captured, self.top);
        self.frame = frame;
        Ok(Next::Code)
    }

    #[inline(always)]
    unsafe fn enter_thunk(&mut self, header: Header) -> Result<Next, Request> {
        let entry = item(self.entries, header.entry().0);
        count_use(header.entry(), entry)?;
        self.start(entry)?;
        let thunk = self.function;
        let waiting = self.memory.get(self.base);
        let (new_header, new_field) = if self.top == self.base && !waiting.is_small() {
            // Its value will be that of the thunk already being evaluated: one frame serves both.
            (Header::INDIRECTION, waiting)
        } else {
            self.push_frame(self.top, thunk);
            (Header::BLACKHOLE, Value::ZERO)
        };
        if LAZY && let Some(shuffle) = &entry.shuffle {
            let fields = Address::of_field(thunk, 0);
            let picked = self.pick(shuffle, fields, 0, fields);
            self.memory.overwrite(thunk, new_header, new_field);
            return Ok(self.shuffle(shuffle, picked, self.base));
        }
        self.unpack(thunk, header.fields(), self.base);
        self.memory.overwrite(thunk, new_header, new_field);
        self.frame = self.base;
        Ok(Next::Code)
    }

    /// A value that is no function of the program's. If it `is_neutral` it takes any argument.
    #[inline(always)]
    unsafe fn enter_other(&mut self, is_neutral: bool) -> Result<Next, Request> {
        if self.top == self.base {
            return self.return_value();
        }
        if !is_neutral {
            return exit_with(Request::NotAFunction(self.function));
        }
        let fields = [self.function, self.memory.get(self.top)];
        self.function = self.memory.allocate(&mut self.free, Header::NEUTRAL, fields);
        self.nodes += 1;
        self.top = self.top.plus(1);
        Ok(Next::Another)
    }

    #[inline(always)]
    fn start(&mut self, entry: &Entry) -> Result<(), Request> {
        if entry.start == UNPLANNED {
            return exit_with(Request::Code(self.function));
        }
        self.at = entry.start;
        self.take_step()
    }

    /// Makes a larger closure of one that lacks more arguments than there are.
    #[inline(always)]
    unsafe fn make_partial(&mut self, header: Header) -> Result<(), Request> {
        let captured = header.fields();
        let given = self.top.words_to(self.base);
        self.check_heap(captured + given + SLACK)?;
        let closure = self.free.node();
        self.memory.set_header(closure, header.given(given));
        self.memory.copy(Address::of_field(self.function, 0), Address::of_field(closure, 0), captured);
        self.memory.copy(self.top, Address::of_field(closure, captured), given);
        self.free = self.free.plus(1 + captured + given);
        self.nodes += 1;
        self.function = closure;
        self.top = self.base;
        Ok(())
    }

    /// Gives a value that has no arguments left to whatever waits for it: a caller, or a thunk.
    #[inline(always)]
    unsafe fn return_value(&mut self) -> Result<Next, Request> {
        let waiting = self.memory.get(self.base);
        if waiting.is_small() {
            let entry = item(self.entries, Return(waiting).entry().0);
            count_use(Return(waiting).entry(), entry)?;
            self.return_to(Return(waiting), entry);
            return Ok(Next::Code);
        }
        self.pop_frame();
        self.memory.overwrite(waiting, Header::INDIRECTION, self.function);
        Ok(Next::Another)
    }

    /// As [`frames::push_frame`](crate::runtime::fused::frames::push_frame) does.
    #[inline(always)]
    pub(super) unsafe fn push_frame(&mut self, top: Address, continuation: Value) {
        let base = top.minus(2);
        self.memory.set(base.plus(1), base.link_to(self.base));
        self.memory.set(base, continuation);
        self.base = base;
    }

    #[inline(always)]
    unsafe fn pop_frame(&mut self) {
        self.top = self.base.plus(2);
        self.base = self.base.follow_link(self.memory.get(self.base.plus(1)));
    }

    #[inline(always)]
    pub(super) unsafe fn return_to(&mut self, back: Return, entry: &Entry) {
        self.pop_frame();
        self.memory.set(self.top.minus(1), self.function);
        self.frame = self.top.plus(back.registers());
        self.at = entry.start;
    }

    /// Pushes a node's fields below `top`, the first on top.
    #[inline(always)]
    unsafe fn unpack(&self, node: Value, count: usize, top: Address) {
        let from = Address::of_field(node, 0);
        let to = top.minus(count);
        // Most nodes are small, and a test for each size is predicted better than one loop.
        for index in 0..3 {
            if index == count {
                return;
            }
            self.memory.set(to.plus(index), self.memory.get_scalar(from.plus(index)));
        }
        self.memory.copy(from.plus(3), to.plus(3), count - 3);
    }

    /// The parameters that a shuffle uses. The first `captured` of all lie from `fields` on, and the others from `rest`
    /// on.
    #[inline(always)]
    unsafe fn pick(&self, shuffle: &Shuffle, fields: Address, captured: usize, rest: Address) -> [Value; 4] {
        let parameter = |place: usize| {
            let index = usize::from(shuffle.parameters[place]);
            self.memory.get(select_unpredictable(index < captured, fields, rest.minus(captured)).plus(index))
        };
        [parameter(0), parameter(1), parameter(2), parameter(3)]
    }

    #[inline(always)]
    unsafe fn shuffle(&mut self, shuffle: &Shuffle, [head, last, second, third]: [Value; 4], frame: Address) -> Next {
        self.memory.set(frame.minus(1), last);
        self.memory.set(frame.minus(2), second);
        self.memory.set(frame.minus(3), third);
        self.function = head;
        self.top = frame.minus(usize::from(shuffle.count));
        Next::Another
    }
}
