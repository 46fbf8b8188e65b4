//! Reads files and their imports.
//!
//! Names are looked up only when all files have been parsed, as a definition may come after its use. Where a word that
//! nothing defines falls into letters, the parsing has to wait until then too.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Dialect, UserOperators};
use super::foreign_comments::refuse_foreign_comments;
use super::imports::{LexedFile, LexedFiles, find_import};
use super::keywords::{mark_conditionals, mark_lets, mark_recursion, without_let};
use super::late_binding::late_bindings;
use super::layout::{named_operators, split_operators, statement_length};
use super::letters::WordSplitter;
use super::lexer::{Token, TokenKind, defined_operators, refuse_invalid};
use super::misreadings::Linter;
use super::names::Names;
use super::parser::state::{ParsedStatement, Parser};
use super::semicolons::has_effects;
use super::sugar::{Spellings, Sugar};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::problem::{MAX_WARNINGS, Problem};
use crate::base::reservation::{Reservation, list_bytes};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::profile::{ReadContext, Reader, Reading};
use crate::term::notes::{Annotation, Note};
use crate::term::program::{Action, Definition, Origin, Statement};
use crate::term::written_substitutions::carry_out_all;

/// A statement that waits until it is known which words are defined.
struct Unparsed {
    tokens: Vec<Token>,
    dialect: Dialect,
    origin: Origin,
    _reservation: Reservation,
}

pub struct UntypedReader<'a> {
    context: ReadContext<'a>,
    dialect: Dialect,
    statements: Vec<Statement>,
    unparsed: Vec<Unparsed>,
    /// The names that the statements so far define, where words are split.
    defined: FxHashSet<Symbol>,
    warnings: Vec<Fault>,
    spellings: Spellings,
    /// The operators that the files define.
    operators: FxHashSet<Symbol>,
    has_effects: bool,
    reads_pieces: bool,
    /// Those whose definitions are still to come.
    signatures: FxHashMap<Symbol, Annotation>,
}

impl Reader for UntypedReader<'_> {
    fn read(&mut self, sources: &[Source], origin: Origin) -> Fallible<()> {
        self.read_files(sources, self.own_dialect(origin), origin)
    }

    fn read_piece(&mut self, file: &File, tokens: &[Token], is_term: bool) -> Fallible<Option<Statement>> {
        self.reads_pieces = true;
        let mut piece = tokens.to_vec();
        self.operators.extend(named_operators(tokens));
        let symbols = &self.context.program.terms.symbols;
        self.dialect.defined.add_all(defined_operators(tokens, symbols), symbols);
        let dialect = self.own_dialect(Origin::Own).for_script();
        self.prepare(&mut piece, dialect)?;
        let before = self.statements.len();
        let length = statement_length(&piece, dialect, false, &self.context.program.terms.symbols)?;
        let tokens = &mut piece[..length];
        match tokens[..] {
            [] => {}
            [import @ Token { kind: TokenKind::Import, .. }] if !is_term => {
                let own = self.own_dialect(Origin::Imported);
                let (source, dialect) = find_import(&mut self.context, &file.name, own, import)?;
                if !self.context.program.has_read(source.identity()) {
                    self.read_files(&[source], dialect, Origin::Imported)?;
                    self.parse_waiting()?;
                }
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
        let Self { context, mut statements, spellings, mut warnings, reads_pieces, .. } = *self;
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
            infix_words: &spellings.infix_words,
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
            }
        }
        let program = &*context.program;
        let terms = statements.iter().filter_map(|&statement| program.term(statement));
        let mut linter = Linter {
            program,
            profile: context.profile,
            profiles: context.profiles,
            has_prelude: context.settings.prelude,
            is_script: reads_pieces,
            spellings: &spellings,
            warnings: &mut warnings,
            has_metavariables: false,
            used: terms.flat_map(|term| program.terms.globals(term)).collect(),
            with_effects: None,
        };
        statements.iter().try_for_each(|&statement| linter.lint(statement))?;
        // A script's are claims, which the judge looks at.
        if spellings.has_substitution && !reads_pieces {
            carry_out_all(context.program, &mut statements)?;
        }
        if context.profile.originally_binds_late {
            warnings.extend(late_bindings(context.program, &statements));
        }
        warnings.sort_by_key(|warning| warning.span.start);
        warnings.truncate(MAX_WARNINGS);
        Ok(Reading { statements, warnings, refused, own_input: Vec::new() })
    }
}

