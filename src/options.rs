//! What a caller can choose.

use crate::meter::Limits;
use std::fmt;

/// Declares an enum whose values have the names that the command line uses.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$variant_doc])* $variant,)* }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The value with this name.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

named! {
    /// A source language.
    Language {
        /// Mini-Lambda: typed and strict.
        Mini = "mini",
        /// The untyped λ calculus in the notation of textbooks: lazy, and reduced to normal form.
        Lambda = "lambda",
        /// The Lamb language: untyped, and by value.
        Lamb = "lamb",
        /// ISWIM: untyped and strict, with integers, booleans, pairs and lazy lists.
        Iswim = "iswim",
        /// The source form of binary lambda calculus: lazy, and one term a file.
        Lam = "lam",
        /// Binary lambda calculus, as the characters `0` and `1` or packed into bytes.
        Blc = "blc",
    }
}

named! {
    /// A way to turn λ terms into combinators.
    Abstraction {
        /// Turner's rules, with B and C.
        Turner = "turner",
        /// λ*: S, K and I, with K for any term that lacks the variable.
        Curry = "curry",
        /// Mini-Lambda's `remove`: S, K and I, with K for leaves only.
        Remove = "remove",
        /// Turner's rules with S′, B* and C′ besides.
        TurnerPrime = "turner-prime",
        /// Kiselyov's bulk combinators Sₙ, Bₙ and Cₙ, with which the size is linear.
        Kiselyov = "kiselyov",
    }
}

named! {
    /// A way to write combinator terms.
    Notation {
        /// ``ψ κ $ . ` `` in Mini-Lambda's syntax.
        Greek = "greek",
        /// `S K I B C` with the fewest parentheses.
        Ski = "ski",
    }
}

named! {
    /// When arguments are evaluated.
    Evaluation {
        /// Before the call.
        Strict = "strict",
        /// When they are needed, and then once.
        Lazy = "lazy",
    }
}

named! {
    /// A way to write answers.
    Format {
        /// A line for each.
        Text = "text",
        /// An object with `name`, `type` and `value` on a line for each.
        Json = "json",
        /// The name if any, the type and the value, a line each, as the original Mini-Lambda interpreter has them.
        Classic = "classic",
        /// For derivations and traces: an `align*` block.
        Latex = "latex",
        /// For pictures: a Graphviz graph for each.
        Dot = "dot",
        /// For pictures: one image that has them all.
        Svg = "svg",
        /// For pictures: a `tikzpicture` for each.
        Tikz = "tikz",
        /// For pictures: one page that steps through them.
        Html = "html",
    }
}

named! {
    /// What a normal form encodes.
    Decoding {
        /// A Church numeral, printed in digits.
        Number = "number",
        /// A Church boolean, printed as `true` or `false`.
        Bool = "bool",
    }
}

named! {
    /// What takes the steps of a trace.
    Machine {
        /// The plain gear of the graph reducer.
        Graph = "graph",
        /// Substitution on terms.
        Terms = "terms",
        /// Landin's SECD machine.
        Secd = "secd",
        /// The same, on compiled code.
        SecdCode = "secd-code",
    }
}

named! {
    /// Which redex of a term is reduced next.
    Strategy {
        /// The leftmost of the outermost.
        Normal = "normal",
        /// The one at the head, but not under a λ.
        CallByName = "cbn",
        /// The function, the argument, and then their application; not under a λ.
        CallByValue = "cbv",
        /// The same, with the argument in normal form.
        CallByNormalForm = "cbnf",
        /// The leftmost of the innermost.
        Applicative = "applicative",
        /// The one at the head, also under a λ.
        Head = "head",
        /// In a trace: each of them, which gives a graph.
        All = "all",
        /// In a trace: each of the strategies, which gives a table.
        Compare = "compare",
    }
}

impl Strategy {
    pub(crate) fn reaches_normal_form(self) -> bool {
        matches!(self, Self::Normal | Self::CallByNormalForm | Self::Applicative)
    }
}

named! {
    /// What a function is given in continuation-passing style.
    Passing {
        /// Its argument's value.
        Value = "value",
        /// A computation of that.
        Name = "name",
    }
}

/// Which translation into continuation-passing style to make. By default it is by value, function first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cps {
    /// The calling convention.
    pub by: Passing,
    /// Whether an argument is evaluated before its function, and operands from right to left.
    pub argument_first: bool,
    /// Whether a store is passed along even if the program does not use one.
    pub state: bool,
}

impl Default for Cps {
    fn default() -> Self {
        Self { by: Passing::Value, argument_first: false, state: false }
    }
}

named! {
    /// What the items of a streaming program's input and output are.
    Io {
        /// The lowest bit of each byte of input; `0` and `1` as output.
        Bits = "bits",
        /// Lists of eight bits, highest first.
        Bytes = "bytes",
    }
}

impl Language {
    /// The language of a file, by its extension in any letter case.
    pub fn of_file(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "mini" => Some(Self::Mini),
            "lc" => Some(Self::Lambda),
            "l" => Some(Self::Lamb),
            "iswim" => Some(Self::Iswim),
            "lam" => Some(Self::Lam),
            "blc" | "blc8" => Some(Self::Blc),
            _ => None,
        }
    }

    /// Whether it has nothing but functions, so that its results are normal forms.
    pub(crate) fn is_pure(self) -> bool {
        !matches!(self, Self::Mini | Self::Iswim)
    }
}

/// How to read and run programs. Start from [`Options::default`] and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The language of the sources.
    pub language: Language,
    /// The algorithm for running and dumping.
    pub abstraction: Abstraction,
    /// By default Greek for Mini-Lambda, and S K I for the others.
    pub notation: Option<Notation>,
    /// By default the language's own.
    pub evaluation: Option<Evaluation>,
    /// Whether to fuse rewrites into larger rules, or to do them one at a time.
    pub fuse: bool,
    /// Whether the language's built-in definitions are there.
    pub prelude: bool,
    /// Whether normal forms are also η-reduced.
    pub eta: bool,
    /// Whether each lower-case letter is a variable of its own, so that `λxy.yx` has two parameters.
    pub letters: bool,
    /// Whether Mini-Lambda lets a name be defined again, as it should at a prompt.
    pub redefine: bool,
    /// What a trace shows.
    pub machine: Machine,
    /// For a trace on terms, by default as the language runs. For marking, by default any.
    pub strategy: Option<Strategy>,
    /// Give only what each normal form encodes.
    pub decoding: Option<Decoding>,
    /// How an [`Answer`](crate::Answer) is written, and so which parts it has.
    pub format: Format,
    /// The column at which results and dumps are wrapped.
    pub width: Option<usize>,
    /// How much a program may use.
    pub limits: Limits,
    /// Collect garbage at every allocation. This is very slow, and is there to test the collector.
    #[doc(hidden)]
    pub always_collect: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: Language::Mini,
            abstraction: Abstraction::Turner,
            notation: None,
            evaluation: None,
            fuse: true,
            prelude: true,
            eta: false,
            letters: false,
            redefine: false,
            machine: Machine::Graph,
            strategy: None,
            decoding: None,
            format: Format::Text,
            width: None,
            limits: Limits::default(),
            always_collect: false,
        }
    }
}

impl Options {
    pub(crate) fn is_strict(&self) -> bool {
        let by_nature = matches!(self.language, Language::Mini | Language::Lamb | Language::Iswim);
        self.evaluation.map_or(by_nature, |evaluation| evaluation == Evaluation::Strict)
    }

    pub(crate) fn is_greek(&self) -> bool {
        self.notation.map_or(self.language == Language::Mini, |notation| notation == Notation::Greek)
    }
}
