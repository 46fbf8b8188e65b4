//! Landin's SECD machine: a stack, an environment, a control list and a dump.
//!
//! ```text
//! constant       S, E, c;C, D                      →  c;S, E, C, D
//! variable       S, E, x;C, D                      →  E(x);S, E, C, D
//! function       S, E, λx.M;C, D                   →  Clo(x,M,E);S, E, C, D
//! application    S, E, M N;C, D                    →  S, E, N;M;app;C, D
//! app primitive  f;a;S, E, app;C, D                →  f(a);S, E, C, D
//! app closure    Clo(x,M,E');a;S, E, app;C, D      →  –, x=a;E', M, (S,E,C,D)
//! return         a, E', –, (S,E,C,D)               →  a;S, E, C, D
//! ```
//!
//! The compiled machine is the same, with every application taken apart beforehand.

mod show;

use super::delta::{Delta, Operand, delta, is_constructor};
use super::redex::saturated;
use super::substitution::shifted;
use crate::combinator::{Combinator, Constant, Primitive, Symbol};
use crate::error::{Fallible, Problem};
use crate::meter::Stop;
use crate::print::Spelling;
use crate::program::Program;
use crate::term::{Node, Term, as_lambda};
use num_bigint::BigInt;

#[derive(Clone, Copy, PartialEq, Eq)]
struct ValueId(usize);

/// The innermost binding, if there is one.
#[derive(Clone, Copy, Default)]
struct Environment(Option<usize>);

enum Value {
    Number(BigInt),
    /// A constant or a free variable, with the arguments that it has been given.
    Applied(Node, Vec<ValueId>),
    Closure(Symbol, Term, Environment),
    /// A fixed point, once it has been evaluated.
    Knot(Option<ValueId>),
}

#[derive(Clone, Copy)]
enum Command {
    Evaluate(Term),
    Apply,
    /// Compiled arithmetic.
    Operate(Primitive),
    /// Makes the value on the stack that of this knot.
    Tie(ValueId),
}

/// The lists have their first items last.
#[derive(Default)]
struct State {
    stack: Vec<ValueId>,
    environment: Environment,
    control: Vec<Command>,
}

pub struct Secd<'a> {
    program: &'a mut Program,
    spelling: Spelling,
    is_compiled: bool,
    state: State,
    dump: Vec<State>,
    values: Vec<Value>,
    bindings: Vec<(Symbol, ValueId, Environment)>,
}

impl<'a> Secd<'a> {
    pub fn new(program: &'a mut Program, spelling: Spelling, term: Term, is_compiled: bool) -> Result<Self, Stop> {
        let (state, dump, values, bindings) = Default::default();
        let mut machine = Self { program, spelling, is_compiled, state, dump, values, bindings };
        machine.state.control = machine.code(term)?;
        Ok(machine)
    }

    pub fn is_finished(&self) -> bool {
        self.state.control.is_empty() && self.dump.is_empty()
    }

    /// The commands of an application, first last. Operands that must wait are put under a λ:
    ///
    /// ```text
    /// if c then a else b  ≡  IF c (λ_. a) (λ_. b) ()          cons a b  ≡  CONS (λ_. a) (λ_. b)
    /// ```
    fn take_apart(&mut self, term: Term) -> Result<Option<[Command; 3]>, Stop> {
        let terms = &mut self.program.terms;
        let whole = match saturated(terms, term) {
            Some((Constant::Primitive(primitive), operands)) if self.is_compiled && primitive.operation().is_some() => {
                return Ok(Some([
                    Command::Operate(primitive),
                    Command::Evaluate(operands[1]),
                    Command::Evaluate(operands[0]),
                ]));
            }
            Some((Constant::Primitive(primitive @ (Primitive::If | Primitive::Cons)), mut operands)) => {
                for (_, operand) in operands.iter_mut().enumerate().filter(|(at, _)| primitive.delays(*at)) {
                    let body = shifted(terms, *operand, 1)?;
                    *operand = terms.lambdas(&["_"], body);
                }
                let mut constant = |primitive| terms.add(Node::Constant(Constant::Primitive(primitive)));
                let head = constant(if primitive == Primitive::If { Primitive::Pick } else { Primitive::LazyCons });
                operands.extend((primitive == Primitive::If).then(|| constant(Primitive::Unit)));
                terms.apply(head, operands)
            }
            _ => term,
        };
        let Node::Apply(function, argument) = terms.node(whole) else { return Ok(None) };
        Ok(Some([Command::Apply, Command::Evaluate(function), Command::Evaluate(argument)]))
    }

