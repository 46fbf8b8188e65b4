//! Between the session's tables and the trees that a caller holds.

use super::number::Number;
use super::shared::{PrefixBuilder, Shared};
use super::term::TermLabel;
use super::value::ValueLabel;
use crate::api::data;
use crate::base::fault::Fallible;
use crate::base::meter::{Account, Stop};
use crate::base::parts::ResultStack;
use crate::base::problem::Problem;
use crate::base::text::printable;
use crate::combinator::constant::Constant;
use crate::combinator::equations::Head;
use crate::combinator::snapshot::{CellKind, Snapshot};
use crate::languages::constants::constant_word;
use crate::languages::notation::Spelling;
use crate::print::graphs::cell_word;
use crate::print::normal::{Nesting, NormalForm};
use crate::runtime::datum::Datum;
use crate::runtime::reducer::weak_form::{WeakHead, WeakNode};
use crate::session::config::EngineConfig;
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::session::values::Outcome;
use crate::term::binder::Binder;
use crate::term::combinators::{as_lambda, church_pair};
use crate::term::program::Program;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// What a node of a caller's tree takes.
const BYTES_A_NODE: u64 = 112;

/// A caller's term in the session's table, with its names looked up.
pub fn import_term(session: &mut Session, term: &data::Term) -> Fallible<Term> {
    session
        .options
        .refuse_for_scripts("this language checks the types of what is written, so it takes text and no terms")?;
    let mut parts = ResultStack::default();
    let mut todo = vec![(&term.0, false)];
    while let Some((node, has_parts_done)) = todo.pop() {
        let terms = &mut session.program.terms;
        terms.check()?;
        if !has_parts_done && !node.parts().is_empty() {
            todo.push((node, true));
            todo.extend(node.parts().iter().rev().map(|part| (part, false)));
            continue;
        }
        let made = match node.label() {
            &TermLabel::BuiltIn(_, constant)
                if session.options.profile().constants().any(|own| own.constant == constant) =>
            {
                terms.constant(constant)
            }
            &TermLabel::BuiltIn(_, Constant::Combinator(combinator)) => as_lambda(terms, combinator),
            TermLabel::Name(name) | TermLabel::BuiltIn(name, _) => {
                let symbol = terms.symbols.intern(&printable(name));
                terms.add(Node::Free(symbol))
            }
            TermLabel::Number(number) => {
                let meaning = read_digits(session, &number.to_string())?;
                session.program.terms.add(meaning)
            }
            TermLabel::Lambda(parameter) => terms.lambdas(&[&printable(parameter)], parts.one()),
            TermLabel::Apply => {
                let (function, argument) = parts.two();
                terms.apply(function, [argument])
            }
            TermLabel::Cycle => return Err(Problem::Usage("a term with a cycle can be looked at, but not used").into()),
        };
        parts.push(made);
    }
    let whole = parts.one();
    look_up_names(session, whole)?;
    Ok(whole)
}

/// What a number is in the session's language.
fn read_digits(session: &mut Session, digits: &str) -> Fallible<Node> {
    let term = session.read_term(&digits.into())?;
    Ok(session.program.terms.node(term))
}

fn look_up_names(session: &mut Session, term: Term) -> Fallible<()> {
    let profile = session.options.profile();
    let mut binder = Binder::new(term);
    while let Some((leaf, symbol)) = binder.next_free(&mut session.program.terms)? {
        let name = session.program.terms.name(symbol).to_owned();
        let is_numeral = profile.has_numerals && !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
        let meaning = match (session.program.look_up(symbol), profile.constant(&name, session.options.prelude)) {
            (Some(global), _) => Node::Global(global, symbol),
            (None, Some(constant)) => Node::Constant(constant),
            (None, None) if is_numeral => read_digits(session, &name)?,
            (None, None) if name == "," => {
                let pair = church_pair(&mut session.program.terms);
                session.program.terms.node(pair)
            }
            (None, None) => continue,
        };
        session.program.terms.replace(leaf, meaning);
    }
    Ok(())
}

pub fn export_term(terms: &Terms, term: Term, spelling: Spelling) -> Result<data::Term, Stop> {
    terms.check_with(terms.size(term) as usize * BYTES_A_NODE as usize)?;
    let mut names = spelling.parameter_names(terms, term)?.into_iter();
    let mut scope = Vec::new();
    let mut builder = PrefixBuilder::default();
    let mut walk = Walk::new(term);
    while let Some(visit) = walk.next(terms) {
        terms.meter.work(8)?;
        match (visit, terms.node(visit.term())) {
            (Visit::Leave(_), Node::Lambda(..)) => _ = scope.pop(),
            (Visit::Leave(_), _) => {}
            (_, Node::Lambda(..)) => {
                let name = names.next().expect("each λ has a name");
                builder.push(TermLabel::Lambda(name.as_ref().into()), 1);
                scope.push(name);
            }
            (_, Node::Apply(..)) => builder.push(TermLabel::Apply, 2),
            (_, Node::Variable(index)) => {
                builder.push(TermLabel::Name(scope[scope.len() - 1 - index as usize].as_ref().into()), 0)
            }
            (_, Node::Constant(constant)) => builder.push(built_in(terms, constant, spelling), 0),
            (_, Node::Number(literal)) => builder.push(TermLabel::Number(Number(terms.number(literal).clone())), 0),
            (_, Node::Free(name) | Node::Global(_, name)) => builder.push(TermLabel::Name(terms.name(name).into()), 0),
        }
    }
    Ok(data::Term(builder.finish()))
}

