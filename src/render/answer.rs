//! What the interpreter says about one statement.

use std::fmt;
use std::sync::Arc;

use serde_json::json;

use crate::base::choices::Format;
use crate::base::meter::{Meter, Stop};
use crate::languages::notation::left_side;
use crate::print::page::{Page, Printed};
use crate::print::style::Style;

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
    /// The parameters, if the statement defines a rule.
    pub parameters: Vec<String>,
    /// The size of a term that a search has found.
    pub leaves: Option<u32>,
    /// What the text format puts before the value or the type, and in a comment after it.
    pub(crate) before: String,
    pub(crate) remark: Option<String>,
    format: Format,
}

impl Answer {
    pub(crate) fn new(format: Format, name: Option<&str>) -> Self {
        let name = name.map(str::to_owned);
        Self {
            name,
            signature: None,
            value: None,
            known_as: Vec::new(),
            parameters: Vec::new(),
            leaves: None,
            before: String::new(),
            remark: None,
            format,
        }
    }

    /// A line of a program, which defines `name` if there is one. `print` writes its term.
    pub(crate) fn program_line<'a>(
        style: Style,
        meter: &'a Arc<Meter>,
        name: Option<&str>,
        parameters: &[String],
        print: impl FnOnce(Page<'a>) -> Result<Printed, Stop>,
    ) -> Result<Self, Stop> {
        let syntax = style.spelling.syntax;
        let head = name.map(|name| left_side(name, parameters));
        let text = print(style.page(meter, &syntax.line_start(head.as_deref(), "")))?.text;
        Ok(Self {
            before: syntax.line_start(head.as_deref(), &text),
            value: Some(text),
            parameters: parameters.to_vec(),
            ..Self::new(style.format, name)
        })
    }

    /// Ends a JSON object, with the fields that only some answers have.
    fn close_json(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (key, list) in [("known_as", &self.known_as), ("parameters", &self.parameters)] {
            if !list.is_empty() {
                write!(f, ",\"{key}\":{}", json!(list))?;
            }
        }
        if let Some(leaves) = self.leaves {
            write!(f, ",\"leaves\":{leaves}")?;
        }
        f.write_str("}")
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.format {
            Format::Text => {
                let main = self.value.as_deref().or(self.signature.as_deref()).unwrap_or_default();
                write!(f, "{}{main}", self.before)?;
                match &self.remark {
                    Some(remark) => write!(f, "  -- {remark}"),
                    None if self.known_as.is_empty() => Ok(()),
                    None => write!(f, "  -- {}", self.known_as.join(", ")),
                }
            }
            Format::Tree => {
                write!(f, "{{\"name\":{},\"tree\":{}", json!(self.name), self.value.as_deref().unwrap_or("null"))?;
                self.close_json(f)
            }
            Format::Json => {
                let fields =
                    [("{\"name\":", &self.name), (",\"type\":", &self.signature), (",\"value\":", &self.value)];
                for (key, text) in fields {
                    f.write_str(key)?;
                    write_json(f, text.as_deref())?;
                }
                self.close_json(f)
            }
            _ => {
                let mut separator = "";
                for line in [&self.name, &self.signature, &self.value].into_iter().flatten() {
                    write!(f, "{separator}{line}")?;
                    separator = "\n";
                }
                Ok(())
            }
        }
    }
}

/// Writes a JSON string or `null`, a piece at a time, so that a long result is not held twice.
fn write_json(f: &mut fmt::Formatter<'_>, text: Option<&str>) -> fmt::Result {
    let Some(mut rest) = text else { return f.write_str("null") };
    f.write_str("\"")?;
    while !rest.is_empty() {
        let (piece, later) = rest.split_at(rest.floor_char_boundary(1 << 16));
        let quoted = json!(piece).to_string();
        f.write_str(&quoted[1..quoted.len() - 1])?;
        rest = later;
    }
    f.write_str("\"")
}
