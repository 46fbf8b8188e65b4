//! The `kapsi` binary beside other implementations of the same programs, in alternating runs. A peer that is not
//! installed is passed over. `docs/performance.md` says what each needs.

mod scheme;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 5;

/// `fib.iswim`, timed without Python's start-up.
const FIB: &str = "import sys, time
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)
start = time.perf_counter()
print(fib(30))
print(time.perf_counter() - start, file=sys.stderr)";

/// What a program printed, and the seconds it took.
type Timed = (Vec<u8>, f64);

/// Runs a command to its end. One that writes a number to standard error is taken to have timed itself.
fn timed(command: &mut Command, input: &[u8]) -> Option<Timed> {
    let mut file = tempfile::NamedTempFile::new().ok()?;
    file.write_all(input).ok()?;
    let started = Instant::now();
    let output = command.stdin(Stdio::from(file.reopen().ok()?)).output().ok()?;
    let own = String::from_utf8_lossy(&output.stderr).trim().parse().ok();
    output.status.success().then(|| (output.stdout, own.unwrap_or(started.elapsed().as_secs_f64())))
}

fn kapsi(arguments: &[&str], program: &Path, input: &[u8]) -> Timed {
    timed(Command::new(env!("CARGO_BIN_EXE_kapsi")).args(arguments).arg(program), input).expect("the workload runs")
}

/// The digits 0 and 1 as bytes, highest bit first.
fn packed(digits: &[u8]) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().enumerate().map(|(place, digit)| (digit & 1) << (7 - place)).sum();
    digits.trim_ascii().chunks(8).map(byte).collect()
}

fn workloads(extension: &str) -> Vec<PathBuf> {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads").read_dir().expect("they are there");
    let mut paths: Vec<_> = files.flatten().map(|file| file.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths
}

/// Prints the least time of each side for each program, and the geometric mean of the ratios.
fn race(
    peer: &str,
    programs: &[PathBuf],
    runs: usize,
    ours: impl Fn(&Path) -> Timed,
    theirs: impl Fn(&Path) -> Option<Timed>,
) {
    let mut names = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).peekable();
    if names.peek().is_some() && !names.any(|name| peer.contains(&name)) {
        return;
    }
    let mut logarithms = 0.0;
    for program in programs {
        let (mut our_best, mut their_best) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..runs {
            let Some((expected, seconds)) = theirs(program) else { return println!("{peer}: not found\n") };
            let (output, our_seconds) = ours(program);
            assert!(expected.ends_with(&output), "{peer} prints something else for {}", program.display());
            (our_best, their_best) = (our_best.min(our_seconds), their_best.min(seconds));
        }
        let (name, ratio) = (program.file_name().unwrap_or_default().display(), our_best / their_best);
        println!("{:20} kapsi {our_best:6.3} s   {peer} {their_best:6.3} s   ratio {ratio:.2}", name.to_string());
        logarithms += ratio.ln();
    }
    println!("{:.2} times the time of {peer}\n", (logarithms / programs.len() as f64).exp());
}

fn main() {
    let mini = workloads("mini");
    race(
        "Chez Scheme",
        &mini,
        RUNS,
        |program| kapsi(&[], program, b""),
        |program| {
            let mut file = tempfile::NamedTempFile::new().ok()?;
            file.write_all(scheme::translate(&std::fs::read_to_string(program).ok()?).as_bytes()).ok()?;
            timed(Command::new("scheme").args(["--optimize-level", "3", "--program"]).arg(file.path()), b"")
        },
    );
    race(
        "the original interpreter",
        &mini,
        1,
        |program| kapsi(&["--no-fuse"], program, b""),
        |program| timed(Command::new("node").arg(std::env::var_os("MINI_LAMBDA_JS")?).arg(program), b""),
    );
    race(
        "CPython",
        &workloads("iswim"),
        RUNS,
        |program| kapsi(&[], program, b""),
        |_| timed(Command::new("python3").arg("-"), FIB.as_bytes()),
    );
    // Both sides get the same bits, and the same text to work on.
    let (text, bits) = (include_bytes!("../../LICENSE"), |program: &Path| kapsi(&["--show-blc"], program, b"").0);
    race(
        "uni.c",
        &workloads("lam"),
        RUNS,
        |program| kapsi(&["--io", "bytes"], program, text),
        |program| timed(&mut Command::new(std::env::var_os("UNI")?), &[&packed(&bits(program)), &text[..]].concat()),
    );
}
