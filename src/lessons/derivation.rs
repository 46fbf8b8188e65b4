//! How a statement loses its λs, a rule to each step.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::stages_of_turner::staged_steps;
use super::step::{Reason, Step};
use crate::abstraction::bracket::Item;
use crate::abstraction::derivation::Derivation;
use crate::abstraction::open_terms::innermost_lambda;
use crate::base::choices::Abstraction;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::{Meter, Stop};
use crate::base::parts::ResultStack;
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, list_bytes};
use crate::combinator::constant::Combinator;
use crate::combinator::terms::{ExprArena, Global, Level, Shape};
use crate::languages::notation::Spelling;
use crate::passes::cps::program::CpsPurpose;
use crate::passes::lifting::lifter::Lifter;
use crate::print::combinators::Combinators;
use crate::print::named_tree::NamedTree;
use crate::print::page::{Page, Printed};
use crate::print::tree::View;
use crate::session::dump::DumpPlan;
use crate::session::stages::Checked;
use crate::session::state::Session;
use crate::term::notes::Note;
use crate::term::program::{Action, Program, Statement};
use crate::term::substitution::{path, replaced};
use crate::term::table::Term;

pub type Visitor<'a> = dyn FnMut(Step) -> Result<(), Stop> + 'a;

/// Hands over the steps for each of a program's own statements, in the way that the options ask for.
pub fn explain(session: &mut Session, checked: Checked, visit: &mut Visitor) -> Fallible<()> {
    if session.options.in_stages && session.options.abstraction != Abstraction::Turner {
        return Err(Problem::Usage("{in-stages} shows Turner's algorithm; leave out {abstraction}").into());
    }
    let written: FxHashMap<u32, Term> =
        checked.statements().iter().filter_map(|each| Some((each.span.start, each.expression()?))).collect();
    let lowered = checked.without_effects(&mut session.program, &session.options, CpsPurpose::Dump)?;
    let plan = DumpPlan::of(&session.program, &session.options, lowered.statements());
    let mut lifter = session.options.lifter(false);
    for &statement in lowered.statements() {
        if session.program.is_own(statement) {
            let written = statement.expression().and(written.get(&statement.span.start).copied());
            let explained = explain_statement(session, &plan, statement, written, lifter.as_mut(), visit);
            explained.map_err(|stop| Fault::from(stop).or_at(statement.span))?;
        }
    }
    Ok(())
}

/// An expression was `written` otherwise if it has been through the CPS translation.
pub fn explain_statement(
    session: &mut Session,
    plan: &DumpPlan,
    statement: Statement,
    written: Option<Term>,
    lifter: Option<&mut Lifter>,
    visit: &mut Visitor,
) -> Result<(), Stop> {
    let Session { program, options, .. } = session;
    let Some(term) = program.term(statement) else { return Ok(()) };
    let style = options.style();
    let spelling = style.spelling;
    let mut came_by = translation_steps(program, statement, term, spelling, visit)?;
    if let Some(written) = written.filter(|&written| written != term) {
        visit(Step { term: spelling.tree(&program.terms, written, None)?, came_by: None })?;
        came_by = Some(Reason::new("=", "CPS comes first"));
    }
    let arity = program.arity(statement);
    let first = innermost_lambda(&program.terms, term).filter(|&place| place >= arity);
    visit(Step { term: spelling.statement(program, statement, first)?, came_by })?;

    let mut step = |program: &Program, term, rule: Printed| {
        visit(Step { term: spelling.tree(&program.terms, term, None)?, came_by: Some(Reason::new("=", rule)) })
    };
    if let Some(lifter) = lifter {
        let defined = if let Action::Define(global) = statement.action { Some(global) } else { None };
        return lifting_steps(program, lifter, term, defined, |program, term, rule| {
            step(program, term, style.rule(program, rule, "=")?)
        });
    }
    if options.in_stages {
        // A rule's parameters are free in its right side.
        let right_side = program.open_right_side(statement)?;
        return staged_steps(program, right_side, |program, term, rule| step(program, term, rule.into()));
    }

    // A variable must not look like one of the combinators that will stand beside it.
    let meter = &program.terms.meter;
    let mut names = spelling.parameter_names(&program.terms, term)?;
    let mut reservation = Reservation::new(meter);
    reservation.resize(list_bytes(&names))?;
    for name in &mut names {
        if Combinator::BASIC.iter().any(|combinator| combinator.name(spelling.greek) == *name) {
            name.to_mut().push('₀');
        }
    }
    let words = Combinators::new(program, spelling, &plan.renamed);
    let arena = ExprArena::new(meter);
    let mut derivation = Derivation::new(options.translation(), &program.terms, term, arity, arena.builder())?;
    while let Some(rule) = derivation.step() {
        let term = tree_of_items(&derivation, &names, &words, meter)?;
        visit(Step { term, came_by: Some(Reason::new("=", rule.name(spelling.greek))) })?;
    }
    Ok(())
}

