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

use super::parallel::work_on;
use super::rule_book::{RuleBook, Twig};
use super::screen::{Behaviour, Depth, Fingerprint, Identity, Screen};
use crate::base::lease::{Lease, list_bytes, table_bytes};
use crate::base::meter::{Meter, Stop};
use crate::term::table::{Term, Terms};

/// About how many steps may pass, at worst, between two looks at the meter.
const STEPS_A_BATCH: u64 = 1 << 27;

/// A member of the basis, or the application of one class to another.
#[derive(Clone, Copy)]
pub struct Candidate(Twig, Option<Twig>);

pub struct Classes<'a> {
    book: &'a RuleBook,
    wanted: &'a Behaviour,
    depth: Depth,
    budget: u64,
    /// The parts of each class that is an application.
    kept: Vec<[Twig; 2]>,
    /// From one leaf on.
    by_size: Vec<Vec<Twig>>,
    known: FxHashMap<Fingerprint, Twig>,
    /// If all smallest terms are wanted: the others of a class that are as small as its first.
    twins: Option<Vec<(Twig, Candidate)>>,
    /// Whether the budget has been too small for some term.
    pub has_passed_over: bool,
    meter: Arc<Meter>,
    lease: Lease,
}

/// Hands out the candidates of a size, those with the longest function first, some thousands at a time.
fn each_batch(
    by_size: &[Vec<Twig>],
    members: usize,
    size: usize,
    budget: u64,
    mut visit: impl FnMut(&[Candidate]) -> Result<ControlFlow<()>, Stop>,
) -> Result<(), Stop> {
    let most = (STEPS_A_BATCH / budget.max(1000)) as usize;
    let mut batch = Vec::new();
    if size == 1 {
        batch.extend((0..members as u32).map(|member| Candidate(Twig(member), None)));
    }
    for left in (1..size).rev() {
        for &function in &by_size[left - 1] {
            for &argument in &by_size[size - left - 1] {
                batch.push(Candidate(function, Some(argument)));
                if batch.len() == most {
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
    pub fn new(book: &'a RuleBook, wanted: &'a Behaviour, budget: u64, keeps_twins: bool, meter: &Arc<Meter>) -> Self {
        let has_only_variables = wanted.iter().all(|&(head, _)| book.as_variable(head).is_some());
        Self {
            book,
            wanted,
            depth: if has_only_variables { Depth::Beta } else { Depth::Weak },
            budget,
            kept: Vec::new(),
            by_size: Vec::new(),
            known: FxHashMap::default(),
            twins: keeps_twins.then(Vec::new),
            has_passed_over: false,
            meter: meter.clone(),
            lease: Lease::new(meter),
        }
    }

    /// The candidates of a size that pass the screen, or unless all are wanted, the first few. All smaller terms have
    /// been sorted in.
    pub fn fitting(&mut self, size: u32) -> Result<Vec<Candidate>, Stop> {
        let Self { book, wanted, budget, kept, .. } = &*self;
        let mut has_passed_over = self.has_passed_over;
        let mut fitting = Vec::new();
        each_batch(&self.by_size, book.members, size as usize, *budget, |batch| {
            let mut fits = vec![None; batch.len()];
            work_on(batch, &mut fits, || {
                let mut screen = Screen::new(book, kept, *budget);
                move |&Candidate(function, argument): &Candidate| screen.behaves(function, argument, wanted)
            });
            for (&candidate, fits) in batch.iter().zip(fits) {
                match fits {
                    Some(true) => fitting.push(candidate),
                    Some(false) => {}
                    None => has_passed_over = true,
                }
            }
            self.meter.steps.add(batch.len() as u64);
            self.meter.work(batch.len() as u64 * 1024)?;
            self.meter.check_room(list_bytes(&fitting))?;
            let has_enough = self.twins.is_none() && !fitting.is_empty();
            Ok(if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        self.has_passed_over = has_passed_over;
        Ok(fitting)
    }

    /// Makes a class of each candidate of a size that is not known to equal an earlier one.
    pub fn sort_in(&mut self, size: u32) -> Result<(), Stop> {
        let by_size = mem::take(&mut self.by_size);
        let mut new = Vec::new();
        each_batch(&by_size, self.book.members, size as usize, self.budget, |batch| {
            let Self { book, kept, budget, depth, .. } = &*self;
            let mut identities = vec![Identity::Unknown; batch.len()];
            work_on(batch, &mut identities, || {
                let mut screen = Screen::new(book, kept, *budget);
                move |&Candidate(function, argument): &Candidate| screen.identify(function, argument, *depth)
            });
            for (&candidate, identity) in batch.iter().zip(identities) {
                self.add(candidate, identity, &mut new);
            }
            // The next batch could make the table grow.
            let table = table_bytes::<(Fingerprint, Twig)>(self.known.len() + batch.len());
            let twins = self.twins.as_deref().map_or(0, list_bytes);
            self.lease.resize(table + table / 2 + twins + self.kept.len() * 3 * size_of::<Twig>())?;
            if self.kept.len() >= (Twig::KEPT / 2) as usize {
                return Err(self.meter.out_of_memory());
            }
            self.meter.work(batch.len() as u64 * 1024).map(ControlFlow::Continue)
        })?;
        self.by_size = by_size;
        self.by_size.push(new);
        Ok(())
    }

    /// `new` has the classes of the candidate's size so far.
    fn add(&mut self, candidate: Candidate, identity: Identity, new: &mut Vec<Twig>) {
        let class = match candidate {
            Candidate(leaf, None) => leaf,
            Candidate(_, Some(_)) => Twig(Twig::KEPT + self.kept.len() as u32),
        };
        match identity {
            // A leaf can still fill a place that is never needed.
            Identity::Headless if candidate.1.is_some() => {
                self.has_passed_over = true;
                return;
            }
            Identity::Headless | Identity::Unknown => {}
            Identity::Known(fingerprint) => match self.known.entry(fingerprint) {
                Entry::Vacant(vacant) => _ = vacant.insert(class),
                Entry::Occupied(earlier) => {
                    let is_as_small = new.first().is_some_and(|first| earlier.get() >= first);
                    if is_as_small && let Some(twins) = &mut self.twins {
                        twins.push((*earlier.get(), candidate));
                    }
                    return;
                }
            },
        }
        if let Candidate(function, Some(argument)) = candidate {
            self.kept.push([function, argument]);
        }
        new.push(class);
    }

    /// How many classes there are, if every application of one to another has been seen to be one of them.
    pub fn are_all_there_is(&self) -> Option<usize> {
        let largest = 1 + self.by_size.iter().rposition(|classes| !classes.is_empty())?;
        let is_complete = self.by_size.len() >= 2 * largest && !self.has_passed_over;
        is_complete.then(|| self.by_size.iter().map(Vec::len).sum())
    }

    /// The terms that these candidates stand for: one each, or with twins all that are as small.
    pub fn terms(&self, candidates: &[Candidate], basis: &[Term], terms: &mut Terms) -> Result<Vec<Term>, Stop> {
        let mut needed = BTreeMap::<Twig, Vec<Candidate>>::new();
        let mut twins = if candidates.is_empty() { Vec::new() } else { self.twins.clone().unwrap_or_default() };
        twins.sort_by_key(|&(class, _)| class);
        let mut todo = candidates.to_vec();
        while let Some(Candidate(function, argument)) = todo.pop() {
            let Some(argument) = argument else { continue };
            for class in [function, argument] {
                needed.entry(class).or_insert_with(|| {
                    let ways = self.ways_to_write(class, &twins);
                    todo.extend(&ways);
                    ways
                });
            }
        }
        // A class comes after those of its parts.
        let mut written = FxHashMap::<Twig, Vec<Term>>::default();
        let mut write = |ways: &[Candidate], written: &FxHashMap<Twig, Vec<Term>>| {
            let mut all = Vec::new();
            for &Candidate(function, argument) in ways {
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
        for (class, ways) in needed {
            let all = write(&ways, &written)?;
            written.insert(class, all);
        }
        write(candidates, &written)
    }

    /// `twins` are sorted by class.
    fn ways_to_write(&self, class: Twig, twins: &[(Twig, Candidate)]) -> Vec<Candidate> {
        let first = match class.0.checked_sub(Twig::KEPT) {
            Some(index) => Candidate(self.kept[index as usize][0], Some(self.kept[index as usize][1])),
            None => Candidate(class, None),
        };
        let start = twins.partition_point(|&(other, _)| other < class);
        let others = twins[start..].iter().take_while(|&&(other, _)| other == class).map(|&(_, twin)| twin);
        [first].into_iter().chain(others).collect()
    }
}
