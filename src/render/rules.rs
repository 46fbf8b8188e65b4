//! The rule that a trace announces.

use crate::combinator::constant::Constant;
use crate::combinator::equations::written;
use crate::combinator::primitive::Primitive;
use crate::languages::list::description;

/// A built-in's rule as an equation, or else in words.
pub fn rule_text(constant: Constant, greek: bool) -> String {
    match (written(constant), constant) {
        (None, Constant::Primitive(primitive)) => delta_text(primitive),
        (equation, _) => {
            let (parameters, body) = equation.unwrap_or_default();
            format!("{} {parameters} → {body}", constant.name(greek))
        }
    }
}

fn delta_text(primitive: Primitive) -> String {
    use Primitive::*;
    let equation = match primitive {
        Iterate => "^ f 0 x → x;  ^ f n x → ^ f (n − 1) (f x)",
        While => "while t f 0 x → x;  while t f n x → while′ (t x) f (while t f (n − 1)) x",
        WhileRest => "while′ 0 f loop x → x;  while′ c f loop x → loop (f x)",
        Choose => "d x y 0 → x;  d x y n → y",
        Case => "<|> f g (<| x) → f x;  <|> f g (|> x) → g x",
        First => "<& (*&* x y) → x",
        Second => "&> (*&* x y) → y",
        Memoize => "$$ f → $$′ memo f",
        MemoCall => "$$′ memo f x → what the memo has for x, or else $$″ memo x (f x)",
        MemoStore => "$$″ memo x y → y, which the memo now has for x",
        IntAdd => "m + n → their sum",
        IntSubtract => "m - n → their difference",
        IntMultiply => "m * n → their product",
        Plus => "plus m n → m + n",
        Minus => "minus m n → m − n",
        Mult => "mult m n → m × n",
        If => "if true then a else b → a;  if false then a else b → b",
        Pair => "pair x y → (x, y)",
        Fst => "fst (x, y) → x",
        Snd => "snd (x, y) → y",
        Head => "head (cons x xs) → x",
        Tail => "tail (cons x xs) → xs",
        Pred => "pred (succ n) → n",
        Fix => "fix f → f (fix f)",
        _ => {
            let meaning = description(primitive.into()).map_or("no rule", |described| described.meaning);
            return format!(
                "{} {} → {meaning}",
                primitive.name(),
                ["x", "y", "z"][..primitive.arity() as usize].join(" ")
            );
        }
    };
    equation.into()
}
