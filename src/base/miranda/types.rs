//! What can be wrong with the types of a Miranda script.

#[derive(Debug, PartialEq)]
pub enum TypeSlip {
    Clash(Box<Clash>),
    /// At this type, in a script.
    ShowUnknown(String),
    ValueAsType(String),
    TypeAsValue(String),
    /// A type has the wrong number of arguments.
    Arity {
        name: String,
        expected: usize,
        found: usize,
    },
    /// With its number of stars.
    UnboundVariable(u32),
    CyclicSynonym(String),
    NoRepresentation(String),
    SpecifiedTwice(String),
}

/// Something has not the type that its place demands.
#[derive(Debug, PartialEq)]
pub struct Clash {
    pub demand: Demand,
    pub expected: String,
    pub found: String,
    /// Whether the two could be one type only if that contained itself.
    pub is_cyclic: bool,
    pub fix: Option<Fix>,
}

/// Why a type is expected.
#[derive(Debug, PartialEq)]
pub enum Demand {
    /// Of a function that may have a name, with its index if there are several.
    Argument(Option<String>, Option<usize>),
    Operand {
        sign: String,
        is_left: bool,
    },
    /// What may have a name is no function once it has so many arguments, and is given another.
    Function(Option<String>, usize),
    /// The result of this definition, as it is specified.
    Specification(String),
    /// The same, as its other equations and its own uses of itself have it.
    Result(String),
    /// The right side of a pattern.
    Conformal,
    Alternative,
    /// A definition has more patterns than its type has parameters.
    Parameters(Option<String>),
    Guard,
    Filter,
    Source,
    Next,
    Item,
    Bound,
    Pattern,
}

/// A guess at what was meant. A string is the name of a function, unless it says otherwise.
#[derive(Debug, PartialEq)]
pub enum Fix {
    SingleQuotes(char),
    DoubleQuotes(char),
    /// With the number of arguments.
    Curried(String, usize),
    Tupled(String, usize),
    CurriedSpecification,
    MissingArguments(String, usize),
    TooManyArguments,
    /// `f g x` for `f (g x)`
    NestedCall(String, String),
    /// `f x+1` for `f (x+1)`, with the sign.
    Precedence(String, &'static str),
    Negative(String),
    Composition,
    FewerParameters,
    Multiplication,
    Subscript,
    Separator,
    AppendForCons,
    AppendForPlus,
    ItemLast,
    ConsOntoItem,
    ItemInAppend,
    BracketedCons,
    ItemForList,
    ListForItem,
    CharacterRange,
    Show,
    Numval,
    Comparison,
    /// With the stars of the specification's variable.
    TooGeneral(u32),
    /// With the name of the type.
    Abstract(String),
    /// Two types have one name.
    Namesakes,
}
