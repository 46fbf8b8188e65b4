//! Carries out the substitutions that a text has written, `M[x := N]`. They are read as redexes with notes on them.

use super::notes::Note;
use super::program::{Action, Program, Statement};
use super::substitution::substitute;
use super::table::{Node, Term};
use super::unfolding::expanded;
use super::walk::{Visit, Walk};
use crate::base::fault::Fallible;
use crate::base::parts::ResultStack;
use crate::base::problem::Problem;
use crate::base::symbols::Symbol;

pub fn carry_out_all(program: &mut Program, statements: &mut [Statement]) -> Fallible<()> {
    for statement in statements {
        let Some(term) = program.term(*statement) else { continue };
        let made = carried_out(program, term)?;
        match &mut statement.action {
            Action::Define(global) => program.definitions[global.0 as usize].body = made,
            action => *action = Action::Evaluate(made),
        }
    }
    Ok(())
}

/// The term without its substitutions, of which the innermost come first.
pub fn carried_out(program: &mut Program, term: Term) -> Fallible<Term> {
    let mut walk = Walk::new(term);
    let mut parts = ResultStack::default();
    while let Some(visit) = walk.next(&program.terms) {
        program.terms.check()?;
        let made = match visit {
            Visit::Enter(leaf) if program.terms.is_leaf(leaf) => leaf,
            Visit::Enter(_) => continue,
            Visit::Leave(written) => {
                let copy = program.terms.with_parts(written, &mut parts);
                match (program.terms.notes.of(written), program.terms.node(copy)) {
                    ([Note::Substitution, ..], Node::Apply(function, value)) => {
                        substitute_in(program, function, value)?
                    }
                    _ => copy,
                }
            }
        };
        parts.push(made);
    }
    Ok(parts.one())
}

/// A name in the subject is unfolded if its definition has the variable free: `M := λy. x y`, and then `M[x := y]`.
fn substitute_in(program: &mut Program, function: Term, value: Term) -> Fallible<Term> {
    let Node::Lambda(variable, mut subject) = program.terms.node(function) else { unreachable!("it was read as one") };
    if is_free_behind_names(program, subject, variable)? {
        subject = expanded(program, subject, false)?;
        program.terms.meter.check_output(u64::from(program.terms.size(subject)) * 16)?;
        if is_free_behind_names(program, subject, variable)? {
            return Err(Problem::FreeInRecursion(program.terms.name(variable).into()).at(program.terms.span(function)));
        }
        subject = program.terms.map_leaves(subject, |terms, leaf, depth| {
            if terms.node(leaf) == Node::Free(variable) { terms.add(Node::Variable(depth)) } else { leaf }
        })?;
    }
    let made = substitute(&mut program.terms, subject, value)?;
    // Parts are shared, so a few substitutions can make a term that is too long to walk.
    program.terms.meter.check_output(u64::from(program.terms.size(made)) * 16)?;
    Ok(made)
}

fn is_free_behind_names(program: &Program, term: Term, variable: Symbol) -> Fallible<bool> {
    let terms = &program.terms;
    let needed = program.needed(terms.globals(term), |_| false).concat();
    terms.meter.work(u64::from(terms.size(term)) + needed.len() as u64)?;
    let has_variable = |body| terms.leaves(body).any(|leaf| terms.node(leaf) == Node::Free(variable));
    Ok(needed.iter().any(|&global| has_variable(program.definition(global).body)))
}
