//! Reads the terms of a sheet, and works out what each question asks for.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::grading::{Grader, Method, first_sign};
use super::judge::LineTerm;
use super::script::workings::lex_script;
use super::sheet::{Exercise, SheetContents, SheetEntry, SpannedString, Specification, span_in};
use crate::Abstraction;
use crate::base::choices::Strategy;
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::problem::{ErrorKind, Problem, SheetError};
use crate::base::source::Source;
use crate::languages::untyped::annotations::type_in;
use crate::languages::untyped::lexer::Token;
use crate::lessons::equality::Equality;
use crate::session::options::Options;
use crate::session::stages::{Purpose, Read};
use crate::session::state::Session;
use crate::term::notes::Annotation;
use crate::term::program::{Definition, Origin};
use crate::term::table::{Node, Term};

pub struct PreparedQuestion {
    pub set: SheetEntry,
    pub task: Task,
}

pub enum Task {
    Work(Work),
    Show([LineTerm; 2]),
    Define(Equations),
    Type(Term),
    Inhabit(Annotation),
    /// With the names, in order.
    Free(Vec<String>),
    /// With the result.
    Substitute(Term),
}

/// A reduction or an abstraction.
pub struct Work {
    pub start: LineTerm,
    pub method: Method,
    /// Where a reduction ends. An abstraction has nothing here.
    pub end: Option<Term>,
}

/// What a definition must satisfy. Their names mean what the sheet means by them, but for the one to be defined.
pub struct Equations {
    pub shown: Vec<[Term; 2]>,
    pub hidden: Vec<[Term; 2]>,
}

/// Reads the definitions of a sheet, whose text is `file`.
pub fn read_definitions(session: &mut Session, file: &File, sheet: &SheetContents) -> Fallible<()> {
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
    Ok(())
}

