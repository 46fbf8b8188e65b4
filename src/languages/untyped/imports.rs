//! Finds and lexes the files of a program, before any is parsed.
//!
//! How a file is read depends on what the others define: `//` starts a comment only if none defines it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Dialect, UserOperators};
use super::lexer::{Token, TokenKind, Tokens, defined_operators, tokenise};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::languages::profile::ReadContext;
use crate::term::program::Origin;

pub struct LexedFile {
    pub file: Arc<File>,
    identity: String,
    pub dialect: Dialect,
    pub origin: Origin,
    pub tokens: Tokens,
}

#[derive(Default)]
pub struct LexedFiles {
    pub files: Vec<LexedFile>,
    /// The file that each import brings, by the place of that import. One of a file that has been read has none.
    pub imported: FxHashMap<u32, usize>,
}

impl LexedFiles {
    /// Adds a source and all that it imports, and gives its index.
    pub fn add(
        &mut self,
        context: &mut ReadContext,
        source: &Source,
        dialect: Dialect,
        origin: Origin,
    ) -> Fallible<usize> {
        let root = self.files.len();
        // The files whose imports are being followed, each with its next token.
        let mut stack = vec![(self.lex(context, source, dialect, origin)?, 0)];
        let mut unfinished = FxHashSet::from_iter([source.identity().to_owned()]);
        while let Some((index, at)) = stack.last_mut() {
            let importing = &self.files[*index];
            let Some(&import) = importing.tokens.list.get(*at) else {
                unfinished.remove(&importing.identity);
                stack.pop();
                continue;
            };
            *at += 1;
            if import.kind != TokenKind::Import {
                continue;
            }
            let (source, dialect) = find_import(context, &importing.file.name, importing.dialect, import)?;
            if unfinished.contains(source.identity()) {
                let open = stack.iter().map(|&(index, _)| &self.files[index]);
                let ring = open.skip_while(|lexed| lexed.identity != source.identity());
                let names = ring.map(|lexed| &*lexed.file.name).chain([source.name()]);
                return Err(Problem::ImportCycle(names.map(str::to_owned).collect()).at(import.span));
            }
            if !context.program.has_read(source.identity()) {
                let lexed = self.lex(context, &source, dialect, Origin::Imported);
                let index = lexed.map_err(|fault| fault.or_at(import.span))?;
                unfinished.insert(source.identity().to_owned());
                self.imported.insert(import.span.start, index);
                stack.push((index, 0));
            }
        }
        Ok(root)
    }

    fn lex(&mut self, context: &mut ReadContext, source: &Source, dialect: Dialect, origin: Origin) -> Fallible<usize> {
        let file = context.program.add_file(source)?;
        let tokens = tokenise(&file, dialect, &mut context.program.terms)?;
        self.files.push(LexedFile { file, identity: source.identity().to_owned(), dialect, origin, tokens });
        Ok(self.files.len() - 1)
    }

    /// Adds to `defined` the signs that the files define, and gives those their meaning in all of them.
    pub fn resolve_operators(&mut self, context: &mut ReadContext, defined: &mut UserOperators) -> Fallible<()> {
        let terms = &mut context.program.terms;
        for lexed in &self.files {
            defined.add_all(defined_operators(&lexed.tokens.list, &terms.symbols), &terms.symbols);
        }
        for lexed in &mut self.files {
            if lexed.dialect.defined != *defined {
                lexed.dialect.defined = *defined;
                lexed.tokens = tokenise(&lexed.file, lexed.dialect, terms)?;
            }
        }
        Ok(())
    }
}

/// The file that an import names, and the dialect that it is in.
pub fn find_import(
    context: &mut ReadContext,
    from: &str,
    dialect: Dialect,
    import: Token,
) -> Fallible<(Source, Dialect)> {
    let path = context.program.terms.name(import.symbol).to_owned();
    let source = find(context, from, &path).map_err(|problem| Fault::from(problem).or_at(import.span))?;
    let profile = context.profiles.iter().find(|profile| profile.has_extension_of(&path));
    let Some(own) = profile.and_then(|profile| profile.imported_as) else { return Ok((source, dialect)) };
    let letters = dialect.letters && !source.is_built_in();
    Ok((source, Dialect { defined: dialect.defined, ..own.with_letters(letters) }))
}

/// The file beside the importing one, else the built-in library, else one in a folder that the language searches.
fn find(context: &mut ReadContext, from: &str, path: &str) -> Result<Source, Problem> {
    let mut ask = |from: &str, path: &str| match &mut context.importer {
        Some(importer) => importer(from, path).map_err(|why| Problem::Unreadable(path.into(), why)),
        None => Ok(None),
    };
    if let Some(source) = ask(from, path)? {
        return Ok(source);
    }
    // Lamb's own programs name theirs by the folder that it lies in.
    let file = path.strip_prefix("examples/").unwrap_or(path);
    let mut libraries = context.profiles.iter().filter_map(|profile| profile.library);
    if let Some(library) = libraries.find(|library| library.name.eq_ignore_ascii_case(file)) {
        return Ok(Source::built_in(library.name, library.text));
    }
    for folder in context.profile.import_folders {
        if let Some(source) = ask("", &format!("{folder}{path}"))? {
            return Ok(source);
        }
    }
    Err(Problem::MissingImport(path.into()))
}
