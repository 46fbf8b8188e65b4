//! Terms, values, types and steps as data.
//!
//! ```
//! use kapsi::data::{Term, TermView, ValueView};
//!
//! let mut kapsi = kapsi::Interpreter::default();
//! let x = Term::name("x");
//! let square = Term::lambda("x", Term::name("*").apply(x.clone()).apply(x));
//! assert_eq!(square, kapsi.parse("(x -> * x x)")?);
//!
//! let combinators = kapsi.combinators(&square)?;
//! let TermView::Apply(_, last) = combinators.view() else { panic!() };
//! assert!(matches!(last.view(), TermView::Combinator("$")));
//!
//! let value = kapsi.reduce(&combinators.apply(Term::number(12)))?;
//! assert!(matches!(value.view(), ValueView::Number(number) if number.to_i64() == Some(144)));
//! # Ok::<(), kapsi::Error>(())
//! ```
//!
//! Each is a tree whose parts are shared, so a clone is cheap. It may be nested to any depth: building, comparing,
//! displaying and dropping it never recurse.

pub(super) mod conversions;
pub(super) mod number;
pub(super) mod shared;
pub(super) mod step;
pub(super) mod subject;
pub(super) mod term;
pub(super) mod types;
pub(super) mod value;

pub use crate::lessons::comparison::{Cost, Measure};
pub use number::Number;
pub use step::Step;
pub use subject::Subject;
pub use term::{Term, TermView};
pub use types::{Type, TypeView};
pub use value::{Value, ValueView};
