//! Warnings of a program that has a meaning here, but was likely written with another. None changes how it is read.
//!
//! ```text
//! forms.rs      def f = …      f true = 1      (< 3)      1 + 1;      S + I 5
//! words.rs      λxy. x         ωω              lambda     a free W
//! letters.rs    K yes no       K[ab]c          SKK = I
//! ```

mod forms;
mod letters;
mod words;

use rustc_hash::FxHashSet;

use super::sugar::Spellings;
use crate::base::fault::Fault;
use crate::base::meter::Stop;
use crate::base::problem::{MAX_WARNINGS, Misreading, Problem};
use crate::base::span::Span;
use crate::combinator::terms::Global;
use crate::languages::profile::Profile;
use crate::term::program::{Program, Statement};
use crate::term::table::Node;

pub struct Linter<'a> {
    pub program: &'a Program,
    pub profile: &'a Profile,
    pub profiles: &'a [&'a Profile],
    pub has_prelude: bool,
    pub is_script: bool,
    pub spellings: &'a Spellings,
    pub warnings: &'a mut Vec<Fault>,
    /// Whether the statement has a λ, a Y, or a free N or P, beside which books write capitals for any term.
    pub has_metavariables: bool,
    /// The definitions that the statements name.
    pub used: FxHashSet<Global>,
    /// The definitions that use control or state, once that has been asked.
    pub with_effects: Option<FxHashSet<Global>>,
}

impl Linter<'_> {
    /// Looks through a statement whose names have been looked up, and mean what they do there.
    pub fn lint(&mut self, statement: Statement) -> Result<(), Stop> {
        let Some(term) = self.program.term(statement) else { return Ok(()) };
        if self.warnings.len() >= MAX_WARNINGS || self.program.is_built_in(statement) {
            return Ok(());
        }
        let terms = &self.program.terms;
        self.has_metavariables = terms.subterms(term).any(|(part, _)| match terms.node(part) {
            Node::Lambda(..) => true,
            Node::Constant(constant) => constant.is_fixed_point(),
            Node::Free(name) => matches!(terms.name(name), "N" | "P"),
            _ => false,
        });
        self.look_at_head(statement);
        self.look_at_forms(term)?;
        if self.profile.warns_of_misreadings && self.profile.allows_free_names {
            self.look_at_names(term)?;
        }
        Ok(())
    }

    /// Each mistake is told once.
    fn warn_of(&mut self, written: &str, misreading: Misreading, span: Span) {
        let warning = Problem::Misread(written.into(), misreading).at(span);
        if self.warnings.len() < MAX_WARNINGS && self.warnings.iter().all(|old| old.problem != warning.problem) {
            self.warnings.push(warning);
        }
    }
}
