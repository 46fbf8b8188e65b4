//! The steps of a trace.

use super::conversions::{export_graph, export_term};
use super::term::Term;
use crate::base::choices::{Machine, Strategy};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Problem};
use crate::lessons::redex::Contraction;
use crate::lessons::trace::{Event, trace};
use crate::render::frame::Frame;
use crate::render::layout_queue::{DrawnFrame, LayoutQueue};
use crate::render::output::Line;
use crate::render::pictures::folding::Folding;
use crate::render::pictures::svg::{captioned, picture};
use crate::session::options::Options;
use crate::session::stages::Checked;
use crate::session::state::Session;

/// One state of a reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// From 0 for each expression.
    pub number: usize,
    /// The rule that led here, or the name that was unfolded. The first state has none.
    pub rule: Option<String>,
    /// The rule that is next, spelt out. The last state has none.
    pub next: Option<String>,
    /// If a primitive such as `+` or `if` led here, its name, which is the same on the graph and on terms.
    pub primitive: Option<String>,
    /// The state as a term, in which a graph's shared parts are shared. The SECD machine's states are no terms.
    pub term: Option<Term>,
    /// The state as text, with the next redex marked.
    pub line: Line,
    /// Its picture, if the format of the options is one that has pictures.
    pub svg: Option<String>,
    /// The same with the term and the rules above it, to be saved.
    pub captioned_svg: Option<String>,
}

/// What a step has, and a frame has not.
#[derive(Default)]
struct Extra {
    primitive: Option<String>,
    term: Option<Term>,
}

impl Extra {
    fn new(came_by: Option<Contraction>, term: Term) -> Self {
        let primitive = match came_by {
            Some(Contraction::Delta(constant)) => Some(constant.name(false).into()),
            _ => None,
        };
        Self { primitive, term: Some(term) }
    }
}

impl Step {
    fn of(DrawnFrame { frame, step, drawing, extra }: DrawnFrame<Extra>) -> Self {
        Self {
            captioned_svg: drawing.as_ref().map(|drawing| captioned(drawing, &frame.caption(step))),
            number: step,
            rule: frame.came_by.map(|reason| reason.rule.text),
            next: frame.next.map(|next| next.text),
            primitive: extra.primitive,
            term: extra.term,
            line: Line { text: frame.term.text, mark: frame.term.highlight, rule: None, page: None },
            svg: drawing.as_ref().map(picture),
        }
    }
}

pub fn folding(options: &Options) -> Folding {
    Folding { is_off: options.whole_graph, opened: options.opened_boxes.clone() }
}

/// Hands over each step of each expression.
pub fn each_step(session: &mut Session, checked: Checked, mut visit: impl FnMut(Step) -> bool) -> Fallible<()> {
    match (session.options.machine, session.options.strategy) {
        (Machine::Calls, None) => return Err(Problem::Usage("{machine calls} has no steps that are terms").into()),
        (Machine::Terms, Some(Strategy::All | Strategy::Compare)) => {
            return Err(Problem::Usage("steps follow one strategy").into());
        }
        _ => {}
    }
    let style = session.options.style();
    let folding = folding(&session.options);
    let meter = session.meter.clone();
    let mut bytes = 0;
    let mut hand_over = |frames: Vec<DrawnFrame<Extra>>| {
        for step in frames.into_iter().map(Step::of) {
            bytes += step.line.text.len() + 2 * step.svg.as_ref().map_or(0, String::len);
            meter.check_output(bytes as u64)?;
            if !visit(step) {
                return Err(Stop::Interrupted);
            }
        }
        Ok(true)
    };
    let mut queue = LayoutQueue::default();
    let traced = trace(session, checked, |event| {
        let (frame, extra) = match event {
            Event::Graph(program, step) => {
                let term = export_graph(program, &step.snapshot, style.spelling);
                (Frame::of_graph(program, step, style, &folding)?, Extra::new(step.came_by, term))
            }
            Event::Term(program, step) => {
                let term = export_term(&program.terms, step.term, style.spelling)?;
                (Frame::of_term(program, step, style)?, Extra::new(step.came_by, term))
            }
            Event::State(term, came_by) => (Frame { term, came_by, ..Frame::default() }, Extra::default()),
            Event::Expression(_)
            | Event::Code(_)
            | Event::Strategies(_)
            | Event::Reductions(..)
            | Event::Call(_)
            | Event::Value(_) => {
                return Ok(true);
            }
        };
        hand_over(queue.push(frame, extra))
    });
    if !traced.as_ref().is_err_and(|fault| fault.kind() == ErrorKind::Interrupted) {
        hand_over(queue.flush())?;
    }
    traced
}
