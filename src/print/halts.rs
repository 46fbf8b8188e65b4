//! A halt of the reducer as a fault, with what is stuck written out.

use super::data::print_sketch;
use super::sketches::print_equational;
use crate::base::fault::Fault;
use crate::base::miranda::run::RunFault;
use crate::base::problem::Problem;
use crate::base::symbols::Symbols;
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
            Halt::Fault(fault) => Problem::RunFault(fault),
            Halt::NoMatch(name, _) => Problem::RunFault(RunFault::NoMatch { name, arguments: Vec::new() }),
            Halt::Stuck(parts) => stuck(parts),
        };
        problem.into()
    }
}

/// The same for a program that may declare constructors, whose names are among these symbols.
pub fn as_fault(halt: Halt, symbols: &Symbols) -> Fault {
    let Halt::NoMatch(name, arguments) = halt else { return halt.into() };
    let arguments = arguments.into_iter().map(|argument| print_equational(argument, symbols, true)).collect();
    Problem::RunFault(RunFault::NoMatch { name, arguments }).into()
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
