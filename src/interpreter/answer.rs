//! What the interpreter says about one statement.

use crate::options::Format;
use std::fmt;

/// A result, a dump or a type. It displays in the [`Format`] of the options, without a final newline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The name that the statement defines.
    pub name: Option<String>,
    /// The type, if types were asked for or the format shows them.
    pub signature: Option<String>,
    /// The value or the combinator form.
    pub value: Option<String>,
    /// The numeral and the definitions that have this normal form.
    pub known_as: Vec<String>,
    /// What the text format puts before the value or the type.
    pub(super) before: String,
    pub(super) format: Format,
}

impl Answer {
    pub(super) fn new(format: Format, name: Option<String>) -> Self {
        Self { name, signature: None, value: None, known_as: Vec::new(), before: String::new(), format }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.format {
            Format::Text => {
                let main = self.value.as_deref().or(self.signature.as_deref()).unwrap_or_default();
                write!(f, "{}{main}", self.before)?;
                if self.known_as.is_empty() { Ok(()) } else { write!(f, "  -- {}", self.known_as.join(", ")) }
            }
            Format::Json => {
                let mut object = serde_json::json!({"name": self.name, "type": self.signature, "value": self.value});
                if !self.known_as.is_empty() {
                    object["known_as"] = self.known_as.clone().into();
                }
                object.fmt(f)
            }
            _ => {
                let mut lines = [&self.name, &self.signature, &self.value].into_iter().flatten();
                f.write_str(lines.next().map_or("", String::as_str))?;
                lines.try_for_each(|line| write!(f, "\n{line}"))
            }
        }
    }
}
