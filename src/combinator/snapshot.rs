//! A graph at one moment, as data that can be printed and drawn.

use num_bigint::BigInt;

use super::constant::Constant;
use super::terms::Global;
use crate::base::symbols::Symbol;

/// What a cell of a snapshot is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum CellKind {
    /// Two other cells, by index.
    Apply(usize, usize),
    Constant(Constant),
    Number(BigInt),
    Free(Symbol),
    Name(Global),
    /// A memo table, or a key into one.
    Memo,
}

#[derive(Clone)]
pub struct Cell {
    /// The same in each snapshot that the cell is in.
    pub id: u64,
    pub kind: CellKind,
    /// Whether no earlier snapshot has it.
    pub is_new: bool,
    /// Whether a rewrite has put it in the place of a redex.
    pub is_computed: bool,
}

/// A graph at one moment. The first cell is its root.
#[derive(Clone)]
pub struct Snapshot {
    pub cells: Vec<Cell>,
    pub redex: Option<usize>,
    /// The applications that wait for the redex, outermost first.
    pub waiting: Vec<usize>,
    /// What now stands where the root of the last redex was.
    pub overwritten: Option<usize>,
}
