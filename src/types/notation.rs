//! Types as text: printing any, and reading those of the built-ins.

use super::{BASE, Former, Scheme, Shape, Type, Types};
use crate::error::abridged;
use crate::meter::Stop;
use rustc_hash::FxHashMap;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `(a -> b) -> (a | Nat)`
    Modern,
    /// `((1 2) (| 1 %))`
    Classic,
}

enum Piece {
    Text(&'static str),
    /// A type, and whether it needs parentheses if it is a function.
    Type(Type, bool),
}

impl Types {
    pub fn print(&mut self, scheme: &Scheme, style: Style) -> Result<String, Stop> {
        let mut text = String::new();
        self.write(&mut text, scheme.root, style, &mut FxHashMap::default(), self.meter.limits.output)?;
        self.meter.check_output(text.len() as u64)?;
        Ok(text)
    }

    /// The start of each type, with the same letter for the same variable.
    pub(super) fn sketch(&mut self, types: [Type; 2]) -> [String; 2] {
        const CHARACTERS: usize = 120;
        let mut letters = FxHashMap::default();
        types.map(|root| {
            let mut text = String::new();
            _ = self.write(&mut text, root, Style::Modern, &mut letters, CHARACTERS as u64);
            abridged(&text, CHARACTERS)
        })
    }

    /// Writes a type, or as much of it as just passes `limit`.
    fn write(
        &mut self,
        out: &mut String,
        root: Type,
        style: Style,
        letters: &mut FxHashMap<Type, usize>,
        limit: u64,
    ) -> Result<(), Stop> {
        let mut todo = vec![Piece::Type(root, false)];
        while let Some(piece) = todo.pop().filter(|_| out.len() as u64 <= limit) {
            self.meter.work(2)?;
            let (node, enclose) = match piece {
                Piece::Text(text) => {
                    out.push_str(text);
                    continue;
                }
                Piece::Type(node, enclose) => (self.find(node), enclose),
            };
            let next = letters.len();
            match (self.shape(node), style) {
                (Shape::Base, Style::Classic) if self.mini => out.push('%'),
                (Shape::Base, _) => out.push_str(BASE[node.0 as usize]),
                (Shape::Formed(Former::List, [element, _]), _) => {
                    todo.extend([Piece::Text("]"), Piece::Type(element, false), Piece::Text("[")]);
                }
                (Shape::Formed(former, [a, b]), _) => {
                    let (open, between, close) = match (former, style) {
                        (Former::Function, Style::Modern) if enclose => ("(", " -> ", ")"),
                        (Former::Function, Style::Modern) => ("", " -> ", ""),
                        (Former::Sum, Style::Modern) => ("(", " | ", ")"),
                        (_, Style::Modern) => ("(", if self.mini { " & " } else { ", " }, ")"),
                        (Former::Function, Style::Classic) => ("(", " ", ")"),
                        (Former::Sum, Style::Classic) => ("(| ", " ", ")"),
                        (_, Style::Classic) => ("(& ", " ", ")"),
                    };
                    let is_function = former == Former::Function;
                    out.push_str(open);
                    todo.extend([
                        Piece::Text(close),
                        Piece::Type(b, self.mini && !is_function),
                        Piece::Text(between),
                        Piece::Type(a, self.mini || is_function),
                    ]);
                }
                (_, Style::Classic) => _ = write!(out, "{}", *letters.entry(node).or_insert(next) + 1),
                (_, Style::Modern) => {
                    let number = *letters.entry(node).or_insert(next);
                    out.push(char::from(b'a' + (number % 26) as u8));
                    if number >= 26 {
                        _ = write!(out, "{}", number / 26);
                    }
                }
            }
        }
        Ok(())
    }

    /// Reads the signature of a built-in.
    pub(super) fn parse(&mut self, mut signature: &str) -> Type {
        let letters = [(); 4].map(|()| self.add(Shape::Variable));
        self.parse_type(&mut signature, &letters)
    }

    fn parse_type(&mut self, text: &mut &str, letters: &[Type]) -> Type {
        fn take(text: &mut &str, token: &str) -> bool {
            text.trim_start().strip_prefix(token).inspect(|rest| *text = rest).is_some()
        }
        let first = if let Some(base) = BASE.iter().position(|name| take(text, name)) {
            Type(base as u32)
        } else if take(text, "(") {
            let mut inner = self.parse_type(text, letters);
            let formers = [("|", Former::Sum), ("&", Former::Product), (",", Former::Product)];
            if let Some((_, former)) = formers.into_iter().find(|(sign, _)| take(text, sign)) {
                let second = self.parse_type(text, letters);
                inner = self.add(Shape::Formed(former, [inner, second]));
            }
            take(text, ")");
            inner
        } else if take(text, "[") {
            let element = self.parse_type(text, letters);
            take(text, "]");
            self.add(Shape::Formed(Former::List, [element; 2]))
        } else {
            letters
                [["a", "b", "c", "d"].iter().position(|letter| take(text, letter)).expect("a signature is well formed")]
        };
        if !take(text, "->") {
            return first;
        }
        let result = self.parse_type(text, letters);
        self.add(Shape::Formed(Former::Function, [first, result]))
    }
}
