//! The equations that a search can meet, numbered, in a form that is quick to apply.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::goal::Goal;
use crate::abstraction::translation::Translation;
use crate::base::choices::Abstraction;
use crate::base::meter::Stop;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Construct, Equation, RhsNode};
use crate::term::program::{Definition, Program};
use crate::term::table::Term;

/// A term of a search. A leaf is a rule of the table or, after those, a variable. The two highest bits tag an
/// application: one that is kept for the whole search, or one that only the reduction in hand has.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub u32);

impl Node {
    pub const PERMANENT: u32 = 1 << 30;
    pub const SCRATCH: u32 = 1 << 31;
}

/// A right side is built in numbered slots: first the arguments, then its other leaves, then its applications.
#[derive(Default)]
pub struct CompiledRule {
    pub arity: usize,
    /// The combinator whose rule it is, if any.
    pub built_in: Option<Combinator>,
    pub leaves: Vec<Node>,
    /// Those that are not on its spine, by the slots of their parts.
    pub applications: Vec<[usize; 2]>,
    pub head: usize,
    /// Last first.
    pub arguments: Vec<usize>,
}

#[derive(Default)]
pub struct RuleTable {
    /// Those of the basis, then all that these lead to, and then the goal's.
    pub rules: Vec<CompiledRule>,
    /// The leaf of each, and its equation, unless it is a free variable.
    pub sources: Vec<(RhsNode, Option<Equation>)>,
    numbers: FxHashMap<RhsNode, Node>,
    pub members: usize,
    /// How many of them a term over the basis can come to have. The next one is the goal.
    pub reachable: usize,
}

impl RuleTable {
    pub fn new(program: &Program, basis: &[Term], goal: &Goal) -> Result<Self, Stop> {
        let translation = Translation::textbook(Abstraction::Turner);
        let mut table = Self { members: basis.len(), ..Self::default() };
        for &member in basis {
            let leaf = translation.equation(&program.terms, member, 0)?.right_side.remove(0);
            table.number(program, &leaf)?;
        }
        table.compile_pending(program)?;
        table.reachable = table.rules.len();
        let equation = translation.equation(&program.terms, goal.function, goal.parameters.len() as u32)?;
        table.sources.push((RhsNode::Apply, Some(equation)));
        table.compile_pending(program)?;
        Ok(table)
    }

    pub fn variable(&self, number: usize) -> Node {
        Node((self.rules.len() + number) as u32)
    }

    /// Which variable a leaf is, if it is one.
    pub fn as_variable(&self, leaf: Node) -> Option<usize> {
        (leaf.0 as usize).checked_sub(self.rules.len())
    }

    fn number(&mut self, program: &Program, leaf: &RhsNode) -> Result<Node, Stop> {
        if let Some(&node) = self.numbers.get(leaf) {
            return Ok(node);
        }
        let equation = match *leaf {
            RhsNode::Constant(constant) => Equation::of(constant).map(Cow::into_owned),
            RhsNode::Global(global) => {
                let Definition { body, arity, .. } = *program.definition(global);
                Some(Translation::textbook(Abstraction::Turner).equation(&program.terms, body, arity)?)
            }
            RhsNode::Free(_) | RhsNode::Number(_) => None,
            RhsNode::Parameter(_) | RhsNode::Apply | RhsNode::Delayed => unreachable!("it is a leaf"),
        };
        let node = Node(self.sources.len() as u32);
        self.sources.push((leaf.clone(), equation));
        self.numbers.insert(leaf.clone(), node);
        Ok(node)
    }

    fn compile_pending(&mut self, program: &Program) -> Result<(), Stop> {
        while let Some((leaf, equation)) = self.sources.get(self.rules.len()).cloned() {
            let Some(equation) = equation else {
                // It never has all its arguments.
                self.rules.push(CompiledRule { arity: usize::MAX, ..CompiledRule::default() });
                continue;
            };
            let mut leaves = Vec::new();
            for part in &equation.right_side {
                if !matches!(part, RhsNode::Parameter(_) | RhsNode::Apply) {
                    leaves.push(self.number(program, part)?);
                }
            }
            let built_in =
                if let RhsNode::Constant(Constant::Combinator(combinator)) = leaf { Some(combinator) } else { None };
            self.rules.push(CompiledRule { built_in, ..CompiledRule::new(&equation, leaves) });
        }
        Ok(())
    }
}

/// Gives each node of a right side its slot.
struct SlotAllocator {
    next_leaf: usize,
    first_application: usize,
    applications: Vec<[usize; 2]>,
}

impl Construct for SlotAllocator {
    type Output = usize;

    fn leaf(&mut self, _: &RhsNode) -> usize {
        self.next_leaf += 1;
        self.next_leaf - 1
    }

    fn apply(&mut self, function: usize, argument: usize) -> usize {
        self.applications.push([function, argument]);
        self.first_application + self.applications.len() - 1
    }
}

impl CompiledRule {
    fn new(equation: &Equation, leaves: Vec<Node>) -> Self {
        let arity = equation.arity as usize;
        let first = arity + leaves.len();
        let mut allocator = SlotAllocator { next_leaf: arity, first_application: first, applications: Vec::new() };
        let mut head = equation.instantiate(&mut allocator, &(0..arity).collect::<Vec<_>>());

        // The spine is unwound at once, so its applications need not be made.
        let mut is_on_spine = vec![false; allocator.applications.len()];
        let mut arguments = Vec::new();
        while let Some(index) = head.checked_sub(first) {
            is_on_spine[index] = true;
            let [function, argument] = allocator.applications[index];
            arguments.push(argument);
            head = function;
        }
        let mut moved: Vec<usize> = (0..first).collect();
        let mut applications = Vec::new();
        for (parts, is_on_spine) in allocator.applications.into_iter().zip(is_on_spine) {
            moved.push(first + applications.len());
            if !is_on_spine {
                applications.push(parts.map(|part| moved[part]));
            }
        }
        Self {
            arity,
            built_in: None,
            leaves,
            applications,
            head,
            arguments: arguments.into_iter().map(|slot| moved[slot]).collect(),
        }
    }
}
