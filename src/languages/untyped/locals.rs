//! The definitions of a `where`, as `let`s in an order in which each has what it needs.
//!
//! Those that need each other are the parts of one value, which is a fixed point:
//!
//! ```text
//! N where f = F; g = G    ≡  let group = Y (λgroup. (F, G)) in let f = first group in let g = second group in N
//! ```
//!
//! Within F and G, too, f and g stand for those parts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sugar::{NameUse, Parameter, Sugar};
use crate::base::components::components;
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::Combinator;
use crate::combinator::primitive::Primitive;
use crate::term::notes::Note;
use crate::term::table::{Node, Term};

/// What it takes to find the order of a `where`, for each of its definitions.
const BYTES_A_LOCAL: usize = 256;

pub struct Local {
    pub name: Symbol,
    pub span: Span,
    pub value: Term,
}

/// What the pairs of a group are made of. Strict evaluation must not need one member in order to reach another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupEncoding {
    /// `λz. z left right`
    Functions,
    /// The same, with each member under a λ of its own.
    Thunks,
    /// `cons left right`, which is lazy.
    Cells,
}

/// Definitions that need each other.
struct MutualGroup<'a> {
    members: Vec<&'a Local>,
    name: Symbol,
    pairing: GroupEncoding,
}

impl Sugar<'_> {
    /// `body where locals`, whose text starts at `from`. `delaying` is for groups that are not all functions.
    pub fn with_locals(
        &mut self,
        mut body: Term,
        from: u32,
        locals: &[Local],
        delaying: GroupEncoding,
    ) -> Fallible<Term> {
        self.terms.check_with(locals.len() * BYTES_A_LOCAL)?;
        // For each definition, its uses of the others.
        let mut needs: Vec<Vec<(usize, Term)>> = vec![Vec::new(); locals.len()];
        let mut seen = FxHashSet::default();
        for (index, local) in locals.iter().enumerate() {
            if !seen.insert(local.name) {
                return Err(Problem::LocalTwice(self.terms.name(local.name).into()).at(local.span));
            }
            for NameUse { place, leaf } in self.take_uses(local.name, from) {
                // A use belongs to the last definition that starts before it. If there is none, it is in the body.
                let started = locals.partition_point(|user| user.span.start <= place);
                if started > 0 {
                    needs[started - 1].push((index, leaf));
                }
            }
        }
        let needed = |index: usize| needs[index].iter().map(|&(other, _)| other).collect::<Vec<_>>();
        for indices in components((0..locals.len()).collect(), needed).into_iter().rev() {
            self.terms.check_with(locals.len() * BYTES_A_LOCAL)?;
            if let [only] = indices[..] {
                let Local { name, value, .. } = locals[only];
                let value = if needed(only).contains(&only) { self.fixed_point(name, value) } else { value };
                body = self.named(name, value, body);
                continue;
            }
            let members: Vec<_> = indices.iter().map(|&index| &locals[index]).collect();
            self.terms.members.extend(members.iter().map(|member| (member.value, member.name)));
            let are_functions = members.iter().all(|member| self.is_function(member));
            let pairing = if are_functions { GroupEncoding::Functions } else { delaying };
            let symbols = &mut self.terms.symbols;
            let name =
                if pairing == GroupEncoding::Functions { symbols.hidden("group") } else { symbols.fresh("group") };
            let group = MutualGroup { members, name, pairing };
            let mut packed = self.pack(&group);
            if pairing == GroupEncoding::Functions {
                packed = self.unpack(&group, packed)?;
            } else {
                self.fetch_at_uses(&group, &indices, &needs)?;
            }
            let value = self.fixed_point(name, packed);
            body = self.unpack(&group, body)?;
            body = self.named(name, value, body);
        }
        Ok(body)
    }

    /// A definition for each name of a pattern: `a = fst whole` and `b = snd whole` for `(a, b)`.
    pub fn parts_of(&mut self, whole: Symbol, pattern: &[Parameter]) -> Fallible<Vec<Local>> {
        let mut locals: Vec<Local> = Vec::new();
        // The selectors that lead to the next part, first to last.
        let mut path = Vec::new();
        for piece in pattern {
            match *piece {
                Parameter::Pair => path.push(Primitive::Fst),
                Parameter::Name(name, span) => {
                    let mut value = self.name(whole, span);
                    for &selector in &path {
                        let selector = self.primitive(selector, span);
                        value = self.terms.apply(selector, [value]);
                    }
                    self.terms.check()?;
                    let name = if self.terms.name(name) == "_" { self.terms.symbols.fresh("_") } else { name };
                    locals.push(Local { name, span, value });
                    while path.pop() == Some(Primitive::Snd) {}
                    path.push(Primitive::Snd);
                }
                Parameter::Typed(ref written) => {
                    let last = locals.last().expect("a type follows a name");
                    self.terms.notes.add(last.value, Note::Type(written.clone()));
                }
                Parameter::Nothing => {}
            }
        }
        Ok(locals)
    }

    fn is_function(&self, local: &Local) -> bool {
        self.terms.is_lambda(local.value)
    }

    /// `let name = value in body`
    fn named(&mut self, name: Symbol, value: Term, body: Term) -> Term {
        let function = self.terms.lambda(name, body);
        self.local(function, value)
    }

    /// A balanced tree of pairs, in which member i is reached by the bits of i, lowest last.
    fn pack(&mut self, group: &MutualGroup) -> Term {
        let mut items: Vec<Term> = group.members.iter().map(|member| member.value).collect();
        if group.pairing == GroupEncoding::Thunks {
            let ignored = self.terms.symbols.hidden("_");
            items = items.into_iter().map(|item| self.terms.lambda(ignored, item)).collect();
        }
        while items.len() > 1 {
            items = items.chunks(2).map(|two| self.pair(group.pairing, two)).collect();
        }
        items[0]
    }

    fn pair(&mut self, pairing: GroupEncoding, items: &[Term]) -> Term {
        let parts = [items[0], items.get(1).copied().unwrap_or_else(|| self.terms.constant(Combinator::I))];
        let pair = if pairing == GroupEncoding::Cells {
            let cons = self.terms.constant(Primitive::Cons);
            self.terms.apply(cons, parts)
        } else {
            let z = self.terms.symbols.hidden("z");
            let chooser = self.terms.add(Node::Free(z));
            let chosen = self.terms.apply(chooser, parts);
            self.terms.lambda(z, chosen)
        };
        self.terms.notes.add(pair, Note::Pair(parts));
        pair
    }

    /// One side of a pair: 0 or 1.
    fn part(&mut self, pairing: GroupEncoding, pair: Term, side: usize) -> Term {
        let terms = &mut *self.terms;
        let part = if pairing == GroupEncoding::Cells {
            let selector = terms.constant([Primitive::Head, Primitive::Tail][side]);
            terms.apply(selector, [pair])
        } else {
            let names = ["left", "right"].map(|name| terms.symbols.hidden(name));
            let chosen = terms.add(Node::Free(names[side]));
            let inner = terms.lambda(names[1], chosen);
            let chooser = terms.lambda(names[0], inner);
            terms.apply(pair, [chooser])
        };
        terms.notes.add(part, Note::Part(pair, side));
        part
    }

    /// The member at this index.
    fn fetch(&mut self, group: &MutualGroup, index: usize) -> Term {
        let mut value = self.terms.add(Node::Free(group.name));
        for bit in (0..group.members.len().next_power_of_two().ilog2()).rev() {
            value = self.part(group.pairing, value, index >> bit & 1);
        }
        if group.pairing == GroupEncoding::Thunks {
            let anything = self.terms.constant(Combinator::I);
            value = self.terms.apply(value, [anything]);
        }
        value
    }

    /// Makes each use of a member by another fetch it, so that it is evaluated only if that use is.
    fn fetch_at_uses(&mut self, group: &MutualGroup, indices: &[usize], needs: &[Vec<(usize, Term)>]) -> Fallible<()> {
        let places: FxHashMap<usize, usize> = indices.iter().copied().zip(0..).collect();
        for &(used, leaf) in indices.iter().flat_map(|&user| &needs[user]) {
            if let Some(&place) = places.get(&used) {
                let fetched = self.fetch(group, place);
                self.terms.replace(leaf, self.terms.node(fetched));
                self.terms.notes.transfer(fetched, leaf);
                self.terms.check()?;
            }
        }
        Ok(())
    }

    /// Binds the members' names around `body`.
    fn unpack(&mut self, group: &MutualGroup, mut body: Term) -> Fallible<Term> {
        let argument = self.terms.symbols.hidden("x");
        for (index, member) in group.members.iter().enumerate() {
            let mut value = self.fetch(group, index);
            // A function is fetched only when it is called, or strict evaluation would need the group to make it.
            if group.pairing == GroupEncoding::Functions && self.is_function(member) {
                let given = self.terms.add(Node::Free(argument));
                let call = self.terms.apply(value, [given]);
                value = self.terms.lambda(argument, call);
            }
            body = self.named(member.name, value, body);
            self.terms.check()?;
        }
        Ok(body)
    }
}
