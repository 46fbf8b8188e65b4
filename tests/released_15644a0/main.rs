//! A program written against the library as released at 15644a0, and what users have stored with that release. It must
//! compile and pass, unchanged, for ever. `tests/released.rs` has the part of the library that is older.
//!
//! Messages may be reworded, so their sentences are not pinned.

mod choices;
mod data;
mod marking;
mod samples;
mod text;

use kapsi::{Answers, Error, Interpreter, Language, Line, Options};

fn with(language: Language, change: impl FnOnce(&mut Options)) -> Interpreter {
    let mut options = Options::default();
    options.language = language;
    change(&mut options);
    Interpreter::new(options)
}

fn speaking(language: Language) -> Interpreter {
    with(language, |_| {})
}

fn shown(answers: Result<Answers<'_>, Error>) -> Vec<String> {
    answers.unwrap().map(|answer| answer.unwrap().to_string()).collect()
}

/// All that a call hands to its callback.
fn gathered<T>(call: impl FnOnce(&mut dyn FnMut(T) -> bool) -> Result<(), Error>) -> Vec<T> {
    let mut items = Vec::new();
    let ended = call(&mut |item| {
        items.push(item);
        true
    });
    ended.unwrap();
    items
}

fn texts(call: impl FnOnce(&mut dyn FnMut(Line) -> bool) -> Result<(), Error>) -> Vec<String> {
    gathered(call).into_iter().map(|line| line.text).collect()
}
