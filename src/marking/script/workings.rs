//! Reads the terms of a script's passages, and puts them together as workings.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{Label, LabelKind};
use super::passages::{Passage, passages};
use super::scope::Scope;
use super::steps::{Step, is_sign};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::problem::{ErrorKind, Problem};
use crate::base::reservation::Reservation;
use crate::base::span::Span;
use crate::combinator::terms::Global;
use crate::languages::profile::{Reader, Reading};
use crate::languages::untyped::dialect::{Dialect, UserOperators};
use crate::languages::untyped::lexer::{Token, TokenKind, Tokens, defined_operators, tokenise};
use crate::languages::untyped::signs::Claim;
use crate::marking::verdict::Flaw;
use crate::session::stages::eliminate_lambdas;
use crate::session::state::Session;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;

/// What a line or a step takes, from its passage to its working.
const BYTES_A_STEP: usize = 600;

/// One way to read a term and the sign before it. `T` is a statement until the script's names have been looked up.
#[derive(Clone)]
pub struct LineReading<'a, T = Term> {
    pub claim: Option<Claim<'a>>,
    pub term: Result<T, Flaw>,
    pub is_likeliest: bool,
    pub omits_prose: bool,
}

#[derive(Clone)]
pub struct WorkingLine<'a, T = Term> {
    pub number: usize,
    /// In the order in which they are tried.
    pub readings: Vec<LineReading<'a, T>>,
}

#[derive(Clone)]
pub struct Working<'a, T = Term> {
    /// In plain form. A part of a question has two: `1a` and `a`.
    pub labels: Vec<String>,
    pub kind: Option<LabelKind>,
    /// The definition whose right side it starts from.
    pub defines: Option<Global>,
    pub lines: Vec<WorkingLine<'a, T>>,
}

/// What stands after the label of a question whose answer is no term.
pub struct ShortAnswer<'a> {
    pub label: String,
    pub line: usize,
    pub tokens: &'a [Token],
}

pub struct OwnDefinition {
    pub line: usize,
    /// As it was written. A language of combinators abstracts it.
    pub has_lambda: bool,
}

pub struct Script<'a> {
    pub workings: Vec<Working<'a>>,
    pub short_answers: Vec<ShortAnswer<'a>>,
    /// Each label that has been written, with its first line.
    pub labels: FxHashMap<String, usize>,
    pub definitions: FxHashMap<Global, OwnDefinition>,
    _reservation: Reservation,
}

struct ScriptReader<'a, 'r> {
    file: &'a File,
    reader: Box<dyn Reader + 'r>,
    workings: Vec<Working<'a, Statement>>,
    short_labels: &'r [String],
    short_answers: Vec<ShortAnswer<'a>>,
    /// Whether the last passage was one of those.
    is_in_short_answer: bool,
    tokens: &'a [Token],
    written_labels: FxHashMap<String, usize>,
    /// The label that the next working gets, and the last that had a number.
    label: Option<Label>,
    section: String,
    /// A definition that starts a working if steps follow.
    definition: Option<WorkingLine<'a, Statement>>,
}

/// The tokens of a script or of a sheet's term, and the dialect that they are in.
pub fn lex_script(session: &mut Session, file: &File) -> Fallible<(Tokens, Dialect)> {
    let own = session.options.profile().dialect.with_letters(session.options.letters).for_script();
    let mut dialect = Dialect { defined: UserOperators::of(&session.program), ..own };
    let terms = &mut session.program.terms;
    let mut tokens = tokenise(file, dialect, terms)?;
    let mut defined = dialect.defined;
    defined.add_all(defined_operators(&tokens.list, &terms.symbols), &terms.symbols);
    if defined != dialect.defined {
        dialect.defined = defined;
        tokens = tokenise(file, dialect, terms)?;
    }
    // No text has this character, so the file is something else.
    let is_null = |token: &&Token| token.kind == TokenKind::Invalid && terms.name(token.symbol) == "\0";
    if let Some(null) = tokens.list.iter().find(is_null) {
        return Err(Problem::BadCharacter('\0').at(null.span));
    }
    session.warnings.append(&mut tokens.warnings);
    Ok((tokens, dialect))
}

