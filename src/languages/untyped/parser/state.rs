//! What the parser keeps in place of recursion: the forms that have been begun, and the operators that wait.

use rustc_hash::FxHashMap;

use crate::base::reservation::Reservation;
use crate::base::symbols::Symbol;
use crate::languages::notation::Precedence;
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::Token;
use crate::languages::untyped::locals::Local;
use crate::languages::untyped::sugar::{Parameter, Sugar};
use crate::term::notes::Annotation;
use crate::term::table::{BinderKind, Term};

/// An operator that waits for its right operand.
pub enum PendingOperator {
    Infix {
        left: Term,
        operator: Term,
        precedence: Precedence,
    },
    /// With the application to which its result is the next argument.
    Prefix {
        function: Option<Term>,
        operator: Term,
    },
}

pub struct DefinitionHead {
    pub name: Token,
    pub parameters: Vec<Parameter>,
    /// In a `where`, the names of the value's parts.
    pub pattern: Vec<Parameter>,
    /// The type of the body.
    pub result: Option<Annotation>,
    /// The first token of the body.
    pub body: usize,
}

pub enum ParsedStatement {
    Definition {
        name: Token,
        /// How many stand before its `=`.
        parameters: usize,
        term: Term,
    },
    Expression(Term),
    /// With its type, if that is a simple one.
    Signature(Symbol, Option<Annotation>),
    /// A `class` block.
    Comment,
}

/// What the term of a frame is for.
pub(super) enum Form {
    Statement,
    /// With the parts of a tuple so far.
    Bracket(Vec<Term>),
    Lambda(Vec<Parameter>, Option<BinderKind>),
    LetValue {
        head: Box<DefinitionHead>,
        recursive: bool,
    },
    /// The value of a `let` that defines a pattern.
    LetPattern(Vec<Parameter>),
    LetBody {
        parameters: Vec<Parameter>,
        value: Term,
    },
    /// Between the brackets of a substitution, with what has been read of it before them.
    Substitution {
        subject: Option<Term>,
        variable: Option<Token>,
    },
    /// The term after `[value/variable]`.
    Substituted {
        variable: Token,
        value: Term,
    },
    Condition,
    Then(Term),
    Else(Term, Term),
    Where(Box<WhereBlock>),
}

pub(super) struct WhereBlock {
    pub(super) covered: Term,
    pub(super) locals: Vec<Local>,
    pub(super) signatures: FxHashMap<Symbol, Annotation>,
    /// The definition being read.
    pub(super) head: DefinitionHead,
    pub(super) column: u32,
    /// Whether the block began on the line of its `where`.
    pub(super) is_inline: bool,
}

pub(super) struct OpenForm {
    pub(super) form: Form,
    /// The token that began the form.
    pub(super) opener: usize,
    /// Where the frame's term starts in the source.
    pub(super) from: u32,
    /// The pending operators below this belong to outer frames.
    pub(super) operators: usize,
    /// The application being read.
    pub(super) applied: Option<Term>,
    /// Whether that has more than one atom.
    pub(super) has_arguments: bool,
}

pub struct Parser<'a> {
    pub(super) tokens: &'a [Token],
    pub(super) dialect: Dialect,
    pub(super) sugar: Sugar<'a>,
    pub(super) is_strict: bool,
    pub(super) at: usize,
    pub(super) frame: OpenForm,
    pub(super) outer: Vec<OpenForm>,
    pub(super) pending: Vec<PendingOperator>,
    /// The column of each open `where` block, and nothing for each open bracket.
    pub(super) margins: Vec<Option<u32>>,
    /// The most forms that have been open at one time, whose memory stays with the stack.
    pub(super) deepest: usize,
    pub(super) reservation: Reservation,
}
