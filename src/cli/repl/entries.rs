//! What an entry does. One interpreter holds the definitions, whatever options are changed.

use std::path::PathBuf;

use kapsi::{Abstraction, Interpreter, Language, Listed, Options, SettingSpec, Source};

use crate::commands::find::find_at_prompt;
use crate::failure::{Failure, Outcome};
use crate::job::Job;
use crate::printing::{print_asked, print_lines, print_values};

/// Each command, what it takes, and what it does. Any start of a name will do, and means the first that fits.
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
    (":edit", "[FILE|NAME]", "edit a file, or the last one, and load it"),
    (":env", "", "the definitions so far"),
    (":show", "NAME", "its definition as it was written, and where"),
    (":reload", "", "read the loaded files again"),
    (":save", "FILE", "write the definitions so far to a new file"),
    (":profile", "TERM", "its value, and what each definition has cost"),
    (":find", "GOAL", "a smallest term of S, K and I that does this"),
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
    pub(super) job: &'a Job<'a>,
    pub(super) kapsi: Interpreter,
    shows_stats: bool,
    built_ins: Vec<String>,
    /// The files whose definitions it has, and the one to edit or load next.
    pub(super) loaded: Vec<PathBuf>,
    pub(super) last_file: Option<PathBuf>,
    /// What it has saved last. A file that holds just that may be overwritten.
    pub(super) saved: Option<String>,
    /// Definitions from the prompt that did not fit the files when those were read last.
    pub(super) set_aside: Vec<Listed>,
}

