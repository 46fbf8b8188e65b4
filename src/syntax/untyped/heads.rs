//! What comes before a body: the parameters of a λ, and the left-hand side of a definition.
//!
//! ```text
//! head      ::= (name | "(" operator ")") parameter* annotation? (":=" | "=" | "≡")
//! parameter ::= name | "(" name+ annotation? ")" | pattern
//! pattern   ::= name | "()" | "(" pattern ("," pattern)* ")"
//! ```

use super::lexer::{Kind, Token};
use super::parser::Parser;
use super::sugar::Parameter;
use crate::combinator::Symbol;
use crate::error::{Fallible, Problem};
use rustc_hash::FxHashSet;

pub struct Head {
    pub name: Token,
    pub parameters: Vec<Parameter>,
    /// The first token of the body.
    pub body: usize,
}

impl Parser<'_> {
    pub(super) fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub(super) fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.sugar.terms.name(token.symbol))
    }

    pub(super) fn is_defining_sign(&self, at: usize) -> bool {
        matches!(self.kind(at), Some(Kind::Define | Kind::Same)) || self.text(at) == "="
    }

    /// The operator that stands alone in parentheses `at`.
    pub(super) fn operator_as_name(&self, at: usize) -> Option<Token> {
        let is_control = self.dialect.applied && matches!(self.kind(at + 1), Some(Kind::Define | Kind::Semicolon));
        let is_operator = is_control
            || matches!(self.kind(at + 1), Some(Kind::Operator | Kind::Comma))
            || matches!(self.text(at + 1), "and" | "or" | "if");
        (self.dialect.sugar
            && self.kind(at) == Some(Kind::Open)
            && is_operator
            && self.kind(at + 2) == Some(Kind::Close))
        .then(|| Token { span: self.tokens[at].span.to(self.tokens[at + 2].span), ..self.tokens[at + 1] })
    }

    /// The name that could be defined `at`, and the token after it.
    fn defined_name(&self, at: usize) -> Option<(Token, usize)> {
        let plain = || (self.kind(at)? == Kind::Name).then(|| (self.tokens[at], at + 1));
        self.operator_as_name(at).map(|operator| (operator, at + 3)).or_else(plain)
    }

    /// The token after the annotation `at`, if there is one. A line that is not indented beyond `margin` ends it.
    fn after_annotation(&self, mut at: usize, margin: Option<u32>) -> usize {
        if !self.dialect.sugar || self.kind(at) != Some(Kind::Colon) {
            return at;
        }
        let mut depth = 0;
        while let Some(token) = self.tokens.get(at) {
            let is_outdented = token.starts_line && margin.is_some_and(|margin| token.column <= margin);
            let ends = is_outdented || self.is_defining_sign(at) || matches!(token.kind, Kind::Dot | Kind::Comma);
            if depth == 0 && (ends || token.kind.nesting() < 0) {
                break;
            }
            (at, depth) = (at + 1, depth + token.kind.nesting());
        }
        at
    }

    /// The token after the signature `name : type`, if that is all there is `at`.
    pub(super) fn after_signature(&self, at: usize) -> Option<usize> {
        let (_, colon) = self.defined_name(at)?;
        let end = self.after_annotation(colon, Some(self.tokens[at].column));
        (end > colon + 1 && self.tokens.get(end).is_none_or(|next| next.starts_line) && !self.is_defining_sign(end))
            .then_some(end)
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
            while self.dialect.sugar && self.kind(at)? == Kind::Open {
                open.push(parameters.len());
                parameters.push(Parameter::Nothing);
                at += 1;
            }
            let first = at;
            while self.kind(at)? == Kind::Name && (at == first || open.len() == 1) {
                parameters.push(Parameter::Name(self.tokens[at].symbol, self.tokens[at].span));
                at += 1;
                if open.is_empty() {
                    return Some(at);
                }
            }
            if at == first {
                (self.dialect.applied
                    && self.kind(at)? == Kind::Close
                    && self.kind(at - 1)? == Kind::Open
                    && !open.is_empty())
                .then_some(())?;
                parameters.push(Parameter::Name(self.sugar.terms.symbols.intern("_"), self.tokens[at].span));
            }
            // Several names in parentheses are parameters only if they share a type.
            let (several, end) = (at > first + 1, self.after_annotation(at, None));
            (!several || end > at && self.kind(end)? == Kind::Close && self.kind(first - 1)? == Kind::Open)
                .then_some(())?;
            at = end;
            while self.kind(at)? == Kind::Close {
                open.pop();
                at += 1;
                if open.is_empty() {
                    return Some(at);
                }
            }
            (self.dialect.applied && self.kind(at)? == Kind::Comma).then_some(())?;
            parameters[std::mem::replace(open.last_mut()?, 0)] = Parameter::Pair;
            *open.last_mut()? = parameters.len();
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
        if end == at + 1 {
            return Err(self.expected(end, "a parameter", "a function is written `λx. body`"));
        }
        let end = self.after_annotation(end, None);
        match self.kind(end) {
            Some(Kind::Dot | Kind::Define | Kind::Arrow) => Ok((parameters, end + 1)),
            _ if self.dialect.terse => Ok((parameters, end)),
            _ => Err(self.expected(end, "a `.` after the parameters", "a function is written `λx y. body`")),
        }
    }

    /// The head of the definition `at`, if one starts there.
    pub(super) fn definition_head(&mut self, at: usize) -> Fallible<Option<Head>> {
        let Some((name, first)) = self.defined_name(at) else { return Ok(None) };
        let mut parameters = Vec::new();
        let end = self.parameters(first, &mut parameters);
        let sign = self.after_annotation(end, Some(self.tokens[at].column));
        let is_equation = self.kind(sign) == Some(Kind::Operator);
        if !self.is_defining_sign(sign) || is_equation && (first..end).any(|at| matches!(self.text(at), "and" | "or")) {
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
        Ok(Some(Head { name, parameters, body: sign + 1 }))
    }

    /// The head of a definition that must be there.
    pub(super) fn local_head(&mut self, at: usize) -> Fallible<Head> {
        self.definition_head(at)?
            .ok_or_else(|| self.expected(at, "a definition", "a definition is written `name parameters = term`"))
    }
}
