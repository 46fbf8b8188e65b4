//! Errors in the page's terms. A setting that the page has is written `⟦name=value⟧`, and becomes a button there. Advice
//! about any other is left out.

use kapsi::{Error, ErrorKind, Setting};
use serde_json::{Value, json};

use crate::request::{MEMORY, PROGRAM, TEXT};

/// Starts the name of a setting that the page lacks.
const ABSENT: &str = "⟦⟦";

pub fn name_of_setting(setting: Setting) -> String {
    match (setting.name, setting.value) {
        ("lang", Some(value)) => format!("⟦language={value}⟧"),
        ("eval", Some(value)) => format!("⟦evaluation={value}⟧"),
        ("abstraction", Some(value)) => format!("⟦algorithm={value}⟧"),
        (name @ ("notation" | "basis" | "io"), Some(value)) => format!("⟦{name}={value}⟧"),
        ("letters", _) => "⟦letters=on⟧".into(),
        ("lang", None) => "the Language menu".into(),
        ("abstraction", None) => "the Algorithm menu".into(),
        ("notation", None) => "notation".into(),
        ("basis", None) => "basis".into(),
        ("io", None) => "the Input menu".into(),
        (name, _) => format!("{ABSENT}{name}"),
    }
}

/// Words without their clauses about settings that the page lacks.
pub fn without_absent(words: &str) -> String {
    let clauses = words.split("; ").filter_map(|clause| {
        let clause = clause.trim_end_matches(", or raise the limit");
        if clause.contains(ABSENT) { None } else { Some(clause) }
    });
    let kept = clauses.collect::<Vec<_>>().join("; ");
    if kept.is_empty() { words.replace(ABSENT, "the limit ") } else { kept }
}

/// A limit says what the program did, as nobody can know whether more room would have helped.
fn message(error: &Error) -> String {
    let limit = error.message().split_once(ABSENT).map_or("", |(_, rest)| rest);
    match limit.split_once(" is ") {
        Some(("max-steps", steps)) => format!("there is no result after {steps} steps; the run may never end"),
        Some(("max-memory", _)) => format!("the run has grown past {} MB, as an endless recursion does", MEMORY >> 20),
        Some(("max-output", _)) => format!("this is too long to show, and may be endless (over {} kB)", TEXT >> 10),
        _ if error.kind() == ErrorKind::Limit => error.message().split(": ⟦").next().unwrap_or_default().into(),
        _ => without_absent(error.message()),
    }
}

pub fn described(error: &Error) -> Value {
    let place = error.location().filter(|place| place.file == PROGRAM);
    let place = place.map(|place| json!({"line": place.line, "column": place.column, "length": place.length}));
    let advice = error.notes().iter().map(String::as_str).chain(error.hint());
    let notes: Vec<String> = advice
        .filter(|words| !words.contains(ABSENT))
        .map(|words| without_absent(words).replace(&format!(" at {PROGRAM}:"), " at "))
        .collect();
    let in_sheet = error.location().filter(|place| place.file == "sheet");
    let message =
        in_sheet.map_or(String::new(), |place| format!("line {} of the sheet: ", place.line)) + &message(error);
    json!({"message": message, "notes": notes, "place": place, "isWarning": error.kind() == ErrorKind::Warning})
}
