//! The reader of the untyped notations: `lambda`, `lamb`, `iswim` and `lam`.
//!
//! ```text
//! text ─lexer→ tokens ─layout→ statements ─parser, sugar→ terms with names ─names→ terms
//! ```
//!
//! Names are looked up only when all files have been parsed, as a definition may come after its use.

pub mod dialect;
mod heads;
mod layout;
mod lexer;
mod names;
mod parser;
mod sugar;

pub use lexer::is_name;

use crate::combinator::Symbol;
use crate::error::{Fallible, Fault, Problem};
use crate::library;
use crate::options::{Language, Options};
use crate::program::{Action, Definition, Origin, Program, Statement};
use crate::source::{File, Importer, Source, Span};
use dialect::{Dialect, Layout};
use lexer::{Kind, Token};
use names::Names;
use parser::Parser;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use sugar::Sugar;

/// A file whose statements are being read.
struct Reading {
    file: Arc<File>,
    identity: String,
    dialect: Dialect,
    origin: Origin,
    tokens: Vec<Token>,
    at: usize,
}

pub struct Reader<'a> {
    pub program: &'a mut Program,
    options: &'a Options,
    importer: Option<&'a mut Importer>,
    statements: Vec<Statement>,
    infix_words: FxHashSet<u32>,
    /// The operators that the files define.
    operators: FxHashSet<Symbol>,
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a mut Program, options: &'a Options, importer: Option<&'a mut Importer>) -> Self {
        Self {
            program,
            options,
            importer,
            statements: Vec::new(),
            infix_words: FxHashSet::default(),
            operators: FxHashSet::default(),
        }
    }

    /// Reads a source, and in their places the files that it imports.
    pub fn read(&mut self, source: &Source, origin: Origin) -> Fallible<()> {
        let dialect = Dialect::of(self.options.language, self.options.letters && origin == Origin::Own);
        let mut stack = vec![self.open(source, dialect, origin)?];
        let mut unfinished = FxHashSet::from_iter([source.identity().to_owned()]);
        while let Some(reading) = stack.last_mut() {
            let rest = &reading.tokens[reading.at..];
            let Some(&first) = rest.first() else {
                unfinished.remove(&reading.identity);
                stack.pop();
                continue;
            };
            let tokens = &rest[..layout::statement_length(rest, reading.dialect, &self.program.terms.symbols)?];
            reading.at += tokens.len();
            if first.kind != Kind::Import || tokens.len() > 1 {
                self.statement(tokens, reading.dialect, reading.origin)?;
                continue;
            }
            let (source, dialect) = self.import(&reading.file.name, reading.dialect, first)?;
            if unfinished.contains(source.identity()) {
                let ring = stack.iter().skip_while(|reading| reading.identity != source.identity());
                let names = ring.map(|reading| &*reading.file.name).chain([source.name()]);
                return Err(Problem::ImportCycle(names.map(str::to_owned).collect()).at(first.span));
            }
            if !self.program.has_read(source.identity()) {
                unfinished.insert(source.identity().to_owned());
                stack.push(self.open(&source, dialect, Origin::Imported).map_err(|fault| fault.or_at(first.span))?);
            }
        }
        Ok(())
    }

    /// Reads `text`, a slice of the file, as one statement, or as one term if it can be nothing else.
    pub fn piece(&mut self, file: &File, text: &str, is_term: bool) -> Fallible<Option<Statement>> {
        let dialect = Dialect { layout: Layout::Whole, ..Dialect::of(self.options.language, self.options.letters) };
        let (tokens, before) = (self.tokens(file, text, dialect)?, self.statements.len());
        layout::statement_length(&tokens, dialect, &self.program.terms.symbols)?;
        match tokens[..] {
            [] => {}
            [import @ Token { kind: Kind::Import, .. }] if !is_term => {
                let (source, _) = self.import(&file.name, dialect, import)?;
                self.read(&source, Origin::Imported)?;
                return Ok(None);
            }
            _ if is_term => {
                let (term, span) = self.with_parser(&tokens, dialect, |mut parser| parser.term(false))?;
                self.statements.push(Statement { action: Action::Evaluate(term), span });
            }
            _ => self.statement(&tokens, dialect, Origin::Own)?,
        }
        Ok(self.statements.get(before).copied())
    }

    fn open(&mut self, source: &Source, dialect: Dialect, origin: Origin) -> Fallible<Reading> {
        let file = self.program.add_file(source)?;
        let tokens = self.tokens(&file, &file.text, dialect)?;
        Ok(Reading { file, identity: source.identity().to_owned(), dialect, origin, tokens, at: 0 })
    }

    fn tokens(&mut self, file: &File, text: &str, dialect: Dialect) -> Fallible<Vec<Token>> {
        let mut tokens = lexer::tokens(file, text, dialect, &mut self.program.terms)?;
        if dialect.applied {
            self.operators.extend(layout::named_operators(&tokens));
            layout::mark_conditionals(&mut tokens, &self.program.terms.symbols);
        }
        Ok(tokens)
    }

    /// The file that an import names, else the built-in library, and the dialect that it is in.
    fn import(&mut self, from: &str, dialect: Dialect, import: Token) -> Fallible<(Source, Dialect)> {
        let path = self.program.terms.name(import.symbol);
        let found = self.importer.as_mut().map_or(Ok(None), |importer| importer(from, path));
        let found = found.map_err(|why| Problem::Unreadable(path.into(), why).at(import.span))?;
        let letters = dialect.letters && found.is_some();
        let source = found
            .or_else(|| library::source(path))
            .ok_or_else(|| Problem::MissingImport(path.into()).at(import.span))?;
        let language = Language::of_file(path)
            .filter(|language| matches!(language, Language::Lambda | Language::Lamb | Language::Iswim));
        Ok((source, language.map_or(dialect, |language| Dialect::of(language, letters))))
    }

    /// Lends out a parser for the tokens of one statement.
    fn with_parser<T>(
        &mut self,
        tokens: &[Token],
        dialect: Dialect,
        parse: impl FnOnce(Parser) -> Fallible<T>,
    ) -> Fallible<(T, Span)> {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let split = dialect.applied.then(|| {
            let defined =
                tokens.iter().map(|token| token.symbol).filter(|&symbol| self.program.look_up(symbol).is_some());
            self.operators.extend(defined);
            layout::split_operators(tokens.to_vec(), &mut self.program.terms.symbols, |symbols, text| {
                library::find(Language::Iswim, text, true).is_some()
                    || symbols.find(text).is_some_and(|symbol| self.operators.contains(&symbol))
            })
        });
        let parser = Parser::new(
            split.as_deref().unwrap_or(tokens),
            dialect,
            Sugar::new(&mut self.program.terms, &mut self.infix_words),
        );
        Ok((parse(parser).map_err(|fault| fault.or_at(span))?, span))
    }

    fn statement(&mut self, tokens: &[Token], dialect: Dialect, origin: Origin) -> Fallible<()> {
        let (action, span) = match self.with_parser(tokens, dialect, |parser| parser.statement())? {
            (Some((Some(name), body)), span) => {
                (Action::Define(self.program.add(Definition { name: name.symbol, body, origin })), span)
            }
            // An imported file gives its definitions only.
            (Some((None, term)), span) if origin == Origin::Own => (Action::Evaluate(term), span),
            _ => return Ok(()),
        };
        self.statements.push(Statement { action, span });
        Ok(())
    }

    /// Looks up the names of all that has been read, and gives its statements. A name means its latest earlier
    /// definition, else its next one, else the prelude's.
    pub fn finish(self, warnings: &mut Vec<Fault>) -> Fallible<Vec<Statement>> {
        let mut names =
            Names { program: self.program, options: self.options, infix_words: &self.infix_words, warnings };
        for statement in &self.statements {
            if let Action::Define(global) = statement.action {
                let earlier = names.program.look_up(names.program.definition(global).name);
                if earlier.is_none_or(|earlier| {
                    names.program.definition(earlier).origin
                        < names.program.definition(global).origin.min(Origin::Imported)
                }) {
                    names.program.bring_into_scope(global);
                }
            }
        }
        for &statement in &self.statements {
            if let Action::Define(global) = statement.action {
                names.program.bring_into_scope(global);
            }
            if let Some(term) = names.program.term(statement) {
                names.resolve(term).map_err(|fault| fault.or_at(statement.span))?;
            }
        }
        Ok(self.statements)
    }
}
