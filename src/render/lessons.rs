//! Each kind of lesson, as part of a document.

use std::mem;
use std::sync::Arc;

use super::calls::call_text;
use super::document::Document;
use super::frame::{Facts, Frame};
use super::json;
use super::latex::{formula, text_mode};
use super::pictures::figure::Figure;
use crate::base::choices::Format;
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::{Reservation, SMALLEST_BLOCK, list_bytes};
use crate::base::text::printable;
use crate::lessons::calls::Call;
use crate::lessons::comparison::{Comparison, Cost, Measure};
use crate::lessons::graph_trace::GraphStep;
use crate::lessons::inspection::Inspection;
use crate::lessons::step::Reason;
use crate::lessons::term_trace::{Ending, Reduct, StrategyRun, TermStep};
use crate::lessons::trace::Event;
use crate::marking::model_answer::ModelAnswer;
use crate::print::explicit::{nameless, parenthesised};
use crate::print::page::{Page, Printed};
use crate::term::program::Program;

impl Document<'_> {
    pub fn event(&mut self, event: Event) -> Result<(), Stop> {
        let is_json = self.style.format == Format::Json;
        match event {
            Event::Graph(_, GraphStep { came_by, .. }) | Event::Term(_, TermStep { came_by, .. })
                if !self.would_show(came_by.is_none()) =>
            {
                self.push(Frame { came_by: came_by.map(|_| Reason::new("", "")), ..Frame::default() })
            }
            Event::Graph(program, step) => self.push(Frame::of_graph(program, step, self.style, &self.folding)?),
            Event::Term(program, step) => self.push(Frame::of_term(program, step, self.style)?),
            Event::Expression(text) => self.start_expression(text),
            Event::Code(code) => self.preface("code", &code.text),
            Event::State(term, came_by) => self.push(Frame { term, came_by, ..Frame::default() }),
            Event::Strategies(runs) => self.strategies(runs),
            Event::Reductions(program, reducts) => self.reductions(program, reducts),
            Event::Call(call) => {
                let Call { depth, name, arguments, result } = &call;
                let line = match is_json {
                    true => {
                        json::line(&json::Call { depth: *depth, function: name, arguments, result: result.as_deref() })
                    }
                    false => call_text(&call),
                };
                self.out.check(line.len())?;
                self.out.line(line)
            }
            Event::Value(value) if is_json => self.out.line(json::line(&json::Row(&["value"], &[value]))),
            Event::Value(value) => self.out.line(format!("→ {value}")),
        }
    }

    pub fn comparison(&mut self, program: &Program, comparison: Comparison) -> Result<(), Stop> {
        if comparison.is_one_of_several && self.style.format != Format::Json {
            let tree = self.style.spelling.tree(&program.terms, comparison.term, None)?;
            self.heading(Frame::of_tree(&tree, None, self.style, &program.terms.meter)?)?;
        }
        let mut rows = Vec::new();
        for (Measure { algorithm, size, cost }, form) in comparison.rows {
            let steps = match cost {
                Cost::Steps(steps) => steps.to_string(),
                Cost::MoreThan(steps) => format!("> {steps}"),
                Cost::Stuck => "stuck".into(),
                Cost::Unknown => "–".into(),
            };
            rows.push(([algorithm.to_string(), size.map_or("too large".into(), |size| size.to_string()), steps], form));
        }
        self.table(["algorithm", "size", "steps", "term"], rows, &[1, 2])
    }

    fn strategies(&mut self, runs: Vec<StrategyRun>) -> Result<(), Stop> {
        let mut rows = Vec::new();
        for StrategyRun { strategy, steps, ending, last } in runs {
            let ending = match ending {
                Ending::NormalForm => "normal form",
                Ending::HeadNormalForm => "head normal form",
                Ending::Value => "value",
                Ending::Cycle => "cycle",
                Ending::Stuck => "stuck",
                Ending::Limit => "limit",
            };
            rows.push(([strategy.to_string(), steps.to_string(), ending.into()], last));
        }
        self.table(["strategy", "steps", "ends in", "term"], rows, &[1])
    }

    fn reductions(&mut self, program: &Program, reducts: &[Reduct]) -> Result<(), Stop> {
        let style = self.style;
        let mut terms = Vec::new();
        let mut bytes = 0;
        let mut reservation = Reservation::new(&program.terms.meter);
        for reduct in reducts {
            terms.push(style.term(&program.terms, reduct.term)?);
            bytes += terms[terms.len() - 1].bytes();
            reservation.resize(bytes)?;
        }
        if !matches!(style.format, Format::Text | Format::Json) {
            let edges = |index: usize| reducts[index].steps.iter().map(|&(_, to)| to).collect();
            let figure = Figure::of_terms(|index| (terms[index].clone(), edges(index)));
            return self.push(Frame { term: terms[0].clone(), figure: Some(figure), ..Frame::default() });
        }
        for ((number, reduct), Printed { text, .. }) in (1..).zip(reducts).zip(terms) {
            self.out.check(text.len())?;
            let steps = reduct.steps.iter().map(|&(rule, to)| (rule.name(program, style.spelling.greek), to + 1));
            if style.format == Format::Json {
                let steps = steps.map(|(rule, to)| json::Edge { rule, to }).collect();
                self.out.line(json::line(&json::Reduct {
                    id: number,
                    term: text,
                    steps,
                    complete: reduct.has_all_steps,
                }))?;
                continue;
            }
            let mut steps: Vec<_> = steps.map(|(rule, to)| format!("→{rule} {to}")).collect();
            if !reduct.has_all_steps {
                steps.push("…".into());
            }
            let comment = if steps.is_empty() { "normal form".into() } else { steps.join(", ") };
            self.out.line(format!("{number}: {text}  -- {comment}"))?;
        }
        Ok(())
    }

    pub fn inspection(&mut self, program: &Program, inspection: &Inspection) -> Result<(), Stop> {
        let Inspection { term, free, redexes, size, forms, has_numbers } = inspection;
        let style = self.style;
        let meter = &program.terms.meter;
        let mut reservation = Reservation::new(meter);
        let names: usize = list_bytes(free) + free.iter().map(|name| SMALLEST_BLOCK + 2 * name.len()).sum::<usize>();
        reservation.resize(names)?;
        let tree = style.spelling.tree(&program.terms, *term, None)?;
        let mut frame = Frame::of_tree(&tree, None, style, meter)?;
        frame.figure = style.has_figures().then(|| Figure::of_tree(&tree));
        if !matches!(style.format, Format::Text | Format::Json) {
            drop(tree);
            return self.push(frame);
        }
        reservation.resize(names + frame.bytes())?;
        let full = parenthesised(&tree, style.spelling.syntax, Page::new(meter))?.text;
        drop(tree);
        reservation.resize(names + frame.bytes() + full.len())?;
        // An index must not look like a number.
        let index_sign = if *has_numbers { "#" } else { "" };
        let indexed = nameless(&program.terms, *term, index_sign, style.spelling.greek, Page::new(meter))?.text;
        // Both are copied into what is written.
        reservation.resize(names + 2 * (full.len() + indexed.len()))?;
        if style.format == Format::Json {
            let (redexes, size) = (*redexes, *size);
            frame.facts = Some(Facts {
                free: free.clone(),
                redexes,
                size,
                forms: forms.clone(),
                parenthesised: full,
                de_bruijn: indexed,
            });
            return self.push(frame);
        }
        self.push(frame)?;
        let or_none = |list: String| if list.is_empty() { "none".into() } else { list };
        let free = or_none(free.join(" "));
        let forms = or_none(forms.join(" "));
        self.out.line(format!(
            "free: {free}\nredexes: {redexes}\nsize: {size}\nforms: {forms}\nparenthesised: {full}\nde Bruijn: {indexed}"
        ))
    }

    /// A working under the label of its question.
    pub fn model_answer(&mut self, label: &str, answer: ModelAnswer, meter: &Arc<Meter>) -> Result<(), Stop> {
        let mut start = format!("{label}{} ", if label.starts_with(|c: char| c.is_ascii_digit()) { '.' } else { ':' });
        let is_latex = self.style.format == Format::Latex;
        if is_latex {
            self.out.line(format!("\\paragraph{{{}}}", text_mode(label)))?;
            start.clear();
        }
        let workings = match answer {
            ModelAnswer::Workings(workings) => workings,
            ModelAnswer::Missing if is_latex => return self.out.line("There is no model answer."),
            ModelAnswer::Missing => return self.out.line(start + "-- there is no model answer"),
            ModelAnswer::Text(text) => {
                return text.lines().try_for_each(|line| {
                    let line = if is_latex { formula(line) + " \\\\" } else { printable(line) };
                    self.out.line(mem::take(&mut start) + &line)
                });
            }
        };
        for step in workings.into_iter().flatten() {
            let frame = Frame::of_step(step, self.style, meter)?;
            self.push(Frame { term: Printed::from(mem::take(&mut start)).then(frame.term), ..frame })?;
        }
        Ok(())
    }
}
