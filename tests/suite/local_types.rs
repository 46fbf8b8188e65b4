//! The types of local definitions, and annotations.

use crate::harness::{kapsi, options, types};
use kapsi::Language;

fn type_of(program: &str) -> String {
    types(&options(Language::Iswim), program).map_or_else(|error| error.message().to_owned(), |text| text.trim().into())
}

#[test]
fn local_definitions_are_polymorphic() {
    let cases = [
        ("let id x = x in (id 1, id true)", "(Int, Bool)"),
        ("(id 1, id true) where id x = x", "(Int, Bool)"),
        ("letrec len xs = if isnil xs then 0 else len (tail xs) in len (cons 1 nil) + len (cons true nil)", "Int"),
        ("λy. let k x = y in (k 1, k true)", "a -> (a, a)"),
        ("λf. let g x = f x in (g 1, g 2)", "(Int -> a) -> (a, a)"),
        ("(a, f true) where\n  a = cons 0 (f 1)\n  f x = tail a", "expected type `Int`, but this has type `Bool`"),
        ("(f 1, g true) where\n  f n = if g true then n else 0\n  g b = b and f 0 = 0", "(Int, Bool)"),
        ("let g = free in (g 1, g true)", "expected"),
        ("λf. let g x = f x in (g 1, g true)", "expected"),
        ("(λid. (id 1, id true)) (λx. x)", "expected"),
        ("let f = callcc (λk x. K x (k (λy. x))) in (f 1, f true)", "expected"),
        ("let w x = x x in 1", "this has no type"),
    ];
    for (program, expected) in cases {
        let found = type_of(program);
        assert!(found.starts_with(expected), "{program}: {found}");
    }
}

#[test]
fn a_chain_of_lets_without_variables_stays_small() {
    let lets: String = (0..2000).map(|n| format!("let x{} = (x{n}, x{n}) in ", n + 1)).collect();
    assert_eq!(type_of(&format!("let x0 = 1 in {lets} 1")), "Int");
}

#[test]
fn simple_annotations_are_checked() {
    let cases = [
        ("λx:Int. x", "Int -> Int"),
        ("λ(x y : [a]) (p : (a, Bool, ())). x", "[a] -> [a] -> (a, (Bool, ())) -> [a]"),
        ("λ(x : Int, y). y", "(Int, a) -> a"),
        ("λx:Natural. x", "a -> a"),
        ("λx:Bool. x + 1", "expected type `Int`, but this has type `Bool`"),
        ("f x : Bool = x + 1", "this is said to have type `Bool`, but it has type `Int`"),
        ("f : Int -> Int\nf x = x", "f : Int -> Int"),
        ("f : a -> a\nf x = x + 1", "this annotation is too general: `a` has to be `Int`"),
        ("f : a -> b\nf x = x", "this annotation is too general: `b` has to be another of its variables"),
        ("(f 1, g true) where\n  f : a -> a\n  f x = x\n  g (y : a) = y", "(Int, Bool)"),
        ("f 1 where\n  g y = y\n  f : Bool -> Bool\n  f x = x", "expected type `Bool`, but this has type `Int`"),
    ];
    for (program, expected) in cases {
        assert_eq!(type_of(program), expected, "{program}");
    }
}

#[test]
fn mini_lambda_goes_on_past_a_statement_without_a_type() {
    let ran = kapsi(&["--show-types"], "bad = (s s)\n(κ 1)\n(s bad)\n");
    assert_eq!((ran.status, &*ran.out), (1, "a -> Nat\n"));
    assert_eq!(ran.err.matches("error: ").count(), 2);
    assert!(types(&options(Language::Mini), "(s s)\n1").is_err());
}
