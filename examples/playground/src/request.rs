//! What the page sends: its settings, and the view that it wants. They become an interpreter with limits fit for a
//! browser.

use kapsi::{Error, Interpreter, Io, Language, Options, SettingSpec, Sheet, Source};
use serde_json::Value;

use crate::problems::name_of_setting;

/// The editor's text has no name, so that a place in it is written `line:column`.
pub const PROGRAM: &str = "";
pub const SHEET: &str = "sheet";
pub const MEMORY: u64 = 512 << 20;
pub const RUN_STEPS: u64 = 5_000_000_000;
/// Bytes of text in one view.
pub const TEXT: u64 = 100 << 10;
const SOURCE: u64 = 2 << 20;

/// A menu or a box of the page.
pub struct Control {
    /// The library's name for it.
    pub setting: &'static str,
    /// Its name in a request, and in a link.
    pub key: &'static str,
    /// What a message calls it when it suggests no value.
    pub words: &'static str,
}

pub const CONTROLS: &[Control] = &[
    Control { setting: "lang", key: "language", words: "the Language menu" },
    Control { setting: "eval", key: "evaluation", words: "the Evaluation menu" },
    Control { setting: "abstraction", key: "algorithm", words: "the Algorithm menu" },
    Control { setting: "notation", key: "notation", words: "notation" },
    Control { setting: "basis", key: "basis", words: "basis" },
    Control { setting: "letters", key: "letters", words: "⟦letters=on⟧" },
    Control { setting: "io", key: "io", words: "the Input menu" },
];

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
        let mut options = self.dump_options();
        options.basis = None;
        options.notation.take_if(|notation| notation.is_code());
        options
    }

    pub fn dump_options(&self) -> Options {
        let mut options = Options::default();
        options.language = Language::from_name(self.text("language")).unwrap_or(options.language);
        for control in CONTROLS {
            if let Some(setting) = SettingSpec::from_name(control.setting) {
                // An empty value is refused, which leaves the default.
                _ = setting.set(&mut options, self.text(control.key));
            }
        }
        options.limits.steps = Some(RUN_STEPS);
        options.limits.memory = MEMORY;
        options.limits.source = SOURCE;
        options.limits.output = TEXT;
        options
    }

    pub fn sheet(&self) -> Result<Sheet, Error> {
        Sheet::parse(&Source::new(SHEET, self.text("sheet")))
    }

    /// One for the editor's program. Only the results say what is wrong with the sheet's definitions.
    pub fn interpreter(&self, options: Options) -> Interpreter {
        self.with_definitions(options).0
    }

    /// An interpreter that has the sheet's definitions, if there are any in the same language, and how they were read.
    pub fn with_definitions(&self, mut options: Options) -> (Interpreter, Result<(), Error>) {
        let is_in_scope =
            |sheet: &Sheet| sheet.definitions().next().is_some() && marking_options(sheet).language == options.language;
        let sheet = self.sheet().ok().filter(is_in_scope);
        options.redefine = sheet.is_some();
        let mut kapsi = interpreter(options);
        let loaded = sheet.map_or(Ok(()), |sheet| kapsi.load_definitions(&sheet));
        (kapsi, loaded)
    }

    /// The items of the lists that the program reads and writes, if it is a filter.
    pub fn io(&self) -> Option<Io> {
        Io::from_name(self.text("io")).or(self.options().language.io())
    }
}

/// Those of `kapsi check --sheet`, whatever the page's menus say.
pub fn marking_options(sheet: &Sheet) -> Options {
    let mut options = Options::default();
    options.language = Language::Lambda;
    options.limits.memory = MEMORY;
    sheet.configure(&mut options);
    options
}

pub fn interpreter(options: Options) -> Interpreter {
    let mut kapsi = Interpreter::new(options);
    kapsi.set_setting_names(name_of_setting);
    kapsi
}
