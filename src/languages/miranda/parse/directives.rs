//! The library directives.
//!
//! ```text
//! %include "file" alias* (;)       alias = new/old | New/Old | -old
//! %export part+ (;)                part  = name | -name | + | "file"
//! ```

use super::parser::Parser;
use super::tokens::Kind;
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Alias, Export, Include, Literal, NameId};

impl Parser<'_> {
    pub fn include(&mut self) -> Fallible<Include> {
        let start = self.advance().span;
        self.open_margin(Wanted::Path)?;
        let path = self.path(Wanted::Path)?;
        let span = start.to(self.previous().span);
        // Braces hold the values for the free names of the script.
        if self.text(self.token()).starts_with('{') {
            return Err(SyntaxSlip::Unsupported("%free").at(self.token().span));
        }
        let mut aliases = Vec::new();
        while !self.is_at_end() {
            self.check()?;
            aliases.push(self.alias()?);
        }
        self.close_margin()?;
        Ok(Include { path, aliases, span })
    }

    fn path(&mut self, wanted: Wanted) -> Fallible<String> {
        if self.peek() == Kind::Operator(Operator::Less) {
            return Err(SyntaxSlip::Unsupported("%include <…>").at(self.token().span));
        }
        if let Kind::Literal(index) = self.peek()
            && let Literal::String(path) = &self.tokens.literals[index as usize]
        {
            let path = path.to_string();
            self.advance();
            return Ok(path);
        }
        Err(self.unexpected(wanted))
    }

    fn alias(&mut self) -> Fallible<Alias> {
        if self.eat(Kind::Operator(Operator::Subtract)) {
            return Ok(Alias { new: None, old: self.small_name(Wanted::Alias)? });
        }
        let (new, old) = match (self.peek(), self.peek_at(1), self.peek_at(2)) {
            (Kind::Name(new), Kind::Operator(Operator::Divide), Kind::Name(old))
            | (Kind::Constructor(new), Kind::Operator(Operator::Divide), Kind::Constructor(old)) => (new, old),
            _ => return Err(self.unexpected(Wanted::Alias)),
        };
        let new = self.take_name(new);
        self.advance();
        Ok(Alias { new: Some(new), old: self.take_name(old) })
    }

    fn small_name(&mut self, wanted: Wanted) -> Fallible<NameId> {
        match self.peek() {
            Kind::Name(symbol) => Ok(self.take_name(symbol)),
            _ => Err(self.unexpected(wanted)),
        }
    }

    pub fn exports(&mut self) -> Fallible<Vec<Export>> {
        self.advance();
        self.open_margin(Wanted::Export)?;
        let mut parts = Vec::new();
        while parts.is_empty() || !self.is_at_end() {
            self.check()?;
            parts.push(match self.peek() {
                Kind::Name(symbol) => Export::Name(self.take_name(symbol)),
                _ if self.eat(Kind::Operator(Operator::Add)) => Export::Own,
                _ if self.eat(Kind::Operator(Operator::Subtract)) => Export::Without(self.small_name(Wanted::Export)?),
                _ => Export::File(self.path(Wanted::Export)?, self.previous().span),
            });
        }
        self.close_margin()?;
        Ok(parts)
    }
}
