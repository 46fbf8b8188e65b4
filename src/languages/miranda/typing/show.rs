//! Builds `show` from a type.
//!
//! A *writer* takes a value and the text that is to follow it. The standard environment has those for lists and tuples,
//! and each algebraic type gets a definition, which takes a writer for each of its parameters:
//!
//! ```text
//! tree * ::= Leaf | Node * (tree *)
//!
//! showtree write x rest = case x of Leaf     → "Leaf" ++ rest
//!                                   Node a b → "Node " ++ write a (' ' : fieldtree write b rest)
//!
//! show :: [tree num]->[char]   ⇒   shown (showlist (showtree (showing shownumfield)))
//! ```
//!
//! `fieldtree` is the same but for parentheses round a constructor that has fields.

use rustc_hash::FxHashMap;

use crate::base::meter::Stop;
use crate::combinator::constant::{Alternatives, Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::miranda::standard::Standard;
use crate::term::program::{Definition, Origin, Program};
use crate::term::table::{Node, Term};
use crate::types::graph::{Kind, Type, Types};
use crate::types::shapes::Shape;

/// A larger writer becomes a definition, as a type can be exponentially larger than its graph.
const LARGEST_WRITER: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Alone,
    /// Where a negative number or a constructor with fields needs parentheses.
    Field,
}

/// A use of an algebraic type that needs a definition of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    algebraic: Global,
    place: Place,
    /// Which of its arguments are `char`, as a list of those is written as a string.
    characters: Vec<bool>,
}

/// The definitions that write algebraic types.
#[derive(Default)]
pub struct Shows {
    definitions: FxHashMap<Instance, Global>,
    /// Those that have no body yet.
    unfinished: Vec<Instance>,
}

/// It lasts no longer than a statement of the types.
pub struct Builder<'a> {
    shows: &'a mut Shows,
    program: &'a mut Program,
    types: &'a mut Types,
    standard: &'a Standard,
    writers: FxHashMap<(Type, Place), Term>,
    /// Whether a value was to be shown whose type is a variable.
    pub has_met_unknown: bool,
}

impl Shows {
    pub fn builder<'a>(
        &'a mut self,
        program: &'a mut Program,
        types: &'a mut Types,
        standard: &'a Standard,
    ) -> Builder<'a> {
        Builder { shows: self, program, types, standard, writers: FxHashMap::default(), has_met_unknown: false }
    }
}

