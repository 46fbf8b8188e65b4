//! Whether a line of a bracket abstraction follows from the line before.
//!
//! Each abstraction has one rule that fits it, so a line is right if it leads to the same combinator form as the line
//! before, by fewer rules.

use super::Judge;
use crate::Abstraction;
use crate::abstraction::open_terms::open_form;
use crate::abstraction::translation::Translation;
use crate::base::fault::Fallible;
use crate::lessons::abbreviations::AlphaClasses;
use crate::lessons::search::if_possible;
use crate::marking::shorthand::with_combinators;
use crate::term::table::Term;
use crate::term::unfolding::expanded;

/// The names in a term are not unfolded if that makes it larger than this.
const LARGEST_UNFOLDED: u32 = 200_000;

impl Judge<'_> {
    pub fn translation(&self) -> Translation {
        Translation {
            algorithm: self.algorithm,
            is_mid_derivation: self.is_derivation,
            ..self.session.options.translation()
        }
    }

    pub fn are_alike(&self, a: Term, b: Term) -> Fallible<bool> {
        let mut classes = AlphaClasses::default();
        let terms = &self.session.program.terms;
        Ok(classes.of(terms, a)? == classes.of(terms, b)?)
    }

    /// A term's combinator form, and the number of rules that lead there.
    pub fn form(&mut self, term: Term) -> Fallible<(Term, u64)> {
        let translation = self.translation();
        Ok(open_form(&mut self.session.program, translation, term)?)
    }

    /// The ways to take a term: with its names, and with their definitions in place of them.
    fn readings(&mut self, term: Term) -> Fallible<Vec<Term>> {
        let named = with_combinators(self.session, term, true)?;
        let unfolded = expanded(&mut self.session.program, named, false)?;
        let is_small = self.session.program.terms.size(unfolded) < LARGEST_UNFOLDED;
        Ok(if unfolded != named && is_small { vec![named, unfolded] } else { vec![named] })
    }

    pub fn is_abstraction_step(&mut self, from: Term, to: Term) -> Fallible<bool> {
        let before = self.readings(from)?;
        let after = self.readings(to)?;
        for (from, to) in [(before[0], after[0]), (before[before.len() - 1], after[after.len() - 1])] {
            // Only bulk combinators tell those that a rule has brought in from those that were there before.
            let ways = if self.algorithm == Abstraction::Kiselyov { &[true, false][..] } else { &[true] };
            for &is_mid_derivation in ways {
                let translation = Translation { is_mid_derivation, ..self.translation() };
                let (form, rules_before) = open_form(&mut self.session.program, translation, from)?;
                let (other_form, rules_after) = open_form(&mut self.session.program, translation, to)?;
                if self.are_alike(form, other_form)? && (rules_after < rules_before || self.are_alike(from, to)?) {
                    return Ok(true);
                }
            }
            if before.len() + after.len() == 2 {
                break;
            }
        }
        Ok(false)
    }

    /// Whether a term has one λ, which takes one rule.
    pub fn takes_one_rule(&mut self, term: Term) -> Fallible<bool> {
        let terms = &self.session.program.terms;
        // Without λs a tree of n leaves has 2n − 1 nodes.
        Ok(terms.size(term) as usize == 2 * terms.leaves(term).count() && self.form(term)?.1 == 1)
    }

    pub fn is_combinator_form(&mut self, from: Term, to: Term) -> Fallible<bool> {
        if self.session.program.terms.has_lambda(to) {
            return Ok(false);
        }
        // A name for the λ is no combinator form of it.
        let unfolded = *self.readings(to)?.last().expect("a term has a reading");
        if self.is_derivation
            && !self.session.program.terms.has_lambda(unfolded)
            && self.is_abstraction_step(from, to)?
        {
            return Ok(true);
        }
        let written = with_combinators(self.session, to, true)?;
        for (index, reading) in self.readings(from)?.into_iter().enumerate() {
            let terms = &self.session.program.terms;
            if !terms.has_lambda(reading) && terms.has_lambda(unfolded) && self.is_derivation {
                continue;
            }
            let form = if index == 0 { Some(self.form(reading)?) } else { if_possible(self.form(reading))? };
            if let Some((form, _)) = form
                && self.are_alike(form, written)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
