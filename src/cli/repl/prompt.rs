//! The prompt: editing, history, and gathering the lines of an entry.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::{env, fs, mem};

use kapsi::{Language, Options};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::completion::Completion;
use super::entries::{AfterEntry, ENTRY, Repl, is_command};
use crate::console::is_dumb;
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::job::Job;

fn history_file() -> Option<PathBuf> {
    let state = match env::var_os("XDG_STATE_HOME").map(PathBuf::from) {
        Some(state) if state.is_absolute() => state,
        _ => env::home_dir()?.join(".local/state"),
    };
    fs::create_dir_all(state.join("kapsi")).ok()?;
    Some(state.join("kapsi/history"))
}

fn broken(error: ReadlineError) -> Failure {
    Failure::Usage(format!("cannot read from the terminal: {error}"))
}

pub fn run_repl(job: &Job, options: Options) -> Outcome {
    // If the results go to a file, the prompts still go to the terminal.
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(1000).map_err(broken)?;
    let mut editor =
        Editor::<Completion, FileHistory>::with_config(config.behavior(behavior).build()).map_err(broken)?;
    // A history that cannot be kept is no reason not to go on.
    let history = history_file();
    if let Some(file) = &history {
        _ = editor.load_history(file);
    }
    let mut repl = Repl::new(job, options)?;
    let version = env!("CARGO_PKG_VERSION");
    let wanted =
        if repl.language().has_scripts() { "an expression, or :load a script" } else { "a term or a definition" };
    job.console.note(format_args!("kapsi {version}. Type {wanted}; :help lists the commands."));
    let mut entry = String::new();
    let mut last_entry = String::new();
    loop {
        editor.set_helper(Some(Completion::of(repl.names())));
        let language = repl.language().name();
        let prompt = if entry.is_empty() { language } else { ".." };
        let mut prompt = format!("{prompt:>width$}> ", width = language.len());
        if is_dumb() {
            // The editor would write it among the results.
            _ = write!(io::stderr(), "{}", mem::take(&mut prompt));
        }
        let line = match editor.readline(&prompt) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => {
                entry.clear();
                continue;
            }
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                job.console.complain("that line is not UTF-8");
                continue;
            }
            Err(error) => return Err(broken(error)),
        };
        let starts_with_where = repl.language().tokens(&line).first().is_some_and(|first| first == "where");
        // A `where` on a line of its own belongs to the entry before, which could not know that it would come.
        if entry.is_empty() && starts_with_where && !is_command(&last_entry) {
            entry = mem::take(&mut last_entry);
        }
        if !entry.is_empty() {
            entry.push('\n');
        }
        entry.push_str(&line);
        let may_go_on = !line.trim().is_empty();
        if may_go_on && repl.language().has_layout() && is_in_block(repl.language(), &entry, &line) {
            continue;
        }
        interrupt::start_entry();
        let pieces = pieces(repl.language(), &mem::take(&mut entry));
        for (index, piece) in pieces.iter().enumerate() {
            let outcome = repl.enter(piece);
            if may_go_on && index + 1 == pieces.len() && outcome.as_ref().is_err_and(is_unfinished) {
                entry = piece.clone();
                break;
            }
            last_entry.clone_from(piece);
            _ = editor.add_history_entry(piece.trim_end());
            if let Some(file) = &history {
                _ = editor.append_history(file);
            }
            match outcome {
                Ok(AfterEntry::Prompt) => {}
                Ok(AfterEntry::Quit) => return Ok(()),
                Err(failure @ Failure::Output(_)) => return Err(failure),
                Err(failure) => _ = failure.report(job.console),
            }
            if interrupt::is_pressed() {
                break;
            }
        }
    }
}

/// The entries in what was typed or pasted at once: each command, and each stretch of program between commands. A
/// command goes on in indented lines, and in any lines while one of its brackets is open.
fn pieces(language: Language, text: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for line in text.split('\n') {
        let goes_on = |last: &str| {
            let count = |bracket| language.tokens(last).iter().filter(|&token| token == bracket).count();
            let is_open = || count("(") > count(")");
            !is_command(last) || line.starts_with(char::is_whitespace) || is_open()
        };
        match pieces.last_mut() {
            Some(last) if !is_command(line) && goes_on(last) => *last += &format!("\n{line}"),
            _ => pieces.push(line.into()),
        }
    }
    pieces
}

/// Whether the entry, whose last line has just been typed, has a block that more lines could belong to.
fn is_in_block(language: Language, entry: &str, line: &str) -> bool {
    let is_pasted = line.contains('\n');
    let has_where = entry.lines().any(|line| language.tokens(line).last().is_some_and(|last| last == "where"));
    let is_indented = entry.len() > line.len() && line.starts_with(char::is_whitespace);
    !is_pasted && (has_where || is_indented)
}

fn is_unfinished(failure: &Failure) -> bool {
    let Failure::Library(error) = failure else { return false };
    error.is_unfinished() && error.location().is_some_and(|place| place.file == ENTRY)
}