/// What the reader of a script knows of the sheet, if there is one.
#[derive(Default)]
pub struct Questions {
    /// In plain form.
    pub labels: Vec<String>,
    /// Those whose answers are no terms.
    pub short_labels: Vec<String>,
    /// The free names of their terms.
    pub names: FxHashSet<String>,
}

pub fn read_script<'a>(
    session: &mut Session,
    file: &'a File,
    tokens: &'a [Token],
    dialect: Dialect,
    questions: &Questions,
) -> Fallible<Script<'a>> {
    let Session { program, options, .. } = &*session;
    let scope = Scope {
        program,
        profile: options.profile(),
        dialect,
        labels: &questions.labels,
        question_names: &questions.names,
        is_lenient: options.lenient,
        own: FxHashSet::default(),
    };
    let mut reservation = Reservation::new(&session.meter);
    reservation
        .resize(BYTES_A_STEP * tokens.iter().filter(|&&token| token.starts_line || is_sign(token, &scope)).count())?;
    let passages = passages(file, tokens, scope);

    let mut reader = ScriptReader {
        file,
        reader: session.reader(),
        workings: Vec::new(),
        short_labels: &questions.short_labels,
        short_answers: Vec::new(),
        is_in_short_answer: false,
        tokens,
        written_labels: FxHashMap::default(),
        label: None,
        section: String::new(),
        definition: None,
    };
    for passage in passages {
        reader.passage(passage)?;
    }
    let short_answers = std::mem::take(&mut reader.short_answers);
    let labels = std::mem::take(&mut reader.written_labels);
    let (Reading { mut statements, warnings, refused, .. }, read) = reader.finish()?;
    session.warnings.extend(warnings);
    statements.retain(|statement| statement.expression().is_none());

    let refused: FxHashMap<(u32, u32), Flaw> = refused
        .into_iter()
        .map(|(statement, fault)| ((statement.span.start, statement.span.end), unreadable(fault)))
        .collect();
    let mut workings = Vec::new();
    for Working { labels, kind, defines, lines: read_lines } in read {
        let mut lines = Vec::new();
        for line in read_lines {
            let mut readings = Vec::new();
            for LineReading { claim, term, is_likeliest, omits_prose } in line.readings {
                let term = match term {
                    Ok(statement) if let Some(flaw) = refused.get(&(statement.span.start, statement.span.end)) => {
                        Err(flaw.clone())
                    }
                    Ok(statement) => Ok(session.program.open_right_side(statement)?),
                    Err(flaw) => Err(flaw),
                };
                readings.push(LineReading { claim, term, is_likeliest, omits_prose });
            }
            lines.push(WorkingLine { number: line.number, readings });
        }
        workings.push(Working { labels, kind, defines, lines });
    }
    let mut definitions = FxHashMap::default();
    for statement in &statements {
        if let Action::Define(global) = statement.action {
            let program = &session.program;
            // An import's definitions are in another file.
            let line = if file.holds(statement.span) { file.line(statement.span.start) } else { 0 };
            definitions.insert(
                global,
                OwnDefinition { line, has_lambda: program.terms.has_lambda(program.definition(global).body) },
            );
        }
    }
    eliminate_lambdas(&mut session.program, &session.options, &mut statements)?;
    Ok(Script { workings, short_answers, labels, definitions, _reservation: reservation })
}

fn unreadable(fault: Fault) -> Flaw {
    Flaw::Unreadable(Arc::from(fault.problem), fault.span)
}

