//! Checks a script or an expression whose names have been looked up.

use rustc_hash::FxHashSet;

use super::blame::blame;
use super::constraint::Basics;
use super::context::{Context, Goal};
use super::declarations::{Declarations, Specifications};
use super::inference::{Inference, Solution};
use super::show::Shows;
use super::written::global_of;
use crate::base::components::components;
use crate::base::fault::Fallible;
use crate::base::miranda::types::TypeSlip;
use crate::combinator::terms::Global;
use crate::languages::miranda::standard::Standard;
use crate::languages::miranda::syntax::{DefinitionId, Expression, ExpressionId, Script, Syntax};
use crate::languages::miranda::variables::variables_of;
use crate::term::program::Program;
use crate::term::table::Term;
use crate::types::attempts::Outcome;
use crate::types::graph::{Scheme, Types};

/// It replaces each `show` in what it checks by the function for that type.
pub struct Checker<'a> {
    pub program: &'a mut Program,
    pub types: &'a mut Types,
    pub syntax: &'a mut Syntax,
    pub standard: &'a Standard,
}

impl Checker<'_> {
    /// Records the types that a script declares, and those of its values. What it includes must have been checked.
    pub fn script(&mut self, script: &Script) -> Fallible<()> {
        self.with_shows(|checker, shows| {
            let Checker { program, types, syntax, standard } = checker;
            let specifications = Declarations { types, syntax, terms: &program.terms, standard }.script(script)?;
            let basics = Basics::new(types, standard)?;
            for group in checker.groups(script, &specifications) {
                let solution = checker.infer(Goal::Group(&group), basics, &specifications)?;
                checker.replace_shows(&solution, shows, false)?;
                for (global, scheme) in solution.names.into_iter().zip(checker.types.generalise(&solution.types)?) {
                    checker.types.define(global, scheme);
                }
            }
            Ok(())
        })
    }

    /// The type of an expression, and the function from its value to the text that is written for it.
    pub fn expression(&mut self, expression: ExpressionId) -> Fallible<(Scheme, Term)> {
        self.with_shows(|checker, shows| {
            let basics = Basics::new(checker.types, checker.standard)?;
            let solution = checker.infer(Goal::Expression(expression), basics, &Specifications::default())?;
            checker.replace_shows(&solution, shows, true)?;
            let printer = shows.builder(checker.program, checker.types, checker.standard).printer(solution.types[0])?;
            Ok((checker.types.generalise(&solution.types)?.remove(0), printer))
        })
    }

    /// Defines the functions that `check` has asked for, and leaves no trace of a failure among the types.
    fn with_shows<T>(&mut self, check: impl FnOnce(&mut Self, &mut Shows) -> Fallible<T>) -> Fallible<T> {
        self.types.reset();
        self.types.rename(self.program);
        let mut shows = Shows::default();
        let result = check(self, &mut shows);
        self.types.reset();
        let result = result?;
        shows.builder(self.program, self.types, self.standard).finish()?;
        Ok(result)
    }

    fn defined(&self, definition: DefinitionId) -> impl Iterator<Item = Global> {
        let names = variables_of(self.syntax, self.syntax[definition].left);
        names.into_iter().map(|name| global_of(self.syntax, name))
    }

    /// Each group comes after those whose types it needs. The type of what is specified is known from the start.
    fn groups(&self, script: &Script, specifications: &Specifications) -> Vec<Vec<DefinitionId>> {
        let mut unspecified = FxHashSet::default();
        for &definition in &script.definitions {
            if self.defined(definition).any(|global| !specifications.contains_key(&global)) {
                unspecified.insert(definition);
            }
        }
        components(script.definitions.clone(), |user| {
            self.syntax[user].needs.iter().copied().filter(|needed| unspecified.contains(needed)).collect()
        })
    }

    fn infer(&mut self, goal: Goal, basics: Basics, specifications: &Specifications) -> Fallible<Solution> {
        let mut implements = Vec::new();
        if let Goal::Group(group) = goal {
            for global in group.iter().flat_map(|&definition| self.defined(definition)) {
                implements.extend(specifications.get(&global).iter().flat_map(|specified| &*specified.implements));
            }
        }
        let Self { program, syntax, standard, .. } = self;
        let context =
            Context { syntax, terms: &program.terms, standard, basics, specifications, implements: &implements };
        match self.types.solve(|types, limit| Inference::attempt(types, context, goal, limit))? {
            Outcome::Solved(solution) => Ok(solution),
            Outcome::Failed { constraint, is_cyclic } => Err(blame(self.types, context, goal, constraint, is_cyclic)),
        }
    }

    fn replace_shows(&mut self, solution: &Solution, shows: &mut Shows, allows_unknown: bool) -> Fallible<()> {
        let mut builder = shows.builder(self.program, self.types, self.standard);
        for &(show, shown) in &solution.shows {
            let term = builder.show(shown)?;
            if builder.has_met_unknown && !allows_unknown {
                let [shown] = self.types.print_abridged([shown]);
                return Err(TypeSlip::ShowUnknown(shown).at(show.span(self.syntax)));
            }
            self.syntax[show] = Expression::Term(term);
        }
        Ok(())
    }
}
