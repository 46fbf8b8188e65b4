//! Patterns and left sides. Only the `=` or `<-` after one shows what it is, so each is read as an expression first.
//!
//! ```text
//! left    = variable pattern* | pattern $variable pattern | ( left ) pattern* | pattern
//! pattern = variable | literal | -integer | Constructor pattern* | pattern $Constructor pattern
//!         | pattern : pattern | pattern + integer | ( pattern, … ) | [ pattern, … ]
//! ```

use num_bigint::Sign;

use super::parser::Parser;
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::SyntaxSlip;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Expression, ExpressionId, Literal, NameId, Pattern, PatternId};

/// What an equation defines.
pub enum Left {
    /// A function with its parameters, or a plain value with none.
    Named(NameId, Vec<PatternId>),
    Conformal(PatternId),
}

enum Task {
    Visit(ExpressionId),
    /// Make the pattern of this expression from so many of the last results.
    Build(ExpressionId, usize),
}

impl Parser<'_> {
    pub fn left(&mut self, expression: ExpressionId) -> Fallible<Left> {
        let (head, arguments) = self.spine(expression);
        if let Expression::Name(name) = self.syntax[head]
            && !self.is_constructor(name)
        {
            return Ok(Left::Named(name, self.patterns(arguments)?));
        }
        let first_new = self.syntax.patterns.len();
        let pattern = self.patterns(vec![expression])?[0];
        if !self.syntax.patterns[first_new..].iter().any(|(pattern, _)| matches!(pattern, Pattern::Variable(_))) {
            return Err(SyntaxSlip::DefinesNothing.at(expression.span(self.syntax)));
        }
        Ok(Left::Conformal(pattern))
    }

    fn is_constructor(&self, name: NameId) -> bool {
        self.terms.name(self.syntax[name].symbol).starts_with(|c: char| c.is_ascii_uppercase())
    }

    /// The head of an application, prefix or infix, and its arguments from first to last.
    fn spine(&self, mut head: ExpressionId) -> (ExpressionId, Vec<ExpressionId>) {
        let mut arguments = Vec::new();
        while let Expression::Apply(function, argument) = self.syntax[head] {
            arguments.push(argument);
            head = function;
        }
        if let Expression::Infix { left, function, right } = self.syntax[head] {
            arguments.extend([right, left]);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    pub fn patterns(&mut self, expressions: Vec<ExpressionId>) -> Fallible<Vec<PatternId>> {
        let mut tasks: Vec<_> = expressions.into_iter().rev().map(Task::Visit).collect();
        let mut results = Vec::new();
        while let Some(task) = tasks.pop() {
            self.check()?;
            match task {
                Task::Visit(expression) => {
                    let parts = self.parts(expression);
                    tasks.push(Task::Build(expression, parts.len()));
                    tasks.extend(parts.into_iter().rev().map(Task::Visit));
                }
                Task::Build(expression, count) => {
                    let parts = results.split_off(results.len() - count);
                    let span = expression.span(self.syntax);
                    let pattern = self.pattern(expression, parts).map_err(|slip| slip.at(span))?;
                    results.push(PatternId::new(self.syntax, pattern, span));
                }
            }
        }
        Ok(results)
    }

    fn parts(&self, expression: ExpressionId) -> Vec<ExpressionId> {
        match &self.syntax[expression] {
            Expression::List(parts) | Expression::Tuple(parts) => parts.clone(),
            _ => self.spine(expression).1,
        }
    }

    /// The pattern that an expression spells, given those of its parts.
    fn pattern(&self, expression: ExpressionId, parts: Vec<PatternId>) -> Result<Pattern, SyntaxSlip> {
        let (head, arguments) = self.spine(expression);
        let integer = |part: PatternId| match &self.syntax[part] {
            Pattern::Literal(Literal::Integer(integer)) if integer.sign() != Sign::Minus => Ok(integer.clone()),
            _ => Err(SyntaxSlip::NotAPattern),
        };
        Ok(match (&self.syntax[head], &parts[..]) {
            (&Expression::Name(name), _) if self.is_constructor(name) => Pattern::Constructor(name, parts),
            (&Expression::Name(name), []) => Pattern::Variable(name),
            (&Expression::Name(name), _) => {
                return Err(SyntaxSlip::CallInPattern(self.terms.name(self.syntax[name].symbol).into()));
            }
            (Expression::Literal(Literal::Float(_)), []) => return Err(SyntaxSlip::FloatPattern),
            (Expression::Literal(literal), []) => Pattern::Literal(literal.clone()),
            (Expression::List(_), _) if arguments.is_empty() => Pattern::List(parts),
            (Expression::Tuple(_), _) if arguments.is_empty() => Pattern::Tuple(parts),
            (Expression::Operator(Operator::Cons), &[head, tail]) => Pattern::Cons(head, tail),
            (Expression::Operator(Operator::Add), &[base, k]) => Pattern::Plus(base, integer(k)?),
            (Expression::Operator(Operator::Negate), &[k]) => Pattern::Literal(Literal::Integer(-integer(k)?)),
            (Expression::Show, _) => return Err(SyntaxSlip::Reserved("show".into())),
            _ => return Err(SyntaxSlip::NotAPattern),
        })
    }
}
