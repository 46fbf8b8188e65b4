//! Marks a script against the questions of a sheet.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHasher};

use super::credit::progress;
use super::definitions::definition;
use super::doubts::Doubts;
use super::grading::{Grader, undecided};
use super::inner_abstractions::with_inner_abstractions;
use super::judge::LineTerm;
use super::question::{PreparedQuestion, Task, Work, final_strategy, free_names};
use super::script::labels::plain_label;
use super::script::workings::{Questions, Script, Working, lex_script, read_script};
use super::sheet::{Exercise, SheetEntry, span_in};
use super::short_answers::{free_variables, inhabitant, principal_type, substitution, words};
use super::showing::equality_shown;
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::problem::{Problem, SheetError};
use crate::base::source::Source;
use crate::lessons::abbreviations::AlphaClasses;
use crate::session::state::Session;
use crate::term::unfolding::expanded;

/// How one question has been answered.
pub struct Attempt {
    pub marks: f64,
    /// Nothing if it earns them all.
    pub rejection: Option<Rejection>,
    pub lines: Option<RangeInclusive<usize>>,
}

impl Attempt {
    /// For all the marks or none.
    fn new(set: &SheetEntry, rejection: Option<Rejection>, lines: Option<RangeInclusive<usize>>) -> Self {
        Self { marks: if rejection.is_none() { set.marks } else { 0.0 }, rejection, lines }
    }

    /// Of two attempts at a question, the one that gets further counts, or else the later.
    fn rank(&self) -> (f64, u8) {
        let rank = match self.rejection.as_ref() {
            None => 4,
            Some(rejection) if rejection.is_undecided() => 3,
            Some(Rejection { flaw: Flaw::WrongStart(_) | Flaw::NoSteps, .. }) => 1,
            Some(Rejection { flaw: Flaw::NoAnswer, .. }) => 0,
            Some(_) => 2,
        };
        (self.marks, rank)
    }
}

/// How a script has fared.
pub struct ScriptResult {
    /// One for each question.
    pub attempts: Vec<Attempt>,
    /// The workings that answer no question.
    pub strays: Vec<Rejection>,
}

fn lines_of(working: &Working) -> Option<RangeInclusive<usize>> {
    working.lines.first().zip(working.lines.last()).map(|(first, last)| first.number..=last.number)
}

/// Refuses a sheet whose own answer to a question would not earn the marks.
pub fn check_model_answers(session: &mut Session, file: &File, questions: &[PreparedQuestion]) -> Fallible<()> {
    for question in questions {
        let Some(answer) = question.set.model_answer() else { continue };
        let is_definition = matches!(question.task, Task::Define(_));
        let text = if is_definition { answer.text.clone() } else { format!("{}: {}", question.set.label, answer.text) };
        let checkpoint = session.program.checkpoint();
        let warned = session.warnings.len();
        let examined = examine(session, std::slice::from_ref(question), &Source::new(&file.name, text));
        session.warnings.truncate(warned);
        session.undo(checkpoint);
        if examined?.attempts[0].rejection.is_some() {
            return Err(Problem::InSheet(SheetError::WrongAnswer).at(span_in(file, answer.place.clone())));
        }
    }
    Ok(())
}

