//! A sheet's questions, and the marks of a student's script.

use kapsi::{Error, Language, Mistake, Options, Sheet, Source};
use serde_json::{Value, json};

use crate::request::{MEMORY, Reply, Request, SHEET, interpreter};

pub fn questions(request: &Request, reply: Reply) -> Result<(), Error> {
    let sheet = Sheet::parse(&Source::new(SHEET, request.text("sheet")))?;
    interpreter(options()).examiner(&sheet)?;
    let questions: Vec<Value> = sheet
        .questions()
        .iter()
        .map(|question| {
            json!({"label": question.label, "task": question.task, "term": question.term, "start": question.start, "marks": question.marks})
        })
        .collect();
    let definitions: Vec<&str> = sheet.definitions().collect();
    reply(
        json!({"sheet": {"title": sheet.title(), "definitions": definitions, "questions": questions, "forStudents": sheet.for_students()}}),
    );
    Ok(())
}

/// Those of `kapsi check --sheet`, whatever the page's menus say.
fn options() -> Options {
    let mut options = Options::default();
    options.language = Language::Lambda;
    options.limits.memory = MEMORY;
    options
}

pub fn marks(request: &Request, reply: Reply) -> Result<(), Error> {
    let sheet = Sheet::parse(&Source::new(SHEET, request.text("sheet")))?;
    let marks = interpreter(options()).examiner(&sheet)?.mark(&Source::new("answers", request.text("script")))?;
    let awards: Vec<Value> = marks
        .awards
        .iter()
        .map(|award| {
            let mistake = award.mistake.as_ref().map(described);
            let lines = award.lines.as_ref().map(|lines| [lines.start(), lines.end()]);
            json!({
                "marks": award.marks, "lines": lines, "mistake": mistake,
                "isUndecided": award.is_undecided, "isUnfinished": award.is_unfinished,
            })
        })
        .collect();
    reply(json!({"awards": awards, "strays": marks.strays.iter().map(described).collect::<Vec<_>>()}));
    Ok(())
}

fn described(mistake: &Mistake) -> Value {
    json!({"line": mistake.line, "reason": mistake.reason, "correction": mistake.correction})
}
