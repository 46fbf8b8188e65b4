//! The reducer. It takes combinator terms and nothing else: never a λ term, a name's spelling or a type. It ends in a
//! value or a [`Halt`](halt::Halt) on any graph, typed or not.
//!
//! A [`Reducer`](reducer::Reducer) is a heap and one of two gears, [`plain`] or [`fused`].

#[cfg(test)]
mod any_graph;
pub mod arithmetic;
pub mod blame;
pub mod context;
pub mod datum;
mod definitions;
mod floats;
mod fused;
pub mod halt;
pub mod heap;
mod outcome;
pub mod plain;
mod primitives;
#[cfg(test)]
mod property;
mod records;
pub mod reducer;
mod strings;
pub mod tracking;