pub fn examine(session: &mut Session, questions: &[PreparedQuestion], source: &Source) -> Fallible<ScriptResult> {
    let outline = outline(session, questions);
    let labels = &outline.labels;
    let file = session.program.add_file(source)?;
    let (tokens, dialect) = lex_script(session, &file)?;
    let script = read_script(session, &file, &tokens.list, dialect, &outline)?;
    let places: FxHashMap<&String, usize> = labels.iter().zip(0..).collect();
    // A definition leaves its label to the working after it, which that is not meant for.
    let label_of = |working: &Working| {
        let place = working.labels.iter().find_map(|label| places.get(label).copied());
        place.filter(|&place| !matches!(questions[place].task, Task::Define(_)))
    };
    let labelled: Vec<Option<usize>> = script.workings.iter().map(label_of).collect();

    let mut grader = Grader::new(session);
    let mut is_used = vec![false; script.workings.len()];
    let mut attempts = Vec::new();
    for (place, question) in questions.iter().enumerate() {
        let checkpoint = grader.session.program.checkpoint();
        let own = |index: usize| labelled[index].is_none_or(|own| own == place);
        let workings = script.workings.iter().enumerate().filter(|&(index, _)| own(index));
        let workings: Vec<_> = workings.map(|(index, working)| (index, working, labelled[index].is_some())).collect();
        let attempt = apart_from_work(&mut grader, question, &labels[place], &script, &workings, &mut is_used);
        attempts.push(attempt.or_else(|fault| {
            undecided(fault).map(|flaw| Attempt::new(&question.set, Some(Rejection::new(0, flaw)), None))
        })?);
        grader.session.undo(checkpoint);
    }

    let mut by_start = QuestionsByStart::default();
    for (place, question) in questions.iter().enumerate() {
        if let Task::Work(work) = &question.task {
            by_start.entry(fingerprint(&grader, &work.start)).or_default().push(place);
        }
    }
    let mut strays = Vec::new();
    for (index, working) in script.workings.iter().enumerate() {
        if is_used[index] || labelled[index].is_some_and(|place| !matches!(questions[place].task, Task::Work(_))) {
            continue;
        }
        let checkpoint = grader.session.program.checkpoint();
        let mut answered = answer(&mut grader, questions, &by_start, &attempts, labelled[index], working)?;
        if let Ok((place, alone @ Attempt { rejection: Some(_), .. })) = &mut answered
            && let Task::Work(work @ Work { end: None, .. }) = &questions[*place].task
            && let Some((whole, parts)) = with_inner_abstractions(&mut grader, work, &script.workings[index..])?
            && let Ok((_, attempt)) = answer(&mut grader, questions, &by_start, &attempts, Some(*place), &whole)?
            && attempt.rank() > alone.rank()
        {
            *alone = attempt;
            is_used[index..][..parts].fill(true);
        }
        match answered {
            Ok((place, attempt)) if attempt.rank() >= attempts[place].rank() => attempts[place] = attempt,
            Ok(_) => {}
            Err(stray) => strays.push(stray),
        }
        grader.session.undo(checkpoint);
    }
    let doubts = Doubts::new(&script, &file, &grader.session.warnings);
    for ((question, label), attempt) in questions.iter().zip(labels).zip(&mut attempts) {
        if let Some(doubt) = doubts.about(&question.task, label, attempt.rejection.as_ref()) {
            *attempt = Attempt::new(&question.set, Some(doubt), attempt.lines.clone());
        }
    }
    Ok(ScriptResult { attempts, strays })
}

fn outline(session: &Session, questions: &[PreparedQuestion]) -> Questions {
    let mut outline = Questions::default();
    for PreparedQuestion { set, task } in questions {
        let label = plain_label(&set.label);
        let terms = match task {
            Task::Work(work) => vec![work.start.with_lambdas],
            Task::Show([left, right]) => vec![left.with_lambdas, right.with_lambdas],
            Task::Substitute(result) => vec![*result],
            Task::Free(_) | Task::Type(_) => {
                outline.short_labels.push(label.clone());
                Vec::new()
            }
            Task::Define(_) | Task::Inhabit(_) => Vec::new(),
        };
        outline.names.extend(terms.into_iter().flat_map(|term| free_names(session, term)));
        outline.labels.push(label);
    }
    outline
}

