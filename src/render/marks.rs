//! The marks of one script against a sheet.

use std::ops::RangeInclusive;

use super::verdicts::{Context, Mistake};
use crate::marking::exam::{Attempt, ScriptResult};
use crate::marking::question::PreparedQuestion;
use crate::marking::verdict::Flaw;

/// How one script has fared against a sheet.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Marks {
    /// One for each question, in the order of the sheet.
    pub awards: Vec<Award>,
    /// The workings that answer no question.
    pub strays: Vec<Mistake>,
}

/// What one question has earned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Award {
    /// The question's label.
    pub label: String,
    /// All that it could earn, or nothing, unless the question has marks for the working.
    pub marks: f64,
    /// What it could earn.
    pub out_of: f64,
    /// Why it has not earned them all. The line is 0 if the question has no answer.
    pub mistake: Option<Mistake>,
    /// Whether that is no mistake, but a line that someone has to look at.
    pub is_undecided: bool,
    /// Whether every line is right, but the working stops too soon.
    pub is_unfinished: bool,
    /// The lines on which the first and the last step of the working start. Of several attempts, the best counts.
    pub lines: Option<RangeInclusive<usize>>,
}

impl Marks {
    pub(crate) fn of(questions: &[PreparedQuestion], examined: ScriptResult, context: Context) -> Self {
        let awards =
            questions.iter().zip(examined.attempts).map(|(question, Attempt { marks, rejection, lines })| Award {
                lines,
                label: question.set.label.clone(),
                marks,
                out_of: question.set.marks,
                is_undecided: rejection.as_ref().is_some_and(|rejection| rejection.is_undecided()),
                is_unfinished: rejection.as_ref().is_some_and(|rejection| {
                    matches!(rejection.flaw, Flaw::Unfinished | Flaw::Unabstracted | Flaw::SidesApart)
                }),
                mistake: rejection.map(|rejection| Mistake::of(rejection, context)),
            });
        let strays = examined.strays.into_iter().map(|rejection| Mistake::of(rejection, context));
        Self { awards: awards.collect(), strays: strays.collect() }
    }

    /// The sum of the marks.
    pub fn total(&self) -> f64 {
        self.awards.iter().fold(0.0, |sum, award| sum + award.marks)
    }
}
