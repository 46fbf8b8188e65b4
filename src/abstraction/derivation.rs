//! A translation that pauses after each rule, to be shown.

pub use super::bracket::Draft;
use super::bracket::Rewriter;
use super::rules::Rule;
use super::translation::Translation;
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::combinator::terms::{Builder, Level, Shape};
use crate::term::table::{BinderSign, Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

pub struct Derivation<'a> {
    /// The term so far, in prefix order. A variable's level is the number of its λ, counted from the left and from 1.
    pub drafts: Vec<Draft<'a>>,
    /// How each λ was written.
    signs: Vec<BinderSign>,
    translation: Translation,
    rewriter: Rewriter<'a>,
    lease: Lease,
}

impl<'a> Derivation<'a> {
    /// The first `arity` λs are the parameters of a rule, and stay as they are.
    pub fn new(
        translation: Translation,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        builder: Builder<'a>,
    ) -> Result<Self, Stop> {
        let mut drafts = Vec::new();
        let mut walk = Walk::new(term);
        let mut scope = Vec::new();
        let mut signs = Vec::new();
        let mut lease = Lease::new(&terms.meter);
        while let Some(visit) = walk.next(terms) {
            // The rewriter copies the drafts, and makes a node for each application.
            lease.resize(2 * list_bytes(&drafts))?;
            builder.check(drafts.len() as u64 / 2)?;
            let Visit::Enter(term) = visit else { continue };
            scope.truncate(walk.depth as usize);
            match terms.node(term) {
                Node::Lambda(..) => {
                    signs.push(terms.sign(term).unwrap_or(BinderSign::Bracket));
                    let x = Level(signs.len() as u32);
                    scope.push(x);
                    if x.0 > arity {
                        drafts.push(Draft::Pending(x));
                    }
                }
                Node::Apply(..) => drafts.push(Draft::Apply),
                Node::Variable(index) => {
                    let x = scope[scope.len() - 1 - index as usize];
                    drafts.push(Draft::Done(builder.make(Shape::Variable(x))));
                }
                Node::Constant(_) | Node::Number(_) | Node::Global(..) | Node::Free(_) => {
                    drafts.push(Draft::Done(translation.constant(terms, term, builder)));
                }
            }
        }
        let mut rewriter = Rewriter::new(builder);
        rewriter.start(&drafts);
        let mut derivation = Self { drafts, signs, translation, rewriter, lease };
        derivation.copy_drafts();
        Ok(derivation)
    }

    fn copy_drafts(&mut self) {
        self.drafts.clone_from(&self.rewriter.before_cursor);
        self.drafts.extend(self.rewriter.after_cursor.iter().rev());
        self.lease.record(2 * list_bytes(&self.drafts));
    }

    pub fn sign(&self, x: Level) -> BinderSign {
        self.signs[x.0 as usize - 1]
    }

    /// The place of the abstraction that is next: the leftmost of the innermost.
    pub fn next_place(&self) -> Option<usize> {
        self.rewriter.before_cursor.len().checked_sub(2)
    }

    /// Applies one rule, if there is an abstraction left.
    pub fn step(&mut self) -> Option<Rule> {
        let rule = self.rewriter.step(|x| self.translation.rules(Some(self.signs[x.0 as usize - 1])))?;
        self.copy_drafts();
        Some(rule)
    }
}
