//! The REPL. It keeps the entries that succeeded, so that an interpreter with other options can read them again.

mod completion;
mod settings;

use crate::commands::{answer, interpreter, teach};
use crate::console::Console;
use crate::{Failure, Outcome, files, interrupt};
use completion::Completion;
use kapsi::{Abstraction, Interpreter, Language, Options, Source};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use settings::Settings;
use std::path::{Path, PathBuf};

/// Each command, what it takes, and what it does. Any start of a name will do.
const COMMANDS: &[(&str, &str, &str)] = &[
    (":help", "", "this list"),
    (":type", "TERM", "its type"),
    (":remove", "TERM", "its `remove` translation"),
    (":combinators", "TERM", "its combinator form"),
    (":explain", "TERM", "that form, derived rule by rule"),
    (":trace", "TERM", "its reduction, step by step"),
    (":load", "FILE", "run a file, and keep its definitions"),
    (":lang", "[LANGUAGE]", "show or change the language; a change forgets the definitions"),
    (":set", "[NAME VALUE]", "show or change the options, as in `:set eval lazy`"),
    (":env", "", "the definitions so far"),
    (":quit", "", "leave; so does Ctrl-D"),
];

const KEYS: &str = "
Tab completes a name, and turns \\lambda, \\kappa and \\psi into λ, κ and ψ.
Ctrl-C stops an evaluation. An empty line ends an entry of several lines.";

struct Session<'a> {
    settings: Settings,
    interpreter: Interpreter,
    entries: Vec<Source>,
    built_ins: Vec<String>,
    console: &'a Console,
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    std::fs::create_dir_all(state.join("kapsi")).ok()?;
    Some(state.join("kapsi/history"))
}

pub fn converse(mut options: Options, stats: bool, console: &Console) -> Outcome {
    let broken = |error: ReadlineError| Failure::Usage(format!("cannot read from the terminal: {error}"));
    let config =
        Config::builder().completion_type(CompletionType::List).max_history_size(1000).map_err(broken)?.build();
    let mut editor = Editor::<Completion, FileHistory>::with_config(config).map_err(broken)?;
    editor.set_helper(Some(Completion::default()));
    // A history that cannot be kept is no reason not to go on.
    let history = history_file().inspect(|file| _ = editor.load_history(file));
    options.redefine = true;
    let mut session = Session::new(Settings { options, stats }, Vec::new(), console)?;
    console.note(format_args!(
        "kapsi {}. Type a term or a definition; :help lists the commands.",
        env!("CARGO_PKG_VERSION")
    ));
    let mut entry = String::new();
    loop {
        editor.helper_mut().into_iter().for_each(|completion| completion.names = session.names());
        let language = session.settings.options.language.name();
        let line =
            match editor.readline(&format!("{:>1$}> ", if entry.is_empty() { language } else { ".." }, language.len()))
            {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => {
                    entry.clear();
                    continue;
                }
                Err(ReadlineError::Eof) => return Ok(()),
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    console.complain("that line is not UTF-8");
                    continue;
                }
                Err(error) => return Err(broken(error)),
            };
        entry.extend([if entry.is_empty() { "" } else { "\n" }, &line]);
        let (may_go_on, has_block) =
            (!line.trim().is_empty(), entry.lines().any(|line| line.split_whitespace().next_back() == Some("where")));
        let is_indented = entry.len() > line.len() && line.starts_with(char::is_whitespace);
        if may_go_on
            && (has_block || is_indented)
            && !line.contains('\n')
            && session.settings.options.language != Language::Mini
        {
            continue;
        }
        interrupt::start_entry();
        let outcome = session.enter(&entry);
        if may_go_on
            && matches!(&outcome, Err(Failure::Library(error)) if error.is_unfinished() && error.location().is_some_and(|place| place.file == ENTRY))
        {
            continue;
        }
        _ = editor.add_history_entry(std::mem::take(&mut entry).trim_end());
        history.iter().for_each(|file| _ = editor.append_history(file));
        match outcome {
            Ok(true) => {}
            Ok(false) => return Ok(()),
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => _ = failure.report(console),
        }
    }
}

/// What errors call an entry.
const ENTRY: &str = "<entry>";

/// An interpreter that has the definitions of `entries`. Nothing of them is run.
fn replay(options: Options, entries: &[Source], console: &Console) -> Result<Interpreter, Failure> {
    let mut fresh = interpreter(options, console);
    for entry in entries {
        drop(fresh.run(std::slice::from_ref(entry))?);
    }
    Ok(fresh)
}

