//! The fused gear as a whole: it runs the inner loop, and does whatever that asks for.

use super::code::{Code, SLACK};
use super::code_cache::CodeCache;
use super::encoding::{Encoded, recognise};
use super::entries::{Entries, HOT, UNFUSED};
use super::folding::{Folded, fold};
use super::frames::{Position, Resume};
use super::fusion::Graph;
use super::load::Loader;
use super::plan::NodeType;
use super::reachability::Reachability;
use super::request::Request;
use super::rules::{Body, Role, Rules, Source};
use super::template::{Known, Part, as_static_closure};
use super::tiering::{Compilation, Tiering};
use crate::base::meter::{Account, Stop};
use crate::combinator::equations::{Equation, Head};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::{Expr, Global};
use crate::runtime::blame::Blame;
use crate::runtime::context::RunContext;
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Header;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;
use crate::runtime::primitives::selection;

pub struct FusedGear {
    pub(super) cache: CodeCache,
    pub(super) tiering: Tiering,
    /// A stream needs these for each item: the header of the thunk for its unread rest, by the primitive that reads on,
    /// and a static closure with the header of its cells.
    unread: Vec<(Primitive, Header)>,
    last_cell: Option<(Value, Header)>,
    /// The definition that is being loaded.
    pub blamed: Option<Global>,
    /// After a fault.
    pub blames: Vec<Blame>,
}

impl FusedGear {
    pub fn new(is_strict: bool, compilation: Compilation) -> Self {
        let mut rules = Rules::default();
        // The entries that belong to no rule name the first.
        rules.add(Role::Thunk, 1, Body::Primitive(Primitive::Input));
        let tiering = Tiering::new(compilation);
        let cache = CodeCache { rules, entries: Entries::new(tiering.threshold()), code: Code::new(is_strict) };
        Self { cache, tiering, unread: Vec::new(), last_cell: None, blamed: None, blames: Vec::new() }
    }

