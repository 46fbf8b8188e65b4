//! Continuation-passing style, for whole programs. This is also how ISWIM's control and state are run: the result
//! is a term without them, for the graph reducer.

mod terms;

use crate::combinator::{Constant, Global, Primitive};
use crate::error::Fallible;
use crate::library;
use crate::options::{Cps, Language, Options, Passing};
use crate::program::{Action, Definition, Origin, Program, Statement};
use crate::source::{Source, Span};
use crate::syntax::untyped::{Reader, dialect::Dialect, is_name};
use crate::term::{Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use terms::Translator;

/// What a term may do besides giving a value.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effects {
    #[default]
    None,
    Control,
    State,
    /// It uses a definition that is no function and has effects, whose value must be kept in the store.
    Memory,
}

/// The effects of the definitions that have been looked at.
#[derive(Default)]
pub struct Survey(FxHashMap<Global, Effects>);

impl Survey {
    pub fn effects(&mut self, program: &Program, term: Term) -> Effects {
        for group in program.needed(program.terms.globals(term), |global| self.0.contains_key(&global)) {
            let bodies = || group.iter().map(|&global| program.definition(global).body);
            let mut effects = bodies().map(|body| self.own(program, body)).max().unwrap_or_default();
            if effects > Effects::None && bodies().any(|body| !is_function(program, body)) {
                effects = Effects::Memory;
            }
            self.0.extend(group.iter().map(|&global| (global, effects)));
        }
        self.own(program, term)
    }

    fn own(&self, program: &Program, term: Term) -> Effects {
        use Primitive::*;
        let each = program.terms.leaves(term).map(|leaf| match program.terms.node(leaf) {
            Node::Constant(Constant::Primitive(Read | Assign)) => Effects::State,
            Node::Constant(Constant::Primitive(Exit | Exit1 | Exit2 | CallCc | Sequence)) => Effects::Control,
            Node::Global(global, _) => self.0.get(&global).copied().unwrap_or_default(),
            _ => Effects::None,
        });
        each.max().unwrap_or_default()
    }
}

fn is_function(program: &Program, body: Term) -> bool {
    matches!(program.terms.node(body), Node::Lambda(..))
}

/// The translation of a definition, and whether that is its value or a computation of it.
struct Meaning {
    leaf: Node,
    is_value: bool,
}

/// The leaves that name the store's operations.
struct Store {
    empty: Node,
    get: Node,
    set: Node,
    once: Option<Node>,
}

/// A name that ISWIM reads as one, and does not have built in.
fn iswim_name(name: &str) -> String {
    let mut plain = name.replace(|c: char| !crate::syntax::untyped::dialect::is_name_character(c), "_");
    if plain.starts_with(|c: char| c.is_ascii_digit()) || plain.chars().all(|c| c == '_') && plain != name {
        plain.insert(0, 'n');
    }
    if !is_name(&plain, Dialect::of(Language::Iswim, false))
        || library::find(Language::Iswim, &plain, true).is_some()
        || plain == "IF"
    {
        plain.push('\'');
    }
    plain
}

/// Translates terms, and with them, once each, the definitions that they need.
pub struct Translation {
    cps: Cps,
    /// Whether the result is to stand alone as text, and not beside the program that it came from.
    is_printed: bool,
    store: Option<Store>,
    meanings: FxHashMap<Global, Meaning>,
    names: FxHashSet<String>,
    /// The new definitions, each after those that it needs. The caller takes them from here.
    pub definitions: Vec<Statement>,
}

impl Translation {
    /// `effects` are those of the terms to come.
    pub fn new(program: &mut Program, cps: &Cps, effects: Effects, is_printed: bool) -> Fallible<Self> {
        let (meanings, names, definitions) = Default::default();
        let mut translation = Self { cps: cps.clone(), is_printed, store: None, meanings, names, definitions };
        if cps.state || effects >= Effects::State {
            let text = match is_printed {
                true if effects < Effects::Memory => include_str!("function_store.iswim").into(),
                true => include_str!("tree_store.iswim").replace("!l", "head nil"),
                false => String::from(include_str!("tree_store.iswim")),
            };
            translation.read_store(program, &text)?;
        }
        Ok(translation)
    }

    fn read_store(&mut self, program: &mut Program, text: &str) -> Fallible<()> {
        let options = Options { language: Language::Iswim, ..Options::default() };
        self.definitions = program.with_no_names(|program| {
            let mut reader = Reader::new(program, &options, None);
            reader.read(&Source::built_in("store", text), Origin::Imported)?;
            reader.finish(&mut Vec::new())
        })?;
        let globals = self
            .definitions
            .iter()
            .filter_map(|statement| if let Action::Define(global) = statement.action { Some(global) } else { None });
        let leaves: FxHashMap<_, _> = globals
            .map(|global| (program.name(global), Node::Global(global, program.definition(global).name)))
            .collect();
        self.names.extend(leaves.keys().map(|&name| name.to_owned()));
        self.store = Some(Store {
            empty: leaves["EMPTY"],
            get: leaves["GET"],
            set: leaves["SET"],
            once: leaves.get("ONCE").copied(),
        });
        Ok(())
    }

    /// Translates the definitions that a term needs.
    pub fn prepare(&mut self, program: &mut Program, survey: &mut Survey, term: Term) -> Fallible<()> {
        survey.effects(program, term);
        for group in program.needed(program.terms.globals(term), |global| self.meanings.contains_key(&global)) {
            let first = program.definitions.len();
            for &global in &group {
                let (body, mut name) = (program.definition(global).body, iswim_name(program.name(global)));
                while !self.is_printed && program.terms.symbols.find(&name).is_some() || self.names.contains(&name) {
                    name = if name.ends_with('\'') { format!("{name}{}", self.names.len()) } else { name + "'" };
                }
                let symbol = program.terms.symbols.intern(&name);
                let new = program.add(Definition { name: symbol, body, origin: Origin::Imported });
                let is_value =
                    is_function(program, body) || self.cps.by == Passing::Value && survey.0[&global] == Effects::None;
                self.names.insert(name);
                self.meanings.insert(global, Meaning { leaf: Node::Global(new, symbol), is_value });
                self.definitions.push(Statement { action: Action::Define(new), span: Span::NOWHERE });
            }
            for (index, global) in (first..).zip(group) {
                let (body, terms) = (program.definitions[global.0 as usize].body, &mut program.terms);
                let translator = Translator::new(terms, &self.cps, &self.meanings, self.store.as_ref());
                let mut body = if self.meanings[&global].is_value {
                    translator.value(body)?
                } else {
                    translator.computation(body)?
                };
                if let Some(once) = self
                    .store
                    .as_ref()
                    .and_then(|store| store.once)
                    .filter(|_| !self.meanings[&global].is_value && self.cps.by == Passing::Value)
                {
                    let [once, key] = [once, terms.literal((2 * global.0 + 1).into())].map(|node| terms.add(node));
                    body = terms.apply(once, [key, body]);
                }
                program.definitions[index].body = body;
            }
        }
        Ok(())
    }

    /// The term's translation, applied to the identity continuation.
    pub fn term(&mut self, program: &mut Program, survey: &mut Survey, term: Term) -> Fallible<Term> {
        self.prepare(program, survey, term)?;
        Ok(Translator::new(&mut program.terms, &self.cps, &self.meanings, self.store.as_ref()).applied(term)?)
    }
}
