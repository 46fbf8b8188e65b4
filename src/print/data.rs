//! Values with data in them, printed as the reducer reads them back: `(*&* 1 (<| 2))`, `cons (1, 2) nil`.

use crate::combinator::Primitive;
use crate::graph::Datum;
use crate::meter::{Meter, Stop};
use num_traits::Signed;
use std::fmt::Write;

pub struct DataPrinter<'a> {
    text: String,
    mini: bool,
    /// What follows each field that is still to come, and whether the field after that is an argument.
    after: Vec<Separator>,
    is_argument: bool,
    meter: &'a Meter,
}

#[derive(Clone, Copy)]
enum Separator {
    Space,
    Comma,
    Close,
}

impl<'a> DataPrinter<'a> {
    pub fn new(mini: bool, is_argument: bool, meter: &'a Meter) -> Self {
        Self { text: String::new(), mini, after: Vec::new(), is_argument, meter }
    }

    pub fn push(&mut self, datum: Datum) -> Result<(), Stop> {
        match datum {
            Datum::Constructor(Primitive::Pair) if !self.mini => {
                self.text.push('(');
                self.after.extend([Separator::Close, Separator::Comma]);
                self.is_argument = false;
            }
            Datum::Constructor(constructor) => {
                if self.mini || self.is_argument {
                    self.text.push('(');
                    self.after.push(Separator::Close);
                }
                self.text.push_str(if constructor == Primitive::Pair { Primitive::Couple } else { constructor }.name());
                self.text.push(' ');
                self.after.extend((constructor.arity() == 2).then_some(Separator::Space));
                self.is_argument = true;
            }
            Datum::Number(number) => {
                // A digit holds less than four bits.
                self.meter.check_output(self.text.len() as u64 + number.bits() / 4)?;
                self.meter.work(number.bits())?;
                let enclose = self.is_argument && number.is_negative();
                _ = if enclose { write!(self.text, "({number})") } else { write!(self.text, "{number}") };
                self.end_field();
            }
            Datum::Primitive(constant) => self.word(constant.name()),
            Datum::Function => self.word("[function]"),
            Datum::Unknown => self.word("…"),
        }
        self.meter.check_output(self.text.len() as u64)
    }

    fn word(&mut self, word: &str) {
        self.text.push_str(word);
        self.end_field();
    }

    fn end_field(&mut self) {
        while let Some(separator) = self.after.pop() {
            match separator {
                Separator::Close => self.text.push(')'),
                Separator::Space | Separator::Comma => {
                    self.is_argument = matches!(separator, Separator::Space);
                    return self.text.push_str(if self.is_argument { " " } else { ", " });
                }
            }
        }
    }

    pub fn finish(self) -> String {
        self.text
    }
}
