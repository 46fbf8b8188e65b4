//! Full laziness. In a combinator graph, what does not depend on a λ's variable is one node for all calls of that λ,
//! and is evaluated once. A fused rule would do it again at each call, so it is first bound outside the λ:
//!
//! ```text
//! λn y. y + nfib n        ⇒        λn. (λt. λy. y + t) (nfib n)
//! ```
//!
//! This is done only for work that has no bound. To do `n + 1` or `[1..n]` again costs a constant factor, and the
//! list is then not kept. What is mostly cheap, as `a * b` and `x = y` are, leaves a local function but does not come
//! between two parameters of one function.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::{Operation, Primitive};
use crate::combinator::terms::Global;
use crate::term::table::{Node, Term, Terms};

/// Closed data of more nodes, such as a long string, is made once.
const LARGE_DATA: u32 = 80;

/// What it takes to call a function.
#[derive(Clone, Copy)]
pub struct Cost {
    /// With fewer arguments it does nothing.
    pub arity: u32,
    /// Whether a call, and then each part of its result, takes a bounded number of steps.
    pub is_bounded: bool,
}

impl Cost {
    const UNKNOWN: Self = Self { arity: 0, is_bounded: false };

    /// As far as the term shows it at a glance.
    pub fn of_function(terms: &Terms, term: Term) -> Self {
        let arity = match terms.node(term) {
            Node::Apply(y, generator) if is_fixed_point(terms, y) => lambdas(terms, generator).saturating_sub(1),
            _ => lambdas(terms, term),
        };
        Self { arity, is_bounded: false }
    }

    fn of_constant(constant: Constant) -> Self {
        use Primitive::*;
        let is_long = matches!(constant, Constant::Primitive(Power | NumPower | Iterate | While | Force))
            || matches!(constant, Constant::Primitive(primitive) if (ShowNum..=FileMode).contains(&primitive));
        Self { arity: constant.arity(), is_bounded: !is_long && !constant.is_fixed_point() }
    }
}

fn lambdas(terms: &Terms, mut term: Term) -> u32 {
    let mut count = 0;
    while let Node::Lambda(_, body) = terms.node(term) {
        term = body;
        count += 1;
    }
    count
}

fn is_fixed_point(terms: &Terms, term: Term) -> bool {
    matches!(terms.node(term), Node::Constant(constant) if constant.is_fixed_point())
}

/// A subterm. Places are numbered in prefix order.
#[derive(Clone, Copy)]
struct Place {
    term: Term,
    /// The λs around it.
    depth: u32,
    /// The function at the end of its spine.
    head: Term,
    /// The arguments that it is sure to be given, just once. A λ that is given none may be called many times.
    given: u32,
    is_applied: bool,
    /// For a λ, of the function that its variable is known to be.
    bound: Cost,
    cost: Cost,
    /// Whether it is a call without a bound, and whether a part of it is.
    is_call: bool,
    has_call: bool,
    /// The depth inside the innermost λ whose variable it has; 0 if it is closed.
    level: u32,
}

struct Places<'a> {
    terms: &'a mut Terms,
    all: Vec<Place>,
}

/// The term with its shared work bound outside the λs that it does not depend on, and its cost as the definition `name`.
pub fn share_work(
    terms: &mut Terms,
    term: Term,
    name: Option<Global>,
    costs: &FxHashMap<Global, Cost>,
) -> Result<(Term, Cost), Stop> {
    terms.check_with(terms.size(term) as usize * size_of::<Place>())?;
    let unknown = Cost::UNKNOWN;
    let place = |(term, depth)| Place {
        term,
        depth,
        head: term,
        given: 0,
        is_applied: false,
        bound: unknown,
        cost: unknown,
        is_call: false,
        has_call: false,
        level: 0,
    };
    let mut places = Places { all: terms.subterms(term).map(place).collect(), terms };
    places.find_heads();
    places.find_contexts(costs);
    places.find_work(name)?;
    let shared = places.find_shared();
    let whole = places.all[0];
    let body = places.all[lambdas(places.terms, term) as usize];
    let is_bounded =
        !body.is_call && !body.has_call && (body.cost.is_bounded || body.cost.arity == 0 && body.depth > 0);
    let arity =
        shared.keys().filter(|&&binder| binder > 0).fold(whole.cost.arity, |arity, &binder| arity.min(binder as u32));
    let result = if shared.is_empty() { term } else { places.rebuild(&shared)? };
    Ok((result, Cost { arity, is_bounded }))
}

