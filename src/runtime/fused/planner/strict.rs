//! Strict evaluation of a template: each function with all its arguments, from the leaves up.

use super::context::{Planned, Planner};
use super::speculation::Candidate;
use crate::base::meter::Stop;
use crate::runtime::fused::plan::{NodeType, Step, Test, Var};
use crate::runtime::fused::rules::{Body, Role, Source};
use crate::runtime::fused::template::{Part, RuleId};

/// Template parts that one rule may inline in all, and from one other rule.
pub(super) const BUDGET: usize = 2500;
const MAX_INLINED_SIZE: usize = 400;
/// A rule this small is inlined however deep inside itself, and even into code that runs once.
const TINY: usize = 16;
/// A rule that is inlined on speculation may be this large, and takes this many times its size from the budget.
const MAX_SPECULATED_SIZE: usize = 60;
const SPECULATION_COST: usize = 6;
/// How often a rule may be inlined inside itself, as a fold is in a fold.
const MAX_NESTING: usize = 4;
const MAX_DEPTH: usize = 60;

impl<'a> Planner<'a> {
    pub(super) fn apply_strictly(&mut self, mut function: Var, mut arguments: &[Var]) -> Planned {
        while !arguments.is_empty() {
            let Some((rule, mut given)) = self.as_closure(function)? else {
                let candidates = self.strict.profiles.get(&function).map_or(&[][..], |profile| profile.candidates());
                return self.call_unknown(function, candidates, arguments);
            };
            let wanted = self.rules.arity(rule) - given.len();
            if arguments.len() < wanted {
                given.extend(arguments);
                return Ok(self.builder.add(Step::Make(NodeType::Closure(rule), given)));
            }
            if !self.may_inline_strictly(rule)? {
                given.extend(arguments);
                let (rule, given) = self.specialise(rule, given)?;
                let callee = self.function(rule);
                return Ok(self.builder.add(Step::Call(callee, given)));
            }
            given.extend(&arguments[..wanted]);
            function = self.inline(rule, &given)?;
            arguments = &arguments[wanted..];
        }
        Ok(function)
    }

    /// Calls an unknown function, after testing whether it is any of these.
    fn call_unknown(&mut self, function: Var, candidates: &'a [Candidate], arguments: &[Var]) -> Planned {
        let Some((Candidate { rule, fields }, others)) = candidates.split_first() else {
            return Ok(self.builder.add(Step::Call(function, arguments.to_vec())));
        };
        let size = self.rules.template(*rule).map_or(1, |template| template.len());
        if size > MAX_SPECULATED_SIZE || size * SPECULATION_COST > self.budget || self.inline_stack.len() >= MAX_DEPTH {
            return self.call_unknown(function, others, arguments);
        }
        self.budget -= size * SPECULATION_COST;
        let speculated = |planner: &mut Self| {
            let mut given = Vec::new();
            for (index, profile) in fields.iter().enumerate() {
                let field = planner.builder.add(Step::Captured(function, index));
                planner.strict.profiles.insert(field, profile);
                given.push(field);
            }
            given.extend(arguments);
            let arity = planner.rules.arity(*rule);
            if given.len() < arity {
                return Ok(planner.builder.add(Step::Make(NodeType::Closure(*rule), given)));
            }
            let result = planner.inline(*rule, &given[..arity])?;
            planner.apply_strictly(result, &given[arity..])
        };
        let test = Test::IsClosure { value: function, rule: *rule, captured: fields.len() };
        self.branch(test, speculated, |planner| planner.call_unknown(function, others, arguments))
    }

    /// Whether to inline a fused rule; if so, the budget pays for it.
    fn may_inline_strictly(&mut self, rule: RuleId) -> Result<bool, Stop> {
        let Body::Template(template) = &self.rules.get(rule).body else {
            return Ok(self.inline_stack.len() < MAX_DEPTH + 4);
        };
        let size = template.len();
        if self.rules.get(self.rule).source == Source::Specialisation && self.inline_stack.len() == 1 {
            return Ok(true);
        }
        let nesting = self.inline_stack.iter().filter(|&&outer| outer == rule).count();
        if nesting > 0 && (self.rules.get(rule).role == Role::Thunk || self.summary(rule)?.is_recursive) {
            return Ok(false);
        }
        let pays = size <= TINY || (size <= MAX_INLINED_SIZE && !self.strict.runs_once && nesting < MAX_NESTING);
        if !pays || size > self.budget || self.inline_stack.len() >= MAX_DEPTH {
            return Ok(false);
        }
        self.budget -= size;
        Ok(true)
    }

    /// Evaluates a template, which here is a tree: each function with all its arguments at once.
    pub(super) fn evaluate_template(&mut self, parts: &[Part], arguments: &[Var]) -> Planned {
        let mut is_function = vec![false; parts.len()];
        for part in parts {
            if let &Part::Apply(function, _) = part {
                is_function[function as usize] = true;
            }
        }
        let mut vars = vec![Var(0); parts.len()];
        for (index, &part) in parts.iter().enumerate() {
            self.builder.heap.meter().work(8)?;
            vars[index] = match part {
                Part::Parameter(parameter) => arguments[parameter as usize],
                Part::Known(known) => {
                    let var = self.builder.known(known);
                    self.builder.force(var)
                }
                Part::Apply(..) if is_function[index] => continue,
                Part::Apply(..) => {
                    let mut head = index;
                    let mut given = Vec::new();
                    while let Part::Apply(function, argument) = parts[head] {
                        given.push(vars[argument as usize]);
                        head = function as usize;
                    }
                    given.reverse();
                    self.apply_strictly(vars[head], &given)?
                }
            };
        }
        Ok(vars[parts.len() - 1])
    }

    /// A branch of `if`. Its thunk was made for this use alone, so its work can be done in place.
    pub(super) fn resume(&mut self, delayed: Var) -> Planned {
        if !self.is_strict {
            return Ok(delayed);
        }
        if let Some((NodeType::Thunk(rule), arguments)) = self.builder.as_node(delayed) {
            self.rules.fuse(rule, self.builder.heap.meter())?;
            if self.may_inline_strictly(rule)? {
                return self.inline(rule, &arguments);
            }
        }
        Ok(self.builder.force(delayed))
    }
}
