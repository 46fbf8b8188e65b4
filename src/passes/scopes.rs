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
use crate::base::parts::Parts;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// A term is left alone if its combinator form should have no more leaves than this, and so many for each node.
const SMALL_FORM: u64 = 1_000_000;
const LEAVES_A_NODE: u64 = 30;
/// Packs are made only for a body with more free variables than this.
const WIDE: usize = 10;
const VARIABLES_A_PACK: usize = 4;

/// What is known of a λ. Places are counted in prefix order.
#[derive(Default)]
struct Bound {
    uses: Vec<u32>,
    is_wide: bool,
    /// Selecting a fixed point's variable would evaluate it too soon.
    is_fixed_point: bool,
}

/// A variable, or a pair of two holders.
#[derive(Clone, Copy)]
struct Holder {
    /// Of its λ in the new term, if it has one.
    level: u32,
    /// The pair that it is in, and whether on the left.
    within: Option<(usize, bool)>,
}

/// The holders that a wide body reaches by a variable.
#[derive(Clone, Default)]
struct Reach {
    loose: Vec<usize>,
    /// With their ranks, highest first.
    packs: Vec<(usize, u32)>,
    /// The λs around the body when this was worked out.
    depth: usize,
}

/// What a wide λ has done, which is undone after its body.
struct Packing {
    /// The term to bind, if it has made a pack.
    pack: Option<Term>,
    packed: Vec<usize>,
    outer: Reach,
}

struct Narrower<'a> {
    terms: &'a mut Terms,
    /// By the number of the λ, which is also that of its variable among the holders.
    bindings: Vec<Bound>,
    holders: Vec<Holder>,
    /// The λs around this place in the old term, and how many there are in the new.
    scope: Vec<usize>,
    depth: u32,
    reach: Reach,
    name: Symbol,
}

pub fn narrow_scopes(terms: &mut Terms, term: Term) -> Result<Term, Stop> {
    let Some(bindings) = survey(terms, term)? else { return Ok(term) };
    let holders = vec![Holder { level: 0, within: None }; bindings.len()];
    let name = terms.symbols.hidden("pack");
    Narrower { terms, bindings, holders, scope: Vec::new(), depth: 0, reach: Reach::default(), name }.rebuild(term)
}

/// The facts about each λ, unless the term is narrow enough.
fn survey(terms: &Terms, whole: Term) -> Result<Option<Vec<Bound>>, Stop> {
    let size = u64::from(terms.size(whole));
    if size.saturating_pow(3) < SMALL_FORM {
        return Ok(None);
    }
    let mut bindings: Vec<Bound> = Vec::new();
    let mut scope = Vec::new();
    // The free variables of each finished part.
    let mut free = Parts::<FxHashSet<u32>>::default();
    let mut leaves = 0u64;
    let mut place = 0;
    let mut follows_fixed_point = false;
    let mut walk = Walk::new(whole);
    while let Some(visit) = walk.next(terms) {
        terms.check_with(bindings.len() * size_of::<Bound>() + place as usize * 4)?;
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
                bindings.push(Bound { is_fixed_point: follows_fixed_point, ..Bound::default() });
            }
            (_, Node::Variable(index)) => {
                let own = scope[scope.len() - 1 - index as usize];
                bindings[own].uses.push(place);
                free.push(FxHashSet::from_iter([own as u32]));
            }
            (_, Node::Apply(..)) => {}
            _ => free.push(FxHashSet::default()),
        }
        follows_fixed_point =
            matches!(node, Node::Constant(Constant::Combinator(Combinator::Y) | Constant::Primitive(Primitive::Fix)));
        place += 1;
    }
    Ok(if leaves > SMALL_FORM + LEAVES_A_NODE * size { Some(bindings) } else { None })
}

