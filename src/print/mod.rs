//! Terms and values as text. It knows neither how a term came about nor what document it goes into.

pub mod bits;
pub mod codes;
pub mod combinators;
pub mod data;
pub mod excerpts;
pub mod explicit;
pub mod graphs;
pub mod halts;
mod layout;
pub mod named_tree;
pub mod normal;
pub mod page;
pub mod sketches;
pub mod style;
pub mod terms;
pub mod tree;
