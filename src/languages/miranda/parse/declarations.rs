//! A script, and what it says about types.
//!
//! ```text
//! declaration   = equation | directive | specification | form, … :: type (;)
//!               | form == type (;) | form ::= construct | … (;) | abstype form, … with specification+ (;)
//! specification = name, … :: type (;)
//! form          = name variable* | variable $name variable
//! construct     = Constructor field* | type !? $Constructor type !? | ( construct ) field*
//! field         = argument !?
//! ```

use std::mem::take;

use rustc_hash::FxHashSet;

use super::parser::Parser;
use super::tokens::Kind;
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{
    Construct, Script, Specification, TypeDeclaration, TypeExpression, TypeForm, TypeId,
};

impl Parser<'_> {
    pub fn script(&mut self) -> Fallible<Script> {
        let mut script = Script::default();
        let mut clauses = Vec::new();
        while self.peek() != Kind::End {
            self.head = self.next;
            match self.peek() {
                Kind::Include => script.includes.push(self.include()?),
                Kind::Export if script.exports.is_some() => return Err(SyntaxSlip::SecondExport.at(self.token().span)),
                Kind::Export => script.exports = Some(self.exports()?),
                Kind::Abstype => script.types.push(self.abstract_type()?),
                _ if self.declaring_sign().is_some() => self.type_declaration(&mut script)?,
                _ => {
                    clauses.push(self.clause()?);
                    continue;
                }
            }
            script.definitions.extend(self.definitions(take(&mut clauses))?);
        }
        script.definitions.extend(self.definitions(clauses)?);
        Ok(script)
    }

    /// The `::`, `::=` or `==` of the declaration that is next, if it is not an equation.
    pub fn declaring_sign(&self) -> Option<Kind> {
        let first = self.token();
        let mut distance = 0;
        loop {
            let token = self.token_at(self.next + distance);
            let is_on_next_line = distance > 0 && token.starts_line && token.column <= first.column;
            match self.peek_at(distance) {
                sign @ (Kind::HasType | Kind::Algebraic | Kind::Synonym) => return (distance > 0).then_some(sign),
                Kind::Comma if distance > 0 => {}
                _ if is_on_next_line && self.peek_at(distance - 1) != Kind::Comma => return None,
                Kind::Name(_) | Kind::Constructor(_) | Kind::InfixName(_) => {}
                kind if kind.stars().is_some() => {}
                _ => return None,
            }
            distance += 1;
        }
    }

    fn type_declaration(&mut self, script: &mut Script) -> Fallible<()> {
        let sign = self.declaring_sign();
        if sign == Some(Kind::HasType) {
            let forms = self.forms()?;
            if self.peek_at(1) == Kind::Type {
                self.expect(Kind::HasType, Wanted::HasType)?;
                self.open_margin(Wanted::Type)?;
                self.advance();
                script.types.extend(forms.into_iter().map(TypeDeclaration::Placeholder));
                return self.close_margin();
            }
            script.specifications.push(self.specification(forms)?);
            return Ok(());
        }
        let form = self.form()?;
        let declaration = if self.eat(Kind::Synonym) {
            self.open_margin(Wanted::Type)?;
            TypeDeclaration::Synonym(form, self.type_expression()?)
        } else {
            self.expect(Kind::Algebraic, Wanted::TypeParameter)?;
            self.open_margin(Wanted::Constructor)?;
            let mut constructs = vec![self.construct()?];
            while self.eat(Kind::Bar) {
                constructs.push(self.construct()?);
            }
            TypeDeclaration::Algebraic(form, constructs)
        };
        script.types.push(declaration);
        self.close_margin()
    }

    /// The rest of a specification of these names.
    fn specification(&mut self, forms: Vec<TypeForm>) -> Fallible<Specification> {
        if let Some(parameter) = forms.iter().find_map(|form| form.parameters.first()) {
            return Err(SyntaxSlip::ParametersOfValue.at(parameter.span(self.syntax)));
        }
        self.expect(Kind::HasType, Wanted::HasType)?;
        self.open_margin(Wanted::Type)?;
        let specified = self.type_expression()?;
        self.close_margin()?;
        Ok(Specification { names: forms.iter().map(|form| form.name).collect(), specified })
    }

    fn abstract_type(&mut self) -> Fallible<TypeDeclaration> {
        self.advance();
        let forms = self.forms()?;
        self.expect(Kind::With, Wanted::With)?;
        self.open_margin(Wanted::Name)?;
        let mut signature = Vec::new();
        while signature.is_empty() || !self.is_at_end() {
            self.head = self.next;
            let names = self.forms()?;
            signature.push(self.specification(names)?);
        }
        self.close_margin()?;
        Ok(TypeDeclaration::Abstract(forms, signature))
    }

    fn forms(&mut self) -> Fallible<Vec<TypeForm>> {
        let mut forms = vec![self.form()?];
        while self.eat(Kind::Comma) {
            forms.push(self.form()?);
        }
        Ok(forms)
    }

    fn form(&mut self) -> Fallible<TypeForm> {
        self.check()?;
        let mut seen = FxHashSet::default();
        let mut parameters = Vec::from_iter(self.type_parameter(&mut seen)?);
        let name = match self.peek() {
            Kind::Name(symbol) if parameters.is_empty() => self.take_name(symbol),
            Kind::InfixName(symbol) if !parameters.is_empty() && self.peek_at(1).stars().is_some() => {
                self.take_name(symbol)
            }
            Kind::Constructor(_) => {
                let token = self.token();
                return Err(SyntaxSlip::CapitalName(self.text(token).into()).at(token.span));
            }
            _ => return Err(self.unexpected(Wanted::Name)),
        };
        while let Some(parameter) = self.type_parameter(&mut seen)? {
            parameters.push(parameter);
        }
        Ok(TypeForm { name, parameters })
    }

    fn type_parameter(&mut self, seen: &mut FxHashSet<u32>) -> Fallible<Option<TypeId>> {
        let Some(stars) = self.peek().stars() else { return Ok(None) };
        let span = self.advance().span;
        if !seen.insert(stars) {
            return Err(SyntaxSlip::TypeParameterTwice.at(span));
        }
        Ok(Some(TypeId::new(self.syntax, TypeExpression::Variable(stars), span)))
    }

    fn construct(&mut self) -> Fallible<Construct> {
        let Some(depth) = self.depth_of_constructor() else { return Err(self.unexpected(Wanted::Constructor)) };
        let mut opens: Vec<_> = (0..depth).map(|_| self.advance()).collect();
        let mut fields = Vec::new();
        let name = if let Kind::Constructor(symbol) = self.peek() {
            self.take_name(symbol)
        } else {
            fields.push((self.type_expression()?, self.eat_strictness()));
            let Kind::InfixConstructor(symbol) = self.peek() else { return Err(self.unexpected(Wanted::Constructor)) };
            let name = self.take_name(symbol);
            fields.push((self.type_expression()?, self.eat_strictness()));
            name
        };
        loop {
            self.check()?;
            while self.is_at_argument_type() {
                fields.push((self.argument_type()?, self.eat_strictness()));
            }
            let Some(open) = opens.pop() else { return Ok(Construct { name, fields }) };
            self.close_bracket(open)?;
        }
    }

    fn eat_strictness(&mut self) -> bool {
        self.eat(Kind::Operator(Operator::Subscript))
    }

    /// How many of the parentheses that are next enclose the constructor, and not only its first field.
    fn depth_of_constructor(&self) -> Option<usize> {
        let leading = (0..).take_while(|&distance| self.peek_at(distance) == Kind::Open).count();
        if matches!(self.peek_at(leading), Kind::Constructor(_)) {
            return Some(leading);
        }
        let mut depth = leading;
        let mut distance = leading;
        loop {
            match self.peek_at(distance) {
                Kind::InfixConstructor(_) => return Some(depth.min(leading)),
                Kind::Open => depth += 1,
                Kind::Close => depth = depth.checked_sub(1)?,
                Kind::Bar | Kind::Semicolon | Kind::End => return None,
                _ => {}
            }
            distance += 1;
        }
    }
}
