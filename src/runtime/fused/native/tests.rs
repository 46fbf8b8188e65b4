//! Hot code must do what the plain gear does. Each test also asserts that native code has run, which the library does
//! not tell its callers.

use quickcheck::{Arbitrary, Gen, TestResult};

use super::tier::steps_taken;
use crate::runtime::property::{below, check};
use crate::{Error, ErrorKind, Evaluation, Interpreter, Language, Options};

fn mini() -> Options {
    Options::default()
}

fn iswim() -> Options {
    Options { language: Language::of_file("a.iswim").unwrap(), ..Options::default() }
}

fn run(options: &Options, program: &str) -> Result<Vec<String>, Error> {
    Interpreter::new(options.clone()).eval(program)
}

/// The result of an action, which must have native code take at least so many steps.
#[track_caller]
fn natively<T>(steps: u64, action: impl FnOnce() -> T) -> T {
    let before = steps_taken().unwrap();
    let result = action();
    let taken = steps_taken().unwrap() - before;
    assert!(taken >= steps, "native code has taken {taken} steps");
    result
}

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

/// Checks that every tier does as the plain gear does, and says whether that gives a value.
#[track_caller]
fn all_agree(options: &Options, program: &str) -> bool {
    // The gears show more or less of a stuck term, after the colon.
    let gist = |error: Error| error.message().split(':').next().map(str::to_owned);
    let outcome = |options: Options| run(&options, program).map_err(gist);
    let expected = outcome(Options { fuse: false, ..options.clone() });
    assert_eq!(outcome(options.clone()), expected, "{program}");
    for always_collect in [false, true] {
        let bytecode = Options { always_collect, native: false, ..options.clone() };
        assert_eq!(outcome(bytecode), expected, "as bytecode: {program}");
        let native = Options { always_collect, always_compile: true, ..options.clone() };
        assert_eq!(natively(1, || outcome(native)), expected, "as native code: {program}");
    }
    expected.is_ok()
}

#[test]
fn arithmetic_is_exact_at_every_edge() {
    // `through` hides each operand from the planner; the second form leaves one a constant. It takes steps of its own,
    // so a line that the planner had worked out after all would be noticed.
    let mut in_mini = "through = (x -> ^ (y -> max y x) 2 0)\n".to_owned();
    let mut in_iswim = "hide n x = if n = 0 then x else hide (n - 1) x\nthrough x = hide 50 x\n".to_owned();
    for a in EDGES {
        for b in EDGES {
            for operator in ["+", "-", "*", "/", "%", "<", ">=", "min", "max"] {
                in_mini += &format!("(+ ({operator} (through {a}) (through {b})) ({operator} (through {a}) {b}))\n");
            }
            if b.len() < 3 {
                in_mini += &format!("(+ (** (through {a}) (through {b})) (** 2 (through {b})))\n");
            }
            for operator in ["+", "-", "*", "/", "<"].into_iter().filter(|&operator| operator != "/" || b != "0") {
                in_iswim += &format!("(through (-{a}) {operator} {b}, through {a} {operator} through (-{b}))\n");
            }
        }
    }
    for (options, program) in [(mini(), in_mini), (iswim(), in_iswim)] {
        let plain = Options { fuse: false, ..options.clone() };
        let native = Options { always_compile: true, ..options };
        let lines = program.lines().count() as u64;
        assert_eq!(natively(2 * lines, || run(&native, &program)).unwrap(), run(&plain, &program).unwrap());
    }
}

/// The body of a loop over numbers, with the variables x and k.
#[derive(Clone, Debug)]
struct Body(String);

fn body(choices: &mut Gen, depth: u32) -> String {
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
            "step = (g k x -> {body})\nthrough = (x -> ^ (y -> x) 1 x)\nloop = (^ (f n -> f n) 99 (f n -> ^ f n {x}))\n\
             (loop (step (+ 3) {k}) {count})\n(^ (step (through (* 2)) (through {k})) (through {count}) {x})",
            k = k % 4,
        );
        if all_agree(&mini(), &program) { TestResult::passed() } else { TestResult::discard() }
    }
    check(60, property as fn(Body, u8, u8, u8) -> TestResult);
}

