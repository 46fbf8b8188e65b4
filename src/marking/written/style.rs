//! What the language of a script has that could be taken for a sign, a label or a remark.

use rustc_hash::FxHashSet;

use crate::languages::notation::Syntax;
use crate::session::state::Session;
use crate::term::program::Origin;

pub struct ScriptStyle {
    /// Whether it is written as Mini-Lambda is, where nearly any sign may be a name.
    pub is_parenthesised: bool,
    /// Whether it has operators built in, and `[ ]` group.
    pub has_operators: bool,
    /// Whether `=` compares.
    pub has_equals: bool,
    pub has_slash_comments: bool,
    pub is_combinatory: bool,
    pub is_lenient: bool,
    /// The names that are defined, which a line such as `K a b = a` may be about.
    pub known: FxHashSet<String>,
    /// The labels of the questions, in [plain form](super::labels::plain_label).
    pub labels: Vec<String>,
}

impl ScriptStyle {
    pub fn of(session: &Session, text: &str, labels: Vec<String>) -> Self {
        let Session { program, options, .. } = session;
        let profile = options.profile();
        let mut known: FxHashSet<String> = profile.constants().map(|described| described.name.into()).collect();
        for global in program.visible() {
            // Few people know that all the birds have names.
            if program.definition(global).origin > Origin::Prelude || !profile.is_combinatory() {
                known.insert(program.name(global).into());
            }
        }
        let is_defined = |operator: &str| known.contains(operator) || text.contains(&format!("({operator})"));
        Self {
            is_parenthesised: profile.syntax == Syntax::Parenthesised || profile.typing.is_required,
            has_operators: !profile.has_normal_forms(),
            has_equals: is_defined("="),
            has_slash_comments: !is_defined("//"),
            is_combinatory: profile.is_combinatory(),
            is_lenient: options.lenient,
            known,
            labels,
        }
    }

    /// Whether a comment starts a text that has this before it on its line.
    pub fn starts_comment(&self, before: &str, text: &str) -> bool {
        if let Some(after) = text.strip_prefix("--") {
            let stands_alone = after.starts_with(' ') && (before.is_empty() || before.ends_with(char::is_whitespace));
            return !after.starts_with('>') && (stands_alone || !self.is_parenthesised);
        }
        if self.is_parenthesised {
            return false;
        }
        match text.strip_prefix('#') {
            Some(after) => !after.starts_with(|c: char| c.is_ascii_digit()) && !after.starts_with("import "),
            None => self.has_slash_comments && text.starts_with("//"),
        }
    }
}
