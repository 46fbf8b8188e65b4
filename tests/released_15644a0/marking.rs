//! Marking, with a sheet and without.

use crate::{speaking, texts, with};
use kapsi::*;

const SHEET: &str = "title = 'Week 1'
language = 'lambda'
letters = true
definitions = 'D := λx. xx'
[[question]]
reduce = 'D I'
strategy = 'normal'
marks = 1.5
[[question]]
label = 'b'
abstract = 'λxy. yx'";

fn sheet() -> Sheet {
    Sheet::parse(&Source::new("sheet.toml", SHEET)).unwrap()
}

#[test]
fn check_may_be_lenient_or_undecided() {
    let working = Source::from("I a → a\n\nS K K x = x");
    let Marking { right, mistakes, undecided, .. } = speaking(Language::Lambda).check(&working).unwrap();
    assert_eq!((right, mistakes.len(), mistakes[0].line, undecided), (1, 1, 3, vec![]));
    assert_eq!(with(Language::Lambda, |options| options.lenient = true).check(&working).unwrap().right, 2);

    let mut brief = with(Language::Lambda, |options| options.limits.steps = Some(500));
    let marking = brief.check(&"MULT 300 300 I a\n→* a".into()).unwrap();
    assert_eq!((marking.right, marking.mistakes.len(), marking.undecided[0].line), (0, 0, 2));
}

#[test]
fn a_sheet_tells_what_it_holds() {
    let sheet = sheet();
    assert_eq!((sheet.title(), sheet.language()), (Some("Week 1"), Some(Language::Lambda)));
    assert_eq!(sheet.definitions().collect::<Vec<&str>>(), ["D := λx. xx"]);
    assert_eq!(sheet.labels().collect::<Vec<&str>>(), ["1", "b"]);
    let SheetQuestion { label, task, term, marks, .. } = sheet.questions().remove(0);
    assert_eq!((&*label, &*term, marks), ("1", "D I", 1.5_f64));
    assert!(task.contains("normal"), "{task}");
    let mut options = Options::default();
    sheet.configure(&mut options);
    assert_eq!((options.language, options.letters), (Language::Lambda, true));

    let slip = Sheet::parse(&Source::new("s.toml", "[[question]]\nreduce = 'a'\nmark = 2")).unwrap_err();
    assert_eq!((slip.kind(), &*slip.location().unwrap().to_string()), (ErrorKind::Usage, "s.toml:3:1"));
}

#[test]
fn an_examiner_awards_marks() {
    let mut kapsi = Interpreter::default();
    let mut examiner: Examiner<'_> = kapsi.examiner(&sheet()).unwrap();
    let marks: Marks = examiner.mark(&"1. D I\n→ I I\n→ I\n\nb) λxy. yx\n= [x] C I x\n\nK a b → a".into()).unwrap();
    assert!(examiner.warnings().is_empty());
    let Award { label, marks: earned, out_of, mistake, is_undecided, is_unfinished, lines, .. } =
        marks.awards[0].clone();
    assert_eq!((&*label, earned, out_of, mistake, lines), ("1", 1.5, 1.5, None, Some(1..=3)));
    assert!(!is_undecided && !is_unfinished);
    let second = &marks.awards[1];
    assert_eq!((second.marks, second.is_unfinished, second.mistake.as_ref().unwrap().line), (0.0, true, 6));
    assert_eq!((marks.total(), marks.strays.len(), marks.strays[0].line), (1.5, 1, 8));

    let unanswered = examiner.mark(&"two := 2".into()).unwrap().awards.remove(0);
    assert_eq!((unanswered.lines, unanswered.mistake.unwrap().line), (None, 0));
    assert_eq!(examiner.warnings()[0].kind(), ErrorKind::Warning);
    drop(examiner);
    assert_eq!((kapsi.options().language, kapsi.names().len()), (Language::Lambda, 0));
}

#[test]
fn an_award_may_be_undecided() {
    let mut kapsi = with(Language::Lambda, |options| options.limits.steps = Some(5000));
    let marks = kapsi.examiner(&sheet()).unwrap().mark(&"1. D I =β (λx. xxx) (λx. xxx) =β I".into()).unwrap();
    assert_eq!((marks.awards[0].is_undecided, marks.total()), (true, 0.0));
}

#[test]
fn an_examiner_gives_model_answers() {
    let answers = texts(|out| Interpreter::default().examiner(&sheet())?.answers(out));
    let first = ["1. D I", "= (λx. x x) I  -- D", "→ I I  -- β", "→ I  -- I"];
    let second = ["b: λx y. y x", "= [x] C ([y] y) x  -- C", "= [x] C I x  -- I", "= C I  -- η"];
    assert_eq!(answers, [&first[..], &[""], &second].concat());
    let mut kapsi = with(Language::Lambda, |options| options.format = Format::Latex);
    let latex = texts(|out| kapsi.examiner(&sheet())?.answers(out)).join("\n");
    assert_eq!(latex.matches(r"\begin{align*}").count(), 2);
}
