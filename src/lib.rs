//! A combinator graph-reduction engine. It turns λ terms into combinators by Turner's rules, and reduces the graph,
//! strictly or lazily, with sharing.
//!
//! ```
//! let mut kapsi = kapsi::Interpreter::default();
//! assert_eq!(kapsi.eval("(^ (* 2) 100 1)")?, ["1267650600228229401496703205376"]);
//!
//! let error = kapsi.eval("(+ 1 s)").unwrap_err();
//! assert_eq!(error.location().unwrap().column, 6);
//! # Ok::<(), kapsi::Error>(())
//! ```
//!
//! Start with [`Interpreter`] and [`Options`]. The library touches no file, terminal or clock.

mod abstraction;
mod combinator;
mod components;
mod course;
mod draw;
mod error;
mod graph;
mod interpreter;
mod library;
mod meter;
mod options;
mod print;
mod program;
mod source;
mod syntax;
mod term;
mod types;

pub use draw::Line;
pub use error::{Error, ErrorKind, Location};
pub use interpreter::{Answer, Answers, Equality, Interpreter, Marking, Mistake};
pub use library::BuiltIn;
pub use meter::{Limits, Stats};
pub use options::{
    Abstraction, Cps, Decoding, Evaluation, Format, Io, Language, Machine, Notation, Options, Passing, Strategy,
};
pub use source::Source;
