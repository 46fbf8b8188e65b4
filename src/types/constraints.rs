//! One pass over the terms of a group, which solves each constraint as it meets it.
//!
//! ```text
//! M N                  the type of M is a function, whose parameter is the type of N
//! let x = M in N       M comes first, and each x in N has a copy of its type
//! M : T                the type of M is T, whose variables must stay distinct variables
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{BASE, Type, TypeConstructor, TypeNode, Types};
use super::local::{LocalScheme, Snapshot};
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::{list_bytes, table_bytes};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::Combinator;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::term::notes::{Annotation, Note, TypeToken};
use crate::term::table::{Node, Term, Terms};

/// That `term` needs `found` to be `expected`.
pub(super) struct Constraint {
    pub term: Term,
    pub expected: Type,
    pub found: Type,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// The term is an application, and `found` the type of its argument.
    Argument,
    /// The term is an application, and `found` the type of what is applied, which is no function.
    Function,
    /// `found` is the type of the term itself.
    Own,
    /// The same, and `expected` has been written.
    Annotation,
    /// A variable of the annotation here has become `found`, or one with another.
    Variable(Symbol, Span),
}

pub(super) enum Failure {
    Stopped(Stop),
    /// The constraint fails, or the attempt is to stop before it.
    At(Constraint),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Each but the first takes the types of the parts that have been inferred since it was scheduled.
enum Task {
    Infer(Term),
    Apply(Term),
    EndLambda,
    /// With the number of rigid variables before the value.
    BindValue(Term, Snapshot, usize),
    EndLet,
    Pair,
    Part(Term, usize),
    CheckAnnotations(Term),
}

/// A variable of an annotation, which must stay a variable.
struct RigidVariable {
    name: Symbol,
    node: Type,
    span: Span,
    /// Whether later annotations mean it by this name.
    is_named: bool,
}

pub(super) struct Solver<'a> {
    types: &'a mut Types,
    terms: &'a Terms,
    /// The types of the group's own definitions, which are not polymorphic within it.
    own: FxHashMap<Global, Type>,
    free: FxHashMap<Symbol, Type>,
    bound: Vec<LocalScheme>,
    /// The generic nodes in those.
    generic: usize,
    rigid: Vec<RigidVariable>,
    named: FxHashMap<Symbol, Type>,
    tasks: Vec<Task>,
    parts: ResultStack<Type>,
    /// The number of constraints solved so far.
    pub solved: usize,
    /// The most that are to be solved.
    limit: usize,
}

impl<'a> Solver<'a> {
    pub fn new(types: &'a mut Types, terms: &'a Terms, limit: usize) -> Self {
        Self {
            types,
            terms,
            own: FxHashMap::default(),
            free: FxHashMap::default(),
            bound: Vec::new(),
            generic: 0,
            rigid: Vec::new(),
            named: FxHashMap::default(),
            tasks: Vec::new(),
            parts: ResultStack::default(),
            solved: 0,
            limit,
        }
    }

    /// The types of terms, each with the definition whose body it is.
    pub fn group(&mut self, group: &[(Option<Global>, Term)]) -> Result<Vec<Type>, Failure> {
        // These are made first, so that no `let` takes one for its own.
        for &(global, body) in group {
            if let Some(global) = global {
                self.own.insert(global, self.types.add(TypeNode::Variable));
            }
            for leaf in self.terms.leaves(body) {
                if let Node::Free(name) = self.terms.node(leaf) {
                    self.free.entry(name).or_insert_with(|| self.types.add(TypeNode::Variable));
                    self.check()?;
                }
            }
        }
        let mut results = Vec::new();
        for &(global, body) in group {
            self.tasks.push(Task::Infer(body));
            while let Some(task) = self.tasks.pop() {
                self.check()?;
                self.perform(task)?;
            }
            let found = self.parts.one();
            if let Some(global) = global {
                self.solve(body, self.own[&global], found, Reason::Own)?;
            }
            self.check_rigid_variables(body, 0)?;
            results.push(found);
        }
        Ok(results)
    }

