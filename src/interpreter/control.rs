//! Programs through the CPS translation: to print it, and to run ISWIM's control and state.

use super::{Answers, Interpreter, Task};
use crate::course::cps::{Effects, Survey, Translation};
use crate::error::{Error, Fallible, Problem};
use crate::options::{Cps, Language, Passing};
use crate::print::{Spelling, Syntax};
use crate::program::{Action, Statement};
use crate::source::Source;
use crate::term::Node;
use unicode_width::UnicodeWidthStr;

impl Interpreter {
    /// Gives the program in continuation-passing style, as lines of ISWIM. Each expression is applied to the
    /// identity continuation, so that it has the value that it had before.
    pub fn cps(&mut self, sources: &[Source], cps: &Cps) -> Result<Answers<'_>, Error> {
        self.start(sources, |interpreter, statements, _| {
            if interpreter.options.language == Language::Mini {
                return Err(Problem::Usage(
                    "the result of `cps` is ISWIM, which lacks Mini-Lambda's built-ins; use an untyped language",
                )
                .into());
            }
            *statements = interpreter.translated(statements, cps, true)?;
            Ok(Task::Print)
        })
    }

    /// The statements, with each expression that uses control or state translated so that it does not.
    pub(super) fn without_control(&mut self, statements: &[Statement]) -> Fallible<Vec<Statement>> {
        let by = if self.options.is_strict() { Passing::Value } else { Passing::Name };
        if self.options.language == Language::Iswim {
            self.translated(statements, &Cps { by, ..Cps::default() }, false)
        } else {
            Ok(statements.to_vec())
        }
    }

    fn translated(&mut self, statements: &[Statement], cps: &Cps, is_whole: bool) -> Fallible<Vec<Statement>> {
        let mut survey = Survey::default();
        let mut effects_of = |this: &Self, statement: Statement| match (statement.action, this.program.term(statement))
        {
            (Action::Evaluate(term), _) => {
                Some(survey.effects(&this.program, term)).filter(|&effects| is_whole || effects > Effects::None)
            }
            (_, term) => {
                term.filter(|_| is_whole && this.is_own(statement)).map(|term| survey.effects(&this.program, term))
            }
        };
        let effects: Vec<_> = statements.iter().map(|&statement| effects_of(self, statement)).collect();
        let Some(most) = effects.iter().copied().flatten().max() else {
            return Ok(if is_whole { Vec::new() } else { statements.to_vec() });
        };
        let (mut translation, mut result) = (Translation::new(&mut self.program, cps, most, is_whole)?, Vec::new());
        for (&statement, effects) in statements.iter().zip(effects) {
            let translated = match statement.action {
                _ if effects.is_none() => Ok(Some(statement).filter(|_| !is_whole)),
                Action::Define(global) => {
                    let name = self.program.terms.add(Node::Global(global, self.program.definition(global).name));
                    translation.prepare(&mut self.program, &mut survey, name).map(|()| None)
                }
                Action::Evaluate(term) => translation
                    .term(&mut self.program, &mut survey, term)
                    .map(|term| Some(Statement { action: Action::Evaluate(term), ..statement })),
                Action::Clear => Ok(None),
            };
            let translated = translated.map_err(|fault| fault.or_at(statement.span))?;
            result.extend(
                translation
                    .definitions
                    .drain(..)
                    .map(|definition| Statement { span: statement.span, ..definition })
                    .chain(translated),
            );
        }
        Ok(result)
    }

    pub(super) fn print_statement(&self, statement: Statement) -> Fallible<Option<super::Answer>> {
        let Some(term) = self.program.term(statement) else { return Ok(None) };
        let text = Spelling { syntax: Syntax::Iswim, greek: false }.print(&self.program.terms, term, None)?.text;
        let name = self.program.defined_name(statement).map(|name| self.program.terms.name(name).to_owned());
        let before = name.as_ref().map_or(String::new(), |name| format!("{name} = "));
        let value = Some(crate::print::wrap(text, before.width(), self.width()));
        Ok(Some(super::Answer { before, value, ..super::Answer::new(self.options.format, name) }))
    }
}
