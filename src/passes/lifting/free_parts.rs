//! What is taken out of the body of a run of λs. The body has no λ of its own.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

use crate::base::lease::table_bytes;
use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::term::program::Program;
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

/// The index of the innermost variable of a term that has none.
const CLOSED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct PartFacts {
    /// The least index among its variables.
    innermost: u32,
    /// How many more arguments its head needs before there is any work in it.
    lacks: u32,
}

pub struct FreeParts {
    body: Term,
    facts: FxHashMap<Term, PartFacts>,
    takes_expressions: bool,
}

impl FreeParts {
    pub fn of(program: &Program, body: Term, takes_expressions: bool) -> Result<Self, Stop> {
        let terms = &program.terms;
        let mut all = FxHashMap::default();
        terms.fold(body, |term, _, parts: &mut Parts<PartFacts>| {
            let facts = match terms.node(term) {
                Node::Variable(index) => PartFacts { innermost: index, lacks: 0 },
                Node::Apply(..) => {
                    let (function, argument) = parts.two();
                    PartFacts {
                        innermost: function.innermost.min(argument.innermost),
                        lacks: function.lacks.saturating_sub(1),
                    }
                }
                Node::Constant(constant) => PartFacts { innermost: CLOSED, lacks: constant.arity() },
                Node::Global(global, _) => PartFacts { innermost: CLOSED, lacks: program.definition(global).arity },
                _ => PartFacts { innermost: CLOSED, lacks: 0 },
            };
            all.insert(term, facts);
            terms.check_with(table_bytes::<(Term, PartFacts)>(all.len()))?;
            Ok::<_, Stop>(facts)
        })?;
        Ok(Self { body, facts: all, takes_expressions })
    }

    fn is_worth_sharing(&self, program: &Program, term: Term) -> bool {
        self.takes_expressions && !program.terms.is_leaf(term) && self.facts[&term].lacks == 0
    }

    /// How many of a run of λs, from the innermost, can be lifted as one. An expression that needs only those outside
    /// has to be taken out between.
    pub fn lambdas_together(&self, program: &Program, run: u32) -> u32 {
        let shared =
            self.facts.iter().filter(|(term, facts)| facts.innermost > 0 && self.is_worth_sharing(program, **term));
        shared.map(|(_, facts)| facts.innermost).fold(run, u32::min)
    }

    /// The largest parts that use none of the innermost so many variables, outermost first. A variable comes once.
    pub fn outside(&self, program: &Program, lambdas: u32) -> Vec<Term> {
        let terms = &program.terms;
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut walk = Walk::new(self.body);
        while let Some(visit) = walk.next(terms) {
            let Visit::Enter(term) = visit else { continue };
            let is_variable = matches!(terms.node(term), Node::Variable(_));
            if self.facts[&term].innermost >= lambdas && (is_variable || self.is_worth_sharing(program, term)) {
                walk.skip();
                if seen.insert(terms.node(term)) {
                    found.push(term);
                }
            }
        }
        found.sort_by_key(|term| Reverse(self.facts[term].innermost));
        found
    }
}
