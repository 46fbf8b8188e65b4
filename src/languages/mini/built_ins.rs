//! Mini-Lambda's built-ins, each after those that its definition uses.

use crate::combinator::constant::Combinator::{B, C, I, K, S};
use crate::combinator::primitive::Primitive::*;
use crate::languages::built_in::{BuiltIn, combinator, primitive};

const UNARY: &str = "Nat -> Nat";
const BINARY: &str = "Nat -> Nat -> Nat";

#[rustfmt::skip]
pub const MINI_CONSTANTS: &[BuiltIn] = &[
    primitive("s", Successor, UNARY, "", "the next number"),
    primitive("^", Iterate, "(a -> a) -> Nat -> a -> a", "", "`^ f n x` applies f to x, n times over"),
    primitive("<|", Left, "a -> (a | b)", "", "a left value of a sum"),
    primitive("|>", Right, "a -> (b | a)", "", "a right value of a sum"),
    primitive("<|>", Case, "(a -> b) -> (c -> b) -> (a | c) -> b", "",
        "applies the first function to a left value, the second to a right one"),
    primitive("<&", First, "(a & b) -> a", "", "the left part of a pair"),
    primitive("&>", Second, "(a & b) -> b", "", "the right part of a pair"),
    primitive("<&>", Fork, "(a -> b) -> (a -> c) -> a -> (b & c)", "", "`<&> f g x` is the pair of `f x` and `g x`"),
    combinator("$", I, "a -> a", "(x -> x)", "the combinator I: its argument"),
    combinator("κ", K, "a -> b -> a", "(x y -> x)", "the combinator K: the first of two arguments"),
    combinator("ψ", S, "(a -> b -> c) -> (a -> b) -> a -> c", "(x y z -> x z (y z))",
        "the combinator S: gives one argument to two functions"),
    combinator(".", B, "(a -> b) -> (c -> a) -> c -> b", "(x y z -> x (y z))",
        "the combinator B: one function after another"),
    combinator("`", C, "(a -> b -> c) -> b -> a -> c", "(x y z -> x z y)",
        "the combinator C: swaps a function's first two arguments"),
    primitive("v", Predecessor, UNARY, "(x -> ^ (y -> ^ (z w -> s (y w)) (y 1) (z -> z)) x (y -> 0) 0)",
        "the number before, or 0 for 0"),
    primitive("+", Add, BINARY, "(^ s)", "the sum"),
    primitive("*", Multiply, BINARY, "(x y -> ^ (^ s x) y 0)", "the product"),
    primitive("-", Monus, BINARY, "(` (^ v))", "the difference, or 0 if that would be negative"),
    primitive("<", Less, BINARY, "(x y -> ^ (z -> 1) (- y x) 0)", "1 if the first number is the smaller, else 0"),
    primitive("=", Equal, BINARY, "(x y -> ^ (z -> 0) (+ (- y x) (- x y)) 1)", "1 if the numbers are equal, else 0"),
    primitive(">", Greater, BINARY, "(x y -> ^ (z -> 1) (- x y) 0)", "1 if the first number is the larger, else 0"),
    primitive("|", Either, BINARY, "(x y -> ^ (z -> x) x y)",
        "or: the first number, unless that is 0, and then the second"),
    primitive("&", Both, BINARY, "(x y -> ^ (z -> y) x x)",
        "and: the second number, unless the first is 0, and then 0"),
    primitive("!", IsZero, UNARY, "(x -> ^ (z -> 0) x 1)", "not: 1 for 0, else 0"),
    primitive("d", Choose, "a -> a -> Nat -> a", "(x y z -> ^ (w -> y) z x)",
        "`d x y n` is x if n is 0, else y; both are evaluated"),
    primitive("min", Min, BINARY, "(x y -> d x y (> x y))", "the smaller number"),
    primitive("max", Max, BINARY, "(x y -> d x y (< x y))", "the larger number"),
    primitive("bool", Signum, UNARY, "(d 0 1)", "0 for 0, else 1"),
    primitive("<=", AtMost, BINARY, "(x y -> ! (> x y))", "1 unless the first number is the larger, and then 0"),
    primitive(">=", AtLeast, BINARY, "(x y -> ! (< x y))", "1 unless the first number is the smaller, and then 0"),
    primitive("**", Power, BINARY, "(x y -> ^ (* x) y 1)", "the power; `** 0 0` is 1"),
    primitive("while", While, "(a -> Nat) -> (a -> a) -> Nat -> a -> a", "(f g -> ^ (x -> d x (g x) (f x)))",
        "`while t f n x` applies f as long as t gives more than 0, at most n times"),
    primitive("%", Remainder, BINARY, "(x y -> ^ (z -> d (s z) 0 (= (s z) y)) x 0)", "the remainder; `% x 0` is x"),
    primitive("/", Quotient, BINARY, "(x y -> v (while (. (>= x) (* y)) s (s x) 0))",
        "the quotient, rounded down; `/ x 0` is x"),
    primitive("$$", Memoize, "a -> a", "$",
        "the same function, but remembering its results for arguments that hold no function"),
    primitive("/|/", MapSum, "(a -> b) -> (c -> d) -> (a | c) -> (b | d)", "(f g -> <|> (. <| f) (. |> g))",
        "applies the first function inside a left value, the second inside a right one"),
    primitive("*|*", Side, "a -> a -> (b | c) -> a", "(x y -> <|> (κ x) (κ y))",
        "`*|* x y z` is x if z is a left value, else y"),
    primitive("/&/", MapPair, "(a -> b) -> (c -> d) -> (a & c) -> (b & d)", "(f g -> <&> (. f <&) (. g &>))",
        "applies a function to each part of a pair"),
    primitive("*&*", Couple, "a -> b -> (a & b)", "(x y -> <&> (κ x) (κ y) $)", "the pair of two values"),
];
