//! The algorithms side by side.

use crate::abstraction::{Translation, leaves_after_remove};
use crate::draw::{Frame, Presenter};
use crate::error::{ErrorKind, Fallible, Fault, Problem};
use crate::interpreter::Interpreter;
use crate::interpreter::dump::Dump;
use crate::interpreter::engine::{Engine, with_combinators};
use crate::meter::{Limits, Stop};
use crate::options::{Abstraction, Format, Options};
use crate::print::{self, Combinators, Spelling, Syntax};
use crate::program::{Action, Origin, Statement};
use crate::term::Term;

/// A larger combinator form is not built.
const MOST_LEAVES: u64 = 1_000_000;
/// If the options set no limit.
const MOST_STEPS: u64 = 10_000_000;
const LONGEST_SHOWN: u64 = 60;

/// Nothing for a limit or a stuck term; an interruption is still an error.
fn unless_it_fails<T>(result: Result<T, impl Into<Fault>>) -> Fallible<Result<T, Box<Problem>>> {
    match result.map_err(Into::into) {
        Err(fault) if fault.problem.kind() == ErrorKind::Interrupted => Err(fault),
        result => Ok(result.map_err(|fault| fault.problem)),
    }
}

impl Interpreter {
    pub(super) fn compare_algorithms(&mut self, statements: &[Statement], presenter: &mut Presenter) -> Fallible<()> {
        let (dump, is_expression) =
            (self.plan_dump(statements), |statement: &Statement| matches!(statement.action, Action::Evaluate(_)));
        let has_expressions = statements.iter().any(is_expression);
        let compared = statements
            .iter()
            .filter(|&statement| self.is_own(*statement) && is_expression(statement) == has_expressions);
        let terms: Vec<_> = compared.filter_map(|&statement| self.program.term(statement)).collect();
        for &term in &terms {
            let mut rows = vec![["algorithm", "size", "steps", "term"].map(String::from).to_vec()];
            for algorithm in [
                Abstraction::Remove,
                Abstraction::Curry,
                Abstraction::Turner,
                Abstraction::TurnerPrime,
                Abstraction::Kiselyov,
            ] {
                rows.push(self.measure(term, algorithm, &dump)?);
            }
            if terms.len() > 1 && self.options.format == Format::Text {
                presenter.push(Frame {
                    term: Spelling::of(&self.options).print(&self.program.terms, term, None)?,
                    ..Frame::default()
                })?;
            }
            presenter.table(&rows, &[1, 2])?;
        }
        Ok(())
    }

    /// A row of the table.
    fn measure(&mut self, term: Term, algorithm: Abstraction, dump: &Dump) -> Fallible<Vec<String>> {
        let (program, limits, translation) =
            (&self.program, &self.options.limits, Translation { algorithm, ..self.textbook() });
        let small = self.meter.beside(Limits {
            output: 2 * MOST_LEAVES,
            memory: limits.memory.min(256 << 20),
            ..limits.clone()
        });
        let needed =
            program.needed(program.terms.globals(term), |global| program.definition(global).origin < Origin::Imported);
        let mut size = Some(0u128);
        for part in needed.into_iter().flatten().map(|global| program.definition(global).body).chain([term]) {
            let leaves = match algorithm {
                Abstraction::Remove => {
                    Some(leaves_after_remove(&program.terms, part)?).filter(|&leaves| leaves < u128::MAX)
                }
                _ if size.is_none() => break,
                _ => unless_it_fails(with_combinators(&program.terms, part, translation, &small, |made| {
                    Ok(made.leaves.into())
                }))?
                .ok(),
            };
            size = size.zip(leaves).and_then(|(size, leaves)| size.checked_add(leaves));
        }
        let Some(size) = size.filter(|&size| size <= MOST_LEAVES.into()) else {
            return Ok(vec![
                algorithm.to_string(),
                size.map_or("too large".into(), |size| size.to_string()),
                "–".into(),
                String::new(),
            ]);
        };
        let short = self.meter.beside(Limits { output: LONGEST_SHOWN, ..limits.clone() });
        let words = || Combinators { program, greek: self.options.is_greek(), renamed: &dump.renamed };
        let text = with_combinators(&program.terms, term, translation, &small, |made| {
            print::print(&words(), made, Syntax::of(&self.options), &short)
        });
        let text = unless_it_fails(text)?.unwrap_or_default().text;
        Ok(vec![algorithm.to_string(), size.to_string(), self.plain_steps(term, algorithm)?, text])
    }

    fn plain_steps(&mut self, term: Term, abstraction: Abstraction) -> Fallible<String> {
        let limits = &self.options.limits;
        let meter = self.meter.beside(Limits {
            steps: limits.steps.or(Some(MOST_STEPS)),
            memory: limits.memory.min(512 << 20),
            ..limits.clone()
        });
        let mut engine = Engine::new(&Options { abstraction, fuse: false, ..self.options.clone() }, meter.clone());
        let mut parts = 0;
        let mut count = || {
            parts += 1;
            if parts > MOST_LEAVES { Err(Stop::Output(parts).into()) } else { Ok(()) }
        };
        let ran = engine.push(&mut self.program, term).map_err(Fault::from).and_then(|()| {
            match self.options.language.is_pure() {
                true => engine.machine.read_normal_form(|_| count()),
                false => engine.machine.read_data(|_| count()),
            }
        });
        engine.machine.settle();
        Ok(match unless_it_fails(ran)?.map_err(|problem| *problem) {
            Ok(()) => meter.steps.get().to_string(),
            Err(Problem::Stop(Stop::Steps(limit))) => format!("> {limit}"),
            Err(Problem::Stop(_)) => "–".into(),
            Err(_) => "stuck".into(),
        })
    }
}
