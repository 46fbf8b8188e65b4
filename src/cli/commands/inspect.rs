//! `kapsi inspect`

use kapsi::Language;

use crate::arguments::Input;
use crate::failure::Outcome;
use crate::job::Job;
use crate::printing::print_lines;

pub fn inspect(job: &Job, input: &Input) -> Outcome {
    job.with_program(input, job.options(input, Language::Lambda), |kapsi, sources| {
        print_lines(job, kapsi, |kapsi, out| kapsi.inspect(sources, out))
    })
}
