//! Pictures and LaTeX at the size at which they are shown.

use crate::harness::{check, command, finish, kapsi, options, with};
use crate::pure_terms::Term;
use crate::teaching::{EXPLAIN, TRACE, formatted, lesson, marked, nodes, pictures, text};
use kapsi::Language::{Iswim, Lambda, Miranda};
use kapsi::{ErrorKind, Evaluation, Format, Options};
use serde_json::{Value, json};
use std::collections::HashSet;

const FACTORIAL: &str = "fac n = if n = 0 then 1 else n * fac (n - 1)\nfac 3";

const FIXED_POINT: &str = "Y (λf n. if n = 0 then 1 else n * f (n - 1)) 3";

fn lazily() -> Options {
    with(options(Iswim), |options| options.evaluation = Some(Evaluation::Lazy))
}

fn attribute(svg: &str, name: &str) -> f32 {
    svg.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap().parse().unwrap()
}

/// Programs that a lecture might go through.
fn lectures() -> Vec<(Options, &'static str)> {
    let mut lectures = Vec::new();
    for program in [FIXED_POINT, FACTORIAL, "letrec fac n = if n = 0 then 1 else n * fac (n - 1) in fac 3"] {
        lectures.extend([(options(Iswim), program), (lazily(), program)]);
    }
    let cyclic = "fibs = 0 : 1 : map2 (+) fibs (tl fibs)\nmain = fibs ! 3";
    for script in ["main = take 3 (map (*2) [1..])", "main = foldr (+) 0 [1..12]", cyclic] {
        lectures.push((options(Miranda), script));
    }
    lectures
}

#[test]
fn every_step_of_a_lecture_fits_a_screen_and_has_few_crossings() {
    for (options, program) in lectures() {
        let steps = pictures(options.clone(), program);
        assert!(steps.len() > 40 && steps[steps.len() - 1]["next"].is_null(), "{program}");
        for picture in steps {
            let svg = picture["svg"].as_str().unwrap();
            // This is what Present leaves of 1280 × 720.
            let scale = (860.0 / attribute(svg, "width")).min(540.0 / attribute(svg, "height"));
            assert!(scale * attribute(svg, "font-size") >= 16.0 && picture["cut"] == false, "{}", picture["term"]);
            assert!(crossings(svg) <= 3, "{}", picture["term"]);
            let has_redex = nodes(&picture).iter().any(|node| node["redex"] == true && node["edges"] == json!([]));
            assert_eq!(has_redex, !picture["next"].is_null(), "{}", picture["term"]);
        }
        for page in lesson(TRACE, &with(formatted(options, Format::Svg), |options| options.pages = true), program).0 {
            let fits = attribute(&page.text, "width") <= 1280.0 && attribute(&page.text, "height") <= 720.0;
            assert!(fits, "{program}: {:?}", page.page);
        }
    }
}

fn labels(picture: &Value, wanted: impl Fn(&Value) -> bool) -> Vec<&str> {
    nodes(picture).iter().filter(|node| wanted(node)).map(|node| node["label"].as_str().unwrap()).collect()
}

fn boxes(picture: &Value) -> Vec<&str> {
    labels(picture, |node| node["folded"] == true)
}

#[test]
fn the_variables_of_a_rule_are_boxes_that_can_be_opened() {
    let step = &pictures(lazily(), FIXED_POINT)[2];
    assert_eq!(boxes(step), ["C (B (if) (C (=) 0)) 1", "B (S (*)) (C B …)"]);
    assert_eq!(labels(step, |node| node["tag"] == "#1"), ["@"]);

    let first = nodes(step).iter().find(|node| node["folded"] == true).unwrap()["id"].as_u64().unwrap();
    let opened = &pictures(with(lazily(), |options| options.opened_boxes = vec![first]), FIXED_POINT)[2];
    assert_eq!(boxes(opened), ["B (S (*)) (C B …)"]);
    assert!(opened["svg"].as_str().unwrap().contains(&format!("data-box='{first}'")));
    assert_eq!(labels(opened, |node| node["label"] == "C").len(), 2);

    let whole = pictures(with(lazily(), |options| options.whole_graph = true), FIXED_POINT);
    assert!(whole.iter().all(|step| boxes(step).is_empty()));
}

#[test]
fn a_long_way_to_the_redex_starts_in_a_box() {
    let steps = pictures(options(Iswim), &FACTORIAL.replace("fac 3", "fac 30"));
    let contexts: Vec<&str> = steps.iter().map(|step| nodes(step)[0]["label"].as_str().unwrap()).collect();
    assert!(contexts.contains(&"30 * (29 * •)"), "{contexts:?}");
    assert!(contexts.iter().any(|label| label.starts_with("… 1") && label.contains('•')), "{contexts:?}");
}

