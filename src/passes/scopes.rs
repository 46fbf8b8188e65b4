//! Keeps a wide scope from making a huge running form. Turner's rules take about k² combinators to pass k variables
//! through one application, so a function with a thousand `let`s would need a thousand million.
//!
//! In such a term the variables are packed, a few at a time, into pairs `λz. z left right`, and are used by selecting
//! from those:
//!
//! ```text
//! λa b. M        ⇒        λa b. (λp. M[a := p K, b := p (K I)]) (λz. z a b)
//! ```
//!
//! Two packs of one rank make one of the next, as digits carry in a binary counter. With n variables in scope only
//! log n packs are, and a use takes log n selections. That is slower than a variable, so other terms are left alone.

use rustc_hash::FxHashSet;

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::term::combinators::selector;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// A term is left alone if its combinator form should have no more leaves than this, and so many for each node.
const SMALL_FORM: u64 = 1_000_000;
const LEAVES_PER_NODE: u64 = 30;
/// Packs are made only for a body with more free variables than this.
const WIDE: usize = 10;
const VARIABLES_PER_PACK: usize = 4;

/// What is known of a λ. Places are counted in prefix order.
#[derive(Default)]
struct LambdaInfo {
    uses: Vec<u32>,
    is_wide: bool,
    /// Selecting a fixed point's variable would evaluate it too soon.
    is_fixed_point: bool,
}

/// A variable, or a pair of two slots.
#[derive(Clone, Copy)]
struct Slot {
    /// Of its λ in the new term, if it has one.
    level: u32,
    /// The pair that it is in, and whether on the left.
    parent: Option<(usize, bool)>,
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

pub fn pack_scopes(terms: &mut Terms, term: Term) -> Result<Term, Stop> {
    let Some(bindings) = analyse(terms, term)? else { return Ok(term) };
    let slots = vec![Slot { level: 0, parent: None }; bindings.len()];
    let name = terms.symbols.hidden("pack");
    let environment = Environment::default();
    Packer { terms, bindings, slots, scope: Vec::new(), depth: 0, environment, name }.rebuild(term)
}

/// The facts about each λ, unless the term is narrow enough.
fn analyse(terms: &Terms, whole: Term) -> Result<Option<Vec<LambdaInfo>>, Stop> {
    let size = u64::from(terms.size(whole));
    if size.saturating_pow(3) < SMALL_FORM {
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
    Ok(if leaves > SMALL_FORM + LEAVES_PER_NODE * size { Some(bindings) } else { None })
}

impl Packer<'_> {
    fn rebuild(mut self, whole: Term) -> Result<Term, Stop> {
        let mut results = ResultStack::default();
        let mut undo_stack = Vec::new();
        let mut lambdas = 0;
        let mut place = 0;
        let mut walk = Walk::new(whole);
        while let Some(visit) = walk.next(self.terms) {
            self.terms.check()?;
            let term = visit.term();
            match (visit, self.terms.node(term)) {
                (Visit::Leave(_), Node::Lambda(name, _)) => {
                    let own = self.scope.pop().expect("it was entered");
                    let mut body = results.one();
                    if self.bindings[own].is_wide {
                        body = self.unpack(undo_stack.pop().expect("a wide λ has one"), body);
                    }
                    self.depth -= 1;
                    results.push(self.terms.lambda(name, body));
                    continue;
                }
                (Visit::Leave(_), _) => {
                    let (function, argument) = results.two();
                    results.push(self.terms.apply(function, [argument]));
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
        let variable_count = packed.len();
        let mut rank = 0;
        while let Some((earlier, _)) = self.environment.packs.pop_if(|(_, own_rank)| *own_rank == rank) {
            packed.push(earlier);
            rank += 1;
        }
        let (slot, pack) = self.pair_up(&packed[..variable_count], &packed[variable_count..], self.depth);
        self.slots[slot].level = self.depth;
        self.environment.packs.push((slot, rank));
        self.depth += 1;
        Undo { pack: Some(pack), packed, outer }
    }

    /// A tree of the variables, paired in turn with each of the packs, as a term that stands under `depth` λs. The
    /// recursion is as deep as the logarithm of their number.
    fn pair_up(&mut self, variables: &[usize], packs: &[usize], depth: u32) -> (usize, Term) {
        let sides = match (variables, packs) {
            (&[only], []) => return (only, self.variable(only, depth)),
            (_, [smaller @ .., largest]) => {
                [self.pair_up(&[*largest], &[], depth + 1), self.pair_up(variables, smaller, depth + 1)]
            }
            (_, []) => {
                let (left, right) = variables.split_at(variables.len() / 2);
                [self.pair_up(left, &[], depth + 1), self.pair_up(right, &[], depth + 1)]
            }
        };
        let pair = self.slots.len();
        self.slots.push(Slot { level: 0, parent: None });
        self.slots[sides[0].0].parent = Some((pair, true));
        self.slots[sides[1].0].parent = Some((pair, false));
        let chooser = self.terms.add(Node::Variable(0));
        let chosen = self.terms.apply(chooser, sides.map(|(_, side)| side));
        (pair, self.terms.lambda(self.name, chosen))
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
        while let Some((pair, is_left)) = self.slots[slot].parent {
            selectors.push(selector(self.terms, is_left));
            slot = pair;
        }
        let outermost = self.variable(slot, self.depth);
        self.terms.apply(outermost, selectors.into_iter().rev())
    }
}