impl<'a> ScriptReader<'a, '_> {
    fn passage(&mut self, Passage { label, tokens, start, steps, follows_blank_line }: Passage<'a>) -> Fallible<()> {
        if std::mem::take(&mut self.is_in_short_answer)
            && label.is_none()
            && !follows_blank_line
            && self.goes_on(tokens)
        {
            return Ok(());
        }
        if let Some(label) = label {
            if label.name.starts_with(|c: char| c.is_ascii_digit()) {
                self.section = label.name.trim_end_matches(char::is_alphabetic).into();
            }
            self.label = Some(label);
        }
        if let Some(first) = tokens.first() {
            for label in self.labels() {
                self.written_labels.entry(label).or_insert_with(|| self.file.line(first.span.start));
            }
        }
        if let Some(label) = self.labels().into_iter().find(|label| self.short_labels.contains(label))
            && let Some(first) = tokens.first()
        {
            self.short_answers.push(ShortAnswer { label, line: self.file.line(first.span.start), tokens });
            self.label = None;
            self.is_in_short_answer = true;
            return Ok(());
        }
        if !start.is_empty() {
            self.statement(start, follows_blank_line || !steps.is_empty())?;
        }
        for (sign, readings) in steps {
            self.step(sign, readings)?;
        }
        Ok(())
    }

    /// Makes a passage part of the short answer before it, if a sign joins the two.
    fn goes_on(&mut self, tokens: &[Token]) -> bool {
        let Some((answer, first)) = self.short_answers.last_mut().zip(tokens.first()) else { return false };
        let joins = |token: &Token| matches!(token.kind, TokenKind::Arrow | TokenKind::Comma | TokenKind::Colon);
        self.is_in_short_answer = joins(first) || answer.tokens.last().is_some_and(joins);
        if self.is_in_short_answer {
            let place = |token: &Token| self.tokens.partition_point(|own| own.span.start < token.span.start);
            answer.tokens = &self.tokens[place(&answer.tokens[0])..self.tokens.len().min(place(first) + tokens.len())];
        }
        self.is_in_short_answer
    }

    /// Nothing for a statement that has no term, such as an import.
    fn read(&mut self, tokens: &[Token], is_term: bool) -> Fallible<Option<Result<Statement, Flaw>>> {
        match self.reader.read_piece(self.file, tokens, is_term) {
            Ok(None | Some(Statement { action: Action::Clear, .. })) => Ok(None),
            Ok(Some(statement)) => Ok(Some(Ok(statement))),
            Err(fault) if fault.kind() == ErrorKind::Program => Ok(Some(Err(unreadable(fault)))),
            Err(fault) => Err(fault),
        }
    }

    /// A definition in the midst of a working does not start another unless it `stands_apart`.
    fn statement(&mut self, tokens: &[Token], stands_apart: bool) -> Fallible<()> {
        self.definition = None;
        let Some(term) = self.read(tokens, false)? else { return Ok(()) };
        let defines = matches!(term, Ok(Statement { action: Action::Define(_), .. }));
        let readings = vec![LineReading { claim: None, term, is_likeliest: true, omits_prose: false }];
        let line = WorkingLine { number: self.file.line(tokens[0].span.start), readings };
        if !defines {
            self.begin_working(Some(line));
        } else if stands_apart || self.label.is_some() || self.workings.is_empty() {
            self.definition = Some(line);
        }
        Ok(())
    }

    fn step(&mut self, sign: Span, steps: Vec<Step<'a>>) -> Fallible<()> {
        if self.definition.is_some() || self.label.is_some() || self.workings.is_empty() {
            let definition = self.definition.take();
            self.begin_working(definition);
        }
        let mut readings = Vec::new();
        for Step { claim, term, is_likeliest, omits_prose } in steps {
            let term = self.read(term, true)?.unwrap_or(Err(Flaw::NoTerm));
            readings.push(LineReading { claim: Some(claim), term, is_likeliest, omits_prose });
        }
        let line = WorkingLine { number: self.file.line(sign.start), readings };
        self.workings.last_mut().expect("a working has been begun").lines.push(line);
        Ok(())
    }

    fn finish(self) -> Fallible<(Reading, Vec<Working<'a, Statement>>)> {
        Ok((self.reader.finish()?, self.workings))
    }

    /// Those of the next working.
    fn labels(&self) -> Vec<String> {
        match &self.label {
            Some(Label { name, .. }) if !self.section.is_empty() && name.starts_with(char::is_alphabetic) => {
                vec![format!("{}{name}", self.section), name.clone()]
            }
            Some(Label { name, .. }) => vec![name.clone()],
            None => Vec::new(),
        }
    }

    fn begin_working(&mut self, start: Option<WorkingLine<'a, Statement>>) {
        let labels = self.labels();
        let kind = self.label.take().map(|label| label.kind);
        let mut working = Working { labels, kind, defines: None, lines: Vec::from_iter(start) };
        if let Some(Ok(Statement { action: Action::Define(global), .. })) =
            working.lines.first().map(|line| &line.readings[0].term)
        {
            working.defines = Some(*global);
        }
        self.workings.push(working);
    }
}
