//! Walks over the suspended applications of a plan.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::notes::Note;
use crate::base::meter::Stop;
use crate::runtime::fused::plan::{Step, Var};

impl Builder<'_> {
    pub fn is_suspended(&self, var: Var) -> bool {
        matches!(self.plan.step(self.notes.resolve(var)), Step::Suspended(..))
    }

    /// The function and the argument of a suspended application that is not being evaluated.
    pub fn parts(&self, var: Var) -> Option<[Var; 2]> {
        let var = self.notes.resolve(var);
        match (self.plan.step(var), self.notes.get(var)) {
            (&Step::Suspended(function, argument), Note::Nothing) => {
                Some([function, argument].map(|part| self.notes.resolve(part)))
            }
            _ => None,
        }
    }

    /// The applications that the roots reach, each after its parts.
    pub fn postorder(&self, roots: &[Var]) -> Result<Vec<Var>, Stop> {
        self.walk(roots, |_| true)
    }

    pub fn reachable(&self, roots: &[Var]) -> Result<FxHashSet<Var>, Stop> {
        Ok(self.postorder(roots)?.into_iter().collect())
    }

    /// Those of `goals` that the roots reach without going through another.
    pub fn frontier(&self, roots: &[Var], goals: &FxHashSet<Var>) -> Result<Vec<Var>, Stop> {
        let mut reached = self.walk(roots, |node| !goals.contains(&node))?;
        reached.retain(|node| goals.contains(node));
        Ok(reached)
    }

    fn walk(&self, roots: &[Var], opens: impl Fn(Var) -> bool) -> Result<Vec<Var>, Stop> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let suspended = roots.iter().rev().filter(|&&root| self.is_suspended(root));
        let mut todo: Vec<_> = suspended.map(|&root| (self.notes.resolve(root), false)).collect();
        while let Some((node, has_parts_done)) = todo.pop() {
            if has_parts_done {
                order.push(node);
            } else if let Some([function, argument]) = self.parts(node)
                && seen.insert(node)
            {
                todo.push((node, true));
                if opens(node) {
                    todo.extend([(argument, false), (function, false)]);
                }
            }
        }
        self.heap.meter().work(4 * order.len() as u64)?;
        Ok(order)
    }
}