fn built_in(terms: &Terms, constant: Constant, spelling: Spelling) -> TermLabel {
    TermLabel::BuiltIn(constant_word(&terms.symbols, constant, spelling).into(), constant)
}

pub fn export_graph(program: &Program, snapshot: &Snapshot, spelling: Spelling) -> data::Term {
    // An application that has been entered but not finished is a cycle to whatever reaches it.
    let mut made: Vec<Option<Shared<TermLabel>>> = vec![None; snapshot.cells.len()];
    let mut parts = ResultStack::default();
    let mut todo = vec![(0, false)];
    while let Some((cell, has_parts_done)) = todo.pop() {
        let term = match (&snapshot.cells[cell].kind, &made[cell]) {
            (CellKind::Apply(..), _) if has_parts_done => Shared::new(TermLabel::Apply, <[_; 2]>::from(parts.two())),
            (_, Some(term)) => term.clone(),
            (&CellKind::Apply(function, argument), None) => {
                made[cell] = Some(Shared::new(TermLabel::Cycle, []));
                todo.extend([(cell, true), (argument, false), (function, false)]);
                continue;
            }
            (&CellKind::Constant(constant), None) => Shared::new(built_in(&program.terms, constant, spelling), []),
            (CellKind::Number(number), None) => Shared::new(TermLabel::Number(Number(number.clone())), []),
            (named, None) => Shared::new(TermLabel::Name(cell_word(program, named, spelling).into()), []),
        };
        made[cell] = Some(term.clone());
        parts.push(term);
    }
    data::Term(parts.one())
}

/// Reduces a term, and reads its result back as a tree.
pub fn reduce_to_value(session: &mut Session, term: Runnable) -> Fallible<data::Value> {
    let options = session.options.clone();
    let meter = session.meter.clone();
    let mut builder = PrefixBuilder::default();
    let mut bytes = 0;
    let read = session.with_engine(EngineConfig::weak(&options), |engine, program| {
        engine.result(program, &options, term, options.limits.memory / BYTES_A_NODE, |datum| {
            let fields = datum.fields();
            bytes += BYTES_A_NODE;
            let label = match datum {
                Datum::Number(number) => {
                    bytes += number.bits() / 8;
                    ValueLabel::Number(Number(number))
                }
                Datum::Primitive(made) | Datum::Constructor(made) => ValueLabel::Constructed(made),
                Datum::Function | Datum::Word(_) | Datum::Unknown => ValueLabel::Function,
                Datum::Character(_) | Datum::Float(_) | Datum::Packed(_) => ValueLabel::Function,
            };
            builder.push(label, fields);
            meter.hold(Account::Result, bytes)
        })
    });
    meter.release(Account::Result);
    let term = match read? {
        Outcome::Data => return Ok(data::Value(builder.finish())),
        Outcome::Normal(form) => export_normal_form(&session.program.terms, &form)?,
        Outcome::Weak(form) => export_weak_form(&session.program, &form.nodes)?,
    };
    Ok(data::Value(Shared::new(ValueLabel::NormalForm(term), [])))
}

fn export_weak_form(program: &Program, nodes: &[WeakNode]) -> Result<data::Term, Stop> {
    program.terms.check_with(nodes.len() * 2 * BYTES_A_NODE as usize)?;
    let mut builder = PrefixBuilder::default();
    for node in nodes {
        program.terms.meter.work(8)?;
        for _ in 0..node.arguments {
            builder.push(TermLabel::Apply, 2);
        }
        let label = match node.head {
            WeakHead::Rule(Head::BuiltIn(constant)) => built_in(&program.terms, constant, Spelling::PLAIN),
            WeakHead::Rule(Head::Defined(global)) => TermLabel::Name(program.name(global).into()),
            WeakHead::Variable(name) => TermLabel::Name(program.terms.name(name).into()),
        };
        builder.push(label, 0);
    }
    Ok(data::Term(builder.finish()))
}

fn export_normal_form(terms: &Terms, form: &NormalForm) -> Result<data::Term, Stop> {
    terms.check_with(form.0.len() * 2 * BYTES_A_NODE as usize)?;
    let mut namer = form.namer(&terms.symbols, &terms.meter)?;
    let mut nesting = Nesting::default();
    let mut builder = PrefixBuilder::default();
    for &node in &form.0 {
        terms.meter.work(8)?;
        let name = namer.name(node, nesting.depth).into();
        match node.arguments() {
            None => builder.push(TermLabel::Lambda(name), 1),
            Some(arguments) => {
                for _ in 0..arguments {
                    builder.push(TermLabel::Apply, 2);
                }
                builder.push(TermLabel::Name(name), 0);
            }
        }
        nesting.pass(node);
    }
    Ok(data::Term(builder.finish()))
}
