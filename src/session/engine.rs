//! Brings a program's terms onto the reducer: each definition is abstracted and loaded when a term first needs it.

use rustc_hash::FxHashMap;
use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::config::EngineConfig;
use super::stages::Runnable;
use crate::abstraction::translation::Translation;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::{Account, Meter, Stop};
use crate::base::problem::Problem;
use crate::base::reservation::{Reservation, list_bytes};
use crate::combinator::equations::{Equation, Head, RhsNode};
use crate::combinator::terms::Global;
use crate::passes::list::{Optimised, Optimiser};
use crate::passes::origins::Origins;
use crate::passes::sharing::Cost;
use crate::print::normal::NormalForm;
use crate::runtime::datum::Normal;
use crate::runtime::halt::Halt;
use crate::runtime::heap::store::Collection;
use crate::runtime::heap::value::Value;
use crate::runtime::reducer::Reducer;
use crate::runtime::reducer::weak_form::{WeakHead, WeakNode};
use crate::term::program::{Definition, Program};
use crate::term::table::{Term, Terms};

pub struct WeakForm {
    pub nodes: Vec<WeakNode>,
    reservation: Reservation,
}

impl WeakForm {
    /// The text of its first nodes.
    fn beginning(&self, program: &mut Program) -> Option<String> {
        let mut nodes = Vec::new();
        for node in self.nodes.iter().take(100) {
            let name = match node.head {
                WeakHead::Variable(name) => name,
                WeakHead::Rule(Head::Defined(global)) => program.definition(global).name,
                WeakHead::Rule(Head::BuiltIn(constant)) => program.terms.symbols.intern(&constant.name(false)),
            };
            nodes.push(Normal::Free(name, node.arguments));
        }
        NormalForm::beginning(nodes.into_iter(), &program.terms.symbols)
    }
}

pub struct Engine {
    pub reducer: Reducer,
    pub config: EngineConfig,
    optimiser: Optimiser,
    locates_faults: bool,
    /// The nodes of all the terms loaded so far.
    pub loaded: u64,
    /// Whether some definition has been loaded without all that it needs.
    is_half_loaded: bool,
    /// The definitions that need be kept only until the next term has been loaded.
    pub expiring: Vec<Global>,
    /// The functions that a watched graph shows by name, each with the definition that has its code.
    pub folded: FxHashMap<Global, Global>,
}

impl Engine {
    pub fn new(config: EngineConfig, meter: Arc<Meter>) -> Self {
        Self {
            reducer: Reducer::new(meter, config.mode),
            config,
            optimiser: Optimiser::new(),
            locates_faults: false,
            loaded: 0,
            is_half_loaded: false,
            expiring: Vec::new(),
            folded: FxHashMap::default(),
        }
    }

    /// Makes it usable again after a fault.
    pub fn reset(&mut self) {
        self.expiring.clear();
        if mem::take(&mut self.is_half_loaded) {
            self.reducer = Reducer::new(self.reducer.meter().clone(), self.config.mode);
        } else {
            self.reducer.reset();
        }
    }

    /// Loads definitions, and those that they need.
    pub(super) fn define(&mut self, program: &mut Program, globals: Vec<Global>) -> Result<(), Stop> {
        self.is_half_loaded = true;
        for group in program.needed(globals, |global| self.reducer.is_loaded(global)) {
            // A rule that is loaded after its use would be taken for a name to unfold.
            let mut later = Vec::new();
            for global in group {
                self.optimiser.costs.insert(global, Cost::of_function(&program.terms, program.definition(global).body));
                later.extend(self.define_rule(program, global)?.map(|name| (name, global)));
            }
            for (name, global) in later {
                let body = program.definition(global).body;
                self.blame(program, global);
                self.load_with_ticks(program, body, Some(name), |origins| origins.of_definition(global))?;
            }
        }
        self.is_half_loaded = false;
        Ok(())
    }

    /// Has the faults of what is loaded next put down to a definition, unless that is built in.
    fn blame(&mut self, program: &Program, global: Global) {
        let source = program.definition(global).translates.unwrap_or(global);
        let span = program.terms.span(program.definition(source).body);
        let is_own = program.files.find(span).is_some_and(|file| !file.is_built_in);
        self.reducer.set_blamed(is_own.then_some(source));
        self.locates_faults = is_own && self.config.mode.is_fused;
    }

