//! The session: the definitions so far, and what has been worked out about them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::config::EngineConfig;
use super::engine::Engine;
use crate::languages::constants::constant_word;
use rustc_hash::FxHashMap;

use super::backtrace::{add_backtrace, add_blame};
use super::options::Options;
use super::recognition::Recogniser;
use super::stages::{Checked, Lowered, Purpose, Read, assumed_names};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::Files;
use crate::base::meter::Expense;
use crate::base::meter::{Meter, Stop};
use crate::base::problem::{ErrorKind, Problem};
use crate::base::source::{FileModes, Importer, Source};
use crate::base::span::Span;
use crate::base::text::printable;
use crate::combinator::constant::Constant;
use crate::combinator::equations::Head;
use crate::combinator::sites::SiteOwner;
use crate::combinator::terms::Global;
use crate::languages::list::{PROFILES, signature};
use crate::languages::profile::{ReadContext, ReadSettings, Reader, Reading, Results};
use crate::passes::cps::program::CpsPurpose;
use crate::print::normal::NormalForm;
use crate::runtime::tracking::call_log::CallEvent;
use crate::runtime::tracking::tracker::Tracker;
use crate::term::numerals::write_out_numerals_of;
use crate::term::program::Action;
use crate::term::program::{Checkpoint, Origin, Program};
use crate::term::table::{Node, Term};
use crate::types::graph::Types;

pub struct Session {
    pub options: Options,
    pub meter: Arc<Meter>,
    pub program: Program,
    pub types: Types,
    pub importer: Option<Importer>,
    pub file_modes: Option<FileModes>,
    /// What this call asks of its reader: see [`ReadSettings`].
    pub runs_main: bool,
    pub explains: bool,
    /// What this call has read that is valid, but probably not what was meant.
    pub warnings: Vec<Fault>,
    /// The bytes after the last program that was read, which come before its input.
    pub own_input: Vec<u8>,
    /// The status that the program of this call has ended with.
    pub exit_code: u64,
    /// The plain gear's steps in this call.
    pub steps_by_rule: BTreeMap<String, u64>,
    /// What each definition has cost in this call, by its position and name, if the options ask for that.
    pub costs: BTreeMap<(u32, String), Expense>,
    /// The calls that have been logged and not yet shown.
    pub calls: Vec<CallEvent>,
    /// The statement that made each definition.
    pub statement_spans: FxHashMap<Global, Span>,
    /// The text of the prelude that has been read.
    prelude: Option<String>,
    /// How often the language has changed, and all has been forgotten.
    era: u64,
    /// Holds the values of the definitions used so far. It is only a cache.
    engine: Option<Engine>,
    /// Likewise a cache, for the languages whose results are normal forms.
    recogniser: Option<Recogniser>,
}

/// A state to go back to after any number of calls, with any changes of options between them.
pub struct Savepoint {
    checkpoint: Checkpoint,
    prelude: Option<String>,
    era: u64,
}

impl Session {
    pub fn new(options: Options, meter: Arc<Meter>) -> Self {
        meter.set_limits(&options.limits);
        Self {
            program: Program::new(meter.clone()),
            types: Types::new(meter.clone(), options.profile().typing, signature),
            options,
            meter,
            importer: None,
            file_modes: None,
            runs_main: false,
            explains: false,
            warnings: Vec::new(),
            own_input: Vec::new(),
            exit_code: 0,
            steps_by_rule: BTreeMap::new(),
            costs: BTreeMap::new(),
            calls: Vec::new(),
            statement_spans: FxHashMap::default(),
            prelude: None,
            era: 0,
            engine: None,
            recogniser: None,
        }
    }

    /// Keeps the definitions, unless the language changes.
    pub fn set_options(&mut self, options: Options) {
        if options.language != self.options.language {
            let importer = self.importer.take();
            let file_modes = self.file_modes.take();
            *self = Self { importer, file_modes, era: self.era + 1, ..Self::new(options, self.meter.clone()) };
            return;
        }
        if options.eta != self.options.eta {
            self.recogniser = None;
        }
        self.meter.set_limits(&options.limits);
        self.options = options;
    }

