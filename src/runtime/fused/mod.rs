//! The fused gear. Every guard holds a closed graph `Q`, so `Q x₁ … xₙ` can be rewritten once, on unknown
//! arguments, and the result kept as one bigger rule:
//!
//! ```text
//! Wait_1 (S mult I)      S mult I x → mult x (I x) → mult x x       v1 = mult v0 v0       r0 ← r0 * r0; return r0
//!      guard                        template                              plan                     code
//! ```
//!
//! A rule is fused, planned and assembled the first time it is called. Code that runs often is then compiled, by
//! `native/`.

mod assembler;
mod code;
mod code_cache;
mod discovery;
pub mod encoding;
mod entries;
mod fallback;
mod folding;
mod frames;
mod fusion;
pub mod gear;
mod instruction;
mod interpreter;
mod listing;
mod liveness;
mod load;
#[cfg_attr(not(all(feature = "native", any(target_arch = "x86_64", target_arch = "aarch64"))), path = "no_native.rs")]
pub mod native;
mod plan;
mod planner;
mod reachability;
mod registers;
mod request;
mod rules;
mod selection;
mod strictness;
mod template;
pub mod tiering;
mod verifier;
