//! Dumps for other tools.

use crate::harness::*;
use crate::pure_terms::Term;
use kapsi::{Abstraction, Basis, Decoding, ErrorKind, Evaluation, Language, Notation, Options};
use quickcheck::TestResult;

fn lambda() -> Options {
    options(Language::Lambda)
}

fn over(basis: Basis) -> Options {
    with(lambda(), |options| options.basis = Some(basis))
}

fn written(notation: Notation) -> Options {
    with(lambda(), |options| options.notation = Some(notation))
}

/// The βη-normal form of a program of combinators.
fn meaning(language: Language, program: &str) -> Term {
    let mut as_ski = options(language);
    as_ski.basis = Some(Basis::Ski);
    let up_to_eta = with(lambda(), |options| options.eta = true);
    Term::parse(&run(&up_to_eta, &dump(&as_ski, program).unwrap()).unwrap()[0])
}

#[test]
fn each_basis_and_notation_keeps_the_meaning() {
    fn property(term: Term) -> TestResult {
        let closed = format!("λx f y. {term:?}");
        let Some(expected) = Term::parse(&closed).normal(false, &mut 5000) else { return TestResult::discard() };
        for &basis in Basis::ALL {
            let dumped = match dump(&over(basis), &closed) {
                Err(error) if matches!(basis, Basis::Bck | Basis::Bci) && error.message().contains("cannot") => {
                    continue;
                }
                dumped => dumped.unwrap(),
            };
            let allowed = format!("{}() \n", basis.name().replace("iota", "ι"));
            assert!(dumped.chars().all(|sign| allowed.contains(sign)), "{dumped}");
            assert_eq!(meaning(Language::Ski, &dumped), expected.eta(), "{basis}");
        }
        for notation in [Notation::Compact, Notation::Unlambda, Notation::Iota, Notation::Jot] {
            let language = if notation.is_code() { Language::LazyK } else { Language::Ski };
            let narrow = with(written(notation), |options| options.width = Some(30));
            assert_eq!(meaning(language, &dump(&narrow, &closed).unwrap()), expected.eta(), "{notation}");
        }
        TestResult::passed()
    }
    check(100, property as fn(Term) -> TestResult);
}

#[test]
fn every_combinator_has_an_equivalent_in_each_basis_that_can_do_what_it_does() {
    let ski = options(Language::Ski);
    for &basis in Basis::ALL {
        let cannot = match basis {
            Basis::Bci => "S K W ι S'",
            Basis::Bck => "S W ι S'",
            _ => "",
        };
        for name in ["S", "K", "I", "B", "C", "W", "ι", "S'", "B*", "C'"] {
            let dumped = dump(&with(ski.clone(), |options| options.basis = Some(basis)), name);
            assert_eq!(dumped.is_err(), cannot.split(' ').any(|other| other == name), "{name} {basis}");
            if let Ok(dumped) = dumped {
                assert_eq!(meaning(Language::Ski, &dumped), meaning(Language::Ski, name), "{name} {basis}");
            }
        }
    }
}

#[test]
fn recursion_is_inlined_with_a_fixed_point() {
    let program = "a n := ISZERO n 0 (SUC (b (PRE n)))\nb n := ISZERO n 0 (ADD 10 (c (PRE n)))\nc n := ADD 100 (a n)\n\
                   fact n := ISZERO n 1 (MULT n (fact (PRE n)))\nADD (a 5) (fact 3)";
    let counting = with(options(Language::Ski), |options| options.decoding = Some(Decoding::Number));
    let inlined = with(lambda(), |options| options.inline = true);
    for dumping in [inlined, over(Basis::Sk), over(Basis::Bckw), over(Basis::Iota)] {
        for gear in gears(&counting) {
            assert_eq!(run(&gear, &dump(&dumping, program).unwrap()).unwrap(), ["229"]);
        }
    }
}

#[test]
fn what_cannot_be_written_is_named() {
    let cases = [
        (over(Basis::Bci), "λkept lost. kept", "`lost` is never used"),
        (over(Basis::Bck), "d x := x x\nd", "`x` is used more than once"),
        (over(Basis::Bck), "f x := f\nf", "`f` is recursive"),
        (over(Basis::Bci), "K", "`K` drops"),
        (written(Notation::Jot), "λx. x y", "`y` is free"),
        (with(written(Notation::Iota), |options| options.language = Language::Iswim), "λx. x 1", "`1` is a constant"),
    ];
    for (options, program, words) in cases {
        let error = dump(&options, program).unwrap_err();
        assert!(error.kind() == ErrorKind::Program && error.message().contains(words), "{error}");
    }
    let unfit = with(written(Notation::Jot), |options| options.basis = Some(Basis::Bckw));
    assert_eq!(dump(&unfit, "I").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn an_inlined_dump_that_is_too_long_is_refused_before_it_is_built() {
    let doublings: String = (0..200).map(|n| format!("a{} := a{n} a{n}\n", n + 1)).collect();
    let mut small = over(Basis::Iota);
    small.limits.memory = 1 << 20;
    assert!(dump(&small, &format!("a0 := K\n{doublings}a200")).unwrap_err().message().contains("--max-output"));
}

#[test]
fn tromps_rules_keep_a_strict_programs_fault() {
    let strict = with(options(Language::Iswim), |options| options.abstraction = Abstraction::Tromp);
    refuse(&strict, &[("(λx. S K (1 / x) 2) 0", "1:10", "division by zero")]);
}

#[test]
fn a_dump_that_must_be_run_lazily_says_so() {
    let iswim = options(Language::Iswim);
    let lazily = with(iswim.clone(), |options| options.evaluation = Some(Evaluation::Lazy));
    for dumping in [iswim.clone(), with(iswim.clone(), |options| options.inline = true)] {
        let dumped = dump(&dumping, "fac n = if n = 0 then 1 else n * fac (n - 1)\nfac 5").unwrap();
        assert_eq!(dumped.matches("-- needs lazy evaluation").count(), 1);
        assert_eq!(run(&lazily, &dumped).unwrap(), ["120"]);
        assert!(!dump(&dumping, "sqr x = x * x\nsqr 5").unwrap().contains("--"));
    }
}
