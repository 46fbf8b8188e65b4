//! Workings that kapsi itself prints, and whose lines do not say all that it takes to check them. They are made again.

use super::script::Working;
use super::written::signs::Assertion;
use crate::base::meter::Stop;
use crate::base::problem::Fallible;
use crate::lessons::graph_trace::trace_graph;
use crate::lessons::narration::narrate_lifting;
use crate::lessons::stages_of_turner::narrate_stages;
use crate::passes::cps::program::CpsPurpose;
use crate::print::graphs::outline_of_graph;
use crate::print::page::Page;
use crate::runtime::plain::watch::Move;
use crate::session::stages::{Read, Use};
use crate::session::state::Session;
use crate::term::program::Program;
use crate::term::table::Term;
use crate::{Abstraction, ErrorKind};

pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// How many lines of a working, from its first, are those that the graph machine gives. The definitions that it has
/// evaluated are part of its graph, though no line shows them.
pub fn traced_lines(session: &mut Session, start: Term, working: &Working) -> Fallible<usize> {
    let program = &session.program;
    if program.terms.has_lambda(start) || program.terms.globals(start).is_empty() {
        return Ok(0);
    }
    let spelling = session.options.spelling();
    let checkpoint = session.program.checkpoint();
    let mut agreed = 0;
    let mut trace = || -> Fallible<()> {
        let checked = session.check(Read::of_terms(&session.program, &[start]), Use::Show)?;
        let lowered = session.lower(checked, CpsPurpose::Run)?;
        let (term, _) = lowered.expressions().next().expect("a term was lowered");
        trace_graph(session, term, working.lines.len() as u64, |program, step| {
            let line = &working.lines.get(agreed).ok_or(Stop::Steps(0))?.readings[0];
            let outline = outline_of_graph(program, &step.snapshot, 0, spelling.greek)?;
            let printed = outline.print(spelling.syntax, Page::new(&program.terms.meter))?.text;
            let assertion =
                step.came_by.map(|taken| if let Move::Unfold(_) = taken { Assertion::Same } else { Assertion::Step });
            if squeezed(&printed) != squeezed(line.text) || assertion != line.claim.map(|claim| claim.assertion) {
                return Err(Stop::Steps(0));
            }
            agreed += 1;
            Ok(())
        })
    };
    let traced = trace();
    session.undo(checkpoint);
    match traced {
        Err(fault) if fault.kind() == ErrorKind::Interrupted => Err(fault),
        _ => Ok(agreed),
    }
}

/// A text without the numbers of its supercombinators, which go on from one statement to the next.
fn unnumbered(text: &str) -> String {
    squeezed(text)
        .split('R')
        .map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit()))
        .collect::<Vec<_>>()
        .join("R")
}

/// How many lines of a working, from its first, are those of lambda lifting, or of Turner's rules in stages.
pub fn narrated_lines(session: &mut Session, start: Term, working: &Working) -> Fallible<usize> {
    let spelling = session.options.spelling();
    let checkpoint = session.program.checkpoint();
    let mut agreed = 1;
    let mut compare = |program: &Program, term, _| {
        let line = &working.lines.get(agreed).ok_or(Stop::Steps(0))?.readings[0];
        let is_equation = line.claim.is_some_and(|claim| claim.sign == "=") && working.lines[agreed].has_comment;
        let is_alike = program.terms.size(term) as usize <= 2 * line.text.len()
            && unnumbered(&spelling.print(&program.terms, term, None)?.text) == unnumbered(line.text);
        agreed += usize::from(is_equation && is_alike);
        if is_equation && is_alike { Ok(()) } else { Err(Stop::Steps(0)) }
    };
    let narrated = match session.options.lifter(false) {
        Some(mut lifter) => narrate_lifting(&mut session.program, &mut lifter, start, working.defines, &mut compare),
        None if session.options.abstraction == Abstraction::Turner => {
            narrate_stages(&mut session.program, start, &mut compare)
        }
        None => Ok(()),
    };
    session.undo(checkpoint);
    if narrated == Err(Stop::Interrupted) { Err(Stop::Interrupted.into()) } else { Ok(agreed) }
}
