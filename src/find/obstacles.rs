//! Reasons why no term can meet a goal. Curry showed that a combination of rules does nothing to its variables that
//! none of those rules does.

use super::evaluator::NormalForm;
use super::goal::Goal;
use super::rule_table::RuleTable;
use crate::base::problem::Obstacle;
use crate::combinator::equations::{Equation, RhsNode};
use crate::term::program::Program;

/// What a right side does to its parameters: Curry's duplicative, cancellative, permutative and compositive effects.
#[derive(Default)]
struct Effects {
    copied: Option<usize>,
    dropped: Option<usize>,
    reorders: bool,
    groups: bool,
    selects: bool,
}

impl Effects {
    /// `uses` are the parameters in the right side, from the left.
    fn of_uses(arity: usize, uses: &[usize], groups: bool) -> Self {
        let mut counts = vec![0; arity];
        for &parameter in uses {
            counts[parameter] += 1;
        }
        Self {
            copied: counts.iter().position(|&count| count > 1),
            dropped: counts.iter().position(|&count| count == 0),
            reorders: !uses.is_sorted(),
            groups,
            selects: false,
        }
    }

    fn of_equation(Equation { arity, right_side }: &Equation) -> Self {
        let parameter =
            |part: &RhsNode| if let RhsNode::Parameter(index) = part { Some(*index as usize) } else { None };
        let uses: Vec<usize> = right_side.iter().filter_map(parameter).collect();
        // In postfix order, an argument that is an application comes just before its own.
        let groups = *arity > 0 && right_side.windows(2).any(|two| two == [RhsNode::Apply, RhsNode::Apply]);
        let selects = matches!(right_side[..], [RhsNode::Parameter(_)]);
        Self { selects, ..Self::of_uses(*arity as usize, &uses, groups) }
    }
}

pub fn obstacle(program: &Program, table: &RuleTable, goal: &Goal, wanted: &NormalForm) -> Option<Obstacle> {
    for &(head, _) in wanted {
        match table.sources.get(head.0 as usize) {
            _ if (head.0 as usize) < table.reachable => {}
            Some((RhsNode::Constant(constant), _)) => return Some(Obstacle::Lacks(constant.name(false).into())),
            Some((RhsNode::Global(global), _)) => return Some(Obstacle::Lacks(program.name(*global).into())),
            _ => {}
        }
    }
    let uses: Vec<usize> = wanted.iter().filter_map(|&(head, _)| table.as_variable(head)).collect();
    let groups = wanted[1..].iter().any(|&(head, arguments)| arguments > 0 && table.as_variable(head).is_some());
    let needed = Effects::of_uses(goal.parameters.len(), &uses, groups);

    let equations = table.sources[..table.reachable].iter().filter_map(|(_, equation)| equation.as_ref());
    let effects: Vec<Effects> = equations.map(Effects::of_equation).collect();
    let none = |has: fn(&Effects) -> bool| !effects.iter().any(has);
    let name = |parameter: usize| program.terms.name(goal.parameters[parameter]).to_owned();
    match needed {
        Effects { copied: Some(copied), .. } if none(|rule| rule.copied.is_some()) => {
            Some(Obstacle::Copies(name(copied)))
        }
        Effects { dropped: Some(dropped), .. } if none(|rule| rule.dropped.is_some()) => {
            Some(Obstacle::Drops(name(dropped)))
        }
        // A copy of `a b` puts an a after a b.
        Effects { reorders: true, .. } if none(|rule| rule.reorders || rule.copied.is_some()) => {
            Some(Obstacle::Reorders)
        }
        Effects { groups: true, .. } if none(|rule| rule.groups) => Some(Obstacle::Groups),
        _ if wanted.len() == 1 && uses.len() == 1 && none(|rule| rule.selects) => Some(Obstacle::Selects),
        _ => None,
    }
}