/// Reads those, and the terms of its questions.
pub fn prepare(session: &mut Session, file: &File, sheet: &SheetContents) -> Fallible<Vec<PreparedQuestion>> {
    read_definitions(session, file, sheet)?;
    let definitions = sheet.questions.iter().filter(|set| matches!(set.exercise, Exercise::Define(_)));
    let asked_for: FxHashSet<&str> = definitions.map(|set| &*set.term.text).collect();
    let mut questions = Vec::new();
    for set in &sheet.questions {
        let task = match &set.exercise {
            Exercise::Define(wanted) => Task::Define(equations(session, file, &set.term.text, wanted, &asked_for)?),
            exercise => with_sheet_span(session, file, &set.term, &set.term.text, |session, source| {
                let text = Quotation::of(session, &source)?;
                task(session, exercise, &text)
            })?,
        };
        questions.push(PreparedQuestion { set: set.clone(), task });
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

fn expected(what: impl Into<String>) -> Fault {
    Problem::InSheet(SheetError::Expected(what.into())).into()
}

/// A string of the sheet.
struct Quotation {
    file: Arc<File>,
    tokens: Vec<Token>,
}

impl Quotation {
    fn of(session: &mut Session, source: &Source) -> Fallible<Self> {
        let file = session.program.add_file(source)?;
        let tokens = lex_script(session, &file)?.0.list;
        Ok(Self { file, tokens })
    }

    fn term(&self, session: &mut Session, tokens: &[Token]) -> Fallible<Term> {
        let mut reader = session.reader();
        let statement = reader.read_piece(&self.file, tokens, true)?;
        let mut reading = reader.finish()?;
        session.warnings.append(&mut reading.warnings);
        if let Some((_, fault)) = reading.refused.pop() {
            return Err(fault);
        }
        statement.and_then(|statement| statement.expression()).ok_or(expected("a term"))
    }

    /// The two sides of the one `=` that is outside brackets.
    fn equation(&self, session: &mut Session) -> Fallible<[Term; 2]> {
        let mut depth = 0;
        let mut signs = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            depth += token.kind.nesting();
            if depth == 0 && session.program.terms.name(token.symbol) == "=" {
                signs.push(at);
            }
        }
        let [sign] = signs[..] else { return Err(expected("an equation, with one `=` outside brackets")) };
        Ok([self.term(session, &self.tokens[..sign])?, self.term(session, &self.tokens[sign + 1..])?])
    }
}

fn stated(session: &mut Session, term: Term) -> Fallible<LineTerm> {
    session.check(Read::of_terms(&session.program, &[term]), Purpose::Show)?;
    Grader::new(session).state(term)?.map_err(|_| expected("a smaller term"))
}

fn task(session: &mut Session, exercise: &Exercise, text: &Quotation) -> Fallible<Task> {
    match exercise {
        Exercise::Inhabit(_) => {
            return type_in(&text.tokens, &session.program.terms.symbols).map(Task::Inhabit).ok_or(expected("a type"));
        }
        Exercise::Show => {
            let [left, right] = text.equation(session)?;
            let sides = [stated(session, left)?, stated(session, right)?];
            let method = Method::any(&session.options);
            let equality = Grader::new(session).judge(method).equality_of(sides[0].term, sides[1].term)?;
            return if equality == Some(Equality::Unequal) {
                Err(expected("two equal terms"))
            } else {
                Ok(Task::Show(sides))
            };
        }
        _ => {}
    }
    let term = text.term(session, &text.tokens)?;
    if let Exercise::Type = exercise {
        return Ok(Task::Type(term));
    }
    let start = stated(session, term)?;
    let options = &session.options;
    let method = match *exercise {
        Exercise::Reduce(strategy) => {
            Method { strategy: strategy.or(options.strategy), algorithm: options.abstraction, abstracts: Some(false) }
        }
        Exercise::Abstract(algorithm) => {
            let named = first_sign(&session.program.terms, term).flatten();
            let own = if options.abstraction.lifts() { Abstraction::Turner } else { options.abstraction };
            Method { strategy: None, abstracts: Some(true), algorithm: algorithm.or(named).unwrap_or(own) }
        }
        Exercise::Free => return Ok(Task::Free(free_names(session, start.with_lambdas))),
        _ => return Ok(Task::Substitute(start.with_lambdas)),
    };
    let mut grader = Grader::new(session);
    let mut judge = grader.judge(method);
    let end = if method.abstracts == Some(true) {
        judge.is_combinator_form(start.with_lambdas, start.with_lambdas)?;
        None
    } else {
        let strategy = final_strategy(method, &judge.session.options);
        Some(judge.end_of(start.term, strategy)?.ok_or(Problem::InSheet(SheetError::Endless(strategy)))?)
    };
    Ok(Task::Work(Work { start, method, end }))
}

pub fn free_names(session: &Session, term: Term) -> Vec<String> {
    let terms = &session.program.terms;
    let name = |leaf| if let Node::Free(name) = terms.node(leaf) { Some(terms.name(name).to_owned()) } else { None };
    let mut names: Vec<String> = terms.leaves(term).filter_map(name).collect();
    names.sort();
    names.dedup();
    names
}

/// Those of a term, and of the definitions that it needs.
pub fn free_names_within(session: &Session, term: Term) -> Vec<String> {
    let program = &session.program;
    let needed = program.needed(program.terms.globals(term), |_| false).concat();
    let bodies = needed.into_iter().map(|global| program.definition(global).body);
    bodies.chain([term]).flat_map(|term| free_names(session, term)).collect()
}

/// Whether a leaf is this name, whatever that means so far.
pub fn is_called(session: &Session, leaf: Term, name: &str) -> bool {
    let terms = &session.program.terms;
    match terms.node(leaf) {
        Node::Free(own) | Node::Global(_, own) => terms.name(own) == name,
        Node::Constant(constant) => session.options.profile().constant(name, true) == Some(constant),
        _ => false,
    }
}

/// `asked_for` are the names that the sheet's questions have students define.
fn equations(
    session: &mut Session,
    file: &File,
    name: &str,
    wanted: &Specification,
    asked_for: &FxHashSet<&str>,
) -> Fallible<Equations> {
    // Where a language has no free names, this one needs a definition while the equations are read.
    let symbol = session.program.terms.symbols.intern(name);
    let is_declared = !session.options.profile().allows_free_names && !session.program.is_defined(name);
    if is_declared {
        let body = session.program.terms.add(Node::Free(symbol));
        session.program.define(Definition::new(symbol, body, Origin::Own));
    }
    let mut read = |text: &SpannedString| {
        with_sheet_span(session, file, text, &text.text, |session, source| {
            let sides = Quotation::of(session, &source)?.equation(session)?;
            let mut free = sides.iter().flat_map(|&side| free_names(session, side));
            if let Some(other) = free.find(|other| other != name && asked_for.contains(&**other)) {
                return Err(expected(format!("an equation without {other}, which is another question's to define")));
            }
            if !sides.iter().any(|&side| has_name(session, side, name)) {
                return Err(expected(format!("an equation that has the name {name}")));
            }
            Ok(sides)
        })
    };
    let shown = wanted.such_that.iter().map(&mut read).collect::<Fallible<_>>()?;
    let hidden = wanted.hidden.iter().map(read).collect::<Fallible<_>>()?;
    if is_declared {
        session.program.forget(symbol);
    }
    Ok(Equations { shown, hidden })
}

pub fn has_name(session: &Session, term: Term, name: &str) -> bool {
    session.program.terms.leaves(term).any(|leaf| is_called(session, leaf, name))
}

/// The strategy that says where a reduction ends.
pub fn final_strategy(method: Method, options: &Options) -> Strategy {
    method.strategy.unwrap_or(if options.profile().has_normal_forms() {
        Strategy::Normal
    } else {
        options.own_strategy()
    })
}
