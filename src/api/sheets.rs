//! Sheets of questions, and marking against them.

use toml_parser::lexer::TokenKind;

use super::runner::{Runner, context};
use crate::base::choices::Format;
use crate::base::fault::Fault;
use crate::base::files::Files;
use crate::base::meter::{Limits, Meter};
use crate::base::source::Source;
use crate::languages::list::Language;
use crate::marking::exam::{check_model_answers, examine};
use crate::marking::grading::check_strategy;
use crate::marking::model_answer::model_answer;
use crate::marking::question::{PreparedQuestion, prepare, read_definitions};
use crate::marking::sheet::{Exercise, SheetContents, Specification, read_sheet};
use crate::print::style::Style;
use crate::render::document::Document;
use crate::render::marks::Marks;
use crate::render::output::{Line, Output};
use crate::render::report::Error;
use crate::render::settings::SettingNames;
use crate::session::options::Options;
use crate::term::program::Checkpoint;

pub(super) const NO_WORKINGS: &str =
    "`check` marks workings on λ terms and combinators, which this language has no way to write; try {lang iswim}";

/// A lecturer's questions, from a file of TOML.
#[derive(Clone, Debug)]
pub struct Sheet {
    source: Source,
    text: String,
    contents: SheetContents,
}

/// One question of a [`Sheet`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SheetQuestion {
    /// What a working starts with to answer it.
    pub label: String,
    /// What is to be done with the term, in words.
    pub task: String,
    /// As it is written.
    pub term: String,
    /// What a working starts from, if the answer is a working from the term. Otherwise it is empty.
    pub start: String,
    /// What it can earn.
    pub marks: f64,
}

impl Sheet {
    /// Reads a sheet. Its terms are read only when an [`Examiner`] is made for it.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        let meter = Meter::new(&Limits::default());
        let mut files = Files::default();
        let contents = files.add(source, &meter).map_err(Fault::from).and_then(|file| Ok((read_sheet(&file)?, file)));
        match contents {
            Ok((contents, file)) => Ok(Self { source: source.clone(), text: file.text.to_string(), contents }),
            Err(fault) => Err(Error::new(fault, &files, SettingNames::default())),
        }
    }

    /// The language that it names.
    pub fn language(&self) -> Option<Language> {
        self.contents.language
    }

    /// Makes options fit it, where it says what its language, `letters` and `prelude` are.
    pub fn configure(&self, options: &mut Options) {
        options.language = self.contents.language.unwrap_or(options.language);
        options.letters = self.contents.letters.unwrap_or(options.letters);
        options.prelude = self.contents.prelude.unwrap_or(options.prelude);
    }

    /// Its title.
    pub fn title(&self) -> Option<&str> {
        self.contents.title.as_deref()
    }

    /// The definitions that every working may use, as they are written.
    pub fn definitions(&self) -> impl Iterator<Item = &str> {
        self.contents.definitions.iter().map(|quotation| &*quotation.text)
    }

    /// Its questions, to be put to a student.
    pub fn questions(&self) -> Vec<SheetQuestion> {
        let questions = self.contents.questions.iter().map(|set| SheetQuestion {
            label: set.label.clone(),
            task: match &set.exercise {
                Exercise::Reduce(None) => "Reduce".into(),
                Exercise::Reduce(Some(strategy)) => format!("Reduce, by the strategy {strategy}"),
                Exercise::Abstract(None) => "Remove the λs".into(),
                Exercise::Abstract(Some(algorithm)) => format!("Remove the λs, by the algorithm {algorithm}"),
                Exercise::Define(wanted) => definition_task(&set.term.text, wanted),
                Exercise::Type => "Give the principal type, or `none`, of".into(),
                Exercise::Inhabit(_) => "Give a closed term of the type".into(),
                Exercise::Free => "List the free variables of".into(),
                Exercise::Substitute => "Carry out the substitution".into(),
                Exercise::Show => "Show that".into(),
            },
            term: match &set.exercise {
                Exercise::Define(wanted) => {
                    wanted.such_that.iter().map(|equation| &*equation.text).collect::<Vec<_>>().join("; ")
                }
                _ => set.term.text.clone(),
            },
            start: match set.exercise {
                Exercise::Reduce(_) | Exercise::Abstract(_) | Exercise::Substitute => set.term.text.clone(),
                _ => String::new(),
            },
            marks: set.marks,
        });
        questions.collect()
    }

    /// Its text without the hidden equations, the model answers and the comments, to hand to students.
    pub fn for_students(&self) -> String {
        let mut secrets: Vec<_> = self.contents.questions.iter().flat_map(|question| &question.secrets).collect();
        secrets.sort_by_key(|(place, _)| place.start);
        let mut text = String::new();
        let mut end = 0;
        for (place, blank) in secrets {
            text.extend([&self.text[end..place.start], *blank]);
            end = place.end;
        }
        text += &self.text[end..];
        let tokens = toml_parser::Source::new(&text).lex().filter(|token| token.kind() != TokenKind::Comment);
        tokens.map(|token| &text[token.span().start()..token.span().end()]).collect()
    }

    /// The label of each question.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.contents.questions.iter().map(|question| &*question.label)
    }
}