    fn loader<'a>(&'a mut self, heap: &'a mut Heap, definitions: &'a mut Definitions) -> Loader<'a> {
        Loader {
            rules: &mut self.cache.rules,
            heap,
            definitions,
            is_strict: self.cache.code.is_strict,
            blamed: self.blamed,
        }
    }

    /// Keeps a term's graph, and gives the term as a value or a thunk, with room left for one more word.
    pub fn load(&mut self, heap: &mut Heap, definitions: &mut Definitions, term: Expr) -> Result<Value, Stop> {
        let graph = self.loader(heap, definitions).term(term)?;
        self.value_of(heap, graph, Body::Graph)
    }

    /// The same for a term without guards, whose rules are to be found in it.
    pub fn load_unguarded(
        &mut self,
        heap: &mut Heap,
        definitions: &mut Definitions,
        term: Expr,
    ) -> Result<Value, Stop> {
        let Folded { graph, redexes } = fold(self.loader(heap, definitions), term)?;
        for (slot, redex) in redexes {
            let thunk = self.value_of(heap, redex, Body::Unguarded)?;
            heap.set_slot(slot, thunk);
        }
        self.value_of(heap, graph, Body::Unguarded)
    }

    fn value_of(&mut self, heap: &mut Heap, mut graph: Graph, body: fn(Graph) -> Body) -> Result<Value, Stop> {
        if let Graph::Constant(constant) = graph {
            graph = Graph::Known(self.cache.rules.constant(constant));
        }
        self.account(heap)?;
        heap.reserve(8)?;
        match graph {
            Graph::Known(Known::Word(word)) => Ok(word),
            Graph::Known(Known::Rule(rule)) => {
                self.cache.rules.get_mut(rule).source = Source::Definition;
                self.cache.entries.static_closure(heap, rule)
            }
            // The collector cannot select from a slot, so in `a = fst p` the thunk holds p itself.
            Graph::Apply(application)
                if let [Graph::Constant(selector), Graph::Known(Known::Slot(slot))] =
                    self.cache.rules.graphs.parts(application)
                    && selection(selector).is_some()
                    && heap.slot(slot) != Value::UNDEFINED
                    && !self.cache.code.is_strict =>
            {
                let template =
                    vec![Part::Known(self.cache.rules.constant(selector)), Part::Parameter(0), Part::Apply(0, 1)];
                let rule = self.cache.rules.derive(Role::Thunk, 1, template, 0, Blame::default());
                let header = self.cache.entries.header(heap, &self.cache.rules, NodeType::Thunk(rule), 1);
                Ok(heap.allocate(header, [heap.slot(slot)]))
            }
            _ => {
                let rule = self.cache.rules.add(Role::Thunk, 0, body(graph));
                self.cache.rules.get_mut(rule).blame = Blame::of(self.blamed);
                let header = self.cache.entries.header(heap, &self.cache.rules, NodeType::Thunk(rule), 0);
                Ok(heap.allocate(header, [Value::ZERO]))
            }
        }
    }

    /// A rule that the program defines, as a function.
    pub fn add_rule(
        &mut self,
        heap: &mut Heap,
        definitions: &mut Definitions,
        name: Global,
        equation: &Equation,
    ) -> Result<Value, Stop> {
        let rule = self.loader(heap, definitions).equation(equation)?;
        self.cache.rules.heads.insert(rule, Head::Defined(name));
        self.cache.rules.get_mut(rule).source = Source::Definition;
        self.account(heap)?;
        self.cache.entries.static_closure(heap, rule)
    }

    /// The combinator or defined rule that a closure is of.
    pub fn head(&self, heap: &Heap, closure: Value) -> Option<Head> {
        let CodeCache { rules, entries, .. } = &self.cache;
        let rule = as_static_closure(heap.memory(), closure).unwrap_or(entries.get(heap.header(closure).entry()).rule);
        rules.heads.get(&rule).copied()
    }

    /// The plan that a function has before it is hot.
    #[cfg(test)]
    pub fn plan_of(&mut self, heap: &mut Heap, function: Value) -> String {
        let rule = as_static_closure(heap.memory(), function).expect("it is a function without arguments");
        self.cache.plan(heap, rule, &[]).unwrap().to_string()
    }

    /// A primitive that takes arguments, as a value.
    pub fn function(&mut self, heap: &mut Heap, primitive: Primitive) -> Result<Value, Stop> {
        let Known::Rule(rule) = self.cache.rules.constant(primitive.into()) else { unreachable!("it takes arguments") };
        self.cache.entries.static_closure(heap, rule)
    }

    /// Takes two words.
    #[inline]
    pub fn unread_input(&mut self, heap: &mut Heap) -> Value {
        self.unread(heap, Primitive::Input, Value::ZERO)
    }

    /// The thunk `rest operand`. Takes two words.
    #[inline]
    pub(super) fn unread(&mut self, heap: &mut Heap, rest: Primitive, operand: Value) -> Value {
        if let Some(&(_, header)) = self.unread.iter().find(|&&(own, _)| own == rest) {
            return heap.allocate(header, [operand]);
        }
        let rule = self.cache.rules.add(Role::Thunk, 1, Body::Primitive(rest));
        let header = self.cache.entries.header(heap, &self.cache.rules, NodeType::Thunk(rule), 1);
        self.unread.push((rest, header));
        heap.allocate(header, [operand])
    }

    /// `cell head tail`, for a function `cell` that takes at least three arguments. Takes three words.
    #[inline]
    pub fn cell(&mut self, heap: &mut Heap, cell: Value, head: Value, tail: Value) -> Result<Value, Stop> {
        let header = match self.last_cell {
            Some((last, header)) if last == cell => header,
            _ => self.cell_header(heap, cell)?,
        };
        Ok(heap.allocate(header, [head, tail]))
    }

    #[cold]
    fn cell_header(&mut self, heap: &mut Heap, cell: Value) -> Result<Header, Stop> {
        let rule = as_static_closure(heap.memory(), cell).expect("a cell is made by a λ");
        self.cache.rules.fuse(rule, heap.meter())?;
        let header = self.cache.entries.header(heap, &self.cache.rules, NodeType::Closure(rule), 2);
        self.last_cell = Some((cell, header));
        Ok(header)
    }

    #[inline(always)]
    pub fn encoded(&mut self, heap: &mut Heap, value: Value) -> Option<Encoded> {
        recognise(&self.cache.rules, &mut self.cache.entries, heap, value)
    }

    /// The byte that a value is, if all its cells and bits are evaluated and can be recognised.
    pub fn encoded_byte(&mut self, heap: &mut Heap, mut list: Value) -> Option<u8> {
        let mut byte = 0;
        for _ in 0..8 {
            let Encoded::Cell(head, tail) = self.encoded(heap, list)? else { return None };
            byte = match self.encoded(heap, head)? {
                Encoded::First => byte << 1,
                Encoded::Second => byte << 1 | 1,
                Encoded::Cell(..) | Encoded::Other => return None,
            };
            list = tail;
        }
        (self.encoded(heap, list)? == Encoded::Second).then_some(byte)
    }

    pub fn reachability(&self) -> Reachability<'_> {
        self.cache.reachability()
    }

    fn account(&self, heap: &Heap) -> Result<(), Stop> {
        heap.meter().hold(Account::Code, (self.cache.bytes() + self.tiering.bytes()) as u64)
    }

    /// Applies the value on top of the stack to the `count` arguments under it, and leaves the weak head normal form.
    ///
    /// # Safety
    ///
    /// The heap is the one that this gear has been given in every call, and it is *well formed*:
    ///
    /// - Each node that the stack or a slot can reach was allocated or moved there since the last collection began, or
    ///   is permanent. It has the fields that its header counts, and that its kind calls for.
    /// - The header of each closure and thunk was made by this gear.
    /// - No earlier call has halted or panicked.
    ///
    /// If it returns `Ok`, the heap is well formed again.
    #[allow(unsafe_code)]
    pub unsafe fn apply(&mut self, heap: &mut Heap, count: usize, context: &mut RunContext) -> Result<(), Halt> {
        heap.reserve(SLACK)?;
        let floor = heap.depth() - 1 - count;
        let mut position = Position::start(heap, count);
        loop {
            // SAFETY: the code is the assembler's, for this heap. The position is the start, or one that the last run
            // has stopped at, after `serve` has done what that asked for.
            match unsafe { self.tiering.run(&self.cache, heap, &mut position, context) } {
                Request::Finish(value) => {
                    heap.cut_stack(floor);
                    let mut rest = value;
                    while let Some(next) = context.chain.next_link(heap, rest) {
                        rest = next;
                    }
                    heap.push(rest);
                    if rest == value || heap.is_evaluated(rest) {
                        return Ok(());
                    }
                    position = Position::start(heap, 0);
                }
                request => self.serve(request, heap, &mut position, context).inspect_err(|halt| {
                    // After a limit the stack may be on the move.
                    if !matches!(halt, Halt::Stop(_)) {
                        self.blames = self.cache.blames(heap, &position);
                    }
                })?,
            }
        }
    }

    #[inline(never)]
    fn serve(
        &mut self,
        request: Request,
        heap: &mut Heap,
        position: &mut Position,
        context: &mut RunContext,
    ) -> Result<(), Halt> {
        // How many uses of an entry the request is a sign of.
        let mut uses = 1;
        match request {
            Request::Finish(_) | Request::Continue => {}
            Request::Fuel => {
                context.refuel()?;
                uses = HOT / 2;
            }
            Request::Collect(words) => {
                self.ensure_free(heap, position, words)?;
                uses = HOT / 8;
            }
            Request::Code(function) => self.prepare(heap, function)?,
            Request::Hot(entry) => {
                self.tiering.promote(&mut self.cache, heap, position, entry)?;
                self.account(heap)?;
            }
            Request::Primitive(at) => self.primitive(heap, position, at, context)?,
            Request::BlackHole => return Err(Halt::NeedsItself),
            Request::NotAFunction(value) => return Err(Halt::stuck(heap, value, &[heap.peek()])),
        }
        if let Resume::At(at) = position.resume {
            self.tiering.resume_at(&self.cache, heap, at, uses);
        }
        Ok(())
    }

    pub(super) fn ensure_free(&mut self, heap: &mut Heap, position: &mut Position, words: usize) -> Result<(), Stop> {
        if heap.has_free(words) {
            return Ok(());
        }
        position.clear_dead_registers(heap, &self.cache.code, &self.cache.entries);
        if !heap.is_worth_pruning() {
            return position.across(heap, |heap| heap.collect(words));
        }
        let mut reachability = self.reachability();
        let mut slots = Vec::new();
        // Nothing in the heap may name them now, but a later loop can come to use them.
        for rule in self.cache.rules.long_loops() {
            reachability.of_rule(heap.memory(), rule, &mut slots);
        }
        if let Resume::At(at) = position.resume {
            reachability.of_code(heap.memory(), at, &mut slots);
        }
        for (place, _) in position.returns(heap.memory()) {
            reachability.of_code(heap.memory(), self.cache.entries.get(place.entry()).start, &mut slots);
        }
        position.across(heap, |heap| heap.prune(words, slots, &mut reachability))
    }

    /// Takes the rule of a closure or thunk one stage nearer to running: fuses it, or else gives it code.
    fn prepare(&mut self, heap: &mut Heap, node: Value) -> Result<(), Stop> {
        let entry = heap.header(node).entry();
        let rule = as_static_closure(heap.memory(), node).unwrap_or(self.cache.entries.get(entry).rule);
        self.cache.rules.fuse(rule, heap.meter())?;
        if entry == UNFUSED {
            self.cache.entries.first(heap, &self.cache.rules, rule);
            return Ok(());
        }
        self.tiering.prepare(&mut self.cache, heap, rule)?;
        self.account(heap)
    }
}
