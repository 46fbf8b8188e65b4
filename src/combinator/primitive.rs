//! The primitives of every language: their names, their arities and what they compute.

/// Declares the primitives. Each operand is written `!` if the primitive needs its value and `_` if it only
/// passes it on, which matters under lazy evaluation.
macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $name:literal $operands:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Primitive { $($(#[$doc])* $variant,)* }

        impl Primitive {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            const OPERANDS: &[&str] = &[$($operands,)*];
        }
    };
}

primitives! {
    // Mini-Lambda
    Successor "s" "!",
    Predecessor "v" "!",
    Add "+" "!!",
    Monus "-" "!!",
    Multiply "*" "!!",
    Quotient "/" "!!",
    Remainder "%" "!!",
    Power "**" "!!",
    Less "<" "!!",
    Equal "=" "!!",
    Greater ">" "!!",
    AtMost "<=" "!!",
    AtLeast ">=" "!!",
    IsZero "!" "!",
    Signum "bool" "!",
    Min "min" "!!",
    Max "max" "!!",
    Either "|" "!_",
    Both "&" "!_",
    Choose "d" "__!",
    Iterate "^" "!!_",
    While "while" "__!_",
    Memoize "$$" "!",
    Left "<|" "_",
    Right "|>" "_",
    Case "<|>" "__!",
    MapSum "/|/" "___",
    Side "*|*" "___",
    Couple "*&*" "__",
    First "<&" "!",
    Second "&>" "!",
    Fork "<&>" "___",
    MapPair "/&/" "___",

    /// `input 0`: the rest of the input, as a list.
    Input "input" "_",
    /// The successor that read-back counts a Church numeral with.
    CountSucc "tally" "!",

    // The halves into which the reducer splits Mini-Lambda's loops and memoised calls
    /// `since old loop x`: the rest of a loop, which ends at once if an iteration gave back its own argument.
    IterateRest "since" "__!",
    /// `while′ c f loop x`: a `while` whose test is being evaluated.
    WhileRest "while′" "!___",
    /// `$$′ table f x`: a memoised function.
    MemoCall "$$′" "!_!",
    /// `$$″ table key y`: a memoised call whose result is being evaluated.
    MemoStore "$$″" "!!!",

    // The steps that the fused gear takes loops, sums and memoised calls apart into
    /// How often a loop may go round.
    Count "count" "!",
    /// `long f`: `^ f`, by a rule for just this function.
    LongLoop "long" "!",
    /// `affine a b n x`: `^ (x -> + (* a x) b) n x`, by its closed form.
    Affine "affine" "!!!!",
    IsLeft "isleft" "!",
    /// The field of a sum.
    Inside "inside" "!",
    /// `lookup table key`: what a memo table has for a key, or `()`, which is no value of Mini-Lambda.
    LookUp "lookup" "!!",

    // ISWIM
    IntAdd "+" "!!",
    IntSubtract "-" "!!",
    IntMultiply "*" "!!",
    IntDivide "/" "!!",
    IntModulo "%" "!!",
    Plus "plus" "!!",
    Minus "minus" "!!",
    Mult "mult" "!!",
    Mod "mod" "!!",
    IntEqual "=" "!!",
    IntUnequal "≠" "!!",
    IntLess "<" "!!",
    IntGreater ">" "!!",
    IntAtMost "<=" "!!",
    IntAtLeast ">=" "!!",
    False "false" "",
    True "true" "",
    Tilde "~" "!",
    Not "not" "!",
    And "and" "!!",
    Or "or" "!!",
    If "if" "!__",
    Unit "()" "",
    Pair "pair" "__",
    Tuple "," "__",
    Fst "fst" "!",
    Snd "snd" "!",
    Nil "nil" "",
    Cons "cons" "__",
    IsNil "isnil" "!",
    Head "head" "!",
    Tail "tail" "!",
    Zero "zero" "",
    Succ "succ" "_",
    Pred "pred" "!",
    Fix "fix" "_",

    // ISWIM's control and state, which the CPS translation removes. A read of an unset location is left, to be stuck.
    Exit "Exit" "",
    Exit1 "Exit1" "",
    Exit2 "Exit2" "",
    CallCc "callcc" "!",
    Read "!" "!",
    Assign ":=" "!!",
    Sequence ";" "!_",

    // What the SECD machine makes of `if` and `cons`, with their waiting operands under λs
    Pick "IF" "!__",
    LazyCons "CONS" "__",

    // Miranda's numbers, each an integer or a float
    NumAdd "+" "!!",
    NumSubtract "-" "!!",
    NumMultiply "*" "!!",
    NumDivide "/" "!!",
    NumQuotient "div" "!!",
    NumModulo "mod" "!!",
    NumPower "^" "!!",
    Negate "neg" "!",
    Entier "entier" "!",
    IsInteger "integer" "!",
    Sqrt "sqrt" "!",
    Exp "exp" "!",
    Log "log" "!",
    Log10 "log10" "!",
    Sin "sin" "!",
    Cos "cos" "!",
    Arctan "arctan" "!",

    // Miranda's comparisons, which go as far into any two values as they must
    AnyEqual "=" "!!",
    AnyUnequal "~=" "!!",
    AnyLess "<" "!!",
    AnyAtMost "<=" "!!",
    AnyGreater ">" "!!",
    AnyAtLeast ">=" "!!",
    /// -1, 0 or 1, as the first value is less than, equal to or greater than the second.
    Compare "compare" "!!",
    /// `is k x`: whether x is that very integer or character.
    Is "is" "!!",
    /// `isatleast k x`: whether x is an integer, and at least k.
    IsAtLeast "isatleast" "!!",

    // The steps that the fused gear takes data of any type apart into
    /// `compare`, for the constructors alone.
    CompareRoots "roots" "!!",
    /// The fields of a constructor, as a list.
    Fields "fields" "!",
    /// `field x i`
    Field "field" "!!",
    /// `tag x n`: that of x, which must be below n.
    Tag "tag" "!!",
    /// `spread f list`: f applied to the items.
    Spread "spread" "_!",
    /// Is stuck on a value that a `case` has no branch for.
    NoCase "case" "!",

    // Miranda's order of evaluation
    Seq "seq" "!_",
    Force "force" "!",
    /// `force′ x y` is y, once every part of x is evaluated.
    ForceThen "force′" "!_",

    // Miranda's text
    /// `nomatch name arguments` halts, and shows the list of arguments as far as they are evaluated.
    NoMatch "nomatch" "!!",
    Error "error" "!",
    Code "code" "!",
    Decode "decode" "!",
    ShowNum "shownum" "!",
    ShowFloat "showfloat" "!!",
    ShowScaled "showscaled" "!!",
    ShowHex "showhex" "!",
    ShowOct "showoct" "!",
    NumVal "numval" "!",
    ReadFile "read" "!",
    ReadBytes "readb" "!",
    FileMode "filemode" "!",
    /// `stdin ()`: the rest of the input, as a list of characters.
    StandardInput "stdin" "_",
    /// `rest (text, n)`: the characters of a file from the nth on.
    RestOfFile "rest" "!",

    /// `tick site n M`: an origin in a λ term, which abstraction turns into a guard.
    Tick "tick" "___",
}

/// A comparison, as the set of orderings for which it holds: less is 1, equal 2, greater 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation(u8);

impl Relation {
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const GREATER: Self = Self(4);
    pub const AT_MOST: Self = Self(3);
    pub const UNEQUAL: Self = Self(5);
    pub const AT_LEAST: Self = Self(6);

    #[inline(always)]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        let ordering = u8::from(a > b) + u8::from(a >= b);
        (self.0 >> ordering) & 1 == 1
    }

    /// The relation of `b` to `a`.
    pub fn mirrored(self) -> Self {
        match self {
            Self::LESS => Self::GREATER,
            Self::GREATER => Self::LESS,
            Self::AT_MOST => Self::AT_LEAST,
            Self::AT_LEAST => Self::AT_MOST,
            symmetric => symmetric,
        }
    }
}

