//! Types as a script writes them.

use rustc_hash::FxHashMap;

use crate::base::fault::Fallible;
use crate::base::miranda::types::TypeSlip;
use crate::combinator::terms::Global;
use crate::languages::miranda::syntax::{Meaning, NameId, Syntax, TypeExpression, TypeId};
use crate::term::table::Terms;
use crate::types::graph::{Type, Types};

/// What becomes of a type variable that has not been met.
#[derive(Clone, Copy)]
pub enum NewVariables {
    /// As on the right of `==` or `::=`.
    Refused,
    Flexible,
    /// As when a definition is held to its specification.
    Rigid,
}

/// The type variables of one declaration, by their numbers of stars.
pub struct Written<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    variables: FxHashMap<u32, Type>,
    pub new_variables: NewVariables,
}

/// What a name of a script's top level stands for.
pub fn global_of(syntax: &Syntax, name: NameId) -> Global {
    match syntax[name].meaning {
        Meaning::Global(global) => global,
        Meaning::Unknown | Meaning::Local(_) => unreachable!("names are looked up before types are checked"),
    }
}

fn parts(written: &TypeExpression) -> Vec<TypeId> {
    match written {
        TypeExpression::Variable(_) => Vec::new(),
        TypeExpression::Named(_, parts) | TypeExpression::Tuple(parts) => parts.clone(),
        &TypeExpression::Function(parameter, result) => vec![parameter, result],
        &TypeExpression::List(item) => vec![item],
    }
}

/// The declared types that a type names.
pub fn named_types(syntax: &Syntax, root: TypeId) -> Vec<Global> {
    let mut named = Vec::new();
    let mut todo = vec![root];
    while let Some(written) = todo.pop() {
        if let TypeExpression::Named(name, _) = syntax[written] {
            named.push(global_of(syntax, name));
        }
        todo.extend(parts(&syntax[written]));
    }
    named
}

impl<'a> Written<'a> {
    pub fn new(syntax: &'a Syntax, terms: &'a Terms, new_variables: NewVariables) -> Self {
        Self { syntax, terms, variables: FxHashMap::default(), new_variables }
    }

    /// The types of the parameters on the left of a declaration. No other variable may follow.
    pub fn parameters(&mut self, types: &mut Types, parameters: &[TypeId]) -> Fallible<Vec<Type>> {
        let parameters = parameters.iter().map(|&parameter| self.build(types, parameter)).collect();
        self.new_variables = NewVariables::Refused;
        parameters
    }

    pub fn build(&mut self, types: &mut Types, root: TypeId) -> Fallible<Type> {
        let mut results = Vec::new();
        // A type comes a second time with the number of its parts, when those have been built.
        let mut todo = vec![(root, None)];
        while let Some((written, count)) = todo.pop() {
            types.check(0)?;
            if let Some(count) = count {
                let first = results.len() - count;
                let whole = self.join(types, written, &results[first..])?;
                results.truncate(first);
                results.push(whole);
            } else {
                let parts = parts(&self.syntax[written]);
                todo.push((written, Some(parts.len())));
                todo.extend(parts.into_iter().rev().map(|part| (part, None)));
            }
        }
        Ok(results[0])
    }

    fn join(&mut self, types: &mut Types, written: TypeId, parts: &[Type]) -> Fallible<Type> {
        let span = written.span(self.syntax);
        Ok(match self.syntax[written] {
            TypeExpression::Variable(stars) if let Some(&known) = self.variables.get(&stars) => known,
            TypeExpression::Variable(stars) => {
                let new = match self.new_variables {
                    NewVariables::Refused => return Err(TypeSlip::UnboundVariable(stars).at(span)),
                    NewVariables::Flexible => types.variable(),
                    NewVariables::Rigid => types.rigid(stars),
                };
                self.variables.insert(stars, new);
                new
            }
            TypeExpression::Named(name, _) => {
                let global = global_of(self.syntax, name);
                let text = || self.terms.name(self.syntax[name].symbol).to_owned();
                let Some(arity) = types.declared(global).map(|declared| declared.arity) else {
                    return Err(TypeSlip::ValueAsType(text()).at(name.span(self.syntax)));
                };
                if arity != parts.len() {
                    return Err(TypeSlip::Arity { name: text(), expected: arity, found: parts.len() }.at(span));
                }
                types.applied(global, parts)?
            }
            TypeExpression::Function(..) => types.function(parts[0], parts[1]),
            TypeExpression::List(_) => types.list(parts[0]),
            TypeExpression::Tuple(_) => types.tuple(parts),
        })
    }
}
