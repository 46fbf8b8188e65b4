//! The algorithms side by side.

use std::sync::Arc;

use crate::abstraction::size::leaves_after_remove;
use crate::abstraction::translation::Translation;
use crate::base::choices::Abstraction;
use crate::base::fault::Fallible;
use crate::base::meter::{Limits, Meter, Stop};
use crate::base::problem::Problem;
use crate::passes::cps::program::CpsPurpose;
use crate::passes::lifting::lifter::Lifter;
use crate::print::combinators::Combinators;
use crate::print::page::Printed;
use crate::print::style::Style;
use crate::session::config::EngineConfig;
use crate::session::dump::DumpPlan;
use crate::session::engine::Engine;
use crate::session::options::Options;
use crate::session::stages::{Checked, Runnable};
use crate::session::state::Session;
use crate::term::program::{Action, Origin, Program};
use crate::term::table::Term;

/// Those with only S, K and I first, and among them those with the largest results.
const ALGORITHMS: [Abstraction; 9] = [
    Abstraction::Remove,
    Abstraction::Curry,
    Abstraction::CurryEta,
    Abstraction::Tromp,
    Abstraction::Turner,
    Abstraction::TurnerPrime,
    Abstraction::Kiselyov,
    Abstraction::Lift,
    Abstraction::FullLift,
];

/// A larger combinator form is not built.
const MAX_LEAVES: u64 = 1_000_000;
/// A longer one is not shown.
const LONGEST_SHOWN: u64 = 60;
/// If the options set no limit.
const MAX_STEPS: u64 = 10_000_000;

/// What one algorithm makes of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measure {
    /// The algorithm.
    pub algorithm: Abstraction,
    /// The leaves of the combinator form and of the definitions that it needs, unless they are too many to count.
    pub size: Option<u128>,
    /// What running it takes.
    pub cost: Cost,
}

/// The steps that a term takes in the plain gear. For a function, those of one call, until the head of its result is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// It reaches its result in so many.
    Steps(u64),
    /// It was stopped after so many.
    MoreThan(u64),
    /// It ends in an error.
    Stuck,
    /// It, or its result, is too large to build.
    Unknown,
}

/// What each algorithm makes of one term.
pub struct Comparison {
    pub term: Term,
    pub is_one_of_several: bool,
    /// Each with the term's form, if that is short.
    pub rows: Vec<(Measure, Printed)>,
}

/// Hands `visit` the program's expressions, or its definitions if it has none, until that gives `false`.
pub fn compare(
    session: &mut Session,
    checked: Checked,
    mut visit: impl FnMut(&Program, Comparison) -> Result<bool, Stop>,
) -> Fallible<()> {
    let lowered = checked.without_effects(&mut session.program, &session.options, CpsPurpose::Run)?;
    let statements = lowered.statements();
    let plan = DumpPlan::of(&session.program, &session.options, statements);
    let has_expressions = statements.iter().any(|statement| statement.expression().is_some());
    let is_compared = |&index: &usize| match statements[index].action {
        Action::Evaluate(_) => true,
        Action::Define(_) => !has_expressions && session.program.is_own(statements[index]),
        Action::Clear => false,
    };
    let compared: Vec<usize> = (0..statements.len()).filter(is_compared).collect();
    for &index in &compared {
        let term = session.program.term(statements[index]).expect("the statement has a term");
        let runnable = lowered.runnable(&mut session.program, index).expect("the statement has a term");
        let rows = measure_all(session, &plan, term, runnable)?;
        if !visit(&session.program, Comparison { term, is_one_of_several: compared.len() > 1, rows })? {
            break;
        }
    }
    Ok(())
}

fn measure_all(
    session: &mut Session,
    plan: &DumpPlan,
    term: Term,
    runnable: Runnable,
) -> Fallible<Vec<(Measure, Printed)>> {
    let parameters = session.program.terms.under_lambdas(term, u32::MAX).0.len();
    let mut measures = Vec::new();
    for algorithm in ALGORITHMS {
        if algorithm.lifts() && !session.options.can_lift() {
            continue;
        }
        let checkpoint = session.program.checkpoint();
        let options = Options { abstraction: algorithm, ..session.options.clone() };
        let mut measured = runnable;
        let mut sized = term;
        if let Some(mut lifter) = options.lifter(true) {
            measured = runnable.lifted(&mut session.program, &mut lifter)?;
            sized = runnable.lifted(&mut session.program, &mut options.lifter(false).expect("it lifts"))?.term();
        }
        let size = size(session, sized, algorithm)?;
        let is_small = size.is_some_and(|size| size <= MAX_LEAVES.into());
        let cost = if is_small { cost(session, measured, parameters, algorithm)? } else { Cost::Unknown };
        session.undo(checkpoint);
        let form = match (size, options.lifter(false)) {
            (Some(..=40), Some(lifter)) => lifted_form(session, term, lifter),
            (_, None) if is_small => combinator_form(session, plan, term, &options),
            _ => Ok(Printed::default()),
        };
        let form = match form {
            Err(Stop::Interrupted) => return Err(Stop::Interrupted.into()),
            Ok(form) if form.text.chars().count() as u64 <= LONGEST_SHOWN => form,
            _ => Printed::default(),
        };
        measures.push((Measure { algorithm, size, cost }, form));
    }
    Ok(measures)
}

