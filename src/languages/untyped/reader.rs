//! Reads files and their imports.
//!
//! Names are looked up only when all files have been parsed, as a definition may come after its use. Where a word that
//! nothing defines falls into letters, the parsing has to wait until then too.

use std::mem;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::layout::{named_operators, split_operators, statement_length};
use super::letters::Splitter;
use super::lexer::{Token, TokenKind, Tokens, tokenise};
use super::names::Names;
use super::parser::state::{ParsedStatement, Parser};
use super::sugar::Sugar;
use crate::base::files::File;
use crate::base::lease::{Lease, list_bytes};
use crate::base::problem::{Fallible, Fault, MOST_WARNINGS, Problem};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::profile::{ReadContext, Reader, Reading};
use crate::languages::untyped::imports::Imports;
use crate::languages::untyped::keywords::{mark_conditionals, mark_lets, mark_recursion, without_let};
use crate::languages::untyped::late_binding::late_bindings;
use crate::languages::untyped::misreadings::Proofreader;
use crate::term::notes::{Annotation, Note};
use crate::term::program::{Action, Definition, Origin, Statement};

/// A file whose statements are being read.
struct OpenFile {
    file: Arc<File>,
    identity: String,
    dialect: Dialect,
    origin: Origin,
    tokens: Tokens,
    at: usize,
}

/// A statement that waits until it is known which words are defined.
struct Unparsed {
    tokens: Vec<Token>,
    dialect: Dialect,
    origin: Origin,
    _lease: Lease,
}

pub struct UntypedReader<'a> {
    context: ReadContext<'a>,
    dialect: Dialect,
    statements: Vec<Statement>,
    unparsed: Vec<Unparsed>,
    /// The names that the statements so far define, where words are split.
    defined: FxHashSet<Symbol>,
    warnings: Vec<Fault>,
    infix_words: FxHashSet<u32>,
    /// The operators that the files define.
    operators: FxHashSet<Symbol>,
    imports: Imports,
    reads_pieces: bool,
    /// Those whose definitions are still to come.
    signatures: FxHashMap<Symbol, Annotation>,
}

impl Reader for UntypedReader<'_> {
    fn foresee(&mut self, source: &Source) -> Fallible<()> {
        Ok(self.imports.survey(&mut self.context, source)?)
    }

    /// Reads a source, and in their places the files that it imports.
    fn read(&mut self, source: &Source, origin: Origin) -> Fallible<()> {
        let dialect = self.own_dialect(origin);
        let mut stack = vec![self.open(source, dialect, origin)?];
        let mut unfinished = FxHashSet::from_iter([source.identity().to_owned()]);
        while let Some(reading) = stack.last_mut() {
            let rest = &reading.tokens.list[reading.at..];
            let Some(&first) = rest.first() else {
                unfinished.remove(&reading.identity);
                stack.pop();
                continue;
            };
            if first.kind == TokenKind::Semicolon {
                if first.starts_line && rest.get(1).is_some_and(|next| !next.starts_line) {
                    return Err(Problem::Unexpected(";".into(), "a comment starts with `--` or `#`").at(first.span));
                }
                reading.at += 1;
                continue;
            }
            let start = reading.at;
            reading.at += statement_length(rest, reading.dialect, &self.context.program.terms.symbols)?;
            // A statement after a `;` has the margin of its line.
            if let [Token { kind: TokenKind::Semicolon, .. }, next, ..] = &mut reading.tokens.list[reading.at..]
                && !next.starts_line
            {
                next.column = first.column;
            }
            let tokens = &mut reading.tokens.list[start..reading.at];
            if first.kind != TokenKind::Import || tokens.len() > 1 {
                self.statement(tokens, reading.dialect, reading.origin)?;
                continue;
            }
            let (source, dialect) = self.import(&reading.file.name, reading.dialect, first)?;
            if unfinished.contains(source.identity()) {
                let ring = stack.iter().skip_while(|reading| reading.identity != source.identity());
                let names = ring.map(|reading| &*reading.file.name).chain([source.name()]);
                return Err(Problem::ImportCycle(names.map(str::to_owned).collect()).at(first.span));
            }
            if !self.context.program.has_read(source.identity()) {
                unfinished.insert(source.identity().to_owned());
                stack.push(self.open(&source, dialect, Origin::Imported).map_err(|fault| fault.or_at(first.span))?);
            }
        }
        Ok(())
    }

    fn read_piece(&mut self, file: &File, text: &str, is_term: bool) -> Fallible<Option<Statement>> {
        self.reads_pieces = true;
        let dialect = self.own_dialect(Origin::Own).for_workings(text);
        let mut piece = self.tokens(file, text, dialect)?;
        let before = self.statements.len();
        let length = statement_length(&piece.list, dialect, &self.context.program.terms.symbols)?;
        let tokens = &mut piece.list[..length];
        match tokens[..] {
            [] => {}
            [import @ Token { kind: TokenKind::Import, .. }] if !is_term => {
                let (source, _) = self.import(&file.name, dialect, import)?;
                if self.context.program.has_read(source.identity()) {
                    return Ok(None);
                }
                self.read(&source, Origin::Imported)?;
                self.parse_waiting()?;
                return Ok(None);
            }
            _ if is_term => {
                mark_recursion(tokens, dialect, &self.context.program.terms.symbols);
                let tokens = self.splitter(dialect).term(tokens)?;
                let (term, span) = self.with_parser(&tokens, dialect, |mut parser| parser.term(false))?;
                self.statements.push(Statement { action: Action::Evaluate(term), span });
            }
            _ => self.statement(tokens, dialect, Origin::Own)?,
        }
        self.parse_waiting()?;
        Ok(self.statements.get(before).copied())
    }

    /// A name means its latest earlier definition, else its next one, else the prelude's.
    fn finish(mut self: Box<Self>) -> Fallible<Reading> {
        self.parse_waiting()?;
        let Self { context, statements, infix_words, mut warnings, reads_pieces, .. } = *self;
        let mut refused = Vec::new();
        for statement in &statements {
            let Action::Define(global) = statement.action else { continue };
            let Definition { name, origin, .. } = *context.program.definition(global);
            let earlier = context.program.look_up(name).map(|earlier| context.program.definition(earlier).origin);
            if earlier.is_none_or(|earlier| earlier < origin.min(Origin::Imported)) {
                context.program.bring_into_scope(global);
            }
        }
        let mut names = Names {
            program: context.program,
            profile: context.profile,
            has_prelude: context.settings.prelude,
            infix_words: &infix_words,
        };
        for &statement in &statements {
            if let Action::Define(global) = statement.action {
                names.program.bring_into_scope(global);
            }
            if let Some(term) = names.program.term(statement) {
                match names
                    .resolve(term, names.program.arity(statement))
                    .map_err(|fault| fault.or_at(statement.span))?
                {
                    Some(fault) if reads_pieces => refused.push((statement, fault)),
                    Some(fault) => return Err(fault),
                    None => {}
                }
                if context.profile.warns_of_misreadings && !names.program.is_built_in(statement) {
                    let Names { profile, has_prelude, .. } = names;
                    Proofreader { program: names.program, profile, has_prelude, warnings: &mut warnings }
                        .look_through(term)?;
                }
            }
        }
        if context.profile.originally_binds_late {
            warnings.extend(late_bindings(context.program, &statements));
        }
        warnings.sort_by_key(|warning| warning.span.start);
        warnings.truncate(MOST_WARNINGS);
        Ok(Reading { statements, warnings, refused, own_input: Vec::new() })
    }
}

