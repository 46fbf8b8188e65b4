//! Marks a script that answers no sheet: each working on its own.

use super::elsa::mark_as_elsa;
use super::grading::{Grader, Method, check_strategy};
use super::script::workings::{Questions, lex_script, read_script};
use super::verdict::Rejection;
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::session::state::Session;

/// For each working of a file, its rejection if it has one.
pub fn mark_script(session: &mut Session, source: &Source) -> Fallible<Vec<Option<Rejection>>> {
    let method = Method { strategy: session.options.strategy, ..Method::any(&session.options) };
    check_strategy(&session.options)?;
    let file = session.program.add_file(source)?;
    if let Some(rejections) = mark_as_elsa(session, &file)? {
        return Ok(rejections);
    }
    let (tokens, dialect) = lex_script(session, &file)?;
    let script = read_script(session, &file, &tokens.list, dialect, &Questions::default())?;
    if script.workings.is_empty() {
        session.warnings.push(Problem::NoWorking.at(file.span_of(file.text.lines().next().unwrap_or(&file.text))));
    }
    let mut grader = Grader::new(session);
    let mut rejections = Vec::new();
    for working in &script.workings {
        let checkpoint = grader.session.program.checkpoint();
        rejections.push(grader.grade(working, method)?.rejection);
        grader.session.undo(checkpoint);
    }
    Ok(rejections)
}
