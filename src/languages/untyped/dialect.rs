//! How the untyped notations differ. One lexer and one parser read this table.

use crate::base::symbols::{Symbol, Symbols};
use crate::languages::built_in::BuiltIn;
use crate::term::program::Program;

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
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct UserOperators {
    /// `//` starts a comment.
    pub slashes: bool,
    /// `$` stands around LaTeX.
    pub dollar: bool,
    /// In a script, `&` parts the columns of LaTeX.
    pub ampersand: bool,
    /// `?` may end a name.
    pub question: bool,
    /// `=` after a numeral defines it, and in a script `=` stands between two terms.
    pub equals: bool,
    /// `%` binds as `*` does.
    pub percent: bool,
    /// `!` reads the store.
    pub bang: bool,
}

impl UserOperators {
    const NONE: Self = Self {
        slashes: false,
        dollar: false,
        ampersand: false,
        question: false,
        equals: false,
        percent: false,
        bang: false,
    };

    /// Those that a program has defined so far.
    pub fn of(program: &Program) -> Self {
        let mut defined = Self::NONE;
        for sign in ["//", "$", "&", "&&", "?", "=", "%", "!"] {
            if program.is_defined(sign) {
                defined.add(sign);
            }
        }
        defined
    }

    pub fn add_all(&mut self, operators: impl Iterator<Item = Symbol>, symbols: &Symbols) {
        operators.for_each(|operator| self.add(symbols.text(operator)));
    }

    fn add(&mut self, operator: &str) {
        self.slashes |= operator.starts_with("//");
        self.dollar |= operator.starts_with('$');
        self.ampersand |= operator.contains('&');
        self.question |= operator.starts_with('?');
        self.equals |= operator == "=";
        self.percent |= operator == "%";
        self.bang |= operator == "!";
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
    pub operators: &'static [BuiltIn],
    pub defined: UserOperators,
    /// Whether the text is a student's script, which has signs between its terms, substitutions and shared nodes.
    pub script: bool,
    /// Whether, as in Mini-Lambda, nearly any sign may be part of a name. Only its scripts are lexed here.
    pub symbolic_names: bool,
    /// Whether the text is lexed as elsa does: with its signs and comments alone, no LaTeX, and `#` in names.
    pub elsa: bool,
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
        defined: UserOperators::NONE,
        script: false,
        symbolic_names: false,
        elsa: false,
    };

    /// Names, λs and applications, with `let`.
    pub const PLAIN: Self = Self { sugar: false, hyphens: false, digit_names: true, ..Self::TEXTBOOK };

    pub const ELSA: Self = Self { layout: Layout::Whole, lets: false, script: true, elsa: true, ..Self::PLAIN };

    /// Whether how a word is read depends on what the program defines.
    pub fn splits_words(self) -> bool {
        self.combinatory || self.letters
    }

    pub fn for_script(self) -> Self {
        Self { layout: Layout::Whole, script: true, binder_signs: !self.terse, ..self }
    }

    /// Whether operators are built in, so that what looks like a sign may be one of those.
    pub fn has_built_in_operators(self) -> bool {
        self.applied || self.symbolic_names
    }

    pub fn with_letters(self, are_wanted: bool) -> Self {
        let letters = are_wanted && self.may_have_letters;
        Self { letters, hyphens: self.hyphens && !letters, ..self }
    }
}
