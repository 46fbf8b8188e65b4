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

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

use rustc_hash::FxHashSet;
use serde::de::{Error, IntoDeserializer};
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::script::labels::plain_label;
use crate::base::choices::{Abstraction, Strategy};
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::problem::{Problem, SheetError};
use crate::base::span::Span;
use crate::base::text::is_unprintable;
use crate::languages::list::Language;

/// A string of the sheet, and the bytes at which it is written there.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Spanned<String>")]
pub struct SpannedString {
    pub text: String,
    pub place: Range<usize>,
}

impl From<Spanned<String>> for SpannedString {
    fn from(string: Spanned<String>) -> Self {
        Self { place: string.span(), text: string.into_inner() }
    }
}

#[derive(Clone, Debug)]
pub enum Exercise {
    Reduce(Option<Strategy>),
    Abstract(Option<Abstraction>),
    Define(Specification),
    Type,
    /// With the model answer.
    Inhabit(Option<SpannedString>),
    Free,
    Substitute,
    Show,
}

/// What a definition has to be like.
#[derive(Clone, Debug)]
pub struct Specification {
    pub such_that: Vec<SpannedString>,
    pub hidden: Vec<SpannedString>,
    pub basis: Option<String>,
    pub max_size: Option<usize>,
    pub answer: Option<SpannedString>,
}

#[derive(Clone, Debug)]
pub struct SheetEntry {
    pub label: String,
    pub marks: f64,
    /// Those of the marks that are for the working.
    pub working: f64,
    /// The term, type, equation or name that the question is about.
    pub term: SpannedString,
    pub exercise: Exercise,
    /// The bytes of the values that students must not see, each with what may stand in its place.
    pub secrets: Vec<(Range<usize>, &'static str)>,
}

impl SheetEntry {
    pub fn model_answer(&self) -> Option<&SpannedString> {
        let (Exercise::Define(Specification { answer, .. }) | Exercise::Inhabit(answer)) = &self.exercise else {
            return None;
        };
        answer.as_ref().filter(|answer| !answer.text.is_empty())
    }
}

#[derive(Clone, Debug, Default)]
pub struct SheetContents {
    pub title: Option<String>,
    pub language: Option<Language>,
    pub letters: Option<bool>,
    pub prelude: Option<bool>,
    pub definitions: Vec<SpannedString>,
    pub questions: Vec<SheetEntry>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SheetTable {
    title: Option<String>,
    language: Option<Spanned<String>>,
    letters: Option<Quotable<bool>>,
    prelude: Option<Quotable<bool>>,
    definitions: Vec<SpannedString>,
    question: Vec<Spanned<QuestionTable>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
struct QuestionTable {
    #[serde(deserialize_with = "label")]
    label: Option<String>,
    #[serde(deserialize_with = "marks")]
    marks: Option<f64>,
    reduce: Option<SpannedString>,
    strategy: Option<Spanned<String>>,
    r#abstract: Option<SpannedString>,
    algorithm: Option<Spanned<String>>,
    working: Option<Spanned<Quotable<f64>>>,
    define: Option<SpannedString>,
    such_that: Option<Spanned<Vec<SpannedString>>>,
    hidden: Option<Spanned<Vec<SpannedString>>>,
    basis: Option<Spanned<String>>,
    max_size: Option<Spanned<Quotable<usize>>>,
    answer: Option<SpannedString>,
    r#type: Option<SpannedString>,
    inhabit: Option<SpannedString>,
    free: Option<SpannedString>,
    substitute: Option<SpannedString>,
    show: Option<SpannedString>,
}

/// A number or a truth value, which may be in quotes.
struct Quotable<T>(T);

impl<'a, T: Deserialize<'a> + FromStr<Err: Display>> Deserialize<'a> for Quotable<T> {
    fn deserialize<D: Deserializer<'a>>(value: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(value)? {
            toml::Value::String(text) => text.trim().to_lowercase().parse().map(Self).map_err(D::Error::custom),
            plain => T::deserialize(plain).map(Self).map_err(|error| D::Error::custom(error.message())),
        }
    }
}

/// What is wrong, and at which bytes.
type Located<T> = Result<T, (SheetError, Option<Range<usize>>)>;

pub fn read_sheet(file: &File) -> Fallible<SheetContents> {
    parse(&file.text).map_err(|(slip, place)| Problem::InSheet(slip).at(span_in(file, place.unwrap_or(0..0))))
}