/// Hands over the lines by which a reader has come to a statement's term, if it has left any, and says how that follows.
fn translation_steps(
    program: &Program,
    statement: Statement,
    term: Term,
    spelling: Spelling,
    visit: &mut Visitor,
) -> Result<Option<Reason>, Stop> {
    let by = |name: &'static str| (!name.is_empty()).then(|| Reason { is_prose: true, ..Reason::new("⇒", name) });
    let Some(lines) = program.terms.notes.of(term).iter().rev().find_map(|note| match note {
        Note::Translations(lines) => Some(lines),
        _ => None,
    }) else {
        return Ok(None);
    };
    let meter = &program.terms.meter;
    let tree = spelling.statement(program, statement, None)?;
    let as_term =
        spelling.syntax.line_start(tree.head.as_deref(), "") + &tree.print(spelling.syntax, Page::new(meter))?.text;
    let (lines, last_step) = match lines.split_last() {
        Some(((name, last), earlier)) if *last == as_term => (earlier, *name),
        _ => (&lines[..], "as a λ term"),
    };
    for (name, line) in lines {
        let mut tree = NamedTree::new(meter);
        tree.add(View::Word, line);
        visit(Step { term: tree, came_by: by(name) })?;
    }
    Ok(by(last_step))
}

fn tree_of_items(
    derivation: &Derivation,
    names: &[Cow<str>],
    words: &Combinators,
    meter: &Arc<Meter>,
) -> Result<NamedTree, Stop> {
    let name = |x: Level| &names[x.0 as usize - 1];
    let next = derivation.next_place();
    let mut tree = NamedTree::new(meter);
    let mut parts = ResultStack::default();
    for (place, &item) in derivation.items.iter().enumerate().rev() {
        let item = match item {
            Item::Apply => {
                let (argument, function) = parts.two();
                tree.add(View::Apply(function, argument), "")
            }
            Item::Pending(x) => tree.add(View::Bracket(parts.one(), derivation.sign(x)), name(x)),
            Item::Done(term) => term.fold(|shape, parts| {
                meter.check_output(tree.bytes())?;
                tree.check_memory()?;
                meter.work(4)?;
                Ok(match shape {
                    Shape::Apply(..) => {
                        let (function, argument) = parts.two();
                        tree.add(View::Apply(function, argument), "")
                    }
                    Shape::Variable(x) => tree.add(View::Word, name(x)),
                    leaf => tree.add(View::Word, &words.leaf(leaf)),
                })
            })?,
        };
        if next == Some(place) {
            tree.highlighted = Some(item);
        }
        parts.push(item);
    }
    Ok(tree)
}

/// Hands over the term after each lifting, and the rule that it has made. If it is the body of a definition, the last may make that a rule.
pub fn lifting_steps(
    program: &mut Program,
    lifter: &mut Lifter,
    mut whole: Term,
    defined: Option<Global>,
    mut show: impl FnMut(&Program, Term, Global) -> Result<(), Stop>,
) -> Result<(), Stop> {
    while let Some(place) = innermost_lambda(&program.terms, whole) {
        let mut path = path(&program.terms, whole, place);
        while path.len() > 1 && program.terms.is_lambda(path[path.len() - 2].0) {
            path.pop();
        }
        let scope = program.terms.parameters_along(&path[..path.len() - 1]);
        let owner = match defined {
            Some(global) if path.len() == 1 => Some(lifter.copy_of(program, global)),
            _ => None,
        };
        let part = lifter.lift(program, path[path.len() - 1].0, &scope, owner)?;
        whole = replaced(&mut program.terms, &path, part);
        let rule = lifter.rules.pop().or(owner).expect("a rule has been made");
        show(program, whole, rule)?;
    }
    Ok(())
}
