//! The tree that is being translated, and ways to make its nodes.

use rustc_hash::FxHashMap;

use crate::base::meter::Stop;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Constant, Constructor};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::miranda::standard::Standard;
use crate::languages::miranda::syntax::{
    Definition, DefinitionId, Expression, ExpressionId, Literal, Meaning, Name, NameId, Pattern, PatternId, Syntax,
};
use crate::term::program::Program;

pub struct Tree<'a> {
    pub program: &'a mut Program,
    pub syntax: &'a mut Syntax,
    pub standard: &'a Standard,
    /// The `Fail` that ends a right-hand side whose guards may all be false.
    pub(super) failures: FxHashMap<ExpressionId, ExpressionId>,
    /// The definitions of the variables that each conformal definition had.
    pub selections: FxHashMap<DefinitionId, Vec<DefinitionId>>,
    /// The name of each local value that is bound as a part of a tuple.
    pub(super) members: FxHashMap<ExpressionId, Symbol>,
}

impl<'a> Tree<'a> {
    pub fn new(program: &'a mut Program, syntax: &'a mut Syntax, standard: &'a Standard) -> Self {
        Self {
            program,
            syntax,
            standard,
            failures: FxHashMap::default(),
            selections: FxHashMap::default(),
            members: FxHashMap::default(),
        }
    }

    pub(super) fn check(&self) -> Result<(), Stop> {
        self.program.terms.check_with(self.syntax.bytes())
    }

    /// Offers every expression to `translate`, also those that it adds, and puts what it gives in that one's place.
    pub(super) fn replace_each(
        &mut self,
        mut translate: impl FnMut(&mut Self, ExpressionId) -> Option<ExpressionId>,
    ) -> Result<(), Stop> {
        let mut next = ExpressionId(0);
        while (next.0 as usize) < self.syntax.expressions.len() {
            match translate(self, next) {
                Some(translation) => self.fill(next, translation),
                None => next.0 += 1,
            }
            self.check()?;
        }
        Ok(())
    }

    /// A node that nothing in the source stands for.
    pub(super) fn add(&mut self, expression: Expression) -> ExpressionId {
        ExpressionId::new(self.syntax, expression, Span::NOWHERE)
    }

    /// A node that is yet to be filled.
    pub(super) fn hole(&mut self) -> ExpressionId {
        self.add(Expression::Fail)
    }

    /// Moves a node, which is then used no more, into another's place.
    pub(super) fn fill(&mut self, hole: ExpressionId, with: ExpressionId) {
        self.syntax[hole] = std::mem::replace(&mut self.syntax[with], Expression::Fail);
        if hole.span(self.syntax) == Span::NOWHERE {
            self.set_span(hole, with.span(self.syntax));
        }
    }

    pub(super) fn set_span(&mut self, expression: ExpressionId, span: Span) {
        self.syntax.expressions[expression.0 as usize].1 = span;
    }

    pub(super) fn new_variable(&mut self, text: &str) -> NameId {
        let symbol = self.program.terms.symbols.hidden(text);
        self.variable_called(symbol)
    }

    pub(super) fn variable_called(&mut self, symbol: Symbol) -> NameId {
        let name = NameId::new(self.syntax, Name { symbol, meaning: Meaning::Unknown }, Span::NOWHERE);
        self.syntax[name].meaning = Meaning::Local(name);
        name
    }

    pub(super) fn use_of(&mut self, name: NameId) -> ExpressionId {
        self.add(Expression::Name(name))
    }

    pub(super) fn name_of(&mut self, global: Global) -> NameId {
        let name = Name { symbol: self.program.definition(global).name, meaning: Meaning::Global(global) };
        NameId::new(self.syntax, name, Span::NOWHERE)
    }

    pub(super) fn pattern(&mut self, pattern: Pattern) -> PatternId {
        PatternId::new(self.syntax, pattern, Span::NOWHERE)
    }

    pub(super) fn definition(&mut self, name: NameId, right: ExpressionId) -> DefinitionId {
        let left = self.pattern(Pattern::Variable(name));
        DefinitionId::new(self.syntax, Definition { left, right, needs: Vec::new() }, name.span(self.syntax))
    }

    pub(super) fn apply(&mut self, function: ExpressionId, arguments: &[ExpressionId]) -> ExpressionId {
        arguments.iter().fold(function, |applied, &argument| self.add(Expression::Apply(applied, argument)))
    }

    pub(super) fn call(&mut self, constant: impl Into<Constant>, arguments: &[ExpressionId]) -> ExpressionId {
        let function = self.add(Expression::Constant(constant.into()));
        self.apply(function, arguments)
    }

    pub(super) fn call_standard(&mut self, name: &str, arguments: &[ExpressionId]) -> ExpressionId {
        let name = self.name_of(self.standard.global(name));
        let function = self.use_of(name);
        self.apply(function, arguments)
    }

    pub(super) fn lambdas(&mut self, names: &[NameId], body: ExpressionId) -> ExpressionId {
        names.iter().rev().fold(body, |body, &name| self.add(Expression::Lambda(name, body)))
    }

    /// Lets `body` use a value several times, though it is computed once.
    pub(super) fn shared(
        &mut self,
        value: ExpressionId,
        body: impl FnOnce(&mut Self, ExpressionId) -> ExpressionId,
    ) -> ExpressionId {
        if matches!(self.syntax[value], Expression::Name(_) | Expression::Literal(_)) {
            return body(self, value);
        }
        let name = self.new_variable("v");
        let variable = self.use_of(name);
        let body = body(self, variable);
        self.add(Expression::Let { name, value, body })
    }

    pub(super) fn tuple_constructor(&mut self, parts: usize) -> Constant {
        match parts {
            0 => Primitive::Unit.into(),
            2 => Primitive::Tuple.into(),
            _ => Constant::Pack(Constructor {
                name: self.program.terms.symbols.intern(""),
                tag: 0,
                fields: parts as u32,
            }),
        }
    }

    /// One field of a tuple, or of the only constructor of a type.
    pub(super) fn select(&mut self, index: usize, whole: NameId) -> ExpressionId {
        let whole = self.use_of(whole);
        self.call(Constant::Select(index as u32), &[whole])
    }

    /// The fault of a definition that has no case for these arguments.
    pub(super) fn no_match(&mut self, name: &str, arguments: &[NameId], span: Span) -> ExpressionId {
        let name = self.add(Expression::Literal(Literal::String(name.into())));
        let arguments = arguments.iter().map(|&argument| self.use_of(argument)).collect();
        let arguments = self.add(Expression::List(arguments));
        let fault = self.call(Primitive::NoMatch, &[name, arguments]);
        self.set_span(fault, span);
        fault
    }
}
