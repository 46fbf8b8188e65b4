//! Miranda as a tree. The nodes lie in tables and refer to each other by number, so no depth needs the native stack.
//!
//! The last few kinds of [`Expression`] are never written. With them the tree is Peyton Jones's enriched λ calculus, and
//! each translation replaces some kinds of node by simpler ones, until only those are left.

use std::ops::{Index, IndexMut};

use num_bigint::BigInt;

use super::operators::Operator;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::Constant;
use crate::term::table::Term;

/// Declares a table of nodes for each kind, with the type of their numbers.
macro_rules! tables {
    ($($table:ident: $id:ident => $node:ty,)*) => {
        /// The nodes of all that is read at once: a script, those that it includes, and expressions.
        #[derive(Default)]
        pub struct Syntax { $(pub $table: Vec<($node, Span)>,)* }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub struct $id(pub u32);

            impl $id {
                pub fn new(syntax: &mut Syntax, node: $node, span: Span) -> Self {
                    syntax.$table.push((node, span));
                    Self(syntax.$table.len() as u32 - 1)
                }

                pub fn span(self, syntax: &Syntax) -> Span {
                    syntax.$table[self.0 as usize].1
                }
            }

            impl Index<$id> for Syntax {
                type Output = $node;

                fn index(&self, id: $id) -> &$node {
                    &self.$table[id.0 as usize].0
                }
            }

            impl IndexMut<$id> for Syntax {
                fn index_mut(&mut self, id: $id) -> &mut $node {
                    &mut self.$table[id.0 as usize].0
                }
            }
        )*

        impl Syntax {
            /// The memory that the nodes take, with a share for the lists that they hold.
            pub fn bytes(&self) -> usize {
                0 $(+ 2 * self.$table.len() * size_of::<($node, Span)>())*
            }
        }
    };
}

tables! {
    names: NameId => Name,
    expressions: ExpressionId => Expression,
    patterns: PatternId => Pattern,
    types: TypeId => TypeExpression,
    definitions: DefinitionId => Definition,
}

/// One occurrence of a name: of a variable, a constructor or a type.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// Names have not been looked up yet.
    Unknown,
    /// The occurrence that binds it. That one means itself; a variable that is repeated in patterns means the first.
    Local(NameId),
    /// A value, a constructor or a type of some script's top level.
    Global(crate::combinator::terms::Global),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(BigInt),
    Float(f64),
    Character(char),
    String(Box<str>),
}

#[derive(Clone, Debug)]
pub enum Expression {
    /// A variable or a constructor, `True` and `False` among them.
    Name(NameId),
    Literal(Literal),
    /// An operator as a function. `-x` is `Apply(Operator(Negate), x)`, and `(x +)` is `Apply(Operator(Add), x)`.
    Operator(Operator),
    Show,
    /// `$-`
    Input,
    Apply(ExpressionId, ExpressionId),
    /// `left function right`, where the function is an `Operator` or the `Name` of a `$name`.
    Infix {
        left: ExpressionId,
        function: ExpressionId,
        right: ExpressionId,
    },
    /// `(function right)`
    Section {
        function: ExpressionId,
        right: ExpressionId,
    },
    /// `a < b <= c`: two or more `Operator`s, each with its right operand.
    Relations(ExpressionId, Vec<(ExpressionId, ExpressionId)>),
    List(Vec<ExpressionId>),
    /// Of no parts, or of two or more.
    Tuple(Vec<ExpressionId>),
    /// `[first, second .. last]`
    Range {
        first: ExpressionId,
        second: Option<ExpressionId>,
        last: Option<ExpressionId>,
    },
    /// `[item | qualifiers]`, or with `//` if it is diagonal.
    Comprehension {
        item: ExpressionId,
        qualifiers: Vec<Qualifier>,
        is_diagonal: bool,
    },
    /// A right-hand side with at least one `if`: the values with their guards, and the value for `otherwise`.
    Guarded(Vec<(ExpressionId, ExpressionId)>, Option<ExpressionId>),
    /// A right-hand side with its local definitions.
    Where(ExpressionId, Vec<DefinitionId>),
    /// A function. Each of its equations has the same number of patterns, which is at least one.
    Equations(Vec<Equation>),

