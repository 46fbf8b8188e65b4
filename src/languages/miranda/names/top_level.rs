//! The names at the top level of a script: those that it declares, includes and exports.
//!
//! Each value, type and constructor becomes a definition of the program, whose body comes later. A type is followed by
//! its constructors, in the order of their tags.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::includes::{Module, with_extension};
use crate::base::fault::{Fallible, Fault};
use crate::base::miranda::names::NameSlip;
use crate::base::symbols::Symbol;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::miranda::syntax::{
    Construct, Export, Include, Meaning, NameId, Script, Specification, Syntax, TypeDeclaration,
};
use crate::languages::miranda::variables::variables_of;
use crate::term::program::{Definition, Origin, Program, Role};

pub type Names = BTreeMap<Symbol, Global>;

#[derive(Default)]
pub struct TopLevel {
    /// Its own names and those that it includes.
    pub visible: Names,
    pub exported: Names,
    /// Where each of its own values is named, in the order of the text.
    pub values: Vec<NameId>,
    /// Those of them that have a type but no definition.
    pub undefined: Vec<NameId>,
}

struct Declarer<'a> {
    program: &'a mut Program,
    syntax: &'a mut Syntax,
    origin: Origin,
    own: Names,
    top: TopLevel,
}

/// `earlier` has the top levels of the modules before this one.
pub fn declare(
    program: &mut Program,
    syntax: &mut Syntax,
    module: &Module,
    earlier: &[TopLevel],
) -> Fallible<TopLevel> {
    let script = &module.script;
    let mut declarer = Declarer { program, syntax, origin: module.origin, own: Names::new(), top: TopLevel::default() };
    let mut included = Vec::new();
    for (include, &number) in script.includes.iter().zip(&module.included) {
        included.push(declarer.include(include, earlier[number].exported.clone())?);
    }
    declarer.types(&script.types)?;
    declarer.values(script)?;
    declarer.top.exported = match &script.exports {
        Some(parts) => declarer.exports(parts, script, &included)?,
        None => declarer.own,
    };
    Ok(declarer.top)
}

/// All the specifications of a script, those of its abstract types too.
pub fn specifications(script: &Script) -> impl Iterator<Item = &Specification> {
    let signatures = script.types.iter().flat_map(|declaration| match declaration {
        TypeDeclaration::Abstract(_, signature) => &signature[..],
        _ => &[],
    });
    script.specifications.iter().chain(signatures)
}

/// What a name means in the standard environment.
pub fn standard_meaning(program: &Program, name: Symbol) -> Option<Global> {
    program.look_up(name).filter(|&global| program.definition(global).origin == Origin::Prelude)
}

