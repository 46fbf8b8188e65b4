//! Random well-typed scripts do the same in every tier, and by every abstraction.
//!
//! A script is made by filling holes: `?n` stands for any number, `?l` for any list, and so on. A function calls only
//! earlier ones, and each loop is short, so every script ends. Some of its parts fail if they are ever needed.

use crate::harness::*;
use kapsi::{Abstraction, Error, ErrorKind, Language, Options, Source};
use quickcheck::{Arbitrary, Gen, TestResult};
use std::fmt;

/// A way to write an expression, with the letter of its type.
type Form = (char, &'static str);

/// Each variable has a value here, so it may be used whether or not a pattern has bound it.
const START: &str = "\
tree ::= Leaf | Tip num! | Node tree num tree
x = 2
y = 5
xs = [3,0,1]
t = Node Leaf 4 (Tip 1)
unless b first second = second, if b
                      = first, otherwise
items Leaf = []
items (Tip n) = [n]
items (Node l n r) = items l ++ n : items r
";

const LEAVES: &[Form] = &[
    ('n', "x"),
    ('n', "x"),
    ('n', "y"),
    ('n', "0"),
    ('n', "1"),
    ('n', "(-3)"),
    ('n', "4611686018427387903"),
    ('b', "True"),
    ('b', "(x < y)"),
    ('b', "(xs = [])"),
    ('l', "xs"),
    ('l', "[]"),
    ('l', "[x,y]"),
    ('p', "(x,xs)"),
    ('t', "t"),
    ('t', "Leaf"),
    ('f', "neg"),
    ('f', "(+ x)"),
];

const FORMS: &[Form] = &[
    ('n', "(?n + ?n)"),
    ('n', "(?n - ?n)"),
    ('n', "(?n * ?n mod 1000)"),
    ('n', "(?n div 2)"),
    ('n', "(entier (?n / 4))"),
    ('n', "(#?l)"),
    ('n', "(sum ?l)"),
    ('n', "(hd (?l ++ [?n]))"),
    ('n', "(fst ?p)"),
    ('n', "(?f ?n)"),
    ('n', "(const ?n ?l)"),
    ('n', "(hd [?n,1 div 0])"),
    ('n', "(#[undef,?n])"),
    ('n', "(unless (?n ~= 7) undef ?n)"),
    ('n', "(seq ?t ?n)"),
    ('n', "(foldl max2 ?n ?l)"),
    ('n', "(foldr (const . ?f) ?n ?l)"),
    ('b', "(?n < ?n)"),
    ('b', "(?n <= ?n < ?n)"),
    ('b', "(?l = ?l)"),
    ('b', "(?t >= ?t)"),
    ('b', "(?p ~= ?p)"),
    ('b', "(?b & ?b)"),
    ('b', "(?b \\/ ?b)"),
    ('b', "(~?b)"),
    ('b', "(or [?b | x <- map ?f (take 3 ?l)])"),
    ('b', "(?n * 0.5 < ?n)"),
    ('l', "(?n : ?l)"),
    ('l', "(?l ++ ?l)"),
    ('l', "(map ?f ?l)"),
    ('l', "(filter (< ?n) ?l)"),
    ('l', "(take 3 (iterate ?f ?n))"),
    ('l', "[?n | x <- take 3 ?l; ?b]"),
    ('l', "[?n | (x,y) <- zip2 ?l [1..3]]"),
    ('l', "(takewhile (~= ?n) (map ?f (filter (> ?n) ?l)))"),
    ('l', "[?n | x <- take 2 ?l; y <- [1..2]; ?b]"),
    ('l', "(snd ?p)"),
    ('l', "(items ?t)"),
    ('p', "(?n,?l)"),
    ('p', "(force ?p)"),
    ('t', "(Node ?t ?n ?t)"),
    ('t', "(fst (?t,Tip undef))"),
    ('t', "(Tip ?n)"),
    ('f', "(?f . ?f)"),
    ('f', "(const ?n)"),
    ('f', "(subtract ?n)"),
];

/// Local definitions, each with a way to use it.
const LOCALS: &[(&str, Form)] = &[
    ("a = ?n", ('n', "a")),
    ("(c,cs) = ?p", ('p', "(#cs,c:cs)")),
    ("d:ds = ?n : ?l", ('l', "(ds ++ [d])")),
    ("g x = ?n", ('f', "g")),
    ("ring = ?n : map ?f ring", ('l', "(take 3 ring)")),
    ("loop 0 x = x; loop (k+1) x = loop k ?n", ('f', "(loop 3)")),
    ("count k x y = x, if k <= 0; count k x y = count (k-1) ?n ?n", ('n', "(count 2 ?n ?n)")),
    ("skip 0 x y = x; skip k x y = skip (k-1) (x + k) (y div 0)", ('n', "(skip 2 ?n undef)")),
    ("fold x [] = x; fold x (y:xs) = fold ?n xs", ('n', "(fold ?n (take 3 ?l))")),
    ("walk [] = ?l; walk (x:xs) = ?n : walk xs", ('l', "(walk (take 3 ?l))")),
    ("ping [] = ?b; ping (x:xs) = ?b & pong xs; pong [] = ?b; pong (y:xs) = ping xs", ('b', "(ping (take 3 ?l))")),
];

const PATTERNS: &[&str] =
    &["0 xs t", "(x+1) xs t", "x [] t", "x (y:xs) Leaf", "x [x,y] t", "x xs (Node t y u)", "x xs (Tip y)", "x xs t"];

const TYPES: &[(char, &str)] =
    &[('n', "num"), ('n', "num"), ('b', "bool"), ('l', "[num]"), ('p', "(num,[num])"), ('t', "tree")];

const CALLS: &[&str] = &["(f0 ?n ?l ?t)", "(f1 ?n ?l ?t)", "(f2 ?n ?l ?t)"];

/// Fills the holes of a text. Those of `own` are the script's functions and local values that are in scope.
fn fill(choices: &mut Gen, text: &str, own: &[Form], depth: usize) -> String {
    let mut pieces = text.split('?');
    let mut filled = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let wanted = piece.chars().next().unwrap();
        let of_type =
            |forms: &[Form]| -> Vec<&str> { forms.iter().filter(|form| form.0 == wanted).map(|form| form.1).collect() };
        let forms = match below(choices, 400) {
            0 if wanted == 'n' => vec!["undef", "(1 div 0)"],
            0 => vec!["undef"],
            _ if depth == 0 => of_type(LEAVES),
            1..200 if !of_type(own).is_empty() => of_type(own),
            _ => of_type(FORMS),
        };
        let form = *choices.choose(&forms).unwrap();
        filled += &fill(choices, form, own, depth.saturating_sub(1));
        filled += &piece[1..];
    }
    filled
}

