//! The terms over a basis by size, with one for each class of equal terms.
//!
//! Where the goal's body has only variables, β-equal terms are as good as each other: `S K K` and `S K S` are one
//! class. A goal with a combinator in its body could tell those apart, so then only weakly equal terms are merged.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluator::{Equality, Evaluator, Fingerprint, Key, NormalForm};
use super::parallel::par_map;
use super::rule_table::{Node, RuleTable};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::term::table::{Term, Terms};

/// About how many steps may pass, at worst, between two looks at the meter.
const STEPS_PER_BATCH: u64 = 1 << 27;

/// A member of the basis, or the application of one class to another.
#[derive(Clone, Copy)]
pub struct Candidate(Node, Option<Node>);

pub struct Classes<'a> {
    table: &'a RuleTable,
    wanted: &'a NormalForm,
    equality: Equality,
    budget: u64,
    /// The parts of each class that is an application.
    permanent: Vec<[Node; 2]>,
    /// From one leaf on.
    by_size: Vec<Vec<Node>>,
    known: FxHashMap<Fingerprint, Node>,
    /// If all smallest terms are wanted: the others of a class that are as small as its first.
    alternatives: Option<Vec<(Node, Candidate)>>,
    /// Whether the budget has been too small for some term.
    pub has_skipped: bool,
    meter: Arc<Meter>,
    reservation: Reservation,
}

/// Hands out the candidates of a size, those with the longest function first, some thousands at a time.
fn each_batch(
    by_size: &[Vec<Node>],
    members: usize,
    size: usize,
    budget: u64,
    mut visit: impl FnMut(&[Candidate]) -> Result<ControlFlow<()>, Stop>,
) -> Result<(), Stop> {
    let batch_size = (STEPS_PER_BATCH / budget.max(1000)) as usize;
    let mut batch = Vec::new();
    if size == 1 {
        batch.extend((0..members as u32).map(|member| Candidate(Node(member), None)));
    }
    for left in (1..size).rev() {
        for &function in &by_size[left - 1] {
            for &argument in &by_size[size - left - 1] {
                batch.push(Candidate(function, Some(argument)));
                if batch.len() == batch_size {
                    if visit(&batch)?.is_break() {
                        return Ok(());
                    }
                    batch.clear();
                }
            }
        }
    }
    visit(&batch).map(drop)
}

impl<'a> Classes<'a> {
    pub fn new(table: &'a RuleTable, wanted: &'a NormalForm, budget: u64, wants_all: bool, meter: &Arc<Meter>) -> Self {
        let has_only_variables = wanted.iter().all(|&(head, _)| table.as_variable(head).is_some());
        Self {
            table,
            wanted,
            equality: if has_only_variables { Equality::Beta } else { Equality::Weak },
            budget,
            permanent: Vec::new(),
            by_size: Vec::new(),
            known: FxHashMap::default(),
            alternatives: if wants_all { Some(Vec::new()) } else { None },
            has_skipped: false,
            meter: meter.clone(),
            reservation: Reservation::new(meter),
        }
    }

