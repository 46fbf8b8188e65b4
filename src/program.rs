//! A program: the definitions read so far, and what each name means now.

use crate::combinator::{Global, Symbol};
use crate::components::components;
use crate::meter::{Meter, Stop};
use crate::source::{File, Files, Source, Span};
use crate::term::{Mark, Term, Terms};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Definition {
    pub name: Symbol,
    pub body: Term,
    pub origin: Origin,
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

#[derive(Clone, Copy)]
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

pub struct Program {
    pub files: Files,
    pub terms: Terms,
    pub definitions: Vec<Definition>,
    /// The number of each file among them, by its identity.
    identities: FxHashMap<String, usize>,
    scope: FxHashMap<Symbol, Global>,
    /// What each name meant before it was last changed, since the last checkpoint.
    undo: Vec<(Symbol, Option<Global>)>,
}

/// A state of the program to go back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    files: usize,
    terms: Mark,
    pub definitions: usize,
}

impl Program {
    pub fn new(meter: Arc<Meter>) -> Self {
        let (files, identities, scope) = Default::default();
        Self { files, identities, terms: Terms::new(meter), definitions: Vec::new(), scope, undo: Vec::new() }
    }

    pub fn definition(&self, global: Global) -> &Definition {
        &self.definitions[global.0 as usize]
    }

    pub fn name(&self, global: Global) -> &str {
        self.terms.name(self.definition(global).name)
    }

    pub fn look_up(&self, name: Symbol) -> Option<Global> {
        self.scope.get(&name).copied()
    }

    /// The definitions that have a name now, oldest first.
    pub fn visible(&self) -> Vec<Global> {
        let mut globals: Vec<Global> = self.scope.values().copied().collect();
        globals.sort();
        globals
    }

    /// Adds a definition, which no name means yet.
    pub fn add(&mut self, definition: Definition) -> Global {
        self.definitions.push(definition);
        Global(self.definitions.len() as u32 - 1)
    }

    /// Makes a definition what its name means from now on.
    pub fn bring_into_scope(&mut self, global: Global) {
        let name = self.definition(global).name;
        self.undo.push((name, self.scope.insert(name, global)));
    }

    pub fn define(&mut self, definition: Definition) -> Global {
        let global = self.add(definition);
        self.bring_into_scope(global);
        global
    }

    pub fn add_file(&mut self, source: &Source) -> Result<Arc<File>, Stop> {
        self.identities.entry(source.identity().to_owned()).or_insert(self.files.0.len());
        self.files.add(source, &self.terms.meter)
    }

    pub fn has_read(&self, identity: &str) -> bool {
        self.identities.contains_key(identity)
    }

    /// Lets `action` read definitions that neither see the program's names nor change them.
    pub fn with_no_names<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, undo) = (std::mem::take(&mut self.scope), std::mem::take(&mut self.undo));
        let result = action(self);
        (self.scope, self.undo) = (scope, undo);
        result
    }

    pub fn forget_names(&mut self) {
        self.undo.extend(std::mem::take(&mut self.scope).into_iter().map(|(name, global)| (name, Some(global))));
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

    /// The definitions that `roots` need, themselves included, in groups of mutual recursion with each group after
    /// those that it needs. Those that are `done` are left out, with all that only they need.
    pub fn needed(&self, mut roots: Vec<Global>, done: impl Fn(Global) -> bool) -> Vec<Vec<Global>> {
        roots.retain(|&global| !done(global));
        components(roots, |global| {
            self.terms.globals(self.definition(global).body).into_iter().filter(|&next| !done(next)).collect()
        })
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.undo.clear();
        Checkpoint { files: self.files.0.len(), terms: self.terms.mark(), definitions: self.definitions.len() }
    }

    /// Goes back to the last checkpoint.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        for (name, before) in self.undo.drain(..).rev() {
            match before {
                Some(global) => self.scope.insert(name, global),
                None => self.scope.remove(&name),
            };
        }
        self.files.0.truncate(checkpoint.files);
        self.identities.retain(|_, number| *number < checkpoint.files);
        self.terms.release(checkpoint.terms);
        self.definitions.truncate(checkpoint.definitions);
    }
}
