//! What each subcommand does.

use crate::arguments::{Arguments, Command, Input, Run};
use crate::console::Console;
use crate::{Failure, Outcome, files, marking, repl};
use clap::{ArgMatches, CommandFactory};
use kapsi::{
    Abstraction, Answers, Cps, Equality, Error, Format, Interpreter, Language, Line, Machine, Options, Source, Strategy,
};
use serde_json::json;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::PathBuf;

/// An interpreter that imports files, shows its progress and stops at Ctrl-C.
pub fn interpreter(options: Options, console: &Console) -> Interpreter {
    let limit = options.limits.source;
    let mut interpreter = Interpreter::new(options);
    interpreter.set_importer(move |from, path| files::import(from, path, limit));
    console.watch(&mut interpreter);
    interpreter
}

/// Prints answers as they come, and errors in their places.
pub fn answer(answers: Result<Answers, Error>, console: &Console) -> Outcome {
    let (answers, mut status) = (answers?, 0);
    answers.warnings().iter().for_each(|warning| console.report(warning));
    for answer in answers {
        match answer {
            Ok(answer) => console.line(answer)?,
            Err(error) => status = Failure::from(error).report(console),
        }
    }
    if status == 0 { Ok(()) } else { Err(Failure::Reported(status)) }
}

/// Prints the lines of a lesson.
pub fn teach(
    interpreter: &mut Interpreter,
    console: &Console,
    lesson: impl FnOnce(&mut Interpreter, &mut dyn FnMut(Line) -> bool) -> Result<(), Error>,
) -> Outcome {
    let mut written = Ok(());
    let taught = lesson(interpreter, &mut |line| {
        if written.is_ok() {
            written = console.marked(&line);
        }
        written.is_ok()
    });
    interpreter.warnings().iter().for_each(|warning| console.report(warning));
    written.and(taught.map_err(Failure::from))
}

struct Job<'a> {
    arguments: &'a Arguments,
    matches: &'a ArgMatches,
    console: &'a Console,
}

pub fn perform(arguments: &Arguments, matches: &ArgMatches, console: &Console) -> Outcome {
    let job = Job { arguments, matches, console };
    let Some(command) = &arguments.command else { return job.run(&arguments.run) };
    match command {
        Command::Explain { input, compare } => {
            job.with_program(input, job.options(input, Language::Mini), |kapsi, sources| {
                teach(
                    kapsi,
                    console,
                    |kapsi, out| if *compare { kapsi.compare(sources, out) } else { kapsi.explain(sources, out) },
                )
            })
        }
        Command::Trace { input, machine, strategy } => {
            let mut options = job.options(input, Language::Mini);
            options.machine = machine.unwrap_or(if strategy.is_some() { Machine::Terms } else { Machine::Graph });
            options.strategy = *strategy;
            job.with_program(input, options, |kapsi, sources| {
                teach(kapsi, console, |kapsi, out| kapsi.trace(sources, out))
            })
        }
        Command::Inspect { input } => {
            job.with_program(input, job.options(input, Language::Lambda), |kapsi, sources| {
                teach(kapsi, console, |kapsi, out| kapsi.inspect(sources, out))
            })
        }
        Command::Equal { a, b, included, texts } => job.equal([a, b], included, texts),
        Command::Check { files, included, texts, strategy } => job.check(files, included, texts, *strategy),
        Command::Cps { input, by, argument_first, state } => {
            let mut cps = Cps::default();
            (cps.by, cps.argument_first, cps.state) = (*by, *argument_first, *state);
            job.with_program(input, job.options(input, Language::Iswim), |kapsi, sources| {
                answer(kapsi.cps(sources, &cps), console)
            })
        }
        Command::Prelude => prelude(arguments.common.options(arguments.common.lang.unwrap_or(Language::Mini)), console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "kapsi", &mut script);
            console.bytes(&script)
        }
        Command::Man => console.bytes(&crate::arguments::manual().map_err(Failure::Output)?),
    }
}

