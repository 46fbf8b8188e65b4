//! Hindley and Milner's inference, in one pass over a group of definitions, which solves each constraint as it meets it.
//!
//! ```text
//! f a              f is a function, and a has the type of its parameter
//! f p = e          f is a function, p has the type of its parameter, and e that of its result
//! e where group    the group comes first, and each use of its names in e has a copy of their types
//! f :: t           the equations of f have the type t, whose variables are rigid; each use of f has a copy of t
//! ```
//!
//! What is expected of a right-hand side is known before it is looked at, so the alternative that is wrong gets the blame.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Argument, Constraint, Role, Subject, call_parts};
use super::context::{Context, Goal};
use super::patterns::pattern_type;
use super::written::{NewVariables, Written};
use crate::base::components::components;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::miranda::types::TypeSlip;
use crate::base::parts::ResultStack;
use crate::base::reservation::{list_bytes, table_bytes};
use crate::combinator::terms::Global;
use crate::languages::miranda::syntax::{
    DefinitionId, Equation, Expression, ExpressionId, Meaning, NameId, Pattern, PatternId, Qualifier,
};
use crate::languages::miranda::variables::variables_of;
use crate::types::attempts::Attempt;
use crate::types::declared::Revealed;
use crate::types::graph::{Type, Types};
use crate::types::local::{LocalScheme, Snapshot};

#[derive(Default)]
pub struct Solution {
    /// The names that a group defines and no specification mentions.
    pub names: Vec<Global>,
    /// Their types, or that of the expression.
    pub types: Vec<Type>,
    /// Each `show`, with the type of what it shows.
    pub shows: Vec<(ExpressionId, Type)>,
}

enum Failure {
    Fault(Fault),
    /// The constraint fails, or the attempt is to stop before it.
    At(Constraint),
}

impl<T: Into<Fault>> From<T> for Failure {
    fn from(fault: T) -> Self {
        Self::Fault(fault.into())
    }
}

enum Task {
    /// Leaves the type of an expression as a result.
    Infer(ExpressionId),
    /// Leaves this type as a result.
    Give(Type),
    /// Holds an expression to a type.
    Check(ExpressionId, Type, Role),
    /// The same, when its own type is the last result.
    Compare(ExpressionId, Type, Role),
    /// Holds a pattern to a type, and binds its variables.
    Match(PatternId, Type),
    /// The last result is the type of a function, which is given this argument.
    Apply(ExpressionId, Argument),
    /// The same, where this is its second argument and the first is left out.
    ApplyToRight(ExpressionId, Argument),
    Group(Vec<DefinitionId>),
    Generalise(Vec<DefinitionId>, Snapshot),
}

pub struct Inference<'a> {
    types: &'a mut Types,
    context: Context<'a>,
    revealed: Revealed<'a>,
    /// The variables so far, and the names of the group.
    bound: FxHashMap<Meaning, LocalScheme>,
    /// The generic nodes in those.
    generic: usize,
    /// The next is the last.
    tasks: Vec<Task>,
    /// Those that the task in hand has scheduled, in the order in which they are to be done.
    next: Vec<Task>,
    results: ResultStack<Type>,
    shows: Vec<(ExpressionId, Type)>,
    /// The number of constraints solved so far.
    solved: usize,
    /// The most that are to be solved.
    limit: usize,
}

impl<'a> Inference<'a> {
    pub fn attempt(
        types: &'a mut Types,
        context: Context<'a>,
        goal: Goal,
        limit: usize,
    ) -> Fallible<Attempt<Solution, Constraint>> {
        let mut inference = Self {
            types,
            context,
            revealed: Revealed::new(context.implements),
            bound: FxHashMap::default(),
            generic: 0,
            tasks: Vec::new(),
            next: Vec::new(),
            results: ResultStack::default(),
            shows: Vec::new(),
            solved: 0,
            limit,
        };
        match inference.goal(goal) {
            Ok(solution) => Ok(Attempt::Solved(solution, inference.solved)),
            Err(Failure::At(constraint)) => Ok(Attempt::StoppedAt(constraint, inference.solved)),
            Err(Failure::Fault(fault)) => Err(fault),
        }
    }

