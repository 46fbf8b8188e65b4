//! Runs a case's commands in a temporary folder.

use super::case::{Case, Gear, takes_a_gear};
use crate::harness::{command, peak_so_far};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// How much longer than a release build a debug build may take, on a busy machine.
const SLOWDOWN: u64 = 6;

pub struct Outcome {
    /// None if a signal has ended it.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub megabytes: usize,
    /// Where it has run. The folder lasts as long as this does.
    pub folder: TempDir,
}

pub fn run(case: &Case, gear: Gear) -> Result<Outcome, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in &case.files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, case.encoding.encode(text)).unwrap();
    }
    for name in &case.samples {
        let sample = Path::new("tests/samples").join(name);
        fs::copy(&sample, folder.path().join(sample.file_name().unwrap())).unwrap();
    }
    let limit = Duration::from_secs(SLOWDOWN * case.seconds.unwrap_or(20));
    let first = call(&case.args, gear, case.stdin.as_bytes(), folder, limit)?;
    match &case.then {
        None => Ok(first),
        Some(then) if first.status == Some(0) => call(then, gear, &first.stdout, first.folder, limit),
        Some(_) => Err(format!("the first command has failed: {}", first.stderr)),
    }
}

fn call(args: &[String], gear: Gear, input: &[u8], folder: TempDir, limit: Duration) -> Result<Outcome, String> {
    // Unlike pipes, files never hold the command up.
    let streams = tempfile::tempdir().unwrap();
    let [stdin, stdout, stderr] = ["in", "out", "err"].map(|name| streams.path().join(name));
    fs::write(&stdin, input).unwrap();
    let mut child = command()
        .args(gear.flag().filter(|_| takes_a_gear(args)))
        .args(args)
        .current_dir(&folder)
        .stdin(fs::File::open(&stdin).unwrap())
        .stdout(fs::File::create(&stdout).unwrap())
        .stderr(fs::File::create(&stderr).unwrap())
        .spawn()
        .unwrap();

    let start = Instant::now();
    let mut megabytes = 0;
    while child.try_wait().unwrap().is_none() && start.elapsed() < limit {
        megabytes = peak_so_far(child.id()).map_or(megabytes, |bytes| bytes >> 20);
        std::thread::sleep(Duration::from_millis(1));
    }
    let hangs = child.try_wait().unwrap().is_none();
    if hangs {
        child.kill().unwrap();
    }
    let status = child.wait().unwrap().code();
    if hangs {
        return Err(format!("it has not ended after {limit:?}"));
    }
    let stderr = String::from_utf8_lossy(&fs::read(stderr).unwrap()).into_owned();
    Ok(Outcome { status, stdout: fs::read(stdout).unwrap(), stderr, megabytes, folder })
}
