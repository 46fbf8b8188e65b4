//! Parses a student's script into workings. Its terms are read one by one, so one that cannot be read spoils no other.
//!
//! ```text
//! twice := λf x. f (f x)              a definition
//! Q1. twice g a                       a label, and a term that starts a working
//!   → (λx. g (g x)) a   (by β)        a sign, a term and a remark
//!   → g (g a) = g (g a)               steps may share a line
//! ```
//!
//! ```text
//! script  ::= passage*
//! passage ::= label? (definition | term? step*)         a line, with those that continue it
//! step    ::= sign subscript? remark? term remark?
//! remark  ::= "(" token* ")" | "[" token* "]" | "{" token* "}" | "by" token*
//! ```

pub mod labels;
mod passages;
mod remarks;
mod scope;
mod steps;
pub mod workings;
