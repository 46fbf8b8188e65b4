//! ISWIM: untyped and strict, with data, continuations and state.

mod built_ins;
pub mod profile;
