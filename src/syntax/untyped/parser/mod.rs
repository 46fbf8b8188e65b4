//! One statement of an untyped notation.
//!
//! ```text
//! statement ::= head body | body | signature
//! body      ::= term ("where" (head body)+)?
//! term      ::= atom+ (operator atom+)*
//! atom      ::= name | number | "(" body ("," body)* ")" | "(" operator ")" | ("!" | "~") atom
//!             | "λ" parameter+ "." term | "let" head body "in" term | "if" term "then" term "else" term
//! ```
//!
//! There is no recursion: each form that has been begun is a [`Frame`] on a stack.

mod blocks;
mod operators;

use super::dialect::Dialect;
use super::heads::Head;
use super::layout::is_infix_word;
use super::lexer::{Kind, Token};
use super::sugar::{Local, Parameter, Sugar};
use crate::combinator::Primitive;
use crate::error::{Fallible, Fault, Problem};
use crate::source::Span;
use crate::syntax::decimal;
use crate::term::{Node, Term};
use operators::Pending;

/// What the term of a frame is for.
enum Form {
    Statement,
    /// With the parts of a tuple so far.
    Bracket(Vec<Term>),
    Lambda(Vec<Parameter>),
    /// The name is missing where a pattern is defined.
    LetValue {
        name: Option<Token>,
        parameters: Vec<Parameter>,
        recursive: bool,
    },
    LetBody {
        parameters: Vec<Parameter>,
        value: Term,
    },
    Condition,
    Then(Term),
    Else(Term, Term),
    Where(Box<Block>),
}

struct Block {
    covered: Term,
    locals: Vec<Local>,
    /// The definition being read.
    head: Head,
    column: u32,
    /// Whether the block began on the line of its `where`.
    is_inline: bool,
}

struct Frame {
    form: Form,
    /// The token that began the form.
    opener: usize,
    /// Where the frame's term starts in the source.
    from: u32,
    /// The pending operators below this belong to outer frames.
    operators: usize,
    /// The application being read.
    applied: Option<Term>,
}

pub struct Parser<'a> {
    pub(super) tokens: &'a [Token],
    pub(super) dialect: Dialect,
    pub(super) sugar: Sugar<'a>,
    at: usize,
    frame: Frame,
    outer: Vec<Frame>,
    pending: Vec<Pending>,
    /// The column of each open `where` block, and nothing for each open bracket.
    margins: Vec<Option<u32>>,
}

impl<'a> Parser<'a> {
    /// The brackets of `tokens` must match.
    pub fn new(tokens: &'a [Token], dialect: Dialect, sugar: Sugar<'a>) -> Self {
        let frame = Frame { form: Form::Statement, opener: 0, from: 0, operators: 0, applied: None };
        Self { tokens, dialect, sugar, at: 0, frame, outer: Vec::new(), pending: Vec::new(), margins: Vec::new() }
    }

    /// The statement's term and the name that it defines; nothing if it is only a comment on types.
    pub fn statement(mut self) -> Fallible<Option<(Option<Token>, Term)>> {
        let is_class = self.dialect.sugar && self.text(0) == "class" && self.text(1).starts_with(char::is_uppercase);
        if is_class && self.tokens.iter().any(|token| token.kind == Kind::Define)
            || self.after_signature(0) == Some(self.tokens.len())
        {
            return Ok(None);
        }
        let Some(head) = (if self.dialect.terse { None } else { self.definition_head(0)? }) else {
            return Ok(Some((None, self.term(true)?)));
        };
        self.at = head.body;
        let body = self.term(false)?;
        Ok(Some((Some(head.name), self.sugar.function(&head.parameters, body, 0))))
    }

