//! Allocates a graph of suspended applications, or as little of it as will do.
//!
//! A function or data becomes its node. Any other application becomes a thunk with a rule of its own, so that nothing
//! inside it is allocated until it is needed:
//!
//! ```text
//! k x (f (g xs))        t ← thunk r′ xs;  call k x t        r′ xs  →  f (g xs)
//! ```
//!
//! A node with two users stays one node, allocated once.

use rustc_hash::FxHashMap;

use super::context::{Planned, Planner};
use super::notes::Note;
use crate::base::meter::Stop;
use crate::runtime::blame::Blame;
use crate::runtime::fused::plan::{NodeType, Step, Var};
use crate::runtime::fused::rules::Role;
use crate::runtime::fused::template::{Part, RuleId};
use crate::runtime::primitives::selection;

/// A taller graph is allocated level by level, as each level of thunks copies the template of all below it.
const MAX_THUNK_HEIGHT: u32 = 128;
/// A function of no more applications is made again by each thunk that uses it, which then knows what it calls.
const MAX_REMADE_SIZE: u32 = 8;

/// Who allocates a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Nobody,
    ThisRule,
    Thunk(Var),
    /// As a claim only: what is pending, which has no way to share a node but for this rule to allocate it.
    Later,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// It lacks so many arguments.
    Function(RuleId, usize),
    Data(NodeType),
    Work,
}

#[derive(Clone, Copy)]
struct Facts {
    parts: [Var; 2],
    form: Form,
    height: u32,
    /// For a function, the applications that make it and the functions in it.
    size: u32,
    is_copied: bool,
    owner: Owner,
}

/// The suspended applications that are to be allocated.
#[derive(Default)]
struct Ownership(FxHashMap<Var, Facts>);

impl Ownership {
    fn claim(&mut self, node: Var, claimant: Owner) {
        let Some(facts) = self.0.get_mut(&node) else { return };
        if facts.is_copied && claimant != Owner::ThisRule {
            return facts.parts.into_iter().for_each(|part| self.claim(part, claimant));
        }
        let is_alone = claimant != Owner::Later && (facts.owner == Owner::Nobody || facts.owner == claimant);
        facts.owner = if is_alone && facts.height <= MAX_THUNK_HEIGHT { claimant } else { Owner::ThisRule };
    }

    /// A node that one thunk alone needs is left to that thunk. All the users of this one have made their claims.
    fn claim_parts(&mut self, node: Var) {
        let Facts { parts, form, owner, .. } = self.0[&node];
        match (owner, form) {
            (Owner::Nobody, _) => {}
            (Owner::ThisRule, Form::Work) => parts.into_iter().for_each(|part| self.claim(part, Owner::Thunk(node))),
            (Owner::ThisRule, _) => {
                let mut application = node;
                while let Some(&Facts { parts: [function, argument], .. }) = self.0.get(&application) {
                    self.claim(argument, Owner::ThisRule);
                    application = function;
                }
            }
            (thunk, _) => parts.into_iter().for_each(|part| self.claim(part, thunk)),
        }
    }
}

