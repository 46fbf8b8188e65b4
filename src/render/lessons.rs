//! The lessons that are no sequence of steps: tables, the graph of all reductions, and the facts about a term.

use serde_json::json;

use super::frame::Frame;
use super::pictures::figure::{Direction, Figure};
use super::presenter::Presenter;
use super::steps::Framing;
use crate::Options;
use crate::abstraction::translation::Translation;
use crate::base::choices::{Abstraction, Format};
use crate::base::lease::{Lease, SMALLEST_BLOCK, list_bytes};
use crate::base::meter::{Limits, Stop};
use crate::base::text::abridged;
use crate::languages::notation::Spelling;
use crate::lessons::comparison::{Cost, Measure, small_meter};
use crate::lessons::inspection::Inspection;
use crate::lessons::term_trace::{Ending, Reduct, StrategyRun};
use crate::print::combinators::Combinators;
use crate::print::explicit::{nameless, parenthesised};
use crate::print::page::{Page, Printed};
use crate::print::tree::print_tree;
use crate::session::dump::DumpPlan;
use crate::session::state::Session;
use crate::term::program::Program;
use crate::term::table::Term;

/// A longer combinator form is left out of the table of algorithms.
const LONGEST_SHOWN: u64 = 60;

fn words<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(String::from).to_vec()
}

pub fn show_measures(
    presenter: &mut Presenter,
    session: &mut Session,
    plan: &DumpPlan,
    term: Term,
    measures: &[Measure],
) -> Result<(), Stop> {
    let mut rows = vec![words(["algorithm", "size", "steps", "term"])];
    for &Measure { algorithm, size, cost } in measures {
        let steps = match cost {
            Cost::Steps(steps) => steps.to_string(),
            Cost::MoreThan(steps) => format!("> {steps}"),
            Cost::Stuck => "stuck".into(),
            Cost::Unknown => "–".into(),
        };
        let text = match size {
            Some(..=40) if algorithm.lifts() => short_rules(session, term, algorithm)?,
            _ if algorithm.lifts() => String::new(),
            Some(..=1_000_000) => short_form(session, plan, term, algorithm)?,
            _ => String::new(),
        };
        rows.push(vec![algorithm.to_string(), size.map_or("too large".into(), |size| size.to_string()), steps, text]);
    }
    presenter.table(&rows, &[1, 2])
}

fn short_form(session: &Session, plan: &DumpPlan, term: Term, algorithm: Abstraction) -> Result<String, Stop> {
    let Session { program, options, .. } = session;
    let Spelling { syntax, greek } = options.spelling();
    let short = session.meter.beside(&Limits { output: LONGEST_SHOWN, ..options.limits.clone() });
    let translation = Translation { algorithm, ..options.translation() };
    let printed = translation.with_result(&program.terms, term, &small_meter(session), |made| {
        print_tree(&Combinators::new(program, greek, &plan.renamed), made, syntax, Page::new(&short))
    });
    match printed {
        Err(Stop::Interrupted) => Err(Stop::Interrupted),
        printed => Ok(printed.unwrap_or_default().text),
    }
}

/// A lifted term and its new rules, if they are short.
fn short_rules(session: &mut Session, term: Term, abstraction: Abstraction) -> Result<String, Stop> {
    let options = Options { abstraction, ..session.options.clone() };
    let framing = Framing::of(&options);
    let mut lifter = options.lifter(false).expect("the algorithm lifts");
    let lifted = lifter.expression(&mut session.program, term)?;
    let mut text = framing.spelling.print(&session.program.terms, lifted, None)?.text;
    for (index, &rule) in lifter.rules.iter().enumerate() {
        text += if index == 0 { " where " } else { "; " };
        text += &framing.rule_of(&session.program, rule, "=")?;
    }
    Ok(if text.chars().count() as u64 <= LONGEST_SHOWN { text } else { String::new() })
}

pub fn strategy_headings() -> Vec<String> {
    words(["strategy", "steps", "ends in", "term"])
}

