//! What each language has built in.

mod iswim;
mod mini;

use crate::combinator::{Combinator, Constant, Primitive};
use crate::options::{Language, Options};
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

const LAMBDA_PRELUDE: &str = include_str!("prelude.lc");
const LAMB_LIBRARY: &str = include_str!("stdLamb.l");
const TUTORIAL_LIBRARY: &str = include_str!("std.lc");

/// A name that a language has built in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// The name.
    pub name: String,
    /// Its type, if it has one.
    pub signature: Option<String>,
    /// A term of the language that it equals, if there is one.
    pub definition: Option<String>,
    /// What it does, in a line.
    pub meaning: String,
}

/// A name that the reducer implements.
pub struct Entry {
    pub name: &'static str,
    pub constant: Constant,
    /// Its type, in the notation of `--show-types`.
    pub signature: &'static str,
    /// What it equals, in its own language; empty for what cannot be defined there. Only those with a definition
    /// belong to the prelude.
    pub definition: &'static str,
    pub meaning: &'static str,
}

type Text = &'static str;

const fn primitive(name: Text, primitive: Primitive, signature: Text, definition: Text, meaning: Text) -> Entry {
    Entry { name, constant: Constant::Primitive(primitive), signature, definition, meaning }
}

const fn combinator(name: Text, combinator: Combinator, signature: Text, definition: Text, meaning: Text) -> Entry {
    Entry { name, constant: Constant::Combinator(combinator), signature, definition, meaning }
}

pub fn entries(language: Language) -> impl Iterator<Item = &'static Entry> {
    let tables: &[&[Entry]] = match language {
        Language::Mini => &[mini::ENTRIES],
        Language::Lambda => &[iswim::COMBINATORS],
        Language::Iswim => &[iswim::ENTRIES, iswim::COMBINATORS],
        _ => &[],
    };
    tables.iter().copied().flatten()
}

/// The definitions that are read before a program.
pub fn prelude(options: &Options) -> Option<String> {
    match options.language {
        _ if !options.prelude => None,
        // The reducer's own Y would end under call by value, and the textbook's does not.
        Language::Lambda if options.is_strict() => {
            Some(format!("{LAMBDA_PRELUDE}Y := λf. (λx. f (x x)) (λx. f (x x))"))
        }
        Language::Lambda => Some(LAMBDA_PRELUDE.into()),
        Language::Iswim => Some("Ω := (λx. x x) (λx. x x) -- reduces to itself for ever".into()),
        _ => None,
    }
}

/// The built-in library that an import names.
pub fn source(path: &str) -> Option<Source> {
    let libraries = [("std.lc", TUTORIAL_LIBRARY), ("stdLamb.l", LAMB_LIBRARY)];
    // Lamb's own programs name theirs by the folder that it lies in.
    let file = path.strip_prefix("examples/").unwrap_or(path);
    libraries
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(file))
        .map(|(name, text)| Source::built_in(name, text))
}

/// The definitions of a library that has each on a line, with its meaning in a comment.
fn described(library: &str) -> impl Iterator<Item = [&str; 3]> {
    library.lines().filter_map(|line| {
        let (name, rest) = line.split_once(" := ")?;
        rest.split_once("--").map(|(definition, meaning)| [name, definition.trim(), meaning.trim()])
    })
}

pub fn is_in_lambda_prelude(name: &str) -> bool {
    described(LAMBDA_PRELUDE).any(|[own, ..]| own == name)
}

/// What a language has built in. Only the reducer's own constants come with their types.
pub fn listing(options: &Options) -> Vec<BuiltIn> {
    let native = entries(options.language).filter(|entry| options.prelude || entry.definition.is_empty());
    let library = prelude(options)
        .or_else(|| (options.language == Language::Lamb).then(|| LAMB_LIBRARY.into()))
        .unwrap_or_default();
    let native = native.map(|entry| ([entry.name, entry.definition, entry.meaning], Some(entry.signature)));
    let all = native.chain(described(&library).map(|parts| (parts, None)));
    all.map(|([name, definition, meaning], signature)| BuiltIn {
        name: name.into(),
        signature: signature.map(str::to_owned),
        definition: (!definition.is_empty()).then(|| definition.into()),
        meaning: meaning.into(),
    })
    .collect()
}

/// What a name is built in as.
pub fn find(language: Language, name: &str, prelude: bool) -> Option<Constant> {
    static BY_NAME: LazyLock<FxHashMap<(Language, Text), &Entry>> = LazyLock::new(|| {
        let all = Language::ALL.iter().flat_map(|&language| entries(language).map(move |entry| (language, entry)));
        all.map(|(language, entry)| ((language, entry.name), entry)).collect()
    });
    let by_name: &FxHashMap<(Language, &str), &Entry> = &BY_NAME;
    by_name.get(&(language, name)).filter(|entry| prelude || entry.definition.is_empty()).map(|entry| entry.constant)
}

/// A primitive's rule as an equation, or else in words.
pub fn equation(primitive: Primitive) -> String {
    use Primitive::*;
    let equation = match primitive {
        Iterate => "^ f 0 x → x;  ^ f n x → ^ f (n − 1) (f x)",
        While => "while t f 0 x → x;  while t f n x → while′ (t x) f (while t f (n − 1)) x",
        Proceed => "while′ 0 f loop x → x;  while′ c f loop x → loop (f x)",
        Choose => "d x y 0 → x;  d x y n → y",
        Case => "<|> f g (<| x) → f x;  <|> f g (|> x) → g x",
        First => "<& (*&* x y) → x",
        Second => "&> (*&* x y) → y",
        Fork => "<&> f g x → *&* (f x) (g x)",
        Memoize => "$$ f → $$′ memo f",
        Recall => "$$′ memo f x → what the memo has for x, or else $$″ memo x (f x)",
        Remember => "$$″ memo x y → y, which the memo now has for x",
        IntAdd => "m + n → their sum",
        IntSubtract => "m - n → their difference",
        IntMultiply => "m * n → their product",
        Plus => "plus m n → m + n",
        Minus => "minus m n → m − n",
        Mult => "mult m n → m × n",
        If => "if true then a else b → a;  if false then a else b → b",
        Pair => "pair x y → (x, y)",
        Fst => "fst (x, y) → x",
        Snd => "snd (x, y) → y",
        Head => "head (cons x xs) → x",
        Tail => "tail (cons x xs) → xs",
        Pred => "pred (succ n) → n",
        Fix => "fix f → f (fix f)",
        _ => {
            let meaning = entry(Constant::Primitive(primitive)).map_or("no rule", |entry| entry.meaning);
            return format!(
                "{} {} → {meaning}",
                primitive.name(),
                ["x", "y", "z"][..primitive.arity() as usize].join(" ")
            );
        }
    };
    equation.into()
}

fn entry(constant: Constant) -> Option<&'static Entry> {
    Language::ALL.iter().flat_map(|&language| entries(language)).find(|entry| entry.constant == constant)
}

/// The type of a constant that a program can name.
pub fn signature(constant: Constant) -> &'static str {
    entry(constant).map_or("a", |entry| entry.signature)
}
