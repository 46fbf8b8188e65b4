//! `kapsi explain`

use kapsi::Language;

use crate::arguments::Input;
use crate::failure::Outcome;
use crate::job::Job;
use crate::printing::print_lines;

pub fn explain(job: &Job, input: &Input, compare: bool, in_stages: bool) -> Outcome {
    let mut options = job.options(input, Language::Mini);
    options.in_stages = in_stages;
    if compare {
        job.warn_of_idle(&["abstraction"], "--compare, which has every algorithm");
    }
    job.with_program(input, options, |kapsi, sources| {
        print_lines(
            job,
            kapsi,
            |kapsi, out| if compare { kapsi.compare(sources, out) } else { kapsi.explain(sources, out) },
        )
    })
}
