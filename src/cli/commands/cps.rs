//! `kapsi cps`

use kapsi::{Cps, Language};

use crate::arguments::CpsArguments;
use crate::failure::Outcome;
use crate::job::Job;
use crate::printing::print_asked;

pub fn cps(job: &Job, arguments: &CpsArguments) -> Outcome {
    let mut cps = Cps::default();
    cps.by = arguments.by;
    cps.argument_first = arguments.argument_first;
    cps.state = arguments.state;
    let options = job.options(&arguments.input, Language::Iswim);
    job.with_program(&arguments.input, options, |kapsi, sources| {
        print_asked(kapsi, job.console, |kapsi| kapsi.cps(sources, &cps))
    })
}
