//! Warnings, and what an error says beside its message.

use crate::harness::{interpreter, kapsi, options, run, with};
use kapsi::Language;

fn warnings(language: Language, program: &str) -> Vec<String> {
    let mut kapsi = interpreter(&options(language));
    drop(kapsi.dump(&[program.into()]).unwrap());
    kapsi.warnings().iter().map(|warning| warning.message().to_owned()).collect()
}

#[test]
fn letters_that_touch_earn_one_warning() {
    let cases = [
        ("λnfa. f a", "nfa"),
        ("λnfa.f(nfa)", "nfa"),
        ("λsz.sz", "sz"),
        ("λsz. s (sz)", "sz"),
        ("λtf. t", "tf"),
        ("λx1x2.x1", "x1x2"),
        (r"(\lambdax.x) a", "lambdax"),
        (r"\lambda xyz. xz(yz)", "xyz"),
        (r"\lambdax. x", "lambdax"),
        ("λx.xyz", "xyz"),
        ("λx. x xx", "xx"),
        ("λf x. fx", "fx"),
        ("Kxy", "Kxy"),
        ("SKIw", "SKIw"),
        ("λp. Kp", "Kp"),
        ("K 2nd", "2nd"),
        ("λn m. n-m", "n-m"),
        ("if a then b else c", "then"),
    ];
    for (program, word) in cases {
        let given = warnings(Language::Lambda, program);
        assert!(given.len() == 1 && given[0].starts_with(&format!("`{word}`")), "{program}: {given:?}");
    }
}

#[test]
fn ordinary_names_earn_none() {
    let programs = [
        "(λlist acc. acc list) Nil Base",
        "λxs. xs",
        "λfn. fn",
        "λx. cons x xs",
        "λxs. f x xs",
        "λx. max",
        "λf. fac",
        "λt.true",
        "λunused. e",
        "λnode. done",
        "λhead tail. a",
        "λrest. s",
        "If Sum Car Cons Bar Succ Is Kind",
        "λa d. add a d",
        "#import \"std.lc\"\nnth-prime 2",
    ];
    for program in programs {
        assert_eq!(warnings(Language::Lambda, program), [""; 0], "{program}");
    }
}

#[test]
fn other_likely_slips_earn_warnings() {
    assert_eq!(warnings(Language::Iswim, "S + I 5"), ["`+` is read as an infix operator"]);
    assert_eq!(warnings(Language::Iswim, "I 4 + K 5 6 // 2nd try"), [""; 0]);
    assert_eq!(warnings(Language::Iswim, "7 // 2"), ["`// 2` is read as a comment"]);
    assert!(warnings(Language::Mini, "#import \"lists\"\n1")[0].contains("only a comment"));
    let late = warnings(Language::Lamb, "#import \"stdLamb.l\"\nT := (\\x . x)\n(NOT F)");
    assert_eq!(late, ["`T` is defined again, but `NOT` keeps its earlier meaning"]);
    assert_eq!(warnings(Language::Lamb, "#import \"stdLamb.l\"\nT := (\\x . x)\n(T F)"), [""; 0]);
}

#[test]
fn every_subcommand_warns() {
    for command in ["explain", "trace", "inspect", "cps", "check"] {
        let ran = kapsi(&[command, "--lang", "lambda", "-e", "λxy.x"], "");
        assert!(ran.err.contains("`xy` is read as one parameter"), "{command}: {}", ran.err);
    }
    assert!(kapsi(&["equal", "λxy.x", "K"], "").err.contains("`xy`"));
}

#[test]
fn a_term_of_another_language_names_that() {
    let cases = [
        (Language::Mini, "S(KS)K", Some("--lang ski")),
        (Language::Mini, "MULT 2 3", Some("--lang lambda")),
        (Language::Mini, "1 + 2", Some("--lang iswim")),
        (Language::Mini, "``skk", Some("--lang lazyk")),
        (Language::Lambda, "(x -> + x 1)", Some("--lang mini")),
        (Language::Mini, "(Square 5)", None),
        (Language::Iswim, "fact 5", None),
    ];
    for (language, program, suggested) in cases {
        let error = run(&options(language), program).unwrap_err();
        assert_eq!(error.notes().first().map(|note| &note[note.find("--lang").unwrap()..]), suggested, "{program}");
    }
}

#[test]
fn a_limit_shows_free_variables_and_the_start_of_the_result() {
    let notes = |language, program| {
        let limited = with(options(language), |options| options.limits.output = 1000);
        run(&limited, program).unwrap_err().notes().join("\n")
    };
    let lambda = notes(Language::Lambda, "f := λr. Pc r\nY f");
    assert!(
        lambda.starts_with("the result starts Pc (Pc (Pc") && lambda.contains("`Pc` is a free variable"),
        "{lambda}"
    );
    assert!(notes(Language::Iswim, "ones = cons 1 ones\nones").starts_with("the result starts cons 1 (cons 1"));
    assert!(notes(Language::Ski, "Y(Sx)").starts_with("the result starts S x (S x"));
}

#[test]
fn help_is_that_of_its_subcommand() {
    let equal = kapsi(&["equal", "--help"], "").out;
    assert!(equal.contains("else lambda") && !equal.contains("mini]") && !equal.contains("--width"), "{equal}");
    assert!(kapsi(&["cps", "--help"], "").out.contains("else iswim"));
    assert!(!kapsi(&["man", "--help"], "").out.contains("--lang"));
    assert_eq!(kapsi(&["--lang", "ski", "equal", "--width", "9", "SKKx", "x"], "").out, "weakly equal\n");
}
