//! A file that elsa would read gets elsa's verdicts. It has no prelude and no operators, and its definitions are closed.

mod grammar;
mod reduction;
mod steps;

use rustc_hash::{FxHashMap, FxHashSet};

use self::grammar::{Item, ItemKind, items};
use self::steps::{Definitions, ElsaJudge, unfolded};
use super::grading::{Grader, Method, undecided};
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::tokenise;
use crate::session::state::Session;
use crate::term::program::Origin;
use crate::term::table::Node;

/// For each working, its rejection if it has one. Nothing if the file is not elsa's, or if the options ask for what
/// elsa does not have.
pub fn mark_as_elsa(session: &mut Session, file: &File) -> Fallible<Option<Vec<Option<Rejection>>>> {
    let Session { options, program, .. } = session;
    let has_definitions = program.definitions.iter().any(|definition| definition.origin == Origin::Own);
    if !options.profile().has_normal_forms()
        || options.profile().is_combinatory()
        || options.lenient
        || options.letters
        || options.strategy.is_some()
        || has_definitions
    {
        return Ok(None);
    }
    let tokens = tokenise(file, Dialect::ELSA, &mut program.terms)?;
    let Some(items) = items(file, &tokens.list, &mut program.terms)? else { return Ok(None) };
    let (lets, workings): (Vec<_>, Vec<_>) = items.iter().partition(|item| item.kind == ItemKind::Let);
    if workings.is_empty() {
        return Ok(None);
    }
    // One such slip makes the whole file wrong.
    let definitions = match definitions(session, &lets)? {
        Ok(definitions) => definitions,
        Err(rejection) => return Ok(Some(vec![Some(rejection)])),
    };
    let mut names = FxHashSet::default();
    if let Some(second) = workings.iter().find(|working| !names.insert(working.name)) {
        return Ok(Some(vec![Some(named_twice(session, second))]));
    }

    let mut grader = Grader::new(session);
    let mut rejections = Vec::new();
    for working in workings {
        let checkpoint = grader.session.program.checkpoint();
        rejections.push(grade(&mut grader, &definitions, working)?);
        grader.session.undo(checkpoint);
    }
    Ok(Some(rejections))
}

fn named_twice(session: &Session, item: &Item) -> Rejection {
    Rejection::new(item.line, Flaw::NamedTwice(session.program.terms.name(item.name).into()))
}

/// Each may use those before it.
fn definitions(session: &mut Session, lets: &[&Item]) -> Fallible<Result<Definitions, Rejection>> {
    let mut definitions = FxHashMap::default();
    for item in lets {
        if definitions.contains_key(&item.name) {
            return Ok(Err(named_twice(session, item)));
        }
        let terms = &mut session.program.terms;
        for leaf in terms.leaves(item.term) {
            if let Node::Free(name) = terms.node(leaf)
                && !definitions.contains_key(&name)
            {
                return Ok(Err(Rejection::new(item.line, Flaw::NotClosed(terms.name(name).into()))));
            }
        }
        let body = unfolded(terms, item.term, &definitions)?;
        definitions.insert(item.name, body);
    }
    Ok(Ok(definitions))
}

/// The first wrong line, or else the first undecided one.
fn grade(grader: &mut Grader, definitions: &Definitions, working: &Item) -> Fallible<Option<Rejection>> {
    let method = Method::any(&grader.session.options);
    let mut first_undecided = None;
    let mut line = working.line;
    let mut term = working.term;
    for step in &working.steps {
        let flaw = ElsaJudge { judge: grader.judge(method), definitions }.step(step.claim, [term, step.term]);
        line = step.line;
        term = step.term;
        let Some(rejection) = rejection_at(grader, line, flaw)? else { continue };
        if !rejection.is_undecided() {
            return Ok(Some(rejection));
        }
        first_undecided.get_or_insert(rejection);
    }
    if working.kind == ItemKind::Eval {
        let flaw = ElsaJudge { judge: grader.judge(method), definitions }.end(term);
        if let Some(rejection) = rejection_at(grader, line, flaw)? {
            if !rejection.is_undecided() {
                return Ok(Some(rejection));
            }
            first_undecided.get_or_insert(rejection);
        }
    }
    Ok(first_undecided)
}

/// A limit makes the line undecided, which counts against the file's budget.
fn rejection_at(grader: &mut Grader, line: usize, flaw: Fallible<Option<Flaw>>) -> Fallible<Option<Rejection>> {
    let Some(flaw) = flaw.or_else(|fault| undecided(fault).map(Some))? else { return Ok(None) };
    let rejection = Rejection::new(line, flaw);
    if rejection.is_undecided() {
        grader.note_undecided();
    }
    Ok(Some(rejection))
}