impl<'a> Session<'a> {
    fn new(settings: Settings, entries: Vec<Source>, console: &'a Console) -> Result<Self, Failure> {
        let mut interpreter = replay(settings.options.clone(), &entries, console)?;
        // Options that do not fit are refused now, not at the next entry.
        drop(interpreter.run(&[])?);
        let built_ins = interpreter.prelude().into_iter().map(|built_in| built_in.name).collect();
        Ok(Self { settings, interpreter, entries, built_ins, console })
    }

    fn names(&self) -> Vec<String> {
        self.interpreter.names().into_iter().map(str::to_owned).chain(self.built_ins.iter().cloned()).collect()
    }

    /// Acts on an entry, and says whether to go on.
    fn enter(&mut self, entry: &str) -> Result<bool, Failure> {
        self.console.restart();
        let (word, rest) =
            entry.trim().split_once(char::is_whitespace).map_or((entry.trim(), ""), |(word, rest)| (word, rest.trim()));
        if !word.strip_prefix(':').is_some_and(|name| name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '?')) {
            return self.run(Source::new(ENTRY, entry)).map(|()| true);
        }
        let Some(&(command, takes, _)) = COMMANDS.iter().find(|command| command.0.starts_with(word) || word == ":?")
        else {
            return Err(Failure::Usage(format!("there is no command {word:?}; :help lists them")));
        };
        if rest.is_empty() && matches!(takes, "TERM" | "FILE") {
            return Err(Failure::Usage(format!("write {command} {takes}")));
        }
        self.command(command, rest).map(|()| command != ":quit")
    }

    fn run(&mut self, source: Source) -> Outcome {
        let sources = [source];
        answer(self.interpreter.run(&sources), self.console)?;
        self.entries.extend(sources);
        if self.settings.stats {
            self.console.stats(&self.interpreter.stats());
        }
        Ok(())
    }

    fn command(&mut self, command: &str, rest: &str) -> Outcome {
        let (console, term) = (self.console, [Source::new(ENTRY, rest)]);
        // The combinator form of a name alone would say nothing.
        let unfolded = [Source::new(ENTRY, self.interpreter.definition(rest).unwrap_or(rest.into()))];
        let mut options = self.settings.options.clone();
        match command {
            ":help" => {
                COMMANDS.iter().try_for_each(|(name, takes, does)| {
                    console.line(format_args!("{:20}{does}", format!("{name} {takes}")))
                })?;
                console.line(KEYS)
            }
            ":type" => answer(replay(options, &self.entries, console)?.types(&term), console),
            ":remove" | ":combinators" => {
                options.abstraction = if command == ":remove" { Abstraction::Remove } else { options.abstraction };
                answer(replay(options, &self.entries, console)?.dump(&unfolded), console)
            }
            ":explain" => teach(&mut self.interpreter, console, |kapsi, out| kapsi.explain(&unfolded, out)),
            ":trace" => teach(&mut self.interpreter, console, |kapsi, out| kapsi.trace(&term, out)),
            ":load" => self.load(rest),
            ":lang" if rest.is_empty() => console.line(options.language),
            ":lang" => {
                let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
                *self = self.speaking(
                    Language::from_name(rest)
                        .ok_or_else(|| Failure::Usage(format!("the languages are {}", names.join(", "))))?,
                )?;
                Ok(())
            }
            ":set" if rest.is_empty() => settings::NAMES
                .iter()
                .try_for_each(|name| console.line(format_args!("{name:13}{}", self.settings.get(name)))),
            ":set" => {
                let mut settings = self.settings.clone();
                settings.set(rest).map_err(Failure::Usage)?;
                *self = Self::new(settings, self.entries.clone(), console)?;
                Ok(())
            }
            ":env" => self
                .interpreter
                .names()
                .into_iter()
                .try_for_each(|name| console.line(self.interpreter.definition(name).unwrap_or(name.into()))),
            _ => Ok(()),
        }
    }

    /// The session as it would be in `language`.
    fn speaking(&self, language: Language) -> Result<Self, Failure> {
        let mut settings = self.settings.clone();
        if settings.options.language == language {
            return Self::new(settings, self.entries.clone(), self.console);
        }
        (settings.options.language, settings.options.eta, settings.options.decoding) = (language, false, None);
        Self::new(settings, Vec::new(), self.console)
    }

    fn load(&mut self, name: &str) -> Outcome {
        let name = name.trim_matches(['"', '\'']).replace("\\ ", " ");
        let path = name
            .strip_prefix("~/")
            .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
            .unwrap_or(Path::new(&name).into());
        let source = files::source(&path, self.settings.options.limits.source)?;
        let Some(language) = Language::of_file(&name).filter(|&language| language != self.settings.options.language)
        else {
            return self.run(source);
        };
        let mut other = self.speaking(language)?;
        other.run(source)?;
        *self = other;
        Ok(())
    }
}
