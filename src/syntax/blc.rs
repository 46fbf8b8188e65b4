//! Tromp's binary lambda calculus.
//!
//! ```text
//! M ::= 00 M          a λ
//!     | 01 M M        an application
//!     | 1ⁱ⁺¹ 0        the variable with index i
//! ```
//!
//! The bits are the characters `0` and `1`, with any blanks between, or are packed into bytes, highest first.

use crate::combinator::{Constant, Global};
use crate::error::{Fallible, Fault, Problem};
use crate::program::{Action, Program, Statement};
use crate::source::{Source, Span};
use crate::term::{Node, Term, Terms, as_lambda};
use rustc_hash::{FxHashMap, FxHashSet};

/// Reads a source's term, and gives the bytes after it.
pub fn read(program: &mut Program, source: &Source) -> Fallible<(Statement, Vec<u8>)> {
    let (meter, bytes) = (program.terms.meter.clone(), source.bytes());
    source.check_length(meter.limits.source)?;
    let is_text = !source.name().to_ascii_lowercase().ends_with(".blc8")
        && source.decode().chars().all(|c| matches!(c, '0' | '1') || c.is_whitespace());
    if is_text {
        let file = program.add_file(source)?;
        let mut bits = file.text.match_indices(['0', '1']).map(|(_, bit)| (bit == "1", file.span_of(bit)));
        let whole = file.span_of(file.text.trim());
        let term = term(&mut program.terms, &mut bits)
            .map_err(|fault| fault.or_at(Span { start: whole.end.max(whole.start + 1) - 1, ..whole }))?;
        return Ok((
            Statement { action: Action::Evaluate(term), span: whole },
            bits.map(|(bit, _)| b'0' + u8::from(bit)).collect(),
        ));
    }
    let unpacked = || bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
    let mut taken = 0usize;
    match term(&mut program.terms, &mut unpacked().inspect(|_| taken += 1).map(|bit| (bit, Span::NOWHERE))) {
        Ok(term) => {
            Ok((Statement { action: Action::Evaluate(term), span: Span::NOWHERE }, bytes[taken.div_ceil(8)..].to_vec()))
        }
        Err(fault) if matches!(*fault.problem, Problem::Stop(_)) => Err(fault),
        Err(fault) => {
            // The error is shown in the bits as text, where a column is a bit's number.
            let text: Vec<u8> = unpacked().take(taken + 64).map(|bit| b'0' + u8::from(bit)).collect();
            let file = program.add_file(&Source::new(source.name(), text))?;
            Err(fault.or_at(file.span_of(&file.text[taken.saturating_sub(1)..taken])))
        }
    }
}

fn term(terms: &mut Terms, bits: &mut impl Iterator<Item = (bool, Span)>) -> Fallible<Term> {
    enum Waiting {
        Body,
        Function,
        Argument(Term),
    }
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "m", "n", "p", "q", "r"]
        .map(|name| terms.symbols.intern(name));
    let (mut waiting, mut depth, mut count) = (Vec::new(), 0, 0u64);
    let mut next = || {
        count += 1;
        bits.next().map(|(bit, span)| (bit, span, count)).ok_or_else(|| Fault::from(Problem::BitsEnd(count - 1)))
    };
    loop {
        terms.check_with(waiting.len() * size_of::<Waiting>())?;
        let (is_variable, start, position) = next()?;
        if !is_variable {
            let is_application = next()?.0;
            waiting.push(if is_application { Waiting::Function } else { Waiting::Body });
            depth += usize::from(!is_application);
            continue;
        }
        let mut index = 0;
        while next()?.0 {
            index += 1;
        }
        if index >= depth {
            return Err(Problem::UnboundIndex { index, depth, position }.at(start));
        }
        let mut made = terms.add_at(Node::Variable(index as u32), start);
        loop {
            made = match waiting.pop() {
                None => return Ok(made),
                Some(Waiting::Argument(function)) => terms.apply(function, [made]),
                Some(Waiting::Function) => break waiting.push(Waiting::Argument(made)),
                Some(Waiting::Body) => {
                    depth -= 1;
                    terms.lambda(names[depth % names.len()], made)
                }
            };
        }
    }
}

/// The bits of a closed term, with definitions in place of names. One that is recursive is `Y (λself. …)`.
pub fn write(program: &mut Program, term: Term) -> Fallible<String> {
    enum Task {
        /// With the number of λs around it.
        Write(Term, usize),
        Close(Global),
    }
    let groups = program.needed(program.terms.globals(term), |_| false).into_iter();
    let is_recursive = |group: &Vec<Global>| {
        group.len() > 1 || program.terms.globals(program.definition(group[0]).body).contains(&group[0])
    };
    let recursive: FxHashSet<_> = groups.filter(is_recursive).flatten().collect();
    let (mut bits, mut open, mut lambdas) = (String::new(), FxHashMap::default(), FxHashMap::default());
    let mut tasks = vec![Task::Write(term, 0)];
    let variable = |bits: &mut String, index: usize| bits.extend(std::iter::repeat_n('1', index + 1).chain(['0']));
    while let Some(task) = tasks.pop() {
        let (term, depth) = match task {
            Task::Write(term, depth) => (term, depth),
            Task::Close(global) => {
                open.remove(&global);
                continue;
            }
        };
        match program.terms.node(term) {
            Node::Variable(index) => variable(&mut bits, index as usize),
            Node::Lambda(_, body) => {
                bits.push_str("00");
                tasks.push(Task::Write(body, depth + 1));
            }
            Node::Apply(function, argument) => {
                bits.push_str("01");
                tasks.extend([Task::Write(argument, depth), Task::Write(function, depth)]);
            }
            Node::Global(global, _) if let Some(level) = open.get(&global) => variable(&mut bits, depth - 1 - level),
            Node::Global(global, _) if recursive.contains(&global) => {
                // An application of `λf. (λx. x x) (λx. f (x x))` to a λ.
                bits.push_str("01000100011010000111001101000");
                open.insert(global, depth);
                tasks.extend([Task::Close(global), Task::Write(program.definition(global).body, depth + 1)]);
            }
            Node::Global(global, _) => tasks.push(Task::Write(program.definition(global).body, depth)),
            Node::Constant(Constant::Combinator(combinator)) => {
                tasks.push(Task::Write(
                    *lambdas.entry(combinator).or_insert_with(|| as_lambda(&mut program.terms, combinator)),
                    depth,
                ));
            }
            leaf => {
                let word = crate::print::leaf_word(&program.terms, leaf, false).into_owned();
                return Err(Problem::NoBits(word, matches!(leaf, Node::Free(_))).at(program.terms.span(term)));
            }
        }
        program.terms.meter.check_output(bits.len() as u64)?;
        program.terms.meter.work(4)?;
    }
    Ok(bits)
}
