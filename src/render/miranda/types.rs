//! The words for Miranda's type errors.

use crate::base::miranda::types::{Clash, Demand, Fix, TypeSlip};
use crate::base::text::{abridged, is_unprintable};
use crate::render::hints::quoted;

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{count} arguments"),
    }
}

fn stars(count: u32) -> String {
    quoted(&"*".repeat(count as usize))
}

/// `x`, `y`, `z` and so on, with a separator.
fn placeholders(count: usize, separator: &str) -> String {
    let names = ["x", "y", "z", "…"];
    names[..count.min(names.len())].join(separator)
}

/// A character as it is written between quotes.
fn escaped(character: char) -> String {
    match character {
        '\n' | '\t' | '\r' | '\\' | '\'' | '"' => character.escape_default().to_string(),
        _ if is_unprintable(character) => format!("\\{}", character as u32),
        _ => character.to_string(),
    }
}

impl TypeSlip {
    pub(in crate::render) fn words(&self) -> (String, Option<String>) {
        let (message, hint) = match self {
            Self::Clash(clash) => return (clash.message(), clash.hint()),
            Self::ShowUnknown(shown) => (
                format!("`show` needs to know the whole type of what it shows, but here that is `{shown}`"),
                "give the definition a specification without `*`, or pass it a function that does the showing".into(),
            ),
            Self::ValueAsType(name) => (
                format!("{} is a value, not a type", quoted(name)),
                "a type variable is written with stars: `*`, `**`".into(),
            ),
            Self::TypeAsValue(name) => (
                format!("{} is a type, not a value", quoted(name)),
                "the values of an algebraic type are made by its constructors, which start with a capital".into(),
            ),
            Self::Arity { name, expected, found } => (
                format!("the type {} takes {}, but here it has {found}", quoted(name), arguments(*expected)),
                "a type with arguments needs parentheses as a field or as an argument: `Node (tree *)`".into(),
            ),
            Self::UnboundVariable(count) => (
                format!("the type variable {} is not a parameter of this type", stars(*count)),
                "put it after the name on the left, as in `tree * ::= …`".into(),
            ),
            Self::CyclicSynonym(name) => (
                format!("the synonym {} stands for a type that contains itself", quoted(name)),
                "a recursive type needs constructors, and is declared with `::=`".into(),
            ),
            Self::NoRepresentation(name) => (
                format!("the abstract type {} has no representation", quoted(name)),
                format!("give it one with a synonym: `{} == …`", abridged(name, 40)),
            ),
            Self::SpecifiedTwice(name) => return (format!("the type of {} is given twice", quoted(name)), None),
        };
        (message, Some(hint))
    }
}

impl Clash {
    fn message(&self) -> String {
        let Self { expected, found, .. } = self;
        let named = |name: &Option<String>| name.as_deref().map_or("the function".into(), quoted);
        let demand = match &self.demand {
            Demand::Function(name, 0) => {
                let name = name.as_deref().map_or("what comes before it".into(), quoted);
                return format!("this is an argument, but {name} has type `{found}`, and is no function");
            }
            Demand::Function(name, count) => {
                let taken = arguments(*count);
                return format!(
                    "this is an argument too many: {} takes {taken} here, and gives `{found}`",
                    named(name)
                );
            }
            Demand::Parameters(name) => {
                return format!("this is a parameter too many: {} has type `{expected}`", named(name));
            }
            Demand::Pattern => format!("the value that is matched here has type `{expected}`"),
            Demand::Argument(name, None) => format!("{} needs an argument of type `{expected}`", named(name)),
            Demand::Argument(name, Some(index)) => {
                format!("argument {} of {} must have type `{expected}`", index + 1, named(name))
            }
            Demand::Operand { sign, is_left } => {
                format!("{} needs `{expected}` on its {}", quoted(sign), if *is_left { "left" } else { "right" })
            }
            Demand::Specification(name) => format!("{} is specified to give `{expected}`", quoted(name)),
            Demand::Result(name) => format!("elsewhere {} gives `{expected}`", quoted(name)),
            Demand::Conformal => format!("the pattern on the left has type `{expected}`"),
            Demand::Alternative => format!("the alternatives before give `{expected}`"),
            Demand::Guard => format!("a guard must have type `{expected}`"),
            Demand::Filter => format!("a filter must have type `{expected}`"),
            Demand::Source => "a generator draws from a list".into(),
            Demand::Next => format!("the first value of the recurrence has type `{expected}`"),
            Demand::Item => format!("the items before have type `{expected}`"),
            Demand::Bound => format!("a range is made of `{expected}`"),
        };
        let this = if self.demand == Demand::Pattern { "this pattern" } else { "this" };
        let cycle = if self.is_cyclic { ", and no type can contain itself" } else { "" };
        format!("{demand}, but {this} has type `{found}`{cycle}")
    }

