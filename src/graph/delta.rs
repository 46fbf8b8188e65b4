//! The plain gear's δ rules: what each primitive rewrites to. The operands that it needs are evaluated already.

use super::heap::Heap;
use super::plain::{FUNCTION, Plain};
use super::primitives::{self, Outcome};
use super::stream::{Arrival, Stream};
use super::value::{Kind, Value};
use super::{Halt, arithmetic};
use crate::combinator::{Operation, Primitive};

impl Plain<'_> {
    #[inline(always)]
    pub(super) fn primitive(&mut self, primitive: Primitive) -> Result<(), Halt> {
        if let Some((operation, supplied)) = primitive.operation() {
            let [x, y] = match supplied.and_then(Value::small) {
                Some(y) => [self.arguments::<1>()[0], y],
                None => self.arguments(),
            };
            if let Some(result) = arithmetic::in_a_word(operation, x, y) {
                return self.redirect(result);
            }
        }
        let atom = Value::primitive;
        match primitive {
            // ^ f 0 x  →  x        ^ s n x  →  + x n        ^ v n x  →  - x n        ^ f n x  →  ^ f (n - 1) (f x)
            Primitive::Iterate => match self.arguments() {
                [_, Value::ZERO, x] => return self.redirect(x),
                [f, n, x] if f == atom(Primitive::Successor) => self.overwrite_all(atom(Primitive::Add), [x, n]),
                [f, n, x] if f == atom(Primitive::Predecessor) => self.overwrite_all(atom(Primitive::Monus), [x, n]),
                [f, n, x] => {
                    let rest = self.one_fewer(n)?;
                    self.iterate(f, rest, x);
                }
            },
            // while t f 0 x  →  x        while t f n x  →  while′ (t x) f (while t f (n - 1)) x
            Primitive::While => match self.arguments() {
                [_, _, Value::ZERO, x] => return self.redirect(x),
                [t, f, n, x] => {
                    let (test, rest) = (self.heap.apply(t, x), self.one_fewer(n)?);
                    self.overwrite_all(atom(Primitive::Proceed), [test, f, rest, x]);
                }
            },
            // while′ 0 f loop x  →  x        while′ c f loop x  →  loop (f x)
            Primitive::Proceed => match self.arguments() {
                [Value::ZERO, _, _, x] => return self.redirect(x),
                [_, f, rest, x] => self.iterate(f, rest, x),
            },
            // since x loop x  →  x        since x loop y  →  loop y
            Primitive::Since => match self.arguments() {
                [old, _, x] if self.is_unchanged(old, x) => return self.redirect(x),
                [_, rest, x] => self.overwrite(rest, x),
            },
            // <|> f g (<| x)  →  f x        <|> f g (|> x)  →  g x
            Primitive::Case => match self.arguments() {
                [f, _, sum] if self.heap.kind(sum) == Some(Kind::LEFT) => self.overwrite(f, self.heap.field(sum, 0)),
                [_, g, sum] if self.heap.kind(sum) == Some(Kind::RIGHT) => self.overwrite(g, self.heap.field(sum, 0)),
                operands => return Err(Halt::stuck(self.heap, atom(primitive), &operands)),
            },
            // <& (*&* x y)  →  x        &> (*&* x y)  →  y
            Primitive::First | Primitive::Second => {
                let [pair] = self.arguments();
                return self.redirect(self.heap.field(pair, usize::from(primitive == Primitive::Second)));
            }
            // d x y 0  →  x        d x y n  →  y
            Primitive::Choose => match self.arguments() {
                [x, _, Value::ZERO] | [_, x, _] => return self.redirect(x),
            },
            Primitive::Couple => {
                let pair = self.heap.make(Kind::PAIR, self.arguments::<2>());
                return self.redirect(pair);
            }
            Primitive::Fix => self.tie_knot(),
            _ => match primitive.equation() {
                Some(equation) => {
                    let arguments: [Value; 3] = self.arguments();
                    let body = equation.build(self.heap, &arguments, |_, c| Value::constant(c), Heap::apply);
                    self.overwrite(self.heap.field(body, 0), self.heap.field(body, 1));
                }
                None => return self.compute(primitive),
            },
        }
        Ok(())
    }

    /// `input 0  →  cell item (input 0)`, or the empty list.
    pub(super) fn read(&mut self, stream: &mut Stream) -> Result<(), Halt> {
        match stream.arrival(self.heap)? {
            Arrival::End(nil) => return self.redirect(nil),
            Arrival::Cell(cell, item) => {
                let rest = self.heap.apply(Value::primitive(Primitive::Input), Value::ZERO);
                self.overwrite_all(cell, [item, rest]);
            }
        }
        Ok(())
    }

    /// The loop of the redex with its count, the last argument but one, lowered from `n`.
    #[inline(always)]
    fn one_fewer(&mut self, n: Value) -> Result<Value, Halt> {
        let fewer = match arithmetic::in_a_word(Operation::Monus, n, Value::count(1)) {
            Some(fewer) => fewer,
            None => arithmetic::exactly(self.heap, Operation::Monus, n, Value::count(1))?.expect("a count is a number"),
        };
        let with_count = self.heap.field(self.heap.peek(), FUNCTION);
        Ok(self.heap.allocate(self.heap.header(with_count), [self.heap.field(with_count, FUNCTION), fewer]))
    }

    /// The root becomes `since x rest (f x)`.
    fn iterate(&mut self, f: Value, rest: Value, x: Value) {
        let since = self.heap.partial(Value::primitive(Primitive::Since), x);
        let (then, fx) = (self.heap.partial(since, rest), self.heap.apply(f, x));
        self.overwrite(then, fx);
        self.descend(fx);
    }

    fn is_unchanged(&self, old: Value, new: Value) -> bool {
        let old = self.heap.follow(old);
        old == new || self.heap.kind(new) == Some(Kind::BIG) && self.heap.as_number(old) == self.heap.as_number(new)
    }

    fn compute(&mut self, primitive: Primitive) -> Result<(), Halt> {
        let (mut operands, arity) = ([Value::ZERO; 3], primitive.arity() as usize);
        match arity {
            1 => [operands[0]] = self.arguments(),
            2 => [operands[0], operands[1]] = self.arguments(),
            _ => operands = self.arguments(),
        }
        let result = match primitives::compute(self.heap, primitive, &operands[..arity])? {
            Outcome::Value(result) => result,
            Outcome::Needs(part) => return self.evaluate_first(part),
        };
        let [x, y, z] = operands;
        match primitive {
            // if true y z  →  y        if false y z  →  z
            Primitive::If => self.resume(if result == Value::ZERO { z } else { y }),
            Primitive::Head | Primitive::Tail => self.resume(result),
            // $$ f  →  $$′ table f, for a function f and a new table
            Primitive::Memoize if result == Value::ZERO => self.redirect(x),
            Primitive::Memoize => {
                self.overwrite_all(Value::primitive(Primitive::Recall), [result, x]);
                Ok(())
            }
            // $$′ table f x  →  what the table has for x, or else $$″ table key (f x)
            Primitive::Recall => match primitives::look_up(self.heap, x, result) {
                Some(known) => self.redirect(known),
                None => {
                    let call = self.heap.apply(y, z);
                    self.overwrite_all(Value::primitive(Primitive::Remember), [x, result, call]);
                    Ok(())
                }
            },
            _ => self.redirect(result),
        }
    }

    /// The root becomes what was suspended, which is now to be evaluated.
    fn resume(&mut self, mut value: Value) -> Result<(), Halt> {
        while let Some(Kind::SUSPENSION | Kind::INDIRECTION) = self.heap.kind(value) {
            value = self.heap.field(value, 0);
        }
        self.redirect(value)
    }

    /// Leaves the redex as it is, to be met again after `part`.
    fn evaluate_first(&mut self, part: Value) -> Result<(), Halt> {
        if self.heap.kind(part) == Some(Kind::BUSY) {
            return Err(Halt::NeedsItself);
        }
        self.descend(part);
        Ok(())
    }
}
