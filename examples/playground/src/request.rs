//! What the page sends: its settings, and the view that it wants. They become an interpreter with limits fit for a
//! browser.

use kapsi::{Abstraction, Basis, Evaluation, Interpreter, Io, Language, Notation, Options, Source};
use serde_json::Value;

use crate::problems::name_of_setting;

/// What errors call the editor's text.
pub const PROGRAM: &str = "program";
pub const MEMORY: u64 = 512 << 20;
pub const RUN_STEPS: u64 = 5_000_000_000;
/// Bytes of text in one view.
pub const TEXT: u64 = 100 << 10;
const SOURCE: u64 = 2 << 20;

/// Sends a piece of the view to the page.
pub type Reply<'a> = &'a dyn Fn(Value);

pub struct Request(pub Value);

impl Request {
    pub fn text(&self, key: &str) -> &str {
        self.0[key].as_str().unwrap_or_default()
    }

    pub fn number(&self, key: &str) -> usize {
        self.text(key).parse().unwrap_or(0)
    }

    pub fn sources(&self) -> [Source; 1] {
        [Source::new(PROGRAM, self.text("program"))]
    }

    /// For any view. The basis, and the notations that have only S, K and I, are left to `dump_options`.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.language = Language::from_name(self.text("language")).unwrap_or(options.language);
        options.abstraction = Abstraction::from_name(self.text("algorithm")).unwrap_or(options.abstraction);
        options.notation = Notation::from_name(self.text("notation")).filter(|notation| !notation.is_code());
        options.evaluation = Evaluation::from_name(self.text("evaluation"));
        options.letters = self.text("letters") == "on";
        options.limits.steps = Some(RUN_STEPS);
        options.limits.memory = MEMORY;
        options.limits.source = SOURCE;
        options.limits.output = TEXT;
        options
    }

    pub fn dump_options(&self) -> Options {
        let mut options = self.options();
        options.notation = Notation::from_name(self.text("notation"));
        options.basis = Basis::from_name(self.text("basis"));
        options
    }

    /// The items of the lists that the program reads and writes, if it is a filter.
    pub fn io(&self) -> Option<Io> {
        Io::from_name(self.text("io")).or(self.options().language.io())
    }
}

pub fn interpreter(options: Options) -> Interpreter {
    let mut kapsi = Interpreter::new(options);
    kapsi.set_setting_names(name_of_setting);
    kapsi
}
