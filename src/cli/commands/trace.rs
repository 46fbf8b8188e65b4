//! `kapsi trace`

use kapsi::{Format, Language, Machine};

use crate::arguments::TraceArguments;
use crate::failure::Outcome;
use crate::job::Job;
use crate::printing::print_lines;

pub fn trace(job: &Job, arguments: &TraceArguments) -> Outcome {
    let input = &arguments.input;
    let mut options = job.options(input, Language::Mini);
    options.machine = match (job.given("machine"), options.strategy) {
        (None, Some(_)) => Machine::Terms,
        (None, None) if !options.only.is_empty() => Machine::Calls,
        _ => options.machine,
    };
    options.shown_steps = arguments.step.clone();
    options.whole_graph = arguments.whole;
    job.console.begin_document();
    options.pages = job.pages.is_some();
    if options.pages && options.format == Format::Latex && job.given("format").is_none() {
        options.format = Format::Tikz;
    }
    if options.machine != Machine::Graph || matches!(options.format, Format::Text | Format::Latex) {
        job.warn_of_idle(&["whole"], "a trace without pictures of graphs");
    }
    job.with_program(input, options, |kapsi, sources| print_lines(job, kapsi, |kapsi, out| kapsi.trace(sources, out)))
}
