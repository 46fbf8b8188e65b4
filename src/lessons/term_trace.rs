//! Reductions by substitution: one under a strategy, how each strategy ends, and all of them at once.

use super::abbreviations::AlphaClasses;
use super::redex::{Contraction, Redex, Rewriter};
use super::rule_names::chain;
use super::search::Reducts;
use super::strategy::{Next, Reduction};
use crate::base::choices::{Format, Strategy};
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::{Limits, Stop};
use crate::base::problem::{ErrorKind, Problem};
use crate::base::reservation::{Reservation, SMALLEST_BLOCK};
use crate::print::page::Printed;
use crate::session::options::Options;
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::term::numerals::is_doubled;
use crate::term::program::Program;
use crate::term::table::Term;
use crate::term::unfolding::expanded;

pub struct TermStep {
    pub term: Term,
    /// The place of the next redex.
    pub highlighted: Option<u32>,
    pub came_by: Option<Contraction>,
    pub next: Option<Contraction>,
    /// In the applied calculus: the named rules of the step that led here, outermost first.
    pub rule_names: Vec<String>,
    /// For LaTeX, its derivation by those rules.
    pub proof: Vec<Inference>,
}

impl TermStep {
    fn new(term: Term, came_by: Option<Contraction>) -> Self {
        Self { term, highlighted: None, came_by, next: None, rule_names: Vec::new(), proof: Vec::new() }
    }
}

/// `from → to`, by a rule.
#[derive(Clone)]
pub struct Inference {
    pub from: Printed,
    pub to: Printed,
    pub rule: String,
}

