//! A reduction on the machine of the options, as events.

use super::calls::{Call, check_only, trace_calls};
use super::graph_trace::{GraphStep, trace_graph};
use super::secd::machine::Secd;
use super::step::Reason;
use super::term_trace::{Reduct, StrategyRun, TermStep, all_reductions, compare_strategies, trace_terms};
use crate::base::choices::{Machine, Strategy};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::span::Span;
use crate::base::text::{abridged, printable};
use crate::passes::cps::program::CpsPurpose;
use crate::print::page::{Page, Printed};
use crate::session::notes::with_free_names;
use crate::session::options::Options;
use crate::session::stages::{Checked, Runnable};
use crate::session::state::Session;
use crate::term::numerals::write_out_numerals;
use crate::term::program::Program;

pub enum Event<'a> {
    /// The start of an expression's text, before its other events.
    Expression(String),
    Graph(&'a Program, &'a GraphStep),
    Term(&'a Program, &'a TermStep),
    /// The compiled SECD machine's code, before it starts.
    Code(Printed),
    /// A state of the SECD machine, and the transition that led to it.
    State(Printed, Option<Reason>),
    Strategies(Vec<StrategyRun>),
    /// The graph of every reduction, nearest first.
    Reductions(&'a Program, &'a [Reduct]),
    Call(Call),
    /// The value of the expression whose calls have been given.
    Value(String),
}

/// Hands `visit` the events of each expression. It says whether it wants more of that expression.
pub fn trace(
    session: &mut Session,
    checked: Checked,
    mut visit: impl FnMut(Event) -> Result<bool, Stop>,
) -> Fallible<()> {
    check_machine(&session.options)?;
    // The calls are those of a real run, and a graph is that of the value alone.
    let checked =
        if session.options.machine == Machine::Calls { checked.printed(&mut session.program) } else { checked };
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    check_only(session)?;
    let chosen = session.options.expression;
    let expressions = lowered.expressions().skip(chosen.unwrap_or(0)).take(chosen.map_or(usize::MAX, |_| 1));
    for_each(expressions.map(|(term, span)| ((term, span), span)), |(term, span)| {
        let text = session.program.files.first_line(span).unwrap_or_default();
        visit(Event::Expression(abridged(&printable(&text), 80)))?;
        let mut wants_more = true;
        let traced = trace_term(session, term, |event| {
            wants_more = visit(event)?;
            if wants_more { Ok(()) } else { Err(Stop::Interrupted) }
        });
        if wants_more {
            traced.map_err(|fault| with_free_names(&session.program, &[term.term()], fault))
        } else {
            Ok(())
        }
    })
}

fn check_machine(options: &Options) -> Fallible<()> {
    let complaint = match options.machine {
        Machine::Terms | Machine::Secd | Machine::SecdCode if options.profile().has_scripts() => {
            "this machine has no rules for matching and constructors; use {machine graph} or {machine calls}"
        }
        Machine::Terms => return Ok(()),
        _ if options.strategy.is_some() => "{strategy} is for {machine terms}",
        Machine::Secd | Machine::SecdCode if !options.profile().is_within_iswim => {
            "the SECD machine is for the untyped languages; try {lang iswim}"
        }
        Machine::Graph | Machine::Calls | Machine::Secd | Machine::SecdCode => return Ok(()),
    };
    Err(Problem::Usage(complaint).into())
}

fn trace_term(session: &mut Session, term: Runnable, mut visit: impl FnMut(Event) -> Result<(), Stop>) -> Fallible<()> {
    let limit = session.options.trace_limit();
    if session.options.machine != Machine::Calls {
        write_out_numerals(&mut session.program, term.term())?;
    }
    match (session.options.machine, session.options.strategy) {
        (Machine::Graph, _) => trace_graph(session, term, limit, |program, step| visit(Event::Graph(program, step))),
        (Machine::Terms, Some(Strategy::Compare)) => Ok(visit(Event::Strategies(compare_strategies(session, term)?))?),
        (Machine::Terms, Some(Strategy::All)) => {
            let (reducts, cut_by) = all_reductions(session, term)?;
            visit(Event::Reductions(&session.program, &reducts))?;
            cut_by.map_or(Ok(()), Err)
        }
        (Machine::Terms, _) => trace_terms(session, term, |program, step| visit(Event::Term(program, step))),
        (Machine::Secd | Machine::SecdCode, _) => trace_secd(session, term, visit),
        (Machine::Calls, _) => {
            let value = trace_calls(session, term, |call| visit(Event::Call(call)))?;
            Ok(visit(Event::Value(value))?)
        }
    }
}

fn trace_secd(session: &mut Session, term: Runnable, mut visit: impl FnMut(Event) -> Result<(), Stop>) -> Fallible<()> {
    let Session { program, options, meter, .. } = session;
    let style = options.style();
    let is_compiled = options.machine == Machine::SecdCode;
    let mut machine = Secd::new(program, style.spelling, term.term(), is_compiled)?;
    if is_compiled {
        visit(Event::Code(machine.listing(term.term(), Page::new(meter))?))?;
    }
    visit(Event::State(machine.show(style.page(meter, ""))?, None))?;
    let mut steps = 0;
    while !machine.is_finished() {
        if steps == options.trace_limit() {
            return Err(Stop::Steps(steps).into());
        }
        steps += 1;
        meter.steps.add(1);
        let transition = Reason::new("→", machine.step()?);
        let is_shown = steps >= options.first_shown_step() as u64;
        let state = if is_shown { machine.show(style.page(meter, "→ "))? } else { Printed::default() };
        visit(Event::State(state, Some(transition)))?;
    }
    Ok(())
}

/// A program with no expression is a slip, as there is nothing to show.
pub fn for_each<T>(
    expressions: impl Iterator<Item = (T, Span)>,
    mut show: impl FnMut(T) -> Fallible<()>,
) -> Fallible<()> {
    let mut outcome = Err(Problem::Usage("the program has no expression").into());
    for (term, span) in expressions {
        show(term).map_err(|fault| fault.or_at(span))?;
        outcome = Ok(());
    }
    outcome
}