impl<'a> UntypedReader<'a> {
    pub fn new(context: ReadContext<'a>, dialect: Dialect) -> Self {
        Self {
            imports: Imports::new(&context),
            reads_pieces: false,
            context,
            dialect,
            statements: Vec::new(),
            unparsed: Vec::new(),
            defined: FxHashSet::default(),
            warnings: Vec::new(),
            infix_words: FxHashSet::default(),
            operators: FxHashSet::default(),
            signatures: FxHashMap::default(),
        }
    }

    fn own_dialect(&self, origin: Origin) -> Dialect {
        let dialect = self.dialect.with_letters(self.context.settings.letters && origin == Origin::Own);
        Dialect { defined: self.imports.defined, ..dialect }
    }

    fn open(&mut self, source: &Source, dialect: Dialect, origin: Origin) -> Fallible<OpenFile> {
        let file = self.context.program.add_file(source)?;
        let tokens = self.tokens(&file, &file.text, dialect)?;
        Ok(OpenFile { file, identity: source.identity().to_owned(), dialect, origin, tokens, at: 0 })
    }

    fn tokens(&mut self, file: &File, text: &str, dialect: Dialect) -> Fallible<Tokens> {
        let mut tokens = tokenise(file, text, dialect, &mut self.context.program.terms)?;
        let room = MOST_WARNINGS.saturating_sub(self.warnings.len());
        self.warnings.extend(tokens.warnings.drain(..).take(room));
        mark_lets(&mut tokens.list, &self.context.program.terms.symbols);
        if dialect.applied {
            self.operators.extend(named_operators(&tokens.list));
            mark_conditionals(&mut tokens.list, &self.context.program.terms.symbols);
        }
        Ok(tokens)
    }

    /// The file that an import names, and the dialect that it is in.
    fn import(&mut self, from: &str, dialect: Dialect, import: Token) -> Fallible<(Source, Dialect)> {
        let path = &self.context.program.terms.name(import.symbol).to_owned();
        let source = self.imports.find(&mut self.context, from, path).map_err(|problem| problem.at(import.span))?;
        let letters = dialect.letters && !source.is_built_in();
        let profile = self.context.profiles.iter().find(|profile| profile.has_extension_of(path));
        let own_dialect = profile.and_then(|profile| profile.imported_as);
        Ok((
            source,
            own_dialect.map_or(dialect, |own| Dialect { defined: dialect.defined, ..own.with_letters(letters) }),
        ))
    }