    /// The candidates of a size that match the goal, or unless all are wanted, the first few. All smaller terms have
    /// been classified.
    pub fn matching(&mut self, size: u32) -> Result<Vec<Candidate>, Stop> {
        let Self { table, wanted, budget, permanent, .. } = &*self;
        let mut has_skipped = self.has_skipped;
        let mut matching = Vec::new();
        each_batch(&self.by_size, table.members, size as usize, *budget, |batch| {
            let mut matches = vec![None; batch.len()];
            par_map(batch, &mut matches, || {
                let mut evaluator = Evaluator::new(table, permanent, *budget);
                move |&Candidate(function, argument): &Candidate| evaluator.reduces_to(function, argument, wanted)
            });
            for (&candidate, matches) in batch.iter().zip(matches) {
                match matches {
                    Some(true) => matching.push(candidate),
                    Some(false) => {}
                    None => has_skipped = true,
                }
            }
            self.meter.steps.add(batch.len() as u64);
            self.meter.work(batch.len() as u64 * 1024)?;
            self.meter.check_room(list_bytes(&matching))?;
            let has_enough = self.alternatives.is_none() && !matching.is_empty();
            Ok(if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        self.has_skipped = has_skipped;
        Ok(matching)
    }

    /// Makes a class of each candidate of a size that is not known to equal an earlier one.
    pub fn classify(&mut self, size: u32) -> Result<(), Stop> {
        let by_size = mem::take(&mut self.by_size);
        let mut new = Vec::new();
        each_batch(&by_size, self.table.members, size as usize, self.budget, |batch| {
            let Self { table, permanent, budget, equality, .. } = &*self;
            let mut keys = vec![Key::Unknown; batch.len()];
            par_map(batch, &mut keys, || {
                let mut evaluator = Evaluator::new(table, permanent, *budget);
                move |&Candidate(function, argument): &Candidate| evaluator.key_of(function, argument, *equality)
            });
            for (&candidate, key) in batch.iter().zip(keys) {
                self.add(candidate, key, &mut new);
            }
            // The next batch could make the table grow.
            let table = table_bytes::<(Fingerprint, Node)>(self.known.len() + batch.len());
            let alternatives = self.alternatives.as_deref().map_or(0, list_bytes);
            self.reservation.resize(table + table / 2 + alternatives + self.permanent.len() * 3 * size_of::<Node>())?;
            if self.permanent.len() >= (Node::PERMANENT / 2) as usize {
                return Err(self.meter.out_of_memory());
            }
            self.meter.work(batch.len() as u64 * 1024).map(ControlFlow::Continue)
        })?;
        self.by_size = by_size;
        self.by_size.push(new);
        Ok(())
    }

    /// `new` has the classes of the candidate's size so far.
    fn add(&mut self, candidate: Candidate, key: Key, new: &mut Vec<Node>) {
        let class = match candidate {
            Candidate(leaf, None) => leaf,
            Candidate(_, Some(_)) => Node(Node::PERMANENT + self.permanent.len() as u32),
        };
        match key {
            // A leaf can still fill a place that is never needed.
            Key::Diverges if candidate.1.is_some() => {
                self.has_skipped = true;
                return;
            }
            Key::Diverges | Key::Unknown => {}
            Key::Known(fingerprint) => match self.known.entry(fingerprint) {
                Entry::Vacant(vacant) => _ = vacant.insert(class),
                Entry::Occupied(earlier) => {
                    let is_as_small = new.first().is_some_and(|first| earlier.get() >= first);
                    if is_as_small && let Some(alternatives) = &mut self.alternatives {
                        alternatives.push((*earlier.get(), candidate));
                    }
                    return;
                }
            },
        }
        if let Candidate(function, Some(argument)) = candidate {
            self.permanent.push([function, argument]);
        }
        new.push(class);
    }

    /// How many classes there are, if every application of one to another has been seen to be one of them.
    pub fn count_if_closed(&self) -> Option<usize> {
        let largest = 1 + self.by_size.iter().rposition(|classes| !classes.is_empty())?;
        let is_complete = self.by_size.len() >= 2 * largest && !self.has_skipped;
        if is_complete { Some(self.by_size.iter().map(Vec::len).sum()) } else { None }
    }

    /// The terms that these candidates stand for: one each, or with alternatives all that are as small.
    pub fn terms(&self, candidates: &[Candidate], basis: &[Term], terms: &mut Terms) -> Result<Vec<Term>, Stop> {
        let mut needed = BTreeMap::<Node, Vec<Candidate>>::new();
        let mut alternatives =
            if candidates.is_empty() { Vec::new() } else { self.alternatives.clone().unwrap_or_default() };
        alternatives.sort_by_key(|&(class, _)| class);
        let mut todo = candidates.to_vec();
        while let Some(Candidate(function, argument)) = todo.pop() {
            let Some(argument) = argument else { continue };
            for class in [function, argument] {
                needed.entry(class).or_insert_with(|| {
                    let members = self.members_of(class, &alternatives);
                    todo.extend(&members);
                    members
                });
            }
        }
        // A class comes after those of its parts.
        let mut written = FxHashMap::<Node, Vec<Term>>::default();
        let mut write = |members: &[Candidate], written: &FxHashMap<Node, Vec<Term>>| {
            let mut all = Vec::new();
            for &Candidate(function, argument) in members {
                let Some(argument) = argument else {
                    all.push(basis[function.0 as usize]);
                    continue;
                };
                for &function in &written[&function] {
                    all.extend(written[&argument].iter().map(|&argument| terms.apply(function, [argument])));
                    terms.check()?;
                }
            }
            Ok(all)
        };
        for (class, members) in needed {
            let all = write(&members, &written)?;
            written.insert(class, all);
        }
        write(candidates, &written)
    }

    /// `alternatives` are sorted by class.
    fn members_of(&self, class: Node, alternatives: &[(Node, Candidate)]) -> Vec<Candidate> {
        let first = match class.0.checked_sub(Node::PERMANENT) {
            Some(index) => Candidate(self.permanent[index as usize][0], Some(self.permanent[index as usize][1])),
            None => Candidate(class, None),
        };
        let start = alternatives.partition_point(|&(other, _)| other < class);
        let end = alternatives.partition_point(|&(other, _)| other <= class);
        [first].into_iter().chain(alternatives[start..end].iter().map(|&(_, other)| other)).collect()
    }
}
