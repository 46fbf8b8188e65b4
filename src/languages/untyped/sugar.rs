//! Builds terms from the surface forms. Variables are still names here; they are bound afterwards.
//!
//! ```text
//! let x = M in N       ≡  (λx. N) M
//! letrec f = M in N    ≡  (λf. N) (Y (λf. M))
//! λ(p, q). M           ≡  λz. (λp q. M) (fst z) (snd z)
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::fault::Fallible;
use crate::base::reservation::{SMALLEST_BLOCK, table_bytes};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::term::notes::{Annotation, Note};
use crate::term::table::{BinderKind, Node, Term, Terms};

/// A piece of a list of parameters, in prefix order: `(a, b) c` is `Pair a b c`.
#[derive(Clone)]
pub enum Parameter {
    Name(Symbol, Span),
    /// The type of the name before it.
    Typed(Annotation),
    Pair,
    Nothing,
}

/// A name in a term.
pub struct NameUse {
    pub place: u32,
    pub leaf: Term,
}

/// How things were written that their terms do not show, for the errors and warnings that come after parsing.
#[derive(Default)]
pub struct Spellings {
    /// Where `and` and `or` are used as operators, and so must be defined.
    pub infix_words: FxHashSet<u32>,
    /// Each λ that has one parameter of several letters, and whether it has no blank around its dot, as in the books.
    pub long_parameters: FxHashMap<Term, bool>,
    pub has_substitution: bool,
    /// Where an operator stands before its operands, without parentheses of its own.
    pub prefix_operators: FxHashSet<u32>,
    /// For the term of each definition that has parameters before its sign: their number, and the place of its name.
    pub heads: FxHashMap<Term, (usize, Span)>,
}

pub struct Sugar<'a> {
    pub terms: &'a mut Terms,
    pub spellings: &'a mut Spellings,
    /// Where each name is used and not yet bound, in order.
    uses: FxHashMap<Symbol, Vec<NameUse>>,
}

impl<'a> Sugar<'a> {
    pub fn new(terms: &'a mut Terms, spellings: &'a mut Spellings) -> Self {
        Self { terms, spellings, uses: FxHashMap::default() }
    }

    /// The memory of its tables.
    pub fn bytes(&self) -> usize {
        let names = self.uses.len();
        table_bytes::<(Symbol, Vec<NameUse>)>(names)
            + names * SMALLEST_BLOCK
            + table_bytes::<u32>(self.spellings.infix_words.len() + self.spellings.prefix_operators.len())
            + table_bytes::<(Term, (usize, Span))>(self.spellings.heads.len())
            + table_bytes::<(Term, bool)>(self.spellings.long_parameters.len())
    }

    pub fn name(&mut self, symbol: Symbol, span: Span) -> Term {
        let leaf = self.terms.add_at(Node::Free(symbol), span);
        self.uses.entry(symbol).or_default().push(NameUse { place: span.start, leaf });
        leaf
    }

    /// The uses of a name from this place on, which a binder now takes.
    pub fn take_uses(&mut self, name: Symbol, from: u32) -> Vec<NameUse> {
        let Some(uses) = self.uses.get_mut(&name) else { return Vec::new() };
        let earlier = uses.partition_point(|used| used.place < from);
        uses.split_off(earlier)
    }

    pub fn is_used(&self, name: Symbol, from: u32) -> bool {
        self.uses.get(&name).and_then(|uses| uses.last()).is_some_and(|used| used.place >= from)
    }

    /// `λ parameters. body`, where the body's text starts at `from`.
    pub fn function(&mut self, parameters: &[Parameter], mut body: Term, from: u32) -> Fallible<Term> {
        let mut annotation = None;
        for parameter in parameters.iter().rev() {
            match *parameter {
                Parameter::Typed(ref written) => annotation = Some(written.clone()),
                Parameter::Name(name, span) => {
                    self.take_uses(name, from);
                    body = self.terms.add_at(Node::Lambda(name, body), span.to(self.terms.span(body)));
                    if let Some(annotation) = annotation.take() {
                        self.terms.notes.add(body, Note::Parameter(annotation));
                    }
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
        sign: BinderKind,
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

    pub fn fixed_point(&mut self, name: Symbol, value: Term) -> Term {
        let y = self.terms.add(Node::Constant(Constant::Combinator(Combinator::Y)));
        self.terms.notes.add(y, Note::Recursion);
        let function = self.terms.lambda(name, value);
        self.terms.apply(y, [function])
    }

    /// The value of a definition whose text, from this place on, means itself by its own name.
    pub fn recursive(&mut self, name: Symbol, value: Term, from: u32) -> Term {
        self.take_uses(name, from);
        self.fixed_point(name, value)
    }

    /// `(λx. N) M`, where it stands for `let x = M in N`.
    pub fn local(&mut self, function: Term, value: Term) -> Term {
        let application = self.terms.apply(function, [value]);
        self.terms.notes.add(application, Note::Let);
        application
    }

    pub fn primitive(&mut self, primitive: Primitive, span: Span) -> Term {
        self.terms.add_at(Node::Constant(Constant::Primitive(primitive)), span)
    }
}
