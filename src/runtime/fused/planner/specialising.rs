//! Rules for a function together with the functions that it is given, so that their calls are known.

use rustc_hash::FxHashSet;

use super::context::Planner;
use super::inlining::LARGE;
use crate::base::meter::Stop;
use crate::runtime::blame::Blame;
use crate::runtime::fused::plan::{Step, Var};
use crate::runtime::fused::rules::{Body, Role, Source};
use crate::runtime::fused::template::{Known, Part, RuleId};

/// How deep in an argument a function is looked for, and how many parameters its own arguments may add.
const MAX_NESTING: usize = 2;
const MAX_ADDED_PARAMETERS: usize = 10;
/// The producers in one pipeline.
const MAX_STAGES: usize = 4;
/// How many arguments of its result a function may take as its own.
const MAX_FURTHER_ARGUMENTS: usize = 12;
/// In all. A program that builds functions at run time could ask for them without end.
const MAX_SPECIALISATIONS: usize = 2000;

/// A call, with a parameter for each part of it that is not a known function.
#[derive(Default)]
struct Pattern {
    template: Vec<Part>,
    leaves: Vec<Var>,
    added: usize,
    /// The calls that may be part of it, and how many are.
    producers: FxHashSet<Var>,
    stages: usize,
}

impl Pattern {
    fn add(&mut self, part: Part) -> u32 {
        self.template.push(part);
        self.template.len() as u32 - 1
    }

    /// A rule applied to some parameters.
    fn add_call(&mut self, rule: RuleId, parameters: impl Iterator<Item = u32>) -> u32 {
        let head = self.add(Part::Known(Known::Rule(rule)));
        self.add_arguments(head, parameters)
    }

    fn add_arguments(&mut self, function: u32, parameters: impl Iterator<Item = u32>) -> u32 {
        parameters.fold(function, |function, parameter| {
            let argument = self.add(Part::Parameter(parameter));
            self.add(Part::Apply(function, argument))
        })
    }
}

impl Planner<'_> {
    /// `map (add n) xs` becomes `r n xs`, where `r n xs → map (add n) xs`. The plan of r inlines `map`, and finds a call
    /// of the same shape, which is r again. Likewise for a function whose result is applied at once, which then need
    /// not be made.
    pub(super) fn specialise(&mut self, rule: RuleId, arguments: Vec<Var>) -> Result<(RuleId, Vec<Var>), Stop> {
        let has_room = self.rules.specialisations < MAX_SPECIALISATIONS;
        if !(self.rules.has_data && has_room && self.rules.template(rule).is_some()) {
            return Ok((rule, arguments));
        }
        let arity = self.rules.arity(rule);
        let mut pattern = Pattern::default();
        if !self.is_strict && self.is_consumer(rule)? {
            pattern.producers = self.unshared_producers(&arguments)?;
        }
        let takes_further = pattern.producers.is_empty() && !self.is_strict;
        let (own, further) =
            arguments.split_at(if takes_further { arguments.len().min(arity + MAX_FURTHER_ARGUMENTS) } else { arity });
        self.describe_call(&mut pattern, rule, own, MAX_NESTING)?;
        let has_function = pattern.template[1..].iter().any(|part| matches!(part, Part::Known(_)));
        // A built-in that can fail gets a copy for each definition that calls it, as a tail call leaves no other trace.
        let is_built_in =
            self.rules.get(rule).blame.definition.is_none() && self.rules.get(rule).source == Source::Definition;
        let blame = Blame::of(if is_built_in { self.builder.plan.blame.definition } else { None });
        let may_gain = has_function || blame.definition.is_some() && self.summary(rule)?.is_partial;
        let is_worth_it = own.len() > arity || (may_gain && self.summary(rule)?.parts <= LARGE);
        if !is_worth_it || pattern.leaves.is_empty() {
            return Ok((rule, arguments));
        }
        let count = self.rules.count();
        let special = self.rules.derive(Role::Function, pattern.leaves.len() as u32, pattern.template, 0, blame);
        if self.rules.count() > count {
            self.rules.get_mut(special).source =
                if pattern.stages > 0 { Source::Pipeline } else { Source::Specialisation };
            self.rules.specialisations += 1;
        }
        Ok((special, [&pattern.leaves, further].concat()))
    }

    fn describe_call(
        &mut self,
        pattern: &mut Pattern,
        rule: RuleId,
        arguments: &[Var],
        nesting: usize,
    ) -> Result<u32, Stop> {
        let mut call = pattern.add(Part::Known(Known::Rule(rule)));
        for &argument in arguments {
            let is_stage =
                pattern.stages < MAX_STAGES && pattern.producers.contains(&self.builder.notes.resolve(argument));
            let part = match self
                .as_call(argument)?
                .filter(|(_, given)| pattern.added + given.len() <= MAX_ADDED_PARAMETERS)
            {
                Some((inner, given)) if is_stage => {
                    pattern.stages += 1;
                    pattern.added += given.len() - 1;
                    self.describe_call(pattern, inner, &given, MAX_NESTING)?
                }
                Some((inner, given)) if nesting > 0 && given.len() < self.rules.arity(inner) => {
                    pattern.added += given.len();
                    self.describe_call(pattern, inner, &given, nesting - 1)?
                }
                _ => {
                    pattern.leaves.push(argument);
                    pattern.add(Part::Parameter(pattern.leaves.len() as u32 - 1))
                }
            };
            call = pattern.add(Part::Apply(call, part));
        }
        Ok(call)
    }

    /// `Y (r a)`, where r takes further arguments, is the function `f a`, where `f a x → r a (f a) x`. So a local
    /// function calls itself directly, as if it had been lifted out.
    pub(super) fn recursive_function(&mut self, generator: Var) -> Result<Option<Var>, Stop> {
        let Some((rule, given)) = self.as_function(generator)? else { return Ok(None) };
        let arity = self.rules.arity(rule);
        // A closure of a combinator, or of one of the program's own rules, may be read back as a term.
        if !self.rules.has_data || arity < given.len() + 2 || self.rules.heads.contains_key(&rule) {
            return Ok(None);
        }
        let key = (rule, given.len());
        let recursive = match self.rules.fixed_points.get(&key) {
            Some(&recursive) => recursive,
            None => self.add_fixed_point(rule, given.len() as u32),
        };
        self.rules.fixed_points.insert(key, recursive);
        let head = self.function(recursive);
        Ok(Some(given.into_iter().fold(head, |function, free| self.builder.add(Step::Suspended(function, free)))))
    }

    fn add_fixed_point(&mut self, rule: RuleId, free: u32) -> RuleId {
        let arity = self.rules.get(rule).arity - 1;
        let mut pattern = Pattern::default();
        let generator = pattern.add_call(rule, 0..free);
        let itself = pattern.add_call(self.rules.next_id(), 0..free);
        let function = pattern.add(Part::Apply(generator, itself));
        pattern.add_arguments(function, free..arity);
        let recursive = self.rules.add(Role::Function, arity, Body::Template(pattern.template.into()));
        self.rules.get_mut(recursive).source = Source::Specialisation;
        recursive
    }
}
