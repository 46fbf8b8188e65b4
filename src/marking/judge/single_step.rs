//! Whether a line is one step from the line before.

use super::Judge;
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::languages::untyped::signs::StepKind;
use crate::lessons::abbreviations::AlphaClasses;
use crate::lessons::redex::{Contraction, Redex, Rewriter};
use crate::lessons::search::if_possible;
use crate::lessons::strategy::Reduction;
use crate::term::table::{Node, Term};
use crate::term::unfolding::expanded;

/// What has been found by trying redexes, and whether all were tried.
pub struct SearchResult<T> {
    pub found: Option<T>,
    pub is_complete: bool,
}

impl Judge<'_> {
    pub fn rule_name(&self, rule: Contraction) -> String {
        rule.name(&self.session.program, self.session.options.spelling().greek)
    }

    pub fn fits(&self, kind: StepKind, rule: Contraction) -> bool {
        match kind {
            StepKind::Any | StepKind::BetaEta => true,
            StepKind::Eta => rule == Contraction::Eta,
            StepKind::Beta | StepKind::Weak => rule != Contraction::Eta,
            StepKind::Combinator(name) => self.rule_name(rule).replace('′', "'") == name.replace('′', "'"),
        }
    }

    pub fn next_step(&mut self, from: Term, strategy: Strategy) -> Fallible<Option<(Contraction, Term)>> {
        let mut reduction = Reduction::new(Rewriter::of(self.session, from), from, strategy, true);
        Ok(if_possible(reduction.step())?.flatten().map(|rule| (rule, reduction.term)))
    }

    pub fn is_step(&mut self, kind: StepKind, from: Term, to: Term) -> Fallible<Option<bool>> {
        if let Some((rule, reduct)) = self.next_step(from, self.strategy.unwrap_or(Strategy::Normal))?
            && self.fits(kind, rule)
            && self.are_same(reduct, to)?
        {
            return Ok(Some(true));
        }
        if self.strategy.is_some() {
            return Ok(Some(false));
        }
        let tried = self.rule_between(from, to, kind)?;
        Ok(if tried.found.is_some() { Some(true) } else { tried.is_complete.then_some(false) })
    }

    /// Whether combinators may be taken for the λ terms that they stand for. A combinator takes a step only when it
    /// has its arguments, so that is only if the later term shows that they have been: by having a λ.
    pub fn may_unfold_combinators(&mut self, to: Term) -> Fallible<bool> {
        let unfolded = expanded(&mut self.session.program, to, false)?;
        let unfolded = Rewriter::of(self.session, to).check_size(unfolded)?;
        Ok(!self.session.options.profile().is_combinatory() && self.session.program.terms.has_lambda(unfolded))
    }

    /// The rule of a step from one term to the other.
    pub fn rule_between(&mut self, from: Term, to: Term, kind: StepKind) -> Fallible<SearchResult<Contraction>> {
        if let Some(rule) = self.rule_near_change(from, to, kind)? {
            return Ok(SearchResult { found: Some(rule), is_complete: true });
        }
        self.try_redexes(from, to, |this, rule, reduct| {
            Ok((this.fits(kind, rule) && this.are_same(reduct, to)?).then_some(rule))
        })
    }

    /// A redex holds all that its step changes. So it is on the way down to the least part that holds all differences.
    fn rule_near_change(&mut self, from: Term, to: Term, kind: StepKind) -> Fallible<Option<Contraction>> {
        let program = &mut self.session.program;
        let mut way = vec![(expanded(program, from, false)?, expanded(program, to, false)?)];
        let mut classes = AlphaClasses::default();
        loop {
            let terms = &program.terms;
            let (before, after) = way[way.len() - 1];
            let mut is_kept = |a, b| Ok::<_, Stop>(classes.of(terms, a)? == classes.of(terms, b)?);
            way.push(match (terms.node(before), terms.node(after)) {
                (Node::Lambda(_, a), Node::Lambda(_, b)) => (a, b),
                (Node::Apply(f, a), Node::Apply(g, b)) if is_kept(f, g)? => (a, b),
                (Node::Apply(f, a), Node::Apply(g, b)) if is_kept(a, b)? => (f, g),
                _ => break,
            });
        }
        let mut budget = 20 * self.budget;
        for (before, after) in way.into_iter().rev() {
            let mut rewriter = Rewriter::of(self.session, from);
            let size = rewriter.program.terms.size(rewriter.check_size(before)?);
            let rule = if rewriter.is_eta_redex(before)? { Some(Contraction::Eta) } else { rewriter.rule_at(before) };
            let Some(rule) = rule else { continue };
            let Some(left) = budget.checked_sub(size.into()) else { break };
            budget = left;
            if let Some(reduct) = if_possible(rewriter.contract(before, Redex { place: 0, rule }))?
                && self.fits(kind, rule)
                && self.are_same(reduct, after)?
            {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    /// The first step from a term whose result `is_wanted`.
    pub fn try_redexes<T>(
        &mut self,
        from: Term,
        to: Term,
        mut is_wanted: impl FnMut(&mut Self, Contraction, Term) -> Fallible<Option<T>>,
    ) -> Fallible<SearchResult<T>> {
        let mut forms = vec![from, expanded(&mut self.session.program, from, false)?];
        if self.may_unfold_combinators(to)? {
            forms.push(expanded(&mut self.session.program, from, true)?);
        }
        forms.dedup();
        let mut is_complete = true;
        for form in forms {
            let mut redexes = Rewriter::of(self.session, from).redexes(form, true)?;
            redexes.retain(|redex| !matches!(redex.rule, Contraction::Unfold(_)));
            // Each try costs the size of the term.
            let most = (40 * self.budget / u64::from(self.session.program.terms.size(form))).max(4) as usize;
            is_complete &= redexes.len() <= most;
            for redex in redexes.into_iter().take(most) {
                let watermark = self.session.program.terms.watermark();
                if let Some(reduct) = if_possible(Rewriter::of(self.session, from).contract(form, redex))?
                    && let Some(found) = is_wanted(self, redex.rule, reduct)?
                {
                    return Ok(SearchResult { found: Some(found), is_complete });
                }
                self.session.program.terms.release(watermark);
            }
        }
        Ok(SearchResult { found: None, is_complete })
    }
}
