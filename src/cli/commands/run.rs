//! `kapsi` without a subcommand: runs a program, dumps it, or starts the REPL.

use std::io::{self, IsTerminal};

use kapsi::{Abstraction, Interpreter, Io, Language, Notation, Source};

use crate::arguments::Run;
use crate::failure::{Failure, Outcome};
use crate::job::Job;
use crate::printing::{print_asked, print_values};
use crate::repl::prompt::run_repl;
use crate::streams::ConsoleWriter;

pub fn run(job: &Job, run: &Run) -> Outcome {
    let mut options = job.options(&run.input, Language::Mini);
    if run.show_remove {
        options.abstraction = Abstraction::Remove;
    }
    options.profiles = run.profile;
    options.types_go_on = run.show_types;
    let has_other_task = run.show_types || run.show_blc || run.io.is_some() || options.decoding.is_some();
    let is_code = options.notation.is_some_and(Notation::is_code) && !has_other_task;
    let is_dump = run.show_remove || run.show_combinators || options.inline || options.basis.is_some() || is_code;
    let io = if is_dump || has_other_task { run.io } else { options.language.io() };
    let has_program = !run.input.files(job.matches).is_empty() || !run.input.texts.is_empty();
    let has_task = is_dump || run.show_types || run.show_blc || run.io.is_some() || job.common.output.is_some();
    if !has_program && !has_task && io::stdin().is_terminal() {
        return run_repl(job, options);
    }
    // In a language of combinators a λ is abstracted as it is read, whatever the task.
    if (run.show_blc || run.show_types) && options.language != Language::Ski {
        job.warn_of_idle(&["abstraction"], "a term as it is written");
    }
    let has_data = matches!(options.language, Language::Mini | Language::Iswim | Language::Miranda);
    match io {
        Some(_) => job.warn_of_idle(
            &["notation", "eta", "format", "width", "max-output"],
            "a filter, whose output is bits or bytes",
        ),
        None if is_dump => job.warn_of_idle(&["eta", "fuse", "native"], "a dump"),
        None if run.show_blc => job.warn_of_idle(&["notation", "eta", "fuse", "native"], "--show-blc"),
        None if run.show_types => job.warn_of_idle(&["notation", "eval", "eta", "fuse", "native"], "--show-types"),
        None if options.decoding.is_some() => job.warn_of_idle(&["notation", "eta"], "--as"),
        None if has_data && !job.common.stats => job.warn_of_idle(&["notation"], "this language's results"),
        None => {}
    }
    let extension = job.common.output.as_ref().and_then(|file| file.extension());
    let is_packed = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("blc8"));
    job.with_program(&run.input, options, |kapsi, sources| match io {
        Some(io) => stream(job, kapsi, sources, io),
        None if is_dump => print_asked(kapsi, job.console, |kapsi| kapsi.dump(sources)),
        None if run.show_blc && is_packed => write_packed(job, kapsi, sources),
        None if run.show_blc => print_asked(kapsi, job.console, |kapsi| kapsi.bits(sources)),
        None if run.show_types => print_asked(kapsi, job.console, |kapsi| kapsi.types(sources)),
        None => print_values(job, kapsi, sources).and_then(|()| exit_status(kapsi)),
    })
}

/// Eight bits to a byte, highest first. The last is filled with zeros.
fn write_packed(job: &Job, kapsi: &mut Interpreter, sources: &[Source]) -> Outcome {
    let answers = kapsi.bits(sources)?;
    job.console.warn(answers.warnings());
    let [answer] = &answers.take(2).collect::<Result<Vec<_>, _>>()?[..] else {
        return Err(Failure::Usage("a .blc8 file holds one term; end the program with one expression".into()));
    };
    let digits = answer.value.as_deref().unwrap_or_default().as_bytes();
    let byte = |digits: &[u8]| (0..8).fold(0, |byte, bit| byte << 1 | u8::from(digits.get(bit) == Some(&b'1')));
    Ok(job.console.bytes(&digits.chunks(8).map(byte).collect::<Vec<u8>>())?)
}

fn stream(job: &Job, kapsi: &mut Interpreter, sources: &[Source], io: Io) -> Outcome {
    // A progress line would overwrite a prompt, or whatever else the program has on its last line.
    if io::stdout().is_terminal() {
        job.console.progress().never_show();
    }
    let mut output = ConsoleWriter::new(job.console);
    let ran = kapsi.stream(sources, io, job.files.standard_input()?, &mut output);
    output.finish()?;
    job.console.warn(kapsi.warnings());
    ran?;
    exit_status(kapsi)
}

fn exit_status(kapsi: &Interpreter) -> Outcome {
    // The system keeps only the lowest byte of a status.
    match kapsi.exit_code() as u8 {
        0 => Ok(()),
        status => Err(Failure::Ended(status)),
    }
}
