//! The plain gear on a tracked graph, which knows at each step what part of the source it is working on.

pub mod call_log;
pub mod call_stack;
pub mod functions;
pub mod tracker;
