//! The commands that join the prompt to files: `:load`, `:reload`, `:edit` and `:save`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use kapsi::{Language, Listed, Source};
use rustyline::completion::unescape;

use super::entries::{ENTRY, Repl};
use crate::failure::{Failure, Outcome};
use crate::printing::print_answers;

/// The editors that take `+LINE` before a file.
const GO_TO_LINE: [&str; 8] = ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak"];

/// A file's name as it is typed, or as Tab completes it: `answers\ \(1\).lc`. On Windows a backslash escapes nothing.
fn path_of(written: &str) -> PathBuf {
    let bare = written.trim_matches(['"', '\'']);
    let is_literal = cfg!(windows) || written.starts_with('\'') || Path::new(bare).exists();
    let name = if is_literal { bare.into() } else { unescape(bare, Some('\\')) };
    match (name.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(&*name),
    }
}

fn open_editor(path: &Path, line: Option<usize>) -> Outcome {
    let chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| env::var(name).ok()).find(|set| !set.is_empty());
    let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into());
    let escaped = if cfg!(windows) { editor.replace('\\', "\\\\") } else { editor.clone() };
    let words = if Path::new(&editor).is_file() { None } else { shlex::split(&escaped) };
    let words = words.filter(|words| !words.is_empty()).unwrap_or_else(|| vec![editor.clone()]);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    if let (Some(line), Some(program)) = (line, Path::new(&words[0]).file_stem())
        && GO_TO_LINE.iter().any(|&known| program == known)
    {
        command.arg(format!("+{line}"));
    }
    // A name that starts with a dash must not be taken for an option.
    match command.arg(Path::new(".").join(path)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::Usage(format!("{editor:?} failed ({status}), so nothing is loaded"))),
        Err(error) => Err(Failure::Usage(format!("cannot start {editor:?}: {error}; set EDITOR"))),
    }
}

impl Repl<'_> {
    pub(super) fn load(&mut self, name: &str) -> Outcome {
        self.load_path(path_of(name))
    }

    fn load_path(&mut self, path: PathBuf) -> Outcome {
        let source = self.source(&path)?;
        // Even a file that cannot be read as a program is the one to edit next.
        self.last_file = Some(path.clone());
        let language = Language::of_file(&path.to_string_lossy()).unwrap_or(self.language());
        if language != self.language() {
            let mut fresh = self.for_language(language)?;
            let ran = fresh.run_file(path, source)?;
            *self = fresh;
            ran
        } else if self.loaded.iter().any(|loaded| is_same_file(loaded, &path)) {
            self.reload_all()
        } else {
            self.run_file(path, source).flatten()
        }
    }

    fn source(&self, path: &Path) -> Result<Source, Failure> {
        self.job.files.source(path, self.kapsi.options().limits.source)
    }

    /// Reads all the files again, as what they no longer define must go.
    fn reload_all(&mut self) -> Outcome {
        let mut fresh = self.for_language(self.language())?;
        let mut outcome: Outcome = Ok(());
        for path in self.loaded.clone() {
            if path.exists() {
                let source = self.source(&path)?;
                outcome = outcome.and(fresh.run_file(path, source)?);
            } else {
                self.job.console.note(format_args!("{path:?} is gone, and so are its definitions"));
            }
        }
        let mut typed = self.kapsi.listing();
        self.set_aside.retain(|aside| typed.iter().all(|listed| listed.name != aside.name));
        typed.append(&mut self.set_aside);
        fresh.reenter(typed);
        *self = fresh;
        outcome
    }

    /// Gives `Err` if the file is no program, and otherwise how its run has ended. Its definitions then stay.
    fn run_file(&mut self, path: PathBuf, source: Source) -> Result<Outcome, Failure> {
        let console = self.job.console;
        if self.language().has_scripts() {
            // A script is checked, and its `main` waits to be asked for.
            console.warn(self.kapsi.types(&[source])?.warnings());
            self.loaded.push(path);
            return Ok(Ok(()));
        }
        let ran = self.with_options(
            |options| options.keep_definitions = true,
            |kapsi| Ok(print_answers(kapsi.run(&[source])?, console)),
        )?;
        self.loaded.push(path);
        self.show_stats();
        Ok(ran)
    }

    /// Makes again the definitions that were typed at the prompt, but for those that a file has now.
    fn reenter(&mut self, mut listing: Vec<Listed>) {
        let from_files = self.kapsi.names();
        listing.retain(|listed| listed.location.file == ENTRY && !from_files.contains(&&*listed.name));
        let mut enter = |text: &str| self.kapsi.run(&[Source::new(ENTRY, text)])?.try_for_each(|ran| ran.map(drop));
        // Together, as they may use each other; and failing that, as many as can be.
        if enter(&joined(&listing)).is_ok() {
            return;
        }
        for listed in listing {
            if let Err(error) = enter(&listed.text) {
                let name = &listed.name;
                self.job
                    .console
                    .note(format_args!("`{name}` is set aside until the next :reload: {}", error.message()));
                self.set_aside.push(listed);
            }
        }
    }

    pub(super) fn reload(&mut self) -> Outcome {
        match self.last_file.clone() {
            Some(path) if path.exists() => self.load_path(path),
            Some(_) => self.reload_all(),
            None => Err(Failure::Usage("no file has been loaded; write :load FILE".into())),
        }
    }

    /// Edits a file, the file of a definition, or the last file, and then loads it.
    pub(super) fn edit(&mut self, name: &str) -> Outcome {
        let Some(listed) = self.kapsi.listing().into_iter().find(|listed| listed.name == name) else {
            let path = if name.is_empty() { self.last_file.clone() } else { Some(path_of(name)) };
            let path = path.ok_or_else(|| Failure::Usage("no file has been loaded; write :edit FILE".into()))?;
            open_editor(&path, None)?;
            return self.load_path(path);
        };
        let path = Path::new(&listed.location.file);
        if !path.is_file() {
            return Err(Failure::Usage(format!("`{name}` is in no file; :save FILE puts it in one")));
        }
        open_editor(path, Some(listed.location.line))?;
        self.reload_all()
    }

    pub(super) fn save(&mut self, name: &str) -> Outcome {
        if self.language().has_scripts() {
            return Err(Failure::Usage("the definitions are in their scripts already; :edit changes those".into()));
        }
        let path = path_of(name);
        if let Some(other) = Language::of_file(&path.to_string_lossy()).filter(|&other| other != self.language()) {
            return Err(Failure::Usage(format!("{path:?} would be read as {other}, not {}", self.language())));
        }
        let listing = self.kapsi.listing();
        let text = joined(&listing);
        let is_own = self.saved.as_ref().is_some_and(|saved| fs::read_to_string(&path).is_ok_and(|now| now == *saved));
        if path.exists() && !is_own {
            return Err(Failure::Usage(format!("{path:?} exists, and would lose what is in it; choose another name")));
        }
        fs::write(&path, &text).map_err(|error| Failure::Usage(format!("cannot write {path:?}: {error}")))?;
        let plural = if listing.len() == 1 { "" } else { "s" };
        self.job.console.note(format_args!("saved {} definition{plural}", listing.len()));
        for listed in listing.iter().filter(|listed| listed.uses_older) {
            let name = &listed.name;
            self.job
                .console
                .note(format_args!("warning: `{name}` uses a name that was defined again; the file has only the last"));
        }
        self.saved = Some(text);
        self.last_file.get_or_insert(path);
        Ok(())
    }
}

fn joined(listing: &[Listed]) -> String {
    listing.iter().map(|listed| format!("{}\n", listed.text)).collect()
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
