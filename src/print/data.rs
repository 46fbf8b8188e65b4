//! Values with data in them, printed as the reducer reads them back: `(*&* 1 (<| 2))`, `cons (1, 2) nil`.

use std::sync::Arc;
use std::sync::mpsc::{self, TryRecvError};
use std::thread;
use std::time::Duration;

use num_bigint::BigInt;
use num_traits::Signed;

use super::page::Page;
use crate::base::meter::{Limits, Meter, Stop};
use crate::base::text::abridged;
use crate::combinator::constant::{Constant, Constructor};
use crate::combinator::primitive::Primitive;
use crate::languages::notation::PairNotation;
use crate::runtime::datum::Datum;

pub struct DataPrinter<'a> {
    page: Page<'a>,
    pairs: PairNotation,
    /// What follows each field that is still to come.
    after: Vec<Separator>,
    /// Whether the next value is the argument of something.
    is_argument: bool,
}

#[derive(Clone, Copy)]
enum Separator {
    Space,
    Comma,
    Close,
}

impl<'a> DataPrinter<'a> {
    pub fn new(page: Page<'a>, pairs: PairNotation) -> Self {
        Self { page, pairs, after: Vec::new(), is_argument: false }
    }

    pub fn push(&mut self, datum: Datum) -> Result<(), Stop> {
        match datum {
            Datum::Constructor(Primitive::Pair) if self.pairs == PairNotation::Comma => {
                self.page.open(true);
                self.after.extend([Separator::Close, Separator::Comma]);
                self.is_argument = false;
            }
            Datum::Constructor(Primitive::Pair) => self.constructor(self.pairs.constructor()),
            Datum::Constructor(constructor) => self.constructor(constructor),
            Datum::Number(number) => {
                // A digit holds less than four bits.
                self.page.check(number.bits() / 4)?;
                let has_parentheses = self.is_argument && number.is_negative();
                let digits = digits(number, self.page.meter())?;
                self.word(&if has_parentheses { format!("({digits})") } else { digits });
            }
            Datum::Primitive(constant) => self.word(constant.name()),
            Datum::Character(character) => self.word(&Constant::Character(character).name(false)),
            Datum::Float(number) => self.word(&number.to_string()),
            Datum::Packed(constructor) => self.packed(constructor),
            Datum::Function => self.word("[function]"),
            Datum::Word(word) => self.word(&word),
            Datum::Unknown => self.word("…"),
        }
        self.page.check_with(self.after.len())
    }

    fn constructor(&mut self, constructor: Primitive) {
        if self.pairs == PairNotation::Ampersand || self.is_argument {
            self.page.open(true);
            self.after.push(Separator::Close);
        }
        self.page.write(constructor.name());
        self.page.space();
        if constructor.arity() == 2 {
            self.after.push(Separator::Space);
        }
        self.is_argument = true;
    }

    fn packed(&mut self, constructor: Constructor) {
        let name = Constant::Pack(constructor).name(false);
        if constructor.fields == 0 {
            return self.word(&name);
        }
        self.page.open(true);
        self.page.write(&name);
        self.page.space();
        self.after.push(Separator::Close);
        self.after.extend((1..constructor.fields).map(|_| Separator::Space));
        self.is_argument = true;
    }

    /// Writes a field that has none of its own, and ends all that ends with it.
    fn word(&mut self, word: &str) {
        self.page.write(word);
        while let Some(separator) = self.after.pop() {
            match separator {
                Separator::Close => {
                    self.page.close(true);
                    continue;
                }
                Separator::Comma => self.page.write(","),
                Separator::Space => {}
            }
            self.page.space();
            self.is_argument = matches!(separator, Separator::Space);
            break;
        }
    }

    /// How it starts, if it is known to have parts.
    pub fn beginning(&self) -> Option<String> {
        (self.is_argument || !self.after.is_empty()).then(|| abridged(self.page.written(), 200))
    }

    pub fn finish(self) -> String {
        self.page.finish().text
    }
}

/// `is_argument` says whether it will be written after a function.
pub fn print_sketch(sketch: Vec<Datum>, pairs: PairNotation, is_argument: bool) -> String {
    let meter = Meter::new(&Limits::default());
    let mut printer = DataPrinter { is_argument, ..DataPrinter::new(Page::new(&meter), pairs) };
    for datum in sketch {
        printer.push(datum).expect("a sketch is short");
    }
    printer.finish()
}

/// A huge number takes seconds, and cannot be stopped halfway. So that is left to a thread, if there can be one, and
/// this one goes on asking the meter.
fn digits(number: BigInt, meter: &Meter) -> Result<String, Stop> {
    const HUGE: u64 = 1 << 19;
    meter.work(number.bits())?;
    if number.bits() < HUGE {
        return Ok(number.to_string());
    }
    let number = Arc::new(number);
    let shared = number.clone();
    let (sender, receiver) = mpsc::channel();
    _ = thread::Builder::new().spawn(move || sender.send(shared.to_string()));
    loop {
        let received = match receiver.try_recv() {
            Err(TryRecvError::Disconnected) => return Ok(number.to_string()),
            Err(TryRecvError::Empty) => receiver.recv_timeout(Duration::from_millis(20)).ok(),
            Ok(digits) => Some(digits),
        };
        meter.work(HUGE)?;
        if let Some(digits) = received {
            return Ok(digits);
        }
    }
}
