//! What an interpreter knows of its definitions.

use super::interpreter::Interpreter;
use super::listed::Listed;
use super::statements::print_statement;
use crate::base::span::Span;
use crate::session::listing::in_order_of_use;
use crate::term::program::{Action, Statement};

/// The definitions so far.
impl Interpreter {
    /// The names that programs have defined or imported so far, oldest first.
    pub fn names(&self) -> Vec<&str> {
        let program = &self.0.session.program;
        program.visible_from_programs().into_iter().map(|global| program.name(global)).collect()
    }

    /// The definition that a name has now, as a line of a program.
    pub fn definition(&self, name: &str) -> Option<String> {
        let session = &self.0.session;
        let global = session.program.look_up(session.program.terms.symbols.find(name)?)?;
        if session.options.profile().has_scripts() {
            // Its λ term is in no language that could be read again.
            let span = *session.statement_spans.get(&global)?;
            return Some(session.program.files.find(span)?.slice(span).into());
        }
        let statement = Statement { action: Action::Define(global), span: Span::NOWHERE };
        Some(print_statement(session, session.options.spelling(), statement).ok()??.to_string())
    }

    /// The definitions of [`names`](Self::names) as they were written, each after those that it uses.
    ///
    /// ```
    /// let mut kapsi = kapsi::Interpreter::default();
    /// kapsi.eval("twice = f x -> f (f x)")?;
    /// assert_eq!(kapsi.listing()[0].text, "twice = f x -> f (f x)");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn listing(&self) -> Vec<Listed> {
        let session = &self.0.session;
        let statement =
            |global| Some(Statement { action: Action::Define(global), span: *session.statement_spans.get(&global)? });
        in_order_of_use(session)
            .into_iter()
            .filter_map(|global| Listed::of(&session.program, statement(global)?))
            .collect()
    }
}