    /// The rest of the tokens as a term. If it `is_statement`, a bare `=` in it may be a slip in a definition.
    pub fn term(&mut self, is_statement: bool) -> Fallible<Term> {
        let first = self.at;
        while self.at < self.tokens.len() {
            self.sugar.terms.check_with(size_of_val(self.tokens) + self.outer.len() * size_of::<Frame>())?;
            if !(self.tokens[self.at].starts_line && self.at > first && self.start_line()?) {
                self.token(is_statement)?;
            }
        }
        self.close(true)?;
        match self.frame.form {
            Form::Statement => self.finish(),
            _ => Err(self.unfinished()),
        }
    }

    /// That something else than the token `at` should be there.
    pub(super) fn expected(&self, at: usize, what: &'static str, hint: &'static str) -> Fault {
        let found = self.tokens.get(at).map(|_| self.text(at).to_owned());
        Problem::Expected { what, found, hint }.at(self.tokens[at.min(self.tokens.len() - 1)].span)
    }

    fn unexpected(&self, hint: &'static str) -> Fault {
        Problem::Unexpected(self.text(self.at).to_owned(), hint).at(self.tokens[self.at].span)
    }

    /// Why the frame cannot end here.
    fn unfinished(&self) -> Fault {
        match self.frame.form {
            Form::LetValue { .. } => {
                self.expected(self.at, "`in`", "a local definition is written `let x = term in term`")
            }
            Form::Condition | Form::Then(_) => {
                self.expected(self.at, "`else`", "a conditional is written `if c then a else b`")
            }
            _ => self.unexpected("nothing before it needs one"),
        }
    }

    fn token(&mut self, is_expression: bool) -> Fallible<()> {
        let (at, token, applied) = (self.at, self.tokens[self.at], self.dialect.applied);
        match token.kind {
            Kind::Name
                if self.dialect.sugar
                    && self.frame.applied.is_some()
                    && is_infix_word(self.tokens, at, &self.sugar.terms.symbols) =>
            {
                self.sugar.infix_words.insert(token.span.start);
                self.infix()?;
            }
            Kind::Number if applied => self.number(at, token.span)?,
            Kind::Name | Kind::Number => self.name(token, at + 1),
            Kind::Open if let Some(operator) = self.operator_as_name(at) => self.name(operator, at + 3),
            Kind::OpenSquare if self.kind(at + 1) == Some(Kind::CloseSquare) && applied => {
                return Err(Problem::ListLiteral.at(token.span));
            }
            Kind::Open if self.kind(at + 1) == Some(Kind::Close) => {
                let span = token.span.to(self.tokens[at + 1].span);
                let unit = self.sugar.primitive(Primitive::Unit, span);
                applied.then(|| self.atom(unit)).ok_or_else(|| Problem::EmptyParentheses.at(span))?;
                self.at += 2;
            }
            Kind::OpenSquare if !applied => return Err(self.unexpected("group with `(` and `)`")),
            Kind::Open | Kind::OpenSquare => {
                self.margins.push(None);
                self.begin(Form::Bracket(Vec::new()), at, at + 1);
            }
            Kind::Comma if !self.dialect.sugar => {
                return Err(self.unexpected("this language has no notation for pairs"));
            }
            Kind::Comma | Kind::Close | Kind::CloseSquare => self.end_of_part()?,
            Kind::Lambda => {
                let (parameters, body) = self.lambda_head(at)?;
                self.begin(Form::Lambda(parameters), at, body);
            }
            Kind::Let | Kind::LetRec => self.begin_let(at, at + 1)?,
            Kind::If => self.begin(Form::Condition, at, at + 1),
            Kind::Where => {
                self.close(false)?;
                let covered = self.finish()?;
                let first = self.after_signatures(at + 1);
                let head = self.local_head(first)?;
                let (column, body, is_inline) =
                    (self.tokens[first].column, head.body, !self.tokens[at + 1].starts_line);
                self.margins.push(Some(column));
                self.begin(
                    Form::Where(Box::new(Block { covered, locals: Vec::new(), head, column, is_inline })),
                    at,
                    body,
                );
            }
            Kind::Semicolon if applied => {
                while let Form::Else(..) = self.frame.form {
                    self.end_form()?;
                }
                self.infix()?;
            }
            Kind::In | Kind::Semicolon | Kind::Then | Kind::Else => self.next_part()?,
            Kind::Define if applied => self.infix()?,
            Kind::Operator if !self.dialect.sugar => return Err(self.unexpected("this language has no operators")),
            Kind::Operator
                if self.text(at) == "="
                    && is_expression
                    && self.outer.is_empty()
                    && self.kind(0) == Some(Kind::Name)
                    && !matches!(self.text(0), "if" | "IF") =>
            {
                return Err(Problem::StrayEquals.at(token.span));
            }
            Kind::Operator => self.operator()?,
            Kind::Define | Kind::Same => {
                return Err(self.unexpected(
                    "a definition is `name parameters := term`, at the start of a line that is not indented",
                ));
            }
            Kind::Dot if at > 0 && self.kind(at - 1) == Some(Kind::Number) => {
                return Err(self.unexpected("there are only whole numbers"));
            }
            Kind::Dot | Kind::Arrow => {
                return Err(self.unexpected("a function starts with `λ` or `\\`, as in `\\x y. body`"));
            }
            Kind::Colon => return Err(self.unexpected("a type may follow a parameter, or the name in a definition")),
            Kind::Import => return Err(Problem::BadImport.at(token.span)),
        }
        Ok(())
    }