#[test]
fn a_wrong_guess_costs_nothing_but_time() {
    // `apply` is hot with one function, and then gets others, one of them with too few arguments.
    let program = "apply = (^ (f g x -> s (f g x)) 3 $)\n\
        many = (g -> ^ (x -> % (apply g x) 1009) 3000 1)\n\
        (*&* (many (+ 2)) (*&* (many (* 3)) (many (x -> (f -> f 2) (+ x)))))";
    assert!(all_agree(&mini(), program));
}

#[test]
fn hot_code_meets_errors_and_limits_as_cold_code_does() {
    for evaluation in Evaluation::ALL {
        let options = Options { evaluation: Some(*evaluation), ..iswim() };
        for ending in ["1 / n", "fst n", "n n", "if n then 1 else 2", "letrec x = x + 1 in x"] {
            assert!(!all_agree(&options, &format!("f n = if n = 0 then {ending} else 1 + f (n - 1)\nf 50")));
        }
    }
    let steps_to_limit = |native| {
        let mut limited = Options { native, ..mini() };
        limited.limits.steps = Some(1_000_000);
        let mut kapsi = Interpreter::new(limited);
        assert_eq!(kapsi.eval("(^ (x -> % (s x) 7) (** 10 30) 0)").unwrap_err().kind(), ErrorKind::Limit);
        kapsi.stats().steps
    };
    assert_eq!(steps_to_limit(false), 1_000_000);
    assert_eq!(natively(500_000, || steps_to_limit(true)), 1_000_000);
}

#[test]
fn a_long_rule_is_compiled_in_pieces() {
    let sum: String = (1..150).map(|i| format!("(if n > {i} then n * {i} else 0 - fst (p n)) + ")).collect();
    let program = format!("f p n = if n = 0 then 0 else {sum}f p (n - 1)\nf (λx. (x, 0)) 160");
    assert!(all_agree(&iswim(), &program));
    let with_state = "loop n = if n = 0 then !0 else ([0] := !0 + callcc (λk. k n); loop (n - 1))\n[0] := 0; loop 30";
    assert!(all_agree(&iswim(), with_state));
}

#[test]
fn the_least_small_number_is_a_constant_like_any_other() {
    let program = "f x = (x / (-4611686018427387904), x * (-4611686018427387904))\nf (head (cons 1 nil))";
    assert!(all_agree(&iswim(), program));
}

#[test]
fn depth_costs_native_code_only_memory() {
    let program = "sum n = if n = 0 then 0 else n + sum (n - 1)\nsum 2000000";
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    let deep = thread.spawn(|| natively(100_000, || run(&iswim(), program)).unwrap());
    assert_eq!(deep.unwrap().join().unwrap(), ["2000001000000"]);
}

/// A node is entered before a collection, and again at the same address after it.
#[cfg(debug_assertions)]
#[test]
#[allow(unsafe_code)]
#[should_panic = "native code has reached for a word outside the heap"]
fn a_debug_build_checks_the_loads_of_native_code() {
    use super::tier::NativeTier;
    use crate::base::meter::{Limits, Meter};
    use crate::runtime::context::RunContext;
    use crate::runtime::fused::code::Code;
    use crate::runtime::fused::entries::{Entries, HOT};
    use crate::runtime::fused::frames::Position;
    use crate::runtime::fused::request::Request;
    use crate::runtime::heap::header::Header;
    use crate::runtime::heap::store::{Collection, Heap};
    use crate::runtime::heap::value::Value;

    let meter = Meter::new(&Limits::default());
    let mut heap = Heap::new(meter.clone(), Collection::WhenFull);
    let mut native = NativeTier::new().unwrap();
    let mut evaluate = |heap: &mut Heap, value| {
        heap.push(value);
        let mut position = Position::start(heap, 0);
        let mut context = RunContext::new(&meter);
        // SAFETY: a debug build makes no access that its check has not passed, and no rule has code.
        unsafe { native.run(None, &Code::new(true), &Entries::new(HOT), heap, &mut position, &mut context) }
    };
    heap.reserve(200).unwrap();
    let node = heap.allocate(Header::INDIRECTION, [Value::ONE]);
    assert!(matches!(evaluate(&mut heap, node), Some(Request::Finish(Value::ONE))));
    heap.collect(200).unwrap();
    evaluate(&mut heap, node);
}
