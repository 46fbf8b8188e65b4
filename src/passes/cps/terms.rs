//! The translation of one term. `⟦M⟧k` evaluates M and passes the result to k.
//!
//! ```text
//!              by value                              by name
//! ⟦x⟧k         k x                                   x k
//! ⟦λx. M⟧k     k (λ(x, k'). ⟦M⟧k')                   the same
//! ⟦M N⟧k       ⟦M⟧(λm. ⟦N⟧(λn. m (n, k)))            ⟦M⟧(λm. m (λk'. ⟦N⟧k', k))
//! ⟦M + N⟧k     ⟦M⟧(λm. ⟦N⟧(λn. k (m + n)))           the same
//! ⟦Exit⟧k      ()                                    the same
//! ```
//!
//! With state, a store `s` travels beside each value and each continuation: `k (x, s)`, `m (n, k, s)`. A constant that
//! lacks arguments is first given λs for them. The parts of a `cons` stay lazy: each is a computation of its own.
//!
//! There is no recursion. A stack holds the terms made so far, and each `Translate` finds its k on top of it.

use rustc_hash::FxHashMap;

use super::meaning::{Meaning, Store};
use crate::base::choices::{Cps, Passing};
use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::iswim::profile::iswim_name;
use crate::term::binder::Binder;
use crate::term::combinators::as_lambda;
use crate::term::table::{Node, Term, Terms};

enum CpsTask<'a> {
    Translate(Term),
    Do(Box<dyn FnOnce(&mut Translator<'a>)>),
}

fn then<'a>(action: impl FnOnce(&mut Translator<'a>) + 'static) -> CpsTask<'a> {
    CpsTask::Do(Box::new(action))
}

pub struct Translator<'a> {
    terms: &'a mut Terms,
    cps: &'a Cps,
    meanings: &'a FxHashMap<Global, Meaning>,
    store: Option<&'a Store>,
    tasks: Vec<CpsTask<'a>>,
    made: Parts<Term>,
    /// The new name of each variable in scope, and whether it stands for a value rather than a computation.
    scope: Vec<(Symbol, bool)>,
    s: Symbol,
}

impl<'a> Translator<'a> {
    pub fn new(
        terms: &'a mut Terms,
        cps: &'a Cps,
        meanings: &'a FxHashMap<Global, Meaning>,
        store: Option<&'a Store>,
    ) -> Self {
        let s = terms.symbols.hidden("s");
        Self { terms, cps, meanings, store, tasks: Vec::new(), made: Parts::default(), scope: Vec::new(), s }
    }

    /// The term's translation with the identity as its continuation, and an empty store.
    pub fn applied(mut self, term: Term) -> Result<Term, Stop> {
        if let Some(&Store { empty, .. }) = self.store {
            self.tasks.push(then(move |this| {
                let run = this.made.one();
                let empty = this.terms.add(empty);
                let run = this.terms.lambda(this.s, run);
                this.push_application(run, [empty]);
            }));
        }
        self.run_alone(term);
        self.finish()
    }

    /// The same, but with no continuation for a λ, which is a value already.
    pub fn value(mut self, term: Term) -> Result<Term, Stop> {
        let Node::Lambda(name, body) = self.terms.node(term) else { return self.applied(term) };
        self.function(name, body);
        self.finish()
    }

    /// `λk. ⟦term⟧k`
    pub fn computation(mut self, term: Term) -> Result<Term, Stop> {
        self.suspend(term);
        self.finish()
    }

    fn finish(mut self) -> Result<Term, Stop> {
        while let Some(task) = self.tasks.pop() {
            self.terms.check_with(self.tasks.len() * 48)?;
            match task {
                CpsTask::Translate(term) => self.translate(term),
                CpsTask::Do(action) => action(&mut self),
            }
        }
        let whole = self.made.one();
        Binder::bind(self.terms, whole)?;
        Ok(whole)
    }