#[test]
fn a_constructor_is_one_node() {
    let script = "tree ::= Leaf | Node tree num tree\nmain = ([1,2], Node Leaf 3 Leaf)";
    let step = pictures(options(Miranda), script).pop().unwrap();
    assert_eq!(labels(&step, |_| true), [",", ":", "Node", "1", ":", "Leaf", "3", "Leaf", "2", "[]"]);
    let fields: Vec<_> = nodes(&step)[5..8].iter().map(|node| node["x"].as_i64().unwrap()).collect();
    assert!(fields.is_sorted() && nodes(&step)[2]["edges"].as_array().unwrap().len() == 3, "{step}");
}

#[test]
fn a_picture_has_each_node_once_and_the_labels_of_its_caption() {
    fn property(term: Term) {
        for picture in pictures(with(options(Lambda), |options| options.limits.steps = Some(25)), &format!("{term:?}"))
        {
            let ids: HashSet<_> = nodes(&picture).iter().map(|node| node["id"].as_u64()).collect();
            assert_eq!(ids.len(), nodes(&picture).len(), "{picture}");
            for node in nodes(&picture) {
                let edges = nodes(&picture).iter().flat_map(|user| user["edges"].as_array().unwrap());
                let is_shared = edges.filter(|&end| *end == node["id"]).count() > 1;
                match node["tag"].as_str() {
                    Some(tag) => assert!(picture["term"].as_str().unwrap().contains(&format!("{tag}=")), "{picture}"),
                    None => assert!(!is_shared || node["label"] != "@", "{picture}"),
                }
            }
        }
    }
    check(60, property as fn(Term));
}

#[test]
fn a_function_is_its_name_until_it_is_called() {
    let lines = marked(TRACE, &options(Iswim), FACTORIAL);
    let call = lines.iter().position(|line| line == "→ 3 * «fac 2»  -- -").unwrap();
    assert!(lines[call + 1].ends_with("(B fac (C (-) 1))) 2»  -- fac") && !lines.concat().contains('#'), "{lines:#?}");
    assert_eq!(marked(TRACE, &options(Lambda), "I TRUE"), ["«I TRUE»", "→ «TRUE»  -- I", "= K  -- TRUE"]);
}

#[test]
fn an_overwritten_node_keeps_both_its_arrows() {
    for program in ["let sqr x = mult x x in sqr (3 + 4)", "n = 3 + 4\nlet sqr x = mult x x in sqr n"] {
        let steps = pictures(lazily(), program);
        let step = steps.iter().find(|step| step["rule"] == "+").unwrap();
        let [seven] = nodes(step).iter().filter(|node| node["label"] == "7").collect::<Vec<_>>()[..] else {
            panic!("{step}")
        };
        let users = nodes(step).iter().filter(|node| node["edges"].as_array().unwrap().contains(&seven["id"]));
        assert!(seven["overwritten"] == true && users.count() == 2 && nodes(step)[0]["spine"] == true, "{step}");
    }
}

