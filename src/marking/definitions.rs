//! Marks a definition by the equations that it has to satisfy.

use super::grading::{Grader, Method, undecided};
use super::question::{Equations, final_strategy, free_names, free_names_within, has_name, is_called};
use super::script::workings::Script;
use super::sheet::Specification;
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fallible;
use crate::base::problem::ErrorKind;
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::lessons::equality::{Equality, equality};
use crate::session::state::Session;
use crate::term::program::Origin;
use crate::term::table::{Node, Term};
use crate::term::unfolding::expanded;

/// No larger term has its leaves counted.
const LARGEST: u32 = 1 << 20;

/// The line of the script's definition, and its rejection.
pub fn definition(
    grader: &mut Grader,
    name: &str,
    wanted: &Specification,
    equations: &Equations,
    script: &Script,
) -> Fallible<(Option<usize>, Option<Rejection>)> {
    let program = &grader.session.program;
    let global = program.terms.symbols.find(name).and_then(|symbol| program.look_up(symbol));
    let Some((global, own)) = global.and_then(|global| Some((global, script.definitions.get(&global)?))) else {
        return Ok((None, Some(Rejection::new(0, Flaw::NotDefined(name.into())))));
    };
    let flaw = match restriction(grader.session, global, wanted, script) {
        Ok(None) => failed_equation(grader, global, wanted, equations),
        broken => broken,
    };
    let flaw = flaw.or_else(|fault| undecided(fault).map(Some))?;
    Ok((Some(own.line), flaw.map(|flaw| Rejection::new(own.line, flaw))))
}

/// What the definition has that it may not.
fn restriction(
    session: &mut Session,
    global: Global,
    wanted: &Specification,
    script: &Script,
) -> Fallible<Option<Flaw>> {
    let program = &mut session.program;
    let used = program.needed(vec![global], |_| false).concat();
    let is_given = |other: &Global| !script.definitions.contains_key(other);
    if used.iter().any(|other| is_given(other) && program.name(*other) == program.name(global)) {
        return Ok(Some(Flaw::UsesTheGiven(program.name(global).into())));
    }
    if wanted.basis.is_none() && wanted.max_size.is_none() {
        return Ok(None);
    }
    let reference = program.reference(global);
    let whole = expanded(program, reference, false)?;
    let terms = &program.terms;
    let leaves = if terms.size(whole) > LARGEST { usize::MAX } else { terms.leaves(whole).count() };
    if let Some(basis) = &wanted.basis {
        let is_in_basis = |leaf| match terms.node(leaf) {
            Node::Constant(Constant::Combinator(combinator)) => {
                basis.chars().any(|c| combinator.name(false).chars().eq([c]))
            }
            Node::Global(rule, _) if program.definition(rule).origin == Origin::Prelude => {
                basis.chars().any(|c| program.name(rule).chars().eq([c]))
            }
            _ => false,
        };
        let had_lambda = used.iter().any(|other| script.definitions.get(other).is_some_and(|own| own.has_lambda));
        if had_lambda || leaves < usize::MAX && (terms.has_lambda(whole) || !terms.leaves(whole).all(is_in_basis)) {
            return Ok(Some(Flaw::OutsideBasis(basis.clone())));
        }
    }
    let most = wanted.max_size.unwrap_or(LARGEST as usize);
    // A rule or a recursion stays a name, which would hide its size.
    let hides_size = leaves < usize::MAX && terms.globals(whole).iter().any(|other| !is_given(other));
    Ok((leaves > most || hides_size).then_some(Flaw::TooLarge(most)))
}

fn failed_equation(
    grader: &mut Grader,
    global: Global,
    wanted: &Specification,
    equations: &Equations,
) -> Fallible<Option<Flaw>> {
    if equations.shown.is_empty() && equations.hidden.is_empty() {
        return Ok(Some(Flaw::NoEquations));
    }
    // A free name on the side of the definition stands for any term, so the definition may not know it.
    let reference = grader.session.program.reference(global);
    let session = &*grader.session;
    let own = free_names_within(session, reference);
    let sides = equations.shown.iter().chain(&equations.hidden).flatten();
    let arguments = sides.filter(|&&side| has_name(session, side, session.program.name(global)));
    if let Some(name) = arguments.flat_map(|&side| free_names(session, side)).find(|name| own.contains(name)) {
        return Ok(Some(Flaw::NotClosed(name)));
    }
    let method = Method::any(&grader.session.options);
    // A failure settles the mark, so one is looked for even after an equation that cannot be decided.
    let mut open = None;
    let mut hidden = 0;
    for (index, &sides) in equations.shown.iter().chain(&equations.hidden).enumerate() {
        let sides =
            [with_definition(grader.session, sides[0], global)?, with_definition(grader.session, sides[1], global)?];
        match (holds(grader, method, sides), wanted.such_that.get(index)) {
            (Ok(true), _) => {}
            (Ok(false), Some(text)) => {
                let ends = sides.map(|side| came_to(grader, method, side));
                return Ok(Some(Flaw::EquationFails(text.text.clone(), Box::new(ends))));
            }
            (Ok(false), None) => hidden += 1,
            (Err(fault), _) => {
                open = Some(undecided(fault)?);
                grader.note_undecided();
            }
        }
    }
    Ok(if hidden > 0 { Some(Flaw::HiddenFail(hidden)) } else { open })
}

fn with_definition(session: &mut Session, side: Term, global: Global) -> Fallible<Term> {
    let name = session.program.name(global);
    let uses: Vec<Term> = session.program.terms.leaves(side).filter(|&leaf| is_called(session, leaf, name)).collect();
    let reference = session.program.reference(global);
    Ok(session.program.terms.map_leaves(side, |_, leaf, _| if uses.contains(&leaf) { reference } else { leaf })?)
}

/// An equation whose side has no type, or is stuck, does not hold.
fn holds(grader: &mut Grader, method: Method, [left, right]: [Term; 2]) -> Fallible<bool> {
    let compared = grader.in_full(left).and_then(|left| {
        let sides = [left.term, grader.in_full(right)?.term];
        let judge = grader.judge(method);
        equality(judge.session, sides, judge.budget)
    });
    match compared {
        Err(fault) if fault.kind() == ErrorKind::Program => Ok(false),
        compared => Ok(compared? != Equality::Unequal),
    }
}

fn came_to(grader: &mut Grader, method: Method, side: Term) -> Option<String> {
    let side = grader.in_full(side).ok()?.term;
    let mut judge = grader.judge(method);
    let end = judge.end_of(side, final_strategy(method, &judge.session.options)).ok()??;
    judge.printed(end)
}
