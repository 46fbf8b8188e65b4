//! The plain reducer's graph as frames. In text, a shared application is printed once, under a label:
//!
//! ```text
//! mult #1=(plus 2 3) (I #1)
//! ```

use crate::combinator::{Combinator, Constant, Parts};
use crate::draw::{Figure, Frame, Presenter, Side};
use crate::error::{Fallible, Fault, Problem};
use crate::graph::{Move, Sight, Snapshot};
use crate::interpreter::Interpreter;
use crate::interpreter::engine::Engine;
use crate::library;
use crate::meter::Stop;
use crate::options::Language;
use crate::print::{self, Outline, Printed, Syntax, View};
use crate::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Follows leaves from step to step. The heap keeps a small number or an atom in the edge that leads to it, so a
/// rewrite copies it where the textbook's picture shares it.
#[derive(Default)]
struct Leaves {
    /// The id in pictures of each cell of the last snapshot, by its number.
    ids: FxHashMap<u64, (u64, Sight)>,
    /// The arguments of the last redex, first to last.
    arguments: Vec<(u64, Sight)>,
    made: u64,
}

impl Leaves {
    /// The id of each cell. Two cells with one id are the same leaf.
    fn identify(&mut self, snapshot: &Snapshot) -> Vec<u64> {
        let (known, mut arguments) = (std::mem::take(&mut self.ids), std::mem::take(&mut self.arguments));
        let stayed =
            |(number, sight): &(u64, Sight)| known.get(number).filter(|(_, before)| before == sight).map(|(id, _)| *id);
        let mut new_id = || {
            self.made += 1;
            2 * self.made + 1
        };
        // An argument that also stays where it was is drawn anew, not with an edge across the whole picture.
        for (id, _) in &mut arguments {
            let was_shared = known.values().filter(|(own, _)| own == id).count() > 1;
            if !was_shared && snapshot.cells.iter().any(|cell| stayed(cell) == Some(*id)) {
                *id = new_id();
            }
        }
        let (mut passed_on, mut ids, mut spine) = (Vec::<(u64, Sight)>::new(), Vec::new(), snapshot.redex);
        for cell @ (number, sight) in &snapshot.cells {
            let id = match sight {
                Sight::Apply(..) => 2 * number,
                _ if let Some(id) = stayed(cell) => id,
                _ if let Some(at) = arguments.iter().position(|(_, own)| own == sight) => {
                    passed_on.push(arguments.remove(at));
                    passed_on[passed_on.len() - 1].0
                }
                Sight::Number(_) | Sight::Free(_)
                    if let Some((id, _)) = passed_on.iter().rfind(|(_, own)| own == sight) =>
                {
                    *id
                }
                _ => new_id(),
            };
            self.ids.insert(*number, (id, sight.clone()));
            ids.push(id);
        }
        while let Some(&(_, Sight::Apply(function, argument))) =
            spine.map(|cell| &snapshot.cells[cell]).filter(|_| self.arguments.len() < 8)
        {
            self.arguments.insert(0, (ids[argument], snapshot.cells[argument].1.clone()));
            spine = Some(function);
        }
        ids
    }
}

impl Interpreter {
    pub(super) fn trace_graph(&mut self, term: Term, presenter: &mut Presenter) -> Fallible<()> {
        let mut engine = Engine::watched(&self.options, self.meter.clone());
        engine.push(&mut self.program, term)?;
        let mut watch = engine.machine.watch();
        let (mut came_by, mut steps, mut last) = (None, 0, Printed::default());
        let (mut seen, mut leaves) = (FxHashSet::default(), Leaves::default());
        loop {
            let next = watch.advance();
            let snapshot = watch.snapshot(self.options.language == Language::Mini)?;
            let term = self.print_graph(&snapshot)?;
            let is_rewritten = matches!(came_by, Some(("→", _)));
            if is_rewritten && next.is_err() && term.text == last.text {
                // The announced rule itself has failed. The reducer does not know the names in its redex.
                return Err(match (next.err().map(Fault::from), last.mark) {
                    (Some(fault), _) if !matches!(*fault.problem, Problem::Stuck(_)) => fault,
                    (_, mark) => Problem::Stuck(last.text[mark.unwrap_or(0..last.text.len())].into()).into(),
                });
            }
            last = term.clone();
            let is_cycle = !seen.insert(last.text.clone()) && is_rewritten && matches!(next, Ok(Some(_)));
            let announced = next.as_ref().ok().copied().flatten();
            let figure = presenter.wants_figures().then(|| self.draw_graph(&snapshot, &leaves.identify(&snapshot)));
            presenter.push(Frame {
                term,
                came_by,
                equation: announced.map(|next| self.equation(next)),
                figure,
                ..Frame::default()
            })?;
            came_by = Some(match next? {
                None => return Ok(()),
                Some(_) if is_cycle => return Err(Problem::Cycle.into()),
                Some(Move::Unfold(global)) => ("=", self.program.name(global).to_owned()),
                Some(Move::Rewrite(_)) if steps == self.trace_limit() => return Err(Stop::Steps(steps).into()),
                Some(Move::Rewrite(rule)) => {
                    steps += 1;
                    self.meter.steps.add(1);
                    ("→", rule.name(self.options.is_greek()).into())
                }
            });
        }
    }

