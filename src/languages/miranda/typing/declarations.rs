//! What a script declares: its types, their constructors, and the types that it specifies for values.
//!
//! ```text
//! tree * ::= Leaf | Node * (tree *)     Leaf :: tree *    Node :: *->tree *->tree *
//! string == [char]                      is spelt out wherever it is used
//! abstype stack * with empty :: …       the synonym for stack is spelt out only in the equations of empty, …
//! ```

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Basics;
use super::written::{NewVariables, Written, global_of, named_types};
use crate::base::components::components;
use crate::base::fault::{Fallible, Fault};
use crate::base::miranda::types::TypeSlip;
use crate::combinator::terms::Global;
use crate::languages::miranda::standard::Standard;
use crate::languages::miranda::syntax::{
    Construct, NameId, Script, Specification, Syntax, TypeDeclaration, TypeForm, TypeId,
};
use crate::term::table::Terms;
use crate::types::graph::{Kind, Types};

/// What a specification says of a value.
pub struct Specified {
    pub written: TypeId,
    /// The abstract types in whose signature it is.
    pub implements: Rc<[Global]>,
}

pub type Specifications = FxHashMap<Global, Specified>;

pub struct Declarations<'a> {
    pub types: &'a mut Types,
    pub syntax: &'a Syntax,
    pub terms: &'a Terms,
    pub standard: &'a Standard,
}

