//! Joins each lesson of the course to its rendering.

use super::calls::{check_only, trace_calls};
use super::conversions::{export_graph, export_term};
use super::data;
use super::data::step::Step;
use super::runner::Runner;
use crate::Abstraction;
use crate::base::choices::{Format, Machine, Strategy};
use crate::base::lease::Lease;
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Fallible, Fault, Problem};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::text::{abridged, printable};
use crate::lessons::comparison::{compared_statements, measure_all};
use crate::lessons::graph_trace::trace_graph;
use crate::lessons::inspection::inspect;
use crate::lessons::secd::trace::{SecdEvent, trace_secd};
use crate::lessons::term_trace::{AllReductions, all_reductions, compare_strategies, trace_terms};
use crate::passes::cps::program::CpsPurpose;
use crate::render::derivation::show_elimination;
use crate::render::frame::Frame;
use crate::render::lessons::{show_inspection, show_measures, show_reductions, strategy_headings, strategy_row};
use crate::render::output::{Line, Output};
use crate::render::presenter::Presenter;
use crate::render::report::Error;
use crate::render::steps::Framing;
use crate::render::storyboard::{Shot, Storyboard};
use crate::runtime::plain::watch::Snapshot;
use crate::session::dump::DumpPlan;
use crate::session::options::Options;
use crate::session::remarks::{read_program, with_free_names};
use crate::session::stages::{Checked, Lowered, Runnable, Use};
use crate::session::state::Session;
use crate::term::program::Program;
use crate::term::table::Term;
use rustc_hash::FxHashMap;

const TEXTS: &[Format] = &[Format::Latex, Format::Text, Format::Json];
const PICTURES: &[Format] = &[Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];
const ALL: &[Format] =
    &[Format::Latex, Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];

pub type Lesson = fn(&mut Session, &[Source], &mut Presenter) -> Fallible<()>;

/// Gives a lesson as a document, which is closed whatever happens.
pub fn teach(
    runner: &mut Runner,
    lesson: Lesson,
    sources: &[Source],
    mut sink: impl FnMut(Line) -> bool,
) -> Result<(), Error> {
    let naming = runner.naming;
    runner.call(|session| {
        if session.options.code().is_some() {
            return Err(Problem::Usage("this {notation} is only for dumps; {notation compact} is short too").into());
        }
        let mut presenter = Presenter::new(session.options.format, Output::new(&mut sink, session.meter.clone()));
        if session.options.format == Format::Html {
            presenter.source = program_text(session, sources);
        }
        let shown = lesson(session, sources, &mut presenter);
        let ending = shown.as_ref().err().map(|fault| fault.problem.words(naming).0);
        let closed = presenter.finish(ending.as_deref());
        match closed {
            Err(fault) if matches!(*fault.problem, Problem::PictureTooTall(_)) => Err(fault),
            closed => shown.and(closed),
        }
    })
}

/// The start of the sources, to be shown beside a lesson.
fn program_text(session: &Session, sources: &[Source]) -> String {
    const LONGEST: usize = 20_000;
    let mut lines = Vec::new();
    for source in sources.iter().take(100).filter(|source| source.bytes().len() < 100 * LONGEST) {
        if let Ok(text) = source.decode(&mut Lease::new(&session.meter)) {
            lines.extend(abridged(text.trim_end(), LONGEST).lines().map(printable));
        }
    }
    abridged(&lines.join("\n"), LONGEST)
}

pub fn explain(session: &mut Session, sources: &[Source], presenter: &mut Presenter) -> Fallible<()> {
    session.options.check_format(TEXTS)?;
    if session.options.in_stages && session.options.abstraction != Abstraction::Turner {
        return Err(Problem::Usage("{in-stages} shows Turner's algorithm; leave out {abstraction}").into());
    }
    let checked = read_program(session, sources, Use::Abstract)?;
    let written: FxHashMap<u32, Term> =
        checked.statements().iter().filter_map(|each| Some((each.span.start, each.expression()?))).collect();
    let lowered = checked.without_effects(&mut session.program, &session.options, CpsPurpose::Dump)?;
    let plan = DumpPlan::of(&session.program, &session.options, lowered.statements());
    let mut lifter = session.options.lifter(false);
    for &statement in lowered.statements() {
        if !session.program.is_own(statement) {
            continue;
        }
        let before_cps = match (statement.expression(), written.get(&statement.span.start)) {
            (Some(term), Some(&own)) if own != term => Some(own),
            _ => None,
        };
        let shown = show_elimination(session, &plan, statement, before_cps, lifter.as_mut(), presenter);
        shown.map_err(|stop| Fault::from(stop).or_at(statement.span))?;
    }
    Ok(())
}