impl Builder<'_> {
    /// `show` at a type.
    pub fn show(&mut self, shown: Type) -> Result<Term, Stop> {
        if let Some(function) = self.standard_show(shown, Place::Alone) {
            return Ok(self.call(function, []));
        }
        let writer = self.writer(shown, Place::Alone)?;
        Ok(self.call("shown", [writer]))
    }

    /// What makes output of an expression's value: text is written as it is, and messages are obeyed.
    pub fn printer(&mut self, shown: Type) -> Result<Term, Stop> {
        match self.types.view(shown) {
            Shape::List(item) if self.is(item, "char") => Ok(self.program.terms.constant(Combinator::I)),
            Shape::List(item) if self.is(item, "sys_message") => Ok(self.call("obey", [])),
            _ => self.show(shown),
        }
    }

    fn is(&mut self, node: Type, name: &str) -> bool {
        matches!(self.types.view(node), Shape::Declared(global, _) if global == self.standard.global(name))
    }

    /// The function of the standard environment that shows a type, if there is one.
    fn standard_show(&mut self, shown: Type, place: Place) -> Option<&'static str> {
        match self.types.view(shown) {
            Shape::List(item) if self.is(item, "char") => Some("showstring"),
            _ if self.is(shown, "char") => Some("showchar"),
            _ if self.is(shown, "num") => Some(if place == Place::Field { "shownumfield" } else { "shownum" }),
            _ => None,
        }
    }

    fn writer(&mut self, root: Type, place: Place) -> Result<Term, Stop> {
        let root = (self.types.find(root), place);
        let mut todo = vec![root];
        while let Some(&(node, place)) = todo.last() {
            self.program.terms.check_with((todo.len() + 2 * self.writers.len()) * size_of::<(Type, Place, Term)>())?;
            if self.writers.contains_key(&(node, place)) {
                todo.pop();
                continue;
            }
            let parts = self.parts(node);
            let waiting = todo.len();
            todo.extend(parts.iter().filter(|part| !self.writers.contains_key(part)));
            if todo.len() == waiting {
                let parts = parts.iter().map(|part| self.writers[part]).collect();
                let mut writer = self.join(node, place, parts);
                if self.program.terms.size(writer) > LARGEST_WRITER && self.program.terms.reach(writer) == 0 {
                    let definition = self.define("showpiece", writer);
                    writer = self.program.reference(definition);
                }
                self.writers.insert((node, place), writer);
            }
        }
        Ok(self.writers[&root])
    }

    fn kind(&self, global: Global) -> &Kind {
        &self.types.declared(global).expect("the type is declared").kind
    }

    /// The types whose writers are needed for that of this one.
    fn parts(&mut self, node: Type) -> Vec<(Type, Place)> {
        let (parts, place) = match self.types.view(node) {
            Shape::Variable | Shape::Rigid(_) | Shape::Function(..) => return Vec::new(),
            Shape::List(item) => (vec![item], Place::Alone),
            Shape::Tuple(parts) => (parts, Place::Alone),
            Shape::Declared(global, arguments) => match self.kind(global) {
                Kind::Algebraic(_) | Kind::Abstract(_, Some(_)) => (arguments, Place::Field),
                Kind::Empty | Kind::Synonym(_) | Kind::Abstract(_, None) => return Vec::new(),
            },
        };
        parts.into_iter().map(|part| (part, place)).collect()
    }

    /// The writer of a type, from those of its parts.
    fn join(&mut self, node: Type, place: Place, parts: Vec<Term>) -> Term {
        if let Some(function) = self.standard_show(node, place) {
            let function = self.call(function, []);
            return self.call("showing", [function]);
        }
        match self.types.view(node) {
            // A value of any type at all can only be undefined.
            Shape::Variable | Shape::Rigid(_) => {
                self.has_met_unknown = true;
                self.call("seq", [])
            }
            Shape::Function(..) => self.fixed("<function>"),
            Shape::List(_) => self.call("showlist", parts),
            Shape::Tuple(_) => {
                let mut later = self.fixed(if parts.is_empty() { "()" } else { ")" });
                for (index, part) in parts.into_iter().enumerate().rev() {
                    let sign = self.program.terms.constant(Constant::Character(if index == 0 { '(' } else { ',' }));
                    let select = self.program.terms.constant(Constant::Select(index as u32));
                    later = self.call("showpart", [sign, part, select, later]);
                }
                later
            }
            Shape::Declared(global, arguments) => match *self.kind(global) {
                Kind::Algebraic(_) => {
                    let characters = arguments.into_iter().map(|argument| self.is(argument, "char")).collect();
                    let definition = self.algebraic_writer(Instance { algebraic: global, place, characters });
                    self.program.terms.apply(definition, parts)
                }
                Kind::Abstract(_, Some(show)) => {
                    let parts: Vec<Term> = parts.into_iter().map(|part| self.call("shown", [part])).collect();
                    let show = self.program.reference(show);
                    let show = self.program.terms.apply(show, parts);
                    self.call("showing", [show])
                }
                Kind::Abstract(_, None) => self.fixed("<abstract ob>"),
                Kind::Empty | Kind::Synonym(_) => self.call("seq", []),
            },
        }
    }

    /// Its body is left for later, as the type may be recursive.
    fn algebraic_writer(&mut self, instance: Instance) -> Term {
        if let Some(&definition) = self.shows.definitions.get(&instance) {
            return self.program.reference(definition);
        }
        let stem = if instance.place == Place::Field { "field" } else { "show" };
        let no_body = self.program.terms.constant(Combinator::I);
        let definition = self.define(&format!("{stem}{}", self.program.name(instance.algebraic)), no_body);
        self.shows.definitions.insert(instance.clone(), definition);
        self.shows.unfinished.push(instance);
        self.program.reference(definition)
    }

    /// Gives the writers of algebraic types their bodies.
    pub fn finish(mut self) -> Result<(), Stop> {
        while let Some(instance) = self.shows.unfinished.pop() {
            let declared = self.types.declared(instance.algebraic).expect("the type is declared").clone();
            let Kind::Algebraic(constructors) = declared.kind else { unreachable!("no other type has a definition") };
            let branches = constructors.into_iter().map(|constructor| self.branch(constructor, &instance));
            let (fields, branches): (Vec<u32>, Vec<Term>) = branches.collect::<Result<_, _>>()?;
            let case = self.program.terms.constant(Constant::Case(Alternatives::new(fields)));
            let subject = self.program.terms.add(Node::Variable(1));
            let body = self.program.terms.apply(case, [subject].into_iter().chain(branches));
            let body = self.program.terms.lambdas(&["x", "rest"], body);
            let definition = self.shows.definitions[&instance];
            self.program.definitions[definition.0 as usize].body = self.lambdas("write", declared.arity, body);
        }
        Ok(())
    }

    /// `λa b. "Node " ++ write a (' ' : … b rest)`, under the λs of the writers, of the value and of the rest.
    /// It comes with the number of its fields.
    fn branch(&mut self, constructor: Global, instance: &Instance) -> Result<(u32, Term), Stop> {
        let mut fields = Vec::new();
        let mut result = self.types.instantiate(&self.types.scheme(constructor).expect("it is declared"))?;
        while let Shape::Function(field, rest) = self.types.view(result) {
            fields.push(field);
            result = rest;
        }
        self.writers = FxHashMap::default();
        let parameters = self.parts(result).into_iter().zip(&instance.characters);
        for (index, ((parameter, _), &is_character)) in parameters.rev().enumerate() {
            if is_character {
                let character = self.types.applied(self.standard.global("char"), &[])?;
                self.types.unify(parameter, character)?;
            }
            let writer = self.program.terms.add(Node::Variable((fields.len() + 2 + index) as u32));
            self.writers.extend([((parameter, Place::Alone), writer), ((parameter, Place::Field), writer)]);
        }
        let (open, close) = if instance.place == Place::Field && !fields.is_empty() { ("(", ")") } else { ("", "") };
        let rest = self.program.terms.add(Node::Variable(fields.len() as u32));
        let mut text = self.text(close, rest);
        for (index, &field) in fields.iter().rev().enumerate() {
            let writer = self.writer(field, Place::Field)?;
            let value = self.program.terms.add(Node::Variable(index as u32));
            let written = self.program.terms.apply(writer, [value, text]);
            text = self.text(" ", written);
        }
        let text = self.text(&format!("{open}{}", self.program.name(constructor)), text);
        self.types.reset();
        self.program.terms.check()?;
        Ok((fields.len() as u32, self.lambdas("a", fields.len(), text)))
    }

    /// `λa1 … an. body`
    fn lambdas(&mut self, stem: &str, count: usize, mut body: Term) -> Term {
        for number in (1..=count).rev() {
            body = self.program.terms.lambdas(&[&format!("{stem}{number}")], body);
        }
        body
    }

    fn define(&mut self, name: &str, body: Term) -> Global {
        let name = self.program.terms.symbols.fresh(name);
        self.program.add(Definition::new(name, body, Origin::Prelude))
    }

    /// A function of the standard environment, applied.
    fn call(&mut self, name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let function = self.program.reference(self.standard.global(name));
        self.program.terms.apply(function, arguments)
    }

    fn fixed(&mut self, text: &str) -> Term {
        let nil = self.program.terms.constant(Primitive::Nil);
        let text = self.text(text, nil);
        self.call("showfixed", [text])
    }

    /// `text ++ rest`
    fn text(&mut self, text: &str, mut rest: Term) -> Term {
        let terms = &mut self.program.terms;
        for character in text.chars().rev() {
            let [cons, character] =
                [Primitive::Cons.into(), Constant::Character(character)].map(|it| terms.constant(it));
            rest = terms.apply(cons, [character, rest]);
        }
        rest
    }
}
