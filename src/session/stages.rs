//! The stages between reading and running.

use rustc_hash::FxHashSet;

use super::options::Options;
use crate::Machine;
use crate::base::choices::{Cps, Passing};
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::{Hint, MAX_WARNINGS, Misreading, Problem};
use crate::base::span::Span;
use crate::languages::profile::Profile;
use crate::languages::words::similar;
use crate::passes::cps::program::{CpsPurpose, has_effects, translate_all, without_effects};
use crate::passes::lifting::lifter::Lifter;
use crate::term::notes::Note;
use crate::term::program::{Action, Program, Statement};
use crate::term::table::{Node, Term};
use crate::types::graph::Types;

/// Statements whose names have been looked up. Nothing else is known of them.
pub struct Read(pub Vec<Statement>);

/// Statements that have types, if the language demands them, and no λ if it has only combinators.
pub struct Checked(Vec<Statement>);

/// Statements that need nothing but the graph reducer: they have neither continuations nor state.
pub struct Lowered(Vec<Statement>);

/// A term of a lowered statement.
#[derive(Clone, Copy)]
pub struct Runnable(Term);

/// What a program is checked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It is to be run, so that a free name is an error unless the language allows it.
    Run,
    /// It is to be shown or compared, which an open term can be in any language.
    Show,
    /// The same, but it is its λs that are of interest, so they stay even where they stand for combinators.
    Abstract,
    /// The types of its statements are to be shown, so one that has none is no reason to refuse the others.
    Type,
}

impl Read {
    pub fn of_terms(program: &Program, terms: &[Term]) -> Self {
        Self(
            terms
                .iter()
                .map(|&term| Statement { action: Action::Evaluate(term), span: program.terms.span(term) })
                .collect(),
        )
    }

    pub fn check(
        mut self,
        program: &mut Program,
        types: &mut Types,
        options: &Options,
        purpose: Purpose,
    ) -> Fallible<Checked> {
        let profile = options.profile();
        for &statement in &self.0 {
            if profile.typing.is_required && purpose != Purpose::Type {
                types.of_statement(program, statement)?;
            }
            if let (Purpose::Run, false, Some(term)) = (purpose, profile.allows_free_names, program.term(statement)) {
                check_closed(program, profile, term)?;
            }
        }
        if purpose != Purpose::Abstract {
            eliminate_lambdas(program, options, &mut self.0)?;
        }
        Ok(Checked(self.0))
    }
}

impl Checked {
    pub fn statements(&self) -> &[Statement] {
        &self.0
    }

    /// Has each expression that has a printer stand for the text which that makes of it.
    pub fn printed(mut self, program: &mut Program) -> Self {
        for statement in &mut self.0 {
            let Action::Evaluate(term) = &mut statement.action else { continue };
            // The last is the statement's own.
            let printer = program.terms.notes.of(*term).iter().rev().find_map(|note| match note {
                &Note::Printer(printer) => Some(printer),
                _ => None,
            });
            if let Some(printer) = printer {
                *term = program.terms.add(Node::Apply(printer, *term));
            }
        }
        self
    }

    pub fn lower(self, program: &mut Program, options: &Options, purpose: CpsPurpose) -> Fallible<Lowered> {
        let statements = self.without_effects(program, options, purpose)?.0;
        let is_run = purpose == CpsPurpose::Run;
        match options.lifter(is_run) {
            // The other machines work on λ terms.
            Some(mut lifter) if options.machine == Machine::Graph || !is_run => {
                lifter.statements(program, &statements, !is_run).map(Lowered)
            }
            _ => Ok(Lowered(statements)),
        }
    }

    /// Lowers them, but leaves their λs whatever the algorithm is.
    pub fn without_effects(self, program: &mut Program, options: &Options, purpose: CpsPurpose) -> Fallible<Lowered> {
        if !options.profile().has_control {
            return Ok(Lowered(self.0));
        }
        without_effects(program, &self.0, &own_convention(options), purpose).map(Lowered)
    }

    /// Lowers expressions that are to be compared. If one must be translated then all are, so that their functions
    /// take their arguments in the same way.
    pub fn lower_alike(self, program: &mut Program, options: &Options) -> Fallible<Lowered> {
        let mut terms = self.0.iter().filter_map(|statement| statement.expression());
        if !options.profile().has_control || !terms.any(|term| has_effects(program, term)) {
            return Ok(Lowered(self.0));
        }
        translate_all(program, &self.0, &own_convention(options), CpsPurpose::Run).map(Lowered)
    }
}

