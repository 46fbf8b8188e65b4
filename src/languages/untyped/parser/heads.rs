//! What comes before a body: the parameters of a λ, and the left-hand side of a definition.
//!
//! ```text
//! head      ::= (name | "(" operator ")") parameter* annotation? (":=" | "=" | "≡")
//! parameter ::= name | "(" name+ annotation? ")" | pattern
//! pattern   ::= name | "()" | "(" pattern ("," pattern)* ")"
//! ```

use rustc_hash::FxHashSet;

use super::state::{DefinitionHead, Parser};
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::symbols::Symbol;
use crate::languages::untyped::annotations::annotation;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::languages::untyped::sugar::Parameter;
use crate::term::notes::{Annotation, Note};
use crate::term::table::{BinderKind, Term};

impl Parser<'_> {
    pub(super) fn kind(&self, at: usize) -> Option<TokenKind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub(super) fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.sugar.terms.name(token.symbol))
    }

    pub(super) fn is_defining_sign(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.is_defining_sign(&self.sugar.terms.symbols))
    }

    /// The operator that stands alone in parentheses `at`.
    pub(super) fn operator_as_name(&self, at: usize) -> Option<Token> {
        let is_control =
            self.dialect.applied && matches!(self.kind(at + 1), Some(TokenKind::Define | TokenKind::Semicolon));
        let is_operator = is_control
            || matches!(self.kind(at + 1), Some(TokenKind::Operator | TokenKind::Comma))
            || matches!(self.text(at + 1), "and" | "or" | "if");
        let is_enclosed = self.kind(at) == Some(TokenKind::Open) && self.kind(at + 2) == Some(TokenKind::Close);
        if !(self.dialect.sugar && is_operator && is_enclosed) {
            return None;
        }
        Some(Token { span: self.tokens[at].span.to(self.tokens[at + 2].span), ..self.tokens[at + 1] })
    }

    /// The name that could be defined `at`, and the token after it.
    fn defined_name(&self, at: usize) -> Option<(Token, usize)> {
        if let Some(operator) = self.operator_as_name(at) {
            return Some((operator, at + 3));
        }
        match self.kind(at) {
            Some(TokenKind::Name) => Some((self.tokens[at], at + 1)),
            // In the applied calculus `0 := 1` is an assignment.
            Some(TokenKind::Number) if !self.dialect.applied => Some((self.tokens[at], at + 1)),
            _ => None,
        }
    }

    /// The token after the annotation `at`, if there is one. A line that is not indented beyond `margin` ends it.
    fn after_annotation(&self, mut at: usize, margin: Option<u32>) -> usize {
        if !self.dialect.sugar || self.kind(at) != Some(TokenKind::Colon) {
            return at;
        }
        let mut depth = 0;
        while let Some(token) = self.tokens.get(at) {
            let is_outdented = token.starts_line && margin.is_some_and(|margin| token.column <= margin);
            let ends = is_outdented
                || self.is_defining_sign(at)
                || matches!(token.kind, TokenKind::Dot | TokenKind::Comma | TokenKind::Lambda);
            if depth == 0 && (ends || token.kind.nesting() < 0) {
                break;
            }
            at += 1;
            depth += token.kind.nesting();
        }
        at
    }

    /// The token after the signature `name : type`, if that is all there is `at`.
    pub(super) fn after_signature(&self, at: usize) -> Option<usize> {
        let (_, colon) = self.defined_name(at)?;
        let end = self.after_annotation(colon, Some(self.tokens[at].column));
        let has_type = end > colon + 1;
        let ends_line = self.tokens.get(end).is_none_or(|next| next.starts_line);
        if has_type && ends_line && !self.is_defining_sign(end) { Some(end) } else { None }
    }

    /// The simple type between the `:` at `colon` and the token `end`, if there is one.
    fn annotation(&self, colon: usize, end: usize) -> Option<Annotation> {
        annotation(self.tokens.get(colon + 1..end)?, &self.sugar.terms.symbols)
    }

    /// The name and the type of the signature from `at` to `end`.
    pub(super) fn signature(&self, at: usize, end: usize) -> (Symbol, Option<Annotation>) {
        let (name, colon) = self.defined_name(at).expect("a signature starts with a name");
        (name.symbol, self.annotation(colon, end))
    }

    /// What a definition's name stands for, given its body, whose text starts at `from`.
    pub(super) fn defined_value(&mut self, head: &DefinitionHead, body: Term, from: u32) -> Fallible<Term> {
        if let Some(result) = &head.result {
            self.sugar.terms.notes.add(body, Note::Type(result.clone()));
        }
        self.sugar.function(&head.parameters, body, from)
    }

    /// Reads as many parameters as there are, and gives the token after them.
    pub(super) fn parameters(&mut self, mut at: usize, parameters: &mut Vec<Parameter>) -> usize {
        loop {
            let before = parameters.len();
            let Some(next) = self.parameter(at, parameters) else {
                parameters.truncate(before);
                return at;
            };
            at = next;
        }
    }

    fn parameter(&mut self, mut at: usize, parameters: &mut Vec<Parameter>) -> Option<usize> {
        // For each open parenthesis, the place that becomes a pair if a comma follows the part after it.
        let mut open = Vec::new();
        loop {
            while self.dialect.sugar && self.kind(at)? == TokenKind::Open {
                open.push(parameters.len());
                parameters.push(Parameter::Nothing);
                at += 1;
            }
            let first = at;
            while self.kind(at)? == TokenKind::Name && (at == first || open.len() == 1) {
                parameters.push(Parameter::Name(self.tokens[at].symbol, self.tokens[at].span));
                at += 1;
                if open.is_empty() {
                    return Some(at);
                }
            }
            if at == first {
                let is_unit = self.dialect.applied
                    && self.kind(at)? == TokenKind::Close
                    && self.kind(at - 1)? == TokenKind::Open
                    && !open.is_empty();
                if !is_unit {
                    return None;
                }
                parameters.push(Parameter::Name(self.sugar.terms.symbols.intern("_"), self.tokens[at].span));
            }
            // Several names in parentheses are parameters only if they share a type.
            let several = at > first + 1;
            let end = self.after_annotation(at, None);
            if several {
                let share_a_type =
                    end > at && self.kind(end)? == TokenKind::Close && self.kind(first - 1)? == TokenKind::Open;
                if !share_a_type {
                    return None;
                }
            }
            if let Some(annotation) = self.annotation(at, end) {
                for name in parameters.split_off(parameters.len() - (at - first).max(1)) {
                    parameters.extend([name, Parameter::Typed(annotation.clone())]);
                }
            }
            at = end;
            while self.kind(at)? == TokenKind::Close {
                open.pop();
                at += 1;
                if open.is_empty() {
                    return Some(at);
                }
            }
            if !self.dialect.applied || self.kind(at)? != TokenKind::Comma {
                return None;
            }
            let place = open.last_mut()?;
            parameters[*place] = Parameter::Pair;
            *place = parameters.len();
            parameters.push(Parameter::Nothing);
            at += 1;
        }
    }

    /// The parameters of the λ `at`, and the first token of its body.
    pub(super) fn lambda_head(&mut self, at: usize) -> Fallible<(Vec<Parameter>, usize)> {
        let mut parameters = Vec::new();
        let end = if self.dialect.terse {
            self.parameter(at + 1, &mut parameters).unwrap_or(at + 1)
        } else {
            self.parameters(at + 1, &mut parameters)
        };
        let is_index = |at: usize| self.text(at).starts_with(|c: char| c.is_ascii_digit());
        let has_index = || (at + 1..self.tokens.len()).any(is_index);
        if end == at + 1 && self.kind(end) != Some(TokenKind::Name) && has_index() {
            return Err(Problem::DeBruijn.at(self.tokens[at].span));
        }
        if end == at + 1 {
            return Err(self.expected(end, "a parameter", "a function is written `λx. body`"));
        }
        let colon = end;
        let end = self.after_annotation(colon, None);
        if let (Some(TokenKind::Name), Some(annotation)) = (self.kind(colon - 1), self.annotation(colon, end)) {
            parameters.push(Parameter::Typed(annotation));
        }
        match self.kind(end) {
            Some(TokenKind::Dot | TokenKind::Define | TokenKind::Arrow) => Ok((parameters, end + 1)),
            // `λp λq. e`
            Some(TokenKind::Lambda) => Ok((parameters, end)),
            _ if self.dialect.terse => Ok((parameters, end)),
            _ if is_index(at + 1) => Err(Problem::DeBruijn.at(self.tokens[at].span)),
            _ => Err(self.expected(end, "a `.` after the parameters", "a function is written `λx y. body`")),
        }
    }

    pub(super) fn sign_of_lambda(&self, at: usize) -> Option<BinderKind> {
        match self.text(at).chars().last() {
            Some('*') => Some(BinderKind::Star),
            Some('T' | 'ᵀ') => Some(BinderKind::Turner),
            _ => None,
        }
    }

    /// The variables of the `[x, y]` that opens `at`, and the first token of its body.
    pub(super) fn bracket_head(&mut self, at: usize) -> Fallible<(Vec<Parameter>, usize)> {
        let mut parameters = Vec::new();
        let mut end = at + 1;
        while self.kind(end) == Some(TokenKind::Name) {
            parameters.push(Parameter::Name(self.tokens[end].symbol, self.tokens[end].span));
            end += if self.kind(end + 1) == Some(TokenKind::Comma) { 2 } else { 1 };
        }
        if parameters.is_empty() || self.kind(end) != Some(TokenKind::CloseSquare) {
            return Err(self.expected(
                end,
                "a variable",
                "an abstraction is written `[x] body`; group with `(` and `)`",
            ));
        }
        Ok((parameters, if self.kind(end + 1) == Some(TokenKind::Dot) { end + 2 } else { end + 1 }))
    }

    /// The head of the definition `at`, if one starts there.
    pub(super) fn definition_head(&mut self, at: usize) -> Fallible<Option<DefinitionHead>> {
        let Some((name, first)) = self.defined_name(at) else { return Ok(None) };
        let mut parameters = Vec::new();
        let end = self.parameters(first, &mut parameters);
        let sign = self.after_annotation(end, Some(self.tokens[at].column));
        let is_equation = self.kind(sign) == Some(TokenKind::Operator);
        if !self.is_defining_sign(sign) || is_equation && (first..end).any(|at| matches!(self.text(at), "and" | "or")) {
            return Ok(None);
        }
        if is_equation && name.kind == TokenKind::Number && self.dialect.defined.equals {
            return Ok(None);
        }
        let mut seen = FxHashSet::<Symbol>::default();
        for parameter in &parameters {
            if let &Parameter::Name(symbol, span) = parameter
                && let word = self.sugar.terms.name(symbol)
                && word != "_"
                && !seen.insert(symbol)
            {
                return Err(if is_equation {
                    Problem::StrayEquals.at(self.tokens[sign].span)
                } else {
                    Problem::ParameterTwice(word.into()).at(span)
                });
            }
        }
        if sign + 1 == self.tokens.len() {
            return Err(Problem::MissingValue(self.sugar.terms.name(name.symbol).into())
                .at(name.span.to(self.tokens[sign].span)));
        }
        Ok(Some(DefinitionHead {
            name,
            parameters,
            pattern: Vec::new(),
            result: self.annotation(end, sign),
            body: sign + 1,
        }))
    }

    /// The pattern that is defined `at`, as in `(a, b) = p`, and the place of its sign.
    pub(super) fn pattern_head(&mut self, at: usize) -> Option<(Vec<Parameter>, usize)> {
        let mut pattern = Vec::new();
        let sign = self.parameters(at, &mut pattern);
        let pairs = pattern.iter().filter(|piece| matches!(piece, Parameter::Pair)).count();
        let is_one = pattern.iter().filter(|piece| matches!(piece, Parameter::Name(..))).count() == pairs + 1;
        (self.kind(at) == Some(TokenKind::Open) && is_one && self.is_defining_sign(sign)).then_some((pattern, sign))
    }

    /// The head of a definition in a `where`, if one starts there. The value of a pattern gets a name of its own.
    pub(super) fn where_head(&mut self, at: usize) -> Fallible<Option<DefinitionHead>> {
        let Some((pattern, sign)) = self.pattern_head(at) else { return self.definition_head(at) };
        let name = Token { symbol: self.sugar.terms.symbols.fresh("whole"), ..self.tokens[sign] };
        Ok(Some(DefinitionHead { name, parameters: Vec::new(), pattern, result: None, body: sign + 1 }))
    }

    /// The head of a definition that must be there.
    pub(super) fn local_head(&mut self, at: usize) -> Fallible<DefinitionHead> {
        self.definition_head(at)?
            .ok_or_else(|| self.expected(at, "a definition", "a definition is written `name parameters = term`"))
    }
}
