//! The primitives that read or make text, which is a list of characters: numerals, files, input and errors.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::context::RunContext;
use super::datum::longer_preview;
use super::floats::{check_not_float, to_float};
use super::halt::Halt;
use super::heap::header::Kind;
use super::heap::store::Heap;
use super::heap::value::{Value, as_char};
use super::outcome::{Outcome, SPARE};
use crate::base::miranda::run::RunFault;
use crate::combinator::literal::{Float, Numeral, hexadecimal, read_numeral, scientific};
use crate::combinator::primitive::Primitive;

pub const PRIMITIVES: RangeInclusive<Primitive> = Primitive::NoMatch..=Primitive::RestOfFile;

/// A float has no digit but 0 after so many decimal places.
const MAX_PLACES: usize = 1100;

/// Nothing if it is stuck.
pub fn compute(
    heap: &mut Heap,
    context: &mut RunContext,
    primitive: Primitive,
    x: Value,
    y: Value,
) -> Result<Option<Outcome>, Halt> {
    use Primitive::*;
    Ok(match primitive {
        Code => x.as_character().map(|code| Outcome::Value(Value::count(code as usize))),
        Decode => decode(heap, x)?.map(Outcome::Value),
        ShowNum | ShowHex | ShowOct => numeral(heap, primitive, x)?.map(|text| list_of(heap, &text)),
        ShowFloat | ShowScaled => rounded(heap, primitive, x, y)?.map(|text| list_of(heap, &text)),
        StandardInput => Some(match context.next_character()? {
            Some(head) => Outcome::Stream { head: Value::character(head.into()), rest: primitive, operand: x },
            None => Outcome::Value(Value::NIL),
        }),
        RestOfFile => {
            heap.fields_if(Kind::PAIR, x).and_then(|[text, place]| cell_of_file(heap, text, place.as_count()))
        }
        _ => match text_of(heap, x)? {
            Ok(text) => on_text(heap, context, primitive, text, y)?,
            Err(outcome) => outcome,
        },
    })
}

/// The characters of a list, or else the outcome of a primitive that cannot have them yet, or ever.
fn text_of(heap: &Heap, list: Value) -> Result<Result<String, Option<Outcome>>, Halt> {
    let mut text = String::new();
    let mut rest = list;
    while let Some([head, tail]) = heap.fields_if(Kind::CONS, rest) {
        // It may be a cycle.
        heap.meter().check_output(text.len() as u64)?;
        let head = heap.follow(head);
        let Some(code) = head.as_character() else { return Ok(Err(needs(heap, head))) };
        text.push(as_char(code));
        rest = heap.follow(tail);
    }
    Ok(if rest == Value::NIL { Ok(text) } else { Err(needs(heap, rest)) })
}

/// Whether a string has a part that is still to be evaluated.
pub fn is_unfinished(heap: &Heap, list: Value) -> bool {
    matches!(text_of(heap, heap.follow(list)), Ok(Err(Some(_))))
}

fn needs(heap: &Heap, part: Value) -> Option<Outcome> {
    (!heap.is_evaluated(part)).then_some(Outcome::Needs(part))
}

fn on_text(
    heap: &mut Heap,
    context: &mut RunContext,
    primitive: Primitive,
    text: String,
    arguments: Value,
) -> Result<Option<Outcome>, Halt> {
    match primitive {
        Primitive::Error => Err(RunFault::Error(text).into()),
        Primitive::NoMatch => no_match(heap, text, arguments),
        Primitive::NumVal => match read_numeral(&text) {
            Some(Numeral::Integer(integer)) => Ok(Some(Outcome::Value(heap.number(integer)))),
            Some(Numeral::Float(number)) if number.is_finite() => Ok(Some(Outcome::Value(heap.float(number)))),
            Some(Numeral::Float(_)) => Err(RunFault::Overflow(primitive.name()).into()),
            None => Err(RunFault::NotANumber(text).into()),
        },
        Primitive::FileMode => {
            let mode = context.port.as_mut().map_or_else(String::new, |port| port.file_mode(&text));
            Ok(Some(list_of(heap, &mode)))
        }
        _ => {
            let read =
                context.port.as_mut().map_or(Err("there are no files here".into()), |port| port.read_file(&text));
            let bytes = read.map_err(|reason| RunFault::Unreadable(text, reason))?;
            let contents = match primitive {
                Primitive::ReadBytes => bytes.into_iter().map(char::from).collect(),
                _ => encoding_rs::UTF_8.decode(&bytes).0.into_owned(),
            };
            let contents = heap.text(contents);
            Ok(cell_of_file(heap, contents, 0))
        }
    }
}

