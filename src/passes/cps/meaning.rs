//! What the names in a translated term stand for.

use crate::term::table::Node;

/// The translation of a definition, and whether that is its value or a computation of it.
pub struct Meaning {
    pub leaf: Node,
    pub is_value: bool,
}

/// The leaves that name the store's operations.
pub struct Store {
    pub empty: Node,
    pub get: Node,
    pub set: Node,
    pub once: Option<Node>,
}
