//! A graph as text. A shared application is printed once, under a label:
//!
//! ```text
//! mult #1=(plus 2 3) (I #1)
//! ```

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::named_tree::NamedTree;
use super::tree::{View, string_literal};
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::{SMALLEST_BLOCK, list_bytes, table_bytes};
use crate::combinator::primitive::Primitive;
use crate::combinator::snapshot::{CellKind, Snapshot};
use crate::languages::constants::constant_word;
use crate::languages::notation::Spelling;
use crate::term::program::Program;

/// Those of the shared applications, by cell.
pub type Labels = FxHashMap<usize, String>;

pub fn cell_word<'a>(program: &'a Program, kind: &CellKind, spelling: Spelling) -> Cow<'a, str> {
    match kind {
        CellKind::Apply(..) => "@".into(),
        CellKind::Constant(constant) => constant_word(&program.terms.symbols, *constant, spelling),
        CellKind::Number(number) => number.to_string().into(),
        CellKind::Free(name) => program.terms.name(*name).into(),
        CellKind::Name(global) => program.name(*global).into(),
        CellKind::Memo => "memo".into(),
    }
}

/// The literal of the list at a cell, if that has two characters or more and nothing left to compute.
pub fn string_at(program: &Program, snapshot: &Snapshot, mut cell: usize, spelling: Spelling) -> Option<String> {
    let kind = |cell: usize| &snapshot.cells[cell].kind;
    let is = |cell, primitive: Primitive| *kind(cell) == CellKind::Constant(primitive.into());
    let mut items = Vec::new();
    // A list with more items than there are cells is a cycle.
    while let CellKind::Apply(function, rest) = *kind(cell)
        && let CellKind::Apply(cons, item) = *kind(function)
        && is(cons, Primitive::Cons)
        && items.len() < snapshot.cells.len()
    {
        items.push(item);
        cell = rest;
    }
    if items.len() < 2 || !is(cell, Primitive::Nil) {
        return None;
    }
    string_literal(items.into_iter().map(|item| Some(cell_word(program, kind(item), spelling))))
}

/// What the cell `root` reaches, with the redex highlighted, and the labels that it has.
pub fn tree_of_graph(
    program: &Program,
    snapshot: &Snapshot,
    root: usize,
    spelling: Spelling,
) -> Result<(NamedTree, Labels), Stop> {
    let users = count_users(snapshot, root);
    let mut tree = NamedTree::new(&program.terms.meter);
    let mut labels = Labels::default();
    let mut parts = ResultStack::default();
    let mut todo = vec![(root, false)];
    while let Some((cell, has_parts_done)) = todo.pop() {
        let mut item = match snapshot.cells[cell].kind {
            CellKind::Apply(..) if has_parts_done => {
                let (function, argument) = parts.two();
                tree.add(View::Apply(function, argument), "")
            }
            CellKind::Apply(..) if let Some(label) = labels.get(&cell) => {
                parts.push(tree.add(View::Word, label));
                continue;
            }
            CellKind::Apply(function, argument) => {
                if users[cell] > 1 {
                    labels.insert(cell, format!("#{}", labels.len() + 1));
                }
                todo.extend([(cell, true), (argument, false), (function, false)]);
                continue;
            }
            ref leaf => tree.add(View::Word, &cell_word(program, leaf, spelling)),
        };
        if snapshot.redex == Some(cell) {
            tree.highlighted.get_or_insert(item);
        }
        if let Some(label) = labels.get(&cell) {
            item = tree.add(View::Label(item), label);
        }
        program.terms.meter.check_output(tree.bytes())?;
        tree.check_memory()?;
        let labelled = table_bytes::<(usize, String)>(labels.len()) + labels.len() * SMALLEST_BLOCK;
        program.terms.meter.check_room(list_bytes(&users) + list_bytes(&todo) + labelled)?;
        parts.push(item);
    }
    Ok((tree, labels))
}

fn count_users(snapshot: &Snapshot, root: usize) -> Vec<u32> {
    let mut users = vec![0; snapshot.cells.len()];
    let mut todo = vec![root];
    while let Some(cell) = todo.pop() {
        users[cell] += 1;
        if let (1, CellKind::Apply(function, argument)) = (users[cell], &snapshot.cells[cell].kind) {
            todo.extend([function, argument]);
        }
    }
    users
}