/// `sum = foldl (+) 0` as `λxs. foldl (+) 0 xs`, which is a function before it is evaluated.
pub fn with_parameters(terms: &mut Terms, term: Term, cost: Cost) -> Option<Term> {
    let Node::Apply(function, _) = terms.node(term) else { return None };
    if cost.arity == 0 || is_fixed_point(terms, function) || terms.is_lambda(terms.spine(term).0) {
        return None;
    }
    let name = terms.symbols.hidden("x");
    let parameters: Vec<Term> = (0..cost.arity).rev().map(|index| terms.add(Node::Variable(index))).collect();
    let call = terms.apply(term, parameters);
    Some((0..cost.arity).fold(call, |body, _| terms.lambda(name, body)))
}

/// The places that are to be bound just inside each λ, by the place of its body. Those at 0 go around the whole term.
type Shared = FxHashMap<usize, Vec<usize>>;

impl Places<'_> {
    fn node(&self, at: usize) -> Node {
        self.terms.node(self.all[at].term)
    }

    /// The place after all those of a subterm.
    fn after(&self, at: usize) -> usize {
        at + self.terms.size(self.all[at].term) as usize
    }

    fn has_head(&self, at: usize, is_wanted: impl Fn(Constant) -> bool) -> bool {
        matches!(self.terms.node(self.all[at].head), Node::Constant(constant) if is_wanted(constant))
    }

    fn is_error(&self, at: usize) -> bool {
        self.has_head(at, |head| matches!(head, Constant::Primitive(Primitive::Error | Primitive::NoMatch)))
    }

    fn is_constructor(&self, at: usize) -> bool {
        self.has_head(at, |head| match head {
            Constant::Primitive(primitive) => primitive.is_constructor(),
            _ => matches!(head, Constant::Pack(_)),
        })
    }

    /// The λ of a `let`, of a branch or of a pattern's failure is entered at most once each time that it is made.
    fn is_repeated(&self, at: usize) -> bool {
        let symbols = &self.terms.symbols;
        let is_failure = |name| symbols.is_hidden(name) && symbols.text(name) == "_";
        matches!(self.node(at), Node::Lambda(name, _) if self.all[at].given == 0 && !is_failure(name))
    }

    /// Whether a λ binds a translation's own function: the next equation, or in a comprehension's loop that loop. Each
    /// call of these is made just once, and so has nothing to share.
    fn is_made_up(&self, lambda: Term) -> bool {
        matches!(self.terms.node(lambda), Node::Lambda(name, _) if self.terms.symbols.is_hidden(name))
    }

    fn find_heads(&mut self) {
        for at in (0..self.all.len()).rev() {
            if let Node::Apply(..) = self.node(at) {
                self.all[at].head = self.all[at + 1].head;
            }
        }
    }

    /// From the root down: what each λ is given, and the cost of each leaf.
    fn find_contexts(&mut self, costs: &FxHashMap<Global, Cost>) {
        let mut scope = Vec::new();
        for at in 0..self.all.len() {
            let Place { depth, given, .. } = self.all[at];
            scope.truncate(depth as usize);
            match self.node(at) {
                Node::Variable(index) => self.all[at].cost = scope[(depth - 1 - index) as usize],
                Node::Global(global, _) => self.all[at].cost = costs.get(&global).copied().unwrap_or(Cost::UNKNOWN),
                Node::Constant(constant) => self.all[at].cost = Cost::of_constant(constant),
                Node::Number(_) | Node::Free(_) => {}
                Node::Lambda(..) => {
                    scope.push(self.all[at].bound);
                    self.all[at + 1].given = given.saturating_sub(1);
                }
                Node::Apply(function, argument) => {
                    let argument_at = self.after(at + 1);
                    self.all[at + 1].given = given.saturating_add(1);
                    self.all[at + 1].is_applied = true;
                    if self.terms.is_lambda(function) {
                        let is_bounded = self.terms.is_lambda(argument) && self.is_made_up(function);
                        self.all[at + 1].bound = Cost { is_bounded, ..Cost::of_function(self.terms, argument) };
                    } else if is_fixed_point(self.terms, function) {
                        let is_bounded = self.is_made_up(argument);
                        self.all[argument_at].bound =
                            Cost { is_bounded, ..Cost::of_function(self.terms, self.all[at].term) };
                        self.all[argument_at].given = 1;
                    } else if self.has_head(at, |head| matches!(head, Constant::Case(_))) {
                        self.all[argument_at].given = lambdas(self.terms, argument);
                    }
                }
            }
        }
    }

    /// From the leaves up: what each place depends on, and whether it has work.
    fn find_work(&mut self, name: Option<Global>) -> Result<(), Stop> {
        let mut levels = ResultStack::<BTreeSet<u32>>::default();
        for at in (0..self.all.len()).rev() {
            self.terms.meter.work(4)?;
            let depth = self.all[at].depth;
            let own = match self.node(at) {
                Node::Variable(index) => BTreeSet::from([depth - index]),
                Node::Lambda(_, inner) => {
                    let body = self.all[at + 1];
                    let arity = if self.terms.is_lambda(inner) { body.cost.arity + 1 } else { 1 };
                    self.all[at].cost = Cost { arity, is_bounded: true };
                    self.all[at].has_call = body.is_call || body.has_call;
                    let mut free = levels.one();
                    free.remove(&(depth + 1));
                    free
                }
                Node::Apply(..) => {
                    self.find_call(at, name);
                    let (first, second) = levels.two();
                    let (mut larger, smaller) =
                        if first.len() > second.len() { (first, second) } else { (second, first) };
                    larger.extend(smaller);
                    larger
                }
                _ => BTreeSet::new(),
            };
            self.all[at].level = own.last().copied().unwrap_or(0);
            levels.push(own);
        }
        Ok(())
    }

    fn find_call(&mut self, at: usize, name: Option<Global>) {
        let [function, argument] = [at + 1, self.after(at + 1)].map(|part| self.all[part]);
        let cost = if is_fixed_point(self.terms, function.term) {
            Cost::of_function(self.terms, self.all[at].term)
        } else {
            let is_bounded = function.cost.is_bounded && function.cost.arity > 0;
            Cost { arity: function.cost.arity.saturating_sub(1), is_bounded }
        };
        // In `x : from (x + 1)` the rest is paid for by whatever needs it.
        let is_itself = matches!(self.terms.node(argument.head), Node::Global(global, _) if Some(global) == name);
        let is_guarded = is_itself && self.is_constructor(at);
        let has_call = function.is_call || function.has_call || argument.has_call || (argument.is_call && !is_guarded);
        let is_error = self.is_error(at);
        let place = &mut self.all[at];
        place.cost = cost;
        place.is_call = cost.arity == 0 && !cost.is_bounded && !is_error;
        place.has_call = has_call && !is_error;
    }

    fn is_worth_sharing(&self, at: usize) -> bool {
        let Place { term, cost, is_call, has_call, level, .. } = self.all[at];
        let is_large_data = level == 0 && self.is_constructor(at) && self.terms.size(term) > LARGE_DATA;
        matches!(self.node(at), Node::Apply(..)) && cost.arity == 0 && (is_call || has_call || is_large_data)
    }

    /// Whether it takes long only on big numbers or large data; or is the `f z` of `f z x`, for a parameter f.
    fn is_mostly_cheap(&self, at: usize) -> bool {
        let Place { head, cost, is_applied, has_call, .. } = self.all[at];
        let Node::Apply(function, second) = self.node(at) else { return false };
        let primitive = match self.terms.node(head) {
            _ if cost.arity > 0 => return false,
            Node::Variable(_) => return is_applied,
            Node::Constant(Constant::Primitive(primitive)) if !has_call => primitive,
            _ => return false,
        };
        let Node::Apply(_, first) = self.terms.node(function) else { return false };
        let is_literal = |operand| matches!(self.terms.node(operand), Node::Number(_) | Node::Constant(_));
        let is_product =
            matches!(primitive.operation(), Some((Operation::Multiply | Operation::Divide | Operation::Modulo, _)));
        (is_product || primitive.relation_on_any().is_some()) && !is_literal(first) && !is_literal(second)
    }

    /// The largest such places that have a repeated λ between them and the innermost that they depend on.
    fn find_shared(&self) -> Shared {
        let mut shared = Shared::default();
        // For each level: the place of the body there, and the innermost level so far that a repeated λ has begun.
        let mut scope = vec![(0, 0)];
        let mut todo = vec![(0, 0)];
        while let Some((at, mut repeated)) = todo.pop() {
            let Place { depth, level, .. } = self.all[at];
            scope.truncate(depth as usize + 1);
            let mut level = level as usize;
            let is_mostly_cheap = self.is_mostly_cheap(at);
            while is_mostly_cheap && level > 0 && scope.get(level + 1).is_some_and(|next| next.0 == scope[level].0 + 1)
            {
                level += 1;
            }
            if repeated as usize > level && (is_mostly_cheap || self.is_worth_sharing(at)) {
                let body;
                (body, repeated) = scope[level];
                shared.entry(body).or_default().push(at);
            }
            match self.node(at) {
                Node::Lambda(..) => {
                    let repeated = if self.is_repeated(at) { depth + 1 } else { repeated };
                    scope.push((at + 1, repeated));
                    todo.push((at + 1, repeated));
                }
                Node::Apply(..) if !self.is_error(at) => {
                    todo.extend([(self.after(at + 1), repeated), (at + 1, repeated)])
                }
                _ => {}
            }
        }
        // One that is inside another must be bound before it.
        shared.values_mut().for_each(|places| places.reverse());
        shared
    }

    fn rebuild(self, shared: &Shared) -> Result<Term, Stop> {
        enum Task {
            /// A body, with the `let`s that go around it.
            Body(usize),
            /// A subterm, or the variable that it has been bound to.
            Use(usize),
            Build(usize),
            Join(usize),
            Bind(usize),
            Let,
        }
        let name = self.terms.symbols.hidden("shared");
        // In the new term: the levels of the variables of the old λs in scope, and of the places that have been bound.
        let mut scope: FxHashMap<u32, u32> = FxHashMap::default();
        let mut bound: FxHashMap<usize, u32> = FxHashMap::default();
        let mut depth = 0;
        let mut results = ResultStack::default();
        let mut tasks = vec![Task::Body(0)];
        while let Some(task) = tasks.pop() {
            self.terms.check()?;
            match task {
                Task::Body(at) => {
                    let values = shared.get(&at).map_or(&[][..], Vec::as_slice);
                    tasks.extend(values.iter().map(|_| Task::Let));
                    tasks.push(Task::Use(at));
                    tasks.extend(values.iter().rev().flat_map(|&value| [Task::Bind(value), Task::Build(value)]));
                }
                Task::Bind(at) => {
                    depth += 1;
                    bound.insert(at, depth);
                }
                Task::Let => {
                    let (value, body) = results.two();
                    let function = self.terms.lambda(name, body);
                    results.push(self.terms.apply(function, [value]));
                    depth -= 1;
                }
                Task::Use(at) if let Some(level) = bound.get(&at) => {
                    results.push(self.terms.add(Node::Variable(depth - level)))
                }
                Task::Use(at) | Task::Build(at) => match self.node(at) {
                    Node::Variable(index) => {
                        let level = scope[&(self.all[at].depth - index)];
                        results.push(self.terms.add(Node::Variable(depth - level)));
                    }
                    Node::Lambda(..) => {
                        depth += 1;
                        scope.insert(self.all[at].depth + 1, depth);
                        tasks.extend([Task::Join(at), Task::Body(at + 1)]);
                    }
                    Node::Apply(..) => tasks.extend([Task::Join(at), Task::Use(self.after(at + 1)), Task::Use(at + 1)]),
                    _ => results.push(self.all[at].term),
                },
                Task::Join(at) => {
                    depth -= u32::from(self.terms.is_lambda(self.all[at].term));
                    let joined = self.terms.with_parts(self.all[at].term, &mut results);
                    results.push(joined);
                }
            }
        }
        Ok(results.one())
    }
}
