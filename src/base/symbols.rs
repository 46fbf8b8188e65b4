//! The table of names. They are kept in Unicode's NFC, so `é` is one name whether or not its accent is a character.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::reservation::{SMALLEST_BLOCK, table_bytes};

/// A name, by its number in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

#[derive(Default)]
pub struct Symbols {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, Symbol>,
    bytes: usize,
}

fn text_bytes(text: &str) -> usize {
    size_of::<Arc<str>>() + SMALLEST_BLOCK + text.len()
}

fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            self.texts.push(composed(text).into());
            self.numbers.insert(self.texts[symbol.0 as usize].clone(), symbol);
            self.bytes += text_bytes(text);
            symbol
        })
    }

    /// A name for a variable of our own. It prints as `text`, but no name that a user writes is the same.
    pub fn hidden(&mut self, text: &str) -> Symbol {
        let key = format!(" {text}");
        self.find(&key).unwrap_or_else(|| {
            let symbol = self.intern(&key);
            self.texts[symbol.0 as usize] = text.into();
            symbol
        })
    }

    /// Such a name that is not the same as any other, either.
    pub fn fresh(&mut self, text: &str) -> Symbol {
        self.texts.push(text.into());
        self.bytes += text_bytes(text);
        Symbol(self.texts.len() as u32 - 1)
    }

    pub fn is_hidden(&self, symbol: Symbol) -> bool {
        self.find(self.text(symbol)) != Some(symbol)
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.numbers.get(&*composed(text)).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        self.bytes + table_bytes::<(Arc<str>, Symbol)>(self.numbers.len())
    }
}
