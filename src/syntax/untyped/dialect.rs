//! How the untyped notations differ. One lexer and one parser read this table.

use crate::options::Language;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A statement is a line.
    Lines,
    /// A statement goes on over indented lines, and while it is plainly unfinished.
    Indented,
    /// The file is one term.
    Whole,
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
    /// Whether each lower-case letter is a variable of its own.
    pub letters: bool,
}

impl Dialect {
    pub fn of(language: Language, letters: bool) -> Self {
        let lambda = Self {
            layout: Layout::Indented,
            sugar: true,
            lets: true,
            applied: false,
            hyphens: !letters,
            digit_names: false,
            terse: false,
            letters,
        };
        let bare = Self { sugar: false, hyphens: false, digit_names: true, ..lambda };
        match language {
            Language::Lamb => Self { layout: Layout::Lines, lets: false, ..bare },
            Language::Iswim => Self { applied: true, hyphens: false, letters: false, ..lambda },
            Language::Lam => Self { layout: Layout::Whole, terse: true, letters: false, ..bare },
            _ => lambda,
        }
    }
}

/// How tightly an infix operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Sequence,
    Assignment,
    Or,
    And,
    Other,
    Comparison,
    Sum,
    Product,
    Power,
    Negation,
}

impl Precedence {
    pub fn of(operator: &str) -> Self {
        match operator {
            ";" => Self::Sequence,
            ":=" => Self::Assignment,
            "or" => Self::Or,
            "and" => Self::And,
            "=" | "==" | "≠" | "!=" | "/=" | "<" | ">" | "<=" | ">=" => Self::Comparison,
            "+" | "-" => Self::Sum,
            "*" | "/" => Self::Product,
            "^" => Self::Power,
            _ => Self::Other,
        }
    }

    pub fn groups_right(self) -> bool {
        matches!(self, Self::Sequence | Self::Assignment | Self::Power)
    }

    pub fn groups_left(self) -> bool {
        !self.groups_right() && self != Self::Comparison
    }
}

pub fn is_operator_character(c: char) -> bool {
    "+-*/^<>=!~&|%$@?".contains(c) || matches!(c, '¬' | '÷' | '±' | '\u{2200}'..='\u{22FF}') && c != '≡'
}

pub fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() && c != 'λ' || matches!(c, '_' | '\'' | '\u{300}'..='\u{36F}')
}
