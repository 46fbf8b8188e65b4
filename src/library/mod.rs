//! What each language has built in.

mod mini;

use crate::combinator::{Combinator, Constant, Primitive};
use crate::options::Language;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// A name that the reducer implements.
pub struct Entry {
    pub name: &'static str,
    pub constant: Constant,
    /// Its type, in the notation of `--show-types`.
    pub signature: &'static str,
    /// What it equals, in its own language; empty for what cannot be defined there. Only those with a definition
    /// belong to the prelude.
    pub definition: &'static str,
    pub meaning: &'static str,
}

type Text = &'static str;

const fn primitive(name: Text, primitive: Primitive, signature: Text, definition: Text, meaning: Text) -> Entry {
    Entry { name, constant: Constant::Primitive(primitive), signature, definition, meaning }
}

const fn combinator(name: Text, combinator: Combinator, signature: Text, definition: Text, meaning: Text) -> Entry {
    Entry { name, constant: Constant::Combinator(combinator), signature, definition, meaning }
}

pub fn entries(language: Language) -> &'static [Entry] {
    match language {
        Language::Mini => mini::ENTRIES,
    }
}

/// What a name is built in as.
pub fn find(language: Language, name: &str, prelude: bool) -> Option<Constant> {
    static BY_NAME: LazyLock<FxHashMap<(Language, Text), &Entry>> = LazyLock::new(|| {
        let all =
            Language::ALL.iter().flat_map(|&language| entries(language).iter().map(move |entry| (language, entry)));
        all.map(|(language, entry)| ((language, entry.name), entry)).collect()
    });
    let by_name: &FxHashMap<(Language, &str), &Entry> = &BY_NAME;
    by_name.get(&(language, name)).filter(|entry| prelude || entry.definition.is_empty()).map(|entry| entry.constant)
}

/// The type of a constant that a program can name.
pub fn signature(constant: Constant) -> &'static str {
    let mut all = Language::ALL.iter().flat_map(|&language| entries(language));
    all.find(|entry| entry.constant == constant).map_or("a", |entry| entry.signature)
}