    fn equation(&self, next: Move) -> String {
        match next {
            Move::Unfold(global) => format!("{} = its definition", self.program.name(global)),
            Move::Rewrite(Constant::Combinator(Combinator::Y)) => {
                "Y f → f (Y f), where the inner Y f is the node itself".into()
            }
            Move::Rewrite(Constant::Combinator(combinator)) => combinator.rule(self.options.is_greek()),
            Move::Rewrite(Constant::Primitive(primitive)) => library::equation(primitive),
        }
    }

    fn word(&self, sight: &Sight) -> Cow<'_, str> {
        match sight {
            Sight::Apply(..) => "@".into(),
            Sight::Constant(constant) => constant.name(self.options.is_greek()),
            Sight::Number(number) => number.to_string().into(),
            Sight::Free(name) => self.program.terms.name(*name).into(),
            Sight::Name(global) => self.program.name(*global).into(),
            Sight::Memo => "memo".into(),
        }
    }

    fn draw_graph(&self, snapshot: &Snapshot, ids: &[u64]) -> Figure {
        let mut first = FxHashMap::default();
        let same: Vec<usize> = ids.iter().enumerate().map(|(cell, id)| *first.entry(id).or_insert(cell)).collect();
        Figure::explore(0, snapshot.redex.map(|cell| same[cell]), |cell| {
            let sight = &snapshot.cells[cell].1;
            let edges = if let &Sight::Apply(f, a) = sight {
                vec![(Side::Left, same[f]), (Side::Right, same[a])]
            } else {
                Vec::new()
            };
            (ids[cell], self.word(sight).into_owned(), edges)
        })
    }

    fn print_graph(&self, Snapshot { cells, redex }: &Snapshot) -> Result<Printed, Stop> {
        let mut users = vec![0u32; cells.len()];
        users[0] = 1;
        for (_, sight) in cells {
            if let &Sight::Apply(function, argument) = sight {
                [function, argument].into_iter().for_each(|part| users[part] += 1);
            }
        }
        let (mut outline, mut made, mut todo) = (Outline::default(), Parts(Vec::new()), vec![(0, false)]);
        let mut labels = FxHashMap::<usize, String>::default();
        while let Some((cell, is_ready)) = todo.pop() {
            let mut item = match cells[cell].1 {
                Sight::Apply(..) if is_ready => {
                    let (function, argument) = made.two();
                    outline.add(View::Apply(function, argument), "")
                }
                Sight::Apply(..) if let Some(label) = labels.get(&cell) => {
                    made.0.push(outline.add(View::Word, label));
                    continue;
                }
                Sight::Apply(function, argument) => {
                    labels.extend((users[cell] > 1).then(|| (cell, format!("#{}", labels.len() + 1))));
                    todo.extend([(cell, true), (argument, false), (function, false)]);
                    continue;
                }
                ref leaf => outline.add(View::Word, &self.word(leaf)),
            };
            outline.marked = outline.marked.or((Some(cell) == *redex).then_some(item));
            if let Some(label) = labels.get(&cell) {
                item = outline.add(View::Label(item), label);
            }
            self.meter.check_output(outline.bytes())?;
            made.0.push(item);
        }
        print::print(&outline, outline.root(), Syntax::of(&self.options), &self.meter)
    }
}
