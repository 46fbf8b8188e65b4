//! Source texts, as people save them.

use std::borrow::Cow;
use std::sync::Arc;

use super::meter::Stop;
use super::reservation::Reservation;

const BUILT_IN: &str = "<built-in ";

/// A program text and the name that errors call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    identity: Option<String>,
    content: Content,
    is_expression: bool,
}

#[derive(Clone, Debug)]
enum Content {
    /// UTF-8 that needs no decoding, so that the readers can share it.
    Plain(Arc<String>),
    Encoded(Arc<Vec<u8>>),
}

/// Some DOS editors end a file with Ctrl-Z.
const END_OF_FILE: char = '\x1A';

fn has_no_width(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

fn is_other_line_end(c: char) -> bool {
    matches!(c, '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_plain(text: &str) -> bool {
    !text.ends_with(END_OF_FILE) && !text.contains(|c| has_no_width(c) || is_other_line_end(c))
}

/// Finds the file that an `#import` names: see [`Interpreter::set_importer`](crate::Interpreter::set_importer).
pub type Importer = Box<dyn FnMut(&str, &str) -> Result<Option<Source>, String> + Send>;

/// Gives the mode of a file: see [`Interpreter::set_file_modes`](crate::Interpreter::set_file_modes).
pub type FileModes = Box<dyn FnMut(&str) -> String + Send>;

impl Source {
    /// The bytes may be UTF-8, or UTF-16 with a byte order mark, with any line ends.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let content = match String::from_utf8(bytes.into()) {
            Ok(text) if is_plain(&text) => Content::Plain(Arc::new(text)),
            Ok(text) => Content::Encoded(text.into_bytes().into()),
            Err(error) => Content::Encoded(error.into_bytes().into()),
        };
        Self { name: name.into(), identity: None, content, is_expression: false }
    }

    pub(crate) fn built_in(name: &str, text: &str) -> Self {
        Self::new(format!("{BUILT_IN}{name}>"), text)
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.name.starts_with(BUILT_IN)
    }

    /// Says which file this is, however it was named, so that it is imported only once. By default its name does.
    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    /// Says that this is an expression, as at a prompt, and not a script. Only Miranda tells the two apart. A source
    /// that is made from a `&str` is an expression already.
    pub fn into_expression(self) -> Self {
        Self { is_expression: true, ..self }
    }

    pub(crate) fn is_expression(&self) -> bool {
        self.is_expression
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.content {
            Content::Plain(text) => text.as_bytes(),
            Content::Encoded(bytes) => bytes,
        }
    }

    pub(crate) fn check_length(&self, limit: u64) -> Result<(), Stop> {
        if self.bytes().len() as u64 > limit && !self.is_built_in() { Err(Stop::Source(limit)) } else { Ok(()) }
    }

    pub(crate) fn identity(&self) -> &str {
        self.identity.as_deref().unwrap_or(&self.name)
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text with `\n` for every line end and without characters of no width. What cannot be decoded becomes
    /// U+FFFD, which the readers refuse outside comments.
    /// If that takes a copy, `reservation` pays for it.
    pub(crate) fn decode(&self, reservation: &mut Reservation) -> Result<Arc<String>, Stop> {
        let bytes = match &self.content {
            Content::Plain(text) => return Ok(text.clone()),
            Content::Encoded(bytes) => bytes,
        };
        let (decoded, _, _) = encoding_rs::UTF_8.decode(bytes);
        let own_bytes = if let Cow::Owned(own) = &decoded { own.len() } else { 0 };
        reservation.resize(own_bytes + decoded.len())?;

        let mut text = String::with_capacity(decoded.len());
        let mut is_after_return = false;
        for c in decoded.chars() {
            match c {
                '\n' if is_after_return => {}
                _ if is_other_line_end(c) => text.push('\n'),
                _ if has_no_width(c) => {}
                _ => text.push(c),
            }
            is_after_return = c == '\r';
        }
        reservation.resize(text.len())?;
        text.truncate(text.trim_end_matches(END_OF_FILE).len());
        Ok(Arc::new(text))
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::new("<text>", text).into_expression()
    }
}
