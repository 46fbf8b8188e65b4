//! The heap by itself: it keeps what is live, and no misuse of it reaches outside. These tests make no native code, so
//! Miri or memcheck can run them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use num_bigint::BigInt;

use super::address::Address;
use super::header::{Header, Kind};
use super::memory::FreeRange;
use super::store::{Collection, Heap};
use super::value::Value;
use crate::base::meter::{Limits, Meter};

const POLICIES: [Collection; 3] = [Collection::WhenFull, Collection::Always, Collection::Never];

fn heap(collection: Collection) -> Heap {
    let mut heap = Heap::new(Meter::new(&Limits::default()), collection);
    heap.reserve(100).unwrap();
    heap
}

fn panics<T>(action: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(action)).is_err()
}

#[test]
fn a_list_survives_as_the_heap_grows() {
    for collection in POLICIES {
        let length = if collection == Collection::Always { 50 } else { 3000 };
        let mut heap = heap(collection);
        heap.push(Value::UNIT);
        for number in 0..length {
            heap.reserve(3).unwrap();
            let tail = heap.pop();
            let cell = heap.make(Kind::CONS, [Value::count(number), tail]);
            heap.push(cell);
        }
        let mut list = heap.pop();
        for number in (0..length).rev() {
            assert_eq!(heap.field(list, 0), Value::count(number));
            list = heap.field(list, 1);
        }
        assert_eq!(list, Value::UNIT);
    }
}

#[test]
fn a_collection_keeps_sharing_and_cycles_and_drops_indirections_and_garbage() {
    let mut heap = heap(Collection::WhenFull);
    let cycle = heap.make(Kind::CONS, [Value::ONE, Value::ZERO]);
    let near = heap.allocate(Header::INDIRECTION, [cycle]);
    let far = heap.allocate(Header::INDIRECTION, [near]);
    heap.set_field(cycle, 1, far);
    let wide = heap.make(Kind::CLOSURE, [far, near, cycle, Value::ONE]);
    heap.make(Kind::PAIR, [wide, wide]);
    let slot = heap.new_slot(wide);
    heap.collect(0).unwrap();

    let wide = heap.slot(slot);
    let cycle = heap.field(wide, 0);
    assert_eq!([1, 2, 3].map(|index| heap.field(wide, index)), [cycle, cycle, Value::ONE]);
    assert_eq!(heap.field(cycle, 1), cycle);
    assert_eq!(heap.live, 5 + 3);
}

#[test]
fn a_big_number_lives_as_long_as_its_node_and_a_permanent_node_stays_put() {
    let mut heap = heap(Collection::WhenFull);
    let big = BigInt::from(1) << 100_u32;
    heap.number(&big + 1);
    let number = heap.number(big.clone());
    let permanent = heap.make_permanent(Header::new(Kind::CLOSURE, 0), 7).unwrap();
    let pair = heap.make(Kind::PAIR, [number, permanent]);
    heap.push(pair);
    heap.collect(1 << 19).unwrap();

    let pair = heap.pop();
    assert_eq!(*heap.as_number(heap.field(pair, 0)).unwrap(), big);
    assert_eq!(heap.externals.items.len(), 1);
    assert_eq!(heap.field(pair, 1), permanent);
    assert_eq!(heap.field(permanent, 0), Value::count(7));
}

#[test]
fn a_stale_foreign_or_forged_value_is_refused() {
    let mut other = heap(Collection::WhenFull);
    let foreign = other.apply(Value::ONE, Value::ONE);
    let mut heap = heap(Collection::WhenFull);
    let stale = heap.apply(Value::ONE, Value::ONE);
    heap.collect(100).unwrap();
    let real = heap.apply(Value::ONE, Value::ONE);
    let past_the_end = heap.memory().current().range().end.node();
    let unaligned = Value::from_bits(real.bits() + 1);
    for value in [stale, foreign, past_the_end, unaligned, Value::from_bits(1), Value::ZERO] {
        assert!(panics(|| heap.header(value)));
        assert!(panics(|| heap.set_field(value, 1, Value::ZERO)));
    }
    assert!(panics(|| heap.field(real, 1 << 20)));
    assert!(panics(|| heap.memory().get(Address::default())));
}

#[test]
fn the_stack_and_the_nodes_stay_in_their_bounds() {
    let mut heap = Heap::new(Meter::new(&Limits::default()), Collection::Always);
    assert!(panics(|| heap.push(Value::ZERO)));
    heap.reserve(2).unwrap();
    assert!(panics(|| heap.pop()));
    assert!(panics(|| heap.cut_stack(1)));
    assert!(panics(|| heap.apply(Value::ZERO, Value::ZERO)));
    let FreeRange { free, top } = heap.free_range();
    assert!(panics(|| heap.set_free_range(FreeRange { free, top: top.plus(1) }, 0)));
    assert!(panics(|| heap.set_free_range(FreeRange { free: top.plus(1), top }, 0)));
    assert!(panics(|| heap.set_free_range(FreeRange { free: Address::from_bits(free.bits() + 4), top }, 0)));
}

#[test]
fn the_collector_does_not_trust_a_header() {
    let mut heap = heap(Collection::WhenFull);
    let node = heap.apply(Value::ONE, Value::ONE);
    heap.set_header(node, Header::new(Kind::PAIR, Header::MAX_FIELDS));
    heap.push(node);
    assert!(panics(|| heap.collect(0)));
}
