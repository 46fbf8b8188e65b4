//! The model answer to a question: a working that earns its marks.

use super::exam::{PreparedQuestion, final_strategy};
use crate::base::meter::Stop;
use crate::base::problem::Fallible;
use crate::base::span::Span;
use crate::lessons::derivation::explain_statement;
use crate::lessons::redex::Rewriter;
use crate::lessons::step::{Reason, Step};
use crate::lessons::strategy::{Next, Reduction};
use crate::session::dump::DumpPlan;
use crate::session::state::Session;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;

/// A longer working goes on to its end in one line.
const MAX_LINES: usize = 100;

pub fn model_answer(session: &mut Session, question: &PreparedQuestion) -> Fallible<Vec<Step>> {
    match question.end {
        Some(end) => reduction(session, question, end),
        None => derivation(session, question),
    }
}

fn step(session: &Session, term: Term, came_by: Option<Reason>) -> Result<Step, Stop> {
    Ok(Step { term: session.options.spelling().tree(&session.program.terms, term, None)?, came_by })
}

fn reduction(session: &mut Session, question: &PreparedQuestion, end: Term) -> Fallible<Vec<Step>> {
    let strategy = final_strategy(question.method, &session.options);
    let mut term = question.start.term;
    let mut steps = vec![step(session, question.start.with_lambdas, None)?];
    while steps.len() < MAX_LINES {
        let mut reduction = Reduction::new(Rewriter::of(session, term), term, strategy, false);
        let Next::Redex(redex) = reduction.next()? else { break };
        reduction.take(redex, 1)?;
        term = reduction.term;
        steps.push(step(session, term, Some(redex.rule.reason(&session.program, session.options.spelling().greek)))?);
    }
    if steps.len() == 1 || steps.len() == MAX_LINES {
        let rule = if steps.len() == 1 { "no redex" } else { "and so on" };
        steps.push(step(session, end, Some(Reason::new("→*", rule)))?);
    }
    Ok(steps)
}

fn derivation(session: &mut Session, question: &PreparedQuestion) -> Fallible<Vec<Step>> {
    let term = question.start.with_lambdas;
    let statement = Statement { action: Action::Evaluate(term), span: Span::NOWHERE };
    let options = session.options.clone();
    session.options.abstraction = question.method.algorithm;
    session.options.in_stages = false;
    let mut steps = Vec::new();
    let shown = explain_statement(session, &DumpPlan::default(), statement, None, None, &mut |step| {
        steps.push(step);
        if steps.len() < MAX_LINES { Ok(()) } else { Err(Stop::Steps(0)) }
    });
    let form = session.options.translation().as_term(&mut session.program, term, 0);
    session.options = options;
    if shown.is_err() || steps.len() == 1 {
        steps.push(step(session, form?, Some(Reason::new("=", "and so on")))?);
    }
    Ok(steps)
}
