//! The model answer to a question: a working that earns its marks.

use super::derivation::show_derivation;
use super::frame::{Frame, Reason};
use super::latex::text_mode;
use super::output::Output;
use super::presenter::Presenter;
use crate::base::choices::Format;
use crate::base::meter::Stop;
use crate::base::problem::Fallible;
use crate::base::span::Span;
use crate::lessons::redex::{Contraction, Rewriter};
use crate::lessons::strategy::{Next, Reduction};
use crate::marking::exam::{ReadyQuestion, default_strategy};
use crate::session::dump::DumpPlan;
use crate::session::state::Session;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;
use std::mem;

/// A longer working goes on to its end in one line.
const MOST_LINES: usize = 100;

pub fn show_model_answer(session: &mut Session, question: &ReadyQuestion, output: &mut Output) -> Fallible<()> {
    let mut frames = match question.end {
        Some(end) => reduction(session, question, end)?,
        None => derivation(session, question)?,
    };
    let label = &question.set.label;
    let format = session.options.format;
    if format == Format::Latex {
        output.line(format!("\\paragraph{{{}}}", text_mode(label)))?;
    } else {
        let is_number = label.starts_with(|c: char| c.is_ascii_digit());
        frames[0].term =
            mem::take(&mut frames[0].term).after(&format!("{label}{} ", if is_number { '.' } else { ':' }));
    }
    let mut sent = Ok(());
    let mut sink = |line| {
        sent = output.send(line);
        sent.is_ok()
    };
    let mut presenter = Presenter::new(format, Output::new(&mut sink, session.meter.clone()));
    frames.into_iter().try_for_each(|frame| presenter.push(frame))?;
    presenter.finish(None)
}

fn frame(session: &Session, term: Term, came_by: Option<Reason>) -> Result<Frame, Stop> {
    Ok(Frame {
        term: session.options.spelling().print(&session.program.terms, term, None)?,
        came_by,
        ..Frame::default()
    })
}

fn reduction(session: &mut Session, question: &ReadyQuestion, end: Term) -> Fallible<Vec<Frame>> {
    let strategy = question.method.strategy.unwrap_or(default_strategy(session));
    let greek = session.options.spelling().greek;
    let mut term = question.start.term;
    let mut frames = vec![frame(session, question.start.with_lambdas, None)?];
    while frames.len() < MOST_LINES {
        let mut reduction = Reduction::new(Rewriter::of(session, term), term, strategy, false);
        let Next::Redex(redex) = reduction.next()? else { break };
        reduction.take(redex, 1)?;
        term = reduction.term;
        let rule = redex.rule.name(&session.program, greek);
        let reason = if let Contraction::Unfold(_) = redex.rule { Reason::equal(rule) } else { Reason::step(rule) };
        frames.push(frame(session, term, Some(reason))?);
    }
    if frames.len() == 1 || frames.len() == MOST_LINES {
        let rule = if frames.len() == 1 { "no redex" } else { "and so on" };
        frames.push(frame(session, end, Some(Reason { sign: "→*", rule: rule.into() }))?);
    }
    Ok(frames)
}

fn derivation(session: &mut Session, question: &ReadyQuestion) -> Fallible<Vec<Frame>> {
    let term = question.start.with_lambdas;
    let statement = Statement { action: Action::Evaluate(term), span: Span::NOWHERE };
    let options = session.options.clone();
    session.options.abstraction = question.method.algorithm;
    session.options.width = None;
    let mut frames = Vec::new();
    let shown = show_derivation(session, &DumpPlan::default(), statement, |frame| {
        frames.push(frame);
        if frames.len() < MOST_LINES { Ok(()) } else { Err(Stop::Steps(0)) }
    });
    let form = session.options.translation().as_term(&mut session.program, term, 0);
    session.options = options;
    if shown.is_err() || frames.len() == 1 {
        frames.push(frame(session, form?, Some(Reason::equal("and so on")))?);
    }
    Ok(frames)
}
