//! Keeps a wide scope from making a huge running form. Turner's rules take about k² combinators to pass k variables
//! through one application, so a function with a thousand `let`s would need a thousand million.
//!
//! In such a term the variables are packed, a few at a time, into tuples, and are used by selecting
//! from those:
//!
//! ```text
//! λa b. M        ⇒        λa b. (λp. M[a := select_0 p, b := select_1 p]) (a, b)
//! ```
//!
//! Two packs of one rank make one of the next, as digits carry in a binary counter. With n variables in scope only
//! log n packs are, and a use takes log n selections. That is slower than a variable, so other terms are left alone.

use rustc_hash::FxHashSet;

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Constant, Constructor};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// A term is left alone if its combinator form should have no more leaves than this, and so many for each node.
const SMALL_FORM: u64 = 1_000_000;
/// The fused gear takes a tuple apart at next to no cost, so it packs sooner.
const SMALL_FUSED_FORM: u64 = 100_000;
const LEAVES_PER_NODE: u64 = 30;
/// Packs are made only for a body with more free variables than this.
const WIDE: usize = 10;
const VARIABLES_PER_PACK: usize = 4;

/// What is known of a λ. Places are counted in prefix order.
#[derive(Default)]
struct LambdaInfo {
    uses: Vec<u32>,
    is_wide: bool,
    /// The λs whose variables are free in it, unless it is wide.
    free: Vec<usize>,
    /// Selecting a fixed point's variable would evaluate it too soon.
    is_fixed_point: bool,
}

/// A variable, or a tuple of slots.
#[derive(Clone, Copy)]
struct Slot {
    /// Of its λ in the new term, if it has one.
    level: u32,
    /// The tuple that it is in, and its place there.
    parent: Option<(usize, u32)>,
}

/// The slots that have a variable of their own in a wide body.
#[derive(Clone, Default)]
struct Environment {
    unpacked: Vec<usize>,
    /// With their ranks, highest first.
    packs: Vec<(usize, u32)>,
    /// The λs around the body when this was worked out.
    depth: usize,
}

/// What a wide λ has done, which is undone after its body.
struct Undo {
    /// The term to bind, if it has made a pack.
    pack: Option<Term>,
    packed: Vec<usize>,
    outer: Environment,
}

/// A variable that has been taken out of its pack for one function, which would otherwise keep the whole pack alive.
struct Taken {
    variable: usize,
    slot: Slot,
    value: Term,
}

struct Packer<'a> {
    terms: &'a mut Terms,
    /// By the number of the λ, which is also that of its variable among the slots.
    bindings: Vec<LambdaInfo>,
    slots: Vec<Slot>,
    /// The λs around this place in the old term, and how many there are in the new.
    scope: Vec<usize>,
    depth: u32,
    environment: Environment,
    name: Symbol,
}

pub fn pack_scopes(terms: &mut Terms, term: Term, is_fused: bool) -> Result<Term, Stop> {
    let small_form = if is_fused { SMALL_FUSED_FORM } else { SMALL_FORM };
    let Some(bindings) = analyse(terms, term, small_form)? else { return Ok(term) };
    let slots = vec![Slot { level: 0, parent: None }; bindings.len()];
    let name = terms.symbols.hidden("pack");
    let environment = Environment::default();
    Packer { terms, bindings, slots, scope: Vec::new(), depth: 0, environment, name }.rebuild(term)
}

