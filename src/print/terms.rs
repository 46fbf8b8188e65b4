//! λ terms with names again. A λ keeps the name that the user gave it, unless that would capture a name in its
//! body: `(λx y. x) y` reduces to `λy'. y`.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::named_tree::{BYTES_AN_ITEM, Item, NamedTree};
use super::page::Printed;
use super::style::Style;
use super::tree::View;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::base::span::Span;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::constants::constant_word;
use crate::languages::notation::{Spelling, Syntax};
use crate::print::tree::Tree;
use crate::term::program::{Action, Program, Statement};
use crate::term::substitution::path;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// The text of a leaf that is no bound variable.
pub fn leaf_word(terms: &Terms, leaf: Node, spelling: Spelling) -> Cow<'_, str> {
    match leaf {
        Node::Free(name) | Node::Global(_, name) => terms.name(name).into(),
        Node::Constant(constant) => constant_word(&terms.symbols, constant, spelling),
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
    fn bytes(&self) -> usize {
        let lists = list_bytes(&self.upcoming) + list_bytes(&self.leaves) + list_bytes(&self.lambdas);
        lists + table_bytes::<(Cow<str>, u32)>(self.owners.len())
    }

    fn of(terms: &'a Terms, term: Term, spelling: Spelling) -> Result<Self, Stop> {
        let mut uses = Self::default();
        let mut walk = Walk::new(term);
        let mut open = Vec::<usize>::new();
        while let Some(visit) = walk.next(terms) {
            terms.meter.work(4)?;
            terms.meter.check_room(uses.bytes() + list_bytes(&open))?;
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
                (_, leaf) => *uses.owners.entry(leaf_word(terms, leaf, spelling)).or_insert(new),
            };
            if owner == new {
                uses.upcoming.push(NEVER);
            }
            uses.leaves.push((owner, NEVER));
        }
        for (position, (owner, next)) in uses.leaves.iter_mut().enumerate().rev() {
            *next = std::mem::replace(&mut uses.upcoming[*owner as usize], position as u32);
        }
        Ok(uses)
    }
}

impl Spelling {
    /// A name for each λ, from left to right, that captures nothing.
    pub fn parameter_names(self, terms: &Terms, term: Term) -> Result<Vec<Cow<'_, str>>, Stop> {
        // Each leaf takes a character, and an application a space.
        terms.meter.check_output(terms.size(term).into())?;
        terms.check()?;
        terms.meter.check_room(terms.size(term) as usize * BYTES_AN_ITEM)?;
        let mut uses = Uses::of(terms, term, self)?;
        let mut walk = Walk::new(term);
        let mut names = Vec::<Cow<str>>::new();
        let mut hidden = Vec::new();
        let mut position = 0;
        let mut serial = 3u64;
        while let Some(visit) = walk.next(terms) {
            terms.meter.work(4)?;
            let term = visit.term();
            match (visit, terms.node(term)) {
                (_, Node::Apply(..)) => {}
                (Visit::Enter(_), Node::Lambda(wish, _)) => {
                    let (owner, end) = uses.lambdas[names.len()];
                    let name = self.choose_name(terms.name(wish), end, &uses, &mut serial);
                    hidden.push((names.len(), uses.owners.insert(name.clone(), owner)));
                    names.push(name);
                    terms.meter.check_room(uses.bytes() + list_bytes(&names) + list_bytes(&hidden))?;
                }
                (_, Node::Lambda(..)) => match hidden.pop().expect("the λ was entered") {
                    (name, Some(outer)) => _ = uses.owners.insert(names[name].clone(), outer),
                    (name, None) => _ = uses.owners.remove(&names[name]),
                },
                _ => {
                    let (owner, next) = uses.leaves[position];
                    uses.upcoming[owner as usize] = next;
                    position += 1;
                }
            }
        }
        Ok(names)
    }

    /// The name nearest to `wish` that captures nothing in a body which ends before the leaf `end`. `serial` is the
    /// last number that was tried as a suffix, so that many clashes do not each count up from the start.
    fn choose_name<'a>(self, wish: &'a str, end: u32, uses: &Uses, serial: &mut u64) -> Cow<'a, str> {
        let is_free = |name: &str| {
            let Some(&other) = uses.owners.get(name) else { return true };
            // Mini-Lambda lets no parameter hide another.
            let hides_parameter = self.syntax == Syntax::Parenthesised
                && uses.lambdas.binary_search_by_key(&other, |lambda| lambda.0).is_ok();
            uses.upcoming[other as usize] >= end && !hides_parameter
        };
        let stem = if self.syntax.is_operator(wish) { "op" } else { wish };
        if is_free(stem) {
            return stem.into();
        }
        for suffix in ["'", "1", "2", "3"] {
            let name = format!("{stem}{suffix}");
            if is_free(&name) {
                return name.into();
            }
        }
        loop {
            *serial += 1;
            let name = format!("{stem}{serial}");
            if is_free(&name) {
                return name.into();
            }
        }
    }

    /// The tree of a term, with a highlight on the node that has `highlighted` others before it in prefix order.
    pub fn tree(self, terms: &Terms, term: Term, highlighted: Option<u32>) -> Result<NamedTree, Stop> {
        let names = self.parameter_names(terms, term)?;
        // Each name is in that list, and may be in scope as well.
        let mut reservation = Reservation::new(&terms.meter);
        reservation.resize(2 * list_bytes(&names))?;
        let mut names = names.into_iter();
        let mut tree = NamedTree::new(&terms.meter);
        let mut walk = Walk::new(term);
        let mut parts = ResultStack::default();
        let mut scope = Vec::new();
        let mut numbers = Vec::new();
        let mut entered = 0;
        while let Some(visit) = walk.next(terms) {
            let term = visit.term();
            if let Visit::Enter(_) = visit {
                numbers.push(entered);
                entered += 1;
                if let Node::Lambda(..) = terms.node(term) {
                    scope.push(names.next().expect("each λ has a name"));
                }
                if !terms.is_leaf(term) {
                    continue;
                }
            }
            let item = match terms.node(term) {
                Node::Variable(index) => tree.add(View::Word, &scope[scope.len() - 1 - index as usize]),
                Node::Apply(..) => {
                    let (function, argument) = parts.two();
                    tree.add(View::Apply(function, argument), "")
                }
                Node::Lambda(..) => {
                    let name = scope.pop().expect("the λ was entered");
                    let body = parts.one();
                    let (word, body) = pattern(terms, term, &tree, body).unwrap_or((name.into_owned(), body));
                    tree.add(terms.sign(term).map_or(View::Lambda(body), |sign| View::Bracket(body, sign)), &word)
                }
                leaf => tree.add(View::Word, &leaf_word(terms, leaf, self)),
            };
            if numbers.pop() == highlighted {
                tree.highlighted = Some(item);
            }
            parts.push(item);
            terms.meter.check_output(tree.bytes() / 8)?;
            tree.check_memory()?;
            terms.meter.work(4)?;
        }
        Ok(tree)
    }

    /// The tree of a statement that has a term.
    pub fn statement(
        self,
        program: &Program,
        statement: Statement,
        highlighted: Option<u32>,
    ) -> Result<NamedTree, Stop> {
        let mut tree = self.tree(&program.terms, program.term(statement).expect("it has a term"), highlighted)?;
        if let Some(name) = program.defined_name(statement) {
            tree.define(program.terms.name(name), program.arity(statement));
        }
        Ok(tree)
    }
}