    /// Begins a call, and gives the state to go back to if it fails.
    pub fn begin(&mut self) -> Fallible<Checkpoint> {
        self.meter.restart();
        self.steps_by_rule.clear();
        self.costs.clear();
        // A profile starts from nothing, and ticks may name sources that have been forgotten.
        self.engine.take_if(|engine| engine.reducer.tracker.is_some());
        self.warnings.clear();
        self.exit_code = 0;
        self.runs_main = false;
        self.explains = false;
        self.options.check()?;
        let empty = self.program.checkpoint();
        if let Err(fault) = self.read_prelude() {
            self.undo(empty);
            return Err(Fault { span: Span::NOWHERE, ..fault });
        }
        if self.options.profile().results == Results::NormalForms {
            self.recogniser.get_or_insert_with(|| Recogniser::new(&mut self.program, &self.options)).effort = 0;
        }
        Ok(self.program.checkpoint())
    }

    /// Reads the prelude that the options ask for, in the place of any other.
    fn read_prelude(&mut self) -> Fallible<()> {
        let wanted =
            if self.options.prelude { (self.options.profile().prelude)(self.options.own_evaluation()) } else { None };
        if wanted == self.prelude {
            return Ok(());
        }
        let earlier = self.program.forget_names();
        if let Some(text) = &wanted {
            let mut reader = self.reader();
            reader.read(&[Source::built_in("prelude", text)], Origin::Prelude)?;
            reader.finish()?;
        }
        for global in earlier {
            if self.program.definition(global).origin > Origin::Prelude {
                self.program.bring_into_scope(global);
            }
        }
        self.prelude = wanted;
        self.recogniser = None;
        Ok(())
    }

