//! The native tier: machine code for the parts of the register code that run often.
//!
//! Native code does what the bytecode would, on the same stack and heap, so either can go on where the other stops.
//! A fragment of it starts at one entry, or at a place where the gear resumes, and covers all that can run from there
//! until a call or a return. It ends by jumping through a table to the fragment for the next entry. Nothing stays on
//! the processor's own stack, so depth still costs only memory.
//!
//! For `r0 ← r0 * r0; return r0`:
//!
//! ```text
//! prologue.rs      is there an argument, free heap, and fuel?    else exit, or make a partial application
//! primitives.rs    is r0 small, and its square too?              else exit, and have the gear multiply
//! calls.rs         is a caller waiting? jump to its entry        else to the routine for a value without code
//! ```
//!
//! `region.rs` follows the jumps, `frame.rs` knows where each register is meanwhile, `emitter.rs` writes Cranelift's
//! instructions, and `tier.rs` runs the result.

mod bounds;
mod calls;
mod compiler;
mod emitter;
mod frame;
mod joins;
mod pages;
mod peeking;
mod primitives;
mod prologue;
mod region;
mod routines;
mod table;
#[cfg(test)]
mod tests;
pub(super) mod tier;
mod words;

#[cfg(test)]
pub use self::tier::steps_taken;
