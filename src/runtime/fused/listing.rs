//! A plan as text, a step to a line.
//!
//! ```text
//! given v0 v1
//! v3 = + v0 1
//! v4 = call v1 v3
//! give v4
//! ```

use std::fmt::{self, Display, Formatter};

use super::plan::{Block, Class, NodeType, Plan, Step, Test, Var};
use super::template::Known;
use crate::combinator::constant::Constant;
use crate::runtime::datum::constructor_of;

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let parameters: Vec<Var> = (0..self.arity as u32).map(Var).collect();
        writeln!(f, "given{}", self.names(&parameters))?;
        self.write_block(f, &self.body, &self.uses(), "")
    }
}

impl Plan {
    fn name(&self, var: Var) -> String {
        match *self.step(var) {
            Step::Known(Known::Rule(rule)) => format!("rule{}", rule.0),
            Step::Known(Known::Slot(slot)) => format!("slot{}", slot.0),
            Step::Known(Known::Word(word)) => match (word.as_small(), word.as_atom()) {
                (Some(number), _) => number.to_string(),
                (_, Some(atom)) if let Some(constant) = atom.as_constant() => constant.name(false).into(),
                _ if let Some(number) = word.as_float() => format!("{number:?}"),
                (_, atom) => format!("{atom:?}"),
            },
            _ => format!("v{}", var.0),
        }
    }

    /// Each with a space before it.
    fn names(&self, vars: &[Var]) -> String {
        vars.iter().map(|&var| format!(" {}", self.name(var))).collect()
    }

    fn test(&self, test: Test) -> String {
        let operands = self.names(&test.operands());
        match test {
            Test::Nonzero(_) => format!("nonzero{operands}"),
            Test::Compare(comparison, ..) => format!("{}{operands}", comparison.name()),
            Test::Same(..) => format!("same{operands}"),
            Test::IsLeft(_) => format!("left{operands}"),
            Test::IsTrue(_) => format!("true{operands}"),
            Test::Is(_, Class::Small) => format!("small{operands}"),
            Test::Is(_, Class::Record) => format!("record{operands}"),
            Test::Is(_, Class::Constructor { tag, fields }) => format!("pack_{tag}_{fields}{operands}"),
            Test::IsClosure { rule, captured, .. } => format!("closure rule{}/{captured}{operands}", rule.0),
        }
    }

    fn write_block(&self, f: &mut Formatter<'_>, block: &Block, uses: &[u32], indent: &str) -> fmt::Result {
        self.write_steps(f, &block.steps, uses, indent)?;
        writeln!(f, "{indent}give {}", self.name(block.result))
    }

    fn write_steps(&self, f: &mut Formatter<'_>, steps: &[Var], uses: &[u32], indent: &str) -> fmt::Result {
        let deeper = format!("{indent}  ");
        for &var in steps.iter().filter(|&&var| self.is_live(var, uses)) {
            let action = match self.step(var) {
                Step::Input | Step::Known(_) | Step::Suspended(..) => "misplaced".into(),
                Step::Make(NodeType::Data(kind), _) => {
                    constructor_of(*kind).map_or("data", |constructor| constructor.name()).into()
                }
                Step::Make(NodeType::Record(constructor), _) => Constant::Pack(*constructor).name(false).into(),
                Step::Make(NodeType::Closure(rule), _) => format!("closure rule{}", rule.0),
                Step::Make(NodeType::Thunk(rule), _) => format!("thunk rule{}", rule.0),
                Step::Knot(..) => "knot".into(),
                Step::Force(_) => "force".into(),
                Step::Call(..) => "call".into(),
                Step::Captured(_, index) => format!("field {index} of"),
                Step::Primitive { primitive, .. } => primitive.name().into(),
                Step::Select { .. } => "select".into(),
                Step::Require(test) => {
                    writeln!(f, "{indent}while {}", self.test(*test))?;
                    continue;
                }
                step @ (Step::Branch(_, blocks) | Step::Attempt(blocks)) => {
                    match step {
                        Step::Branch(test, _) => writeln!(f, "{indent}v{} = if {}", var.0, self.test(*test))?,
                        _ => writeln!(f, "{indent}v{} = attempt", var.0)?,
                    }
                    self.write_block(f, &blocks[0], uses, &deeper)?;
                    writeln!(f, "{indent}else")?;
                    self.write_block(f, &blocks[1], uses, &deeper)?;
                    continue;
                }
                Step::Loop(repeated) => {
                    let [state, initial] = [&repeated.state, &repeated.initial].map(|vars| self.names(vars));
                    writeln!(f, "{indent}repeat {} times, with{state} from{initial}", self.name(repeated.count))?;
                    self.write_steps(f, &repeated.body, uses, &deeper)?;
                    writeln!(f, "{deeper}next{}", self.names(&repeated.next))?;
                    continue;
                }
            };
            writeln!(f, "{indent}v{} = {action}{}", var.0, self.names(&self.step(var).operands()))?;
        }
        Ok(())
    }
}
