//! Workings that kapsi itself prints, and whose lines do not say all that it takes to check them. They are made again,
//! and compared term by term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::script::workings::Working;
use super::shorthand::{in_full, with_combinators};
use crate::base::choices::Abstraction;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::ErrorKind;
use crate::base::symbols::Symbol;
use crate::combinator::snapshot::{CellKind, Snapshot};
use crate::combinator::terms::Global;
use crate::languages::untyped::signs::Relation;
use crate::lessons::derivation::lifting_steps;
use crate::lessons::graph_trace::trace_graph;
use crate::lessons::stages_of_turner::staged_steps;
use crate::passes::cps::program::CpsPurpose;
use crate::session::stages::{Purpose, Read};
use crate::session::state::Session;
use crate::term::program::Program;
use crate::term::table::{Node, Term};

/// Ends a replay at the first line that differs.
const DIFFERS: Stop = Stop::Steps(0);

/// The sign and the term of each step, as far as they can be read.
fn steps(session: &mut Session, working: &Working) -> Fallible<Vec<(Relation, Term)>> {
    let mut steps = Vec::new();
    for line in &working.lines[1..] {
        // What kapsi prints has no remarks.
        let reading = &line.readings[0];
        let (Some(claim), Ok(written)) = (reading.claim, &reading.term) else { break };
        if claim.is_backward {
            break;
        }
        let (term, _) = in_full(&mut session.program, *written)?;
        steps.push((claim.relation, with_combinators(session, term, false)?));
    }
    Ok(steps)
}

/// How many steps of a working, from its first, are those that kapsi gives: as a derivation if it `may_derive`, or as a
/// trace. `start` is its first term, with its λs and without.
pub fn replayed_steps(session: &mut Session, working: &Working, start: [Term; 2], may_derive: bool) -> Fallible<usize> {
    let checkpoint = session.program.checkpoint();
    let mut derived = 0;
    let mut traced = 0;
    let outcomes = match steps(session, working) {
        Ok(steps) => [
            if may_derive { derive(session, working, start[0], &steps, &mut derived) } else { Ok(()) },
            trace(session, start[1], &steps, &mut traced),
        ],
        Err(fault) => [Err(fault), Ok(())],
    };
    session.undo(checkpoint);
    match outcomes.into_iter().filter_map(Result::err).find(|fault| fault.kind() == ErrorKind::Interrupted) {
        Some(interrupted) => Err(interrupted),
        None => Ok(derived.max(traced)),
    }
}

/// Follows the graph machine. The definitions that it has evaluated are part of its graph, though no line shows them.
fn trace(session: &mut Session, start: Term, steps: &[(Relation, Term)], agreed: &mut usize) -> Fallible<()> {
    let program = &session.program;
    if program.terms.has_lambda(start) || program.terms.globals(start).is_empty() {
        return Ok(());
    }
    let checked = session.check(Read::of_terms(&session.program, &[start]), Purpose::Show)?;
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    let (term, _) = lowered.expressions().next().expect("a term was lowered");
    trace_graph(session, term, steps.len() as u64 + 1, |program, step| {
        let Some(rule) = step.came_by else { return Ok(()) };
        let relation = if rule.is_step() { Relation::Step } else { Relation::Same };
        let &(claimed, written) = steps.get(*agreed).ok_or(DIFFERS)?;
        if claimed != relation || !is_same_graph(program, &step.snapshot, written)? {
            return Err(DIFFERS);
        }
        *agreed += 1;
        Ok(())
    })
}

/// Whether a graph and a term, with its labels, unfold to the same tree of names.
fn is_same_graph(program: &Program, snapshot: &Snapshot, term: Term) -> Result<bool, Stop> {
    let mut todo = vec![(0, term)];
    let mut assumed = FxHashSet::default();
    while let Some((cell, term)) = todo.pop() {
        program.terms.meter.work(4)?;
        let is_new = assumed.insert((cell, term));
        match (&snapshot.cells[cell].kind, program.terms.node(term)) {
            (_, Node::Global(label, name)) if program.terms.name(name).starts_with('#') => {
                // A label that stands for nothing but itself is no graph.
                let node = program.definition(label).body;
                if !matches!(program.terms.node(node), Node::Apply(..)) {
                    return Ok(false);
                }
                todo.push((cell, node));
            }
            (&CellKind::Apply(f, a), Node::Apply(g, b)) if is_new => todo.extend([(f, g), (a, b)]),
            (CellKind::Apply(..), Node::Apply(..)) => {}
            (CellKind::Apply(..), _) | (_, Node::Apply(..) | Node::Lambda(..) | Node::Variable(_)) => return Ok(false),
            (&CellKind::Constant(own), Node::Constant(written)) if own == written => {}
            (CellKind::Number(own), Node::Number(written)) if own == program.terms.number(written) => {}
            // A name that the engine has made, or that the CPS translation has copied, is read back as a free one.
            (&CellKind::Name(own), Node::Free(written) | Node::Global(_, written))
                if program.name(own) == program.terms.name(written) => {}
            (&CellKind::Free(own), Node::Free(written)) if own == written => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// Follows lambda lifting, or Turner's rules in stages.
fn derive(
    session: &mut Session,
    working: &Working,
    start: Term,
    steps: &[(Relation, Term)],
    agreed: &mut usize,
) -> Fallible<()> {
    let terms = &session.program.terms;
    let free =
        terms.leaves(start).filter_map(|leaf| if let Node::Free(name) = terms.node(leaf) { Some(name) } else { None });
    let mut lifted =
        Lifted { first: session.program.definitions.len(), names: FxHashMap::default(), used: free.collect() };
    let mut compare = |program: &Program, term| {
        let &(claimed, written) = steps.get(*agreed).ok_or(DIFFERS)?;
        if claimed != Relation::Same || !lifted.is_same(program, term, written) {
            return Err(DIFFERS);
        }
        *agreed += 1;
        Ok(())
    };
    Ok(match session.options.lifter(false) {
        Some(mut lifter) => {
            lifting_steps(&mut session.program, &mut lifter, start, working.defines, |program, term, _| {
                compare(program, term)
            })
        }
        None if session.options.abstraction == Abstraction::Turner => {
            staged_steps(&mut session.program, start, |program, term, _| compare(program, term))
        }
        None => Ok(()),
    }?)
}

/// The names under which a working has its supercombinators. Those are numbered on from one statement to the next, so
/// any new name will do, as long as it always means the same one.
struct Lifted {
    /// The number of the first definition that is one.
    first: usize,
    names: FxHashMap<Global, Symbol>,
    used: FxHashSet<Symbol>,
}

impl Lifted {
    fn is_same(&mut self, program: &Program, made: Term, written: Term) -> bool {
        let terms = &program.terms;
        let mut todo = vec![(made, written)];
        while let Some((made, written)) = todo.pop() {
            match [terms.node(made), terms.node(written)] {
                [Node::Apply(f, a), Node::Apply(g, b)] => todo.extend([(f, g), (a, b)]),
                [Node::Lambda(_, a), Node::Lambda(_, b)] => todo.push((a, b)),
                [a, b] if a == b => {}
                [Node::Global(copy, name), Node::Global(_, written)]
                    if copy.0 as usize >= self.first && name == written => {}
                [Node::Global(rule, _), Node::Free(name)] if rule.0 as usize >= self.first => {
                    let is_new = !self.names.contains_key(&rule) && self.used.insert(name);
                    if !is_new && self.names.get(&rule) != Some(&name) {
                        return false;
                    }
                    self.names.insert(rule, name);
                }
                _ => return false,
            }
        }
        true
    }
}
