//! The interpreter's ways of showing its work. Each writes [`Line`]s as they come, and leaves no definition behind.

mod compare;
mod explain;
mod graph_trace;
mod inspect;
mod term_trace;

pub use term_trace::rule_name;

use super::Interpreter;
use crate::draw::{Line, Output, Presenter};
use crate::error::{Error, Fallible, Problem};
use crate::options::{Format, Language, Machine, Strategy};
use crate::program::{Action, Statement};
use crate::source::Source;
use crate::term::Term;

/// The steps of a trace, if the options set no limit.
const TRACE_STEPS: u64 = 1000;

/// The three formats that are text, and then the pictures.
const FORMATS: [Format; 7] =
    [Format::Latex, Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];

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
        self.lesson(sources, &FORMATS[..3], out, |interpreter, statements, out| {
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
        self.lesson(sources, &FORMATS[1..3], out, |interpreter, statements, out| {
            let statements = interpreter.without_control(statements)?;
            interpreter.present(out, |interpreter, presenter| interpreter.compare_algorithms(&statements, presenter))
        })
    }

    /// Shows each expression's reduction a step at a time, as text or as pictures. Unless the options set a limit,
    /// it stops after 1,000 steps. However it ends, what it has written is a whole document.
    pub fn trace(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        type Show = fn(&mut Interpreter, Term, &mut Presenter) -> Fallible<()>;
        let (show, formats): (Show, &[Format]) = match (self.options.machine, self.options.strategy) {
            (Machine::Terms, Some(Strategy::Compare)) => (Self::compare_strategies, &FORMATS[1..3]),
            (Machine::Terms, Some(Strategy::All)) => (Self::all_reductions, &FORMATS[1..]),
            (Machine::Terms, _) => (Self::trace_terms, &FORMATS),
            (Machine::Secd | Machine::SecdCode, _) => (Self::trace_secd, &FORMATS[..3]),
            (Machine::Graph, _) => (Self::trace_graph, &FORMATS),
        };
        self.lesson(sources, formats, out, |interpreter, statements, out| {
            match (interpreter.options.machine, interpreter.options.strategy, interpreter.options.language) {
                (Machine::Terms, ..) | (Machine::Graph, None, _) => {}
                (_, Some(_), _) => return Err(Problem::Usage("--strategy is for --machine terms").into()),
                (.., Language::Mini) => return Err(Problem::Usage("the SECD machine is for the untyped languages; try --lang iswim").into()),
                _ => {}
            }
            let statements = interpreter.without_control(statements)?;
            interpreter.present(out, |interpreter, presenter| interpreter.each_expression(&statements, |interpreter, term| show(interpreter, term, presenter)))
        })
    }

    /// Gives each expression's free variables, redexes, size and normal forms, and the term fully parenthesised and
    /// with de Bruijn indices; or, as a picture, its syntax tree.
    pub fn inspect(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.lesson(sources, &FORMATS[1..], out, |interpreter, statements, out| {
            interpreter.present(out, |interpreter, presenter| {
                interpreter.each_expression(statements, |interpreter, term| interpreter.inspect_term(term, presenter))
            })
        })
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
