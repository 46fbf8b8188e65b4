//! The steps of the machines as frames.

use std::sync::Arc;

use super::frame::{Frame, Inference, Reason};
use super::pictures::figure::Figure;
use super::rules::rule_text;
use crate::base::choices::Format;
use crate::base::lease::Lease;
use crate::base::meter::{Meter, Stop};
use crate::base::text::abridged;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::Head;
use crate::combinator::terms::Global;
use crate::languages::notation::{Spelling, left_side};
use crate::lessons::graph_trace::GraphStep;
use crate::lessons::redex::Contraction;
use crate::lessons::term_trace::{Taken, TermStep};
use crate::print::graphs::outline_of_graph;
use crate::print::page::Page;
use crate::print::terms::print_subterm;
use crate::print::tree::print_tree;
use crate::runtime::plain::watch::Move;
use crate::session::options::Options;
use crate::term::program::{Definition, Program};
use crate::term::table::{Term, Terms};

/// What frames are to have.
#[derive(Clone, Copy)]
pub struct Framing {
    pub spelling: Spelling,
    width: Option<usize>,
    pub has_figures: bool,
    has_proofs: bool,
}

impl Framing {
    pub fn of(options: &Options) -> Self {
        Self {
            spelling: options.spelling(),
            width: options.wrapping(),
            has_figures: !matches!(options.format, Format::Text | Format::Latex),
            has_proofs: options.format == Format::Latex,
        }
    }

    /// For a term that will have this before it on its line.
    pub fn page<'a>(&self, meter: &'a Arc<Meter>, start: &str) -> Page<'a> {
        Page::wrapped(meter, self.width, start)
    }

    fn page_after<'a>(&self, meter: &'a Arc<Meter>, came_by: Option<&Reason>) -> Page<'a> {
        self.page(meter, if came_by.is_some() { "→ " } else { "" })
    }

    pub fn graph_frame(&self, program: &Program, step: &GraphStep) -> Result<Frame, Stop> {
        let Spelling { syntax, greek } = self.spelling;
        let came_by = step.came_by.map(|taken| match taken {
            Move::Rewrite(Head::BuiltIn(constant)) => Reason::step(constant.name(greek)),
            Move::Rewrite(Head::Defined(global)) => Reason::step(program.name(global)),
            Move::Unfold(global) => Reason::equal(program.name(global)),
        });
        let equation = match step.next {
            Some(Move::Rewrite(Head::BuiltIn(Constant::Combinator(Combinator::Y)))) => {
                Some(format!("{}, where the inner Y f is the node itself", rule_text(Combinator::Y.into(), greek)))
            }
            Some(Move::Rewrite(Head::BuiltIn(constant))) => Some(rule_text(constant, greek)),
            Some(Move::Rewrite(Head::Defined(global)) | Move::Unfold(global)) => Some(self.equation(program, global)?),
            None => None,
        };
        let outline = outline_of_graph(program, &step.snapshot, 0, greek)?;
        Ok(Frame {
            term: outline.print(syntax, self.page_after(&program.terms.meter, came_by.as_ref()))?,
            figure: self.has_figures.then(|| Figure::of_graph(program, &step.snapshot, greek)),
            came_by,
            equation,
            ..Frame::default()
        })
    }

    pub fn term_frame(&self, program: &mut Program, step: &TermStep) -> Result<Frame, Stop> {
        let Spelling { syntax, greek } = self.spelling;
        let came_by = step.came_by.as_ref().map(|Taken { rule, chain, .. }| match rule {
            Contraction::Unfold(_) => Reason::equal(rule.name(program, greek)),
            _ if chain.is_empty() => Reason::step(rule.name(program, greek)),
            _ => Reason::step(chain.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ")),
        });
        let equation = match step.next {
            Some(Contraction::Beta) => Some("(λx. M) N → M[N/x]".into()),
            Some(Contraction::Eta) => Some("λx. M x → M".into()),
            Some(Contraction::Delta(primitive)) => Some(rule_text(primitive.into(), greek)),
            Some(Contraction::Weak(combinator)) => Some(rule_text(combinator.into(), greek)),
            Some(Contraction::Rule(global) | Contraction::Unfold(global)) => Some(self.equation(program, global)?),
            None => None,
        };
        let proof = match &step.came_by {
            Some(taken) if self.has_proofs => self.proof(&mut program.terms, taken, step.term)?,
            _ => Vec::new(),
        };
        let outline = self.spelling.outline(&program.terms, step.term, step.marked)?;
        Ok(Frame {
            term: outline.print(syntax, self.page_after(&program.terms.meter, came_by.as_ref()))?,
            figure: self.has_figures.then(|| Figure::of_outline(&outline)),
            came_by,
            equation,
            proof,
            ..Frame::default()
        })
    }

    /// What a step by a definition does.
    fn equation(&self, program: &Program, global: Global) -> Result<String, Stop> {
        if !program.is_rule(global) {
            return Ok(format!("{} = its definition", program.name(global)));
        }
        Ok(abridged(&self.rule_of(program, global, "→")?, 200))
    }

    /// Both sides of a rule, with a sign between.
    pub fn rule_of(&self, program: &Program, global: Global, sign: &str) -> Result<String, Stop> {
        let Definition { body, arity, .. } = *program.definition(global);
        let outline = self.spelling.outline(&program.terms, body, None)?;
        let (parameters, right_side) = outline.sides(arity);
        let printed = print_tree(&outline, right_side, self.spelling.syntax, Page::new(&program.terms.meter))?;
        Ok(format!("{} {sign} {}", left_side(program.name(global), &parameters), printed.text))
    }

    fn proof(&self, terms: &mut Terms, taken: &Taken, after: Term) -> Result<Vec<Inference>, Stop> {
        let mut proof = Vec::new();
        let mut bytes = 0;
        let mut lease = Lease::new(&terms.meter);
        for (rule, place) in &taken.chain {
            let from = print_subterm(terms, taken.before, *place, self.spelling)?;
            let to = print_subterm(terms, after, *place, self.spelling)?;
            bytes += (from.len() + to.len()) as u64;
            terms.meter.check_output(bytes)?;
            lease.resize(bytes as usize)?;
            proof.push(Inference { from, to, rule: rule.clone() });
        }
        Ok(proof)
    }

    /// A state of the SECD machine, whose lines may end after any of its items.
    pub fn state_frame(&self, meter: &Arc<Meter>, state: &str, transition: Option<&str>) -> Frame {
        let came_by = transition.map(Reason::step);
        let mut page = self.page_after(meter, came_by.as_ref());
        for word in state.split_inclusive(' ') {
            match word.strip_suffix(' ') {
                Some(item) if item.ends_with([',', ';']) => {
                    page.write(item);
                    page.space();
                }
                _ => page.write(word),
            }
        }
        Frame { term: page.finish(), came_by, ..Frame::default() }
    }
}
