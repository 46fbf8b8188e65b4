//! What a name means if no λ binds it: a definition, a numeral, a built-in, or nothing but itself.

use rustc_hash::FxHashSet;

use crate::base::fault::{Fallible, Fault};
use crate::base::problem::Problem;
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
}

impl Names<'_> {
    /// Binds the variables of a term that has just been parsed, and looks up its other names. A rule, which has an
    /// `arity`, may leave none free. Gives the first name that is wrong.
    pub fn resolve(&mut self, term: Term, arity: u32) -> Fallible<Option<Fault>> {
        let mut first = None;
        let mut binder = Binder::new(term);
        while let Some((leaf, symbol)) = binder.next_free(&mut self.program.terms)? {
            let span = self.program.terms.span(leaf);
            if let Some(meaning) = self.meaning(symbol).map_err(|fault| fault.or_at(span))? {
                self.program.terms.replace(leaf, meaning);
                continue;
            }
            let word = self.program.terms.name(symbol);
            if first.is_some() {
                continue;
            }
            if word.starts_with(is_operator_character) || self.infix_words.contains(&span.start) {
                let has_library = self.profile.library.is_some_and(|library| library.has_operators);
                first = Some(Problem::UndefinedOperator(word.into(), has_library).at(span));
            } else if arity > 0 {
                first = Some(Problem::LooseVariable(word.into()).at(span));
            }
        }
        Ok(first)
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
}
