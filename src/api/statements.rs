//! The answer to one statement, for each thing that can be asked of a program.

use crate::base::choices::Format;
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Problem};
use crate::combinator::terms::Global;
use crate::languages::notation::Spelling;
use crate::print::bits::print_bits;
use crate::print::style::Style;
use crate::render::answer::Answer;
use crate::session::config::EngineConfig;
use crate::session::options::Options;
use crate::session::second_run::with_origins;
use crate::session::stages::Lowered;
use crate::session::state::Session;
use crate::session::text::{Outside, collect_text, write_text};
use crate::session::values::value_of;
use crate::term::numerals::write_out_numerals;
use crate::term::program::{Action, Statement};
use crate::term::table::Node;
use crate::types::graph::Scheme;
use crate::types::notation::TypeStyle;

fn blank_answer(session: &Session, statement: Statement) -> Answer {
    let name = session.program.defined_name(statement).map(|name| session.program.terms.name(name));
    Answer::new(session.options.format, name)
}

fn print_type(session: &mut Session, scheme: &Scheme) -> Result<String, Stop> {
    let style = if session.options.format == Format::Classic { TypeStyle::Classic } else { TypeStyle::Modern };
    session.types.print(scheme, style)
}

/// The formats other than text show the value of a definition, and so have it evaluated.
pub fn evaluates_definitions(options: &Options) -> bool {
    options.profile().evaluates_definitions && (options.is_strict() || options.format != Format::Text)
}

/// `expiring` are the definitions that no later statement needs.
pub fn run_statement(
    session: &mut Session,
    lowered: &Lowered,
    index: usize,
    expiring: &[Global],
) -> Fallible<Option<Answer>> {
    let statement = lowered.statements()[index];
    let is_text = session.options.format == Format::Text;
    if let Action::Define(global) = statement.action {
        session.learn(global);
        if !evaluates_definitions(&session.options) {
            return Ok(None);
        }
    }
    let Some(term) = lowered.runnable(&mut session.program, index) else {
        session.forget_values();
        return Ok(None);
    };
    let config = prepare_engine(session, expiring)?;
    if is_text && statement.expression().is_none() {
        let evaluate = |session: &mut Session, config| {
            session.with_engine(config, |engine, program| engine.evaluate(program, term))
        };
        evaluate(session, config).map_err(|fault| with_origins(session, fault, evaluate))?;
        return Ok(None);
    }
    let mut answer = answer_with_type(session, statement)?;
    let (value, known_as) = value_of(session, config, term)
        .map_err(|fault| with_origins(session, fault, |session, config| value_of(session, config, term).map(drop)))?;
    answer.value = Some(value);
    answer.known_as = known_as;
    Ok(Some(answer))
}

/// Runs a statement that has had its printer applied, and was `bare` before. Text that is written gives no answer.
pub fn text_of_statement(
    session: &mut Session,
    lowered: &Lowered,
    index: usize,
    expiring: &[Global],
    bare: Statement,
    outside: Option<&mut Outside>,
) -> Fallible<Option<Answer>> {
    let Some(term) = bare.expression().and_then(|_| lowered.runnable(&mut session.program, index)) else {
        return Ok(None);
    };
    let config = prepare_engine(session, expiring)?;
    match outside {
        Some(outside) if session.options.format == Format::Text => {
            write_text(session, config, term, outside).map(|()| None)
        }
        outside => {
            let mut answer = answer_with_type(session, bare)?;
            answer.value = Some(collect_text(session, config, term, outside)?);
            Ok(Some(answer))
        }
    }
}

fn prepare_engine(session: &mut Session, expiring: &[Global]) -> Fallible<EngineConfig> {
    let config = EngineConfig::of(&session.options);
    session.with_engine(config, |engine, _| {
        engine.expiring.extend(expiring);
        Ok(config)
    })
}

/// An answer that has no value yet, but its type if the format shows that.
fn answer_with_type(session: &mut Session, statement: Statement) -> Fallible<Answer> {
    let mut answer = blank_answer(session, statement);
    let shows_type = matches!(session.options.format, Format::Json | Format::Classic);
    if shows_type && let Ok(Some(scheme)) = session.types.of_statement(&session.program, statement) {
        answer.signature = Some(print_type(session, &scheme)?);
    }
    Ok(answer)
}

/// The statement itself, as a line of a program.
pub fn print_statement(session: &Session, spelling: Spelling, statement: Statement) -> Fallible<Option<Answer>> {
    let Session { program, options, meter, .. } = session;
    if program.term(statement).is_none() {
        return Ok(None);
    }
    let tree = spelling.statement(program, statement, None)?;
    let name = program.defined_name(statement).map(|name| program.terms.name(name));
    let style = Style { spelling, ..options.style() };
    Ok(Some(Answer::program_line(style, meter, name, &tree.parameters, |page| tree.print(spelling.syntax, page))?))
}

pub fn bits_of_statement(session: &mut Session, statement: Statement) -> Fallible<Option<Answer>> {
    let Some(term) = statement.expression() else { return Ok(None) };
    let mut answer = blank_answer(session, statement);
    write_out_numerals(&mut session.program, term)?;
    answer.value = Some(print_bits(&mut session.program, term)?);
    Ok(Some(answer))
}

pub fn type_of_statement(session: &mut Session, statement: Statement) -> Fallible<Option<Answer>> {
    if !session.program.is_own(statement) {
        return Ok(None);
    }
    let scheme = match session.types.of_statement(&session.program, statement) {
        Ok(Some(scheme)) => scheme,
        Ok(None) => return Ok(None),
        Err(fault) => return Err(blame_untyped_name(session, statement, fault)),
    };
    let mut answer = blank_answer(session, statement);
    answer.signature = Some(print_type(session, &scheme)?);
    let sign = if session.options.profile().has_scripts() { "::" } else { ":" };
    answer.before = match &answer.name {
        Some(name) if session.options.spelling().syntax.is_operator(name) => format!("({name}) {sign} "),
        Some(name) => format!("{name} {sign} "),
        None => String::new(),
    };
    Ok(Some(answer))
}

/// A fault that lies outside the statement is put down to the name that leads there.
fn blame_untyped_name(session: &mut Session, statement: Statement, fault: Fault) -> Fault {
    let Session { program, types, .. } = session;
    let is_inside = statement.span.to(fault.span) == statement.span;
    if is_inside || fault.kind() != ErrorKind::Program {
        return fault;
    }
    for leaf in program.term(statement).into_iter().flat_map(|term| program.terms.leaves(term)) {
        if let Node::Global(global, name) = program.terms.node(leaf)
            && types.of_definition(program, global).is_err()
        {
            return Problem::Untyped(program.terms.name(name).into()).at(program.terms.span(leaf));
        }
    }
    fault
}
