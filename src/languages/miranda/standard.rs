//! The names of the standard environment, those that it does not export among them.

use rustc_hash::FxHashMap;

use super::operators::Operator;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::literal::Float;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::term::program::{Origin, Program};

/// What would run a command, write a file or look at the system.
pub const REFUSED: &[&str] =
    &["system", "getenv", "filestat", "System", "Tofile", "Tofileb", "Appendfile", "Appendfileb", "Closefile"];

/// By the names that its text has for them.
#[derive(Default)]
pub struct Standard(FxHashMap<String, Global>);

/// The name under which the function of an operator is shown. `neg` has a name of its own.
fn shown_names() -> impl Iterator<Item = (&'static str, &'static str)> {
    let operators = Operator::ALL.iter().filter(|&&operator| operator != Operator::Negate);
    operators.map(|operator| (operator.function(), operator.sign()))
}

impl Standard {
    pub fn of(program: &Program) -> Self {
        let mut names = FxHashMap::default();
        for (definition, number) in program.definitions.iter().zip(0..) {
            if definition.origin == Origin::Prelude {
                names.insert(program.terms.name(definition.name).to_owned(), Global(number));
            }
        }
        for (function, shown) in shown_names() {
            if let Some(global) = names.remove(shown) {
                names.insert(function.to_owned(), global);
            }
        }
        Self(names)
    }

    pub fn global(&self, name: &str) -> Global {
        self.0[name]
    }

    /// Lets dumps and traces call the functions of operators by their signs.
    pub fn name_operators(&self, program: &mut Program) {
        for (function, shown) in shown_names() {
            program.definitions[self.global(function).0 as usize].name = program.terms.symbols.intern(shown);
        }
    }
}

/// What a name stands for that the standard environment cannot define in Miranda.
pub fn built_in(name: &str) -> Option<Constant> {
    use Primitive::*;
    let primitive = match name {
        "compose" => return Some(Combinator::B.into()),
        "signal" => return Some(Combinator::I.into()),
        "hugenum" => return Some(Constant::Float(Float::new(f64::MAX))),
        "tinynum" => return Some(Constant::Float(Float::new(f64::from_bits(1)))),
        "False" => False,
        "True" => True,
        "cons" => Cons,
        "not" => Not,
        "fst" => Fst,
        "snd" => Snd,
        "plus" => NumAdd,
        "minus" => NumSubtract,
        "times" => NumMultiply,
        "divide" => NumDivide,
        "quotient" => NumQuotient,
        "modulo" => NumModulo,
        "power" => NumPower,
        "neg" => Negate,
        "equal" => AnyEqual,
        "unequal" => AnyUnequal,
        "less" => AnyLess,
        "atmost" => AnyAtMost,
        "greater" => AnyGreater,
        "atleast" => AnyAtLeast,
        "seq" => Seq,
        "force" => Force,
        "code" => Code,
        "decode" => Decode,
        "entier" => Entier,
        "integer" => IsInteger,
        "sqrt" => Sqrt,
        "exp" => Exp,
        "log" => Log,
        "log10" => Log10,
        "sin" => Sin,
        "cos" => Cos,
        "arctan" => Arctan,
        "shownum" => ShowNum,
        "showfloat" => ShowFloat,
        "showscaled" => ShowScaled,
        "showhex" => ShowHex,
        "showoct" => ShowOct,
        "numval" => NumVal,
        "error" => Error,
        "read" => ReadFile,
        "readb" => ReadBytes,
        "filemode" => FileMode,
        _ => return None,
    };
    Some(primitive.into())
}

/// What Miranda has for a name of Haskell's.
pub fn spelling_in_miranda(name: &str, is_type: bool) -> Option<&'static str> {
    if is_type {
        return match name {
            "int" | "integer" | "float" | "double" | "real" | "number" => Some("num"),
            "string" => Some("[char]"),
            "boolean" => Some("bool"),
            _ => None,
        };
    }
    Some(match name {
        "length" => "#xs",
        "head" => "hd",
        "tail" => "tl",
        "not" => "~",
        "null" => "xs = []",
        "elem" => "member xs x",
        "flip" => "converse",
        "negate" => "neg",
        "replicate" => "rep",
        "zipWith" => "map2",
        "takeWhile" => "takewhile",
        "dropWhile" => "dropwhile",
        "concatMap" => "concat . map f",
        "unlines" => "lay",
        "maximum" => "max",
        "minimum" => "min",
        "nub" => "mkset",
        "scanl" => "scan",
        "ord" => "code",
        "chr" => "decode",
        "floor" => "entier",
        "isDigit" => "digit",
        "isAlpha" => "letter",
        "undefined" => "undef",
        "true" => "True",
        "false" => "False",
        "even" => "n mod 2 = 0",
        "odd" => "n mod 2 = 1",
        "print" | "putStr" | "putStrLn" => "main = text",
        _ => return None,
    })
}
