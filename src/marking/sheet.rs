//! A sheet of questions, as a lecturer writes it.
//!
//! ```toml
//! language = "ski"
//! definitions = "Z x y = y (x y)"
//!
//! [[question]]
//! label = "1"
//! reduce = "SKKx"
//! marks = 2
//! ```

use rustc_hash::FxHashSet;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::script::labels::plain_label;
use crate::base::choices::{Abstraction, Strategy};
use crate::base::files::File;
use crate::base::problem::{Fallible, Fault, Hint, Problem, SheetSlip};
use crate::base::span::Span;
use crate::base::text::is_unprintable;
use crate::languages::list::Language;
use crate::languages::words::similar;

const SHEET_KEYS: &[&str] = &["title", "language", "definitions", "letters", "question"];
const QUESTION_KEYS: &[&str] = &["label", "marks", "reduce", "strategy", "abstract", "algorithm"];

/// A string of the sheet, and the bytes at which it is written there.
#[derive(Clone, Debug)]
pub struct Quotation {
    pub text: String,
    pub place: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Exercise {
    Reduce(Option<Strategy>),
    Abstract(Option<Abstraction>),
}

#[derive(Clone, Debug)]
pub struct SetQuestion {
    pub label: String,
    pub marks: f64,
    pub term: Quotation,
    pub exercise: Exercise,
}

#[derive(Clone, Debug, Default)]
pub struct SheetContents {
    pub title: Option<String>,
    pub language: Option<Language>,
    pub letters: Option<bool>,
    pub definitions: Vec<Quotation>,
    pub questions: Vec<SetQuestion>,
}

type Setting<'a> = Spanned<DeValue<'a>>;

struct SheetReader<'a> {
    file: &'a File,
}

pub fn read_sheet(file: &File) -> Fallible<SheetContents> {
    let reader = SheetReader { file };
    let table = DeTable::parse(&file.text)
        .map_err(|error| reader.slip(SheetSlip::NotToml(error.message().into()), error.span().unwrap_or(0..0)))?;
    reader.sheet(table.get_ref())
}

/// The span of some bytes of a file.
pub fn span_in(file: &File, place: Range<usize>) -> Span {
    file.span_of(file.text.get(place).unwrap_or(&file.text[..0]))
}