/// The span of some bytes of a file.
pub fn span_in(file: &File, place: Range<usize>) -> Span {
    file.span_of(file.text.get(place).unwrap_or(&file.text[..0]))
}

fn parse(text: &str) -> Located<SheetContents> {
    let mut table = DeTable::parse(text).map_err(|error| {
        let start = text.floor_char_boundary(error.span().map_or(0, |place| place.start));
        let line = text[text[..start].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
        (SheetError::NotToml(error.message().into(), line.contains('\\')), error.span())
    })?;
    normalize(table.get_mut())?;
    let SheetTable { title, language, letters, prelude, definitions, question: tables } =
        SheetTable::deserialize(table.into_deserializer())
            .map_err(|error| (SheetError::Invalid(error.message().into()), error.span()))?;
    let language = choice(language, Language::ALL, |_| true)?;
    let mut questions = Vec::new();
    let mut labels = FxHashSet::default();
    for (table, number) in tables.into_iter().zip(1..) {
        let place = table.span();
        let question = question(table, number)?;
        if !labels.insert(plain_label(&question.label)) {
            return Err((SheetError::LabelTwice(question.label), Some(place)));
        }
        questions.push(question);
    }
    if questions.is_empty() {
        return Err((SheetError::NoQuestions, None));
    }
    let [letters, prelude] = [letters, prelude].map(|switch| switch.map(|switch| switch.0));
    Ok(SheetContents { title, language, letters, prelude, definitions, questions })
}

/// Gives each key one type: a title that is no string is dropped, one string of definitions is an array of one, and
/// a label that is a number is its digits.
fn normalize(sheet: &mut DeTable) -> Located<()> {
    lower_keys(sheet);
    if sheet.get("title").is_some_and(|title| !title.get_ref().is_str()) {
        sheet.remove("title");
    }
    if let Some(one) = sheet.get_mut("definitions").filter(|value| !value.get_ref().is_array()) {
        *one.get_mut() = DeValue::Array([one.clone()].into_iter().collect());
    }
    let Some(questions) = sheet.get_mut("question") else { return Ok(()) };
    let DeValue::Array(questions) = questions.get_mut() else {
        return Err((SheetError::Expected("`[[question]]`, with double brackets".into()), Some(questions.span())));
    };
    for question in questions.iter_mut() {
        let DeValue::Table(question) = question.get_mut() else { continue };
        lower_keys(question);
        if let Some(label) = question.get_mut("label")
            && let DeValue::Integer(number) = label.get_ref()
        {
            *label.get_mut() = DeValue::String(number.as_str().to_owned().into());
        }
    }
    Ok(())
}

/// A key that is there in both cases stays, and is refused as unknown.
fn lower_keys(table: &mut DeTable) {
    let keys: Vec<_> = table.keys().cloned().collect();
    for key in keys {
        let lower = key.get_ref().to_ascii_lowercase();
        if !table.contains_key(&*lower)
            && let Some(value) = table.remove(&key)
        {
            table.insert(Spanned::new(key.span(), lower.into()), value);
        }
    }
}

impl QuestionTable {
    /// Refuses a key that does not go with this kind of question.
    fn check_keys(&self, kind: &str) -> Located<()> {
        let keys: [(_, _, &[&str]); 8] = [
            ("strategy", self.strategy.as_ref().map(Spanned::span), &["reduce"]),
            ("algorithm", self.algorithm.as_ref().map(Spanned::span), &["abstract"]),
            ("working", self.working.as_ref().map(Spanned::span), &["reduce", "abstract"]),
            ("such_that", self.such_that.as_ref().map(Spanned::span), &["define"]),
            ("hidden", self.hidden.as_ref().map(Spanned::span), &["define"]),
            ("basis", self.basis.as_ref().map(Spanned::span), &["define"]),
            ("max_size", self.max_size.as_ref().map(Spanned::span), &["define"]),
            ("answer", self.answer.as_ref().map(|answer| answer.place.clone()), &["define", "inhabit"]),
        ];
        match keys.into_iter().find(|(_, place, kinds)| place.is_some() && !kinds.contains(&kind)) {
            Some((key, place, kinds)) => Err((SheetError::Misplaced(key, kinds.join("` or `")), place)),
            None => Ok(()),
        }
    }

    fn specification(self, place: Range<usize>) -> Located<Specification> {
        if self.such_that.is_none() && self.hidden.is_none() {
            return Err((SheetError::Expected("`such_that`, with the equations to satisfy".into()), Some(place)));
        }
        if let Some(basis) = &self.basis
            && (basis.get_ref().is_empty()
                || !basis.get_ref().chars().all(|letter| "SKIBCW".contains(letter.to_ascii_uppercase())))
        {
            return Err((SheetError::Expected("some of the letters S, K, I, B, C and W".into()), Some(basis.span())));
        }
        Ok(Specification {
            such_that: self.such_that.map(Spanned::into_inner).unwrap_or_default(),
            hidden: self.hidden.map(Spanned::into_inner).unwrap_or_default(),
            basis: self.basis.map(|basis| basis.get_ref().to_ascii_uppercase()),
            max_size: self.max_size.map(|most| most.get_ref().0),
            answer: self.answer,
        })
    }
}

fn question(table: Spanned<QuestionTable>, number: usize) -> Located<SheetEntry> {
    let place = table.span();
    let table = table.into_inner();
    let kinds = [
        ("reduce", &table.reduce),
        ("abstract", &table.r#abstract),
        ("define", &table.define),
        ("type", &table.r#type),
        ("inhabit", &table.inhabit),
        ("free", &table.free),
        ("substitute", &table.substitute),
        ("show", &table.show),
    ];
    let given: Vec<_> = kinds.into_iter().filter_map(|(kind, term)| Some((kind, term.clone()?))).collect();
    let Ok([(kind, term)]) = <[_; 1]>::try_from(given) else {
        return Err((SheetError::NotOneTask, Some(place)));
    };
    table.check_keys(kind)?;
    let label = table.label.clone().unwrap_or(number.to_string());
    let marks = table.marks.unwrap_or(1.0);
    let working = table.working.as_ref().map_or(0.0, |working| working.get_ref().0);
    if !(0.0..=marks).contains(&working) || (4.0 * working).fract() != 0.0 {
        return Err((
            SheetError::Expected("some of the question's marks".into()),
            table.working.map(|working| working.span()),
        ));
    }
    let hidden = table.hidden.as_ref().map(|hidden| (hidden.span(), "[]"));
    let secrets = hidden.into_iter().chain(table.answer.as_ref().map(|answer| (answer.place.clone(), "''"))).collect();
    let is_single = |strategy| !matches!(strategy, Strategy::All | Strategy::Compare);
    let exercise = match kind {
        "reduce" => Exercise::Reduce(choice(table.strategy, Strategy::ALL, is_single)?),
        "abstract" => Exercise::Abstract(choice(table.algorithm, Abstraction::ALL, |by| !by.lifts())?),
        "define" => Exercise::Define(table.specification(place)?),
        "type" => Exercise::Type,
        "inhabit" => Exercise::Inhabit(table.answer),
        "free" => Exercise::Free,
        "substitute" => Exercise::Substitute,
        _ => Exercise::Show,
    };
    Ok(SheetEntry { label, marks, working, term, exercise, secrets })
}

fn choice<T: Copy + Display>(
    name: Option<Spanned<String>>,
    all: &[T],
    is_allowed: fn(T) -> bool,
) -> Located<Option<T>> {
    let Some(name) = name else { return Ok(None) };
    let allowed = all.iter().copied().filter(|&value| is_allowed(value));
    let names: Vec<String> = allowed.clone().map(|value| value.to_string()).collect();
    let found = allowed
        .zip(&names)
        .find(|(_, own)| own.eq_ignore_ascii_case(name.get_ref().trim()))
        .map(|(value, _)| Some(value));
    found.ok_or_else(|| (SheetError::Expected(format!("one of {}", names.join(", "))), Some(name.span())))
}

fn label<'a, D: Deserializer<'a>>(value: D) -> Result<Option<String>, D::Error> {
    let label = String::deserialize(value)?.trim().to_owned();
    if plain_label(&label).is_empty() || label.len() > 48 || label.contains(is_unprintable) {
        return Err(D::Error::custom("expected a short label with a letter or a digit in it"));
    }
    Ok(Some(label))
}

fn marks<'a, D: Deserializer<'a>>(value: D) -> Result<Option<f64>, D::Error> {
    match Quotable::<f64>::deserialize(value).map(|marks| marks.0) {
        // Quarters add up exactly.
        Ok(marks) if (0.0..=1e6).contains(&marks) && (4.0 * marks).fract() == 0.0 => Ok(Some(marks.abs())),
        _ => Err(D::Error::custom("expected a number of marks, such as 2 or 0.5")),
    }
}
