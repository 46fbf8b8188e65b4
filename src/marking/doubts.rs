//! Where a mark may have been lost to the way in which an answer is written. It is then left to the lecturer.

use super::question::Task;
use super::script::workings::Script;
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fault;
use crate::base::files::File;
use crate::base::problem::{Misreading, Problem};

pub struct Doubts<'a> {
    script: &'a Script<'a>,
    /// The lines that have labels, in order.
    label_lines: Vec<usize>,
    /// The words whose letters were probably meant apart, such as the `KS` of `S(KS)K`, with their lines.
    joined: Vec<(usize, &'a str)>,
}

impl<'a> Doubts<'a> {
    pub fn new(script: &'a Script, file: &File, warnings: &'a [Fault]) -> Self {
        let mut label_lines: Vec<usize> = script.labels.values().copied().collect();
        label_lines.sort();
        let mut joined = Vec::new();
        for warning in warnings.iter().filter(|warning| file.holds(warning.span)) {
            if let Problem::Misread(word, Misreading::Parameters | Misreading::Variables | Misreading::Combinators) =
                &*warning.problem
            {
                joined.push((file.line(warning.span.start), &**word));
            }
        }
        Self { script, label_lines, joined }
    }

    /// Why the rejection of an answer should not stand unread, if there is a reason.
    pub fn about(&self, task: &Task, label: &str, rejection: Option<&Rejection>) -> Option<Rejection> {
        let rejection = rejection.filter(|rejection| !rejection.is_undecided())?;
        let start = self.script.labels.get(label).copied();
        let under_label = start.map_or(0..0, |start| {
            let next = self.label_lines.partition_point(|&line| line <= start);
            start..self.label_lines.get(next).copied().unwrap_or(usize::MAX)
        });
        let is_in_answer = |line: &usize| under_label.contains(line) || *line == rejection.line;
        if let Some(&(line, word)) = self.joined.iter().find(|(line, _)| is_in_answer(line)) {
            return Some(Rejection::new(line, Flaw::MayBeMisread(word.into())));
        }
        let wanted = match (&rejection.flaw, task) {
            (Flaw::NotDefined(_), _) => "a definition of the name that is asked for",
            (Flaw::NoAnswer, Task::Work(_)) => return None,
            (Flaw::NoAnswer, _) => "an answer",
            _ => return None,
        };
        Some(Rejection::new(start?, Flaw::NeedsALook(wanted)))
    }
}
