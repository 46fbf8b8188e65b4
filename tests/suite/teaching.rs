//! Derivations, graph traces and their pictures.

use crate::harness::*;
use crate::pure_terms::Term;
use kapsi::{Abstraction, Error, ErrorKind, Evaluation, Format, Interpreter, Language::*, Line, Options, Source};
use serde_json::Value;

pub type Lesson = fn(&mut Interpreter, &[Source], &mut dyn FnMut(Line) -> bool) -> Result<(), Error>;
pub const EXPLAIN: Lesson = |kapsi, sources, out| kapsi.explain(sources, out);
pub const COMPARE: Lesson = |kapsi, sources, out| kapsi.compare(sources, out);
pub const TRACE: Lesson = |kapsi, sources, out| kapsi.trace(sources, out);

/// A lesson's lines and how it ended.
pub fn lesson(lesson: Lesson, options: &Options, program: &str) -> (Vec<Line>, Result<(), Error>) {
    let mut lines = Vec::new();
    let source = if options.language.has_scripts() { Source::new("script.m", program) } else { program.into() };
    let ended = lesson(&mut interpreter(options), &[source], &mut |line| {
        lines.push(line);
        true
    });
    (lines, ended)
}

pub fn text(lines: &[Line]) -> String {
    lines.iter().map(|line| format!("{}\n", line.text)).collect()
}

/// The text of a lesson that succeeds, with its marks as « and ».
#[track_caller]
pub fn marked(which: Lesson, options: &Options, program: &str) -> Vec<String> {
    let (lines, ended) = lesson(which, options, program);
    ended.unwrap();
    let show = |Line { text, mark, .. }| match mark {
        Some(mark) => format!("{}«{}»{}", &text[..mark.start], &text[mark.clone()], &text[mark.end..]),
        None => text,
    };
    lines.into_iter().map(show).collect()
}

pub fn formatted(options: Options, format: Format) -> Options {
    with(options, |options| options.format = format)
}

#[test]
fn a_derivation_names_its_rules_and_marks_its_places() {
    let lines = ["λx «y. y x»", "= [x] C «([y] y)» x  -- C", "= «[x] C I x»  -- I", "= C I  -- η"];
    assert_eq!(marked(EXPLAIN, &options(Lambda), "λx y. y x"), lines);
}

#[test]
fn a_derivation_ends_in_the_dump() {
    fn property(term: Term) {
        for &abstraction in Abstraction::ALL {
            let options =
                with(options(Lambda), |options| (options.abstraction, options.limits.output) = (abstraction, 40_000));
            let program = format!("{term:?}");
            let (lines, ended) = lesson(EXPLAIN, &options, &program);
            if ended.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) && abstraction != Abstraction::Turner
            {
                continue;
            }
            ended.unwrap();
            let last = lines.last().unwrap().text.trim_start_matches("= ").split("  -- ").next();
            assert_eq!(last, dump(&options, &program).unwrap().lines().last());
        }
    }
    check(60, property as fn(Term));
}

