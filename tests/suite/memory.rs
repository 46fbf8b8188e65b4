//! The process stays within 1.25 times `--max-memory`, plus 16 MB and its sources.

use crate::harness::peak_so_far;
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

const MB: usize = 1 << 20;
const LIMIT: usize = 16 * MB;
const DONE: i32 = 0;
const REFUSED: i32 = 3;

/// Runs a command on a file of this name and text, which is to end with `expected` and within the bound.
#[track_caller]
fn stays_within(arguments: &str, name: &str, text: &str, expected: i32) {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join(name);
    let errors = folder.path().join("errors");
    fs::write(&source, text).unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_kapsi"))
        .args(arguments.split_whitespace())
        .args(["--max-memory", &LIMIT.to_string()])
        .arg(&source)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&errors).unwrap())
        .spawn()
        .unwrap();

    // The last figure counts: the first may be from before the process has become kapsi.
    let mut peak = 0;
    let status = loop {
        peak = peak_so_far(child.id()).unwrap_or(peak);
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        sleep(Duration::from_millis(1));
    };

    let message = fs::read_to_string(&errors).unwrap();
    assert_eq!(status.code(), Some(expected), "{arguments} {name}: {message}");
    assert!(expected != REFUSED || message.contains("--max-memory"), "{arguments} {name}: {message}");
    let bound = LIMIT + LIMIT / 4 + 16 * MB + text.len();
    assert!(peak <= bound, "{arguments} {name} took {} MB, and may take {} MB", peak / MB, bound / MB);
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    [open.repeat(depth), core.into(), close.repeat(depth)].concat()
}

#[test]
fn a_long_comment_costs_nothing() {
    let comment = "a".repeat(40 * MB);
    stays_within("", "comment.lc", &format!("x -- {comment}"), DONE);
    stays_within("", "comment.mini", &format!("# {comment}\n1"), DONE);
}

#[test]
fn a_token_may_lie_anywhere_on_a_long_line() {
    let name = "a".repeat(5000);
    stays_within("", "names.iswim", &format!("(λ{name}. {}{name}) 1", format!("{name} + ").repeat(20)), DONE);
    stays_within("", "sum.iswim", &format!("(λx. {}x) 1", "if x >= 10 then 100 else ".repeat(1000)), DONE);
}

#[test]
fn large_sources_are_refused() {
    let many = 500_000;
    stays_within("", "deep.mini", &nested(4 * many, "(", "1", ")"), REFUSED);
    stays_within("", "definitions.mini", &numbered(many, |n| format!("a{n} = {n}\n")), REFUSED);
    stays_within("", "parameters.mini", &format!("{} -> 1", numbered(many, |n| format!("a{n} "))), REFUSED);
    stays_within("", "name.lc", &"a".repeat(10 * MB), REFUSED);
    stays_within("", "names.lc", &numbered(many, |n| format!("a{n} ")), REFUSED);
    stays_within("", "definitions.l", &numbered(many, |n| format!("a{n} := x\n")), REFUSED);
    stays_within("", "sum.iswim", &nested(many, "1+", "1", ""), REFUSED);
    stays_within("", "lets.lam", &format!("let {} in x", numbered(many, |n| format!("a{n} = x;"))), REFUSED);
    stays_within("", "deep.blc", &nested(4 * many, "00", "10", ""), REFUSED);
    stays_within("check", "workings.lc", &"(λy. y) x\n→ x\n".repeat(many), REFUSED);
}

#[test]
fn large_texts_are_refused() {
    let long = "a".repeat(200);
    stays_within("", "result.lc", &format!("18 (λx. x x) {long}"), REFUSED);
    stays_within("--show-types", "type.mini", &format!("p = x -> *&* x x\n{}", nested(23, "p (", "1", ")")), REFUSED);
    let doubling = numbered(22, |n| format!("a{} := a{n} a{n}\n", n + 1));
    stays_within("inspect", "doubling.lc", &format!("{doubling}a22"), REFUSED);
    stays_within("trace --strategy applicative --format html", "growing.lc", &format!("18 (λx. x x) {long}"), REFUSED);
}

#[test]
fn what_fits_is_shown() {
    let wide = format!("(λy. y) {}", "x ".repeat(20_000));
    for arguments in ["--width 80", "explain", "inspect --format json", "trace --format html", "trace --machine terms"]
    {
        stays_within(arguments, "wide.lc", &wide, DONE);
    }
    stays_within("--width 80", "result.lc", "18 (λx. x x) a", DONE);
}
