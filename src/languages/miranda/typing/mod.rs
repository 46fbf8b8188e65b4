//! The types of a script. They are checked on its syntax, so that an error points at what was written.
//!
//! ```text
//! declarations   the types that it declares, their constructors, and its specifications
//! inference      its definitions, a group of mutual recursion at a time
//! blame, fixes   what to say when that fails
//! show           the function that each `show` stands for, at the type that it has been found to have
//! ```

mod blame;
pub mod checker;
mod constraint;
mod context;
mod declarations;
mod fixes;
mod inference;
mod patterns;
mod show;
mod written;
