//! Pattern matching, as trees of `case`. `match us rows E` tries the rows in order on the variables us, and is E if none
//! fits. It looks at the first column, and takes as many rows as start in the same way:
//!
//! ```text
//! f p q = e; …                      ⇒  f = λu v. match [u, v] rows (nomatch "f" [u, v])
//!
//! match [] ([] → e : rows) E         =  e, with `match [] rows E` for its FAIL
//! match (u:us) variables E           =  match us rows E, with u for each variable
//! match (u:us) constructors E        =  case u (λfields. match (fields ++ us) (the rows of that constructor) E) …
//! match (u:us) tuples E              =  let a = sel0 u; b = sel1 u in match (a:b:us) rows E
//! match (u:us) literals E            =  if (is k u) (match us (the rows of k) E) …  E
//! match (u:us) [n+k : ps → e] E      =  if (atleast k u) (let n = u - k in match us [ps → e] E) E
//! match us (rows ++ other rows) E    =  match us rows (match us (other rows) E)
//! ```
//!
//! An E that is wanted in several places is written once, as `let fail = λ_. E in … fail () …`. So no equation is
//! copied, and the result is no larger than the function.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Row, Test, spell_out_lists};
use super::tree::Tree;
use crate::base::meter::Stop;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Alternatives, Constant};
use crate::combinator::primitive::Primitive;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{
    Definition, DefinitionId, Equation, Expression, ExpressionId, Literal, Meaning, NameId, Pattern,
};
use crate::languages::miranda::variables::{as_variable, parts_of};

/// The places that want the same E, by its number.
type Failure = usize;

/// `match variables rows failure`, which is to fill a hole.
struct Match {
    hole: ExpressionId,
    /// The next is last.
    variables: Vec<NameId>,
    rows: VecDeque<Row>,
    failure: Failure,
}

enum Task {
    Match(Match),
    /// The match in this one's hole is finished, and this one is to be tried wherever that has met the failure.
    Otherwise(Failure, Match),
}

struct Matcher<'t, 'a> {
    tree: &'t mut Tree<'a>,
    tasks: Vec<Task>,
    failures: Vec<Vec<ExpressionId>>,
    /// The variable of the match that each variable of a pattern stands for.
    matched: FxHashMap<NameId, NameId>,
    /// The names that this function's variables have been given.
    taken: FxHashSet<Symbol>,
}

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    spell_out_lists(tree)?;
    let mut titles = FxHashMap::default();
    for definition in (0..tree.syntax.definitions.len() as u32).map(DefinitionId) {
        let Definition { left, right, .. } = tree.syntax[definition];
        titles.extend(as_variable(tree.syntax, left).map(|name| (right, tree.syntax[name].symbol)));
    }
    let functions = (0..tree.syntax.expressions.len() as u32).map(ExpressionId);
    let mut matcher = Matcher {
        tree,
        tasks: Vec::new(),
        failures: Vec::new(),
        matched: FxHashMap::default(),
        taken: FxHashSet::default(),
    };
    for function in functions {
        if let Expression::Equations(equations) = &mut matcher.tree.syntax[function] {
            let equations = std::mem::take(equations);
            let title = titles.get(&function).map_or("", |&name| matcher.tree.program.terms.name(name)).to_owned();
            matcher.function(function, &title, equations)?;
        }
    }
    let Matcher { tree, matched, .. } = matcher;
    for name in (0..tree.syntax.names.len() as u32).map(NameId) {
        if let Meaning::Local(variable) = tree.syntax[name].meaning
            && let Some(&column) = matched.get(&variable)
        {
            tree.syntax[name] = tree.syntax[column];
        }
    }
    Ok(())
}

impl Matcher<'_, '_> {
    fn function(&mut self, function: ExpressionId, title: &str, equations: Vec<Equation>) -> Result<(), Stop> {
        self.taken.clear();
        self.failures = vec![Vec::new()];
        let arity = equations[0].patterns.len();
        let rows: VecDeque<Row> = equations.into_iter().map(Row::from).collect();
        let parameters = self.new_variables(&rows, arity);
        let body = self.tree.hole();
        let lambdas = self.tree.lambdas(&parameters, body);
        self.tree.fill(function, lambdas);

        let variables = parameters.iter().rev().copied().collect();
        self.tasks.push(Task::Match(Match { hole: body, variables, rows, failure: 0 }));
        while let Some(task) = self.tasks.pop() {
            self.tree.check()?;
            match task {
                Task::Match(problem) => self.first_column(problem),
                Task::Otherwise(failure, mut rest) => {
                    if let Some(hole) = self.place_for(failure, rest.hole) {
                        rest.hole = hole;
                        self.first_column(rest);
                    }
                }
            }
        }
        if let Some(hole) = self.place_for(0, body) {
            let fault = self.tree.no_match(title, &parameters, function.span(self.tree.syntax));
            self.tree.fill(hole, fault);
        }
        Ok(())
    }

