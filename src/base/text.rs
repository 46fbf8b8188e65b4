//! Characters that need care, in sources and in messages.

use std::ops::Range;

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

/// Text that is safe to send to a terminal.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        '\0'..='\x1F' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

/// The start of a text that may be very long.
pub fn abridged(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The bytes of each line of a text, which are no wider than `most` by this measure of a character. They are broken at
/// blanks if they can be.
pub fn wrapped_by(text: &str, most: f32, width: fn(char) -> f32) -> Vec<Range<usize>> {
    let mut starts = vec![0];
    let mut word_start = 0;
    let mut taken = 0.0;
    for word in text.split_inclusive(' ') {
        let is_too_long = taken + word.trim_end().chars().map(width).sum::<f32>() > most;
        for (at, c) in word.char_indices() {
            if taken > 0.0 && (at == 0 && is_too_long || c != ' ' && taken + width(c) > most) {
                starts.push(word_start + at);
                taken = 0.0;
            }
            taken += width(c);
        }
        word_start += word.len();
    }
    starts.push(text.len());
    starts.windows(2).map(|two| two[0]..two[0] + text[two[0]..two[1]].trim_end().len()).collect()
}

/// The lines of a text that are no wider than so many columns.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let lines = wrapped_by(text, columns as f32, |c| unicode_width::UnicodeWidthChar::width(c).unwrap_or(0) as f32);
    lines.into_iter().map(|line| text[line].to_owned()).collect()
}
