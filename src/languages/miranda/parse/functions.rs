//! From equations to definitions: neighbours with one name make one function.
//!
//! An equation with fewer patterns than another is given more, which it passes on:
//!
//! ```text
//! f 0   = g           f 0 x = g x
//! f m n = m      ⇒    f m n = m
//! ```

use super::definitions::Clause;
use super::parser::Parser;
use super::patterns::Left;
use crate::base::fault::Fallible;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::miranda::syntax::{
    Definition, DefinitionId, Equation, Expression, ExpressionId, NameId, Pattern, PatternId,
};

impl Parser<'_> {
    pub fn definitions(&mut self, clauses: Vec<Clause>) -> Fallible<Vec<DefinitionId>> {
        let mut definitions = Vec::new();
        let mut clauses = clauses.into_iter().peekable();
        while let Some(Clause { left, right, span }) = clauses.next() {
            self.check()?;
            let (name, patterns) = match left {
                Left::Conformal(pattern) => {
                    definitions.push(self.define(pattern, right, span));
                    continue;
                }
                Left::Named(name, patterns) if patterns.is_empty() => {
                    let variable = self.variable(name);
                    definitions.push(self.define(variable, right, span));
                    continue;
                }
                Left::Named(name, patterns) => (name, patterns),
            };
            let mut equations = vec![Equation { patterns, right, span }];
            while let Some(Clause { left: Left::Named(_, patterns), right, span }) =
                clauses.next_if(|clause| self.is_equation_of(name, clause))
            {
                equations.push(Equation { patterns, right, span });
            }
            definitions.push(self.function_of(name, equations)?);
        }
        Ok(definitions)
    }

    fn is_equation_of(&self, function: NameId, clause: &Clause) -> bool {
        matches!(clause.left, Left::Named(name, _) if self.syntax[name].symbol == self.syntax[function].symbol)
    }

    fn variable(&mut self, name: NameId) -> PatternId {
        PatternId::new(self.syntax, Pattern::Variable(name), name.span(self.syntax))
    }

    fn define(&mut self, left: PatternId, right: ExpressionId, span: Span) -> DefinitionId {
        DefinitionId::new(self.syntax, Definition { left, right, needs: Vec::new() }, span)
    }

    fn function_of(&mut self, name: NameId, mut equations: Vec<Equation>) -> Fallible<DefinitionId> {
        let arity = equations.iter().map(|equation| equation.patterns.len()).max().unwrap_or(0);
        let mut span = Span::NOWHERE;
        for equation in &mut equations {
            span = span.to(equation.span);
            while equation.patterns.len() < arity {
                self.add_parameter(equation)?;
            }
        }
        let left = self.variable(name);
        let right = self.add(Expression::Equations(equations), span);
        Ok(self.define(left, right, span))
    }

    fn add_parameter(&mut self, equation: &mut Equation) -> Fallible<()> {
        let symbol = self.terms.symbols.hidden(&format!("x{}", equation.patterns.len() + 1));
        let name = self.name(symbol, equation.span);
        equation.patterns.push(self.variable(name));

        // The argument goes to the values, so that guards which all fail still lead to the next equation.
        let body = match self.syntax[equation.right] {
            Expression::Where(body, _) => body,
            _ => equation.right,
        };
        self.syntax[body] = match self.syntax[body].clone() {
            Expression::Guarded(mut guarded, mut otherwise) => {
                for value in guarded.iter_mut().map(|(value, _)| value).chain(&mut otherwise) {
                    let application = self.applied_to(*value, symbol);
                    *value = self.add(application, value.span(self.syntax));
                }
                Expression::Guarded(guarded, otherwise)
            }
            plain => {
                let value = self.add(plain, body.span(self.syntax));
                self.applied_to(value, symbol)
            }
        };
        self.check()
    }

    fn applied_to(&mut self, function: ExpressionId, parameter: Symbol) -> Expression {
        let span = function.span(self.syntax);
        let name = self.name(parameter, span);
        Expression::Apply(function, self.add(Expression::Name(name), span))
    }
}
