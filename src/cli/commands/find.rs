//! `kapsi find`

use kapsi::{Answer, Error, Interpreter, Language, Search, Source};

use crate::arguments::FindArguments;
use crate::failure::Outcome;
use crate::job::Job;

pub fn find(job: &Job, arguments: &FindArguments) -> Outcome {
    let options = job.options_for(&[], Language::Ski);
    let definitions = job.files.program(&arguments.included, &arguments.texts, options.limits.source)?;
    let goal = Source::new("<goal>", arguments.goal.as_encoded_bytes());
    let mut search = Search::default();
    search.basis = arguments.rules.clone();
    search.max_size = arguments.max_size;
    search.all = arguments.all;
    job.with_interpreter(options, |kapsi| {
        let found = kapsi.find(&definitions, &goal, &search);
        job.console.warn(kapsi.warnings());
        for answer in found? {
            job.console.line(answer)?;
        }
        Ok(())
    })
}

/// The goal may use the interpreter's definitions, unless its language cannot write goals. It is then read as `ski`.
pub fn find_at_prompt(job: &Job, kapsi: &mut Interpreter, goal: &Source) -> Result<Vec<Answer>, Error> {
    match kapsi.options().language {
        Language::Ski | Language::Lambda => kapsi.find(&[], goal, &Search::default()),
        _ => {
            let mut options = job.options_for(&[], Language::Ski);
            options.language = Language::Ski;
            job.interpreter(options).find(&[], goal, &Search::default())
        }
    }
}
