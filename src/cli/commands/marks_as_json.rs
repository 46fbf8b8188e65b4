//! One script's marks as JSON: kapsi's own, and Gradescope's `results.json`.

use kapsi::{Marks, Sheet};
use serde::Serialize;
use serde_json::Value;

use super::scripts::{MarkedScript, MistakeJson, ScriptError, mistakes_as_json};

#[derive(Serialize)]
pub struct Script<'a> {
    file: &'a str,
    total: Value,
    questions: Vec<Question<'a>>,
    strays: Vec<MistakeJson<'a>>,
    error: Option<&'a ScriptError>,
}

#[derive(Serialize)]
struct Question<'a> {
    label: &'a str,
    marks: Value,
    out_of: Value,
    undecided: bool,
    line: Option<usize>,
    reason: Option<&'a str>,
    correction: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Results {
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    number: String,
    score: Value,
    max_score: Value,
    output: String,
}

fn number(marks: f64) -> Value {
    if marks.fract() == 0.0 { (marks as u64).into() } else { marks.into() }
}

pub fn as_json(marked: &MarkedScript<Marks>) -> Script<'_> {
    let marks = marked.result.as_ref().ok();
    let questions = marks.iter().flat_map(|marks| &marks.awards).map(|award| {
        let mistake = award.mistake.as_ref();
        Question {
            label: &award.label,
            marks: number(award.marks),
            out_of: number(award.out_of),
            undecided: award.is_undecided,
            line: mistake.map(|mistake| mistake.line).filter(|&line| line > 0),
            reason: mistake.map(|mistake| &*mistake.reason),
            correction: mistake.and_then(|mistake| mistake.correction.as_deref()),
        }
    });
    Script {
        file: &marked.name,
        total: number(marks.map_or(0.0, Marks::total)),
        questions: questions.collect(),
        strays: mistakes_as_json(marks.map_or(&[], |marks| &marks.strays)),
        error: marked.result.as_ref().err(),
    }
}

/// A script that cannot be marked fails every question, with the reason.
pub fn for_gradescope(marked: &MarkedScript<Marks>, sheet: &Sheet) -> Results {
    let tests = sheet.questions().into_iter().enumerate().map(|(index, question)| {
        let award = marked.result.as_ref().ok().map(|marks| &marks.awards[index]);
        let reason = award.and_then(|award| Some(marked.describe(award.mistake.as_ref()?, "")));
        Test {
            name: format!("Question {}", question.label),
            number: question.label,
            score: number(award.map_or(0.0, |award| award.marks)),
            max_score: number(question.marks),
            output: reason.or(marked.error_line()).unwrap_or_default(),
        }
    });
    Results { tests: tests.collect() }
}