impl Planner<'_> {
    /// Gives results that steps can use.
    pub(super) fn allocate(&mut self, roots: &[Var]) -> Result<Vec<Var>, Stop> {
        let (order, ownership) = loop {
            let order = self.builder.postorder(roots)?;
            let ownership = self.find_owners(roots, &order)?;
            if !self.unfold_own_work(&order, &ownership)? {
                break (order, ownership);
            }
        };
        for node in order {
            let Facts { form, owner, .. } = ownership.0[&node];
            if owner == Owner::ThisRule || (owner != Owner::Nobody && self.selects_from_allocated(node)) {
                let allocated = self.allocate_node(node, form)?;
                self.builder.notes.set(node, Note::Became(allocated));
            }
        }
        Ok(roots.iter().map(|&root| self.builder.notes.resolve(root)).collect())
    }

    /// Says whether some thunk has been found not to be needed.
    fn unfold_own_work(&mut self, order: &[Var], ownership: &Ownership) -> Result<bool, Stop> {
        let mut has_changed = false;
        for node in order {
            if self.rules.has_data
                && matches!(ownership.0[node], Facts { form: Form::Work, owner: Owner::ThisRule, .. })
            {
                has_changed |= self.unfold_to_data(*node)?;
            }
        }
        Ok(has_changed)
    }

    pub(super) fn allocate_before(&mut self, roots: &[Var], later: &[Var]) -> Result<Vec<Var>, Stop> {
        self.before(later, |planner| planner.allocate(roots))
    }

    /// Before a branch, allocates the work that its blocks have in common with what comes after them.
    pub(super) fn share(&mut self, in_blocks: &[Var]) -> Result<(), Stop> {
        let later = self.builder.reachable(&self.lazy.pending)?;
        if later.is_empty() {
            return Ok(());
        }
        let mut work = Vec::new();
        for node in self.builder.postorder(in_blocks)? {
            if later.contains(&node) && self.is_work(node)? {
                work.push(node);
            }
        }
        let shared = self.builder.frontier(in_blocks, &work.into_iter().collect())?;
        self.allocate_before(&shared, in_blocks).map(drop)
    }

    /// Before a call, which may be a long one: a pending `snd p` must not keep all of p.
    pub(super) fn allocate_selections(&mut self) -> Result<(), Stop> {
        let mut selections = self.builder.postorder(&self.lazy.pending)?;
        selections.retain(|&node| self.selects_from_allocated(node));
        self.allocate(&selections).map(drop)
    }

    /// Such a selection needs a thunk of its own, for the collector to see what it is.
    fn selects_from_allocated(&self, node: Var) -> bool {
        self.is_selection(node) && self.builder.parts(node).is_some_and(|[_, whole]| !self.builder.is_suspended(whole))
    }

    pub(super) fn is_selection(&self, node: Var) -> bool {
        self.builder.parts(node).and_then(|[function, _]| selection(self.as_built_in(function)?)).is_some()
    }

    fn find_owners(&mut self, roots: &[Var], order: &[Var]) -> Result<Ownership, Stop> {
        let mut ownership = Ownership::default();
        for &node in order {
            let facts = self.measure(node, &ownership)?;
            ownership.0.insert(node, facts);
        }
        for &root in roots {
            ownership.claim(self.builder.notes.resolve(root), Owner::ThisRule);
        }
        if !self.lazy.pending.is_empty() && !order.is_empty() {
            for node in self.builder.frontier(&self.lazy.pending, &order.iter().copied().collect())? {
                ownership.claim(node, Owner::Later);
            }
        }
        for &node in order.iter().rev() {
            ownership.claim_parts(node);
        }
        Ok(ownership)
    }

    fn measure(&mut self, node: Var, known: &Ownership) -> Result<Facts, Stop> {
        let parts = self.builder.parts(node).expect("it is suspended");
        let [function, argument] = parts.map(|part| known.0.get(&part));
        let function_form = match (function, self.as_closure(parts[0])?) {
            (Some(facts), _) => facts.form,
            (None, Some((rule, given))) => Form::Function(rule, self.rules.arity(rule) - given.len()),
            (None, None) => Form::Work,
        };
        let form = match function_form {
            Form::Function(rule, 1) => self.node_type(rule).map_or(Form::Work, Form::Data),
            Form::Function(rule, lacking) => Form::Function(rule, lacking - 1),
            Form::Data(_) | Form::Work => Form::Work,
        };
        let height = |facts: Option<&Facts>| facts.map_or(0, |facts| facts.height);
        let size = |facts: Option<&Facts>| facts.map_or(0, |facts| facts.size);
        let is_function = matches!(form, Form::Function(..));
        let size = if is_function { size(function).saturating_add(size(argument)).saturating_add(1) } else { 0 };
        let is_copied = self.rules.has_data && is_function && size <= MAX_REMADE_SIZE;
        let height = 1 + height(function).max(height(argument));
        Ok(Facts { parts, form, height, size, is_copied, owner: Owner::Nobody })
    }

    /// What it does not own has been allocated.
    fn allocate_node(&mut self, node: Var, form: Form) -> Planned {
        let node_type = match form {
            Form::Function(rule, _) => NodeType::Closure(rule),
            Form::Data(node_type) => node_type,
            Form::Work => return self.eagerly_or(node, |planner| planner.thunk(node)),
        };
        let (_, fields) = self.as_call(node)?.expect("its head is known");
        let fields = fields.into_iter().map(|field| self.builder.notes.resolve(field)).collect();
        Ok(self.builder.add(Step::Make(node_type, fields)))
    }

    fn thunk(&mut self, node: Var) -> Var {
        let (template, parameters) = self.template_of(node);
        let generation = self.rules.get(self.rule).generation + u8::from(!self.lazy.inlined.is_empty());
        let can_fail = self.rules.has_data && !self.selects_from_allocated(node);
        let blame = Blame::of(if can_fail { self.builder.plan.blame_of(node).definition } else { None });
        let rule = self.rules.derive(Role::Thunk, parameters.len() as u32, template, generation, blame);
        self.builder.add(Step::Make(NodeType::Thunk(rule), parameters))
    }

    /// The template of a graph of suspended applications, and the results in it, which are its parameters.
    fn template_of(&self, root: Var) -> (Vec<Part>, Vec<Var>) {
        let mut template = Vec::new();
        let mut parameters = Vec::new();
        let mut indices = FxHashMap::<Var, u32>::default();
        let mut todo = vec![root];
        while let Some(&node) = todo.last() {
            if indices.contains_key(&node) {
                todo.pop();
                continue;
            }
            let part = match (self.builder.plan.step(node), self.builder.parts(node)) {
                (_, Some([function, argument])) => match (indices.get(&function), indices.get(&argument)) {
                    (Some(&function), Some(&argument)) => Part::Apply(function, argument),
                    _ => {
                        todo.extend([argument, function]);
                        continue;
                    }
                },
                // The collector cannot select from a slot.
                (&Step::Known(known), _) if template.is_empty() || !self.selects_from_allocated(root) => {
                    Part::Known(known)
                }
                _ => {
                    parameters.push(node);
                    Part::Parameter(parameters.len() as u32 - 1)
                }
            };
            indices.insert(node, template.len() as u32);
            template.push(part);
        }
        (template, parameters)
    }
}
