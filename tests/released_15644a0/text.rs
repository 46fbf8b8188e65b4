//! The methods that give text, and the state of an interpreter.

use crate::{gathered, shown, speaking, texts, with};
use kapsi::Language::{Iswim, Lam, Lambda, LazyK, Mini, Ski};
use kapsi::*;

const FACT: &str = "fact n = if n = 0 then 1 else n * fact (n - 1)\n";

fn dumped(program: &str, change: impl FnOnce(&mut Options)) -> Vec<String> {
    shown(with(Lambda, change).dump(&[program.into()]))
}

fn traced(language: Language, program: &str, change: impl FnOnce(&mut Options)) -> Vec<String> {
    texts(|out| with(language, change).trace(&[program.into()], out))
}

#[test]
fn run_gives_answers_with_their_statements() {
    let mut kapsi = with(Lambda, |options| options.native = false);
    let mut answers = kapsi.run(&[Source::new("a.lc", "two := SUC 1\n\nI two")]).unwrap();
    let answer = answers.next().unwrap().unwrap();
    assert_eq!((answer.name, answer.value.as_deref()), (None, Some("λf x. f (f x)")));
    assert_eq!(answer.known_as, ["2", "two"]);
    let Listed { name, text, location, uses_older, .. } = answers.statement().unwrap();
    assert_eq!((&*name, &*text, &*location.to_string(), uses_older), ("", "I two", "a.lc:3:1", false));
    assert!(answers.next().is_none());

    let json = shown(with(Mini, |options| options.format = Format::Json).run(&["n = 2".into()]));
    assert_eq!(json, [r#"{"name":"n","type":"Nat","value":"2"}"#]);
    assert_eq!(shown(with(Mini, |options| options.format = Format::Classic).run(&["n = 2".into()])), ["n\n%\n2"]);
    assert_eq!(with(Lambda, |options| options.decoding = Some(Decoding::Bool)).eval("NOT TRUE").unwrap(), ["false"]);
}

#[test]
fn dump_has_bases_notations_and_rules() {
    let program = "swap x y := y x\nswap";
    assert_eq!(dumped(program, |_| {}), ["swap := C I", "swap"]);
    assert_eq!(dumped(program, |options| options.inline = true), ["C I"]);
    assert_eq!(dumped(program, |options| options.basis = Some(Basis::Bckw)), ["C (W K)"]);
    assert_eq!(dumped("S (K S) K", |options| options.notation = Some(Notation::Compact)), ["S(KS)K"]);
    assert_eq!(dumped("S (K S) K", |options| options.notation = Some(Notation::Unlambda)), ["``s`ksk"]);
    assert_eq!(dumped("λx y. y x", |options| options.format = Format::Tree), [r#"{"name":null,"tree":["C","I"]}"#]);

    let mut kapsi = with(Lambda, |options| options.abstraction = Abstraction::Lift);
    let rule = kapsi.dump(&["λx y. y x".into()]).unwrap().next().unwrap().unwrap();
    assert_eq!(rule.to_string(), "R1 x y := y x");
    assert_eq!((rule.name.as_deref(), rule.value.as_deref()), (Some("R1"), Some("y x")));
    assert_eq!(rule.parameters, ["x", "y"]);
}

#[test]
fn types_may_go_on_past_an_error() {
    let program = [Source::from("(s s)\n(κ 1)")];
    assert_eq!(speaking(Mini).types(&program).err().unwrap().kind(), ErrorKind::Program);
    let mut kapsi = with(Mini, |options| options.types_go_on = true);
    let signatures: Vec<_> = kapsi.types(&program).unwrap().map(|answer| answer.ok()?.signature).collect();
    assert_eq!(signatures, [None, Some("a -> Nat".into())]);
}

#[test]
fn bits_and_cps() {
    assert_eq!(shown(speaking(Lam).bits(&[r"\x \y x".into()])), ["0000110"]);
    assert_eq!(shown(speaking(Iswim).cps(&["1 + 2".into()], &Cps::default())), ["(λm. (λn. (λv. v) (m + n)) 2) 1"]);
}

#[test]
fn a_stream_has_an_exit_code_and_may_fail_to_write() {
    let mut kapsi = speaking(Lambda);
    let mut output = Vec::new();
    kapsi.stream(&["λinput. PAIR (FST input) (K 259)".into()], Io::Numerals, &b"ab"[..], &mut output).unwrap();
    assert_eq!((&*output, kapsi.exit_code()), (&b"a"[..], 3_u64));

    let full = speaking(LazyK).stream(&["I".into()], Io::Numerals, &b"ab"[..], &mut [0_u8; 1][..]).unwrap_err();
    assert_eq!(full.kind(), ErrorKind::Io(std::io::ErrorKind::WriteZero));
}

#[test]
fn explain_gives_marked_lines() {
    let term = [Source::from("λx y. y x")];
    let lines = gathered(|out| speaking(Lambda).explain(&term, out));
    let lines: Vec<_> = lines.iter().map(|Line { text, mark, page, .. }| (&**text, mark.clone(), *page)).collect();
    let expected = [
        ("λx y. y x", Some(4..10), None),
        ("= [x] C ([y] y) x  -- C", Some(8..15), None),
        ("= [x] C I x  -- I", Some(2..11), None),
        ("= C I  -- η", None, None),
    ];
    assert_eq!(lines, expected);

    let staged = texts(|out| with(Lambda, |options| options.in_stages = true).explain(&["λx. f x".into()], out));
    assert_eq!(staged, ["λx. f x", "= S (K f) I  -- S, K and I", "= f  -- S (K p) I ⇒ p"]);
    let latex = texts(|out| with(Lambda, |options| options.format = Format::Latex).explain(&term, out)).join("\n");
    assert!(latex.starts_with(r"\begin{align*}") && latex.contains(r"\lambda") && latex.ends_with(r"\end{align*}"));
    let json = texts(|out| with(Lambda, |options| options.format = Format::Json).explain(&["λx. x".into()], out));
    assert_eq!(json[0], r#"{"step":0,"rule":null,"term":"λx. x","redex":[0,5],"next":null}"#);
    assert_eq!(json[1..], [r#"{"step":1,"rule":"I","term":"I","redex":null,"next":null}"#]);
}

#[test]
fn compare_gives_a_table() {
    let rows = texts(|out| speaking(Lambda).compare(&["(λx y. y x) a b".into()], out));
    let rows: Vec<String> = rows.iter().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(rows[0], "algorithm size steps term");
    for row in ["turner 4 2 C I a b", "curry 10 3 S (K (S I)) (S (K K) I) a b", "lift 5 1 R1 a b where R1 x y = y x"] {
        assert!(rows.contains(&row.into()), "{rows:#?}");
    }
}

#[test]
fn trace_has_five_machines() {
    let on = |machine| traced(Iswim, "(λx. x + 1) 2", |options| options.machine = machine);
    assert_eq!(on(Machine::Graph), ["C (+) 1 2", "→ 2 + 1  -- C", "→ 3  -- +"]);
    assert_eq!(on(Machine::Terms), ["(λx. x + 1) 2", "→ 2 + 1  -- E-App-Abs", "→ 3  -- E-Add"]);
    assert_eq!(on(Machine::Secd).last().unwrap(), "→ 3, –, –, –  -- return");
    assert_eq!(on(Machine::SecdCode).last().unwrap(), "→ 3, –, –, –  -- return");
    let calls = traced(Iswim, &format!("{FACT}one x = fact 1\none 0"), |options| {
        options.machine = Machine::Calls;
        options.only = vec!["fact".into()];
    });
    assert_eq!(calls, ["fact 1", "  fact 0", "  = 1  -- fact 0", "= 1  -- fact 1", "→ 1"]);
}

#[test]
fn trace_shows_chosen_steps_of_a_chosen_expression() {
    let chosen = traced(Ski, "Ia\nS(KS)Kxyz", |options| {
        options.expression = Some(1);
        options.shown_steps = Some(1..=2);
    });
    assert_eq!(chosen, ["→ K S x (K x) y z  -- S", "→ S (K x) y z  -- K"]);
}

#[test]
fn trace_draws_documents_and_pages() {
    let documents = [
        (Format::Latex, r"\begin{align*}", r"\end{align*}"),
        (Format::Dot, "digraph", "}"),
        (Format::Svg, "<svg", "</svg>"),
        (Format::Tikz, r"\begin{tikzpicture}", r"\end{tikzpicture}"),
        (Format::Html, "<!doctype html", "</html>"),
        (Format::Json, r#"{"step":0"#, "}"),
    ];
    for (format, start, end) in documents {
        let document = traced(Ski, "SKKx", |options| options.format = format).join("\n");
        assert!(document.contains(start) && document.trim_end().ends_with(end), "{document}");
    }
    let mut kapsi = with(Ski, |options| (options.format, options.pages) = (Format::Svg, true));
    let pages = gathered(|out| kapsi.trace(&["SKKx".into()], out));
    assert_eq!(pages.iter().map(|line| line.page).collect::<Vec<_>>(), [Some(0), Some(1), Some(2)]);
    assert!(pages.iter().all(|line| line.text.starts_with("<svg") && line.text.trim_end().ends_with("</svg>")));
}

#[test]
fn inspect_gives_facts() {
    let facts = texts(|out| speaking(Lambda).inspect(&["λx. I x y".into()], out)).join("\n");
    let expected = [
        "λx. I x y",
        "free: y",
        "redexes: 1",
        "size: 6",
        "forms: WHNF",
        "parenthesised: (λx. ((I x) y))",
        "de Bruijn: λ I 0 y",
    ];
    assert_eq!(facts, expected.join("\n"));
}

#[test]
fn a_lesson_stops_when_it_is_told_to_and_defines_nothing() {
    let (mut kapsi, program) = (speaking(Lambda), [Source::from("d x := x x\nd (λy. y)")]);
    let endings = [
        kapsi.explain(&program, |_| false),
        kapsi.compare(&program, |_| false),
        kapsi.trace(&program, |_| false),
        kapsi.inspect(&program, |_| false),
        kapsi.steps(&program, |_| false),
    ];
    assert_eq!(endings.map(|ending| ending.unwrap_err().kind()), [ErrorKind::Interrupted; 5]);
    kapsi.trace(&program, |_| true).unwrap();
    assert!(kapsi.names().is_empty());
}

#[test]
fn equal_may_be_weak() {
    let equality = speaking(Ski).equal(&["Zxy = yx".into()], &"ZaI".into(), &"Ia".into()).unwrap();
    assert_eq!((equality, &*equality.to_string()), (Equality::Weak, "weakly equal"));
}

#[test]
fn find_gives_smallest_terms() {
    let (mut kapsi, mut search) = (speaking(Ski), Search::default());
    (search.basis, search.max_size, search.all) = ("SK".into(), 3, true);
    let found: Vec<Answer> = kapsi.find(&[], &"Ax = x".into(), &search).unwrap();
    let found: Vec<_> = found.iter().map(|answer| (answer.value.as_deref().unwrap(), answer.leaves)).collect();
    assert_eq!(found, [("S K S", Some(3_u32)), ("S K K", Some(3))]);
    assert_eq!(kapsi.stats().search_size, Some(3_u64));
    assert_eq!(kapsi.find(&[], &"C".into(), &search).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn options_change_and_an_aside_is_forgotten() {
    let mut kapsi = speaking(Mini);
    kapsi.eval("a = 1").unwrap();
    let mut options = kapsi.options().clone();
    options.redefine = true;
    kapsi.set_options(options.clone()).unwrap();
    assert_eq!(kapsi.aside(|kapsi| kapsi.eval("b = (s a)\nb")).unwrap(), ["2"]);
    assert_eq!(kapsi.names(), ["a"]);
    options.eta = true;
    assert_eq!(kapsi.set_options(options).unwrap_err().kind(), ErrorKind::Usage);

    kapsi.eval("b = (s a)\na = 5").unwrap();
    let listing = kapsi.listing();
    let listing: Vec<_> = listing.iter().map(|listed| (&*listed.name, &*listed.text, listed.uses_older)).collect();
    assert_eq!(listing, [("a", "a = 5", false), ("b", "b = (s a)", true)]);
}

#[test]
fn a_failed_run_may_keep_its_definitions() {
    let mut kapsi = with(Iswim, |options| (options.keep_definitions, options.keep_values) = (true, false));
    let error = kapsi.eval("half n = n / 0\nhalf 4").unwrap_err();
    let notes: &[String] = error.notes();
    assert!(notes[0].contains("half"), "{error}");
    assert_eq!(kapsi.names(), ["half"]);
}

#[test]
fn a_profile_has_each_definitions_expense() {
    let mut kapsi = with(Iswim, |options| options.profiles = true);
    assert_eq!(shown(kapsi.run(&[Source::new("f.iswim", format!("{FACT}fact 3"))])), ["6"]);
    let Expense { name, place, calls, steps, nodes, .. } = kapsi.stats().profile.remove(0);
    assert_eq!((&*name, place.as_deref(), calls), ("fact", Some("f.iswim:1"), 4_u64));
    assert!(steps > calls && nodes > 0_u64);
}

#[test]
fn messages_name_settings_as_the_caller_does() {
    let mut kapsi = speaking(Mini);
    kapsi.set_setting_names(|Setting { name, value, .. }| format!("<{name}|{}>", value.unwrap_or("")));
    assert!(kapsi.eval("λx. x").unwrap_err().hint().unwrap().contains("<lang|lambda>"));
    assert!(kapsi.eval("(** 2 (** 10 30))").unwrap_err().message().contains("<max-bits|>"));

    let mut kapsi = speaking(Lambda);
    kapsi.eval("λxy.x").unwrap();
    assert_eq!(kapsi.warnings()[0].kind(), ErrorKind::Warning);
}
