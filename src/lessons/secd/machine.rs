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

use num_bigint::BigInt;

use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, SMALLEST_BLOCK, list_bytes};
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::languages::notation::Spelling;
use crate::lessons::delta::{Delta, Operand, delta};
use crate::term::combinators::as_lambda;
use crate::term::program::Program;
use crate::term::substitution::shifted;
use crate::term::table::{Node, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ValueId(pub usize);

/// The innermost binding, if there is one.
#[derive(Clone, Copy, Default)]
pub(super) struct Environment(pub Option<usize>);

pub(super) enum SecdValue {
    Number(BigInt),
    /// A constant or a free variable, with the arguments that it has been given.
    Applied(Node, Vec<ValueId>),
    Closure(Symbol, Term, Environment),
    /// A fixed point, once it has been evaluated.
    Knot(Option<ValueId>),
}

#[derive(Clone, Copy)]
pub(super) enum SecdCommand {
    Evaluate(Term),
    Apply,
    /// Compiled arithmetic.
    Operate(Primitive),
    /// Makes the value on the stack that of this knot.
    Tie(ValueId),
}

/// The lists have their first items last.
#[derive(Default)]
pub(super) struct State {
    pub(super) stack: Vec<ValueId>,
    pub(super) environment: Environment,
    pub(super) control: Vec<SecdCommand>,
}

impl State {
    fn bytes(&self) -> usize {
        2 * SMALLEST_BLOCK + list_bytes(&self.stack) + self.control.capacity() * size_of::<SecdCommand>()
    }
}

pub struct Secd<'a> {
    pub(super) program: &'a mut Program,
    pub(super) spelling: Spelling,
    pub(super) is_compiled: bool,
    pub(super) state: State,
    pub(super) dump: Vec<State>,
    pub(super) values: Vec<SecdValue>,
    pub(super) bindings: Vec<(Symbol, ValueId, Environment)>,
    /// The bytes of the values' digits and arguments, and of the lists in the dump.
    inner_bytes: usize,
    reservation: Reservation,
}

