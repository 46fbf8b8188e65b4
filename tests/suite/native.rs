//! Hot code: native, planned again, or in closed form. It must do what the plain gear does.

use kapsi::{ErrorKind, Evaluation, Language, Options};
use quickcheck::{Arbitrary, Gen, TestResult};

use crate::harness::*;

/// Around the ends of the small numbers and of half-words, where native code changes its way.
const EDGES: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "61",
    "62",
    "1000003",
    "2147483647",
    "2147483648",
    "4294967296",
    "4611686018427387903",
    "4611686018427387904",
    "9223372036854775808",
];

#[track_caller]
fn all_agree(options: &Options, program: &str) -> bool {
    // The gears show more or less of a stuck term, after the colon.
    let gist = |error: kapsi::Error| error.message().split(':').next().map(str::to_owned);
    let outcome = |options: &Options| run(options, program).map_err(gist);
    let mut plain = options.clone();
    plain.fuse = false;
    let expected = outcome(&plain);
    for machine in machines(options).iter().chain([options]).filter(|machine| machine.fuse) {
        assert_eq!(outcome(machine), expected, "{program}\n{machine:?}");
    }
    expected.is_ok()
}

#[test]
fn arithmetic_is_exact_at_every_edge() {
    // `through` hides each operand from the planner; the second form leaves one a constant.
    let mut mini = "through = (^ (f x -> f x) 99 $)\n".to_owned();
    let mut iswim = "through x = head (cons x nil)\n".to_owned();
    for a in EDGES {
        for b in EDGES {
            for operator in ["+", "-", "*", "/", "%", "<", ">=", "min", "max"] {
                mini += &format!("(+ ({operator} (through {a}) (through {b})) ({operator} (through {a}) {b}))\n");
            }
            if b.len() < 3 {
                mini += &format!("(+ (** (through {a}) (through {b})) (** 2 (through {b})))\n");
            }
            for operator in ["+", "-", "*", "/", "<"].into_iter().filter(|&operator| operator != "/" || b != "0") {
                iswim += &format!("(through (-{a}) {operator} {b}, through {a} {operator} through (-{b}))\n");
            }
        }
    }
    for (language, program) in [(Language::Mini, mini), (Language::Iswim, iswim)] {
        let plain = with(options(language), |options| options.fuse = false);
        let native = with(options(language), |options| options.always_compile = true);
        assert_eq!(run(&native, &program).unwrap(), run(&plain, &program).unwrap());
    }
}

/// The body of a loop over numbers, with the variables x and k.
#[derive(Clone, Debug)]
struct Body(String);

fn body(choices: &mut Gen, depth: usize) -> String {
    if depth == 0 {
        return (*choices.choose(&["x", "x", "x", "k", "0", "1", "2", "5"]).unwrap()).into();
    }
    let [a, b] = [below(choices, depth), below(choices, depth)].map(|depth| body(choices, depth));
    match below(choices, 12) {
        0..4 => format!("(+ {a} {b})"),
        4 | 5 => format!("(* {} {a})", choices.choose(&["k", "1", "2", "0"]).unwrap()),
        6 => format!("(- {a} {b})"),
        7 => format!("(^ s k {b})"),
        8 => format!("(^ (y -> + y {a}) k {b})"),
        9 => format!("(% {a} 1009)"),
        10 => format!("(d {a} {b} (% x 3))"),
        _ => format!("(g {a})"),
    }
}

impl Arbitrary for Body {
    fn arbitrary(choices: &mut Gen) -> Self {
        let depth = 1 + below(choices, 3);
        Self(body(choices, depth))
    }
}

#[test]
fn a_long_loop_gives_what_going_round_does() {
    fn property(Body(body): Body, k: u8, x: u8, count: u8) -> TestResult {
        let count = [0, 1, 64, 65, 520][usize::from(count % 5)];
        let program = format!(
            "step = (g k x -> {body})\nthrough = (^ (f x -> f x) 99 $)\nloop = (^ (f n -> f n) 99 (f n -> ^ f n {x}))\n\
             (loop (step (+ 3) {k}) {count})\n(^ (step (through (* 2)) (through {k})) (through {count}) {x})",
            k = k % 4,
        );
        if all_agree(&Options::default(), &program) { TestResult::passed() } else { TestResult::discard() }
    }
    check(60, property as fn(Body, u8, u8, u8) -> TestResult);
}