    /// Variables for the first columns. Each is called as in the first row that has a variable there, if it can be.
    fn new_variables(&mut self, rows: &VecDeque<Row>, count: usize) -> Vec<NameId> {
        let mut variables = Vec::new();
        for column in 0..count {
            let syntax = &*self.tree.syntax;
            let written = rows.iter().find_map(|row| as_variable(syntax, row.pattern(column)?));
            variables.push(match written.map(|name| syntax[name].symbol) {
                Some(symbol) if self.taken.insert(symbol) => self.tree.variable_called(symbol),
                _ => {
                    let variable = self.tree.new_variable(&format!("u{}", self.taken.len() + 1));
                    self.taken.insert(self.tree.syntax[variable].symbol);
                    variable
                }
            });
        }
        variables
    }

    fn fail(&mut self, failure: Failure) -> ExpressionId {
        let hole = self.tree.hole();
        self.failures[failure].push(hole);
        hole
    }

    /// Where E is to be written for a failure within `whole`, unless that cannot fail.
    fn place_for(&mut self, failure: Failure, whole: ExpressionId) -> Option<ExpressionId> {
        let places = std::mem::take(&mut self.failures[failure]);
        if places.len() < 2 {
            return places.first().copied();
        }
        let tree = &mut *self.tree;
        let [fail, ignored] = ["fail", "_"].map(|name| tree.new_variable(name));
        let function = tree.use_of(fail);
        let unit = tree.add(Expression::Tuple(Vec::new()));
        for place in places {
            tree.syntax[place] = Expression::Apply(function, unit);
        }
        let [rest, body] = [tree.hole(), tree.hole()];
        let value = tree.lambdas(&[ignored], rest);
        tree.fill(body, whole);
        tree.set_span(whole, Span::NOWHERE);
        tree.syntax[whole] = Expression::Let { name: fail, value, body };
        Some(rest)
    }

    fn first_column(&mut self, Match { hole, mut variables, mut rows, mut failure }: Match) {
        let column = Column::of(self.tree, &rows);
        let block: VecDeque<Row> = rows.drain(..column.rows).collect();
        if !rows.is_empty() {
            let rest = Match { hole, variables: variables.clone(), rows, failure };
            failure = self.failures.len();
            self.failures.push(Vec::new());
            self.tasks.push(Task::Otherwise(failure, rest));
        }
        let subject = variables.pop();
        let mut problem = Match { hole, variables, rows: block, failure };
        let Some(subject) = subject else { return self.right_side(problem) };
        match column.test {
            Test::None => {
                for row in &mut problem.rows {
                    self.take_apart(row, subject, 0);
                }
                self.tasks.push(Task::Match(problem));
            }
            Test::Product { fields } => self.product(problem, subject, fields),
            Test::Constructor { family } => self.constructors(problem, subject, &family),
            Test::Literal => self.literals(problem, subject),
            Test::AtLeast => self.at_least(problem, subject),
        }
    }

    /// Replaces a row's first pattern by its parts, of which a variable is taken to have `count`.
    fn take_apart(&mut self, row: &mut Row, subject: NameId, count: usize) {
        let syntax = &*self.tree.syntax;
        let pattern = row.patterns.pop().flatten().map(|pattern| &syntax[pattern]);
        if let Some(&Pattern::Variable(name)) = pattern {
            match syntax[name].meaning {
                Meaning::Local(first) if first != name => row.equal.push((first, subject)),
                _ => _ = self.matched.insert(name, subject),
            }
        }
        let parts = pattern.map(parts_of).unwrap_or_default();
        row.patterns.extend((0..count).rev().map(|index| parts.get(index).copied()));
    }

