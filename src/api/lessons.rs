//! Joins each lesson to its rendering.

use super::data::step::folding;
use super::interpreter::Interpreter;
use crate::base::choices::{Format, Machine, Strategy};
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::reservation::Reservation;
use crate::base::source::Source;
use crate::base::text::{abridged, printable};
use crate::lessons::comparison::compare;
use crate::lessons::derivation::explain;
use crate::lessons::inspection::inspect;
use crate::lessons::trace::{for_each, trace};
use crate::render::document::Document;
use crate::render::frame::Frame;
use crate::render::output::{Line, Output};
use crate::render::report::Error;
use crate::session::notes::read_program;
use crate::session::options::Options;
use crate::session::stages::Purpose;
use crate::session::state::Session;

const TEXTS: &[Format] = &[Format::Latex, Format::Text, Format::Json];
const PICTURES: &[Format] = &[Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];
const ALL: &[Format] =
    &[Format::Latex, Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Tikz, Format::Html];

/// Lessons. None leaves a definition behind.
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
        self.document(sources, out, |session, document| {
            session.options.check_format(TEXTS)?;
            session.explains = true;
            let checked = read_program(session, sources, Purpose::Abstract)?;
            let meter = session.meter.clone();
            explain(session, checked, &mut |step| document.push(Frame::of_step(step, document.style, &meter)?))
        })
    }

    /// Sets the algorithms side by side for each expression: the size of its combinator form, with the definitions
    /// that it needs, and its steps in the plain gear.
    pub fn compare(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.document(sources, out, |session, document| {
            session.options.check_format(TEXTS)?;
            session.runs_main = true;
            let checked = read_program(session, sources, Purpose::Abstract)?;
            compare(session, checked, |program, comparison| document.comparison(program, comparison).map(|()| true))
        })
    }

    /// Shows each expression's reduction a step at a time, as text or as pictures. Unless the options set a limit,
    /// it stops after 1,000 steps. However it ends, what it has written is a whole document.
    pub fn trace(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.document(sources, out, |session, document| {
            check_trace(&session.options)?;
            document.choose(session.options.shown_steps.clone(), session.options.pages);
            document.folding = folding(&session.options);
            session.runs_main = true;
            let purpose = if session.options.machine == Machine::Calls { Purpose::Run } else { Purpose::Show };
            let checked = read_program(session, sources, purpose)?;
            trace(session, checked, |event| document.event(event).map(|()| !document.has_enough()))
        })
    }

    /// Gives each expression's free variables, redexes, size and normal forms, and the term fully parenthesised and
    /// with de Bruijn indices; or, as a picture, its syntax tree.
    pub fn inspect(&mut self, sources: &[Source], out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.document(sources, out, |session, document| {
            session
                .options
                .refuse_for_scripts("`inspect` is for λ terms; `explain` shows the one that a definition becomes")?;
            session.options.check_format(PICTURES)?;
            let checked = read_program(session, sources, Purpose::Show)?;
            let expressions = checked.statements().iter().filter_map(|each| Some((each.expression()?, each.span)));
            for_each(expressions, |term| {
                let inspection = inspect(session, term)?;
                Ok(document.inspection(&session.program, &inspection)?)
            })
        })
    }

    /// Gives a lesson as a document, which is closed whatever happens.
    fn document(
        &mut self,
        sources: &[Source],
        mut sink: impl FnMut(Line) -> bool,
        lesson: impl FnOnce(&mut Session, &mut Document) -> Fallible<()>,
    ) -> Result<(), Error> {
        let naming = self.0.naming;
        self.0.call(|session| {
            if session.options.code().is_some() {
                return Err(Problem::Usage("this {notation} is only for dumps; {notation compact} is short too").into());
            }
            let mut document = Document::new(session.options.style(), Output::new(&mut sink, session.meter.clone()));
            if session.options.format == Format::Html {
                document.source = program_text(session, sources);
            }
            let shown = lesson(session, &mut document);
            let ending = shown.as_ref().err().map(|fault| fault.problem.words(naming).0);
            match document.finish(ending.as_deref()) {
                Err(fault) if matches!(*fault.problem, Problem::PictureTooTall(_)) => Err(fault),
                closed => shown.and(closed),
            }
        })
    }
}

/// Refuses options that do not fit the kind of trace.
fn check_trace(options: &Options) -> Fallible<()> {
    options.check_format(match (options.machine, options.strategy) {
        (Machine::Terms, Some(Strategy::Compare)) | (Machine::Secd | Machine::SecdCode, _) => TEXTS,
        (Machine::Terms, Some(Strategy::All)) => PICTURES,
        (Machine::Calls, _) => &[Format::Text, Format::Json],
        (Machine::Terms | Machine::Graph, _) => ALL,
    })?;
    let chooses_steps = options.shown_steps.is_some() || options.pages;
    let complaint = match (options.machine, options.strategy) {
        (Machine::Calls, _) if chooses_steps => "{machine calls} has no numbered steps; choose functions with {only}",
        (machine, _) if machine != Machine::Calls && !options.only.is_empty() => "{only} is for {machine calls}",
        (_, Some(Strategy::All | Strategy::Compare)) if chooses_steps => {
            "this {strategy} gives no steps to choose among"
        }
        _ if options.pages => {
            return options.check_format(&[Format::Svg, Format::Tikz, Format::Dot, Format::Json, Format::Text]);
        }
        _ => return Ok(()),
    };
    Err(Problem::Usage(complaint).into())
}

/// The start of the sources, to be shown beside a lesson.
fn program_text(session: &Session, sources: &[Source]) -> String {
    const LONGEST: usize = 20_000;
    let mut lines = Vec::new();
    for source in sources.iter().take(100).filter(|source| source.bytes().len() < 100 * LONGEST) {
        if let Ok(text) = source.decode(&mut Reservation::new(&session.meter)) {
            lines.extend(abridged(text.trim_end(), LONGEST).lines().map(printable));
        }
    }
    abridged(&lines.join("\n"), LONGEST)
}
