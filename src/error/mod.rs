//! Errors. Inside the library they are data, a [`Fault`]; at its edge they are put into words and given a place.

mod problem;

pub use problem::{Hint, Misreading, Problem};

use crate::meter::Stop;
use crate::source::{Files, Span, is_unprintable};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;

#[derive(Debug)]
pub struct Fault {
    pub problem: Box<Problem>,
    pub span: Span,
}

pub type Fallible<T> = Result<T, Fault>;

impl Problem {
    pub fn at(self, span: Span) -> Fault {
        Fault { problem: Box::new(self), span }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        problem.at(Span::NOWHERE)
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Problem::Stop(stop).into()
    }
}

impl Fault {
    /// Gives a fault that has no place yet this one.
    pub fn or_at(mut self, span: Span) -> Self {
        if self.span == Span::NOWHERE {
            self.span = span;
        }
        self
    }
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is wrong: its syntax, a name, a type, or something that it did.
    Program,
    /// The options do not fit each other or the language.
    Usage,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The monitor said to stop.
    Interrupted,
    /// The input or the output of a stream has failed.
    Io(std::io::ErrorKind),
    /// Not an error: the program is valid, but may not say what was meant.
    Warning,
}

/// A place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The source's name.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The characters marked, as far as they are on this line.
    pub length: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Why a program was refused or stopped. It displays as a report with the source line and a caret.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    kind: ErrorKind,
    is_unfinished: bool,
    message: String,
    hint: Option<String>,
    /// With the part of the line around it, and the bytes of that to mark.
    location: Option<(Location, String, Range<usize>)>,
}

/// The characters of a line that are shown on each side of the mark, and of the mark itself.
const WINDOW: usize = 48;

/// Text that is safe to send to a terminal.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        '\0'..='\x1F' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

/// The start of a text that may be very long.
pub fn abridged(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

impl Error {
    pub(crate) fn new(fault: Fault, files: &Files) -> Self {
        let (message, hint) = fault.problem.words();
        let location = files.find(fault.span).map(|file| {
            let (earlier, rest) = file.text.split_at(file.offset(fault.span.start));
            let before = earlier.rsplit('\n').next().unwrap_or_default();
            let rest = rest.split('\n').next().unwrap_or_default();
            let (marked, after) = rest.split_at(rest.len().min((fault.span.end - fault.span.start) as usize));
            let location = Location {
                file: printable(&file.name),
                line: earlier.bytes().filter(|&byte| byte == b'\n').count() + 1,
                column: before.chars().count() + 1,
                length: marked.chars().count(),
            };
            let cut = before.char_indices().nth_back(WINDOW).map(|(start, _)| format!("…{}", &before[start..]));
            let before = printable(cut.as_deref().unwrap_or(before));
            let after = if location.length > 2 * WINDOW { String::new() } else { printable(&abridged(after, WINDOW)) };
            let marked = printable(&abridged(marked, 2 * WINDOW));
            (location, format!("{before}{marked}{after}"), before.len()..before.len() + marked.len())
        });
        // The text must end soon after the place, or have a bracket open there.
        let is_last = files
            .find(fault.span)
            .is_some_and(|file| file.text[file.offset(fault.span.end).min(file.text.len())..].lines().count() <= 1);
        let is_unfinished =
            fault.problem.is_unfinished() && (is_last || matches!(*fault.problem, Problem::Unclosed(_)));
        let (message, hint) = (printable(&message), hint.as_deref().map(printable));
        Self(Box::new(Report { kind: fault.problem.kind(), is_unfinished, message, hint, location }))
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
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

    /// Where it went wrong.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref().map(|(location, ..)| location)
    }

    /// The report, with ANSI colours or without.
    pub fn render(&self, color: bool) -> String {
        let level = if self.kind() == ErrorKind::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(self.message()));
        if let Some((location, line, marked)) = &self.0.location {
            let snippet = Snippet::source(line).path(&location.file).line_start(location.line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())));
        }
        group = group.elements(self.hint().map(|hint| Level::HELP.message(hint)));
        let report = if color { Renderer::styled() } else { Renderer::plain() }.term_width(1000).render(&[group]);
        let Some((location, line, marked)) = &self.0.location else { return report };
        // The renderer counts columns from the start of the window.
        let in_window = Location { column: line[..marked.start].chars().count() + 1, ..location.clone() };
        report.replacen(&in_window.to_string(), &location.to_string(), 1)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Error {}
