//! What is looked for, and what it may be made of.

use std::slice;

use rustc_hash::FxHashSet;

use crate::base::choices::Basis;
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::session::stages::{Purpose, check_closed};
use crate::session::state::Session;
use crate::term::combinators::as_lambda;
use crate::term::program::Action;
use crate::term::table::{Node, Term};

/// A term that, applied to the parameters, reduces to the body.
pub struct Goal {
    /// The body under a λ for each parameter.
    pub function: Term,
    pub parameters: Vec<Symbol>,
    pub body: Term,
    pub span: Span,
}

pub fn read_goal(session: &mut Session, source: &Source) -> Fallible<Goal> {
    let checked = session.read_and_check(slice::from_ref(source), Purpose::Abstract)?;
    let program = &mut session.program;
    let &[statement] = checked.statements() else { return Err(Problem::BadGoal("one goal is needed").into()) };
    let span = statement.span;
    let refuse = |why| Err(Problem::BadGoal(why).at(span));
    let recursive = "a goal cannot use itself, as a fixed point does";

    let named = match statement.action {
        Action::Define(global) => program.reference(global),
        Action::Evaluate(term) => term,
        Action::Clear => unreachable!("only Mini-Lambda has it"),
    };
    let function = match program.terms.node(named) {
        Node::Constant(Constant::Combinator(Combinator::Y)) => return refuse(recursive),
        Node::Constant(Constant::Combinator(combinator)) => as_lambda(&mut program.terms, combinator),
        Node::Global(global, _) => {
            let groups = program.needed(vec![global], |_| false);
            if groups.last().is_some_and(|own| program.is_recursive(own)) {
                return refuse(recursive);
            }
            program.definition(global).body
        }
        _ => named,
    };
    let (parameters, body) = program.terms.under_lambdas(function, u32::MAX);
    if parameters.is_empty() {
        return refuse("this goal has no parameters");
    }
    if program.terms.has_lambda(body) {
        return refuse("the body of a goal can have no further λ");
    }
    check_closed(program, session.options.profile(), function)?;
    Ok(Goal { function, parameters, body, span })
}

/// A leaf for each member. Letters may run together, as they do in the names of the usual bases.
pub fn read_basis(session: &mut Session, names: &str) -> Fallible<Vec<Term>> {
    let names = match Basis::ALL.iter().find(|basis| basis.name().eq_ignore_ascii_case(names)) {
        Some(basis) => basis.members().iter().map(|member| member.name(false) + " ").collect(),
        None => names.replace(',', " "),
    };
    if names.trim().is_empty() {
        return Err(Problem::Usage("{basis} needs at least one rule").into());
    }
    let term = session.read_term(&Source::new("<basis>", names))?;
    let terms = &session.program.terms;
    let (first, others) = terms.spine(term);
    let mut members: Vec<Term> = Vec::new();
    let mut seen = FxHashSet::default();
    for member in [vec![first], others].concat() {
        if !matches!(terms.node(member), Node::Constant(_) | Node::Global(..)) {
            let words = "this is no rule; {basis} is SK, SKI, BCKW, BCK, BCI, iota, or rules that are defined";
            return Err(Problem::Usage(words).at(terms.span(member)));
        }
        if seen.insert(terms.node(member)) {
            members.push(member);
        }
    }
    Ok(members)
}
