//! The words for what comes with a problem: guesses at what was meant, and notes on its cause.

use super::settings::SettingNames;
use crate::base::fault::{Caller, Note};
use crate::base::problem::{Hint, Misreading, Obstacle};
use crate::base::text::{abridged, is_unprintable};
use crate::languages::notation::letters;

pub(super) fn quoted(name: &str) -> String {
    let name = abridged(name, 40);
    if name.contains('`') { format!("\"{name}\"") } else { format!("`{name}`") }
}

pub(super) fn character(c: char) -> String {
    if is_unprintable(c) { format!("U+{:04X}", c as u32) } else { format!("`{c}` (U+{:04X})", c as u32) }
}

impl Misreading {
    pub(super) fn words(&self, word: &str, naming: SettingNames) -> (String, Option<String>) {
        let apart = letters(word).collect::<Vec<_>>().join(" ");
        let spaced = quoted(&apart);
        let or_letters = naming.advice(", or use {letters}").unwrap_or_default();
        let (is_read_as, hint) = match self {
            Self::Parameters => (
                "one parameter".into(),
                format!("for several, write {spaced}, as in {}{or_letters}", quoted(&format!("λ{apart}"))),
            ),
            Self::Variables => ("one free variable".into(), format!("for an application, write {spaced}{or_letters}")),
            Self::Combinators => {
                let or_settings = naming.advice(", or use {letters} or {lang ski}").unwrap_or(or_letters);
                ("one free variable".into(), format!("for the combinators, write {spaced}{or_settings}"))
            }
            Self::Subtraction => {
                ("one free variable".into(), format!("to subtract, write {}", quoted(&word.replace('-', " - "))))
            }
            Self::OneParameter => (format!("the parameters {spaced}"), "a parameter is one letter".into()),
            Self::Spelt => (spaced, naming.fill("under {letters} a longer name is written in capitals")),
            Self::Term => (
                "the one name that is defined".into(),
                format!("a rule's left side is written {spaced}, and `equal` compares two terms"),
            ),
            Self::Numeral => {
                let (number, name) = word.split_at(word.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
                let read = format!("the number {} and then {}", abridged(number, 40), quoted(name));
                (read, "a name cannot start with a digit; if both are meant, put a blank between".into())
            }
            Self::Latex => ("a parameter".into(), "LaTeX needs a blank after `\\lambda`".into()),
            Self::Conditional => {
                let or_iswim = naming.advice(", or use {lang iswim}").unwrap_or_default();
                ("a free variable".into(), format!("apply the condition to both branches{or_iswim}"))
            }
            Self::Infix => {
                ("an infix operator".into(), format!("to give it to the combinator as an argument, write `({word})`"))
            }
            Self::Division => ("a comment".into(), "`/` divides, and rounds down".into()),
            Self::Import => ("a comment".into(), "an import is written `#import \"file\"`".into()),
            Self::Grouped => {
                ("the variables of an abstraction".into(), format!("to group, write {}", quoted(&format!("({word})"))))
            }
            Self::Letters => {
                (spaced, "a word that nothing defines falls into letters; write one letter, or define it".into())
            }
            Self::Keyword => (
                "the name that is defined".into(),
                format!("this defines {}; leave that word out, as in `f x = …`", quoted(word)),
            ),
            Self::Pattern => {
                let or_miranda = naming.advice("; {lang miranda} has patterns").unwrap_or_default();
                (
                    "a variable, which matches anything".into(),
                    format!("test the argument with a conditional{or_miranda}"),
                )
            }
            Self::Section => {
                let (operator, operand) = word.split_once(' ').unwrap_or_default();
                let x = if operand.contains('x') { "x'" } else { "x" };
                let hint = format!("for the right operand, write `λ{x}. {x} {operator} {operand}`");
                return (format!("in `({word})`, `{operand}` is the left operand of `{operator}`"), Some(hint));
            }
            Self::Discarded => (
                "a sequence, which throws away the value before it".into(),
                "that has no effect; remove the `;`, and give each expression a line of its own".into(),
            ),
            Self::LambdaWord => ("a free variable".into(), "write `λ` or `\\`, as in `λx. x`".into()),
            Self::OfSki => {
                let ski = naming.advice("; {lang ski} has that combinator").unwrap_or_default();
                ("a free variable".into(), format!("nothing defines it here{ski}"))
            }
            Self::AnyType => {
                let message = format!("{} is unknown, so the type assumes that it can be anything", quoted(word));
                return (message, Some("define it, or make it a parameter".into()));
            }
        };
        (format!("{} is read as {is_read_as}", quoted(word)), Some(hint))
    }
}

impl Obstacle {
    pub(super) fn words(&self) -> String {
        match self {
            Self::Copies(name) => format!("the goal copies {}, and no rule of the basis copies", quoted(name)),
            Self::Drops(name) => format!("the goal drops {}, and no rule of the basis drops", quoted(name)),
            Self::Reorders => "the goal changes the order of its variables, and no rule of the basis does".into(),
            Self::Groups => "the goal has parentheses, and no rule of the basis makes any".into(),
            Self::Selects => "the goal gives a variable alone, and no rule of the basis does".into(),
            Self::Lacks(name) => format!("the goal gives {}, which the basis cannot make", quoted(name)),
            Self::Exhausted(count) => {
                format!("each term over the basis is equal to one of {count}, and none of those does that")
            }
        }
    }
}

impl Hint {
    pub(super) fn words(&self, naming: SettingNames) -> Option<String> {
        Some(match self {
            Self::Similar(name) => format!("did you mean {}?", quoted(name)),
            Self::LookAlike(c, plain) => {
                format!("{} only looks like {}; type that instead", character(*c), quoted(plain))
            }
            Self::Negative => "Mini-Lambda has no negative numbers".into(),
            Self::Fraction => "there are only whole numbers, written with digits alone".into(),
            Self::SpaceAroundArrow => "put a space on each side of `->`".into(),
            Self::Textbook => {
                naming.advice("Mini-Lambda writes `(x -> x)`; for the textbook's `λx. x`, use {lang lambda}")?
            }
            Self::OwnDefinition => "a definition cannot use itself; repeat with `^` or `while`".into(),
            Self::NestedDefinition => "a definition has a line of its own, outside all parentheses".into(),
            Self::DefinitionWithParameters => "a function is defined as `name = (x y -> body)`".into(),
            Self::DefinedLater => "it is defined further down; move that definition up".into(),
            Self::Comment => "a comment has a line of its own, which starts with `#`".into(),
            Self::NoPrelude => naming.advice("it is in the prelude, which {no-prelude} leaves out")?,
            Self::Import(library) => format!("`#import \"{library}\"` brings it"),
            Self::OtherComment => {
                "this starts another language's comment; here one has a line of its own, which starts with `#`".into()
            }
            Self::FunctionFirst => "the function comes first, as in `(+ 1 2)`".into(),
            Self::TooFewArguments => "give this function its arguments, with parentheses around the call".into(),
            Self::TooManyArguments => "the function has all its arguments before this one".into(),
        })
    }
}

impl Note {
    pub(super) fn words(&self, naming: SettingNames) -> Option<String> {
        Some(match self {
            Self::OtherLanguage(name) => {
                naming.advice(&format!("this reads as `{name}`; to use that language, choose {{lang {name}}}"))?
            }
            Self::FreeNames { names, has_more } => {
                let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
                match (names.len(), has_more) {
                    (1, false) => format!("{listed} is a free variable: nothing defines it"),
                    (_, false) => format!("{listed} are free variables: nothing defines them"),
                    (_, true) => format!("{listed} and others are free variables: nothing defines them"),
                }
            }
            Self::MissingArguments { name, place, missing } => {
                let function = match (name, place) {
                    (Some(name), _) => quoted(name),
                    (None, Some(place)) => format!("the λ at {place}"),
                    (None, None) => "the λ".into(),
                };
                format!(
                    "{function} is a function that lacks {missing} argument{}",
                    if *missing == 1 { "" } else { "s" }
                )
            }
            Self::PartialCall { place, text } => {
                format!("it was last given too few at {place}: {}", abridged(text, 60))
            }
            Self::HasType { name, signature } => format!("{} has type `{signature}`", quoted(name)),
            Self::Inside(name) => format!("in {}", quoted(name)),
            Self::Running { name, is_second_run } => {
                let what = name.as_deref().map_or("a λ of the expression".into(), quoted);
                format!("{}it was in {what}", if *is_second_run { "run again for a moment, " } else { "" })
            }
            Self::Caller(caller) => caller_words(caller),
            Self::MoreCallers(count) => format!("… and from {count} more places"),
            Self::NotRepeated => {
                "the run was too long to follow step by step, so not every call is known; a profile has them all".into()
            }
            Self::PartialResult(text) => format!("the result starts {}…", abridged(text, 100).trim_end_matches('…')),
        })
    }
}

fn caller_words(Caller { name, place, text, is_call, is_repeated }: &Caller) -> String {
    let mut words = String::from(if *is_call { "called" } else { "needed" });
    if *is_repeated {
        words += " repeatedly";
    }
    if let Some(name) = name {
        words += &format!(" by {}", quoted(name));
    }
    if let Some(place) = place {
        words += &format!(" at {place}");
    }
    if let Some(text) = text {
        words += &format!(": {}", abridged(text, 60));
    }
    words
}
