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
//! There is no recursion: each form that has been begun is an [`OpenForm`] on a stack.

use super::state::{Form, OpenForm, ParsedStatement, Parser};
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, SMALLEST_BLOCK, list_bytes};
use crate::base::span::Span;
use crate::combinator::primitive::Primitive;
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::layout::is_infix_word;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::languages::untyped::sugar::{Parameter, Sugar};
use crate::languages::words::decimal;
use crate::term::table::{BinderKind, Node, Term};

impl<'a> Parser<'a> {
    /// The brackets of `tokens` must match.
    pub fn new(tokens: &'a [Token], dialect: Dialect, sugar: Sugar<'a>, is_strict: bool) -> Self {
        let frame =
            OpenForm { form: Form::Statement, opener: 0, from: 0, operators: 0, applied: None, has_arguments: false };
        let reservation = Reservation::new(&sugar.terms.meter);
        Self {
            tokens,
            dialect,
            sugar,
            is_strict,
            at: 0,
            frame,
            outer: Vec::new(),
            pending: Vec::new(),
            margins: Vec::new(),
            deepest: 0,
            reservation,
        }
    }

    /// Checks the limits, with all that the parser holds.
    fn check(&mut self) -> Result<(), Stop> {
        self.deepest = self.deepest.max(self.outer.len());
        // Most forms but brackets have a short list of parameters.
        let parameters = self.outer.len().saturating_sub(self.margins.len()) * 2 * SMALLEST_BLOCK;
        let stacks = self.deepest * size_of::<OpenForm>() + list_bytes(&self.pending) + list_bytes(&self.margins);
        self.reservation.resize(stacks + parameters + self.sugar.bytes())?;
        self.sugar.terms.check()
    }

    pub fn statement(mut self) -> Fallible<ParsedStatement> {
        let is_class = self.dialect.sugar && self.text(0) == "class" && self.text(1).starts_with(char::is_uppercase);
        if is_class && self.tokens.iter().any(|token| token.kind == TokenKind::Define) {
            return Ok(ParsedStatement::Comment);
        }
        if self.after_signature(0) == Some(self.tokens.len()) {
            let (name, annotation) = self.signature(0, self.tokens.len());
            return Ok(ParsedStatement::Signature(name, annotation));
        }
        self.refuse_foreign_command()?;
        let head = if self.dialect.terse { None } else { self.definition_head(0)? };
        let Some(head) = head else { return Ok(ParsedStatement::Expression(self.term(true)?)) };
        self.at = head.body;
        let body = self.term(false)?;
        let term = self.defined_value(&head, body, 0)?;
        Ok(ParsedStatement::Definition { name: head.name, parameters: head.parameters.len(), term })
    }

    /// Refuses a statement that is a command of another λ interpreter.
    fn refuse_foreign_command(&self) -> Fallible<()> {
        let is_quoted = self.text(1).starts_with('\'');
        let is_named_block = self.kind(1) == Some(TokenKind::Name) && self.kind(2) == Some(TokenKind::Colon);
        let has_step = || {
            self.tokens
                .iter()
                .any(|token| self.sugar.terms.name(token.symbol).ends_with('>') && token.kind == TokenKind::Operator)
        };
        let hint = match self.text(0) {
            "eval" | "conf"
                if is_named_block && (has_step() || self.tokens.get(3).is_some_and(|next| next.starts_line)) =>
            {
                "this is a working as elsa writes it, which `check` marks"
            }
            "DefOp" if is_quoted => "an operator is defined as `(+) a b := …`, and has a fixed precedence",
            "Consult" if is_quoted => "a file is read by `#import \"file\"`",
            ":" if self.text(1) == "load" => "a file is read by `#import \"file\"`",
            ":" if self.kind(1) == Some(TokenKind::Name) => "a file has no commands; only the REPL has",
            _ => return Ok(()),
        };
        Err(self.unexpected(hint))
    }

