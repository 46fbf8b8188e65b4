//! The concrete syntaxes that terms and values are printed in.

pub use crate::types::typing::PairNotation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// `(+ x (g y))` and `(x -> x)`
    Parenthesised,
    /// `+ x (g y)`
    Prefix,
    /// `x + g y`
    Infix,
    /// The same, with `if`, `!`, `~` and infix `and`.
    Applied,
    /// `x + g y`, with a fixed set of operators, and with `[1,2]`, `"ab"` and `(a,b,c)`.
    Equational,
    /// `S(KS)K` and `(+)x(gy)`
    Compact,
}

impl Syntax {
    pub fn has_operators(self) -> bool {
        matches!(self, Self::Infix | Self::Applied | Self::Equational)
    }

    /// Whether a name must be in parentheses to stand for itself.
    pub fn is_operator(self, word: &str) -> bool {
        if self == Self::Equational {
            return Precedence::of_equational(word).is_some() || matches!(word, "~" | "#") || is_tupling(word);
        }
        if self == Self::Applied && word == "if" {
            return true;
        }
        let is_sign = word.starts_with(is_operator_character) && !is_negative(word);
        (self.has_operators() || self == Self::Compact) && (is_sign || matches!(word, "," | ";" | ":="))
    }

    /// What comes before `term` to make it a line of a program, which defines `name` if there is one.
    pub fn line_start(self, name: Option<&str>, term: &str) -> String {
        // Here a line that starts with `#` or `@` would be a comment or a directive.
        let needs_escape = self == Self::Parenthesised && name.unwrap_or(term).starts_with(['#', '@']);
        let escape = if needs_escape { "\\" } else { "" };
        let sign = if self == Self::Infix { ":=" } else { "=" };
        match name {
            Some(name) if self.is_operator(name) => format!("({name}) {sign} "),
            Some(name) => format!("{escape}{name} {sign} "),
            None => escape.to_owned(),
        }
    }
}

/// `W x y`, as a definition starts.
pub fn left_side(name: &str, parameters: &[String]) -> String {
    [&[name.to_owned()], parameters].concat().join(" ")
}

/// Whether it is `,` or `,,` or the like, which makes a tuple with one more part than it has commas.
pub fn is_tupling(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte == b',')
}

pub fn is_negative(word: &str) -> bool {
    word.starts_with('-') && word.ends_with(|c: char| c.is_ascii_digit())
}

/// How the terms of a program are written.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub syntax: Syntax,
    /// Whether combinators have Mini-Lambda's names.
    pub greek: bool,
}

impl Spelling {
    /// For a leaf on its own, outside any program's notation.
    pub const PLAIN: Self = Self { syntax: Syntax::Prefix, greek: false };
}

pub fn is_operator_character(c: char) -> bool {
    let is_mathematical = matches!(c, '¬' | '÷' | '±' | '\u{2200}'..='\u{22FF}') && c != '≡';
    "+-*/^<>=!~&|%$@?".contains(c) || is_mathematical
}

pub fn is_name_character(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '\'') || is_accent(c)
}

fn is_accent(c: char) -> bool {
    !c.is_ascii() && unicode_normalization::char::is_combining_mark(c)
}

/// Whether a character belongs to the letter before it: a prime, a star, a digit or an accent.
fn is_decoration(c: char) -> bool {
    c.is_numeric() || matches!(c, '\'' | '′' | '*' | '_') || is_accent(c)
}

/// The letters of a word, each with its decorations. Those of `B*fx1` are `B*`, `f` and `x1`.
pub fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = word.chars().next()?.len_utf8();
        let length = word[first..].find(|c| !is_decoration(c)).map_or(word.len(), |more| first + more);
        let letter;
        (letter, word) = word.split_at(length);
        Some(letter)
    })
}

pub fn is_letter(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().skip(1).all(is_decoration)
}

/// How tightly an infix operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Sequence,
    Assignment,
    List,
    Or,
    And,
    Other,
    Comparison,
    Sum,
    Product,
    Power,
    Negation,
    Composition,
    Subscript,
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

    /// That of an infix operator of the equational syntax.
    pub fn of_equational(operator: &str) -> Option<Self> {
        Some(match operator {
            ":" | "++" | "--" => Self::List,
            "\\/" => Self::Or,
            "&" => Self::And,
            "=" | "~=" | "<" | ">" | "<=" | ">=" => Self::Comparison,
            "+" | "-" => Self::Sum,
            "*" | "/" | "div" | "mod" => Self::Product,
            "^" => Self::Power,
            "." => Self::Composition,
            "!" => Self::Subscript,
            _ => return None,
        })
    }

    pub fn groups_right(self) -> bool {
        matches!(self, Self::Sequence | Self::Assignment | Self::List | Self::Power | Self::Composition)
    }

    pub fn groups_left(self) -> bool {
        !self.groups_right() && self != Self::Comparison
    }
}