fn own_convention(options: &Options) -> Cps {
    Cps { by: if options.is_strict() { Passing::Value } else { Passing::Name }, ..Cps::default() }
}

impl Lowered {
    pub fn statements(&self) -> &[Statement] {
        &self.0
    }

    /// The term of the statement at this index. That of a definition is its name.
    pub fn runnable(&self, program: &mut Program, index: usize) -> Option<Runnable> {
        match self.0[index].action {
            Action::Define(global) => Some(Runnable(program.reference(global))),
            Action::Evaluate(term) => Some(Runnable(term)),
            Action::Clear => None,
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = (Runnable, Span)> {
        self.0.iter().filter_map(|statement| Some((Runnable(statement.expression()?), statement.span)))
    }
}

impl Runnable {
    pub fn term(self) -> Term {
        self.0
    }

    /// The term applied to so many variables that nothing binds.
    pub fn applied_to_unknowns(self, program: &mut Program, count: usize) -> Self {
        let unknown = program.terms.symbols.hidden("x");
        let unknown = program.terms.add(Node::Free(unknown));
        Self(program.terms.apply(self.0, vec![unknown; count]))
    }

    pub fn lifted(self, program: &mut Program, lifter: &mut Lifter) -> Result<Self, Stop> {
        let term = lifter.expression(program, self.0)?;
        lifter.finish(program)?;
        Ok(Self(term))
    }
}

/// In a language of combinators, puts in place of each λ the abstraction that it stands for.
pub fn eliminate_lambdas(program: &mut Program, options: &Options, statements: &mut [Statement]) -> Fallible<()> {
    if !options.profile().is_combinatory() {
        return Ok(());
    }
    for statement in statements {
        let Some(term) = program.term(*statement) else { continue };
        let arity = program.arity(*statement);
        if !program.terms.has_lambda(program.terms.under_lambdas(term, arity).1) {
            continue;
        }
        let made = options.translation().as_term(program, term, arity);
        let made = made.map_err(|stop| Fault::from(stop).or_at(statement.span))?;
        match &mut statement.action {
            Action::Define(global) => program.definitions[global.0 as usize].body = made,
            action => *action = Action::Evaluate(made),
        }
    }
    Ok(())
}

/// A warning for each free name of the statements, whose types would be whatever its uses ask for. So many warnings have
/// been `given`.
pub fn assumed_names(program: &Program, statements: &[Statement], given: usize) -> Vec<Fault> {
    let terms = &program.terms;
    let mut seen = FxHashSet::default();
    let leaves = statements.iter().filter_map(|&statement| program.term(statement)).flat_map(|term| terms.leaves(term));
    let warnings = leaves.filter_map(|leaf| match terms.node(leaf) {
        Node::Free(name) if seen.insert(name) => {
            Some(Problem::Misread(terms.name(name).into(), Misreading::AnyType).at(terms.span(leaf)))
        }
        _ => None,
    });
    warnings.take(MAX_WARNINGS.saturating_sub(given)).collect()
}

/// Refuses a term with a free name.
pub fn check_closed(program: &Program, profile: &Profile, term: Term) -> Fallible<()> {
    let terms = &program.terms;
    for leaf in terms.leaves(term) {
        if let Node::Free(name) = terms.node(leaf) {
            let word = terms.name(name);
            return Err(Problem::Unknown(word.into(), guess(program, profile, term, word)).at(terms.span(leaf)));
        }
    }
    Ok(())
}

/// What an unknown word in a term was meant as.
fn guess(program: &Program, profile: &Profile, term: Term, word: &str) -> Option<Hint> {
    if profile.constant(word, true).is_some() {
        return Some(Hint::NoPrelude);
    }
    if let Some(library) = profile.library
        && library.text.lines().any(|line| line.split(' ').next() == Some(word))
    {
        return Some(Hint::Import(library.name));
    }
    let mut known: Vec<&str> = profile.constants().map(|described| described.name).collect();
    known.extend(program.visible().into_iter().map(|global| program.name(global)));
    for (part, _) in program.terms.subterms(term) {
        if let Node::Lambda(parameter, _) = program.terms.node(part)
            && program.terms.name(parameter) != word
        {
            known.push(program.terms.name(parameter));
        }
    }
    similar(word, known.into_iter())
}
