//! Mini-Lambda programs and what they print.

use crate::harness::*;
use kapsi::{ErrorKind, Evaluation, Interpreter, Options};

const ENDLESS: &str = "(^ (x -> % (s x) 7) (** 10 30) 0)";

#[test]
fn syntax() {
    expect(
        &Options::default(),
        &[
            ("(-> 5)\n(5)\n007\n(() -> 5)", "5\n5\n7\n5"),
            ("(((f (g)) x -> f (g x)) s s 1)", "3"),
            ("double = x -> + x x\ndouble (+ 1\n  # a comment\n  2)", "6"),
            ("\\q = 4\na#b = 1\n\\+\\ q a#b\n= 1 1", "5\n1"),
            ("((s κ -> + s κ) 1 2)", "3"),
            ("a = 1\n@clear\na = 2\na", "2"),
        ],
    );
}

#[test]
fn data_and_polymorphism() {
    expect(
        &Options::default(),
        &[
            ("(/&/ s <| (*&* 1 2))\n(*&* s (|> 0))", "(*&* 2 (<| 2))\n(*&* [function] (|> 0))"),
            ("twice = (f x -> f (f x))\n(twice twice twice s 0)\n(twice (/&/ s v) (*&* 0 9))", "16\n(*&* 2 7)"),
            ("f = ($$ (p -> + (<& p) (<|> s v (&> p))))\n(f (*&* 1 (<| 2)))\n(f (*&* 1 (|> 2)))", "4\n2"),
            ("g = ($$ (h -> h 1))\n(g s)\n(g v)\n($$ 5)", "2\n0\n5"),
        ],
    );
}

#[test]
fn arithmetic_is_exact_across_the_size_of_a_word() {
    let edges = [1u128 << 30, 1 << 31, 1 << 32, 1 << 61, 1 << 62, 1 << 63].into_iter().flat_map(|n| [n - 1, n, n + 1]);
    let numbers: Vec<u128> = edges.chain([1, 2, 3]).collect();
    for (&a, &b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
        let results =
            [("+", a + b), ("*", a * b), ("-", a.saturating_sub(b)), ("/", a / b), ("%", a % b), ("<", (a < b).into())];
        // A memoised function is called with an argument that is not known when its rule is fused.
        let program =
            results.map(|(op, _)| format!("($$ (x -> {op} x {b}) {a})\n($$ (y -> {op} {a} y) {b})\n")).concat();
        let expected: Vec<_> =
            results.iter().flat_map(|(_, result)| [result.to_string(), result.to_string()]).collect();
        gears(&Options::default())
            .iter()
            .for_each(|gear| assert_eq!(run(gear, &program).unwrap(), expected, "{a} {b}"));
    }
}

#[test]
fn huge_loops_that_have_a_short_cut() {
    expect(
        &Options::default(),
        &[
            ("(- (^ s (** 10 30) 5) (** 10 30))\n(^ v (** 10 30) 5)", "5\n0"),
            ("(^ (z -> 1) (** 10 30) 0)\n(^ $ (** 10 30) 7)\n(while (> 9) s (** 10 30) 5)", "1\n7\n9"),
        ],
    );
}

#[test]
fn arguments_are_evaluated_and_bodies_wait() {
    for abstraction in bracket_abstractions() {
        let limited = with(Options::default(), |options| {
            (options.limits.steps, options.abstraction) = (Some(20_000), abstraction)
        });
        for gear in gears(&limited) {
            assert_eq!(run(&gear, &format!("(κ 1 {ENDLESS})")).unwrap_err().kind(), ErrorKind::Limit);
            assert_eq!(run(&gear, &format!("unused = {ENDLESS}")).unwrap_err().kind(), ErrorKind::Limit);
            assert_eq!(
                run(&gear, &format!("(^ (z -> {ENDLESS}) 0 7)\n(κ 7 (y -> + {ENDLESS} y))")).unwrap(),
                ["7", "7"]
            );
            let lazily = with(gear, |options| options.evaluation = Some(Evaluation::Lazy));
            assert_eq!(run(&lazily, &format!("(κ 1 {ENDLESS})")).unwrap(), ["1"]);
        }
    }
}

#[test]
fn errors_have_a_place_and_a_fix() {
    refuse(
        &Options::default(),
        &[
            ("(s 1)\n(s (s 1)", "2:1", "add a `)`"),
            ("(s 1))", "1:6", "closes nothing"),
            ("()", "1:1", "nothing in these"),
            ("(x ->)", "1:4", "no body"),
            ("(x -> (x -> 2))", "1:8", "already a parameter"),
            ("(\\(x y) -> y x)", "1:2", "backslash"),
            ("5 = 3", "1:1", "cannot be a name"),
            ("a = 1\na = 2", "2:1", "already defined"),
            ("s = 1", "1:1", "built in"),
            ("y = y", "1:5", "cannot use itself"),
            ("@nothing", "1:1", "@clear"),
            ("double = (* 2)\n(duoble 1)", "2:2", "did you mean `double`"),
            ("(ψ κ κ nope)", "1:8", "unknown name"),
            ("(+ 1 -1)", "1:6", "negative"),
            ("(x->x)", "1:2", "space"),
            ("λx. x", "1:1", "--lang"),
            ("(+ 1 s)", "1:6", "`Nat -> Nat`"),
            ("(*&* 1 2 3)", "1:10", "not a function"),
            ("(x -> x x)", "1:9", "contains itself"),
        ],
    );
}

#[test]
fn a_failed_call_defines_nothing() {
    let mut kapsi = Interpreter::new(with(Options::default(), |options| options.limits.steps = Some(1000)));
    kapsi.eval("a = 1").unwrap();
    kapsi.eval(&format!("b = 2\n@clear\n{ENDLESS}")).unwrap_err();
    assert_eq!(kapsi.eval("b = 5\n(+ a b)").unwrap(), ["6"]);
}

#[test]
fn each_built_in_has_the_type_of_its_definition() {
    let built_ins = Interpreter::default().prelude();
    let defined = built_ins.iter().filter_map(|entry| Some((entry, entry.definition.as_ref()?)));
    let program: String =
        defined.clone().map(|(entry, definition)| format!("{} = {definition}\n", entry.name)).collect();
    let expected: String =
        defined.map(|(entry, _)| format!("{} : {}\n", entry.name, entry.signature.as_ref().unwrap())).collect();
    assert_eq!(types(&with(Options::default(), |options| options.prelude = false), &program).unwrap(), expected);
}
