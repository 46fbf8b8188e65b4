//! Reductions by substitution, and runs of the SECD machine, as frames.

use crate::course::abbreviations::{Shapes, expanded};
use crate::course::redex::{Redex, Rewriter, Rule};
use crate::course::rule_names::chain;
use crate::course::search::Reducts;
use crate::course::secd::Secd;
use crate::course::strategy::{Next, Reduction};
use crate::course::substitution::{map_loose, path};
use crate::draw::{Figure, Frame, Inference, Presenter, Side};
use crate::error::{Fallible, Fault, Problem, abridged};
use crate::interpreter::Interpreter;
use crate::meter::Stop;
use crate::options::{Format, Language, Machine, Options, Strategy};
use crate::print::{self, Printed, Spelling};
use crate::program::Program;
use crate::term::{Node, Term, Terms};
use serde_json::json;

pub fn rule_name(program: &Program, rule: Rule, greek: bool) -> String {
    match rule {
        Rule::Beta => "β".into(),
        Rule::Eta => "η".into(),
        Rule::Delta(_) => "δ".into(),
        Rule::Weak(combinator) => combinator.name(greek).into(),
        Rule::Unfold(global) => program.name(global).into(),
    }
}

fn equation(program: &Program, rule: Rule, greek: bool) -> String {
    match rule {
        Rule::Beta => "(λx. M) N → M[N/x]".into(),
        Rule::Eta => "λx. M x → M".into(),
        Rule::Delta(primitive) => crate::library::equation(primitive),
        Rule::Weak(combinator) => combinator.rule(greek),
        Rule::Unfold(global) => format!("{} = its definition", program.name(global)),
    }
}

/// The text of the subterm at a place, with its variables under the names of their λs.
fn subterm(terms: &mut Terms, whole: Term, place: u32, spelling: Spelling) -> Result<String, Stop> {
    let path = path(terms, whole, place);
    let (part, outer) = (path[path.len() - 1].0, &path[..path.len() - 1]);
    let names: Vec<_> = outer
        .iter()
        .rev()
        .filter_map(|&(term, _)| if let Node::Lambda(name, _) = terms.node(term) { Some(name) } else { None })
        .collect();
    let open = map_loose(terms, part, |terms, index, _| Ok(terms.add(Node::Free(names[index as usize]))))?;
    Ok(spelling.print(terms, open, None)?.text)
}

/// The strategy that is asked for, or else the way in which the language runs.
pub fn strategy(options: &Options) -> Strategy {
    options.strategy.unwrap_or(match (options.is_strict(), options.language.is_pure()) {
        (true, _) => Strategy::CallByValue,
        (false, true) => Strategy::Normal,
        (false, false) => Strategy::CallByName,
    })
}

