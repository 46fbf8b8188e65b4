//! The marks that a question sets aside for the working. They are earned in proportion to how far it gets before its
//! first slip or leap.

use rustc_hash::FxHashSet;

use super::grading::Grader;
use super::judge::LineTerm;
use super::question::{Work, final_strategy};
use super::script::workings::Working;
use crate::base::fault::Fallible;
use crate::languages::untyped::signs::Relation;
use crate::term::table::Node;

pub struct Progress {
    /// Of the model answer's steps.
    pub done: u64,
    pub all: u64,
    /// The line that covers several steps, if that is where it ends.
    pub leap: Option<usize>,
}

impl Progress {
    /// Rounded down to a half mark, unless it is all of them.
    pub fn share_of(&self, marks: f64) -> f64 {
        if self.done == self.all { marks } else { (2.0 * marks * self.done as f64 / self.all as f64).floor() / 2.0 }
    }
}

/// `right` are the terms of the lines before the first wrong one.
pub fn progress(grader: &mut Grader, work: &Work, working: &Working, right: &[LineTerm]) -> Fallible<Progress> {
    let all = steps_left(grader, work, &work.start)?;
    let mut left = all;
    for (pair, line) in right.windows(2).zip(&working.lines[1..]) {
        if work.end.is_none() && !has_the_form(grader, work, &pair[1])? {
            break;
        }
        let now = steps_left(grader, work, &pair[1])?;
        let is_single = |relation| relation == Relation::Step || relation == Relation::Same;
        let claims_one = !grader.session.options.lenient
            && line.readings.iter().all(|reading| reading.claim.is_some_and(|claim| is_single(claim.relation)));
        if work.end.is_none() && removes_several(grader, &pair[0], &pair[1]) || !claims_one && now + 1 < left {
            return Ok(Progress { done: all.saturating_sub(left), all, leap: Some(line.number) });
        }
        left = now;
    }
    Ok(Progress { done: all.saturating_sub(left), all, leap: None })
}

/// Whether a line has lost more than one variable: by their names, or by the λs inside each other.
fn removes_several(grader: &Grader, before: &LineTerm, after: &LineTerm) -> bool {
    let terms = &grader.session.program.terms;
    let name = |(part, _)| if let Node::Lambda(name, _) = terms.node(part) { Some(name) } else { None };
    let names = |line: &LineTerm| terms.subterms(line.with_lambdas).filter_map(name).collect::<FxHashSet<_>>().len();
    let depth = |line: &LineTerm| terms.subterms(line.with_lambdas).map(|(_, depth)| depth).max().unwrap_or(0);
    names(before) > names(after) + 1 || depth(before) > depth(after) + 1
}

/// Whether the rules lead from a line to the question's answer.
fn has_the_form(grader: &mut Grader, work: &Work, line: &LineTerm) -> Fallible<bool> {
    grader.judge(work.method).is_abstraction_step(work.start.with_lambdas, line.with_lambdas)
}

fn steps_left(grader: &mut Grader, work: &Work, line: &LineTerm) -> Fallible<u64> {
    let mut judge = grader.judge(work.method);
    if work.end.is_none() {
        return Ok(judge.form(line.with_lambdas)?.1);
    }
    let strategy = final_strategy(work.method, &judge.session.options);
    Ok(judge.way_to_end(line.term, strategy)?.map_or(u64::MAX - 1, |(_, steps)| steps))
}
