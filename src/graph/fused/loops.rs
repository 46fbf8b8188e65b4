//! Plans `^` and `while` as native loops. A state that starts as a pair is carried field by field, in registers.

use super::plan::{Loop, MOST_STATE, Step, Test, Var};
use super::rules::{Body, Part};
use super::strict::{Planned, Planner};
use crate::combinator::{Constant, Primitive};
use crate::graph::value::Kind;

/// How a loop's state is split, in prefix order: `true` for a pair, `false` for a word.
type Layout = Vec<bool>;

impl Planner<'_> {
    /// `^ f n x`
    pub fn iterate(&mut self, f: Var, n: Var, x: Var) -> Planned {
        let Some((rule, given)) = self.known(f, Kind::CLOSURE) else {
            // Which function it is will be known only at run time.
            let [s, v] =
                [Primitive::Successor, Primitive::Predecessor].map(|p| self.rules.constant(Constant::Primitive(p)));
            return self.branch(
                Test::Is(f, s),
                |p| Ok(p.compute(Primitive::Add, &[x, n])),
                |p| p.branch(Test::Is(f, v), |p| Ok(p.compute(Primitive::Monus, &[x, n])), |p| p.repeat(None, f, n, x)),
            );
        };
        self.fuse(rule)?;
        match self.rules.body(rule) {
            // ^ s n x = x + n        ^ v n x = x - n
            Body::Primitive(Primitive::Successor) => Ok(self.compute(Primitive::Add, &[x, n])),
            Body::Primitive(Primitive::Predecessor) => Ok(self.compute(Primitive::Monus, &[x, n])),
            // ^ f n x = if n > 0 then f x else x, where f ignores its argument
            Body::Template(parts) if !parts.contains(&Part::Parameter(given.len() as u32)) => {
                let test = self.nonzero(n);
                self.branch(test, |p| p.apply(f, &[x]), |_| Ok(x))
            }
            _ => self.repeat(None, f, n, x),
        }
    }

    fn nonzero(&mut self, number: Var) -> Test {
        self.comparison(number).unwrap_or(Test::Nonzero(number))
    }

    /// `while test f count x`, or without a test `^ f count x`
    pub fn repeat(&mut self, test: Option<Var>, f: Var, count: Var, x: Var) -> Planned {
        let layout = self.layout(x);
        let initial = self.split(x, &layout);
        let state: Vec<Var> = initial.iter().map(|_| self.plan.add(Step::Input)).collect();
        let (runs_once, mut next) = (std::mem::replace(&mut self.runs_once, false), Vec::new());
        let body = self.block(|p| {
            let x = p.join(&state, &layout);
            if let Some(test) = test {
                let holds = p.apply(test, &[x])?;
                let holds = p.nonzero(holds);
                p.plan.add(Step::Require(holds));
            }
            let result = p.apply(f, &[x])?;
            next = p.split(result, &layout);
            Ok(result)
        })?;
        self.runs_once = runs_once;
        self.plan.add(Step::Loop(Box::new(Loop { count, state: state.clone(), initial, body: body.steps, next })));
        Ok(self.join(&state, &layout))
    }

    fn layout(&mut self, value: Var) -> Layout {
        let (mut layout, mut words, mut todo) = (Vec::new(), 1, vec![value]);
        while let Some(part) = todo.pop() {
            let fields = self.known(part, Kind::PAIR).filter(|_| words < MOST_STATE);
            layout.push(fields.is_some());
            words += usize::from(fields.is_some());
            todo.extend(fields.into_iter().flat_map(|(_, fields)| fields).rev());
        }
        layout
    }

    fn split(&mut self, value: Var, layout: &Layout) -> Vec<Var> {
        let (mut words, mut todo) = (Vec::new(), vec![value]);
        for &is_pair in layout {
            let part = todo.pop().expect("a layout is a tree");
            if is_pair {
                todo.extend([Primitive::Second, Primitive::First].map(|field| self.compute(field, &[part])));
            } else {
                words.push(part);
            }
        }
        words
    }

    fn join(&mut self, words: &[Var], layout: &Layout) -> Var {
        let (mut words, mut parts) = (words.to_vec(), Vec::new());
        for &is_pair in layout.iter().rev() {
            let part = if is_pair {
                let fields = parts.drain(parts.len() - 2..).rev().collect();
                self.make(Kind::PAIR, fields)
            } else {
                words.pop().expect("a layout has a leaf for each word")
            };
            parts.push(part);
        }
        parts[0]
    }
}
