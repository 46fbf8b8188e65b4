//! A normal form as the reducer reads it back: its nodes in prefix order. `λf x. f (f x)` is
//!
//! ```text
//! λ   λ   variable 0 with 1 argument   variable 0 with 1 argument   variable 1 with none
//! ```

use rustc_hash::FxHashSet;

use super::page::Page;
use crate::Limits;
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::{SMALLEST_BLOCK, list_bytes, table_bytes};
use crate::base::symbols::Symbols;
use crate::runtime::datum::Normal;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct NormalForm(pub Vec<Normal>);

/// Follows the nesting of the nodes as they go by.
#[derive(Default)]
pub struct Nesting {
    /// For each unfinished application: its arguments still to end, and the λs around them.
    open: Vec<(u32, u32)>,
    /// The λs around the next node.
    pub depth: u32,
}

impl Nesting {
    /// Passes a node, and says how many applications end with it.
    pub fn pass(&mut self, node: Normal) -> usize {
        match node.arguments() {
            None => self.depth += 1,
            Some(0) => {
                let before = self.open.len();
                while self.open.pop_if(|(left, _)| *left == 1).is_some() {}
                if let Some((left, depth)) = self.open.last_mut() {
                    *left -= 1;
                    self.depth = *depth;
                }
                return before - self.open.len();
            }
            Some(arguments) => self.open.push((arguments, self.depth)),
        }
        0
    }
}

/// Names for variables, in order of nesting, that no free variable has.
struct NameSupply {
    letters: &'static [&'static str],
    names: Vec<String>,
    tried: usize,
}

impl NameSupply {
    fn new(letters: &'static [&'static str]) -> Self {
        Self { letters, names: Vec::new(), tried: 0 }
    }

    fn name(&mut self, number: usize, taken: &FxHashSet<&str>) -> &str {
        while self.names.len() <= number {
            let letter = self.letters[self.tried % self.letters.len()];
            let round = self.tried / self.letters.len();
            let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
            if !taken.contains(&*name) {
                self.names.push(name);
            }
            self.tried += 1;
        }
        &self.names[number]
    }
}

