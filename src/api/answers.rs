//! The answers to a program, a statement at a time.

use std::collections::VecDeque;
use std::ops::Range;

use super::dumps::{COMBINATOR_FORMATS, dump_preamble, dump_statement};
use super::listed::Listed;
use super::runner::Runner;
use super::statements::{bits_of_statement, evaluates_definitions, print_statement, run_statement, type_of_statement};
use crate::base::choices::Format;
use crate::base::problem::{ErrorKind, Fallible};
use crate::combinator::terms::Global;
use crate::languages::notation::{Spelling, Syntax};
use crate::render::answer::Answer;
use crate::render::report::Error;
use crate::session::dump::DumpPlan;
use crate::session::last_uses::last_uses;
use crate::session::notes::with_free_names;
use crate::session::options::Options;
use crate::session::stages::{Checked, Lowered};
use crate::session::state::Session;
use crate::term::program::{Checkpoint, Statement};

/// Statements that may be reported to have no type before the report ends.
const MAX_UNTYPED: usize = 200;

/// What is asked of each statement.
pub(super) enum Question {
    /// With the definitions that each statement is the last to use, if those are to be dropped.
    Run(Lowered, Vec<Vec<Global>>),
    Dump(Lowered, DumpPlan),
    /// The statements themselves, as ISWIM.
    Print(Vec<Statement>),
    Bits(Checked),
    Types(Checked),
}

/// The answers to a program's statements, each worked out when it is asked for. An error is the last item, except
/// that [`Interpreter::types`](crate::Interpreter::types) goes on past a statement that has no type.
#[must_use = "a statement is not run until its answer is asked for"]
pub struct Answers<'a> {
    runner: &'a mut Runner,
    question: Question,
    /// The indices of the statements still to come.
    left: Range<usize>,
    ready: VecDeque<Answer>,
    untyped: usize,
    /// The statement that has been worked on last.
    last: Option<Statement>,
    checkpoint: Checkpoint,
}

impl Question {
    pub(super) fn run(session: &Session, lowered: Lowered) -> Self {
        if session.options.keep_values {
            return Self::Run(lowered, Vec::new());
        }
        let last_uses = last_uses(&session.program, lowered.statements(), evaluates_definitions(&session.options));
        Self::Run(lowered, last_uses)
    }

    fn formats(&self, options: &Options) -> &'static [Format] {
        let gives_combinators = match self {
            Self::Dump(..) => true,
            Self::Run(..) => options.profile().is_combinatory() && options.decoding.is_none(),
            _ => false,
        };
        if gives_combinators { COMBINATOR_FORMATS } else { &[Format::Text, Format::Json, Format::Classic] }
    }

    fn statements(&self) -> &[Statement] {
        match self {
            Self::Run(lowered, _) | Self::Dump(lowered, _) => lowered.statements(),
            Self::Bits(checked) | Self::Types(checked) => checked.statements(),
            Self::Print(statements) => statements,
        }
    }

    fn answer(&self, session: &mut Session, index: usize) -> Fallible<Vec<Answer>> {
        let statement = self.statements()[index];
        let answer = match self {
            Self::Run(lowered, last_uses) => {
                let ran = run_statement(session, lowered, index, last_uses.get(index).map_or(&[], Vec::as_slice));
                ran.map_err(|fault| with_free_names(&session.program, statement.expression().as_slice(), fault))?
            }
            Self::Dump(_, plan) => return dump_statement(session, plan, statement),
            Self::Print(_) => print_statement(session, Spelling { syntax: Syntax::Applied, greek: false }, statement)?,
            Self::Bits(_) => bits_of_statement(session, statement)?,
            Self::Types(_) => type_of_statement(session, statement)?,
        };
        Ok(Vec::from_iter(answer))
    }
}

impl<'a> Answers<'a> {
    pub(super) fn to(
        runner: &'a mut Runner,
        ask: impl FnOnce(&mut Session) -> Fallible<Question>,
    ) -> Result<Self, Error> {
        let ((question, ready), checkpoint) = runner.begin(|session| {
            let question = ask(session)?;
            session.options.check_format(question.formats(&session.options))?;
            let ready =
                if let Question::Dump(_, plan) = &question { dump_preamble(session, plan)? } else { Vec::new() };
            Ok((question, ready))
        })?;
        Ok(Self {
            runner,
            left: 0..question.statements().len(),
            question,
            ready: ready.into(),
            untyped: 0,
            last: None,
            checkpoint,
        })
    }

    /// The statement that the last item is about, unless that was an error which ended the answers.
    pub fn statement(&self) -> Option<Listed> {
        Listed::of(&self.runner.session.program, self.last?)
    }

    /// What in the program is valid, but probably not what was meant.
    pub fn warnings(&self) -> &[Error] {
        &self.runner.warnings
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let index = self.left.next()?;
            self.last = Some(self.question.statements()[index]);
            let fault = match self.question.answer(&mut self.runner.session, index) {
                Ok(answers) => {
                    self.ready.extend(answers);
                    continue;
                }
                Err(fault) => fault.or_at(self.question.statements()[index].span),
            };
            let is_untyped = matches!(self.question, Question::Types(_)) && fault.kind() == ErrorKind::Program;
            if is_untyped && self.untyped < MAX_UNTYPED {
                self.untyped += 1;
                return Some(Err(self.runner.report(fault)));
            }
            self.left = 0..0;
            self.last = None;
            if self.runner.session.options.keep_definitions {
                return Some(Err(self.runner.report(fault)));
            }
            return Some(Err(self.runner.fail(fault, self.checkpoint)));
        }
        self.ready.pop_front().map(Ok)
    }
}