    fn hint(&self) -> Option<String> {
        if let Some(fix) = &self.fix {
            return Some(fix.words());
        }
        let hint = match self.demand {
            _ if self.is_cyclic => {
                "a parameter has one type at all its uses, and so has a function within its own unspecified definition"
            }
            Demand::Item => "all the items of a list have one type; the parts of a tuple need not",
            Demand::Result(_) | Demand::Alternative => {
                "all the equations and alternatives of a definition give one type"
            }
            Demand::Parameters(_) => "a function's type has an arrow for each of its parameters",
            Demand::Guard | Demand::Filter => "a test is `True` or `False`, as `x > 0` and `xs = []` are",
            Demand::Source => "a generator is written as in `x <- [1..n]`",
            _ => return None,
        };
        Some(hint.into())
    }
}

impl Fix {
    fn words(&self) -> String {
        let short = |name: &str| abridged(name, 40);
        match self {
            Self::SingleQuotes(letter) => {
                format!("double quotes make a string; the character is written `'{}'`", escaped(*letter))
            }
            Self::DoubleQuotes(letter) => {
                format!("single quotes make a character; the string is written `\"{}\"`", escaped(*letter))
            }
            Self::Curried(name, count) => {
                format!("arguments need no parentheses or commas: `{} {}`", short(name), placeholders(*count, " "))
            }
            Self::Tupled(name, count) => {
                format!("{} takes a tuple: `{} ({})`", quoted(name), short(name), placeholders(*count, ","))
            }
            Self::CurriedSpecification => {
                "the type `(num,num)->num` goes with `f (x,y)`, and `num->num->num` with `f x y`".into()
            }
            Self::MissingArguments(name, count) => format!("{} lacks {}", quoted(name), arguments(*count)),
            Self::TooManyArguments => {
                "an argument of several words needs parentheses; or an operator or a comma may be missing".into()
            }
            Self::NestedCall(outer, inner) => {
                format!("a call that is an argument needs parentheses: `{} ({} x)`", short(outer), short(inner))
            }
            Self::Precedence(name, sign) => {
                let name = short(name);
                format!("`{name} a{sign}b` means `({name} a){sign}b`; for one argument write `{name} (a{sign}b)`")
            }
            Self::Negative(name) => {
                format!("this `-` subtracts; a negative argument needs parentheses: `{} (-1)`", short(name))
            }
            Self::Composition => "`f . g x` means `f . (g x)`; write `(f . g) x` or `f (g x)`".into(),
            Self::FewerParameters => {
                "this equation has fewer parameters than another of its function; give each as many".into()
            }
            Self::Multiplication => "an operator or a comma may be missing; a product is written `2 * x`".into(),
            Self::Subscript => {
                "an operator or a comma may be missing; `xs ! 0` is an item, and `xs ++ ys` joins lists".into()
            }
            Self::Separator => "an operator or a comma may be missing".into(),
            Self::AppendForCons => "`:` puts one item in front of a list; two lists are joined by `++`".into(),
            Self::AppendForPlus => "`+` adds numbers; strings and other lists are joined by `++`".into(),
            Self::ItemLast => "`:` puts an item in front of a list; to put one at the end, write `xs ++ [x]`".into(),
            Self::ConsOntoItem => "what follows `:` is a list; write `x : [y]`, or `[x,y]`".into(),
            Self::ItemInAppend => "`++` joins two lists; for one item write `x : xs` or `xs ++ [x]`".into(),
            Self::BracketedCons => {
                "the pattern `[x:xs]` is a list whose one item is a list; a head and a tail are written `(x:xs)`".into()
            }
            Self::ItemForList => "this is one item where a list is needed; `[x]` is the list of `x` alone".into(),
            Self::ListForItem => "this is a list where one of its items is needed".into(),
            Self::CharacterRange => "for characters write `map decode [code 'a'..code 'z']`".into(),
            Self::Show => "`show` makes a string of a number: `\"x = \" ++ show x`".into(),
            Self::Numval => "`numval` reads a number from a string, and `#` gives its length".into(),
            Self::Comparison => "a number is no truth value; compare it, as in `n ~= 0`".into(),
            Self::TooGeneral(count) => {
                format!("the specification is too general: its {} promises that any type will do", stars(*count))
            }
            Self::Abstract(name) => {
                format!("{} is abstract: only the names in its signature may use its representation", quoted(name))
            }
            Self::Namesakes => "these are different types, though they are written alike".into(),
        }
    }
}
