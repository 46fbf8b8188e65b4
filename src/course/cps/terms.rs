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

use super::{Meaning, Store};
use crate::combinator::{Combinator, Constant, Global, Parts, Primitive, Symbol};
use crate::course::redex::saturated;
use crate::meter::Stop;
use crate::options::{Cps, Passing};
use crate::term::{Binder, Node, Term, Terms, as_lambda};
use rustc_hash::FxHashMap;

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
    meanings: &'a FxHashMap<Global, Meaning>,
    store: Option<&'a Store>,
    tasks: Vec<Task<'a>>,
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
        Self { terms, cps, meanings, store, tasks: Vec::new(), made: Parts(Vec::new()), scope: Vec::new(), s }
    }

    /// The term's translation with the identity as its continuation, and an empty store.
    pub fn applied(mut self, term: Term) -> Result<Term, Stop> {
        if let Some(&Store { empty, .. }) = self.store {
            self.tasks.push(then(move |t| {
                let (run, empty) = (t.made.one(), t.terms.add(empty));
                let run = t.terms.lambda(t.s, run);
                t.push_application(run, [empty]);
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
                Task::Translate(term) => self.translate(term),
                Task::Do(action) => action(&mut self),
            }
        }
        let whole = self.made.one();
        Binder::bind(self.terms, whole).map(|()| whole)
    }

    /// Does these next, in this order.
    fn plan<const N: usize>(&mut self, tasks: [Task<'a>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn name(&mut self, name: Symbol) -> Term {
        self.terms.add(Node::Free(name))
    }

    fn constant(&mut self, primitive: Primitive) -> Term {
        self.terms.add(Node::Constant(Constant::Primitive(primitive)))
    }

    fn push_application<const N: usize>(&mut self, function: Term, arguments: [Term; N]) {
        self.made.0.push(self.terms.apply(function, arguments));
    }

    /// `function (parts…, s)`
    fn call(&mut self, function: Term, parts: &[Term]) -> Term {
        let all: Vec<_> = parts.iter().copied().chain(self.store.map(|_| self.name(self.s))).collect();
        let tuple = all.into_iter().rev().reduce(|rest, first| {
            let comma = self.constant(Primitive::Tuple);
            self.terms.apply(comma, [first, rest])
        });
        self.terms.apply(function, tuple)
    }

    /// `λ(names…, s). body`
    fn receiving(&mut self, names: &[Symbol], body: Term) -> Term {
        let all = names.iter().copied().chain(self.store.map(|_| self.s)).rev().enumerate().collect::<Vec<_>>();
        all.into_iter().fold(body, |body, (index, name)| {
            let function = self.terms.lambda(name, body);
            if index > 0 { self.terms.uncurried(function) } else { function }
        })
    }

    /// Puts `λ(names…, s).` around the term on top.
    fn abstracting<const N: usize>(names: [Symbol; N]) -> Task<'a> {
        then(move |t| {
            let body = t.made.one();
            let function = t.receiving(&names, body);
            t.made.0.push(function);
        })
    }

    /// Passes the value on top to the continuation under it.
    fn returning() -> Task<'a> {
        then(|t| {
            let (k, value) = t.made.two();
            let call = t.call(k, &[value]);
            t.made.0.push(call);
        })
    }

    fn pushing(name: Symbol) -> Task<'a> {
        then(move |t| {
            let name = t.name(name);
            t.made.0.push(name);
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
        self.made.0.push(identity);
        self.tasks.push(Task::Translate(term));
    }

    /// Pushes `λk. ⟦term⟧k`.
    fn suspend(&mut self, term: Term) {
        let k = self.terms.symbols.fresh("k");
        self.plan([Self::pushing(k), Task::Translate(term), Self::abstracting([k])]);
    }

    /// Has the task that is planned next done with one more variable in scope, and gives that its new name.
    fn bind(&mut self, name: Symbol, is_value: bool) -> Symbol {
        let new = self.terms.symbols.fresh(&super::iswim_name(self.terms.name(name)));
        self.scope.push((new, is_value));
        self.tasks.push(then(|t| _ = t.scope.pop()));
        new
    }

    /// Pushes `λ(x, k). ⟦body⟧k`.
    fn function(&mut self, name: Symbol, body: Term) {
        let (x, k) = (self.bind(name, self.cps.by == Passing::Value), self.terms.symbols.fresh("k"));
        self.plan([Self::pushing(k), Task::Translate(body), Self::abstracting([x, k])]);
    }

    /// Has the operands evaluated to their names before the term that the task planned next leaves on top.
    fn evaluate(&mut self, operands: &[(Term, Symbol)]) {
        let mut ordered = operands.to_vec();
        if self.cps.argument_first {
            ordered.reverse();
        }
        ordered
            .into_iter()
            .for_each(|(operand, name)| self.plan([Self::abstracting([name]), Task::Translate(operand)]));
    }

    /// A name for the continuation on top, which the tasks planned next use more than once.
    fn share_continuation(&mut self) -> Symbol {
        let given = self.made.one();
        if let Node::Free(k) = self.terms.node(given) {
            return k;
        }
        let k = self.terms.symbols.fresh("k");
        self.tasks.push(then(move |t| {
            let body = t.made.one();
            let function = t.terms.lambda(k, body);
            t.push_application(function, [given]);
        }));
        k
    }

    fn translate(&mut self, term: Term) {
        let (leaf, is_value) = match (self.terms.node(term), saturated(self.terms, term)) {
            (_, Some((Constant::Combinator(Combinator::Y), operands))) => {
                return self.primitive(Primitive::Fix, &operands);
            }
            (_, Some((Constant::Primitive(primitive), operands))) => return self.primitive(primitive, &operands),
            (Node::Constant(Constant::Combinator(combinator)), _) if combinator != Combinator::Y => {
                return self.tasks.push(Task::Translate(as_lambda(self.terms, combinator)));
            }
            (Node::Constant(constant), _) => {
                let variables: Vec<_> =
                    (0..constant.arity()).rev().map(|index| self.terms.add(Node::Variable(index))).collect();
                let call = self.terms.apply(term, variables);
                return self
                    .tasks
                    .push(Task::Translate(self.terms.lambdas(&["x", "y", "z"][..constant.arity() as usize], call)));
            }
            (Node::Lambda(name, body), _) => {
                self.tasks.push(Self::returning());
                return self.function(name, body);
            }
            (Node::Apply(function, argument), _) => return self.application(function, argument),
            (Node::Variable(index), _) => {
                let (name, is_value) = self.scope[self.scope.len() - 1 - index as usize];
                (Node::Free(name), is_value)
            }
            (Node::Global(global, _), _) => (self.meanings[&global].leaf, self.meanings[&global].is_value),
            (leaf @ Node::Free(_), _) => (leaf, self.cps.by == Passing::Value),
            (leaf, _) => (leaf, true),
        };
        let (k, leaf) = (self.made.one(), self.terms.add(leaf));
        let call = if is_value { self.call(k, &[leaf]) } else { self.call(leaf, &[k]) };
        self.made.0.push(call);
    }

    fn application(&mut self, function: Term, argument: Term) {
        let [m, n] = ["m", "n"].map(|name| self.terms.symbols.fresh(name));
        let call = then(move |t| {
            let ((k, argument), function) = (t.made.two(), t.name(m));
            let call = t.call(function, &[argument, k]);
            t.made.0.push(call);
        });
        if self.cps.by == Passing::Value {
            self.evaluate(&[(function, m), (argument, n)]);
            self.plan([Self::pushing(n), call]);
        } else {
            self.evaluate(&[(function, m)]);
            self.plan([then(move |t| t.suspend(argument)), call]);
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Term]) {
        let names: Vec<_> = ["m", "n"].iter().take(operands.len()).map(|name| self.terms.symbols.fresh(name)).collect();
        let named: Vec<_> = operands.iter().copied().zip(names.iter().copied()).collect();
        match (primitive, operands) {
            (Primitive::Exit | Primitive::Exit1 | Primitive::Exit2, _) => {
                let number = self.terms.literal((if primitive == Primitive::Exit1 { 1 } else { 2 }).into());
                let result =
                    if primitive == Primitive::Exit { self.constant(Primitive::Unit) } else { self.terms.add(number) };
                self.made.one();
                self.made.0.push(result);
            }
            (Primitive::Sequence, &[_, second]) => {
                self.evaluate(&named[..1]);
                self.tasks.push(Task::Translate(second));
            }
            (Primitive::If, &[_, yes, no]) => {
                let (k, condition) = (self.share_continuation(), names[0]);
                self.evaluate(&named[..1]);
                let choose = then(move |t| {
                    let ((yes, no), choice, condition) = (t.made.two(), t.constant(Primitive::If), t.name(condition));
                    t.push_application(choice, [condition, yes, no]);
                });
                self.plan([Self::pushing(k), Task::Translate(yes), Self::pushing(k), Task::Translate(no), choose]);
            }
            (Primitive::Cons, &[head, tail]) => {
                let cell = then(|t| {
                    let ((head, tail), cons) = (t.made.two(), t.constant(Primitive::Cons));
                    t.push_application(cons, [head, tail]);
                });
                self.plan([
                    then(move |t| t.run_alone(head)),
                    then(move |t| t.run_alone(tail)),
                    cell,
                    Self::returning(),
                ]);
            }
            (Primitive::Fix, &[function]) => self.fixed_point(function, names[0]),
            (Primitive::CallCc, _) => {
                let k = self.share_continuation();
                self.evaluate(&named);
                let call = self.call_with_continuation(names[0], k);
                self.made.0.push(call);
            }
            _ => {
                self.evaluate(&named);
                let (k, values) = (self.made.one(), names.into_iter().map(|name| self.name(name)).collect());
                let body = self.operation(primitive, values, k);
                self.made.0.push(body);
            }
        }
    }

    /// What a primitive does once its operands are values.
    fn operation(&mut self, primitive: Primitive, values: Vec<Term>, k: Term) -> Term {
        let (store, head) = match (primitive, self.store) {
            (Primitive::Read, Some(store)) => (Some(self.name(self.s)), store.get),
            (Primitive::Assign, Some(store)) => (Some(self.name(self.s)), store.set),
            _ => (None, Node::Constant(Constant::Primitive(primitive))),
        };
        let head = self.terms.add(head);
        let result = self.terms.apply(head, store.into_iter().chain(values));
        if primitive != Primitive::Assign {
            return self.call(k, &[result]);
        }
        let (comma, unit) = (self.constant(Primitive::Tuple), self.constant(Primitive::Unit));
        let outcome = self.terms.apply(comma, [unit, result]);
        self.terms.apply(k, [outcome])
    }

    /// `⟦fix (λf. M)⟧k = k (fix (λf. ⟦M⟧(λv. v)))`, in which f is a value under either convention.
    fn fixed_point(&mut self, function: Term, m: Symbol) {
        let tie = |f| {
            then(move |t| {
                let (body, fix) = (t.made.one(), t.constant(Primitive::Fix));
                let function = t.terms.lambda(f, body);
                t.push_application(fix, [function]);
            })
        };
        if let Node::Lambda(name, body) = self.terms.node(function) {
            let f = self.bind(name, true);
            self.plan([tie(f), Self::returning()]);
            return self.run_alone(body);
        }
        let f = self.terms.symbols.fresh("f");
        self.evaluate(&[(function, m)]);
        self.plan([tie(f), Self::returning()]);
        let (function, itself, identity) = (self.name(m), self.name(f), self.identity());
        let itself = self.as_argument(itself);
        let call = self.call(function, &[itself, identity]);
        self.made.0.push(call);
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