    /// Adds a definition to the table of equations, if it belongs there. Gives the name under which its body is still to
    /// be loaded, if any.
    fn define_rule(&mut self, program: &mut Program, global: Global) -> Result<Option<Global>, Stop> {
        let Definition { body, arity, .. } = *program.definition(global);
        self.blame(program, global);
        if arity > 0 {
            let equation = self.config.translation.equation(&program.terms, body, arity)?;
            // The fused gear suspends only closed code, and fuses the abstracted rule into the same one.
            if self.config.mode.is_fused && equation.right_side.contains(&RhsNode::Delayed) {
                return Ok(Some(global));
            }
            self.reducer.define_rule(global, equation)?;
            if let Some(tracker) = &mut self.reducer.tracker {
                let site = Origins { program, sites: &mut tracker.site_table.sites }.site_of_definition(global, arity);
                tracker.site_table.rules.push(site);
            }
            return Ok(None);
        }
        if self.config.mode.collection != Collection::Never || !program.terms.is_lambda(body) {
            return Ok(Some(global));
        }
        // In a graph that is watched, a function stays one named node until it is called: `name x → code x`.
        let code = self.optimiser.new_global();
        let right_side = vec![RhsNode::Global(code), RhsNode::Parameter(0), RhsNode::Apply];
        self.reducer.define_rule(global, Equation { arity: 1, right_side })?;
        self.folded.insert(global, code);
        Ok(Some(code))
    }

    /// Puts a term on the reducer's stack, unevaluated.
    pub fn push(&mut self, program: &mut Program, term: Runnable) -> Result<(), Stop> {
        self.define(program, program.terms.globals(term.term()))?;
        self.reducer.set_blamed(None);
        self.locates_faults = self.config.mode.is_fused;
        self.load_with_ticks(program, term.term(), None, |origins| origins.of_expression(term.term()))?;
        for global in self.expiring.drain(..) {
            self.reducer.set_pinned(global, false);
        }
        Ok(())
    }

    /// Loads a term, or if the run is tracked what `tick` makes of it.
    fn load_with_ticks(
        &mut self,
        program: &mut Program,
        term: Term,
        name: Option<Global>,
        tick: impl FnOnce(&mut Origins) -> Result<Term, Stop>,
    ) -> Result<(), Stop> {
        let Some(tracker) = &mut self.reducer.tracker else { return self.load(&mut program.terms, term, name) };
        let before = program.terms.watermark();
        let ticked = tick(&mut Origins { program, sites: &mut tracker.site_table.sites })?;
        if tracker.site_table.sites.sites.len() > Value::MAX_ARITY as usize {
            return Err(program.terms.meter.out_of_memory());
        }
        self.load(&mut program.terms, ticked, name)?;
        program.terms.release(before);
        Ok(())
    }

    fn load(&mut self, terms: &mut Terms, term: Term, name: Option<Global>) -> Result<(), Stop> {
        let watermark = terms.watermark();
        self.loaded += u64::from(terms.size(term));
        let Optimised { constants, term } = match self.config.optimisations {
            Some(optimisations) => self.optimiser.optimise(terms, term, name, optimisations)?,
            None => Optimised { constants: Vec::new(), term },
        };
        for &(global, constant) in &constants {
            self.load_optimised(terms, constant, Some(global))?;
            self.expiring.push(global);
        }
        self.load_optimised(terms, term, name)?;
        terms.release(watermark);
        Ok(())
    }

    fn load_optimised(&mut self, terms: &Terms, term: Term, name: Option<Global>) -> Result<(), Stop> {
        let translation = Translation { locates_faults: self.locates_faults, ..self.config.translation };
        translation.with_result(terms, term, &terms.meter, |combinators| match name {
            Some(global) => self.reducer.define(global, combinators),
            None => self.reducer.push(combinators),
        })
    }

