//! What a name means if no λ binds it: a definition, a numeral, a built-in, or nothing but itself.

use super::dialect::is_operator_character;
use crate::combinator::{Constant, Primitive, Symbol};
use crate::error::{Fallible, Fault, Misreading, Problem};
use crate::library;
use crate::options::{Language, Options};
use crate::program::{Definition, Origin, Program};
use crate::source::Span;
use crate::syntax::decimal;
use crate::term::{Binder, Node, Term, Terms};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

/// A numeral beyond this is defined by doubling, so that its size is that of its digits.
const LARGEST_WRITTEN_OUT: u32 = 1000;
const MOST_WARNINGS: usize = 10;

pub struct Names<'a> {
    pub program: &'a mut Program,
    pub options: &'a Options,
    pub infix_words: &'a FxHashSet<u32>,
    pub warnings: &'a mut Vec<Fault>,
}

impl Names<'_> {
    /// Binds the variables of a term that has just been parsed, and looks up its other names.
    pub fn resolve(&mut self, term: Term) -> Fallible<()> {
        let mut binder = Binder::new(term);
        while let Some((leaf, symbol)) = binder.next_free(&mut self.program.terms)? {
            let span = self.program.terms.span(leaf);
            if let Some(meaning) = self.meaning(symbol).map_err(|fault| fault.or_at(span))? {
                self.program.terms.replace(leaf, meaning);
                continue;
            }
            let word = self.program.terms.name(symbol);
            if word.starts_with(is_operator_character) || self.infix_words.contains(&span.start) {
                return Err(Problem::UndefinedOperator(word.into(), self.options.language == Language::Lambda).at(span));
            }
            if self.options.language == Language::Lambda && self.warnings.len() < MOST_WARNINGS {
                let warning = match binder.lambdas().take(8).find_map(|lambda| self.run_together(lambda, word)) {
                    Some((parameter, place)) => Some((parameter, Misreading::Parameters, place)),
                    None => self.misreading(word, &binder).map(|misreading| (symbol, misreading, span)),
                };
                let warning = warning
                    .map(|(name, how, place)| Problem::Misread(self.program.terms.name(name).into(), how).at(place));
                let is_new = |new: &Fault| self.warnings.iter().all(|old| old.problem.words() != new.problem.words());
                self.warnings.extend(warning.filter(is_new));
            }
        }
        Ok(())
    }

    fn meaning(&mut self, symbol: Symbol) -> Fallible<Option<Node>> {
        if let Some(global) = self.program.look_up(symbol) {
            return Ok(Some(Node::Global(global, symbol)));
        }
        let (language, terms) = (self.options.language, &mut self.program.terms);
        let body = match terms.name(symbol) {
            word if let Some(constant) = library::find(language, word, self.options.prelude) => {
                return Ok(Some(Node::Constant(constant)));
            }
            "IF" if language == Language::Iswim => return Ok(Some(Node::Constant(Constant::Primitive(Primitive::If)))),
            "," => pair(terms),
            word if word.bytes().all(|byte| byte.is_ascii_digit()) && language != Language::Lam => {
                numeral(&decimal(word, &terms.meter)?, terms)?
            }
            _ => return Ok(None),
        };
        Ok(Some(Node::Global(self.program.define(Definition { name: symbol, body, origin: Origin::Notation }), symbol)))
    }

    /// The parameter of a λ, if it looks like letters run together, of which the free `word` is made.
    fn run_together(&self, lambda: Term, word: &str) -> Option<(Symbol, Span)> {
        let Node::Lambda(parameter, _) = self.program.terms.node(lambda) else { return None };
        let name = self.program.terms.name(parameter);
        let is_run = name.as_bytes().windows(2).all(|two| two[0].checked_add(1) == Some(two[1]));
        let is_no_word = name.len() == 2 || is_run || !name.contains(['a', 'e', 'i', 'o', 'u']);
        let is_letters = (2..=6).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_lowercase());
        (is_letters && is_no_word && word.chars().all(|letter| name.contains(letter)))
            .then(|| (parameter, self.program.terms.span(lambda)))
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
        } else if is_short_word && letters().all(|letter| "SKIBCY".contains(letter)) && self.options.prelude {
            Some(Misreading::Combinators)
        } else {
            (is_short_word && (letters().all(is_bound) || word.len() == 2 && letters().any(is_bound)))
                .then_some(Misreading::Variables)
        }
    }
}

/// `λx y z. z x y`
fn pair(terms: &mut Terms) -> Term {
    let [z, y, x] = [0, 1, 2].map(|index| terms.add(Node::Variable(index)));
    let body = terms.apply(z, [x, y]);
    terms.lambdas(&["x", "y", "z"], body)
}

/// The Church numeral. A large one, 2q + r, is `λf x. fʳ (q (λy. f (f y)) x)`.
fn numeral(number: &BigInt, terms: &mut Terms) -> Fallible<Term> {
    let [x, f] = [0, 1].map(|index| terms.add(Node::Variable(index)));
    let small = u32::try_from(number).ok().filter(|&small| small <= LARGEST_WRITTEN_OUT);
    let body = (0..small.unwrap_or(1)).fold(x, |inner, _| terms.apply(f, [inner]));
    let mut whole = terms.lambdas(&["f", "x"], body);
    for bit in (0..number.bits().saturating_sub(1)).rev().filter(|_| small.is_none()) {
        let outer_f = terms.add(Node::Variable(2));
        let twice = (0..2).fold(x, |inner, _| terms.apply(outer_f, [inner]));
        let twice = terms.lambdas(&["y"], twice);
        let doubled = terms.apply(whole, [twice, x]);
        let body = if number.bit(bit) { terms.apply(f, [doubled]) } else { doubled };
        whole = terms.lambdas(&["f", "x"], body);
        terms.check()?;
    }
    Ok(whole)
}
