//! Ways to run a program, and a seeded source of random choices.

use kapsi::{Abstraction, Error, ErrorKind, Interpreter, Language, Options};
use quickcheck::{Gen, QuickCheck, Testable};
use std::io::Write;
use std::process::{Command, Stdio};

pub fn options(language: Language) -> Options {
    with(Options::default(), |options| options.language = language)
}

pub fn with(mut options: Options, change: impl FnOnce(&mut Options)) -> Options {
    change(&mut options);
    options
}

/// The fused and the plain gear.
pub fn gears(options: &Options) -> [Options; 2] {
    [true, false].map(|fuse| with(options.clone(), |options| options.fuse = fuse))
}

/// The plain gear, the bytecode, and native code for every rule; each also with a collection at every allocation.
/// And a graph with marks.
pub fn machines(options: &Options) -> Vec<Options> {
    let mut machines = vec![with(options.clone(), |options| options.profiles = true)];
    for (fuse, native) in [(true, true), (true, false), (false, false)] {
        for always_collect in [true, false] {
            let mut machine = options.clone();
            machine.fuse = fuse;
            machine.native = native;
            machine.always_compile = native;
            machine.always_collect = always_collect;
            machines.push(machine);
        }
    }
    machines
}

/// An interpreter whose messages name settings as the command does.
pub fn interpreter(options: &Options) -> Interpreter {
    let mut kapsi = Interpreter::new(options.clone());
    kapsi.set_setting_names(|setting| {
        format!("--{} {}", setting.name, setting.value.unwrap_or_default()).trim_end().into()
    });
    kapsi
}

pub fn run(options: &Options, program: &str) -> Result<Vec<String>, Error> {
    interpreter(options).eval(program)
}

pub fn dump(options: &Options, program: &str) -> Result<String, Error> {
    interpreter(options).dump(&[program.into()])?.map(|line| Ok(format!("{}\n", line?))).collect()
}

/// The two simplest algorithms may make more than the limit on output allows. Any other failure is a fault.
pub fn dump_unless_long(options: &Options, program: &str) -> Option<String> {
    let may_be_long = matches!(options.abstraction, Abstraction::Remove | Abstraction::Curry);
    match dump(options, program) {
        Err(error) if may_be_long && error.kind() == ErrorKind::Limit => None,
        dumped => Some(dumped.unwrap()),
    }
}

pub fn types(options: &Options, program: &str) -> Result<String, Error> {
    interpreter(options).types(&[program.into()])?.map(|line| Ok(format!("{}\n", line?))).collect()
}

/// Checks that each program prints its lines on every machine.
#[track_caller]
pub fn expect(options: &Options, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        for machine in machines(options) {
            let printed = run(&machine, program).map_or_else(|error| error.to_string(), |lines| lines.join("\n"));
            assert_eq!(printed, *expected, "{program}\n{machine:?}");
        }
    }
}

/// Checks that each program is refused at `line:column`, with these words in the report.
#[track_caller]
pub fn refuse(options: &Options, cases: &[(&str, &str, &str)]) {
    for (program, place, words) in cases {
        for gear in gears(options) {
            let error = run(&gear, program).expect_err(program);
            let location = error.location().expect("an error has a place");
            assert_eq!(format!("{}:{}", location.line, location.column), *place, "{error}");
            assert!(error.to_string().contains(words), "no {words:?} in\n{error}");
        }
    }
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kapsi"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().expect("no signal ends it"),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

/// Runs the binary.
pub fn kapsi(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    finish(command().args(arguments), input)
}

/// Tries a property on the same `cases` every time. `KAPSI_EFFORT=100` tries a hundred times as many. A case that
/// fails is shrunk. A property may discard a case, but fails if it discards most.
pub fn check(cases: u64, property: impl Testable) {
    let cases = cases * std::env::var("KAPSI_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let mut checker = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1936)).tests(cases).max_tests(cases);
    match checker.quicktest(property) {
        Ok(passed) => assert!(passed * 2 > cases, "only {passed} of {cases} cases were tried"),
        Err(failure) => panic!("{failure:?}"),
    }
}

pub fn below(choices: &mut Gen, bound: usize) -> usize {
    *choices.choose(&(0..bound).collect::<Vec<_>>()).unwrap()
}

/// The algorithms that every language has, which are all but the two that lift.
pub fn bracket_abstractions() -> Vec<kapsi::Abstraction> {
    let lifting = [kapsi::Abstraction::Lift, kapsi::Abstraction::FullLift];
    kapsi::Abstraction::ALL.iter().copied().filter(|abstraction| !lifting.contains(abstraction)).collect()
}

/// The most memory that a process has had, while it is still there. Only Linux tells it.
pub fn peak_so_far(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    let kilobytes: usize = line.split_whitespace().nth(1)?.parse().ok()?;
    Some(kilobytes << 10)
}