    /// The control list that evaluates a term.
    fn code(&mut self, term: Term) -> Result<Vec<Command>, Stop> {
        let (mut code, mut todo) = (Vec::new(), vec![Command::Evaluate(term)]);
        while let Some(command) = todo.pop() {
            self.program.terms.check()?;
            match command {
                Command::Evaluate(term)
                    if self.is_compiled
                        && let Some(parts) = self.take_apart(term)? =>
                {
                    todo.extend(parts.into_iter().rev())
                }
                _ => code.push(command),
            }
        }
        Ok(code)
    }

    fn add(&mut self, value: Value) -> ValueId {
        self.values.push(value);
        ValueId(self.values.len() - 1)
    }

    fn push(&mut self, value: Value) {
        let value = self.add(value);
        self.state.stack.push(value);
    }

    fn pop(&mut self) -> ValueId {
        let top = self.state.stack.pop().expect("each command finds its operands");
        self.untie(top)
    }

    fn untie(&self, value: ValueId) -> ValueId {
        if let Value::Knot(Some(tied)) = self.values[value.0] { tied } else { value }
    }

    fn bind(&mut self, name: Symbol, value: ValueId, outer: Environment) -> Environment {
        self.bindings.push((name, value, outer));
        Environment(Some(self.bindings.len() - 1))
    }

    fn bindings(&self, environment: Environment) -> impl Iterator<Item = (Symbol, ValueId)> {
        std::iter::successors(environment.0, |&at| self.bindings[at].2.0)
            .map(|at| (self.bindings[at].0, self.bindings[at].1))
    }

    fn enter(&mut self, body: Term, environment: Environment) -> Result<(), Stop> {
        let inner = State { stack: Vec::new(), environment, control: self.code(body)? };
        self.dump.push(std::mem::replace(&mut self.state, inner));
        Ok(())
    }

