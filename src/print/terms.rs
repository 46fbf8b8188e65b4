//! λ terms with names again. A λ keeps the name that the user gave it, unless that would capture a name in its
//! body: `(λx y. x) y` reduces to `λy'. y`.

use super::{Item, Outline, Printed, Syntax, Tree, View, print};
use crate::combinator::{Constant, Parts, Primitive};
use crate::meter::Stop;
use crate::options::Options;
use crate::term::{Node, Term, Terms, Visit, Walk};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// How the terms of a program are written.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub syntax: Syntax,
    pub greek: bool,
}

/// The text of a leaf that is no bound variable.
pub fn leaf_word(terms: &Terms, leaf: Node, greek: bool) -> Cow<'_, str> {
    match leaf {
        Node::Free(name) | Node::Global(_, name) => terms.name(name).into(),
        Node::Constant(constant) => constant.name(greek),
        Node::Number(literal) => terms.number(literal).to_string().into(),
        _ => unreachable!("other nodes have no word of their own"),
    }
}

const NEVER: u32 = u32::MAX;

/// Where each name is used, with leaves numbered from the left. An owner is a λ, or a word that no λ binds.
#[derive(Default)]
struct Uses<'a> {
    /// For each owner, its first use that is still to come.
    upcoming: Vec<u32>,
    /// For each leaf, its owner and the next leaf of that owner.
    leaves: Vec<(u32, u32)>,
    /// For each λ, its owner and the first leaf after it.
    lambdas: Vec<(u32, u32)>,
    /// Whose each name is, at the place being printed.
    owners: FxHashMap<Cow<'a, str>, u32>,
}

impl<'a> Uses<'a> {
    fn of(terms: &'a Terms, term: Term, greek: bool) -> Result<Self, Stop> {
        let (mut uses, mut walk, mut open) = (Self::default(), Walk::new(term), Vec::<usize>::new());
        while let Some(visit) = walk.next(terms) {
            terms.meter.work(4)?;
            let term = visit.term();
            let new = uses.upcoming.len() as u32;
            let owner = match (visit, terms.node(term)) {
                (_, Node::Apply(..)) => continue,
                (Visit::Enter(_), Node::Lambda(..)) => {
                    open.push(uses.lambdas.len());
                    uses.lambdas.push((new, NEVER));
                    uses.upcoming.push(NEVER);
                    continue;
                }
                (_, Node::Lambda(..)) => {
                    uses.lambdas[open.pop().expect("the λ was entered")].1 = uses.leaves.len() as u32;
                    continue;
                }
                (_, Node::Variable(index)) => uses.lambdas[open[open.len() - 1 - index as usize]].0,
                (_, leaf) => *uses.owners.entry(leaf_word(terms, leaf, greek)).or_insert(new),
            };
            uses.upcoming.extend((owner == new).then_some(NEVER));
            uses.leaves.push((owner, NEVER));
        }
        for (position, (owner, next)) in uses.leaves.iter_mut().enumerate().rev() {
            *next = std::mem::replace(&mut uses.upcoming[*owner as usize], position as u32);
        }
        Ok(uses)
    }
}

impl Spelling {
    pub fn of(options: &Options) -> Self {
        Self { syntax: Syntax::of(options), greek: options.is_greek() }
    }

