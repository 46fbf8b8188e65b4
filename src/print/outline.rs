//! A term whose names have all been chosen: ready to be printed, or drawn as a tree.

use super::{Tree, View};
use std::borrow::Cow;
use std::ops::Range;

/// A node of an outline. It is greater than its parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(u32);

#[derive(Default)]
pub struct Outline {
    items: Vec<(View<Item>, Range<u32>)>,
    words: String,
    pub marked: Option<Item>,
}

impl Outline {
    pub fn add(&mut self, view: View<Item>, word: &str) -> Item {
        self.words.push_str(word);
        self.items.push((view, (self.words.len() - word.len()) as u32..self.words.len() as u32));
        self.root()
    }

    /// The item that was added last.
    pub fn root(&self) -> Item {
        Item(self.items.len() as u32 - 1)
    }

    /// The least number of bytes that it prints as.
    pub fn bytes(&self) -> u64 {
        (self.words.len() + self.items.len() / 2) as u64
    }
}

impl Tree for Outline {
    type Node = Item;

    fn view(&self, item: Item) -> View<Item> {
        self.items[item.0 as usize].0
    }

    fn word(&self, item: Item) -> Cow<'_, str> {
        let Range { start, end } = self.items[item.0 as usize].1;
        self.words[start as usize..end as usize].into()
    }

    fn is_marked(&self, item: Item) -> bool {
        self.marked == Some(item)
    }
}
