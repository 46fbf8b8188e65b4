//! The loop of the plain gear again, with an eye on the ticks.
//!
//! A site is entered when its tick is opened, and left when the node that held the tick has a value. Each step is
//! charged to the definition that the innermost site is in. So lazy work counts where it is written, whoever needs it.

use std::mem;

use super::call_log::CallLog;
use super::call_stack::CallStack;
use super::functions::{KnownFunction, SiteTable, head_and_missing};
use crate::base::meter::Stop;
use crate::base::reservation::{Reservation, list_bytes};
use crate::combinator::sites::{SiteKind, Sites};
use crate::runtime::context::RunContext;
use crate::runtime::datum::Datum;
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;
use crate::runtime::plain::gear::{PlainGear, is_step, unfold};
use crate::runtime::plain::spine::{ARGUMENT, Spine};
use crate::runtime::plain::unwind::{Found, unwind_with};

/// Rewrites between two looks at the clock and at the size of the call stack.
const CHECK_INTERVAL: u32 = 256;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Costs {
    pub calls: u64,
    pub steps: u64,
    pub nodes: u64,
}

pub struct Tracker {
    pub site_table: SiteTable,
    pub call_stack: CallStack,
    pub log: Option<CallLog>,
    /// The functions in the term that was stuck last.
    pub stuck_functions: Vec<KnownFunction>,
    /// By owner, and the owners that have any.
    costs: Vec<Costs>,
    owners_with_costs: Vec<usize>,
    until_check: u32,
    reservation: Reservation,
}

impl Tracker {
    pub fn new(reservation: Reservation) -> Self {
        Self {
            site_table: SiteTable { sites: Sites::new(), rules: Vec::new(), partial_calls: Default::default() },
            call_stack: CallStack::default(),
            log: None,
            stuck_functions: Vec::new(),
            costs: Vec::new(),
            owners_with_costs: Vec::new(),
            until_check: CHECK_INTERVAL,
            reservation,
        }
    }

    /// Replaces the term on top of the stack by its weak head normal form.
    pub(in crate::runtime) fn evaluate(
        &mut self,
        gear: &mut PlainGear,
        heap: &mut Heap,
        definitions: &mut Definitions,
        context: &mut RunContext,
    ) -> Result<(), Halt> {
        self.call_stack.0.clear();
        self.costs.resize(self.site_table.sites.owners.len(), Costs::default());
        let mut spine = gear.spine(heap);
        loop {
            match self.advance(gear, &mut spine, definitions, context) {
                Ok(Found::Value) => return Ok(()),
                Ok(_) => {}
                Err(Halt::Stuck(parts)) => return Err(Halt::Stuck(self.with_names(&spine, parts))),
                Err(halt) => return Err(halt),
            }
        }
    }

    fn advance(
        &mut self,
        gear: &mut PlainGear,
        spine: &mut Spine,
        definitions: &mut Definitions,
        context: &mut RunContext,
    ) -> Result<Found, Halt> {
        let found = unwind_with(spine, |spine| {
            self.record_partial_call(spine);
            self.on_pop(spine, spine.last_popped);
        })?;
        match found {
            Found::Value => {}
            Found::Name(name) => {
                unfold(spine.heap, name);
                self.on_pop(spine, name);
            }
            Found::Redex(head) => {
                let depth = spine.heap.depth();
                if let Some(site) = self.site_table.site_of(head) {
                    self.enter(spine, site)?;
                }
                self.check()?;
                if is_step(head) {
                    gear.count_step(spine.heap, context, head)?;
                    self.current_costs().steps += 1;
                } else {
                    gear.count_idle(context)?;
                }
                let nodes = spine.heap.nodes_made();
                gear.rewrite(spine, definitions, context, head)?;
                if is_step(head) {
                    self.current_costs().nodes += spine.heap.nodes_made() - nodes;
                }
                if spine.heap.depth() < depth {
                    // What a tick holds may have been a value ever since it was loaded.
                    if head.is_guard() {
                        self.record_partial_call(spine);
                    }
                    self.on_pop(spine, spine.last_popped);
                }
            }
        }
        Ok(found)
    }

    fn enter(&mut self, spine: &mut Spine, site: u32) -> Result<(), Stop> {
        self.call_stack.enter(&self.site_table.sites, site, spine.heap.depth());
        if let SiteKind::Definition(_) = self.site_table.sites.get(site).kind {
            self.current_costs().calls += 1;
        }
        self.log.as_mut().map_or(Ok(()), |log| log.enter(&self.site_table, spine, site))
    }

    /// The node that has left the spine has turned out to be a value. If that is all of a site, the site has too few
    /// arguments.
    fn record_partial_call(&mut self, spine: &Spine) {
        if let Some(site) = self.call_stack.ending_at(spine.heap.depth())
            && self.site_table.sites.get(site).kind == SiteKind::Application
            && spine.heap.kind(spine.heap.follow(spine.last_popped)) == Some(Kind::PARTIAL)
        {
            self.site_table.partial_calls.insert(head_and_missing(spine.heap, spine.last_popped), site);
        }
    }

    /// This node has left the spine. If it stands for more work, the sites that it belongs to go on with that.
    fn on_pop(&mut self, spine: &mut Spine, node: Value) {
        let result = spine.content(spine.skip_indirections(node));
        if spine.heap.is_evaluated(result) || spine.heap.kind(result) == Some(Kind::SUSPENSION) {
            self.call_stack.leave(spine.heap.depth());
            if let Some(log) = &mut self.log {
                log.leave(&self.site_table, spine.heap, result);
            }
        }
    }

    fn check(&mut self) -> Result<(), Stop> {
        self.until_check -= 1;
        if self.until_check > 0 {
            return Ok(());
        }
        self.until_check = CHECK_INTERVAL;
        self.reservation
            .resize(list_bytes(&self.call_stack.0) + list_bytes(&self.costs) + self.site_table.sites.bytes())
    }

    fn current_costs(&mut self) -> &mut Costs {
        let owner = self.call_stack.owner(&self.site_table.sites);
        if self.costs[owner] == Costs::default() {
            self.owners_with_costs.push(owner);
        }
        &mut self.costs[owner]
    }

    /// What each owner has been charged since this was last asked.
    pub fn take_costs(&mut self) -> Vec<(usize, Costs)> {
        self.owners_with_costs.drain(..).map(|owner| (owner, mem::take(&mut self.costs[owner]))).collect()
    }

    /// A stuck term with names for those of its operands that are functions.
    fn with_names(&mut self, spine: &Spine, mut parts: Vec<Vec<Datum>>) -> Vec<Vec<Datum>> {
        self.stuck_functions.clear();
        let operands = parts.len() - 1;
        for (index, part) in parts.iter_mut().enumerate().skip(1) {
            if part[..] == [Datum::Function]
                && let Some(function) =
                    self.site_table.function(spine.heap, spine.application(operands - index).field(ARGUMENT))
            {
                *part = vec![Datum::Word(function.word())];
                self.stuck_functions.push(function);
            }
        }
        parts
    }
}