fn definition_task(name: &str, wanted: &Specification) -> String {
    let basis = wanted.basis.as_ref().map(|basis| format!(" from {basis} alone")).unwrap_or_default();
    let size = wanted.max_size.map(|most| format!(", with at most {most} leaves,")).unwrap_or_default();
    format!("Define {name}{basis}{size} such that")
}

/// Keeps a sheet's definitions, which are read as the sheet says.
pub(super) fn load_definitions(runner: &mut Runner, sheet: &Sheet) -> Result<(), Error> {
    let own = runner.session.options.clone();
    let mut options = own.clone();
    sheet.configure(&mut options);
    runner.session.set_options(options.clone());
    let read = runner.begin(|session| {
        let file = session.program.add_file(&sheet.source)?;
        read_definitions(session, &file, &sheet.contents)
    });
    runner.session.set_options(Options { letters: own.letters, ..options });
    read.map(drop)
}

/// Marks scripts against one sheet. When it is dropped, the interpreter forgets the sheet's definitions.
pub struct Examiner<'a> {
    runner: &'a mut Runner,
    questions: Vec<PreparedQuestion>,
    checkpoint: Checkpoint,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(runner: &'a mut Runner, sheet: &Sheet) -> Result<Self, Error> {
        let mut options = runner.session.options.clone();
        sheet.configure(&mut options);
        runner.session.set_options(options);
        let (questions, checkpoint) = runner.begin(|session| {
            session.options.refuse_for_scripts(NO_WORKINGS)?;
            check_strategy(&session.options)?;
            let file = session.program.add_file(&sheet.source)?;
            let questions = prepare(session, &file, &sheet.contents)?;
            check_model_answers(session, &file, &questions)?;
            Ok(questions)
        })?;
        Ok(Self { runner, questions, checkpoint })
    }

    /// Marks one student's script.
    pub fn mark(&mut self, script: &Source) -> Result<Marks, Error> {
        let naming = self.runner.naming;
        self.runner.call(|session| {
            let examined = examine(session, &self.questions, script)?;
            Ok(Marks::of(&self.questions, examined, context(session, naming)))
        })
    }

    /// What in the sheet, or in the last script, is valid but probably not what was meant.
    pub fn warnings(&self) -> &[Error] {
        &self.runner.warnings
    }

    /// Hands `out` a model answer to each question, as text or LaTeX, until that gives `false`.
    pub fn answers(&mut self, mut out: impl FnMut(Line) -> bool) -> Result<(), Error> {
        self.runner.call(|session| {
            session.options.check_format(&[Format::Text, Format::Latex])?;
            let style = Style { width: None, ..session.options.style() };
            for (index, question) in self.questions.iter().enumerate() {
                let mut document = Document::new(style, Output::new(&mut out, session.meter.clone()));
                if index > 0 {
                    document.out.line("")?;
                }
                document.model_answer(&question.set.label, model_answer(session, question)?, &session.meter)?;
                document.finish(None)?;
            }
            Ok(())
        })
    }
}

impl Drop for Examiner<'_> {
    fn drop(&mut self) {
        self.runner.session.undo(self.checkpoint);
    }
}
