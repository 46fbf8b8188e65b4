//! The one table of equations. Both gears, substitution, the λ term of a combinator and the rule that a trace shows
//! all come from here, and a rule that a program defines is an [`Equation`] like any other.

use std::borrow::Cow;
use std::sync::LazyLock;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::constant::Combinator::{B, BStar, C, CPrime, I, Iota, K, S, SPrime, W, Y};
use super::constant::{Combinator, Constant};
use super::primitive::Primitive;
use super::primitive::Primitive::{Fork, MapPair, MapSum, Side};
use super::terms::{Expr, Global, Guard, Shape};
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;

const TABLE: &[(Constant, &str)] = &[
    (Constant::Combinator(S), "S f g x = f x (g x)"),
    (Constant::Combinator(K), "K x y = x"),
    (Constant::Combinator(I), "I x = x"),
    (Constant::Combinator(B), "B f g x = f (g x)"),
    (Constant::Combinator(C), "C f g x = f x g"),
    (Constant::Combinator(Y), "Y f = f (Y f)"),
    (Constant::Combinator(SPrime), "S′ c f g x = c (f x) (g x)"),
    (Constant::Combinator(BStar), "B* c f g x = c (f (g x))"),
    (Constant::Combinator(CPrime), "C′ c f g x = c (f x) g"),
    (Constant::Combinator(W), "W f x = f x x"),
    (Constant::Combinator(Iota), "ι x = x S K"),
    // The primitives that only rearrange their arguments.
    (Constant::Primitive(Fork), "<&> f g x = *&* (f x) (g x)"),
    (Constant::Primitive(MapPair), "/&/ f g x = *&* (f (<& x)) (g (&> x))"),
    (Constant::Primitive(MapSum), "/|/ f g x = <|> (B <| f) (B |> g) x"),
    (Constant::Primitive(Side), "*|* x y z = <|> (K x) (K y) z"),
];

/// A bulk combinator has the equation of its letter, with n arguments in place of x: `B2 f g x1 x2 = f (g x1 x2)`.
fn bulk_text(combinator: Combinator) -> Option<String> {
    let letter = combinator.bulk(1);
    if letter == combinator {
        return None;
    }
    let arguments: Vec<String> = (1..=combinator.arity() - 2).map(|number| format!("x{number}")).collect();
    let text = text(letter.into())?.replacen(&*letter.name(false), &combinator.name(false), 1);
    Some(text.replace('x', &arguments.join(" ")))
}

fn text(constant: Constant) -> Option<Cow<'static, str>> {
    match (TABLE.iter().find(|(own, _)| *own == constant), constant) {
        (Some(&(_, text)), _) => Some(text.into()),
        (None, Constant::Combinator(combinator)) => bulk_text(combinator).map(Cow::Owned),
        (None, _) => None,
    }
}

/// The parameters and the right-hand side of a built-in equation, as the table writes them.
pub fn written(constant: Constant) -> Option<(String, String)> {
    let text = text(constant)?;
    let (left, right) = text.split_once(" = ")?;
    let (_, parameters) = left.split_once(' ')?;
    Some((parameters.to_owned(), right.to_owned()))
}

/// What has an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    BuiltIn(Constant),
    Defined(Global),
}

/// A node of a right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RhsNode {
    /// From 0.
    Parameter(u32),
    Constant(Constant),
    Number(BigInt),
    Global(Global),
    Free(Symbol),
    /// Of the two terms before it.
    Apply,
    /// The term before it, which strict evaluation must leave alone until it is asked for.
    Delayed,
}

/// `name x₁ … xₙ = right side`
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub arity: u32,
    /// In postfix order.
    pub right_side: Vec<RhsNode>,
}

/// Whatever a right-hand side can be built in: a heap, a template or a table of terms.
pub trait Construct {
    type Output: Copy;

    /// The leaf is neither a parameter nor an application.
    fn leaf(&mut self, leaf: &RhsNode) -> Self::Output;

    fn apply(&mut self, function: Self::Output, argument: Self::Output) -> Self::Output;

    fn delayed(&mut self, term: Self::Output) -> Self::Output {
        term
    }
}

