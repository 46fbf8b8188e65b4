//! What the assembler, and after it native code, may take for granted about a plan. A debug build checks every plan.

use super::plan::{Block, Class, MAX_STATE_WORDS, NodeType, Plan, Step, Test, Var};
use super::rules::{Role, Rules};
use crate::runtime::datum::constructor_of;

struct Verifier<'a> {
    plan: &'a Plan,
    rules: &'a Rules,
    /// The results that this point can use, in the order in which they came.
    in_scope: Vec<Var>,
    is_in_scope: Vec<bool>,
    was_defined: Vec<bool>,
    /// The values that an enclosing test has shown to be nodes, with how many fields.
    tested_nodes: Vec<(Var, usize)>,
}

fn ensure(holds: bool, var: Var, complaint: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("v{} {complaint}", var.0)) }
}

pub fn verify(plan: &Plan, rules: &Rules) -> Result<(), String> {
    let none = vec![false; plan.steps.len()];
    let mut verifier = Verifier {
        plan,
        rules,
        in_scope: Vec::new(),
        is_in_scope: none.clone(),
        was_defined: none,
        tested_nodes: Vec::new(),
    };
    for parameter in (0..plan.arity as u32).map(Var) {
        verifier.define_input(parameter)?;
    }
    verifier.block(&plan.body)
}

impl Verifier<'_> {
    fn define(&mut self, var: Var) -> Result<(), String> {
        ensure(!self.was_defined[var.0 as usize], var, "is defined twice")?;
        self.was_defined[var.0 as usize] = true;
        self.is_in_scope[var.0 as usize] = true;
        self.in_scope.push(var);
        Ok(())
    }

    fn define_input(&mut self, var: Var) -> Result<(), String> {
        ensure(matches!(self.plan.step(var), Step::Input), var, "is no input")?;
        self.define(var)
    }

    fn can_use(&self, vars: &[Var]) -> Result<(), String> {
        for &var in vars {
            let is_there = self.is_in_scope[var.0 as usize] || matches!(self.plan.step(var), Step::Known(_));
            ensure(is_there, var, "is used outside its scope")?;
        }
        Ok(())
    }

    fn block(&mut self, block: &Block) -> Result<(), String> {
        self.steps(&block.steps, &[block.result], false)
    }

    fn steps(&mut self, steps: &[Var], results: &[Var], is_loop: bool) -> Result<(), String> {
        let outer = self.in_scope.len();
        for &var in steps {
            self.can_use(&self.plan.step(var).operands())?;
            self.step(var, is_loop)?;
        }
        self.can_use(results)?;
        for var in self.in_scope.drain(outer..) {
            self.is_in_scope[var.0 as usize] = false;
        }
        Ok(())
    }

    fn step(&mut self, var: Var, is_in_loop: bool) -> Result<(), String> {
        match self.plan.step(var) {
            Step::Input | Step::Known(_) | Step::Suspended(..) => ensure(false, var, "belongs in no block")?,
            Step::Make(node_type, fields) => {
                ensure(self.fits(*node_type, fields.len()), var, "has the wrong number of fields")?
            }
            Step::Knot(rule, _) => ensure(self.fits(NodeType::Thunk(*rule), 2), var, "needs a thunk of two fields")?,
            Step::Call(_, arguments) => ensure(!arguments.is_empty(), var, "is a call without arguments")?,
            Step::Primitive { operands, .. } => ensure(operands.len() <= 4, var, "has too many operands")?,
            &Step::Captured(closure, index) => {
                let is_tested =
                    self.tested_nodes.iter().any(|&(tested, captured)| tested == closure && index < captured);
                ensure(is_tested, var, "reads a field that no test has shown to be there")?;
            }
            Step::Force(_) | Step::Select { .. } => {}
            Step::Branch(test, blocks) => {
                let outer = self.tested_nodes.len();
                match *test {
                    Test::IsClosure { value, captured, .. } => self.tested_nodes.push((value, captured)),
                    Test::Is(value, Class::Constructor { fields, .. }) => {
                        self.tested_nodes.push((value, fields.into()))
                    }
                    _ => {}
                }
                self.block(&blocks[0])?;
                self.tested_nodes.truncate(outer);
                self.block(&blocks[1])?;
            }
            Step::Attempt(blocks) => {
                let is_simple = |&step: &Var| matches!(self.plan.step(step), Step::Force(_) | Step::Primitive { .. });
                ensure(blocks[0].steps.iter().all(is_simple), var, "attempts what cannot be given up")?;
                blocks.iter().try_for_each(|block| self.block(block))?;
            }
            // The last two have no result.
            Step::Require(_) => return ensure(is_in_loop, var, "is not directly in a loop"),
            Step::Loop(repeated) => {
                let words = repeated.state.len();
                let is_whole = repeated.initial.len() == words && repeated.next.len() == words;
                ensure(is_whole && (1..=MAX_STATE_WORDS).contains(&words), var, "has a state of the wrong size")?;
                for &word in &repeated.state {
                    self.define_input(word)?;
                }
                return self.steps(&repeated.body, &repeated.next, true);
            }
        }
        self.define(var)
    }

    fn fits(&self, node_type: NodeType, fields: usize) -> bool {
        match node_type {
            NodeType::Data(kind) => {
                constructor_of(kind).is_some_and(|constructor| constructor.arity() as usize == fields)
            }
            NodeType::Record(constructor) => fields > 0 && constructor.fields as usize == fields,
            NodeType::Closure(rule) => {
                self.rules.get(rule).role == Role::Function && (1..self.rules.arity(rule)).contains(&fields)
            }
            NodeType::Thunk(rule) => self.rules.get(rule).role == Role::Thunk && fields == self.rules.arity(rule),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::heap::header::Kind;

    fn complaint(last_step: impl FnOnce(&mut Plan) -> Step) -> String {
        let mut plan = Plan::new(1);
        let step = last_step(&mut plan);
        plan.body.result = plan.add(step);
        verify(&plan, &Rules::default()).err().unwrap_or_default()
    }

    #[test]
    fn each_kind_of_bad_plan_is_refused() {
        let x = Var(0);
        assert_eq!(complaint(|_| Step::Force(x)), "");
        assert_eq!(complaint(|_| Step::Force(Var(1))), "v1 is used outside its scope");
        assert_eq!(complaint(|_| Step::Captured(x, 0)), "v1 reads a field that no test has shown to be there");
        assert_eq!(complaint(|_| Step::Require(Test::Nonzero(x))), "v1 is not directly in a loop");
        assert_eq!(complaint(|_| Step::Make(NodeType::Data(Kind::PAIR), vec![x])), "v1 has the wrong number of fields");
        let from_a_branch = |plan: &mut Plan| {
            let inner = plan.add(Step::Force(x));
            let then = Block { steps: std::mem::take(&mut plan.body.steps), result: inner };
            plan.add(Step::Branch(Test::Nonzero(x), Box::new([then, Block { steps: vec![], result: x }])));
            Step::Force(inner)
        };
        assert_eq!(complaint(from_a_branch), "v1 is used outside its scope");
    }
}