impl SheetReader<'_> {
    fn slip(&self, slip: SheetSlip, place: Range<usize>) -> Fault {
        Problem::InSheet(slip).at(span_in(self.file, place))
    }

    fn expected(&self, what: impl Into<String>, value: &Setting) -> Fault {
        self.slip(SheetSlip::Expected(what.into()), value.span())
    }

    fn check_keys(&self, table: &DeTable, known: &'static [&'static str]) -> Fallible<()> {
        let Some(key) = table.keys().find(|key| !known.contains(&&**key.get_ref())) else { return Ok(()) };
        let hint = similar(key.get_ref(), known.iter().copied()).unwrap_or(Hint::OneOf(known));
        Err(self.slip(SheetSlip::UnknownKey(key.get_ref().to_string(), hint), key.span()))
    }

    fn string(&self, value: &Setting) -> Fallible<Quotation> {
        let text = value.get_ref().as_str().ok_or_else(|| self.expected("a string", value))?;
        Ok(Quotation { text: text.into(), place: value.span() })
    }

    fn choice<T: Copy + std::fmt::Display>(&self, value: Option<&Setting>, choices: &[T]) -> Fallible<Option<T>> {
        let Some(value) = value else { return Ok(None) };
        let names: Vec<String> = choices.iter().map(T::to_string).collect();
        match names.iter().position(|name| Some(&**name) == value.get_ref().as_str()) {
            Some(index) => Ok(Some(choices[index])),
            None => Err(self.expected(format!("one of {}", names.join(", ")), value)),
        }
    }

    fn sheet(&self, table: &DeTable) -> Fallible<SheetContents> {
        self.check_keys(table, SHEET_KEYS)?;
        let mut sheet =
            SheetContents { language: self.choice(table.get("language"), Language::ALL)?, ..SheetContents::default() };
        sheet.title = table.get("title").and_then(|title| title.get_ref().as_str()).map(str::to_owned);
        if let Some(letters) = table.get("letters") {
            sheet.letters = Some(letters.get_ref().as_bool().ok_or_else(|| self.expected("true or false", letters))?);
        }
        if let Some(definitions) = table.get("definitions") {
            let texts = definitions.get_ref().as_array().map_or(std::slice::from_ref(definitions), |array| array);
            sheet.definitions = texts.iter().map(|text| self.string(text)).collect::<Fallible<_>>()?;
        }
        let questions = table.get("question").ok_or_else(|| self.slip(SheetSlip::NoQuestions, 0..0))?;
        let tables = questions
            .get_ref()
            .as_array()
            .ok_or_else(|| self.expected("`[[question]]`, with double brackets", questions))?;
        let mut labels = FxHashSet::default();
        for (table, number) in tables.iter().zip(1..) {
            let question = self.question(table, number)?;
            if !labels.insert(plain_label(&question.label)) {
                return Err(self.slip(SheetSlip::LabelTwice(question.label), table.span()));
            }
            sheet.questions.push(question);
        }
        if sheet.questions.is_empty() { Err(self.slip(SheetSlip::NoQuestions, questions.span())) } else { Ok(sheet) }
    }

    fn question(&self, value: &Setting, number: usize) -> Fallible<SetQuestion> {
        let table = value.get_ref().as_table().ok_or_else(|| self.expected("a table", value))?;
        self.check_keys(table, QUESTION_KEYS)?;
        let (term, exercise, foreign) = match (table.get("reduce"), table.get("abstract")) {
            (Some(term), None) => {
                let single: Vec<_> = Strategy::ALL
                    .iter()
                    .copied()
                    .filter(|own| !matches!(own, Strategy::All | Strategy::Compare))
                    .collect();
                (term, Exercise::Reduce(self.choice(table.get("strategy"), &single)?), "algorithm")
            }
            (None, Some(term)) => {
                let by_rules: Vec<_> = Abstraction::ALL.iter().copied().filter(|own| !own.lifts()).collect();
                (term, Exercise::Abstract(self.choice(table.get("algorithm"), &by_rules)?), "strategy")
            }
            _ => return Err(self.slip(SheetSlip::NotOneTask, value.span())),
        };
        if let Some(setting) = table.get(foreign) {
            return Err(self.slip(SheetSlip::Misplaced(foreign), setting.span()));
        }
        let label = table.get("label").map_or(Ok(number.to_string()), |label| self.label(label))?;
        let marks = table.get("marks").map_or(Ok(1.0), |marks| self.marks(marks))?;
        Ok(SetQuestion { label, marks, term: self.string(term)?, exercise })
    }

    fn label(&self, value: &Setting) -> Fallible<String> {
        let label = match value.get_ref() {
            DeValue::Integer(number) => number.as_str(),
            other => other.as_str().unwrap_or_default().trim(),
        };
        if plain_label(label).is_empty() || label.len() > 48 || label.contains(is_unprintable) {
            return Err(self.expected("a short label with a letter or a digit in it", value));
        }
        Ok(label.into())
    }

    fn marks(&self, value: &Setting) -> Fallible<f64> {
        let digits = match value.get_ref() {
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            DeValue::Float(number) => number.as_str(),
            _ => "",
        };
        match digits.parse::<f64>() {
            // Quarters add up exactly.
            Ok(marks) if (0.0..=1e6).contains(&marks) && (4.0 * marks).fract() == 0.0 => Ok(marks.abs()),
            _ => Err(self.expected("a number of marks, such as 2 or 0.5", value)),
        }
    }
}
