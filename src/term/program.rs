//! A program: the definitions read so far, and what each name means now.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::table::{Node, Term, Terms, Watermark};
use crate::base::components::components;
use crate::base::files::{File, Files};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::Reservation;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::combinator::terms::Global;

/// A definition's entries here, among the types and in the engine, and its share of the search for groups.
const BYTES_A_DEFINITION: usize = 160;

pub struct Definition {
    pub name: Symbol,
    pub body: Term,
    pub origin: Origin,
    /// If it is a rule, which takes one step once it has its arguments: how many those are. They are the first λs of
    /// its body. Otherwise 0.
    pub arity: u32,
    /// The definition whose CPS translation it is.
    pub translates: Option<Global>,
    pub role: Role,
}

/// In a language with data types, those and their constructors have names as values do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Value,
    /// Its constructors are the definitions after it, in the order of their tags.
    Type {
        constructors: u32,
    },
    Constructor {
        tag: u32,
        fields: u32,
    },
}

impl Definition {
    /// One that is no rule.
    pub fn new(name: Symbol, body: Term, origin: Origin) -> Self {
        Self { name, body, origin, arity: 0, translates: None, role: Role::Value }
    }
}

/// Where a definition comes from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A numeral, or the pair.
    Notation,
    Prelude,
    Imported,
    Own,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Define(Global),
    Evaluate(Term),
    /// Mini-Lambda's `@clear`.
    Clear,
}

#[derive(Clone, Copy)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
}

impl Statement {
    /// The term, if the statement asks for its value.
    pub fn expression(self) -> Option<Term> {
        if let Action::Evaluate(term) = self.action { Some(term) } else { None }
    }
}

pub struct Program {
    pub files: Files,
    pub terms: Terms,
    pub definitions: Vec<Definition>,
    /// No rule among them takes more arguments.
    pub widest_rule: u32,
    /// The number of each file among them, by its identity.
    identities: FxHashMap<String, usize>,
    scope: FxHashMap<Symbol, Global>,
    /// What each name meant before it was changed, in the order of the changes.
    undo: Vec<(Symbol, Option<Global>)>,
    /// Likewise the bodies that have been replaced.
    old_bodies: Vec<(Global, Term)>,
    /// How many have been read. The stages hold them, but they are counted here.
    statements: usize,
    reservation: Reservation,
}

/// A state of the program to go back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    files: usize,
    terms: Watermark,
    changes: usize,
    old_bodies: usize,
    statements: usize,
    pub definitions: usize,
}

impl Program {
    pub fn new(meter: Arc<Meter>) -> Self {
        Self {
            files: Files::default(),
            statements: 0,
            reservation: Reservation::new(&meter),
            terms: Terms::new(meter),
            definitions: Vec::new(),
            widest_rule: 0,
            identities: FxHashMap::default(),
            scope: FxHashMap::default(),
            undo: Vec::new(),
            old_bodies: Vec::new(),
        }
    }

    pub fn definition(&self, global: Global) -> &Definition {
        &self.definitions[global.0 as usize]
    }

    pub fn name(&self, global: Global) -> &str {
        self.terms.name(self.definition(global).name)
    }

    /// Those of a type, by their tags.
    pub fn constructors(&self, global: Global) -> impl Iterator<Item = Global> + use<> {
        let count = if let Role::Type { constructors } = self.definition(global).role { constructors } else { 0 };
        (global.0 + 1..=global.0 + count).map(Global)
    }

    pub fn is_rule(&self, global: Global) -> bool {
        self.definition(global).arity > 0
    }

    /// The arity of the rule that a statement defines, or else 0.
    pub fn arity(&self, statement: Statement) -> u32 {
        if let Action::Define(global) = statement.action { self.definition(global).arity } else { 0 }
    }

    /// A leaf that stands for a definition.
    pub fn reference(&mut self, global: Global) -> Term {
        self.terms.add(Node::Global(global, self.definition(global).name))
    }

    /// Whether a statement is the program's own, and not that of a file which it imports.
    pub fn is_own(&self, statement: Statement) -> bool {
        match statement.action {
            Action::Define(global) => self.definition(global).origin == Origin::Own,
            _ => true,
        }
    }

    /// Whether a statement is from a prelude or a built-in library.
    pub fn is_built_in(&self, statement: Statement) -> bool {
        self.files.find(statement.span).is_some_and(|file| file.is_built_in)
    }

    pub fn look_up(&self, name: Symbol) -> Option<Global> {
        self.scope.get(&name).copied()
    }

    pub fn is_defined(&self, word: &str) -> bool {
        self.terms.symbols.find(word).is_some_and(|name| self.scope.contains_key(&name))
    }

    /// The definitions that have a name now, oldest first.
    pub fn visible(&self) -> Vec<Global> {
        let mut globals: Vec<Global> = self.scope.values().copied().collect();
        globals.sort();
        globals
    }

    /// Those of them that programs have made or imported.
    pub fn visible_from_programs(&self) -> Vec<Global> {
        let mut globals = self.visible();
        globals.retain(|&global| self.definition(global).origin >= Origin::Imported);
        globals
    }

    /// Adds a definition, which no name means yet.
    pub fn add(&mut self, definition: Definition) -> Global {
        self.widest_rule = self.widest_rule.max(definition.arity);
        self.definitions.push(definition);
        self.reservation.record(self.bytes());
        Global(self.definitions.len() as u32 - 1)
    }

