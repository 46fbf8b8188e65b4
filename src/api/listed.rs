//! A statement with its text and place.

use crate::base::files::Location;
use crate::term::program::{Origin, Program, Statement};

/// A statement as it stands in its source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// The name that it defines, which is empty for an expression.
    pub name: String,
    /// The whole statement, which may have several lines.
    pub text: String,
    /// Where that starts.
    pub location: Location,
    /// Whether it uses a definition whose name has since been given to another, so that its text alone says less.
    pub uses_older: bool,
}

impl Listed {
    pub(super) fn of(program: &Program, statement: Statement) -> Option<Self> {
        let file = program.files.find(statement.span)?;
        let name = program.defined_name(statement).map_or("", |name| program.terms.name(name)).into();
        let is_older = |global| {
            let definition = program.definition(global);
            definition.origin == Origin::Own && program.look_up(definition.name) != Some(global)
        };
        let uses_older =
            program.term(statement).is_some_and(|term| program.terms.globals(term).into_iter().any(is_older));
        Some(Self {
            name,
            uses_older,
            text: file.slice(statement.span).into(),
            location: file.location(statement.span),
        })
    }
}
