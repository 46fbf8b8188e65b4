//! Types.

use std::fmt;

use super::shared::Shared;
use crate::types::export::TypeLabel;
use crate::types::graph::TypeConstructor;

/// The type of a term.
#[derive(Clone, PartialEq, Eq)]
pub struct Type(pub(crate) Shared<TypeLabel>);

/// The root of a [`Type`].
#[derive(Debug)]
#[non_exhaustive]
pub enum TypeView {
    /// Numbered from 0, in order of appearance.
    Variable(usize),
    /// `Nat`, `Int`, `Bool` or `()`.
    Base(&'static str),
    /// A parameter and a result.
    Function(Type, Type),
    /// Either of two types.
    Sum(Type, Type),
    /// A pair.
    Product(Type, Type),
    /// A list of these.
    List(Type),
    /// A tuple of three or more.
    Tuple(Vec<Type>),
    /// A type that is declared in Miranda, such as `num` or `tree *`, with its arguments.
    Named(String, Vec<Type>),
}

impl Type {
    /// What it is at its root.
    pub fn view(&self) -> TypeView {
        let part = |index: usize| Self(self.0.parts()[index].clone());
        let parts = || self.0.parts().iter().cloned().map(Self).collect();
        match *self.0.label() {
            TypeLabel::Variable(number) => TypeView::Variable(number),
            TypeLabel::Base(name) => TypeView::Base(name),
            TypeLabel::Constructed(TypeConstructor::Function) => TypeView::Function(part(0), part(1)),
            TypeLabel::Constructed(TypeConstructor::Sum) => TypeView::Sum(part(0), part(1)),
            TypeLabel::Constructed(TypeConstructor::Product) => TypeView::Product(part(0), part(1)),
            TypeLabel::Constructed(TypeConstructor::List) => TypeView::List(part(0)),
            TypeLabel::Constructed(TypeConstructor::Sequence | TypeConstructor::Applied) => TypeView::Tuple(parts()),
            TypeLabel::Declared(ref name) => TypeView::Named(name.to_string(), parts()),
        }
    }
}

/// Only its root, as a type can be exponentially long.
impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.label().fmt(f)
    }
}