    fn check(&self) -> Result<(), Stop> {
        self.types.check(0)?;
        let stacks = list_bytes(&self.bound) + self.generic * size_of::<Type>() + list_bytes(&self.tasks);
        self.types.meter.check_room(table_bytes::<(Symbol, Type)>(self.free.len()) + stacks)
    }

    fn perform(&mut self, task: Task) -> Result<(), Failure> {
        let result = match task {
            Task::Infer(term) => return Ok(self.infer(term)?),
            Task::Apply(term) => {
                let (function, argument) = self.parts.two();
                let Some([parameter, result]) = self.types.as_function(function) else {
                    return Err(self.failure(term, argument, function, Reason::Function));
                };
                self.solve(term, parameter, argument, Reason::Argument)?;
                result
            }
            Task::EndLambda => {
                let parameter = self.bound.pop().expect("the λ was entered").root;
                self.types.add(TypeNode::Constructed(TypeConstructor::Function, [parameter, self.parts.one()]))
            }
            Task::BindValue(value, snapshot, first_rigid) => {
                self.check_rigid_variables(value, first_rigid)?;
                let found = self.parts.one();
                // A continuation can come back to a `let` with another value, so then only a function has several types.
                let is_function = self.terms.is_lambda(value)
                    || self.terms.call(value).is_some_and(|(head, _)| head == Combinator::Y.into());
                let may_jump = self.types.constants.contains_key(&Primitive::CallCc.into()) && !is_function;
                let scheme = if may_jump {
                    LocalScheme::monomorphic(found)
                } else {
                    self.types.generalise_since(snapshot, &[found])?.remove(0)
                };
                self.generic += scheme.generic.len();
                self.bound.push(scheme);
                return Ok(());
            }
            Task::EndLet => {
                self.generic -= self.bound.pop().expect("the value was bound").generic.len();
                return Ok(());
            }
            Task::Pair => self.types.add(TypeNode::Constructed(TypeConstructor::Product, self.parts.two().into())),
            Task::Part(term, side) => {
                let sides = [self.types.add(TypeNode::Variable), self.types.add(TypeNode::Variable)];
                let pair = self.types.add(TypeNode::Constructed(TypeConstructor::Product, sides));
                let found = self.parts.one();
                self.solve(term, pair, found, Reason::Own)?;
                sides[side]
            }
            Task::CheckAnnotations(term) => self.check_annotations(term)?,
        };
        self.parts.push(result);
        Ok(())
    }

    /// Gives the type of a leaf, or schedules what it takes to find that of another term.
    fn infer(&mut self, term: Term) -> Result<(), Stop> {
        let notes = self.terms.notes.of(term);
        if notes.iter().any(|note| matches!(note, Note::Type(_) | Note::Signature(_))) {
            self.tasks.push(Task::CheckAnnotations(term));
        }
        for note in notes {
            if self.schedule_by_note(term, note) {
                return Ok(());
            }
        }
        let types = &mut *self.types;
        let leaf = match self.terms.node(term) {
            Node::Variable(index) => types.instantiate_local(&self.bound[self.bound.len() - 1 - index as usize])?,
            Node::Free(name) => self.free[&name],
            Node::Number(_) if types.typing.has_naturals => Type::NAT,
            Node::Number(_) => Type::INT,
            Node::Constant(constant) => types.instantiate(&types.constants[&constant].clone())?,
            Node::Global(global, _) => match self.own.get(&global) {
                Some(&own) => own,
                None => types.instantiate(&types.definitions[&global].clone())?,
            },
            Node::Lambda(_, body) => {
                let parameter = types.add(TypeNode::Variable);
                self.schedule_lambda(parameter, body);
                return Ok(());
            }
            Node::Apply(function, argument) => {
                self.tasks.extend([Task::Apply(term), Task::Infer(argument), Task::Infer(function)]);
                return Ok(());
            }
        };
        self.parts.push(leaf);
        Ok(())
    }

    fn schedule_lambda(&mut self, parameter: Type, body: Term) {
        self.bound.push(LocalScheme::monomorphic(parameter));
        self.tasks.extend([Task::EndLambda, Task::Infer(body)]);
    }

