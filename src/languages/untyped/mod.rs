//! The reader that the untyped notations share: `lambda`, `lamb`, `iswim` and `lam`.
//!
//! ```text
//! text ─lexer→ tokens ─layout→ statements ─parser, sugar→ terms with names ─names→ terms
//! ```

pub mod dialect;
mod layout;
mod letters;
pub mod lexer;
mod names;
mod parser;
pub mod reader;
mod sugar;
