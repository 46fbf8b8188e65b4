//! How much of a graph its picture shows.
//!
//! A small graph is drawn whole. A larger one has the redex, the way to it and what the last step has made, and each
//! other part is a box with its term: so the variables of a rule are boxes, before the step and after it. If that is
//! too tall, the start of the way is a box too. Then the parts of most interest are opened, while there is room.

use rustc_hash::FxHashSet;

use super::figure::{Figure, MAX_NODES};
use super::geometry::SCREEN_ROWS;
use super::graph::{CONTEXT_ID, Detail, GraphView};
use super::layout::fits_screen;
use super::ways::{spine_of, way_from_root};
use crate::base::meter::Stop;
use crate::print::excerpts::LabelledGraph;

/// A graph of so many nodes is not folded, and no folded one is opened to more than so many.
const SMALL: usize = 21;
const LARGE: usize = 45;
/// A rewrite that makes more nodes than this may have to leave some of them in boxes.
const FEW: usize = 12;

/// What the reader has asked to see.
#[derive(Default)]
pub struct Folding {
    pub is_off: bool,
    /// The ids of the boxes that are to be open.
    pub opened: Vec<u64>,
}

pub fn whole_figure(graph: LabelledGraph) -> Result<Figure, Stop> {
    Ok(GraphView::new(graph).figure(&Detail { is_whole: true, ..Detail::default() })?.0)
}

/// `is_first` says that no step has led to this graph.
pub fn figure_of_graph(graph: LabelledGraph, is_first: bool, folding: &Folding) -> Result<Figure, Stop> {
    let whole = whole_figure(graph)?;
    if folding.is_off || whole.nodes.len() <= SMALL && fits_screen(&whole) {
        return Ok(whole);
    }
    let view = GraphView::new(graph);
    let mut detail = least_detail(&view)?;
    add_detail(&view, &mut detail, is_first || graph.snapshot.redex.is_none())?;
    with_opened_boxes(&view, detail, &folding.opened)
}

/// Whether the last step was a rewrite, and has made or changed this cell.
fn is_touched(view: &GraphView, cell: usize) -> bool {
    let snapshot = view.graph.snapshot;
    snapshot.overwritten.is_some_and(|overwritten| cell == overwritten || snapshot.cells[cell].is_new)
}

/// What has to be shown, with as much of the way to the redex as fits.
fn least_detail(view: &GraphView) -> Result<Detail, Stop> {
    let snapshot = view.graph.snapshot;
    let mut needed = snapshot.redex.map(|redex| spine_of(snapshot, redex, MAX_NODES)).unwrap_or_default();
    let touched: Vec<usize> = (0..snapshot.cells.len()).filter(|&cell| is_touched(view, cell)).take(FEW + 1).collect();
    if touched.len() <= FEW {
        needed.extend(touched);
    }
    let mut detail = Detail::default();
    let starts = view.nodes_on_way();
    for &context in &starts[starts.len().saturating_sub(SCREEN_ROWS)..] {
        let open = needed.iter().chain(&view.way[context..]).copied().collect();
        detail = Detail { is_whole: false, open, context };
        if fits_screen(&view.figure(&detail)?.0) {
            break;
        }
    }
    Ok(detail)
}

/// Opens what is of interest, which is all of a graph that is looked at `for_its_own_sake`.
fn add_detail(view: &GraphView, detail: &mut Detail, for_its_own_sake: bool) -> Result<(), Stop> {
    let snapshot = view.graph.snapshot;
    if let Some(overwritten) = snapshot.overwritten
        && !view.way.contains(&overwritten)
    {
        try_opening(view, detail, &way_from_root(snapshot, overwritten))?;
    }
    // An application that waits is shown with its function, as `(*) 3` in a box would be a riddle.
    for &cell in view.way.iter().skip(detail.context).rev() {
        try_opening(view, detail, &spine_of(snapshot, cell, LARGE))?;
    }
    let is_wanted = |cell: usize| for_its_own_sake || is_touched(view, cell) || view.constructor(cell).is_some();
    let mut tried = FxHashSet::default();
    while let Some(cell) = view.figure(detail)?.1.into_iter().find(|&cell| is_wanted(cell) && tried.insert(cell)) {
        try_opening(view, detail, &[cell])?;
    }
    Ok(())
}

/// Opens these cells if there is room for them all.
fn try_opening(view: &GraphView, detail: &mut Detail, cells: &[usize]) -> Result<(), Stop> {
    let is_closed = |cell: &usize| !detail.open.contains(cell) && !view.parts(*cell).is_empty();
    if !cells.iter().any(is_closed) {
        return Ok(());
    }
    let mut wider = detail.clone();
    wider.open.extend(cells);
    let (figure, _) = view.figure(&wider)?;
    if figure.nodes.len() <= LARGE && fits_screen(&figure) {
        *detail = wider;
    }
    Ok(())
}

/// A box that is opened shows all that only it uses, whatever room that takes.
fn with_opened_boxes(view: &GraphView, mut detail: Detail, wanted: &[u64]) -> Result<Figure, Stop> {
    let LabelledGraph { snapshot, labels, .. } = view.graph;
    let opens_context = detail.context > 0 && wanted.contains(&CONTEXT_ID);
    if opens_context {
        detail.open.extend(&view.way);
        detail.context = 0;
    }
    let mut opened = Vec::new();
    loop {
        let (mut figure, mut todo) = view.figure(&detail)?;
        todo.retain(|&cell| wanted.contains(&snapshot.cells[cell].id));
        if todo.is_empty() {
            figure
                .nodes
                .iter_mut()
                .filter(|node| opened.contains(&node.id))
                .for_each(|node| node.box_id = Some(node.id));
            if opens_context {
                figure.nodes[0].box_id = Some(CONTEXT_ID);
            }
            return Ok(figure);
        }
        opened.extend(todo.iter().map(|&cell| snapshot.cells[cell].id));
        while let Some(cell) = todo.pop() {
            detail.open.insert(cell);
            todo.extend(view.parts(cell).into_iter().filter(|part| !labels.contains_key(part)));
        }
    }
}
