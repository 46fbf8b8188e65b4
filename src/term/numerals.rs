//! Church numerals.

use num_bigint::BigInt;

use super::program::{Origin, Program, Statement};
use super::table::{Node, Term, Terms};
use crate::base::meter::Stop;
use crate::combinator::constant::Combinator;
use crate::combinator::terms::Global;

/// A numeral beyond this is defined by doubling, so that its size is that of its digits. That form is for running: what
/// shows a numeral has it [written out](write_out_numerals).
const LARGEST_WRITTEN_OUT: u32 = 1000;

/// `λf x. f (f (… x))`
fn written_out(number: u32, terms: &mut Terms) -> Term {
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
    let [s, _, _, b, _] = Combinator::BASIC.map(|combinator| terms.constant(combinator));
    let after = |terms: &mut Terms, numeral| terms.apply(s, [b, numeral]);
    let small = u32::try_from(number).ok().filter(|&small| small <= LARGEST_WRITTEN_OUT);
    let mut whole = in_combinators(small.unwrap_or(1), terms);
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

fn in_combinators(number: u32, terms: &mut Terms) -> Term {
    let [s, k, i, b, _] = Combinator::BASIC.map(|combinator| terms.constant(combinator));
    let zero = terms.apply(k, [i]);
    (0..number).fold(zero, |numeral, _| terms.apply(s, [b, numeral]))
}

/// Whether a definition is that of a numeral, by doubling.
pub fn is_doubled(program: &Program, global: Global) -> bool {
    let definition = program.definition(global);
    let digits = program.name(global);
    let is_numeral = definition.origin == Origin::Notation && digits.bytes().all(|byte| byte.is_ascii_digit());
    // Written out, it has more nodes than its value.
    is_numeral && digits.parse().map_or(true, |number: u32| program.terms.size(definition.body) <= number)
}

/// Writes out the numerals that a term needs, as far as the limit on output allows. Says whether that is all of them.
pub fn write_out_numerals(program: &mut Program, term: Term) -> Result<bool, Stop> {
    write_out(program, program.terms.globals(term))
}

/// The same for some statements.
pub fn write_out_numerals_of(program: &mut Program, statements: &[Statement]) -> Result<bool, Stop> {
    let terms = statements.iter().filter_map(|&statement| program.term(statement));
    let named = terms.flat_map(|term| program.terms.globals(term)).collect();
    write_out(program, named)
}

fn write_out(program: &mut Program, named: Vec<Global>) -> Result<bool, Stop> {
    let largest = (program.terms.meter.limits().output / 256).min(1 << 28) as u32;
    let mut is_complete = true;
    for global in program.needed(named, |_| false).concat() {
        if !is_doubled(program, global) {
            continue;
        }
        let Some(number) = program.name(global).parse().ok().filter(|&number| number <= largest) else {
            is_complete = false;
            continue;
        };
        program.terms.check_with(number as usize * 72)?;
        let is_church = program.terms.is_lambda(program.definition(global).body);
        let body = if is_church {
            written_out(number, &mut program.terms)
        } else {
            in_combinators(number, &mut program.terms)
        };
        program.replace_body(global, body);
    }
    Ok(is_complete)
}
