//! The public interface: a thin face over the session, the course and rendering. It knows no file, terminal or clock.

pub mod answers;
pub mod calls;
mod conversions;
pub mod data;
pub mod definitions;
mod dumps;
pub mod interpreter;
mod lessons;
pub mod prelude;
mod runner;
pub mod sheets;
mod statements;