pub fn compare(session: &mut Session, sources: &[Source], presenter: &mut Presenter) -> Fallible<()> {
    session.options.check_format(TEXTS)?;
    let checked = read_program(session, sources, Use::Abstract)?;
    let lowered = checked.without_effects(&mut session.program, &session.options, CpsPurpose::Run)?;
    let plan = DumpPlan::of(&session.program, &session.options, lowered.statements());
    let compared = compared_statements(&session.program, &lowered);
    for &index in &compared {
        let measures = measure_all(session, &lowered, index)?;
        let term = session.program.term(lowered.statements()[index]).expect("it has been measured");
        if compared.len() > 1 && session.options.format != Format::Json {
            let framing = Framing::of(&session.options);
            let outline = framing.spelling.outline(&session.program.terms, term, None)?;
            let heading = outline.print(framing.spelling.syntax, framing.page(&session.meter, ""))?;
            presenter.heading(heading)?;
        }
        show_measures(presenter, session, &plan, term, &measures)?;
    }
    Ok(())
}

pub fn inspect_all(session: &mut Session, sources: &[Source], presenter: &mut Presenter) -> Fallible<()> {
    session.options.check_format(PICTURES)?;
    let checked = read_program(session, sources, Use::Show)?;
    let expressions =
        checked.statements().iter().filter_map(|statement| Some((statement.expression()?, statement.span)));
    for_each(expressions, |term| {
        let inspection = inspect(session, term)?;
        Ok(show_inspection(presenter, session, &inspection)?)
    })
}

pub fn trace(session: &mut Session, sources: &[Source], presenter: &mut Presenter) -> Fallible<()> {
    let Options { machine, strategy, .. } = session.options;
    session.options.check_format(match (machine, strategy) {
        (Machine::Terms, Some(Strategy::Compare)) => TEXTS,
        (Machine::Terms, Some(Strategy::All)) => PICTURES,
        (Machine::Secd | Machine::SecdCode, _) => TEXTS,
        (Machine::Calls, _) => &[Format::Text, Format::Json],
        (Machine::Terms | Machine::Graph, _) => ALL,
    })?;
    if machine == Machine::Calls && (session.options.shown_steps.is_some() || session.options.pages) {
        return Err(Problem::Usage("{machine calls} has no numbered steps; choose functions with {only}").into());
    }
    if machine != Machine::Calls && !session.options.only.is_empty() {
        return Err(Problem::Usage("{only} is for {machine calls}").into());
    }
    let has_steps = !matches!(strategy, Some(Strategy::All | Strategy::Compare));
    if !has_steps && (session.options.shown_steps.is_some() || session.options.pages) {
        return Err(Problem::Usage("this {strategy} gives no steps to choose among").into());
    }
    if session.options.pages {
        session.options.check_format(&[Format::Svg, Format::Tikz, Format::Dot, Format::Json, Format::Text])?;
    }
    presenter.choose(session.options.shown_steps.clone(), session.options.pages);
    let checked = read_program(session, sources, if machine == Machine::Calls { Use::Run } else { Use::Show })?;
    check_machine(&session.options)?;
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    let spelling = session.options.spelling();
    check_only(session)?;
    for_each(chosen(&lowered, session.options.expression), |term| match strategy {
        Some(Strategy::Compare) => {
            let mut rows = vec![strategy_headings()];
            compare_strategies(session, term, |program, run| {
                strategy_row(program, spelling, &run).map(|row| rows.push(row))
            })?;
            Ok(presenter.table(&rows, &[1])?)
        }
        Some(Strategy::All) => {
            let AllReductions { terms, cut_by } = all_reductions(session, term)?;
            show_reductions(presenter, session, &terms)?;
            cut_by.map_or(Ok(()), Err)
        }
        _ if machine == Machine::Calls => trace_calls(session, term, &mut presenter.out),
        _ => {
            let mut has_enough = false;
            let traced = each_frame(session, term, |traced| match traced {
                Traced::Code(code) => presenter.preface("code", &code),
                Traced::Frame(frame, _) => {
                    presenter.push(*frame)?;
                    has_enough = presenter.has_enough();
                    if has_enough { Err(Stop::Interrupted) } else { Ok(()) }
                }
            });
            if has_enough {
                return Ok(());
            }
            traced.map_err(|fault| with_free_names(&session.program, &[term.term()], fault))
        }
    })
}

