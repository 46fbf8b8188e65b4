//! Combinator terms as trees, and weak reduction on them as the textbook has it.

use crate::harness::below;
use quickcheck::{Arbitrary, Gen};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Tree {
    Leaf(char),
    Apply(Rc<Tree>, Rc<Tree>),
}
use Tree::*;

/// Each rule's arity and right side, whose parameters are digits. Z is one that the tests define.
const RULES: &[(char, usize, &str)] = &[
    ('S', 3, "02(12)"),
    ('K', 2, "0"),
    ('I', 1, "0"),
    ('B', 3, "0(12)"),
    ('C', 3, "021"),
    ('W', 2, "011"),
    ('T', 2, "10"),
    ('ι', 1, "0SK"),
    ('Z', 2, "1(K0)"),
];

pub const Z: &str = "Zxy = y(Kx)\n";

impl Tree {
    pub fn apply(self, argument: Self) -> Self {
        Apply(self.into(), argument.into())
    }

    /// Every character but blanks and parentheses is a leaf. A comment is left out.
    pub fn parse(text: &str) -> Self {
        fn sequence(signs: &mut std::str::Chars) -> Tree {
            let mut parts = Vec::new();
            while let Some(sign) = signs.next() {
                match sign {
                    ')' => break,
                    '(' => parts.push(sequence(signs)),
                    _ if sign.is_whitespace() => {}
                    _ => parts.push(Leaf(sign)),
                }
            }
            parts.into_iter().reduce(Tree::apply).unwrap()
        }
        sequence(&mut text.trim_start_matches('→').split("--").next().unwrap().chars())
    }

    pub fn leaves(&self) -> String {
        format!("{self:?}").replace(['(', ')'], "")
    }

    fn with_arguments(&self, arguments: &[Tree]) -> Self {
        match self {
            Leaf(leaf) => leaf.to_digit(10).map_or(self.clone(), |place| arguments[place as usize].clone()),
            Apply(function, argument) => function.with_arguments(arguments).apply(argument.with_arguments(arguments)),
        }
    }

    /// The weak normal form, if normal order reaches it with this much fuel.
    pub fn normal(&self, fuel: &mut usize) -> Option<Self> {
        let mut head = self.clone();
        let mut arguments = Vec::new();
        loop {
            *fuel = fuel.checked_sub(1)?;
            match &head {
                Apply(function, argument) => {
                    arguments.insert(0, (**argument).clone());
                    head = (**function).clone();
                }
                Leaf(leaf) => match RULES.iter().find(|(name, arity, _)| name == leaf && *arity <= arguments.len()) {
                    Some(&(_, arity, right_side)) => {
                        head = Self::parse(right_side).with_arguments(&arguments);
                        arguments.drain(..arity);
                    }
                    None => break,
                },
            }
        }
        arguments.iter().try_fold(head, |function, argument| Some(function.apply(argument.normal(fuel)?)))
    }

    pub fn random(choices: &mut Gen, leaves: &str, size: usize) -> Self {
        if size == 1 {
            return Leaf(*choices.choose(&leaves.chars().collect::<Vec<_>>()).unwrap());
        }
        let right = 1 + below(choices, size - 1).min(below(choices, size - 1));
        Self::random(choices, leaves, size - right).apply(Self::random(choices, leaves, right))
    }

    /// Every term of this size.
    pub fn all(leaves: &str, size: usize) -> Vec<Self> {
        let mut all = if size == 1 { leaves.chars().map(Leaf).collect() } else { Vec::new() };
        for left in 1..size {
            let arguments = Self::all(leaves, size - left);
            for function in Self::all(leaves, left) {
                all.extend(arguments.iter().map(|argument| function.clone().apply(argument.clone())));
            }
        }
        all
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Leaf(leaf) => write!(f, "{leaf}"),
            Apply(function, argument) if matches!(**argument, Leaf(_)) => write!(f, "{function:?}{argument:?}"),
            Apply(function, argument) => write!(f, "{function:?}({argument:?})"),
        }
    }
}

impl Arbitrary for Tree {
    fn arbitrary(choices: &mut Gen) -> Self {
        let size = 1 + below(choices, 20);
        Self::random(choices, "SSKKIBCWTιZpq", size)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let Apply(function, argument) = self else { return quickcheck::empty_shrinker() };
        let mut smaller = vec![(**function).clone(), (**argument).clone()];
        smaller.extend(function.shrink().map(|function| Apply(function.into(), argument.clone())));
        smaller.extend(argument.shrink().map(|argument| Apply(function.clone(), argument.into())));
        Box::new(smaller.into_iter())
    }
}
