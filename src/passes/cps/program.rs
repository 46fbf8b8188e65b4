//! The translation of whole programs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Store, Translated, Translator};
use crate::base::choices::{Cps, Passing};
use crate::base::fault::Fallible;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::iswim::profile::{ISWIM, iswim_name};
use crate::languages::profile::{ReadContext, ReadSettings};
use crate::term::program::{Action, Definition, Origin, Program, Statement};
use crate::term::table::{Node, Term, Terms};
use crate::types::graph::Types;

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
    EffectAnalysis::default().effects(program, term) > Effects::None
}

/// The statements, with each expression that uses control or state translated so that it does not.
pub fn without_effects(
    program: &mut Program,
    statements: &[Statement],
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let mut analysis = EffectAnalysis::default();
    let mut is_chosen = Vec::new();
    for statement in statements {
        is_chosen.push(statement.expression().is_some_and(|term| analysis.effects(program, term) > Effects::None));
    }
    translate_chosen(program, statements, &is_chosen, analysis, cps, purpose)
}

/// The translation of each of the program's own statements, and of what they need.
pub fn translate_all(
    program: &mut Program,
    statements: &[Statement],
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let own: Vec<_> = statements.iter().copied().filter(|&statement| program.is_own(statement)).collect();
    translate_chosen(program, &own, &vec![true; own.len()], EffectAnalysis::default(), cps, purpose)
}

/// Puts its translation in the place of each chosen statement, after the new definitions that it needs.
fn translate_chosen(
    program: &mut Program,
    statements: &[Statement],
    is_chosen: &[bool],
    mut analysis: EffectAnalysis,
    cps: &Cps,
    purpose: CpsPurpose,
) -> Fallible<Vec<Statement>> {
    let mut effects = None;
    for (&statement, &is_chosen) in statements.iter().zip(is_chosen) {
        if is_chosen && let Some(term) = program.term(statement) {
            effects = effects.max(Some(analysis.effects(program, term)));
        }
    }
    let Some(effects) = effects else { return Ok(statements.to_vec()) };
    let mut translation = ProgramTranslation::new(program, cps, effects, purpose)?;
    let mut result = Vec::new();
    for (&statement, &is_chosen) in statements.iter().zip(is_chosen) {
        let span = statement.span;
        let translated = match statement.action {
            Action::Define(global) if is_chosen => {
                let name = program.reference(global);
                translation.prepare(program, &mut analysis, name).map_err(|fault| fault.or_at(span))?;
                None
            }
            Action::Evaluate(term) if is_chosen => {
                let term = translation.term(program, &mut analysis, term).map_err(|fault| fault.or_at(span))?;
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
    Memoised,
}

/// The effects of the definitions that have been looked at.
#[derive(Default)]
struct EffectAnalysis(FxHashMap<Global, Effects>);

impl EffectAnalysis {
    fn effects(&mut self, program: &Program, term: Term) -> Effects {
        for group in program.needed(program.terms.globals(term), |global| self.0.contains_key(&global)) {
            let bodies = || group.iter().map(|&global| program.definition(global).body);
            let mut effects = bodies().map(|body| self.own(program, body)).max().unwrap_or_default();
            if effects > Effects::None && bodies().any(|body| !program.terms.is_lambda(body)) {
                effects = Effects::Memoised;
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
    globals: FxHashMap<Global, Translated>,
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
            globals: FxHashMap::default(),
            names: FxHashSet::default(),
            definitions: Vec::new(),
        };
        if cps.state || effects >= Effects::State {
            let is_simple = purpose == CpsPurpose::Print && effects < Effects::Memoised;
            let text = if is_simple { include_str!("function_store.iswim") } else { include_str!("tree_store.iswim") };
            translation.read_store(program, text)?;
        }
        Ok(translation)
    }

    fn read_store(&mut self, program: &mut Program, text: &str) -> Fallible<()> {
        self.definitions = program.with_no_names(|program| {
            let settings = ReadSettings {
                prelude: true,
                letters: false,
                redefine: false,
                is_strict: true,
                runs_main: false,
                explains: false,
            };
            let types = &mut Types::new(program.terms.meter.clone(), ISWIM.typing, |_| None);
            let mut reader = (ISWIM.reader)(ReadContext {
                program,
                types,
                profile: &ISWIM,
                profiles: &[],
                importer: None,
                settings,
            });
            reader.read(&[Source::built_in("store", text)], Origin::Imported)?;
            reader.finish().map(|reading| reading.statements)
        })?;
        let mut leaves = FxHashMap::default();
        for statement in &self.definitions {
            if let Action::Define(global) = statement.action {
                let Definition { name, body, .. } = *program.definition(global);
                leaves.insert(program.name(global).to_owned(), Node::Global(global, name));
                if self.purpose != CpsPurpose::Run {
                    program.definitions[global.0 as usize].body = without_reads(&mut program.terms, body)?;
                }
            }
        }
        self.names.extend(leaves.keys().cloned());
        self.store = Some(Store {
            empty: leaves["EMPTY"],
            get: leaves["GET"],
            set: leaves["SET"],
            once: leaves.get("ONCE").copied(),
        });
        Ok(())
    }

    /// Translates the definitions that a term needs.
    fn prepare(&mut self, program: &mut Program, analysis: &mut EffectAnalysis, term: Term) -> Fallible<()> {
        analysis.effects(program, term);
        for group in program.needed(program.terms.globals(term), |global| self.globals.contains_key(&global)) {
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
                    || self.cps.by == Passing::Value && analysis.0[&global] == Effects::None;
                self.names.insert(name);
                self.globals.insert(global, Translated { leaf: Node::Global(new, symbol), is_value });
                self.definitions.push(Statement { action: Action::Define(new), span: Span::NOWHERE });
            }
            for (index, global) in (first..).zip(group) {
                let body = program.definitions[global.0 as usize].body;
                let terms = &mut program.terms;
                let translator = Translator::new(terms, &self.cps, &self.globals, self.store.as_ref());
                let mut body = if self.globals[&global].is_value {
                    translator.value(body)?
                } else {
                    translator.computation(body)?
                };
                // By value a definition is computed once, and the store remembers its result.
                if let Some(store) = &self.store
                    && let Some(once) = store.once
                    && !self.globals[&global].is_value
                    && self.cps.by == Passing::Value
                {
                    let key = terms.literal((2 * global.0 + 1).into());
                    let [once, key] = [once, key].map(|node| terms.add(node));
                    body = terms.apply(once, [key, body]);
                }
                program.definitions[index].body = body;
            }
        }
        Ok(())
    }

    /// The term's translation, applied to the identity continuation.
    fn term(&mut self, program: &mut Program, analysis: &mut EffectAnalysis, term: Term) -> Fallible<Term> {
        self.prepare(program, analysis, term)?;
        Ok(Translator::new(&mut program.terms, &self.cps, &self.globals, self.store.as_ref()).applied(term)?)
    }
}

/// `head nil` in place of each `!l`. Both are stuck, but a dump with a `!` would be a program with state again.
fn without_reads(terms: &mut Terms, body: Term) -> Fallible<Term> {
    Ok(terms.replace_subterms(body, |terms, part, _| {
        let Some((Constant::Primitive(Primitive::Read), _)) = terms.saturated(part) else { return Ok(None) };
        let [head, nil] = [Primitive::Head, Primitive::Nil].map(|primitive| terms.constant(primitive));
        Ok(Some(terms.apply(head, [nil])))
    })?)
}
