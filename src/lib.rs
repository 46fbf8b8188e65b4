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
//! Start with [`Interpreter`] and [`Options`]. The module [`data`] has terms, values, types and steps to build and
//! walk, where text will not do. The library touches no file or terminal, and no result depends on the time.

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

mod abstraction;
mod api;
mod base;
mod combinator;
mod find;
mod languages;
mod lessons;
mod marking;
mod passes;
mod print;
mod render;
mod runtime;
mod session;
mod term;
mod types;

pub use api::answers::Answers;
pub use api::data;
pub use api::interpreter::Interpreter;
pub use api::listed::Listed;
pub use api::prelude::BuiltIn;
pub use api::sheets::{Examiner, Sheet, SheetQuestion};
pub use base::choices::{
    Abstraction, Basis, Cps, Decoding, Evaluation, Format, Io, Machine, Notation, Passing, Strategy,
};
pub use base::files::Location;
pub use base::meter::{Expense, Limits, Stats};
pub use base::problem::ErrorKind;
pub use base::source::Source;
pub use find::request::Search;
pub use languages::list::Language;
pub use lessons::equality::Equality;
pub use render::answer::Answer;
pub use render::marks::{Award, Marks};
pub use render::output::Line;
pub use render::report::Error;
pub use render::settings::Setting;
pub use render::verdicts::{Marking, Mistake};
pub use session::options::Options;
pub use session::settings::SettingSpec;
