//! What a line of a working may have that a program may not: substitutions, the labels of shared nodes, and the names
//! of combinators that the language lacks.

use rustc_hash::FxHashMap;

use crate::abstraction::rules::has_only_basic_combinators;
use crate::base::choices::Notation;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::constant::Combinator;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::session::state::Session;
use crate::term::program::{Definition, Origin, Program};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};
use crate::term::written_substitutions::carried_out;

/// The term with each substitution carried out, and a definition of its own for each shared node. Gives those too.
pub fn in_full(program: &mut Program, term: Term) -> Fallible<(Term, Vec<Global>)> {
    let mut labels = FxHashMap::<String, Global>::default();
    let mut walk = Walk::new(carried_out(program, term)?);
    let mut parts = ResultStack::default();
    while let Some(visit) = walk.next(&program.terms) {
        program.terms.check()?;
        let made = match (visit, program.terms.node(visit.term())) {
            (Visit::Enter(leaf), Node::Free(name)) if is_label(program, name) => {
                let label = program.terms.name(name).trim_end_matches('=').to_owned();
                let is_use = label == program.terms.name(name);
                // Until its node is met, a label stands for itself.
                let global =
                    *labels.entry(label).or_insert_with(|| program.add(Definition::new(name, leaf, Origin::Own)));
                if is_use { program.terms.add(Node::Global(global, name)) } else { leaf }
            }
            (Visit::Enter(leaf), _) if program.terms.is_leaf(leaf) => leaf,
            (Visit::Enter(_), _) => continue,
            (Visit::Leave(written), _) => {
                let copy = program.terms.with_parts(written, &mut parts);
                match program.terms.node(copy) {
                    Node::Apply(function, node) => labelled(program, &labels, function, node).unwrap_or(copy),
                    _ => copy,
                }
            }
        };
        parts.push(made);
    }
    let mut globals: Vec<Global> = labels.into_values().collect();
    globals.sort();
    Ok((parts.one(), globals))
}

fn is_label(program: &Program, name: Symbol) -> bool {
    program.terms.name(name).starts_with('#')
}

/// `#1=(M)` is read as a name applied to M, and `f #1=(M)` as `(f #1=) M`. This makes M the label's definition.
fn labelled(program: &mut Program, labels: &FxHashMap<String, Global>, function: Term, node: Term) -> Option<Term> {
    let (before, mark) = match program.terms.node(function) {
        Node::Apply(before, mark) => (Some(before), mark),
        _ => (None, function),
    };
    let Node::Free(name) = program.terms.node(mark) else { return None };
    let global = *labels.get(program.terms.name(name).strip_suffix('=')?)?;
    if program.terms.reach(node) > 0 {
        return None;
    }
    program.definitions[global.0 as usize].body = node;
    let reference = program.reference(global);
    Some(before.map_or(reference, |before| program.terms.apply(before, [reference])))
}

/// The term with combinators in place of the free names that spell them, and if so asked of the defined ones too.
pub fn with_combinators(session: &mut Session, term: Term, also_defined: bool) -> Result<Term, Stop> {
    let greek = session.options.profile().notation == Notation::Greek;
    let has_extras = also_defined || !has_only_basic_combinators(session.options.abstraction);
    let has_basic = session.options.prelude || also_defined;
    session.program.terms.map_leaves(term, |terms, leaf, _| {
        let name = match terms.node(leaf) {
            Node::Free(name) => terms.name(name),
            Node::Global(_, name) if also_defined => terms.name(name),
            _ => return leaf,
        };
        if name == Primitive::WhileRest.name() {
            return terms.constant(Primitive::WhileRest);
        }
        match Combinator::named(name, greek) {
            Some(combinator) if Combinator::BASIC.contains(&combinator) && !has_basic => leaf,
            Some(combinator) if Combinator::BASIC.contains(&combinator) || has_extras => terms.constant(combinator),
            _ => leaf,
        }
    })
}

/// The term with each defined name as a free variable.
pub fn without_definitions(terms: &mut Terms, term: Term) -> Result<Term, Stop> {
    terms.map_leaves(term, |terms, leaf, _| match terms.node(leaf) {
        Node::Global(_, name) => terms.add(Node::Free(name)),
        _ => leaf,
    })
}
