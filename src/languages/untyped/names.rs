//! What a name means if no λ binds it: a definition, a numeral, a built-in, or nothing but itself.

use rustc_hash::FxHashSet;

use crate::base::problem::{Fallible, Fault, MOST_WARNINGS, Misreading, Problem};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::notation::is_operator_character;
use crate::languages::profile::Profile;
use crate::languages::words::decimal;
use crate::term::binder::Binder;
use crate::term::combinators::church_pair;
use crate::term::numerals::{combinator_numeral, numeral};
use crate::term::program::{Definition, Origin, Program};
use crate::term::table::{Node, Term};

pub struct Names<'a> {
    pub program: &'a mut Program,
    pub profile: &'a Profile,
    pub has_prelude: bool,
    pub infix_words: &'a FxHashSet<u32>,
    pub warnings: &'a mut Vec<Fault>,
}

impl Names<'_> {
    /// Binds the variables of a term that has just been parsed, and looks up its other names. A rule, which has an
    /// `arity`, may leave none free.
    pub fn resolve(&mut self, term: Term, arity: u32) -> Fallible<()> {
        let mut binder = Binder::new(term);
        while let Some((leaf, symbol)) = binder.next_free(&mut self.program.terms)? {
            let span = self.program.terms.span(leaf);
            if let Some(meaning) = self.meaning(symbol).map_err(|fault| fault.or_at(span))? {
                self.program.terms.replace(leaf, meaning);
                continue;
            }
            let word = self.program.terms.name(symbol);
            if word.starts_with(is_operator_character) || self.infix_words.contains(&span.start) {
                let has_library = self.profile.library.is_some_and(|library| library.has_operators);
                return Err(Problem::UndefinedOperator(word.into(), has_library).at(span));
            }
            if arity > 0 {
                return Err(Problem::LooseVariable(word.into()).at(span));
            }
            if self.profile.warns_of_misreadings && self.warnings.len() < MOST_WARNINGS {
                self.warn_if_misread(symbol, span, &binder);
            }
        }
        Ok(())
    }

    /// Warns, once for each mistake, of a free name that was probably meant as something else.
    fn warn_if_misread(&mut self, symbol: Symbol, span: Span, binder: &Binder) {
        let word = self.program.terms.name(symbol);
        let parameter = binder.lambdas().take(8).find_map(|lambda| self.run_together(lambda, word));
        let warning = if let Some((parameter, place)) = parameter {
            Problem::Misread(self.program.terms.name(parameter).into(), Misreading::Parameters).at(place)
        } else if let Some(misreading) = self.misreading(word, binder) {
            Problem::Misread(word.into(), misreading).at(span)
        } else {
            return;
        };
        if self.warnings.iter().all(|old| old.problem != warning.problem) {
            self.warnings.push(warning);
        }
    }

    fn meaning(&mut self, symbol: Symbol) -> Fallible<Option<Node>> {
        if let Some(global) = self.program.look_up(symbol) {
            return Ok(Some(Node::Global(global, symbol)));
        }
        let terms = &mut self.program.terms;
        let body = match terms.name(symbol) {
            word if let Some(constant) = self.profile.constant(word, self.has_prelude) => {
                return Ok(Some(Node::Constant(constant)));
            }
            "," => church_pair(terms),
            word if word.bytes().all(|byte| byte.is_ascii_digit()) && self.profile.has_numerals => {
                let number = decimal(word, &terms.meter)?;
                if self.profile.is_combinatory() {
                    combinator_numeral(&number, terms)?
                } else {
                    numeral(&number, terms)?
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(Node::Global(self.program.define(Definition::new(symbol, body, Origin::Notation)), symbol)))
    }

    /// The parameter of a λ, if it looks like letters run together, of which the free `word` is made.
    fn run_together(&self, lambda: Term, word: &str) -> Option<(Symbol, Span)> {
        let Node::Lambda(parameter, _) = self.program.terms.node(lambda) else { return None };
        let name = self.program.terms.name(parameter);
        let is_run = name.as_bytes().windows(2).all(|two| two[0].checked_add(1) == Some(two[1]));
        let is_no_word = name.len() == 2 || is_run || !name.contains(['a', 'e', 'i', 'o', 'u']);
        let is_letters = (2..=6).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_lowercase());
        if is_letters && is_no_word && word.chars().all(|letter| name.contains(letter)) {
            Some((parameter, self.program.terms.span(lambda)))
        } else {
            None
        }
    }

    /// What a free name was more likely meant as.
    fn misreading(&self, word: &str, binder: &Binder) -> Option<Misreading> {
        let symbols = &self.program.terms.symbols;
        let is_bound = |part: &str| symbols.find(part).is_some_and(|symbol| binder.binds(symbol));
        let is_defined = |part: &str| symbols.find(part).and_then(|symbol| self.program.look_up(symbol)).is_some();
        let letters = || word.split("").filter(|letter| !letter.is_empty());
        let is_short_word = (2..=8).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_alphabetic());
        if word.contains('-') && word.split('-').all(|part| is_bound(part) || is_defined(part)) {
            Some(Misreading::Subtraction)
        } else if is_short_word && letters().all(|letter| "SKIBCY".contains(letter)) && self.has_prelude {
            Some(Misreading::Combinators)
        } else if is_short_word && (letters().all(is_bound) || word.len() == 2 && letters().any(is_bound)) {
            Some(Misreading::Variables)
        } else {
            None
        }
    }
}
