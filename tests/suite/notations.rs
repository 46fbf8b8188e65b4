//! Terms as people write them elsewhere.

use crate::harness::{expect, interpreter, options, refuse, run, with};
use kapsi::{Evaluation, Language};

#[test]
fn latex_is_read_as_it_prints() {
    expect(
        &options(Language::Lambda),
        &[
            (r"(\lambda x. x) a", "a"),
            (r"(\lambda f\ x.\, f\; x)\quad g\ a", "g a"),
            (r"$\left(\lambda x_{12}. x_{12}\right) y_{1}$", "y_1"),
            ("$$\n\\big(\\lambda x . x x\\big)\\,\\text{one}\n$$", "one one"),
            (r"\(\mathsf{K}a\Omega\)", "a"),
            ("$\\mathsf{T} \\equiv \\lambda x y. y~x$\n$\\mathsf{T}\\,a\\,b$", "b a"),
            (r"(\lambda x \to x') a", "x'"),
            (r"K \mathit{x}' b", "x'"),
        ],
    );
    let letters = with(options(Language::Lambda), |options| options.letters = true);
    expect(&letters, &[(r"(\lambda xy.\text{mult}yx)ab", "mult b a")]);
    expect(&options(Language::Iswim), &[(r"(\lambda (x, y). x \times y) (6, 7)", "42")]);
    expect(&options(Language::Ski), &[(r"\lambda^{*} x. \mathsf{K}x", "S (K K) I")]);
}

#[test]
fn a_backslash_before_such_a_word_is_still_a_lambda() {
    expect(
        &options(Language::Lambda),
        &[
            (r"(\left right. right left) a b", "b a"),
            (r"(\to -> to) a", "a"),
            (r"(\lambda. lambda) a", "a"),
            (r"(\text big := text) a b", "a"),
            (r"(\ x y . y) a b", "b"),
            (r"(\f.\ x. f x) a b", "a b"),
            ("(\\left\n  right.\\ y\n . left) a b c", "a"),
        ],
    );
    expect(&options(Language::Lam), &[(r"(\lambda lambda) (\x x)", "λx. x")]);
}

#[test]
fn comments_semicolons_and_lets() {
    expect(
        &options(Language::Lambda),
        &[
            ("# one\n#important\nK a b # two\nK c d // three", "a\nc"),
            ("let t = \\x y -> x; let f = \\x y -> y;\nt a b; f a b;;", "a\nb"),
            ("let x = a; y = b in y x;\nlet z = c;\n    w = d;\nin w z", "b a\nd c"),
            ("i = \\x. x; f = g\n  h\nf", "g h  -- f"),
            ("zero? n := n (K FALSE) TRUE\nzero? 0 a b", "a"),
            ("0 = λf x. x\n0", "λx y. y  -- FALSE, 0"),
            ("2 := a\n2 1", "a (λf x. f x)"),
            ("let rec f n = ISZERO n a (f (PRE n)) in f 2", "a"),
            ("let rec x = x x in rec a", "a a"),
            ("caf\u{E9} := a\ncafe\u{301} e\u{301}", "a \u{E9}"),
        ],
    );
    expect(&options(Language::Lamb), &[("#import 'stdLamb.l';\nlet f = \\x. x # same\n(f a);", "a")]);
    expect(&options(Language::Ski), &[("let Zxy = yx; Zab // swapped", "b a")]);
    expect(&options(Language::Mini), &[("caf\u{E9} = 1\ncafe\u{301}", "1")]);
}

#[test]
fn an_operator_that_is_defined_anywhere_keeps_its_meaning() {
    expect(
        &options(Language::Lambda),
        &[
            ("a // b\n(//) x y := y x", "b a"),
            ("($) f x := x f\n$ a b", "b a"),
            ("(?) x y := y x\na? b", "b a"),
            ("(=) x y := a\n1 = 2", "a"),
        ],
    );
    let mut kapsi = interpreter(&options(Language::Lambda));
    kapsi.set_importer(|_, _| Ok(Some(kapsi::Source::new("ops", "(//) x y := y"))));
    assert_eq!(kapsi.eval("(a // b)\n#import \"ops\"").unwrap(), ["b"]);
    assert_eq!(kapsi.eval("c // d").unwrap(), ["d"]);
}