impl Interpreter {
    pub(in crate::interpreter) fn rewriter(&mut self, start: Term) -> Rewriter<'_> {
        Rewriter::new(&mut self.program, self.options.language == Language::Iswim, start)
    }

    pub(super) fn trace_terms(&mut self, term: Term, presenter: &mut Presenter) -> Fallible<()> {
        let (options, limit) = (self.options.clone(), self.trace_limit());
        let (spelling, strategy, is_applied) =
            (Spelling::of(&options), strategy(&options), options.language == Language::Iswim);
        let (mut reduction, mut frame) =
            (Reduction::new(self.rewriter(term), term, strategy, options.eta), Frame::default());
        loop {
            let (next, before) = (reduction.next()?, reduction.term);
            let program = &mut *reduction.rewriter.program;
            let (place, rule) = match next {
                Next::Redex(Redex { place, rule }) => (Some(place), Some(rule)),
                Next::Stuck(place) => (Some(place), None),
                _ => (None, None),
            };
            let outline = spelling.outline(&program.terms, before, place)?;
            frame.term = print::print(&outline, outline.root(), spelling.syntax, &program.terms.meter)?;
            frame.figure = presenter.wants_figures().then(|| Figure::of_outline(&outline));
            frame.equation = rule.map(|rule| equation(program, rule, spelling.greek));
            presenter.push(std::mem::take(&mut frame))?;
            let redex = match next {
                Next::Redex(redex) => redex,
                Next::Finished => return Ok(()),
                Next::Cycle => return Err(Problem::Cycle.into()),
                Next::Stuck(place) => {
                    return Err(Problem::Stuck(subterm(&mut program.terms, before, place, spelling)?).into());
                }
            };
            reduction.take(redex, limit)?;
            let program = &mut *reduction.rewriter.program;
            program.terms.meter.steps.add(u64::from(!matches!(redex.rule, Rule::Unfold(_))));
            frame.came_by = Some(match redex.rule {
                Rule::Unfold(_) => ("=", rule_name(program, redex.rule, spelling.greek)),
                _ if !is_applied => ("→", rule_name(program, redex.rule, spelling.greek)),
                _ => {
                    let rules = chain(
                        &program.terms,
                        before,
                        redex,
                        !matches!(strategy, Strategy::CallByName | Strategy::Normal | Strategy::Head),
                    );
                    for (rule, place) in rules.iter().filter(|_| options.format == Format::Latex) {
                        let [from, to] =
                            [before, reduction.term].map(|whole| subterm(&mut program.terms, whole, *place, spelling));
                        frame.proof.push(Inference { from: from?, to: to?, rule: rule.clone() });
                        presenter.out.check(frame.proof.len() * frame.proof[0].from.len())?;
                    }
                    ("→", rules.into_iter().map(|(rule, _)| rule).collect::<Vec<_>>().join(", "))
                }
            });
        }
    }

    /// A table of how each strategy ends.
    pub(super) fn compare_strategies(&mut self, term: Term, presenter: &mut Presenter) -> Fallible<()> {
        let (limit, eta, spelling) = (self.trace_limit(), self.options.eta, Spelling::of(&self.options));
        let mut rows = vec![["strategy", "steps", "ends in", "term"].map(String::from).to_vec()];
        for &strategy in Strategy::ALL.iter().filter(|strategy| !matches!(strategy, Strategy::All | Strategy::Compare))
        {
            let mark = self.program.terms.mark();
            let mut reduction = Reduction::new(self.rewriter(term), term, strategy, eta);
            let ending = loop {
                let taken = match reduction.next() {
                    Ok(Next::Redex(redex)) => reduction.take(redex, limit),
                    Ok(Next::Cycle) => break "cycle",
                    Ok(Next::Stuck(_)) => break "stuck",
                    Ok(Next::Finished) if strategy.reaches_normal_form() => break "normal form",
                    Ok(Next::Finished) => break if strategy == Strategy::Head { "head normal form" } else { "value" },
                    Err(stop) => Err(stop.into()),
                };
                match taken.as_ref().map_err(|fault| &*fault.problem) {
                    Ok(()) => {}
                    Err(Problem::Stop(Stop::Interrupted)) => return taken,
                    Err(Problem::Stop(_)) => break "limit",
                    Err(_) => break "stuck",
                }
            };
            let (steps, last) = (reduction.steps, reduction.term);
            let is_short = ending != "limit" && self.program.terms.size(last) < 10_000;
            let text = if is_short {
                abridged(&spelling.print(&self.program.terms, last, None)?.text, 200)
            } else {
                String::new()
            };
            rows.push(vec![strategy.to_string(), steps.to_string(), ending.into(), text]);
            self.program.terms.release(mark);
        }
        Ok(presenter.table(&rows, &[1])?)
    }

    /// The graph of every reduction, or as much of it as the limit on steps allows.
    pub(super) fn all_reductions(&mut self, term: Term, presenter: &mut Presenter) -> Fallible<()> {
        let (limit, options, spelling) = (self.trace_limit(), self.options.clone(), Spelling::of(&self.options));
        let start = expanded(&mut self.program, term, false)?;
        let (mut rewriter, mut shapes, mut steps, mut nodes) = (self.rewriter(term), Shapes::default(), 0, 0);
        let mut reducts = Reducts::new(&rewriter, &mut shapes, start, options.eta)?;
        let mut ended = Ok(());
        while !reducts.is_complete() && ended.is_ok() {
            let explored = reducts.explore(&mut rewriter, &mut shapes, |size| {
                (steps, nodes) = (steps + 1, nodes + u64::from(size));
                steps <= limit && nodes <= options.limits.output / 16
            });
            let stop = if steps > limit { Stop::Steps(limit) } else { Stop::Output(options.limits.output) };
            ended = explored.and_then(|is_whole| if is_whole { Ok(()) } else { Err(Fault::from(stop)) });
        }
        let texts = reducts.terms.iter().map(|&(term, _)| Ok(spelling.print(&self.program.terms, term, None)?.text));
        let texts: Vec<String> = texts.collect::<Fallible<_>>()?;
        let edges = |at: usize| {
            reducts
                .edges
                .get(at)
                .into_iter()
                .flatten()
                .map(|&(rule, to)| (rule_name(&self.program, rule, spelling.greek), to))
        };
        for (at, text) in texts.iter().enumerate().filter(|_| matches!(options.format, Format::Text | Format::Json)) {
            presenter.out.check(text.len())?;
            let is_explored = at + usize::from(ended.is_err()) < reducts.edges.len();
            if options.format == Format::Json {
                let steps: Vec<_> = edges(at).map(|(rule, to)| json!({"rule": rule, "to": to + 1})).collect();
                presenter.out.line(json!({"id": at + 1, "term": text, "steps": steps, "complete": is_explored}))?;
                continue;
            }
            let steps: Vec<_> = edges(at)
                .map(|(rule, to)| format!("→{rule} {}", to + 1))
                .chain((!is_explored).then(|| "…".into()))
                .collect();
            presenter.out.line(format!(
                "{}: {text}  -- {}",
                at + 1,
                if steps.is_empty() { "normal form".into() } else { steps.join(", ") }
            ))?;
        }
        if !matches!(options.format, Format::Text | Format::Json) {
            let figure =
                Figure::of_terms(|at| (texts[at].clone(), edges(at).map(|(_, to)| (Side::Down, to)).collect()));
            presenter.push(Frame {
                term: Printed { text: texts[0].clone(), mark: None },
                figure: Some(figure),
                ..Frame::default()
            })?;
        }
        ended
    }

    pub(super) fn trace_secd(&mut self, term: Term, presenter: &mut Presenter) -> Fallible<()> {
        let (limit, is_compiled, meter) =
            (self.trace_limit(), self.options.machine == Machine::SecdCode, self.meter.clone());
        let mut machine = Secd::new(&mut self.program, Spelling::of(&self.options), term, is_compiled)?;
        if is_compiled {
            let code = machine.listing(term)?;
            presenter.preface("code", &code)?;
        }
        let mut came_by = None;
        for steps in 0.. {
            presenter.push(Frame {
                term: Printed { text: machine.show()?, mark: None },
                came_by,
                ..Frame::default()
            })?;
            if machine.is_finished() {
                break;
            }
            if steps == limit {
                return Err(Stop::Steps(limit).into());
            }
            meter.steps.add(1);
            came_by = Some(("→", machine.step()?.into()));
        }
        Ok(())
    }
}
