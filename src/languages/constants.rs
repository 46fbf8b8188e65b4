//! The word for a constant, which depends on the syntax.

use std::borrow::Cow;

use crate::base::symbols::Symbols;
use crate::combinator::constant::{Combinator, Constant, Constructor};
use crate::combinator::primitive::Primitive;
use crate::languages::notation::{Spelling, Syntax};

/// As it stands in a term, where a constructor must not look like a combinator.
pub fn constant_word(symbols: &Symbols, constant: Constant, spelling: Spelling) -> Cow<'_, str> {
    let word = plain_word(symbols, constant, spelling);
    let is_combinator = || Combinator::BASIC.iter().chain([&Combinator::Y]).any(|own| own.name(spelling.greek) == word);
    if matches!(constant, Constant::Pack(_)) && is_combinator() { format!("{word}₀").into() } else { word }
}

pub fn plain_word(symbols: &Symbols, constant: Constant, spelling: Spelling) -> Cow<'_, str> {
    match constant {
        Constant::Pack(Constructor { name, fields, .. }) => match symbols.text(name) {
            "" => ",".repeat(fields.saturating_sub(1) as usize).into(),
            name => name.into(),
        },
        Constant::Case(alternatives) => format!("case{}", alternatives.count).into(),
        Constant::Select(field) => format!("sel{field}").into(),
        Constant::Primitive(primitive) if spelling.syntax == Syntax::Equational => {
            equational_primitive(primitive).into()
        }
        _ => constant.name(spelling.greek),
    }
}

/// As Miranda writes it.
pub fn equational_word(symbols: &Symbols, constant: Constant) -> Cow<'_, str> {
    plain_word(symbols, constant, Spelling { syntax: Syntax::Equational, greek: false })
}

fn equational_primitive(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Cons => ":",
        Primitive::Nil => "[]",
        Primitive::Pair | Primitive::Tuple => ",",
        Primitive::True => "True",
        Primitive::False => "False",
        Primitive::Not => "~",
        Primitive::If => "cond",
        Primitive::And => "&",
        Primitive::Or => "\\/",
        _ => primitive.name(),
    }
}