    /// The tokens, with each run of symbols split into the operators that are built in or defined.
    fn with_operators_split(&mut self, tokens: &[Token], dialect: Dialect) -> Vec<Token> {
        for token in tokens {
            if self.context.program.look_up(token.symbol).is_some() {
                self.operators.insert(token.symbol);
            }
        }
        split_operators(tokens, &mut self.context.program.terms.symbols, |symbols, text| {
            dialect.operators.iter().any(|operator| operator.name == text)
                || symbols.find(text).is_some_and(|symbol| self.operators.contains(&symbol))
        })
    }

    /// Lends out a parser for the tokens of one statement.
    fn with_parser<T>(
        &mut self,
        tokens: &[Token],
        dialect: Dialect,
        parse: impl FnOnce(Parser) -> Fallible<T>,
    ) -> Fallible<(T, Span)> {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        self.context.program.count_statement()?;
        let mut lease = Lease::new(&self.context.program.terms.meter);
        let mut split = None;
        if dialect.applied {
            lease.resize(list_bytes(tokens))?;
            let pieces = split.insert(self.with_operators_split(tokens, dialect));
            lease.resize(list_bytes(pieces))?;
        }
        let parser = Parser::new(
            split.as_deref().unwrap_or(tokens),
            dialect,
            Sugar::new(&mut self.context.program.terms, &mut self.infix_words),
            self.context.settings.is_strict,
        );
        Ok((parse(parser).map_err(|fault| fault.or_at(span))?, span))
    }

    fn statement(&mut self, tokens: &mut [Token], dialect: Dialect, origin: Origin) -> Fallible<()> {
        let symbols = &self.context.program.terms.symbols;
        mark_recursion(tokens, dialect, symbols);
        let tokens = without_let(tokens, dialect, symbols);
        if !dialect.splits_words() && self.unparsed.is_empty() {
            return self.parse(tokens, dialect, origin);
        }
        let mut lease = Lease::new(&self.context.program.terms.meter);
        lease.record(size_of::<Unparsed>() + list_bytes(tokens));
        self.context.program.terms.meter.check_room(0)?;
        self.unparsed.push(Unparsed { tokens: tokens.to_vec(), dialect, origin, _lease: lease });
        Ok(())
    }

    fn splitter(&mut self, dialect: Dialect) -> Splitter<'_> {
        Splitter {
            program: self.context.program,
            profile: self.context.profile,
            has_prelude: self.context.settings.prelude,
            dialect,
            defined: &self.defined,
            warnings: &mut self.warnings,
        }
    }

    fn parse_waiting(&mut self) -> Fallible<()> {
        let unparsed = mem::take(&mut self.unparsed);
        self.learn_names(&unparsed)?;
        for Unparsed { tokens, dialect, origin, .. } in unparsed {
            let tokens = self.splitter(dialect).statement(&tokens)?;
            self.parse(&tokens, dialect, origin)?;
        }
        Ok(())
    }

    /// Finds out what these statements define. Whether `Wxy = …` defines `W` or `Wxy` depends on the letters of its
    /// right side, and so on which other words are names. Each is taken for a rule until it is seen not to be one.
    fn learn_names(&mut self, statements: &[Unparsed]) -> Fallible<()> {
        let mut doubtful: Vec<&Unparsed> = statements.iter().collect();
        loop {
            let mut rules = Vec::new();
            let known = self.defined.len();
            for statement in mem::take(&mut doubtful) {
                let mut splitter = self.splitter(statement.dialect);
                let Some(word) = splitter.first_of_head(&statement.tokens) else { continue };
                match splitter.rule_in_one_word(&statement.tokens)? {
                    Some(name) => {
                        rules.push(name);
                        doubtful.push(statement);
                    }
                    None => _ = self.defined.insert(word),
                }
            }
            if self.defined.len() == known {
                self.defined.extend(rules);
                return Ok(());
            }
        }
    }

    fn parse(&mut self, tokens: &[Token], dialect: Dialect, origin: Origin) -> Fallible<()> {
        let (parsed, span) = self.with_parser(tokens, dialect, |parser| parser.statement())?;
        let action = match parsed {
            ParsedStatement::Definition { name, parameters, term } => {
                if let Some(signature) = self.signatures.remove(&name.symbol) {
                    self.context.program.terms.notes.add(term, Note::Signature(signature));
                }
                if self.dialect.with_letters(self.context.settings.letters).splits_words() {
                    self.defined.insert(name.symbol);
                }
                let is_rule = dialect.combinatory && self.context.profile.is_combinatory();
                let arity = if is_rule { parameters as u32 } else { 0 };
                Action::Define(
                    self.context.program.add(Definition { arity, ..Definition::new(name.symbol, term, origin) }),
                )
            }
            // An imported file gives its definitions only.
            ParsedStatement::Expression(term) if origin == Origin::Own => Action::Evaluate(term),
            ParsedStatement::Signature(name, Some(signature)) => {
                self.signatures.insert(name, signature);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.statements.push(Statement { action, span });
        Ok(())
    }
}
