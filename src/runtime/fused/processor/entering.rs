//! Applies a value to the arguments on the stack, until some code is to run.

use std::hint::select_unpredictable;

use super::state::{Processor, ask, item, warm};
use crate::runtime::fused::code::{Return, SLACK, Shuffle, UNPLANNED};
use crate::runtime::fused::entries::Entry;
use crate::runtime::fused::request::Request;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

/// What comes after one round of entering.
enum Entered {
    Code,
    Another,
}

impl<const LAZY: bool> Processor<'_, LAZY> {
    #[inline(always)]
    pub(super) unsafe fn enter(&mut self) -> Result<(), Request> {
        loop {
            let entered = if self.function.is_node() {
                let header = self.memory.header(self.function);
                self.need_room(header.fields() + SLACK)?;
                match header.kind() {
                    Kind::CLOSURE => self.enter_closure(header)?,
                    Kind::THUNK => self.enter_thunk(header)?,
                    Kind::INDIRECTION => {
                        self.function = self.memory.field(self.function, 0);
                        Entered::Another
                    }
                    kind if kind.is_value() => self.enter_other(kind == Kind::NEUTRAL)?,
                    _ => return ask(Request::NeedsItself),
                }
            } else {
                self.need_room(SLACK)?;
                self.enter_other(self.function.is_variable())?
            };
            if let Entered::Code = entered {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    unsafe fn enter_closure(&mut self, header: Header) -> Result<Entered, Request> {
        let entry = item(self.entries, header.entry().0);
        let closure = self.function;
        let held = header.fields();
        let frame = self.top.plus(entry.arity as usize - held);
        if frame > self.base {
            if self.top != self.base {
                warm(header.entry(), entry)?;
                self.give_all_arguments(header)?;
            } else if !self.memory.get(self.base).is_small() {
                warm(header.entry(), entry)?;
            }
            return self.give_back();
        }
        warm(header.entry(), entry)?;
        self.start(entry)?;
        if LAZY && let Some(shuffle) = &entry.shuffle {
            let picked = self.pick(shuffle, Address::of_field(closure, 0), held, self.top);
            return Ok(self.shuffle(shuffle, picked, frame));
        }
        self.unpack(closure, held, self.top);
        self.frame = frame;
        Ok(Entered::Code)
    }

    #[inline(always)]
    unsafe fn enter_thunk(&mut self, header: Header) -> Result<Entered, Request> {
        let entry = item(self.entries, header.entry().0);
        warm(header.entry(), entry)?;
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
        Ok(Entered::Code)
    }

    /// A value that is no function of the program's. If it `is_neutral` it takes any argument.
    #[inline(always)]
    unsafe fn enter_other(&mut self, is_neutral: bool) -> Result<Entered, Request> {
        if self.top == self.base {
            return self.give_back();
        }
        if !is_neutral {
            return ask(Request::NotAFunction(self.function));
        }
        let fields = [self.function, self.memory.get(self.top)];
        self.function = self.memory.allocate(&mut self.free, Header::NEUTRAL, fields);
        self.nodes += 1;
        self.top = self.top.plus(1);
        Ok(Entered::Another)
    }

    #[inline(always)]
    fn start(&mut self, entry: &Entry) -> Result<(), Request> {
        if entry.start == UNPLANNED {
            return ask(Request::Code(self.function));
        }
        self.at = entry.start;
        self.take_step()
    }

    /// Makes a larger closure of one that lacks more arguments than there are.
    #[inline(always)]
    unsafe fn give_all_arguments(&mut self, header: Header) -> Result<(), Request> {
        let held = header.fields();
        let given = self.top.words_to(self.base);
        self.need_room(held + given + SLACK)?;
        let closure = self.free.node();
        self.memory.set_header(closure, header.given(given));
        self.memory.copy(Address::of_field(self.function, 0), Address::of_field(closure, 0), held);
        self.memory.copy(self.top, Address::of_field(closure, held), given);
        self.free = self.free.plus(1 + held + given);
        self.nodes += 1;
        self.function = closure;
        self.top = self.base;
        Ok(())
    }

    /// Gives a value that has no arguments left to whatever waits for it: a caller, or a thunk.
    #[inline(always)]
    unsafe fn give_back(&mut self) -> Result<Entered, Request> {
        let waiting = self.memory.get(self.base);
        if waiting.is_small() {
            let entry = item(self.entries, Return(waiting).entry().0);
            warm(Return(waiting).entry(), entry)?;
            self.return_to(Return(waiting), entry);
            return Ok(Entered::Code);
        }
        self.pop_frame();
        self.memory.overwrite(waiting, Header::INDIRECTION, self.function);
        Ok(Entered::Another)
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
            self.memory.set(to.plus(index), self.memory.get_singly(from.plus(index)));
        }
        self.memory.copy(from.plus(3), to.plus(3), count - 3);
    }

    /// The parameters that a shuffle uses. The first `held` of all lie from `fields` on, and the others from `rest` on.
    #[inline(always)]
    unsafe fn pick(&self, shuffle: &Shuffle, fields: Address, held: usize, rest: Address) -> [Value; 4] {
        let parameter = |place: usize| {
            let index = usize::from(shuffle.parameters[place]);
            self.memory.get(select_unpredictable(index < held, fields, rest.minus(held)).plus(index))
        };
        [parameter(0), parameter(1), parameter(2), parameter(3)]
    }

    #[inline(always)]
    unsafe fn shuffle(
        &mut self,
        shuffle: &Shuffle,
        [head, last, second, third]: [Value; 4],
        frame: Address,
    ) -> Entered {
        self.memory.set(frame.minus(1), last);
        self.memory.set(frame.minus(2), second);
        self.memory.set(frame.minus(3), third);
        self.function = head;
        self.top = frame.minus(usize::from(shuffle.count));
        Entered::Another
    }
}
