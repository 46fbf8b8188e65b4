//! The `kapsi` binary beside other implementations of the same programs, in alternating runs. A peer that is not
//! installed is passed over. `docs/performance.md` says what each needs.

mod filters;
mod scheme;

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use filters::Filter;

const RUNS: usize = 3;
/// A peer that takes longer runs once.
const LONG_SECONDS: f64 = 4.0;

/// `fib.iswim`, timed without Python's start-up.
const FIB: &str = "import sys, time
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)
start = time.perf_counter()
print(fib(30))
print(time.perf_counter() - start, file=sys.stderr)";

/// What a program printed, and the seconds it took.
type Timed = (Vec<u8>, f64);

/// Runs a command until it ends or has printed so much. One that writes a number to standard error has timed itself.
fn timed_up_to(most_output: u64, command: &mut Command, input: &[u8]) -> Option<Timed> {
    let mut file = tempfile::NamedTempFile::new().ok()?;
    file.write_all(input).ok()?;
    let started = Instant::now();
    let mut child = command.stdin(file.reopen().ok()?).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().ok()?;
    let mut printed = Vec::new();
    child.stdout.take()?.take(most_output).read_to_end(&mut printed).ok()?;
    let is_cut_short = printed.len() as u64 == most_output;
    if is_cut_short {
        child.kill().ok()?;
    }
    let ended = child.wait_with_output().ok()?;
    let own = String::from_utf8_lossy(&ended.stderr).trim().parse().ok();
    (is_cut_short || ended.status.success()).then(|| (printed, own.unwrap_or(started.elapsed().as_secs_f64())))
}

fn timed(command: &mut Command, input: &[u8]) -> Option<Timed> {
    timed_up_to(u64::MAX, command, input)
}

fn kapsi(arguments: &[&str], last: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kapsi"));
    command.args(arguments).arg(last);
    command
}

