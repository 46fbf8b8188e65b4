//! Errors that point at the fault, profiles, and traces of calls.

use crate::harness::*;
use kapsi::{Error, Evaluation, Interpreter, Language, Machine, Options, Source};

const FIB: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n";

fn iswim() -> Options {
    options(Language::Iswim)
}

fn lazy() -> Options {
    with(iswim(), |options| options.evaluation = Some(Evaluation::Lazy))
}

fn failure(options: &Options, program: &str) -> Error {
    let mut kapsi = Interpreter::new(options.clone());
    kapsi.set_importer(|_, _| Ok(Some(Source::new("lib", "half n = n / 0\n"))));
    kapsi.run(&[Source::new("p", program)]).unwrap().find_map(Result::err).unwrap()
}

/// The text that an error marks.
fn marked<'a>(error: &Error, program: &'a str) -> &'a str {
    let place = error.location().unwrap();
    &program.lines().nth(place.line - 1).unwrap()[place.column - 1..][..place.length]
}

fn profile(options: &Options, program: &str) -> Vec<(String, u64, u64)> {
    let mut kapsi = Interpreter::new(with(options.clone(), |options| options.profiles = true));
    _ = kapsi.eval(program);
    kapsi.stats().profile.into_iter().map(|expense| (expense.name, expense.calls, expense.steps)).collect()
}

fn calls(options: &Options, program: &str) -> Vec<String> {
    let mut lines = Vec::new();
    _ = Interpreter::new(with(options.clone(), |options| options.machine = Machine::Calls)).trace(
        &[program.into()],
        |line| {
            lines.push(line.text);
            true
        },
    );
    lines
}

#[test]
fn a_fault_is_located_in_every_gear() {
    let cases = [
        ("f xs = 1 + head xs\ng n = 2 * f nil\ng 0", "head xs", "in `f`"),
        ("f n = 1 + 5 / n\ng n = 2 * f n\ng 0", "5 / n", "in `f`"),
        ("g n = f n where f m = 1 + m 3\n\ng 0", "m 3", "in `f`"),
        ("f = 2 * (f + 1)\ng n = f\ng 0", "f + 1", "in `f`"),
    ];
    for options in [machines(&iswim()), machines(&lazy())].concat() {
        for (program, subterm, inside) in cases {
            let error = failure(&options, program);
            assert_eq!((marked(&error, program).trim_matches(['(', ')']), &*error.notes()[0]), (subterm, inside));
            assert!(error.notes().last().unwrap().ends_with("at p:3:1: g 0"), "{error}");
        }
    }
}

#[test]
fn a_fault_is_followed_through_imports() {
    let error = failure(&iswim(), "#import \"lib\"\nquarter n = half (half n)\nquarter 8");
    assert_eq!(error.location().unwrap().to_string(), "lib:1:10");
    assert!(error.notes()[1].starts_with("called by `quarter` at p:2:"), "{error}");
}

#[test]
fn a_stuck_function_is_named() {
    let error = failure(&iswim(), "f x y z = x\nuse p = fst p + 1\nuse (f 1, 2)");
    assert_eq!(error.message(), "stuck: no rule applies to `(f …) + 1`");
    assert_eq!(
        error.notes()[..2],
        ["`f` is a function that lacks 2 arguments", "it was last given too few at p:3:6: f 1"]
    );
}

#[test]
fn a_long_chain_of_calls_is_abridged() {
    let deep = failure(&iswim(), "f n = if n = 0 then head nil else 1 + f (n - 1)\nf 50000");
    assert_eq!(deep.notes(), ["in `f`", "called repeatedly by `f` at p:1:39: f (n - 1)", "called at p:2:1: f 50000"]);
    let chain: String = (1..100).map(|n| format!("f{n} x = 1 + f{} x\n", n - 1)).collect();
    let wide = failure(&iswim(), &format!("f0 x = head x\n{chain}f99 nil"));
    assert_eq!((wide.notes().len(), &*wide.notes()[7]), (10, "… and from 92 more places"));
}

#[test]
fn a_limit_names_what_was_running_and_the_counts_are_the_first_runs() {
    let mut kapsi = Interpreter::new(with(iswim(), |options| options.limits.steps = Some(1000)));
    let error = kapsi.eval("spin n = spin (n + 1)\n1 + spin 0").unwrap_err();
    assert!(error.notes()[0].ends_with("it was in `spin`"), "{error}");
    assert_eq!((kapsi.stats().steps, kapsi.stats().steps_by_rule), (1000, vec![]));
}

