//! Running one statement.

use super::engine::Engine;
use super::{Answer, Interpreter};
use crate::error::{Fallible, Fault, Problem};
use crate::graph::Normal;
use crate::meter::Stop;
use crate::options::{Decoding, Format, Language};
use crate::print::{self, DataPrinter};
use crate::program::{Action, Program, Statement};
use crate::term::{Node, Term};
use crate::types::Scheme;

impl Interpreter {
    pub(super) fn run_statement(
        &mut self,
        statement: Statement,
        mut scheme: Option<Scheme>,
    ) -> Fallible<Option<Answer>> {
        let (is_text, is_mini) = (self.options.format == Format::Text, self.options.language == Language::Mini);
        let term = match statement.action {
            Action::Clear => {
                self.engine = None;
                return Ok(None);
            }
            Action::Define(global) => {
                let name = self.program.definition(global).name;
                self.recogniser.iter_mut().for_each(|recogniser| recogniser.learn(name, Node::Global(global, name)));
                // Only Mini-Lambda evaluates a definition before its first use.
                if !is_mini || is_text && !self.options.is_strict() {
                    return Ok(None);
                }
                let term = self.program.terms.add(Node::Global(global, name));
                if is_text {
                    return self.with_engine(|engine, program| engine.evaluate(program, term)).map(|()| None);
                }
                term
            }
            Action::Evaluate(term) => term,
        };
        if !is_text && !is_mini {
            scheme = self.types.of_term(&self.program, term).ok();
        }
        let mut answer = self.answer(statement, scheme.as_ref().filter(|_| !is_text))?;
        let value = match self.options.decoding {
            Some(decoding) => self.decode(term, decoding)?,
            None if self.options.language.is_pure() => self.normalise(term, &mut answer)?,
            None => self.data(term)?,
        };
        Ok(Some(Answer { value: Some(print::wrap(value, 0, self.width())), ..answer }))
    }

    fn data(&mut self, term: Term) -> Fallible<String> {
        let meter = self.meter.clone();
        let mut printer = DataPrinter::new(self.options.language == Language::Mini, false, &meter);
        self.with_engine(|engine, program| {
            engine.push(program, term)?;
            engine.machine.read_data(|datum| printer.push(datum).map_err(Fault::from))
        })?;
        Ok(printer.finish())
    }

    fn normalise(&mut self, term: Term, answer: &mut Answer) -> Fallible<String> {
        let eta = self.options.eta;
        let form = self.with_engine(|engine, program| engine.normal_form(program, term, eta))?;
        if let Some(recogniser) = &mut self.recogniser {
            answer.known_as = recogniser.names(&mut self.program, &form)?;
        }
        Ok(form.print(&self.program.terms.symbols, &self.meter)?)
    }

    /// Counts a numeral as it is read back, so that it is never held whole.
    fn decode(&mut self, term: Term, decoding: Decoding) -> Fallible<String> {
        let is_number = decoding == Decoding::Number;
        let wrong =
            || Fault::from(Problem::NotEncoded(if is_number { "a Church numeral" } else { "a Church boolean" }));
        let (mut lambdas, mut count, mut is_true, eta) = (0, 0u64, false, self.options.eta);
        self.with_engine(|engine, program| {
            engine.push(program, term)?;
            engine.machine.read_normal_form(|node| {
                match (lambdas, node) {
                    (0 | 1, Normal::Lambda) => lambdas += 1,
                    (2, Normal::Bound(1, 0)) => {}
                    (2, Normal::Bound(0, 1)) if is_number => count += 1,
                    (1, Normal::Bound(0, 0)) if is_number && eta => count = 1,
                    (2, Normal::Bound(0, 0)) if !is_number => is_true = true,
                    _ => return Err(wrong()),
                }
                Ok(())
            })
        })?;
        Ok(if is_number { count.to_string() } else { is_true.to_string() })
    }

    /// Lends out the engine, and keeps it only if all goes well.
    pub(super) fn with_engine<T>(
        &mut self,
        action: impl FnOnce(&mut Engine, &mut Program) -> Fallible<T>,
    ) -> Fallible<T> {
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::new(&self.options, self.meter.clone()));
        let mut result = action(&mut engine, &mut self.program);
        engine.machine.settle();
        for (rule, steps) in if self.options.fuse { Vec::new() } else { engine.machine.take_tally() } {
            let name = rule.name(self.options.is_greek());
            // A bulk combinator comes with a count of 0, and stands for all of its letter.
            *self.steps_by_rule.entry(name.replace('0', "ₙ")).or_default() += steps;
        }
        match &mut result {
            Ok(_) => self.engine = Some(engine),
            Err(fault) if engine.is_strict() && self.options.language != Language::Mini => {
                if let Problem::Stop(stop @ (Stop::Steps(_) | Stop::Memory(_))) = *fault.problem {
                    *fault.problem = Problem::StrictStop(stop);
                }
            }
            Err(_) => {}
        }
        result
    }
}
