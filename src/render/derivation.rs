//! A bracket abstraction as frames, a rule to each.

use std::borrow::Cow;
use std::sync::Arc;

use super::frame::{Frame, Reason};
use super::steps::Framing;
use crate::abstraction::derivation::{Derivation, Draft};
use crate::abstraction::open_terms::innermost_lambda;
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::{Meter, Stop};
use crate::base::parts::Parts;
use crate::combinator::constant::Combinator;
use crate::combinator::terms::{Level, Shape, Workshop};
use crate::languages::notation::{Spelling, left_side};
use crate::lessons::narration::{Narrated, narrate_lifting};
use crate::lessons::stages_of_turner::narrate_stages;
use crate::passes::lifting::lifter::Lifter;
use crate::print::combinators::Combinators;
use crate::print::outline::Outline;
use crate::print::tree::{View, print_tree};
use crate::render::presenter::Presenter;
use crate::session::dump::DumpPlan;
use crate::session::state::Session;
use crate::term::program::{Action, Program, Statement};
use crate::term::table::Term;

/// Shows how a statement loses its λs, in the way that the options ask for. It may be the CPS translation of a term.
pub fn show_elimination(
    session: &mut Session,
    plan: &DumpPlan,
    statement: Statement,
    before_cps: Option<Term>,
    lifter: Option<&mut Lifter>,
    presenter: &mut Presenter,
) -> Result<(), Stop> {
    let Some(term) = session.program.term(statement) else { return Ok(()) };
    let framing = Framing::of(&session.options);
    let frame = |program: &Program, term, came_by: Option<Reason>| {
        let page = framing.page(&program.terms.meter, if came_by.is_some() { "= " } else { "" });
        let term = framing.spelling.outline(&program.terms, term, None)?.print(framing.spelling.syntax, page)?;
        Ok::<_, Stop>(Frame { term, came_by, ..Frame::default() })
    };
    let mut start = None;
    if let Some(written) = before_cps {
        presenter.push(frame(&session.program, written, None)?)?;
        start = Some(Reason::equal("CPS comes first"));
    }
    if lifter.is_none() && !session.options.in_stages {
        return show_derivation(session, plan, statement, |own| {
            presenter.push(Frame { came_by: start.take().or(own.came_by), ..own })
        });
    }
    presenter.push(Frame { came_by: start, ..first_frame(session, statement, term)? })?;
    let mut show = |program: &Program, term, narrated| {
        let rule = match narrated {
            Narrated::Rule(rule) => rule.to_owned(),
            Narrated::Lifted(rule) => framing.rule_of(program, rule, "=")?,
        };
        presenter.push(frame(program, term, Some(Reason::equal(rule)))?)
    };
    let program = &mut session.program;
    let defined = if let Action::Define(global) = statement.action { Some(global) } else { None };
    match lifter {
        Some(lifter) => narrate_lifting(program, lifter, term, defined, &mut show),
        None => {
            // A rule's parameters are free in its right side.
            let right_side = program.open_right_side(statement)?;
            narrate_stages(program, right_side, &mut show)
        }
    }
}

/// A statement as it was written, with a mark on the λ that goes first.
fn first_frame(session: &Session, statement: Statement, term: Term) -> Result<Frame, Stop> {
    let Session { program, options, meter, .. } = session;
    let terms = &program.terms;
    let framing = Framing::of(options);
    let syntax = framing.spelling.syntax;
    let arity = program.arity(statement);
    let outline =
        framing.spelling.outline(terms, term, innermost_lambda(terms, term).filter(|&place| place >= arity))?;
    let (parameters, right_side) = outline.sides(arity);
    let head = program.defined_name(statement).map(|name| left_side(terms.name(name), &parameters));
    let start = syntax.line_start(head.as_deref(), "");
    let first = print_tree(&outline, right_side, syntax, framing.page(meter, &start))?;

    Ok(Frame { term: first.after(&start), ..Frame::default() })
}

pub fn show_derivation(
    session: &Session,
    plan: &DumpPlan,
    statement: Statement,
    mut show: impl FnMut(Frame) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let Session { program, options, meter, .. } = session;
    let Some(term) = program.term(statement) else { return Ok(()) };
    let terms = &program.terms;
    let framing = Framing::of(options);
    let Spelling { syntax, greek } = framing.spelling;

    let arity = program.arity(statement);
    show(first_frame(session, statement, term)?)?;

    // A variable must not look like one of the combinators that will stand beside it.
    let mut names = framing.spelling.parameter_names(terms, term)?;
    let mut lease = Lease::new(meter);
    lease.resize(list_bytes(&names))?;
    for name in &mut names {
        if Combinator::BASIC.iter().any(|combinator| combinator.name(greek) == *name) {
            name.to_mut().push('₀');
        }
    }
    let words = Combinators::new(program, greek, &plan.renamed);
    let workshop = Workshop::new(meter);
    let mut derivation = Derivation::new(options.translation(), terms, term, arity, workshop.builder())?;
    while let Some(rule) = derivation.step() {
        let term = outline_of_drafts(&derivation, &names, &words, meter)?.print(syntax, framing.page(meter, "= "))?;
        show(Frame { term, came_by: Some(Reason::equal(rule.name(greek))), ..Frame::default() })?;
    }
    Ok(())
}

fn outline_of_drafts(
    derivation: &Derivation,
    names: &[Cow<str>],
    words: &Combinators,
    meter: &Arc<Meter>,
) -> Result<Outline, Stop> {
    let name = |x: Level| &names[x.0 as usize - 1];
    let next = derivation.next_place();
    let mut outline = Outline::new(meter);
    let mut parts = Parts::default();
    for (place, &draft) in derivation.drafts.iter().enumerate().rev() {
        let item = match draft {
            Draft::Apply => {
                let (argument, function) = parts.two();
                outline.add(View::Apply(function, argument), "")
            }
            Draft::Pending(x) => outline.add(View::Bracket(parts.one(), derivation.sign(x)), name(x)),
            Draft::Done(term) => term.fold(|shape, parts| {
                meter.check_output(outline.bytes())?;
                outline.check_memory()?;
                meter.work(4)?;
                Ok(match shape {
                    Shape::Apply(..) => {
                        let (function, argument) = parts.two();
                        outline.add(View::Apply(function, argument), "")
                    }
                    Shape::Variable(x) => outline.add(View::Word, name(x)),
                    leaf => outline.add(View::Word, &words.leaf(leaf)),
                })
            })?,
        };
        if next == Some(place) {
            outline.marked = Some(item);
        }
        parts.push(item);
    }
    Ok(outline)
}
