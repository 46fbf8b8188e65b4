//! The forms in which a [`Translation`] hands over its result. The first `arity` λs are the parameters of a rule.

use super::bracket::Rewriter;
use super::translation::Translation;
use crate::base::meter::{Meter, Stop};
use crate::combinator::equations::Equation;
use crate::combinator::terms::{Builder, Expr, ExprArena};
use crate::term::combinators::from_combinators;
use crate::term::program::Program;
use crate::term::table::{Term, Terms};

impl Translation {
    /// In the caller's arena.
    pub fn translate<'a>(
        self,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        builder: Builder<'a>,
    ) -> Result<Expr<'a>, Stop> {
        self.translate_with(terms, term, arity, &mut Rewriter::new(builder))
    }

    /// In an arena that lives only for the call of `action`.
    pub fn with_result<T>(
        self,
        terms: &Terms,
        term: Term,
        meter: &Meter,
        action: impl FnOnce(Expr) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let arena = ExprArena::new(meter);
        action(self.translate(terms, term, 0, arena.builder())?)
    }

    pub fn equation(self, terms: &Terms, term: Term, arity: u32) -> Result<Equation, Stop> {
        let arena = ExprArena::new(&terms.meter);
        Ok(Equation::defined(arity, self.translate(terms, term, arity, arena.builder())?))
    }

    /// As a term of the same table.
    pub fn as_term(self, program: &mut Program, term: Term, arity: u32) -> Result<Term, Stop> {
        let mut result = right_side_as_term(program, self.equation(&program.terms, term, arity)?)?;
        let terms = &mut program.terms;
        let (parameters, _) = terms.under_lambdas(term, arity);
        for name in parameters.into_iter().rev() {
            result = terms.lambda(name, result);
        }
        terms.set_span(result, terms.span(term));
        Ok(result)
    }
}

pub fn right_side_as_term(program: &mut Program, equation: Equation) -> Result<Term, Stop> {
    let Program { terms, definitions, .. } = program;
    terms.check_with(equation.right_side.len() * 64)?;
    Ok(from_combinators(terms, equation, |global| definitions[global.0 as usize].name))
}
