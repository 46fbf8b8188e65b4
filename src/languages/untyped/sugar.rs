//! Builds terms from the surface forms. Variables are still names here; they are bound afterwards.
//!
//! ```text
//! let x = M in N       ≡  (λx. N) M
//! letrec f = M in N    ≡  (λf. N) (Y (λf. M))
//! λ(p, q). M           ≡  λz. (λp q. M) (fst z) (snd z)
//! N where f = M        ≡  let or letrec, in an order in which each definition has what it needs
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::components::components;
use crate::base::lease::{SMALLEST_BLOCK, table_bytes};
use crate::base::problem::{Fallible, Problem};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::term::table::{BinderSign, Node, Term, Terms};

/// What it takes to find the order of a `where`, for each of its definitions.
const BYTES_A_LOCAL: usize = 192;

/// A piece of a list of parameters, in prefix order: `(a, b) c` is `Pair a b c`.
#[derive(Clone, Copy)]
pub enum Parameter {
    Name(Symbol, Span),
    Pair,
    Nothing,
}

/// A definition of a `let` or a `where`.
pub struct Local {
    pub name: Symbol,
    pub span: Span,
    pub value: Term,
}

pub struct Sugar<'a> {
    pub terms: &'a mut Terms,
    /// Where `and` and `or` are used as operators, and so must be defined.
    pub infix_words: &'a mut FxHashSet<u32>,
    /// Where each name is used and not yet bound, in order.
    uses: FxHashMap<Symbol, Vec<u32>>,
}

impl<'a> Sugar<'a> {
    pub fn new(terms: &'a mut Terms, infix_words: &'a mut FxHashSet<u32>) -> Self {
        Self { terms, infix_words, uses: FxHashMap::default() }
    }

    /// The memory of its tables.
    pub fn bytes(&self) -> usize {
        let names = self.uses.len();
        table_bytes::<(Symbol, Vec<u32>)>(names) + names * SMALLEST_BLOCK + table_bytes::<u32>(self.infix_words.len())
    }

    pub fn name(&mut self, symbol: Symbol, span: Span) -> Term {
        self.uses.entry(symbol).or_default().push(span.start);
        self.terms.add_at(Node::Free(symbol), span)
    }

    /// The uses of a name from this place on, which a binder now takes.
    fn take_uses(&mut self, name: Symbol, from: u32) -> Vec<u32> {
        let Some(uses) = self.uses.get_mut(&name) else { return Vec::new() };
        let earlier = uses.partition_point(|&place| place < from);
        uses.split_off(earlier)
    }

    pub fn is_used(&self, name: Symbol, from: u32) -> bool {
        self.uses.get(&name).and_then(|uses| uses.last()).is_some_and(|&place| place >= from)
    }

    /// `λ parameters. body`, where the body's text starts at `from`.
    pub fn function(&mut self, parameters: &[Parameter], mut body: Term, from: u32) -> Fallible<Term> {
        for &parameter in parameters.iter().rev() {
            match parameter {
                Parameter::Name(name, span) => {
                    self.take_uses(name, from);
                    body = self.terms.add_at(Node::Lambda(name, body), span.to(self.terms.span(body)));
                }
                Parameter::Pair => body = self.terms.uncurried(body),
                Parameter::Nothing => {}
            }
            self.terms.check_with(size_of_val(parameters))?;
        }
        Ok(body)
    }

    /// The same, with a sign on each λ.
    pub fn abstraction(
        &mut self,
        parameters: &[Parameter],
        sign: BinderSign,
        mut body: Term,
        from: u32,
    ) -> Fallible<Term> {
        for parameter in parameters.rchunks(1) {
            body = self.function(parameter, body, from)?;
            if let [Parameter::Name(..)] = parameter {
                self.terms.set_sign(body, sign);
            }
        }
        Ok(body)
    }

    fn fixed_point(&mut self, name: Symbol, value: Term) -> Term {
        let y = self.terms.add(Node::Constant(Constant::Combinator(Combinator::Y)));
        let function = self.terms.lambda(name, value);
        self.terms.apply(y, [function])
    }