    /// Makes a transition, and gives its name, or for the compiled machine its instruction.
    pub fn step(&mut self) -> Fallible<&'static str> {
        let names = match self.state.control.pop() {
            None => {
                let result = self.pop();
                self.state = self.dump.pop().expect("the machine has not finished");
                self.state.stack.push(result);
                ["return"; 2]
            }
            Some(Command::Evaluate(term)) => self.evaluate(term)?,
            Some(Command::Apply) => [self.apply()?, "app"],
            Some(Command::Operate(primitive)) => {
                let (second, first) = (self.pop(), self.pop());
                self.primitive(primitive, vec![first, second])?;
                [show::instruction(primitive); 2]
            }
            Some(Command::Tie(knot)) => {
                let value = self.pop();
                if let Value::Knot(_) = self.values[value.0] {
                    return Err(Problem::NeedsItself.into());
                }
                self.values[knot.0] = Value::Knot(Some(value));
                self.state.stack.push(value);
                ["tie"; 2]
            }
        };
        Ok(names[usize::from(self.is_compiled)])
    }

    fn evaluate(&mut self, term: Term) -> Result<[&'static str; 2], Stop> {
        let (names, meaning, environment) = match self.program.terms.node(term) {
            Node::Apply(..) => {
                let parts = self.take_apart(term)?;
                self.state.control.extend(parts.into_iter().flatten());
                return Ok(["application"; 2]);
            }
            Node::Variable(index) => {
                let (_, value) =
                    self.bindings(self.state.environment).nth(index as usize).expect("the variable is bound");
                self.state.stack.push(value);
                return Ok(["variable", "var"]);
            }
            Node::Lambda(..) => (["function", "Closure"], term, self.state.environment),
            Node::Free(_) => (["variable", "var"], term, Environment(None)),
            Node::Global(global, _) => (["variable", "var"], self.program.definition(global).body, Environment(None)),
            Node::Constant(Constant::Combinator(combinator)) if combinator != Combinator::Y => {
                (["constant", "const"], as_lambda(&mut self.program.terms, combinator), Environment(None))
            }
            _ => (["constant", "const"], term, Environment(None)),
        };
        match self.program.terms.node(meaning) {
            Node::Lambda(name, body) => self.push(Value::Closure(name, body, environment)),
            Node::Number(literal) => self.push(Value::Number(self.program.terms.number(literal).clone())),
            leaf @ (Node::Constant(_) | Node::Free(_)) if meaning == term => {
                self.push(Value::Applied(leaf, Vec::new()))
            }
            _ => self.enter(meaning, environment)?,
        }
        Ok(names)
    }

    fn apply(&mut self) -> Fallible<&'static str> {
        let (function, argument) = (self.pop(), self.pop());
        match self.values[function.0] {
            Value::Closure(name, body, outer) => {
                let environment = self.bind(name, argument, outer);
                self.enter(body, environment)?;
                return Ok("app closure");
            }
            Value::Knot(_) => return Err(Problem::NeedsItself.into()),
            Value::Applied(head, ref given) => {
                let given = [&given[..], &[argument]].concat();
                match head {
                    Node::Constant(constant) if given.len() > constant.arity() as usize => {
                        return Err(self.stuck(&[function, argument]));
                    }
                    Node::Constant(Constant::Combinator(_) | Constant::Primitive(Primitive::Fix)) => {
                        self.fixed_point(argument)
                    }
                    Node::Constant(Constant::Primitive(primitive))
                        if given.len() == primitive.arity() as usize && !is_constructor(primitive) =>
                    {
                        self.primitive(primitive, given)?;
                    }
                    _ => self.push(Value::Applied(head, given)),
                }
            }
            Value::Number(_) => return Err(self.stuck(&[function, argument])),
        }
        Ok("app primitive")
    }

    /// `Y (λf x. M)` is a closure whose environment binds f to that closure. Any other function is applied to a
    /// knot, which is tied to the result.
    fn fixed_point(&mut self, function: ValueId) {
        let itself = self.add(Value::Knot(None));
        if let Value::Closure(f, inner, outer) = self.values[function.0]
            && let Node::Lambda(x, body) = self.program.terms.node(inner)
        {
            self.values[itself.0] = Value::Closure(x, body, self.bind(f, itself, outer));
            return self.state.stack.push(itself);
        }
        self.state.stack.extend([itself, function]);
        self.state.control.extend([Command::Tie(itself), Command::Apply]);
    }

    fn primitive(&mut self, primitive: Primitive, operands: Vec<ValueId>) -> Fallible<()> {
        let look = |value| match &self.values[self.untie(value).0] {
            Value::Number(number) => Operand::Number(number.clone()),
            &Value::Applied(Node::Constant(Constant::Primitive(maker)), ref fields)
                if fields.len() == maker.arity() as usize =>
            {
                Operand::Made(maker, fields.clone())
            }
            _ => Operand::Other,
        };
        let is_delayed = matches!(
            (primitive, look(operands[0])),
            (Primitive::Head | Primitive::Tail, Operand::Made(Primitive::LazyCons, _))
        );
        let constant = |primitive| Value::Applied(Node::Constant(Constant::Primitive(primitive)), Vec::new());
        match delta(primitive, &operands, look, &self.program.terms.meter)? {
            Some(Delta::Number(number)) => self.push(Value::Number(number)),
            Some(Delta::Constant(result)) => self.push(constant(result)),
            Some(Delta::Part(part)) => {
                if is_delayed {
                    self.push(constant(Primitive::Unit));
                    self.state.control.push(Command::Apply);
                }
                self.state.stack.push(part);
            }
            None => {
                let head = self.add(constant(primitive));
                return Err(self.stuck(&[&[head], &operands[..]].concat()));
            }
        }
        Ok(())
    }
}
