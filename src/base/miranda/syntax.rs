//! What can be wrong with the way that Miranda is written.

/// Columns count from 1, with a tab stop at every eighth.
#[derive(Debug, PartialEq)]
pub enum SyntaxSlip {
    /// With the token that is there instead, unless the text has ended.
    Expected(Wanted, Option<String>),
    /// The next declaration starts too early.
    Unfinished(Wanted),
    /// This bracket is still open where its right-hand side ends.
    Unclosed(char),
    Foreign(Foreign),
    /// A part of Miranda that is left out.
    Unsupported(&'static str),

    // Tokens
    /// With the text that it stands for.
    LookAlike(char, &'static str),
    ForeignLetter(char),
    BadNumeral,
    HugeFloat,
    UnclosedString,
    UnclosedCharacter,
    NotOneCharacter,
    BadEscape(String),
    UnknownDirective(String),
    /// A word that is used as a name.
    Reserved(String),

    // Layout
    Offside {
        found: String,
        column: u32,
        margin: u32,
        has_tabs: bool,
    },
    AlternativeTooFarRight {
        margin: u32,
    },
    DeclarationTooFarRight {
        margin: u32,
    },
    NarrativeTouchesProgram,

    // Expressions
    /// `(a + b *)`
    LooseSection,
    /// `f #x`
    PrefixArgument(String),
    BadRange,
    TypeInExpression,
    WhereInBrackets,
    DefinitionAsExpression,

    // Definitions
    /// An expression stands alone in a script.
    NoDefinition,
    DefinesNothing,
    NotAPattern,
    CallInPattern(String),
    FloatPattern,
    MissingGuard,
    /// Before this word.
    MissingComma(String),
    IfOtherwise,
    OtherwiseNotLast,
    StrayAlternative,
    SecondExport,

    // Types
    LocalType,
    CapitalType(String),
    CapitalName(String),
    TypesSideBySide,
    TypeParameterTwice,
    ParametersOfValue,
}

/// What the parser was looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Expression,
    Definition,
    Equals,
    If,
    Close,
    CloseSquare,
    /// What was being read is complete.
    Nothing,
    Name,
    HasType,
    Type,
    TypeParameter,
    Constructor,
    With,
    Path,
    Alias,
    Export,
}

/// Something that is written as another language has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Equality,
    DoubleEqualsDefines,
    Unequal,
    /// `=>` or `=<`
    Comparison,
    And,
    /// As `or`, or between constructors after a `=`.
    Bar,
    Subscript,
    Power,
    Remainder,
    Dollar,
    Backquotes,
    Braces,
    Comment,
    /// A comment after `--`.
    Dashes,
    If,
    Lambda,
    Let,
    Case,
    Do,
    Guard,
    QualifierComma,
    /// `f : type`
    SingleColon,
    Wildcard,
    AsPattern,
    Data,
    TypeSynonym,
    Class,
    Import,
    Module,
}

impl Foreign {
    /// What a word is part of in Haskell. In Miranda it is a name like any other.
    pub fn of_keyword(word: &str) -> Option<Self> {
        match word {
            "let" | "in" => Some(Self::Let),
            "case" | "of" => Some(Self::Case),
            "then" | "else" => Some(Self::If),
            "do" => Some(Self::Do),
            _ => None,
        }
    }
}

impl From<Foreign> for SyntaxSlip {
    fn from(foreign: Foreign) -> Self {
        Self::Foreign(foreign)
    }
}