/// The attempt at a question that is no reduction or abstraction. `workings` are those that have its label or none,
/// each with its index and whether it has one.
fn apart_from_work(
    grader: &mut Grader,
    PreparedQuestion { set, task }: &PreparedQuestion,
    label: &String,
    script: &Script,
    workings: &[(usize, &Working, bool)],
    is_used: &mut [bool],
) -> Fallible<Attempt> {
    let mut best = Attempt::new(set, Some(Rejection::new(0, Flaw::NoAnswer)), None);
    let differs = |line| Attempt::new(set, Some(Rejection::new(line, Flaw::SeveralAnswers)), Some(line..=line));
    match (task, &set.exercise) {
        (Task::Define(equations), Exercise::Define(wanted)) => {
            let (line, rejection) = definition(grader, &set.term.text, wanted, equations, script)?;
            best = Attempt::new(set, rejection, line.map(|line| line..=line));
        }
        (Task::Show(sides), _) => {
            let (used, rejection) = equality_shown(grader, &set.term.text, sides, workings)?;
            best = Attempt::new(set, rejection, used.first().and_then(|&first| lines_of(&script.workings[first])));
            used.into_iter().for_each(|index| is_used[index] = true);
        }
        (Task::Free(_) | Task::Type(_), _) => {
            let mut answers = script.short_answers.iter().filter(|answer| answer.label == *label);
            let Some(answer) = answers.next() else { return Ok(best) };
            if let Some(other) = answers.find(|other| words(grader.session, other) != words(grader.session, answer)) {
                return Ok(differs(other.line));
            }
            let flaw = match task {
                &Task::Type(term) => principal_type(grader.session, term, answer)?,
                Task::Free(names) => free_variables(grader.session, names, answer),
                _ => unreachable!("it is one of the two"),
            };
            best =
                Attempt::new(set, flaw.map(|flaw| Rejection::new(answer.line, flaw)), Some(answer.line..=answer.line));
        }
        (Task::Inhabit(_) | Task::Substitute(_), _) => {
            let mut classes = AlphaClasses::default();
            let mut first = None;
            for &(_, working, _) in workings.iter().filter(|(.., is_labelled)| *is_labelled) {
                // Where it ends is its answer.
                let last = working.lines.last().expect("a working has a start");
                if let Ok(term) = last.readings[0].term {
                    let class = classes.of(&grader.session.program.terms, term)?;
                    if *first.get_or_insert(class) != class {
                        return Ok(differs(last.number));
                    }
                }
                let rejection = match task {
                    Task::Inhabit(wanted) => inhabitant(grader, wanted, working)?,
                    &Task::Substitute(result) => substitution(grader, result, working)?,
                    _ => unreachable!("it is one of the two"),
                };
                let attempt = Attempt::new(set, rejection, lines_of(working));
                if attempt.rank() >= best.rank() {
                    best = attempt;
                }
            }
        }
        _ => {}
    }
    Ok(best)
}

type QuestionsByStart = FxHashMap<u64, Vec<usize>>;

/// It is the same for terms that differ only in the names of their bound variables.
fn fingerprint(grader: &Grader, line: &LineTerm) -> u64 {
    let terms = &grader.session.program.terms;
    let mut hasher = FxHasher::default();
    for (part, _) in terms.subterms(line.with_lambdas) {
        (terms.is_lambda(part), terms.is_leaf(part).then(|| terms.node(part))).hash(&mut hasher);
    }
    hasher.finish()
}

