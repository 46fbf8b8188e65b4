//! Marks the workings of one file.

use super::judge::Judge;
use super::verdict::{Flaw, Verdict};
use super::working::{Claim, Passage, bytes_of_passages, passages};
use crate::base::choices::Strategy;
use crate::base::lease::{Lease, list_bytes};
use crate::base::problem::{ErrorKind, Fallible, Problem};
use crate::base::source::Source;
use crate::languages::profile::Reading;
use crate::session::stages::{Read, Use, eliminate_lambdas};
use crate::session::state::Session;
use crate::term::program::Statement;
use crate::term::table::Term;

/// The first wrong line of a working.
pub struct Slip {
    pub line: usize,
    pub verdict: Verdict,
}

/// A term on a line, and what the line claims of it.
struct Claimed {
    line: usize,
    claim: Option<Claim>,
    term: Option<Term>,
}

/// For each working, its slip if it has one.
pub fn mark_script(session: &mut Session, source: &Source) -> Fallible<Vec<Option<Slip>>> {
    if matches!(session.options.strategy, Some(Strategy::All | Strategy::Compare)) {
        return Err(Problem::Usage("a working follows one strategy, or any if none is given").into());
    }
    let lines = read_script(session, source)?;
    let mut lease = Lease::new(&session.meter);
    lease.resize(list_bytes(&lines) + lines.len() * size_of::<Option<Slip>>())?;
    lines.chunk_by(|_, line| line.claim.is_some()).map(|working| first_slip(session, working)).collect()
}

fn read_script(session: &mut Session, source: &Source) -> Fallible<Vec<Claimed>> {
    let file = session.program.add_file(source)?;
    let mut lease = Lease::new(&session.meter);
    lease.resize(bytes_of_passages(&file.text))?;
    let mut reader = session.reader();
    reader.foresee(source)?;
    let mut lines = Vec::new();
    for Passage { claim, text, line } in passages(&file.text) {
        let statement = match claim {
            Some(Claim::Misspelt) => None,
            _ => reader.read_piece(&file, text, claim.is_some())?,
        };
        let term = statement.and_then(Statement::expression);
        if term.is_some() || claim.is_some() {
            lines.push(Claimed { line, claim, term });
        }
    }
    let Reading { mut statements, warnings, .. } = reader.finish()?;
    session.warnings.extend(warnings);
    statements.retain(|statement| statement.expression().is_none());
    eliminate_lambdas(&mut session.program, &session.options, &mut statements)?;
    Ok(lines)
}

fn first_slip(session: &mut Session, working: &[Claimed]) -> Fallible<Option<Slip>> {
    let flawed = |line: &Claimed, flaw| Ok(Some(Slip { line: line.line, verdict: Verdict { flaw, instead: None } }));
    match working {
        [first @ Claimed { claim: Some(_), .. }, ..] => return flawed(first, Flaw::NoStart),
        [only] => return flawed(only, Flaw::NoSteps),
        _ => {}
    }
    let mut before = None;
    for line in working {
        let Some(term) = line.term else {
            return flawed(line, if line.claim == Some(Claim::Misspelt) { Flaw::Misspelt } else { Flaw::NoTerm });
        };
        let term = match session.check(Read::of_terms(&session.program, &[term]), Use::Show) {
            Err(fault) if fault.kind() == ErrorKind::Program => return flawed(line, Flaw::NoType(fault.problem)),
            checked => checked?.statements()[0].expression().unwrap_or(term),
        };
        if let (Some(claim), Some(before)) = (line.claim, before) {
            let checkpoint = session.program.checkpoint();
            let verdict = Judge { session }.judge(claim, before, term);
            if let Some(verdict) = verdict.map_err(|fault| fault.or_at(session.program.terms.span(term)))? {
                return Ok(Some(Slip { line: line.line, verdict }));
            }
            session.undo(checkpoint);
        }
        before = Some(term);
    }
    Ok(None)
}
