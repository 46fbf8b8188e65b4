//! The equations of a function as rows of patterns, and what their first column asks of a value.

use std::collections::VecDeque;

use num_bigint::BigInt;

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::languages::miranda::syntax::{Equation, ExpressionId, Literal, Meaning, NameId, Pattern, PatternId};
use crate::languages::miranda::variables::parts_of;
use crate::term::program::Role;

pub struct Row {
    /// The next is last. One that is missing matches anything.
    pub patterns: Vec<Option<PatternId>>,
    /// The pairs of variables whose values must be equal.
    pub equal: Vec<(NameId, NameId)>,
    pub right: ExpressionId,
}

#[derive(PartialEq)]
pub enum Test {
    None,
    /// A tuple, or the only constructor of its type. It matches lazily.
    Product {
        fields: usize,
    },
    /// With the number of fields of each constructor of the type, by its tag.
    Constructor {
        family: Vec<u32>,
    },
    Literal,
    AtLeast,
}

/// The first rows of a match that can be tried together.
pub struct Column {
    pub test: Test,
    pub rows: usize,
}

/// `[a, b]` is `a : b : []`, and `"ab"` is `'a' : 'b' : []`.
pub fn spell_out_lists(tree: &mut Tree) -> Result<(), Stop> {
    for pattern in (0..tree.syntax.patterns.len() as u32).map(PatternId) {
        let items = match tree.syntax[pattern].clone() {
            Pattern::List(items) => items,
            Pattern::Literal(Literal::String(text)) => {
                text.chars().map(|c| tree.pattern(Pattern::Literal(Literal::Character(c)))).collect()
            }
            _ => continue,
        };
        let mut list = Pattern::List(Vec::new());
        for item in items.into_iter().rev() {
            list = Pattern::Cons(item, tree.pattern(list));
        }
        tree.syntax[pattern] = list;
        tree.check()?;
    }
    Ok(())
}

/// A constructor's type, and its tag.
fn constructor(tree: &Tree, name: NameId) -> (Global, u32) {
    if let Meaning::Global(global) = tree.syntax[name].meaning
        && let Role::Constructor { tag, .. } = tree.program.definition(global).role
    {
        return (Global(global.0 - tag - 1), tag);
    }
    unreachable!("the constructors of patterns have been looked up")
}

/// Whether matching must look at the value, before it looks at any part of it.
fn is_tested(tree: &Tree, pattern: PatternId) -> bool {
    match &tree.syntax[pattern] {
        Pattern::Variable(_) => false,
        Pattern::Tuple(parts) => parts.is_empty(),
        Pattern::Constructor(name, parts) => {
            parts.is_empty() || tree.program.constructors(constructor(tree, *name).0).nth(1).is_some()
        }
        Pattern::Literal(_) | Pattern::Cons(..) | Pattern::List(_) | Pattern::Plus(..) => true,
    }
}

fn family(tree: &Tree, pattern: &Pattern) -> Vec<u32> {
    let fields = |global| match tree.program.definition(global).role {
        Role::Constructor { fields, .. } => fields,
        Role::Value | Role::Type { .. } => 0,
    };
    match pattern {
        Pattern::Constructor(name, _) => tree.program.constructors(constructor(tree, *name).0).map(fields).collect(),
        Pattern::Tuple(parts) => vec![parts.len() as u32],
        _ => vec![0, 2],
    }
}

impl Column {
    pub fn of(tree: &Tree, rows: &VecDeque<Row>) -> Self {
        let first = |row: &Row| row.pattern(0).filter(|&pattern| !matches!(tree.syntax[pattern], Pattern::Variable(_)));
        let count = |fits: &dyn Fn(Option<&Pattern>) -> bool| {
            rows.iter().take_while(|row| fits(first(row).map(|pattern| &tree.syntax[pattern]))).count()
        };
        if rows[0].patterns.is_empty() {
            return Self { test: Test::None, rows: 1 };
        }
        let Some(pattern) = first(&rows[0]) else {
            return Self { test: Test::None, rows: count(&|pattern| pattern.is_none()) };
        };
        let parts = parts_of(&tree.syntax[pattern]);
        match &tree.syntax[pattern] {
            Pattern::Plus(..) => Self { test: Test::AtLeast, rows: 1 },
            Pattern::Literal(_) => {
                Self { test: Test::Literal, rows: count(&|pattern| matches!(pattern, Some(Pattern::Literal(_)))) }
            }
            // A product whose part is tested at once is evaluated anyway, so a `case` may take it apart.
            shape if is_tested(tree, pattern) || parts.iter().any(|&part| is_tested(tree, part)) => {
                let is_product = !is_tested(tree, pattern);
                let rows = count(&|pattern| is_product || pattern.is_some());
                Self { test: Test::Constructor { family: family(tree, shape) }, rows }
            }
            _ => Self { test: Test::Product { fields: parts.len() }, rows: rows.len() },
        }
    }
}

impl From<Equation> for Row {
    fn from(Equation { patterns, right, .. }: Equation) -> Self {
        Self { patterns: patterns.into_iter().rev().map(Some).collect(), equal: Vec::new(), right }
    }
}

impl Row {
    pub fn pattern(&self, column: usize) -> Option<PatternId> {
        *self.patterns.iter().nth_back(column)?
    }

    /// The tag of the constructor that it starts with.
    pub fn tag(&self, tree: &Tree) -> usize {
        match self.pattern(0).map(|pattern| &tree.syntax[pattern]) {
            Some(&Pattern::Constructor(name, _)) => constructor(tree, name).1 as usize,
            Some(Pattern::Cons(..)) => 1,
            _ => 0,
        }
    }

    /// The literal that it starts with, or the k of its `n+k`; and the same as a number.
    pub fn literal(&self, tree: &Tree) -> (Literal, BigInt) {
        match self.pattern(0).map(|pattern| &tree.syntax[pattern]) {
            Some(&Pattern::Literal(Literal::Character(c))) => (Literal::Character(c), u32::from(c).into()),
            Some(Pattern::Literal(Literal::Integer(number)) | Pattern::Plus(_, number)) => {
                (Literal::Integer(number.clone()), number.clone())
            }
            _ => unreachable!("the column is one of literals"),
        }
    }
}
