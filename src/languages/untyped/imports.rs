//! Finds the files that a program imports, and looks through all its files before any is read.
//!
//! How a file is read depends on the operators that the others define: `//` starts a comment only if none defines it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::DefinedSigns;
use crate::base::lease::Lease;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::base::text::plain_form;
use crate::languages::notation::{is_name_character, is_operator_character};
use crate::languages::profile::ReadContext;

/// The left side of an operator's definition is looked at for so many characters.
const LONGEST_HEAD: usize = 400;

/// A file, or why it cannot be read.
type Found = Result<Option<Source>, String>;

#[derive(Default)]
pub struct Imports {
    /// By the importing file and the path, so that the importer is asked once.
    found: FxHashMap<(String, String), Found>,
    /// The identities of the files that have been looked through.
    surveyed: FxHashSet<String>,
    pub defined: DefinedSigns,
}

impl Imports {
    /// Starts from the operators that the program has already.
    pub fn new(context: &ReadContext) -> Self {
        let mut imports = Self::default();
        for sign in DefinedSigns::ALL {
            let symbol = context.program.terms.symbols.find(sign);
            if symbol.is_some_and(|symbol| context.program.look_up(symbol).is_some()) {
                imports.defined.add(sign);
            }
        }
        imports
    }

    /// Notes the operators of a source, and of all that it imports.
    pub fn survey(&mut self, context: &mut ReadContext, source: &Source) -> Result<(), Stop> {
        let meter = context.program.terms.meter.clone();
        let mut todo = vec![source.clone()];
        while let Some(source) = todo.pop() {
            // A file that is too long is refused when its turn comes.
            if source.check_length(meter.limits().source).is_err() {
                continue;
            }
            let mut lease = Lease::new(&meter);
            let text = source.decode(&mut lease)?;
            for line in text.lines() {
                meter.work(1 + line.len() as u64 / 16)?;
                defined_operators(line).for_each(|operator| self.defined.add(operator));
                let code = line.split("--").next().unwrap_or_default();
                let reads_store = code.split('!').skip(1).any(|after| !after.is_empty() && !after.starts_with('='));
                self.defined.effects |=
                    reads_store || ["] :=", "callcc", "Exit"].iter().any(|word| code.contains(word));
                if let Some(path) = imported_path(line)
                    && let Ok(imported) = self.find(context, source.name(), path)
                    && self.surveyed.insert(imported.identity().to_owned())
                {
                    todo.push(imported);
                }
            }
        }
        Ok(())
    }

    /// The file beside the importing one, else the built-in library, else one in a folder that the language searches.
    pub fn find(&mut self, context: &mut ReadContext, from: &str, path: &str) -> Result<Source, Problem> {
        if let Some(source) = self.ask(context, from, path)?.or_else(|| library(context, path)) {
            return Ok(source);
        }
        for folder in context.profile.import_folders {
            if let Some(source) = self.ask(context, "", &format!("{folder}{path}"))? {
                return Ok(source);
            }
        }
        Err(Problem::MissingImport(path.into()))
    }

    fn ask(&mut self, context: &mut ReadContext, from: &str, path: &str) -> Result<Option<Source>, Problem> {
        let Some(importer) = &mut context.importer else { return Ok(None) };
        let key = (from.to_owned(), path.to_owned());
        let found = match self.found.get(&key) {
            Some(found) => found.clone(),
            None => importer(from, path),
        };
        // One file may be named in many ways, and only its first copy is kept.
        let is_copy = matches!(&found, Ok(Some(source)) if self.surveyed.contains(source.identity()));
        if !is_copy {
            self.found.insert(key, found.clone());
        }
        found.map_err(|why| Problem::Unreadable(path.into(), why))
    }
}

fn library(context: &ReadContext, path: &str) -> Option<Source> {
    // Lamb's own programs name theirs by the folder that it lies in.
    let file = path.strip_prefix("examples/").unwrap_or(path);
    let mut libraries = context.profiles.iter().filter_map(|profile| profile.library);
    let library = libraries.find(|library| library.name.eq_ignore_ascii_case(file))?;
    Some(Source::built_in(library.name, library.text))
}

/// What an import has between its quotes, as it was written.
pub fn imported_path(line: &str) -> Option<&str> {
    let is_double = |c| c == '"' || plain_form(c) == Some("\"");
    let is_single = |c| matches!(c, '\'' | '‘' | '’');
    let quoted = line.trim_start().strip_prefix("#import")?.trim_start();
    match quoted.strip_prefix(is_double) {
        Some(rest) => Some(rest.split_once(is_double)?.0),
        None => Some(quoted.strip_prefix(is_single)?.split_once(is_single)?.0),
    }
}

/// The operators of which a line seems to start a definition.
fn defined_operators(line: &str) -> impl Iterator<Item = &str> {
    line.match_indices('(').filter_map(|(at, _)| {
        let inside = line[at + 1..].trim_start();
        let (operator, after) = inside.split_at(inside.find(|c| !is_operator_character(c))?);
        let parameters = after.trim_start().strip_prefix(')')?;
        let before = line[..at].trim_end();
        let is_first = before.is_empty() || ["let", "rec", "where", ";"].iter().any(|word| before.ends_with(word));
        (is_first && !operator.is_empty() && is_rest_of_head(parameters)).then_some(operator)
    })
}

/// Whether a text is parameters, up to the sign of a definition or a type. That sign may be on the next line.
fn is_rest_of_head(text: &str) -> bool {
    let is_in_parameter = |c: char| is_name_character(c) || c.is_whitespace() || "(),-′’".contains(c);
    let head: String = text.chars().take(LONGEST_HEAD).collect();
    let sign = head.trim_start_matches(is_in_parameter);
    let parameters = &head[..head.len() - sign.len()];
    let has_number = parameters.split([' ', '(', '-']).any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    !has_number && (sign.is_empty() || sign.starts_with([':', '=', '≡', '≔']))
}
