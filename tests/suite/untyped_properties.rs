//! The reducer against substitution, on random untyped terms.

use crate::harness::*;
use crate::pure_terms::Term;
use kapsi::{Abstraction, Evaluation, Language, Options};
use quickcheck::TestResult;

const FUEL: usize = 5000;

fn lambda(strict: bool) -> Options {
    with(options(Language::Lambda), |options| {
        options.evaluation = strict.then_some(Evaluation::Strict);
        (options.prelude, options.limits.steps) = (false, Some(200_000));
    })
}

fn result(options: &Options, program: &str) -> Term {
    Term::parse(&run(options, program).unwrap_or_else(|error| panic!("{error}\n{options:?}"))[0])
}

#[test]
fn read_back_is_normal_order_substitution() {
    fn property(term: Term) -> TestResult {
        let program = format!("{term:?}");
        let Some(expected) = term.normal(false, &mut FUEL.clone()) else { return TestResult::discard() };
        for machine in machines(&lambda(false)) {
            assert_eq!(result(&machine, &program), expected, "{machine:?}");
        }
        assert_eq!(result(&with(lambda(false), |options| options.eta = true), &program), expected.eta());
        TestResult::passed()
    }
    check(600, property as fn(Term) -> TestResult);
}

#[test]
fn strict_evaluation_ends_exactly_when_call_by_value_does() {
    fn property(term: Term) {
        let program = format!("{term:?}");
        if let Some(expected) = term.normal(true, &mut FUEL.clone()) {
            for machine in machines(&lambda(true)) {
                assert_eq!(result(&machine, &program), expected);
            }
            return;
        }
        let mut briefly = lambda(true);
        briefly.fuse = false;
        briefly.limits.steps = Some(20_000);
        if run(&briefly, &program).is_err() {
            assert!(run(&with(lambda(true), |options| options.limits.steps = Some(300)), &program).is_err());
            return;
        }
        // Whatever ends within a few steps of the plain gear is within the reach of substitution.
        let deep = std::thread::Builder::new().stack_size(1 << 30);
        let ends = deep.spawn(move || Term::parse(&program).normal(true, &mut 5_000_000).is_some());
        assert!(ends.unwrap().join().unwrap());
    }
    check(600, property as fn(Term));
}

#[test]
fn every_algorithm_gives_the_normal_form_and_a_dump_with_it_up_to_eta() {
    fn property(term: Term) -> TestResult {
        let program = format!("{term:?}");
        let Some(expected) = term.normal(false, &mut FUEL.clone()) else { return TestResult::discard() };
        let mut machines = gears(&lambda(false)).to_vec();
        if term.normal(true, &mut FUEL.clone()).is_some() {
            machines.extend(gears(&lambda(true)));
        }
        let up_to_eta = with(options(Language::Lambda), |options| options.eta = true);
        for &abstraction in Abstraction::ALL {
            let mut dumping = lambda(false);
            dumping.abstraction = abstraction;
            dumping.limits.output = 20_000;
            let Some(dumped) = dump_unless_long(&dumping, &program) else { continue };
            assert_eq!(result(&up_to_eta, &dumped), expected.eta(), "{dumped}");
            for machine in &machines {
                let machine = with(machine.clone(), |options| options.abstraction = abstraction);
                assert_eq!(result(&machine, &program), expected, "{abstraction}");
            }
        }
        TestResult::passed()
    }
    check(150, property as fn(Term) -> TestResult);
}

#[test]
fn printing_and_then_parsing_is_the_identity() {
    fn property(term: Term) -> TestResult {
        let Some(expected) = term.normal(false, &mut FUEL.clone()) else { return TestResult::discard() };
        let narrow = with(lambda(false), |options| options.width = Some(20));
        let printed = run(&narrow, &format!("{term:?}")).unwrap();
        assert_eq!(Term::parse(&printed[0]), expected);
        assert_eq!(run(&narrow, &printed[0]).unwrap(), printed);
        TestResult::passed()
    }
    check(300, property as fn(Term) -> TestResult);
}
