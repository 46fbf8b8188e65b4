//! The files under `tests/samples/15644a0`, which that release wrote or read, still open. Never change one.

use crate::{shown, speaking, with};
use kapsi::Language::{Iswim, Lam, Lamb, Lambda, LazyK, Mini, Ski};
use kapsi::{Decoding, Evaluation, Io, Language, Marks, Options, Sheet, Source};
use std::fs;

const FOLDER: &str = "tests/samples/15644a0";

fn sample(path: &str) -> Source {
    Source::new(path, fs::read(format!("{FOLDER}/{path}")).unwrap())
}

fn marked(sheet: &str, script: &str) -> Marks {
    let mut kapsi = speaking(Lambda);
    kapsi.set_importer(|_, path| Ok((path == "course.lc").then(|| sample("sheets/course.lc"))));
    let sheet = Sheet::parse(&sample(&format!("sheets/{sheet}.toml"))).unwrap();
    kapsi.examiner(&sheet).unwrap().mark(&sample(script)).unwrap()
}

/// Checks all that a sheet holds, and that the model answers which the release printed for it earn full marks.
#[track_caller]
fn opens(name: &str, language: Option<Language>, definitions: &[&str], questions: &[(&str, &str, f64)]) -> Sheet {
    let sheet = Sheet::parse(&sample(&format!("sheets/{name}.toml"))).unwrap();
    assert_eq!(sheet.language(), language);
    assert_eq!(sheet.definitions().collect::<Vec<_>>(), definitions);
    let read = sheet.questions();
    assert_eq!(read.iter().map(|own| (&*own.label, &*own.term, own.marks)).collect::<Vec<_>>(), questions);
    let marks = marked(name, &format!("model-answers/{name}.txt"));
    assert!(marks.strays.is_empty() && marks.awards.iter().all(|award| award.mistake.is_none()), "{marks:#?}");
    assert_eq!(marks.total(), questions.iter().map(|question| question.2).sum::<f64>());
    sheet
}

#[test]
fn a_sheet_with_every_key_and_one_with_the_fewest() {
    let questions = [
        ("1", "S K K x", 2.0),
        ("2a", "(λxy. xy) y z", 1.5),
        ("2b", "TWICE g a", 0.25),
        ("Q3", "λxy. yx", 3.0),
        ("last one", "λfx. f (xx)", 1.0),
    ];
    let sheet = opens("every-key", Some(Lambda), &["TWICE := λfx. f (f x)", "SWAP := λxy. y x"], &questions);
    assert_eq!(sheet.title(), Some("Week 3: reduction & abstraction"));
    assert_eq!(opens("bare", None, &[], &[("1", "I a", 1.0), ("2", "λx. f x x", 1.0)]).title(), None);
}

#[test]
fn sheets_with_every_strategy_and_algorithm() {
    let strategies = ["normal", "cbn", "cbv", "cbnf", "applicative", "head"];
    let algorithms = ["turner", "curry", "remove", "turner-prime", "kiselyov", "curry-eta", "tromp"];
    let sheets = [
        ("strategies", "(λx. λy. x x) ((λz. z) (λw. (λv. v) w))", &strategies[..]),
        ("algorithms", "λx y. f (y x) x", &algorithms[..]),
    ];
    for (name, term, choices) in sheets {
        let questions = ["1", "2", "3", "4", "5", "6", "7"].map(|label| (label, term, 1.0));
        let sheet = opens(name, None, &[], &questions[..choices.len()]);
        for (question, choice) in sheet.questions().iter().zip(choices) {
            assert!(question.task.contains(choice), "{question:?}");
        }
    }
}

#[test]
fn sheets_in_every_form_of_toml() {
    let inline =
        opens("inline-tables", None, &[], &[("1", "K a b", 2.0), ("b", "λx. x x", 1.0), ("c", "I (I c)", 1.0)]);
    let mut options = Options::default();
    options.letters = true;
    inline.configure(&mut options);
    assert_eq!((inline.title(), options.letters), (Some("Inline"), false));

    let definitions = "-- A comment among the definitions.\nfirst := \\x y. x\nsecond := \\x y.\n    y\n";
    let questions = [
        ("1", r"first a (\x. x)", 1.0),
        ("2", "(\\x. x)\t(λy. y) α", 1.0),
        ("3", "second a\n  b", 1.0),
        ("4(ii)", r"\lambda x. f\, x\, x", 1.0),
    ];
    assert_eq!(opens("strings", None, &[definitions], &questions).title(), Some("Strings of every kind"));

    let questions =
        [("7", "I a", 2.0), ("10", "I b", 10.0), ("3", "I c", 0.25), ("4", "I d", 0.0), ("5.1", "I e", 1.75)];
    opens("numbers", None, &[], &questions);
}

#[test]
fn sheets_as_windows_saves_them() {
    for name in ["windows", "utf-16"] {
        assert_eq!(opens(name, None, &[], &[("1", "(λx. x) a", 2.0)]).title(), Some("Übung 1"));
    }
}

#[test]
fn sheets_whose_definitions_are_in_files() {
    opens("with-a-file", None, &["course.lc"], &[("1", "self I", 1.0)]);
    let definitions = ["course.lc", "other x := self (K x)"];
    opens("with-a-file-and-more", None, &definitions, &[("1", "other a", 1.0)]);
}

