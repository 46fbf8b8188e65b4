//! `kapsi equal`

use kapsi::{Equality, Format, Language, Source};
use serde_json::json;

use crate::arguments::EqualArguments;
use crate::failure::{Failure, Outcome};
use crate::job::Job;

pub fn equal(job: &Job, arguments: &EqualArguments) -> Outcome {
    let options = job.options_for(&arguments.included, Language::Lambda);
    let definitions = job.files.program(&arguments.included, &arguments.texts, options.limits.source)?;
    let a = Source::new("<A>", arguments.a.as_encoded_bytes());
    let b = Source::new("<B>", arguments.b.as_encoded_bytes());
    job.with_interpreter(options, |kapsi| {
        let equality = kapsi.equal(&definitions, &a, &b);
        job.console.warn(kapsi.warnings());
        let equality = equality?;
        job.console.begin_document();
        let is_equal = equality != Equality::Unequal;
        if kapsi.options().format == Format::Json {
            job.console.line(json!({"equal": is_equal, "value": equality.to_string()}))?;
        } else {
            job.console.line(equality)?;
        }
        if is_equal { Ok(()) } else { Err(Failure::Reported(1)) }
    })
}
