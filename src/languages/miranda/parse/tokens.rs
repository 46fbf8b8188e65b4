//! What the lexer makes of a text.

use crate::base::fault::Fault;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::Literal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Of a variable or a type.
    Name(Symbol),
    Constructor(Symbol),
    /// `$name`
    InfixName(Symbol),
    /// `$Name`
    InfixConstructor(Symbol),
    /// With its place in [`Tokens::literals`].
    Literal(u32),
    /// `-` is always `Subtract`, and the `=` of a definition is `Equal`.
    Operator(Operator),
    /// Two or more. One alone is `Multiply`.
    Stars(u32),
    /// `$-`
    Input,

    Abstype,
    If,
    Otherwise,
    Show,
    Type,
    Where,
    With,
    Include,
    Export,

    Open,
    Close,
    OpenSquare,
    CloseSquare,
    Comma,
    Semicolon,
    Bar,
    /// `//`
    Diagonal,
    DotDot,
    /// `<-`
    From,
    /// `->`
    Arrow,
    /// `::`
    HasType,
    /// `==`
    Synonym,
    /// `::=`
    Algebraic,

    /// Text that is no token. Nothing after it is read, and [`Tokens::fault`] says why.
    Bad,
    End,
}

pub const EQUALS: Kind = Kind::Operator(Operator::Equal);

/// Longer signs come before those that they start with.
pub const PUNCTUATION: &[(&str, Kind)] = &[
    ("::=", Kind::Algebraic),
    ("::", Kind::HasType),
    ("==", Kind::Synonym),
    ("->", Kind::Arrow),
    ("<-", Kind::From),
    ("..", Kind::DotDot),
    ("//", Kind::Diagonal),
    ("$-", Kind::Input),
    ("(", Kind::Open),
    (")", Kind::Close),
    ("[", Kind::OpenSquare),
    ("]", Kind::CloseSquare),
    (",", Kind::Comma),
    (";", Kind::Semicolon),
    ("|", Kind::Bar),
];

impl Kind {
    pub fn reserved(word: &str) -> Option<Self> {
        Some(match word {
            "abstype" => Self::Abstype,
            "div" => Self::Operator(Operator::Quotient),
            "if" => Self::If,
            "mod" => Self::Operator(Operator::Modulo),
            "otherwise" => Self::Otherwise,
            "show" => Self::Show,
            "type" => Self::Type,
            "where" => Self::Where,
            "with" => Self::With,
            _ => return None,
        })
    }

    pub fn may_start_left_side(self) -> bool {
        matches!(self, Self::Name(_) | Self::Constructor(_) | Self::Literal(_) | Self::Open | Self::OpenSquare)
    }

    /// The number of stars, if it can be a type variable.
    pub fn stars(self) -> Option<u32> {
        match self {
            Self::Operator(Operator::Multiply) => Some(1),
            Self::Stars(count) => Some(count),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// From 0, with a tab stop at every eighth.
    pub column: u32,
    pub starts_line: bool,
}

#[derive(Default)]
pub struct Tokens {
    /// The last is `End`.
    pub list: Vec<Token>,
    pub literals: Vec<Literal>,
    /// It is kept until the parser gets there, so that the first mistake in the text is the one reported.
    pub fault: Option<Fault>,
}