#[test]
fn sheets_in_other_languages() {
    opens("ski", Some(Ski), &["Zxy = y(xy)"], &[("1", "Z(Ka)I", 1.0)]);
    opens("iswim", Some(Iswim), &["double x = x + x"], &[("1", "double (1 + 2)", 1.0)]);
    opens("mini", Some(Mini), &["square = (x -> * x x)"], &[("1", "(square 3)", 1.0), ("2", "(x y -> y x)", 1.0)]);
    opens("lamb", Some(Lamb), &[], &[("1", r"(\x . x x) (\y . y)", 1.0)]);
    opens("lam", Some(Lam), &[], &[("1", r"(\x x x) (\y y)", 1.0)]);
    opens("lazyk", Some(LazyK), &[], &[("1", "```skki", 1.0)]);
}

#[test]
fn students_scripts_earn_what_they_did() {
    // Each script's marks, and the lines of its mistakes. Line 0 stands for a question that has no answer.
    let scripts: [(&str, [f64; 5], &[usize]); 7] = [
        ("workings/chains.lc", [2.0, 1.5, 0.25, 3.0, 1.0], &[]),
        ("workings/notepad.lc", [2.0, 1.5, 0.25, 3.0, 1.0], &[]),
        ("workings/remarks.lc", [2.0, 1.5, 0.25, 3.0, 1.0], &[]),
        ("workings/latex.lc", [2.0, 1.5, 0.25, 0.0, 0.0], &[0, 0]),
        ("workings/unlabelled.lc", [2.0, 0.0, 0.0, 0.0, 1.0], &[0, 0, 0]),
        ("workings/slips.lc", [0.0, 0.0, 0.25, 0.0, 0.0], &[2, 5, 11, 0, 13]),
        ("playground/answers.lc", [2.0, 0.0, 0.0, 3.0, 1.0], &[6, 0]),
    ];
    for (script, earned, lines) in scripts {
        let marks = marked("every-key", script);
        assert_eq!(marks.awards.iter().map(|award| award.marks).collect::<Vec<_>>(), earned, "{script}: {marks:#?}");
        let mistakes = marks.awards.iter().flat_map(|award| &award.mistake).chain(&marks.strays);
        assert_eq!(mistakes.map(|mistake| mistake.line).collect::<Vec<_>>(), lines, "{script}: {marks:#?}");
    }
}

#[test]
fn workings_without_a_sheet_get_the_verdicts_that_they_did() {
    for (script, right, wrong_line) in [("workings/without-a-sheet.lc", 4, 17), ("workings/elsa.lc", 1, 14)] {
        let marking = speaking(Lambda).check(&sample(script)).unwrap();
        let lines: Vec<_> = marking.mistakes.iter().map(|mistake| mistake.line).collect();
        assert_eq!((marking.right, lines, marking.undecided.len()), (right, vec![wrong_line], 0), "{marking:#?}");
    }
}

/// Runs a dump in the language of its extension, in the fused and the plain gear.
#[track_caller]
fn gives(dump: &str, expected: &str, change: fn(&mut Options)) {
    for fuse in [true, false] {
        let mut kapsi = with(Language::of_file(dump).unwrap(), |options| {
            options.fuse = fuse;
            change(options);
        });
        assert_eq!(shown(kapsi.run(&[sample(&format!("dumps/{dump}"))])), [expected], "{dump}");
    }
}

#[test]
fn dumps_of_the_numeral_eight() {
    let algorithms =
        "turner.lc curry.lc remove.lc turner-prime.lc kiselyov.lc curry-eta.lc tromp.lc lift.lc full-lift.lc";
    let bases = "basis-SK.ski basis-SKI.ski basis-BCKW.ski basis-iota.ski";
    let others = "inline.ski compact.ski lamb.lc bits.blc";
    for dump in [algorithms, bases, others].join(" ").split(' ') {
        gives(dump, "8", |options| options.decoding = Some(Decoding::Number));
    }
}

#[test]
fn dumps_in_the_bases_that_cannot_copy() {
    for (dump, expected) in [("dumps/basis-BCK.ski", "c a"), ("dumps/basis-BCI.ski", "c (b a)")] {
        let term = fs::read_to_string(format!("{FOLDER}/{dump}")).unwrap();
        assert_eq!(speaking(Ski).eval(&format!("{} a b c", term.trim_end())).unwrap(), [expected]);
    }
}

#[test]
fn dumps_of_other_languages() {
    gives("greek.mini", "81", |_| {});
    gives("remove.mini", "81", |_| {});
    gives("no-prelude.mini", "81", |options| options.prelude = false);
    gives("rules.ski", "a (C I a)", |_| {});
    gives("cps.iswim", "3", |_| {});
    gives("lazy.iswim", "120", |options| options.evaluation = Some(Evaluation::Lazy));
    gives("state.iswim", "2", |options| options.evaluation = Some(Evaluation::Lazy));
}

#[test]
fn dumps_of_a_filter_that_raises_its_first_byte() {
    for dump in ["dumps/unlambda.lazy", "dumps/iota.lazy", "dumps/jot.lazy"] {
        let (mut kapsi, mut output) = (speaking(LazyK), Vec::new());
        kapsi.stream(&[sample(dump)], Io::Numerals, &b"abc"[..], &mut output).unwrap();
        assert_eq!(output, b"bbc", "{dump}");
    }
}
