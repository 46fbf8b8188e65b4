//! Combinator terms as answers: dumps, weak normal forms, and what a search has found.

use crate::base::choices::Format;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::span::Span;
use crate::combinator::equations::written;
use crate::combinator::terms::ExprArena;
use crate::print::codes::print_code;
use crate::print::combinators::Combinators;
use crate::print::page::Page;
use crate::render::answer::Answer;
use crate::session::dump::DumpPlan;
use crate::session::inlining::Inlining;
use crate::session::state::Session;
use crate::term::numerals::write_out_numerals;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;

pub const COMBINATOR_FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Classic, Format::Tree];

/// The definitions with which a dump starts.
pub fn dump_preamble(session: &Session, plan: &DumpPlan) -> Fallible<Vec<Answer>> {
    let Session { options, meter, .. } = session;
    let greek = options.spelling().greek;
    let mut answers = Vec::new();
    let mut bytes = 0;
    for &combinator in &plan.extra {
        let (names, body) = written(combinator.into()).expect("a combinator has an equation");
        let (parameters, text) = match (options.profile().is_combinatory(), greek) {
            (true, _) => (names.split(' ').map(str::to_owned).collect(), body),
            (false, true) => (Vec::new(), format!("({names} -> {body})")),
            (false, false) => (Vec::new(), format!("λ{names}. {body}")),
        };
        bytes += text.len() as u64;
        meter.check_output(bytes)?;
        let name = combinator.name(greek);
        let print = |_| Ok(text.into());
        answers.push(Answer::program_line(options.style(), meter, Some(&name), &parameters, print)?);
    }
    Ok(answers)
}

pub fn dump_statement(session: &mut Session, plan: &DumpPlan, statement: Statement) -> Fallible<Vec<Answer>> {
    let Some(term) = session.program.term(statement) else {
        if session.options.inlines() || session.options.format == Format::Tree {
            return Ok(Vec::new());
        }
        let mut clear = Answer::new(session.options.format, None);
        clear.value = Some("@clear".into());
        return Ok([vec![clear], dump_preamble(session, plan)?].concat());
    };
    if !plan.shows(&session.program, statement) {
        return Ok(Vec::new());
    }
    let mut answer = match Inlining::of(&session.options)? {
        Some(inlining) => dump_inlined(session, plan, statement, inlining)?,
        None => dump_term(session, plan, statement, term)?,
    };
    if plan.first_lazy == Some(statement.action)
        && session.options.code().is_none()
        && !session.options.spelling().greek
    {
        answer.remark = Some("needs lazy evaluation".into());
    }
    Ok(vec![answer])
}

fn dump_term(session: &Session, plan: &DumpPlan, statement: Statement, term: Term) -> Result<Answer, Stop> {
    let Session { program, options, meter, .. } = session;
    let arity = program.arity(statement);
    let (parameters, _) = program.terms.under_lambdas(term, arity);
    let parameters: Vec<String> = parameters.into_iter().map(|name| program.terms.name(name).into()).collect();
    let words = Combinators { parameters: &parameters, ..Combinators::new(program, options.spelling(), &plan.renamed) };
    let name = program.defined_name(statement).map(|name| words.name(name));

    let arena = ExprArena::new(meter);
    let made = options.translation().translate(&program.terms, term, arity, arena.builder())?;
    Answer::program_line(options.style(), meter, name, &parameters, |page| words.print(made, options.style(), page))
}

fn dump_inlined(session: &mut Session, plan: &DumpPlan, statement: Statement, inlining: Inlining) -> Fallible<Answer> {
    let Session { program, options, meter, .. } = session;
    write_out_numerals(program, program.term(statement).expect("it has a term"))?;
    let watermark = program.terms.watermark();
    let term = match statement.action {
        Action::Define(global) => program.reference(global),
        _ => program.term(statement).expect("it is an expression"),
    };
    let answer = inlining.with_result(program, term, |program, made| {
        let words = Combinators::new(program, options.spelling(), &plan.renamed);
        let name = program.defined_name(statement).map(|name| words.name(name));
        let Some(code) = options.code() else {
            return Answer::program_line(options.style(), meter, name, &[], |page| {
                words.print(made, options.style(), page)
            });
        };
        // It is a program of Lazy K, which has no definitions.
        let mut answer = Answer::new(options.format, name);
        answer.value = Some(print_code(made, code, options.style().width, Page::new(meter))?);
        Ok(answer)
    });
    program.terms.release(watermark);
    answer
}

pub fn print_found(session: &mut Session, term: Term) -> Fallible<Answer> {
    let statement = Statement { action: Action::Evaluate(term), span: Span::NOWHERE };
    let plan = DumpPlan::default();
    let mut answer = match Inlining::of(&session.options)? {
        Some(inlining) if session.options.code().is_some() => dump_inlined(session, &plan, statement, inlining)?,
        _ => dump_term(session, &plan, statement, term)?,
    };
    let leaves = session.program.terms.size(term).div_ceil(2);
    answer.leaves = Some(leaves);
    if session.options.code().is_none() {
        answer.remark = Some(if leaves == 1 { "1 leaf".into() } else { format!("{leaves} leaves") });
    }
    Ok(answer)
}
