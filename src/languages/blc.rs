//! Tromp's binary lambda calculus.
//!
//! ```text
//! M ::= 00 M          a λ
//!     | 01 M M        an application
//!     | 1ⁱ⁺¹ 0        the variable with index i
//! ```
//!
//! The bits are the characters `0` and `1`, with any blanks between, or are packed into bytes, highest first.

use rustc_hash::FxHashMap;

use super::lambda::BARE;
use super::profile::{Profile, ReadContext, Reader, Reading};
use super::untyped::lexer::Token;
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::term::program::{Action, Origin, Program, Statement};
use crate::term::table::{HUGE, Node, Term, Terms};

pub const BLC: Profile = Profile {
    name: "blc",
    extensions: &["blc", "blc8"],
    reader: |context| Box::new(BitsReader { context, reading: Reading::default() }),
    ties_knots: true,
    ..BARE
};

struct BitsReader<'a> {
    context: ReadContext<'a>,
    reading: Reading,
}

impl Reader for BitsReader<'_> {
    fn read(&mut self, sources: &[Source], _: Origin) -> Fallible<()> {
        for source in sources {
            let (statement, rest) = read_source(self.context.program, source)?;
            self.reading.statements.push(statement);
            self.reading.own_input = rest;
        }
        Ok(())
    }

    /// A working is written as its trace is printed, with λs.
    fn read_piece(&mut self, file: &File, tokens: &[Token], is_term: bool) -> Fallible<Option<Statement>> {
        let ReadContext { profile, profiles, settings, .. } = self.context;
        let importer = self.context.importer.as_deref_mut();
        let context = ReadContext {
            program: self.context.program,
            types: self.context.types,
            profile,
            profiles,
            importer,
            settings,
        };
        let mut reader = (BARE.reader)(context);
        let statement = reader.read_piece(file, tokens, is_term)?;
        self.reading.statements.extend(reader.finish()?.statements);
        Ok(statement)
    }

    fn finish(self: Box<Self>) -> Fallible<Reading> {
        Ok(self.reading)
    }
}

/// Reads a source's term, and gives the bytes after it.
fn read_source(program: &mut Program, source: &Source) -> Fallible<(Statement, Vec<u8>)> {
    source.check_length(program.terms.meter.limits().source)?;
    let is_text = !source.name().to_ascii_lowercase().ends_with(".blc8")
        && source
            .decode(&mut Reservation::new(&program.terms.meter))?
            .chars()
            .all(|c| matches!(c, '0' | '1') || c.is_whitespace());
    if is_text { read_digits(program, source) } else { read_packed(program, source) }
}

fn digit(bit: bool) -> u8 {
    if bit { b'1' } else { b'0' }
}

/// Reads bits that are written as the characters `0` and `1`.
fn read_digits(program: &mut Program, source: &Source) -> Fallible<(Statement, Vec<u8>)> {
    let file = program.add_file(source)?;
    let mut bits = file.text.match_indices(['0', '1']).map(|(_, bit)| (bit == "1", file.span_of(bit)));
    let whole = file.span_of(file.text.trim());
    let last_bit = Span { start: whole.end.max(whole.start + 1) - 1, ..whole };
    let term = term(&mut program.terms, &mut bits).map_err(|fault| fault.or_at(last_bit))?;
    program.terms.meter.check_room(bits.clone().count())?;
    let rest = bits.map(|(bit, _)| digit(bit)).collect();
    Ok((Statement { action: Action::Evaluate(term), span: whole }, rest))
}

/// Reads bits that are packed eight to a byte.
fn read_packed(program: &mut Program, source: &Source) -> Fallible<(Statement, Vec<u8>)> {
    let bytes = source.bytes();
    let unpacked = || bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
    let mut taken = 0usize;
    match term(&mut program.terms, &mut unpacked().inspect(|_| taken += 1).map(|bit| (bit, Span::NOWHERE))) {
        Ok(term) => {
            let rest = &bytes[taken.div_ceil(8)..];
            program.terms.meter.check_room(rest.len())?;
            Ok((Statement { action: Action::Evaluate(term), span: Span::NOWHERE }, rest.to_vec()))
        }
        Err(fault) if matches!(*fault.problem, Problem::Stop(_)) => Err(fault),
        Err(fault) => {
            // The error is shown in the bits as text, where a column is a bit's number.
            program.terms.meter.check_room(taken)?;
            let text: Vec<u8> = unpacked().take(taken + 64).map(digit).collect();
            let file = program.add_file(&Source::new(source.name(), text))?;
            Err(fault.or_at(file.span_of(&file.text[taken.saturating_sub(1)..taken])))
        }
    }
}

/// Once a program has shown itself to be huge, equal parts of it are one term, which has the place of the first.
#[derive(Default)]
struct Repeats {
    nodes: usize,
    terms: FxHashMap<Node, Term>,
}

impl Repeats {
    fn add(&mut self, terms: &mut Terms, node: Node, span: Span) -> Term {
        self.nodes += 1;
        if self.nodes < HUGE {
            return terms.add_at(node, span);
        }
        *self.terms.entry(node).or_insert_with(|| terms.add_at(node, span))
    }
}

fn term(terms: &mut Terms, bits: &mut impl Iterator<Item = (bool, Span)>) -> Fallible<Term> {
    enum Frame {
        Body,
        Function,
        Argument(Term),
    }
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "m", "n", "p", "q", "r"]
        .map(|name| terms.symbols.intern(name));
    let mut waiting = Vec::new();
    let mut repeats = Repeats::default();
    let mut depth = 0;
    let mut count = 0u64;
    let mut next = || {
        count += 1;
        match bits.next() {
            Some((bit, span)) => Ok((bit, span, count)),
            None => Err(Fault::from(Problem::BitsEnd(count - 1))),
        }
    };
    loop {
        terms.check_with(list_bytes(&waiting))?;
        let (is_variable, start, position) = next()?;
        if !is_variable {
            let is_application = next()?.0;
            if is_application {
                waiting.push(Frame::Function);
            } else {
                waiting.push(Frame::Body);
                depth += 1;
            }
            continue;
        }
        let mut index = 0;
        while next()?.0 {
            index += 1;
        }
        if index >= depth {
            return Err(Problem::UnboundIndex { index, depth, position }.at(start));
        }
        let mut made = repeats.add(terms, Node::Variable(index as u32), start);
        loop {
            terms.check_with(list_bytes(&waiting) + table_bytes::<(Node, Term)>(repeats.terms.len()))?;
            made = match waiting.pop() {
                None => return Ok(made),
                Some(Frame::Argument(function)) => {
                    repeats.add(terms, Node::Apply(function, made), terms.span(function).to(terms.span(made)))
                }
                Some(Frame::Function) => {
                    waiting.push(Frame::Argument(made));
                    break;
                }
                Some(Frame::Body) => {
                    depth -= 1;
                    repeats.add(terms, Node::Lambda(names[depth % names.len()], made), terms.span(made))
                }
            };
        }
    }
}
