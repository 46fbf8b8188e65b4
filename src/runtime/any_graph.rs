//! The reducer on random graphs that no type checker has seen. Each must end in a value or a halt, and in the same
//! one in every tier.

use std::cell::Cell;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use quickcheck::{Arbitrary, Gen, TestResult};

use super::datum::Datum;
use super::fused::native;
use super::halt::Halt;
use super::property::{below, check};
use super::reducer::{Collection, Compilation, Mode, Reducer};
use crate::base::meter::{Limits, Meter, Stop};
use crate::base::symbols::Symbol;
use crate::combinator::constant::Combinator::{self, *};
use crate::combinator::constant::{Alternatives, Constant, Constructor};
use crate::combinator::equations::Equation;
use crate::combinator::literal::Float;
use crate::combinator::primitive::{Operation, Primitive};
use crate::combinator::terms::{Builder, Expr, ExprArena, Global, Guard, Level, Shape};

const DEFINITION: Global = Global(0);
const RULE: Global = Global(1);
const FUNCTION: Global = Global(2);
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

fn apply(function: AnyGraph, argument: AnyGraph) -> AnyGraph {
    AnyGraph::Apply(function.into(), argument.into())
}

impl AnyGraph {
    fn leaf(choices: &mut Gen) -> Self {
        let rare: [Combinator; 9] = [Y, W, Iota, SPrime, BStar, CPrime, BulkS(2), BulkB(3), BulkC(2)];
        match below(choices, 24) {
            0..6 => Self::Constant(Constant::Combinator(*choices.choose(&Combinator::BASIC).unwrap())),
            6 => Self::Constant(Constant::Combinator(*choices.choose(&rare).unwrap())),
            7..13 => Self::Constant(Constant::Primitive(*choices.choose(Primitive::ALL).unwrap())),
            13..16 => Self::Number(below(choices, 4).into()),
            16 => Self::Number((*choices.choose(&[-1, 70, (1 << 62) - 1, -1 << 62, 1_i128 << 80]).unwrap()).into()),
            17 => Self::Name(*choices.choose(&[DEFINITION, RULE]).unwrap()),
            18..22 => Self::Constant(Self::on_data(choices)),
            _ => Self::Variable(below(choices, RULE_ARITY)),
        }
    }