#[test]
fn sizes_are_compared_without_building_what_is_too_large() {
    let sizes = |count: usize| {
        let names: Vec<_> = (0..count).map(|index| format!("x{index}")).collect();
        let reversed: Vec<_> = names.iter().rev().cloned().collect();
        let rows = marked(COMPARE, &options(Lambda), &format!("λ{}. {}", names.join(" "), reversed.join(" ")));
        rows[1..].iter().map(|row| row.split_whitespace().take(3).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>()
    };
    let small = sizes(8);
    assert_eq!(small[..2], ["remove 45928 24054", "curry 246 155"]);
    assert_eq!(small[4..], ["turner 85 85", "turner-prime 29 29", "kiselyov 8 8", "lift 9 1", "full-lift 9 1"]);
    let large = sizes(40);
    assert!(large[0].ends_with(" –") && large[6] == "kiselyov 40 40", "{large:?}");
}

#[test]
fn bulk_combinators_leave_the_users_own_alone() {
    let kiselyov = with(Options::default(), |options| {
        (options.abstraction, options.limits.steps) = (Abstraction::Kiselyov, Some(5000))
    });
    let program = "(κ 0 ((n -> . (d s s (^ (x -> % (s x) 7) n 0)) (+ n)) 1000000))";
    gears(&kiselyov).iter().for_each(|gear| assert_eq!(run(gear, program).unwrap_err().kind(), ErrorKind::Limit));
}

#[test]
fn traces_show_sharing_cycles_and_names() {
    let lazily = with(options(Iswim), |options| options.evaluation = Some(Evaluation::Lazy));
    let shared = [
        "«S mult I (plus 2 3)»",
        "→ mult #1=«(plus 2 3)» (I #1)  -- S",
        "→ mult 5 «(I 5)»  -- plus",
        "→ «mult 5 5»  -- I",
        "→ 25  -- mult",
    ];
    assert_eq!(marked(TRACE, &lazily, "S mult I (plus 2 3)"), shared);
    assert_eq!(marked(TRACE, &options(Lambda), "Y (K a)"), ["«Y (K a)»", "→ #1=«(K a #1)»  -- Y", "→ a  -- K"]);
    assert_eq!(
        marked(TRACE, &options(Lambda), "f (TRUE a b)"),
        ["f («TRUE a» b)", "= f «(K a b)»  -- TRUE", "→ f a  -- K"]
    );
    assert_eq!(
        marked(TRACE, &Options::default(), "(^ (+ 2) 1 3)"),
        ["«(^ (+ 2) 1 3)»", "→ (^ #1=(+ 2) 0 «(#1 3)»)  -- ^", "→ «(^ (+ 2) 0 5)»  -- +", "→ 5  -- ^"]
    );
}

#[test]
fn a_trace_has_the_steps_of_the_plain_gear() {
    let (plain, program) = (
        with(options(Iswim), |options| options.fuse = false),
        "letrec f n = if n = 0 then 1 else n * f (n - 1) in f 4",
    );
    let mut kapsi = Interpreter::new(plain.clone());
    kapsi.eval(program).unwrap();
    let lines = marked(TRACE, &plain, program);
    assert_eq!((lines.len() as u64 - 1, &*lines[lines.len() - 1]), (kapsi.stats().steps, "→ 24  -- *"));
}

#[test]
fn the_ways_in_which_a_trace_is_cut_short() {
    for (language, program, lines, kind, words) in [
        (Iswim, "fst (2 + 3)", 2, ErrorKind::Program, "stuck"),
        (Lambda, "S I I (S I I)", 6, ErrorKind::Limit, "cycle"),
        (Lambda, "Y (λr x. r (f x)) a", 1001, ErrorKind::Limit, "--max-steps is 1000"),
    ] {
        let (written, ended) = lesson(TRACE, &options(language), program);
        let error = ended.unwrap_err();
        assert!(
            written.len() == lines && error.kind() == kind && error.message().contains(words),
            "{}{error}",
            text(&written)
        );
    }
}

#[test]
fn a_document_is_closed_at_a_limit() {
    let ends = [
        (Format::Svg, "</svg>"),
        (Format::Html, "</html>"),
        (Format::Dot, "}"),
        (Format::Json, "}"),
        (Format::Tikz, "\\end{tikzpicture}"),
        (Format::Latex, "\\end{align*}"),
    ];
    for (format, end) in ends {
        for limit in [
            |options: &mut Options| options.limits.steps = Some(30),
            |options: &mut Options| options.limits.output = 9000,
        ] {
            let (lines, ended) = lesson(TRACE, &with(formatted(options(Lambda), format), limit), "Y (λr x. r (f x)) a");
            assert!(
                ended.unwrap_err().kind() == ErrorKind::Limit && text(&lines).trim_end().ends_with(end),
                "{format}"
            );
        }
    }
}

#[test]
fn names_stay_text() {
    let written = |format| {
        text(&lesson(TRACE, &formatted(Options::default(), format), "</script>\"%{ = 1\n(<& (*&* </script>\"%{ $))").0)
    };
    for page in [Format::Svg, Format::Html].map(written) {
        assert!(page.contains("&lt;/script&gt;&quot;%{") && !page.contains("</script>\"") && !page.contains("<&"));
    }
    assert!(written(Format::Dot).contains(r#"label="</script>\"%{""#));
    assert!(written(Format::Tikz).contains(r"\texttt{\char34}\%\{") && written(Format::Latex).contains(r"{<}\&"));
}

pub fn pictures(options: Options, program: &str) -> Vec<Value> {
    lesson(TRACE, &formatted(options, Format::Json), program)
        .0
        .iter()
        .map(|line| serde_json::from_str(&line.text).unwrap())
        .collect()
}

pub fn nodes(picture: &Value) -> &[Value] {
    picture["nodes"].as_array().unwrap()
}

#[test]
fn no_two_nodes_overlap() {
    fn property(term: Term) {
        for picture in pictures(with(options(Lambda), |options| options.limits.steps = Some(15)), &format!("{term:?}"))
        {
            let mut places: Vec<_> =
                nodes(&picture).iter().map(|node| (node["y"].as_i64().unwrap(), node["x"].as_i64().unwrap())).collect();
            places.sort();
            assert!(places.windows(2).all(|two| two[0].0 != two[1].0 || two[1].1 - two[0].1 >= 40), "{picture}");
        }
    }
    check(40, property as fn(Term));
}

#[test]
fn a_shared_node_is_drawn_once_and_untouched_nodes_stay_put() {
    let steps = pictures(options(Iswim), "(S mult I (2 + 3), (7, 9))");
    let labelled = |step: usize, label: &str| {
        nodes(&steps[step]).iter().filter(|node| node["label"] == label).cloned().collect::<Vec<_>>()
    };
    let [five] = &labelled(2, "5")[..] else { panic!("5 is drawn once") };
    assert_eq!(
        nodes(&steps[2]).iter().filter(|node| node["edges"].as_array().unwrap().contains(&five["id"])).count(),
        2
    );
    assert!((1..4).all(|step| labelled(step, "9")[0]["x"] == labelled(0, "9")[0]["x"]));
}

#[test]
fn a_small_graph_is_not_stretched_for_the_large_ones_after_it() {
    let steps = pictures(Options::default(), "row = (f n -> ^ f n (f 1))\nack = (m -> ^ row m s)\n(ack 2 3)");
    let places = nodes(&steps[0]).iter().map(|node| node["x"].as_i64().unwrap());
    assert!(places.clone().max().unwrap() - places.min().unwrap() < 300);
}

#[test]
fn a_large_graph_is_cut_off() {
    let whole = with(options(Lambda), |options| options.whole_graph = true);
    let picture = &pictures(whole, &format!("f{}", " x".repeat(1000)))[0];
    assert!(
        picture["cut"] == true && nodes(picture).len() <= 250 && picture["svg"].as_str().unwrap().contains("cut off")
    );
}

#[test]
fn the_pictures_in_the_docs_are_current() {
    let lazily = with(options(Iswim), |options| options.evaluation = Some(Evaluation::Lazy));
    let one_step = with(lazily.clone(), |options| options.shown_steps = Some(2..=2));
    let figures = [
        ("docs/pictures/square.svg", options(Iswim), "C I 5 (S mult I)"),
        ("docs/pictures/sharing.svg", lazily, "S mult I (plus 2 3)"),
        ("docs/pictures/knot.svg", options(Lambda), "Y (K a)"),
        ("docs/pictures/total.svg", options(Miranda), "total [] = 0\ntotal (n:ns) = n + total ns\nmain = total []"),
        ("docs/pictures/factorial.svg", one_step, "Y (λf n. if n = 0 then 1 else n * f (n - 1)) 3"),
    ];
    for (path, options, program) in figures {
        let (lines, ended) = lesson(TRACE, &formatted(options, Format::Svg), program);
        ended.unwrap();
        let drawn = text(&lines);
        if std::env::var("TRYCMD").is_ok_and(|mode| mode == "overwrite") {
            std::fs::write(path, &drawn).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == drawn, "{path} is out of date");
    }
}