/// An equation with guards and local definitions. Only the last of a function is sure to fit.
fn equation(choices: &mut Gen, name: &str, result: char, functions: &[Form], is_last: bool) -> String {
    let mut own = functions.to_vec();
    let mut locals = String::new();
    for &(definition, form) in LOCALS {
        if below(choices, 5) == 0 {
            locals += &format!("    {}\n", fill(choices, definition, &own, 1));
            own.push(form);
        }
    }
    let patterns = if is_last { "x xs t" } else { choices.choose(PATTERNS).unwrap() };
    let right = match below(choices, 3) {
        0 => format!("  = ?{result}\n"),
        1 if !is_last => format!("  = ?{result}, if ?b\n"),
        _ => format!("  = ?{result}, if ?b\n  = ?{result}, otherwise\n"),
    };
    let keyword = if locals.is_empty() { "" } else { "    where\n" };
    format!("{name} {patterns}\n{}{keyword}{locals}", fill(choices, &right, &own, 2))
}

#[derive(Clone)]
struct Script(String);

impl fmt::Debug for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Arbitrary for Script {
    fn arbitrary(choices: &mut Gen) -> Self {
        let mut text = START.to_owned();
        let mut functions = Vec::new();
        for (number, &call) in CALLS.iter().enumerate() {
            let &(result, written) = choices.choose(TYPES).unwrap();
            text += &format!("f{number} :: num->[num]->tree->{written}\n");
            for later in (0..=below(choices, 3)).rev() {
                text += &equation(choices, &format!("f{number}"), result, &functions, later == 0);
            }
            functions.push((result, call));
        }
        Self(text + &fill(choices, &format!("main = ({})\n", CALLS.join(",")), &[], 1))
    }
}

/// What the script writes, and whether it then ends well.
fn outcome(options: &Options, script: &Script) -> Result<(String, bool), Error> {
    let mut kapsi = interpreter(options);
    let mut output = Vec::new();
    match kapsi.run(&[Source::new("random.m", script.0.clone())])?.write_to(&b""[..], &mut output, Vec::new()) {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        ran => Ok((String::from_utf8(output).unwrap(), ran.is_ok())),
    }
}

fn plain() -> Options {
    with(options(Language::Miranda), |options| options.fuse = false)
}

/// A script that fails is compared too, but is not counted: so most must have a value.
fn counted(has_value: bool) -> TestResult {
    if has_value { TestResult::passed() } else { TestResult::discard() }
}

#[test]
fn every_machine_agrees_with_the_plain_gear() {
    fn property(script: Script) -> TestResult {
        let expected = outcome(&plain(), &script).unwrap();
        for machine in machines(&options(Language::Miranda)) {
            assert_eq!(outcome(&machine, &script).unwrap(), expected, "{machine:?}");
        }
        counted(expected.1)
    }
    check(16, property as fn(Script) -> TestResult);
}

#[test]
fn every_abstraction_agrees_with_the_default() {
    fn property(script: Script) -> TestResult {
        let expected = outcome(&plain(), &script).unwrap();
        for &abstraction in Abstraction::ALL {
            // The two simplest algorithms make terms of exponential size.
            let may_be_huge = matches!(abstraction, Abstraction::Remove | Abstraction::Curry);
            let options = with(options(Language::Miranda), |options| {
                (options.abstraction, options.limits.memory) = (abstraction, 32 << 20);
            });
            for gear in gears(&options) {
                match outcome(&gear, &script) {
                    Err(error) if may_be_huge && error.kind() == ErrorKind::Limit => {}
                    found => assert_eq!(found.unwrap(), expected, "{gear:?}"),
                }
            }
        }
        counted(expected.1)
    }
    check(12, property as fn(Script) -> TestResult);
}
