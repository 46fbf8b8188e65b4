//! From data to what people read: answers, messages, derivations, traces, tables and pictures. It decides nothing.

mod alignment;
pub mod answer;
mod calls;
pub mod document;
pub mod frame;
mod hints;
mod json;
mod latex;
pub mod layout_queue;
mod lessons;
pub mod marks;
mod messages;
mod miranda;
pub mod output;
pub mod pictures;
pub mod report;
mod rules;
pub mod settings;
mod steps;
mod table;
pub mod verdicts;
