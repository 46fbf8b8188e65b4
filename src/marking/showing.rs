//! Marks the workings that show two terms to be equal: one from side to side, or one from each side that meet.

use super::grading::{Grader, Method};
use super::judge::LineTerm;
use super::script::workings::Working;
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fallible;
use crate::languages::untyped::signs::Relation;

/// So many workings from each side are tried with each other.
const MAX_ATTEMPTS: usize = 8;

/// The workings that start from a side, by their indices, and the rejection.
pub fn equality_shown(
    grader: &mut Grader,
    text: &str,
    sides: &[LineTerm; 2],
    workings: &[(usize, &Working, bool)],
) -> Fallible<(Vec<usize>, Option<Rejection>)> {
    let method = Method::any(&grader.session.options);
    let mut used = Vec::new();
    let mut rejection = None;
    // Where each side has been taken to.
    let mut ends = [vec![sides[0].term], vec![sides[1].term]];
    for &(index, working, is_labelled) in workings {
        let mut side = None;
        if let Ok(start) = grader.start(working)? {
            for own in [1, 0] {
                if grader.judge(method).are_same(sides[own].term, start.term)? {
                    side = Some(own);
                }
            }
        }
        let Some(side) = side else {
            if is_labelled {
                let flaw = grader.start(working)?.err();
                rejection = flaw.or(Some(Rejection::new(working.lines[0].number, Flaw::WrongStart(text.into()))));
            }
            continue;
        };
        used.push(index);
        let graded = grader.grade(working, method)?;
        let converts = working.lines.iter().find(|line| {
            line.readings
                .iter()
                .any(|reading| reading.claim.is_some_and(|claim| claim.relation == Relation::Convertible))
        });
        match (graded.rejection, converts) {
            (Some(own), _) => rejection = Some(own),
            (None, Some(line)) => rejection = Some(Rejection::new(line.number, Flaw::BareClaim)),
            (None, None) if ends[side].len() <= MAX_ATTEMPTS => {
                ends[side].extend(graded.terms.last().map(|last| last.term))
            }
            (None, None) => {}
        }
    }
    let is_begun = ends.iter().any(|ends| ends.len() > 1);
    for (left, right) in ends[0].iter().flat_map(|left| ends[1].iter().map(move |right| (*left, *right))) {
        if is_begun && grader.judge(method).are_same(left, right)? {
            return Ok((used, None));
        }
    }
    let last =
        workings.iter().rfind(|(index, ..)| used.contains(index)).and_then(|(_, working, _)| working.lines.last());
    let otherwise =
        last.map_or(Rejection::new(0, Flaw::NoAnswer), |line| Rejection::new(line.number, Flaw::SidesApart));
    Ok((used, rejection.or(Some(otherwise))))
}