    /// Goes on with the parts of the first pattern of these rows. Gives variables for the parts, and the match.
    fn inside(
        &mut self,
        outer: &Match,
        mut rows: VecDeque<Row>,
        subject: NameId,
        count: usize,
    ) -> (Vec<NameId>, ExpressionId) {
        for row in &mut rows {
            self.take_apart(row, subject, count);
        }
        let fields = self.new_variables(&rows, count);
        if rows.is_empty() {
            return (fields, self.fail(outer.failure));
        }
        let hole = self.tree.hole();
        let variables = outer.variables.iter().chain(fields.iter().rev()).copied().collect();
        self.tasks.push(Task::Match(Match { hole, variables, rows, failure: outer.failure }));
        (fields, hole)
    }

    /// A variable that is written twice makes the equation hold only of equal values.
    fn right_side(&mut self, Match { hole, mut rows, failure, .. }: Match) {
        let Row { right, equal, .. } = rows.pop_front().expect("a match has a row");
        let fails = self.tree.failure_of(right);
        self.failures[failure].extend(fails);
        let mut body = right;
        for (first, second) in equal.into_iter().rev() {
            let [first, second] = [first, second].map(|name| self.tree.use_of(name));
            let test = self.tree.infix(first, Operator::Equal, second);
            let otherwise = self.fail(failure);
            body = self.tree.call(Primitive::If, &[test, body, otherwise]);
        }
        // A right side may be used in other places too, so it is copied and not moved.
        self.tree.syntax[hole] = self.tree.syntax[body].clone();
        self.tree.set_span(hole, body.span(self.tree.syntax));
    }

    fn product(&mut self, mut problem: Match, subject: NameId, count: usize) {
        let rows = std::mem::take(&mut problem.rows);
        let (fields, mut body) = self.inside(&problem, rows, subject, count);
        for (index, name) in fields.into_iter().enumerate().rev() {
            let value = self.tree.select(index, subject);
            body = self.tree.add(Expression::Let { name, value, body });
        }
        self.tree.fill(problem.hole, body);
    }

    /// `family` has the number of fields of each constructor of the type.
    fn constructors(&mut self, mut problem: Match, subject: NameId, family: &[u32]) {
        let mut by_tag: Vec<VecDeque<Row>> = family.iter().map(|_| VecDeque::new()).collect();
        for row in std::mem::take(&mut problem.rows) {
            by_tag[row.tag(self.tree)].push_back(row);
        }
        let mut arguments = vec![self.tree.use_of(subject)];
        for (rows, &count) in by_tag.into_iter().zip(family) {
            let (fields, body) = self.inside(&problem, rows, subject, count as usize);
            arguments.push(self.tree.lambdas(&fields, body));
        }
        let case = self.tree.call(Constant::Case(Alternatives::new(family.to_vec())), &arguments);
        self.tree.fill(problem.hole, case);
    }

    fn literals(&mut self, mut problem: Match, subject: NameId) {
        let mut groups: Vec<(Literal, VecDeque<Row>)> = Vec::new();
        let mut places = FxHashMap::default();
        for row in std::mem::take(&mut problem.rows) {
            let (literal, number) = row.literal(self.tree);
            let place = *places.entry(number).or_insert(groups.len());
            if place == groups.len() {
                groups.push((literal, VecDeque::new()));
            }
            groups[place].1.push_back(row);
        }
        let mut chain = self.fail(problem.failure);
        for (literal, rows) in groups.into_iter().rev() {
            let (_, body) = self.inside(&problem, rows, subject, 0);
            let operands = [self.tree.add(Expression::Literal(literal)), self.tree.use_of(subject)];
            let test = self.tree.call(Primitive::Is, &operands);
            chain = self.tree.call(Primitive::If, &[test, body, chain]);
        }
        self.tree.fill(problem.hole, chain);
    }

    fn at_least(&mut self, mut problem: Match, subject: NameId) {
        let rows = std::mem::take(&mut problem.rows);
        let (k, _) = rows[0].literal(self.tree);
        let (fields, body) = self.inside(&problem, rows, subject, 1);
        let otherwise = self.fail(problem.failure);
        let tree = &mut *self.tree;
        let [k, subject] = [tree.add(Expression::Literal(k)), tree.use_of(subject)];
        let test = tree.call(Primitive::IsAtLeast, &[k, subject]);
        let value = tree.infix(subject, Operator::Subtract, k);
        let body = tree.add(Expression::Let { name: fields[0], value, body });
        let choice = tree.call(Primitive::If, &[test, body, otherwise]);
        tree.fill(problem.hole, choice);
    }
}
