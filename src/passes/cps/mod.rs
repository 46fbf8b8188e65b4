//! Continuation-passing style. This is also how ISWIM's control and state are run: the result is a term without
//! them, for the graph reducer.

pub mod program;
mod terms;