/// The facts about each λ, unless the term is narrow enough.
fn analyse(terms: &Terms, whole: Term, small_form: u64) -> Result<Option<Vec<LambdaInfo>>, Stop> {
    let size = u64::from(terms.size(whole));
    if size.saturating_pow(3) < small_form {
        return Ok(None);
    }
    let mut bindings: Vec<LambdaInfo> = Vec::new();
    let mut scope = Vec::new();
    // The free variables of each finished part.
    let mut free = ResultStack::<FxHashSet<u32>>::default();
    let mut leaves = 0u64;
    let mut place = 0;
    let mut follows_fixed_point = false;
    let mut walk = Walk::new(whole);
    while let Some(visit) = walk.next(terms) {
        terms.check_with(bindings.len() * size_of::<LambdaInfo>() + place as usize * 4)?;
        let node = terms.node(visit.term());
        match (visit, node) {
            (Visit::Leave(_), Node::Lambda(..)) => {
                let own: usize = scope.pop().expect("it was entered");
                let mut variables = free.one();
                bindings[own].is_wide = variables.len() > WIDE;
                variables.remove(&(own as u32));
                if !bindings[own].is_wide {
                    bindings[own].free = variables.iter().map(|&variable| variable as usize).collect();
                    bindings[own].free.sort();
                }
                free.push(variables);
                continue;
            }
            (Visit::Leave(_), _) => {
                let (first, second) = free.two();
                let (mut larger, smaller) = if first.len() > second.len() { (first, second) } else { (second, first) };
                larger.extend(smaller);
                leaves = leaves.saturating_add((larger.len() as u64).pow(2) / 2);
                free.push(larger);
                continue;
            }
            (_, Node::Lambda(..)) => {
                scope.push(bindings.len());
                bindings.push(LambdaInfo { is_fixed_point: follows_fixed_point, ..LambdaInfo::default() });
            }
            (_, Node::Variable(index)) => {
                let own = scope[scope.len() - 1 - index as usize];
                bindings[own].uses.push(place);
                free.push(FxHashSet::from_iter([own as u32]));
            }
            (_, Node::Apply(..)) => {}
            _ => free.push(FxHashSet::default()),
        }
        follows_fixed_point = matches!(node, Node::Constant(constant) if constant.is_fixed_point());
        place += 1;
    }
    Ok(if leaves > small_form + LEAVES_PER_NODE * size { Some(bindings) } else { None })
}

