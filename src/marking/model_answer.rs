//! The model answer to a question: a working that earns its marks.

use super::grading::{Grader, Method};
use super::judge::LineTerm;
use super::question::{PreparedQuestion, Task, Work, final_strategy};

use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Fallible};
use crate::base::span::Span;
use crate::lessons::derivation::explain_statement;
use crate::lessons::redex::Rewriter;
use crate::lessons::step::{Reason, Step};
use crate::lessons::strategy::{Next, Reduction};
use crate::session::dump::DumpPlan;
use crate::session::state::Session;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;
use crate::types::notation::TypeStyle;

/// A longer working goes on to its end in one line.
const MAX_LINES: usize = 100;

pub enum ModelAnswer {
    Workings(Vec<Vec<Step>>),
    Text(String),
    /// The sheet gives none, and none has been found.
    Missing,
}

pub fn model_answer(session: &mut Session, question: &PreparedQuestion) -> Fallible<ModelAnswer> {
    let working = match &question.task {
        Task::Work(Work { start, method, end: Some(end) }) => reduction(session, start, *method, *end)?,
        Task::Work(work) => derivation(session, work)?,
        &Task::Substitute(result) => vec![step(session, result, None)?],
        Task::Show(sides) => return both_reductions(session, sides),
        Task::Free(names) if names.is_empty() => return Ok(ModelAnswer::Text("none".into())),
        Task::Free(names) => return Ok(ModelAnswer::Text(names.join(", "))),
        &Task::Type(term) => {
            return Ok(ModelAnswer::Text(match session.types.of_term(&session.program, term) {
                Err(fault) if fault.kind() == ErrorKind::Program => "none".into(),
                scheme => session.types.print(&scheme?, TypeStyle::Modern)?,
            }));
        }
        Task::Define(_) | Task::Inhabit(_) => {
            let given = question.set.model_answer();
            return Ok(given.map_or(ModelAnswer::Missing, |answer| ModelAnswer::Text(answer.text.trim().into())));
        }
    };
    Ok(ModelAnswer::Workings(vec![working]))
}

/// Each side to its end, if they have the same.
fn both_reductions(session: &mut Session, sides: &[LineTerm; 2]) -> Fallible<ModelAnswer> {
    let method = Method::any(&session.options);
    let strategy = final_strategy(method, &session.options);
    let mut grader = Grader::new(session);
    let mut judge = grader.judge(method);
    match [judge.end_of(sides[0].term, strategy)?, judge.end_of(sides[1].term, strategy)?] {
        [Some(left), Some(right)] if judge.are_same(left, right)? => {
            let workings =
                [reduction(session, &sides[0], method, left)?, reduction(session, &sides[1], method, right)?];
            Ok(ModelAnswer::Workings(workings.into()))
        }
        _ => Ok(ModelAnswer::Missing),
    }
}

fn step(session: &Session, term: Term, came_by: Option<Reason>) -> Result<Step, Stop> {
    Ok(Step { term: session.options.spelling().tree(&session.program.terms, term, None)?, came_by })
}

fn reduction(session: &mut Session, start: &LineTerm, method: Method, end: Term) -> Fallible<Vec<Step>> {
    let strategy = final_strategy(method, &session.options);
    let mut term = start.term;
    let mut steps = vec![step(session, start.with_lambdas, None)?];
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

fn derivation(session: &mut Session, question: &Work) -> Fallible<Vec<Step>> {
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
