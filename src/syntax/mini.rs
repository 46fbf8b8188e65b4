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

use super::{decimal, similar};
use crate::combinator::Symbol;
use crate::error::{Fallible, Fault, Hint, Problem};
use crate::library;
use crate::options::{Language, Options};
use crate::program::{Action, Definition, Origin, Program, Statement};
use crate::source::{File, Span, is_unprintable, plain_form};
use crate::term::{Node, Term};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Clone, Copy)]
struct Token<'a> {
    /// As written, with any backslashes.
    text: &'a str,
    /// For `(`: the index of the last arrow that is directly inside, or 0.
    last_arrow: usize,
}

impl<'a> Token<'a> {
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

struct Reader<'a> {
    program: &'a mut Program,
    options: &'a Options,
    file: &'a File,
    /// The tokens of the statement, after a `(` that stands for its start.
    tokens: Vec<Token<'a>>,
    parameters: Vec<Symbol>,
    levels: FxHashMap<Symbol, usize>,
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The words and parentheses of a line.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let pieces = line.split_whitespace().flat_map(|chunk| chunk.split_inclusive(['(', ')']));
    pieces
        .flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.find(['(', ')']).unwrap_or(0))))
        .filter(|word| !word.is_empty())
}

/// Reads `text`, which is a slice of the file.
pub fn read(
    program: &mut Program,
    file: &File,
    text: &str,
    options: &Options,
    statements: &mut Vec<Statement>,
) -> Fallible<()> {
    let mut reader =
        Reader { program, options, file, tokens: Vec::new(), parameters: Vec::new(), levels: FxHashMap::default() };
    let mut open = vec![0];
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if open.len() == 1 {
            reader.tokens.clear();
            reader.tokens.push(Token { text: &line[..0], last_arrow: 0 });
            if line.starts_with('@') {
                statements.push(reader.directive(line)?);
                continue;
            }
        }
        for text in words(line) {
            reader.push(text, &mut open)?;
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

impl<'a> Reader<'a> {
    fn span(&self, token: usize) -> Span {
        self.file.span_of(self.tokens[token].text)
    }

    fn directive(&mut self, line: &str) -> Fallible<Statement> {
        let span = self.file.span_of(line);
        if line != "@clear" {
            return Err(Problem::UnknownDirective(line.to_owned()).at(span));
        }
        self.program.forget_names();
        Ok(Statement { action: Action::Clear, span })
    }

    fn push(&mut self, text: &'a str, open: &mut Vec<usize>) -> Fallible<()> {
        let (token, index) = (Token { text, last_arrow: 0 }, self.tokens.len());
        if let Some((at, c)) = text.char_indices().find(|&(_, c)| is_unprintable(c)) {
            return Err(Problem::BadCharacter(c).at(self.file.span_of(&text[at..at + c.len_utf8()])));
        }
        match &*token.word() {
            "" => return Err(Problem::LoneBackslash.at(self.file.span_of(text))),
            "(" => open.push(index),
            ")" if open.len() == 1 => return Err(Problem::Unopened(')').at(self.file.span_of(text))),
            ")" => _ = open.pop(),
            "->" => self.tokens[open[open.len() - 1]].last_arrow = index,
            _ => {}
        }
        self.tokens.push(token);
        Ok(self.program.terms.meter.work(4)?)
    }

    fn statement(&mut self) -> Fallible<Statement> {
        let span = self.span(1).to(self.span(self.tokens.len() - 1));
        let action = match self.tokens[..] {
            [_, first, Token { text: "=", .. }, ref value @ ..] if !first.is_bracket() => {
                let (has_value, name) = (!value.is_empty(), self.name(1)?);
                let word = self.program.terms.name(name).to_owned();
                if library::find(Language::Mini, &word, self.options.prelude).is_some() {
                    return Err(Problem::DefinesBuiltIn(word).at(self.span(1)));
                }
                if self.program.look_up(name).is_some() && !self.options.redefine {
                    return Err(Problem::DefinedTwice(word).at(self.span(1)));
                }
                if !has_value {
                    return Err(Problem::MissingValue(word).at(span));
                }
                let body = self.term(3).map_err(|fault| fault.or_at(span))?;
                Action::Define(self.program.define(Definition { name, body, origin: Origin::Own }))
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
        while at < self.tokens.len() {
            self.program.terms.check()?;
            let token = self.tokens[at];
            let atom = match token.text {
                "(" => {
                    outer.push(group);
                    (group, at) = self.open(at, at + 1, token.last_arrow)?;
                    continue;
                }
                ")" => self.close(std::mem::replace(&mut group, outer.pop().expect("parentheses are balanced")), at)?,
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
        let (outer, mut nesting) = (self.parameters.len(), 0);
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
                }
            }
        }
        let arrow = (last_arrow >= first).then(|| self.span(last_arrow));
        Ok((Group { start: self.span(start), outer, last_arrow: arrow, applied: None }, first.max(last_arrow + 1)))
    }

    fn close(&mut self, group: Group, end: usize) -> Fallible<Term> {
        let span = group.start.to(self.span(end));
        let Some(mut term) = group.applied else {
            return Err(group
                .last_arrow
                .map_or(Problem::EmptyParentheses.at(span), |arrow| Problem::MissingBody.at(arrow)));
        };
        for name in self.parameters.drain(group.outer..).rev() {
            self.levels.remove(&name);
            term = self.program.terms.add_at(Node::Lambda(name, term), span);
        }
        self.program.terms.set_span(term, span);
        Ok(term)
    }

    fn leaf(&mut self, at: usize) -> Fallible<Term> {
        let (word, span, terms) = (self.tokens[at].word(), self.span(at), &mut self.program.terms);
        let symbol = terms.symbols.find(&word);
        let node = if is_number(&word) {
            terms.literal(decimal(&word, &terms.meter).map_err(|stop| Fault::from(stop).or_at(span))?)
        } else if let Some(level) = symbol.and_then(|symbol| self.levels.get(&symbol)) {
            Node::Variable((self.parameters.len() - 1 - level) as u32)
        } else if let Some((global, symbol)) = symbol.and_then(|symbol| self.program.look_up(symbol)).zip(symbol) {
            Node::Global(global, symbol)
        } else if let Some(constant) = library::find(Language::Mini, &word, self.options.prelude) {
            Node::Constant(constant)
        } else {
            return Err(Problem::Unknown(word.to_string(), self.guess(at, &word)).at(span));
        };
        Ok(self.program.terms.add_at(node, span))
    }

    /// Why a name is unknown.
    fn guess(&self, at: usize, word: &str) -> Option<Hint> {
        let is_known = |word: &str| word == "->" || library::find(Language::Mini, word, true).is_some();
        let look_alike = |token: &Token| {
            let (c, plain) = token.text.chars().find_map(|c| Some((c, plain_form(c)?)))?;
            (is_known(&token.text.replace(c, plain)) || matches!(plain, "(" | ")")).then_some(Hint::LookAlike(c, plain))
        };
        let defines = |line: &str| words(line).take(2).map(|text| Token { text, last_arrow: 0 }.word()).eq([word, "="]);
        let (written, rest) = (self.tokens[at].text, &self.file.text[self.file.offset(self.span(at).end)..]);
        let later = &self.tokens[at + 1..];
        let hint = if word.strip_prefix(['-', '−']).is_some_and(is_number) && word.chars().count() > 1 {
            Hint::Negative
        } else if word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(['.', ',', '/']) {
            Hint::Fraction
        } else if let Some(hint) = self.tokens[at..].iter().find_map(look_alike) {
            hint
        } else if written.starts_with(['λ', '𝜆'])
            || written.starts_with('\\')
                && rest.lines().next().is_some_and(|line| line.contains('.') || word.contains('.'))
            || later.iter().any(|token| token.text == ":=")
        {
            Hint::Textbook
        } else if self.tokens[at..].iter().any(|token| token.text.contains("->") && token.word() != "->") {
            Hint::SpaceAroundArrow
        } else if is_known(word) {
            Hint::NoPrelude
        } else if word.starts_with('#') || word.starts_with("--") {
            Hint::Comment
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
            let built_in = library::entries(Language::Mini).map(|entry| entry.name);
            return similar(word, parameters.chain(definitions).chain(built_in));
        };
        Some(hint)
    }
}
