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

use crate::base::choices::{Cps, Passing};
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::iswim::profile::iswim_name;
use crate::term::binder::Binder;
use crate::term::combinators::as_lambda;
use crate::term::table::{Node, Term, Terms};

/// The translation of a definition, and whether that is its value or a computation of it.
pub struct Translated {
    pub leaf: Node,
    pub is_value: bool,
}

/// The leaves that name the store's operations.
pub struct Store {
    pub empty: Node,
    pub get: Node,
    pub set: Node,
    pub once: Option<Node>,
}

enum Task<'a> {
    Translate(Term),
    Do(Box<dyn FnOnce(&mut Translator<'a>)>),
}

fn then<'a>(action: impl FnOnce(&mut Translator<'a>) + 'static) -> Task<'a> {
    Task::Do(Box::new(action))
}

pub struct Translator<'a> {
    terms: &'a mut Terms,
    cps: &'a Cps,
    globals: &'a FxHashMap<Global, Translated>,
    store: Option<&'a Store>,
    tasks: Vec<Task<'a>>,
    results: ResultStack<Term>,
    /// The new name of each variable in scope, and whether it stands for a value rather than a computation.
    scope: Vec<(Symbol, bool)>,
    s: Symbol,
}

impl<'a> Translator<'a> {
    pub fn new(
        terms: &'a mut Terms,
        cps: &'a Cps,
        globals: &'a FxHashMap<Global, Translated>,
        store: Option<&'a Store>,
    ) -> Self {
        let s = terms.symbols.hidden("s");
        Self { terms, cps, globals, store, tasks: Vec::new(), results: ResultStack::default(), scope: Vec::new(), s }
    }

