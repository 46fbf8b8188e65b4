//! What a caller can choose among, each with the name that the command line has for it.

/// Declares an enum whose values have the names that the command line uses.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:expr,)* }) => {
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

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

pub(crate) use named;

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
        /// Hindley and Seldin's: λ* with η.
        CurryEta = "curry-eta",
        /// Tromp's nine rules, for small terms of S, K and I.
        Tromp = "tromp",
        /// Lambda lifting, which makes a rule of each run of λs.
        Lift = "lift",
        /// The same, fully lazy.
        FullLift = "full-lift",
    }
}

impl Abstraction {
    pub(crate) fn lifts(self) -> bool {
        matches!(self, Self::Lift | Self::FullLift)
    }
}

named! {
    /// A way to write combinator terms.
    Notation {
        /// ``ψ κ $ . ` `` in Mini-Lambda's syntax.
        Greek = "greek",
        /// `S K I B C` with the fewest parentheses.
        Ski = "ski",
        /// `S(KS)K`, with a blank only where two names would run together.
        Compact = "compact",
        /// For closed pure dumps: ``` ``s`ksk ```.
        Unlambda = "unlambda",
        /// For closed pure dumps: `*i*i*ii`.
        Iota = "iota",
        /// For closed pure dumps: `11100`.
        Jot = "jot",
    }
}

impl Notation {
    /// Whether it can write nothing but S, K and I, and so is only for dumps.
    pub fn is_code(self) -> bool {
        matches!(self, Self::Unlambda | Self::Iota | Self::Jot)
    }
}

named! {
    /// The combinators that a dump may use.
    Basis {
        /// S and K.
        Sk = "SK",
        /// S, K and I.
        Ski = "SKI",
        /// Curry's, in which each combinator does one thing.
        Bckw = "BCKW",
        /// For terms that copy no variable.
        Bck = "BCK",
        /// For terms that neither copy nor drop one.
        Bci = "BCI",
        /// ι alone.
        Iota = "iota",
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
        /// For combinator terms: an object with `name` and `tree` on a line for each.
        Tree = "tree",
        /// A table of marks.
        Csv = "csv",
        /// The marks of one script, as Gradescope's `results.json`.
        Gradescope = "gradescope",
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
        /// The calls of named functions, on the graph.
        Calls = "calls",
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
        /// Church numerals, as in Lazy K. The input ends in 256 for ever, and the output at 256 or more.
        Numerals = "numerals",
    }
}
