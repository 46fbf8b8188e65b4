//! The translation of whole programs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::{Meaning, Store};
use super::terms::Translator;
use crate::base::choices::{Cps, Passing};
use crate::base::problem::Fallible;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::iswim::profile::{ISWIM, iswim_name};
use crate::languages::profile::{ReadContext, ReadSettings};
use crate::term::program::{Action, Definition, Origin, Program, Statement};
use crate::term::table::{Node, Term};

/// What a translation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CpsPurpose {
    /// To run beside the program that it came from.
    Run,
    /// To be dumped beside that program.
    Dump,
    /// To stand alone, as text.
    Print,
}

/// Whether a term uses control or state, itself or through a definition.
pub fn has_effects(program: &Program, term: Term) -> bool {
    Survey::default().effects(program, term) > Effects::None
}

/// The statements, with each expression that uses control or state translated so that it does not.
pub fn without_effects(
    program: &mut Program,
    statements: &[Statement],
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let mut survey = Survey::default();
    let mut is_chosen = Vec::new();
    for statement in statements {
        is_chosen.push(match statement.expression() {
            Some(term) => survey.effects(program, term) > Effects::None,
            None => false,
        });
    }
    translate_chosen(program, statements, &is_chosen, survey, cps, purpose)
}

/// The translation of each of the program's own statements, and of what they need.
pub fn translate_all(
    program: &mut Program,
    statements: &[Statement],
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let own: Vec<_> = statements.iter().copied().filter(|&statement| program.is_own(statement)).collect();
    translate_chosen(program, &own, &vec![true; own.len()], Survey::default(), cps, purpose)
}

/// Puts its translation in the place of each chosen statement, after the new definitions that it needs.
fn translate_chosen(
    program: &mut Program,
    statements: &[Statement],
    is_chosen: &[bool],
    mut survey: Survey,
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let chosen = statements.iter().zip(is_chosen).filter(|(_, is_chosen)| **is_chosen);
    let terms = chosen.filter_map(|(&statement, _)| program.term(statement));
    let Some(effects) = terms.map(|term| survey.effects(program, term)).max() else { return Ok(statements.to_vec()) };
    let mut translation = ProgramTranslation::new(program, cps, effects, purpose)?;
    let mut result = Vec::new();
    for (&statement, &is_chosen) in statements.iter().zip(is_chosen) {
        let span = statement.span;
        let translated = match statement.action {
            Action::Define(global) if is_chosen => {
                let name = program.reference(global);
                translation.prepare(program, &mut survey, name).map_err(|fault| fault.or_at(span))?;
                None
            }
            Action::Evaluate(term) if is_chosen => {
                let term = translation.term(program, &mut survey, term).map_err(|fault| fault.or_at(span))?;
                Some(Statement { action: Action::Evaluate(term), span })
            }
            _ => Some(statement),
        };
        result.extend(translation.definitions.drain(..).map(|definition| Statement { span, ..definition }));
        result.extend(translated);
    }
    Ok(result)
}

/// What a term may do besides giving a value.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Effects {
    #[default]
    None,
    Control,
    State,
    /// It uses a definition that is no function and has effects, whose value must be kept in the store.
    Memory,
}

/// The effects of the definitions that have been looked at.
#[derive(Default)]
struct Survey(FxHashMap<Global, Effects>);

