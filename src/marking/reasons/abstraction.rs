//! Why a line of a bracket abstraction does not follow. The two lines are followed down to the first place where they
//! part.

use super::Diagnosis;
use crate::Abstraction;
use crate::abstraction::open_terms::{Rewritten, first_rule, innermost_rule};
use crate::abstraction::rules::{Rule, rules};
use crate::base::fault::Fallible;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::lessons::equality::Equality;
use crate::marking::judge::Judge;
use crate::marking::shorthand::with_combinators;
use crate::marking::verdict::{Flaw, RuleMismatch, RuleMisuse};
use crate::term::substitution::uses_variable;
use crate::term::table::{Node, Term};

/// In a larger term the place of a mistake is not looked for.
const LARGEST_DIAGNOSED: u32 = 2000;

impl Judge<'_> {
    pub fn diagnose_form(&mut self, from: Term, to: Term) -> Fallible<Diagnosis> {
        if !self.session.program.terms.has_lambda(from) && self.reduces_to(from, to, true)? == Some(true) {
            return Ok((Flaw::ReducedNotAbstracted, Some(("→*", to))));
        }
        let flaw = match self.equality_of(from, to)? {
            _ if self.session.program.terms.has_lambda(to) => Flaw::LambdaLeft,
            Some(Equality::Unequal) => Flaw::NotEqual,
            Some(_) => Flaw::OtherAlgorithm(self.algorithm),
            None => Flaw::NotTheForm(self.algorithm),
        };
        let (form, _) = self.form(from)?;
        Ok((flaw, Some(("=>", form))))
    }

    pub fn diagnose_rules(&mut self, from: Term, to: Term) -> Fallible<Diagnosis> {
        let from = with_combinators(self.session, from, true)?;
        let to = with_combinators(self.session, to, true)?;
        let translation = self.translation();
        let instead = innermost_rule(&mut self.session.program, translation, from)?.map(|next| ("=", next));
        let terms = &self.session.program.terms;
        let flaw = if terms.size(from).max(terms.size(to)) > LARGEST_DIAGNOSED {
            Flaw::NotTheForm(self.algorithm)
        } else if self.lead_to_one_form(from, to)? {
            Flaw::AbstractionUndone
        } else {
            self.parting(from, to)?
        };
        Ok((flaw, instead))
    }

    fn lead_to_one_form(&mut self, a: Term, b: Term) -> Fallible<bool> {
        let forms = [self.form(a)?.0, self.form(b)?.0];
        self.are_alike(forms[0], forms[1])
    }

    /// What has gone wrong at the first place where two terms lead to different forms.
    fn parting(&mut self, mut from: Term, mut to: Term) -> Fallible<Flaw> {
        let translation = self.translation();
        let mut scope = Vec::new();
        // The last rule that was applied on the way, if the place is within what it gave.
        let mut last_rule = None;
        for _ in 0..LARGEST_DIAGNOSED {
            let terms = &self.session.program.terms;
            (from, to) = match (terms.node(from), terms.node(to)) {
                (Node::Apply(f, a), Node::Apply(g, b)) => {
                    if self.lead_to_one_form(f, g)? {
                        (a, b)
                    } else {
                        (f, g)
                    }
                }
                (Node::Lambda(name, a), Node::Lambda(_, b))
                    if terms.sign(from) == terms.sign(to) || !self.lead_to_one_form(a, b)? =>
                {
                    scope.push(name);
                    (a, b)
                }
                (Node::Lambda(..), _) => {
                    let rewritten = first_rule(&mut self.session.program, translation, from)?;
                    let used = self.apparent_rule(&rewritten, to)?;
                    let misuse = self.misuse(&rewritten, used, &scope)?;
                    let spines = [rewritten.result, to].map(|term| self.session.program.terms.spine(term).1.len());
                    if used != Some(rewritten.rule) || spines[0] != spines[1] {
                        return Ok(Flaw::WrongRule(misuse));
                    }
                    last_rule = Some(misuse);
                    (rewritten.result, to)
                }
                _ => break,
            };
        }
        Ok(match last_rule {
            Some(misuse) => Flaw::WrongRule(misuse),
            None => Flaw::Miscopied(self.part(from, &scope)?, self.part(to, &scope)?),
        })
    }

    /// The rule that a student seems to have used, to get `written` for an abstraction.
    fn apparent_rule(&mut self, rewritten: &Rewritten, written: Term) -> Fallible<Option<Rule>> {
        let terms = &self.session.program.terms;
        let (head, arguments) = terms.spine(written);
        let by_head = match (terms.node(head), arguments.len()) {
            (Node::Constant(Constant::Combinator(Combinator::I)), 0) => Some(Rule::I),
            (Node::Constant(Constant::Combinator(Combinator::K)), 1) => Some(Rule::K),
            (Node::Constant(Constant::Combinator(Combinator::S)), 1..) => Some(Rule::S),
            (Node::Constant(Constant::Combinator(Combinator::B)), 1..) => Some(Rule::B),
            (Node::Constant(Constant::Combinator(Combinator::C)), 1..) => Some(Rule::C),
            _ => None,
        };
        let (_, body) = terms.under_lambdas(rewritten.lambda, 1);
        if let Node::Apply(function, _) = terms.node(body)
            && terms.size(function) == terms.size(written)
            && (by_head.is_none() || terms.node(terms.spine(function).0) == terms.node(head))
        {
            return Ok(Some(Rule::Eta));
        }
        let is_own = terms.node(terms.spine(rewritten.result).0) == terms.node(head);
        Ok(if is_own && rewritten.rule != Rule::Eta { Some(rewritten.rule) } else { by_head })
    }

    fn misuse(&mut self, rewritten: &Rewritten, used: Option<Rule>, scope: &[Symbol]) -> Fallible<Box<RuleMisuse>> {
        let Node::Lambda(variable, body) = self.session.program.terms.node(rewritten.lambda) else {
            unreachable!("a rule was applied to it")
        };
        let inside = [scope, &[variable]].concat();
        let sign = self.session.program.terms.sign(rewritten.lambda);
        let algorithm = sign.and_then(|sign| sign.algorithm()).unwrap_or(self.algorithm);
        let used = match used {
            Some(rule) if rule != rewritten.rule => Some((rule, self.mismatch(rule, algorithm, body, &inside)?)),
            _ => None,
        };
        Ok(Box::new(RuleMisuse {
            variable: self.session.program.terms.name(variable).into(),
            abstraction: self.part(rewritten.lambda, scope)?,
            fits: rewritten.rule,
            gives: self.part(rewritten.result, scope)?,
            used,
        }))
    }

    /// Why a rule that is not the one to use does not fit the abstraction of `body`.
    fn mismatch(&mut self, rule: Rule, algorithm: Abstraction, body: Term, scope: &[Symbol]) -> Fallible<RuleMismatch> {
        let terms = &self.session.program.terms;
        let (mismatch, part): (fn(String) -> RuleMismatch, Term) = match (rule, terms.node(body)) {
            (Rule::I, _) => (RuleMismatch::NotTheVariable, body),
            (Rule::K, _) if uses_variable(terms, body)? => (RuleMismatch::Occurs, body),
            _ if !rules(algorithm).contains(&rule) => return Ok(RuleMismatch::NotInAlgorithm(algorithm)),
            (Rule::Eta, Node::Apply(_, argument)) if terms.node(argument) != Node::Variable(0) => {
                (RuleMismatch::NotTheVariable, argument)
            }
            (Rule::Eta | Rule::B, Node::Apply(function, _)) if uses_variable(terms, function)? => {
                (RuleMismatch::Occurs, function)
            }
            (Rule::C, Node::Apply(_, argument)) if uses_variable(terms, argument)? => (RuleMismatch::Occurs, argument),
            (Rule::K, _) | (_, Node::Apply(..)) => return Ok(RuleMismatch::ComesLater),
            _ => (RuleMismatch::NotAnApplication, body),
        };
        Ok(mismatch(self.part(part, scope)?))
    }

    /// The text of a part that has these λs around it.
    fn part(&mut self, term: Term, scope: &[Symbol]) -> Fallible<String> {
        let open = self.session.program.terms.with_names(term, scope)?;
        Ok(self.printed(open).unwrap_or_else(|| "…".into()))
    }
}
