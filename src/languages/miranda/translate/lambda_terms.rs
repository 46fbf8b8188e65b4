//! What is left of the tree, as a λ term.
//!
//! ```text
//! let x = a in e  =  (λx. e) a             [a, b]  =  a : b : []           a & b   =  if a b False
//! a op b          =  (op) a b              "ab"    =  'a' : 'b' : []       a \/ b  =  if a True b
//! ```

use rustc_hash::FxHashMap;

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::list_bytes;
use crate::base::span::Span;
use crate::combinator::constant::Constant;
use crate::combinator::literal::Float;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Expression, ExpressionId, Literal, Meaning, NameId};
use crate::term::notes::Note;
use crate::term::program::{Origin, Role};
use crate::term::table::{Node, Term};

enum Task {
    Visit(ExpressionId),
    Constant(Constant),
    Bind(NameId),
    /// Put a λ round the last result. Its variable had this level before.
    Lambda(NameId, Option<u32>, Span),
    /// Apply the last result but one to the last.
    Apply(Span),
    Let,
    /// The last result is a local definition of this name.
    Member(ExpressionId),
}

impl Tree<'_> {
    pub fn lambda_term(&mut self, root: ExpressionId) -> Result<Term, Stop> {
        // The number of λs around that of each variable, and around the place that is visited.
        let mut levels = FxHashMap::<NameId, u32>::default();
        let mut depth = 0;
        let mut tasks = vec![Task::Visit(root)];
        let mut results = ResultStack::default();
        while let Some(task) = tasks.pop() {
            self.program.terms.check_with(self.syntax.bytes() + list_bytes(&tasks))?;
            let term = match task {
                Task::Visit(expression) => {
                    let Some(leaf) = self.leaf(expression, |variable| depth - 1 - levels[&variable]) else {
                        tasks.extend(self.members.contains_key(&expression).then_some(Task::Member(expression)));
                        let first = tasks.len();
                        self.parts(expression, &levels, &mut tasks);
                        tasks[first..].reverse();
                        continue;
                    };
                    self.program.terms.add_at(leaf, expression.span(self.syntax))
                }
                Task::Constant(constant) => self.program.terms.constant(constant),
                Task::Bind(variable) => {
                    levels.insert(variable, depth);
                    depth += 1;
                    continue;
                }
                Task::Lambda(variable, level, span) => {
                    levels.extend(level.map(|level| (variable, level)));
                    depth -= 1;
                    self.program.terms.add_at(Node::Lambda(self.syntax[variable].symbol, results.one()), span)
                }
                Task::Apply(span) => {
                    let (function, argument) = results.two();
                    self.program.terms.add_at(Node::Apply(function, argument), span)
                }
                Task::Let => {
                    let redex = results.one();
                    self.program.terms.notes.add(redex, Note::Let);
                    redex
                }
                Task::Member(expression) => {
                    let value = results.one();
                    self.program.terms.members.insert(value, self.members[&expression]);
                    value
                }
            };
            results.push(term);
        }
        Ok(results.one())
    }

    fn leaf(&mut self, expression: ExpressionId, index: impl Fn(NameId) -> u32) -> Option<Node> {
        Some(match self.syntax[expression] {
            Expression::Name(name) => match self.syntax[name].meaning {
                Meaning::Local(variable) => Node::Variable(index(variable)),
                Meaning::Global(global) => self.global(global),
                Meaning::Unknown => unreachable!("names have been looked up"),
            },
            Expression::Operator(operator) => self.global(self.standard.global(operator.function())),
            Expression::Input => self.global(self.standard.global("input")),
            Expression::Literal(Literal::Integer(ref number)) => self.program.terms.literal(number.clone()),
            Expression::Literal(Literal::Float(number)) => Node::Constant(Constant::Float(Float::new(number))),
            Expression::Literal(Literal::Character(character)) => Node::Constant(Constant::Character(character)),
            Expression::Constant(constant) => Node::Constant(constant),
            Expression::Term(term) => self.program.terms.node(term),
            _ => return None,
        })
    }

    /// A constructor or a primitive is written as itself. A definition that has not been translated yet has the body `()`.
    fn global(&self, global: Global) -> Node {
        let definition = self.program.definition(global);
        let may_be_constant = definition.origin == Origin::Prelude || definition.role != Role::Value;
        match self.program.terms.node(definition.body) {
            Node::Constant(constant) if may_be_constant && constant != Primitive::Unit.into() => {
                Node::Constant(constant)
            }
            _ => Node::Global(global, definition.name),
        }
    }

    /// Adds the tasks that make the term of a node with parts, in order.
    fn parts(&mut self, expression: ExpressionId, levels: &FxHashMap<NameId, u32>, tasks: &mut Vec<Task>) {
        let span = expression.span(self.syntax);
        let primitive = |primitive: Primitive| Task::Constant(primitive.into());
        let lambda = |name, body, span| {
            [Task::Bind(name), Task::Visit(body), Task::Lambda(name, levels.get(&name).copied(), span)]
        };
        let mut call = |function: Task, arguments: Vec<Task>| {
            tasks.push(function);
            let last = arguments.len();
            for (argument, number) in arguments.into_iter().zip(1..) {
                tasks.extend([argument, Task::Apply(if number == last { span } else { Span::NOWHERE })]);
            }
        };
        match self.syntax[expression] {
            Expression::Apply(function, argument) => call(Task::Visit(function), vec![Task::Visit(argument)]),
            Expression::Infix { left, function, right } => {
                let [left, right] = [left, right].map(Task::Visit);
                match self.syntax[function] {
                    Expression::Operator(Operator::And) => {
                        call(primitive(Primitive::If), vec![left, right, primitive(Primitive::False)]);
                    }
                    Expression::Operator(Operator::Or) => {
                        call(primitive(Primitive::If), vec![left, primitive(Primitive::True), right]);
                    }
                    _ => call(Task::Visit(function), vec![left, right]),
                }
            }
            Expression::Tuple(ref parts) => {
                let parts: Vec<Task> = parts.iter().copied().map(Task::Visit).collect();
                call(Task::Constant(self.tuple_constructor(parts.len())), parts);
            }
            Expression::List(ref items) => list(items.iter().copied().map(Task::Visit), tasks),
            Expression::Literal(Literal::String(ref text)) => {
                list(text.chars().map(|character| Task::Constant(Constant::Character(character))), tasks);
            }
            Expression::Lambda(name, body) => tasks.extend(lambda(name, body, span)),
            Expression::Let { name, value, body } => {
                tasks.extend(lambda(name, body, Span::NOWHERE));
                tasks.extend([Task::Visit(value), Task::Apply(Span::NOWHERE), Task::Let]);
            }
            Expression::Fail => {
                let fault = self.no_match("", &[], span);
                tasks.push(Task::Visit(fault));
            }
            _ => unreachable!("the other kinds of node have been translated"),
        }
    }
}

fn list(items: impl Iterator<Item = Task>, tasks: &mut Vec<Task>) {
    let mut count = 0;
    for item in items {
        tasks.extend([Task::Constant(Primitive::Cons.into()), item, Task::Apply(Span::NOWHERE)]);
        count += 1;
    }
    tasks.push(Task::Constant(Primitive::Nil.into()));
    tasks.extend((0..count).map(|_| Task::Apply(Span::NOWHERE)));
}
