//! A tick in a λ term: `tick site n M`, which abstraction turns into a guard that waits for n arguments.

use num_traits::ToPrimitive;

use super::table::{Node, Term, Terms};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Guard;

impl Terms {
    pub fn ticked(&mut self, site: u32, arguments: u32, term: Term) -> Term {
        let tick = self.constant(Primitive::Tick);
        let [site, arguments] = [site, arguments].map(|number| {
            let number = self.literal(number.into());
            self.add(number)
        });
        self.apply(tick, [site, arguments, term])
    }

    /// The guard that a term stands for, if it is a tick.
    pub fn as_tick(&self, term: Term) -> Option<Guard> {
        let parts =
            |term| if let Node::Apply(function, last) = self.node(term) { Some((function, last)) } else { None };
        let number =
            |term| if let Node::Number(literal) = self.node(term) { self.number(literal).to_u32() } else { None };
        let (rest, _) = parts(term)?;
        let (rest, arguments) = parts(rest)?;
        let (head, site) = parts(rest)?;
        if self.node(head) != Node::Constant(Primitive::Tick.into()) {
            return None;
        }
        Some(Guard::Tick { site: number(site)?, arguments: number(arguments)? })
    }
}
