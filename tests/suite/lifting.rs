//! Supercombinators, and Turner's rules in stages.

use crate::harness::{check, dump, expect, gears, interpreter, options, run, with};
use crate::pure_terms::Term;
use crate::teaching::{EXPLAIN, TRACE, lesson, marked, text};
use kapsi::Language::{Iswim, Lambda};
use kapsi::{Abstraction, ErrorKind, Evaluation, Language, Options};
use quickcheck::TestResult;

const LIFTINGS: [Abstraction; 2] = [Abstraction::Lift, Abstraction::FullLift];

fn lifting(language: Language, abstraction: Abstraction) -> Options {
    with(options(language), |options| options.abstraction = abstraction)
}

#[test]
fn full_laziness_takes_out_whole_expressions() {
    let lines = marked(EXPLAIN, &lifting(Iswim, Abstraction::FullLift), "λx y. y + x * x");
    assert_eq!(lines[1..], ["= λx. R1 (x * x)  -- R1 a y = y + a", "= R2  -- R2 x = R1 (x * x)"]);
}

#[test]
fn a_strict_program_keeps_its_order() {
    for abstraction in LIFTINGS {
        expect(
            &lifting(Iswim, abstraction),
            &[
                ("fac n = if n = 0 then 1 else n * fac (n - 1)\nfac 5", "120"),
                ("letrec from n = cons n (from (n + 1)) in head (tail (from 1))", "2"),
                ("(λx. K 1 (λy. 1 / x)) 0", "1"),
                ("1 + callcc (λk. 10 + k 2)", "3"),
            ],
        );
    }
    assert_eq!(run(&lifting(Language::Mini, Abstraction::Lift), "1").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_lifted_program_and_its_dump_have_the_result_of_the_source() {
    fn property(term: Term) -> TestResult {
        let brief = |options: Options, steps| with(options, |options| options.limits.steps = Some(steps));
        let program = format!("{term:?}");
        let Ok(expected) = run(&brief(options(Lambda), 2000), &program) else { return TestResult::discard() };
        for abstraction in LIFTINGS {
            let lifting = brief(lifting(Lambda, abstraction), 2_000_000);
            gears(&lifting).iter().for_each(|gear| assert_eq!(run(gear, &program).unwrap(), expected));
            let again = run(&options(Lambda), &dump(&lifting, &program).unwrap()).unwrap();
            assert_eq!(again[0].split("  --").next(), expected[0].split("  --").next());
        }
        TestResult::passed()
    }
    check(100, property as fn(Term) -> TestResult);
}

#[test]
fn full_laziness_does_no_more_primitive_steps() {
    fn property(crate::course::Integer(program): crate::course::Integer) {
        let program = format!("let f = λq r. r + q * ({program}) in let g = f 2 in g 1 + g 3");
        let [lifted, fully] = LIFTINGS.map(|abstraction| {
            let mut kapsi = interpreter(&with(lifting(Iswim, abstraction), |options| {
                options.evaluation = Some(Evaluation::Lazy);
                options.fuse = false;
            }));
            let result = kapsi.eval(&program).ok();
            let rules = kapsi.stats().steps_by_rule;
            (result, rules.iter().filter(|(rule, _)| "+-*".contains(rule)).map(|(_, steps)| steps).sum::<u64>())
        });
        assert!(lifted.0 == fully.0 && fully.1 <= lifted.1, "{program}: {lifted:?} {fully:?}");
    }
    check(80, property as fn(crate::course::Integer));
}

#[test]
fn a_supercombinator_is_one_step() {
    let lines = marked(TRACE, &lifting(Iswim, Abstraction::Lift), "double x = x + x\ndouble 4");
    assert_eq!(lines, ["«double 4»", "→ «4 + 4»  -- double", "→ 8  -- +"]);
}

#[test]
fn the_stages_end_in_turners_dump_and_are_marked_right() {
    fn property(term: Term) {
        let program = format!("{term:?}");
        let lines = lesson(EXPLAIN, &with(options(Lambda), |options| options.in_stages = true), &program).0;
        let last = lines.last().unwrap().text.trim_start_matches("= ").split("  -- ").next();
        assert_eq!(last, dump(&options(Lambda), &program).unwrap().lines().last());
        let marking = interpreter(&options(Lambda)).check(&text(&lines).as_str().into()).unwrap();
        assert!(marking.right == 1 || lines.len() == 1, "{marking:?}");
    }
    check(40, property as fn(Term));
}

#[test]
fn explain_puts_cps_first_and_ends_in_the_dump() {
    let program = "1 + callcc (λk. k 2)";
    let lines = lesson(EXPLAIN, &options(Iswim), program).0;
    assert!(lines[1].text.ends_with("-- CPS comes first"), "{}", text(&lines));
    let dumped = dump(&options(Iswim), program).unwrap();
    assert!(lines.last().unwrap().text.starts_with(&format!("= {}  --", dumped.lines().last().unwrap())), "{dumped}");
}