    /// Does these next, in this order.
    fn plan<const N: usize>(&mut self, tasks: [CpsTask<'a>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn name(&mut self, name: Symbol) -> Term {
        self.terms.add(Node::Free(name))
    }

    fn constant(&mut self, primitive: Primitive) -> Term {
        self.terms.add(Node::Constant(Constant::Primitive(primitive)))
    }

    fn push_application<const N: usize>(&mut self, function: Term, arguments: [Term; N]) {
        self.made.push(self.terms.apply(function, arguments));
    }

    /// `function (parts…, s)`
    fn call(&mut self, function: Term, parts: &[Term]) -> Term {
        let mut all = parts.to_vec();
        if self.store.is_some() {
            all.push(self.name(self.s));
        }
        let tuple = all.into_iter().rev().reduce(|rest, first| {
            let comma = self.constant(Primitive::Tuple);
            self.terms.apply(comma, [first, rest])
        });
        self.terms.apply(function, tuple)
    }

    /// `λ(names…, s). body`
    fn receiving(&mut self, names: &[Symbol], body: Term) -> Term {
        let mut all = names.to_vec();
        if self.store.is_some() {
            all.push(self.s);
        }
        let mut function = body;
        for (index, name) in all.into_iter().rev().enumerate() {
            function = self.terms.lambda(name, function);
            if index > 0 {
                function = self.terms.uncurried(function);
            }
        }
        function
    }

    /// Puts `λ(names…, s).` around the term on top.
    fn abstracting<const N: usize>(names: [Symbol; N]) -> CpsTask<'a> {
        then(move |this| {
            let body = this.made.one();
            let function = this.receiving(&names, body);
            this.made.push(function);
        })
    }