    fn goal(&mut self, goal: Goal) -> Result<Solution, Failure> {
        let mut solution = Solution::default();
        match goal {
            Goal::Group(group) => {
                self.group(group);
                self.run()?;
                for meaning in self.defined(group) {
                    if let Meaning::Global(global) = meaning
                        && let Some(scheme) = self.bound.get(&meaning)
                    {
                        solution.names.push(global);
                        solution.types.push(scheme.root);
                    }
                }
            }
            Goal::Expression(expression) => {
                self.next.push(Task::Infer(expression));
                self.run()?;
                solution.types.push(self.results.one());
            }
        }
        solution.shows = std::mem::take(&mut self.shows);
        Ok(solution)
    }

    fn run(&mut self) -> Result<(), Failure> {
        loop {
            self.tasks.extend(self.next.drain(..).rev());
            let Some(task) = self.tasks.pop() else { return Ok(()) };
            self.types.check(0)?;
            let variables = table_bytes::<(Meaning, LocalScheme)>(self.bound.len()) + self.generic * size_of::<Type>();
            self.context.terms.meter.check_room(variables + list_bytes(&self.tasks))?;
            self.perform(task)?;
        }
    }

    fn perform(&mut self, task: Task) -> Result<(), Failure> {
        match task {
            Task::Infer(expression) => self.infer(expression)?,
            Task::Give(found) => self.results.push(found),
            Task::Check(expression, expected, role) => self.check(expression, expected, role)?,
            Task::Compare(expression, expected, role) => {
                let found = self.results.one();
                self.solve(Constraint { subject: Subject::Expression(expression), expected, found, role })?;
            }
            Task::Match(pattern, expected) => self.match_pattern(pattern, expected)?,
            Task::Apply(argument, place) => {
                let function = self.results.one();
                let result = self.apply(function, argument, place)?;
                self.results.push(result);
            }
            Task::ApplyToRight(argument, place) => {
                let function = self.results.one();
                let [left, rest] = self.as_function(function, argument, place)?;
                let result = self.apply(rest, argument, place)?;
                self.results.push(self.types.function(left, result));
            }
            Task::Group(group) => {
                let snapshot = self.types.snapshot();
                self.group(&group);
                self.next.push(Task::Generalise(group, snapshot));
            }
            Task::Generalise(group, snapshot) => {
                let names = self.defined(&group);
                let roots: Vec<Type> = names.iter().map(|name| self.bound[name].root).collect();
                for (name, scheme) in names.into_iter().zip(self.types.generalise_since(snapshot, &roots)?) {
                    self.generic += scheme.generic.len();
                    self.bound.insert(name, scheme);
                }
            }
        }
        Ok(())
    }

    fn solve(&mut self, constraint: Constraint) -> Result<(), Failure> {
        if self.solved >= self.limit || !self.types.unify(constraint.expected, constraint.found)? {
            return Err(Failure::At(constraint));
        }
        self.solved += 1;
        Ok(())
    }

    /// All the left sides come first, as any right side may use their names.
    fn group(&mut self, group: &[DefinitionId]) {
        let syntax = self.context.syntax;
        let types: Vec<Type> = group.iter().map(|_| self.types.variable()).collect();
        for (&definition, &own) in group.iter().zip(&types) {
            self.next.push(Task::Match(syntax[definition].left, own));
        }
        for (&definition, &own) in group.iter().zip(&types) {
            self.next.push(Task::Check(syntax[definition].right, own, Role::Result(definition)));
        }
    }

    fn defined(&self, group: &[DefinitionId]) -> Vec<Meaning> {
        let syntax = self.context.syntax;
        let names = group.iter().flat_map(|&definition| variables_of(syntax, syntax[definition].left));
        names.map(|name| syntax[name].meaning).collect()
    }

