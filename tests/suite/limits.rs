//! Each limit stops a run and names its option. Depth is no limit: tests run on stacks of 2 MB.

use crate::harness::*;
use kapsi::{ErrorKind, Interpreter, Limits, Options};

pub const DEEP: usize = 100_000;

pub fn nest(open: &str, core: &str, close: &str) -> String {
    [open.repeat(DEEP), core.into(), close.repeat(DEEP)].concat()
}

#[track_caller]
pub fn meets_limit(options: &Options, set: fn(&mut Limits), option: &str, program: &str) {
    for gear in gears(&with(options.clone(), |options| set(&mut options.limits))) {
        let error = run(&gear, program).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(option), "{error}");
        assert!(error.to_string().len() < 1000);
    }
}

#[test]
fn each_limit_names_its_option() {
    let (mini, pairs) = (&Options::default(), |n| format!("p = (x -> *&* x x)\n{}7{}", "(p ".repeat(n), ")".repeat(n)));
    meets_limit(mini, |limits| limits.steps = Some(1000), "--max-steps", "(^ (x -> % (s x) 7) 100000 0)");
    meets_limit(mini, |limits| limits.memory = 4 << 20, "--max-memory", "(^ (f x -> f (s x)) (** 10 30) s 1)");
    meets_limit(mini, |limits| limits.memory = 1 << 20, "--max-memory", &nest("(s ", "0", ")"));
    meets_limit(mini, |limits| limits.source = 4, "--max-source", "(s 1)");
    meets_limit(mini, |limits| limits.output = 10_000, "--max-output", &pairs(100));
    meets_limit(mini, |_| (), "--max-bits", "(** 2 (** 10 30))");
    meets_limit(mini, |limits| limits.bits = 100, "--max-bits", &"9".repeat(40));
}

#[test]
fn an_exponential_dump_is_refused_before_it_is_built() {
    let remove = with(Options::default(), |options| options.abstraction = kapsi::Abstraction::Remove);
    let parameters: String = (0..40).map(|index| format!("x{index} ")).collect();
    assert!(dump(&remove, &format!("({parameters} -> 0)")).unwrap_err().message().contains("--max-output"));
}

#[test]
fn deep_programs() {
    for gear in gears(&Options::default()) {
        let value = |program: &str| run(&gear, program).unwrap().concat();
        assert_eq!(value(&nest("(", "7", ")")), "7");
        assert_eq!(value(&nest("(s ", "0", ")")), DEEP.to_string());
        assert_eq!(value(&format!("((x -> {}) 1)", nest("(+ x ", "0", ")"))), DEEP.to_string());
        assert_eq!(value(&nest("(<| ", "0", ")")), nest("(<| ", "0", ")"));
        assert_eq!(value("(^ (f x -> s (f x)) 1000000 $ 0)"), "1000000");
    }
    assert_eq!(
        dump(&Options::default(), &format!("(x -> {})", nest("(s ", "(s x)", ")"))).unwrap(),
        nest("(. s ", "s", ")") + "\n"
    );
}

#[test]
fn loops_run_in_flat_memory() {
    let programs = [
        ("(<& (^ (p -> *&* (&> p) (s (<& p))) 1000000 (*&* 0 0)))", "500000"),
        ("big = (** 2 80000)\n(^ (i -> - ($$ (+ big) (s i)) big) 3000 0)", "3000"),
    ];
    for gear in gears(&with(Options::default(), |options| options.limits.memory = 8 << 20)) {
        programs.iter().for_each(|(program, value)| assert_eq!(run(&gear, program).unwrap(), [*value]));
    }
}

#[test]
fn the_monitor_stops_a_run() {
    for gear in gears(&Options::default()) {
        let mut kapsi = Interpreter::new(gear);
        kapsi.set_monitor(|stats| stats.steps < 100_000);
        assert_eq!(kapsi.eval("(^ (x -> % (s x) 7) (** 10 30) 0)").unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(kapsi.eval("(s 1)").unwrap(), ["2"]);
    }
}
