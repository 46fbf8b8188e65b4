//! The calls of named functions, with their arguments and results as far as those are evaluated.

use super::functions::SiteTable;
use crate::base::meter::Stop;
use crate::base::reservation::Reservation;
use crate::combinator::sites::SiteKind;
use crate::runtime::datum::{Datum, preview_with_names};
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Slot, Value};
use crate::runtime::plain::spine::Spine;

/// A call as it begins or, with a result, as it ends.
pub struct CallEvent {
    /// How many logged calls it is inside.
    pub depth: usize,
    pub name: String,
    pub arguments: Vec<Vec<Datum>>,
    pub result: Option<Vec<Datum>>,
}

struct OpenCall {
    site: u32,
    spine_depth: usize,
    /// They keep the arguments, which may be further evaluated when the call ends.
    arguments: Vec<Slot>,
}

pub struct CallLog {
    /// The functions to log, or none for all that are not built in.
    only: Vec<String>,
    most: u64,
    calls: u64,
    open: Vec<OpenCall>,
    free_slots: Vec<Slot>,
    pub events: Vec<CallEvent>,
    bytes: usize,
    reservation: Reservation,
}

impl CallLog {
    pub fn new(only: Vec<String>, most: u64, reservation: Reservation) -> Self {
        Self {
            only,
            most,
            calls: 0,
            open: Vec::new(),
            free_slots: Vec::new(),
            events: Vec::new(),
            bytes: 0,
            reservation,
        }
    }

    /// The redex is about to enter this site.
    pub(super) fn enter(&mut self, site_table: &SiteTable, spine: &mut Spine, site: u32) -> Result<(), Stop> {
        let owner = site_table.sites.owner(site);
        let SiteKind::Definition(parameters @ 1..) = site_table.sites.get(site).kind else { return Ok(()) };
        let is_wanted = if self.only.is_empty() { !owner.is_built_in } else { self.only.contains(&owner.name) };
        if !is_wanted {
            return Ok(());
        }
        if self.calls == self.most {
            return Err(Stop::Steps(self.most));
        }
        self.calls += 1;
        let mut arguments = vec![Value::ZERO; parameters as usize];
        spine.read_arguments(&mut arguments);

        let arguments = arguments.into_iter().map(|argument| self.keep(spine.heap, argument)).collect();
        let call = OpenCall { site, spine_depth: spine.heap.depth(), arguments };
        self.record(site_table, spine.heap, &call, None);
        self.open.push(call);
        self.reservation.resize(self.bytes)
    }

    fn keep(&mut self, heap: &mut Heap, value: Value) -> Slot {
        let slot = self.free_slots.pop().unwrap_or_else(|| heap.new_slot(value));
        heap.set_slot(slot, value);
        heap.set_pinned(slot, true);
        slot
    }

    /// All that was deeper than the spine is now has this value.
    pub(super) fn leave(&mut self, site_table: &SiteTable, heap: &mut Heap, result: Value) {
        while let Some(call) = self.open.pop_if(|call| call.spine_depth > heap.depth()) {
            self.record(site_table, heap, &call, Some(result));
            for slot in call.arguments {
                heap.set_slot(slot, Value::ZERO);
                self.free_slots.push(slot);
            }
        }
    }

    fn record(&mut self, site_table: &SiteTable, heap: &Heap, call: &OpenCall, result: Option<Value>) {
        let preview =
            |value| preview_with_names(heap, value, |function| Some(site_table.function(heap, function)?.word()));
        let event = CallEvent {
            depth: self.open.len(),
            name: site_table.sites.owner(call.site).name.clone(),
            arguments: call.arguments.iter().map(|&slot| preview(heap.slot(slot))).collect(),
            result: result.map(preview),
        };
        let data: usize = event.arguments.iter().chain(&event.result).map(Vec::capacity).sum();
        self.bytes += 4 * size_of::<CallEvent>() + event.name.len() + 2 * data * size_of::<Datum>();
        self.events.push(event);
    }
}
