//! Dumps that have no names: each definition that an expression needs is abstracted, and put wherever it is named.

use std::mem;

use super::options::Options;
use crate::abstraction::basis::Inliner;
use crate::abstraction::translation::Translation;
use crate::base::choices::{Basis, Format, Notation};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::{BasisViolation, Problem};
use crate::combinator::constant::Constant;
use crate::combinator::terms::{Expr, ExprArena};
use crate::languages::notation::Spelling;
use crate::passes::recursion::without_recursion;
use crate::print::terms::leaf_word;
use crate::term::program::Program;
use crate::term::table::{Node, Term, Terms};

#[derive(Clone, Copy)]
pub struct Inlining {
    translation: Translation,
    basis: Option<Basis>,
    /// Whether the term must be closed and pure.
    is_code: bool,
}

impl Inlining {
    /// How the options have dumps inlined, if they do. It refuses those that do not fit each other.
    pub fn of(options: &Options) -> Fallible<Option<Self>> {
        if !options.inlines() {
            return Ok(None);
        }
        let refuse = |words| Err(Problem::Usage(words).into());
        if options.abstraction.lifts() {
            return refuse("supercombinators are rules with names, which cannot be inlined; leave out {abstraction}");
        }
        let basis = match (options.code(), options.basis) {
            (Some(_), _) if options.format == Format::Tree => return refuse("a tree has no {notation}"),
            (None, basis) | (Some(_), basis @ Some(Basis::Sk | Basis::Ski)) => basis,
            (Some(_), None) | (Some(Notation::Iota), Some(Basis::Iota)) => Some(Basis::Ski),
            (Some(_), Some(_)) => return refuse("this {notation} has only S, K and I; leave out {basis}"),
        };
        let mut translation = options.translation();
        if let Some(basis) = basis {
            let Some(algorithm) = basis.algorithm(options.abstraction) else {
                return refuse("this {basis} has no S, which that algorithm needs everywhere; leave out {abstraction}");
            };
            translation.algorithm = algorithm;
            translation.obeys_binder_signs = false;
        }
        Ok(Some(Self { translation, basis, is_code: options.code().is_some() }))
    }

    /// Lends out the term's inlined form. Its parts are shared, so it is small even if its text would not be.
    pub fn with_result<T>(
        self,
        program: &mut Program,
        term: Term,
        action: impl FnOnce(&Program, Expr) -> Result<T, Stop>,
    ) -> Fallible<T> {
        self.check(&program.terms, term)?;
        let mut bodies = Vec::new();
        for group in program.needed(program.terms.globals(term), |_| false) {
            if let Some(basis) = self.basis
                && !basis.can_copy()
                && program.is_recursive(&group)
            {
                let place = program.terms.span(program.definition(group[0]).body);
                return Err(
                    Problem::BeyondBasis(program.name(group[0]).into(), BasisViolation::Recursive, basis).at(place)
                );
            }
            for &global in &group {
                self.check(&program.terms, program.definition(global).body)?;
            }
            bodies.extend(without_recursion(program, &group)?);
        }

        let terms = &program.terms;
        let arena = ExprArena::new(&terms.meter);
        let mut inliner = Inliner::new(arena.builder(), self.basis);
        for (global, body) in bodies {
            let made = inliner.apply_to(self.translation.translate(terms, body, 0, arena.builder())?)?;
            inliner.definitions.insert(global, made);
        }
        let made = inliner.apply_to(self.translation.translate(terms, term, 0, arena.builder())?)?;
        // Each leaf takes a character. A count that has saturated is beyond any limit.
        terms.meter.check_output(if made.leaves == u32::MAX { u64::MAX } else { made.leaves.into() })?;
        Ok(action(program, made)?)
    }

    /// Refuses a term that the basis or the notation cannot write.
    fn check(self, terms: &Terms, term: Term) -> Fallible<()> {
        let Some(basis) = self.basis else { return Ok(()) };
        // How often the variable of each λ around the node has been used.
        let mut uses = Vec::<u32>::new();
        terms.fold(term, |term, depth, _| {
            let depth = depth as usize;
            uses.resize(uses.len().max(depth + 1), 0);
            let excess = match terms.node(term) {
                Node::Variable(index) => {
                    uses[depth - 1 - index as usize] += 1;
                    None
                }
                Node::Lambda(name, _) => match mem::take(&mut uses[depth]) {
                    0 if !basis.can_drop() => Some((terms.name(name).into(), BasisViolation::Dropped)),
                    2.. if !basis.can_copy() => Some((terms.name(name).into(), BasisViolation::Copied)),
                    _ => None,
                },
                Node::Constant(Constant::Combinator(combinator)) => {
                    basis.excess(combinator).map(|excess| (combinator.name(false).into(), excess))
                }
                Node::Apply(..) | Node::Global(..) => None,
                leaf if self.is_code => {
                    let is_free = matches!(leaf, Node::Free(_));
                    return Err(
                        Problem::Impure(leaf_word(terms, leaf, Spelling::PLAIN).into(), is_free).at(terms.span(term))
                    );
                }
                _ => None,
            };
            match excess {
                Some((name, excess)) => Err(Problem::BeyondBasis(name, excess, basis).at(terms.span(term))),
                None => Ok(()),
            }
        })
    }
}
