//! The plain gear's graph before each of its moves.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;

use super::redex::Contraction;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, list_bytes};
use crate::combinator::constant::Constant;
use crate::combinator::equations::Head;
use crate::combinator::snapshot::{Cell, CellKind, Snapshot};
use crate::print::graphs::tree_of_graph;
use crate::print::halts::as_fault;
use crate::print::page::Page;
use crate::runtime::halt::Halt;
use crate::runtime::plain::watch::Move;
use crate::session::config::EngineConfig;
use crate::session::engine::Engine;
use crate::session::stages::Runnable;
use crate::session::state::Session;
use crate::term::numerals::is_doubled;
use crate::term::program::Program;
use crate::{ErrorKind, Options};

pub struct GraphStep {
    pub snapshot: Snapshot,
    pub came_by: Option<Contraction>,
    pub next: Option<Contraction>,
}

fn contraction(taken: Move) -> Contraction {
    match taken {
        Move::Rewrite(Head::BuiltIn(Constant::Combinator(combinator))) => Contraction::Weak(combinator),
        Move::Rewrite(Head::BuiltIn(constant)) => Contraction::Delta(constant),
        Move::Rewrite(Head::Defined(global)) => Contraction::Rule(global),
        Move::Unfold(global) => Contraction::Unfold(global),
    }
}

pub fn trace_graph(
    session: &mut Session,
    term: Runnable,
    limit: u64,
    mut visit: impl FnMut(&Program, &GraphStep) -> Result<(), Stop>,
) -> Fallible<()> {
    let Session { options, meter, program, .. } = session;
    let mut engine = Engine::new(EngineConfig::watched(options), meter.clone());
    engine.push(program, term)?;
    let folded = std::mem::take(&mut engine.folded);
    let mut watch = engine.reducer.watch().expect("it was set up to be watched");
    watch.fold(folded);
    watch.enters_functions = options.profile().is_combinatory();
    let mut seen = FxHashSet::default();
    let mut came_by = None;
    let mut steps = 0;
    let mut reservation = Reservation::new(meter);
    loop {
        let next = watch.next_move();
        let snapshot = watch.snapshot(options.profile().typing.pairs.constructor())?;
        // Its digest takes a number for each cell.
        reservation.resize(list_bytes(&snapshot.cells) + snapshot.cells.len() * size_of::<usize>())?;
        let mut step = GraphStep { snapshot, came_by, next: next.as_ref().ok().copied().flatten().map(contraction) };
        let is_new = seen.insert(structure(&step.snapshot));
        let is_rewrite = step.next.is_some_and(Contraction::is_step);
        let made = match next {
            Ok(None) => return Ok(visit(program, &step)?),
            Ok(_) if !is_new && came_by.is_some_and(Contraction::is_step) => Err(Problem::Cycle.into()),
            Ok(Some(Move::Unfold(global) | Move::Rewrite(Head::Defined(global)))) if is_doubled(program, global) => {
                Err(Stop::Output(options.limits.output).into())
            }
            Ok(_) if is_rewrite && steps == limit => Err(Stop::Steps(steps).into()),
            Ok(_) => watch.make_move().map_err(|halt| explain_halt(program, options, &step.snapshot, halt)),
            Err(halt) => Err(as_fault(halt, &program.terms.symbols)),
        };
        if made.as_ref().is_err_and(|fault: &Fault| fault.kind() == ErrorKind::Program) {
            // No rule fits it after all.
            step.snapshot.redex = None;
            step.next = None;
        }
        visit(program, &step)?;
        made?;
        came_by = step.next;
        steps += u64::from(is_rewrite);
        meter.steps.add(is_rewrite.into());
    }
}

/// The reducer does not know the names in a redex that is stuck.
fn explain_halt(program: &Program, options: &Options, snapshot: &Snapshot, halt: Halt) -> Fault {
    let (Halt::Stuck(_), Some(redex)) = (&halt, snapshot.redex) else { return as_fault(halt, &program.terms.symbols) };
    let tree = tree_of_graph(program, snapshot, redex, options.spelling());
    match tree.and_then(|(tree, _)| tree.print(options.spelling().syntax, Page::new(&program.terms.meter))) {
        Ok(printed) => Problem::Stuck(printed.text).into(),
        Err(stop) => stop.into(),
    }
}

/// A digest that two snapshots share if they are the same graph, whichever of their leaves are shared.
fn structure(snapshot: &Snapshot) -> u64 {
    let is_application = |cell: &Cell| matches!(cell.kind, CellKind::Apply(..));
    let mut numbers = Vec::new();
    let mut applications = 0usize;
    for cell in &snapshot.cells {
        numbers.push(applications);
        if is_application(cell) {
            applications += 1;
        }
    }
    let mut digest = DefaultHasher::new();
    let mut add = |index: usize| match &snapshot.cells[index].kind {
        CellKind::Apply(..) => CellKind::Apply(numbers[index], 0).hash(&mut digest),
        leaf => leaf.hash(&mut digest),
    };
    add(0);
    for cell in &snapshot.cells {
        if let CellKind::Apply(function, argument) = cell.kind {
            add(function);
            add(argument);
        }
    }
    digest.finish()
}
