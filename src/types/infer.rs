//! Type inference. A definition is polymorphic at each use; a parameter is not.
//!
//! Each application is one constraint. When one fails, or the types have become cyclic, inference is run again up
//! to the constraint at fault, so that the message can show the types as they were before it.

use rustc_hash::FxHashMap;

use super::graph::{Former, Scheme, Type, TypeNode, Types};
use crate::base::lease::table_bytes;
use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::base::problem::{Fallible, Fault, Hint, Problem};
use crate::base::symbols::Symbol;
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::languages::list::description;
use crate::languages::notation::PairNotation;
use crate::term::program::{Action, Program, Statement};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// Terms to infer together, each with the definition whose body it is.
type Bodies = [(Option<Global>, Term)];

/// That `term`, which is an application or a recursive body, needs `found` to be `expected`.
struct Constraint {
    number: usize,
    term: Term,
    expected: Type,
    found: Type,
    /// Whether what is applied is no function at all; `found` is then its type.
    not_a_function: bool,
}

/// What one attempt keeps from one term of a group to the next.
struct GroupInference {
    /// The types of the group's own definitions, which are not polymorphic within it.
    own: FxHashMap<Global, Type>,
    free: FxHashMap<Symbol, Type>,
    /// The number of constraints solved so far.
    solved: usize,
    /// The most that are to be solved.
    limit: usize,
}

enum Attempt {
    /// The types of the group, and the number of constraints.
    Solved(Vec<Type>, usize),
    StoppedAt(Constraint),
}

impl Types {
    /// The type of a definition, after those of all that it needs.
    pub fn of_definition(&mut self, program: &Program, global: Global) -> Fallible<Scheme> {
        self.prepare(program, vec![global])?;
        Ok(self.definitions[&global].clone())
    }

    pub fn of_term(&mut self, program: &Program, term: Term) -> Fallible<Scheme> {
        self.prepare(program, program.terms.globals(term))?;
        Ok(self.infer(&program.terms, &[(None, term)])?.remove(0))
    }

    /// Nothing for a statement without a term.
    pub fn of_statement(&mut self, program: &Program, statement: Statement) -> Fallible<Option<Scheme>> {
        let scheme = match statement.action {
            Action::Define(global) => self.of_definition(program, global),
            Action::Evaluate(term) => self.of_term(program, term),
            Action::Clear => return Ok(None),
        };
        scheme.map(Some).map_err(|fault| fault.or_at(statement.span))
    }

    fn prepare(&mut self, program: &Program, globals: Vec<Global>) -> Fallible<()> {
        for group in program.needed(globals, |global| self.definitions.contains_key(&global)) {
            let bodies: Vec<_> = group.iter().map(|&global| (Some(global), program.definition(global).body)).collect();
            let schemes = self.infer(&program.terms, &bodies)?;
            self.definitions.extend(group.into_iter().zip(schemes));
        }
        Ok(())
    }

    fn infer(&mut self, terms: &Terms, group: &Bodies) -> Fallible<Vec<Scheme>> {
        self.reset();
        for leaf in group.iter().flat_map(|&(_, term)| terms.leaves(term)) {
            if let Node::Constant(constant) = terms.node(leaf) {
                self.learn(constant)?;
            }
        }
        let (mut cyclic, failed) = match self.attempt(terms, group, usize::MAX)? {
            Attempt::Solved(types, _) if self.is_finite()? => return Ok(self.generalise(&types)?),
            Attempt::Solved(_, constraints) => (constraints, None),
            Attempt::StoppedAt(constraint) => (constraint.number, Some(constraint)),
        };
        self.attempt(terms, group, cyclic)?;
        if let Some(constraint) = failed
            && matches!(self.is_finite(), Ok(true))
        {
            return Err(self.blame(terms, &constraint, false));
        }
        // The types are finite after `finite` constraints and not after `cyclic`.
        let mut finite = 0;
        while cyclic - finite > 1 {
            let middle = finite.midpoint(cyclic);
            self.attempt(terms, group, middle)?;
            if self.is_finite()? {
                finite = middle;
            } else {
                cyclic = middle;
            }
        }
        match self.attempt(terms, group, finite)? {
            Attempt::StoppedAt(constraint) => Err(self.blame(terms, &constraint, true)),
            Attempt::Solved(..) => unreachable!("a later constraint made a cycle"),
        }
    }

    fn learn(&mut self, constant: Constant) -> Result<(), Stop> {
        if !self.constants.contains_key(&constant) {
            let root = self.parse(description(constant).map_or("a", |described| described.signature));
            let scheme = self.generalise(&[root])?.remove(0);
            self.constants.insert(constant, scheme);
        }
        Ok(())
    }