impl Declarations<'_> {
    pub fn script(&mut self, script: &Script) -> Fallible<Specifications> {
        for declaration in &script.types {
            let forms = match declaration {
                TypeDeclaration::Synonym(form, _)
                | TypeDeclaration::Algebraic(form, _)
                | TypeDeclaration::Placeholder(form) => std::slice::from_ref(form),
                TypeDeclaration::Abstract(forms, _) => forms,
            };
            forms.iter().try_for_each(|form| self.form(form))?;
        }
        self.synonyms(script)?;
        let mut specifications = Specifications::default();
        for declaration in &script.types {
            match declaration {
                TypeDeclaration::Algebraic(form, constructs) => self.algebraic(form, constructs)?,
                TypeDeclaration::Abstract(forms, signature) => {
                    let implements = forms.iter().map(|form| self.global(form.name)).collect();
                    self.specify(signature, &implements, &mut specifications)?;
                    forms.iter().try_for_each(|form| self.abstract_type(form, signature))?;
                }
                TypeDeclaration::Synonym(..) | TypeDeclaration::Placeholder(_) => {}
            }
        }
        self.specify(&script.specifications, &Rc::default(), &mut specifications)?;
        Ok(specifications)
    }

    fn global(&self, name: NameId) -> Global {
        global_of(self.syntax, name)
    }

    fn text(&self, name: NameId) -> &str {
        self.terms.name(self.syntax[name].symbol)
    }

    fn slip(&self, name: NameId, slip: impl FnOnce(String) -> TypeSlip) -> Fault {
        slip(self.text(name).into()).at(name.span(self.syntax))
    }

    /// The left sides that one type has must agree.
    fn form(&mut self, form: &TypeForm) -> Fallible<()> {
        let global = self.global(form.name);
        let found = form.parameters.len();
        match self.types.declared(global).map(|declared| declared.arity) {
            None => self.types.declare(global, self.terms.name(self.syntax[form.name].symbol), found),
            Some(expected) if expected == found => {}
            Some(expected) => return Err(self.slip(form.name, |name| TypeSlip::Arity { name, expected, found })),
        }
        Ok(())
    }

    /// Finds what each synonym stands for, after those that it uses.
    fn synonyms(&mut self, script: &Script) -> Fallible<()> {
        let mut synonyms = FxHashMap::default();
        let mut in_order = Vec::new();
        let mut abstract_types = FxHashSet::default();
        for declaration in &script.types {
            match declaration {
                TypeDeclaration::Synonym(form, body) => {
                    synonyms.insert(self.global(form.name), (form, *body));
                    in_order.push(self.global(form.name));
                }
                TypeDeclaration::Abstract(forms, _) => {
                    abstract_types.extend(forms.iter().map(|form| self.global(form.name)));
                }
                TypeDeclaration::Algebraic(..) | TypeDeclaration::Placeholder(_) => {}
            }
        }
        let syntax = self.syntax;
        let needs = |global: Global| {
            let mut named = named_types(syntax, synonyms[&global].1);
            named.retain(|other| synonyms.contains_key(other));
            named
        };
        for group in components(in_order, needs) {
            let global = group[0];
            let (form, body) = synonyms[&global];
            if group.len() > 1 || needs(global).contains(&global) {
                return Err(self.slip(form.name, TypeSlip::CyclicSynonym));
            }
            let mut written = Written::new(syntax, self.terms, NewVariables::Flexible);
            let parameters = written.parameters(self.types, &form.parameters)?;
            let body = written.build(self.types, body)?;
            let meaning = self.types.meaning(&parameters, body)?;
            let is_abstract = abstract_types.contains(&global);
            self.types
                .set_kind(global, if is_abstract { Kind::Abstract(meaning, None) } else { Kind::Synonym(meaning) });
        }
        Ok(())
    }

    fn algebraic(&mut self, form: &TypeForm, constructs: &[Construct]) -> Fallible<()> {
        let global = self.global(form.name);
        for construct in constructs {
            let mut written = Written::new(self.syntax, self.terms, NewVariables::Flexible);
            let parameters = written.parameters(self.types, &form.parameters)?;
            let fields = construct.fields.iter().map(|&(field, _)| written.build(self.types, field));
            let fields = fields.collect::<Fallible<Vec<_>>>()?;
            let mut whole = self.types.applied(global, &parameters)?;
            for field in fields.into_iter().rev() {
                whole = self.types.function(field, whole);
            }
            let scheme = self.types.generalise(&[whole])?.remove(0);
            self.types.define(self.global(construct.name), scheme);
        }
        let mut by_tag: Vec<&Construct> = constructs.iter().collect();
        by_tag.sort_by_key(|construct| construct.fields.len());
        let constructors = by_tag.iter().map(|construct| self.global(construct.name)).collect();
        self.types.set_kind(global, Kind::Algebraic(constructors));
        Ok(())
    }

    fn specify(
        &mut self,
        all: &[Specification],
        implements: &Rc<[Global]>,
        known: &mut Specifications,
    ) -> Fallible<()> {
        for &Specification { ref names, specified: written } in all {
            let root = Written::new(self.syntax, self.terms, NewVariables::Flexible).build(self.types, written)?;
            let scheme = self.types.generalise(&[root])?.remove(0);
            for &name in names {
                let global = self.global(name);
                if self.types.declared(global).is_some() {
                    return Err(self.slip(name, TypeSlip::TypeAsValue));
                }
                if self.types.scheme(global).is_some() {
                    return Err(self.slip(name, TypeSlip::SpecifiedTwice));
                }
                self.types.define(global, scheme.clone());
                known.insert(global, Specified { written, implements: implements.clone() });
            }
        }
        Ok(())
    }

    /// Checks that it has a representation, and looks in its signature for the function that shows it.
    fn abstract_type(&mut self, form: &TypeForm, signature: &[Specification]) -> Fallible<()> {
        let global = self.global(form.name);
        let Some(Kind::Abstract(meaning, _)) = self.types.declared(global).map(|declared| declared.kind.clone()) else {
            return Err(self.slip(form.name, TypeSlip::NoRepresentation));
        };
        let mut names = signature.iter().flat_map(|specification| &specification.names);
        let show = names.find(|&&name| self.text(name).strip_prefix("show") == Some(self.text(form.name)));
        if let Some(show) = show.map(|&name| self.global(name))
            && self.can_show(show, form)?
        {
            self.types.set_kind(global, Kind::Abstract(meaning, Some(show)));
        }
        Ok(())
    }

    /// Whether a function has the type `(*->[char])->(**->[char])->form * **->[char]`, for as many parameters as there are.
    fn can_show(&mut self, show: Global, form: &TypeForm) -> Fallible<bool> {
        let global = self.global(form.name);
        let types = &mut *self.types;
        let character = Basics::new(types, self.standard)?.char;
        let text = types.list(character);
        let parameters =
            Written::new(self.syntax, self.terms, NewVariables::Rigid).parameters(types, &form.parameters)?;
        let shown = types.applied(global, &parameters)?;
        let mut expected = types.function(shown, text);
        for &parameter in parameters.iter().rev() {
            let show_parameter = types.function(parameter, text);
            expected = types.function(show_parameter, expected);
        }
        let found = types.instantiate(&types.scheme(show).expect("it is specified"))?;
        let fits = types.unify(expected, found)?;
        types.reset();
        Ok(fits)
    }
}
