//! What every other part stands on: sources, places, names, limits and faults. It knows no language and no term.

pub mod choices;
pub mod components;
pub mod fault;
pub mod files;
pub mod meter;
pub mod miranda;
pub mod parts;
pub mod problem;
pub mod reservation;
pub mod source;
pub mod span;
pub mod symbols;
pub mod text;
