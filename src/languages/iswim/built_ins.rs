//! ISWIM's constants.

use crate::combinator::primitive::Primitive::*;
use crate::languages::built_in::{BuiltIn, primitive};

const ARITHMETIC: &str = "Int -> Int -> Int";
const COMPARISON: &str = "Int -> Int -> Bool";
const EQUALITY: &str = "a -> a -> Bool";
const LOGIC: &str = "Bool -> Bool -> Bool";

#[rustfmt::skip]
pub const ISWIM_CONSTANTS: &[BuiltIn] = &[
    primitive("+", IntAdd, ARITHMETIC, "", "the sum"),
    primitive("-", IntSubtract, ARITHMETIC, "", "the difference"),
    primitive("*", IntMultiply, ARITHMETIC, "", "the product; also written ×"),
    primitive("/", IntDivide, ARITHMETIC, "", "the quotient, rounded down"),
    primitive("%", IntModulo, ARITHMETIC, "", "the remainder, which has the sign of the divisor"),
    primitive("plus", Plus, ARITHMETIC, "", "the sum"),
    primitive("minus", Minus, ARITHMETIC, "", "the difference"),
    primitive("mult", Mult, ARITHMETIC, "", "the product"),
    primitive("mod", Mod, ARITHMETIC, "", "the same as %"),
    primitive("=", IntEqual, EQUALITY, "", "whether two integers or two booleans are equal"),
    primitive("≠", IntUnequal, EQUALITY, "", "whether they differ"),
    primitive("!=", IntUnequal, EQUALITY, "", "the same as ≠"),
    primitive("<", IntLess, COMPARISON, "", "whether the first is less"),
    primitive(">", IntGreater, COMPARISON, "", "whether the first is greater"),
    primitive("<=", IntAtMost, COMPARISON, "", "whether the first is not greater"),
    primitive(">=", IntAtLeast, COMPARISON, "", "whether the first is not less"),
    primitive("true", True, "Bool", "", "truth"),
    primitive("false", False, "Bool", "", "falsehood"),
    primitive("~", Tilde, "Bool -> Bool", "", "the negation of the atom after it"),
    primitive("not", Not, "Bool -> Bool", "", "negation"),
    primitive("and", And, LOGIC, "", "conjunction; both operands are evaluated"),
    primitive("or", Or, LOGIC, "", "disjunction; both operands are evaluated"),
    primitive("if", If, "Bool -> a -> a -> a", "", "evaluates only the branch that it chooses"),
    primitive("()", Unit, "()", "", "the value that says nothing"),
    primitive("pair", Pair, "a -> b -> (a, b)", "", "a pair of two values"),
    primitive(",", Tuple, "a -> b -> (a, b)", "", "the same, written (a, b)"),
    primitive("fst", Fst, "(a, b) -> a", "", "the first part of a pair"),
    primitive("snd", Snd, "(a, b) -> b", "", "the second part of a pair"),
    primitive("nil", Nil, "[a]", "", "the empty list"),
    primitive("cons", Cons, "a -> [a] -> [a]", "", "a list whose head and tail are evaluated only when they are asked for"),
    primitive("isnil", IsNil, "[a] -> Bool", "", "whether a list is empty"),
    primitive("head", Head, "[a] -> a", "", "the first item of a list"),
    primitive("tail", Tail, "[a] -> [a]", "", "a list without its first item"),
    primitive("zero", Zero, "Nat", "", "the first of the numbers that are built from succ"),
    primitive("succ", Succ, "Nat -> Nat", "", "the next such number"),
    primitive("pred", Pred, "Nat -> Nat", "", "the one before; `pred zero` is stuck"),
    primitive("fix", Fix, "(a -> a) -> a", "", "`fix (λself. e)` is e, in which self is e again"),
    primitive("Exit", Exit, "a", "", "ends the statement, with the result ()"),
    primitive("Exit1", Exit1, "a", "", "ends the statement, with the result 1"),
    primitive("Exit2", Exit2, "a", "", "ends the statement, with the result 2"),
    primitive("callcc", CallCc, "((a -> b) -> a) -> a", "", "applies a function to the continuation, as a function that jumps there"),
    primitive("!", Read, "Int -> Int", "", "`!m` is what the store has at the location m"),
    primitive(":=", Assign, "Int -> Int -> ()", "", "`[m] := n` stores n at the location m"),
    primitive(";", Sequence, "a -> b -> b", "", "`m; n` evaluates m for its effects, and then n"),
];