#[test]
fn a_strict_profile_has_the_steps_of_the_plain_gear() {
    let program = format!("{FIB}twice n = 2 * fib n\ntwice 10");
    let mut plain = Interpreter::new(with(iswim(), |options| options.fuse = false));
    plain.eval(&program).unwrap();
    let rows = profile(&iswim(), &program);
    assert_eq!(rows.iter().map(|row| row.2).sum::<u64>(), plain.stats().steps);
    assert_eq!([(&*rows[0].0, rows[0].1), (&*rows[1].0, rows[1].1)], [("fib", 177), ("twice", 1)]);
    assert_eq!(rows, profile(&with(iswim(), |options| options.always_collect = true), &program));
}

#[test]
fn lazy_work_counts_where_it_is_written() {
    let steps = |sum: &str, name: &str| {
        let rows = profile(&lazy(), &format!("use x = x * 2\nmake n = use ({sum})\nmake 1"));
        rows.into_iter().find(|row| row.0 == name).unwrap().2
    };
    assert_eq!(steps("n + n + n + n", "use"), steps("n + n", "use"));
    assert!(steps("n + n + n + n", "make") > steps("n + n", "make"));
}

#[test]
fn every_language_with_names_has_a_profile() {
    for (language, program, count) in [
        (Language::Mini, "f = x -> * x x\n(f (f 3))", 2),
        (Language::Lambda, "f := λx. x x\nf (f a)", 2),
        (Language::Lam, "let f = \\x. x x in f (f (\\y. y))", 2),
        (Language::Ski, "f x = x x\nf (f a)", 2),
        (Language::Iswim, "letrec f n = if n = 0 then 0 else f (n - 1) in f 4", 5),
    ] {
        let rows = profile(&options(language), program);
        assert_eq!(rows.iter().find(|row| row.0 == "f").map(|row| row.1), Some(count), "{program}");
    }
}

#[test]
fn a_profiled_loop_runs_in_flat_memory_and_reports_at_a_limit() {
    for options in [iswim(), lazy()] {
        let limited = with(options, |options| {
            options.limits.steps = Some(2_000_000);
            options.limits.memory = 4 << 20;
        });
        let rows = profile(&limited, "ping n = if n < 0 then 0 else pong (n + 1)\npong n = ping n\nping 0");
        assert_eq!(rows.iter().map(|row| row.2).sum::<u64>(), 2_000_000);
    }
}

#[test]
fn calls_are_shown_with_their_results() {
    let expected = ["fib 2", "  fib 1", "  = 1  -- fib 1", "  fib 0", "  = 0  -- fib 0", "= 1  -- fib 2", "→ 1"];
    assert_eq!(calls(&iswim(), &format!("{FIB}fib 2")), expected);
    assert_eq!(calls(&with(iswim(), |options| options.always_collect = true), &format!("{FIB}fib 2")), expected);
}

#[test]
fn showing_an_argument_does_not_force_it() {
    assert_eq!(calls(&lazy(), "k x y = x\nk (1 + 2) (1 / 0)"), ["k … …", "= 3  -- k 3 …", "→ 3"]);
}

#[test]
fn an_endless_trace_of_calls_ends() {
    let limited = with(iswim(), |options| options.limits.steps = Some(3));
    assert_eq!(calls(&limited, "f n = f (n + 1)\nf 0"), ["f 0", "  f 1", "    f 2"]);
    assert_eq!(calls(&limited, "I (λx. x x) (λx. x x)"), [""; 0]);
}

#[test]
fn a_loop_of_nothing_but_guards_meets_the_limit() {
    for options in [machines(&iswim()), gears(&lazy()).into()].concat().into_iter().filter(|each| !each.always_collect)
    {
        let limited = with(options, |options| options.limits.steps = Some(100));
        assert_eq!(failure(&limited, "f n = f n\nf 0").kind(), kapsi::ErrorKind::Limit);
    }
}

#[test]
fn local_functions_that_use_each_other_have_their_names() {
    let program = "f n = e n where\n  e x = if x = 0 then 1 / x else o (x - 1)\n  o x = e (x - 1)\nf 4";
    assert_eq!(failure(&iswim(), program).notes()[0], "in `e`");
    assert_eq!(calls(&iswim(), program), ["f 4", "  e 4", "    o 3", "      e 2", "        o 1", "          e 0"]);
}

#[test]
fn a_fault_is_located_through_the_cps_translation() {
    let program = "f x = callcc (λk. 1 + head x)\nf nil";
    let error = failure(&iswim(), program);
    assert_eq!((error.location().unwrap().line, &*error.notes()[0]), (1, "in `f`"));
}
