//! Lazy evaluation of a template: graph reduction, done while planning.
//!
//! The template becomes a graph of suspended applications, and its spine is unwound. A small rule at the head is
//! inlined. A primitive has the operands that it needs evaluated in place, with no thunk. Anything else is a call, and
//! only its arguments are allocated:
//!
//! ```text
//! r n k  →  if (n < 2) 1 (k (f n))       v ← force n;  if v < 2 then 1 else (t ← thunk r′ v;  call k t)
//! ```
//!
//! A redex is replaced by its result for all its users, so no work is done twice.

use super::context::{Planned, Planner};
use super::notes::Note;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::runtime::blame::Blame;
use crate::runtime::fused::plan::{Step, Var};
use crate::runtime::fused::template::{Part, RuleId};

/// An application on the way to the head.
#[derive(Clone, Copy)]
struct Vertebra {
    application: Var,
    argument: Var,
}

/// Those of a piece of a spine, the innermost first.
fn arguments_of(spine: &[Vertebra]) -> Vec<Var> {
    spine.iter().rev().map(|vertebra| vertebra.argument).collect()
}

impl Planner<'_> {
    pub(super) fn instantiate(&mut self, template: &[Part], arguments: &[Var]) -> Planned {
        self.builder.heap.meter().work(16 * template.len() as u64)?;
        let mut vars: Vec<Var> = Vec::with_capacity(template.len());
        for &part in template {
            let var = match part {
                Part::Parameter(index) => arguments[index as usize],
                Part::Known(known) => self.builder.known(known),
                Part::Apply(function, argument) => self.suspend(vars[function as usize], vars[argument as usize])?,
            };
            vars.push(var);
        }
        Ok(vars[template.len() - 1])
    }

    pub(super) fn suspend(&mut self, function: Var, argument: Var) -> Planned {
        if self.as_built_in(function) == Some(Primitive::Fix.into())
            && let Some(recursive) = self.recursive_function(argument)?
        {
            return Ok(recursive);
        }
        Ok(self.builder.add(Step::Suspended(function, argument)))
    }

    pub(super) fn as_built_in(&self, var: Var) -> Option<Constant> {
        self.rules.built_in(self.builder.as_rule(var)?)
    }

    /// The rule at the head of an application or a closure, if it is known, and all the arguments that it has.
    pub(super) fn as_call(&mut self, var: Var) -> Result<Option<(RuleId, Vec<Var>)>, Stop> {
        let mut spine = Vec::new();
        let head = self.unwind(var, &mut spine);
        Ok(self.as_closure(head)?.map(|(rule, given)| (rule, [given, arguments_of(&spine)].concat())))
    }

    /// The same, if it lacks arguments.
    pub(super) fn as_function(&mut self, var: Var) -> Result<Option<(RuleId, Vec<Var>)>, Stop> {
        Ok(self.as_call(var)?.filter(|(rule, given)| given.len() < self.rules.arity(*rule)))
    }

    /// Whether it is suspended, and neither a function nor data.
    pub(super) fn is_work(&mut self, var: Var) -> Result<bool, Stop> {
        if self.builder.parts(var).is_none() {
            return Ok(false);
        }
        let Some((rule, given)) = self.as_call(var)? else { return Ok(true) };
        let arity = self.rules.arity(rule);
        Ok(given.len() > arity || (given.len() == arity && self.node_type(rule).is_none()))
    }

    /// Gives the head.
    fn unwind(&self, var: Var, spine: &mut Vec<Vertebra>) -> Var {
        let mut head = self.builder.notes.resolve(var);
        while let Some([function, argument]) = self.builder.parts(head) {
            spine.push(Vertebra { application: head, argument });
            head = function;
        }
        head
    }

    /// Reduces a graph to weak head normal form. If that is a function or data, it may still be suspended.
    pub(super) fn evaluate(&mut self, root: Var) -> Planned {
        let inlined = self.inline_stack.len();
        let blame = self.builder.plan.blame;
        self.depth += 1;
        let mut spine = Vec::new();
        let mut head = root;
        let value = loop {
            head = self.unwind(head, &mut spine);
            if spine.is_empty() {
                self.needs(head);
                break self.builder.force(head);
            }
            self.blame_on(spine[spine.len() - 1].application);
            match self.reduce(head, &mut spine)? {
                Some(result) => head = result,
                None => break spine[0].application,
            }
        };
        self.depth -= 1;
        self.inline_stack.truncate(inlined);
        self.builder.plan.blame = blame;
        Ok(value)
    }

    /// The next steps are the work of the definition that has made this application.
    pub(super) fn blame_on(&mut self, application: Var) {
        self.builder.plan.blame = Blame::of(self.builder.plan.blame_of(application).definition);
    }

    /// Takes the redex at the head off the spine, and gives what it has become. Nothing if there is no redex.
    fn reduce(&mut self, head: Var, spine: &mut Vec<Vertebra>) -> Result<Option<Var>, Stop> {
        let Some((rule, given)) = self.as_closure(head)? else {
            return self.call(head, spine, spine.len() - 1).map(Some);
        };
        let Some(redex) = (spine.len() + given.len()).checked_sub(self.rules.arity(rule)) else { return Ok(None) };
        let arguments = [given, arguments_of(&spine[redex..])].concat();
        let built_in = self.rules.built_in(rule);
        let result = match built_in {
            _ if redex == 0 && self.node_type(rule).is_some() => return Ok(None),
            Some(Constant::Primitive(failure @ (Primitive::Error | Primitive::NoMatch))) if !self.lazy.is_at_start => {
                // Its message is built only if it is needed.
                self.fails(failure);
                let thunk = self.allocate_before(&[spine[redex].application], &arguments_of(&spine[..redex]))?[0];
                spine.truncate(redex);
                return Ok(Some(thunk));
            }
            _ if self.starts_pipeline(rule, &arguments)? || !self.may_inline_lazily(rule)? => {
                return self.call(head, spine, redex).map(Some);
            }
            Some(constant) => return self.reduce_built_in(rule, constant, arguments, spine, redex).map(Some),
            None => self.inline(rule, &arguments)?,
        };
        self.builder.notes.set(spine[redex].application, Note::Became(result));
        spine.truncate(redex);
        Ok(Some(result))
    }

    fn reduce_built_in(
        &mut self,
        rule: RuleId,
        constant: Constant,
        mut arguments: Vec<Var>,
        spine: &mut Vec<Vertebra>,
        mut redex: usize,
    ) -> Planned {
        self.lazy.is_at_start = false;
        let root = spine[0].application;
        self.builder.notes.set(root, Note::BlackHole);
        let further = arguments_of(&spine[..redex]);
        let is_choice = matches!(constant, Constant::Case(_) | Constant::Primitive(Primitive::If));
        // if c f g x  =  if c (f x) (g x)
        let result = if is_choice && self.first_shared(spine, redex)?.is_none() {
            redex = 0;
            if let Constant::Primitive(primitive) = constant {
                arguments[1] = self.application(arguments[1], &further)?;
                arguments[2] = self.application(arguments[2], &further)?;
                self.primitive(primitive, &arguments)?
            } else {
                self.on_data(constant, &arguments, &further)?
            }
        } else {
            self.builder.notes.set(spine[redex].application, Note::BlackHole);
            self.before(&further, |planner| planner.inline(rule, &arguments))?
        };
        self.builder.notes.set(root, Note::Nothing);
        self.builder.notes.set(spine[redex].application, Note::Became(result));
        spine.truncate(redex);
        Ok(result)
    }

    /// The outermost application inside the root, down to the redex, that something else needs too.
    fn first_shared(&self, spine: &[Vertebra], redex: usize) -> Result<Option<usize>, Stop> {
        if redex == 0 {
            return Ok(None);
        }
        let others = self.builder.reachable(&[&self.lazy.pending[..], &arguments_of(spine)].concat())?;
        Ok((1..=redex).find(|&index| others.contains(&spine[index].application)))
    }

    /// Makes one call of the whole spine.
    fn call(&mut self, head: Var, spine: &mut Vec<Vertebra>, redex: usize) -> Planned {
        self.lazy.is_at_start = false;
        let root = spine[0].application;
        self.builder.notes.set(root, Note::BlackHole);
        let call = match (self.first_shared(spine, redex)?, self.as_closure(head)?) {
            (Some(shared), _) => [vec![spine[shared].application], arguments_of(&spine[..shared])].concat(),
            (None, Some((rule, given))) => self.known_call(rule, [given, arguments_of(spine)].concat())?,
            (None, None) => {
                self.needs(head);
                [vec![head], arguments_of(spine)].concat()
            }
        };
        let call = self.allocate(&call)?;
        self.allocate_selections()?;
        let result = self.builder.add(Step::Call(call[0], call[1..].to_vec()));
        self.builder.notes.set(root, Note::Became(result));
        spine.clear();
        Ok(result)
    }

    /// The function to call and its arguments, with those evaluated that it is sure to need.
    fn known_call(&mut self, rule: RuleId, arguments: Vec<Var>) -> Result<Vec<Var>, Stop> {
        let (rule, mut arguments) = self.specialise(rule, arguments)?;
        self.evaluate_strict_arguments(rule, &mut arguments)?;
        arguments.insert(0, self.function(rule));
        Ok(arguments)
    }

    /// Plans something, after which `later` will still be needed.
    pub(super) fn before<T>(&mut self, later: &[Var], now: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.lazy.pending.len();
        self.lazy.pending.extend(later);
        let result = now(self);
        self.lazy.pending.truncate(outer);
        result
    }

    /// Evaluates those that are needed, from the left. Under strict evaluation that has been done.
    pub(super) fn evaluate_operands(
        &mut self,
        operands: &mut [Var],
        is_needed: impl Fn(usize) -> bool,
    ) -> Result<(), Stop> {
        if self.is_strict {
            return Ok(());
        }
        let all = operands.to_vec();
        for index in (0..all.len()).filter(|&index| is_needed(index)) {
            operands[index] = self.before(&all, |planner| planner.evaluate(all[index]))?;
        }
        Ok(())
    }
}
