//! What every command needs: its options, its program and an interpreter.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory};
use kapsi::{Format, Interpreter, Language, Options, Setting, SettingSpec, Source};

use crate::arguments::{Arguments, Common, Input};
use crate::console::Console;
use crate::failure::Outcome;
use crate::files::{Disk, file_mode};
use crate::pages::PageNames;

pub struct Job<'a> {
    pub common: &'a Common,
    /// Of the subcommand, if there is one.
    pub matches: &'a ArgMatches,
    pub console: &'a Console,
    pub files: &'a Arc<Disk>,
    /// If this is a trace, and `-o` names a file for each step.
    pub pages: Option<PageNames>,
}

fn flag(setting: Setting) -> String {
    match setting.value {
        None if setting.name == "expression" => "-e".into(),
        Some(value) => format!("--{} {value}", setting.name),
        None => format!("--{}", setting.name),
    }
}

fn format_of(file: &Path) -> Option<Format> {
    match &*file.extension()?.to_ascii_lowercase().to_string_lossy() {
        "tex" => Some(Format::Latex),
        "gv" => Some(Format::Dot),
        "htm" => Some(Format::Html),
        "jsonl" => Some(Format::Json),
        // A file of this name is not asking for JSON, or for a table of marks.
        "tree" | "csv" => None,
        extension => Format::from_name(extension),
    }
}

/// An interpreter that imports files, and names settings by their flags.
pub fn interpreter(options: Options, disk: &Arc<Disk>) -> Interpreter {
    let mut kapsi = Interpreter::new(options);
    kapsi.set_setting_names(flag);
    import_from(disk.clone(), &mut kapsi);
    kapsi.set_file_modes(file_mode);
    kapsi
}

fn import_from(disk: Arc<Disk>, kapsi: &mut Interpreter) {
    let limit = kapsi.options().limits.source;
    kapsi.set_importer(move |from, path| disk.import(from, path, limit));
}

impl Job<'_> {
    /// The value that the command line gives one of the library's settings.
    pub fn given(&self, setting: &str) -> Option<String> {
        let values = self.matches.try_get_many::<String>(setting).ok()??;
        Some(values.cloned().collect::<Vec<_>>().join(","))
    }

    /// Warns of those of the options that have been given, as they have no effect on the `task`.
    pub fn warn_of_idle(&self, options: &[impl AsRef<str>], task: &str) {
        let command = Arguments::command();
        let known = || command.get_arguments().chain(command.get_subcommands().flat_map(|each| each.get_arguments()));
        for id in self.matches.ids().filter(|id| options.iter().any(|option| *id == option.as_ref())) {
            if self.matches.value_source(id.as_str()) == Some(ValueSource::CommandLine)
                && let Some(option) = known().find(|option| option.get_id() == id)
            {
                let flag = option.get_long().unwrap_or_default();
                self.console.caution(format_args!("--{flag} has no effect on {task}"));
            }
        }
    }

    pub fn options(&self, input: &Input, language: Language) -> Options {
        self.options_for(&input.files(self.matches), language)
    }

    /// The options, with the language of the first file that has a known extension, else `language`.
    pub fn options_for(&self, files: &[PathBuf], language: Language) -> Options {
        let by_extension = files.iter().find_map(|path| Language::of_file(&path.to_string_lossy()));
        let mut options = Options::default();
        options.language = self.common.lang.or(by_extension).unwrap_or(language);
        options.format = self.common.output.as_deref().and_then(format_of).unwrap_or(options.format);
        options.width = self.console.width;
        options.keep_values = false;
        for setting in SettingSpec::ALL {
            if let Some(value) = self.given(setting.name) {
                setting.set(&mut options, &value).expect("the flag's parser has tried the value");
            }
        }
        options
    }

    /// An interpreter that imports files, shows its progress and stops at Ctrl-C.
    pub fn interpreter(&self, options: Options) -> Interpreter {
        let mut kapsi = interpreter(options, self.files);
        self.console.watch(&mut kapsi);
        kapsi
    }

    /// Lets the interpreter read files, of the size that its options now allow.
    pub fn allow_imports(&self, kapsi: &mut Interpreter) {
        import_from(self.files.clone(), kapsi);
    }

    pub fn with_program(
        &self,
        input: &Input,
        options: Options,
        action: impl FnOnce(&mut Interpreter, &[Source]) -> Outcome,
    ) -> Outcome {
        let mut paths = input.files(self.matches);
        if paths.is_empty() && input.texts.is_empty() {
            paths.push("-".into());
        }
        let sources = self.files.program(&paths, &input.texts, options.limits.source)?;
        self.with_interpreter(options, |kapsi| action(kapsi, &sources))
    }

    pub fn with_interpreter(&self, options: Options, action: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
        let language = options.language;
        if !language.has_scripts() {
            self.warn_of_idle(&language.idle_settings(), &format!("the language {language}"));
        }
        let mut kapsi = self.interpreter(options);
        self.console.restart();
        let done = action(&mut kapsi);
        self.console.stats(&kapsi.stats(), self.common.stats);
        // The process is about to end, which frees a large program faster.
        std::mem::forget(kapsi);
        done
    }
}
