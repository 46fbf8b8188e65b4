//! A normal form as the reducer reads it back: its nodes in prefix order. `λf x. f (f x)` is
//!
//! ```text
//! λ   λ   variable 0 with 1 argument   variable 0 with 1 argument   variable 1 with none
//! ```

use crate::graph::Normal;
use crate::meter::{Meter, Stop};
use crate::term::Symbols;
use rustc_hash::FxHashSet;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct NormalForm(pub Vec<Normal>);

/// Follows the nesting of the nodes as they go by.
#[derive(Default)]
struct Nesting {
    /// For each unfinished application: its arguments still to end, and the λs around them.
    open: Vec<(u32, u32)>,
    /// The λs around the next node.
    depth: u32,
}

impl Nesting {
    /// Passes a node, and says how many applications end with it.
    fn pass(&mut self, node: Normal) -> usize {
        match node.arguments() {
            None => self.depth += 1,
            Some(0) => {
                let before = self.open.len();
                while self.open.pop_if(|(left, _)| *left == 1).is_some() {}
                if let Some((left, depth)) = self.open.last_mut() {
                    (*left, self.depth) = (*left - 1, *depth);
                }
                return before - self.open.len();
            }
            Some(arguments) => self.open.push((arguments, self.depth)),
        }
        0
    }
}

/// Names for variables, in order of nesting, that no free variable has.
struct Supply<'a> {
    letters: &'static [&'static str],
    names: Vec<String>,
    tried: usize,
    taken: &'a FxHashSet<&'a str>,
}

impl Supply<'_> {
    fn name(&mut self, number: usize) -> &str {
        while self.names.len() <= number {
            let (letter, round) = (self.letters[self.tried % self.letters.len()], self.tried / self.letters.len());
            let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
            self.names.extend((!self.taken.contains(&*name)).then_some(name));
            self.tried += 1;
        }
        &self.names[number]
    }
}

impl NormalForm {
    /// The number whose Church numeral this is. After η, one is `λf. f`.
    pub fn as_numeral(&self, eta: bool) -> Option<usize> {
        match &self.0[..] {
            [Normal::Lambda, Normal::Bound(0, 0)] if eta => Some(1),
            [Normal::Lambda, Normal::Lambda, calls @ .., Normal::Bound(1, 0)] => {
                calls.iter().all(|&call| call == Normal::Bound(0, 1)).then_some(calls.len())
            }
            _ => None,
        }
    }

    /// Does every η-reduction: `λx. M x` becomes M, if x is not in M.
    pub fn eta_reduced(mut self) -> Self {
        /// A subterm being read: where its λs start, where its head is, the λs around it, and its arguments to come.
        struct Part {
            start: usize,
            head: usize,
            outer: u32,
            left: u32,
        }
        let (nodes, mut parts, mut uses) = (&mut self.0, Vec::<Part>::new(), Vec::<u32>::new());
        // Each λ that is kept has its old level here. Each finished argument that is a bare variable has its place.
        let (mut levels, mut dropped, mut arguments, mut start) = (Vec::new(), vec![false; nodes.len()], Vec::new(), 0);
        for at in 0..nodes.len() {
            let Some(left) = nodes[at].arguments() else {
                levels.push(uses.len() as u32);
                uses.push(0);
                continue;
            };
            if let Normal::Bound(level, _) = nodes[at] {
                uses[level as usize] += 1;
            }
            parts.push(Part { start, head: at, outer: (uses.len() - (at - start)) as u32, left });
            start = at + 1;
            while let Some(part) = parts.pop_if(|part| part.left == 0) {
                let (mut lambdas, mut given) = (part.head - part.start, nodes[part.head].arguments().unwrap_or(0));
                while let Some(&Some(last)) = arguments.last().filter(|_| lambdas > 0 && given > 0)
                    && let level = part.outer + lambdas as u32 - 1
                    && nodes[last] == Normal::Bound(level, 0)
                    && uses[level as usize] == 1
                {
                    (lambdas, given) = (lambdas - 1, given - 1);
                    (dropped[last], dropped[part.start + lambdas]) = (true, true);
                    arguments.pop();
                }
                if let Normal::Bound(_, count) | Normal::Free(_, count) = &mut nodes[part.head] {
                    *count = given;
                }
                uses.truncate(part.outer as usize);
                arguments.truncate(arguments.len() - given as usize);
                arguments.push((lambdas == 0 && given == 0).then_some(part.head));
                parts.last_mut().into_iter().for_each(|parent| parent.left -= 1);
            }
        }
        let (mut nesting, mut renumbered, mut levels, mut dropped) =
            (Nesting::default(), vec![0; levels.len()], levels.into_iter(), dropped.into_iter());
        nodes.retain_mut(|node| {
            match node {
                Normal::Lambda => levels.next().into_iter().for_each(|old| renumbered[old as usize] = nesting.depth),
                Normal::Bound(level, _) => *level = renumbered[*level as usize],
                Normal::Free(..) => {}
            }
            let is_kept = dropped.next() == Some(false);
            is_kept.then(|| nesting.pass(*node)).is_some()
        });
        self
    }