impl<'a> Secd<'a> {
    pub fn new(program: &'a mut Program, spelling: Spelling, term: Term, is_compiled: bool) -> Result<Self, Stop> {
        let mut machine = Self {
            inner_bytes: 0,
            reservation: Reservation::new(&program.terms.meter),
            program,
            spelling,
            is_compiled,
            state: State::default(),
            dump: Vec::new(),
            values: Vec::new(),
            bindings: Vec::new(),
        };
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
    fn take_apart(&mut self, term: Term) -> Result<Option<[SecdCommand; 3]>, Stop> {
        let terms = &mut self.program.terms;
        let whole = match terms.saturated(term) {
            Some((Constant::Primitive(primitive), operands)) if self.is_compiled && primitive.operation().is_some() => {
                return Ok(Some([
                    SecdCommand::Operate(primitive),
                    SecdCommand::Evaluate(operands[1]),
                    SecdCommand::Evaluate(operands[0]),
                ]));
            }
            Some((Constant::Primitive(primitive @ (Primitive::If | Primitive::Cons)), mut operands)) => {
                for (at, operand) in operands.iter_mut().enumerate() {
                    if primitive.delays(at) {
                        let body = shifted(terms, *operand, 1)?;
                        *operand = terms.lambdas(&["_"], body);
                    }
                }
                let head =
                    terms.constant(if primitive == Primitive::If { Primitive::Pick } else { Primitive::LazyCons });
                if primitive == Primitive::If {
                    operands.push(terms.constant(Primitive::Unit));
                }
                terms.apply(head, operands)
            }
            _ => term,
        };
        let Node::Apply(function, argument) = terms.node(whole) else { return Ok(None) };
        Ok(Some([SecdCommand::Apply, SecdCommand::Evaluate(function), SecdCommand::Evaluate(argument)]))
    }

    /// The control list that evaluates a term.
    pub(super) fn code(&mut self, term: Term) -> Result<Vec<SecdCommand>, Stop> {
        let mut code = Vec::new();
        let mut todo = vec![SecdCommand::Evaluate(term)];
        while let Some(command) = todo.pop() {
            self.program.terms.check_with(list_bytes(&code) + list_bytes(&todo))?;
            match command {
                SecdCommand::Evaluate(term)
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

    fn add(&mut self, value: SecdValue) -> ValueId {
        self.inner_bytes += match &value {
            SecdValue::Number(number) => number.bits() as usize / 8,
            SecdValue::Applied(_, given) => list_bytes(given),
            _ => 0,
        };
        self.values.push(value);
        ValueId(self.values.len() - 1)
    }

    fn push(&mut self, value: SecdValue) {
        let value = self.add(value);
        self.state.stack.push(value);
    }

    fn pop(&mut self) -> ValueId {
        let top = self.state.stack.pop().expect("each command finds its operands");
        self.untie(top)
    }

    pub(super) fn untie(&self, value: ValueId) -> ValueId {
        if let SecdValue::Knot(Some(tied)) = self.values[value.0] { tied } else { value }
    }

    fn bind(&mut self, name: Symbol, value: ValueId, outer: Environment) -> Environment {
        self.bindings.push((name, value, outer));
        Environment(Some(self.bindings.len() - 1))
    }

    pub(super) fn bindings(&self, environment: Environment) -> impl Iterator<Item = (Symbol, ValueId)> {
        std::iter::successors(environment.0, |&at| self.bindings[at].2.0)
            .map(|at| (self.bindings[at].0, self.bindings[at].1))
    }

    fn enter(&mut self, body: Term, environment: Environment) -> Result<(), Stop> {
        let inner = State { stack: Vec::new(), environment, control: self.code(body)? };
        self.inner_bytes += self.state.bytes();
        self.dump.push(std::mem::replace(&mut self.state, inner));
        Ok(())
    }

    /// Makes a transition, and gives its name, or for the compiled machine its instruction.
    pub fn step(&mut self) -> Fallible<&'static str> {
        let [transition, compiled] = match self.state.control.pop() {
            None => {
                let result = self.pop();
                self.state = self.dump.pop().expect("the machine has not finished");
                self.inner_bytes -= self.state.bytes();
                self.state.stack.push(result);
                ["return"; 2]
            }
            Some(SecdCommand::Evaluate(term)) => self.evaluate(term)?,
            Some(SecdCommand::Apply) => [self.apply()?, "app"],
            Some(SecdCommand::Operate(primitive)) => {
                let second = self.pop();
                let first = self.pop();
                self.primitive(primitive, vec![first, second])?;
                [instruction(primitive); 2]
            }
            Some(SecdCommand::Tie(knot)) => {
                let value = self.pop();
                if let SecdValue::Knot(_) = self.values[value.0] {
                    return Err(Problem::NeedsItself.into());
                }
                self.values[knot.0] = SecdValue::Knot(Some(value));
                self.state.stack.push(value);
                ["tie"; 2]
            }
        };
        let lists = list_bytes(&self.values) + list_bytes(&self.bindings) + list_bytes(&self.dump);
        self.reservation.resize(lists + self.inner_bytes + self.state.bytes())?;
        Ok(if self.is_compiled { compiled } else { transition })
    }

    fn evaluate(&mut self, term: Term) -> Result<[&'static str; 2], Stop> {
        let (names, meaning, environment) = match self.program.terms.node(term) {
            Node::Apply(..) => {
                if let Some(parts) = self.take_apart(term)? {
                    self.state.control.extend(parts);
                }
                return Ok(["application"; 2]);
            }
            Node::Variable(index) => {
                let binding = self.bindings(self.state.environment).nth(index as usize);
                let (_, value) = binding.expect("the variable is bound");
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
            Node::Lambda(name, body) => self.push(SecdValue::Closure(name, body, environment)),
            Node::Number(literal) => self.push(SecdValue::Number(self.program.terms.number(literal).clone())),
            leaf @ (Node::Constant(_) | Node::Free(_)) if meaning == term => {
                self.push(SecdValue::Applied(leaf, Vec::new()))
            }
            _ => self.enter(meaning, environment)?,
        }
        Ok(names)
    }

    fn apply(&mut self) -> Fallible<&'static str> {
        let function = self.pop();
        let argument = self.pop();
        match self.values[function.0] {
            SecdValue::Closure(name, body, outer) => {
                let environment = self.bind(name, argument, outer);
                self.enter(body, environment)?;
                return Ok("app closure");
            }
            SecdValue::Knot(_) => return Err(Problem::NeedsItself.into()),
            SecdValue::Applied(head, ref given) => {
                let given = [&given[..], &[argument]].concat();
                match head {
                    Node::Constant(constant) if given.len() > constant.arity() as usize => {
                        return Err(self.stuck(&[function, argument]));
                    }
                    Node::Constant(Constant::Combinator(_) | Constant::Primitive(Primitive::Fix)) => {
                        self.fixed_point(argument)
                    }
                    Node::Constant(Constant::Primitive(primitive))
                        if given.len() == primitive.arity() as usize && !primitive.is_constructor() =>
                    {
                        self.primitive(primitive, given)?;
                    }
                    _ => self.push(SecdValue::Applied(head, given)),
                }
            }
            SecdValue::Number(_) => return Err(self.stuck(&[function, argument])),
        }
        Ok("app primitive")
    }

    /// `Y (λf x. M)` is a closure whose environment binds f to that closure. Any other function is applied to a
    /// knot, which is tied to the result.
    fn fixed_point(&mut self, function: ValueId) {
        let itself = self.add(SecdValue::Knot(None));
        if let SecdValue::Closure(f, inner, outer) = self.values[function.0]
            && let Node::Lambda(x, body) = self.program.terms.node(inner)
        {
            self.values[itself.0] = SecdValue::Closure(x, body, self.bind(f, itself, outer));
            self.state.stack.push(itself);
            return;
        }
        self.state.stack.extend([itself, function]);
        self.state.control.extend([SecdCommand::Tie(itself), SecdCommand::Apply]);
    }

    fn primitive(&mut self, primitive: Primitive, operands: Vec<ValueId>) -> Fallible<()> {
        let look = |value| match &self.values[self.untie(value).0] {
            SecdValue::Number(number) => Operand::Number(number.clone()),
            &SecdValue::Applied(Node::Constant(Constant::Primitive(maker)), ref fields)
                if fields.len() == maker.arity() as usize =>
            {
                Operand::Constructed(maker, fields.clone())
            }
            _ => Operand::Other,
        };
        let is_delayed = matches!(
            (primitive, look(operands[0])),
            (Primitive::Head | Primitive::Tail, Operand::Constructed(Primitive::LazyCons, _))
        );
        let constant = |primitive| SecdValue::Applied(Node::Constant(Constant::Primitive(primitive)), Vec::new());
        match delta(primitive, &operands, look, &self.program.terms.meter)? {
            Some(Delta::Number(number)) => self.push(SecdValue::Number(number)),
            Some(Delta::Constant(result)) => self.push(constant(result)),
            Some(Delta::Part(part)) => {
                if is_delayed {
                    self.push(constant(Primitive::Unit));
                    self.state.control.push(SecdCommand::Apply);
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

pub fn instruction(primitive: Primitive) -> &'static str {
    use Primitive::*;
    match primitive {
        IntAdd | Plus => "add",
        IntSubtract | Minus => "sub",
        IntMultiply | Mult => "mul",
        IntDivide => "div",
        IntModulo | Mod => "mod",
        IntEqual => "eq",
        IntUnequal => "ne",
        IntLess => "lt",
        IntGreater => "gt",
        IntAtMost => "le",
        _ => "ge",
    }
}
