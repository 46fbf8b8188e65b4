//! The plain gear's graph before each of its moves.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;

use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::base::problem::{Fallible, Problem};
use crate::print::graphs::outline_of_graph;
use crate::print::page::Page;
use crate::runtime::halt::Halt;
use crate::runtime::plain::watch::{Cell, Move, Sight, Snapshot};
use crate::session::engine::{Engine, Setup};
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::term::program::Program;

pub struct GraphStep {
    pub snapshot: Snapshot,
    pub came_by: Option<Move>,
    pub next: Option<Move>,
}

pub fn trace_graph(
    session: &mut Session,
    term: Runnable,
    limit: u64,
    mut visit: impl FnMut(&Program, &GraphStep) -> Result<(), Stop>,
) -> Fallible<()> {
    let Session { options, meter, program, .. } = session;
    let mut engine = Engine::new(Setup::watched(options), meter.clone());
    engine.push(program, term)?;
    let mut watch = engine.reducer.watch().expect("it was set up to be watched");
    watch.enters_functions = options.profile().is_combinatory();
    let mut seen = FxHashSet::default();
    let mut came_by = None;
    let mut steps = 0;
    let mut lease = Lease::new(meter);
    loop {
        let next = watch.next_move();
        let snapshot = watch.snapshot(options.profile().typing.pairs.constructor())?;
        // Its digest takes a number for each cell.
        lease.resize(list_bytes(&snapshot.cells) + snapshot.cells.len() * size_of::<usize>())?;
        let step = GraphStep { snapshot, came_by, next: next.as_ref().ok().copied().flatten() };
        visit(program, &step)?;
        let Some(next) = next? else { return Ok(()) };

        let is_new = seen.insert(structure(&step.snapshot));
        if !is_new && matches!(came_by, Some(Move::Rewrite(_))) {
            return Err(Problem::Cycle.into());
        }
        if let Move::Rewrite(_) = next {
            if steps == limit {
                return Err(Stop::Steps(steps).into());
            }
            steps += 1;
            meter.steps.add(1);
        }
        match (watch.make_move(), step.snapshot.redex) {
            (Ok(()), _) => came_by = Some(next),
            // The reducer does not know the names in its redex.
            (Err(Halt::Stuck(_)), Some(redex)) => {
                let outline = outline_of_graph(program, &step.snapshot, redex, options.spelling().greek)?;
                return Err(Problem::Stuck(outline.print(options.spelling().syntax, Page::new(meter))?.text).into());
            }
            (Err(halt), _) => return Err(halt.into()),
        }
    }
}

/// A digest that two snapshots share if they are the same graph, whichever of their leaves are shared.
fn structure(snapshot: &Snapshot) -> u64 {
    let is_application = |cell: &Cell| matches!(cell.sight, Sight::Apply(..));
    let mut numbers = Vec::new();
    let mut applications = 0usize;
    for cell in &snapshot.cells {
        numbers.push(applications);
        if is_application(cell) {
            applications += 1;
        }
    }
    let mut digest = DefaultHasher::new();
    let mut add = |index: usize| match &snapshot.cells[index].sight {
        Sight::Apply(..) => Sight::Apply(numbers[index], 0).hash(&mut digest),
        leaf => leaf.hash(&mut digest),
    };
    add(0);
    for cell in &snapshot.cells {
        if let Sight::Apply(function, argument) = cell.sight {
            add(function);
            add(argument);
        }
    }
    digest.finish()
}
