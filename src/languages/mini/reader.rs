//! Mini-Lambda's reader.
//!
//! ```text
//! line  ::= # comment | @clear | name = group | group
//! group ::= (parameter* ->)* atom+
//! atom  ::= number | name | ( group )
//! ```
//!
//! A line goes on while a parenthesis is open. Parameters may be in parentheses, which mean nothing. Names are
//! resolved as they are read, as each must be defined before it is used.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::meter::Stop;
use crate::base::problem::{Hint, Problem};
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::symbols::{Symbol, Symbols};
use crate::base::text::{is_unprintable, plain_form};
use crate::combinator::constant::Combinator;
use crate::combinator::primitive::Primitive;
use crate::languages::profile::{Profile, ReadContext, ReadSettings, Reader, Reading};
use crate::languages::untyped::comments::import_at;
use crate::languages::untyped::lexer::{Token, lines_of};
use crate::languages::words::{decimal, similar};
use crate::term::program::{Action, Definition, Origin, Program, Statement};
use crate::term::table::{BinderKind, Node, Term};

#[derive(Clone, Copy)]
struct Word<'a> {
    /// As written, with any backslashes; in LaTeX, as printed.
    text: &'a str,
    span: Span,
    /// For `(`: the index of the last arrow that is directly inside, or 0.
    last_arrow: usize,
}

impl<'a> Word<'a> {
    fn new(text: &'a str, span: Span) -> Self {
        Self { text, span, last_arrow: 0 }
    }

    fn word(self) -> Cow<'a, str> {
        if self.text.contains('\\') { self.text.replace('\\', "").into() } else { self.text.into() }
    }

    fn is_bracket(self) -> bool {
        matches!(self.text, "(" | ")")
    }
}

/// A group that is being read.
struct Group {
    start: Span,
    /// The number of parameters in scope outside it.
    outer: usize,
    last_arrow: Option<Span>,
    applied: Option<Term>,
}

struct StatementReader<'a> {
    program: &'a mut Program,
    profile: &'a Profile,
    settings: ReadSettings,
    file: &'a File,
    /// Whether it is a line of a working, which may have `[x]` and what a trace prints.
    is_working: bool,
    /// The tokens of the statement, after a `(` that stands for its start.
    tokens: Vec<Word<'a>>,
    parameters: Vec<Symbol>,
    levels: FxHashMap<Symbol, usize>,
    /// The level of each `[x]` in scope, and the level of the one that it hides.
    hidden: Vec<(usize, Option<usize>)>,
    /// For the tokens.
    reservation: Reservation,
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_node_label(word: &str) -> bool {
    word.strip_prefix('#').is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
}

/// The words and parentheses of a line.
fn words<'a>(line: &'a str, file: &File) -> impl Iterator<Item = Word<'a>> {
    let pieces = line.split_whitespace().flat_map(|chunk| chunk.split_inclusive(['(', ')']));
    // A piece has at most one parenthesis, at its end.
    let parted = pieces.flat_map(|piece| {
        let (word, parenthesis) = piece.split_at(piece.find(['(', ')']).unwrap_or(0));
        [word, parenthesis]
    });
    parted.filter(|word| !word.is_empty()).map(|word| Word::new(word, file.span_of(word)))
}

/// What each word and parenthesis of some LaTeX prints, and where it is.
fn typeset_words(tokens: &[Token], symbols: &Symbols) -> Vec<(String, Span)> {
    let text = |token: &Token| symbols.text(token.symbol);
    let is_bracket = |token: &Token| matches!(text(token), "(" | ")");
    let words = tokens.chunk_by(|a, b| a.touches(*b) && !is_bracket(a) && !is_bracket(b));
    words.map(|word| (word.iter().map(text).collect(), word[0].span.to(word[word.len() - 1].span))).collect()
}

pub struct MiniReader<'a> {
    context: ReadContext<'a>,
    statements: Vec<Statement>,
    warnings: Vec<Fault>,
}

impl<'a> MiniReader<'a> {
    pub fn new(context: ReadContext<'a>) -> Self {
        Self { context, statements: Vec::new(), warnings: Vec::new() }
    }
}

