//! A loop's state that starts as a pair is carried field by field, in registers.

use super::builder::Builder;
use crate::base::parts::ResultStack;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::{MAX_STATE_WORDS, Var};
use crate::runtime::heap::header::Kind;

#[derive(Clone, Copy)]
enum Component {
    /// Its two parts follow.
    Pair,
    Word,
}

/// How a state is split, in prefix order.
pub struct StateLayout(Vec<Component>);

impl StateLayout {
    pub fn of(builder: &mut Builder, state: Var) -> Self {
        let mut layout = Vec::new();
        let mut words = 1;
        let mut todo = vec![state];
        while let Some(part) = todo.pop() {
            match builder.as_data(part, Kind::PAIR).as_deref() {
                Some(&[first, second]) if words < MAX_STATE_WORDS => {
                    layout.push(Component::Pair);
                    words += 1;
                    todo.extend([second, first]);
                }
                _ => layout.push(Component::Word),
            }
        }
        Self(layout)
    }

    pub fn split(&self, builder: &mut Builder, state: Var) -> Vec<Var> {
        let mut words = Vec::new();
        let mut todo = vec![state];
        for component in &self.0 {
            let part = todo.pop().expect("a layout is a tree");
            match component {
                Component::Word => words.push(part),
                Component::Pair => {
                    todo.push(builder.compute(Primitive::Second, &[part]));
                    todo.push(builder.compute(Primitive::First, &[part]));
                }
            }
        }
        words
    }

    pub fn join(&self, builder: &mut Builder, words: &[Var]) -> Var {
        let mut words = words.to_vec();
        let mut parts = ResultStack::default();
        for component in self.0.iter().rev() {
            let part = match component {
                Component::Word => words.pop().expect("a layout has a leaf for each word"),
                Component::Pair => {
                    let (second, first) = parts.two();
                    builder.make_data(Kind::PAIR, vec![first, second])
                }
            };
            parts.push(part);
        }
        parts.one()
    }
}
