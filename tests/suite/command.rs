//! The binary: files, streams, signals and exit statuses.

use crate::harness::*;
use std::io::{BufRead, BufReader, Write};

const ENDLESS: &str = "(^ (x -> % (s x) 7) (** 10 30) 0)";

#[test]
fn exit_statuses() {
    assert_eq!(kapsi(&["-e", "(s 1)"], "").status, 0);
    assert_eq!(kapsi(&["--no-such-option"], "").status, 2);
    assert_eq!(kapsi(&["no-such-file.mini"], "").status, 2);
    let wrong = kapsi(&[], "(s 1)\n(s s)");
    assert_eq!((wrong.status, &*wrong.out), (1, ""));
    let stopped = kapsi(&["--max-steps", "1K", "-e", "(s 1)", "-e", ENDLESS], "");
    assert_eq!((stopped.status, &*stopped.out), (3, "2\n"));
}

#[test]
fn files_come_in_order_and_before_texts() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["1", "2", "3"] {
        std::fs::write(folder.path().join(name), name).unwrap();
    }
    assert_eq!(
        finish(command().current_dir(&folder).args(["-e", "5", "1", "-i", "2", "3", "-"]), "4").out,
        "1\n2\n3\n4\n5\n"
    );
}

/// A text in the ways that editors save it.
pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let replaced = [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{A0}"), (" ", " \u{200B} "), ("\n", " \n")];
    let texts =
        replaced.map(|(old, new)| text.replace(old, new)).into_iter().chain([marked.clone(), text.trim_end().into()]);
    texts.map(String::into_bytes).chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]).collect()
}

#[test]
fn files_as_people_save_them() {
    for bytes in as_saved("# Größe\ndouble = (x -> + x x)\n\n(κ (double 21) 0)\n") {
        assert_eq!(kapsi(&[], &bytes).out, "42\n", "{bytes:?}");
    }
    assert_eq!(kapsi(&[], b"# Gr\xF6\xDFe\n7").out, "7\n");
    assert!(kapsi(&[], b"(s \xF6)").err.contains("<stdin>:1:4"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = command().spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(format!("1\n{ENDLESS}").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn an_interrupt_gives_status_130_after_the_results_so_far() {
    let mut child = command().args(["-e", "1", "-e", ENDLESS]).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
