//! The reducer on random graphs that no type checker has seen. Each must end in a value or a halt.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::datum::Datum;
use super::halt::Halt;
use super::reducer::{Collection, Compilation, Mode, Reducer};
use crate::base::meter::{Limits, Meter, Stop};
use crate::base::symbols::Symbol;
use crate::combinator::constant::Combinator::{self, *};
use crate::combinator::constant::Constant;
use crate::combinator::equations::Equation;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::{Builder, Comb, Global, Guard, Level, Shape, Workshop};

const DEFINITION: Global = Global(0);
const RULE: Global = Global(1);
const RULE_ARITY: u32 = 2;

#[derive(Clone, Debug)]
enum AnyGraph {
    Constant(Constant),
    Number(BigInt),
    Name(Global),
    /// In the rule, its parameter. Elsewhere a free variable.
    Variable(u32),
    Guard(Guard, Box<AnyGraph>),
    Apply(Box<AnyGraph>, Box<AnyGraph>),
}

fn below(choices: &mut Gen, bound: u32) -> u32 {
    u32::arbitrary(choices) % bound
}

fn apply(function: AnyGraph, argument: AnyGraph) -> AnyGraph {
    AnyGraph::Apply(function.into(), argument.into())
}

impl AnyGraph {
    fn leaf(choices: &mut Gen) -> Self {
        let rare: [Combinator; 9] = [Y, W, Iota, SPrime, BStar, CPrime, BulkS(2), BulkB(3), BulkC(2)];
        match below(choices, 20) {
            0..6 => Self::Constant(Constant::Combinator(*choices.choose(&Combinator::BASIC).unwrap())),
            6 => Self::Constant(Constant::Combinator(*choices.choose(&rare).unwrap())),
            7..13 => Self::Constant(Constant::Primitive(*choices.choose(Primitive::ALL).unwrap())),
            13..16 => Self::Number(below(choices, 4).into()),
            16 => Self::Number((*choices.choose(&[-1, 70, (1 << 62) - 1, -1 << 62, 1_i128 << 80]).unwrap()).into()),
            17 => Self::Name(*choices.choose(&[DEFINITION, RULE]).unwrap()),
            _ => Self::Variable(below(choices, RULE_ARITY)),
        }
    }

    /// Mostly a leaf with about as many arguments as it takes, so that there is something to reduce.
    fn of_size(choices: &mut Gen, size: u32) -> Self {
        let mut graph = Self::leaf(choices);
        if size == 0 {
            return graph;
        }
        let mut arity = if let Self::Constant(constant) = graph { constant.arity() } else { 0 };
        if below(choices, 10) == 0 {
            arity = below(choices, 3);
            let guard = *choices.choose(&[Guard::Wait(arity), Guard::Delay(arity)]).unwrap();
            graph = Self::Guard(guard, Self::of_size(choices, size / 2).into());
        }
        let count = (arity + choices.choose(&[0, 1, 1, 1, 2]).unwrap()).saturating_sub(1);
        for _ in 0..count {
            let part_size = below(choices, size);
            graph = apply(graph, Self::of_size(choices, part_size));
        }
        graph
    }

    fn build<'a>(&'a self, builder: Builder<'a>, is_rule: bool) -> Comb<'a> {
        builder.make(match self {
            Self::Constant(constant) => Shape::Constant(*constant),
            Self::Number(number) => Shape::Number(number),
            Self::Name(global) => Shape::Global(*global),
            Self::Variable(index) if is_rule => Shape::Variable(Level(index + 1)),
            Self::Variable(index) => Shape::Free(Symbol(*index)),
            Self::Guard(guard, held) => Shape::Guard(*guard, held.build(builder, is_rule)),
            Self::Apply(f, x) => Shape::Apply(f.build(builder, is_rule), x.build(builder, is_rule)),
        })
    }
}

impl Arbitrary for AnyGraph {
    fn arbitrary(choices: &mut Gen) -> Self {
        let size = below(choices, 12);
        Self::of_size(choices, size)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = Vec::new();
        match self {
            Self::Guard(guard, held) => {
                smaller.push((**held).clone());
                smaller.extend(held.shrink().map(|held| Self::Guard(*guard, held)));
            }
            Self::Apply(f, x) => {
                smaller.extend([(**f).clone(), (**x).clone()]);
                smaller.extend(f.shrink().map(|f| Self::Apply(f, x.clone())));
                smaller.extend(x.shrink().map(|x| Self::Apply(f.clone(), x)));
            }
            _ => {}
        }
        Box::new(smaller.into_iter())
    }
}

