//! Counts and sizes as people write them: `5M`, `100_000`, `2GiB`.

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
