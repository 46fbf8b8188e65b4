//! The reader that the untyped notations share: `lambda`, `lamb`, `iswim`, `lam` and `ski`.
//!
//! ```text
//! text ─lexer, imports→ tokens ─keywords, layout→ statements ─parser, sugar→ terms with names ─names→ terms
//! ```

pub mod annotations;
pub mod comments;
pub mod dialect;
mod foreign_comments;
mod imports;
mod keywords;
mod late_binding;
mod latex;
mod layout;
pub mod letters;
pub mod lexer;
mod locals;
mod misreadings;
mod names;
mod parser;
pub mod reader;
mod semicolons;
pub mod signs;
mod sugar;
mod window;
