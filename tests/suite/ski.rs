//! The language `ski`.

use crate::harness::*;
use crate::limits::{DEEP, meets_limit, nest};
use crate::rewriting::{Tree, Z};
use kapsi::{Abstraction, Equality, Evaluation, Language, Machine, Notation, Options};
use quickcheck::TestResult;

fn ski() -> Options {
    options(Language::Ski)
}

fn trace(options: &Options, program: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let traced = interpreter(options).trace(&[program.into()], |line| {
        lines.push(line.text);
        true
    });
    traced.unwrap();
    lines
}

#[test]
fn a_word_is_a_name_if_it_is_defined_and_otherwise_letters() {
    expect(
        &ski(),
        &[
            ("S(KS)Kxyz", "x (y z)"),
            ("B*fg'hx1", "f (g' (h x1))"),
            ("f swap\nswap = CI", "f (C I)"),
            ("f swat\nswap = CI", "f s w a t"),
            ("f(Kx)yz", "f (K x) y z"),
            ("B1abcd\nB1 = K\nB₁abcd", "a c d\na (b c d)"),
            ("Q1abc", "a (c b)"),
            ("2fx\n0 = K\n0fx", "f (f x)\nf"),
        ],
    );
}

#[test]
fn a_capital_and_letters_are_a_rule_only_if_one_is_used() {
    expect(
        &ski(),
        &[
            ("Axy = yxx\nAa\nAab", "A a\nb a a"),
            ("Ax y z = z(yx)\nAabc", "c (b a)"),
            ("True = K\nTrue a b", "a"),
            ("Not = λt. t(KI)K\nNot K a b", "b"),
            ("t = K\nf = KI\nNot = Vft\nNot t a b", "b"),
            ("Pair x y f = fxy\nPair a b K", "a"),
            ("Ax = x(Ax)\nA(Ka)", "a"),
            ("even n = n K odd\nodd n = n (KI) even\neven (KI) K", "K I"),
            ("A x = [y] yx\nAa", "C I a"),
            ("Kxy = x\nTxy = Kxy\nTab", "a"),
            ("Or = True\nTrue = K\nOr a b", "a"),
            ("Ones = V a Ones\nOnes K", "a"),
            ("x₁ = K\nZ x1 = x1\nZa", "a"),
        ],
    );
    refuse(
        &ski(),
        &[
            ("Z x = x q", "1:9", "`q` is neither a parameter"),
            ("Z x x = x", "1:7", "distinct parameters"),
            ("S(K", "1:2", "never closed"),
            ("[] x", "1:2", "expected a variable"),
            ("K + I", "1:3", "no operators"),
            ("(Kx)y = x", "1:7", "`equal` compares"),
        ],
    );
}

#[test]
fn a_likely_misreading_earns_a_warning() {
    let letters = with(options(Language::Lambda), |options| options.letters = true);
    let cases = [
        (ski(), "Ax = KI", Some("`Ax` is read as the one name")),
        (ski(), "SKK = I", Some("`SKK` is read as the one name")),
        (ski(), "twice fn x = fn (fn x)", Some("`fn` is read as the parameters `f n`")),
        (ski(), "λfun x. fun x", Some("`fun` is read as the parameters")),
        (ski(), "S[Kx]y", Some("`Kx` is read as the variables")),
        (ski(), "Two = SBI\nIf = I\nTRUE = K\nAdd = CI(SB)\nA xy = xy\nλxy.xy", None),
        (letters.clone(), "two := 2", Some("`two` is read as `t w o`")),
        (letters, "fxy := yx", None),
    ];
    for (options, program, expected) in cases {
        let mut kapsi = interpreter(&options);
        kapsi.eval(program).unwrap();
        let warning = kapsi.warnings().first().map(|warning| warning.message());
        assert!(
            warning.is_some() == expected.is_some() && warning.unwrap_or("").contains(expected.unwrap_or("")),
            "{program}: {warning:?}"
        );
    }
}

#[test]
fn a_lambda_stands_for_its_abstraction() {
    let by_curry = "S (K (S I)) (S (K K) I)";
    expect(&ski(), &[("λxy.yx", "C I"), ("[x,y].yx", "C I"), ("λ*xy.yx", by_curry), ("λ*x.[y]yx", "S (K (C I)) I")]);
    let curry = with(ski(), |options| options.abstraction = Abstraction::Curry);
    expect(&curry, &[("[x][y]yx", by_curry), ("λᵀxy.yx", "C I"), ("λ^Tx.fx", "f")]);
}

#[test]
fn letters_split_runs_of_defined_capitals() {
    let letters = with(options(Language::Lambda), |options| options.letters = true);
    expect(
        &letters,
        &[("SKKx", "x"), ("FST(PAIR a b)", "a"), ("SXa", "SX a"), ("(λSK.SK)a", "a"), ("AKb\nA = I", "λx. b")],
    );
}

