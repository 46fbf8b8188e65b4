//! `trace --machine calls`: a tracked run, with a log of its calls.

use rustc_hash::FxHashSet;

use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::Reservation;
use crate::base::symbols::Symbol;
use crate::languages::notation::Syntax;
use crate::print::data::print_sketch;
use crate::print::sketches::print_equational;
use crate::runtime::tracking::call_log::{CallEvent, CallLog};
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::session::tracked_run::run_tracked;
use crate::session::values::value_of;
use crate::term::program::Program;
use crate::term::table::Node;

/// A step of this trace is a call that is shown. For each there may be so many rewrites, so that a loop that has no
/// such call ends too.
const REWRITES_A_CALL: u64 = 50_000;

/// A call as it starts, or with its result.
pub struct Call {
    pub depth: usize,
    pub name: String,
    pub arguments: Vec<String>,
    pub result: Option<String>,
}

/// Hands over the calls, and gives the value.
pub fn trace_calls(
    session: &mut Session,
    term: Runnable,
    mut visit: impl FnMut(Call) -> Result<(), Stop>,
) -> Fallible<String> {
    let only = session.options.only.clone();
    let most = session.options.trace_limit();
    let meter = session.meter.clone();
    let log = CallLog::new(only, most, Reservation::new(&meter));
    let rewrites = most.max(1).saturating_mul(REWRITES_A_CALL);
    let evaluate = |session: &mut Session, config| Ok(value_of(session, config, term)?.0);
    let mut value = run_tracked(session, rewrites, |tracker| tracker.log = Some(log), evaluate);
    if let Err(fault) = &mut value
        && let Problem::Stop(Stop::Steps(_)) | Problem::StrictStop(Stop::Steps(_)) = *fault.problem
    {
        *fault.problem = Problem::Stop(Stop::Steps(most));
    }
    let calls = std::mem::take(&mut session.calls);
    let profile = session.options.profile();
    let print = |sketch, is_argument| match profile.syntax {
        Syntax::Equational => print_equational(sketch, &session.program.terms.symbols, is_argument),
        _ => print_sketch(sketch, profile.typing.pairs, is_argument),
    };
    for CallEvent { depth, name, arguments, result } in calls {
        let arguments = arguments.into_iter().map(|sketch| print(sketch, true)).collect();
        visit(Call { depth, name, arguments, result: result.map(|sketch| print(sketch, false)) })?;
    }
    value
}

/// Refuses a name of `only` that is neither a definition nor bound to a local one.
pub fn check_only(session: &Session) -> Fallible<()> {
    if session.options.only.is_empty() {
        return Ok(());
    }
    let Program { terms, definitions, .. } = &session.program;
    let mut names: FxHashSet<Symbol> = definitions.iter().map(|definition| definition.name).collect();
    for term in terms.all() {
        if let Node::Apply(function, _) = terms.node(term)
            && let Node::Lambda(name, _) = terms.node(function)
        {
            names.insert(name);
        }
    }
    let is_known = |name: &str| terms.symbols.find(name).is_some_and(|name| names.contains(&name));
    match session.options.only.iter().find(|name| !is_known(name)) {
        Some(unknown) => Err(Problem::NoSuchFunction(unknown.clone()).into()),
        None => Ok(()),
    }
}
