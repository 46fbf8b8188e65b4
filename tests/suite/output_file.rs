//! `-o` loses nothing. Every link here is made in a temporary folder.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use tempfile::TempDir;

use crate::harness::*;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = command();
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.command(arguments), "")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn a_file_that_the_command_reads_is_refused() {
    let own = "id := λx. x\n";
    let folder =
        Folder::with(&[("own.lc", own), ("main.lc", "#import \"own.lc\"\nid a\n→ a\n"), ("w.lc", "I a\n→ a\n")]);
    symlink("own.lc", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("own.lc"), folder.path("hard")).unwrap();
    fs::write(folder.path("run.lc"), "#import \"own.lc\"\nid a\n").unwrap();
    let commands = ["own.lc", "run.lc", "trace run.lc", "equal -i own.lc a a", "equal -i run.lc a a", "cps run.lc"];
    let markings = ["check own.lc", "check w.lc own.lc", "check -i own.lc w.lc", "check w.lc main.lc"];
    for arguments in commands.into_iter().chain(markings) {
        for output in ["own.lc", "./own.lc", "soft", "hard"] {
            let ran = folder.run(&format!("{arguments} -o {output}"));
            assert_eq!((ran.status, &*folder.read("own.lc")), (2, own), "{arguments} -o {output}: {}", ran.err);
            assert!(ran.err.contains("choose another file"), "{}", ran.err);
        }
    }
    let redirected =
        folder.command("--lang lambda -o own.lc").stdin(File::open(folder.path("own.lc")).unwrap()).output();
    assert_eq!((redirected.unwrap().status.code(), &*folder.read("own.lc")), (Some(2), own));
}

#[test]
fn a_report_that_marks_nothing_replaces_nothing() {
    let folder = Folder::with(&[("own.lc", "a := b"), ("broken.lc", "b := (\n#import \"own.lc\"\na\n→* b\n")]);
    for script in ["broken.lc", "missing.lc"] {
        assert_ne!(folder.run(&format!("check {script} -o own.lc")).status, 0);
        assert_eq!(folder.read("own.lc"), "a := b");
    }
}

#[test]
fn a_file_keeps_its_mode_and_its_links() {
    let folder = Folder::with(&[("out", "old")]);
    fs::set_permissions(folder.path("out"), Permissions::from_mode(0o640)).unwrap();
    symlink("out", folder.path("soft")).unwrap();
    assert_eq!(folder.run("-e 1 -o soft").status, 0);
    assert!(folder.path("soft").is_symlink());
    assert_eq!(folder.read("out"), "1\n");
    fs::hard_link(folder.path("out"), folder.path("hard")).unwrap();
    assert_eq!(folder.run("-e 2 -o out").status, 0);
    assert_eq!(folder.read("hard"), "2\n");
    assert_eq!(folder.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = Folder::with(&[("out", "old")]);
    fs::set_permissions(folder.path("out"), Permissions::from_mode(0o444)).unwrap();
    let ran = folder.run("-e 1 -o out");
    assert!(ran.status == 2 && ran.err.contains("read-only"), "{}", ran.err);
    assert_eq!(folder.read("out"), "old");
}

#[test]
fn a_dangling_link_is_followed_and_a_ring_of_links_is_an_error() {
    let folder = Folder::with(&[]);
    symlink("second", folder.path("first")).unwrap();
    symlink("out", folder.path("second")).unwrap();
    assert_eq!(folder.run("-e 1 -o first").status, 0);
    assert_eq!(folder.read("out"), "1\n");
    symlink("ring", folder.path("ring")).unwrap();
    assert_eq!(folder.run("-e 1 -o ring").status, 2);
    assert!(["first", "second", "ring"].iter().all(|link| folder.path(link).is_symlink()));
}

#[test]
fn a_link_to_standard_output_is_written_through() {
    let folder = Folder::with(&[("log", "earlier\n")]);
    symlink("/dev/fd/1", folder.path("stdout")).unwrap();
    assert_eq!(folder.run("-e 1 -o stdout").out, "1\n");
    let log = File::options().append(true).open(folder.path("log")).unwrap();
    assert!(folder.command("-e 2 -o stdout").stdout(log).status().unwrap().success());
    assert_eq!(folder.read("log"), "earlier\n2\n");
    assert!(folder.path("stdout").is_symlink());
}

#[test]
fn a_run_that_is_terminated_leaves_no_draft() {
    // A pipe holds the run up after its first file, which is unreadable, has been reported.
    let folder = Folder::with(&[("out", "old"), ("w.lc", "I a\n→ a\n")]);
    let mut child = folder.command("check w.lc missing.lc - -o out").spawn().unwrap();
    let mut complaint = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut complaint).unwrap();
    assert!(complaint.contains("missing.lc"), "{complaint}");
    let _input = child.stdin.take();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), None);
    assert_eq!(folder.read("out"), "old");
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 2);
}