impl Equation {
    /// The equation of a built-in, unless it is a primitive that computes.
    pub fn of(constant: Constant) -> Option<Cow<'static, Self>> {
        static PARSED: LazyLock<Vec<Equation>> =
            LazyLock::new(|| TABLE.iter().filter_map(|&(constant, _)| Equation::parse_row(constant)).collect());
        match TABLE.iter().position(|(own, _)| *own == constant) {
            Some(row) => Some(Cow::Borrowed(&PARSED[row])),
            None => Self::parse_row(constant).map(Cow::Owned),
        }
    }

    /// The equation of a rule that a program defines. The variables of `body` are its parameters.
    pub fn defined(arity: u32, body: Expr) -> Self {
        let mut right_side = Vec::new();
        for shape in body.postfix() {
            right_side.push(match shape {
                Shape::Variable(level) => RhsNode::Parameter(level.0 - 1),
                Shape::Constant(constant) => RhsNode::Constant(constant),
                Shape::Introduced(combinator) => RhsNode::Constant(combinator.into()),
                Shape::Number(number) => RhsNode::Number(number.clone()),
                Shape::Global(global) => RhsNode::Global(global),
                Shape::Free(name) => RhsNode::Free(name),
                Shape::Apply(..) => RhsNode::Apply,
                Shape::Guard(Guard::Delay(0), _) => RhsNode::Delayed,
                // The rule itself waits for its arguments.
                Shape::Guard(..) => continue,
            });
        }
        Self { arity, right_side }
    }

    /// The right-hand side, with these arguments for the parameters.
    pub fn instantiate<C: Construct>(&self, construct: &mut C, arguments: &[C::Output]) -> C::Output {
        let mut parts = ResultStack::default();
        for part in &self.right_side {
            let result = match part {
                RhsNode::Parameter(index) => arguments[*index as usize],
                RhsNode::Apply => {
                    let (function, argument) = parts.two();
                    construct.apply(function, argument)
                }
                RhsNode::Delayed => construct.delayed(parts.one()),
                leaf => construct.leaf(leaf),
            };
            parts.push(result);
        }
        parts.one()
    }

    fn parse_row(constant: Constant) -> Option<Self> {
        let (parameters, right) = written(constant)?;
        Some(Self::parse(&parameters.split(' ').collect::<Vec<_>>(), &right))
    }

    /// Reads a right-hand side in the notation of the table.
    pub fn parse(parameters: &[&str], right: &str) -> Self {
        let parameters: FxHashMap<&str, u32> = parameters.iter().copied().zip(0..).collect();
        let mut right_side = Vec::new();
        // For each open parenthesis, whether there is a function in it for the next term to be an argument of.
        let mut has_function = vec![false];
        for word in right.replace('(', "( ").replace(')', " )").split(' ') {
            match (word, parameters.get(word)) {
                ("(", _) => {
                    has_function.push(false);
                    continue;
                }
                (")", _) => _ = has_function.pop(),
                (_, Some(&index)) => right_side.push(RhsNode::Parameter(index)),
                (name, None) => right_side.push(RhsNode::Constant(constant_named(name))),
            }
            let innermost = has_function.last_mut().expect("the table's parentheses match");
            if *innermost {
                right_side.push(RhsNode::Apply);
            }
            *innermost = true;
        }
        Self { arity: parameters.len() as u32, right_side }
    }
}

fn constant_named(name: &str) -> Constant {
    let combinators = TABLE.iter().map(|&(constant, _)| constant);
    let primitives = Primitive::ALL.iter().map(|&primitive| primitive.into());
    combinators.chain(primitives).find(|constant| constant.name(false) == name).expect("the table names built-ins")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_has_the_name_and_arity_of_its_constant() {
        for &(constant, text) in TABLE {
            assert!(text.starts_with(&format!("{} ", constant.name(false))), "{text}");
            assert_eq!(Equation::of(constant).unwrap().arity, constant.arity(), "{text}");
        }
    }

    #[test]
    fn a_primitive_knows_whether_it_is_in_the_table() {
        for &primitive in Primitive::ALL {
            assert_eq!(primitive.has_equation(), Equation::of(primitive.into()).is_some(), "{primitive:?}");
        }
    }

    #[test]
    fn a_bulk_combinator_has_the_equation_of_its_letter() {
        assert_eq!(text(S.bulk(2).into()).unwrap(), "S2 f g x1 x2 = f x1 x2 (g x1 x2)");
        assert_eq!(Equation::of(C.bulk(30).into()).unwrap().arity, 32);
    }
}