impl NormalForm {
    /// The text of the first nodes of one that is unfinished, if there are several.
    pub fn beginning(nodes: impl Iterator<Item = Normal>, symbols: &Symbols) -> Option<String> {
        let start = Self(nodes.take(60).collect());
        if start.0.len() < 2 {
            return None;
        }
        start.print(symbols, Page::new(&Meter::new(&Limits::default()))).ok()
    }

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
        let (dropped, levels) = self.find_eta_redexes();
        self.drop_nodes(&dropped, &levels);
        self
    }

    /// Says for each node whether η takes it away, and for each λ what its level is. Each head is left with the
    /// number of arguments that it keeps.
    fn find_eta_redexes(&mut self) -> (Vec<bool>, Vec<u32>) {
        /// A subterm being read: where its λs start, where its head is, the λs around it, and its arguments to come.
        struct Subterm {
            start: usize,
            head: usize,
            outer: u32,
            left: u32,
        }
        let nodes = &mut self.0;
        let mut dropped = vec![false; nodes.len()];
        let mut levels = Vec::new();
        let mut parts = Vec::<Subterm>::new();
        // How often the variable of each λ in scope has been used.
        let mut uses = Vec::<u32>::new();
        // Each finished argument that is a bare variable has its place here.
        let mut arguments = Vec::new();
        let mut start = 0;
        for at in 0..nodes.len() {
            let Some(left) = nodes[at].arguments() else {
                levels.push(uses.len() as u32);
                uses.push(0);
                continue;
            };
            if let Normal::Bound(level, _) = nodes[at] {
                uses[level as usize] += 1;
            }
            parts.push(Subterm { start, head: at, outer: (uses.len() - (at - start)) as u32, left });
            start = at + 1;
            while let Some(part) = parts.pop_if(|part| part.left == 0) {
                let mut lambdas = part.head - part.start;
                let mut given = nodes[part.head].arguments().unwrap_or(0);
                // The last argument cancels the last λ if it is the only use of that λ's variable.
                while lambdas > 0
                    && given > 0
                    && let Some(&Some(last)) = arguments.last()
                {
                    let level = part.outer + lambdas as u32 - 1;
                    if nodes[last] != Normal::Bound(level, 0) || uses[level as usize] != 1 {
                        break;
                    }
                    lambdas -= 1;
                    given -= 1;
                    dropped[last] = true;
                    dropped[part.start + lambdas] = true;
                    arguments.pop();
                }
                if let Normal::Bound(_, count) | Normal::Free(_, count) = &mut nodes[part.head] {
                    *count = given;
                }
                uses.truncate(part.outer as usize);
                arguments.truncate(arguments.len() - given as usize);
                let is_bare = lambdas == 0 && given == 0;
                arguments.push(if is_bare { Some(part.head) } else { None });
                if let Some(parent) = parts.last_mut() {
                    parent.left -= 1;
                }
            }
        }
        (dropped, levels)
    }

    /// Removes the `dropped` nodes. The λs, which had these `levels`, and their variables get new ones.
    fn drop_nodes(&mut self, dropped: &[bool], levels: &[u32]) {
        let mut nesting = Nesting::default();
        let mut renumbered = vec![0; levels.len()];
        let mut lambdas = 0;
        let mut kept = 0;
        for (at, &is_dropped) in dropped.iter().enumerate() {
            let mut node = self.0[at];
            match &mut node {
                Normal::Lambda => {
                    renumbered[levels[lambdas] as usize] = nesting.depth;
                    lambdas += 1;
                }
                Normal::Bound(level, _) => *level = renumbered[*level as usize],
                Normal::Free(..) => {}
            }
            if !is_dropped {
                nesting.pass(node);
                self.0[kept] = node;
                kept += 1;
            }
        }
        self.0.truncate(kept);
    }

    /// A name for each λ, from the left. A variable that is applied is called f, g or h, and any other x, y, z and so on.
    pub fn namer<'a>(&self, symbols: &'a Symbols, meter: &Meter) -> Result<Namer<'a>, Stop> {
        let mut nesting = Nesting::default();
        let mut scope = Vec::new();
        let mut is_applied = Vec::new();
        let mut taken = FxHashSet::default();
        for &node in &self.0 {
            meter.work(2)?;
            let lists = list_bytes(&self.0) + list_bytes(&nesting.open) + list_bytes(&scope) + is_applied.len();
            meter.check_room(lists + table_bytes::<&str>(taken.len()))?;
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
        let supplies = [NameSupply::new(&["x", "y", "z", "u", "v", "w"]), NameSupply::new(&["f", "g", "h"])];
        Ok(Namer { symbols, taken, supplies, is_applied: is_applied.into_iter(), scope: Vec::new() })
    }

    pub fn print(&self, symbols: &Symbols, mut page: Page) -> Result<String, Stop> {
        let mut namer = self.namer(symbols, page.meter())?;
        let mut nesting = Nesting::default();
        let mut is_after_lambda = false;
        for &node in &self.0 {
            let is_argument = !nesting.open.is_empty() && !is_after_lambda;
            let is_lambda = node == Normal::Lambda;
            if is_after_lambda && !is_lambda {
                page.write(".");
            }
            if is_after_lambda || is_argument {
                page.space();
            }
            if is_argument && node.arguments() != Some(0) {
                page.open(true);
            }
            if is_lambda && !is_after_lambda {
                page.write("λ");
            }
            match namer.name(node, nesting.depth) {
                name @ ("and" | "or") if is_argument && node.arguments() == Some(0) => page.write(&format!("({name})")),
                name => page.write(name),
            }
            // A body that is a variable alone ends its λ. The whole term has no parentheses.
            let mut ended = nesting.pass(node);
            if is_after_lambda && node.arguments() == Some(0) {
                ended += 1;
            }
            if nesting.open.is_empty() {
                ended = ended.saturating_sub(1);
            }
            for _ in 0..ended {
                page.close(true);
            }
            is_after_lambda = is_lambda;
            page.check_with(list_bytes(&self.0) + list_bytes(&nesting.open) + namer.bytes())?;
        }
        Ok(page.finish().text)
    }
}

// The places of a namer's two supplies.
const NOT_APPLIED: usize = 0;
const APPLIED: usize = 1;

/// Gives the nodes of a normal form their names, in order.
pub struct Namer<'a> {
    symbols: &'a Symbols,
    taken: FxHashSet<&'a str>,
    /// For variables that are not applied, and for those that are.
    supplies: [NameSupply; 2],
    is_applied: std::vec::IntoIter<bool>,
    /// For each λ in scope: its supply, and how many names of each supply are in use with it.
    scope: Vec<(usize, [usize; 2])>,
}

impl Namer<'_> {
    fn bytes(&self) -> usize {
        let names = self.supplies[NOT_APPLIED].names.len() + self.supplies[APPLIED].names.len();
        let tables = table_bytes::<&str>(self.taken.len()) + self.is_applied.len() + list_bytes(&self.scope);
        names * (size_of::<String>() + SMALLEST_BLOCK) + tables
    }

    /// The name of the next node, which has `depth` λs around it.
    pub fn name(&mut self, node: Normal, depth: u32) -> &str {
        let (supply, counts) = match node {
            Normal::Free(name, _) => return self.symbols.text(name),
            Normal::Bound(level, _) => self.scope[level as usize],
            Normal::Lambda => {
                self.scope.truncate(depth as usize);
                let supply = if self.is_applied.next() == Some(true) { APPLIED } else { NOT_APPLIED };
                let mut counts = self.scope.last().map_or([0; 2], |&(_, outer)| outer);
                counts[supply] += 1;
                self.scope.push((supply, counts));
                (supply, counts)
            }
        };
        self.supplies[supply].name(counts[supply] - 1, &self.taken)
    }
}
