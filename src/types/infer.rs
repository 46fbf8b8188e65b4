//! Type inference. A definition, also a local one, is polymorphic at each use; a parameter is not.
//!
//! Each application is one constraint.

use super::attempts::{Attempt, Outcome};
use super::graph::{Scheme, Type, TypeConstructor, TypeNode, Types};
use super::typing::PairNotation;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::{Hint, Problem};
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::term::program::{Action, Program, Statement};
use crate::term::table::{Node, Term, Terms};
use crate::types::constraints::{Constraint, Failure, Reason, Solver};

/// Terms to infer together, each with the definition whose body it is.
type Bodies = [(Option<Global>, Term)];

impl Types {
    /// The type of a definition, after those of all that it needs.
    pub fn of_definition(&mut self, program: &Program, global: Global) -> Fallible<Scheme> {
        if self.typing.is_done_by_reader {
            return self.look_up(self.definitions.get(&global).cloned());
        }
        self.prepare(program, vec![global])?;
        Ok(self.definitions[&global].clone())
    }

    pub fn of_term(&mut self, program: &Program, term: Term) -> Fallible<Scheme> {
        if self.typing.is_done_by_reader {
            return match (self.recorded.get(&term), program.terms.node(term)) {
                (None, Node::Global(global, _)) => self.of_definition(program, global),
                (recorded, _) => self.look_up(recorded.cloned()),
            };
        }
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

    /// What a reader has made for itself has no recorded type, and may have any.
    fn look_up(&mut self, recorded: Option<Scheme>) -> Fallible<Scheme> {
        if let Some(scheme) = recorded {
            return Ok(scheme);
        }
        self.reset();
        let any = self.add(TypeNode::Variable);
        Ok(self.generalise(&[any])?.remove(0))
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
                self.load_signature(constant)?;
            }
        }
        match self.solve(|types, limit| types.attempt(terms, group, limit))? {
            Outcome::Solved(types) => Ok(self.generalise(&types)?),
            Outcome::Failed { constraint, is_cyclic } => Err(self.blame(terms, &constraint, is_cyclic)),
        }
    }

    fn load_signature(&mut self, constant: Constant) -> Result<(), Stop> {
        if !self.constants.contains_key(&constant) {
            let root = self.parse((self.signatures)(constant).unwrap_or("a"));
            let scheme = self.generalise(&[root])?.remove(0);
            self.constants.insert(constant, scheme);
        }
        Ok(())
    }

    /// Infers afresh, stopping before constraint number `limit` or at one that fails.
    fn attempt(&mut self, terms: &Terms, group: &Bodies, limit: usize) -> Fallible<Attempt<Vec<Type>, Constraint>> {
        let mut solver = Solver::new(self, terms, limit);
        match solver.group(group) {
            Ok(types) => Ok(Attempt::Solved(types, solver.solved)),
            Err(Failure::At(constraint)) => Ok(Attempt::StoppedAt(constraint, solver.solved)),
            Err(Failure::Stopped(stop)) => Err(stop.into()),
        }
    }

    fn is_function(&mut self, node: Type) -> bool {
        let node = self.find(node);
        matches!(self.shape(node), TypeNode::Constructed(TypeConstructor::Function, _))
    }

    fn blame(&mut self, terms: &Terms, constraint: &Constraint, cyclic: bool) -> Fault {
        let (function, place) = match (terms.node(constraint.term), constraint.reason) {
            (Node::Apply(function, argument), Reason::Argument | Reason::Function) => (Some(function), argument),
            _ => (None, constraint.term),
        };
        let [found, expected] = self.print_abridged([constraint.found, constraint.expected]);
        let problem = match constraint.reason {
            Reason::Variable(name, span) => {
                let is_variable = matches!(self.shape(constraint.found), TypeNode::Variable);
                let instance = if is_variable { None } else { Some(found) };
                return Problem::TooGeneral(terms.name(name).into(), instance).at(span);
            }
            Reason::Annotation => Problem::NotAsAnnotated { written: expected, found },
            Reason::Function | Reason::Argument | Reason::Own if cyclic => Problem::InfiniteType { expected, found },
            Reason::Function => {
                let has_ampersands = self.typing.pairs == PairNotation::Ampersand;
                let hint = match (function.map(|function| terms.node(function)), terms.node(place)) {
                    (Some(Node::Apply(..)), _) => Some(Hint::TooManyArguments),
                    (_, Node::Constant(_)) if has_ampersands => Some(Hint::FunctionFirst),
                    _ => None,
                };
                Problem::NotAFunction { found, hint }
            }
            Reason::Argument | Reason::Own => {
                let lacks_argument = self.is_function(constraint.found) && !self.is_function(constraint.expected);
                Problem::Mismatch { expected, found, hint: lacks_argument.then_some(Hint::TooFewArguments) }
            }
        };
        problem.at(terms.span(place))
    }
}
