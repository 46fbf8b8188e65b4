//! `kapsi prelude`

use kapsi::{BuiltIn, Format, Interpreter, Language};
use serde::Serialize;

use crate::failure::Outcome;
use crate::job::Job;

#[derive(Serialize)]
struct Entry {
    name: String,
    r#type: Option<String>,
    value: Option<String>,
    meaning: String,
}

pub fn prelude(job: &Job) -> Outcome {
    let kapsi = Interpreter::new(job.options_for(&[], Language::Mini));
    let sign = if kapsi.options().language.has_scripts() { "::" } else { ":" };
    for BuiltIn { name, signature, definition, meaning, .. } in kapsi.prelude() {
        if kapsi.options().format == Format::Json {
            job.console.json(&Entry { name, r#type: signature, value: definition, meaning })?;
            continue;
        }
        match signature {
            Some(signature) => job.console.line(format_args!("{name} {sign} {signature}"))?,
            None => job.console.line(name)?,
        }
        if let Some(definition) = definition {
            job.console.line(format_args!("    = {definition}"))?;
        }
        job.console.line(format_args!("    {meaning}"))?;
    }
    Ok(())
}
