//! The binary: files, streams, signals and exit statuses.

use crate::harness::*;
use std::io::Write;
#[cfg(unix)]
use std::io::{BufRead, BufReader};

const ENDLESS: &str = "(^ (x -> % (s x) 7) (** 10 30) 0)";

#[test]
fn an_option_before_a_subcommand_counts_or_is_refused() {
    assert_eq!(kapsi(&["--lang", "iswim", "equal", "1 + 1", "2"], "").status, 0);
    for misplaced in [&["-e", "1"][..], &["-i", "file"], &["--show-types"], &["--as", "number"]] {
        let ran = kapsi(&[misplaced, &["trace", "-e", "2"]].concat(), "");
        assert!(ran.status == 2 && ran.err.contains(misplaced[0]), "{misplaced:?}: {}", ran.err);
    }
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
fn every_language_as_people_save_and_paste_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bibliothèque.LC"), "id := λx. x").unwrap();
    let cases = [
        ("LC", "#import “bibliothèque.LC”\nid (𝜆x′. x′)\n", "λx. x  -- I, id"),
        ("L", "𝜆x. x\n", "λx. x"),
        ("ISWIM", "(𝜆x → x − 1) 5\n", "4"),
        ("LAM", "let i = 𝜆x. x\nin i i\n", "λx. x"),
        ("BLC", "00 10\n", "λ"),
    ];
    for (extension, text, expected) in cases {
        let path = folder.path().join(format!("mön fichier.{extension}"));
        for bytes in as_saved(text) {
            std::fs::write(&path, &bytes).unwrap();
            let ran = finish(command().arg(&path), "");
            assert!(ran.out.starts_with(expected), "{bytes:?}: {}{}", ran.out, ran.err);
        }
    }
    assert!(kapsi(&["-e", "(x → x)"], "").err.contains("U+2192"));
}

#[test]
fn half_a_result_does_not_replace_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("results.txt");
    let write = |first: &str, second: &str| {
        finish(command().args(["-e", first, "-e", second, "-o"]).arg(&path), "");
        std::fs::read_to_string(&path).unwrap()
    };
    assert_eq!(write("1", "(** 2 (** 10 30))"), "1\n");
    assert_eq!(write("2", "3"), "2\n3\n");
    assert_eq!(write("4", "(** 2 (** 10 30))"), "2\n3\n");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for arguments in [&["-e", "1"][..], &["trace", "-e", "(s 1)"], &["prelude"], &["man"]] {
        let ran = finish(command().args(arguments).stdout(std::fs::File::create("/dev/full").unwrap()), "");
        assert!(ran.status == 2 && ran.err.contains("cannot write"), "{}", ran.err);
    }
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
fn an_interrupt_ends_the_process_by_its_signal_after_the_results_so_far() {
    use std::os::unix::process::ExitStatusExt;
    let mut child = command().args(["-e", "1", "-e", ENDLESS]).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
fn equal_goes_through_the_translation_of_control_and_state() {
    let cases = [("1 + callcc (λk. k 2)", "3", 0), ("λx. !x", "λy. 0", 1), ("callcc (λk. 1)", "λy. fix", 1)];
    for (a, b, status) in cases {
        assert_eq!(kapsi(&["equal", "--lang", "iswim", a, b], "").status, status, "{a}");
    }
}
