//! The plain gear, stopped before each rewrite so that its graph can be looked at.
//!
//! A watched heap is never collected, so a node's address names it from one step to the next. What is only machinery
//! is looked through: indirections, suspensions, guards, forcing, and the check between iterations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::gear::{PlainGear, is_step, unfold};
use super::spine::{ARGUMENT, FUNCTION, Spine};
use super::unwind::{Found, unwind};
use crate::base::meter::Stop;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::combinator::constant::Constant;
use crate::combinator::equations::Head;
use crate::combinator::literal::Float;
use crate::combinator::primitive::Primitive;
use crate::combinator::snapshot::{Cell, CellKind, Snapshot};
use crate::combinator::terms::Global;
use crate::runtime::context::RunContext;
use crate::runtime::datum::{constructor_of, kind_of_constructor};
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Atom, Slot, Value};
use crate::runtime::strings::is_unfinished;

#[derive(Clone, Copy)]
pub enum Move {
    Rewrite(Head),
    Unfold(Global),
}

/// Where in the heap a cell is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Node(Value),
    /// A constructor with only so many of the fields of this node.
    Constructor(Value, usize),
    /// A leaf that has no node, in this field of another.
    Edge(Value, usize),
}

pub struct Watch<'a> {
    spine: Spine<'a>,
    gear: &'a mut PlainGear,
    definitions: &'a mut Definitions,
    root: Value,
    /// Whether the arguments of a function that lacks some are evaluated too, as a weak normal form needs.
    pub enters_functions: bool,
    /// The functions that are rules only so that they are shown by name, each with the definition that has its code.
    folded: FxHashMap<Global, Global>,
    codes: FxHashSet<Global>,
    /// The node that the last move has changed.
    overwritten: Option<Value>,
    /// Those that any move has.
    computed: FxHashSet<Value>,
    /// Such a function that is a result on its own, and is to be shown as its code.
    bare: Option<Global>,
    /// The parts of the value that are still to be evaluated, and those that have been.
    todo: Vec<Value>,
    seen: FxHashSet<Value>,
    /// What the reducer stands before, unless it is between two parts.
    found: Option<Found>,
    names: FxHashMap<Slot, Global>,
    ids: FxHashMap<Location, u64>,
}

impl<'a> Watch<'a> {
    /// Starts on the term on top of the stack.
    pub(in crate::runtime) fn new(
        heap: &'a mut Heap,
        gear: &'a mut PlainGear,
        definitions: &'a mut Definitions,
    ) -> Self {
        let root = heap.peek();

        Self {
            spine: gear.spine(heap),
            names: definitions.all().map(|(global, slot)| (slot, global)).collect(),
            gear,
            definitions,
            root,
            enters_functions: false,
            folded: FxHashMap::default(),
            codes: FxHashSet::default(),
            overwritten: None,
            computed: FxHashSet::default(),
            bare: None,
            todo: Vec::new(),
            seen: FxHashSet::default(),
            found: None,
            ids: FxHashMap::default(),
        }
    }

    /// Has these functions shown by name. Each comes with the definition that has its code.
    pub fn fold(&mut self, functions: FxHashMap<Global, Global>) {
        self.codes = functions.values().copied().collect();
        self.folded = functions;
    }

    /// Finds the next move. There is none once the value is evaluated, with its fields or, if it is a variable's
    /// application, its arguments.
    pub fn next_move(&mut self) -> Result<Option<Move>, Halt> {
        loop {
            self.spine.heap.meter().work(8)?;
            let found = unwind(&mut self.spine)?;
            self.found = Some(found);
            match found {
                Found::Name(name) => {
                    let global = self.names[&self.spine.heap.named(name)];
                    if !self.codes.contains(&global) {
                        return Ok(Some(Move::Unfold(global)));
                    }
                    unfold(self.spine.heap, name);
                    let code = self.spine.heap.field(name, 0);
                    let copy = copy_of_values(self.spine.heap, code)?;
                    self.spine.heap.set_field(name, 0, copy);
                }
                Found::Redex(head) if let Some(global) = self.folded_name(head) => {
                    return Ok(Some(Move::Unfold(global)));
                }
                Found::Redex(head) if is_visible_step(head) && !self.only_forces(head) => {
                    return Ok(self.gear.head(self.spine.heap, head).map(Move::Rewrite));
                }
                Found::Redex(head) => self.rewrite(head)?,
                Found::Value => {
                    let root = self.visible(self.root);
                    if let Some(global) = self.folded_name(self.spine.content(root)) {
                        self.bare = Some(global);
                        return Ok(Some(Move::Unfold(global)));
                    }
                    self.queue_parts();
                    let Some(part) = self.todo.pop() else { return Ok(None) };
                    self.spine.heap.pop();
                    self.spine.heap.push(part);
                }
            }
        }
    }