#[test]
fn a_semicolon_in_iswim_closes_or_sequences() {
    expect(
        &options(Language::Iswim),
        &[
            ("double x = 2 * x;\ndouble 4;\ndouble 5;", "8\n10"),
            ("let rec sum n = if n = 0 then 0 else n + sum (n - 1);\nsum 4", "10"),
            ("[0] := 1;\n[0] := !0 + 1;\n!0;", "2"),
            ("set x = [0] := x;\n  !0\nset 3", "3"),
            ("1;\n2", "2"),
            ("put x = [0] := x\nf x = put x;\n!0\nf 3", "3"),
            ("y = 5\nx = 1; y = 2\nx + y", "3"),
        ],
    );
}

#[test]
fn remainders_have_the_sign_of_the_divisor() {
    let iswim = options(Language::Iswim);
    expect(
        &iswim,
        &[
            ("f a b = a % b\n(f 7 2, f (-7) 2, f 7 (-2), f (-7) (-2))", "(1, (1, (-1, -1)))"),
            ("f a = mod a 10\n(f 123, f (-123), f 100000000000000000000007)", "(3, (7, 7))"),
            ("1 + 7 % 4 * 2", "7"),
            ("(%) a b = a * b\n1 + 2 % 3 + 4", "21"),
            ("mod a b = a\nmod 7 2", "7"),
        ],
    );
    refuse(&iswim, &[("f a b = a % b\nf 1 0", "1:9", "division by zero")]);
}

#[test]
fn the_list_library_has_the_usual_functions() {
    let cases = [
        ("(length (range 1 5), sum (range 1 100), nth 2 (range 10 20))", "(5, (5050, 12))"),
        ("reverse (append (take 1 (range 1 9)) (drop 8 (range 1 9)))", "cons 9 (cons 1 nil)"),
        ("(foldl (-) 0 (range 1 3), foldr (-) 0 (range 1 3))", "(-6, 2)"),
        ("zip (range 1 2) (map (λx. x > 1) (range 1 5))", "cons (1, false) (cons (2, true) nil)"),
        ("from n = cons n (from (n + 1))\ntake 2 (filter (λn. n % 2 = 0) (from 1))", "cons 2 (cons 4 nil)"),
    ];
    for (program, expected) in cases {
        assert_eq!(run(&options(Language::Iswim), &format!("#import \"lists.iswim\"\n{program}")).unwrap(), [expected]);
    }
}

#[test]
fn a_strict_where_has_mutual_values() {
    expect(
        &options(Language::Iswim),
        &[
            ("head (tail (tail (tail a))) where\n  a = cons 0 b\n  b = cons 1 a", "1"),
            ("f 3 where\n  f x = if x = 0 then 5 else n + x\n  n = f 0\n  m = f 1", "8"),
            ("head (tail c) where\n  a = cons 1 b\n  b = cons (λa. a) c\n  c = cons 3 a", "1"),
            (
                "head (tail a) where\n  a = cons 0 (p where\n        p = cons (head b) q\n        q = cons 9 p)\n  b = cons 7 a",
                "7",
            ),
        ],
    );
    let strict = with(options(Language::Lambda), |options| options.evaluation = Some(Evaluation::Strict));
    expect(&strict, &[("f FALSE where\n  f b := b (λu. c) (λu. n) I\n  n := f TRUE", "c")]);
}

#[test]
fn the_commands_of_other_tools_are_named() {
    refuse(
        &options(Language::Lambda),
        &[
            ("eval one :\n  I a\n  =b> a", "1:1", "elsa"),
            (":load std", "1:1", "#import"),
            ("DefOp '+' 50 yfx;", "1:1", "an operator is defined as"),
            (r"\mathsf{a b}", "1:8", "braces"),
            (r"(\lambda x. x) \cdots a. a", "1:16", "`\\cdots` cannot"),
            (";; a comment", "1:1", "a comment starts"),
            ("#import std", "1:1", "this is no import"),
        ],
    );
}
