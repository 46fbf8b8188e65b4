//! Counts and sizes as people write them: `5M`, `100_000`, `2GiB`.

use std::ops::RangeInclusive;

/// A number with an optional K, M, G or T, each `unit` times the one before.
fn scaled(text: &str, unit: u64) -> Option<u64> {
    let text = text.replace(['_', ','], "").to_ascii_uppercase();
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, suffix) = text.split_at(digit_count);
    let letter = suffix.trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&own| own == letter)?;
    digits.parse::<u64>().ok()?.checked_mul(unit.pow(power as u32))
}

pub fn count(text: &str) -> Result<u64, &'static str> {
    scaled(text, 1000).ok_or("expected a whole number, such as 100000 or 5M")
}

pub fn size(text: &str) -> Result<u64, &'static str> {
    scaled(text, 1024).ok_or("expected a size, such as 4096, 64M or 2G")
}

/// `3`, `3..5`, `3..` or `..5`
pub fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let number =
        |digits: &str, otherwise| if digits.is_empty() && !text.is_empty() { Ok(otherwise) } else { digits.parse() };
    match (number(first, 0), number(last, usize::MAX)) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("write a number, or two such as 3..5 with the lower first".into()),
    }
}
