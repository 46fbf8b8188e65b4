//! Whether a line is any number of steps from the line before, or convertible with it.

use super::{Judge, either};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::languages::untyped::signs::Relation;
use crate::languages::untyped::signs::StepKind;
use crate::lessons::abbreviations::AlphaClasses;
use crate::lessons::equality::{Equality, equality};
use crate::lessons::redex::{Contraction, Rewriter};
use crate::lessons::search::{Reducts, if_possible, meet, paying, reaches};
use crate::lessons::strategy::{Next, Reduction};
use crate::marking::shorthand::without_definitions;
use crate::marking::verdict::Flaw;
use crate::term::program::Origin;
use crate::term::table::{Node, Term};
use crate::term::unfolding::{expanded, expanded_where};

/// The nodes of the searches that are tried before the reducer is.
const QUICK_SEARCH_NODES: u64 = 3000;

/// What has been found among the nearest reducts of a term.
pub struct Distance {
    /// The fewest steps to another term.
    pub steps: Option<u32>,
    /// Whether there are no other reducts.
    is_certain: bool,
}

impl Judge<'_> {
    pub fn nodes(&self) -> u64 {
        self.budget / 20
    }

    pub fn equality_of(&mut self, from: Term, to: Term) -> Fallible<Option<Equality>> {
        if_possible(equality(self.session, [from, to], self.budget))
    }

    fn has_combinator(&self, term: Term) -> bool {
        let program = &self.session.program;
        program.terms.leaves(term).any(|leaf| match program.terms.node(leaf) {
            Node::Global(global, _) => program.is_rule(global),
            node => matches!(node, Node::Constant(Constant::Combinator(_))),
        })
    }

    /// A term with its names unfolded, unless that is too large.
    fn unfolded(&mut self, term: Term, combinators: bool) -> Fallible<Term> {
        let unfolded = expanded(&mut self.session.program, term, combinators)?;
        Ok(Rewriter::of(self.session, term).check_size(unfolded)?)
    }

    pub fn reduces_to(&mut self, from: Term, to: Term, eta: bool) -> Fallible<Option<bool>> {
        let start = self.unfolded(from, false)?;
        let end = self.unfolded(to, false)?;
        let unfolds = self.may_unfold_combinators(to)? && (self.has_combinator(start) || self.has_combinator(end));
        let quick_budget = QUICK_SEARCH_NODES.min(self.nodes());
        if reaches(&mut Rewriter::of(self.session, start), [start, end], eta, quick_budget)? == Some(true) {
            return Ok(Some(true));
        }
        match self.distance(from, to, eta)? {
            Distance { steps: Some(_), .. } => return Ok(Some(true)),
            Distance { is_certain: true, .. } if !unfolds => return Ok(Some(false)),
            _ => {}
        }
        let equality_of = self.equality_of(from, to)?;
        let is_weak = self.session.options.profile().is_combinatory();
        match equality_of {
            Some(Equality::Unequal) => return Ok(Some(false)),
            Some(Equality::BetaEta) if !eta => return Ok(Some(false)),
            Some(equality) if is_weak && equality != Equality::Weak => return Ok(Some(false)),
            _ => {}
        }
        // By Church and Rosser, a term reduces to any normal form that it is equal to. But the reducer takes
        // combinators for λ terms.
        let keeps_combinators = !is_weak && !unfolds && self.has_combinator(start) && self.has_combinator(end);
        if equality_of.is_some() && !keeps_combinators {
            let end = self.unfolded(to, !is_weak)?;
            if Rewriter::of(self.session, end).redexes(end, equality_of == Some(Equality::BetaEta))?.is_empty() {
                return Ok(Some(true));
            }
        }
        if equality_of.is_some() && !is_weak && self.normalises_parts(start, end)? {
            return Ok(Some(true));
        }
        let nodes = self.nodes();
        let found = reaches(&mut Rewriter::of(self.session, start), [start, end], eta, nodes)?;
        if !unfolds {
            return Ok(found);
        }
        let as_lambdas = [self.unfolded(from, true)?, self.unfolded(to, true)?];
        either(found, || reaches(&mut Rewriter::of(self.session, start), as_lambdas, eta, nodes))
    }

    /// Whether `to` is `from` with some parts replaced by their normal forms, which the reducer finds sooner than a
    /// search does: `PRE (SUB 4 4) →* PRE 0`.
    fn normalises_parts(&mut self, from: Term, to: Term) -> Fallible<bool> {
        let mut classes = AlphaClasses::default();
        let mut budget = self.budget;
        let mut todo = vec![(from, to)];
        while let Some((from, to)) = todo.pop() {
            let terms = &self.session.program.terms;
            if classes.of(terms, from)? == classes.of(terms, to)? {
                continue;
            }
            if !paying(&mut budget)(terms.size(to)) {
                return Ok(false);
            }
            let nodes = (terms.node(from), terms.node(to));
            let stands_alone = terms.reach(from) == 0 && terms.reach(to) == 0 && !self.has_combinator(to);
            match nodes {
                _ if stands_alone && Rewriter::of(self.session, to).redexes(to, false)?.is_empty() => {
                    if self.equality_of(from, to)? != Some(Equality::Beta) {
                        return Ok(false);
                    }
                }
                (Node::Apply(f, a), Node::Apply(g, b)) => todo.extend([(f, g), (a, b)]),
                (Node::Lambda(_, a), Node::Lambda(_, b)) => todo.push((a, b)),
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn distance(&mut self, from: Term, to: Term, eta: bool) -> Fallible<Distance> {
        let start = self.unfolded(from, false)?;
        let mut classes = AlphaClasses::default();
        let mut budget = QUICK_SEARCH_NODES;
        let mut rewriter = Rewriter::of(self.session, from);
        let mut reducts = Reducts::new(&rewriter, &mut classes, start, eta)?;
        let mut explored = Some(true);
        while explored == Some(true) {
            explored = if_possible(reducts.explore(&mut rewriter, &mut classes, paying(&mut budget)))?;
        }
        let mut distance = Distance { steps: None, is_certain: explored.is_some() && budget > 0 };
        for (reduct, steps) in reducts.terms {
            if self.are_same(reduct, to)? {
                distance.steps = Some(steps);
                break;
            }
        }
        Ok(distance)
    }

    /// The same as [`Judge::passes_through`], but the way of normal order ends in any normal form that a term has, however
    /// far off that is.
    pub fn leads_to(&mut self, strategy: Strategy, from: Term, to: Term) -> Fallible<Option<bool>> {
        let end = self.unfolded(to, false)?;
        if strategy == Strategy::Normal && Rewriter::of(self.session, end).redexes(end, false)?.is_empty() {
            return self.reduces_to(from, to, false);
        }
        self.passes_through(strategy, from, to)
    }

    /// Whether a strategy comes to a term.
    pub fn passes_through(&mut self, strategy: Strategy, from: Term, to: Term) -> Fallible<Option<bool>> {
        let mut term = self.unfolded(from, false)?;
        let mut budget = 10 * self.budget;
        while paying(&mut budget)(self.session.program.terms.size(term).saturating_mul(4)) {
            if self.are_same(term, to)? {
                return Ok(Some(true));
            }
            let mut reduction = Reduction::new(Rewriter::of(self.session, term), term, strategy, false);
            if reduction.step()?.is_none() {
                return Ok(Some(false));
            }
            term = reduction.term;
        }
        Ok(None)
    }

    pub fn are_convertible(&mut self, kind: StepKind, from: Term, to: Term) -> Fallible<Option<bool>> {
        let equality_of = self.equality_of(from, to)?;
        if equality_of == Some(Equality::Unequal) {
            return Ok(Some(false));
        }
        if kind != StepKind::Weak {
            return Ok(equality_of.map(|equality_of| equality_of != Equality::BetaEta || kind != StepKind::Beta));
        }
        if self.session.options.profile().is_combinatory() {
            return Ok(equality_of.map(|equality_of| equality_of == Equality::Weak));
        }
        let terms = [self.unfolded(from, false)?, self.unfolded(to, false)?];
        let nodes = self.nodes();
        if let [Some(a), Some(b)] = [self.end_of(terms[0], Strategy::Normal)?, self.end_of(terms[1], Strategy::Normal)?]
        {
            return Ok(Some(self.are_same(a, b)?));
        }
        Ok(meet(&mut Rewriter::of(self.session, from), terms, false, nodes)?.then_some(true))
    }

    /// Whether η alone leads from one term to the other, or for a conversion from both to one term.
    pub fn are_related_by_eta(&mut self, relation: Relation, from: Term, to: Term) -> Fallible<bool> {
        let mut ends = Vec::new();
        for term in [from, to] {
            let mut term = self.unfolded(term, false)?;
            let size = self.session.program.terms.size(term);
            let mut rewriter = Rewriter::of(self.session, term);
            let mut budget = 20 * self.budget;
            while let Some(&redex) = rewriter.redexes(term, true)?.iter().find(|redex| redex.rule == Contraction::Eta) {
                budget = budget.checked_sub(size.into()).ok_or(Stop::Steps(self.limit))?;
                term = rewriter.contract(term, redex)?;
            }
            ends.push((term, size));
        }
        Ok(self.are_same(ends[0].0, ends[1].0)? && (relation == Relation::Convertible || ends[0].1 >= ends[1].1))
    }

    /// Where a strategy ends, if it does within the budget.
    pub fn end_of(&mut self, term: Term, strategy: Strategy) -> Fallible<Option<Term>> {
        Ok(self.way_to_end(term, strategy)?.map(|(end, _)| end))
    }

    /// The same, with the number of steps that lead there.
    pub fn way_to_end(&mut self, term: Term, strategy: Strategy) -> Fallible<Option<(Term, u64)>> {
        let mut steps = 0;
        let mut budget = 20 * self.budget;
        let mut pay = paying(&mut budget);
        let mut reduction = Reduction::new(Rewriter::of(self.session, term), term, strategy, false);
        while pay(reduction.rewriter.program.terms.size(reduction.term).saturating_add(200)) {
            match reduction.next()? {
                Next::Redex(redex) if if_possible(reduction.take(redex, u64::MAX))?.is_some() => {
                    steps += u64::from(!matches!(redex.rule, Contraction::Unfold(_)));
                }
                Next::Finished | Next::Stuck(_) => return Ok(Some((reduction.term, steps))),
                _ => break,
            }
        }
        Ok(None)
    }

    /// That a strategy still has a step to take, if it has. The prelude's names count as free, as they are in elsa.
    pub fn unfinished(&mut self, term: Term, strategy: Strategy) -> Fallible<Option<Flaw>> {
        let program = &mut self.session.program;
        let term = expanded_where(program, term, false, |definition| definition.origin != Origin::Prelude)?;
        let term = without_definitions(&mut program.terms, term)?;
        let next = Reduction::new(Rewriter::of(self.session, term), term, strategy, false).search()?;
        let has_step = matches!(next, Next::Redex(redex) if !matches!(redex.rule, Contraction::Unfold(_)));
        Ok(has_step.then_some(Flaw::NotFinal(strategy)))
    }
}