    /// The value of a definition whose text, from this place on, means itself by its own name.
    pub fn recursive(&mut self, name: Symbol, value: Term, from: u32) -> Term {
        self.take_uses(name, from);
        self.fixed_point(name, value)
    }

    /// `body where locals`, whose text starts at `from`.
    pub fn with_locals(&mut self, mut body: Term, from: u32, locals: &[Local]) -> Fallible<Term> {
        self.terms.check_with(locals.len() * BYTES_A_LOCAL)?;
        let mut needs = vec![Vec::new(); locals.len()];
        let mut seen = FxHashSet::default();
        for (index, local) in locals.iter().enumerate() {
            if !seen.insert(local.name) {
                return Err(Problem::LocalTwice(self.terms.name(local.name).into()).at(local.span));
            }
            for place in self.take_uses(local.name, from) {
                // A use belongs to the last definition that starts before it. If there is none, it is in the body.
                let started = locals.partition_point(|user| user.span.start <= place);
                if started > 0 {
                    needs[started - 1].push(index);
                }
            }
        }
        for group in components((0..locals.len()).collect(), |index| needs[index].clone()).into_iter().rev() {
            let (name, value) = match group[..] {
                [only] if needs[only].contains(&only) => {
                    (locals[only].name, self.fixed_point(locals[only].name, locals[only].value))
                }
                [only] => (locals[only].name, locals[only].value),
                _ => {
                    let members: Vec<_> = group.iter().map(|&index| &locals[index]).collect();
                    let tuple = self.terms.symbols.hidden("group");
                    let values = members.iter().map(|member| member.value).collect();
                    let packed = self.pack(values);
                    let packed = self.unpack(tuple, &members, packed)?;
                    body = self.unpack(tuple, &members, body)?;
                    (tuple, self.fixed_point(tuple, packed))
                }
            };
            let function = self.terms.lambda(name, body);
            body = self.terms.apply(function, [value]);
            self.terms.check_with(locals.len() * BYTES_A_LOCAL)?;
        }
        Ok(body)
    }

    /// A balanced tree of pairs `λz. z left right`, in which item i is reached by the bits of i, lowest last.
    fn pack(&mut self, mut items: Vec<Term>) -> Term {
        let z = self.terms.symbols.hidden("z");
        while items.len() > 1 {
            let pairs = items.chunks(2).map(|two| {
                let chooser = self.terms.add(Node::Free(z));
                let filler = self.terms.add(Node::Constant(Constant::Combinator(Combinator::I)));
                let chosen = self.terms.apply(chooser, [two[0], *two.get(1).unwrap_or(&filler)]);
                self.terms.lambda(z, chosen)
            });
            items = pairs.collect();
        }
        items[0]
    }

    /// Binds the members' names, around `body`, to their places in the tuple.
    fn unpack(&mut self, tuple: Symbol, members: &[&Local], mut body: Term) -> Fallible<Term> {
        let [left, right, argument] = ["left", "right", "x"].map(|name| self.terms.symbols.hidden(name));
        for (index, member) in members.iter().enumerate() {
            let terms = &mut *self.terms;
            let mut value = terms.add(Node::Free(tuple));
            for bit in (0..members.len().next_power_of_two().ilog2()).rev() {
                let side = terms.add(Node::Free([left, right][index >> bit & 1]));
                let inner = terms.lambda(right, side);
                let chooser = terms.lambda(left, inner);
                value = terms.apply(value, [chooser]);
            }
            // A function is fetched only when it is called, or strict evaluation would need the tuple to make it.
            if matches!(terms.node(member.value), Node::Lambda(..)) {
                let given = terms.add(Node::Free(argument));
                let call = terms.apply(value, [given]);
                value = terms.lambda(argument, call);
            }
            let function = terms.lambda(member.name, body);
            body = terms.apply(function, [value]);
            terms.check()?;
        }
        Ok(body)
    }

    pub fn primitive(&mut self, primitive: Primitive, span: Span) -> Term {
        self.terms.add_at(Node::Constant(Constant::Primitive(primitive)), span)
    }
}
