//! Errors in the page's terms. A setting that the page has is written `⟦name=value⟧`, and becomes a button there.

use kapsi::{Error, ErrorKind, Setting};
use serde_json::{Value, json};

use crate::request::{CONTROLS, MEMORY, PROGRAM, SHEET, TEXT};

/// It is empty for a setting that the page lacks, so that the library gives no advice about that.
pub fn name_of_setting(setting: Setting) -> String {
    match (CONTROLS.iter().find(|control| control.setting == setting.name), setting.value) {
        (Some(control), Some(value)) => format!("⟦{}={value}⟧", control.key),
        (Some(control), None) => control.words.into(),
        (None, _) => String::new(),
    }
}

/// A limit says what the program did, as nobody can know whether more room would have helped.
fn message(error: &Error) -> String {
    match error.setting().map(|limit| (limit.name, limit.value)) {
        Some(("max-steps", Some(steps))) => format!("there is no result after {steps} steps; the run may never end"),
        Some(("max-memory", _)) => format!("the run has grown past {} MB, as an endless recursion does", MEMORY >> 20),
        Some(("max-output", _)) => format!("this is too long to show, and may be endless (over {} kB)", TEXT >> 10),
        _ => error.message().into(),
    }
}

pub fn described(error: &Error) -> Value {
    let place = error.location().filter(|place| place.file == PROGRAM);
    let place = place.map(|place| json!({"line": place.line, "column": place.column, "length": place.length}));
    let notes: Vec<&str> = error.notes().iter().map(String::as_str).chain(error.hint()).collect();
    let in_sheet = error.location().filter(|place| place.file == SHEET);
    let message =
        in_sheet.map_or(String::new(), |place| format!("line {} of the sheet: ", place.line)) + &message(error);
    json!({"message": message, "notes": notes, "place": place, "isWarning": error.kind() == ErrorKind::Warning})
}
