//! From a combinator term to a graph outside the heap, with a rule for each guard.

use num_bigint::BigInt;

use super::fusion::Graph;
use super::rules::{Body, Role, Rules};
use super::template::{Known, RuleId};
use crate::base::meter::Stop;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Construct, Equation, Head, RhsNode};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::{Expr, Global, Guard, Shape};
use crate::runtime::blame::Blame;
use crate::runtime::definitions::Definitions;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Atom, Value, has_too_many_arguments};

pub struct Loader<'a> {
    pub rules: &'a mut Rules,
    pub heap: &'a mut Heap,
    pub definitions: &'a mut Definitions,
    pub is_strict: bool,
    pub blamed: Option<Global>,
}

impl Loader<'_> {
    pub fn term(&mut self, term: Expr) -> Result<Graph, Stop> {
        term.fold(|shape, parts| {
            Ok(match shape {
                _ if has_too_many_arguments(shape) => return Err(self.heap.meter().out_of_memory()),
                Shape::Apply(..) => {
                    let (function, argument) = parts.two();
                    self.rules.graphs.apply(function, argument)
                }
                Shape::Guard(guard, _) => self.guard(guard, parts.one()),
                leaf => self.leaf_of_term(leaf)?,
            })
        })
    }

    pub fn leaf_of_term(&mut self, leaf: Shape) -> Result<Graph, Stop> {
        Ok(match leaf {
            Shape::Constant(constant) => {
                self.heap.reserve(3)?;
                self.constant(constant)
            }
            Shape::Number(number) => {
                self.heap.reserve(3)?;
                self.number(number)
            }
            Shape::Global(global) => self.leaf(&RhsNode::Global(global)),
            Shape::Free(symbol) => self.leaf(&RhsNode::Free(symbol)),
            _ => unreachable!("a finished term has no other leaves"),
        })
    }

    /// A rule that the program defines has its template already.
    pub fn equation(&mut self, equation: &Equation) -> Result<RuleId, Stop> {
        self.heap.reserve(3 * equation.right_side.len())?;
        let parameters: Vec<Graph> = (0..equation.arity).map(Graph::Parameter).collect();
        let graph = equation.instantiate(self, &parameters);
        let template = self.rules.template_of(graph);
        Ok(self.add(Role::Function, equation.arity, Body::Template(template)))
    }

    fn add(&mut self, role: Role, arity: u32, body: Body) -> RuleId {
        let rule = self.rules.add(role, arity, body);
        self.rules.get_mut(rule).blame = Blame::of(self.blamed);
        rule
    }

    /// A primitive with a `Tick` is a rule of its own, so that its site goes wherever it is inlined.
    fn located(&mut self, primitive: Primitive, site: u32) -> Graph {
        let rule = self.add(Role::Function, primitive.arity(), Body::Primitive(primitive));
        self.rules.get_mut(rule).blame.primitive = Some(site);
        self.rules.heads.insert(rule, Head::BuiltIn(primitive.into()));
        Graph::Known(Known::Rule(rule))
    }

    fn guard(&mut self, guard: Guard, guarded: Graph) -> Graph {
        let (arity, body) = match (guard, self.is_strict) {
            (Guard::Tick { site, .. }, _)
                if let Graph::Constant(Constant::Primitive(primitive)) = guarded
                    && primitive.is_partial() =>
            {
                return self.located(primitive, site);
            }
            (Guard::Tick { arguments, .. }, _) => return self.guard(Guard::Wait(arguments), guarded),
            (Guard::Wait(0), _) | (Guard::Delay(0), false) => return guarded,
            (Guard::Wait(n), _) | (Guard::Delay(n), false) => (n, Body::Graph(guarded)),
            // A function takes an argument, so `Delay_0 P` is `Delay_1 (K P) 0`.
            (Guard::Delay(0), true) => {
                let constant = self.rules.graphs.apply(Graph::Constant(Combinator::K.into()), guarded);
                let delay = self.guard(Guard::Delay(1), constant);
                return self.rules.graphs.apply(delay, Graph::Known(Known::Word(Value::ZERO)));
            }
            (Guard::Delay(n), true) => (n, Body::Suspend(self.add(Role::Thunk, n, Body::Graph(guarded)))),
        };
        Graph::Known(Known::Rule(self.add(Role::Function, arity, body)))
    }

    fn constant(&mut self, constant: Constant) -> Graph {
        // A pure term too may have its variables packed in tuples.
        self.rules.has_data |= !matches!(constant, Constant::Combinator(_) | Constant::Pack(_) | Constant::Select(_));
        let Constant::Float(number) = constant else { return Graph::Constant(constant) };
        let value = self.heap.float(number.get());
        self.known(value)
    }

    fn number(&mut self, number: &BigInt) -> Graph {
        let value = self.heap.number(number.clone());
        self.known(value)
    }

    fn known(&mut self, value: Value) -> Graph {
        Graph::Known(if value.is_node() { Known::Slot(self.heap.new_slot(value)) } else { Known::Word(value) })
    }
}

impl Construct for Loader<'_> {
    type Output = Graph;

    fn leaf(&mut self, leaf: &RhsNode) -> Graph {
        match *leaf {
            RhsNode::Constant(constant) => self.constant(constant),
            RhsNode::Number(ref number) => self.number(number),
            RhsNode::Global(global) => Graph::Known(Known::Slot(self.definitions.slot(self.heap, global))),
            RhsNode::Free(symbol) => Graph::Known(Known::Word(Value::atom(Atom::Free(symbol)))),
            RhsNode::Parameter(_) | RhsNode::Apply | RhsNode::Delayed => {
                unreachable!("these are no leaves of their own")
            }
        }
    }

    fn apply(&mut self, function: Graph, argument: Graph) -> Graph {
        self.rules.graphs.apply(function, argument)
    }
}
