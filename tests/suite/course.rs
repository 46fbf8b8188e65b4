//! Substitution, SECD, continuations, and equality.

use crate::harness::*;
use crate::pure_terms::Term;
use crate::teaching::{TRACE, formatted, lesson, marked};
use kapsi::{
    Cps, Equality, ErrorKind, Evaluation, Format, Interpreter, Language::*, Machine, Options, Passing, Strategy,
};
use quickcheck::TestResult;
use quickcheck::{Arbitrary, Gen};

pub fn on(machine: Machine, language: kapsi::Language, strategy: Option<Strategy>) -> Options {
    with(options(language), |options| (options.machine, options.strategy) = (machine, strategy))
}

pub fn strategies() -> impl Iterator<Item = Strategy> {
    Strategy::ALL.iter().copied().filter(|strategy| !matches!(strategy, Strategy::All | Strategy::Compare))
}

fn rules(options: &Options, program: &str) -> Vec<String> {
    marked(TRACE, options, program)[1..].iter().map(|line| line.rsplit("-- ").next().unwrap().to_owned()).collect()
}

#[test]
fn substitution_keeps_names_and_unfolds_when_it_must() {
    let terms = with(on(Machine::Terms, Lambda, None), |options| options.eta = true);
    assert_eq!(marked(TRACE, &terms, "(λx y. x y y) y"), ["«(λx y. x y y) y»", "→ λy'. y y' y'  -- β"]);
    assert_eq!(rules(&terms, "λx. K (TRUE f Ω) Ω x"), ["K", "TRUE", "β", "β", "η"]);
    assert_eq!(rules(&on(Machine::Terms, Mini, None), "(^ (x -> * x x) 1 (<& (*&* 3 4)))"), ["δ", "δ", "β", "δ", "δ"]);
}

#[test]
fn steps_name_the_evaluation_rules() {
    let terms = on(Machine::Terms, Iswim, None);
    assert_eq!(
        rules(&terms, "if ~(1 > 2) then fst (2 + 4, 6) else 0"),
        ["E-If, E-Neg1, E-GT", "E-If, E-Neg-F", "E-If-true", "E-fst, E-pair1, E-Add", "E-pair-fst"]
    );
    assert_eq!(rules(&terms, "letrec f n = n in f 1"), ["E-App2, E-fix", "E-App-Abs", "E-App-Abs"]);
    let tree = marked(TRACE, &formatted(terms, Format::Latex), "1 + 2 * 3").remove(2);
    assert_eq!(tree.matches("\\dfrac").count(), 2, "{tree}");
}

#[test]
fn a_value_a_stuck_term_a_cycle_and_a_limit_are_told_apart() {
    let endings =
        |language, program| marked(TRACE, &on(Machine::Terms, language, Some(Strategy::Compare)), program).join("\n");
    let words = [
        (Lambda, "λx. Ω", "value"),
        (Lambda, "λx. Ω", "cycle"),
        (Iswim, "(λx. 1) (fst 5)", "stuck"),
        (Lambda, "Y f", "limit"),
    ];
    words
        .into_iter()
        .for_each(|(language, program, word)| assert!(endings(language, program).contains(word), "{program}"));
    let doubling = lesson(
        TRACE,
        &with(on(Machine::Terms, Lambda, None), |options| options.limits.output = 1 << 20),
        "Y (λr x. r (x x)) a",
    );
    assert!(doubling.1.unwrap_err().message().contains("--max-output") && doubling.0.len() < 100);
}

#[test]
fn every_reduction_meets_again() {
    let graph = marked(TRACE, &on(Machine::Terms, Lambda, Some(Strategy::All)), "(λx. x x) (I a)");
    assert_eq!(
        graph.iter().filter(|line| line.ends_with("normal form")).collect::<Vec<_>>(),
        ["6: a a  -- normal form"]
    );
}

#[test]
fn whichever_strategies_end_agree_with_the_engine() {
    fn engine(program: &str) -> Option<Term> {
        let lines = run(&with(options(Lambda), |options| options.limits.steps = Some(3000)), program).ok()?;
        Some(Term::parse(&lines[0]))
    }
    fn property(term: Term) -> TestResult {
        let program = format!("{term:?}");
        let mut ended = 0;
        for strategy in strategies() {
            let mut limited = on(Machine::Terms, Lambda, Some(strategy));
            limited.limits.steps = Some(40);
            limited.limits.output = 60_000;
            let (lines, Ok(())) = lesson(TRACE, &limited, &program) else { continue };
            let last = Term::parse(&lines.last().unwrap().text);
            let is_normal = matches!(strategy, Strategy::Normal | Strategy::Applicative | Strategy::CallByNormalForm);
            let expected = if is_normal { Some(last) } else { engine(&format!("{last:?}")) };
            assert_eq!(engine(&program), expected, "{strategy}");
            ended += 1;
        }
        if ended < 4 { TestResult::discard() } else { TestResult::passed() }
    }
    check(100, property as fn(Term) -> TestResult);
}

/// An ISWIM program whose value is an integer.
#[derive(Clone, Debug)]
pub struct Integer(pub String);

