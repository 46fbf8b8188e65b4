//! `kapsi trace`

use kapsi::{Language, Machine, Strategy};

use crate::arguments::Input;
use crate::failure::Outcome;
use crate::job::Job;
use crate::printing::teach;

pub fn trace(job: &Job, input: &Input, machine: Option<Machine>, strategy: Option<Strategy>) -> Outcome {
    let mut options = job.options(input, Language::Mini);
    options.machine = machine.unwrap_or(if strategy.is_some() { Machine::Terms } else { Machine::Graph });
    options.strategy = strategy;
    job.console.begin_document();
    job.with_program(input, options, |kapsi, sources| teach(kapsi, job.console, |kapsi, out| kapsi.trace(sources, out)))
}
