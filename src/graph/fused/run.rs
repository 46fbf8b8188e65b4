//! The fused gear's inner loop. It calls nothing, so that its state can stay in the processor's registers; for
//! anything rare it saves that state and says what it needs.

use super::code::{Code, Entry, List, Op, Register, SLACK};
use super::stack::{Resume, State, continuation, copy_down, fetch, pick, push_frame, unpack};
use crate::combinator::Operation;
use crate::graph::arithmetic::in_a_word;
use crate::graph::heap::Heap;
use crate::graph::space::entry;
use crate::graph::value::{Header, Kind, RuleId, Value};
use std::hint::{cold_path, select_unpredictable};

pub enum Exit {
    Finished(Value),
    OutOfFuel,
    OutOfRoom(usize),
    Unfused(RuleId),
    /// The instruction at this place leaves its work to its site.
    Primitive(usize),
    NeedsItself,
    NotAFunction(Value),
}

/// Only `LAZY` code looks for shuffles: strict programs have too few to pay for the test.
#[inline(never)]
pub fn execute<const LAZY: bool>(
    code: &Code,
    entries: &[Entry],
    heap: &mut Heap,
    state: &mut State,
    fuel_left: &mut u64,
) -> Exit {
    let (ops, slots) = (&code.ops[..], &heap.slots[..]);
    let mut words = heap.space.words();
    let (mut free, mut top, mut nodes) = (heap.free, heap.top, heap.nodes);
    let (mut frame, mut base, mut fuel) = (state.frame, state.base, *fuel_left);
    let (mut at, mut function, mut entering) = match state.resume {
        Resume::At(at) => (at, Value::ZERO, false),
        Resume::Enter(function) => (0, function, true),
    };
    let listed = |list: List, index: usize| *entry(&code.lists, list.start as usize + index);

    let (exit, resume) = 'run: loop {
        macro_rules! leave {
            ($exit:expr, $resume:expr) => {{
                cold_path();
                break 'run ($exit, $resume);
            }};
        }

        macro_rules! count_step {
            ($resume:expr) => {{
                if fuel == 0 {
                    leave!(Exit::OutOfFuel, $resume);
                }
                fuel -= 1;
            }};
        }
        // Finishes a shuffle whose head and arguments have been read, for a frame that would begin at `$frame`.
        macro_rules! shuffle {
            ($enter:lifetime, $shuffle:expr, $picked:expr, $frame:expr) => {{
                let (below, [head, last, second, third]) = ($frame, $picked);
                words.set(below - 1, last);
                words.set(below - 2, second);
                words.set(below - 3, third);
                (function, top) = (head, below - usize::from($shuffle.count));
                continue $enter;
            }};
        }

        // Apply `function` to the arguments on the stack, until some code is to run.
        'enter: loop {
            if !entering {
                break;
            }

            let (start, arity) = 'found: {
                if function.is_node() {
                    let header = words.header(function);
                    let (kind, held) = (header.kind(), header.fields());
                    if free + held + SLACK > top {
                        leave!(Exit::OutOfRoom(held + SLACK), Resume::Enter(function));
                    }
                    if kind == Kind::CLOSURE {
                        let rule @ &Entry { start, arity, .. } = entry(entries, header.rule().0 as usize);
                        if base - top + held >= arity as usize {
                            if LAZY && let Some(shuffle) = &rule.shuffle {
                                count_step!(Resume::Enter(function));
                                let picked = pick(&words, shuffle, function.address() + 1, held, top);
                                shuffle!('enter, shuffle, picked, top + arity as usize - held)
                            }

                            count_step!(Resume::Enter(function));
                            top = unpack(&mut words, top, function, held);
                            function = Value::rule(header.rule());
                            break 'found (start, arity);
                        }
                    } else if kind == Kind::THUNK {
                        if free + held + SLACK > top {
                            leave!(Exit::OutOfRoom(held + SLACK), Resume::Enter(function));
                        }
                        count_step!(Resume::Enter(function));
                        let outer = words.get(base);
                        let rule @ &Entry { start, arity, .. } = entry(entries, header.rule().0 as usize);
                        let thunk = function;
                        let (mark, link) = if top == base && !outer.is_small() {
                            // Its value will be that of the thunk already being evaluated: one frame serves both.
                            (Kind::INDIRECTION, outer)
                        } else {
                            base = push_frame(&mut words, top, base, thunk);
                            (Kind::BLACKHOLE, Value::ZERO)
                        };
                        if LAZY && let Some(shuffle) = &rule.shuffle {
                            let picked = pick(&words, shuffle, 0, 0, thunk.address() + 1);
                            words.set_header(thunk, Header::new(mark, 1, 0));
                            words.set_field(thunk, 0, link);
                            shuffle!('enter, shuffle, picked, base)
                        }
                        unpack(&mut words, base, thunk, held);
                        top = base - arity as usize;
                        words.set_header(thunk, Header::new(mark, 1, 0));
                        words.set_field(thunk, 0, link);
                        function = Value::rule(header.rule());
                        break 'found (start, arity);
                    } else if kind == Kind::INDIRECTION {
                        function = words.field(function, 0);
                        continue 'enter;
                    } else if !kind.is_value() {
                        leave!(Exit::NeedsItself, Resume::Enter(function));
                    }
                } else if free + SLACK > top {
                    leave!(Exit::OutOfRoom(SLACK), Resume::Enter(function));
                } else if let Some(rule) = function.as_rule() {
                    let rule @ &Entry { start, arity, .. } = entry(entries, rule.0 as usize);
                    if base - top >= arity as usize {
                        count_step!(Resume::Enter(function));
                        if LAZY && let Some(shuffle) = &rule.shuffle {
                            shuffle!('enter, shuffle, pick(&words, shuffle, 0, 0, top), top + arity as usize)
                        }
                        break 'found (start, arity);
                    }
                }

                // `function` is a value, and stays one with the arguments that there are.
                if top != base {
                    let given = base - top;
                    let header = function.is_node().then(|| words.header(function));
                    let closure = match (header, function.as_rule()) {
                        (Some(header), _) if header.kind() == Kind::CLOSURE => Some((header.rule(), header.fields())),
                        (_, rule) => rule.map(|rule| (rule, 0)),
                    };
                    if let Some((rule, held)) = closure {
                        if free + held + given + SLACK > top {
                            leave!(Exit::OutOfRoom(held + given + SLACK), Resume::Enter(function));
                        }
                        words.set(free, Value(Header::new(Kind::CLOSURE, held + given, rule.0).0));
                        copy_down(&mut words, function.address() + 1, free + 1, held);
                        copy_down(&mut words, top, free + 1 + held, given);
                        (function, top) = (Value::node(free), base);
                        free += 1 + held + given;
                    } else if function.is_variable() || header.is_some_and(|header| header.kind() == Kind::NEUTRAL) {
                        function =
                            words.allocate(&mut free, Header::new(Kind::NEUTRAL, 2, 0), [function, words.get(top)]);
                        top += 1;
                    } else {
                        leave!(Exit::NotAFunction(function), Resume::Enter(function));
                    }
                    nodes += 1;
                    continue 'enter;
                }
                let next = words.get(base);
                top = base + 2;
                base += words.get(base + 1).as_count();
                if next.is_small() {
                    words.set(top - 1, function);
                    (at, frame) = ((next.0 >> 32) as usize, top + (next.0 as u32 >> 1) as usize);
                    break 'enter;
                }
                words.set_header(next, Header::new(Kind::INDIRECTION, 1, 0));
                words.set_field(next, 0, function);
                continue 'enter;
            };
            (at, frame) = (start as usize, top + arity as usize);
            break;
        }
        entering = true;

        loop {
            macro_rules! get {
                ($register:expr) => {
                    words.get($register.address(frame))
                };
            }
            macro_rules! set {
                ($register:expr, $value:expr) => {{
                    let value = $value;
                    words.set($register.address(frame), value)
                }};
            }
            macro_rules! or_fall_back {
                ($result:expr) => {
                    match $result {
                        Some(result) => result,
                        None => leave!(Exit::Primitive(at - 1), Resume::At(at)),
                    }
                };
            }
            macro_rules! small {
                ($register:expr) => {
                    or_fall_back!(Some(get!($register)).filter(|value| value.is_small())).0 as i64
                };
            }
            macro_rules! arithmetic {
                ($operation:ident, $to:expr, $a:expr, $b:expr) => {
                    set!($to, or_fall_back!(in_a_word(Operation::$operation, get!($a), $b)))
                };
            }
            macro_rules! make {
                ($to:expr, $header:expr, $fields:expr) => {{
                    let fields = fetch(&words, frame, $fields);
                    nodes += 1;
                    set!($to, words.allocate(&mut free, $header, fields))
                }};
            }
            macro_rules! repeat {
                ($counter:expr, $next:expr, $start:expr) => {{
                    let (counter, next) = ($counter.address(frame), fetch(&words, frame, $next));
                    let (left, mut changes) = (words.get(counter).0 - 2, 0);
                    words.set(counter, Value(left));
                    for (index, &word) in next.iter().enumerate() {
                        changes |= words.get_singly(counter - 1 - index).0 ^ word.0;
                        words.set(counter - 1 - index, word);
                    }
                    if left != 0 && changes != 0 {
                        at = $start as usize;
                        count_step!(Resume::At(at));
                    }
                }};
            }
            macro_rules! push_arguments {
                ($below:expr, $arguments:expr) => {{
                    top = $below - $arguments.len();
                    for (index, &argument) in $arguments.iter().enumerate() {
                        words.set(top + index, argument);
                    }
                    continue 'run;
                }};
            }
            macro_rules! call {
                ($in_use:expr, $function:expr, $arguments:expr) => {{
                    function = get!($function);
                    let arguments = fetch(&words, frame, $arguments);
                    base = push_frame(&mut words, frame - $in_use as usize, base, continuation(at, $in_use));
                    push_arguments!(base, arguments)
                }};
            }
            macro_rules! tail_call {
                ($function:expr, $arguments:expr) => {{
                    function = get!($function);
                    let arguments = fetch(&words, frame, $arguments);
                    push_arguments!(frame, arguments)
                }};
            }
            let immediate = |doubled: i32| Value(i64::from(doubled) as u64);

            at += 1;
            match *entry(ops, at - 1) {
                Op::Finish => break 'run (Exit::Finished(get!(Register::number(0))), Resume::At(at)),
                Op::Unfused => leave!(Exit::Unfused(RuleId((function.0 >> 32) as u32)), Resume::Enter(function)),
                Op::Reserve { top: in_use, words: wanted } => {
                    if free + wanted as usize + in_use as usize > frame {
                        top = frame - in_use as usize;
                        leave!(Exit::OutOfRoom(wanted as usize), Resume::At(at));
                    }
                }

                Op::Move(to, from) => set!(to, get!(from)),
                Op::Set(to, value) => set!(to, value),
                Op::Load(to, slot) => set!(to, *entry(slots, slot.0 as usize)),
                Op::Select { to, test, zero, other } => {
                    set!(to, select_unpredictable(get!(test) == Value::ZERO, get!(zero), get!(other)));
                }

                Op::Make1(to, header, fields) => make!(to, header, fields),
                Op::Make2(to, header, fields) => make!(to, header, fields),
                Op::Make3(to, header, fields) => make!(to, header, fields),
                Op::Make4(to, header, fields) => make!(to, header, fields),
                Op::MakeMany(to, header, fields) => {
                    words.set(free, Value(header.0));
                    for index in 0..fields.len as usize {
                        words.set(free + 1 + index, words.get_singly(listed(fields, index).address(frame)));
                    }
                    set!(to, Value::node(free));
                    (free, nodes) = (free + 1 + fields.len as usize, nodes + 1);
                }
                Op::Knot(to, header, function) => {
                    let fields = [get!(function), Value::node(free)];
                    nodes += 1;
                    set!(to, words.allocate(&mut free, header, fields));
                }
                Op::Field(to, from, kind, index) => {
                    let node = Some(get!(from)).filter(|&node| node.is_node() && words.header(node).kind() == kind);
                    set!(to, words.field(or_fall_back!(node), usize::from(index)));
                }
                Op::Inside(to, sum) => set!(to, words.field(get!(sum), 0)),

                Op::Add(to, a, b) => arithmetic!(Add, to, a, get!(b)),
                Op::AddSmall(to, a, n) => set!(to, Value(or_fall_back!(small!(a).checked_add(n.into())) as u64)),
                Op::Subtract(to, a, b) => arithmetic!(Subtract, to, a, get!(b)),
                Op::Monus(to, a, b) => arithmetic!(Monus, to, a, get!(b)),
                Op::MonusSmall(to, a, n) => arithmetic!(Monus, to, a, immediate(n & !1)),
                Op::Multiply(to, a, b) => arithmetic!(Multiply, to, a, get!(b)),
                Op::MultiplySmall(to, a, n) => arithmetic!(Multiply, to, a, immediate(n & !1)),
                Op::Divide(to, a, b) => arithmetic!(Divide, to, a, get!(b)),
                Op::Quotient(to, a, b) => arithmetic!(Quotient, to, a, get!(b)),
                Op::QuotientBy(to, a, by) => set!(to, Value(by.divide(small!(a) as u64) << 1)),
                Op::Remainder(to, a, b) => arithmetic!(Remainder, to, a, get!(b)),
                Op::RemainderBy(to, a, by) => {
                    let x = small!(a) as u64;
                    set!(to, Value(x - by.divide(x) * u64::from(by.divisor)));
                }
                Op::Power(to, a, b) => arithmetic!(Power, to, a, get!(b)),
                Op::PowerOfTwo(to, a) => set!(to, Value(2 << or_fall_back!(Some(small!(a) >> 1).filter(|&n| n < 62)))),
                Op::Min(to, a, b) => arithmetic!(Min, to, a, get!(b)),
                Op::Max(to, a, b) => arithmetic!(Max, to, a, get!(b)),
                Op::Compare(to, a, b, relation, ref answers) => {
                    set!(to, Value(answers[usize::from(relation.holds(small!(a), small!(b)))].into()));
                }
                Op::CompareSmall(to, a, n, relation, ref answers) => {
                    set!(to, Value(answers[usize::from(relation.holds(small!(a), n.into()))].into()));
                }
                Op::Truth(to, from) => {
                    let condition = Some(get!(from)).filter(|&value| value == Value::TRUE || value == Value::FALSE);
                    set!(to, Value::count(usize::from(or_fall_back!(condition) == Value::TRUE)));
                }
                Op::Primitive => break 'run (Exit::Primitive(at - 1), Resume::At(at)),

                Op::Jump(target) => at = target as usize,
                Op::JumpIfZero(test, target) => jump_if(get!(test) == Value::ZERO, &mut at, target),
                Op::JumpUnless(a, b, relation, target) => {
                    jump_if(!relation.holds(small!(a), small!(b)), &mut at, target)
                }
                Op::JumpUnlessSmall(a, n, relation, target) => {
                    jump_if(!relation.holds(small!(a), n.into()), &mut at, target)
                }
                Op::JumpUnlessIs(test, value, target) => jump_if(get!(test) != value, &mut at, target),
                Op::JumpUnlessLeft(sum, target) => {
                    jump_if(words.header(get!(sum)).kind() != Kind::LEFT, &mut at, target)
                }

                Op::Count(to, from) => set!(to, if get!(from).is_small() { get!(from) } else { Value::LARGEST }),
                Op::Repeat1(counter, next, start) => repeat!(counter, next, start),
                Op::Repeat2(counter, next, start) => repeat!(counter, next, start),
                Op::Repeat3(counter, next, start) => repeat!(counter, next, start),
                Op::Repeat4(counter, next, start) => repeat!(counter, next, start),

                Op::Force { top: in_use, value } => {
                    let known = get!(value);
                    if known.is_node() && !words.header(known).kind().is_value() {
                        call!(in_use, value, [])
                    }
                    set!(Register::number(in_use), known);
                }
                Op::Call1 { top: in_use, function: callee, arguments } => call!(in_use, callee, arguments),
                Op::Call2 { top: in_use, function: callee, arguments } => call!(in_use, callee, arguments),
                Op::Call3 { top: in_use, function: callee, arguments } => call!(in_use, callee, arguments),
                Op::CallMany { top: in_use, function: callee, arguments } => {
                    function = get!(callee);
                    base = push_frame(&mut words, frame - in_use as usize, base, continuation(at, in_use));
                    top = base - arguments.len as usize;
                    for index in 0..arguments.len as usize {
                        words.set(top + index, words.get_singly(listed(arguments, index).address(frame)));
                    }
                    continue 'run;
                }

                Op::Return(result) => {
                    (function, top) = (get!(result), frame);
                    let next = words.get(base);
                    if !(Value(function.0 | next.0).is_small() && top == base && free + SLACK <= top) {
                        continue 'run;
                    }
                    // A number for a waiting caller, which is common enough for a short cut.
                    let link = words.get(base + 1).as_count();
                    words.set(base + 1, function);
                    (at, frame) = ((next.0 >> 32) as usize, base + 2 + (next.0 as u32 >> 1) as usize);
                    base += link;
                }
                Op::Tail1(callee, arguments) => tail_call!(callee, arguments),
                Op::Tail2(callee, arguments) => tail_call!(callee, arguments),
                Op::Tail3(callee, arguments) => tail_call!(callee, arguments),
                Op::Tail4(callee, arguments) => tail_call!(callee, arguments),
                Op::Tail5(callee, arguments) => tail_call!(callee, arguments),
                Op::Tail6(callee, arguments) => tail_call!(callee, arguments),
                Op::TailMany { top: in_use, function: callee, arguments } => {
                    function = get!(callee);
                    let count = arguments.len as usize;
                    let scratch = frame - in_use as usize - count;
                    for index in 0..count {
                        words.set(scratch + index, words.get_singly(listed(arguments, index).address(frame)));
                    }
                    top = frame - count;
                    copy_down(&mut words, scratch, top, count);
                    continue 'run;
                }
            }
        }
    };
    (heap.free, heap.top, heap.nodes, *fuel_left) = (free, top, nodes, fuel);
    *state = State { resume, frame, base };
    exit
}

/// A real branch: as a conditional move it would hide the outcome from the processor's predictor.
#[inline(always)]
fn jump_if(condition: bool, at: &mut usize, target: u32) {
    if condition {
        cold_path();
        *at = target as usize;
    }
}
