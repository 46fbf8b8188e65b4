//! A halt of the reducer as a fault, with what is stuck written out.

use super::data::print_sketch;
use crate::base::problem::{Fault, Problem};
use crate::combinator::primitive::Primitive;
use crate::languages::notation::{PairNotation, Syntax};
use crate::runtime::datum::Datum;
use crate::runtime::halt::Halt;

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        let problem = match halt {
            Halt::Stop(stop) => Problem::Stop(stop),
            Halt::NeedsItself => Problem::NeedsItself,
            Halt::Malformed(malformed) => Problem::Malformed(malformed),
            Halt::DivisionByZero => Problem::DivisionByZero,
            Halt::Stuck(parts) => stuck(parts),
        };
        problem.into()
    }
}

fn stuck(parts: Vec<Vec<Datum>>) -> Problem {
    let head = if let [Datum::Primitive(primitive)] = parts[0][..] { Some(primitive) } else { None };
    let mut words: Vec<String> = parts.into_iter().map(|part| print_sketch(part, PairNotation::Comma, true)).collect();
    match head {
        Some(Primitive::Read) if words.len() == 2 => return Problem::UnsetLocation(words.remove(1)),
        Some(operator) if words.len() == 3 && Syntax::Infix.is_operator(operator.name()) => words.swap(0, 1),
        _ => {}
    }
    Problem::Stuck(words.join(" "))
}
