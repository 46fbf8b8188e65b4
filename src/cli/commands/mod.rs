//! A file for each command.

mod check;
mod cps;
mod equal;
mod explain;
pub mod find;
mod inspect;
mod manual;
mod mark_list;
mod marks_as_json;
mod prelude;
mod run;
mod scripts;
mod trace;

use crate::arguments::{Arguments, Command};
use crate::failure::Outcome;
use crate::job::Job;

pub fn perform(job: &Job, arguments: &Arguments) -> Outcome {
    match &arguments.command {
        None => run::run(job, &arguments.run),
        Some(Command::Explain { input, compare, in_stages }) => explain::explain(job, input, *compare, *in_stages),
        Some(Command::Trace(arguments)) => trace::trace(job, arguments),
        Some(Command::Inspect { input }) => inspect::inspect(job, input),
        Some(Command::Equal(arguments)) => equal::equal(job, arguments),
        Some(Command::Check(arguments)) => check::check(job, arguments),
        Some(Command::Find(arguments)) => find::find(job, arguments),
        Some(Command::Cps(arguments)) => cps::cps(job, arguments),
        Some(Command::Prelude) => prelude::prelude(job),
        Some(Command::Completions { shell }) => manual::completions(job, *shell),
        Some(Command::Man) => manual::man(job),
    }
}
