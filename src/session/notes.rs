//! What can be added to a fault that helps to find its cause.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::options::Options;
use super::stages::{Purpose, check_closed};
use super::state::Session;
use crate::base::fault::{Fallible, Fault, Note};
use crate::base::meter::Limits;
use crate::base::problem::{ErrorKind, Hint, Problem};
use crate::base::source::Source;
use crate::languages::list::Language;
use crate::session::stages::Checked;
use crate::term::program::Program;
use crate::term::table::{Node, Term};

const MAX_FREE_NAMES: usize = 6;
/// The bytes of a program that is tried in other languages, and the memory for that.
const LONGEST_TRIED: usize = 16 << 10;
const TRIAL_MEMORY: u64 = 4 << 20;

/// Adds to a limit the free variables of the terms that met it. A misspelt name is a common reason for an endless run.
pub fn with_free_names(program: &Program, terms: &[Term], mut fault: Fault) -> Fault {
    if fault.kind() != ErrorKind::Limit {
        return fault;
    }
    let globals = terms.iter().flat_map(|&term| program.terms.globals(term)).collect();
    let needed = program.needed(globals, |_| false).into_iter().flatten();
    let bodies = terms.iter().copied().chain(needed.map(|global| program.definition(global).body));
    let mut seen = FxHashSet::default();
    let mut names = Vec::new();
    for leaf in bodies.flat_map(|body| program.terms.leaves(body)) {
        if let Node::Free(name) = program.terms.node(leaf)
            && seen.insert(name)
        {
            if names.len() == MAX_FREE_NAMES {
                break;
            }
            names.push(program.terms.name(name).to_owned());
        }
    }
    if !names.is_empty() {
        fault.notes.push(Note::FreeNames { has_more: seen.len() > names.len(), names });
    }
    fault
}

/// Reads and checks a program that may have been meant for another language.
pub fn read_program(session: &mut Session, sources: &[Source], purpose: Purpose) -> Fallible<Checked> {
    let checked = session.read_and_check(sources, purpose);
    checked.map_err(|fault| with_likely_language(session.options.language, sources, fault))
}

/// Adds to a fault in a program the first other language in which that program is right.
fn with_likely_language(own: Language, sources: &[Source], mut fault: Fault) -> Fault {
    let length: usize = sources.iter().map(|source| source.bytes().len()).sum();
    let says_so = matches!(*fault.problem, Problem::Unknown(_, Some(Hint::Textbook)));
    if fault.kind() != ErrorKind::Program || length > LONGEST_TRIED || says_so || own.has_scripts() {
        return fault;
    }
    let text: String = sources.iter().map(|source| String::from_utf8_lossy(source.bytes()) + "\n").collect();
    let may_be_meant = |other: Language| (other.profile().may_be_meant)(&other.tokens(&text));
    let mut others = Language::ALL.iter().copied().filter(|&other| other != own && may_be_meant(other));
    if let Some(other) = others.find(|&other| is_right_in(other, sources).unwrap_or(false)) {
        fault.notes.push(Note::OtherLanguage(other.name()));
    }
    fault
}

fn is_right_in(language: Language, sources: &[Source]) -> Fallible<bool> {
    let limits = Limits { memory: TRIAL_MEMORY, ..Limits::default() };
    let mut session = Session::new(Options { language, limits, ..Options::default() }, Arc::default());
    session.begin()?;
    let checked = session.read_and_check(sources, Purpose::Run)?;
    // Nearly any text is a term if its words may be free variables.
    for &statement in checked.statements() {
        if let (false, Some(term)) = (language.profile().is_combinatory(), session.program.term(statement)) {
            check_closed(&session.program, language.profile(), term)?;
        }
    }
    Ok(!checked.statements().is_empty())
}
