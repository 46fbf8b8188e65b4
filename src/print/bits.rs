//! Terms in binary lambda calculus.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::leaf_word;
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::reservation::list_bytes;
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::languages::notation::Spelling;
use crate::term::combinators::as_lambda;
use crate::term::notes::Note;
use crate::term::program::Program;
use crate::term::table::{Node, Term};

/// `λf. (λx. x x) (λx. f (x x))`, the fixed point that Tromp's tools use for recursion. It is shorter than Curry's.
const SHORT_Y: &str = "0001000110100001110011010";

/// The bits of a closed term, with definitions in place of names. One that is recursive is `Y (λself. …)`.
pub fn print_bits(program: &mut Program, term: Term) -> Fallible<String> {
    enum BitsTask {
        /// With the number of λs around it.
        Write(Term, usize),
        Close(Global),
    }
    let groups = program.needed(program.terms.globals(term), |_| false).into_iter();
    let recursive: FxHashSet<_> = groups.filter(|group| program.is_recursive(group)).flatten().collect();
    let mut bits = String::new();
    let mut open = FxHashMap::default();
    let mut lambdas = FxHashMap::default();
    let mut tasks = vec![BitsTask::Write(term, 0)];
    let variable = |bits: &mut String, index: usize| bits.extend(std::iter::repeat_n('1', index + 1).chain(['0']));
    while let Some(task) = tasks.pop() {
        let (term, depth) = match task {
            BitsTask::Write(term, depth) => (term, depth),
            BitsTask::Close(global) => {
                open.remove(&global);
                continue;
            }
        };
        match program.terms.node(term) {
            Node::Variable(index) => variable(&mut bits, index as usize),
            Node::Lambda(_, body) => {
                bits.push_str("00");
                tasks.push(BitsTask::Write(body, depth + 1));
            }
            Node::Apply(function, argument) => {
                bits.push_str("01");
                tasks.extend([BitsTask::Write(argument, depth), BitsTask::Write(function, depth)]);
            }
            Node::Global(global, _) if let Some(level) = open.get(&global) => variable(&mut bits, depth - 1 - level),
            Node::Global(global, _) if recursive.contains(&global) => {
                // An application of it to a λ.
                bits.extend(["01", SHORT_Y, "00"]);
                open.insert(global, depth);
                tasks.extend([BitsTask::Close(global), BitsTask::Write(program.definition(global).body, depth + 1)]);
            }
            Node::Global(global, _) => tasks.push(BitsTask::Write(program.definition(global).body, depth)),
            Node::Constant(_) if matches!(program.terms.notes.of(term), [Note::Recursion]) => bits.push_str(SHORT_Y),
            Node::Constant(Constant::Combinator(combinator)) => {
                tasks.push(BitsTask::Write(
                    *lambdas.entry(combinator).or_insert_with(|| as_lambda(&mut program.terms, combinator)),
                    depth,
                ));
            }
            leaf => {
                let word = leaf_word(&program.terms, leaf, Spelling::PLAIN).into_owned();
                return Err(Problem::Impure(word, matches!(leaf, Node::Free(_))).at(program.terms.span(term)));
            }
        }
        program.terms.meter.check_output(bits.len() as u64)?;
        program.terms.meter.check_room(bits.len() + list_bytes(&tasks))?;
        program.terms.meter.work(4)?;
    }
    Ok(bits)
}
