//! Lazy K, and the rules that are found in a graph without guards.

use crate::harness::*;
use crate::limits::nest;
use crate::pure_terms::Term;
use kapsi::{Abstraction, Error, Io, Language, Notation, Options, Source};
use quickcheck::TestResult;

fn lazyk() -> Options {
    options(Language::LazyK)
}

fn compiled(program: &str, notation: Notation) -> String {
    dump(&with(options(Language::Lambda), |options| options.notation = Some(notation)), program).unwrap()
}

/// The output and the exit code.
fn filter(options: &Options, programs: &[&str], input: &[u8]) -> Result<(Vec<u8>, u64), Error> {
    let sources: Vec<Source> = programs.iter().map(|&program| program.into()).collect();
    let mut kapsi = interpreter(options);
    let mut output = Vec::new();
    kapsi.stream(&sources, Io::Numerals, input, &mut output)?;
    Ok((output, kapsi.exit_code()))
}

#[test]
fn programs_in_every_notation_on_every_machine() {
    let shout = include_str!("../../examples/combinators/shout.lc");
    let skip = include_str!("../../examples/combinators/skip.lazy");
    let all_bytes: Vec<u8> = (0..=255).collect();
    for machine in machines(&lazyk()) {
        assert_eq!(filter(&machine, &[""], &all_bytes).unwrap(), (all_bytes.clone(), 0));
        assert_eq!(filter(&machine, &[skip, skip], b"abcd").unwrap().0, b"cd");
    }
    for notation in [Notation::Unlambda, Notation::Iota, Notation::Jot] {
        let program = compiled(shout, notation);
        for gear in gears(&lazyk()) {
            assert_eq!(filter(&gear, &[skip, &program], b">a`z{ Q").unwrap().0, b"A`Z{ Q", "{notation}");
        }
    }
    assert_eq!(filter(&options(Language::Lambda), &[shout], b"quiet").unwrap().0, b"QUIET");
}

#[test]
fn a_list_is_used_only_through_its_selectors() {
    let cases: [(&str, &[u8], u64); 4] = [
        ("λinput. K 259", b"", 3),
        ("λinput. PAIR I (PAIR 0 (K 256))", b"\x01\x00", 0),
        ("λinput f. f 65 (λg. g (g 66 Ω) (K 100256))", b"AB", 100_000),
        // The end of the input comes again and again.
        ("λinput. K (SUC (FST (9 SND input)))", b"", 1),
    ];
    for (program, output, code) in cases {
        for gear in gears(&lazyk()) {
            let ran = filter(&gear, &[&compiled(program, Notation::Unlambda)], b"x").unwrap();
            assert_eq!(ran, (output.to_vec(), code), "{program}");
        }
    }
    let error = filter(&lazyk(), &[&compiled("λinput. PAIR 65 (K S)", Notation::Jot)], b"").unwrap_err();
    assert_eq!(error.message(), "item 2 of the output is not a Church numeral");
}

#[test]
fn the_command_ends_with_the_programs_status() {
    let ran = kapsi(&["--lang", "lazyk", "-e", &compiled("λinput. PAIR 33 (K 258)", Notation::Iota)], "");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (2, "!", ""));
}

#[test]
fn errors_have_places() {
    refuse(
        &lazyk(),
        &[
            ("S(K\n X)", "2:2", "`X` cannot be here"),
            ("SK)", "1:3", "closes nothing"),
            ("S((K)", "1:2", "never closed"),
            ("K `S # and?", "1:3", "expected a second term"),
            ("(K*)", "1:3", "expected two terms"),
        ],
    );
}

/// The term chooses what is written, so a rule that was found wrongly shows.
#[test]
fn found_rules_give_what_the_plain_gear_does() {
    fn property(term: Term, choice: u8) -> TestResult {
        let program = format!("λinput. PAIR ((λx f y. {term:?}) (FST input) SUC 2 SUC 3) (K 256)");
        let mut compiling = options(Language::Lambda);
        compiling.notation = Some([Notation::Unlambda, Notation::Iota, Notation::Jot][usize::from(choice) % 3]);
        compiling.abstraction = [Abstraction::CurryEta, Abstraction::Tromp][usize::from(choice) % 2];
        let program = dump(&compiling, &program).unwrap();
        let limited = with(lazyk(), |options| options.limits.steps = Some(100_000));
        let outcome =
            |machine: &Options| filter(machine, &[&program], b"\x05").map_err(|error| error.message().to_owned());
        let expected = outcome(&with(limited.clone(), |options| options.fuse = false));
        if expected.as_ref().is_err_and(|message| !message.contains("numeral")) {
            return TestResult::discard();
        }
        for machine in machines(&limited).into_iter().filter(|machine| machine.fuse) {
            assert_eq!(outcome(&machine), expected, "{machine:?}");
        }
        TestResult::passed()
    }
    check(150, property as fn(Term, u8) -> TestResult);
}

#[test]
fn work_that_the_graph_shares_is_done_once() {
    // Each `g x` is outside the λy in the graph. Done at each call, the work would double forty times.
    let program = "λinput. PAIR (40 (λg x. (λh. h I (h I x)) (λy. y (g x))) (K I) I 65) (K 256)";
    let limited = with(lazyk(), |options| options.limits.steps = Some(20_000));
    for gear in gears(&limited) {
        assert_eq!(filter(&gear, &[&compiled(program, Notation::Unlambda)], b"").unwrap().0, b"A");
    }
}

#[test]
fn a_long_stream_runs_in_flat_memory() {
    let copy = compiled("copy list := list (λhead rest. PAIR head (copy rest))\ncopy", Notation::Unlambda);
    // The list is closed, and so is a constant of the program that must not be kept.
    let counting = compiled("λinput. 600000 (λrest. PAIR 1 rest) (K 256)", Notation::Unlambda);
    // The function h is made by dropping the input, and lives as long as the run.
    let dropping = "map h l := l (λa t. PAIR (h a) (map h t))\nλinput. map (FST input I FALSE input) input";
    let dropping = compiled(dropping, Notation::Unlambda);
    let input = vec![7; 600_000];
    for gear in gears(&with(lazyk(), |options| options.limits.memory = 8 << 20)) {
        assert!(filter(&gear, &[&copy], &input).unwrap().0 == input);
        assert!(filter(&gear, &[&dropping], &input).unwrap().0 == input);
        assert_eq!(filter(&gear, &[&counting], b"").unwrap().0.len(), input.len());
    }
}

#[test]
fn deep_programs() {
    let cell = "S(SI(K(KI)))";
    let programs =
        [nest("(", "", ")"), nest("`I", "I", ""), nest("`", "I", "I"), nest("S(KI)(", "I", ")"), nest("*", "I", "I")];
    for gear in gears(&lazyk()) {
        for program in &programs {
            assert_eq!(filter(&gear, &[program], b"ok").unwrap().0, b"ok");
        }
        // λinput. a list of 20,000 zeros that ends in the input
        let zeros = [format!("S(K({cell}))(S(KK)(").repeat(20_000), "I".into(), "))".repeat(20_000)].concat();
        assert_eq!(filter(&gear, &[&zeros], b"ok").unwrap().0.len(), 20_002);
    }
}