    fn check(&mut self, expression: ExpressionId, expected: Type, role: Role) -> Result<(), Failure> {
        let syntax = self.context.syntax;
        match &syntax[expression] {
            Expression::Guarded(alternatives, otherwise) => {
                for &(value, guard) in alternatives {
                    self.next.push(Task::Check(guard, self.context.basics.bool, Role::Guard));
                    self.next.push(Task::Check(value, expected, role));
                }
                self.next.extend(otherwise.map(|value| Task::Check(value, expected, role)));
            }
            Expression::Where(body, definitions) => {
                let own: FxHashSet<DefinitionId> = definitions.iter().copied().collect();
                let needs =
                    |user: DefinitionId| syntax[user].needs.iter().copied().filter(|it| own.contains(it)).collect();
                self.next.extend(components(definitions.clone(), needs).into_iter().map(Task::Group));
                self.next.push(Task::Check(*body, expected, role));
            }
            Expression::Equations(equations) => self.equations(equations, expected, role)?,
            _ => self.next.extend([Task::Infer(expression), Task::Compare(expression, expected, role)]),
        }
        Ok(())
    }

    fn equations(&mut self, equations: &[Equation], whole: Type, role: Role) -> Result<(), Failure> {
        let mut parameters = Vec::new();
        let mut result = whole;
        for &pattern in &equations[0].patterns {
            let Some([parameter, rest]) = self.types.as_function(result) else {
                let role =
                    Role::SurplusPattern(if let Role::Result(definition) = role { Some(definition) } else { None });
                let subject = Subject::Pattern(pattern);
                return Err(Failure::At(Constraint { subject, expected: whole, found: result, role }));
            };
            parameters.push(parameter);
            result = rest;
        }
        for equation in equations {
            let patterns = equation.patterns.iter().zip(&parameters);
            self.next.extend(patterns.map(|(&pattern, &parameter)| Task::Match(pattern, parameter)));
            self.next.push(Task::Check(equation.right, result, role));
        }
        Ok(())
    }

    fn match_pattern(&mut self, pattern: PatternId, expected: Type) -> Result<(), Failure> {
        let Context { syntax, basics, .. } = self.context;
        let (found, parts) = match syntax[pattern] {
            Pattern::Variable(name) => match self.earlier_type(name)? {
                Some(found) => (found, Vec::new()),
                None => {
                    self.bound.insert(syntax[name].meaning, LocalScheme::monomorphic(expected));
                    return Ok(());
                }
            },
            Pattern::Constructor(name, _) => {
                let constructor = self.name(name)?;
                pattern_type(self.types, basics, &syntax[pattern], Some(constructor))
            }
            _ => pattern_type(self.types, basics, &syntax[pattern], None),
        };
        self.solve(Constraint { subject: Subject::Pattern(pattern), expected, found, role: Role::Pattern })?;
        self.next.extend(parts.into_iter().map(|(part, expected)| Task::Match(part, expected)));
        Ok(())
    }

    /// The type that a pattern's variable has already, as it is specified or repeated.
    fn earlier_type(&mut self, name: NameId) -> Fallible<Option<Type>> {
        let Context { syntax, terms, specifications, .. } = self.context;
        if let Meaning::Global(global) = syntax[name].meaning {
            if self.types.declared(global).is_some() {
                return Err(TypeSlip::TypeAsValue(self.context.text(name)).at(name.span(syntax)));
            }
            if let Some(specified) = specifications.get(&global) {
                let found = Written::new(syntax, terms, NewVariables::Rigid).build(self.types, specified.written)?;
                self.types.reveal(found, &mut self.revealed)?;
                return Ok(Some(found));
            }
        }
        Ok(self.bound.get(&syntax[name].meaning).map(|scheme| scheme.root))
    }

    fn name(&mut self, name: NameId) -> Fallible<Type> {
        let syntax = self.context.syntax;
        let meaning = syntax[name].meaning;
        if let Some(scheme) = self.bound.get(&meaning) {
            return Ok(self.types.instantiate_local(scheme)?);
        }
        match meaning {
            Meaning::Global(global) if self.types.scheme(global).is_some() => Ok(self.global(global)?),
            _ => Err(TypeSlip::TypeAsValue(self.context.text(name)).at(name.span(syntax))),
        }
    }

    fn global(&mut self, global: Global) -> Result<Type, Stop> {
        let found = self.types.instantiate(&self.types.scheme(global).expect("it has been checked or specified"))?;
        self.types.reveal(found, &mut self.revealed)?;
        Ok(found)
    }

