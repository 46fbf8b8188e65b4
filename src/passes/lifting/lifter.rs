//! Lifts the λs of terms, innermost first, and those of the definitions that they need.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::free_expressions::FreeExpressions;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::terms::Global;
use crate::term::program::{Action, Definition, Origin, Program, Statement};
use crate::term::substitution::map_free_variables;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

pub struct Lifter {
    is_fully_lazy: bool,
    /// Whether a word is a name where the result will be read.
    is_name: fn(&str) -> bool,
    /// The number in the last new name.
    counter: u32,
    /// Where the new definitions count as coming from.
    origin: Origin,
    /// The lifted copy of each definition, and those whose copies are still to be filled in.
    copies: FxHashMap<Global, Global>,
    worklist: VecDeque<Global>,
    done: FxHashSet<Global>,
    /// The rules that have been made since this was last emptied.
    pub rules: Vec<Global>,
}

impl Lifter {
    pub fn new(is_fully_lazy: bool, is_name: fn(&str) -> bool) -> Self {
        Self {
            is_fully_lazy,
            is_name,
            counter: 0,
            origin: Origin::Own,
            copies: FxHashMap::default(),
            worklist: VecDeque::new(),
            done: FxHashSet::default(),
            rules: Vec::new(),
        }
    }

    /// The statements with each expression lifted. For a dump, definitions are replaced too, and the new rules are added.
    pub fn statements(
        &mut self,
        program: &mut Program,
        statements: &[Statement],
        is_dump: bool,
    ) -> Fallible<Vec<Statement>> {
        // The program's own come first, so that its rules have the same numbers whatever it imports.
        let mut lifted = vec![Vec::new(); statements.len()];
        let (own, imported): (Vec<usize>, Vec<usize>) =
            (0..statements.len()).partition(|&index| program.is_own(statements[index]));
        let roots = own
            .iter()
            .filter_map(|&index| program.term(statements[index]))
            .flat_map(|term| program.terms.globals(term));
        let needed: FxHashSet<Global> = program.needed(roots.collect(), |_| false).into_iter().flatten().collect();
        for index in own.into_iter().chain(imported) {
            let statement = statements[index];
            lifted[index] = match statement.action {
                Action::Define(global) if !program.is_own(statement) && !needed.contains(&global) => vec![statement],
                _ => self
                    .statement(program, statement, is_dump)
                    .map_err(|stop| Fault::from(stop).or_at(statement.span))?,
            };
        }
        self.finish(program)?;
        Ok(lifted.concat())
    }

    fn statement(
        &mut self,
        program: &mut Program,
        statement: Statement,
        is_dump: bool,
    ) -> Result<Vec<Statement>, Stop> {
        let action = match statement.action {
            Action::Define(global) => {
                let copy = self.definition(program, global)?;
                Action::Define(if is_dump { copy } else { global })
            }
            Action::Evaluate(term) => Action::Evaluate(self.expression(program, term)?),
            Action::Clear => Action::Clear,
        };
        let mut lifted = vec![Statement { action, ..statement }];
        let rules = self.rules.drain(..).map(|rule| Statement { action: Action::Define(rule), ..statement });
        match action {
            _ if !is_dump => {}
            // A rule may use the name that is being defined, and must not get an earlier meaning of it.
            Action::Define(_) => lifted.extend(rules),
            Action::Evaluate(_) | Action::Clear => _ = lifted.splice(0..0, rules),
        }
        Ok(lifted)
    }

    /// Lifts the definitions that the terms so far need.
    pub fn finish(&mut self, program: &mut Program) -> Result<(), Stop> {
        while let Some(global) = self.worklist.pop_front() {
            self.definition(program, global)?;
        }
        Ok(())
    }

    pub fn expression(&mut self, program: &mut Program, term: Term) -> Result<Term, Stop> {
        self.origin = Origin::Own;
        self.term(program, term, None)
    }

    pub fn copy_of(&mut self, program: &mut Program, global: Global) -> Global {
        *self.copies.entry(global).or_insert_with(|| {
            self.worklist.push_back(global);
            let Definition { name, body, origin, .. } = *program.definition(global);
            program.add(Definition::new(name, body, origin))
        })
    }

    fn definition(&mut self, program: &mut Program, global: Global) -> Result<Global, Stop> {
        let copy = self.copy_of(program, global);
        if self.done.insert(global) {
            self.origin = program.definition(global).origin;
            let lifted = self.term(program, program.definition(global).body, Some(copy))?;
            if !program.is_rule(copy) {
                program.definitions[copy.0 as usize].body = lifted;
            }
        }
        Ok(copy)
    }

