//! The table of names.

use crate::combinator::Symbol;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Symbols {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, Symbol>,
    bytes: usize,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            self.texts.push(text.into());
            self.numbers.insert(self.texts[symbol.0 as usize].clone(), symbol);
            self.bytes += text.len() + 64;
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
        self.bytes += text.len() + 48;
        Symbol(self.texts.len() as u32 - 1)
    }

    pub fn is_hidden(&self, symbol: Symbol) -> bool {
        self.find(self.text(symbol)) != Some(symbol)
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.numbers.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
