//! Reductions by substitution: one under a strategy, how each strategy ends, and all of them at once.

use super::abbreviations::{AlphaClasses, expanded};
use super::redex::{Contraction, Redex, Rewriter};
use super::rule_names::chain;
use super::search::Reducts;
use super::strategy::{Next, Reduction};
use crate::base::choices::Strategy;
use crate::base::lease::{Lease, SMALLEST_BLOCK};
use crate::base::meter::{Limits, Stop};
use crate::base::problem::{ErrorKind, Fallible, Fault, Problem};
use crate::print::terms::print_subterm;
use crate::session::options::Options;
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::term::program::Program;
use crate::term::table::Term;

pub struct TermStep {
    pub term: Term,
    /// The place of the next redex.
    pub marked: Option<u32>,
    pub came_by: Option<Taken>,
    pub next: Option<Contraction>,
}

/// A step that has been taken.
pub struct Taken {
    pub rule: Contraction,
    pub before: Term,
    /// In the applied calculus: the named rules of the step, outermost first, each with the place that it is about.
    pub chain: Vec<(String, u32)>,
}

/// The strategy that is asked for, or else the way in which the language runs.
fn strategy_of(options: &Options) -> Strategy {
    options.strategy.unwrap_or(match (options.is_strict(), options.profile().has_normal_forms()) {
        (true, _) => Strategy::CallByValue,
        (false, true) => Strategy::Normal,
        (false, false) => Strategy::CallByName,
    })
}

pub fn trace_terms(
    session: &mut Session,
    term: Runnable,
    mut visit: impl FnMut(&mut Program, &TermStep) -> Result<(), Stop>,
) -> Fallible<()> {
    let options = session.options.clone();
    let strategy = strategy_of(&options);
    let is_by_value = !matches!(strategy, Strategy::CallByName | Strategy::Normal | Strategy::Head);
    let mut reduction = Reduction::new(Rewriter::of(session, term.term()), term.term(), strategy, options.eta);
    let mut came_by = None;
    let mut lease = Lease::new(&reduction.rewriter.program.terms.meter);
    loop {
        let next = reduction.next()?;
        let term = reduction.term;
        let program = &mut *reduction.rewriter.program;
        let (marked, rule) = match next {
            Next::Redex(Redex { place, rule }) => (Some(place), Some(rule)),
            Next::Stuck(_) | Next::Finished | Next::Cycle => (None, None),
        };
        visit(program, &TermStep { term, marked, came_by, next: rule })?;
        let redex = match next {
            Next::Redex(redex) => redex,
            Next::Finished => return Ok(()),
            Next::Cycle => return Err(Problem::Cycle.into()),
            Next::Stuck(place) => {
                return Err(Problem::Stuck(print_subterm(&mut program.terms, term, place, options.spelling())?).into());
            }
        };
        reduction.take(redex, options.trace_limit())?;

        let terms = &reduction.rewriter.program.terms;
        let mut taken = Taken { rule: redex.rule, before: term, chain: Vec::new() };
        if !matches!(redex.rule, Contraction::Unfold(_)) {
            terms.meter.steps.add(1);
            if options.profile().is_applied_calculus {
                taken.chain = chain(terms, term, redex, is_by_value);
                lease.resize(taken.chain.len() * (size_of::<(String, u32)>() + SMALLEST_BLOCK))?;
            }
        }
        came_by = Some(taken);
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
    pub last: Term,
}

/// How each strategy ends. A run's terms last only until `visit` returns.
pub fn compare_strategies(
    session: &mut Session,
    term: Runnable,
    mut visit: impl FnMut(&Program, StrategyRun) -> Result<(), Stop>,
) -> Fallible<()> {
    let limit = session.options.trace_limit();
    let eta = session.options.eta;
    for &strategy in Strategy::ALL.iter().filter(|strategy| !matches!(strategy, Strategy::All | Strategy::Compare)) {
        let mark = session.program.terms.mark();
        let mut reduction = Reduction::new(Rewriter::of(session, term.term()), term.term(), strategy, eta);
        let ending = match run_to_end(&mut reduction, strategy, limit) {
            Ok(ending) => ending,
            Err(fault) => match fault.kind() {
                ErrorKind::Interrupted => return Err(fault),
                ErrorKind::Limit => Ending::Limit,
                _ => Ending::Stuck,
            },
        };
        let run = StrategyRun { strategy, steps: reduction.steps, ending, last: reduction.term };
        visit(&session.program, run)?;
        session.program.terms.release(mark);
    }
    Ok(())
}

fn run_to_end(reduction: &mut Reduction, strategy: Strategy, limit: u64) -> Fallible<Ending> {
    loop {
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

/// The graph of every reduction of a term, or as much of it as the limits allow.
pub struct AllReductions {
    /// Nearest first.
    pub terms: Vec<Reduct>,
    /// Why it is not whole.
    pub cut_by: Option<Fault>,
}

pub struct Reduct {
    pub term: Term,
    /// Each with the index of the term that it gives.
    pub steps: Vec<(Contraction, usize)>,
    pub has_all_steps: bool,
}

pub fn all_reductions(session: &mut Session, term: Runnable) -> Fallible<AllReductions> {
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
    Ok(AllReductions { terms: terms.collect(), cut_by })
}
