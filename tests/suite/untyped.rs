//! Programs in `lambda`, `lamb` and `iswim`, and what they print.

use crate::harness::*;
use kapsi::{Decoding, ErrorKind, Interpreter, Language::*, Source};

#[test]
fn the_textbooks_notation() {
    expect(
        &options(Lambda),
        &[
            ("(\\x y. y x) a b\n(\\ x y := y x) a b\n(\\x y -> y x) a b\n(𝜆𝑥₁ x′. x' x₁) a b", "b a\nb a\nb a\nb a"),
            ("(λk. k a b) λp q. q\nlet d x = x x in d a\nlet a = b a in a", "b\na a\nb a"),
            (
                "SUC 1\nPRE 0\nλf x. f x\nS K K",
                "λf x. f (f x)  -- 2\nλx y. y  -- 0, FALSE\nλf x. f x  -- 1\nλx. x  -- I",
            ),
            ("(a, b, c) (λx rest. rest K)\nK a 1000000000000\nHD (TL (Y (CONS z)))", "b\na\nz"),
            ("(λg h. h g (λg. g h)) f", "λg. g f (λh. h g)"),
        ],
    );
}

#[test]
fn a_name_means_its_latest_definition_else_its_next() {
    expect(
        &options(Lambda),
        &[
            ("new := a\nold ≡ new\nnew = b\nold new\nK\nK := c", "a b\nc"),
            ("even n := ISZERO n a (odd (PRE n))\nodd n := ISZERO n b (even (PRE n))\neven 3", "b"),
            ("FALSE := mine\nNOT TRUE a b\nunused := Ω", "b"),
        ],
    );
}

#[test]
fn the_tutorials_notation() {
    let program = "
        class Pair A B :=
            pair: A -> B -> Pair A B
        swap: Pair A B -> Pair B A
        swap (p: Pair A B) (u v: A): Pair B A
        :=
            p flipped u v where
                flipped: A -> B -> C
                flipped x y := (y, later) where
                    later := the-end x
                the-end := g
        swap (a, b) h k";
    expect(
        &options(Lambda),
        &[
            (program, "h b (g a) k"),
            (
                "(+) x y := plus x y\n(*) x y := times x y\n(^) x y := to x y\n(<$>) x := m x\na + b * c ^ d ^ e + f <$> g",
                "m (plus (plus a (times b (to c (to d e)))) f) g",
            ),
            ("and p q := both p q\nor := either\na or b and\nc\nf (and)", "either a (both b c)\nf (λx y. both x y)"),
            ("e 3 where\n  e n := ISZERO n a (o (PRE n))\n  o n := ISZERO n b (u (PRE n))\n  u := e", "b"),
            ("x where\n  g x := f x\n  x := g a", "f a"),
        ],
    );
}

#[test]
fn the_tutorials_library() {
    let numbers = "#import \"std.lc\"
        2 ^ 3 - 1\n17 / 5\n7 / 0\nfactorial 4\nnth-prime 4\nprime-exponent 0 24\nsearch-least (λx. 20 < x * x)
        least-below 3 (λx. false)\nsum (tail (reverse (concat (cons 1 nil) (cons 2 (cons 4 nil)))))
        count-nodes (flip (node (leaf a) (leaf b)))\nhead (to-list (leaf 9)) 0\n1001 * 2 + 1234";
    for gear in gears(&with(options(Lambda), |options| options.decoding = Some(Decoding::Number))) {
        assert_eq!(run(&gear, &numbers.replace("        ", "")).unwrap().join(" "), "7 3 7 24 11 3 5 3 3 3 9 3236");
        assert!(run(&gear, "TRUE").unwrap_err().message().contains("not a Church numeral"));
    }
    let truths = "#import \"std.lc\"\nisPrime 9\ndivides 3 12 and 2 <= 2\nexist-below 3 (equal 3)\nisEven 4 or isOdd 4";
    assert_eq!(
        run(&with(options(Lambda), |options| options.decoding = Some(Decoding::Bool)), truths).unwrap(),
        ["false", "true", "false", "true"]
    );
}

#[test]
fn letters_and_likely_misreadings() {
    expect(&with(options(Lambda), |options| options.letters = true), &[("(λxy.yx)ab\nKx1y'", "b a\nx1")]);
    let cases = [
        ("λxy.x", "`x y`"),
        ("λxyz.xz(yz)", "`x y z`"),
        ("λfx.f(fx)", "`f x`"),
        ("λx.xx", "`x x`"),
        ("SK", "`S K`"),
        ("λn m. n-m", "`n - m`"),
    ];
    let hints = |program: &str| {
        let mut kapsi = Interpreter::new(options(Lambda));
        kapsi
            .run(&[program.into()])
            .unwrap()
            .warnings()
            .iter()
            .map(|warning| warning.hint().unwrap().to_owned())
            .collect::<String>()
    };
    cases.iter().for_each(|(program, fix)| assert!(hints(program).contains(fix), "{program}"));
    assert_eq!(hints("λacc x. next a acc"), "");
}

#[test]
fn lambda_errors() {
    refuse(
        &options(Lambda),
        &[
            ("a\nλ. x", "2:2", "a parameter"),
            ("λx x", "1:4", "a `.`"),
            ("(a b\nc", "1:1", "never closed"),
            ("a + b", "1:3", "not defined"),
            ("a and b", "1:3", "not defined"),
            ("f :=", "1:1", "no value"),
            ("S K K = I", "1:7", "equal"),
            ("f x x := x", "1:5", "already a parameter"),
            ("f (let x = a)", "1:13", "`in`"),
            ("a where\n  b := c\n  b := d", "3:3", "twice"),
            ("a \u{1b} b", "1:3", "U+001B"),
            ("Y I", "1:1", "needs itself"),
            ("a := b\nb := a\na", "2:6", "needs itself"),
        ],
    );
}

