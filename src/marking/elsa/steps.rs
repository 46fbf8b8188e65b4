//! What elsa's signs claim. They are stricter than the textbook's: a single step renames nothing, so a redex that would
//! capture a variable is no redex, and `=a>` and `=b>` leave defined names as they are.

use rustc_hash::FxHashMap;

use super::reduction::{reaches_without_renaming, reducts};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::symbols::Symbol;
use crate::languages::untyped::signs::{Claim, Relation, StepKind};
use crate::lessons::redex::{Contraction, Rewriter};
use crate::marking::judge::{Judge, LineTerm};
use crate::marking::verdict::Flaw;
use crate::term::substitution::without_renaming;
use crate::term::table::{Node, Term, Terms};

/// Their bodies are closed.
pub type Definitions = FxHashMap<Symbol, Term>;

pub struct ElsaJudge<'a> {
    pub judge: Judge<'a>,
    pub definitions: &'a Definitions,
}

pub fn unfolded(terms: &mut Terms, term: Term, definitions: &Definitions) -> Result<Term, Stop> {
    terms.map_leaves(term, |terms, leaf, _| match terms.node(leaf) {
        Node::Free(name) => definitions.get(&name).copied().unwrap_or(leaf),
        _ => leaf,
    })
}

impl ElsaJudge<'_> {
    fn unfolded(&mut self, term: Term) -> Fallible<Term> {
        let whole = unfolded(&mut self.judge.session.program.terms, term, self.definitions)?;
        Ok(Rewriter::of(self.judge.session, term).check_size(whole)?)
    }

    /// What is wrong with a step, if anything is.
    pub fn step(&mut self, mut claim: Claim, mut terms: [Term; 2]) -> Fallible<Option<Flaw>> {
        if std::mem::take(&mut claim.is_backward) {
            terms.reverse();
        }
        let keeps_names = claim.keeps_names;
        // With `:s`, `:w` or `:h` after its letter, a sign may also rename.
        let may_rename = claim.ends.is_some() || claim.relation == Relation::Same && keeps_names;
        let whole = [self.unfolded(terms[0])?, self.unfolded(terms[1])?];
        match self.relates(claim, if keeps_names { terms } else { whole }, may_rename)? {
            None => Ok(Some(Flaw::Undecided(Stop::Steps(self.judge.limit)))),
            Some(true) => {
                let unfinished =
                    claim.ends.filter(|&form| has_redex(&self.judge.session.program.terms, whole[1], form));
                Ok(unfinished.map(Flaw::NotFinal))
            }
            Some(false) => self.diagnose(claim, whole, may_rename).map(Some),
        }
    }

    fn relates(&mut self, claim: Claim, [from, to]: [Term; 2], may_rename: bool) -> Fallible<Option<bool>> {
        let judge = &mut self.judge;
        let definitions = self.definitions;
        let is_result = |judge: &mut Judge, reduct: Term| -> Fallible<bool> {
            let terms = &mut judge.session.program.terms;
            if !may_rename {
                return Ok(are_identical(terms, reduct, to));
            }
            if claim.relation == Relation::Same {
                return judge.are_same(reduct, to);
            }
            let is_safe = without_renaming(terms, reduct)?.is_none();
            let whole = [unfolded(terms, reduct, definitions)?, unfolded(terms, to, definitions)?];
            Ok(is_safe && judge.are_same(whole[0], whole[1])?)
        };
        match (claim.relation, claim.strategy) {
            (Relation::Step, None) => {
                let tried = judge.try_redexes(from, to, |judge, rule, reduct| {
                    Ok((judge.fits(claim.kind, rule) && is_result(judge, reduct)?).then_some(()))
                })?;
                Ok(if tried.found.is_some() { Some(true) } else { tried.is_complete.then_some(false) })
            }
            (Relation::Step, strategy) => {
                let mut budget = 20 * judge.budget;
                match reducts(&mut Rewriter::of(judge.session, from), from, strategy, &mut budget)?.as_deref() {
                    Some(&[reduct]) => is_result(judge, reduct).map(Some),
                    Some(_) => Ok(Some(false)),
                    None => Ok(None),
                }
            }
            // This sign alone renames as it goes.
            (Relation::Steps, _) if claim.sign == "=~>" => judge.reduces_to(from, to, false),
            (Relation::Steps, strategy) => {
                let nodes = judge.nodes();
                let mut rewriter = Rewriter::of(judge.session, from);
                if let Some(verdict) = reaches_without_renaming(&mut rewriter, [from, to], strategy, nodes)? {
                    return Ok(Some(verdict));
                }
                // elsa's search is too long to follow, so the textbook decides.
                match strategy {
                    Some(strategy) => judge.leads_to(strategy, from, to),
                    None => judge.reduces_to(from, to, false),
                }
            }
            _ => is_result(judge, from).map(Some),
        }
    }

    /// For terms with their names unfolded.
    fn diagnose(&mut self, claim: Claim, terms: [Term; 2], may_rename: bool) -> Fallible<Flaw> {
        if claim.keeps_names && self.relates(claim, terms, may_rename)? == Some(true) {
            return Ok(Flaw::NamesChanged);
        }
        let [from, to] = terms.map(|term| LineTerm { term, with_lambdas: term, labels: Vec::new() });
        let kind = if claim.kind == StepKind::Any { StepKind::Beta } else { claim.kind };
        let textbook = Claim { kind, keeps_names: false, ends: None, ..claim };
        if self.judge.holds(textbook, &from, &to)? == Some(true) {
            return Ok(Flaw::Renamed);
        }
        Ok(self.judge.diagnose(textbook, &from, &to)?.0)
    }

    /// That the last term of an `eval` can be reduced further, if it can.
    pub fn end(&mut self, term: Term) -> Fallible<Option<Flaw>> {
        let term = self.unfolded(term)?;
        let tried = self.judge.try_redexes(term, term, |judge, rule, reduct| {
            let terms = &mut judge.session.program.terms;
            Ok((rule == Contraction::Beta && without_renaming(terms, reduct)?.is_none()).then_some(()))
        })?;
        let has_redex = has_redex(&self.judge.session.program.terms, term, Strategy::Normal);
        Ok((tried.found.is_some() || has_redex && !tried.is_complete).then_some(Flaw::NotFinal(Strategy::Normal)))
    }
}

/// Whether two terms are the same, down to the names of their bound variables.
fn are_identical(terms: &Terms, a: Term, b: Term) -> bool {
    let mut todo = vec![(a, b)];
    while let Some((a, b)) = todo.pop() {
        match [terms.node(a), terms.node(b)] {
            [a, b] if a == b => {}
            [Node::Lambda(x, a), Node::Lambda(y, b)] if x == y => todo.push((a, b)),
            [Node::Apply(f, a), Node::Apply(g, b)] => todo.extend([(a, b), (f, g)]),
            _ => return false,
        }
    }
    true
}

/// Whether a term is not yet in the form that a strategy ends in: normal, weak normal or head normal.
fn has_redex(terms: &Terms, term: Term, form: Strategy) -> bool {
    let mut todo = vec![term];
    while let Some(term) = todo.pop() {
        match terms.node(term) {
            Node::Lambda(_, body) if form != Strategy::CallByValue => todo.push(body),
            Node::Apply(function, _) if terms.is_lambda(function) => return true,
            Node::Apply(function, _) if form == Strategy::Head => todo.push(function),
            Node::Apply(function, argument) => todo.extend([argument, function]),
            _ => {}
        }
    }
    false
}