    fn name(&mut self, token: Token, next: usize) {
        let name = self.sugar.name(token.symbol, token.span);
        self.atom(name);
        self.at = next;
    }

    /// The integer `at`, which is negative if `span` starts before it.
    fn number(&mut self, at: usize, span: Span) -> Fallible<()> {
        let number = decimal(self.text(at), &self.sugar.terms.meter).map_err(|stop| Fault::from(stop).or_at(span))?;
        let node = self.sugar.terms.literal(if span == self.tokens[at].span { number } else { -number });
        let number = self.sugar.terms.add_at(node, span);
        self.atom(number);
        self.at = at + 1;
        Ok(())
    }

    fn finish(&mut self) -> Fallible<Term> {
        self.operand(|_| true)
    }

    /// Begins a form whose next term starts at the token `first`.
    fn begin(&mut self, form: Form, opener: usize, first: usize) {
        let from = self.tokens[first - 1].span.end;
        let frame = Frame { form, opener, from, operators: self.pending.len(), applied: None };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.at = first;
    }

    /// Takes the current frame off the stack, with its term.
    fn pop(&mut self) -> Fallible<(Frame, Term)> {
        let term = self.finish()?;
        Ok((std::mem::replace(&mut self.frame, self.outer.pop().expect("the statement's own frame stays")), term))
    }

    fn begin_let(&mut self, opener: usize, first: usize) -> Fallible<()> {
        let (mut pattern, recursive) = (Vec::new(), self.tokens[opener].kind == Kind::LetRec);
        let sign = self.parameters(first, &mut pattern);
        let pairs = pattern.iter().filter(|piece| matches!(piece, Parameter::Pair)).count();
        let is_one = pattern.iter().filter(|piece| matches!(piece, Parameter::Name(..))).count() == pairs + 1;
        if self.kind(first) == Some(Kind::Open) && is_one && self.is_defining_sign(sign) && !recursive {
            self.begin(Form::LetValue { name: None, parameters: pattern, recursive }, opener, sign + 1);
        } else {
            let Head { name, parameters, body } = self.local_head(first)?;
            self.begin(Form::LetValue { name: Some(name), parameters, recursive }, opener, body);
        }
        Ok(())
    }

