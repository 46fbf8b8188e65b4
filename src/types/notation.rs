//! Types as text: printing any, and reading those of the built-ins.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::graph::{BASE, Scheme, Type, TypeConstructor, TypeNode, Types};
use super::shapes::Shape;
use super::typing::PairNotation;
use crate::base::meter::Stop;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::base::text::abridged;

/// The variables that a signature may have.
const LETTERS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeStyle {
    /// `(a -> b) -> (a | Nat)`
    Modern,
    /// `((1 2) (| 1 %))`
    Classic,
}

enum Piece {
    Text(&'static str),
    /// A type, and whether it needs parentheses if it is a function.
    Type(Type, bool),
    /// The argument of a declared type.
    Argument(Type),
}

impl Types {
    pub fn print(&mut self, scheme: &Scheme, style: TypeStyle) -> Result<String, Stop> {
        let mut text = String::new();
        self.write(&mut text, scheme.root, style, &mut FxHashMap::default(), self.meter.limits().output)?;
        self.meter.check_output(text.len() as u64)?;
        Ok(text)
    }

    /// The start of each type, with the same letter for the same variable.
    pub fn print_abridged<const N: usize>(&mut self, types: [Type; N]) -> [String; N] {
        const CHARACTERS: usize = 120;
        let mut letters = FxHashMap::default();
        types.map(|root| {
            let mut text = String::new();
            _ = self.write(&mut text, root, TypeStyle::Modern, &mut letters, CHARACTERS as u64);
            abridged(&text, CHARACTERS)
        })
    }