/// Only the cells of the list of arguments are evaluated, and no more than a message has room for.
fn no_match(heap: &Heap, name: String, mut arguments: Value) -> Result<Option<Outcome>, Halt> {
    let mut previews = Vec::new();
    while let Some([argument, rest]) = heap.fields_if(Kind::CONS, arguments)
        && previews.len() < 20
    {
        previews.push(longer_preview(heap, argument));
        arguments = heap.follow(rest);
    }
    match needs(heap, arguments) {
        Some(outcome) => Ok(Some(outcome)),
        None => Err(Halt::NoMatch(name, previews)),
    }
}

fn cell_of_file(heap: &mut Heap, text: Value, place: usize) -> Option<Outcome> {
    let Some(head) = heap.as_text(text)?.get(place..)?.chars().next() else { return Some(Outcome::Value(Value::NIL)) };
    let operand = heap.make(Kind::PAIR, [text, Value::count(place + head.len_utf8())]);
    Some(Outcome::Stream { head: Value::character(head.into()), rest: Primitive::RestOfFile, operand })
}

/// The text is ASCII.
fn list_of(heap: &mut Heap, text: &str) -> Outcome {
    let words = 3 * text.len() + SPARE;
    if !heap.has_free(words) {
        return Outcome::Room(words);
    }
    let cons = |rest, byte: u8| heap.make(Kind::CONS, [Value::character(byte.into()), rest]);
    Outcome::Value(text.bytes().rev().fold(Value::NIL, cons))
}

fn decode(heap: &Heap, number: Value) -> Result<Option<Value>, RunFault> {
    check_not_float(heap, Primitive::Decode, number)?;
    match number.as_small() {
        Some(code @ 0..=0x10_FFFF) => Ok(Some(Value::character(code as u32))),
        _ => heap.as_number(number).map_or(Ok(None), |code| Err(RunFault::NotACharacter(code.to_string()))),
    }
}

fn numeral(heap: &Heap, primitive: Primitive, number: Value) -> Result<Option<String>, Halt> {
    match (primitive, number.as_small(), heap.as_float(number)) {
        (Primitive::ShowNum, Some(small), _) => return Ok(Some(small.to_string())),
        (Primitive::ShowNum, _, Some(float)) => return Ok(Some(Float::new(float).to_string())),
        (Primitive::ShowHex, _, Some(float)) => return Ok(Some(hexadecimal(float))),
        _ => check_not_float(heap, primitive, number)?,
    }
    let Some(integer) = heap.as_number(number) else { return Ok(None) };
    let integer: &BigInt = &integer;
    heap.meter().work(integer.bits())?;
    Ok(Some(match primitive {
        Primitive::ShowHex => format!("{integer:#x}"),
        Primitive::ShowOct => format!("{integer:#o}"),
        _ => integer.to_string(),
    }))
}

/// As C's `%.*f` and `%.*e`, which take a negative number of places for 6.
fn rounded(heap: &Heap, primitive: Primitive, places: Value, number: Value) -> Result<Option<String>, Halt> {
    check_not_float(heap, primitive, places)?;
    let (Some(places), Some(number)) = (to_float(heap, places), to_float(heap, number)) else { return Ok(None) };
    if number.is_infinite() {
        return Err(RunFault::Overflow(primitive.name()).into());
    }
    if places * 24.0 > heap.meter().limits().memory as f64 {
        return Err(heap.meter().out_of_memory().into());
    }
    let places = if places < 0.0 { 6 } else { places as usize };
    let zeros = "0".repeat(places.saturating_sub(MAX_PLACES));
    let places = places.min(MAX_PLACES);
    if primitive == Primitive::ShowFloat {
        return Ok(Some(format!("{number:.places$}{zeros}")));
    }
    let (mantissa, exponent) = scientific(number, places);
    Ok(Some(format!("{mantissa}{zeros}e{exponent:+03}")))
}