fn combinator_form(session: &Session, plan: &DumpPlan, term: Term, options: &Options) -> Result<Printed, Stop> {
    let style = Style { width: None, ..options.style() };
    let short = session.meter.beside(&Limits { output: LONGEST_SHOWN, ..options.limits.clone() });
    let words = Combinators::new(&session.program, style.spelling, &plan.renamed);
    options.translation().with_result(&session.program.terms, term, &small_meter(session), |made| {
        words.print(made, style, style.page(&short, ""))
    })
}

/// A lifted term and its new rules.
fn lifted_form(session: &mut Session, term: Term, mut lifter: Lifter) -> Result<Printed, Stop> {
    let style = session.options.style();
    let lifted = lifter.expression(&mut session.program, term)?;
    let mut form = style.term(&session.program.terms, lifted)?;
    for (index, &rule) in lifter.rules.iter().enumerate() {
        form = form.then(if index == 0 { " where " } else { "; " }).then(style.rule(&session.program, rule, "=")?);
    }
    Ok(form)
}

/// A meter under which a combinator form that is too large to be worth building is refused.
fn small_meter(session: &Session) -> Arc<Meter> {
    let limits = &session.options.limits;
    session.meter.beside(&Limits { output: 2 * MAX_LEAVES, memory: limits.memory.min(256 << 20), ..limits.clone() })
}

fn size(session: &Session, term: Term, algorithm: Abstraction) -> Result<Option<u128>, Stop> {
    let program = &session.program;
    let meter = small_meter(session);
    let is_built_in = |global| program.definition(global).origin < Origin::Imported;
    let needed = program.needed(program.terms.globals(term), is_built_in).into_iter().flatten();
    let mut size = 0u128;
    for part in needed.map(|global| program.definition(global).body).chain([term]) {
        let leaves = match algorithm {
            _ if algorithm.lifts() => Ok(program.terms.leaves(part).count() as u128),
            Abstraction::Remove => leaves_after_remove(&program.terms, part),
            _ => Translation { algorithm, ..session.options.translation() }.with_result(
                &program.terms,
                part,
                &meter,
                |made| Ok(made.leaves.into()),
            ),
        };
        size = match leaves {
            Ok(leaves) => size.saturating_add(leaves),
            Err(Stop::Interrupted) => return Err(Stop::Interrupted),
            Err(_) => return Ok(None),
        };
    }
    Ok((size < u128::MAX).then_some(size))
}

/// A function is a result already, and reading all of it back would take a step for each leaf. So if the term has
/// `parameters`, this is the cost of one call, up to the head of what that gives.
fn cost(session: &mut Session, term: Runnable, parameters: usize, abstraction: Abstraction) -> Fallible<Cost> {
    let options = Options { abstraction, fuse: false, ..session.options.clone() };
    let limits = &options.limits;
    let steps = limits.steps.or(Some(MAX_STEPS));
    let meter = session.meter.beside(&Limits {
        steps,
        memory: limits.memory.min(512 << 20),
        output: 4 * MAX_LEAVES,
        ..limits.clone()
    });
    let mut engine = Engine::new(EngineConfig::of(&options), meter.clone());
    let mut nodes = 0;
    let count_node = |_| {
        nodes += 1;
        if nodes > MAX_LEAVES { Err(Stop::Output(nodes)) } else { Ok(()) }
    };
    let ran = if parameters > 0 {
        let call = term.applied_to_unknowns(&mut session.program, parameters);
        // Optimisations would take the call for a `let`, and carry it out.
        let mut lazy = Engine::new(EngineConfig::lazy(&options).unoptimised(), meter.clone());
        // A primitive is stuck on an unknown.
        lazy.evaluate(&mut session.program, call)
            .or_else(|fault| if let Problem::Stuck(_) = *fault.problem { Ok(()) } else { Err(fault) })
    } else {
        engine.result(&mut session.program, &options, term, MAX_LEAVES, count_node).map(drop)
    };
    let Err(fault) = ran else { return Ok(Cost::Steps(meter.steps.get())) };
    match *fault.problem {
        Problem::Stop(Stop::Interrupted) => Err(fault),
        Problem::Stop(Stop::Steps(limit)) => Ok(Cost::MoreThan(limit)),
        Problem::Stop(_) => Ok(Cost::Unknown),
        _ => Ok(Cost::Stuck),
    }
}
