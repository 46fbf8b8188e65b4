//! The words of a script, and what they mean so far.

use rustc_hash::FxHashSet;

use crate::languages::profile::Profile;
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::Token;
use crate::term::program::{Definition, Origin, Program};

pub struct Scope<'a> {
    pub program: &'a Program,
    pub profile: &'a Profile,
    pub dialect: Dialect,
    /// The labels of the questions, in [plain form](super::labels::plain_label).
    pub labels: &'a [String],
    /// The free names of the questions' terms.
    pub question_names: &'a FxHashSet<String>,
    pub is_lenient: bool,
    /// The names that the script has defined.
    pub own: FxHashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn is_under_sheet(&self) -> bool {
        !self.labels.is_empty()
    }

    pub fn text(&self, token: Token) -> &'a str {
        self.program.terms.name(token.symbol)
    }

    pub fn joined(&self, tokens: &[Token]) -> String {
        tokens.iter().map(|&token| self.text(token)).collect()
    }

    /// Whether a token is a name, a number or a keyword.
    pub fn is_word(&self, token: Token) -> bool {
        self.text(token).starts_with(|c: char| c.is_alphanumeric() && c != 'λ' || c == '_')
    }

    /// The tokens in groups, each a whole word or a single sign. A word may be several tokens: `Q1a`, or letters.
    pub fn words<'t>(&self, tokens: &'t [Token]) -> impl Iterator<Item = &'t [Token]> {
        tokens.chunk_by(|&a, &b| a.touches(b) && self.is_word(a) && self.is_word(b))
    }

    pub fn definition(&self, word: &str) -> Option<&'a Definition> {
        Some(self.program.definition(self.program.look_up(self.program.terms.symbols.find(word)?)?))
    }

    pub fn is_built_in(&self, word: &str) -> bool {
        self.profile.constant(word, true).is_some()
    }

    pub fn is_defined(&self, word: &str) -> bool {
        self.is_built_in(word) || self.own.contains(word) || self.definition(word).is_some()
    }

    /// Whether a student is likely to know that it is. Few know that all the birds have names.
    pub fn is_known(&self, word: &str) -> bool {
        let is_bird = |definition: &Definition| definition.origin == Origin::Prelude && self.dialect.combinatory;
        self.is_built_in(word) || self.own.contains(word) || self.definition(word).is_some_and(|own| !is_bird(own))
    }
}