    /// The rest of the tokens as a term. If it `is_statement`, a bare `=` in it may be a slip in a definition.
    pub fn term(&mut self, is_statement: bool) -> Fallible<Term> {
        let first = self.at;
        while self.at < self.tokens.len() {
            self.check()?;
            let is_new_line = self.tokens[self.at].starts_line && self.at > first;
            let began_definition = is_new_line && self.start_line()?;
            if !began_definition {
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

    pub(super) fn unexpected(&self, hint: &'static str) -> Fault {
        Problem::Unexpected(self.text(self.at).to_owned(), hint).at(self.tokens[self.at].span)
    }

    /// Why the frame cannot end here.
    pub(super) fn unfinished(&self) -> Fault {
        match self.frame.form {
            Form::LetValue { .. } | Form::LetPattern(_) => {
                self.expected(self.at, "`in`", "a local definition is written `let x = term in term`")
            }
            Form::Condition | Form::Then(_) => {
                self.expected(self.at, "`else`", "a conditional is written `if c then a else b`")
            }
            Form::Substitution { .. } => self.no_substitution(),
            _ => self.unexpected("nothing before it needs one"),
        }
    }

    fn token(&mut self, is_expression: bool) -> Fallible<()> {
        let at = self.at;
        let token = self.tokens[self.at];
        let applied = self.dialect.applied;
        if self.end_substitution()? {
            return Ok(());
        }
        match token.kind {
            TokenKind::Name
                if self.dialect.sugar
                    && self.frame.applied.is_some()
                    && is_infix_word(self.tokens, at, &self.sugar.terms.symbols) =>
            {
                if self.text(at) == "and" && self.is_in_let_rec() && self.starts_function(at + 1) {
                    return Err(self.unexpected("definitions that need each other go in one `where`"));
                }
                self.sugar.spellings.infix_words.insert(token.span.start);
                self.infix()?;
            }
            TokenKind::Number if applied => self.number(at, token.span)?,
            TokenKind::Name | TokenKind::Number | TokenKind::NodeLabel => self.name(token, at + 1),
            TokenKind::Open if let Some(operator) = self.operator_as_name(at) => self.name(operator, at + 3),
            TokenKind::OpenSquare if self.kind(at + 1) == Some(TokenKind::CloseSquare) && applied => {
                return Err(Problem::ListLiteral.at(token.span));
            }
            TokenKind::Open if self.kind(at + 1) == Some(TokenKind::Close) => self.unit()?,
            TokenKind::OpenSquare if self.dialect.binder_signs && self.is_abstraction() => {
                let (parameters, body) = self.bracket_head(at)?;
                self.begin(Form::Lambda(parameters, Some(BinderKind::Bracket)), at, body);
            }
            TokenKind::OpenSquare if !applied => self.begin_substitution(),
            TokenKind::Open | TokenKind::OpenSquare => {
                self.margins.push(None);
                self.begin(Form::Bracket(Vec::new()), at, at + 1);
            }
            TokenKind::Comma if !self.dialect.sugar => {
                return Err(self.unexpected("this language has no notation for pairs"));
            }
            TokenKind::Comma | TokenKind::Close | TokenKind::CloseSquare => self.end_of_part()?,
            TokenKind::Lambda => {
                let (parameters, body) = self.lambda_head(at)?;
                self.begin(Form::Lambda(parameters, self.sign_of_lambda(at)), at, body);
            }
            TokenKind::Let | TokenKind::LetRec | TokenKind::LoneLet => self.begin_let(at, at + 1)?,
            TokenKind::Rec => return Err(self.unexpected("it comes straight after `let`")),
            TokenKind::If => self.begin(Form::Condition, at, at + 1),
            TokenKind::Where => self.begin_where()?,
            TokenKind::Semicolon if applied => {
                while let Form::Else(..) = self.frame.form {
                    self.end_form()?;
                }
                self.infix()?;
            }
            TokenKind::In | TokenKind::Semicolon | TokenKind::Then | TokenKind::Else => self.next_part()?,
            TokenKind::Define if applied => self.infix()?,
            TokenKind::Operator if self.dialect.combinatory && self.text(at) == "=" => {
                return Err(Problem::StrayEquals.at(token.span));
            }
            TokenKind::Operator if !self.dialect.sugar => return Err(self.unexpected("this language has no operators")),
            TokenKind::Operator if is_expression && self.is_stray_equals() => {
                return Err(Problem::StrayEquals.at(token.span));
            }
            TokenKind::Operator => self.operator()?,
            TokenKind::Define | TokenKind::Same => {
                return Err(self.unexpected(
                    "a definition is `name parameters := term`, at the start of a line that is not indented",
                ));
            }
            TokenKind::Dot if at > 0 && self.kind(at - 1) == Some(TokenKind::Number) => {
                return Err(self.unexpected("there are only whole numbers"));
            }
            TokenKind::Arrow if self.dialect.combinatory => {
                return Err(self.unexpected("a rule is written with `=`, and `check` marks the steps of a working"));
            }
            TokenKind::Dot | TokenKind::Arrow => {
                return Err(self.unexpected("a function starts with `λ` or `\\`, as in `\\x y. body`"));
            }
            TokenKind::Colon => {
                return Err(self.unexpected("a type may follow a parameter, or the name in a definition"));
            }
            TokenKind::Import => return Err(Problem::BadImport.at(token.span)),
            TokenKind::Sign | TokenKind::OpenBrace | TokenKind::Invalid => {
                return Err(self.unexpected("a sign stands between two terms, outside all brackets"));
            }
        }
        Ok(())
    }

    /// Whether the token is an `=` that was probably meant to define the name which starts the statement.
    fn is_stray_equals(&self) -> bool {
        self.text(self.at) == "="
            && self.outer.is_empty()
            && self.kind(0) == Some(TokenKind::Name)
            && !matches!(self.text(0), "if" | "IF")
    }

    pub(super) fn name(&mut self, token: Token, next: usize) {
        let name = self.sugar.name(token.symbol, token.span);
        self.atom(name);
        self.at = next;
    }

    /// At `()`.
    fn unit(&mut self) -> Fallible<()> {
        let span = self.tokens[self.at].span.to(self.tokens[self.at + 1].span);
        let unit = self.sugar.primitive(Primitive::Unit, span);
        if !self.dialect.applied {
            return Err(Problem::EmptyParentheses.at(span));
        }
        self.atom(unit);
        self.at += 2;
        Ok(())
    }

    /// The integer `at`, which is negative if `span` starts before it.
    pub(super) fn number(&mut self, at: usize, span: Span) -> Fallible<()> {
        let number = decimal(self.text(at), &self.sugar.terms.meter).map_err(|stop| Fault::from(stop).or_at(span))?;
        let node = self.sugar.terms.literal(if span == self.tokens[at].span { number } else { -number });
        let number = self.sugar.terms.add_at(node, span);
        self.atom(number);
        self.at = at + 1;
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Fallible<Term> {
        self.operand(|_| true)
    }

    /// Begins a form whose next term starts at the token `first`.
    pub(super) fn begin(&mut self, form: Form, opener: usize, first: usize) {
        let from = self.tokens[first - 1].span.end;
        let frame = OpenForm { form, opener, from, operators: self.pending.len(), applied: None, has_arguments: false };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.at = first;
    }

    /// Takes the current frame off the stack, with its term.
    pub(super) fn pop(&mut self) -> Fallible<(OpenForm, Term)> {
        let term = self.finish()?;
        let outer = self.outer.pop().expect("the statement's own frame stays");
        let frame = std::mem::replace(&mut self.frame, outer);
        Ok((frame, term))
    }

    /// At a comma or a closing bracket.
    fn end_of_part(&mut self) -> Fallible<()> {
        self.close(true)?;
        let token = self.tokens[self.at];
        if !matches!(self.frame.form, Form::Bracket(_)) {
            if self.outer.is_empty() {
                return Err(self.unexpected("a pair is written in parentheses: `(a, b)`"));
            }
            return Err(self.unfinished());
        }
        let (OpenForm { form: Form::Bracket(mut parts), opener, .. }, last) = self.pop()? else {
            unreachable!("it was a bracket")
        };
        if token.kind == TokenKind::Comma {
            if self.tokens[opener].kind == TokenKind::OpenSquare {
                return Err(Problem::ListLiteral.at(self.tokens[opener].span));
            }
            parts.push(last);
            self.begin(Form::Bracket(parts), opener, self.at + 1);
            return Ok(());
        }
        let span = self.tokens[opener].span.to(token.span);
        let comma = self.sugar.terms.symbols.intern(",");
        let mut whole = last;
        for first in parts.into_iter().rev() {
            let pair = self.sugar.terms.add_at(Node::Free(comma), span);
            whole = self.sugar.terms.apply(pair, [first, whole]);
            self.sugar.terms.check()?;
        }
        if !self.sugar.terms.is_leaf(whole) {
            self.sugar.terms.set_span(whole, span);
        }
        self.margins.pop();
        self.atom(whole);
        self.at += 1;
        Ok(())
    }

    /// Ends the forms that reach as far right as they can, and if so asked the `where` blocks among them.
    pub(super) fn close(&mut self, blocks: bool) -> Fallible<()> {
        while matches!(
            self.frame.form,
            Form::Lambda(..) | Form::LetBody { .. } | Form::Substituted { .. } | Form::Else(..)
        ) || blocks && matches!(self.frame.form, Form::Where(_))
        {
            self.end_form()?;
        }
        Ok(())
    }

    /// Records how a λ is written whose one parameter has several letters, as they may have been meant as several.
    fn note_style(&mut self, opener: usize, parameters: &[Parameter], function: Term) {
        if let [Parameter::Name(name, _)] = parameters
            && self.sugar.terms.name(*name).len() > 1
        {
            let is_compact = self.tokens[opener + 1..].windows(2).take(2).all(|two| two[0].touches(two[1]));
            self.sugar
                .spellings
                .long_parameters
                .insert(function, is_compact && self.kind(opener + 2) == Some(TokenKind::Dot));
        }
    }

    pub(super) fn end_form(&mut self) -> Fallible<()> {
        let (OpenForm { form, opener, from, .. }, last) = self.pop()?;
        let span = self.tokens[opener].span.to(self.sugar.terms.span(last));
        let whole = match form {
            Form::Lambda(parameters, None) => {
                let function = self.sugar.function(&parameters, last, from)?;
                self.note_style(opener, &parameters, function);
                function
            }
            Form::Lambda(parameters, Some(sign)) => self.sugar.abstraction(&parameters, sign, last, from)?,
            Form::LetBody { parameters, value } => {
                let function = self.sugar.function(&parameters, last, from)?;
                match parameters[..] {
                    [Parameter::Name(..)] => self.sugar.local(function, value),
                    _ => self.sugar.terms.apply(function, [value]),
                }
            }
            Form::Substituted { variable, value } => self.substituted(last, variable, value),
            Form::Else(condition, then) => {
                let choice = self.sugar.primitive(Primitive::If, self.tokens[opener].span);
                self.sugar.terms.apply(choice, [condition, then, last])
            }
            Form::Where(mut block) => {
                self.add_local(&mut block, last, from)?;
                self.margins.pop();
                let delaying = self.delaying();
                self.frame.applied =
                    Some(self.sugar.with_locals(block.covered, self.frame.from, &block.locals, delaying)?);
                return Ok(());
            }
            _ => unreachable!("the other forms end at a token of their own"),
        };
        self.sugar.terms.set_span(whole, span);
        self.atom(whole);
        Ok(())
    }
}