#[test]
fn every_bird_has_a_type_or_says_why_not_and_is_its_own_definition() {
    let mut kapsi = interpreter(&ski());
    let birds = kapsi.prelude();
    assert!(birds.len() > 40);
    for bird in birds.into_iter().filter(|bird| !matches!(&*bird.name, "Y" | "Θ")) {
        let typed = types(&ski(), &bird.name).ok();
        assert_eq!(typed.as_deref().map(str::trim), bird.signature.as_deref(), "{}", bird.name);
        let [own, defined] = [bird.name, bird.definition.unwrap()].map(|term| format!("({term}) a b c d e f g"));
        assert_eq!(kapsi.equal(&[], &own.as_str().into(), &defined.as_str().into()).unwrap(), Equality::Weak);
    }
}

#[test]
fn the_weak_normal_form_is_that_of_rewriting_trees() {
    fn property(term: Tree) -> TestResult {
        let Some(expected) = term.normal(&mut 2000) else { return TestResult::discard() };
        let program = format!("{Z}{term:?}");
        for machine in machines(&ski()) {
            assert_eq!(Tree::parse(&run(&machine, &program).unwrap()[0]), expected, "{machine:?}");
        }
        let mut strict = with(ski(), |options| options.evaluation = Some(Evaluation::Strict));
        strict.limits.steps = Some(10_000);
        for gear in gears(&strict) {
            match run(&gear, &program) {
                Ok(lines) => assert_eq!(Tree::parse(&lines[0]), expected, "{gear:?}"),
                Err(error) => assert!(error.message().contains("--max-steps"), "{error}"),
            }
        }
        let on_terms = with(ski(), |options| options.machine = Machine::Terms);
        assert_eq!(Tree::parse(trace(&on_terms, &program).last().unwrap()), expected);
        TestResult::passed()
    }
    check(400, property as fn(Tree) -> TestResult);
}

#[test]
fn a_rule_is_one_step() {
    let program = "Zxy = y(xy)\nS(Zab)(Ic)";
    for machine in [Machine::Graph, Machine::Terms] {
        let lines = trace(&with(ski(), |options| options.machine = machine), program);
        assert_eq!(lines, ["S (Z a b) (I c)", "→ S (b (a b)) (I c)  -- Z", "→ S (b (a b)) c  -- I"]);
    }
    let marks = |working: &str| interpreter(&ski()).check(&working.into()).unwrap().right;
    assert_eq!(marks("Zxy = y(xy)\nZab\n→ b(ab)\n\nSKKx\n→* x\n\nλxy.yx\n=> CI"), 3);
    assert_eq!(marks("SKK\n→* I\n\nZxy = y(xy)\nZa\n→ SIa"), 0);
}

#[test]
fn weak_equality_comes_before_that_of_lambda_terms() {
    let cases = [
        ("SKKx", "Ix", Equality::Weak),
        ("Yf", "f(Yf)", Equality::Weak),
        ("100000 I x", "x", Equality::Weak),
        ("SK", "KI", Equality::Beta),
        ("BI", "I", Equality::BetaEta),
        ("K", "KI", Equality::Unequal),
    ];
    for (a, b, expected) in cases {
        assert_eq!(interpreter(&ski()).equal(&[], &a.into(), &b.into()).unwrap(), expected, "{a} {b}");
    }
}

#[test]
fn a_compact_term_reads_back_as_itself() {
    let compact = with(ski(), |options| options.notation = Some(Notation::Compact));
    expect(&compact, &[("f x1 (g y) z", "fx1(gy)z"), ("or x = x\nf (o r) or x", "f(o r)or x")]);
    let narrow = with(compact.clone(), |options| options.width = Some(40));
    let wrapped = run(&narrow, "5 (Sab) x").unwrap().concat();
    assert!(wrapped.lines().count() > 3 && wrapped.lines().all(|line| line.len() <= 40), "{wrapped}");
    assert_eq!(run(&compact, &wrapped).unwrap(), run(&compact, "5 (Sab) x").unwrap());
}

#[test]
fn a_dump_keeps_rules_and_runs_again() {
    let program = "Axy = [z] z(xy)(yz)\nswap = λabc. c(abc)b\nA swap f g";
    for abstraction in bracket_abstractions() {
        let dumped = dump(&with(ski(), |options| options.abstraction = abstraction), program).unwrap();
        let applied = |program: &str| run(&ski(), &program.replace("A swap f g", "A swap f (λuv.u) p q")).unwrap();
        assert_eq!(applied(&dumped), applied(program), "{dumped}");
    }
}

#[test]
fn deep_and_endless_terms() {
    for gear in gears(&ski()) {
        assert_eq!(run(&gear, &nest("(", "x", ")")).unwrap(), ["x"]);
        assert_eq!(run(&gear, &nest("K(", "Ix", ")")).unwrap()[0].matches('K').count(), DEEP);
        assert_eq!(run(&gear, &nest("I", "x", "")).unwrap(), ["x"]);
    }
    meets_limit(&ski(), |limits| limits.steps = Some(10_000), "--max-steps", "SSS(SS)SS");
    meets_limit(&ski(), |limits| limits.memory = 8 << 20, "--max-memory", "Ax = xxx\nAA");
    meets_limit(&ski(), |limits| limits.output = 10_000, "--max-output", "YS");
}