    Lambda(NameId, ExpressionId),
    /// `let name = value in body`, which is not recursive.
    Let {
        name: NameId,
        value: ExpressionId,
        body: ExpressionId,
    },
    Constant(Constant),
    /// A closed λ term, such as the `show` of some type.
    Term(Term),
    /// No guard holds, so the next equation is to be tried.
    Fail,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub patterns: Vec<PatternId>,
    pub right: ExpressionId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Qualifier {
    Filter(ExpressionId),
    /// `p, q <- list`, which is `p <- list; q <- list`.
    Generator(Vec<PatternId>, ExpressionId),
    /// `pattern <- first, next ..`, where `next` sees the pattern's variables.
    Recurrence {
        pattern: PatternId,
        first: ExpressionId,
        next: ExpressionId,
    },
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Variable(NameId),
    /// Never a float. An integer may be negative.
    Literal(Literal),
    Constructor(NameId, Vec<PatternId>),
    Cons(PatternId, PatternId),
    List(Vec<PatternId>),
    /// Of no parts, or of two or more.
    Tuple(Vec<PatternId>),
    /// `pattern + k`
    Plus(PatternId, BigInt),
}

/// `left = right`. The left of a function or a plain value is its name, as a `Variable`; any other is conformal.
#[derive(Clone, Debug)]
pub struct Definition {
    pub left: PatternId,
    pub right: ExpressionId,
    /// Those of the same `where`, or the same top level, that it uses. They are found with the names.
    pub needs: Vec<DefinitionId>,
}

#[derive(Clone, Debug)]
pub enum TypeExpression {
    /// So many stars.
    Variable(u32),
    /// With its arguments. `num`, `char` and `bool` are names of the standard environment.
    Named(NameId, Vec<TypeId>),
    Function(TypeId, TypeId),
    List(TypeId),
    /// Of no parts, or of two or more.
    Tuple(Vec<TypeId>),
}

/// `a, b :: type`
#[derive(Clone, Debug)]
pub struct Specification {
    pub names: Vec<NameId>,
    pub specified: TypeId,
}

/// `name * **`
#[derive(Clone, Debug)]
pub struct TypeForm {
    pub name: NameId,
    /// Each is a different `Variable`.
    pub parameters: Vec<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Construct {
    pub name: NameId,
    /// Each with whether it is strict.
    pub fields: Vec<(TypeId, bool)>,
}

#[derive(Clone, Debug)]
pub enum TypeDeclaration {
    /// `form == type`. It may be the representation of an abstract type.
    Synonym(TypeForm, TypeId),
    /// `form ::= A | B`
    Algebraic(TypeForm, Vec<Construct>),
    /// `abstype forms with signature`
    Abstract(Vec<TypeForm>, Vec<Specification>),
    /// `form :: type`. It may be declared otherwise as well.
    Placeholder(TypeForm),
}

#[derive(Clone, Debug)]
pub struct Include {
    /// As written.
    pub path: String,
    pub aliases: Vec<Alias>,
    pub span: Span,
}

/// `new/old`, or `-old`.
#[derive(Clone, Copy, Debug)]
pub struct Alias {
    pub new: Option<NameId>,
    pub old: NameId,
}

#[derive(Clone, Debug)]
pub enum Export {
    Name(NameId),
    /// `-name`
    Without(NameId),
    /// `+`
    Own,
    /// All that is included from this path.
    File(String, Span),
}

/// The declarations of one file, each kind in the order of the text.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub definitions: Vec<DefinitionId>,
    pub specifications: Vec<Specification>,
    pub types: Vec<TypeDeclaration>,
    pub includes: Vec<Include>,
    pub exports: Option<Vec<Export>>,
}