impl Job<'_> {
    fn options(&self, input: &Input, language: Language) -> Options {
        self.options_for(&input.files(self.matches), language)
    }

    /// The options, with the language of the first file that has a known extension, else `language`.
    fn options_for(&self, files: &[PathBuf], language: Language) -> Options {
        let by_extension = files.iter().find_map(|path| Language::of_file(&path.to_string_lossy()));
        let mut options =
            self.arguments.common.options(self.arguments.common.lang.or(by_extension).unwrap_or(language));
        options.width = self.console.width;
        options
    }

    fn with_program(
        &self,
        input: &Input,
        options: Options,
        action: impl FnOnce(&mut Interpreter, &[Source]) -> Outcome,
    ) -> Outcome {
        let mut paths = input.files(self.matches);
        paths.extend((paths.is_empty() && input.texts.is_empty()).then(|| "-".into()));
        files::check_output(self.arguments.common.output.as_deref(), &paths)?;
        let sources = files::program(&paths, &input.texts, options.limits.source)?;
        self.with_interpreter(options, |kapsi| action(kapsi, &sources))
    }

    fn with_interpreter(&self, options: Options, action: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
        let mut interpreter = interpreter(options, self.console);
        self.console.restart();
        let done = action(&mut interpreter);
        if self.arguments.common.stats {
            self.console.stats(&interpreter.stats());
        }
        // The process is about to end, which frees a large program faster.
        std::mem::forget(interpreter);
        done
    }

    fn equal(&self, [a, b]: [&OsString; 2], included: &[PathBuf], texts: &[OsString]) -> Outcome {
        let options = self.options_for(included, Language::Lambda);
        let (sources, is_json) =
            (files::program(included, texts, options.limits.source)?, options.format == Format::Json);
        self.with_interpreter(options, |kapsi| {
            let equality = kapsi.equal(
                &sources,
                &Source::new("<A>", a.as_encoded_bytes()),
                &Source::new("<B>", b.as_encoded_bytes()),
            )?;
            kapsi.warnings().iter().for_each(|warning| self.console.report(warning));
            let is_equal = equality != Equality::Unequal;
            self.console.line(if is_json {
                json!({"equal": is_equal, "value": equality.to_string()}).to_string()
            } else {
                equality.to_string()
            })?;
            if is_equal { Ok(()) } else { Err(Failure::Reported(1)) }
        })
    }

    fn check(
        &self,
        paths: &[PathBuf],
        included: &[PathBuf],
        texts: &[OsString],
        strategy: Option<Strategy>,
    ) -> Outcome {
        // With no other file, that of `-i` is the one to mark, as `-i FILE` is `FILE` everywhere else.
        let (paths, included) =
            if paths.is_empty() && texts.is_empty() { (included, paths) } else { (paths, included) };
        let mut options = self.options_for(&[paths, included].concat(), Language::Lambda);
        options.strategy = strategy;
        let definitions = files::program(included, &[], options.limits.source)?;
        let lines: Vec<_> = texts.iter().map(|text| text.as_encoded_bytes()).collect();
        let working = (!lines.is_empty()).then(|| Source::new("<-e>", lines.join(&b'\n')));
        let paths = if paths.is_empty() && working.is_none() { &["-".into()] } else { paths };
        self.with_interpreter(options, |kapsi| {
            drop(kapsi.types(&definitions)?);
            marking::check(kapsi, paths, working, self.console)
        })
    }

    fn run(&self, run: &Run) -> Outcome {
        let mut options = self.options(&run.input, Language::Mini);
        options.decoding = run.decoding;
        if run.show_remove {
            options.abstraction = Abstraction::Remove;
        }
        let is_dump = run.show_remove || run.show_combinators;
        let is_bare = run.input.files(self.matches).is_empty()
            && run.input.texts.is_empty()
            && !is_dump
            && !run.show_types
            && !run.show_blc
            && run.io.is_none();
        if is_bare && std::io::stdin().is_terminal() && self.arguments.common.output.is_none() {
            return repl::converse(options, self.arguments.common.stats, self.console);
        }
        self.with_program(&run.input, options, |kapsi, sources| match run {
            _ if is_dump => answer(kapsi.dump(sources), self.console),
            _ if run.show_blc => answer(kapsi.bits(sources), self.console),
            _ if let Some(io) = run.io => self.console.stream(|input, output| kapsi.stream(sources, io, input, output)),
            _ if run.show_types => answer(kapsi.types(sources), self.console),
            _ => answer(kapsi.run(sources), self.console),
        })
    }
}

fn prelude(options: Options, console: &Console) -> Outcome {
    let is_json = options.format == Format::Json;
    Interpreter::new(options).prelude().into_iter().try_for_each(|built_in| {
        let kapsi::BuiltIn { name, signature, definition, meaning, .. } = built_in;
        if is_json {
            return console.line(json!({"name": name, "type": signature, "value": definition, "meaning": meaning}));
        }
        let signature = signature.map_or(String::new(), |signature| format!(" : {signature}"));
        let definition = definition.map_or(String::new(), |definition| format!("\n    = {definition}"));
        console.line(format_args!("{name}{signature}{definition}\n    {meaning}"))
    })
}
