//! From data to what people read: answers, messages, derivations, traces, tables and pictures. It decides nothing.

mod alignment;
pub mod answer;
pub mod calls;
pub mod derivation;
pub mod frame;
mod hints;
mod latex;
pub mod lessons;
pub mod marks;
mod messages;
pub mod model_answers;
pub mod output;
pub mod pictures;
pub mod presenter;
pub mod report;
mod rules;
pub mod settings;
pub mod steps;
pub mod storyboard;
mod table;
pub mod verdicts;