pub fn is_command(line: &str) -> bool {
    let name = line.strip_prefix(':').unwrap_or_default();
    name.starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '?')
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
        Ok(Self {
            job,
            built_ins: built_in_names(&kapsi),
            kapsi,
            shows_stats: job.common.stats,
            loaded: Vec::new(),
            last_file: None,
            saved: None,
            set_aside: Vec::new(),
        })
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
        if !is_command(word) {
            self.run(Source::new(ENTRY, entry).into_expression())?;
            return Ok(AfterEntry::Prompt);
        }
        let start = if word == ":?" { ":help" } else { word };
        let lacks_argument = |takes: &str| rest.is_empty() && takes.starts_with(char::is_uppercase);
        let fitting = COMMANDS.iter().filter(|(name, ..)| name.starts_with(start));
        let Some(&(command, takes, _)) = fitting.min_by_key(|(_, takes, _)| lacks_argument(takes)) else {
            return Err(Failure::Usage(format!("there is no command {word:?}; :help lists them")));
        };
        if lacks_argument(takes) {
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
        let term = [Source::new(ENTRY, rest).into_expression()];
        // The combinator form of a name alone would say nothing.
        let unfolded = self.kapsi.definition(rest).map_or(term.clone(), |text| [Source::new(ENTRY, text)]);
        match command {
            ":type" => self.with_options(
                |options| options.types_go_on = true,
                |kapsi| kapsi.aside(|kapsi| print_asked(kapsi, console, |kapsi| kapsi.types(&term))),
            ),
            ":remove" => self.dump(&unfolded, Abstraction::Remove),
            ":combinators" => self.dump(&unfolded, self.kapsi.options().abstraction),
            ":explain" => print_lines(self.job, &mut self.kapsi, |kapsi, out| kapsi.explain(&unfolded, out)),
            ":trace" => print_lines(self.job, &mut self.kapsi, |kapsi, out| kapsi.trace(&term, out)),
            ":load" => self.load(rest),
            ":reload" => self.reload(),
            ":edit" => self.edit(rest),
            ":save" => self.save(rest),
            ":show" => self.show(rest),
            ":profile" => self.profile(&term),
            ":find" => self.find(rest),
            ":lang" if rest.is_empty() => Ok(console.line(self.language())?),
            ":lang" => self.change_language(rest),
            ":set" if rest.is_empty() => self.list_settings(),
            ":set" => self.set(rest),
            ":env" => self.list_definitions(),
            _ => self.help(),
        }
    }

    fn run(&mut self, source: Source) -> Outcome {
        let ran = print_values(self.job, &mut self.kapsi, &[source]);
        self.show_stats();
        ran
    }

    pub(super) fn show_stats(&self) {
        self.job.console.stats(&self.kapsi.stats(), self.shows_stats);
    }

    /// Does something under options that are changed for just that time.
    pub(super) fn with_options<T>(
        &mut self,
        change: impl FnOnce(&mut Options),
        action: impl FnOnce(&mut Interpreter) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let before = self.kapsi.options().clone();
        let mut options = before.clone();
        change(&mut options);
        self.kapsi.set_options(options)?;
        let done = action(&mut self.kapsi);
        self.kapsi.set_options(before)?;
        done
    }

    fn profile(&mut self, term: &[Source]) -> Outcome {
        let job = self.job;
        let run = |kapsi: &mut Interpreter| kapsi.aside(|kapsi| print_values(job, kapsi, term));
        let ran = self.with_options(|options| options.profiles = true, run);
        self.show_stats();
        ran
    }

    fn find(&mut self, goal: &str) -> Outcome {
        let found = find_at_prompt(self.job, &mut self.kapsi, &Source::new("<goal>", goal))?;
        Ok(found.into_iter().try_for_each(|term| self.job.console.line(term))?)
    }

    fn show(&self, name: &str) -> Outcome {
        let console = self.job.console;
        if let Some(listed) = self.kapsi.listing().into_iter().find(|listed| listed.name == name) {
            for line in listed.text.lines() {
                console.line(line.replace(|letter: char| letter.is_control() && letter != '\t', "\u{FFFD}"))?;
            }
            if listed.location.file != ENTRY {
                console.note(format_args!("at {}", listed.location));
            }
            return Ok(());
        }
        let Some(built_in) = self.kapsi.prelude().into_iter().find(|built_in| built_in.name == name) else {
            return Err(Failure::Usage(match self.kapsi.names().contains(&name) {
                true => format!("{name} has no equation of its own; :edit opens the script that declares it"),
                false => format!("nothing is called {name:?}; :env lists the definitions"),
            }));
        };
        if let Some(definition) = built_in.definition {
            console.line(format_args!("{name} = {definition}"))?;
        }
        Ok(console.line(format_args!("built in: {}", built_in.meaning))?)
    }

    fn help(&self) -> Outcome {
        for (name, takes, does) in COMMANDS {
            self.job.console.line(format_args!("{:20}{does}", format!("{name} {takes}")))?;
        }
        Ok(self.job.console.line(KEYS)?)
    }

    fn dump(&mut self, sources: &[Source], abstraction: Abstraction) -> Outcome {
        let console = self.job.console;
        let dump =
            |kapsi: &mut Interpreter| kapsi.aside(|kapsi| print_asked(kapsi, console, |kapsi| kapsi.dump(sources)));
        self.with_options(|options| options.abstraction = abstraction, dump)
    }

    fn list_definitions(&self) -> Outcome {
        for name in self.kapsi.names() {
            self.job.console.line(self.kapsi.definition(name).unwrap_or(name.into()))?;
        }
        Ok(())
    }

    fn list_settings(&self) -> Outcome {
        for setting in SettingSpec::ALL {
            let value = setting.get(self.kapsi.options()).unwrap_or("default".into());
            self.job.console.line(format_args!("{:13}{value}", setting.name))?;
        }
        Ok(self.job.console.line(format_args!("{:13}{}", "stats", if self.shows_stats { "on" } else { "off" }))?)
    }

    /// Takes `name value`, or an option as the command line has it: `--no-fuse`, `--eval=lazy`.
    fn set(&mut self, text: &str) -> Outcome {
        let text = text.trim_start_matches('-');
        let (name, value) = text.split_once([' ', '=']).unwrap_or((text, "on"));
        let (name, value) = name.strip_prefix("no-").map_or((name, value.trim()), |name| (name, "off"));
        let mut options = self.kapsi.options().clone();
        match (SettingSpec::from_name(name), name, value) {
            (Some(setting), _, "default") => setting.reset(&mut options),
            (Some(setting), ..) => setting.set(&mut options, value).map_err(Failure::Usage)?,
            (None, "stats", "on" | "off" | "default") => self.shows_stats = value == "on",
            (None, "stats", _) => return Err(Failure::Usage("stats is one of on, off".into())),
            (None, ..) => return Err(Failure::Usage(format!("there is no setting {name:?}; :set lists them"))),
        }
        self.kapsi.set_options(options)?;
        self.job.allow_imports(&mut self.kapsi);
        self.built_ins = built_in_names(&self.kapsi);
        Ok(())
    }

    fn change_language(&mut self, name: &str) -> Outcome {
        let Some(language) = Language::from_name(name) else {
            let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
            return Err(Failure::Usage(format!("the languages are {}", names.join(", "))));
        };
        if language != self.language() {
            *self = self.for_language(language)?;
        }
        Ok(())
    }

    /// A REPL with these settings, for another language.
    pub(super) fn for_language(&self, language: Language) -> Result<Self, Failure> {
        let mut options = self.kapsi.options().clone();
        let mut saved = self.saved.clone();
        if language != options.language {
            options.language = language;
            options.eta = false;
            options.decoding = None;
            saved = None;
        }
        Ok(Self {
            shows_stats: self.shows_stats,
            last_file: self.last_file.clone(),
            saved,
            ..Self::new(self.job, options)?
        })
    }
}