fn modes() -> Vec<Mode> {
    let mut modes = Vec::new();
    for is_strict in [false, true] {
        for (is_fused, compilation) in
            [(false, Compilation::Never), (true, Compilation::Never), (true, Compilation::Always)]
        {
            for collection in [Collection::WhenFull, Collection::Always] {
                let mode = Mode { is_strict, is_fused, finds_rules: false, is_tracked: false, compilation, collection };
                modes.push(mode);
                if is_fused && !is_strict {
                    modes.push(Mode { finds_rules: true, is_tracked: false, ..mode });
                }
            }
        }
    }
    modes
}

fn reducer(mode: Mode) -> Reducer {
    let limits = Limits { steps: Some(300), memory: 16 << 20, bits: 4096, ..Limits::default() };
    Reducer::new(Meter::new(&limits), mode)
}

fn push(reducer: &mut Reducer, term: &AnyGraph, definition: &AnyGraph, rule: &AnyGraph) {
    let meter = reducer.meter().clone();
    meter.restart();
    let workshop = Workshop::new(&meter);
    let builder = workshop.builder();
    if !reducer.knows(DEFINITION) {
        reducer.define_rule(RULE, Equation::defined(RULE_ARITY, rule.build(builder, true))).unwrap();
        reducer.define(DEFINITION, definition.build(builder, false)).unwrap();
    }
    reducer.push(term.build(builder, false)).unwrap();
}

/// The value on top of the stack, unless it is long.
fn read(reducer: &mut Reducer) -> Result<Vec<Datum>, Halt> {
    let mut data = Vec::new();
    let read = reducer.read_data(|datum| {
        data.push(datum);
        if data.len() < 50 { Ok(()) } else { Err(Stop::Output(50)) }
    });
    read.map(|()| data)
}

fn check(cases: u64, property: fn(AnyGraph, AnyGraph, AnyGraph)) {
    let cases = cases * std::env::var("KAPSI_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    QuickCheck::new().rng(Gen::from_size_and_seed(1 << 20, 1924)).tests(cases).max_tests(cases).quickcheck(property);
}

#[test]
fn any_graph_ends_and_leaves_a_reducer_that_can_be_used_again() {
    check(1000, |term, definition, rule| {
        let seven = apply(apply(AnyGraph::Constant(K.into()), AnyGraph::Number(7.into())), AnyGraph::Name(RULE));
        for mode in modes() {
            let mut reducer = reducer(mode);
            push(&mut reducer, &term, &definition, &rule);
            if read(&mut reducer).is_err() {
                reducer.reset();
            }

            push(&mut reducer, &term, &definition, &rule);
            let mut nodes = 0;
            let normal = reducer.read_normal_form(|_| {
                nodes += 1;
                if nodes < 50 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            if !matches!(normal, Ok(ControlFlow::Continue(()))) {
                reducer.reset();
            }

            push(&mut reducer, &term, &definition, &rule);
            let mut nodes = 0;
            let weak = reducer.read_weak_normal_form(|_| {
                nodes += 1;
                if nodes < 50 { Ok(()) } else { Err(Stop::Output(50)) }
            });
            if weak.is_err() {
                reducer.reset();
            }

            push(&mut reducer, &seven, &definition, &rule);
            assert_eq!(read(&mut reducer).unwrap(), [Datum::Number(7.into())]);
        }
    });
}

#[test]
fn a_remainder_by_the_least_small_number_is_stuck_on_a_function() {
    let remainder = apply(AnyGraph::Constant(Primitive::Remainder.into()), AnyGraph::Constant(K.into()));
    let term = apply(remainder, AnyGraph::Number((-1_i64 << 62).into()));
    for mode in modes() {
        let mut reducer = reducer(mode);
        push(&mut reducer, &term, &term, &term);
        assert!(matches!(read(&mut reducer), Err(Halt::Stuck(_))));
    }
}

#[test]
fn a_defined_rule_rewrites_like_a_built_in_one() {
    // swap x y = y x
    let swap = apply(AnyGraph::Variable(1), AnyGraph::Variable(0));
    let successor = AnyGraph::Constant(Primitive::Successor.into());
    let term = apply(apply(AnyGraph::Name(RULE), AnyGraph::Number(4.into())), successor);
    for mode in modes() {
        let mut reducer = reducer(mode);
        push(&mut reducer, &term, &AnyGraph::Constant(I.into()), &swap);
        assert_eq!(read(&mut reducer).unwrap(), [Datum::Number(5.into())]);
    }
}