fn workloads(extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let files = [folder.join("lazy"), folder].into_iter().flat_map(|folder| folder.read_dir().expect("it is there"));
    let mut paths: Vec<_> = files.flatten().map(|file| file.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths
}

fn is_asked_for(title: &str) -> bool {
    let names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    names.is_empty() || names.iter().any(|name| title.contains(name))
}

/// Prints the least time of each side for each program, and the geometric mean of the ratios.
fn race<P: AsRef<Path>>(
    peer: &str,
    programs: &[P],
    ours: impl Fn(&P) -> Option<Timed>,
    theirs: impl Fn(&P) -> Option<Timed>,
) {
    if !is_asked_for(peer) {
        return;
    }
    let mut logarithms = 0.0;
    for program in programs {
        let name = program.as_ref().file_name().unwrap_or_default().display().to_string();
        let mut our_best = f64::INFINITY;
        let mut their_best = f64::INFINITY;
        for _ in 0..RUNS {
            let Some((expected, their_seconds)) = theirs(program) else { return println!("{peer}: not found\n") };
            let (output, our_seconds) = ours(program).expect("the workload runs");
            // mira ends a value with no newline.
            let is_same = expected.trim_ascii_end().ends_with(output.trim_ascii_end());
            assert!(is_same, "{peer} prints something else for {name}");
            our_best = our_best.min(our_seconds);
            their_best = their_best.min(their_seconds);
            if their_seconds > LONG_SECONDS {
                break;
            }
        }
        let ratio = our_best / their_best;
        println!("{name:20} kapsi {our_best:6.3} s   {peer} {their_best:6.3} s   ratio {ratio:.2}");
        logarithms += ratio.ln();
    }
    println!("{:.2} times the time of {peer}\n", (logarithms / programs.len() as f64).exp());
}

impl AsRef<Path> for Filter {
    fn as_ref(&self) -> &Path {
        &self.program
    }
}

/// Both sides get the same bits, and the same text to work on.
fn race_uni(title: &str, filters: &[Filter]) {
    let language = |filter: &Filter| if filter.program.extension() == Some("lam".as_ref()) { "lam" } else { "blc" };
    let ours = |filter: &Filter| {
        let mut command = kapsi(&["--lang", language(filter), "--io", filter.items], &filter.program);
        timed_up_to(filter.most_output, &mut command, &filter.input)
    };
    race(title, filters, ours, |filter| {
        let program = match filter.program.extension() {
            // It is packed already, and may have input of its own after the term.
            None => std::fs::read(&filter.program).ok()?,
            Some(_) => filter.for_uni(&timed(&mut kapsi(&["--show-blc"], &filter.program), b"")?.0),
        };
        let mut uni = Command::new(std::env::var_os("UNI")?);
        uni.args(["-x", "-x"]);
        if filter.items == "bits" {
            uni.arg("-b");
        }
        timed_up_to(filter.most_output, &mut uni, &[&program[..], &filter.input].concat())
    });
}

fn race_lazy(title: &str, filters: &[Filter]) {
    let ours = |filter: &Filter| timed_up_to(filter.most_output, &mut kapsi(&[], &filter.program), &filter.input);
    race(title, filters, ours, |filter| {
        // It would not flush the first bytes of an endless output by itself.
        let mut lazy = Command::new("stdbuf");
        lazy.arg(if filter.most_output == u64::MAX { "-o4096" } else { "-o0" });
        timed_up_to(filter.most_output, lazy.arg(std::env::var_os("LAZY")?).arg(&filter.program), &filter.input)
    });
}

/// Each Miranda program beside its twin in Haskell, whose compilation is not counted.
fn race_ghc(programs: &[PathBuf]) {
    let folder = tempfile::tempdir().expect("there is a place for the twins");
    race(
        "GHC",
        programs,
        |program| timed(&mut kapsi(&[], program), b""),
        |program| {
            let twin = folder.path().join(program.file_stem()?);
            if !twin.exists() {
                let mut ghc = Command::new("ghc");
                ghc.args(["-O2", "-v0", "-outputdir"]).arg(twin.with_extension("objects")).arg("-o").arg(&twin);
                timed(ghc.arg(program.with_extension("hs")), b"")?;
            }
            timed(&mut Command::new(twin), b"")
        },
    );
}

fn race_mira(programs: &[PathBuf]) {
    race(
        "mira",
        programs,
        |program| timed(&mut kapsi(&[], program), b""),
        |program| {
            // It writes beside its script, and keeps its settings in the home folder.
            let folder = tempfile::tempdir().ok()?;
            let script = folder.path().join(program.file_name()?);
            std::fs::copy(program, &script).ok()?;
            let mut mira = Command::new(std::env::var_os("MIRA")?);
            timed(mira.args(["-heap", "100000000"]).arg(script).env("HOME", folder.path()), b"main\n")
        },
    );
}

/// Goes through all terms of S and K up to each size, for a goal that none of them meets.
fn searches() {
    for leaves in ["11", "12", "13"] {
        let started = Instant::now();
        let ended = kapsi(&["find", "λabcde. e(da)(cb)(ae)", "--basis", "SK", "--max-size"], leaves).output();
        assert_eq!(ended.expect("the search runs").status.code(), Some(3));
        println!("all terms of {leaves} leaves   {:6.3} s", started.elapsed().as_secs_f64());
    }
}

fn single_jobs() {
    let ackermann = "ack = (` (^ (f y -> ^ f y (f 1))) s)";
    let mut jobs = vec![
        ("(+ 1 2)", kapsi(&["-e"], "(+ 1 2)")),
        ("Ackermann 4 2", kapsi(&["-e", ackermann, "-e"], "(ack 4 2)")),
        ("a numeral, printed", kapsi(&["--lang", "lambda", "-e"], "EXP 10 7")),
        ("a numeral, counted", kapsi(&["--lang", "lambda", "--as", "number", "-e"], "EXP 10 7")),
        ("two numerals, compared", kapsi(&["equal", "EXP 10 7"], "MULT (EXP 2 7) (EXP 5 7)")),
    ];
    if let Some(lisp) = filters::lambdalisp() {
        jobs.push(("LambdaLisp's start", kapsi(&["--io", "bytes"], lisp)));
    }
    for (name, mut command) in jobs {
        let times = (0..RUNS).map(|_| timed(&mut command, b"").expect("the job runs").1);
        println!("{name:24} {:6.3} s", times.fold(f64::INFINITY, f64::min));
    }
}

fn main() {
    let mini = workloads("mini");
    let with = |flags: &'static [&str]| move |program: &PathBuf| timed(&mut kapsi(flags, program), b"");
    race("Chez Scheme", &mini, with(&[]), |program| {
        let mut file = tempfile::NamedTempFile::new().ok()?;
        file.write_all(scheme::translate(&std::fs::read_to_string(program).ok()?).as_bytes()).ok()?;
        timed(Command::new("scheme").args(["--optimize-level", "3", "--program"]).arg(file.path()), b"")
    });
    race("the bytecode", &mini, with(&[]), with(&["--no-native"]));
    race("the original interpreter", &mini, with(&["--no-fuse"]), |program| {
        timed(Command::new("node").arg(std::env::var_os("MINI_LAMBDA_JS")?).arg(program), b"")
    });
    race("CPython", &workloads("iswim"), with(&[]), |_| timed(Command::new("python3").arg("-"), FIB.as_bytes()));

    race_ghc(&workloads("m"));
    race_mira(&workloads("m"));

    let own =
        workloads("lam").into_iter().map(|program| Filter::of_bytes(program, include_bytes!("../../LICENSE").into()));
    race_uni("uni.c (our programs)", &own.collect::<Vec<_>>());
    match filters::others() {
        Some(filters) => race_uni("uni.c (others' programs)", &filters),
        None => println!("the checkouts of AIT and LambdaLisp: not found\n"),
    }
    match filters::of_lazy_k() {
        Some(filters) => race_lazy("lazy.cpp", &filters),
        None => println!("the checkouts of LazyK and LambdaLisp: not found\n"),
    }
    if is_asked_for("searches") {
        searches();
    }
    if is_asked_for("single jobs") {
        single_jobs();
    }
}
