//! An error as callers get it: a [`Fault`] in words, with its place in the source.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::messages::limit_of;
use super::settings::{Setting, SettingNames};
use crate::base::fault::Fault;
use crate::base::files::{File, Files, Location};
use crate::base::miranda::run::RunFault;
use crate::base::problem::{ErrorKind, Problem};
use crate::base::span::Span;
use crate::base::text::{abridged, printable};

/// Why a program was refused or stopped. It displays as a report with the source line and a caret.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    kind: ErrorKind,
    is_unfinished: bool,
    limit: Option<(&'static str, String)>,
    message: String,
    hint: Option<String>,
    notes: Vec<String>,
    /// With the part of the line around it, and the bytes of that to underline.
    location: Option<(Location, String, Range<usize>)>,
}

/// The characters of a line that are shown on each side of the span, and of the span itself.
const WINDOW: usize = 48;

/// Where a span is, the part of its line that is shown, and the bytes of that part to underline.
fn locate(file: &File, span: Span) -> (Location, String, Range<usize>) {
    let [before, underlined, after] = file.line_around(span);
    let location = file.location(span);
    let before = match before.char_indices().nth_back(WINDOW) {
        Some((start, _)) => printable(&format!("…{}", &before[start..])),
        None => printable(before),
    };
    let after = if location.length > 2 * WINDOW { String::new() } else { printable(&abridged(after, WINDOW)) };
    let underlined = printable(&abridged(underlined, 2 * WINDOW));
    (location, format!("{before}{underlined}{after}"), before.len()..before.len() + underlined.len())
}

impl Error {
    pub(crate) fn new(fault: Fault, files: &Files, naming: SettingNames) -> Self {
        let (message, hint) = fault.problem.words(naming);
        let location = files.find(fault.span).map(|file| locate(file, fault.span));
        // The text must end on that line, or have a bracket open there.
        let is_last = files.find(fault.span).is_some_and(|file| {
            file.line(fault.span.end) >= file.line(file.span_of(file.text.strip_suffix('\n').unwrap_or(&file.text)).end)
        });
        let is_unfinished =
            fault.problem.is_unfinished() && (is_last || matches!(*fault.problem, Problem::Unclosed(_)));
        let message = match *fault.problem {
            // A program's own message keeps its lines.
            Problem::RunFault(RunFault::Error(_)) => message.lines().map(printable).collect::<Vec<_>>().join("\n"),
            _ => printable(&message),
        };
        let hint = hint.as_deref().map(printable);
        let notes = fault.notes.iter().filter_map(|note| note.words(naming)).map(|note| printable(&note)).collect();
        let limit = match *fault.problem {
            Problem::Stop(stop) | Problem::StrictStop(stop) => limit_of(stop),
            _ => None,
        };
        Self(Box::new(Report { kind: fault.problem.kind(), is_unfinished, limit, message, hint, notes, location }))
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Which of the [`Limits`](crate::Limits) was reached, such as `max-steps`, with its value.
    pub fn setting(&self) -> Option<Setting<'_>> {
        self.0.limit.as_ref().map(|(name, value)| Setting { name, value: Some(value) })
    }

    /// Whether the program only stopped too soon, so that a prompt should ask for another line.
    pub fn is_unfinished(&self) -> bool {
        self.0.is_unfinished
    }

    /// What went wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely fix.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// What else may lead to the cause, a line each.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// Where it went wrong.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref().map(|(location, ..)| location)
    }

    /// The report, with ANSI colours or without.
    pub fn render(&self, color: bool) -> String {
        let level = if self.kind() == ErrorKind::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(self.message()));
        if let Some((location, line, underlined)) = &self.0.location {
            let snippet = Snippet::source(line).path(&location.file).line_start(location.line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(underlined.clone())));
        }
        group = group.elements(self.notes().iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.hint().map(|hint| Level::HELP.message(hint)));
        let report = if color { Renderer::styled() } else { Renderer::plain() }.term_width(1000).render(&[group]);
        let Some((location, line, underlined)) = &self.0.location else { return report };
        // The renderer counts columns from the start of the window.
        let in_window = Location { column: line[..underlined.start].chars().count() + 1, ..location.clone() };
        report.replacen(&in_window.to_string(), &location.to_string(), 1)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Error {}