    /// The text. A variable that is applied is called f, g or h, and any other x, y, z and so on.
    pub fn print(&self, symbols: &Symbols, meter: &Meter) -> Result<String, Stop> {
        let (mut nesting, mut scope, mut is_applied, mut taken) =
            (Nesting::default(), Vec::new(), Vec::new(), FxHashSet::default());
        for &node in &self.0 {
            meter.work(2)?;
            match node {
                Normal::Lambda => {
                    scope.truncate(nesting.depth as usize);
                    scope.push(is_applied.len());
                    is_applied.push(false);
                }
                Normal::Bound(level, arguments) => is_applied[scope[level as usize]] |= arguments > 0,
                Normal::Free(name, _) => _ = taken.insert(symbols.text(name)),
            }
            nesting.pass(node);
        }
        let mut supplies = [&["x", "y", "z", "u", "v", "w"][..], &["f", "g", "h"]].map(|letters| Supply {
            letters,
            names: Vec::new(),
            tried: 0,
            taken: &taken,
        });
        // For each λ in scope: its supply, and how many names of each supply are in use with it.
        let (mut nesting, mut scope, mut is_applied) =
            (Nesting::default(), Vec::<(usize, [usize; 2])>::new(), is_applied.into_iter());
        let (mut out, mut after_lambda) = (String::new(), false);
        for &node in &self.0 {
            let is_argument = !nesting.open.is_empty();
            out.push_str(match (after_lambda, node.arguments()) {
                (true, None) => " ",
                (true, _) => ". ",
                (_, None) if is_argument => " (λ",
                (_, None) => "λ",
                (_, Some(0)) if is_argument => " ",
                _ if is_argument => " (",
                _ => "",
            });
            let (supply, counts) = match node {
                Normal::Lambda => {
                    scope.truncate(nesting.depth as usize);
                    let (supply, mut counts) =
                        (usize::from(is_applied.next() == Some(true)), scope.last().map_or([0; 2], |outer| outer.1));
                    counts[supply] += 1;
                    scope.push((supply, counts));
                    (supply, counts)
                }
                Normal::Bound(level, _) => scope[level as usize],
                Normal::Free(..) => (0, [1; 2]),
            };
            match node {
                Normal::Free(name, 0) if is_argument && !after_lambda && matches!(symbols.text(name), "and" | "or") => {
                    out.extend(["(", symbols.text(name), ")"])
                }
                Normal::Free(name, _) => out.push_str(symbols.text(name)),
                _ => out.push_str(supplies[supply].name(counts[supply] - 1)),
            }
            let ended = nesting.pass(node) + usize::from(after_lambda && node.arguments() == Some(0));
            // The whole term has no parentheses.
            out.extend(std::iter::repeat_n(')', ended.saturating_sub(usize::from(nesting.open.is_empty()))));
            after_lambda = node == Normal::Lambda;
            meter.check_output(out.len() as u64)?;
            meter.work(4)?;
        }
        Ok(out)
    }
}