impl Packer<'_> {
    fn rebuild(mut self, whole: Term) -> Result<Term, Stop> {
        let mut results = ResultStack::default();
        let mut undo_stack = Vec::new();
        // For each λ and application that has been entered.
        let mut taken = Vec::new();
        let mut lambdas = 0;
        let mut place = 0;
        let mut walk = Walk::new(whole);
        while let Some(visit) = walk.next(self.terms) {
            self.terms.check()?;
            let term = visit.term();
            if matches!(visit, Visit::Enter(_)) && !self.terms.is_leaf(term) {
                taken.push(if self.is_function(term) { self.take_out(lambdas) } else { Vec::new() });
            }
            match (visit, self.terms.node(term)) {
                (Visit::Leave(_), Node::Lambda(name, _)) => {
                    let own = self.scope.pop().expect("it was entered");
                    let mut body = results.one();
                    if self.bindings[own].is_wide {
                        body = self.unpack(undo_stack.pop().expect("a wide λ has one"), body);
                    }
                    self.depth -= 1;
                    let function = self.terms.lambda(name, body);
                    results.push(self.put_back(taken.pop().expect("it was entered"), function));
                    continue;
                }
                (Visit::Leave(_), _) => {
                    let (function, argument) = results.two();
                    let application = self.terms.apply(function, [argument]);
                    results.push(self.put_back(taken.pop().expect("it was entered"), application));
                    continue;
                }
                (_, Node::Lambda(..)) => {
                    self.slots[lambdas].level = self.depth;
                    self.scope.push(lambdas);
                    self.depth += 1;
                    if self.bindings[lambdas].is_wide {
                        undo_stack.push(self.pack(place..place + self.terms.size(term)));
                    }
                    lambdas += 1;
                }
                (_, Node::Variable(index)) => {
                    results.push(self.access(self.scope[self.scope.len() - 1 - index as usize]))
                }
                (_, Node::Apply(..)) => {}
                _ => results.push(term),
            }
            place += 1;
        }
        Ok(results.one())
    }

    /// Whether it is a λ, or the fixed point of one.
    fn is_function(&self, term: Term) -> bool {
        let Node::Apply(function, argument) = self.terms.node(term) else { return true };
        matches!(self.terms.node(function), Node::Constant(y) if y.is_fixed_point()) && self.terms.is_lambda(argument)
    }

    /// Binds the packed variables of a narrow λ just outside it.
    fn take_out(&mut self, lambda: usize) -> Vec<Taken> {
        let mut taken = Vec::new();
        for variable in std::mem::take(&mut self.bindings[lambda].free) {
            let slot = self.slots[variable];
            if slot.parent.is_some() {
                taken.push(Taken { variable, slot, value: self.access(variable) });
                self.slots[variable] = Slot { level: self.depth, parent: None };
                self.depth += 1;
            }
        }
        taken
    }

    fn put_back(&mut self, taken: Vec<Taken>, mut term: Term) -> Term {
        for Taken { variable, slot, value } in taken.into_iter().rev() {
            self.slots[variable] = slot;
            self.depth -= 1;
            let function = self.terms.lambda(self.name, term);
            term = self.terms.apply(function, [value]);
        }
        term
    }

    /// Packs the variables that are used in these places and are in no pack, if there are enough of them.
    fn pack(&mut self, places: std::ops::Range<u32>) -> Undo {
        let outer = self.environment.clone();
        self.environment.unpacked.extend(&self.scope[outer.depth..]);
        self.environment.depth = self.scope.len();
        self.environment.unpacked.retain(|&variable| {
            let LambdaInfo { uses, is_fixed_point, .. } = &self.bindings[variable];
            let next = uses.get(uses.partition_point(|&place| place < places.start));
            !is_fixed_point && next.is_some_and(|place| places.contains(place))
        });
        if self.environment.unpacked.len() < VARIABLES_PER_PACK {
            return Undo { pack: None, packed: Vec::new(), outer };
        }

        let mut packed = std::mem::take(&mut self.environment.unpacked);
        let mut rank = 0;
        while let Some((earlier, _)) = self.environment.packs.pop_if(|(_, own_rank)| *own_rank == rank) {
            packed.push(earlier);
            rank += 1;
        }
        let (slot, pack) = self.tuple(&packed);
        self.environment.packs.push((slot, rank));
        self.depth += 1;
        Undo { pack: Some(pack), packed, outer }
    }

    /// A new slot that holds these, and its term.
    fn tuple(&mut self, parts: &[usize]) -> (usize, Term) {
        let tuple = self.slots.len();
        self.slots.push(Slot { level: self.depth, parent: None });
        let mut term =
            self.terms.constant(Constant::Pack(Constructor { name: self.name, tag: 0, fields: parts.len() as u32 }));
        for (&part, place) in parts.iter().zip(0..) {
            let field = self.variable(part, self.depth);
            term = self.terms.apply(term, [field]);
            self.slots[part].parent = Some((tuple, place));
        }
        (tuple, term)
    }

    fn unpack(&mut self, undo: Undo, body: Term) -> Term {
        self.environment = undo.outer;
        for slot in undo.packed {
            self.slots[slot].parent = None;
        }
        let Some(pack) = undo.pack else { return body };
        self.depth -= 1;
        let function = self.terms.lambda(self.name, body);
        self.terms.apply(function, [pack])
    }

    fn variable(&mut self, slot: usize, depth: u32) -> Term {
        self.terms.add(Node::Variable(depth - 1 - self.slots[slot].level))
    }

    /// What a use of a variable becomes.
    fn access(&mut self, mut slot: usize) -> Term {
        let mut selectors = Vec::new();
        while let Some((tuple, place)) = self.slots[slot].parent {
            selectors.push(self.terms.constant(Constant::Select(place)));
            slot = tuple;
        }
        let outermost = self.variable(slot, self.depth);
        selectors.into_iter().rfold(outermost, |whole, selector| self.terms.apply(selector, [whole]))
    }
}