    /// The term's translation with the identity as its continuation, and an empty store.
    pub fn applied(mut self, term: Term) -> Result<Term, Stop> {
        if let Some(&Store { empty, .. }) = self.store {
            self.tasks.push(then(move |this| {
                let run = this.results.one();
                let empty = this.terms.add(empty);
                let run = this.terms.lambda(this.s, run);
                this.push_application(run, [empty]);
            }));
        }
        self.with_identity(term);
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
                Task::Translate(term) => self.translate(term),
                Task::Do(action) => action(&mut self),
            }
        }
        let whole = self.results.one();
        Binder::bind(self.terms, whole)?;
        Ok(whole)
    }

    /// Does these next, in this order.
    fn schedule<const N: usize>(&mut self, tasks: [Task<'a>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn name(&mut self, name: Symbol) -> Term {
        self.terms.add(Node::Free(name))
    }

    fn push_application<const N: usize>(&mut self, function: Term, arguments: [Term; N]) {
        self.results.push(self.terms.apply(function, arguments));
    }

    /// `function (parts…, s)`
    fn call(&mut self, function: Term, parts: &[Term]) -> Term {
        let mut all = parts.to_vec();
        if self.store.is_some() {
            all.push(self.name(self.s));
        }
        let tuple = all.into_iter().rev().reduce(|rest, first| {
            let comma = self.terms.constant(Primitive::Tuple);
            self.terms.apply(comma, [first, rest])
        });
        self.terms.apply(function, tuple)
    }

    /// `λ(names…, s). body`
    fn lambda(&mut self, names: &[Symbol], body: Term) -> Term {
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
    fn wrap_in_lambda<const N: usize>(names: [Symbol; N]) -> Task<'a> {
        then(move |this| {
            let body = this.results.one();
            let function = this.lambda(&names, body);
            this.results.push(function);
        })
    }

    /// Passes the value on top to the continuation under it.
    fn pass_to_continuation() -> Task<'a> {
        then(|this| {
            let (k, value) = this.results.two();
            let call = this.call(k, &[value]);
            this.results.push(call);
        })
    }

    fn push_name(name: Symbol) -> Task<'a> {
        then(move |this| {
            let name = this.name(name);
            this.results.push(name);
        })
    }

    fn identity(&mut self) -> Term {
        let v = self.terms.symbols.hidden("v");
        let body = self.name(v);
        self.lambda(&[v], body)
    }

    /// Pushes `⟦term⟧(λv. v)`.
    fn with_identity(&mut self, term: Term) {
        let identity = self.identity();
        self.results.push(identity);
        self.tasks.push(Task::Translate(term));
    }

    /// Pushes `λk. ⟦term⟧k`.
    fn suspend(&mut self, term: Term) {
        let k = self.terms.symbols.fresh("k");
        self.schedule([Self::push_name(k), Task::Translate(term), Self::wrap_in_lambda([k])]);
    }

    /// Has the task that is scheduled next done with one more variable in scope, and gives that its new name.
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
        self.schedule([Self::push_name(k), Task::Translate(body), Self::wrap_in_lambda([x, k])]);
    }

    /// Has the operands evaluated to their names before the term that the task scheduled next leaves on top.
    fn evaluate(&mut self, operands: &[(Term, Symbol)]) {
        let mut ordered = operands.to_vec();
        if self.cps.argument_first {
            ordered.reverse();
        }
        for (operand, name) in ordered {
            self.schedule([Self::wrap_in_lambda([name]), Task::Translate(operand)]);
        }
    }

    /// A name for the continuation on top, which the tasks scheduled next use more than once.
    fn share_continuation(&mut self) -> Symbol {
        let given = self.results.one();
        if let Node::Free(k) = self.terms.node(given) {
            return k;
        }
        let k = self.terms.symbols.fresh("k");
        self.tasks.push(then(move |this| {
            let body = this.results.one();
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
                self.tasks.push(Task::Translate(lambda));
            }
            (Node::Constant(constant), _) => {
                let variables: Vec<_> =
                    (0..constant.arity()).rev().map(|index| self.terms.add(Node::Variable(index))).collect();
                let call = self.terms.apply(term, variables);
                let lambda = self.terms.lambdas(&["x", "y", "z"][..constant.arity() as usize], call);
                self.tasks.push(Task::Translate(lambda));
            }
            (Node::Lambda(name, body), _) => {
                self.tasks.push(Self::pass_to_continuation());
                self.function(name, body);
            }
            (Node::Apply(function, argument), _) => self.application(function, argument),
            (Node::Variable(index), _) => {
                let (name, is_value) = self.scope[self.scope.len() - 1 - index as usize];
                self.leaf(Node::Free(name), is_value);
            }
            (Node::Global(global, _), _) => {
                let Translated { leaf, is_value } = self.globals[&global];
                self.leaf(leaf, is_value);
            }
            (leaf @ Node::Free(_), _) => self.leaf(leaf, self.cps.by == Passing::Value),
            (leaf, _) => self.leaf(leaf, true),
        }
    }

    /// `k x` for a value, and `x k` for a computation.
    fn leaf(&mut self, leaf: Node, is_value: bool) {
        let k = self.results.one();
        let leaf = self.terms.add(leaf);
        let call = if is_value { self.call(k, &[leaf]) } else { self.call(leaf, &[k]) };
        self.results.push(call);
    }

    fn application(&mut self, function: Term, argument: Term) {
        let [m, n] = ["m", "n"].map(|name| self.terms.symbols.fresh(name));
        let call = then(move |this| {
            let (k, argument) = this.results.two();
            let function = this.name(m);
            let call = this.call(function, &[argument, k]);
            this.results.push(call);
        });
        if self.cps.by == Passing::Value {
            self.evaluate(&[(function, m), (argument, n)]);
            self.schedule([Self::push_name(n), call]);
        } else {
            self.evaluate(&[(function, m)]);
            self.schedule([then(move |this| this.suspend(argument)), call]);
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Term], span: Span) {
        let names: Vec<_> = ["m", "n"].iter().take(operands.len()).map(|name| self.terms.symbols.fresh(name)).collect();
        let named: Vec<_> = operands.iter().copied().zip(names.iter().copied()).collect();
        match (primitive, operands) {
            (Primitive::Exit | Primitive::Exit1 | Primitive::Exit2, _) => {
                let result = match primitive {
                    Primitive::Exit1 => self.terms.literal(1.into()),
                    Primitive::Exit2 => self.terms.literal(2.into()),
                    _ => Node::Constant(Primitive::Unit.into()),
                };
                // The continuation is dropped.
                self.results.one();
                self.results.push(self.terms.add(result));
            }
            (Primitive::Sequence, &[_, second]) => {
                self.evaluate(&named[..1]);
                self.tasks.push(Task::Translate(second));
            }
            (Primitive::If, &[_, yes, no]) => self.conditional(named[0], yes, no),
            (Primitive::Cons, &[head, tail]) => self.lazy_cons(head, tail),
            (Primitive::Fix, &[function]) => self.fixed_point(function, names[0]),
            (Primitive::CallCc, _) => {
                let k = self.share_continuation();
                self.evaluate(&named);
                let call = self.call_with_continuation(names[0], k);
                self.results.push(call);
            }
            _ => {
                self.evaluate(&named);
                let k = self.results.one();
                let values = names.into_iter().map(|name| self.name(name)).collect();
                let body = self.operation(primitive, values, k, span);
                self.results.push(body);
            }
        }
    }

    /// `⟦if C then M else N⟧k = ⟦C⟧(λm. if m then ⟦M⟧k else ⟦N⟧k)`
    fn conditional(&mut self, (condition, m): (Term, Symbol), yes: Term, no: Term) {
        let k = self.share_continuation();
        self.evaluate(&[(condition, m)]);
        let choose = then(move |this| {
            let (yes, no) = this.results.two();
            let choice = this.terms.constant(Primitive::If);
            let condition = this.name(m);
            this.push_application(choice, [condition, yes, no]);
        });
        self.schedule([Self::push_name(k), Task::Translate(yes), Self::push_name(k), Task::Translate(no), choose]);
    }

    /// `⟦cons M N⟧k = k (cons ⟦M⟧(λv. v) ⟦N⟧(λv. v))`
    fn lazy_cons(&mut self, head: Term, tail: Term) {
        let cell = then(|this| {
            let (head, tail) = this.results.two();
            let cons = this.terms.constant(Primitive::Cons);
            this.push_application(cons, [head, tail]);
        });
        self.schedule([
            then(move |this| this.with_identity(head)),
            then(move |this| this.with_identity(tail)),
            cell,
            Self::pass_to_continuation(),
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
        let comma = self.terms.constant(Primitive::Tuple);
        let unit = self.terms.constant(Primitive::Unit);
        let outcome = self.terms.apply(comma, [unit, result]);
        self.terms.apply(k, [outcome])
    }

    /// `⟦fix (λf. M)⟧k = k (fix (λf. ⟦M⟧(λv. v)))`, in which f is a value under either convention.
    fn fixed_point(&mut self, function: Term, m: Symbol) {
        let tie = |f| {
            then(move |this| {
                let body = this.results.one();
                let fix = this.terms.constant(Primitive::Fix);
                let function = this.terms.lambda(f, body);
                this.push_application(fix, [function]);
            })
        };
        if let Node::Lambda(name, body) = self.terms.node(function) {
            let f = self.bind(name, true);
            self.schedule([tie(f), Self::pass_to_continuation()]);
            self.with_identity(body);
            return;
        }
        let f = self.terms.symbols.fresh("f");
        self.evaluate(&[(function, m)]);
        self.schedule([tie(f), Self::pass_to_continuation()]);
        let function = self.name(m);
        let itself = self.name(f);
        let identity = self.identity();
        let itself = self.as_argument(itself);
        let call = self.call(function, &[itself, identity]);
        self.results.push(call);
    }

    /// A value as it is passed to a function.
    fn as_argument(&mut self, value: Term) -> Term {
        if self.cps.by == Passing::Value {
            return value;
        }
        let k = self.terms.symbols.fresh("k");
        let continuation = self.name(k);
        let body = self.call(continuation, &[value]);
        self.lambda(&[k], body)
    }

    /// `f (λ(v, k'). k v, k)`
    fn call_with_continuation(&mut self, f: Symbol, k: Symbol) -> Term {
        let [v, dropped] = ["v", "_"].map(|name| self.terms.symbols.fresh(name));
        let [function, value, jump, current] = [f, v, k, k].map(|name| self.name(name));
        let body = if self.cps.by == Passing::Value { self.call(jump, &[value]) } else { self.call(value, &[jump]) };
        let escape = self.lambda(&[v, dropped], body);
        let escape = self.as_argument(escape);
        self.call(function, &[escape, current])
    }
}
