//! `lam`, `blc`, and terms as filters.

use crate::harness::*;
use crate::pure_terms::Term;
use kapsi::{Error, Interpreter, Io, Language, Options, Source};
use quickcheck::TestResult;
use std::io::{Read, Write};

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("examples/streams/{name}.lam")).unwrap()
}

fn filter(options: &Options, program: impl Into<Source>, io: Io, input: &[u8]) -> (Vec<u8>, Result<(), Error>) {
    let mut output = Vec::new();
    let result = Interpreter::new(options.clone()).stream(&[program.into()], io, input, &mut output);
    (output, result)
}

fn bits(options: &Options, program: &str) -> String {
    Interpreter::new(options.clone()).bits(&[program.into()]).unwrap().map(|line| line.unwrap().to_string()).collect()
}

#[test]
fn the_examples_filter_on_every_machine() {
    for machine in machines(&options(Language::Lam)) {
        let every_byte: Vec<u8> = (0..=255).collect();
        assert_eq!(filter(&machine, &*example("echo"), Io::Bytes, &every_byte).0, every_byte);
        assert_eq!(filter(&machine, &*example("reverse"), Io::Bytes, b"stressed").0, b"desserts");
        assert_eq!(filter(&machine, &*example("reverse"), Io::Bits, b"1101\n").0, b"01011");
        let limited = with(machine, |options| options.limits.steps = Some(5000));
        assert!(filter(&limited, &*example("sieve"), Io::Bits, b"").0.starts_with(b"001101010001"));
    }
}

#[test]
fn packed_bytes_after_the_term_come_before_the_input() {
    let echo = Source::new("echo.blc8", b"\x2Fab".to_vec());
    assert_eq!(filter(&options(Language::Blc), echo, Io::Bytes, b"cd").0, b"abcd");
}

#[test]
fn bad_terms_are_located() {
    refuse(&options(Language::Blc), &[("0001", "1:4", "unfinished"), ("00110", "1:3", "the term is open")]);
    refuse(&options(Language::Lam), &[(r"\x. y", "1:5", "unknown name `y`")]);
}

#[test]
fn a_malformed_result_is_reported_after_the_output_so_far() {
    let cases = [
        (r"\i \z. z (i \h \t. h) (\x. x x)", "where byte 2 should be"),
        (r"\i \z. z (i \h \t. h) (\z. z (\x \y. y) i)", "byte 2 is not a list of eight bits"),
        (r"\i \z. z (i \h \t. h) (\z. z i i)", "bit 1 of byte 2"),
    ];
    for (gear, (program, words)) in
        gears(&options(Language::Lam)).iter().flat_map(|gear| cases.map(|case| (gear, case)))
    {
        let (output, result) = filter(gear, program, Io::Bytes, b"ab");
        assert_eq!(output, b"a");
        assert!(result.as_ref().unwrap_err().message().contains(words), "{result:?}");
    }
}

#[test]
fn an_endless_stream_runs_in_flat_memory() {
    let (copy, input) = (r"let copy = \l. l (\h \t \u \z. z h (copy t)) (\x \y. y) in copy", vec![b'x'; 300_000]);
    for gear in gears(&with(options(Language::Lam), |options| options.limits.memory = 2 << 20)) {
        assert_eq!(filter(&gear, copy, Io::Bytes, &input).0, input);
    }
}

#[test]
fn output_comes_before_a_read_blocks_and_a_closed_pipe_is_quiet() {
    let mut child = command().args(["--io", "bytes", "examples/streams/echo.lam"]).spawn().unwrap();
    let (mut stdin, mut stdout, mut reply) = (child.stdin.take().unwrap(), child.stdout.take().unwrap(), [0; 2]);
    stdin.write_all(b"hi").unwrap();
    stdout.read_exact(&mut reply).unwrap();
    assert_eq!(&reply, b"hi");
    drop(stdout);
    stdin.write_all(b"anyone there?").unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}

/// The fused gear ties `(λx. x x) (λx. M)` as a cycle in `blc`, and the plain gear does not.
#[test]
fn bits_read_back_as_the_term_and_knots_change_nothing() {
    fn property(term: Term) -> TestResult {
        let mut compared = 0;
        let lambda = with(options(Language::Lambda), |options| options.prelude = false);
        let blc = with(options(Language::Blc), |options| options.limits.steps = Some(200_000));
        for body in ["T", "T (r r)", "T (λy. r r y)", "T r (r r)", "λy. (λa b. a) (y T) (r r y)"] {
            let program = format!("λx f y. (λr. r r) (λr. {})", body.replace('T', &format!("({term:?})")));
            let digits = bits(&lambda, &program);
            assert_eq!(bits(&blc, &digits), digits);
            let short = with(lambda.clone(), |options| (options.fuse, options.limits.steps) = (false, Some(500)));
            let Ok(expected) = run(&short, &program) else { continue };
            for machine in machines(&blc) {
                assert_eq!(Term::parse(&run(&machine, &digits).unwrap()[0]), Term::parse(&expected[0]), "{program}");
            }
            compared += 1;
        }
        if compared < 2 { TestResult::discard() } else { TestResult::passed() }
    }
    check(150, property as fn(Term) -> TestResult);
}