impl Narrower<'_> {
    fn rebuild(mut self, whole: Term) -> Result<Term, Stop> {
        let mut made = Parts::default();
        let mut packings = Vec::new();
        let mut lambdas = 0;
        let mut place = 0;
        let mut walk = Walk::new(whole);
        while let Some(visit) = walk.next(self.terms) {
            self.terms.check()?;
            let term = visit.term();
            match (visit, self.terms.node(term)) {
                (Visit::Leave(_), Node::Lambda(name, _)) => {
                    let own = self.scope.pop().expect("it was entered");
                    let mut body = made.one();
                    if self.bindings[own].is_wide {
                        body = self.unpack(packings.pop().expect("a wide λ has one"), body);
                    }
                    self.depth -= 1;
                    made.push(self.terms.lambda(name, body));
                    continue;
                }
                (Visit::Leave(_), _) => {
                    let (function, argument) = made.two();
                    made.push(self.terms.apply(function, [argument]));
                    continue;
                }
                (_, Node::Lambda(..)) => {
                    self.holders[lambdas].level = self.depth;
                    self.scope.push(lambdas);
                    self.depth += 1;
                    if self.bindings[lambdas].is_wide {
                        packings.push(self.pack(place..place + self.terms.size(term)));
                    }
                    lambdas += 1;
                }
                (_, Node::Variable(index)) => made.push(self.fetch(self.scope[self.scope.len() - 1 - index as usize])),
                (_, Node::Apply(..)) => {}
                _ => made.push(term),
            }
            place += 1;
        }
        Ok(made.one())
    }

    /// Packs the loose variables that are used in these places, if there are enough of them.
    fn pack(&mut self, places: std::ops::Range<u32>) -> Packing {
        let outer = self.reach.clone();
        self.reach.loose.extend(&self.scope[outer.depth..]);
        self.reach.depth = self.scope.len();
        self.reach.loose.retain(|&variable| {
            let Bound { uses, is_fixed_point, .. } = &self.bindings[variable];
            let next = uses.get(uses.partition_point(|&place| place < places.start));
            !is_fixed_point && next.is_some_and(|place| places.contains(place))
        });
        if self.reach.loose.len() < VARIABLES_A_PACK {
            return Packing { pack: None, packed: Vec::new(), outer };
        }

        let mut packed = std::mem::take(&mut self.reach.loose);
        let variable_count = packed.len();
        let mut rank = 0;
        while let Some((earlier, _)) = self.reach.packs.pop_if(|(_, own_rank)| *own_rank == rank) {
            packed.push(earlier);
            rank += 1;
        }
        let (holder, pack) = self.carry(&packed[..variable_count], &packed[variable_count..], self.depth);
        self.holders[holder].level = self.depth;
        self.reach.packs.push((holder, rank));
        self.depth += 1;
        Packing { pack: Some(pack), packed, outer }
    }

    /// A tree of the variables, paired in turn with each of the packs, as a term that stands under `depth` λs. The
    /// recursion is as deep as the logarithm of their number.
    fn carry(&mut self, variables: &[usize], packs: &[usize], depth: u32) -> (usize, Term) {
        let sides = match (variables, packs) {
            (&[only], []) => return (only, self.variable(only, depth)),
            (_, [smaller @ .., largest]) => {
                [self.carry(&[*largest], &[], depth + 1), self.carry(variables, smaller, depth + 1)]
            }
            (_, []) => {
                let (left, right) = variables.split_at(variables.len() / 2);
                [self.carry(left, &[], depth + 1), self.carry(right, &[], depth + 1)]
            }
        };
        let pair = self.holders.len();
        self.holders.push(Holder { level: 0, within: None });
        self.holders[sides[0].0].within = Some((pair, true));
        self.holders[sides[1].0].within = Some((pair, false));
        let chooser = self.terms.add(Node::Variable(0));
        let chosen = self.terms.apply(chooser, sides.map(|(_, side)| side));
        (pair, self.terms.lambda(self.name, chosen))
    }

    fn unpack(&mut self, packing: Packing, body: Term) -> Term {
        self.reach = packing.outer;
        for holder in packing.packed {
            self.holders[holder].within = None;
        }
        let Some(pack) = packing.pack else { return body };
        self.depth -= 1;
        let function = self.terms.lambda(self.name, body);
        self.terms.apply(function, [pack])
    }

    fn variable(&mut self, holder: usize, depth: u32) -> Term {
        self.terms.add(Node::Variable(depth - 1 - self.holders[holder].level))
    }

    /// What a use of a variable becomes.
    fn fetch(&mut self, mut holder: usize) -> Term {
        let mut choices = Vec::new();
        while let Some((pair, is_left)) = self.holders[holder].within {
            let mut choice = self.terms.constant(Combinator::K);
            if !is_left {
                let identity = self.terms.constant(Combinator::I);
                choice = self.terms.apply(choice, [identity]);
            }
            choices.push(choice);
            holder = pair;
        }
        let outermost = self.variable(holder, self.depth);
        self.terms.apply(outermost, choices.into_iter().rev())
    }
}