    /// Says whether the note decides how its term is inferred.
    fn schedule_by_note(&mut self, term: Term, note: &Note<Term>) -> bool {
        match (note, self.terms.node(term)) {
            (Note::Let, Node::Apply(function, value)) if let Node::Lambda(_, body) = self.terms.node(function) => {
                let bind = Task::BindValue(value, self.types.snapshot(), self.rigid.len());
                self.tasks.extend([Task::EndLet, Task::Infer(body), bind, Task::Infer(value)]);
            }
            (&Note::Pair([first, second]), node) => {
                // Both are under the λ of a Church pair, though they do not use it.
                if let Node::Lambda(..) = node {
                    self.bound.push(LocalScheme::monomorphic(Type::INT));
                    self.tasks.push(Task::EndLet);
                }
                self.tasks.extend([Task::Pair, Task::Infer(second), Task::Infer(first)]);
            }
            (&Note::Part(pair, side), _) => self.tasks.extend([Task::Part(term, side), Task::Infer(pair)]),
            (Note::Parameter(annotation), Node::Lambda(_, body)) => {
                let parameter = self.annotated(annotation, true);
                self.schedule_lambda(parameter, body);
            }
            _ => return false,
        }
        true
    }

    fn check_annotations(&mut self, term: Term) -> Result<Type, Failure> {
        let found = self.parts.one();
        for note in self.terms.notes.of(term) {
            if let Note::Type(annotation) | Note::Signature(annotation) = note {
                let expected = self.annotated(annotation, matches!(note, Note::Type(_)));
                self.solve(term, expected, found, Reason::Annotation)?;
            }
        }
        Ok(found)
    }

    /// The type that an annotation stands for. If it `shares_variables`, a letter means what it does in others.
    fn annotated(&mut self, annotation: &Annotation, shares_variables: bool) -> Type {
        let mut own = FxHashMap::default();
        let named = if shares_variables { &mut self.named } else { &mut own };
        let mut parts = ResultStack::default();
        for &sign in annotation.signs.iter() {
            let result = match sign {
                TypeToken::Base(name) => Type(BASE.iter().position(|&base| base == name).expect("it is a type") as u32),
                TypeToken::Variable(name) => *named.entry(name).or_insert_with(|| {
                    let node = self.types.add(TypeNode::Variable);
                    self.rigid.push(RigidVariable { name, node, span: annotation.span, is_named: shares_variables });
                    node
                }),
                TypeToken::Function => {
                    self.types.add(TypeNode::Constructed(TypeConstructor::Function, parts.two().into()))
                }
                TypeToken::Pair => self.types.add(TypeNode::Constructed(TypeConstructor::Product, parts.two().into())),
                TypeToken::Sum => self.types.add(TypeNode::Constructed(TypeConstructor::Sum, parts.two().into())),
                TypeToken::List => self.types.add(TypeNode::Constructed(TypeConstructor::List, [parts.one(); 2])),
            };
            parts.push(result);
        }
        parts.one()
    }

    /// Checks that the rigid variables of a term, from the `first` on, still stand for any type.
    fn check_rigid_variables(&mut self, term: Term, first: usize) -> Result<(), Failure> {
        let mut seen = FxHashSet::default();
        for RigidVariable { name, node, span, is_named } in self.rigid.split_off(first) {
            let found = self.types.find(node);
            let signature = if is_named { None } else { Some(span.start) };
            if !matches!(self.types.shape(found), TypeNode::Variable) || !seen.insert((signature, found)) {
                return Err(self.failure(term, found, found, Reason::Variable(name, span)));
            }
            if is_named {
                self.named.remove(&name);
            }
        }
        Ok(())
    }

    fn solve(&mut self, term: Term, expected: Type, found: Type, reason: Reason) -> Result<(), Failure> {
        if self.solved >= self.limit || !self.types.unify(expected, found)? {
            return Err(self.failure(term, expected, found, reason));
        }
        self.solved += 1;
        Ok(())
    }

    fn failure(&self, term: Term, expected: Type, found: Type, reason: Reason) -> Failure {
        Failure::At(Constraint { term, expected, found, reason })
    }
}
