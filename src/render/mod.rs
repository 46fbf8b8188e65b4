//! From data to what people read: answers, messages, derivations, traces, tables and pictures. It decides nothing.

mod alignment;
pub mod answer;
mod calls;
pub mod frame;
mod hints;
mod latex;
mod lessons;
pub mod marks;
mod messages;
pub mod output;
pub mod pictures;
pub mod presenter;
pub mod report;
mod rules;
pub mod settings;
mod steps;
pub mod storyboard;
mod table;
pub mod verdicts;