    /// Infers afresh, stopping before constraint number `limit` or at one that fails.
    fn attempt(&mut self, terms: &Terms, group: &Bodies, limit: usize) -> Result<Attempt, Stop> {
        self.reset();
        let mut inference = GroupInference { own: FxHashMap::default(), free: FxHashMap::default(), solved: 0, limit };
        for &(global, _) in group {
            if let Some(global) = global {
                inference.own.insert(global, self.add(TypeNode::Variable));
            }
        }
        let mut results = Vec::new();
        for &(global, body) in group {
            let found = match self.infer_body(terms, body, &mut inference)? {
                Ok(found) => found,
                Err(constraint) => return Ok(Attempt::StoppedAt(constraint)),
            };
            if let Some(global) = global {
                let constraint = Constraint {
                    number: inference.solved,
                    term: body,
                    expected: inference.own[&global],
                    found,
                    not_a_function: false,
                };
                if !self.solve(&constraint, &mut inference)? {
                    return Ok(Attempt::StoppedAt(constraint));
                }
            }
            results.push(found);
        }
        Ok(Attempt::Solved(results, inference.solved))
    }

    /// The type of one term of a group, or the constraint at which inference stops.
    fn infer_body(
        &mut self,
        terms: &Terms,
        body: Term,
        inference: &mut GroupInference,
    ) -> Result<Result<Type, Constraint>, Stop> {
        let mut walk = Walk::new(body);
        let mut parameters = Vec::new();
        let mut parts = Parts::default();
        while let Some(visit) = walk.next(terms) {
            self.check(0)?;
            self.meter.check_room(table_bytes::<(Symbol, Type)>(inference.free.len()))?;
            let term = visit.term();
            let made = match (visit, terms.node(term)) {
                (_, Node::Variable(index)) => parameters[parameters.len() - 1 - index as usize],
                (_, Node::Free(name)) => *inference.free.entry(name).or_insert_with(|| self.add(TypeNode::Variable)),
                (_, Node::Number(_)) if self.typing.has_naturals => Type::NAT,
                (_, Node::Number(_)) => Type::INT,
                (_, Node::Constant(constant)) => self.instantiate(&self.constants[&constant].clone())?,
                (_, Node::Global(global, _)) => match inference.own.get(&global) {
                    Some(&own) => own,
                    None => self.instantiate(&self.definitions[&global].clone())?,
                },
                (Visit::Enter(_), Node::Lambda(..)) => {
                    parameters.push(self.add(TypeNode::Variable));
                    continue;
                }
                (Visit::Enter(_), Node::Apply(..)) => continue,
                (Visit::Leave(_), Node::Lambda(..)) => {
                    let parameter = parameters.pop().expect("the λ was entered");
                    self.add(TypeNode::Formed(Former::Function, [parameter, parts.one()]))
                }
                (Visit::Leave(_), Node::Apply(..)) => {
                    let (function, argument) = parts.two();
                    let number = inference.solved;
                    let Some([parameter, result]) = self.as_function(function) else {
                        let constraint =
                            Constraint { number, term, expected: argument, found: function, not_a_function: true };
                        return Ok(Err(constraint));
                    };
                    let constraint =
                        Constraint { number, term, expected: parameter, found: argument, not_a_function: false };
                    if !self.solve(&constraint, inference)? {
                        return Ok(Err(constraint));
                    }
                    result
                }
            };
            parts.push(made);
        }
        Ok(Ok(parts.one()))
    }

    /// Solves the next constraint, unless it fails or the attempt is to stop before it.
    fn solve(&mut self, constraint: &Constraint, inference: &mut GroupInference) -> Result<bool, Stop> {
        if inference.solved >= inference.limit || !self.unify(constraint.expected, constraint.found)? {
            return Ok(false);
        }
        inference.solved += 1;
        Ok(true)
    }

    /// The parameter and the result of a type that is applied; a variable becomes a function.
    fn as_function(&mut self, applied: Type) -> Option<[Type; 2]> {
        let applied = self.find(applied);
        match self.shape(applied) {
            TypeNode::Formed(Former::Function, parts) => Some(parts),
            TypeNode::Variable => {
                let parts = [self.add(TypeNode::Variable), self.add(TypeNode::Variable)];
                self.shapes[applied.0 as usize] = TypeNode::Formed(Former::Function, parts);
                Some(parts)
            }
            _ => None,
        }
    }

    fn is_function(&mut self, node: Type) -> bool {
        let node = self.find(node);
        matches!(self.shape(node), TypeNode::Formed(Former::Function, _))
    }

    fn blame(&mut self, terms: &Terms, constraint: &Constraint, cyclic: bool) -> Fault {
        let (function, place) = match terms.node(constraint.term) {
            Node::Apply(function, argument) => (Some(function), argument),
            _ => (None, constraint.term),
        };
        let [found, expected] = self.sketch([constraint.found, constraint.expected]);
        let problem = if cyclic {
            Problem::InfiniteType { expected, found }
        } else if constraint.not_a_function {
            let hint = match function.map(|function| terms.node(function)) {
                Some(Node::Apply(..)) => Some(Hint::TooManyArguments),
                _ if self.typing.pairs == PairNotation::Ampersand && matches!(terms.node(place), Node::Constant(_)) => {
                    Some(Hint::FunctionFirst)
                }
                _ => None,
            };
            Problem::NotAFunction { found, hint }
        } else {
            let lacks_argument = self.is_function(constraint.found) && !self.is_function(constraint.expected);
            Problem::Mismatch { expected, found, hint: lacks_argument.then_some(Hint::TooFewArguments) }
        };
        problem.at(terms.span(place))
    }
}
