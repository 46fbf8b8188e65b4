//! A sheet's questions, and the marks of a student's script.

use kapsi::{Error, Mistake, Source};
use serde_json::{Value, json};

use crate::request::{Reply, Request, interpreter, marking_options};

pub fn questions(request: &Request, reply: Reply) -> Result<(), Error> {
    let sheet = request.sheet()?;
    let options = marking_options(&sheet);
    let settings = json!({"language": options.language.name(), "letters": if options.letters { "on" } else { "" }});
    let questions: Vec<Value> = sheet
        .questions()
        .iter()
        .map(|question| {
            json!({"label": question.label, "task": question.task, "term": question.term, "start": question.start, "marks": question.marks})
        })
        .collect();
    let definitions: Vec<&str> = sheet.definitions().collect();
    reply(json!({"sheet": {
        "title": sheet.title(), "settings": settings, "definitions": definitions, "questions": questions,
        "hasPrelude": options.prelude, "forStudents": sheet.for_students(),
    }}));
    Ok(())
}

pub fn marks(request: &Request, reply: Reply) -> Result<(), Error> {
    let sheet = request.sheet()?;
    let marks =
        interpreter(marking_options(&sheet)).examiner(&sheet)?.mark(&Source::new("answers", request.text("script")))?;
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