    /// At a keyword that ends one part of a `let` or an `if`, and begins the next.
    fn next_part(&mut self) -> Fallible<()> {
        self.close(true)?;
        let (at, kind) = (self.at, self.tokens[self.at].kind);
        if !matches!(
            (&self.frame.form, kind),
            (Form::LetValue { .. }, Kind::In | Kind::Semicolon)
                | (Form::Condition, Kind::Then)
                | (Form::Then(_), Kind::Else)
        ) {
            return Err(self.unfinished());
        }
        let (frame, mut term) = self.pop()?;
        let form = match frame.form {
            Form::LetValue { name: None, parameters, .. } => Form::LetBody { parameters, value: term },
            Form::LetValue { name: Some(name), parameters, recursive } => {
                term = self.sugar.function(&parameters, term, frame.from);
                if recursive || self.dialect.terse && self.sugar.is_used(name.symbol, frame.from) {
                    term = self.sugar.recursive(name.symbol, term, frame.from);
                }
                Form::LetBody { parameters: vec![Parameter::Name(name.symbol, name.span)], value: term }
            }
            Form::Then(condition) => Form::Else(condition, term),
            _ => Form::Then(term),
        };
        let ends_definitions = kind == Kind::Semicolon && self.kind(at + 1) == Some(Kind::In);
        self.begin(form, frame.opener, at + 1 + usize::from(ends_definitions));
        if kind == Kind::Semicolon && !ends_definitions { self.begin_let(frame.opener, at + 1) } else { Ok(()) }
    }

    /// At a comma or a closing bracket.
    fn end_of_part(&mut self) -> Fallible<()> {
        self.close(true)?;
        let (token, Form::Bracket(_)) = (self.tokens[self.at], &self.frame.form) else {
            return Err(if self.outer.is_empty() {
                self.unexpected("a pair is written in parentheses: `(a, b)`")
            } else {
                self.unfinished()
            });
        };
        let (Frame { form: Form::Bracket(mut parts), opener, .. }, last) = self.pop()? else {
            unreachable!("it was a bracket")
        };
        if token.kind == Kind::Comma {
            if self.tokens[opener].kind == Kind::OpenSquare {
                return Err(Problem::ListLiteral.at(self.tokens[opener].span));
            }
            parts.push(last);
            self.begin(Form::Bracket(parts), opener, self.at + 1);
            return Ok(());
        }
        let (span, comma) = (self.tokens[opener].span.to(token.span), self.sugar.terms.symbols.intern(","));
        let whole = parts.into_iter().rfold(last, |second, first| {
            let pair = self.sugar.terms.add_at(Node::Free(comma), span);
            self.sugar.terms.apply(pair, [first, second])
        });
        if !self.sugar.terms.is_leaf(whole) {
            self.sugar.terms.set_span(whole, span);
        }
        self.margins.pop();
        self.atom(whole);
        self.at += 1;
        Ok(())
    }

    /// Ends the forms that reach as far right as they can, and if so asked the `where` blocks among them.
    fn close(&mut self, blocks: bool) -> Fallible<()> {
        while matches!(self.frame.form, Form::Lambda(_) | Form::LetBody { .. } | Form::Else(..))
            || blocks && matches!(self.frame.form, Form::Where(_))
        {
            self.end_form()?;
        }
        Ok(())
    }

    fn end_form(&mut self) -> Fallible<()> {
        let (Frame { form, opener, from, .. }, last) = self.pop()?;
        let span = self.tokens[opener].span.to(self.sugar.terms.span(last));
        let whole = match form {
            Form::Lambda(parameters) => self.sugar.function(&parameters, last, from),
            Form::LetBody { parameters, value } => {
                let function = self.sugar.function(&parameters, last, from);
                self.sugar.terms.apply(function, [value])
            }
            Form::Else(condition, then) => {
                let choice = self.sugar.primitive(Primitive::If, self.tokens[opener].span);
                self.sugar.terms.apply(choice, [condition, then, last])
            }
            Form::Where(mut block) => {
                self.add_local(&mut block, last, from);
                self.margins.pop();
                self.frame.applied = Some(self.sugar.with_locals(block.covered, self.frame.from, &block.locals)?);
                return Ok(());
            }
            _ => unreachable!("the other forms end at a token of their own"),
        };
        self.sugar.terms.set_span(whole, span);
        self.atom(whole);
        Ok(())
    }
}
