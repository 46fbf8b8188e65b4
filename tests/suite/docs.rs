//! The commands in the docs and the example programs give what the docs say. `TRYCMD=overwrite` updates them.

use std::path::Path;

#[test]
fn commands_in_the_docs() {
    trycmd::TestCases::new().case("README.md").case("docs/*.md").case("examples/README.md").env("NO_COLOR", "1");
}

/// trycmd would turn its backslashes into slashes.
#[test]
fn the_latex_in_the_docs() {
    let printed =
        crate::harness::kapsi(&["explain", "--lang", "lambda", "--format", "latex", "-e", "λx y. y x"], "").out;
    assert!(printed.starts_with(r"\begin{align*}"));
    assert!(std::fs::read_to_string("docs/teaching.md").unwrap().contains(&printed));
}

#[test]
fn every_example_program_is_run_by_the_docs() {
    let (index, mut folders) =
        (std::fs::read_to_string("examples/README.md").unwrap(), vec![Path::new("examples").to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_name().unwrap().to_string_lossy().into_owned();
            assert!(kapsi::Language::of_file(&name).is_none() || index.contains(&name), "{name} is not listed");
            if path.is_dir() {
                folders.push(path);
            }
        }
    }
}
