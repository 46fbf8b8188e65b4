//! The interpreter's ways of showing its work. Each writes [`Line`]s as they come, and leaves no definition behind.

mod compare;
mod explain;
mod graph_trace;

use super::Interpreter;
use crate::draw::{Line, Output, Presenter};
use crate::error::{Error, Fallible, Problem};
use crate::options::Format;
use crate::program::{Action, Statement};
use crate::source::Source;
use crate::term::Term;

/// The steps of a trace, if the options set no limit.
const TRACE_STEPS: u64 = 1000;

const PICTURES: [Format; 5] = [Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];

impl Interpreter {
    /// Derives the combinator form of each statement, a rule to a line, as text, LaTeX or JSON. Like the other
    /// lessons it hands its lines to `out`, and ends as if interrupted once that gives `false`.
    ///
    /// ```
    /// let mut lines = Vec::new();
    /// kapsi::Interpreter::default().explain(&["(x -> * x x)".into()], |line| {
    ///     lines.push(line.text);
    ///     true
    /// })?;
    /// assert_eq!(lines.last().unwrap(), "= (ψ * $)  -- $");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn explain(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.lesson(sources, &[Format::Text, Format::Latex, Format::Json], out, |interpreter, statements, out| {
            let dump = interpreter.plan_dump(statements);
            interpreter.present(out, |interpreter, presenter| {
                let mut own = statements.iter().filter(|&&statement| interpreter.is_own(statement));
                own.try_for_each(|&statement| {
                    interpreter.derive(statement, &dump, presenter).map_err(|fault| fault.or_at(statement.span))
                })
            })
        })
    }

    /// Sets the algorithms side by side for each expression: the size of its combinator form, with the definitions
    /// that it needs, and its steps in the plain gear.
    pub fn compare(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.lesson(sources, &[Format::Text, Format::Json], out, Self::compare_algorithms)
    }

    /// Shows each expression's reduction a step at a time, as text or as pictures. Unless the options set a limit,
    /// it stops after 1,000 steps. However it ends, what it has written is a whole document.
    pub fn trace(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.lesson(
            sources,
            &[&[Format::Text, Format::Latex][..], &PICTURES].concat(),
            out,
            |interpreter, statements, out| {
                interpreter.present(out, |interpreter, presenter| {
                    interpreter
                        .each_expression(statements, |interpreter, term| interpreter.trace_graph(term, presenter))
                })
            },
        )
    }

    fn lesson(
        &mut self,
        sources: &[Source],
        formats: &[Format],
        mut sink: impl FnMut(Line) -> bool,
        teach: impl FnOnce(&mut Self, &[Statement], &mut Output) -> Fallible<()>,
    ) -> Result<(), Error> {
        let mut out = Output::new(&mut sink, self.meter.clone(), self.width());
        let ((), checkpoint) = self.begin(|interpreter| {
            interpreter.check_format(formats)?;
            let statements: Vec<_> = interpreter.read(sources)?.into_iter().map(|(statement, _)| statement).collect();
            teach(interpreter, &statements, &mut out)
        })?;
        self.undo(checkpoint);
        Ok(())
    }

    /// Lends out a presenter, and closes its document whatever happens.
    fn present(
        &mut self,
        out: &mut Output,
        show: impl FnOnce(&mut Self, &mut Presenter) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut presenter = Presenter::new(self.options.format, out);
        let shown = show(self, &mut presenter);
        let closed = presenter.finish(shown.as_ref().err().map(|fault| fault.problem.words().0).as_deref());
        shown.and(closed.map_err(Into::into))
    }

    fn each_expression(
        &mut self,
        statements: &[Statement],
        mut show: impl FnMut(&mut Self, Term) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut outcome = Err(Problem::Usage("the program has no expression; add one with -e").into());
        for statement in statements {
            if let Action::Evaluate(term) = statement.action {
                outcome = Ok(show(self, term).map_err(|fault| fault.or_at(statement.span))?);
            }
        }
        outcome
    }

    fn trace_limit(&self) -> u64 {
        self.options.limits.steps.unwrap_or(TRACE_STEPS)
    }
}