impl Reader for MiniReader<'_> {
    fn read(&mut self, sources: &[Source], _: Origin) -> Fallible<()> {
        for source in sources {
            let file = self.context.program.add_file(source)?;
            let lines = file.text.lines().map(str::trim).filter(|line| !line.is_empty());
            if let Some(line) = lines.clone().find(|line| import_at(line).is_some()) {
                self.warnings.push(Problem::IgnoredImport.at(file.span_of(line)));
            }
            let code = lines.filter(|line| !line.starts_with('#')).map(|line| (line, words(line, &file)));
            read_lines(&mut self.context, &file, code, false, &mut self.statements)?;
        }
        Ok(())
    }

    fn read_piece(&mut self, file: &File, tokens: &[Token], _: bool) -> Fallible<Option<Statement>> {
        let before = self.statements.len();
        if tokens.iter().any(|token| token.is_latex) {
            let typeset = typeset_words(tokens, &self.context.program.terms.symbols);
            let words = typeset.iter().map(|(text, span)| Word::new(text, *span));
            let line = (file.slice(typeset[0].1), words);
            read_lines(&mut self.context, file, [line].into_iter(), true, &mut self.statements)?;
        } else {
            let lines = lines_of(tokens, file).map(|line| (line, words(line, file)));
            read_lines(&mut self.context, file, lines, true, &mut self.statements)?;
        }
        Ok(self.statements[before..].last().copied())
    }

    fn finish(self: Box<Self>) -> Fallible<Reading> {
        Ok(Reading { statements: self.statements, warnings: self.warnings, ..Reading::default() })
    }
}

/// Reads lines of the file that are neither empty nor comments, each given with its words.
fn read_lines<'a>(
    context: &mut ReadContext,
    file: &'a File,
    lines: impl Iterator<Item = (&'a str, impl Iterator<Item = Word<'a>>)>,
    is_working: bool,
    statements: &mut Vec<Statement>,
) -> Fallible<()> {
    let mut reader = StatementReader {
        reservation: Reservation::new(&context.program.terms.meter),
        program: context.program,
        profile: context.profile,
        settings: context.settings,
        is_working,
        file,
        tokens: Vec::new(),
        parameters: Vec::new(),
        levels: FxHashMap::default(),
        hidden: Vec::new(),
    };
    let mut open = vec![0];
    for (line, words) in lines {
        if open.len() == 1 {
            reader.program.count_statement()?;
            reader.tokens.clear();
            reader.tokens.shrink_to(1 << 12);
            reader.tokens.push(Word::new("", file.span_of(&line[..0])));
            if line.starts_with('@') {
                statements.push(reader.directive(line)?);
                continue;
            }
        }
        for word in words {
            reader.push(word, &mut open)?;
        }
        if open.len() == 1 {
            statements.push(reader.statement()?);
        }
    }
    match open.get(1) {
        Some(&unclosed) => Err(Problem::Unclosed('(').at(reader.span(unclosed))),
        None => Ok(()),
    }
}

impl<'a> StatementReader<'a> {
    fn span(&self, token: usize) -> Span {
        self.tokens[token].span
    }

    fn directive(&mut self, line: &str) -> Fallible<Statement> {
        let span = self.file.span_of(line);
        if line != "@clear" {
            return Err(Problem::UnknownDirective(line.to_owned()).at(span));
        }
        self.program.forget_names();
        Ok(Statement { action: Action::Clear, span })
    }

    fn push(&mut self, token: Word<'a>, open: &mut Vec<usize>) -> Fallible<()> {
        let text = self.file.slice(token.span);
        let index = self.tokens.len();
        if let Some((at, c)) = text.char_indices().find(|&(_, c)| is_unprintable(c)) {
            return Err(Problem::BadCharacter(c).at(self.file.span_of(&text[at..at + c.len_utf8()])));
        }
        self.check_room_for(text, open).map_err(|stop| Fault::from(stop).or_at(token.span))?;
        match &*token.word() {
            "" => return Err(Problem::LoneBackslash.at(token.span)),
            "(" => open.push(index),
            ")" if open.len() == 1 => return Err(Problem::Unopened(')').at(token.span)),
            ")" => _ = open.pop(),
            "->" => self.tokens[open[open.len() - 1]].last_arrow = index,
            _ => {}
        }
        self.tokens.push(token);
        Ok(self.program.terms.meter.work(4)?)
    }

    fn check_room_for(&mut self, word: &str, open: &[usize]) -> Result<(), Stop> {
        self.reservation.resize(list_bytes(&self.tokens) + list_bytes(open))?;
        // A word is copied without its backslashes, and then into the table of names or into a message.
        self.program.terms.meter.check_room(2 * word.len())
    }

    /// Checks the limits, with the parameters in scope.
    fn check(&self) -> Result<(), Stop> {
        let scope = list_bytes(&self.parameters) + table_bytes::<(Symbol, usize)>(self.levels.len());
        self.program.terms.check_with(scope)
    }

