//! What the rest of a run cannot reach is garbage, and a program's running form is near its own size.

use kapsi::{Equality, Evaluation, Io, Language, Options, Source};

use crate::harness::*;

const LISTS: &str = "from n = cons n (from (n + 1))
sum a n xs = if n = 0 then a else if a < 0 then 0 else sum (a + head xs) (n - 1) (tail xs)
down n = if n = 0 then nil else cons n (down (n - 1))
copy l = if isnil l then (nil, 0) else let r = copy (tail l) in (cons (head l) (fst r), snd r)
drain l v = if isnil l then v else drain (tail l) v
";

fn within(megabytes: u64, language: Language, evaluation: Evaluation) -> [Options; 2] {
    let mut small = options(language);
    small.evaluation = Some(evaluation);
    small.keep_values = false;
    small.limits.memory = megabytes << 20;
    gears(&small)
}

#[test]
fn a_list_that_has_been_passed_is_garbage() {
    let cases = [
        (Evaluation::Strict, "mean xs n = if n = 0 then 0 else sum 0 n xs / n\nmean (from 1) 100000", "50000"),
        (Evaluation::Lazy, "let xs = from 1 in sum 0 100000 xs", "5000050000"),
        (Evaluation::Strict, "nats = from 1\ntotal = sum 0 100000 nats\ntotal - 1\ntotal", "5000050000"),
        (Evaluation::Lazy, "both l = let r = copy l in drain (fst r) (snd r)\nboth (down 100000)", "0"),
    ];
    for (evaluation, program, expected) in cases {
        for gear in within(3, Language::Iswim, evaluation) {
            let printed = run(&gear, &format!("{LISTS}{program}")).unwrap_or_else(|error| panic!("{error}\n{gear:?}"));
            assert_eq!(printed.last().unwrap(), expected);
        }
    }
}

#[test]
fn a_dropped_value_is_worked_out_again_by_a_later_call() {
    for gear in within(3, Language::Iswim, Evaluation::Strict) {
        let mut kapsi = interpreter(&gear);
        kapsi.eval(&format!("{LISTS}nats = from 1\nsum 0 50000 nats")).unwrap();
        assert_eq!(kapsi.eval("sum 0 4 nats").unwrap(), ["10"]);
    }
}

#[test]
fn a_selection_that_selects_itself_is_still_an_error() {
    for machine in machines(&with(options(Language::Iswim), |options| options.evaluation = Some(Evaluation::Lazy))) {
        let error = run(&machine, "letrec p = (snd p, fst p) in if isnil nil then fst p else 0").unwrap_err();
        assert!(error.message().contains("itself"), "{error}");
    }
}

#[test]
fn a_strict_numeral_is_counted_and_anything_else_refused() {
    for mut gear in within(3, Language::Lambda, Evaluation::Strict) {
        gear.decoding = Some(kapsi::Decoding::Number);
        assert_eq!(run(&gear, "EXP 10 6\n0\n1\nλf x. K (f (f x)) (x x)").unwrap(), ["1000000", "0", "1", "2"]);
        for other in ["λf x. f f", "λf x. x x", "λf x y. f x", "λf x. g x"] {
            assert!(run(&gear, other).unwrap_err().message().contains("numeral"), "{other}");
        }
    }
}

#[test]
fn equal_holds_neither_normal_form() {
    let cases = [
        ("MULT (EXP 2 6) (EXP 5 6)", Equality::Beta),
        ("ADD 1 (EXP 10 6)", Equality::Unequal),
        ("λf x. MULT 1000 999 f (λy. 1000 f x y)", Equality::BetaEta),
    ];
    for gear in within(8, Language::Lambda, Evaluation::Lazy) {
        for (other, expected) in cases {
            let mut kapsi = interpreter(&gear);
            assert_eq!(kapsi.equal(&[], &"EXP 10 6".into(), &other.into()).unwrap(), expected, "{other}");
            assert_eq!(kapsi.equal(&[], &other.into(), &"EXP 10 6".into()).unwrap(), expected, "{other}");
            assert!(kapsi.stats().nodes > 1_000_000);
        }
    }
}

#[test]
fn equal_names_the_limit_that_it_met() {
    let [mut small, _] = within(2, Language::Lambda, Evaluation::Lazy);
    small.limits.steps = Some(2_000_000);
    let deep = "EXP 10 6 (λn. n a) b";
    let error = interpreter(&small).equal(&[], &deep.into(), &format!("I ({deep}) c").as_str().into()).unwrap_err();
    assert!(error.message().contains("max-memory"), "{error}");
}

#[test]
fn a_wide_scope_takes_memory_near_its_size() {
    let count = 400;
    let lets: String = (0..count)
        .map(|i| format!("let x{i} = a + {i} in letrec r{i} n = if n = 0 then x{i} else r{i} 0 in "))
        .collect();
    let uses: Vec<String> = (0..count).map(|i| format!("(λy. y * x{i} - r{} 1) {i}", i * 7 % count)).collect();
    let total: i64 = (0..count).map(|i| i * (1 + i) - (1 + i * 7 % count)).sum();
    let ring: String =
        (0..count).map(|i| format!("  w{i} x = if x = 0 then {i} else w{} (x - 1)\n", (i + 1) % count)).collect();
    let program = format!("f a = {lets}{}\nf 1\nw0 1234 where\n{ring}", uses.join(" + "));
    for &evaluation in Evaluation::ALL {
        for gear in within(64, Language::Iswim, evaluation) {
            assert_eq!(run(&gear, &program).unwrap(), [total.to_string(), "34".into()]);
        }
    }
}

#[test]
fn a_long_where_costs_in_proportion_to_its_length() {
    let cost = |count: usize| {
        let locals: String = (1..=count).map(|i| format!("    x{i} = (x{} + x{}) mod 1000\n", i - 1, i / 2)).collect();
        let script = format!("f x0\n  = x{count}\n    where\n{locals}main = sum (map f [1..20])\n");
        let last =
            |first| (1..=count).fold(vec![first], |xs, i| [&xs[..], &[(xs[i - 1] + xs[i / 2]) % 1000]].concat())[count];
        let mut kapsi = interpreter(&options(Language::Miranda));
        let mut output = Vec::new();
        kapsi.run(&[Source::new("long.m", script)]).unwrap().write_to(&b""[..], &mut output, Vec::new()).unwrap();
        assert_eq!(String::from_utf8(output).unwrap(), format!("{}\n", (1..=20).map(last).sum::<u32>()));
        kapsi.stats()
    };
    let [short, long] = [450, 1800].map(cost);
    assert!(short.peak_memory < 16 << 20 && long.peak_memory < 8 * short.peak_memory, "{short:?} {long:?}");
    assert!(long.steps < 8 * short.steps, "{short:?} {long:?}");
}

#[test]
fn a_huge_program_is_as_large_as_its_different_parts() {
    // `λx. (λy. y) (f (f x))`, with f the level before, is the identity in over two million nodes.
    let identity = (0..18).fold("0010".to_owned(), |f, _| format!("0001001001{f}01{f}10"));
    let mut small = options(Language::Blc);
    small.limits.memory = 96 << 20;
    let mut output = Vec::new();
    interpreter(&small).stream(&[Source::new("huge.blc", identity)], Io::Bytes, &b"echo"[..], &mut output).unwrap();
    assert_eq!(output, b"echo");
}
