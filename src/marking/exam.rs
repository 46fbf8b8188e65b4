//! Marks a script against the questions of a sheet.

use std::ops::RangeInclusive;

use super::grading::{Graded, Grader, Method, undecided};
use super::judge::LineTerm;
use super::script::labels::plain_label;
use super::script::workings::{Working, lex_script, read_script};
use super::sheet::{Exercise, SheetContents, SheetEntry, SpannedString, span_in};
use super::verdict::{Flaw, Rejection};
use crate::Abstraction;
use crate::base::choices::Strategy;
use crate::base::files::File;
use crate::base::problem::{ErrorKind, Fallible, Fault, Problem, SheetError};
use crate::base::source::Source;
use crate::lessons::abbreviations::{AlphaClasses, expanded};
use crate::marking::grading::first_sign;
use crate::session::options::Options;
use crate::session::stages::{Purpose, Read};
use crate::session::state::Session;
use crate::term::table::Term;

/// A question whose term has been read, and whose answer has been worked out.
pub struct PreparedQuestion {
    pub set: SheetEntry,
    pub start: LineTerm,
    pub method: Method,
    /// Where a reduction ends. An abstraction has nothing here.
    pub end: Option<Term>,
}

/// How a script has fared.
pub struct ScriptResult {
    /// For each question: nothing if it earns its marks.
    pub answers: Vec<Option<Rejection>>,
    /// For each question, the first and the last line of the working that counts.
    pub lines: Vec<Option<RangeInclusive<usize>>>,
    /// The workings that answer no question.
    pub strays: Vec<Rejection>,
}

/// Reads the definitions and the terms of a sheet, whose text is `file`.
pub fn prepare(session: &mut Session, file: &File, sheet: &SheetContents) -> Fallible<Vec<PreparedQuestion>> {
    for definitions in &sheet.definitions {
        // What defines nothing and has a dot is the name of a file.
        let tokens = session.options.language.tokens(&definitions.text);
        let defines = tokens.iter().any(|token| matches!(&**token, "=" | ":=" | "≡"));
        let names_file = !defines && tokens.iter().any(|token| token == ".");
        let text = if names_file { format!("#import \"{}\"", definitions.text) } else { definitions.text.clone() };
        with_sheet_span(session, file, definitions, &text, |session, source| {
            session.read_and_check(&[source], Purpose::Show).map(drop)
        })?;
    }
    let mut questions = Vec::new();
    for set in &sheet.questions {
        questions.push(with_sheet_span(session, file, &set.term, &set.term.text, |session, source| {
            prepare_question(session, set, &source)
        })?);
    }
    Ok(questions)
}

/// Lets `action` read a string of the sheet, and places its faults in the sheet.
fn with_sheet_span<T>(
    session: &mut Session,
    file: &File,
    quotation: &SpannedString,
    text: &str,
    action: impl FnOnce(&mut Session, Source) -> Fallible<T>,
) -> Fallible<T> {
    let first = session.program.files.next_start();
    let warned = session.warnings.len();
    let result = action(session, Source::new(&file.name, text));
    let SpannedString { place, .. } = quotation;
    // A string with escapes in it is not in the file as it is.
    let verbatim = file.text[place.clone()].find(text).map(|at| place.start + at);
    let relocate = |fault: &mut Fault| {
        let inside =
            fault.span.start.checked_sub(first).map(|start| start as usize).filter(|&start| start <= text.len());
        fault.span = match (inside, verbatim) {
            (Some(start), Some(at)) => span_in(file, at + start..at + (fault.span.end - first) as usize),
            (None, _) if fault.span.start > first => fault.span,
            _ => span_in(file, place.clone()),
        };
    };
    session.warnings[warned..].iter_mut().for_each(relocate);
    result.map_err(|mut fault| {
        relocate(&mut fault);
        // Definitions may be parted by `\n`.
        let is_escape = |c: char| c.is_control() && c != '\n' && !file.text[place.clone()].contains(c);
        if fault.kind() == ErrorKind::Program {
            let slip = if text.contains(is_escape) { SheetError::Escape } else { SheetError::Term(fault.problem) };
            fault.problem = Box::new(Problem::InSheet(slip));
        }
        fault
    })
}

