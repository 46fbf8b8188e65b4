//! What an entry does. One interpreter holds the definitions, whatever options are changed.

use std::env;
use std::path::PathBuf;

use kapsi::{Abstraction, Interpreter, Language, Options, Source};

use super::settings::{self, Settings};
use crate::failure::{Failure, Outcome};
use crate::job::Job;
use crate::printing::{answer, teach};

/// Each command, what it takes, and what it does. Any start of a name will do.
pub const COMMANDS: &[(&str, &str, &str)] = &[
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

/// What errors call an entry.
pub const ENTRY: &str = "<entry>";

pub enum AfterEntry {
    Prompt,
    Quit,
}

pub struct Repl<'a> {
    job: &'a Job<'a>,
    kapsi: Interpreter,
    shows_stats: bool,
    built_ins: Vec<String>,
}

fn built_in_names(kapsi: &Interpreter) -> Vec<String> {
    kapsi.prelude().into_iter().map(|built_in| built_in.name).collect()
}

impl<'a> Repl<'a> {
    pub fn new(job: &'a Job<'a>, mut options: Options) -> Result<Self, Failure> {
        options.redefine = true;
        options.keep_values = true;
        let mut kapsi = job.interpreter(options);
        // Options that do not fit are refused now, not at the first entry.
        drop(kapsi.run(&[])?);
        Ok(Self { job, built_ins: built_in_names(&kapsi), kapsi, shows_stats: job.common.stats })
    }

    pub fn language(&self) -> Language {
        self.kapsi.options().language
    }

    /// The definitions and the built-ins.
    pub fn names(&self) -> Vec<String> {
        let defined = self.kapsi.names().into_iter().map(str::to_owned);
        defined.chain(self.built_ins.iter().cloned()).collect()
    }

    pub fn enter(&mut self, entry: &str) -> Result<AfterEntry, Failure> {
        self.job.console.restart();
        let (word, rest) = entry.trim().split_once(char::is_whitespace).unwrap_or((entry.trim(), ""));
        let name = word.strip_prefix(':').unwrap_or_default();
        if !name.starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '?') {
            self.run(Source::new(ENTRY, entry))?;
            return Ok(AfterEntry::Prompt);
        }
        let start = if word == ":?" { ":help" } else { word };
        let Some(&(command, takes, _)) = COMMANDS.iter().find(|(name, ..)| name.starts_with(start)) else {
            return Err(Failure::Usage(format!("there is no command {word:?}; :help lists them")));
        };
        if rest.is_empty() && matches!(takes, "TERM" | "FILE") {
            return Err(Failure::Usage(format!("write {command} {takes}")));
        }
        if command == ":quit" {
            return Ok(AfterEntry::Quit);
        }
        self.command(command, rest.trim())?;
        Ok(AfterEntry::Prompt)
    }

    fn command(&mut self, command: &str, rest: &str) -> Outcome {
        let console = self.job.console;
        let term = [Source::new(ENTRY, rest)];
        // The combinator form of a name alone would say nothing.
        let unfolded = [Source::new(ENTRY, self.kapsi.definition(rest).unwrap_or(rest.into()))];
        match command {
            ":type" => self.kapsi.aside(|kapsi| answer(kapsi.types(&term), console)),
            ":remove" => self.dump(&unfolded, Abstraction::Remove),
            ":combinators" => self.dump(&unfolded, self.kapsi.options().abstraction),
            ":explain" => teach(&mut self.kapsi, console, |kapsi, out| kapsi.explain(&unfolded, out)),
            ":trace" => teach(&mut self.kapsi, console, |kapsi, out| kapsi.trace(&term, out)),
            ":load" => self.load(rest),
            ":lang" if rest.is_empty() => Ok(console.line(self.language())?),
            ":lang" => self.change_language(rest),
            ":set" if rest.is_empty() => self.list_settings(),
            ":set" => self.set(rest),
            ":env" => self.list_definitions(),
            _ => self.help(),
        }
    }

    fn run(&mut self, source: Source) -> Outcome {
        answer(self.kapsi.run(&[source]), self.job.console)?;
        if self.shows_stats {
            self.job.console.stats(&self.kapsi.stats());
        }
        Ok(())
    }

    fn help(&self) -> Outcome {
        for (name, takes, does) in COMMANDS {
            self.job.console.line(format_args!("{:20}{does}", format!("{name} {takes}")))?;
        }
        Ok(self.job.console.line(KEYS)?)
    }

    fn dump(&mut self, sources: &[Source], abstraction: Abstraction) -> Outcome {
        let before = self.kapsi.options().clone();
        let mut options = before.clone();
        options.abstraction = abstraction;
        self.kapsi.set_options(options)?;
        let dumped = self.kapsi.aside(|kapsi| answer(kapsi.dump(sources), self.job.console));
        self.kapsi.set_options(before)?;
        dumped
    }

    fn list_definitions(&self) -> Outcome {
        for name in self.kapsi.names() {
            self.job.console.line(self.kapsi.definition(name).unwrap_or(name.into()))?;
        }
        Ok(())
    }

    fn settings(&self) -> Settings {
        Settings { options: self.kapsi.options().clone(), stats: self.shows_stats }
    }

    fn list_settings(&self) -> Outcome {
        let mut settings = self.settings();
        for name in settings::NAMES {
            self.job.console.line(format_args!("{name:13}{}", settings.get(name)))?;
        }
        Ok(())
    }

    fn set(&mut self, text: &str) -> Outcome {
        let mut settings = self.settings();
        settings.set(text).map_err(Failure::Usage)?;
        self.kapsi.set_options(settings.options)?;
        self.job.allow_imports(&mut self.kapsi);
        self.shows_stats = settings.stats;
        self.built_ins = built_in_names(&self.kapsi);
        Ok(())
    }

    fn change_language(&mut self, name: &str) -> Outcome {
        let Some(language) = Language::from_name(name) else {
            let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
            return Err(Failure::Usage(format!("the languages are {}", names.join(", "))));
        };
        if language != self.language() {
            *self = self.speaking(language)?;
        }
        Ok(())
    }

    /// A REPL with these settings, for another language.
    fn speaking(&self, language: Language) -> Result<Self, Failure> {
        let mut options = self.kapsi.options().clone();
        options.language = language;
        options.eta = false;
        options.decoding = None;
        Ok(Self { shows_stats: self.shows_stats, ..Self::new(self.job, options)? })
    }

    fn load(&mut self, name: &str) -> Outcome {
        let name = name.trim_matches(['"', '\'']).replace("\\ ", " ");
        let path = match (name.strip_prefix("~/"), env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => PathBuf::from(&name),
        };
        let source = self.job.files.source(&path, self.kapsi.options().limits.source)?;
        match Language::of_file(&name) {
            Some(language) if language != self.language() => {
                let mut other = self.speaking(language)?;
                other.run(source)?;
                *self = other;
                Ok(())
            }
            _ => self.run(source),
        }
    }
}
