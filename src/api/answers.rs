//! The answers to a program, a statement at a time.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::ops::Range;

use super::dumps::{COMBINATOR_FORMATS, dump_preamble, dump_statement};
use super::listed::Listed;
use super::runner::Runner;
use super::statements::{
    bits_of_statement, evaluates_definitions, print_statement, run_statement, text_of_statement, type_of_statement,
};
use crate::base::choices::Format;
use crate::base::fault::Fallible;
use crate::base::problem::ErrorKind;
use crate::combinator::terms::Global;
use crate::languages::notation::{Spelling, Syntax};
use crate::passes::cps::program::CpsPurpose;
use crate::render::answer::Answer;
use crate::render::report::Error;
use crate::session::dump::DumpPlan;
use crate::session::last_uses::last_uses;
use crate::session::notes::with_free_names;
use crate::session::options::Options;
use crate::session::stages::{Checked, Lowered};
use crate::session::state::Session;
use crate::session::text::Outside;
use crate::term::program::{Checkpoint, Statement};

/// Statements that may be reported to have no type before the report ends.
const MAX_UNTYPED: usize = 200;

/// What is asked of each statement.
pub(super) enum Question {
    Run(Run),
    Dump(Lowered, DumpPlan),
    /// The statements themselves, as ISWIM.
    Print(Vec<Statement>),
    Bits(Checked),
    Types(Checked),
}

pub(super) struct Run {
    lowered: Lowered,
    /// The definitions that each statement is the last to use, if those are to be dropped.
    last_uses: Vec<Vec<Global>>,
    /// In a language of scripts, the statements as they were without their printers.
    bare: Option<Vec<Statement>>,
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
    pub(super) fn run(session: &mut Session, checked: Checked) -> Fallible<Self> {
        let bare = session.options.profile().has_scripts().then(|| checked.statements().to_vec());
        let printed = checked.printed(&mut session.program);
        let lowered = session.lower(printed, CpsPurpose::Run)?;
        let last_uses = if session.options.keep_values {
            Vec::new()
        } else {
            last_uses(&session.program, lowered.statements(), evaluates_definitions(&session.options))
        };
        Ok(Self::Run(Run { lowered, last_uses, bare }))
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
            Self::Run(Run { lowered, .. }) | Self::Dump(lowered, _) => lowered.statements(),
            Self::Bits(checked) | Self::Types(checked) => checked.statements(),
            Self::Print(statements) => statements,
        }
    }

    fn answer(&self, session: &mut Session, index: usize, outside: Option<&mut Outside>) -> Fallible<Vec<Answer>> {
        let statement = self.statements()[index];
        let answer = match self {
            Self::Run(Run { lowered, last_uses, bare }) => {
                let expiring = last_uses.get(index).map_or(&[][..], Vec::as_slice);
                let ran = match bare {
                    Some(bare) => text_of_statement(session, lowered, index, expiring, bare[index], outside),
                    None => run_statement(session, lowered, index, expiring),
                };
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

    /// Writes each answer that is still to come on a line of `output`, up to the first error. A Miranda program has
    /// `input` as its `$-` and `errors` for its `Stderr` messages, and in the text format its values are written as
    /// they are computed, with no limit on their length. Output is flushed before each read that may block.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Miranda;
    /// let mut output = Vec::new();
    /// kapsi::Interpreter::new(options).run(&["reverse $-".into()])?.write_to(&b"echo"[..], &mut output, std::io::sink())?;
    /// assert_eq!(output, b"ohce\n");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn write_to(
        mut self,
        mut input: impl Read,
        mut output: impl Write,
        mut errors: impl Write,
    ) -> Result<(), Error> {
        let mut outside = Outside::new(&mut input, &mut output, &mut errors);
        let mut written = Ok(());
        while written.is_ok()
            && let Some(answer) = self.next_with(Some(&mut outside))
        {
            written =
                answer.and_then(|answer| outside.line(&answer.to_string()).map_err(|fault| self.runner.report(fault)));
        }
        outside.close(&mut self.runner.session);
        written
    }

    fn next_with(&mut self, mut outside: Option<&mut Outside>) -> Option<Result<Answer, Error>> {
        while self.ready.is_empty() {
            if self.runner.session.exit_code != 0 {
                return None;
            }
            let index = self.left.next()?;
            self.last = Some(self.question.statements()[index]);
            let fault = match self.question.answer(&mut self.runner.session, index, outside.as_deref_mut()) {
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

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(None)
    }
}
