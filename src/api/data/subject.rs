//! What is to be traced or measured.

use super::term::Term;
use crate::base::source::Source;

/// A term, or the expressions of a program. Pass a reference to either.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// One term.
    Term(&'a Term),
    /// Sources that form one program. Its definitions are not kept.
    Program(&'a [Source]),
}

impl<'a> From<&'a Term> for Subject<'a> {
    fn from(term: &'a Term) -> Self {
        Self::Term(term)
    }
}

impl<'a> From<&'a [Source]> for Subject<'a> {
    fn from(sources: &'a [Source]) -> Self {
        Self::Program(sources)
    }
}

impl<'a, const N: usize> From<&'a [Source; N]> for Subject<'a> {
    fn from(sources: &'a [Source; N]) -> Self {
        Self::Program(sources)
    }
}