    /// Evaluates a term for the sake of the definitions in it.
    pub fn evaluate(&mut self, program: &mut Program, term: Runnable) -> Fallible<()> {
        self.push(program, term)?;
        Ok(self.reducer.evaluate_and_discard()?)
    }

    /// Hands the nodes of a term's normal form to `emit`, in prefix order.
    fn normal_nodes(
        &mut self,
        program: &mut Program,
        term: Runnable,
        mut emit: impl FnMut(Normal) -> Fallible<()>,
    ) -> Fallible<()> {
        self.push(program, term)?;
        let read = self.reducer.read_normal_form(|node| match emit(node) {
            Ok(()) => ControlFlow::Continue(()),
            Err(fault) => ControlFlow::Break(fault),
        })?;
        read.break_value().map_or(Ok(()), Err)
    }

    pub fn normal_form(&mut self, program: &mut Program, term: Runnable, eta: bool) -> Fallible<NormalForm> {
        let meter = self.reducer.meter().clone();
        let mut nodes = Vec::new();
        let mut bytes = 0u64;
        let read = self.normal_nodes(program, term, |node| {
            // A name and a space, and the parentheses of an application that is an argument.
            bytes += if node.arguments().is_some_and(|arguments| arguments > 0) { 4 } else { 2 };
            if nodes.len() == nodes.capacity() {
                meter.hold(Account::Result, 4 * size_of_val(&nodes[..]) as u64)?;
            }
            nodes.push(node);
            Ok(meter.check_output(bytes.saturating_sub(4))?)
        });
        meter.release(Account::Result);
        read.map_err(|fault| {
            fault.with_partial_result(|| NormalForm::beginning(nodes.iter().copied(), &program.terms.symbols))
        })?;
        Ok(if eta { NormalForm(nodes).eta_reduced() } else { NormalForm(nodes) })
    }

    /// The nodes of a term's weak normal form, in prefix order, unless they are more than `most`.
    pub fn weak_form(&mut self, program: &mut Program, term: Runnable, most: u64) -> Fallible<WeakForm> {
        let meter = self.reducer.meter().clone();
        let mut form = WeakForm { nodes: Vec::new(), reservation: Reservation::new(&meter) };
        self.push(program, term)?;
        let read = self.reducer.read_weak_normal_form(|node| {
            form.nodes.push(node);
            if form.nodes.len() as u64 > most {
                return Err(Stop::Output(meter.limits().output));
            }
            form.reservation.resize(list_bytes(&form.nodes))
        });
        read.map_err(|halt| Fault::from(halt).with_partial_result(|| form.beginning(program)))?;
        Ok(form)
    }

    /// Counts a numeral as it is read back, so that it is never held whole. One may also be `λf. f`.
    pub fn numeral(&mut self, program: &mut Program, term: Runnable) -> Fallible<u64> {
        if self.config.is_strict() {
            // Strictly, the whole numeral would be built before any of it is read. So it is made to count itself.
            self.push(program, term)?;
            match self.reducer.count_applications() {
                Ok(Some(count)) => return Ok(count),
                Ok(None) => {}
                Err(Halt::Stuck(_)) => self.reset(),
                Err(halt) => return Err(halt.into()),
            }
        }
        let mut lambdas = 0;
        let mut count = 0;
        self.normal_nodes(program, term, |node| {
            match (lambdas, node) {
                (0 | 1, Normal::Lambda) => lambdas += 1,
                (1, Normal::Bound(0, 0)) => count = 1,
                (2, Normal::Bound(0, 1)) => count += 1,
                (2, Normal::Bound(1, 0)) => {}
                _ => return Err(Problem::NotEncoded("a Church numeral").into()),
            }
            Ok(())
        })?;
        Ok(count)
    }

    pub fn boolean(&mut self, program: &mut Program, term: Runnable) -> Fallible<bool> {
        let mut lambdas = 0;
        let mut is_true = false;
        self.normal_nodes(program, term, |node| {
            match (lambdas, node) {
                (0 | 1, Normal::Lambda) => lambdas += 1,
                (2, Normal::Bound(level, 0)) => is_true = level == 0,
                _ => return Err(Problem::NotEncoded("a Church boolean").into()),
            }
            Ok(())
        })?;
        Ok(is_true)
    }
}