#[test]
fn lamb() {
    expect(
        &options(Lamb),
        &[
            (
                "#import \"stdLamb.l\"\n(PLUS ONE ONE)\n(EQ TEN NINE)\n  (FST (PAIR A B))",
                "λf x. f (f x)  -- 2, TWO\nλx y. y  -- 0, F, ZERO\nA",
            ),
            ("in := (\\let . let)\n1 := where\n(in 1 K)", "where K"),
        ],
    );
    let limited = with(options(Lamb), |options| options.limits.steps = Some(1000));
    refuse(
        &limited,
        &[("#import \"stdLamb.l\"\n(Y (\\r . ID))", "2:1", "--eval lazy"), ("(a\nb)", "1:1", "never closed")],
    );
}

#[test]
fn imports() {
    let run = |main: &str| {
        let mut kapsi = Interpreter::new(options(Lambda));
        let files = [
            ("a", "#import \"b\"\nx := y\nignored"),
            ("b", "y := fine"),
            ("c", "#import \"d\""),
            ("d", "\n#import \"c\""),
        ];
        kapsi.set_importer(move |_, path| {
            Ok(files.iter().find(|file| file.0 == path).map(|file| Source::new(file.0, file.1)))
        });
        kapsi.eval(main)
    };
    assert_eq!(run("#import \"a\"\ny := other\n#import “b”\nx y").unwrap(), ["fine other"]);
    let cycle = run("#import \"c\"").unwrap_err();
    assert_eq!(
        (cycle.message(), &*cycle.location().unwrap().to_string()),
        ("these imports make a cycle: c → d → c", "d:2:1")
    );
    assert_eq!(run("\n#import \"gone\"").unwrap_err().location().unwrap().line, 2);
}

#[test]
fn iswim() {
    let cases = [
        (
            "3 - 5\n2*-3\n-7 / 2\n+ 1 2\n(-) 1 2\n2 × 3 ≠ 6\n~ (3 > 5) and true\n(λx. -x) 4",
            "-2\n-6\n-4\n3\n-1\nfalse\ntrue\n-4",
        ),
        ("if false 1 2 + 3\nIF 1 < 2 THEN 3 ELSE Ω\n[(λp. fst p) (pair 2 3)]", "5\n3\n2"),
        (
            "(λ(a, (b, c)) (). a + b * c) (1, 2, 3) ()\nlet (a, b) = (1, 2) in (b, a)\nx * x where x = 7",
            "7\n(2, 1)\n49",
        ),
        (
            "cons (-1) (cons (1, 2) nil)\nhead (cons 1 Ω)\nhead (tail (fix (λxs. cons 1 xs)))\npred (succ (succ zero))",
            "cons (-1) (cons (1, 2) nil)\n1\n1\nsucc zero",
        ),
        ("letrec f n = if n = 0 then 1 else n * f (n - 1) in f 25", "15511210043330985984000000"),
        ("e 7 where\n e n = if n = 0 then true else o (n - 1)\n o n = if n = 0 then false else e (n - 1)", "false"),
        ("(>>=) m f s = (λ(t, x). f x t) (m s)\ntick s = (s + 1, s)\n(tick >>= λa. tick) 4", "(6, 5)"),
        ("if = λb t e. b t e\nif (λx y. y) 1 2", "2"),
        ("fst = 1\n(λ(a, b). a + fst) (2, 3)\nunused = 1 / 0", "3"),
    ];
    expect(&options(Iswim), &cases);
    let lazily = with(options(Iswim), |options| options.evaluation = Some(kapsi::Evaluation::Lazy));
    expect(&lazily, &cases);
    cases.iter().for_each(|(program, results)| expect(&lazily, &[(&dump(&options(Iswim), program).unwrap(), results)]));
}

#[test]
fn iswim_errors() {
    refuse(
        &options(Iswim),
        &[
            ("fst (2 + 3)", "1:1", "stuck: no rule applies to `fst 5`"),
            ("1\n(λx. x 2) 1", "2:6", "`1 2`"),
            ("pred zero", "1:1", "stuck"),
            ("if (pair true false) 1 2", "1:1", "stuck"),
            ("1 / 0", "1:1", "zero"),
            ("λcount. 1 + cuont", "1:13", "did you mean `count`"),
            ("not -1", "1:5", "f (-1)"),
            ("[1, 2]", "1:1", "cons"),
            ("1 < 2 < 3", "1:7", "chain"),
            ("x + 1 = 2", "1:7", "parentheses"),
            ("if true then 1", "1:14", "`else`"),
            ("if 1 = 1 2 3", "1:6", "`then`"),
            ("1 + true", "1:1", "`1 + true`"),
            ("x = x + 1\nx", "1:5", "needs itself"),
        ],
    );
}

#[test]
fn simple_types() {
    assert_eq!(types(&options(Iswim), "f x = (cons x nil, x < 1)").unwrap(), "f : Int -> ([Int], Bool)\n");
    let mut kapsi = Interpreter::new(options(Lambda));
    let answers: Vec<_> = kapsi
        .types(&["λx. x x\nS K".into()])
        .unwrap()
        .map(|answer| answer.map(|answer| answer.to_string()).map_err(|error| error.kind()))
        .collect();
    assert_eq!(answers, [Err(ErrorKind::Program), Ok("(a -> b) -> a -> a".into())]);
}