    /// If the term is the body of a definition, and a function with nothing to take out, that `owner` becomes its rule.
    fn term(&mut self, program: &mut Program, whole: Term, owner: Option<Global>) -> Result<Term, Stop> {
        let mut walk = Walk::new(whole);
        let mut parts = ResultStack::default();
        // For each open λ: whether its body is a λ too, and its name.
        let mut has_lambda_body = Vec::new();
        let mut scope = Vec::new();
        while let Some(visit) = walk.next(&program.terms) {
            program.terms.check()?;
            let result = match (visit, program.terms.node(visit.term())) {
                (Visit::Enter(_), Node::Lambda(name, body)) => {
                    scope.push(name);
                    has_lambda_body.push(program.terms.is_lambda(body));
                    continue;
                }
                (Visit::Enter(_), Node::Apply(..)) => continue,
                (Visit::Enter(leaf), Node::Global(global, name)) => {
                    let copy = self.copy_of(program, global);
                    program.terms.add_at(Node::Global(copy, name), program.terms.span(leaf))
                }
                (Visit::Enter(leaf), _) => leaf,
                (Visit::Leave(term), Node::Lambda(..)) => {
                    let mut run = program.terms.with_parts(term, &mut parts);
                    has_lambda_body.pop();
                    scope.pop();
                    let owner = if term == whole { owner } else { None };
                    while has_lambda_body.last() != Some(&true) && program.terms.is_lambda(run) {
                        run = self.lift(program, run, &scope, owner)?;
                    }
                    run
                }
                (Visit::Leave(term), _) => program.terms.with_parts(term, &mut parts),
            };
            parts.push(result);
        }
        Ok(parts.one())
    }

    /// Makes one rule of a run of λs with no other λ in it, or of its inner ones. Gives what stands in its place.
    /// `scope` has the names of the λs around it.
    pub fn lift(
        &mut self,
        program: &mut Program,
        run: Term,
        scope: &[Symbol],
        owner: Option<Global>,
    ) -> Result<Term, Stop> {
        let (mut outer, body) = program.terms.under_lambdas(run, u32::MAX);
        let free = FreeExpressions::of(program, body, self.is_fully_lazy)?;
        let count = free.liftable_together(program, outer.len() as u32);
        let own = outer.split_off(outer.len() - count as usize);
        let taken = free.maximal(program, count);

        let right_side = with_parameters(program, body, &taken, count)?;
        let name_of = |part: &Term| match program.terms.node(*part) {
            Node::Variable(index) => {
                outer.iter().rev().chain(scope.iter().rev()).nth((index - count) as usize).copied()
            }
            _ => None,
        };
        let preferred: Vec<_> = taken.iter().map(name_of).chain(own.into_iter().map(Some)).collect();
        let names = distinct_names(&mut program.terms, &preferred, right_side, self.is_name);
        let arity = names.len() as u32;
        let function = names.into_iter().rev().fold(right_side, |inner, name| program.terms.lambda(name, inner));
        let rule = match owner {
            Some(owner) if taken.is_empty() && outer.is_empty() => owner,
            _ => {
                let name = self.new_name(program);
                self.rules.push(program.add(Definition::new(name, function, self.origin)));
                self.rules[self.rules.len() - 1]
            }
        };
        program.make_rule(rule, function, arity);

        let mut call = program.reference(rule);
        for part in taken {
            let argument = map_free_variables(&mut program.terms, part, |terms, index, _| {
                Ok(terms.add(Node::Variable(index - count)))
            })?;
            call = program.terms.apply(call, [argument]);
        }
        program.terms.set_span(call, program.terms.span(run));
        Ok(outer.into_iter().rev().fold(call, |inner, name| program.terms.lambda(name, inner)))
    }

    fn new_name(&mut self, program: &mut Program) -> Symbol {
        loop {
            self.counter += 1;
            let name = format!("R{}", self.counter);
            if program.terms.symbols.find(&name).is_none() {
                return program.terms.symbols.fresh(&name);
            }
        }
    }
}

/// The body of `count` λs, for a place under those and, outside them, a λ for each part that has been taken out.
fn with_parameters(program: &mut Program, body: Term, taken: &[Term], count: u32) -> Result<Term, Stop> {
    let terms = &mut program.terms;
    let indices: FxHashMap<Node, u32> = taken.iter().rev().map(|&part| terms.node(part)).zip(count..).collect();
    terms.replace_subterms(body, |terms, part, _| {
        let Some(&index) = indices.get(&terms.node(part)) else { return Ok(None) };
        Ok(Some(terms.add_at(Node::Variable(index), terms.span(part))))
    })
}

/// Names for the parameters of a rule that differ from each other and from the words of its right side. One that has
/// no preferred name gets a letter.
fn distinct_names(
    terms: &mut Terms,
    preferred: &[Option<Symbol>],
    right_side: Term,
    is_name: fn(&str) -> bool,
) -> Vec<Symbol> {
    let mut taken: FxHashSet<String> = ["and", "or", "if"].into_iter().map(String::from).collect();
    for leaf in terms.leaves(right_side) {
        match terms.node(leaf) {
            Node::Free(name) | Node::Global(_, name) => _ = taken.insert(terms.name(name).into()),
            Node::Constant(constant) => _ = taken.insert(constant.name(false).into()),
            _ => {}
        }
    }
    // The innermost keep their names.
    let mut names = vec![None; preferred.len()];
    for (name, wanted) in names.iter_mut().zip(preferred).rev() {
        if let Some(wanted) = *wanted
            && is_name(terms.name(wanted))
            && taken.insert(terms.name(wanted).into())
        {
            *name = Some(wanted);
        }
    }
    let mut letters = (0..).map(|number: usize| {
        let letter = char::from(b'a' + (number % 26) as u8);
        if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
    });
    let mut unused = || letters.find(|letter| !taken.contains(letter)).expect("there is no end of names");
    names.into_iter().map(|name| name.unwrap_or_else(|| terms.symbols.intern(&unused()))).collect()
}