/// Hands over each step of each expression as data.
pub fn each_step(session: &mut Session, checked: Checked, mut visit: impl FnMut(Step) -> bool) -> Fallible<()> {
    check_machine(&session.options)?;
    if matches!(session.options.strategy, Some(Strategy::All | Strategy::Compare)) {
        return Err(Problem::Usage("steps follow one strategy").into());
    }
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    let spelling = session.options.spelling();
    let meter = session.meter.clone();
    let mut bytes = 0;
    let mut hand_over = |shots: Vec<Shot<Option<data::Term>>>| {
        for shot in shots {
            let step = Step::of(shot);
            bytes += step.line.text.len() + 2 * step.svg.as_ref().map_or(0, String::len);
            meter.check_output(bytes as u64)?;
            if !visit(step) {
                return Err(Stop::Interrupted);
            }
        }
        Ok(())
    };
    let mut storyboard = Storyboard::default();
    let traced = for_each(chosen(&lowered, session.options.expression), |term| {
        each_frame(session, term, |traced| {
            let Traced::Frame(frame, state) = traced else { return Ok(()) };
            let term = match state {
                MachineState::Graph(program, snapshot) => Some(export_graph(program, snapshot, spelling.greek)),
                MachineState::Term(program, term) => Some(export_term(&program.terms, term, spelling)?),
                MachineState::Secd => None,
            };
            hand_over(storyboard.push(*frame, term))
        })
    });
    if traced.as_ref().is_err_and(|fault| fault.kind() == ErrorKind::Interrupted) {
        return traced;
    }
    hand_over(storyboard.flush())?;
    traced
}

/// That expression, or else all.
fn chosen(lowered: &Lowered, expression: Option<usize>) -> impl Iterator<Item = (Runnable, Span)> {
    lowered.expressions().skip(expression.unwrap_or(0)).take(expression.map_or(usize::MAX, |_| 1))
}

fn check_machine(options: &Options) -> Fallible<()> {
    let complaint = match options.machine {
        Machine::Terms => return Ok(()),
        _ if options.strategy.is_some() => "{strategy} is for {machine terms}",
        Machine::Secd | Machine::SecdCode if !options.profile().is_within_iswim => {
            "the SECD machine is for the untyped languages; try {lang iswim}"
        }
        _ => return Ok(()),
    };
    Err(Problem::Usage(complaint).into())
}

enum Traced<'a> {
    Code(String),
    Frame(Box<Frame>, MachineState<'a>),
}

enum MachineState<'a> {
    Graph(&'a Program, &'a Snapshot),
    Term(&'a Program, Term),
    Secd,
}

/// Runs a term on the machine of the options.
fn each_frame(session: &mut Session, term: Runnable, mut show: impl FnMut(Traced) -> Result<(), Stop>) -> Fallible<()> {
    let framing = Framing::of(&session.options);
    let meter = session.meter.clone();
    match session.options.machine {
        Machine::Graph => trace_graph(session, term, session.options.trace_limit(), |program, step| {
            show(Traced::Frame(
                framing.graph_frame(program, step)?.into(),
                MachineState::Graph(program, &step.snapshot),
            ))
        }),
        Machine::Calls => Err(Problem::Usage("{machine calls} has no steps that are terms").into()),
        Machine::Terms => trace_terms(session, term, |program, step| {
            show(Traced::Frame(framing.term_frame(program, step)?.into(), MachineState::Term(program, step.term)))
        }),
        Machine::Secd | Machine::SecdCode => trace_secd(session, term, |event| match event {
            SecdEvent::Code(code) => show(Traced::Code(code)),
            SecdEvent::State(state, by) => {
                show(Traced::Frame(framing.state_frame(&meter, &state, by).into(), MachineState::Secd))
            }
        }),
    }
}

/// A program with no expression is a slip, as there is nothing to show.
fn for_each<T>(expressions: impl Iterator<Item = (T, Span)>, mut show: impl FnMut(T) -> Fallible<()>) -> Fallible<()> {
    let mut outcome = Err(Problem::Usage("the program has no expression").into());
    for (term, span) in expressions {
        show(term).map_err(|fault| fault.or_at(span))?;
        outcome = Ok(());
    }
    outcome
}
