//! A graph as text. A shared application is printed once, under a label:
//!
//! ```text
//! mult #1=(plus 2 3) (I #1)
//! ```

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::outline::Outline;
use super::tree::View;
use crate::base::lease::{SMALLEST_BLOCK, list_bytes, table_bytes};
use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::runtime::plain::watch::{Sight, Snapshot};
use crate::term::program::Program;

pub fn cell_word<'a>(program: &'a Program, sight: &Sight, greek: bool) -> Cow<'a, str> {
    match sight {
        Sight::Apply(..) => "@".into(),
        Sight::Constant(constant) => constant.name(greek),
        Sight::Number(number) => number.to_string().into(),
        Sight::Free(name) => program.terms.name(*name).into(),
        Sight::Name(global) => program.name(*global).into(),
        Sight::Memo => "memo".into(),
    }
}

/// What the cell `root` reaches, with the redex marked.
pub fn outline_of_graph(program: &Program, snapshot: &Snapshot, root: usize, greek: bool) -> Result<Outline, Stop> {
    let users = count_users(snapshot, root);
    let mut outline = Outline::new(&program.terms.meter);
    let mut labels = FxHashMap::<usize, String>::default();
    let mut parts = Parts::default();
    let mut todo = vec![(root, false)];
    while let Some((cell, has_parts_done)) = todo.pop() {
        let mut item = match snapshot.cells[cell].sight {
            Sight::Apply(..) if has_parts_done => {
                let (function, argument) = parts.two();
                outline.add(View::Apply(function, argument), "")
            }
            Sight::Apply(..) if let Some(label) = labels.get(&cell) => {
                parts.push(outline.add(View::Word, label));
                continue;
            }
            Sight::Apply(function, argument) => {
                if users[cell] > 1 {
                    labels.insert(cell, format!("#{}", labels.len() + 1));
                }
                todo.extend([(cell, true), (argument, false), (function, false)]);
                continue;
            }
            ref leaf => outline.add(View::Word, &cell_word(program, leaf, greek)),
        };
        if snapshot.redex == Some(cell) {
            outline.marked.get_or_insert(item);
        }
        if let Some(label) = labels.get(&cell) {
            item = outline.add(View::Label(item), label);
        }
        program.terms.meter.check_output(outline.bytes())?;
        outline.check_memory()?;
        let labelled = table_bytes::<(usize, String)>(labels.len()) + labels.len() * SMALLEST_BLOCK;
        program.terms.meter.check_room(list_bytes(&users) + list_bytes(&todo) + labelled)?;
        parts.push(item);
    }
    Ok(outline)
}

fn count_users(snapshot: &Snapshot, root: usize) -> Vec<u32> {
    let mut users = vec![0; snapshot.cells.len()];
    let mut todo = vec![root];
    while let Some(cell) = todo.pop() {
        users[cell] += 1;
        if let (1, Sight::Apply(function, argument)) = (users[cell], &snapshot.cells[cell].sight) {
            todo.extend([function, argument]);
        }
    }
    users
}
