//! Random untyped terms, and substitution on them as the textbook has it.

use crate::harness::below;
use quickcheck::{Arbitrary, Gen};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Term {
    Index(usize),
    Free(String),
    Lambda(Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
}
use Term::*;

impl Term {
    fn write(&self, depth: usize) -> String {
        match self {
            Index(index) => format!("v{}", depth - 1 - index),
            Free(name) => name.clone(),
            Lambda(body) => format!("(λv{depth}. {})", body.write(depth + 1)),
            Apply(function, argument) => format!("({} {})", function.write(depth), argument.write(depth)),
        }
    }

    /// Reads a term as kapsi prints it.
    pub fn parse(text: &str) -> Self {
        fn term(words: &mut dyn Iterator<Item = &str>, scope: &[String]) -> Term {
            let mut parts = Vec::new();
            while let Some(word) = words.next().filter(|&word| word != ")") {
                match word {
                    "(" => parts.push(term(words, scope)),
                    "λ" => {
                        let names: Vec<String> = words.take_while(|&word| word != ".").map(str::to_owned).collect();
                        parts.push(
                            names.iter().fold(term(words, &[scope, &names].concat()), |body, _| Lambda(body.into())),
                        );
                        break;
                    }
                    _ => parts.push(scope.iter().rev().position(|name| name == word).map_or(Free(word.into()), Index)),
                }
            }
            parts.into_iter().reduce(|function, argument| Apply(function.into(), argument.into())).unwrap()
        }
        let text = text.trim_start_matches(['→', '=']).split("--").next().unwrap();
        let spaced =
            ["(", ")", "λ", "."].iter().fold(text.to_owned(), |text, sign| text.replace(sign, &format!(" {sign} ")));
        term(&mut spaced.split_whitespace(), &[])
    }

    /// Replaces each index that reaches beyond `depth` λs.
    fn map(
        &self,
        depth: usize,
        fuel: &mut usize,
        change: &dyn Fn(usize, usize, &mut usize) -> Option<Term>,
    ) -> Option<Term> {
        *fuel = fuel.checked_sub(1)?;
        Some(match self {
            Index(index) if *index >= depth => change(*index, depth, fuel)?,
            Lambda(body) => Lambda(body.map(depth + 1, fuel, change)?.into()),
            Apply(function, argument) => {
                Apply(function.map(depth, fuel, change)?.into(), argument.map(depth, fuel, change)?.into())
            }
            _ => self.clone(),
        })
    }

    fn substitute(&self, value: &Term, fuel: &mut usize) -> Option<Term> {
        self.map(0, fuel, &|index, depth, fuel| {
            if index == depth {
                value.map(0, fuel, &|index, _, _| Some(Index(index + depth)))
            } else {
                Some(Index(index - 1))
            }
        })
    }

    fn weak(&self, strict: bool, fuel: &mut usize) -> Option<Term> {
        *fuel = fuel.checked_sub(5)?;
        let Apply(function, argument) = self else { return Some(self.clone()) };
        let function = function.weak(strict, fuel)?;
        let argument = if strict { argument.weak(strict, fuel)?.into() } else { argument.clone() };
        match function {
            Lambda(body) => body.substitute(&argument, fuel)?.weak(strict, fuel),
            stuck => Some(Apply(stuck.into(), argument)),
        }
    }

    /// The normal form, by normal order or by value, if it is reached with this much fuel.
    pub fn normal(&self, strict: bool, fuel: &mut usize) -> Option<Term> {
        Some(match self.weak(strict, fuel)? {
            Lambda(body) => Lambda(body.normal(strict, fuel)?.into()),
            Apply(function, argument) => {
                Apply(function.normal(strict, fuel)?.into(), argument.normal(strict, fuel)?.into())
            }
            variable => variable,
        })
    }

    /// What each β-redex gives, leftmost outermost first.
    pub fn reducts(&self) -> Vec<Term> {
        match self {
            Lambda(body) => body.reducts().into_iter().map(|body| Lambda(body.into())).collect(),
            Apply(function, argument) => {
                let mut reducts = Vec::new();
                if let Lambda(body) = &**function {
                    reducts.extend(body.substitute(argument, &mut usize::MAX.clone()));
                }
                reducts.extend(function.reducts().into_iter().map(|new| Apply(new.into(), argument.clone())));
                reducts.extend(argument.reducts().into_iter().map(|new| Apply(function.clone(), new.into())));
                reducts
            }
            _ => Vec::new(),
        }
    }

    pub fn eta(&self) -> Term {
        match self {
            Lambda(body) => {
                let body = body.eta();
                let shorter = match &body {
                    Apply(function, argument) if **argument == Index(0) => {
                        function.map(0, &mut usize::MAX.clone(), &|index, depth, _| {
                            (index > depth).then(|| Index(index - 1))
                        })
                    }
                    _ => None,
                };
                shorter.unwrap_or(Lambda(body.into()))
            }
            Apply(function, argument) => Apply(function.eta().into(), argument.eta().into()),
            _ => self.clone(),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.write(0))
    }
}

fn term(g: &mut Gen, depth: usize, size: usize) -> Term {
    let part = |g: &mut Gen, text: &[&str]| Term::parse(g.choose(text).unwrap());
    match below(g, 20) {
        // The free names are those that read-back would choose, to tempt it to capture them.
        0..=1 if size < 2 => part(g, &["x", "f", "y"]),
        2..=4 if size < 2 => part(g, &["λx. x x", "λf x. f (f x)", "λx y. x", "λx y. y", "λx y z. z x y"]),
        _ if size < 2 && depth > 0 => Index(below(g, depth).min(below(g, depth))),
        0 if size > 4 => {
            let fixed_points = ["λf. (λx. f (x x)) (λx. f (x x))", "λf. (λx. x x) (λx. f (x x))"];
            Apply(part(g, &fixed_points).into(), Lambda(term(g, depth + 1, size - 2).into()).into())
        }
        choice if choice < 8 || size < 2 => Lambda(term(g, depth + 1, size.saturating_sub(1)).into()),
        _ => {
            let left = 1 + below(g, size - 1);
            Apply(term(g, depth, left).into(), term(g, depth, size - left).into())
        }
    }
}

impl Arbitrary for Term {
    fn arbitrary(g: &mut Gen) -> Self {
        let size = 3 + below(g, 30);
        term(g, 0, size)
    }

    /// A part in place of the whole, or the whole with a smaller part.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = Vec::new();
        match self {
            Lambda(body) => {
                smaller.extend(body.substitute(&Free("x".into()), &mut usize::MAX.clone()));
                smaller.extend(body.shrink().map(|body| Lambda(body.into())));
            }
            Apply(function, argument) => {
                smaller.extend([(**function).clone(), (**argument).clone()]);
                smaller.extend(function.shrink().map(|function| Apply(function.into(), argument.clone())));
                smaller.extend(argument.shrink().map(|argument| Apply(function.clone(), argument.into())));
            }
            Index(_) | Free(_) => {}
        }
        Box::new(smaller.into_iter())
    }
}