    /// Whether the redex is of a primitive that must first have the rest of its string evaluated.
    fn only_forces(&self, head: Value) -> bool {
        head.as_primitive().is_some_and(Primitive::reads_text)
            && is_unfinished(self.spine.heap, self.spine.arguments::<1>()[0])
    }

    fn folded_name(&self, atom: Value) -> Option<Global> {
        match self.gear.head(self.spine.heap, atom)? {
            Head::Defined(global) if self.folded.contains_key(&global) => Some(global),
            _ => None,
        }
    }

    /// Makes the move that was found.
    pub fn make_move(&mut self) -> Result<(), Halt> {
        self.overwritten = None;
        match (self.found.take(), self.bare.take()) {
            (_, Some(global)) => {
                let slot = self.definitions.get(self.folded[&global]).expect("its code has been loaded");
                self.root = self.spine.heap.slot(slot);
                self.spine.heap.pop();
                self.spine.heap.push(self.root);
            }
            (Some(Found::Name(name)), _) => unfold(self.spine.heap, name),
            (Some(Found::Redex(head)), _) => {
                if self.folded_name(head).is_none() {
                    self.overwritten = Some(self.spine.root());
                    self.computed.insert(self.spine.root());
                }
                self.rewrite(head)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn rewrite(&mut self, head: Value) -> Result<(), Halt> {
        let mut context = RunContext::new(self.spine.heap.meter());
        self.gear.rewrite(&mut self.spine, self.definitions, &mut context, head)
    }

    fn queue_parts(&mut self) {
        let heap = &*self.spine.heap;
        let value = heap.peek();
        let has_parts = match heap.kind(value) {
            Some(Kind::NEUTRAL) => true,
            Some(Kind::PARTIAL) => self.enters_functions,
            kind => kind.is_some_and(has_constructor),
        };
        if has_parts && self.seen.insert(value) {
            self.todo.extend((0..heap.header(value).fields()).rev().map(|index| heap.field(value, index)));
        }
    }

    /// What a node that is only machinery stands for.
    fn behind(&self, value: Value) -> Option<Value> {
        let heap = &*self.spine.heap;
        let is_call = |value| matches!(heap.kind(value), Some(Kind::APPLY | Kind::BUSY | Kind::PARTIAL));
        let checks = [Primitive::IterateRest, Primitive::ForceThen].map(Value::primitive);
        match heap.kind(value)? {
            Kind::SUSPENSION => Some(heap.field(value, 0)),
            Kind::INDIRECTION if heap.field(value, 0).is_node() => Some(heap.field(value, 0)),
            _ if is_call(value) => {
                let function = heap.field(value, FUNCTION);
                let is_check = is_call(function) && checks.contains(&heap.field(function, FUNCTION));
                (function.is_guard() || is_check).then(|| heap.field(value, ARGUMENT))
            }
            _ => None,
        }
    }

    /// What stands in the place of `value`, once machinery is looked through.
    fn visible(&self, mut value: Value) -> Value {
        while let Some(behind) = self.behind(value) {
            value = behind;
        }
        value
    }

    /// The cell that `value` is, in this field of `holder`, with the value that shows it. A constant that has become
    /// the result of a redex is a cell of its own, which the users of that redex share.
    fn locate(&self, value: Value, holder: Value, field: usize) -> (Location, Value) {
        let shown = self.visible(value);
        let location = if shown.is_node() { Location::Node(shown) } else { Location::Edge(holder, field) };
        if self.has_parts(shown) || self.spine.heap.kind(shown) == Some(Kind::NAME) {
            return (location, shown);
        }
        let chain = std::iter::successors(Some(value), |&value| self.behind(value));
        let redex = chain.filter(|node| self.computed.contains(node)).last();
        (redex.map_or(location, Location::Node), shown)
    }

    fn has_parts(&self, value: Value) -> bool {
        self.spine.heap.kind(value).is_some_and(|kind| is_application(kind) || has_constructor(kind))
    }

    /// The two parts of a cell that is an application. A node of data is shown as its constructor's application.
    fn parts(&self, location: Location, value: Value) -> Option<[(Location, Value); 2]> {
        let heap = &*self.spine.heap;
        let field = |index| self.locate(heap.field(value, index), value, index);
        let kind = heap.kind(value)?;
        if is_application(kind) {
            return Some([field(FUNCTION), field(ARGUMENT)]);
        }
        has_constructor(kind).then_some(())?;
        let given = if let Location::Constructor(_, given) = location { given } else { heap.header(value).fields() };
        let last = given.checked_sub(1)?;
        Some([(Location::Constructor(value, last), value), field(last)])
    }

    fn leaf(&self, value: Value, pair: Primitive) -> CellKind {
        let heap = &*self.spine.heap;
        let value = self.spine.content(value);
        match (heap.kind(value), value.as_atom(), self.gear.head(heap, value)) {
            _ if let Some(constructor) = heap.declared_constructor(value) => {
                CellKind::Constant(Constant::Pack(constructor))
            }
            _ if let Some(number) = heap.as_float(value) => CellKind::Constant(Constant::Float(Float::new(number))),
            (Some(Kind::PAIR), ..) => CellKind::Constant(pair.into()),
            (Some(kind), ..) if let Some(constructor) = constructor_of(kind) => CellKind::Constant(constructor.into()),
            (Some(Kind::NAME), ..) => CellKind::Name(self.names[&heap.named(value)]),
            (_, Some(Atom::Free(name)), _) => CellKind::Free(name),
            (.., Some(Head::BuiltIn(constant))) => CellKind::Constant(constant),
            (.., Some(Head::Defined(name))) => CellKind::Name(name),
            _ => heap.as_number(value).map_or(CellKind::Memo, |number| CellKind::Number(number.into_owned())),
        }
    }

    /// The graph now. `pair` is the constructor that its pairs are shown with.
    pub fn snapshot(&mut self, pair: Primitive) -> Result<Snapshot, Stop> {
        let mut found = vec![self.locate(self.root, Value::ZERO, 0)];
        let mut indices = FxHashMap::from_iter([(found[0].0, 0)]);
        let mut cells = Vec::new();
        let mut reservation = Reservation::new(self.spine.heap.meter());
        while let Some(&(location, value)) = found.get(cells.len()) {
            self.spine.heap.meter().work(16)?;
            let tables =
                table_bytes::<(Location, usize)>(indices.len()) + table_bytes::<(Location, u64)>(self.ids.len());
            reservation.resize(list_bytes(&found) + list_bytes(&cells) + tables)?;
            let kind = match self.parts(location, value) {
                Some(parts) => {
                    let [function, argument] = parts.map(|part| {
                        *indices.entry(part.0).or_insert_with(|| {
                            found.push(part);
                            found.len() - 1
                        })
                    });
                    CellKind::Apply(function, argument)
                }
                None => self.leaf(value, pair),
            };
            let new_id = self.ids.len() as u64;
            let id = *self.ids.entry(location).or_insert(new_id);
            let is_computed = matches!(location, Location::Node(node) if self.computed.contains(&node));
            cells.push(Cell { id, kind, is_new: id == new_id, is_computed });
        }
        let redex = match self.found {
            _ if self.bare.is_some() => Some(&0),
            Some(Found::Redex(_)) => indices.get(&Location::Node(self.spine.root())),
            Some(Found::Name(name)) => indices.get(&Location::Node(name)),
            _ => None,
        };
        let overwritten = self.overwritten.and_then(|node| indices.get(&self.locate(node, node, 0).0));
        let waiting =
            self.spine.applications().filter_map(|node| indices.get(&Location::Node(node)).copied()).collect();
        Ok(Snapshot { cells, redex: redex.copied(), waiting, overwritten: overwritten.copied() })
    }
}

fn is_application(kind: Kind) -> bool {
    matches!(kind, Kind::APPLY | Kind::BUSY | Kind::PARTIAL | Kind::NEUTRAL)
}

fn has_constructor(kind: Kind) -> bool {
    kind.is_record() || constructor_of(kind).is_some()
}

/// Making a node of data changes nothing that can be seen, but for `pair` becoming a comma.
fn is_visible_step(head: Value) -> bool {
    match head.as_atom() {
        Some(Atom::Primitive(primitive))
            if primitive != Primitive::Pair && kind_of_constructor(primitive).is_some() =>
        {
            false
        }
        Some(Atom::OnData { .. }) => head.takes_data_apart(),
        Some(Atom::Primitive(Primitive::ForceThen | Primitive::NoMatch)) => false,
        _ => is_step(head),
    }
}

/// A function's code for one call, so that the pictures of two calls are not tangled. Only values are copied: what
/// still has work in it stays shared, and so the steps are the same.
fn copy_of_values(heap: &mut Heap, code: Value) -> Result<Value, Stop> {
    let mut copies = FxHashMap::default();
    let mut todo = Vec::new();
    let mut copy_of = |heap: &mut Heap, node: Value, todo: &mut Vec<Value>| -> Result<Value, Stop> {
        if let Some(&copy) = copies.get(&node) {
            return Ok(copy);
        }
        heap.reserve(3)?;
        let copy = match heap.kind(node) {
            Some(Kind::PARTIAL) => {
                let copy = heap.allocate(heap.header(node), [heap.field(node, FUNCTION), heap.field(node, ARGUMENT)]);
                todo.push(copy);
                copy
            }
            Some(Kind::INDIRECTION) if !heap.field(node, 0).is_node() => {
                heap.allocate(heap.header(node), [heap.field(node, 0)])
            }
            _ => node,
        };
        copies.insert(node, copy);
        Ok(copy)
    };
    let root = copy_of(heap, code, &mut todo)?;
    while let Some(copy) = todo.pop() {
        for edge in [FUNCTION, ARGUMENT] {
            let part = copy_of(heap, heap.field(copy, edge), &mut todo)?;
            heap.set_field(copy, edge, part);
        }
    }
    Ok(root)
}
