//! The model answer to a question: a working that earns its marks.

use super::grading::{Grader, Method};
use super::judge::LineTerm;
use super::question::{PreparedQuestion, Task, Work, final_strategy};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::ErrorKind;
use crate::base::span::Span;
use crate::lessons::abbreviations::are_same;
use crate::lessons::derivation::explain_statement;
use crate::lessons::redex::Rewriter;
use crate::lessons::search::if_possible;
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
        Task::Work(Work { start, method, end: Some(end) }) => reduction(session, start, *method, *end, false)?,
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

/// Each side as far as the first term that both come to.
fn both_reductions(session: &mut Session, sides: &[LineTerm; 2]) -> Fallible<ModelAnswer> {
    let method = Method::any(&session.options);
    let strategy = final_strategy(method, &session.options);
    let mut grader = Grader::new(session);
    let mut judge = grader.judge(method);
    let mut ways = [vec![sides[0].term], vec![sides[1].term]];
    for way in &mut ways {
        while way.len() < MAX_LINES
            && let Some((_, reduct)) = judge.next_step(way[way.len() - 1], strategy)?
        {
            way.push(reduct);
        }
    }
    let mut common = None;
    for (&left, &right) in ways[0].iter().flat_map(|left| ways[1].iter().map(move |right| (left, right))) {
        if judge.are_same(left, right)? {
            common = Some(left);
            break;
        }
    }
    if common.is_none()
        && let Some(Some(end)) = if_possible(judge.end_of(sides[0].term, strategy))?
        && judge.reduces_to(sides[1].term, end, false)? == Some(true)
    {
        common = Some(end);
    }
    let Some(common) = common else { return Ok(ModelAnswer::Missing) };
    let mut workings = Vec::new();
    for side in sides {
        if !are_same(&mut session.program, side.term, common)? {
            workings.push(reduction(session, side, method, common, true)?);
        }
    }
    if workings.is_empty() {
        let other = step(session, sides[1].with_lambdas, Some(Reason::new("=", "the same")))?;
        workings.push(vec![step(session, sides[0].with_lambdas, None)?, other]);
    }
    Ok(ModelAnswer::Workings(workings))
}

fn step(session: &Session, term: Term, came_by: Option<Reason>) -> Result<Step, Stop> {
    Ok(Step { term: session.options.spelling().tree(&session.program.terms, term, None)?, came_by })
}

/// If it `stops`, that is at `end` and not at the strategy's own.
fn reduction(session: &mut Session, start: &LineTerm, method: Method, end: Term, stops: bool) -> Fallible<Vec<Step>> {
    let strategy = final_strategy(method, &session.options);
    let mut term = start.term;
    let mut steps = vec![step(session, start.with_lambdas, None)?];
    while steps.len() < MAX_LINES && !(stops && are_same(&mut session.program, term, end)?) {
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