#[test]
fn a_stuck_term_has_no_redex() {
    for machine in ["graph", "terms"] {
        let ran =
            kapsi(&["trace", "--lang", "iswim", "--machine", machine, "--format", "json", "-e", "fst (2 + 3)"], "");
        assert!(ran.out.lines().last().unwrap().contains(r#""redex":null,"next":null"#), "{}", ran.out);
    }
}

/// The edges of a picture, each as many short lines.
fn edges(svg: &str) -> Vec<Vec<[f32; 2]>> {
    let paths =
        svg.split("<path class=\"e").skip(1).map(|path| path.split(" d=\"").nth(1).unwrap().split('"').next().unwrap());
    let edge = |way: &str| {
        let mut points: Vec<[f32; 2]> = Vec::new();
        for piece in way.split(['L', 'C']) {
            let numbers: Vec<f32> = piece.split(' ').map(|number| number.parse().unwrap()).collect();
            let own: Vec<[f32; 2]> = numbers.chunks(2).map(|two| [two[0], two[1]]).collect();
            let (Some(&a), &[b, c, d]) = (points.last(), &own[..]) else {
                points.extend(own);
                continue;
            };
            let at = |t: f32, axis: usize| {
                let u = 1.0 - t;
                u * u * u * a[axis] + 3.0 * u * t * (u * b[axis] + t * c[axis]) + t * t * t * d[axis]
            };
            points.extend((1..=30).map(|step| [0, 1].map(|axis| at(step as f32 / 30.0, axis))));
        }
        points
    };
    paths.flat_map(|path| path.split('M').skip(1)).map(edge).collect()
}

/// The pairs of edges that cross.
fn crossings(svg: &str) -> usize {
    let is_left = |a: [f32; 2], b: [f32; 2], c: [f32; 2]| (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
    let cross = |p: &[[f32; 2]], q: &[[f32; 2]]| {
        is_left(p[0], p[1], q[0]) != is_left(p[0], p[1], q[1]) && is_left(q[0], q[1], p[0]) != is_left(q[0], q[1], p[1])
    };
    let edges = edges(svg);
    let mut count = 0;
    for (index, first) in edges.iter().enumerate() {
        let crosses = |second: &&Vec<_>| first.windows(2).any(|p| second.windows(2).any(|q| cross(p, q)));
        count += edges[..index].iter().filter(crosses).count();
    }
    count
}

#[test]
fn no_basic_rule_has_a_crossing() {
    for rule in ["S f g x", "K x y", "I x", "B f g x", "C f g x", "Y f", "W f x", "S' c f g x", "S mult I (plus a b)"] {
        let language = if rule.contains("mult") { Lambda } else { kapsi::Language::Ski };
        for picture in pictures(options(language), rule) {
            assert_eq!(crossings(picture["svg"].as_str().unwrap()), 0, "{}", picture["term"]);
        }
    }
    assert!(pictures(options(Lambda), "Y f")[1]["svg"].as_str().unwrap().contains("e cycle"));
    let whole = pictures(with(lazily(), |options| options.whole_graph = true), FIXED_POINT);
    assert!(whole.iter().any(|picture| crossings(picture["svg"].as_str().unwrap()) > 3));
}

#[test]
fn steps_can_be_chosen_and_saved_one_by_one() {
    let trace = ["trace", "--lang", "iswim", "-e", "S mult I 5"];
    assert_eq!(kapsi(&[&trace[..], &["--step", "1..2"]].concat(), "").out, "→ mult 5 (I 5)  -- S\n→ mult 5 5  -- I\n");
    let past = kapsi(&[&trace[..], &["--step", "4"]].concat(), "");
    assert!(past.status == 2 && past.err.contains("no step 4") && past.err.contains("step 3"), "{}", past.err);
    assert_eq!(kapsi(&["trace", "--lang", "lambda", "-e", "Y (λr x. r (f x)) a", "--step", "2"], "").status, 0);

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        finish(command().current_dir(&folder).args(trace).args(["--step", "1..", "-o", "s%02d.svg"]), "").status,
        0
    );
    let mut names: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["s01.svg", "s02.svg", "s03.svg"]);
    let saved = std::fs::read_to_string(folder.path().join("s01.svg")).unwrap();
    assert!(saved.contains("mult 5 (I 5)") && saved.contains("I x → x") && !saved.contains("<style"), "{saved}");

    std::fs::write(folder.path().join("p0"), "I 1").unwrap();
    assert_eq!(
        finish(command().current_dir(&folder).args(["trace", "--lang", "iswim", "p0", "-o", "p%d"]), "").status,
        2
    );
}

#[test]
fn one_svg_stays_within_what_converters_take() {
    let (lines, ended) = lesson(TRACE, &formatted(options(Iswim), Format::Svg), &FACTORIAL.replace("fac 3", "fac 30"));
    let error = ended.unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.hint().unwrap().contains("--format html"), "{error}");
    assert!(attribute(&text(&lines), "height") <= 32_767.0);
}

#[test]
fn latex_rows_and_blocks_are_short() {
    let latex = text(&lesson(EXPLAIN, &formatted(options(Lambda), Format::Latex), "λa b c d e f Γ. Γ f e d c b a Δ").0);
    assert!(latex.contains("\\Gamma") && !latex.contains("U+") && latex.contains("\\displaybreak"));
    assert!(latex.split("\\begin{align*}").all(|block| block.lines().count() <= 122));
    assert!(latex.lines().all(|row| row.matches("\\mathsf").count() <= 24), "{latex}");
}

#[test]
fn tikz_pictures_of_one_expression_share_a_paragraph_and_leave_wrapping_to_tex() {
    let tikz = |program| text(&lesson(TRACE, &formatted(options(Iswim), Format::Tikz), program).0);
    let small = tikz("S K K x\nK a b");
    let paragraphs: Vec<_> =
        small.split("\n\n").map(|paragraph| paragraph.matches("\\begin{tikzpicture}").count()).collect();
    assert!(paragraphs == [3, 2] && !small.contains("text width"), "{small}");
    assert!(tikz(FIXED_POINT).contains("text width=\\linewidth"));
}

#[test]
fn a_page_unfolds_no_graph_that_is_very_large() {
    let pictures = |items: usize| {
        let program = format!("K 1 ({})", vec!["a"; items].join(" "));
        let mut options = formatted(lazily(), Format::Html);
        options.shown_steps = Some(0..=0);
        text(&lesson(TRACE, &options, &program).0).matches("<svg").count()
    };
    assert_eq!([3, 40, 100].map(pictures), [1, 2, 1]);
}