/// The reduction or abstraction that a working is an attempt at, or else why it is a stray.
fn answer(
    grader: &mut Grader,
    questions: &[PreparedQuestion],
    by_start: &QuestionsByStart,
    attempts: &[Attempt],
    labelled: Option<usize>,
    working: &Working,
) -> Fallible<Result<(usize, Attempt), Rejection>> {
    let refused = |rejection| match labelled {
        Some(place) => Ok((place, Attempt::new(&questions[place].set, Some(rejection), lines_of(working)))),
        None => Err(rejection),
    };
    let start = match grader.start(working)? {
        Ok(start) => start,
        Err(rejection) => return Ok(refused(rejection)),
    };
    let mut candidates = Vec::new();
    // A working mostly starts from an open question's term as that is written. Only otherwise are all of them tried.
    let has_open = |places: &&Vec<usize>| places.iter().any(|&place| attempts[place].rejection.is_some());
    let places = match (labelled, by_start.get(&fingerprint(grader, &start)).filter(has_open)) {
        (Some(place), _) => vec![place],
        (None, Some(places)) => places.clone(),
        (None, None) => (0..questions.len()).collect(),
    };
    for place in places {
        if let Task::Work(work) = &questions[place].task
            && starts_there(grader, work, &start)?
        {
            candidates.push((place, work));
        }
    }
    // Several questions may have one term. Those that are still open come first.
    candidates.sort_by_key(|&(place, _)| {
        attempts[place].rejection.as_ref().map_or(2, |rejection| u8::from(!matches!(rejection.flaw, Flaw::NoAnswer)))
    });
    let mut first_failure = None;
    for (place, work) in candidates {
        let set = &questions[place].set;
        let attempt = attempt_at(grader, set, work, working).or_else(|fault| {
            let rejection = Rejection::new(working.lines[0].number, undecided(fault)?);
            Fallible::Ok(Attempt::new(set, Some(rejection), lines_of(working)))
        })?;
        if attempt.rejection.is_none() {
            return Ok(Ok((place, attempt)));
        }
        first_failure.get_or_insert((place, attempt));
    }
    let flaw = labelled.map_or(Flaw::NoQuestion, |place| Flaw::WrongStart(questions[place].set.term.text.clone()));
    Ok(first_failure.map_or_else(|| refused(Rejection::new(working.lines[0].number, flaw)), Ok))
}

/// For a working that starts rightly.
fn attempt_at(grader: &mut Grader, set: &SheetEntry, work: &Work, working: &Working) -> Fallible<Attempt> {
    let graded = grader.grade(working, work.method)?;
    let has_wrong_line = graded.rejection.is_some();
    let rejection = if has_wrong_line { graded.rejection } else { finished(grader, work, working, &graded.terms)? };
    if set.working == 0.0 || rejection.as_ref().is_some_and(Rejection::is_undecided) {
        return Ok(Attempt::new(set, rejection, lines_of(working)));
    }
    let mut ends_rightly = rejection.is_none();
    if has_wrong_line && let Some(Ok(last)) = grader.last_term(working)? {
        ends_rightly = working.lines.len() > 1 && finished(grader, work, working, &[last])?.is_none();
    }
    let progress = progress(grader, work, working, &graded.terms)?;
    let marks = progress.share_of(set.working) + if ends_rightly { set.marks - set.working } else { 0.0 };
    let leap = if marks < set.marks { progress.leap.map(|line| Rejection::new(line, Flaw::Leap)) } else { None };
    Ok(Attempt { marks, rejection: rejection.or(leap), lines: lines_of(working) })
}

fn starts_there(grader: &mut Grader, question: &Work, start: &LineTerm) -> Fallible<bool> {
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

/// That the lines of a working, whose terms these are, do not reach the end.
fn finished(
    grader: &mut Grader,
    question: &Work,
    working: &Working,
    terms: &[LineTerm],
) -> Fallible<Option<Rejection>> {
    let last = terms.last().expect("a right working has a start");
    let line = working.lines.last().expect("a working has a start").number;
    let mut judge = grader.judge(question.method);
    let Some(end) = question.end else {
        for stated in terms {
            if judge.is_combinator_form(question.start.with_lambdas, stated.with_lambdas)? {
                return Ok(None);
            }
        }
        let has_lambda = judge.session.program.terms.has_lambda(last.with_lambdas);
        let flaw = if has_lambda { Flaw::Unabstracted } else { Flaw::NotTheForm(question.method.algorithm) };
        return Ok(Some(Rejection::new(line, flaw)));
    };
    // A working may go on past the end, by η or by unfolding a combinator that lacks arguments.
    for stated in terms {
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
