//! `kapsi trace`

use kapsi::{Format, Language, Machine};

use crate::arguments::TraceArguments;
use crate::failure::Outcome;
use crate::job::Job;
use crate::pages::PageNames;
use crate::printing::{print_lines, write_lines};

pub fn trace(job: &Job, arguments: &TraceArguments) -> Outcome {
    let input = &arguments.input;
    let mut options = job.options(input, Language::Mini);
    options.machine = match (job.given("machine"), options.strategy) {
        (None, Some(_)) => Machine::Terms,
        (None, None) if !options.only.is_empty() => Machine::Calls,
        _ => options.machine,
    };
    options.shown_steps = arguments.step.clone();
    job.console.begin_document();
    let Some(names) = job.common.output.as_deref().and_then(PageNames::of) else {
        return job.with_program(input, options, |kapsi, sources| {
            print_lines(kapsi, job.console, |kapsi, out| kapsi.trace(sources, out))
        });
    };
    options.pages = true;
    if options.format == Format::Latex && job.given("format").is_none() {
        options.format = Format::Tikz;
    }
    job.with_program(input, options, |kapsi, sources| {
        let write = |line: &kapsi::Line| names.write(line.page.unwrap_or(0), &line.text, job.files);
        write_lines(write, kapsi, job.console, |kapsi, out| kapsi.trace(sources, out))
    })
}