impl Survey {
    fn effects(&mut self, program: &Program, term: Term) -> Effects {
        for group in program.needed(program.terms.globals(term), |global| self.0.contains_key(&global)) {
            let bodies = || group.iter().map(|&global| program.definition(global).body);
            let mut effects = bodies().map(|body| self.own(program, body)).max().unwrap_or_default();
            if effects > Effects::None && bodies().any(|body| !program.terms.is_lambda(body)) {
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

/// Translates terms, and with them, once each, the definitions that they need.
struct ProgramTranslation {
    cps: Cps,
    purpose: CpsPurpose,
    store: Option<Store>,
    meanings: FxHashMap<Global, Meaning>,
    names: FxHashSet<String>,
    /// The new definitions, each after those that it needs. The caller takes them from here.
    definitions: Vec<Statement>,
}

impl ProgramTranslation {
    /// `effects` are those of the terms to come.
    fn new(program: &mut Program, cps: &Cps, effects: Effects, purpose: CpsPurpose) -> Fallible<Self> {
        let mut translation = Self {
            cps: cps.clone(),
            purpose,
            store: None,
            meanings: FxHashMap::default(),
            names: FxHashSet::default(),
            definitions: Vec::new(),
        };
        if cps.state || effects >= Effects::State {
            let text = match purpose {
                CpsPurpose::Run => String::from(include_str!("tree_store.iswim")),
                CpsPurpose::Print if effects < Effects::Memory => include_str!("function_store.iswim").into(),
                // A `!` in the text would make it a program with state again. This is stuck as well.
                CpsPurpose::Print | CpsPurpose::Dump => include_str!("tree_store.iswim").replace("!l", "head nil"),
            };
            translation.read_store(program, &text)?;
        }
        Ok(translation)
    }

    fn read_store(&mut self, program: &mut Program, text: &str) -> Fallible<()> {
        self.definitions = program.with_no_names(|program| {
            let settings = ReadSettings { prelude: true, letters: false, redefine: false, is_strict: true };
            let mut reader =
                (ISWIM.reader)(ReadContext { program, profile: &ISWIM, profiles: &[], importer: None, settings });
            reader.read(&Source::built_in("store", text), Origin::Imported)?;
            reader.finish().map(|reading| reading.statements)
        })?;
        let mut leaves = FxHashMap::default();
        for statement in &self.definitions {
            if let Action::Define(global) = statement.action {
                leaves.insert(program.name(global), Node::Global(global, program.definition(global).name));
            }
        }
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
    fn prepare(&mut self, program: &mut Program, survey: &mut Survey, term: Term) -> Fallible<()> {
        survey.effects(program, term);
        for group in program.needed(program.terms.globals(term), |global| self.meanings.contains_key(&global)) {
            let first = program.definitions.len();
            for &global in &group {
                let body = program.definition(global).body;
                let mut name = iswim_name(program.name(global));
                while self.purpose != CpsPurpose::Print && program.terms.symbols.find(&name).is_some()
                    || self.names.contains(&name)
                {
                    name = if name.ends_with('\'') { format!("{name}{}", self.names.len()) } else { name + "'" };
                }
                let symbol = program.terms.symbols.intern(&name);
                let new = program
                    .add(Definition { translates: Some(global), ..Definition::new(symbol, body, Origin::Imported) });
                let is_value = program.terms.is_lambda(body)
                    || self.cps.by == Passing::Value && survey.0[&global] == Effects::None;
                self.names.insert(name);
                self.meanings.insert(global, Meaning { leaf: Node::Global(new, symbol), is_value });
                self.definitions.push(Statement { action: Action::Define(new), span: Span::NOWHERE });
            }
            for (index, global) in (first..).zip(group) {
                let body = program.definitions[global.0 as usize].body;
                let terms = &mut program.terms;
                let translator = Translator::new(terms, &self.cps, &self.meanings, self.store.as_ref());
                let mut body = if self.meanings[&global].is_value {
                    translator.value(body)?
                } else {
                    translator.computation(body)?
                };
                // By value a definition is computed once, and the store remembers its result.
                if let Some(store) = &self.store
                    && let Some(once) = store.once
                    && !self.meanings[&global].is_value
                    && self.cps.by == Passing::Value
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
    fn term(&mut self, program: &mut Program, survey: &mut Survey, term: Term) -> Fallible<Term> {
        self.prepare(program, survey, term)?;
        Ok(Translator::new(&mut program.terms, &self.cps, &self.meanings, self.store.as_ref()).applied(term)?)
    }
}
