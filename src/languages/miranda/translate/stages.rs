//! The translations, in their order. After the last, the tree is a λ term but for its notation.

use rustc_hash::FxHashMap;

use super::tree::Tree;
use super::{comprehensions, conformal, guards, locals, notation, patterns};
use crate::base::meter::Stop;
use crate::languages::miranda::print;
use crate::languages::miranda::syntax::{DefinitionId, ExpressionId};

type Translation = fn(&mut Tree) -> Result<(), Stop>;

/// Each with the name by which `explain` shows it.
const STAGES: &[(&str, Translation)] = &[
    ("notation", notation::translate),
    ("comprehension", comprehensions::translate),
    ("guards", guards::translate),
    ("conformal", conformal::translate),
    ("patterns", patterns::translate),
    ("where", locals::translate),
];

/// Something whose translations are to be shown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shown {
    Definition(DefinitionId),
    Expression(ExpressionId),
}

/// How something was written, and what each translation that changed it made of it.
pub type Lines = Vec<(&'static str, String)>;

/// Translates the whole tree.
pub fn translate(tree: &mut Tree, shown: &[Shown]) -> Result<FxHashMap<Shown, Lines>, Stop> {
    let mut lines = FxHashMap::<Shown, Lines>::default();
    let mut note = |tree: &Tree, stage: &'static str| {
        for &what in shown {
            let line = match what {
                Shown::Definition(definition) => print::definition(tree.syntax, &tree.program.terms, definition)?,
                Shown::Expression(expression) => print::expression(tree.syntax, &tree.program.terms, expression)?,
            };
            let earlier = lines.entry(what).or_default();
            if earlier.last().is_none_or(|(_, last)| *last != line) {
                earlier.push((stage, line));
            }
        }
        Ok::<(), Stop>(())
    };
    note(tree, "")?;
    for (stage, translation) in STAGES {
        translation(tree)?;
        note(tree, stage)?;
    }
    Ok(lines)
}
