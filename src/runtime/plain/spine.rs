//! The spine: the applications under evaluation, which wait on the heap's stack. The one on top is the root of the
//! next redex. The head of the redex is at the end of its function edges, and its arguments hang to their right.
//!
//! ```text
//!         @   ← root
//!        / \
//!       @   x
//!      / \
//!     @   g
//!    / \
//!   S   f
//! ```

use crate::runtime::halt::Halt;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::memory::Node;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

pub const FUNCTION: usize = 0;
pub const ARGUMENT: usize = 1;

pub struct Spine<'a> {
    pub heap: &'a mut Heap,
    pub is_strict: bool,
    /// The depth of the stack while the spine is empty. The whole term lies just there.
    pub floor: usize,
    /// The application that has left the spine last. It is good until the next collection.
    pub last_popped: Value,
}

impl Spine<'_> {
    /// The root, unless the spine is empty.
    #[inline(always)]
    pub fn top(&self) -> Option<Value> {
        self.heap.peek_above(self.floor)
    }

    #[inline(always)]
    pub fn root(&self) -> Value {
        self.heap.peek()
    }

    /// The applications under evaluation, outermost first.
    pub fn applications(&self) -> impl DoubleEndedIterator<Item = Value> {
        (self.floor + 1..=self.heap.depth()).map(|depth| self.heap.at_depth(depth))
    }

    /// Goes on with an unevaluated application.
    #[inline(always)]
    pub fn push(&mut self, application: Value) {
        self.heap.push(application);
        self.heap.set_header(application, Header::BUSY);
    }

    /// Goes back to the application that asked for this one, which has become what `header` says.
    #[inline(always)]
    pub fn pop(&mut self, header: Header) {
        self.last_popped = self.heap.pop();
        self.heap.set_header(self.last_popped, header);
    }

    /// The atom at the end of a function's edges.
    #[inline(always)]
    pub fn head_of(&self, mut function: Value) -> Value {
        while let Some(application) = self.heap.as_node(function) {
            function = application.field(FUNCTION);
        }
        function
    }

    /// The arguments of the redex, first to last.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [Value; N] {
        let mut arguments = [Value::ZERO; N];
        self.read_arguments(&mut arguments);
        arguments
    }

    #[inline(always)]
    pub fn read_arguments(&self, arguments: &mut [Value]) {
        let mut function = self.root();
        for argument in arguments.iter_mut().rev() {
            let application = self.heap.node(function);
            *argument = application.field(ARGUMENT);
            function = application.field(FUNCTION);
        }
    }

    /// The application that holds the argument which comes `before` places before the last.
    #[inline(always)]
    pub fn application(&self, before: usize) -> Node<'_> {
        let mut application = self.heap.node(self.root());
        for _ in 0..before {
            application = self.heap.node(application.field(FUNCTION));
        }
        application
    }

    /// The root becomes `function argument`.
    #[inline(always)]
    pub fn overwrite(&mut self, function: Value, argument: Value) {
        let root = self.heap.node(self.root());
        root.set_field(FUNCTION, function);
        root.set_field(ARGUMENT, argument);
    }

    /// The root becomes `function` applied to several arguments.
    pub fn overwrite_with_call(&mut self, mut function: Value, arguments: &[Value]) {
        let (&last, earlier) = arguments.split_last().expect("a call has an argument");
        for &argument in earlier {
            function = self.heap.apply(function, argument);
        }
        self.overwrite(function, last);
    }

    /// The root becomes an indirection to `value`, which is not copied and so stays shared.
    #[inline(always)]
    pub fn redirect(&mut self, value: Value) -> Result<(), Halt> {
        // A value that is passed on again and again would otherwise be at the end of an ever longer chain.
        let value = self.skip_indirections(value);
        self.forward_to(value, Header::INDIRECTION)
    }

    /// The root becomes a node that only stands for `value`.
    #[inline(always)]
    pub fn forward_to(&mut self, value: Value, header: Header) -> Result<(), Halt> {
        if self.heap.follow(value) == self.root() {
            return Err(Halt::NeedsItself);
        }
        self.last_popped = self.heap.pop();
        self.heap.node(self.last_popped).overwrite(header, value);
        Ok(())
    }

    /// The node that an edge really leads to. An indirection to a number or an atom is as good as a node that holds
    /// it, and stays, so that a trace can show who shares it.
    #[inline(always)]
    pub fn skip_indirections(&self, mut value: Value) -> Value {
        while let Some(node) = self.heap.as_node(value)
            && node.kind() == Kind::INDIRECTION
            && node.field(0).is_node()
        {
            value = node.field(0);
        }
        value
    }

    /// The same for a value that is needed, and so may stay suspended no longer.
    #[inline(always)]
    pub fn skip_suspensions(&self, mut value: Value) -> Value {
        while let Some(node) = self.heap.as_node(value) {
            match node.kind() {
                Kind::SUSPENSION => value = node.field(0),
                Kind::INDIRECTION if node.field(0).is_node() => value = node.field(0),
                _ => break,
            }
        }
        value
    }

    /// The number or atom in a node that only holds one, and otherwise the value itself.
    #[inline(always)]
    pub fn content(&self, value: Value) -> Value {
        match self.heap.as_node(value) {
            Some(node) if node.kind() == Kind::INDIRECTION => node.field(0),
            _ => value,
        }
    }
}

/// The function and the argument of an application.
#[inline(always)]
pub fn parts(heap: &Heap, application: Value) -> [Value; 2] {
    let application = heap.node(application);
    [application.field(FUNCTION), application.field(ARGUMENT)]
}

/// How many arguments an evaluated value lacks; none if it is no function.
pub fn missing_arguments(heap: &Heap, value: Value) -> u32 {
    if heap.kind(value) == Some(Kind::PARTIAL) { heap.header(value).missing() } else { value.arity() }
}

/// `function argument`, as a value. The function must lack more than this argument.
pub fn partial(heap: &mut Heap, function: Value, argument: Value) -> Value {
    let missing = missing_arguments(heap, heap.follow(function));
    heap.allocate(Header::partial(missing - 1), [function, argument])
}