impl Declarer<'_> {
    fn slip(&self, name: NameId, slip: fn(String) -> NameSlip) -> Fault {
        let word = self.program.terms.name(self.syntax[name].symbol).to_owned();
        slip(word).at(name.span(self.syntax))
    }

    /// Makes what a module exports visible, under its aliases, and gives those names.
    fn include(&mut self, include: &Include, mut names: Names) -> Fallible<Names> {
        let mut renamed = Vec::new();
        for alias in &include.aliases {
            let old = names.remove(&self.syntax[alias.old].symbol);
            let global = old.ok_or_else(|| self.slip(alias.old, NameSlip::NotExported))?;
            let is_value = self.program.definition(global).role == Role::Value;
            match alias.new {
                None if is_value => {}
                None => return Err(self.slip(alias.old, NameSlip::Suppressed)),
                Some(new) => {
                    let symbol = self.syntax[new].symbol;
                    // Types and constructors are shown by their new names.
                    if !is_value {
                        self.program.definitions[global.0 as usize].name = symbol;
                    }
                    renamed.push((symbol, global));
                }
            }
        }
        let names: Vec<_> = names.into_iter().chain(renamed).collect();
        for &(name, global) in &names {
            let before = self.top.visible.insert(name, global).or_else(|| standard_meaning(self.program, name));
            if before.is_some_and(|other| other != global) {
                let word = self.program.terms.name(name).to_owned();
                return Err(NameSlip::Clash(word).at(include.span));
            }
        }
        self.program.terms.meter.work(names.len() as u64)?;
        Ok(names.into_iter().collect())
    }

    fn add(&mut self, name: NameId, role: Role) -> Fallible<()> {
        let symbol = self.syntax[name].symbol;
        if self.own.contains_key(&symbol) {
            return Err(self.slip(name, NameSlip::DefinedTwice));
        } else if self.top.visible.contains_key(&symbol) {
            return Err(self.slip(name, NameSlip::Clash));
        } else if standard_meaning(self.program, symbol).is_some() {
            return Err(self.slip(name, NameSlip::Standard));
        }
        let body = self.program.terms.constant(Primitive::Unit);
        let global = self.program.add(Definition { role, ..Definition::new(symbol, body, self.origin) });
        self.own.insert(symbol, global);
        self.top.visible.insert(symbol, global);
        self.syntax[name].meaning = Meaning::Global(global);
        Ok(self.program.terms.check()?)
    }

    /// Lets a name mean what the script has already declared it as, if anything.
    fn is_declared(&mut self, name: NameId) -> bool {
        let known = self.own.get(&self.syntax[name].symbol);
        known.inspect(|&&global| self.syntax[name].meaning = Meaning::Global(global)).is_some()
    }

    fn types(&mut self, declarations: &[TypeDeclaration]) -> Fallible<()> {
        // An abstract type is named again by its representation, and a placeholder by any declaration.
        let mut abstract_types = Vec::new();
        let mut placeholders = Vec::new();
        for declaration in declarations {
            match declaration {
                TypeDeclaration::Synonym(form, _) => self.add(form.name, Role::Type { constructors: 0 })?,
                TypeDeclaration::Algebraic(form, constructs) => self.algebraic(form.name, constructs)?,
                TypeDeclaration::Abstract(forms, _) => abstract_types.extend(forms),
                TypeDeclaration::Placeholder(form) => placeholders.push(form),
            }
        }
        for form in abstract_types.into_iter().chain(placeholders) {
            if !self.is_declared(form.name) {
                self.add(form.name, Role::Type { constructors: 0 })?;
            }
        }
        Ok(())
    }

    /// Constructors compare by their tags: first by their number of fields, and then as they are declared.
    fn algebraic(&mut self, name: NameId, constructs: &[Construct]) -> Fallible<()> {
        self.add(name, Role::Type { constructors: constructs.len() as u32 })?;
        let mut ordered: Vec<&Construct> = constructs.iter().collect();
        ordered.sort_by_key(|construct| construct.fields.len());
        for (construct, tag) in ordered.into_iter().zip(0..) {
            self.add(construct.name, Role::Constructor { tag, fields: construct.fields.len() as u32 })?;
        }
        Ok(())
    }

    fn values(&mut self, script: &Script) -> Fallible<()> {
        for &definition in &script.definitions {
            let mut in_pattern = FxHashSet::default();
            for name in variables_of(self.syntax, self.syntax[definition].left) {
                if in_pattern.insert(self.syntax[name].symbol) {
                    self.add(name, Role::Value)?;
                    self.top.values.push(name);
                } else {
                    self.is_declared(name);
                }
            }
        }
        let mut specified = FxHashSet::default();
        for &name in specifications(script).flat_map(|specification| &specification.names) {
            if !specified.insert(self.syntax[name].symbol) {
                return Err(self.slip(name, NameSlip::SpecifiedTwice));
            }
            if !self.is_declared(name) {
                self.add(name, Role::Value)?;
                self.top.values.push(name);
                self.top.undefined.push(name);
            }
        }
        self.top.values.sort_by_key(|name| name.span(self.syntax).start);
        Ok(())
    }

    fn exports(&mut self, parts: &[Export], script: &Script, included: &[Names]) -> Fallible<Names> {
        let mut exported = Names::new();
        let mut withheld = Vec::new();
        for part in parts {
            match *part {
                Export::Own => exported.extend(&self.own),
                Export::Name(name) => exported.extend(self.with_constructors(name)?),
                Export::Without(name) => withheld.extend(self.with_constructors(name)?),
                Export::File(ref path, span) => {
                    let path = with_extension(path);
                    let place = script.includes.iter().position(|include| with_extension(&include.path) == path);
                    let place = place.ok_or_else(|| NameSlip::NotIncluded(path).at(span))?;
                    exported.extend(&included[place]);
                }
            }
            self.program.terms.meter.work(exported.len() as u64)?;
        }
        for (name, _) in withheld {
            exported.remove(&name);
        }
        Ok(exported)
    }

    /// A name's meaning, and if it is a type its constructors.
    fn with_constructors(&self, name: NameId) -> Fallible<Vec<(Symbol, Global)>> {
        let symbol = self.syntax[name].symbol;
        let &global = self.top.visible.get(&symbol).ok_or_else(|| self.slip(name, NameSlip::ExportsUnknown))?;
        let constructors = self.program.constructors(global).map(|each| (self.program.definition(each).name, each));
        Ok(constructors.chain([(symbol, global)]).collect())
    }
}