    fn statement(&mut self) -> Fallible<Statement> {
        let span = self.span(1).to(self.span(self.tokens.len() - 1));
        let action = match self.tokens[..] {
            [_, first, Word { text: "=", .. }, ref value @ ..] if !first.is_bracket() => {
                let has_value = !value.is_empty();
                let name = self.name(1)?;
                let word = self.program.terms.name(name).to_owned();
                if self.profile.constant(&word, self.settings.prelude).is_some() {
                    return Err(Problem::DefinesBuiltIn(word).at(self.span(1)));
                }
                if self.program.look_up(name).is_some() && !self.settings.redefine {
                    return Err(Problem::DefinedTwice(word).at(self.span(1)));
                }
                if !has_value {
                    return Err(Problem::MissingValue(word).at(span));
                }
                let body = self.term(3).map_err(|fault| fault.or_at(span))?;
                Action::Define(self.program.define(Definition::new(name, body, Origin::Own)))
            }
            _ => Action::Evaluate(self.term(1).map_err(|fault| fault.or_at(span))?),
        };
        Ok(Statement { action, span })
    }

    /// The name that a token defines or binds.
    fn name(&mut self, token: usize) -> Fallible<Symbol> {
        match self.tokens[token].word() {
            word if word == "->" || is_number(&word) => Err(Problem::NotAName(word.into()).at(self.span(token))),
            word => Ok(self.program.terms.symbols.intern(&word)),
        }
    }

    /// Reads the tokens from `first` to the end of the statement.
    fn term(&mut self, first: usize) -> Fallible<Term> {
        let (mut group, mut at) = self.open(first, first, self.tokens[0].last_arrow)?;
        let mut outer = Vec::new();
        let mut groups = Reservation::new(&self.program.terms.meter);
        while at < self.tokens.len() {
            groups.resize(list_bytes(&outer))?;
            self.check()?;
            let token = self.tokens[at];
            let atom = match token.text {
                "(" => {
                    outer.push(group);
                    (group, at) = self.open(at, at + 1, token.last_arrow)?;
                    continue;
                }
                ")" => {
                    let inner = group;
                    group = outer.pop().expect("parentheses are balanced");
                    self.close(inner, at)?
                }
                _ => self.leaf(at)?,
            };
            let terms = &mut self.program.terms;
            group.applied = Some(match group.applied {
                Some(function) => terms.apply(function, [atom]),
                None => atom,
            });
            at += 1;
        }
        self.close(group, at - 1)
    }

    /// Starts a group at `start`, whose contents begin at `first`, and binds its parameters. Says where its body is.
    fn open(&mut self, start: usize, first: usize, last_arrow: usize) -> Fallible<(Group, usize)> {
        let outer = self.parameters.len();
        let mut nesting = 0;
        for at in first..last_arrow {
            match &*self.tokens[at].word() {
                "(" => nesting += 1,
                ")" => nesting -= 1,
                "->" if nesting == 0 => {}
                _ => {
                    let name = self.name(at)?;
                    if self.levels.insert(name, self.parameters.len()).is_some() {
                        return Err(Problem::ParameterTwice(self.tokens[at].word().into()).at(self.span(at)));
                    }
                    self.parameters.push(name);
                    self.check()?;
                }
            }
        }
        let arrow = (last_arrow >= first).then(|| self.span(last_arrow));
        let mut body = first.max(last_arrow + 1);
        while let Some(word) = self.tokens.get(body).and_then(|token| token.text.strip_prefix('[')?.strip_suffix(']'))
            && self.is_working
        {
            let name = self.program.terms.symbols.intern(word);
            self.hidden.push((self.parameters.len(), self.levels.insert(name, self.parameters.len())));
            self.parameters.push(name);
            self.check()?;
            body += 1;
        }
        Ok((Group { start: self.span(start), outer, last_arrow: arrow, applied: None }, body))
    }

    fn close(&mut self, group: Group, end: usize) -> Fallible<Term> {
        let span = group.start.to(self.span(end));
        let Some(mut term) = group.applied else {
            return Err(match group.last_arrow {
                Some(arrow) => Problem::MissingBody.at(arrow),
                None => Problem::EmptyParentheses.at(span),
            });
        };
        while self.parameters.len() > group.outer
            && let Some(name) = self.parameters.pop()
        {
            self.levels.remove(&name);
            term = self.program.terms.add_at(Node::Lambda(name, term), span);
            if let Some((_, hidden)) = self.hidden.pop_if(|(level, _)| *level == self.parameters.len()) {
                self.levels.extend(hidden.map(|level| (name, level)));
                self.program.terms.set_sign(term, BinderKind::Bracket);
            }
            self.program.terms.check()?;
        }
        self.program.terms.set_span(term, span);
        Ok(term)
    }

