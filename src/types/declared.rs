//! The types that a program declares. Each is known by the definition that stands for its name.

use rustc_hash::FxHashSet;

use super::graph::{Declared, Kind, Scheme, Type, TypeConstructor, TypeNode, Types};
use super::shapes::Shape;
use crate::base::meter::Stop;
use crate::combinator::terms::Global;
use crate::term::program::Program;

/// Abstract types whose representations are in sight for the rest of a statement.
pub struct Revealed<'a> {
    abstract_types: &'a [Global],
    searched: FxHashSet<Type>,
}

impl<'a> Revealed<'a> {
    pub fn new(abstract_types: &'a [Global]) -> Self {
        Self { abstract_types, searched: FxHashSet::default() }
    }
}

impl Types {
    /// Makes a new type, which is empty so far. This ends the statement.
    pub fn declare(&mut self, global: Global, name: &str, arity: usize) {
        self.reset();
        let node = self.add(TypeNode::Base);
        self.kept += 1;
        self.named.insert(node, global);
        self.declared.insert(global, Declared { name: name.into(), arity, kind: Kind::Empty, node });
    }

    pub fn declared(&self, global: Global) -> Option<&Declared> {
        self.declared.get(&global)
    }

    pub fn set_kind(&mut self, global: Global, kind: Kind) {
        self.declared.get_mut(&global).expect("the type is declared").kind = kind;
    }

    /// Calls each type what the program calls it now.
    pub fn rename(&mut self, program: &Program) {
        for (&global, declared) in &mut self.declared {
            if *declared.name != *program.name(global) {
                declared.name = program.name(global).into();
            }
        }
    }

    /// A declared type with its arguments. A synonym is spelt out.
    pub fn applied(&mut self, global: Global, arguments: &[Type]) -> Result<Type, Stop> {
        let Declared { ref kind, node, .. } = self.declared[&global];
        if let Kind::Synonym(meaning) = kind {
            return self.spell_out(&meaning.clone(), arguments);
        }
        if arguments.is_empty() {
            return Ok(node);
        }
        let arguments = self.sequence(arguments);
        Ok(self.add(TypeNode::Constructed(TypeConstructor::Applied, [node, arguments])))
    }

    /// Ends a statement, keeping what a synonym with these parameters stands for.
    pub fn meaning(&mut self, parameters: &[Type], body: Type) -> Result<Scheme, Stop> {
        let parameters = self.sequence(parameters);
        let root = self.function(parameters, body);
        Ok(self.generalise(&[root])?.remove(0))
    }

    fn spell_out(&mut self, meaning: &Scheme, arguments: &[Type]) -> Result<Type, Stop> {
        let copy = self.instantiate(meaning)?;
        let [parameters, body] = self.as_function(copy).expect("a meaning is a function");
        for (parameter, &argument) in self.members(parameters).into_iter().zip(arguments) {
            self.link(parameter, argument);
        }
        Ok(body)
    }

    /// Replaces the revealed types within a type by their representations, until the statement ends.
    pub fn reveal(&mut self, root: Type, revealed: &mut Revealed) -> Result<(), Stop> {
        if revealed.abstract_types.is_empty() {
            return Ok(());
        }
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            self.check(0)?;
            let node = self.find(node);
            if !revealed.searched.insert(node) {
                continue;
            }
            match self.view(node) {
                Shape::Variable | Shape::Rigid(_) => {}
                Shape::Function(parameter, result) => todo.extend([parameter, result]),
                Shape::List(item) => todo.push(item),
                Shape::Tuple(parts) => todo.extend(parts),
                Shape::Declared(global, arguments) => match &self.declared[&global].kind {
                    Kind::Abstract(meaning, _) if revealed.abstract_types.contains(&global) => {
                        let representation = self.spell_out(&meaning.clone(), &arguments)?;
                        self.link(node, representation);
                        todo.push(representation);
                    }
                    Kind::Empty | Kind::Algebraic(_) | Kind::Synonym(_) | Kind::Abstract(..) => todo.extend(arguments),
                },
            }
        }
        Ok(())
    }
}
