//! Going over a term without recursion. A walk of `λx. f x` makes these visits:
//!
//! ```text
//! enter λx. f x,  enter f x,  enter f,  enter x,  leave f x,  leave λx. f x
//! ```
//!
//! A pass that builds something pushes a result on a [`ResultStack`] at each leaf. On leaving a node it takes off the results
//! for that node's parts, and pushes one for the whole.

use super::table::{Node, Term, Terms};
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::terms::Global;

#[derive(Clone, Copy)]
pub enum Visit {
    Enter(Term),
    /// After the parts of a λ or an application. A leaf is only entered.
    Leave(Term),
}

impl Visit {
    pub fn term(self) -> Term {
        let (Self::Enter(term) | Self::Leave(term)) = self;
        term
    }
}

/// A term's nodes from left to right. It does not borrow the table, so a pass can add terms as it goes.
pub struct Walk {
    todo: Vec<Visit>,
    /// The node just entered, whose parts come next unless they are skipped.
    entered: Option<Term>,
    /// The number of λs around the node just visited, within the walked term.
    pub depth: u32,
}

impl Walk {
    pub fn new(term: Term) -> Self {
        Self { todo: vec![Visit::Enter(term)], entered: None, depth: 0 }
    }

    pub fn next(&mut self, terms: &Terms) -> Option<Visit> {
        if let Some(term) = self.entered.take() {
            match terms.node(term) {
                Node::Lambda(_, body) => {
                    self.todo.extend([Visit::Leave(term), Visit::Enter(body)]);
                    self.depth += 1;
                }
                Node::Apply(f, a) => self.todo.extend([Visit::Leave(term), Visit::Enter(a), Visit::Enter(f)]),
                _ => {}
            }
        }
        let visit = self.todo.pop()?;
        match visit {
            Visit::Enter(term) => self.entered = Some(term),
            Visit::Leave(term) => {
                if let Node::Lambda(..) = terms.node(term) {
                    self.depth -= 1;
                }
            }
        }
        Some(visit)
    }

    /// Passes over the node just entered: neither its parts nor its leaving are visited.
    pub fn skip(&mut self) {
        self.entered = None;
    }
}

impl Terms {
    pub fn is_leaf(&self, term: Term) -> bool {
        !matches!(self.node(term), Node::Lambda(..) | Node::Apply(..))
    }

    /// Each subterm in prefix order, with the number of λs around it.
    pub fn subterms(&self, term: Term) -> impl Iterator<Item = (Term, u32)> {
        let mut walk = Walk::new(term);
        std::iter::from_fn(move || {
            loop {
                if let Visit::Enter(part) = walk.next(self)? {
                    return Some((part, walk.depth));
                }
            }
        })
    }

    pub fn leaves(&self, term: Term) -> impl Iterator<Item = Term> {
        self.subterms(term).map(|(part, _)| part).filter(|&part| self.is_leaf(part))
    }

    pub fn has_lambda(&self, term: Term) -> bool {
        // Without λs, a tree of n leaves has 2n − 1 nodes.
        self.size(term) as usize >= 2 * self.leaves(term).count()
    }

    /// The definitions that a term names, with repeats.
    pub fn globals(&self, term: Term) -> Vec<Global> {
        let global = |leaf| if let Node::Global(global, _) = self.node(leaf) { Some(global) } else { None };
        self.leaves(term).filter_map(global).collect()
    }

    /// Folds a term from its leaves up. `combine` gets each node, the number of λs around it, and the results for
    /// its parts.
    pub fn fold<T, E: From<Stop>>(
        &self,
        term: Term,
        mut combine: impl FnMut(Term, u32, &mut ResultStack<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut walk = Walk::new(term);
        let mut parts = ResultStack::default();
        while let Some(visit) = walk.next(self) {
            let term = match visit {
                Visit::Enter(term) if !self.is_leaf(term) => continue,
                Visit::Enter(term) | Visit::Leave(term) => term,
            };
            self.meter.work(2)?;
            let result = combine(term, walk.depth, &mut parts)?;
            parts.push(result);
        }
        Ok(parts.one())
    }

    /// A λ or application with new parts; the term itself if they are its own.
    pub fn with_parts(&mut self, term: Term, parts: &mut ResultStack<Term>) -> Term {
        let node = match self.node(term) {
            Node::Lambda(name, _) => Node::Lambda(name, parts.one()),
            _ => {
                let (function, argument) = parts.two();
                Node::Apply(function, argument)
            }
        };
        if node == self.node(term) {
            return term;
        }
        let copy = self.add_at(node, self.span(term));
        if let Some(sign) = self.sign(term) {
            self.set_sign(copy, sign);
        }
        copy
    }

    /// Replaces the outermost subterms for which `replacement` gives one. It also gets the number of λs around each.
    pub fn replace_subterms(
        &mut self,
        whole: Term,
        mut replacement: impl FnMut(&mut Self, Term, u32) -> Result<Option<Term>, Stop>,
    ) -> Result<Term, Stop> {
        let mut walk = Walk::new(whole);
        let mut parts = ResultStack::default();
        while let Some(visit) = walk.next(self) {
            self.check()?;
            let made = match visit {
                Visit::Enter(term) if let Some(new) = replacement(self, term, walk.depth)? => {
                    walk.skip();
                    new
                }
                Visit::Enter(leaf) if self.is_leaf(leaf) => leaf,
                Visit::Enter(_) => continue,
                Visit::Leave(term) => self.with_parts(term, &mut parts),
            };
            parts.push(made);
        }
        Ok(parts.one())
    }

    /// The term with what `change` gives in place of each leaf. It gets the leaf, and the number of λs around it.
    pub fn map_leaves(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Self, Term, u32) -> Term,
    ) -> Result<Term, Stop> {
        self.replace_subterms(term, |terms, part, depth| Ok(terms.is_leaf(part).then(|| change(terms, part, depth))))
    }
}