    /// Forgets all that has been read since a checkpoint.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        for number in checkpoint.definitions..self.program.definitions.len() {
            self.recogniser = None;
            self.statement_spans.remove(&Global(number as u32));
            if let Some(engine) = &mut self.engine {
                engine.reducer.forget(Global(number as u32));
            }
        }
        self.program.restore(checkpoint);
        self.types.forget_from(checkpoint.definitions);
    }

    pub fn savepoint(&self) -> Savepoint {
        Savepoint { checkpoint: self.program.checkpoint(), prelude: self.prelude.clone(), era: self.era }
    }

    pub fn go_back(&mut self, savepoint: Savepoint) {
        if savepoint.era == self.era {
            self.undo(savepoint.checkpoint);
            self.prelude = savepoint.prelude;
        } else {
            self.undo(Program::new(self.meter.clone()).checkpoint());
            self.prelude = None;
        }
    }

    pub fn reader(&mut self) -> Box<dyn Reader + '_> {
        let Options { prelude, letters, redefine, .. } = self.options;
        let profile = self.options.profile();
        (profile.reader)(ReadContext {
            program: &mut self.program,
            types: &mut self.types,
            profile,
            profiles: PROFILES,
            importer: self.importer.as_mut(),
            settings: ReadSettings {
                prelude,
                letters,
                redefine,
                is_strict: self.options.is_strict(),
                runs_main: self.runs_main,
                explains: self.explains,
            },
        })
    }

    /// Reads the sources as one program.
    pub fn read(&mut self, sources: &[Source]) -> Fallible<Read> {
        let mut reader = self.reader();
        reader.read(sources, Origin::Own)?;
        let Reading { statements, warnings, own_input, .. } = reader.finish()?;
        self.warnings.extend(warnings);
        self.own_input = own_input;
        for statement in &statements {
            if let Action::Define(global) = statement.action {
                self.statement_spans.insert(global, statement.span);
            }
        }
        Ok(Read(statements))
    }

    pub fn check(&mut self, read: Read, purpose: Purpose) -> Fallible<Checked> {
        read.check(&mut self.program, &mut self.types, &self.options, purpose)
    }

    pub fn lower(&mut self, checked: Checked, purpose: CpsPurpose) -> Fallible<Lowered> {
        checked.lower(&mut self.program, &self.options, purpose)
    }

    /// The first two stages.
    pub fn read_and_check(&mut self, sources: &[Source], purpose: Purpose) -> Fallible<Checked> {
        let read = self.read(sources)?;
        // A weak normal form shows its numerals as they are defined.
        if purpose == Purpose::Run && self.options.profile().is_combinatory() && self.options.decoding.is_none() {
            write_out_numerals_of(&mut self.program, &read.0)?;
        }
        if purpose == Purpose::Type {
            self.warnings.extend(assumed_names(&self.program, &read.0, self.warnings.len()));
        }
        self.check(read, purpose)
    }

    /// Reads a source that has one expression, with any definitions that it needs.
    pub fn read_term(&mut self, source: &Source) -> Fallible<Term> {
        let checked = self.read_and_check(std::slice::from_ref(source), Purpose::Show)?;
        let terms: Vec<Term> = checked.statements().iter().filter_map(|statement| statement.expression()).collect();
        if let [term] = terms[..] { Ok(term) } else { Err(Problem::Usage("exactly one term is needed here").into()) }
    }

    /// Lends out an engine that is set up in this way, and resets it if anything goes wrong.
    pub fn with_engine<T>(
        &mut self,
        config: EngineConfig,
        action: impl FnOnce(&mut Engine, &mut Program) -> Fallible<T>,
    ) -> Fallible<T> {
        self.engine.take_if(|engine| engine.config != config);
        let engine = self.engine.get_or_insert_with(|| Engine::new(config, self.meter.clone()));
        let mut result = action(engine, &mut self.program);
        if let Some(tracker) = &mut engine.reducer.tracker {
            if let Err(fault) = &mut result {
                add_backtrace(fault, tracker, &self.program.files);
            }
            self.calls.extend(tracker.log.iter_mut().flat_map(|log| log.events.drain(..)));
            if self.options.profiles {
                add_costs(&mut self.costs, tracker, &self.program.files);
            }
        }
        let spelling = self.options.spelling();
        for (head, steps) in engine.reducer.flush_counts() {
            let name = match head {
                Head::BuiltIn(Constant::Combinator(combinator)) => combinator.family_name(spelling.greek),
                Head::BuiltIn(constant) => constant_word(&self.program.terms.symbols, constant, spelling),
                Head::Defined(global) => self.program.name(global).into(),
            };
            *self.steps_by_rule.entry(name.into_owned()).or_default() += steps;
        }
        let Err(mut fault) = result else { return result };
        add_blame(&mut fault, engine.reducer.blames(), &self.program);
        engine.reset();
        // A program with types always ends, so laziness would not help it.
        if let Problem::Stop(stop @ (Stop::Steps(_) | Stop::Memory(_))) = *fault.problem
            && config.is_strict()
            && !self.options.profile().typing.is_required
        {
            *fault.problem = Problem::StrictStop(stop);
        }
        if fault.kind() == ErrorKind::Limit {
            // What it holds may be most of the memory.
            self.forget_values();
        }
        Err(fault)
    }

    pub fn forget_values(&mut self) {
        self.engine = None;
    }

    /// Lets results from now on be known as this definition.
    pub fn learn(&mut self, global: Global) {
        let name = self.program.definition(global).name;
        if let Some(recogniser) = &mut self.recogniser {
            recogniser.learn(name, Node::Global(global, name));
        }
    }

    /// The numeral and the definitions that have this normal form.
    pub fn known_as(&mut self, form: &NormalForm) -> Fallible<Vec<String>> {
        match &mut self.recogniser {
            Some(recogniser) => recogniser.names(&mut self.program, &mut self.types, form),
            None => Ok(Vec::new()),
        }
    }
}

fn add_costs(costs: &mut BTreeMap<(u32, String), Expense>, tracker: &mut Tracker, files: &Files) {
    for (owner, spent) in tracker.take_costs() {
        let SiteOwner { name, span, is_built_in, .. } = &tracker.site_table.sites.owners[owner];
        let cost = costs.entry((span.start, name.clone())).or_insert_with(|| {
            let place = if *is_built_in { None } else { files.location(*span) };
            let place = place.map(|place| format!("{}:{}", place.file, place.line));
            Expense { name: printable(name), place, ..Expense::default() }
        });
        cost.calls += spent.calls;
        cost.steps += spent.steps;
        cost.nodes += spent.nodes;
    }
}