/// What a primitive does to two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    /// Subtraction that stops at 0.
    Monus,
    Multiply,
    /// Rounds down; dividing by 0 is an error.
    Divide,
    /// What is left after `Divide`, which has the sign of the divisor.
    Modulo,
    /// Rounds down; `x / 0` is `x`.
    Quotient,
    /// `x % 0` is `x`.
    Remainder,
    Power,
    Min,
    Max,
    /// Gives 1 or 0.
    Compare(Relation),
    /// Gives `true` or `false`.
    Decide(Relation),
}

impl Primitive {
    #[inline]
    pub const fn arity(self) -> u32 {
        Self::OPERANDS[self as usize].len() as u32
    }

    #[inline]
    pub fn needs(self, operand: usize) -> bool {
        Self::OPERANDS[self as usize].as_bytes()[operand] == b'!'
    }

    /// Whether strict evaluation leaves this operand unevaluated.
    pub fn delays(self, operand: usize) -> bool {
        matches!((self, operand), (Self::If, 1 | 2) | (Self::Cons, 0 | 1))
    }

    /// The primitive's arithmetic on integers, and the second operand if the primitive supplies it.
    #[inline(always)]
    pub fn operation(self) -> Option<(Operation, Option<i64>)> {
        use Operation::{Compare, Decide};
        let binary = match self {
            Self::Successor | Self::CountSucc => return Some((Operation::Add, Some(1))),
            Self::Predecessor => return Some((Operation::Monus, Some(1))),
            Self::IsZero => return Some((Compare(Relation::EQUAL), Some(0))),
            Self::Signum => return Some((Compare(Relation::UNEQUAL), Some(0))),
            Self::Add | Self::IntAdd | Self::Plus | Self::NumAdd => Operation::Add,
            Self::IntSubtract | Self::Minus | Self::NumSubtract => Operation::Subtract,
            Self::Monus => Operation::Monus,
            Self::Multiply | Self::IntMultiply | Self::Mult | Self::NumMultiply => Operation::Multiply,
            Self::IntDivide | Self::NumQuotient => Operation::Divide,
            Self::IntModulo | Self::Mod | Self::NumModulo => Operation::Modulo,
            Self::Quotient => Operation::Quotient,
            Self::Remainder => Operation::Remainder,
            Self::Power | Self::NumPower => Operation::Power,
            Self::Min => Operation::Min,
            Self::Max => Operation::Max,
            Self::Less => Compare(Relation::LESS),
            Self::Equal => Compare(Relation::EQUAL),
            Self::Greater => Compare(Relation::GREATER),
            Self::AtMost => Compare(Relation::AT_MOST),
            Self::AtLeast => Compare(Relation::AT_LEAST),
            Self::IntLess | Self::AnyLess => Decide(Relation::LESS),
            Self::IntEqual | Self::AnyEqual => Decide(Relation::EQUAL),
            Self::IntUnequal | Self::AnyUnequal => Decide(Relation::UNEQUAL),
            Self::IntGreater | Self::AnyGreater => Decide(Relation::GREATER),
            Self::IntAtMost | Self::AnyAtMost => Decide(Relation::AT_MOST),
            Self::IntAtLeast | Self::AnyAtLeast => Decide(Relation::AT_LEAST),
            _ => return None,
        };
        Some((binary, None))
    }

