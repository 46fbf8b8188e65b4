//! The reducer against substitution, on random untyped terms.

use crate::harness::*;
use crate::pure_terms::Term;
use kapsi::{Abstraction, Evaluation, Language, Options};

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
    fn property(term: Term) {
        let Some(expected) = term.normal(false, &mut FUEL.clone()) else { return };
        machines(&lambda(false))
            .for_each(|machine| assert_eq!(result(&machine, &format!("{term:?}")), expected, "{machine:?}"));
        assert_eq!(result(&with(lambda(false), |options| options.eta = true), &format!("{term:?}")), expected.eta());
    }
    check(600, property as fn(Term));
}

#[test]
fn strict_evaluation_ends_exactly_when_call_by_value_does() {
    fn property(term: Term) {
        let program = format!("{term:?}");
        match term.normal(true, &mut FUEL.clone()) {
            Some(expected) => {
                machines(&lambda(true)).for_each(|machine| assert_eq!(result(&machine, &program), expected))
            }
            // Whatever ends within a few steps of the plain gear is within the reach of substitution.
            None if run(
                &with(lambda(true), |options| (options.fuse, options.limits.steps) = (false, Some(20_000))),
                &program,
            )
            .is_ok() =>
            {
                let deep = std::thread::Builder::new().stack_size(1 << 30);
                assert!(
                    deep.spawn(move || Term::parse(&program).normal(true, &mut 5_000_000).is_some())
                        .unwrap()
                        .join()
                        .unwrap()
                );
            }
            None => assert!(run(&with(lambda(true), |options| options.limits.steps = Some(300)), &program).is_err()),
        }
    }
    check(600, property as fn(Term));
}

#[test]
fn every_algorithm_gives_the_normal_form_and_a_dump_with_it_up_to_eta() {
    fn property(term: Term) {
        let (program, Some(expected)) = (format!("{term:?}"), term.normal(false, &mut FUEL.clone())) else { return };
        let by_value = term.normal(true, &mut FUEL.clone());
        for &abstraction in Abstraction::ALL {
            let choose = |options: &mut Options| (options.abstraction, options.limits.output) = (abstraction, 5000);
            let Ok(dumped) = dump(&with(lambda(false), choose), &program) else { continue };
            assert_eq!(
                result(&with(options(Language::Lambda), |options| options.eta = true), &dumped),
                expected.eta(),
                "{dumped}"
            );
            for options in [false, true]
                .into_iter()
                .filter(|&strict| !strict || by_value.is_some())
                .flat_map(|strict| gears(&lambda(strict)))
            {
                assert_eq!(
                    result(&with(options, |options| options.abstraction = abstraction), &program),
                    expected,
                    "{abstraction}"
                );
            }
        }
    }
    check(150, property as fn(Term));
}

#[test]
fn printing_and_then_parsing_is_the_identity() {
    fn property(term: Term) {
        let narrow = with(lambda(false), |options| (options.width, options.limits.steps) = (Some(20), Some(2000)));
        let Ok(printed) = run(&narrow, &format!("{term:?}")) else { return };
        assert_eq!(run(&narrow, &printed[0]).unwrap(), printed);
    }
    check(300, property as fn(Term));
}
