//! Lazy K: S, K and I in four notations, which may be mixed. Blanks are dropped everywhere, and `#` starts a comment.
//!
//! ```text
//! sequence ::= term*                      applied from the left; an empty one is I
//! term     ::= S | K | I | s | k | i
//!            | ( sequence )
//!            | ` term term                Unlambda
//!            | * term term                Iota: directly under it, i is ι
//!            | (0 | 1)+                   Jot: from I, 0 turns F into F S K, and 1 into S (K F)
//! ```

use std::iter::Peekable;

use super::built_in::COMBINATORS;
use super::profile::{Profile, ReadContext, Reader, Reading};
use super::ski::SKI;
use super::untyped::lexer::{Token, lines_of};
use crate::base::choices::Io;
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::problem::Problem;
use crate::base::reservation::list_bytes;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::text::{is_unprintable, plain_form};
use crate::combinator::constant::Combinator;
use crate::term::program::{Action, Origin, Statement};
use crate::term::table::{Term, Terms};

pub const LAZY_K: Profile = Profile {
    name: "lazyk",
    extensions: &["lazy"],
    may_be_meant: |tokens| tokens.iter().any(|token| token.contains(['`', '*'])),
    reader: |context| Box::new(LazyKReader { context, reading: Reading::default() }),
    imported_as: None,
    has_layout: false,
    has_numerals: false,
    built_ins: &[COMBINATORS.split_at(3).0],
    prelude: |_| None,
    io: Some(Io::Numerals),
    ..SKI
};

struct LazyKReader<'a> {
    context: ReadContext<'a>,
    reading: Reading,
}

impl Reader for LazyKReader<'_> {
    /// Several programs form a pipe.
    fn read(&mut self, sources: &[Source], _: Origin) -> Fallible<()> {
        for source in sources {
            let file = self.context.program.add_file(source)?;
            let terms = &mut self.context.program.terms;
            let code = file.text.lines().map(|line| line.split_once('#').map_or(line, |(code, _)| code));
            let mut statement = read_lines(terms, &file, code)?;
            if let (Some(earlier), Action::Evaluate(later)) = (self.reading.statements.pop(), &mut statement.action) {
                let [s, k] = [Combinator::S, Combinator::K].map(|combinator| terms.constant(combinator));
                let constant = terms.apply(k, [*later]);
                *later = terms.apply(s, [constant].into_iter().chain(earlier.expression()));
            }
            self.reading.statements.push(statement);
        }
        Ok(())
    }

    fn read_piece(&mut self, file: &File, tokens: &[Token], _: bool) -> Fallible<Option<Statement>> {
        if tokens.is_empty() {
            return Ok(None);
        }
        read_lines(&mut self.context.program.terms, file, lines_of(tokens, file)).map(Some)
    }

    fn finish(self: Box<Self>) -> Fallible<Reading> {
        Ok(self.reading)
    }
}

/// What the term that is being read will be a part of.
enum Context {
    /// With the place of its parenthesis, and the terms so far.
    Sequence(Span, Option<Term>),
    /// `` ` `` or `*`, with its place and its function once that has been read.
    Prefix(char, Span, Option<Term>),
}

struct LazyKParser<'a> {
    terms: &'a mut Terms,
    /// S, K, I and ι, which all their uses share.
    leaves: [Term; 4],
    open: Vec<Context>,
}

/// Reads lines of the file that have no comments.
fn read_lines<'a>(terms: &mut Terms, file: &File, code: impl Iterator<Item = &'a str> + Clone) -> Fallible<Statement> {
    let signs = code.flat_map(|line| line.matches(|c: char| !c.is_whitespace())).map(|written| {
        let c = written.chars().next().unwrap_or_default();
        (plain_form(c).and_then(|plain| plain.parse().ok()).unwrap_or(c), file.span_of(written))
    });
    let leaves = [Combinator::S, Combinator::K, Combinator::I, Combinator::Iota].map(|leaf| terms.constant(leaf));
    let parser = LazyKParser { terms, leaves, open: vec![Context::Sequence(Span::NOWHERE, None)] };
    let span = signs.clone().next().map_or(file.span_of(&file.text), |(_, first)| first);
    Ok(Statement { action: Action::Evaluate(parser.read(signs.peekable())?), span })
}

impl LazyKParser<'_> {
    fn read(mut self, mut signs: Peekable<impl Iterator<Item = (char, Span)>>) -> Fallible<Term> {
        let [s, k, i, iota] = self.leaves;
        while let Some((sign, span)) = signs.next() {
            self.terms.check_with(list_bytes(&self.open))?;
            match sign {
                'S' | 's' => self.add(s)?,
                'K' | 'k' => self.add(k)?,
                'i' if matches!(self.open.last(), Some(Context::Prefix('*', ..))) => self.add(iota)?,
                'I' | 'i' => self.add(i)?,
                '`' | '*' => self.open.push(Context::Prefix(sign, span, None)),
                '(' => self.open.push(Context::Sequence(span, None)),
                ')' if self.open.len() == 1 => return Err(Problem::Unopened(')').at(span)),
                ')' => {
                    let sequence = self.end_sequence()?;
                    self.add(sequence)?;
                }
                '0' | '1' => {
                    let mut term = self.jot(i, sign);
                    while let Some((digit, _)) = signs.next_if(|(next, _)| matches!(next, '0' | '1')) {
                        term = self.jot(term, digit);
                        self.terms.check_with(list_bytes(&self.open))?;
                    }
                    self.add(term)?;
                }
                _ if is_unprintable(sign) => return Err(Problem::BadCharacter(sign).at(span)),
                _ => {
                    let hint = "Lazy K has only S K I, parentheses, ` * 0 and 1; a comment starts with #";
                    return Err(Problem::Unexpected(sign.into(), hint).at(span));
                }
            }
        }
        match self.open[..] {
            [_, .., Context::Sequence(span, _)] => Err(Problem::Unclosed('(').at(span)),
            _ => self.end_sequence(),
        }
    }

    fn jot(&mut self, before: Term, digit: char) -> Term {
        let [s, k, ..] = self.leaves;
        if digit == '0' {
            return self.terms.apply(before, [s, k]);
        }
        let constant = self.terms.apply(k, [before]);
        self.terms.apply(s, [constant])
    }

    fn end_sequence(&mut self) -> Fallible<Term> {
        let [_, _, i, _] = self.leaves;
        match self.open.pop().expect("the program's own sequence ends last") {
            Context::Sequence(_, sequence) => Ok(sequence.unwrap_or(i)),
            Context::Prefix(_, span, function) => {
                let what = if function.is_some() { "a second term" } else { "two terms" };
                Err(Problem::Expected { what, found: None, hint: "it applies a function to an argument" }.at(span))
            }
        }
    }

    /// Hands a term to what waits for it.
    fn add(&mut self, mut term: Term) -> Fallible<()> {
        while let Some(&Context::Prefix(_, _, Some(function))) = self.open.last() {
            self.open.pop();
            term = self.terms.apply(function, [term]);
            self.terms.check_with(list_bytes(&self.open))?;
        }
        if let Some(Context::Sequence(_, before) | Context::Prefix(_, _, before)) = self.open.last_mut() {
            *before = Some(before.map_or(term, |function| self.terms.apply(function, [term])));
        }
        Ok(())
    }
}
