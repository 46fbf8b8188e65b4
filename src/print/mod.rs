//! Terms and values as text. One printer serves every kind of term, through [`Tree`].

mod combinators;
mod data;
mod wrap;

pub use combinators::Combinators;
pub use data::DataPrinter;
pub use wrap::wrap;

use crate::meter::{Meter, Stop};
use std::borrow::Cow;

/// The concrete syntax to print in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// `(f x (g y))`
    Mini,
    /// `f x (g y)`
    Prefix,
}

pub enum View<N> {
    Word,
    Apply(N, N),
}

/// Something that prints like a term.
pub trait Tree {
    type Node: Copy;

    fn view(&self, node: Self::Node) -> View<Self::Node>;

    fn word(&self, node: Self::Node) -> Cow<'_, str>;
}

/// Where a term stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    Function,
    Argument,
}

enum Task<N> {
    Text(&'static str),
    Term(N, Place),
}

pub fn print<T: Tree>(tree: &T, root: T::Node, syntax: Syntax, meter: &Meter) -> Result<String, Stop> {
    let (mut out, mut tasks) = (String::new(), vec![Task::Term(root, Place::Alone)]);
    while let Some(task) = tasks.pop() {
        match task {
            Task::Text(text) => out.push_str(text),
            Task::Term(node, place) => match tree.view(node) {
                View::Word => out.push_str(&tree.word(node)),
                View::Apply(function, argument) => {
                    if place == Place::Argument || place == Place::Alone && syntax == Syntax::Mini {
                        out.push('(');
                        tasks.push(Task::Text(")"));
                    }
                    tasks.extend([
                        Task::Term(argument, Place::Argument),
                        Task::Text(" "),
                        Task::Term(function, Place::Function),
                    ]);
                }
            },
        }
        meter.check_output(out.len() as u64)?;
        meter.work(2)?;
    }
    Ok(out)
}