    fn leaf(&mut self, at: usize) -> Fallible<Term> {
        let word = self.tokens[at].word();
        let span = self.span(at);
        let terms = &mut self.program.terms;
        let symbol = terms.symbols.find(&word);
        let node = if is_number(&word) {
            terms.literal(decimal(&word, &terms.meter).map_err(|stop| Fault::from(stop).or_at(span))?)
        } else if let Some(level) = symbol.and_then(|symbol| self.levels.get(&symbol)) {
            Node::Variable((self.parameters.len() - 1 - level) as u32)
        } else if let Some(symbol) = symbol
            && let Some(global) = self.program.look_up(symbol)
        {
            Node::Global(global, symbol)
        } else if let Some(constant) = self.profile.constant(&word, self.settings.prelude) {
            Node::Constant(constant)
        } else if self.is_working && word.replace('\'', "′") == Primitive::WhileRest.name() {
            Node::Free(self.program.terms.symbols.intern(Primitive::WhileRest.name()))
        } else if self.is_working && (is_node_label(&word) || Combinator::named(&word, true).is_some()) {
            Node::Free(self.program.terms.symbols.intern(&word))
        } else {
            return Err(Problem::Unknown(word.to_string(), self.guess(at, &word)).at(span));
        };
        Ok(self.program.terms.add_at(node, span))
    }

    /// Why a name is unknown.
    fn guess(&self, at: usize, word: &str) -> Option<Hint> {
        let is_known = |word: &str| word == "->" || self.profile.constant(word, true).is_some();
        let look_alike = |token: &Word| {
            let (c, plain) = token.text.chars().find_map(|c| Some((c, plain_form(c)?)))?;
            (is_known(&token.text.replace(c, plain)) || matches!(plain, "(" | ")")).then_some(Hint::LookAlike(c, plain))
        };
        let defines = |line: &str| words(line, self.file).take(2).map(Word::word).eq([word, "="]);
        let written = self.tokens[at].text;
        let rest = &self.file.text[self.file.offset(self.span(at).end)..];
        let later = &self.tokens[at + 1..];
        let hint = if word.strip_prefix(['-', '−']).is_some_and(is_number) && word.chars().count() > 1 {
            Hint::Negative
        } else if word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(['.', ',', '/']) {
            Hint::Fraction
        } else if let Some(hint) = self.tokens[at..].iter().find_map(look_alike) {
            hint
        } else if written.starts_with(['λ', '𝜆'])
            || written.starts_with('\\') && self.tokens[at..].iter().any(|token| token.text.contains('.'))
            || later.iter().any(|token| token.text == ":=")
        {
            Hint::Textbook
        } else if self.tokens[at..].iter().any(|token| token.text.contains("->") && token.word() != "->") {
            Hint::SpaceAroundArrow
        } else if is_known(word) {
            Hint::NoPrelude
        } else if word.starts_with('#') || word.starts_with("--") {
            Hint::Comment
        } else if ["/*", "{-", "||", "//"].iter().any(|opener| word.starts_with(opener))
            || self.tokens[at..].windows(2).any(|two| two[0].text == "*" && two[1].text == ")")
                && self.tokens[..at].iter().any(|token| token.text == "*")
        {
            Hint::OtherComment
        } else if at > 2 && self.tokens[2].text == "=" && self.tokens[1].word() == word {
            Hint::OwnDefinition
        } else if later.first().is_some_and(|token| token.text == "=") && self.tokens[at - 1].text == "(" {
            Hint::NestedDefinition
        } else if at == 1 && later.iter().take_while(|token| !token.is_bracket()).any(|token| token.text == "=") {
            Hint::DefinitionWithParameters
        } else if rest.lines().skip(1).any(defines) {
            Hint::DefinedLater
        } else {
            let program = &*self.program;
            let parameters = self.parameters.iter().map(|&name| program.terms.name(name));
            let definitions = program.visible().into_iter().map(|global| program.name(global));
            let built_in = self.profile.constants().map(|entry| entry.name);
            return similar(word, parameters.chain(definitions).chain(built_in));
        };
        Some(hint)
    }
}