pub fn trace_terms(
    session: &mut Session,
    term: Runnable,
    mut visit: impl FnMut(&Program, &TermStep) -> Result<(), Stop>,
) -> Fallible<()> {
    let options = session.options.clone();
    let strategy = options.strategy.unwrap_or(options.own_strategy());
    let style = options.style();
    let is_by_value = !matches!(strategy, Strategy::CallByName | Strategy::Normal | Strategy::Head);
    let mut reduction = Reduction::new(Rewriter::of(session, term.term()), term.term(), strategy, options.eta);
    let mut step = TermStep::new(term.term(), None);
    let first_shown = options.first_shown_step();
    let mut number = 0;
    let mut reservation = Reservation::new(&reduction.rewriter.program.terms.meter);
    loop {
        reduction.forget_earlier_terms()?;
        let next = reduction.next()?;
        let term = reduction.term;
        step.term = term;
        let program = &mut *reduction.rewriter.program;
        if let Next::Redex(Redex { place, rule }) = next {
            step.highlighted = Some(place);
            step.next = Some(rule);
        }
        visit(program, &step)?;
        let redex = match next {
            Next::Redex(Redex { rule: Contraction::Unfold(global), .. }) if is_doubled(program, global) => {
                return Err(Stop::Output(options.limits.output).into());
            }
            Next::Redex(redex) => redex,
            Next::Finished => return Ok(()),
            Next::Cycle => return Err(Problem::Cycle.into()),
            Next::Stuck(place) => {
                return Err(Problem::Stuck(style.subterm(&mut program.terms, term, place)?.text).into());
            }
        };
        reduction.take(redex, options.trace_limit())?;

        number += 1;
        let terms = &mut reduction.rewriter.program.terms;
        terms.meter.steps.add(redex.rule.is_step().into());
        step = TermStep::new(reduction.term, Some(redex.rule));
        if !redex.rule.is_step() || !options.profile().is_applied_calculus {
            continue;
        }
        let mut bytes = 0;
        for (rule, place) in chain(terms, term, redex, is_by_value) {
            if style.format == Format::Latex && number >= first_shown {
                let from = style.subterm(terms, term, place)?;
                let to = style.subterm(terms, step.term, place)?;
                bytes += 2 * (from.bytes() + to.bytes());
                terms.meter.check_output(bytes as u64 / 10)?;
                step.proof.push(Inference { from, to, rule: rule.clone() });
            }
            bytes += size_of::<(String, u32)>() + SMALLEST_BLOCK;
            reservation.resize(bytes)?;
            step.rule_names.push(rule);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    NormalForm,
    HeadNormalForm,
    Value,
    Cycle,
    Stuck,
    Limit,
}

pub struct StrategyRun {
    pub strategy: Strategy,
    pub steps: u64,
    pub ending: Ending,
    /// Its last term, if that is short.
    pub last: Printed,
}

/// How each strategy ends.
pub fn compare_strategies(session: &mut Session, term: Runnable) -> Fallible<Vec<StrategyRun>> {
    let mut runs = Vec::new();
    let limit = session.options.trace_limit();
    let eta = session.options.eta;
    for &strategy in Strategy::ALL.iter().filter(|strategy| !matches!(strategy, Strategy::All | Strategy::Compare)) {
        let watermark = session.program.terms.watermark();
        let mut reduction = Reduction::new(Rewriter::of(session, term.term()), term.term(), strategy, eta);
        let ending = match run_to_end(&mut reduction, strategy, limit) {
            Ok(ending) => ending,
            Err(fault) => match fault.kind() {
                ErrorKind::Interrupted => return Err(fault),
                ErrorKind::Limit => Ending::Limit,
                _ => Ending::Stuck,
            },
        };
        let Reduction { steps, term: last, .. } = reduction;
        let terms = &session.program.terms;
        let is_short = ending != Ending::Limit && terms.size(last) < 10_000;
        let last = if is_short { session.options.style().term(terms, last)?.abridged(200) } else { Printed::default() };
        runs.push(StrategyRun { strategy, steps, ending, last });
        session.program.terms.release(watermark);
    }
    Ok(runs)
}

fn run_to_end(reduction: &mut Reduction, strategy: Strategy, limit: u64) -> Fallible<Ending> {
    loop {
        reduction.forget_earlier_terms()?;
        match reduction.next()? {
            Next::Redex(redex) => reduction.take(redex, limit)?,
            Next::Cycle => return Ok(Ending::Cycle),
            Next::Stuck(_) => return Ok(Ending::Stuck),
            Next::Finished if strategy.reaches_normal_form() => return Ok(Ending::NormalForm),
            Next::Finished if strategy == Strategy::Head => return Ok(Ending::HeadNormalForm),
            Next::Finished => return Ok(Ending::Value),
        }
    }
}

pub struct Reduct {
    pub term: Term,
    /// Each with the index of the term that it gives.
    pub steps: Vec<(Contraction, usize)>,
    pub has_all_steps: bool,
}

/// The graph of every reduction of a term, nearest first, or as much of it as the limits allow and why that is not all.
pub fn all_reductions(session: &mut Session, term: Runnable) -> Fallible<(Vec<Reduct>, Option<Fault>)> {
    let Options { eta, limits: Limits { output, .. }, .. } = session.options;
    let limit = session.options.trace_limit();
    let start = expanded(&mut session.program, term.term(), false)?;
    let mut rewriter = Rewriter::of(session, term.term());
    let mut classes = AlphaClasses::default();
    let mut reducts = Reducts::new(&rewriter, &mut classes, start, eta)?;
    let mut steps = 0;
    let mut nodes = 0;
    let mut cut_by = None;
    while !reducts.is_complete() && cut_by.is_none() {
        let explored = reducts.explore(&mut rewriter, &mut classes, |size| {
            steps += 1;
            nodes += u64::from(size);
            steps <= limit && nodes <= output / 16
        });
        cut_by = match explored {
            Ok(true) => None,
            Ok(false) if steps > limit => Some(Stop::Steps(limit).into()),
            Ok(false) => Some(Stop::Output(output).into()),
            Err(fault) => Some(fault),
        };
    }
    // The term at which the search was cut short has only some of its steps.
    let explored = if cut_by.is_some() { reducts.edges.len() - 1 } else { reducts.edges.len() };
    let mut edges = reducts.edges.into_iter();
    let terms = reducts.terms.iter().enumerate().map(|(index, &(term, _))| Reduct {
        term,
        steps: edges.next().unwrap_or_default(),
        has_all_steps: index < explored,
    });
    Ok((terms.collect(), cut_by))
}
