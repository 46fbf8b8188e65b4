//! The languages. Each is a [`Profile`](profile::Profile): a reader, and the facts that the rest of the library needs.
//! Nothing outside this folder asks which language it is.
//!
//! A new language is a file with its profile, and a line in [`list`].

pub mod blc;
pub mod built_in;
pub mod constants;
pub mod iswim;
mod lam;
mod lamb;
mod lambda;
mod lazyk;
pub mod list;
mod mini;
pub mod miranda;
pub mod notation;
pub mod profile;
mod ski;
pub mod untyped;
pub mod words;