    fn on_data(choices: &mut Gen) -> Constant {
        // The last type is too large to be taken apart in line.
        let types: [&[u32]; 5] = [&[0, 2], &[2], &[0, 0], &[0, 1, 3], &[1, 70]];
        let fields = *choices.choose(&types).unwrap();
        let tag = below(choices, fields.len() as u32);
        match below(choices, 10) {
            0..4 => Constant::Pack(Constructor { name: Symbol(0), tag, fields: fields[tag as usize].min(3) }),
            4..7 => Constant::Case(Alternatives::new(fields.iter().copied())),
            7 => Constant::Select(below(choices, 3)),
            8 => Constant::Character(*choices.choose(&['a', 'λ']).unwrap()),
            _ => Constant::Float(Float::new(*choices.choose(&[0.0, 1.0, -2.5, 1e300, 1e-300]).unwrap())),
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

    /// The nearest graph that could be a program's, typed or not. It has none of the primitives that a gear keeps for
    /// itself, and if it `may_delay` it has a `Delay` just where strict evaluation asks for one.
    fn as_program(&self, may_delay: bool) -> Self {
        use Primitive::*;
        match self {
            Self::Constant(Constant::Primitive(
                IterateRest | WhileRest | MemoCall | MemoStore | Count | LongLoop | Affine | IsLeft | Inside | LookUp,
            )) => Self::Constant(Add.into()),
            Self::Constant(Constant::Primitive(CompareRoots | Fields | Field | Tag | Spread | NoCase | RestOfFile)) => {
                Self::Constant(NumAdd.into())
            }
            Self::Guard(guard, guarded) => {
                Self::Guard(Guard::Wait(guard.arguments()), guarded.as_program(may_delay).into())
            }
            Self::Apply(function, argument) => {
                let mut argument = argument.as_program(may_delay);
                if may_delay && function.delays_after(0) {
                    argument = Self::Guard(Guard::Delay(0), argument.into());
                }
                apply(function.as_program(may_delay), argument)
            }
            Self::Constant(_) | Self::Number(_) | Self::Name(_) | Self::Variable(_) => self.clone(),
        }
    }

    /// Whether it is a primitive that delays the operand which comes after so many more.
    fn delays_after(&self, more: usize) -> bool {
        match self {
            Self::Constant(Constant::Primitive(primitive)) => primitive.delays(more),
            Self::Apply(function, _) => function.delays_after(more + 1),
            _ => false,
        }
    }

    fn build<'a>(&'a self, builder: Builder<'a>, is_rule: bool) -> Expr<'a> {
        builder.make(match self {
            Self::Constant(constant) => Shape::Constant(*constant),
            Self::Number(number) => Shape::Number(number),
            Self::Name(global) => Shape::Global(*global),
            Self::Variable(index) if is_rule => Shape::Variable(Level(index + 1)),
            Self::Variable(index) => Shape::Free(Symbol(*index)),
            Self::Guard(guard, guarded) => Shape::Guard(*guard, guarded.build(builder, is_rule)),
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
            Self::Guard(guard, guarded) => {
                smaller.push((**guarded).clone());
                smaller.extend(guarded.shrink().map(|guarded| Self::Guard(*guard, guarded)));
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
        let plain = (false, Compilation::Never);
        let fused = [Compilation::Never, Compilation::Soon, Compilation::Always].map(|compilation| (true, compilation));
        for (is_fused, compilation) in [plain].into_iter().chain(fused) {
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
    reducer_with_steps(mode, 300)
}

fn reducer_with_steps(mode: Mode, steps: u64) -> Reducer {
    let limits = Limits { steps: Some(steps), memory: 16 << 20, bits: 4096, ..Limits::default() };
    Reducer::new(Meter::new(&limits), mode)
}

/// The first term that is pushed also becomes the result of `FUNCTION`.
fn push(reducer: &mut Reducer, term: &AnyGraph, definition: &AnyGraph, rule: &AnyGraph) {
    let meter = reducer.meter().clone();
    meter.restart();
    let constant = AnyGraph::Guard(Guard::Wait(1), apply(AnyGraph::Constant(K.into()), term.clone()).into());
    let arena = ExprArena::new(&meter);
    let builder = arena.builder();
    if !reducer.is_loaded(DEFINITION) {
        reducer.define(FUNCTION, constant.build(builder, false)).unwrap();
        reducer.define_rule(RULE, Equation::defined(RULE_ARITY, rule.build(builder, true))).unwrap();
        reducer.define(DEFINITION, definition.build(builder, false)).unwrap();
    }
    reducer.push(term.build(builder, false)).unwrap();
}

/// The value on top of the stack, unless it is long.
fn read(reducer: &mut Reducer) -> Result<Vec<Datum>, Halt> {
    let mut data = Vec::new();
    read_into(reducer, &mut data).map(|()| data)
}

fn read_into(reducer: &mut Reducer, data: &mut Vec<Datum>) -> Result<(), Halt> {
    reducer.read_data(|datum| {
        data.push(datum);
        if data.len() < 50 { Ok(()) } else { Err(Stop::Output(50)) }
    })
}

#[derive(Clone, Debug, PartialEq)]
enum Outcome {
    /// Its first nodes.
    Value(Vec<Datum>),
    /// With the primitive that is stuck, if it is one.
    Stuck(Option<Primitive>),
    DivisionByZero,
    Fault,
    NeedsItself,
    Limit,
}

fn outcome(reducer: &mut Reducer) -> Outcome {
    let mut data = Vec::new();
    match read_into(reducer, &mut data) {
        Ok(()) | Err(Halt::Stop(Stop::Output(_))) => Outcome::Value(data),
        Err(Halt::Stop(_)) => Outcome::Limit,
        Err(Halt::DivisionByZero) => Outcome::DivisionByZero,
        Err(Halt::Fault(_) | Halt::NoMatch(..)) => Outcome::Fault,
        Err(Halt::NeedsItself) => Outcome::NeedsItself,
        Err(Halt::Malformed(_)) => unreachable!("no stream is run"),
        Err(Halt::Stuck(parts)) => match parts[0][..] {
            [Datum::Primitive(primitive)] => Outcome::Stuck(Some(primitive)),
            _ => Outcome::Stuck(None),
        },
    }
}

/// The outcome of a term. If it has a value it is evaluated a few times more, by a function whose code can get hot.
fn outcome_in(mode: Mode, steps: u64, [term, definition, rule]: &[AnyGraph; 3]) -> Outcome {
    let mut reducer = reducer_with_steps(mode, steps);
    push(&mut reducer, term, definition, rule);
    let first = outcome(&mut reducer);
    if matches!(&first, Outcome::Value(data) if data.len() < 50) {
        let call = apply(AnyGraph::Name(FUNCTION), AnyGraph::Number(0.into()));
        for _ in 0..3 {
            push(&mut reducer, &call, definition, rule);
            assert_eq!(outcome(&mut reducer), first, "when it is called in {mode:?}");
        }
    }
    first
}

/// Whether the strict planner may leave out this primitive, or move it, because it cannot fail in a program that has
/// types. Only Mini-Lambda and Miranda have these, and they refuse a program without.
fn is_trusted(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, First | Second | Case | Iterate | While | Successor | Predecessor | AnyEqual | AnyUnequal)
        || matches!(primitive.operation(), Some((Operation::Compare(_), _)))
}

/// Checks every tier against the plain gear, and says whether that was possible.
fn tiers_agree(is_strict: bool, graphs: &[AnyGraph; 3]) -> bool {
    let mut modes = modes().into_iter().filter(|mode| mode.is_strict == is_strict);
    let plain = outcome_in(modes.next().unwrap(), 300, graphs);
    match plain {
        Outcome::Limit => return false,
        Outcome::Stuck(Some(primitive)) if is_trusted(primitive) => return false,
        _ => {}
    }
    let mut bytecode = None;
    for mode in modes {
        // The gears count steps differently.
        let own = outcome_in(mode, 3000, graphs);
        if !mode.is_fused || matches!(plain, Outcome::Value(_)) {
            assert_eq!(own, plain, "in {mode:?}");
        } else {
            // Which of two failures comes first is up to the gear, but not to its tier.
            assert!(!matches!(own, Outcome::Value(_)), "{own:?} and not {plain:?} in {mode:?}");
            assert!(mode.finds_rules || *bytecode.get_or_insert(own.clone()) == own, "{own:?} in {mode:?}");
        }
    }
    true
}

#[test]
fn any_graph_has_the_same_outcome_in_every_tier() {
    thread_local!(static NATIVE_CASES: Cell<u64> = const { Cell::new(0) });
    fn property(term: AnyGraph, definition: AnyGraph, rule: AnyGraph, is_strict: bool) -> TestResult {
        let graphs = [term.as_program(is_strict), definition.as_program(is_strict), rule.as_program(false)];
        let before = native::steps_taken();
        if !tiers_agree(is_strict, &graphs) {
            return TestResult::discard();
        }
        NATIVE_CASES.set(NATIVE_CASES.get() + u64::from(native::steps_taken() > before));
        TestResult::passed()
    }
    let cases = check(600, property as fn(AnyGraph, AnyGraph, AnyGraph, bool) -> TestResult);
    let native_cases = NATIVE_CASES.get();
    assert!(native::steps_taken().is_none() || 2 * native_cases > cases, "native code ran in {native_cases} cases");
}

#[test]
fn the_tiers_agree_on_what_they_have_once_differed_on() {
    let constant = |constant: Constant| AnyGraph::Constant(constant);
    let signum = apply(constant(Primitive::Signum.into()), AnyGraph::Number((-1).into()));
    let bulk = [S, B, S, I].into_iter().fold(constant(BulkB(3).into()), |f, x| apply(f, constant(x.into())));
    for term in [signum, bulk] {
        let graphs = [term, constant(I.into()), constant(I.into())];
        assert!(tiers_agree(false, &graphs) && tiers_agree(true, &graphs));
    }
}

#[test]
fn any_graph_ends_and_leaves_a_reducer_that_can_be_used_again() {
    fn property(term: AnyGraph, definition: AnyGraph, rule: AnyGraph) {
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
    }
    check(300, property as fn(AnyGraph, AnyGraph, AnyGraph));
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

#[test]
#[should_panic = "must be reset"]
fn a_fused_reducer_that_has_halted_does_not_run_again() {
    let stuck = apply(AnyGraph::Number(1.into()), AnyGraph::Number(2.into()));
    let mut reducer = reducer(modes().into_iter().find(|mode| mode.is_fused).unwrap());
    for _ in 0..2 {
        push(&mut reducer, &stuck, &stuck, &stuck);
        assert!(read(&mut reducer).is_err());
    }
}