    /// The relation of a comparison that takes any two values of one type.
    pub fn relation_on_any(self) -> Option<Relation> {
        use Primitive::*;
        match (self, self.operation()?) {
            (
                AnyEqual | AnyUnequal | AnyLess | AnyAtMost | AnyGreater | AnyAtLeast,
                (Operation::Decide(relation), _),
            ) => Some(relation),
            _ => None,
        }
    }

    /// Whether it can fail on operands of the right types.
    pub fn is_partial(self) -> bool {
        use Primitive::*;
        matches!(self.operation(), Some((Operation::Divide | Operation::Modulo, _)))
            || matches!(self, Head | Tail | Pred | NumDivide | NumPower | Sqrt | Exp | Log | Log10 | Decode | NoMatch)
            || self.reads_text()
    }

    /// Whether it needs all of a string.
    pub fn reads_text(self) -> bool {
        matches!(self, Self::Error | Self::NumVal | Self::ReadFile | Self::ReadBytes | Self::FileMode)
    }

    /// Whether it only rearranges its arguments, and so is in the table of equations.
    pub fn has_equation(self) -> bool {
        matches!(self, Self::Fork | Self::MapPair | Self::MapSum | Self::Side)
    }

    /// Whether it makes data, or is data itself.
    pub fn is_constructor(self) -> bool {
        use Primitive::*;
        matches!(self, Couple | Pair | Tuple | Left | Right | Cons | LazyCons | Succ | True | False | Unit | Nil | Zero)
    }
}
