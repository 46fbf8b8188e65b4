//! The rule that a trace announces.

use crate::combinator::constant::Constant;
use crate::combinator::equations::written;
use crate::combinator::primitive::Primitive;
use crate::languages::list::description;
use crate::languages::notation::Syntax;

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

/// The same in the equational syntax, where the constant is written as `word`.
pub fn equational_rule(constant: Constant, word: &str) -> String {
    use Primitive::*;
    let primitive = match constant {
        Constant::Primitive(primitive) => primitive,
        Constant::Case(_) => return format!("{word} (Conₙ a …) f₀ f₁ … → fₙ a …"),
        Constant::Select(field) => return format!("{word} (Con a0 a1 …) → a{field}"),
        Constant::Pack(_) => return format!("{word} a … → one node with these fields"),
        _ => return rule_text(constant, false),
    };
    let equation = match primitive {
        If => "cond True a b → a;  cond False a b → b",
        Not => "~True → False;  ~False → True",
        And => "True & b → b;  False & b → False",
        Or => "True \\/ b → True;  False \\/ b → b",
        Seq => "seq x y → y, once x is evaluated",
        Force => "force x → x, once all its parts are evaluated",
        Is => "is k x → whether x is that very integer or character",
        IsAtLeast => "isatleast k x → whether x is an integer, and at least k",
        Error | NoMatch => return format!("{word} stops the program"),
        AnyEqual | AnyUnequal | AnyLess | AnyAtMost | AnyGreater | AnyAtLeast => {
            return format!("x {word} y → True or False, by their first parts that differ");
        }
        Fst | Snd | Fix => return delta_text(primitive),
        _ if Syntax::Equational.is_operator(word) => return format!("x {word} y → its value"),
        _ => return format!("{word} {} → its value", ["x", "y", "z"][..primitive.arity().min(3) as usize].join(" ")),
    };
    equation.into()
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
