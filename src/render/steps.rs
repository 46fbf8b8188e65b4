//! The steps of derivations and of the machines as frames.

use std::sync::Arc;

use super::frame::Frame;
use super::pictures::figure::{Figure, Shape};
use super::pictures::folding::{Folding, figure_of_graph, whole_figure};
use super::rules::{equational_rule, rule_text};
use crate::base::choices::Format;
use crate::base::meter::{Meter, Stop};
use crate::combinator::constant::Combinator;
use crate::languages::constants::constant_word;
use crate::languages::notation::Syntax;
use crate::lessons::graph_trace::GraphStep;
use crate::lessons::redex::Contraction;
use crate::lessons::step::{Reason, Step};
use crate::lessons::term_trace::TermStep;
use crate::print::excerpts::LabelledGraph;
use crate::print::graphs::tree_of_graph;
use crate::print::named_tree::NamedTree;
use crate::print::page::Printed;
use crate::print::style::Style;
use crate::term::program::Program;

/// A page has a second picture of a folded graph only up to so many nodes, or a long trace would outgrow its limit.
const LARGEST_WHOLE: usize = 120;

impl Frame {
    pub fn of_step(step: Step, style: Style, meter: &Arc<Meter>) -> Result<Self, Stop> {
        Self::of_tree(&step.term, step.came_by, style, meter)
    }

    pub fn of_tree(tree: &NamedTree, came_by: Option<Reason>, style: Style, meter: &Arc<Meter>) -> Result<Self, Stop> {
        let start = style.spelling.syntax.line_start(tree.head.as_deref(), "");
        let page = style.page(meter, if came_by.is_some() { "→ " } else { &start });
        Ok(Self {
            term: Printed::from(start).then(tree.print(style.spelling.syntax, page)?),
            came_by,
            ..Self::default()
        })
    }

    pub fn of_graph(program: &Program, step: &GraphStep, style: Style, folding: &Folding) -> Result<Self, Stop> {
        let spelling = style.spelling;
        let came_by = step.came_by.map(|rule| match rule {
            Contraction::Delta(constant) => Reason::new("→", constant_word(&program.terms.symbols, constant, spelling)),
            rule => rule.reason(program, spelling.greek),
        });
        let mut next = step.next.map(|rule| equation(program, rule, style)).transpose()?;
        if step.next == Some(Contraction::Weak(Combinator::Y)) {
            next = next.map(|equation| equation.then(", where the inner Y f is the node itself"));
        }
        let (tree, labels) = tree_of_graph(program, &step.snapshot, 0, spelling)?;
        let mut frame = Self { next, ..Self::of_tree(&tree, came_by, style, &program.terms.meter)? };
        if style.has_figures() {
            let graph = LabelledGraph { program, snapshot: &step.snapshot, labels: &labels, spelling };
            let figure = figure_of_graph(graph, step.came_by.is_none(), folding)?;
            if style.format == Format::Html && figure.nodes.iter().any(|node| node.shape == Shape::Box) {
                frame.whole_figure = Some(whole_figure(graph)?).filter(|whole| whole.nodes.len() <= LARGEST_WHOLE);
            }
            frame.figure = Some(figure);
        }
        Ok(frame)
    }

    pub fn of_term(program: &Program, step: &TermStep, style: Style) -> Result<Self, Stop> {
        let came_by = step.came_by.map(|rule| match &step.rule_names[..] {
            [] => rule.reason(program, style.spelling.greek),
            names => Reason { is_prose: true, ..Reason::new("→", names.join(", ")) },
        });
        let tree = style.spelling.tree(&program.terms, step.term, step.highlighted)?;
        Ok(Self {
            figure: style.has_figures().then(|| Figure::of_tree(&tree)),
            next: step.next.map(|rule| equation(program, rule, style)).transpose()?,
            proof: step.proof.clone(),
            ..Self::of_tree(&tree, came_by, style, &program.terms.meter)?
        })
    }
}

/// What a step by a rule does.
fn equation(program: &Program, rule: Contraction, style: Style) -> Result<Printed, Stop> {
    Ok(match rule {
        Contraction::Beta => "(λx. M) N → M[N/x]".into(),
        Contraction::Eta => "λx. M x → M".into(),
        Contraction::Delta(constant) if style.spelling.syntax == Syntax::Equational => {
            equational_rule(constant, &constant_word(&program.terms.symbols, constant, style.spelling)).into()
        }
        Contraction::Delta(constant) => rule_text(constant, style.spelling.greek).into(),
        Contraction::Weak(combinator) => rule_text(combinator.into(), style.spelling.greek).into(),
        Contraction::Rule(global) | Contraction::Unfold(global) if program.is_rule(global) => {
            style.rule(program, global, "→")?.abridged(200)
        }
        Contraction::Rule(global) | Contraction::Unfold(global) => {
            format!("{} = its definition", program.name(global)).into()
        }
    })
}
