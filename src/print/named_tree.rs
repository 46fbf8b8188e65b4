//! A term whose names have all been chosen: ready to be printed, or drawn as a tree.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::page::{Page, Printed};
use super::tree::{Tree, View, print_tree};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::{Reservation, list_bytes};
use crate::languages::notation::{Syntax, left_side};

/// A node of a tree. It is greater than its parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(u32);

pub const BYTES_AN_ITEM: usize = size_of::<(View<Item>, Range<u32>)>();

pub struct NamedTree {
    items: Vec<(View<Item>, Range<u32>)>,
    words: String,
    pub highlighted: Option<Item>,
    /// The left side, if it is a definition.
    pub head: Option<String>,
    pub parameters: Vec<String>,
    right_side: Option<Item>,
    reservation: Reservation,
}

impl NamedTree {
    pub fn new(meter: &Arc<Meter>) -> Self {
        Self {
            items: Vec::new(),
            words: String::new(),
            highlighted: None,
            head: None,
            parameters: Vec::new(),
            right_side: None,
            reservation: Reservation::new(meter),
        }
    }

    /// Counts the memory of the items so far. Whoever adds them calls this for each few.
    pub fn check_memory(&mut self) -> Result<(), Stop> {
        self.reservation.resize(list_bytes(&self.items) + self.words.len())
    }

    pub fn add(&mut self, view: View<Item>, word: &str) -> Item {
        self.words.push_str(word);
        self.items.push((view, (self.words.len() - word.len()) as u32..self.words.len() as u32));
        self.root()
    }

    /// The item that was added last, or for a rule its right side.
    pub fn root(&self) -> Item {
        self.right_side.unwrap_or(Item(self.items.len() as u32 - 1))
    }

    pub fn print(&self, syntax: Syntax, page: Page) -> Result<Printed, Stop> {
        print_tree(self, self.root(), syntax, page)
    }

    /// Makes it the definition of a name, whose parameters are those of its first `arity` λs.
    pub fn define(&mut self, name: &str, arity: u32) {
        while self.parameters.len() < arity as usize
            && let View::Lambda(body) = self.view(self.root())
        {
            self.parameters.push(self.word(self.root()).into_owned());
            self.right_side = Some(body);
        }
        self.head = Some(left_side(name, &self.parameters));
    }

    /// The least number of bytes that it prints as.
    pub fn bytes(&self) -> u64 {
        (self.words.len() + self.items.len() / 2) as u64
    }
}

impl Tree for NamedTree {
    type Node = Item;

    fn view(&self, item: Item) -> View<Item> {
        self.items[item.0 as usize].0
    }

    fn word(&self, item: Item) -> Cow<'_, str> {
        let Range { start, end } = self.items[item.0 as usize].1;
        self.words[start as usize..end as usize].into()
    }

    fn is_highlighted(&self, item: Item) -> bool {
        self.highlighted == Some(item)
    }
}