    /// Writes a type, or as much of it as just passes `limit`.
    fn write(
        &mut self,
        out: &mut String,
        root: Type,
        style: TypeStyle,
        letters: &mut FxHashMap<Type, usize>,
        limit: u64,
    ) -> Result<(), Stop> {
        let has_ampersands = self.typing.pairs == PairNotation::Ampersand;
        let mut todo = vec![Piece::Type(root, false)];
        let mut reservation = Reservation::new(&self.meter);
        while let Some(piece) = todo.pop()
            && out.len() as u64 <= limit
        {
            self.meter.work(2)?;
            reservation.resize(out.len() + list_bytes(&todo) + table_bytes::<(Type, usize)>(letters.len()))?;
            let (node, enclose) = match piece {
                Piece::Text(text) => {
                    out.push_str(text);
                    continue;
                }
                Piece::Type(node, enclose) => (self.find(node), enclose),
                Piece::Argument(node) => {
                    if matches!(self.view(node), Shape::Declared(_, arguments) if !arguments.is_empty()) {
                        todo.extend([Piece::Text(")"), Piece::Type(node, false), Piece::Text("(")]);
                        continue;
                    }
                    (self.find(node), true)
                }
            };
            if self.typing.has_stars {
                self.write_starred(out, node, enclose, letters, &mut todo);
                continue;
            }
            let next = letters.len();
            match (self.shape(node), style) {
                (TypeNode::Base, TypeStyle::Classic) if self.typing.has_naturals => out.push('%'),
                (TypeNode::Base, _) => out.push_str(BASE[node.0 as usize]),
                (TypeNode::Constructed(TypeConstructor::List, [element, _]), _) => {
                    todo.extend([Piece::Text("]"), Piece::Type(element, false), Piece::Text("[")]);
                }
                (TypeNode::Constructed(constructor, [a, b]), _) => {
                    let (open, between, close) = match (constructor, style) {
                        (TypeConstructor::Function, TypeStyle::Modern) if enclose => ("(", " -> ", ")"),
                        (TypeConstructor::Function, TypeStyle::Modern) => ("", " -> ", ""),
                        (TypeConstructor::Sum, TypeStyle::Modern) => ("(", " | ", ")"),
                        (_, TypeStyle::Modern) => ("(", if has_ampersands { " & " } else { ", " }, ")"),
                        (TypeConstructor::Function, TypeStyle::Classic) => ("(", " ", ")"),
                        (TypeConstructor::Sum, TypeStyle::Classic) => ("(| ", " ", ")"),
                        (_, TypeStyle::Classic) => ("(& ", " ", ")"),
                    };
                    let is_function = constructor == TypeConstructor::Function;
                    out.push_str(open);
                    todo.extend([
                        Piece::Text(close),
                        Piece::Type(b, has_ampersands && !is_function),
                        Piece::Text(between),
                        Piece::Type(a, has_ampersands || is_function),
                    ]);
                }
                (_, TypeStyle::Classic) => _ = write!(out, "{}", *letters.entry(node).or_insert(next) + 1),
                (_, TypeStyle::Modern) => {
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

    /// Writes the start of a type such as `(*->**)->tree *->[**]`, and schedules the rest.
    fn write_starred(
        &mut self,
        out: &mut String,
        node: Type,
        enclose: bool,
        letters: &mut FxHashMap<Type, usize>,
        todo: &mut Vec<Piece>,
    ) {
        match self.view(node) {
            Shape::Variable => {
                let next = letters.len();
                out.push_str(&"*".repeat(self.most_stars as usize + *letters.entry(node).or_insert(next) + 1));
            }
            Shape::Rigid(stars) => out.push_str(&"*".repeat(stars as usize)),
            Shape::Function(parameter, result) => {
                if enclose {
                    out.push('(');
                    todo.push(Piece::Text(")"));
                }
                todo.extend([Piece::Type(result, false), Piece::Text("->"), Piece::Type(parameter, true)]);
            }
            Shape::List(item) => todo.extend([Piece::Text("]"), Piece::Type(item, false), Piece::Text("[")]),
            Shape::Tuple(parts) => {
                out.push('(');
                todo.push(Piece::Text(")"));
                for (index, &part) in parts.iter().enumerate().rev() {
                    todo.extend([Piece::Type(part, false), Piece::Text(if index > 0 { "," } else { "" })]);
                }
            }
            Shape::Declared(global, arguments) => {
                out.push_str(&self.declared[&global].name);
                for &argument in arguments.iter().rev() {
                    todo.extend([Piece::Argument(argument), Piece::Text(" ")]);
                }
            }
        }
    }

    /// Reads the signature of a built-in.
    pub(super) fn parse(&mut self, mut signature: &str) -> Type {
        let letters = LETTERS.map(|_| self.add(TypeNode::Variable));
        self.parse_type(&mut signature, &letters)
    }

    fn parse_type(&mut self, text: &mut &str, letters: &[Type]) -> Type {
        fn take(text: &mut &str, token: &str) -> bool {
            let Some(rest) = text.trim_start().strip_prefix(token) else { return false };
            *text = rest;
            true
        }
        let first = if let Some(base) = BASE.iter().position(|name| take(text, name)) {
            Type(base as u32)
        } else if take(text, "(") {
            let mut inner = self.parse_type(text, letters);
            let constructors =
                [("|", TypeConstructor::Sum), ("&", TypeConstructor::Product), (",", TypeConstructor::Product)];
            if let Some((_, constructor)) = constructors.into_iter().find(|(sign, _)| take(text, sign)) {
                let second = self.parse_type(text, letters);
                inner = self.add(TypeNode::Constructed(constructor, [inner, second]));
            }
            take(text, ")");
            inner
        } else if take(text, "[") {
            let element = self.parse_type(text, letters);
            take(text, "]");
            self.add(TypeNode::Constructed(TypeConstructor::List, [element; 2]))
        } else {
            let letter = LETTERS.iter().position(|letter| take(text, letter));
            letters[letter.expect("a signature is well formed")]
        };
        if !take(text, "->") {
            return first;
        }
        let result = self.parse_type(text, letters);
        self.add(TypeNode::Constructed(TypeConstructor::Function, [first, result]))
    }
}
