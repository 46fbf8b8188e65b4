//! The reader that the untyped notations share: `lambda`, `lamb`, `iswim` and `lam`.
//!
//! ```text
//! text ─window, lexer→ tokens ─keywords, layout→ statements ─parser, sugar→ terms with names ─names→ terms
//! ```

mod annotations;
pub mod dialect;
mod imports;
mod keywords;
mod late_binding;
pub mod latex;
mod layout;
mod letters;
pub mod lexer;
mod locals;
mod misreadings;
mod names;
mod parser;
pub mod reader;
mod semicolons;
mod sugar;
mod window;