#[test]
fn an_affine_loop_takes_few_steps_however_long_it_is() {
    let cases = [
        ("(^ (x -> + 7 x) (** 10 30) 1)", "7000000000000000000000000000001"),
        ("(^ (x -> - (- x 2) 1) (** 10 20) (** 10 21))", "700000000000000000000"),
        ("(^ (* 3) (** 10 30) 0)", "0"),
        ("f = (^ $ 99 (b n x -> ^ (y -> + y (* b b)) n x))\n(f (** 2 10000000) 0 1)", "1"),
        ("(% (^ (x -> + 3 (* 2 x)) 100000 5) 1000)", "5"),
        ("ack = (` (^ (f y -> ^ f y (f 1))) s)\n(- (** 2 65536) (ack 4 2))", "3"),
    ];
    for native in [true, false] {
        let mut brief = with(Options::default(), |options| options.native = native);
        brief.limits.steps = Some(2000);
        for (program, expected) in cases {
            assert_eq!(run(&brief, program).unwrap(), [expected], "{program}");
        }
        assert!(run(&brief, "(^ (* 2) (** 10 30) 1)").unwrap_err().message().contains("max-bits"));
        brief.prelude = false;
        let product = run(&brief, "((x y -> ^ (^ s x) y 0) 123456789012 987654321098)").unwrap();
        assert_eq!(product, ["121932631136585886175176"]);
    }
}

#[test]
fn a_wrong_guess_costs_nothing_but_time() {
    // `apply` is hot with one function, and then gets others, one of them with too few arguments.
    let program = "apply = (^ (f g x -> s (f g x)) 3 $)\n\
        many = (g -> ^ (x -> % (apply g x) 1009) 3000 1)\n\
        (*&* (many (+ 2)) (*&* (many (* 3)) (many (x -> (f -> f 2) (+ x)))))";
    assert!(all_agree(&Options::default(), program));
}

#[test]
fn hot_code_meets_errors_and_limits_as_cold_code_does() {
    for evaluation in Evaluation::ALL {
        let iswim = with(options(Language::Iswim), |options| options.evaluation = Some(*evaluation));
        for ending in ["1 / n", "fst n", "n n", "if n then 1 else 2", "letrec x = x + 1 in x"] {
            assert!(!all_agree(&iswim, &format!("f n = if n = 0 then {ending} else 1 + f (n - 1)\nf 50")));
        }
    }
    let steps_to_limit = |native| {
        let mut limited = with(Options::default(), |options| options.native = native);
        limited.limits.steps = Some(1_000_000);
        let mut kapsi = interpreter(&limited);
        assert_eq!(kapsi.eval("(^ (x -> % (s x) 7) (** 10 30) 0)").unwrap_err().kind(), ErrorKind::Limit);
        kapsi.stats().steps
    };
    assert_eq!([true, false].map(steps_to_limit), [1_000_000; 2]);
}

#[test]
fn a_long_rule_is_compiled_in_pieces() {
    let sum: String = (1..150).map(|i| format!("(if n > {i} then n * {i} else 0 - fst (p n)) + ")).collect();
    let program = format!("f p n = if n = 0 then 0 else {sum}f p (n - 1)\nf (λx. (x, 0)) 160");
    assert!(all_agree(&options(Language::Iswim), &program));
    let with_state = "loop n = if n = 0 then !0 else ([0] := !0 + callcc (λk. k n); loop (n - 1))\n[0] := 0; loop 30";
    assert!(all_agree(&options(Language::Iswim), with_state));
}

#[test]
fn the_least_small_number_is_a_constant_like_any_other() {
    let program = "f x = (x / (-4611686018427387904), x * (-4611686018427387904))\nf (head (cons 1 nil))";
    assert!(all_agree(&options(Language::Iswim), program));
}

#[test]
fn depth_costs_native_code_only_memory() {
    let deep = std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(|| run(&options(Language::Iswim), "sum n = if n = 0 then 0 else n + sum (n - 1)\nsum 2000000").unwrap());
    assert_eq!(deep.unwrap().join().unwrap(), ["2000001000000"]);
}

#[cfg(all(target_os = "linux", feature = "native", any(target_arch = "x86_64", target_arch = "aarch64")))]
#[test]
fn code_pages_are_executable_and_not_writable() {
    let mut kapsi = interpreter(&with(Options::default(), |options| options.always_compile = true));
    assert_eq!(kapsi.eval("((x -> * x x) 5)").unwrap(), ["25"]);
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let anonymous = maps.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|map| map.len() == 5);
    let modes: Vec<&str> = anonymous.map(|map| map[1]).collect();
    assert!(modes.contains(&"r-xp") && !modes.contains(&"rwxp"), "{maps}");
}
