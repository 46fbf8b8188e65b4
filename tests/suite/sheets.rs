//! Marking against a sheet.

use crate::harness::{check, interpreter, options, with};
use crate::pure_terms::Term;
use kapsi::{Abstraction, ErrorKind, Language, Marks, Sheet, Source};
use quickcheck::TestResult;

const SHEET: &str = "definitions = 'two := λf x. f (f x)'
[[question]]
reduce = 'two g a'
[[question]]
label = 'Q2(a)'
reduce = 'K (I a) b'
strategy = 'cbv'
marks = 1.5
[[question]]
label = 'swap'
abstract = 'λx y. y x'
marks = 3";

fn marks(script: &str) -> Marks {
    let sheet = Sheet::parse(&SHEET.into()).unwrap();
    interpreter(&options(Language::Lambda)).examiner(&sheet).unwrap().mark(&script.into()).unwrap()
}

#[test]
fn a_working_earns_its_marks_or_is_told_why_not() {
    assert_eq!(marks("two g a →* g (g a)\n2.\na) K (I a) b → K a b → a\nswap: [x][y] y x = C I").total(), 5.5);
    let cases = [
        ("", 0, "no working answers it"),
        ("1. g (g a) →* g (g a)", 0, "does not start from the question's term"),
        ("two := λf x. x\n1. two g a →* a", 0, "does not start from the question's term"),
        ("two g a → (λx. g (g x)) a", 0, "can be reduced further"),
        ("1. two g (a\n2a. K (I a) b → I a → a", 1, "reduces another redex first"),
        ("λx y. y x = [x] C I x", 2, "still has a variable to abstract"),
        ("λ*x. λ*y. y x ≡ S (K (S I)) (S (K K) I)", 2, "not the result of the algorithm turner"),
    ];
    for (script, question, words) in cases {
        let marks = marks(script);
        let reason = &marks.awards[question].mistake.as_ref().unwrap().reason;
        assert!(reason.contains(words) && marks.total() == 0.0, "{script}: {marks:?}");
    }
    assert_eq!(marks("swap: λx y. y x = λx. C I x = C I").total(), 3.0);
    assert_eq!(marks("x →* x").strays.len(), 1);
}

#[test]
fn a_slip_in_the_sheet_is_located() {
    let cases = [
        ("[[question]]\nreduce = 'a'\nmark = 2", "3:1", "unknown field `mark`"),
        ("[[question]]\nreduce = \"\\x. x\"", "2:", "not TOML"),
        ("[[question]]\nreduce = 'f (a'", "2:13", "never closed"),
        ("[[question]]\nreduce = 'Ω'", "2:10", "no end"),
        ("[[question]]\nreduce = 'a'\nalgorithm = 'curry'", "3:13", "cannot have `algorithm`"),
        ("[[question]]\nreduce = 'a'\nmarks = -1", "3:9", "a number of marks"),
        ("[[question]]\nreduce = 'a'\n[[question]]\nlabel = 'Q1'\nreduce = 'b'", "3:1", "earlier question"),
        ("language = 'lisp'", "1:12", "one of mini"),
        ("definitions = '''\nf := a\ng := b +\n'''\n[[question]]\nreduce = 'a'", "3:8", "expected a term"),
        ("", "1:1", "no questions"),
    ];
    for (text, place, words) in cases {
        let mut kapsi = interpreter(&options(Language::Lambda));
        let error =
            Sheet::parse(&Source::new("s", text)).and_then(|sheet| kapsi.examiner(&sheet).map(drop)).unwrap_err();
        let report = error.to_string();
        assert!(
            error.kind() == ErrorKind::Usage && report.contains(&format!("s:{place}")) && report.contains(words),
            "{report}"
        );
    }
}

#[test]
fn model_answers_earn_full_marks() {
    fn property(term: Term, algorithm: usize, strategy: usize) -> TestResult {
        let by_rules = Abstraction::ALL.iter().filter(|own| !own.name().ends_with("lift"));
        let algorithm = by_rules.cycle().nth(algorithm % 100).unwrap();
        let strategy = ["normal", "cbn", "cbv", "cbnf", "applicative", "head"][strategy % 6];
        let text = format!(
            "[[question]]\nreduce = '{term:?}'\nstrategy = '{strategy}'\n\
             [[question]]\nlabel = 'part two'\nabstract = '{term:?}'\nalgorithm = '{algorithm}'"
        );
        let mut kapsi = interpreter(&with(options(Language::Lambda), |options| {
            options.limits.steps = Some(20_000);
            options.limits.output = 1 << 20;
        }));
        let Ok(mut examiner) = kapsi.examiner(&Sheet::parse(&text.as_str().into()).unwrap()) else {
            return TestResult::discard();
        };
        let mut answers = String::new();
        let shown = examiner.answers(|line| {
            answers += &(line.text + "\n");
            true
        });
        if shown.is_err() {
            return TestResult::discard();
        }
        let marks = examiner.mark(&answers.as_str().into()).unwrap();
        assert_eq!(marks.total(), 2.0, "{text}\n{answers}\n{marks:?}");
        TestResult::passed()
    }
    check(60, property as fn(Term, usize, usize) -> TestResult);
}

#[test]
fn the_model_answer_of_an_equality_earns_its_mark() {
    for equation in
        ["Y f = f (Y f)", "IF TRUE m n = m", "a = I a", "S K K a = I a", "K = TRUE", "MULT 20 20 = EXP 20 2"]
    {
        let sheet = Sheet::parse(&format!("[[question]]\nshow = '{equation}'").as_str().into()).unwrap();
        let mut kapsi = interpreter(&options(Language::Lambda));
        let mut examiner = kapsi.examiner(&sheet).unwrap();
        let mut answer = String::new();
        let shown = examiner.answers(|line| {
            answer += &(line.text + "\n");
            true
        });
        shown.unwrap();
        assert_eq!(examiner.mark(&answer.as_str().into()).unwrap().total(), 1.0, "{answer}");
    }
}

#[test]
fn a_sheet_for_students_has_the_same_questions_and_no_secret() {
    let whole = Sheet::parse(&include_str!("../../examples/exam/sheet.toml").into()).unwrap();
    let text = whole.for_students();
    assert!(["XOR FALSE", "NOT q", "f (g x)"].iter().all(|secret| !text.contains(secret)), "{text}");
    let sheet = Sheet::parse(&text.as_str().into()).unwrap();
    assert_eq!(sheet.questions(), whole.questions());
    let script = include_str!("../../examples/exam/scripts/careful.lc").into();
    assert_eq!(interpreter(&options(Language::Lambda)).examiner(&sheet).unwrap().mark(&script).unwrap().total(), 12.0);
}

#[test]
fn a_sheet_for_students_has_no_comment() {
    let text = "title = '#1' # or a\n[[question]]\n# hidden = ['F a = a']\nreduce = 'I a'";
    assert_eq!(Sheet::parse(&text.into()).unwrap().for_students(), "title = '#1' \n[[question]]\n\nreduce = 'I a'");
}
