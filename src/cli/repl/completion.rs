//! What Tab does: commands, their arguments, names, and Greek letters.

use kapsi::{Language, SettingSpec};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::entries::COMMANDS;

const LETTERS: [(&str, &str); 4] = [("\\kappa", "κ"), ("\\psi", "ψ"), ("\\lambda", "λ"), ("\\Omega", "Ω")];

pub struct Completion {
    /// The built-ins and the definitions.
    names: Vec<String>,
    files: FilenameCompleter,
}

impl Completion {
    pub fn of(names: Vec<String>) -> Self {
        Self { names, files: FilenameCompleter::new() }
    }
}

fn starting<'a>(start: &str, words: impl Iterator<Item = &'a str>) -> Vec<Pair> {
    let mut fitting: Vec<_> = words.filter(|word| word.starts_with(start)).collect();
    fitting.sort_unstable();
    fitting.dedup();
    fitting.into_iter().map(|word| Pair { display: word.into(), replacement: word.into() }).collect()
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, context: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if let Some((word, _)) = before.trim_start().split_once(' ')
            && let Some((_, takes, _)) = COMMANDS.iter().find(|(name, ..)| word.len() > 1 && name.starts_with(word))
            && takes.contains("FILE")
        {
            return self.files.complete(line, cursor, context);
        }
        if let Some(start) = before.rfind('\\').filter(|start| cursor - start > 1)
            && let Some((_, letter)) = LETTERS.iter().find(|(name, _)| name.starts_with(&before[start..]))
        {
            return Ok((start, starting("", [*letter].into_iter())));
        }
        let word = before.rsplit(|c: char| c.is_whitespace() || "()[],.λ\\".contains(c)).next().unwrap_or_default();
        let candidates = match before[..cursor - word.len()].split_whitespace().collect::<Vec<_>>()[..] {
            [] if word.starts_with(':') => starting(word, COMMANDS.iter().map(|command| command.0)),
            [":lang"] => starting(word, Language::ALL.iter().map(|language| language.name())),
            [":set"] => starting(word, SettingSpec::ALL.iter().map(|setting| setting.name).chain(["stats"])),
            [":set", "stats"] => starting(word, ["on", "off"].into_iter()),
            [":set", name] => starting(
                word,
                SettingSpec::from_name(name).into_iter().flat_map(SettingSpec::choices).chain(["default"]),
            ),
            _ => starting(word, self.names.iter().map(String::as_str)),
        };
        Ok((cursor - word.len(), candidates))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}

impl Validator for Completion {}

impl Helper for Completion {}