    /// Makes a definition the rule whose parameters are the first `arity` λs of `body`.
    pub fn make_rule(&mut self, global: Global, body: Term, arity: u32) {
        self.widest_rule = self.widest_rule.max(arity);
        let definition = &mut self.definitions[global.0 as usize];
        definition.body = body;
        definition.arity = arity;
    }

    /// Gives a definition an equal body, until an earlier checkpoint is restored.
    pub fn replace_body(&mut self, global: Global, body: Term) {
        self.old_bodies.push((global, mem::replace(&mut self.definitions[global.0 as usize].body, body)));
    }

    /// Counts the memory of a statement that has been read.
    pub fn count_statement(&mut self) -> Result<(), Stop> {
        self.statements += 1;
        self.reservation.resize(self.bytes())
    }

    fn bytes(&self) -> usize {
        // A stage may copy the statements of the one before.
        self.definitions.len() * BYTES_A_DEFINITION + 2 * self.statements * size_of::<Statement>()
    }

    /// Makes a definition what its name means from now on.
    pub fn bring_into_scope(&mut self, global: Global) {
        self.bring_into_scope_as(self.definition(global).name, global);
    }

    pub fn bring_into_scope_as(&mut self, name: Symbol, global: Global) {
        self.undo.push((name, self.scope.insert(name, global)));
    }

    pub fn define(&mut self, definition: Definition) -> Global {
        let global = self.add(definition);
        self.bring_into_scope(global);
        global
    }

    pub fn forget(&mut self, name: Symbol) {
        self.undo.push((name, self.scope.remove(&name)));
    }

    pub fn add_file(&mut self, source: &Source) -> Result<Arc<File>, Stop> {
        self.identities.entry(source.identity().to_owned()).or_insert(self.files.count());
        self.files.add(source, &self.terms.meter)
    }

    pub fn has_read(&self, identity: &str) -> bool {
        self.identities.contains_key(identity)
    }

    /// Lets `action` read definitions that neither see the program's names nor change them.
    pub fn with_no_names<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let scope = std::mem::take(&mut self.scope);
        let undo = std::mem::take(&mut self.undo);
        let result = action(self);
        self.scope = scope;
        self.undo = undo;
        result
    }

    /// Gives the definitions that had names, oldest first.
    pub fn forget_names(&mut self) -> Vec<Global> {
        let visible = self.visible();
        for (name, global) in mem::take(&mut self.scope) {
            self.undo.push((name, Some(global)));
        }
        visible
    }

    pub fn defined_name(&self, statement: Statement) -> Option<Symbol> {
        if let Action::Define(global) = statement.action { Some(self.definition(global).name) } else { None }
    }

    /// The term that a statement is about.
    pub fn term(&self, statement: Statement) -> Option<Term> {
        match statement.action {
            Action::Define(global) => Some(self.definition(global).body),
            Action::Evaluate(term) => Some(term),
            Action::Clear => None,
        }
    }

    /// The term of a statement that has one. For a rule it is the right side, with the parameters as free names.
    pub fn open_right_side(&mut self, statement: Statement) -> Result<Term, Stop> {
        let term = self.term(statement).expect("the statement has a term");
        let (parameters, body) = self.terms.under_lambdas(term, self.arity(statement));
        self.terms.with_names(body, &parameters)
    }

    /// The definitions that `roots` need, themselves included, in groups of mutual recursion with each group after
    /// those that it needs. Those that are `done` are left out, with all that only they need.
    pub fn needed(&self, mut roots: Vec<Global>, done: impl Fn(Global) -> bool) -> Vec<Vec<Global>> {
        roots.retain(|&global| !done(global));
        components(roots, |global| {
            self.terms.globals(self.definition(global).body).into_iter().filter(|&next| !done(next)).collect()
        })
    }

    /// Whether the definitions of such a group use themselves.
    pub fn is_recursive(&self, group: &[Global]) -> bool {
        group.len() > 1 || self.terms.globals(self.definition(group[0]).body).contains(&group[0])
    }

    /// Whether a term, or a definition that it needs, names itself or has a fixed-point combinator.
    pub fn uses_recursion(&self, term: Term) -> bool {
        let groups = self.needed(self.terms.globals(term), |_| false);
        let is_fixed_point =
            |leaf| matches!(self.terms.node(leaf), Node::Constant(constant) if constant.is_fixed_point());
        let mut bodies = groups.iter().flatten().map(|&global| self.definition(global).body).chain([term]);
        groups.iter().any(|group| self.is_recursive(group))
            || bodies.any(|body| self.terms.leaves(body).any(is_fixed_point))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            files: self.files.count(),
            terms: self.terms.watermark(),
            changes: self.undo.len(),
            old_bodies: self.old_bodies.len(),
            statements: self.statements,
            definitions: self.definitions.len(),
        }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        for (name, before) in self.undo.drain(checkpoint.changes..).rev() {
            match before {
                Some(global) => self.scope.insert(name, global),
                None => self.scope.remove(&name),
            };
        }
        for (global, body) in self.old_bodies.drain(checkpoint.old_bodies..).rev() {
            self.definitions[global.0 as usize].body = body;
        }
        if self.files.count() > checkpoint.files {
            self.identities.retain(|_, number| *number < checkpoint.files);
            self.files.truncate(checkpoint.files);
        }
        self.definitions.truncate(checkpoint.definitions);
        self.statements = checkpoint.statements;
        self.reservation.record(self.bytes());
        self.terms.release(checkpoint.terms);
    }
}