fn integer(g: &mut Gen, depth: usize, size: usize) -> String {
    let [a, b, c] =
        [depth, depth, depth + 1].map(|depth| if size == 0 { String::new() } else { integer(g, depth, size / 2) });
    match if size == 0 { 99 } else { below(g, 12) } {
        0 | 1 => format!("({a} {} {b})", g.choose(&["+", "-", "*"]).unwrap()),
        2 => format!("(if {a} < {b} or false then {a} else 3)"),
        3 => format!("(let v{depth} = {a} in {c})"),
        4 => format!("((λ(_, v{depth}). {c}) ({a}, {b}))"),
        5 => format!("((λf. f (f {a})) (λv{depth}. {c}))"),
        6 => format!("(head (tail (cons Ω (cons {a} nil))))"),
        7 => format!("(letrec f n = if n = 0 then {a} else n + f (n - 1) in f 2)"),
        8 => format!("(S plus (mult {a}) {b})"),
        9 => format!("(head (tail (fix (λxs. cons {a} xs))))"),
        10 => format!("((λw. fix w 1) (λself n. if n = 0 then {a} else self 0))"),
        _ if depth > 0 && bool::arbitrary(g) => format!("v{}", below(g, depth)),
        _ => below(g, 9).to_string(),
    }
}

impl Arbitrary for Integer {
    fn arbitrary(g: &mut Gen) -> Self {
        let size = 1 << below(g, 3);
        Self(integer(g, 0, size))
    }
}

#[test]
fn secd_compiled_secd_substitution_and_the_engine_agree() {
    fn property(Integer(program): Integer) {
        let value = run(&options(Iswim), &program).unwrap().remove(0);
        expect(&options(Iswim), &[(&program, &value)]);
        for (machine, rest) in [(Machine::Secd, ", –, –, –"), (Machine::SecdCode, ", –, –, –"), (Machine::Terms, "")]
        {
            let lines = marked(
                TRACE,
                &with(on(machine, Iswim, None), |options| options.limits.steps = Some(100_000)),
                &program,
            );
            assert_eq!(
                lines.last().unwrap().trim_start_matches("→ ").split("  -- ").next().unwrap(),
                format!("{value}{rest}"),
                "{program}"
            );
        }
    }
    check(80, property as fn(Integer));
}

fn cps(language: kapsi::Language, program: &str, (by, argument_first, state): (Passing, bool, bool)) -> String {
    let mut cps = Cps::default();
    (cps.by, cps.argument_first, cps.state) = (by, argument_first, state);
    Interpreter::new(options(language))
        .cps(&[program.into()], &cps)
        .unwrap()
        .map(|line| format!("{}\n", line.unwrap()))
        .collect()
}

fn either_way(program: &str) -> String {
    let [strictly, lazily] = [Evaluation::Strict, Evaluation::Lazy].map(|evaluation| {
        run(&with(options(Iswim), |options| options.evaluation = Some(evaluation)), program)
            .unwrap_or_else(|error| panic!("{program}{error}"))
    });
    assert_eq!(strictly, lazily, "{program}");
    strictly.join(" ")
}

#[test]
fn a_cps_program_has_its_sources_value_under_either_evaluation() {
    fn property(Integer(program): Integer, argument_first: bool, state: bool) {
        for &by in Passing::ALL {
            assert_eq!(
                either_way(&cps(Iswim, &program, (by, argument_first, state))),
                either_way(&program),
                "{program}"
            );
        }
    }
    check(80, property as fn(Integer, bool, bool));
}

#[test]
fn cps_fixes_the_order_of_evaluation() {
    let ways = [(Passing::Value, false, false), (Passing::Value, true, false), (Passing::Name, false, true)];
    let results = ways
        .map(|way| either_way(&cps(Iswim, "head = Exit1\nhead Exit2\n(λx. 7) Exit\n1 + callcc (λk. 10 + k 2)", way)));
    assert_eq!(results, ["1 () 3", "2 () 3", "1 7 3"]);
    assert_eq!(either_way(&cps(Lambda, "is-it := ISZERO 2\nis-it Ω (λx. x)", ways[2])), "[function]");
}

#[test]
fn control_and_state_run() {
    expect(
        &options(Iswim),
        &[
            ("(λx. 7) Exit\n1 + callcc (λk. 10 + k 2)\n[-1] := 2; [1] := 3; !(-1) * !1", "()\n3\n6"),
            ("next = ([0] := 0; λ(). [0] := !0 + 1; !0)\nnext () + next ()\nnext ()", "3\n1"),
            (
                "count n = if n = 0 then !0 else ([0] := !0 + n; count (n - 1))\n[0] := 0; cons (count 100) nil",
                "cons 5050 nil",
            ),
        ],
    );
    refuse(&options(Iswim), &[("[0] := 1\n!0", "2:1", "location 0 has never been set")]);
}

#[test]
fn equality() {
    let equal = |language, a: &str, b: &str| {
        Interpreter::new(with(options(language), |options| options.limits.steps = Some(500_000))).equal(
            &[],
            &a.into(),
            &b.into(),
        )
    };
    for (language, a, b, expected) in [
        (Lambda, "TRUE", "λp q. p", Equality::Alpha),
        (Lambda, "EXP 10 4", "MULT 100 100", Equality::Beta),
        (Lambda, "Y f", "f (f (Y f))", Equality::Beta),
        (Lambda, "λx. Y f x", "f (Y f)", Equality::BetaEta),
        (Lambda, "1", "I", Equality::BetaEta),
        (Lambda, "λx. y", "λy. y", Equality::Unequal),
        (Iswim, "2 * 3", "1 + 5", Equality::Beta),
        (Iswim, "λx. x + 2 * 3", "λy. y + 7", Equality::Unequal),
    ] {
        assert_eq!(equal(language, a, b).unwrap(), expected, "{a} and {b}");
    }
    assert_eq!(equal(Lambda, "Ω", "Y f").unwrap_err().kind(), ErrorKind::Limit);
}