    /// Passes the value on top to the continuation under it.
    fn returning() -> CpsTask<'a> {
        then(|this| {
            let (k, value) = this.made.two();
            let call = this.call(k, &[value]);
            this.made.push(call);
        })
    }

    fn pushing(name: Symbol) -> CpsTask<'a> {
        then(move |this| {
            let name = this.name(name);
            this.made.push(name);
        })
    }

    fn identity(&mut self) -> Term {
        let v = self.terms.symbols.hidden("v");
        let body = self.name(v);
        self.receiving(&[v], body)
    }

    /// Pushes `⟦term⟧(λv. v)`.
    fn run_alone(&mut self, term: Term) {
        let identity = self.identity();
        self.made.push(identity);
        self.tasks.push(CpsTask::Translate(term));
    }

    /// Pushes `λk. ⟦term⟧k`.
    fn suspend(&mut self, term: Term) {
        let k = self.terms.symbols.fresh("k");
        self.plan([Self::pushing(k), CpsTask::Translate(term), Self::abstracting([k])]);
    }

    /// Has the task that is planned next done with one more variable in scope, and gives that its new name.
    fn bind(&mut self, name: Symbol, is_value: bool) -> Symbol {
        let new = self.terms.symbols.fresh(&iswim_name(self.terms.name(name)));
        self.scope.push((new, is_value));
        self.tasks.push(then(|this| _ = this.scope.pop()));
        new
    }

    /// Pushes `λ(x, k). ⟦body⟧k`.
    fn function(&mut self, name: Symbol, body: Term) {
        let x = self.bind(name, self.cps.by == Passing::Value);
        let k = self.terms.symbols.fresh("k");
        self.plan([Self::pushing(k), CpsTask::Translate(body), Self::abstracting([x, k])]);
    }

    /// Has the operands evaluated to their names before the term that the task planned next leaves on top.
    fn evaluate(&mut self, operands: &[(Term, Symbol)]) {
        let mut ordered = operands.to_vec();
        if self.cps.argument_first {
            ordered.reverse();
        }
        for (operand, name) in ordered {
            self.plan([Self::abstracting([name]), CpsTask::Translate(operand)]);
        }
    }

    /// A name for the continuation on top, which the tasks planned next use more than once.
    fn share_continuation(&mut self) -> Symbol {
        let given = self.made.one();
        if let Node::Free(k) = self.terms.node(given) {
            return k;
        }
        let k = self.terms.symbols.fresh("k");
        self.tasks.push(then(move |this| {
            let body = this.made.one();
            let function = this.terms.lambda(k, body);
            this.push_application(function, [given]);
        }));
        k
    }

    fn translate(&mut self, term: Term) {
        let span = self.terms.span(term);
        match (self.terms.node(term), self.terms.saturated(term)) {
            (_, Some((Constant::Combinator(Combinator::Y), operands))) => {
                self.primitive(Primitive::Fix, &operands, span)
            }
            (_, Some((Constant::Primitive(primitive), operands))) => self.primitive(primitive, &operands, span),
            (Node::Constant(Constant::Combinator(combinator)), _) if combinator != Combinator::Y => {
                let lambda = as_lambda(self.terms, combinator);
                self.tasks.push(CpsTask::Translate(lambda));
            }
            (Node::Constant(constant), _) => {
                let variables: Vec<_> =
                    (0..constant.arity()).rev().map(|index| self.terms.add(Node::Variable(index))).collect();
                let call = self.terms.apply(term, variables);
                let lambda = self.terms.lambdas(&["x", "y", "z"][..constant.arity() as usize], call);
                self.tasks.push(CpsTask::Translate(lambda));
            }
            (Node::Lambda(name, body), _) => {
                self.tasks.push(Self::returning());
                self.function(name, body);
            }
            (Node::Apply(function, argument), _) => self.application(function, argument),
            (Node::Variable(index), _) => {
                let (name, is_value) = self.scope[self.scope.len() - 1 - index as usize];
                self.leaf(Node::Free(name), is_value);
            }
            (Node::Global(global, _), _) => {
                let Meaning { leaf, is_value } = self.meanings[&global];
                self.leaf(leaf, is_value);
            }
            (leaf @ Node::Free(_), _) => self.leaf(leaf, self.cps.by == Passing::Value),
            (leaf, _) => self.leaf(leaf, true),
        }
    }

    /// `k x` for a value, and `x k` for a computation.
    fn leaf(&mut self, leaf: Node, is_value: bool) {
        let k = self.made.one();
        let leaf = self.terms.add(leaf);
        let call = if is_value { self.call(k, &[leaf]) } else { self.call(leaf, &[k]) };
        self.made.push(call);
    }

    fn application(&mut self, function: Term, argument: Term) {
        let [m, n] = ["m", "n"].map(|name| self.terms.symbols.fresh(name));
        let call = then(move |this| {
            let (k, argument) = this.made.two();
            let function = this.name(m);
            let call = this.call(function, &[argument, k]);
            this.made.push(call);
        });
        if self.cps.by == Passing::Value {
            self.evaluate(&[(function, m), (argument, n)]);
            self.plan([Self::pushing(n), call]);
        } else {
            self.evaluate(&[(function, m)]);
            self.plan([then(move |this| this.suspend(argument)), call]);
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Term], span: Span) {
        let names: Vec<_> = ["m", "n"].iter().take(operands.len()).map(|name| self.terms.symbols.fresh(name)).collect();
        let named: Vec<_> = operands.iter().copied().zip(names.iter().copied()).collect();
        match (primitive, operands) {
            (Primitive::Exit | Primitive::Exit1 | Primitive::Exit2, _) => {
                let number = self.terms.literal((if primitive == Primitive::Exit1 { 1 } else { 2 }).into());
                let result =
                    if primitive == Primitive::Exit { self.constant(Primitive::Unit) } else { self.terms.add(number) };
                self.made.one();
                self.made.push(result);
            }
            (Primitive::Sequence, &[_, second]) => {
                self.evaluate(&named[..1]);
                self.tasks.push(CpsTask::Translate(second));
            }
            (Primitive::If, &[_, yes, no]) => self.conditional(named[0], yes, no),
            (Primitive::Cons, &[head, tail]) => self.lazy_cell(head, tail),
            (Primitive::Fix, &[function]) => self.fixed_point(function, names[0]),
            (Primitive::CallCc, _) => {
                let k = self.share_continuation();
                self.evaluate(&named);
                let call = self.call_with_continuation(names[0], k);
                self.made.push(call);
            }
            _ => {
                self.evaluate(&named);
                let k = self.made.one();
                let values = names.into_iter().map(|name| self.name(name)).collect();
                let body = self.operation(primitive, values, k, span);
                self.made.push(body);
            }
        }
    }

    /// `⟦if C then M else N⟧k = ⟦C⟧(λm. if m then ⟦M⟧k else ⟦N⟧k)`
    fn conditional(&mut self, (condition, m): (Term, Symbol), yes: Term, no: Term) {
        let k = self.share_continuation();
        self.evaluate(&[(condition, m)]);
        let choose = then(move |this| {
            let (yes, no) = this.made.two();
            let choice = this.constant(Primitive::If);
            let condition = this.name(m);
            this.push_application(choice, [condition, yes, no]);
        });
        self.plan([Self::pushing(k), CpsTask::Translate(yes), Self::pushing(k), CpsTask::Translate(no), choose]);
    }

    /// `⟦cons M N⟧k = k (cons ⟦M⟧(λv. v) ⟦N⟧(λv. v))`
    fn lazy_cell(&mut self, head: Term, tail: Term) {
        let cell = then(|this| {
            let (head, tail) = this.made.two();
            let cons = this.constant(Primitive::Cons);
            this.push_application(cons, [head, tail]);
        });
        self.plan([
            then(move |this| this.run_alone(head)),
            then(move |this| this.run_alone(tail)),
            cell,
            Self::returning(),
        ]);
    }

    /// What a primitive does once its operands are values.
    fn operation(&mut self, primitive: Primitive, values: Vec<Term>, k: Term, span: Span) -> Term {
        let (store, head) = match (primitive, self.store) {
            (Primitive::Read, Some(store)) => (Some(self.name(self.s)), store.get),
            (Primitive::Assign, Some(store)) => (Some(self.name(self.s)), store.set),
            _ => (None, Node::Constant(Constant::Primitive(primitive))),
        };
        let head = self.terms.add(head);
        let result = self.terms.apply(head, store.into_iter().chain(values));
        self.terms.set_span(result, span);
        if primitive != Primitive::Assign {
            return self.call(k, &[result]);
        }
        let comma = self.constant(Primitive::Tuple);
        let unit = self.constant(Primitive::Unit);
        let outcome = self.terms.apply(comma, [unit, result]);
        self.terms.apply(k, [outcome])
    }

    /// `⟦fix (λf. M)⟧k = k (fix (λf. ⟦M⟧(λv. v)))`, in which f is a value under either convention.
    fn fixed_point(&mut self, function: Term, m: Symbol) {
        let tie = |f| {
            then(move |this| {
                let body = this.made.one();
                let fix = this.constant(Primitive::Fix);
                let function = this.terms.lambda(f, body);
                this.push_application(fix, [function]);
            })
        };
        if let Node::Lambda(name, body) = self.terms.node(function) {
            let f = self.bind(name, true);
            self.plan([tie(f), Self::returning()]);
            self.run_alone(body);
            return;
        }
        let f = self.terms.symbols.fresh("f");
        self.evaluate(&[(function, m)]);
        self.plan([tie(f), Self::returning()]);
        let function = self.name(m);
        let itself = self.name(f);
        let identity = self.identity();
        let itself = self.as_argument(itself);
        let call = self.call(function, &[itself, identity]);
        self.made.push(call);
    }

    /// A value as it is passed to a function.
    fn as_argument(&mut self, value: Term) -> Term {
        if self.cps.by == Passing::Value {
            return value;
        }
        let k = self.terms.symbols.fresh("k");
        let continuation = self.name(k);
        let body = self.call(continuation, &[value]);
        self.receiving(&[k], body)
    }

    /// `f (λ(v, k'). k v, k)`
    fn call_with_continuation(&mut self, f: Symbol, k: Symbol) -> Term {
        let [v, dropped] = ["v", "_"].map(|name| self.terms.symbols.fresh(name));
        let [function, value, jump, current] = [f, v, k, k].map(|name| self.name(name));
        let body = if self.cps.by == Passing::Value { self.call(jump, &[value]) } else { self.call(value, &[jump]) };
        let escape = self.receiving(&[v, dropped], body);
        let escape = self.as_argument(escape);
        self.call(function, &[escape, current])
    }
}
