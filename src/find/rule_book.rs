//! The equations that a search can meet, numbered, in a form that is quick to apply.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::goal::Goal;
use crate::abstraction::translation::Translation;
use crate::base::choices::Abstraction;
use crate::base::meter::Stop;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Construct, Equation, RightPart};
use crate::term::program::{Definition, Program};
use crate::term::table::Term;

/// A term of a search. A leaf is a rule of the book or, after those, a variable. The two highest bits mark an
/// application: one that is kept for the whole search, or one that only the reduction in hand has.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Twig(pub u32);

impl Twig {
    pub const KEPT: u32 = 1 << 30;
    pub const SCRATCH: u32 = 1 << 31;
}

/// A right side is built in numbered places: first the arguments, then its other leaves, then its applications.
#[derive(Default)]
pub struct QuickRule {
    pub arity: usize,
    /// The combinator whose rule it is, if any.
    pub built_in: Option<Combinator>,
    pub leaves: Vec<Twig>,
    /// Those that are not on its spine, by the places of their parts.
    pub applications: Vec<[usize; 2]>,
    pub head: usize,
    /// Last first.
    pub arguments: Vec<usize>,
}

pub struct RuleBook {
    /// Those of the basis, then all that these lead to, and then the goal's.
    pub rules: Vec<QuickRule>,
    /// The leaf of each, and its equation, unless it is a free variable.
    pub sources: Vec<(RightPart, Option<Equation>)>,
    pub members: usize,
    /// How many of them a term over the basis can come to have. The next one is the goal.
    pub reachable: usize,
}

impl RuleBook {
    pub fn new(program: &Program, basis: &[Term], goal: &Goal) -> Result<Self, Stop> {
        let translation = Translation::textbook(Abstraction::Turner);
        let mut book = Self { rules: Vec::new(), sources: Vec::new(), members: basis.len(), reachable: 0 };
        let mut numbers = FxHashMap::default();
        for &member in basis {
            let leaf = translation.equation(&program.terms, member, 0)?.right_side.remove(0);
            book.number(program, &leaf, &mut numbers)?;
        }
        book.compile_the_rest(program, &mut numbers)?;
        book.reachable = book.rules.len();
        let equation = translation.equation(&program.terms, goal.function, goal.parameters.len() as u32)?;
        book.sources.push((RightPart::Apply, Some(equation)));
        book.compile_the_rest(program, &mut numbers)?;
        Ok(book)
    }

    pub fn variable(&self, number: usize) -> Twig {
        Twig((self.rules.len() + number) as u32)
    }

    /// Which variable a leaf is, if it is one.
    pub fn as_variable(&self, leaf: Twig) -> Option<usize> {
        (leaf.0 as usize).checked_sub(self.rules.len())
    }

    fn number(
        &mut self,
        program: &Program,
        leaf: &RightPart,
        numbers: &mut FxHashMap<RightPart, Twig>,
    ) -> Result<Twig, Stop> {
        if let Some(&twig) = numbers.get(leaf) {
            return Ok(twig);
        }
        let equation = match *leaf {
            RightPart::Constant(constant) => Equation::of(constant).map(Cow::into_owned),
            RightPart::Global(global) => {
                let Definition { body, arity, .. } = *program.definition(global);
                Some(Translation::textbook(Abstraction::Turner).equation(&program.terms, body, arity)?)
            }
            _ => None,
        };
        let twig = Twig(self.sources.len() as u32);
        self.sources.push((leaf.clone(), equation));
        numbers.insert(leaf.clone(), twig);
        Ok(twig)
    }

    fn compile_the_rest(&mut self, program: &Program, numbers: &mut FxHashMap<RightPart, Twig>) -> Result<(), Stop> {
        while let Some((leaf, equation)) = self.sources.get(self.rules.len()).cloned() {
            let Some(equation) = equation else {
                // It never has all its arguments.
                self.rules.push(QuickRule { arity: usize::MAX, ..QuickRule::default() });
                continue;
            };
            let mut leaves = Vec::new();
            for part in &equation.right_side {
                if !matches!(part, RightPart::Parameter(_) | RightPart::Apply) {
                    leaves.push(self.number(program, part, numbers)?);
                }
            }
            let built_in =
                if let RightPart::Constant(Constant::Combinator(combinator)) = leaf { Some(combinator) } else { None };
            self.rules.push(QuickRule { built_in, ..QuickRule::new(&equation, leaves) });
        }
        Ok(())
    }
}

/// Gives each node of a right side its place.
struct Placer {
    next_leaf: usize,
    first_application: usize,
    applications: Vec<[usize; 2]>,
}

impl Construct for Placer {
    type Made = usize;

    fn leaf(&mut self, _: &RightPart) -> usize {
        self.next_leaf += 1;
        self.next_leaf - 1
    }

    fn apply(&mut self, function: usize, argument: usize) -> usize {
        self.applications.push([function, argument]);
        self.first_application + self.applications.len() - 1
    }
}

impl QuickRule {
    fn new(equation: &Equation, leaves: Vec<Twig>) -> Self {
        let arity = equation.arity as usize;
        let first = arity + leaves.len();
        let mut placer = Placer { next_leaf: arity, first_application: first, applications: Vec::new() };
        let mut head = equation.instantiate(&mut placer, &(0..arity).collect::<Vec<_>>());

        // The spine is unwound at once, so its applications need not be made.
        let mut is_on_spine = vec![false; placer.applications.len()];
        let mut arguments = Vec::new();
        while let Some(index) = head.checked_sub(first) {
            is_on_spine[index] = true;
            let [function, argument] = placer.applications[index];
            arguments.push(argument);
            head = function;
        }
        let mut moved: Vec<usize> = (0..first).collect();
        let mut applications = Vec::new();
        for (parts, is_on_spine) in placer.applications.into_iter().zip(is_on_spine) {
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
            arguments: arguments.into_iter().map(|place| moved[place]).collect(),
        }
    }
}
