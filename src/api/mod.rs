//! The public interface: a thin face over the session, the course and rendering. It knows no file, terminal or clock.

pub mod answers;
mod calls;
mod conversions;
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