    /// Gives the type of an expression, and schedules the checks of its parts.
    fn infer(&mut self, expression: ExpressionId) -> Fallible<()> {
        let Context { syntax, standard, basics, .. } = self.context;
        let found = match syntax[expression] {
            Expression::Name(name) => self.name(name)?,
            Expression::Literal(ref literal) => basics.of_literal(self.types, literal),
            Expression::Operator(operator) => self.global(standard.global(operator.function()))?,
            Expression::Show => {
                let shown = self.types.variable();
                self.shows.push((expression, shown));
                let text = self.types.list(basics.char);
                self.types.function(shown, text)
            }
            Expression::Input => self.types.list(basics.char),
            Expression::Apply(..) | Expression::Infix { .. } => {
                let (function, arguments) = call_parts(syntax, expression);
                self.next.push(Task::Infer(function));
                for (index, argument) in arguments.into_iter().enumerate() {
                    self.next.push(Task::Apply(argument, Argument { call: expression, function, index }));
                }
                return Ok(());
            }
            Expression::Section { function, right } => {
                let place = Argument { call: expression, function, index: 1 };
                self.next.extend([Task::Infer(function), Task::ApplyToRight(right, place)]);
                return Ok(());
            }
            Expression::Relations(first, ref others) => {
                let operand = self.types.variable();
                self.next.push(Task::Check(first, operand, Role::Item));
                for &(function, right) in others {
                    let place = Argument { call: expression, function, index: 1 };
                    self.next.push(Task::Check(right, operand, Role::Argument(place)));
                }
                basics.bool
            }
            Expression::List(ref items) => {
                let item = self.types.variable();
                self.next.extend(items.iter().map(|&each| Task::Check(each, item, Role::Item)));
                self.types.list(item)
            }
            Expression::Tuple(ref parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.types.variable()).collect();
                self.next.extend(parts.iter().zip(&types).map(|(&part, &own)| Task::Check(part, own, Role::Item)));
                self.types.tuple(&types)
            }
            Expression::Range { first, second, last } => {
                let bounds = [Some(first), second, last].into_iter().flatten();
                self.next.extend(bounds.map(|bound| Task::Check(bound, basics.num, Role::Bound)));
                self.types.list(basics.num)
            }
            Expression::Comprehension { item, ref qualifiers, .. } => {
                qualifiers.iter().for_each(|qualifier| self.qualifier(qualifier));
                let own = self.types.variable();
                self.next.push(Task::Check(item, own, Role::Item));
                self.types.list(own)
            }
            Expression::Guarded(..) | Expression::Where(..) | Expression::Equations(_) => {
                let own = self.types.variable();
                self.next.push(Task::Check(expression, own, Role::Alternative));
                own
            }
            Expression::Lambda(..)
            | Expression::Let { .. }
            | Expression::Constant(_)
            | Expression::Term(_)
            | Expression::Fail => unreachable!("types are checked before any translation"),
        };
        self.next.push(Task::Give(found));
        Ok(())
    }

    fn qualifier(&mut self, qualifier: &Qualifier) {
        let item = self.types.variable();
        match *qualifier {
            Qualifier::Filter(test) => self.next.push(Task::Check(test, self.context.basics.bool, Role::Filter)),
            Qualifier::Generator(ref patterns, source) => {
                self.next.push(Task::Check(source, self.types.list(item), Role::Source));
                self.next.extend(patterns.iter().map(|&pattern| Task::Match(pattern, item)));
            }
            Qualifier::Recurrence { pattern, first, next } => self.next.extend([
                Task::Check(first, item, Role::Next),
                Task::Match(pattern, item),
                Task::Check(next, item, Role::Next),
            ]),
        }
    }

    /// Gives the type of the result.
    fn apply(&mut self, function: Type, argument: ExpressionId, place: Argument) -> Result<Type, Failure> {
        let [parameter, result] = self.as_function(function, argument, place)?;
        self.next.push(Task::Check(argument, parameter, Role::Argument(place)));
        Ok(result)
    }

    fn as_function(&mut self, found: Type, argument: ExpressionId, place: Argument) -> Result<[Type; 2], Failure> {
        let subject = Subject::Expression(argument);
        let surplus = Constraint { subject, expected: found, found, role: Role::Surplus(place) };
        self.types.as_function(found).ok_or(Failure::At(surplus))
    }
}