/// Each of these prints on one line.
impl Style {
    pub fn term(self, terms: &Terms, term: Term) -> Result<Printed, Stop> {
        self.on_one_line(&self.spelling.tree(terms, term, None)?, terms)
    }

    /// The subterm at a place, with its variables under the names of their λs.
    pub fn subterm(self, terms: &mut Terms, whole: Term, place: u32) -> Result<Printed, Stop> {
        let mut path = path(terms, whole, place);
        let (part, _) = path.pop().expect("a path has an end");
        let open = terms.with_names(part, &terms.parameters_along(&path))?;
        self.term(terms, open)
    }

    /// Both sides of a rule, with a sign between.
    pub fn rule(self, program: &Program, global: Global, sign: &str) -> Result<Printed, Stop> {
        let statement = Statement { action: Action::Define(global), span: Span::NOWHERE };
        let tree = self.spelling.statement(program, statement, None)?;
        let start = format!("{} {sign} ", tree.head.as_deref().unwrap_or_default());
        Ok(Printed::from(start).then(self.on_one_line(&tree, &program.terms)?))
    }

    fn on_one_line(self, tree: &NamedTree, terms: &Terms) -> Result<Printed, Stop> {
        tree.print(self.spelling.syntax, Self { width: None, ..self }.page(&terms.meter, ""))
    }
}

/// The pattern and the body of a λ that was written `λ(x, y). M`, and is still what that stands for.
fn pattern(terms: &Terms, lambda: Term, tree: &NamedTree, body: Item) -> Option<(String, Item)> {
    const LONGEST: usize = 200;
    let Node::Lambda(name, inside) = terms.node(lambda) else { return None };
    let selects = |term, selector| {
        let Node::Apply(function, argument) = terms.node(term) else { return false };
        terms.node(function) == Node::Constant(Constant::Primitive(selector))
            && terms.node(argument) == Node::Variable(0)
    };
    let Node::Apply(half, second) = terms.node(inside) else { return None };
    let Node::Apply(_, first) = terms.node(half) else { return None };
    if !(terms.symbols.is_hidden(name) && selects(first, Primitive::Fst) && selects(second, Primitive::Snd)) {
        return None;
    }
    let View::Apply(half, _) = tree.view(body) else { return None };
    let View::Apply(outer, _) = tree.view(half) else { return None };
    let View::Lambda(inner) = tree.view(outer) else { return None };
    let View::Lambda(rest) = tree.view(inner) else { return None };
    let left = tree.word(outer);
    let right = tree.word(inner);
    let others = right.strip_prefix('(').and_then(|tuple| tuple.strip_suffix(')')).unwrap_or(&right);
    let hides_highlight = tree.highlighted.is_some_and(|highlighted| highlighted > rest);
    if hides_highlight || left.len() + right.len() >= LONGEST {
        return None;
    }
    Some((format!("({left}, {others})"), rest))
}