    /// A name for each λ, from left to right, that captures nothing.
    pub fn parameter_names(self, terms: &Terms, term: Term) -> Result<Vec<Cow<'_, str>>, Stop> {
        // Each leaf takes a character, and an application a space.
        terms.meter.check_output(terms.size(term).into())?;
        terms.check_with(terms.size(term) as usize * 64)?;
        let (mut uses, mut walk) = (Uses::of(terms, term, self.greek)?, Walk::new(term));
        let (mut names, mut hidden, mut position, mut serial) = (Vec::<Cow<str>>::new(), Vec::new(), 0, 3u64);
        while let Some(visit) = walk.next(terms) {
            terms.meter.work(4)?;
            let term = visit.term();
            match (visit, terms.node(term)) {
                (_, Node::Apply(..)) => {}
                (Visit::Enter(_), Node::Lambda(wish, _)) => {
                    let ((owner, end), wish) = (uses.lambdas[names.len()], terms.name(wish));
                    // Mini-Lambda lets no parameter hide another.
                    let is_parameter = |other: u32| {
                        self.syntax == Syntax::Mini
                            && uses.lambdas.binary_search_by_key(&other, |lambda| lambda.0).is_ok()
                    };
                    let is_free = |name: &Cow<str>| {
                        uses.owners
                            .get(name)
                            .is_none_or(|&other| uses.upcoming[other as usize] >= end && !is_parameter(other))
                    };
                    let stem = if self.syntax.is_operator(wish) { "op" } else { wish };
                    let near = ["'", "1", "2", "3"].into_iter().map(|suffix| format!("{stem}{suffix}").into());
                    let far = std::iter::repeat_with(|| {
                        serial += 1;
                        format!("{stem}{serial}").into()
                    });
                    let name = [stem.into()]
                        .into_iter()
                        .chain(near)
                        .chain(far)
                        .find(is_free)
                        .expect("there is no last number");
                    hidden.push((names.len(), uses.owners.insert(name.clone(), owner)));
                    names.push(name);
                }
                (_, Node::Lambda(..)) => match hidden.pop().expect("the λ was entered") {
                    (name, Some(outer)) => _ = uses.owners.insert(names[name].clone(), outer),
                    (name, None) => _ = uses.owners.remove(&names[name]),
                },
                _ => {
                    let (owner, next) = uses.leaves[position];
                    (uses.upcoming[owner as usize], position) = (next, position + 1);
                }
            }
        }
        Ok(names)
    }

    /// The outline of a term, with a mark on the node that has `marked` others before it in prefix order.
    pub fn outline(self, terms: &Terms, term: Term, marked: Option<u32>) -> Result<Outline, Stop> {
        let mut names = self.parameter_names(terms, term)?.into_iter();
        let (mut outline, mut walk, mut parts) = (Outline::default(), Walk::new(term), Parts(Vec::new()));
        let (mut scope, mut numbers, mut entered) = (Vec::new(), Vec::new(), 0);
        while let Some(visit) = walk.next(terms) {
            let term = visit.term();
            if let Visit::Enter(_) = visit {
                numbers.push(entered);
                entered += 1;
                scope.extend(if let Node::Lambda(..) = terms.node(term) { names.next() } else { None });
                if !terms.is_leaf(term) {
                    continue;
                }
            }
            let item = match terms.node(term) {
                Node::Variable(index) => outline.add(View::Word, &scope[scope.len() - 1 - index as usize]),
                Node::Apply(..) => {
                    let (function, argument) = parts.two();
                    outline.add(View::Apply(function, argument), "")
                }
                Node::Lambda(..) => {
                    let (name, body) = (scope.pop().expect("the λ was entered"), parts.one());
                    let (word, body) = pattern(terms, term, &outline, body).unwrap_or((name.into_owned(), body));
                    outline.add(View::Lambda(body), &word)
                }
                leaf => outline.add(View::Word, &leaf_word(terms, leaf, self.greek)),
            };
            if numbers.pop() == marked {
                outline.marked = Some(item);
            }
            parts.0.push(item);
            terms.meter.check_output(outline.bytes() / 8)?;
            terms.meter.work(4)?;
        }
        Ok(outline)
    }

    pub fn print(self, terms: &Terms, term: Term, marked: Option<u32>) -> Result<Printed, Stop> {
        let outline = self.outline(terms, term, marked)?;
        print(&outline, outline.root(), self.syntax, &terms.meter)
    }
}

/// The pattern and the body of a λ that was written `λ(x, y). M`, and is still what that stands for.
fn pattern(terms: &Terms, lambda: Term, outline: &Outline, body: Item) -> Option<(String, Item)> {
    const LONGEST: usize = 200;
    let Node::Lambda(name, inside) = terms.node(lambda) else { return None };
    let selects = |term, selector| matches!(terms.node(term), Node::Apply(f, a) if terms.node(f) == Node::Constant(Constant::Primitive(selector)) && terms.node(a) == Node::Variable(0));
    let Node::Apply(half, second) = terms.node(inside) else { return None };
    let Node::Apply(_, first) = terms.node(half) else { return None };
    (terms.symbols.is_hidden(name) && selects(first, Primitive::Fst) && selects(second, Primitive::Snd))
        .then_some(())?;
    let View::Apply(half, _) = outline.view(body) else { return None };
    let View::Apply(outer, _) = outline.view(half) else { return None };
    let View::Lambda(inner) = outline.view(outer) else { return None };
    let View::Lambda(rest) = outline.view(inner) else { return None };
    let (left, right) = (outline.word(outer), outline.word(inner));
    let others = right.strip_prefix('(').and_then(|tuple| tuple.strip_suffix(')')).unwrap_or(&right);
    (outline.marked.is_none_or(|marked| marked <= rest) && left.len() + right.len() < LONGEST)
        .then(|| (format!("({left}, {others})"), rest))
}
