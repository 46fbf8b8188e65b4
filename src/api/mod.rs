//! The public interface: a thin face over the session, the lessons and rendering. It knows no file or terminal.

pub mod answers;
pub mod data;
mod definitions;
mod dumps;
pub mod interpreter;
mod lessons;
pub mod listed;
pub mod prelude;
mod runner;
pub mod sheets;
mod statements;
