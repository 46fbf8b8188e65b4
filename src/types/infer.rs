//! Type inference. A definition is polymorphic at each use; a parameter is not.
//!
//! Each application is one constraint. When one fails, or the types have become cyclic, inference is run again up
//! to the constraint at fault, so that the message can show the types as they were before it.

use super::{Former, Scheme, Shape, Type, Types};
use crate::combinator::{Constant, Global, Parts, Symbol};
use crate::error::{Fallible, Fault, Hint, Problem};
use crate::library;
use crate::meter::Stop;
use crate::program::Program;
use crate::term::{Node, Term, Terms, Visit, Walk};
use rustc_hash::FxHashMap;

/// Terms to infer together, each with the definition whose body it is.
type Group = [(Option<Global>, Term)];

/// That `term`, which is an application or a recursive body, needs `found` to be `expected`.
struct Constraint {
    number: usize,
    term: Term,
    expected: Type,
    found: Type,
    /// Whether what is applied is no function at all; `found` is then its type.
    not_a_function: bool,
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

    fn prepare(&mut self, program: &Program, globals: Vec<Global>) -> Fallible<()> {
        for group in program.needed(globals, |global| self.definitions.contains_key(&global)) {
            let bodies: Vec<_> = group.iter().map(|&global| (Some(global), program.definition(global).body)).collect();
            let schemes = self.infer(&program.terms, &bodies)?;
            self.definitions.extend(group.into_iter().zip(schemes));
        }
        Ok(())
    }

    fn infer(&mut self, terms: &Terms, group: &Group) -> Fallible<Vec<Scheme>> {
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
        if let Some(constraint) = failed.filter(|_| matches!(self.is_finite(), Ok(true))) {
            return Err(self.blame(terms, &constraint, false));
        }
        // The types are finite after `finite` constraints and not after `cyclic`.
        let mut finite = 0;
        while cyclic - finite > 1 {
            let middle = finite.midpoint(cyclic);
            self.attempt(terms, group, middle)?;
            *if self.is_finite()? { &mut finite } else { &mut cyclic } = middle;
        }
        match self.attempt(terms, group, finite)? {
            Attempt::StoppedAt(constraint) => Err(self.blame(terms, &constraint, true)),
            Attempt::Solved(..) => unreachable!("a later constraint made a cycle"),
        }
    }

    fn learn(&mut self, constant: Constant) -> Result<(), Stop> {
        if !self.constants.contains_key(&constant) {
            let root = self.parse(library::signature(constant));
            let scheme = self.generalise(&[root])?.remove(0);
            self.constants.insert(constant, scheme);
        }
        Ok(())
    }

    /// Infers afresh, stopping before constraint number `limit` or at one that fails.
    fn attempt(&mut self, terms: &Terms, group: &Group, limit: usize) -> Result<Attempt, Stop> {
        self.reset();
        let own: FxHashMap<_, _> =
            group.iter().filter_map(|&(global, _)| Some((global?, self.add(Shape::Variable)))).collect();
        let (mut free, mut number, mut results) = (FxHashMap::<Symbol, Type>::default(), 0, Vec::new());
        let mut solve = |types: &mut Self, term, expected, found, not_a_function: bool| {
            let solved = number < limit && !not_a_function && types.unify(expected, found)?;
            number += 1;
            Ok::<_, Stop>((!solved).then_some(Attempt::StoppedAt(Constraint {
                number: number - 1,
                term,
                expected,
                found,
                not_a_function,
            })))
        };
        for &(global, body) in group {
            let (mut walk, mut parameters, mut parts) = (Walk::new(body), Vec::new(), Parts(Vec::new()));
            while let Some(visit) = walk.next(terms) {
                self.check(0)?;
                let term = visit.term();
                let made = match (visit, terms.node(term)) {
                    (_, Node::Variable(index)) => parameters[parameters.len() - 1 - index as usize],
                    (_, Node::Free(name)) => *free.entry(name).or_insert_with(|| self.add(Shape::Variable)),
                    (_, Node::Number(_)) => Type(u32::from(!self.mini)),
                    (_, Node::Constant(constant)) => self.instantiate(&self.constants[&constant].clone())?,
                    (_, Node::Global(global, _)) => match own.get(&global) {
                        Some(&own) => own,
                        None => self.instantiate(&self.definitions[&global].clone())?,
                    },
                    (Visit::Enter(_), Node::Lambda(..)) => {
                        parameters.push(self.add(Shape::Variable));
                        continue;
                    }
                    (Visit::Enter(_), Node::Apply(..)) => continue,
                    (Visit::Leave(_), Node::Lambda(..)) => {
                        let parameter = parameters.pop().expect("the λ was entered");
                        self.add(Shape::Formed(Former::Function, [parameter, parts.one()]))
                    }
                    (Visit::Leave(_), Node::Apply(..)) => {
                        let (function, argument) = parts.two();
                        let (stopped, result) = match self.as_function(function) {
                            Some([parameter, result]) => (solve(self, term, parameter, argument, false)?, result),
                            None => (solve(self, term, argument, function, true)?, function),
                        };
                        if let Some(stopped) = stopped {
                            return Ok(stopped);
                        }
                        result
                    }
                };
                parts.0.push(made);
            }
            let found = parts.one();
            if let Some(global) = global
                && let Some(stopped) = solve(self, body, own[&global], found, false)?
            {
                return Ok(stopped);
            }
            results.push(found);
        }
        Ok(Attempt::Solved(results, number))
    }

    /// The parameter and the result of a type that is applied; a variable becomes a function.
    fn as_function(&mut self, applied: Type) -> Option<[Type; 2]> {
        let applied = self.find(applied);
        match self.shape(applied) {
            Shape::Formed(Former::Function, parts) => Some(parts),
            Shape::Variable => {
                let parts = [self.add(Shape::Variable), self.add(Shape::Variable)];
                self.shapes[applied.0 as usize] = Shape::Formed(Former::Function, parts);
                Some(parts)
            }
            _ => None,
        }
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
                _ => (self.mini && matches!(terms.node(place), Node::Constant(_))).then_some(Hint::FunctionFirst),
            };
            Problem::NotAFunction { found, hint }
        } else {
            let found_node = self.find(constraint.found);
            let lacks_argument =
                matches!(self.shape(found_node), Shape::Formed(Former::Function, _)) && !expected.contains("->");
            Problem::Mismatch { expected, found, hint: lacks_argument.then_some(Hint::TooFewArguments) }
        };
        problem.at(terms.span(place))
    }
}
