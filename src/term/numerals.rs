//! Church numerals.

use num_bigint::BigInt;

use super::table::{Node, Term, Terms};
use crate::base::meter::Stop;
use crate::combinator::constant::Combinator;

/// A numeral beyond this is defined by doubling, so that its size is that of its digits.
const LARGEST_WRITTEN_OUT: u32 = 1000;

/// `λf x. f (f (… x))`
pub fn written_out(number: u32, terms: &mut Terms) -> Term {
    let [x, f] = [0, 1].map(|index| terms.add(Node::Variable(index)));
    let body = (0..number).fold(x, |body, _| terms.apply(f, [body]));
    terms.lambdas(&["f", "x"], body)
}

/// The Church numeral. A large one, 2q + r, is `λf x. fʳ (q (λy. f (f y)) x)`.
pub fn numeral(number: &BigInt, terms: &mut Terms) -> Result<Term, Stop> {
    let [x, f] = [0, 1].map(|index| terms.add(Node::Variable(index)));
    let small = u32::try_from(number).ok().filter(|&small| small <= LARGEST_WRITTEN_OUT);
    let mut whole = written_out(small.unwrap_or(1), terms);
    terms.check()?;
    if small.is_some() {
        return Ok(whole);
    }
    // The numeral so far is 1, for the highest bit. Each lower bit doubles it.
    for bit in (0..number.bits().saturating_sub(1)).rev() {
        let outer_f = terms.add(Node::Variable(2));
        let once = terms.apply(outer_f, [x]);
        let twice = terms.apply(outer_f, [once]);
        let twice = terms.lambdas(&["y"], twice);
        let doubled = terms.apply(whole, [twice, x]);
        let body = if number.bit(bit) { terms.apply(f, [doubled]) } else { doubled };
        whole = terms.lambdas(&["f", "x"], body);
        terms.check()?;
    }
    Ok(whole)
}

/// The same as combinators: `S B (S B (… (K I)))`. A large one, 2q + r, is `(S B)ʳ (B 2 q)`.
pub fn combinator_numeral(number: &BigInt, terms: &mut Terms) -> Result<Term, Stop> {
    let [s, k, i, b, _] = Combinator::BASIC.map(|combinator| terms.constant(combinator));
    let after = |terms: &mut Terms, numeral| terms.apply(s, [b, numeral]);
    let mut whole = terms.apply(k, [i]);
    let small = u32::try_from(number).ok().filter(|&small| small <= LARGEST_WRITTEN_OUT);
    for _ in 0..small.unwrap_or(1) {
        whole = after(terms, whole);
    }
    if small.is_some() {
        return Ok(whole);
    }
    let two = after(terms, whole);
    for bit in (0..number.bits() - 1).rev() {
        whole = terms.apply(b, [two, whole]);
        if number.bit(bit) {
            whole = after(terms, whole);
        }
        terms.check()?;
    }
    Ok(whole)
}