fn prepare_question(session: &mut Session, set: &SheetEntry, source: &Source) -> Fallible<PreparedQuestion> {
    let file = session.program.add_file(source)?;
    let (tokens, _) = lex_script(session, &file)?;
    let mut reader = session.reader();
    let statement = reader.read_piece(&file, &tokens.list, true)?;
    let mut reading = reader.finish()?;
    session.warnings.append(&mut reading.warnings);
    if let Some((_, fault)) = reading.refused.pop() {
        return Err(fault);
    }
    let term = statement.and_then(|statement| statement.expression());
    let term = term.ok_or(Problem::InSheet(SheetError::Expected("a term".into())))?;
    session.check(Read::of_terms(&session.program, &[term]), Purpose::Show)?;

    let options = &session.options;
    let method = match set.exercise {
        Exercise::Reduce(strategy) => {
            Method { strategy: strategy.or(options.strategy), algorithm: options.abstraction, abstracts: Some(false) }
        }
        Exercise::Abstract(algorithm) => {
            let named = first_sign(&session.program.terms, term).flatten();
            Method {
                strategy: None,
                abstracts: Some(true),
                algorithm: algorithm.or(named).unwrap_or(if options.abstraction.lifts() {
                    Abstraction::Turner
                } else {
                    options.abstraction
                }),
            }
        }
    };
    let mut grader = Grader::new(session);
    let start = grader.state(term)?.map_err(|_| Problem::InSheet(SheetError::Expected("a smaller term".into())))?;
    let mut judge = grader.judge(method);
    let end = match set.exercise {
        Exercise::Reduce(_) => {
            let strategy = final_strategy(method, &judge.session.options);
            Some(judge.end_of(start.term, strategy)?.ok_or(Problem::InSheet(SheetError::Endless(strategy)))?)
        }
        Exercise::Abstract(_) => {
            judge.is_combinator_form(start.with_lambdas, start.with_lambdas)?;
            None
        }
    };
    Ok(PreparedQuestion { set: set.clone(), start, method, end })
}

/// The strategy that says where a reduction ends.
pub fn final_strategy(method: Method, options: &Options) -> Strategy {
    method.strategy.unwrap_or(if options.profile().has_normal_forms() {
        Strategy::Normal
    } else {
        options.own_strategy()
    })
}

pub fn examine(session: &mut Session, questions: &[PreparedQuestion], source: &Source) -> Fallible<ScriptResult> {
    let labels: Vec<String> = questions.iter().map(|question| plain_label(&question.set.label)).collect();
    let file = session.program.add_file(source)?;
    let (tokens, dialect) = lex_script(session, &file)?;
    let script = read_script(session, &file, &tokens.list, dialect, &labels)?;
    let mut answers: Vec<Option<Rejection>> =
        questions.iter().map(|_| Some(Rejection::new(0, Flaw::NoAnswer))).collect();
    let mut strays = Vec::new();
    let mut lines = vec![None; questions.len()];
    let mut grader = Grader::new(session);
    for working in &script.workings {
        let checkpoint = grader.session.program.checkpoint();
        let labelled = working.labels.iter().find_map(|own| labels.iter().position(|label| label == own));
        match answer(&mut grader, questions, &answers, labelled, working)? {
            (Some(index), rejection) if rank(&rejection) >= rank(&answers[index]) => {
                answers[index] = rejection;
                lines[index] =
                    working.lines.first().zip(working.lines.last()).map(|(first, last)| first.number..=last.number);
            }
            (Some(_), _) => {}
            (None, rejection) => strays.extend(rejection),
        }
        grader.session.undo(checkpoint);
    }
    Ok(ScriptResult { answers, lines, strays })
}

/// Of two attempts at a question, the one that gets further counts, or else the later.
fn rank(rejection: &Option<Rejection>) -> u8 {
    match rejection.as_ref().map(|rejection| &rejection.flaw) {
        None => 4,
        Some(Flaw::Undecided(_)) => 3,
        Some(Flaw::WrongStart(_) | Flaw::NoSteps) => 1,
        Some(Flaw::NoAnswer) => 0,
        Some(_) => 2,
    }
}

