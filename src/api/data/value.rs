//! The results of reducing.

use std::fmt;

use super::number::Number;
use super::shared::Shared;
use super::term::Term;
use crate::base::meter::{Limits, Meter};
use crate::combinator::primitive::Primitive;
use crate::languages::notation::PairNotation;
use crate::print::data::DataPrinter;
use crate::print::page::Page;
use crate::runtime::datum::Datum;

/// What a term reduces to.
#[derive(Clone, PartialEq, Eq)]
pub struct Value(pub(crate) Shared<ValueLabel>);

#[derive(PartialEq, Eq)]
pub(crate) enum ValueLabel {
    Number(Number),
    Constructed(Primitive),
    Function,
    NormalForm(Term),
}

/// The root of a [`Value`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ValueView<'a> {
    /// An integer.
    Number(&'a Number),
    /// `true` or `false`.
    Bool(bool),
    /// `()`
    Unit,
    /// The two parts of a pair.
    Pair(Value, Value),
    /// The left side of a sum.
    Left(Value),
    /// The right side of a sum.
    Right(Value),
    /// The empty list.
    Nil,
    /// The head and the tail of a list.
    Cons(Value, Value),
    /// ISWIM's `zero`.
    Zero,
    /// ISWIM's `succ` of this.
    Succ(Value),
    /// A function, in a language that has data.
    Function,
    /// Any result of a language that has only functions.
    NormalForm(&'a Term),
}

impl Value {
    /// What it is at its root.
    pub fn view(&self) -> ValueView<'_> {
        let part = |index: usize| Self(self.0.parts()[index].clone());
        match self.0.label() {
            ValueLabel::Number(number) => ValueView::Number(number),
            ValueLabel::NormalForm(term) => ValueView::NormalForm(term),
            ValueLabel::Function => ValueView::Function,
            ValueLabel::Constructed(Primitive::True) => ValueView::Bool(true),
            ValueLabel::Constructed(Primitive::False) => ValueView::Bool(false),
            ValueLabel::Constructed(Primitive::Pair) => ValueView::Pair(part(0), part(1)),
            ValueLabel::Constructed(Primitive::Left) => ValueView::Left(part(0)),
            ValueLabel::Constructed(Primitive::Right) => ValueView::Right(part(0)),
            ValueLabel::Constructed(Primitive::Nil) => ValueView::Nil,
            ValueLabel::Constructed(Primitive::Cons) => ValueView::Cons(part(0), part(1)),
            ValueLabel::Constructed(Primitive::Zero) => ValueView::Zero,
            ValueLabel::Constructed(Primitive::Succ) => ValueView::Succ(part(0)),
            ValueLabel::Constructed(_) => ValueView::Unit,
        }
    }
}

/// As ISWIM prints it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meter = Meter::new(&Limits { output: u64::MAX, ..Limits::default() });
        let mut printer = DataPrinter::new(Page::new(&meter), PairNotation::Comma);
        let mut todo = vec![&self.0];
        while let Some(value) = todo.pop() {
            let datum = match value.label() {
                ValueLabel::NormalForm(term) => return term.fmt(f),
                ValueLabel::Number(number) => Datum::Number(number.0.clone()),
                ValueLabel::Constructed(constant) if value.parts().is_empty() => Datum::Primitive(*constant),
                ValueLabel::Constructed(constructor) => Datum::Constructor(*constructor),
                ValueLabel::Function => Datum::Function,
            };
            printer.push(datum).map_err(|_| fmt::Error)?;
            todo.extend(value.parts().iter().rev());
        }
        f.write_str(&printer.finish())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