pub fn strategy_row(program: &Program, spelling: Spelling, run: &StrategyRun) -> Result<Vec<String>, Stop> {
    let ending = match run.ending {
        Ending::NormalForm => "normal form",
        Ending::HeadNormalForm => "head normal form",
        Ending::Value => "value",
        Ending::Cycle => "cycle",
        Ending::Stuck => "stuck",
        Ending::Limit => "limit",
    };
    let is_short = run.ending != Ending::Limit && program.terms.size(run.last) < 10_000;
    let text =
        if is_short { abridged(&spelling.print(&program.terms, run.last, None)?.text, 200) } else { String::new() };
    Ok(vec![run.strategy.to_string(), run.steps.to_string(), ending.into(), text])
}

pub fn show_reductions(presenter: &mut Presenter, session: &Session, reducts: &[Reduct]) -> Result<(), Stop> {
    let Session { program, options, .. } = session;
    let spelling = options.spelling();
    let mut texts = Vec::new();
    let mut bytes = 0;
    let mut lease = Lease::new(&session.meter);
    for reduct in reducts {
        let text = spelling.print(&program.terms, reduct.term, None)?.text;
        bytes += text.len();
        lease.resize(bytes)?;
        texts.push(text);
    }
    if !matches!(options.format, Format::Text | Format::Json) {
        let edges = |index: usize| reducts[index].steps.iter().map(|&(_, to)| (Direction::Down, to)).collect();
        let figure = Figure::of_terms(|index| (texts[index].clone(), edges(index)));
        let term = Printed { text: texts[0].clone(), mark: None };
        return presenter.push(Frame { term, figure: Some(figure), ..Frame::default() });
    }
    for ((number, reduct), text) in (1..).zip(reducts).zip(texts) {
        presenter.out.check(text.len())?;
        let steps = reduct.steps.iter().map(|&(rule, to)| (rule.name(program, spelling.greek), to + 1));
        if options.format == Format::Json {
            let steps: Vec<_> = steps.map(|(rule, to)| json!({"rule": rule, "to": to})).collect();
            presenter
                .out
                .line(json!({"id": number, "term": text, "steps": steps, "complete": reduct.has_all_steps}))?;
            continue;
        }
        let mut steps: Vec<_> = steps.map(|(rule, to)| format!("→{rule} {to}")).collect();
        if !reduct.has_all_steps {
            steps.push("…".into());
        }
        let comment = if steps.is_empty() { "normal form".into() } else { steps.join(", ") };
        presenter.out.line(format!("{number}: {text}  -- {comment}"))?;
    }
    Ok(())
}

pub fn show_inspection(presenter: &mut Presenter, session: &Session, inspection: &Inspection) -> Result<(), Stop> {
    let Session { program, options, meter, .. } = session;
    let Inspection { term, free, redexes, size, forms } = inspection;
    let framing = Framing::of(options);
    let Spelling { syntax, greek } = framing.spelling;
    let mut lease = Lease::new(meter);
    let names: usize = list_bytes(free) + free.iter().map(|name| SMALLEST_BLOCK + 2 * name.len()).sum::<usize>();
    lease.resize(names)?;
    let outline = framing.spelling.outline(&program.terms, *term, None)?;
    let mut frame = Frame {
        term: outline.print(syntax, framing.page(meter, ""))?,
        figure: framing.has_figures.then(|| Figure::of_outline(&outline)),
        ..Frame::default()
    };
    if !matches!(options.format, Format::Text | Format::Json) {
        drop(outline);
        return presenter.push(frame);
    }
    lease.resize(names + frame.bytes())?;
    let full = parenthesised(&outline, syntax, meter)?;
    drop(outline);
    lease.resize(names + frame.bytes() + full.len())?;
    // Where there are numbers, an index must not look like one.
    let index_sign = if options.profile().has_normal_forms() { "" } else { "#" };
    let indexed = nameless(&program.terms, *term, index_sign, greek)?;
    // Both are copied into what is written.
    lease.resize(names + 2 * (full.len() + indexed.len()))?;
    if options.format == Format::Json {
        frame.facts = json!({
            "free": free, "redexes": redexes, "size": size, "forms": forms, "parenthesised": full, "de_bruijn": indexed
        });
        return presenter.push(frame);
    }
    presenter.push(frame)?;
    let or_none = |list: String| if list.is_empty() { "none".into() } else { list };
    let free = or_none(free.join(" "));
    let forms = or_none(forms.join(" "));
    let text = format!(
        "free: {free}\nredexes: {redexes}\nsize: {size}\nforms: {forms}\nparenthesised: {full}\nde Bruijn: {indexed}"
    );
    presenter.out.line(text)
}
