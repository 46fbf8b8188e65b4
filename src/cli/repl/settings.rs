//! The options that `:set` shows and changes, under the names that they have on the command line.

use kapsi::{Abstraction, Basis, Decoding, Evaluation, Format, Machine, Notation, Options, Strategy};

use crate::quantities::{count, size};

#[derive(Clone)]
pub struct Settings {
    pub options: Options,
    pub stats: bool,
}

#[rustfmt::skip]
pub const NAMES: &[&str] = &[
    "abstraction", "notation", "inline", "basis", "eval", "format", "as", "machine", "strategy", "only", "fuse", "native", "prelude", "eta", "letters", "stats", "width",
    "max-steps", "max-memory", "max-source", "max-output", "max-bits",
];

/// The words that a setting takes; none for a number.
pub fn choices(name: &str) -> Vec<&'static str> {
    macro_rules! names {
        ($type:ty $(, $more:literal)?) => { <$type>::ALL.iter().map(|value| value.name())$(.chain([$more]))?.collect() };
    }
    match name {
        "abstraction" => names!(Abstraction),
        "notation" => names!(Notation, "default"),
        "basis" => names!(Basis, "default"),
        "eval" => names!(Evaluation, "default"),
        "format" => names!(Format),
        "machine" => names!(Machine),
        "strategy" => names!(Strategy, "default"),
        "as" => names!(Decoding, "default"),
        "inline" | "fuse" | "native" | "prelude" | "eta" | "letters" | "stats" => vec!["on", "off"],
        _ => Vec::new(),
    }
}

impl Settings {
    fn switch(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "inline" => &mut self.options.inline,
            "fuse" => &mut self.options.fuse,
            "native" => &mut self.options.native,
            "prelude" => &mut self.options.prelude,
            "eta" => &mut self.options.eta,
            "letters" => &mut self.options.letters,
            "stats" => &mut self.stats,
            _ => return None,
        })
    }

    fn limit(&mut self, name: &str) -> Option<&mut u64> {
        Some(match name {
            "max-memory" => &mut self.options.limits.memory,
            "max-source" => &mut self.options.limits.source,
            "max-output" => &mut self.options.limits.output,
            "max-bits" => &mut self.options.limits.bits,
            _ => return None,
        })
    }

    pub fn get(&mut self, name: &str) -> String {
        fn or_default(value: Option<impl ToString>) -> String {
            value.map_or("default".into(), |value| value.to_string())
        }
        match name {
            "abstraction" => self.options.abstraction.to_string(),
            "notation" => or_default(self.options.notation),
            "basis" => or_default(self.options.basis),
            "eval" => or_default(self.options.evaluation),
            "format" => self.options.format.to_string(),
            "machine" => self.options.machine.to_string(),
            "strategy" => or_default(self.options.strategy),
            "only" if self.options.only.is_empty() => "default".into(),
            "only" => self.options.only.join(","),
            "as" => or_default(self.options.decoding),
            "width" => or_default(self.options.width),
            "max-steps" => or_default(self.options.limits.steps),
            _ if let Some(on) = self.switch(name) => if *on { "on" } else { "off" }.into(),
            _ => or_default(self.limit(name)),
        }
    }

    /// Takes `name value`, or an option as the command line has it: `--no-fuse`, `--eval=lazy`.
    pub fn set(&mut self, text: &str) -> Result<(), String> {
        let text = text.trim_start_matches('-');
        let (name, value) = text.split_once([' ', '=']).unwrap_or((text, "on"));
        let (name, value) = match name.strip_prefix("no-") {
            Some(name) => (name, "off"),
            None => (name, value.trim()),
        };
        let words = choices(name);
        let options = &mut self.options;
        if !words.is_empty() && !words.contains(&value) {
            return Err(format!("{name} is one of {}", words.join(", ")));
        }
        let number = || if matches!(value, "default" | "none") { Ok(None) } else { count(value).map(Some) };
        match name {
            "abstraction" => options.abstraction = Abstraction::from_name(value).unwrap_or(options.abstraction),
            "notation" => options.notation = Notation::from_name(value),
            "basis" => options.basis = Basis::from_name(value),
            "eval" => options.evaluation = Evaluation::from_name(value),
            "format" => options.format = Format::from_name(value).unwrap_or(options.format),
            "machine" => options.machine = Machine::from_name(value).unwrap_or(options.machine),
            "strategy" => options.strategy = Strategy::from_name(value),
            "only" if value == "default" => options.only.clear(),
            "only" => options.only = value.split(',').map(|name| name.trim().into()).collect(),
            "as" => options.decoding = Decoding::from_name(value),
            "width" => options.width = number()?.map(|width| width.clamp(1, u16::MAX.into()) as usize),
            "max-steps" => options.limits.steps = number()?,
            _ if let Some(on) = self.switch(name) => *on = value == "on",
            _ if let Some(limit) = self.limit(name) => *limit = size(value)?,
            _ => return Err(format!("there is no setting {name:?}; :set lists them")),
        }
        Ok(())
    }
}