impl<'a> UntypedReader<'a> {
    pub fn boxed(context: ReadContext<'a>) -> Box<dyn Reader + 'a> {
        Box::new(Self {
            dialect: Dialect { defined: UserOperators::of(context.program), ..context.profile.dialect },
            has_effects: false,
            reads_pieces: false,
            context,
            statements: Vec::new(),
            unparsed: Vec::new(),
            defined: FxHashSet::default(),
            warnings: Vec::new(),
            spellings: Spellings::default(),
            operators: FxHashSet::default(),
            signatures: FxHashMap::default(),
        })
    }

    fn own_dialect(&self, origin: Origin) -> Dialect {
        self.dialect.with_letters(self.context.settings.letters && origin == Origin::Own)
    }

    fn read_files(&mut self, sources: &[Source], dialect: Dialect, origin: Origin) -> Fallible<()> {
        let mut lexed = LexedFiles::default();
        let mut roots = Vec::new();
        for source in sources {
            roots.push(lexed.add(&mut self.context, source, dialect, origin)?);
        }
        lexed.resolve_operators(&mut self.context, &mut self.dialect.defined)?;
        for file in &mut lexed.files {
            self.operators.extend(named_operators(&file.tokens.list));
            self.warnings.extend(file.tokens.warnings.drain(..).take(MAX_WARNINGS.saturating_sub(self.warnings.len())));
        }
        for file in &mut lexed.files {
            self.prepare(&mut file.tokens.list, file.dialect)?;
            file.tokens.count_memory()?;
        }
        // Each file that has been begun, with its next token. An imported one is read in the place of its import.
        let mut stack: Vec<(usize, usize)> = roots.into_iter().rev().map(|root| (root, 0)).collect();
        while let Some((index, at)) = stack.pop() {
            let file = &mut lexed.files[index];
            let Some(&first) = file.tokens.list.get(at) else {
                file.tokens.list = Vec::new();
                file.tokens.count_memory()?;
                continue;
            };
            stack.push((index, self.next_statement(file, at)?));
            if let Some(&imported) = lexed.imported.get(&first.span.start) {
                stack.push((imported, 0));
            }
        }
        Ok(())
    }

    /// Refuses what is no token, splits runs of symbols into operators, and tells keywords from names.
    fn prepare(&mut self, tokens: &mut Vec<Token>, dialect: Dialect) -> Fallible<()> {
        let program = &mut *self.context.program;
        let is_defined = |operator| self.operators.contains(&operator) || program.look_up(operator).is_some();
        refuse_foreign_comments(tokens, dialect, &program.terms.symbols, is_defined)?;
        refuse_invalid(tokens, &program.terms.symbols)?;
        mark_lets(tokens, &program.terms.symbols);
        if !dialect.applied {
            return Ok(());
        }
        mark_conditionals(tokens, &program.terms.symbols);
        let operators = tokens.iter().filter(|token| token.kind == TokenKind::Operator).map(|token| token.symbol);
        self.operators.extend(operators.filter(|&symbol| program.look_up(symbol).is_some()));
        program.terms.meter.check_room(list_bytes(tokens))?;
        *tokens = split_operators(tokens, &mut program.terms.symbols, |symbols, text| {
            dialect.operators.iter().any(|operator| operator.name == text)
                || symbols.find(text).is_some_and(|symbol| self.operators.contains(&symbol))
        });
        self.has_effects |= has_effects(tokens, dialect, &program.terms.symbols);
        Ok(())
    }

    /// Reads the statement that starts at a token, unless it is an import. Gives the token after it.
    fn next_statement(&mut self, file: &mut LexedFile, start: usize) -> Fallible<usize> {
        let rest = &mut file.tokens.list[start..];
        let first = rest[0];
        if first.kind == TokenKind::Semicolon {
            if first.starts_line && rest.get(1).is_some_and(|next| !next.starts_line) {
                return Err(Problem::Unexpected(";".into(), "a comment starts with `--` or `#`").at(first.span));
            }
            return Ok(start + 1);
        }
        let length = statement_length(rest, file.dialect, self.has_effects, &self.context.program.terms.symbols)?;
        // A statement after a `;` has the margin of its line.
        if let [Token { kind: TokenKind::Semicolon, .. }, next, ..] = &mut rest[length..]
            && !next.starts_line
        {
            next.column = first.column;
        }
        if first.kind != TokenKind::Import || length > 1 {
            self.statement(&mut rest[..length], file.dialect, file.origin)?;
        }
        Ok(start + length)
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
        let sugar = Sugar::new(&mut self.context.program.terms, &mut self.spellings);
        let parser = Parser::new(tokens, dialect, sugar, self.context.settings.is_strict);
        Ok((parse(parser).map_err(|fault| fault.or_at(span))?, span))
    }

    fn statement(&mut self, tokens: &mut [Token], dialect: Dialect, origin: Origin) -> Fallible<()> {
        let symbols = &self.context.program.terms.symbols;
        mark_recursion(tokens, dialect, symbols);
        let tokens = without_let(tokens, dialect, symbols);
        if !dialect.splits_words() && self.unparsed.is_empty() {
            return self.parse(tokens, dialect, origin);
        }
        let mut reservation = Reservation::new(&self.context.program.terms.meter);
        reservation.record(size_of::<Unparsed>() + list_bytes(tokens));
        self.context.program.terms.meter.check_room(0)?;
        self.unparsed.push(Unparsed { tokens: tokens.to_vec(), dialect, origin, _reservation: reservation });
        Ok(())
    }

    fn splitter(&mut self, dialect: Dialect) -> WordSplitter<'_> {
        WordSplitter {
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
                if parameters > 0 && origin >= Origin::Imported {
                    self.spellings.heads.insert(term, (parameters, name.span));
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
