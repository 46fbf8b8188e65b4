//! Runs the cases in `tests/cases/*.toml`: command lines, each with what it must print. `case.rs` has their keys.
//!
//! `KAPSI_CASES=ski,find cargo test --test suite cases` runs only `ski.toml` and `find.toml`.

mod case;
mod checks;
mod launch;

use case::{Case, CaseFile};
use std::sync::Mutex;
use std::{env, fs, panic, thread};

/// The names of the files to run, without their extension.
fn topics() -> Vec<String> {
    if let Ok(chosen) = env::var("KAPSI_CASES") {
        return chosen.split(',').map(str::to_owned).collect();
    }
    let paths = fs::read_dir("tests/cases").unwrap().map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml"));
    files.map(|path| path.file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

fn read(topic: &str) -> Vec<Case> {
    let path = format!("tests/cases/{topic}.toml");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    toml::from_str::<CaseFile>(&text).unwrap_or_else(|error| panic!("{path}: {error}")).case
}

/// Runs a case in each of its gears, and says what is wrong in the first that fails.
fn verify(case: &Case) -> Result<(), String> {
    for gear in case.gears() {
        let outcome = launch::run(case, gear).and_then(|outcome| checks::all(case, &outcome));
        outcome.map_err(|fault| format!("({gear:?}) {fault}"))?;
    }
    Ok(())
}

#[test]
fn every_case_holds() {
    let topics = topics();
    let mut cases = Vec::new();
    for topic in &topics {
        cases.extend(read(topic).into_iter().map(|case| (topic, case)));
    }
    assert!(!cases.is_empty());

    let waiting = Mutex::new(cases.iter());
    let next = || waiting.lock().unwrap().next();
    let failures = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((topic, case)) = next() {
                    // The readers of terms panic on what is no term.
                    let verdict = panic::catch_unwind(|| verify(case));
                    if let Err(fault) = verdict.unwrap_or(Err("its check has panicked, as is shown above".into())) {
                        failures.lock().unwrap().push(format!("FAIL {topic}: {}: {fault}", case.name));
                    }
                }
            });
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    assert!(failures.is_empty(), "{} of {} cases fail:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

#[test]
fn the_runner_refuses_an_unknown_key_and_notices_each_kind_of_fault() {
    let parse =
        |keys: &str| toml::from_str::<Case>(&format!("name = 'K'\nargs = ['--lang', 'ski', '-e', 'K']\n{keys}"));
    assert!(parse("stdot = 'K'").is_err());
    assert_eq!(verify(&parse("terms = ['K']").unwrap()), Ok(()));
    let false_claims = [
        "exit = 1",
        "stdout = 'K'",
        "sha256 = '00'",
        "terms = ['S']",
        "terms = ['K', 'K']",
        "ends = 'S'",
        "rules = ['K']",
        "stdout_has = ['S']",
        "stdout_lacks = ['K']",
        "stderr_has = ['K']",
        "stdout_counts = { K = 2 }",
        "files_after = { out = 'K' }",
        "combinator = { over = 'S', does = 'ab=a' }",
        "combinator = { over = 'K', does = 'ab=b' }",
        "combinator = { over = 'K', does = 'ab=a', leaves = 2 }",
        "combinator = { over = 'K', does = 'ab=a', at_most = 0 }",
        "then = ['--lang', 'blc']",
    ];
    for claim in false_claims {
        assert!(verify(&parse(claim).unwrap()).is_err(), "{claim}");
    }
}
