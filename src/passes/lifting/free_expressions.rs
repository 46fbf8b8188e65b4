//! What is taken out of the body of a run of λs. The body has no λ of its own.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::table_bytes;
use crate::term::program::Program;
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

/// The index of the innermost variable of a term that has none.
const CLOSED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Info {
    /// The least index among its variables.
    innermost: u32,
    /// How many more arguments its head needs before there is any work in it.
    missing: u32,
}

pub struct FreeExpressions {
    body: Term,
    info: FxHashMap<Term, Info>,
    is_fully_lazy: bool,
}

impl FreeExpressions {
    pub fn of(program: &Program, body: Term, is_fully_lazy: bool) -> Result<Self, Stop> {
        let terms = &program.terms;
        let mut all = FxHashMap::default();
        terms.fold(body, |term, _, parts: &mut ResultStack<Info>| {
            let info = match terms.node(term) {
                Node::Variable(index) => Info { innermost: index, missing: 0 },
                Node::Apply(..) => {
                    let (function, argument) = parts.two();
                    Info {
                        innermost: function.innermost.min(argument.innermost),
                        missing: function.missing.saturating_sub(1),
                    }
                }
                Node::Constant(constant) => Info { innermost: CLOSED, missing: constant.arity() },
                Node::Global(global, _) => Info { innermost: CLOSED, missing: program.definition(global).arity },
                _ => Info { innermost: CLOSED, missing: 0 },
            };
            all.insert(term, info);
            terms.check_with(table_bytes::<(Term, Info)>(all.len()))?;
            Ok::<_, Stop>(info)
        })?;
        Ok(Self { body, info: all, is_fully_lazy })
    }

    fn is_worth_sharing(&self, program: &Program, term: Term) -> bool {
        self.is_fully_lazy && !program.terms.is_leaf(term) && self.info[&term].missing == 0
    }

    /// How many of a run of λs, from the innermost, can be lifted as one. An expression that needs only those outside
    /// has to be taken out between.
    pub fn liftable_together(&self, program: &Program, run: u32) -> u32 {
        let shared =
            self.info.iter().filter(|(term, info)| info.innermost > 0 && self.is_worth_sharing(program, **term));
        shared.map(|(_, info)| info.innermost).fold(run, u32::min)
    }

    /// The largest parts that use none of the innermost so many variables, outermost first. A variable comes once.
    pub fn maximal(&self, program: &Program, lambdas: u32) -> Vec<Term> {
        let terms = &program.terms;
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut walk = Walk::new(self.body);
        while let Some(visit) = walk.next(terms) {
            let Visit::Enter(term) = visit else { continue };
            let is_variable = matches!(terms.node(term), Node::Variable(_));
            if self.info[&term].innermost >= lambdas && (is_variable || self.is_worth_sharing(program, term)) {
                walk.skip();
                if seen.insert(terms.node(term)) {
                    found.push(term);
                }
            }
        }
        found.sort_by_key(|term| Reverse(self.info[term].innermost));
        found
    }
}
