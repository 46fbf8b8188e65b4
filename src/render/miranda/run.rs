//! The words for what stops a running Miranda program.

use crate::base::miranda::run::RunFault;
use crate::base::text::abridged;
use crate::combinator::literal;
use crate::render::hints::quoted;

fn string(text: &str) -> String {
    abridged(&literal::quoted(text.chars(), '"'), 60)
}

impl RunFault {
    pub(in crate::render) fn words(&self) -> (String, Option<String>) {
        let (message, hint) = match self {
            Self::Error(text) => (text.trim_end_matches('\n').to_owned(), None),
            Self::NoMatch { name, arguments } if arguments.is_empty() && !name.is_empty() => (
                format!("the definition of {} does not hold", quoted(name)),
                Some("its value does not fit its pattern, or none of its guards is true"),
            ),
            Self::NoMatch { name, .. } if name.is_empty() => ("no guard is true".into(), Some("add an `otherwise`")),
            Self::NoMatch { name, arguments } => (
                format!("no equation of {} fits `{name} {}`", quoted(name), arguments.join(" ")),
                Some("add an equation for this case, or an `otherwise`"),
            ),
            Self::NeedsInteger(function, number) => (
                format!("`{function}` needs an integer, but is given the float {number}"),
                Some("`/` always gives a float; `div` divides integers, and `entier` rounds a float down"),
            ),
            Self::OutsideDomain(function, number) => {
                (format!("`{function}` has no real value for {}", abridged(number, 40)), None)
            }
            Self::Overflow(function) => (
                format!("a number is too large for a float, in `{function}`"),
                Some("a float can be at most `hugenum`"),
            ),
            Self::ComparesFunctions => ("functions cannot be compared".into(), Some("is an argument missing?")),
            Self::NotANumber(text) => (
                format!("`numval` is given {}, which is no number", string(text)),
                Some("white space may come before the number, but nothing after it"),
            ),
            Self::NotACharacter(code) => {
                (format!("`decode` is given {}, but codes go from 0 to 1114111", abridged(code, 40)), None)
            }
            Self::Unreadable(file, reason) => (format!("cannot read {}: {reason}", string(file)), None),
        };
        (message, hint.map(str::to_owned))
    }
}
