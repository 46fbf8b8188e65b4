//! Puts together an abstraction whose inner variables are removed on lines of their own.
//!
//! ```text
//! 1. λx y. y x
//!    [y] y x = C I x
//!    [x] C I x = C I
//! ```

use super::grading::{Grader, first_sign, undecided};
use super::question::Work;
use super::script::workings::Working;
use crate::base::fault::Fallible;
use crate::languages::untyped::signs::{Claim, Relation};

/// No more workings are taken for parts of one.
const MAX_PARTS: usize = 40;

/// The first working, with the lines of those after it that go on with the whole term, and how many workings that takes.
/// It ends before one whose other lines are not right.
pub fn with_inner_abstractions<'a>(
    grader: &mut Grader,
    work: &Work,
    workings: &[Working<'a>],
) -> Fallible<Option<(Working<'a>, usize)>> {
    let mut whole = workings[0].clone();
    let mut parts = 1;
    for part in workings[1..].iter().take(MAX_PARTS).take_while(|part| part.labels.is_empty()) {
        let Ok(start) = part.lines[0].readings[0].term else { break };
        if first_sign(&grader.session.program.terms, start).is_none() {
            break;
        }
        let inner = match inner_lines(grader, work, part) {
            Ok(inner) => inner,
            Err(fault) => return undecided(fault).map(|_| None),
        };
        let aside = Working { lines: part.lines[..inner].to_vec(), ..part.clone() };
        if inner > 0 && grader.grade(&aside, work.method)?.rejection.is_some() {
            break;
        }
        let mut lines = part.lines[inner..].to_vec();
        for reading in lines.iter_mut().flat_map(|line| &mut line.readings) {
            reading.claim.get_or_insert(Claim::new(Relation::Same, "="));
        }
        whole.lines.extend(lines);
        parts += 1;
    }
    Ok((whole.lines.len() > workings[0].lines.len()).then_some((whole, parts)))
}

/// How many lines of a working come before the first that is the whole term.
fn inner_lines(grader: &mut Grader, work: &Work, part: &Working) -> Fallible<usize> {
    for (index, line) in part.lines.iter().enumerate() {
        for &written in line.readings.iter().filter_map(|reading| reading.term.as_ref().ok()) {
            let term = grader.in_full(written)?.with_lambdas;
            if grader.judge(work.method).is_abstraction_step(work.start.with_lambdas, term)? {
                return Ok(index);
            }
        }
    }
    Ok(part.lines.len())
}
