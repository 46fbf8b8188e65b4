//! Source texts, as people save them, and places in them.

use crate::meter::{Meter, Stop};

const BUILT_IN: &str = "<built-in ";

/// A program text and the name that errors call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    identity: Option<String>,
    bytes: Vec<u8>,
}

/// Finds the file that an `#import` names: see [`Interpreter::set_importer`](crate::Interpreter::set_importer).
pub type Importer = Box<dyn FnMut(&str, &str) -> Result<Option<Source>, String> + Send>;

impl Source {
    /// The bytes may be UTF-8, or UTF-16 with a byte order mark, with any line ends.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), identity: None, bytes: bytes.into() }
    }

    pub(crate) fn built_in(name: &str, text: &str) -> Self {
        Self::new(format!("{BUILT_IN}{name}>"), text)
    }

    /// Says which file this is, however it was named, so that it is imported only once. By default its name does.
    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn check_length(&self, limit: u64) -> Result<(), Stop> {
        if self.bytes.len() as u64 > limit && !self.name.starts_with(BUILT_IN) {
            Err(Stop::Source(limit))
        } else {
            Ok(())
        }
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
    pub(crate) fn decode(&self) -> String {
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        };
        let mut text: String = match &self.bytes[..] {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
            bytes => String::from_utf8_lossy(bytes).into_owned(),
        };
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() {
            text.retain(|c| !matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}'));
            text = text.replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
        }
        // Some DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\x1A').len());
        text
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::new("<text>", text)
    }
}

/// Bytes of the sources, which are numbered one after another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of what no source has: no source starts at 0.
    pub const NOWHERE: Self = Self { start: 0, end: 0 };

    pub fn to(self, other: Self) -> Self {
        if self == Self::NOWHERE || other == Self::NOWHERE {
            return if self == Self::NOWHERE { other } else { self };
        }
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// A decoded source.
pub struct File {
    pub name: String,
    pub text: String,
    start: u32,
}

impl File {
    /// The span of `piece`, which is a slice of the text.
    pub fn span_of(&self, piece: &str) -> Span {
        let start = self.start + (piece.as_ptr() as usize - self.text.as_ptr() as usize) as u32;
        Span { start, end: start + piece.len() as u32 }
    }

    pub fn offset(&self, position: u32) -> usize {
        (position - self.start) as usize
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.offset(span.start)..self.offset(span.end).min(self.text.len())]
    }
}

#[derive(Default)]
pub struct Files(pub Vec<std::sync::Arc<File>>);

impl Files {
    pub fn add(&mut self, source: &Source, meter: &Meter) -> Result<std::sync::Arc<File>, Stop> {
        let start = self.0.last().map_or(1, |file| file.start + file.text.len() as u32 + 1);
        // Spans have 32 bits, and decoding can make three bytes of one.
        let limit = meter.limits.source.min(u64::from(u32::MAX - start) / 3 - 1);
        source.check_length(limit)?;
        self.0.push(File { name: source.name.clone(), text: source.decode(), start }.into());
        Ok(self.0[self.0.len() - 1].clone())
    }

    pub fn find(&self, span: Span) -> Option<&File> {
        let after = self.0.partition_point(|file| file.start <= span.start);
        Some(&self.0[after.checked_sub(1)?])
    }
}

/// Whether a character could disturb a terminal, or stands for bytes that were no text.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | char::REPLACEMENT_CHARACTER)
}

/// The character that a PDF or a word processor has replaced by this one, if it is such a look-alike.
pub fn plain_form(c: char) -> Option<&'static str> {
    const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    Some(match c {
        '\0'..='\x7F' => return None,
        // Thirteen mathematical alphabets follow each other: bold, italic and so on.
        '𝐀'..='𝚣' => &LETTERS[(c as usize - '𝐀' as usize) % 52..][..1],
        'ℎ' => "h",
        '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴' | 'ƛ' => "λ",
        '𝛋' | '𝜅' | '𝜿' | 'ϰ' => "κ",
        '𝛙' | '𝜓' | '𝝍' => "ψ",
        '\u{2126}' | '𝛀' | '𝛺' => "Ω",
        '−' | '–' | '‐' | '‑' => "-",
        '—' => "--",
        '→' | '⟶' | '↦' => "->",
        '′' | '’' | 'ʹ' => "'",
        '″' => "''",
        '“' | '”' | '„' => "\"",
        '‘' | 'ˋ' => "`",
        '∗' | '×' | '⋅' | '·' => "*",
        '≤' => "<=",
        '≥' => ">=",
        '≔' => ":=",
        '∼' | '˜' => "~",
        'ˆ' => "^",
        '（' => "(",
        '）' => ")",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬀ' => "ff",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        _ => return None,
    })
}