/// The question that a working answers, and its rejection.
fn answer(
    grader: &mut Grader,
    questions: &[PreparedQuestion],
    answers: &[Option<Rejection>],
    labelled: Option<usize>,
    working: &Working,
) -> Fallible<(Option<usize>, Option<Rejection>)> {
    let start = match grader.start(working)? {
        Ok(start) => start,
        Err(rejection) => return Ok((labelled, Some(rejection))),
    };
    let mut candidates = Vec::new();
    for (index, question) in questions.iter().enumerate() {
        if labelled.is_none_or(|labelled| labelled == index) && starts_there(grader, question, &start)? {
            candidates.push(index);
        }
    }
    // Several questions may have one term. Those that are still open come first.
    candidates.sort_by_key(|&index| {
        answers[index].as_ref().map_or(2, |rejection| u8::from(!matches!(rejection.flaw, Flaw::NoAnswer)))
    });
    let mut first_failure = None;
    for index in candidates {
        let graded = grader.grade(working, questions[index].method)?;
        match finished(grader, &questions[index], working, graded) {
            Ok(None) => return Ok((Some(index), None)),
            Ok(rejection) => _ = first_failure.get_or_insert((Some(index), rejection)),
            Err(fault) => {
                _ = first_failure
                    .get_or_insert((Some(index), Some(Rejection::new(working.lines[0].number, undecided(fault)?))))
            }
        }
    }
    let flaw = match labelled {
        Some(index) => Flaw::WrongStart(questions[index].set.term.text.clone()),
        None => Flaw::NoQuestion,
    };
    Ok(first_failure.unwrap_or((labelled, Some(Rejection::new(working.lines[0].number, flaw)))))
}

fn starts_there(grader: &mut Grader, question: &PreparedQuestion, start: &LineTerm) -> Fallible<bool> {
    let mut judge = grader.judge(question.method);
    if question.end.is_some() {
        return judge.are_same(question.start.term, start.term);
    }
    // `K` is not the start of `λx y. x`.
    let program = &mut judge.session.program;
    let set = expanded(program, question.start.with_lambdas, false)?;
    let written = expanded(program, start.with_lambdas, false)?;
    let mut classes = AlphaClasses::default();
    Ok(classes.of(&program.terms, set)? == classes.of(&program.terms, written)?)
}

/// The rejection of a working that starts rightly: a wrong line, or that it does not reach the end.
fn finished(
    grader: &mut Grader,
    question: &PreparedQuestion,
    working: &Working,
    graded: Graded,
) -> Fallible<Option<Rejection>> {
    if graded.rejection.is_some() {
        return Ok(graded.rejection);
    }
    let last = graded.terms.last().expect("a right working has a start");
    let line = working.lines.last().expect("a working has a start").number;
    let mut judge = grader.judge(question.method);
    let Some(end) = question.end else {
        for stated in &graded.terms {
            if judge.is_combinator_form(question.start.with_lambdas, stated.with_lambdas)? {
                return Ok(None);
            }
        }
        let has_lambda = judge.session.program.terms.has_lambda(last.with_lambdas);
        let flaw = if has_lambda { Flaw::Unabstracted } else { Flaw::NotTheForm(question.method.algorithm) };
        return Ok(Some(Rejection::new(line, flaw)));
    };
    // A working may go on past the end, by η or by unfolding a combinator that lacks arguments.
    for stated in &graded.terms {
        if judge.are_same(end, stated.term)? {
            return Ok(None);
        }
    }
    let strategy = final_strategy(question.method, &judge.session.options);
    match judge.end_of(last.term, strategy)? {
        Some(own_end) if judge.are_same(own_end, last.term)? => {
            let is_normal_form =
                strategy.reaches_normal_form() && judge.reduces_to(end, last.term, true)? == Some(true);
            Ok((!is_normal_form).then(|| Rejection::new(line, Flaw::OtherEnd(strategy))))
        }
        _ => {
            let instead = judge.next_step(last.term, strategy)?.and_then(|(_, reduct)| judge.line("→", reduct));
            Ok(Some(Rejection { line, flaw: Flaw::Unfinished, instead }))
        }
    }
}
