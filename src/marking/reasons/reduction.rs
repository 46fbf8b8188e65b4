//! Why a line is not one step, or any number, from the line before.

use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::combinator::constant::Constant;
use crate::languages::untyped::signs::StepKind;
use crate::lessons::equality::Equality;
use crate::lessons::redex::Contraction;
use crate::marking::judge::Judge;
use crate::marking::verdict::Flaw;
use crate::term::substitution::without_renaming;
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

impl Judge<'_> {
    pub fn diagnose_step(&mut self, kind: StepKind, from: Term, to: Term) -> Fallible<Flaw> {
        if let Some(strategy) = self.strategy
            && self.rule_between(from, to, kind)?.found.is_some()
        {
            let has_step = self.next_step(from, strategy)?.is_some();
            return Ok(if has_step { Flaw::OtherStrategy(strategy) } else { Flaw::StrategyEnded(strategy) });
        }
        Ok(if let Some(rule) = self.rule_between(from, to, StepKind::Any)?.found {
            let named = match kind {
                StepKind::Combinator(name) => name,
                StepKind::Eta => "η",
                _ => "β",
            };
            Flaw::OtherRule(self.rule_name(rule), named.into())
        } else if self.are_same(from, to)? {
            Flaw::NothingReduced
        } else if let Some((_, name)) = self.capture(from, to)? {
            Flaw::Captured(name)
        } else if kind == StepKind::Eta {
            Flaw::NotByEta
        } else if self.reduces_to(from, to, true)? == Some(true) {
            Flaw::SeveralSteps(self.distance(from, to, true)?.steps)
        } else if self.rule_between(to, from, StepKind::Any)?.found.is_some() {
            Flaw::Backwards
        } else {
            self.lack_of_redex(from)?.unwrap_or(Flaw::NotAStep)
        })
    }

    pub fn diagnose_steps(&mut self, from: Term, to: Term) -> Fallible<Flaw> {
        if let Some((_, name)) = self.capture(from, to)? {
            return Ok(Flaw::Captured(name));
        }
        if self.reduces_to(from, to, true)? == Some(true) {
            return Ok(Flaw::NeedsEta);
        }
        Ok(match self.equality_of(from, to)? {
            Some(Equality::Unequal) => Flaw::NotEqual,
            Some(_) => match self.lack_of_redex(from)? {
                Some(flaw @ Flaw::TooFewArguments(..)) => flaw,
                _ => Flaw::EqualButNoReduct,
            },
            None => Flaw::NoWay,
        })
    }

    /// The reduct that `to` would have been with its λs renamed, and the variable that is captured without that.
    pub fn capture(&mut self, from: Term, to: Term) -> Fallible<Option<(Term, String)>> {
        if !self.session.program.terms.has_lambda(to) {
            return Ok(None);
        }
        let tried = self.try_redexes(from, to, |this, _, reduct| {
            let Some((unrenamed, name)) = without_renaming(&mut this.session.program.terms, reduct)? else {
                return Ok(None);
            };
            let is_same = this.are_same(unrenamed, to)?;
            Ok(is_same.then(|| (reduct, this.session.program.terms.name(name).to_owned())))
        });
        Ok(tried?.found)
    }

    /// Why a term has no redex, if it has none.
    pub fn lack_of_redex(&mut self, term: Term) -> Fallible<Option<Flaw>> {
        if self.next_step(term, Strategy::Normal)?.is_some() {
            return Ok(None);
        }
        let program = &self.session.program;
        let mut walk = Walk::new(term);
        let mut shortest = None;
        // The first application that a walk meets of any head has all its arguments.
        while shortest.is_none()
            && let Some(visit) = walk.next(&program.terms)
        {
            let (head, arguments) = if let Visit::Enter(part) = visit { program.terms.spine(part) } else { continue };
            shortest = match program.terms.node(head) {
                _ if arguments.is_empty() => None,
                Node::Constant(Constant::Combinator(own)) => {
                    Some((Contraction::Weak(own), own.arity(), arguments.len()))
                }
                Node::Global(global, _) if program.is_rule(global) => {
                    Some((Contraction::Rule(global), program.definition(global).arity, arguments.len()))
                }
                _ if arguments.len() > 100 => break,
                _ => None,
            };
        }
        Ok(Some(
            shortest
                .map_or(Flaw::NoRedex, |(rule, takes, has)| Flaw::TooFewArguments(self.rule_name(rule), takes, has)),
        ))
    }
}
