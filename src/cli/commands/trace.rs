//! `kapsi trace`

use kapsi::{Format, Language, Machine};

use crate::arguments::TraceArguments;
use crate::failure::Outcome;
use crate::job::Job;
use crate::pages::PageNames;
use crate::printing::{teach, teach_to};

pub fn trace(job: &Job, arguments: &TraceArguments) -> Outcome {
    let TraceArguments { input, machine, strategy, step, only } = arguments;
    let mut options = job.options(input, Language::Mini);
    options.machine = machine.unwrap_or(match (strategy, &only[..]) {
        (Some(_), _) => Machine::Terms,
        (None, []) => Machine::Graph,
        (None, _) => Machine::Calls,
    });
    options.only = only.clone();
    options.strategy = *strategy;
    options.shown_steps = step.clone();
    job.console.begin_document();
    let Some(names) = job.common.output.as_deref().and_then(PageNames::of) else {
        return job.with_program(input, options, |kapsi, sources| {
            teach(kapsi, job.console, |kapsi, out| kapsi.trace(sources, out))
        });
    };
    options.pages = true;
    if options.format == Format::Latex && job.common.format.is_none() {
        options.format = Format::Tikz;
    }
    job.with_program(input, options, |kapsi, sources| {
        let write = |line: &kapsi::Line| names.write(line.page.unwrap_or(0), &line.text, job.files);
        teach_to(write, kapsi, job.console, |kapsi, out| kapsi.trace(sources, out))
    })
}
