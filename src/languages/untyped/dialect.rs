//! How the untyped notations differ. One lexer and one parser read this table.

use crate::languages::built_in::Described;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A statement is a line.
    Lines,
    /// A statement goes on over indented lines, and while it is plainly unfinished.
    Indented,
    /// The file is one term.
    Whole,
}

/// Signs that have a meaning of their own, unless the program defines them as operators.
#[derive(Clone, Copy, Default)]
pub struct DefinedSigns {
    /// `//` starts a comment.
    pub slashes: bool,
    /// `$` stands around LaTeX.
    pub dollar: bool,
    /// `?` may end a name.
    pub question: bool,
    /// `=` after a numeral defines it.
    pub equals: bool,
    /// `%` binds as `*` does.
    pub percent: bool,
    /// Whether it seems to use control or state, so that a `;` is likely to join two effects.
    pub effects: bool,
}

impl DefinedSigns {
    pub const ALL: [&str; 5] = ["//", "$", "?", "=", "%"];
    const NONE: Self =
        Self { slashes: false, dollar: false, question: false, equals: false, percent: false, effects: false };

    pub fn add(&mut self, operator: &str) {
        self.slashes |= operator.starts_with("//");
        self.dollar |= operator.starts_with('$');
        self.question |= operator.starts_with('?');
        self.equals |= operator == "=";
        self.percent |= operator == "%";
    }
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub layout: Layout,
    /// Infix operators, pairs, `where` and type annotations.
    pub sugar: bool,
    /// Whether `let` and `in` are keywords.
    pub lets: bool,
    /// Integers, `if`, patterns, `[ ]`, negation, control and state.
    pub applied: bool,
    /// Whether a hyphen between letters is part of a name.
    pub hyphens: bool,
    /// Whether digits alone are a name that can be bound, and may start any name.
    pub digit_names: bool,
    /// Tromp's style: a λ binds one name and needs no dot, and a `let` that names itself is recursive.
    pub terse: bool,
    /// Whether each lower-case letter is a variable of its own, and whether it can be asked to be.
    pub letters: bool,
    pub may_have_letters: bool,
    /// Whether a word that nothing defines falls into its letters, and a definition with parameters is a rule.
    pub combinatory: bool,
    /// Whether `[x] e`, `λ*x. e` and `λᵀx. e` are abstractions.
    pub binder_signs: bool,
    /// The built-ins into which an unknown run of symbols is split.
    pub operators: &'static [Described],
    pub defined: DefinedSigns,
    /// Whether the text is a piece of a student's working.
    pub workings: bool,
    /// Whether `#1=` and `#1` are the label of a shared node, and no comment.
    pub node_labels: bool,
}

impl Dialect {
    pub const TEXTBOOK: Self = Self {
        layout: Layout::Indented,
        sugar: true,
        lets: true,
        applied: false,
        hyphens: true,
        digit_names: false,
        terse: false,
        letters: false,
        may_have_letters: true,
        combinatory: false,
        binder_signs: false,
        operators: &[],
        defined: DefinedSigns::NONE,
        workings: false,
        node_labels: false,
    };

    /// Names, λs and applications, with `let`.
    pub const PLAIN: Self = Self { sugar: false, hyphens: false, digit_names: true, ..Self::TEXTBOOK };

    /// Whether how a word is read depends on what the program defines.
    pub fn splits_words(self) -> bool {
        self.combinatory || self.letters
    }

    /// For one term or definition of a working.
    pub fn for_workings(self, text: &str) -> Self {
        let is_label = |after: &str| after.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('=');
        let node_labels = text.split('#').skip(1).any(is_label);
        Self { layout: Layout::Whole, workings: true, binder_signs: !self.terse, node_labels, ..self }
    }

    pub fn with_letters(self, are_wanted: bool) -> Self {
        let letters = are_wanted && self.may_have_letters;
        Self { letters, hyphens: self.hyphens && !letters, ..self }
    }
}
