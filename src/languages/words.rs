//! What readers do with single words: numbers, and names that are slips for others.

use num_bigint::BigInt;

use crate::base::meter::{Meter, Stop};
use crate::base::problem::Hint;

/// The value of decimal digits. num-bigint reads in quadratic time, so a long number is read in pieces, which are
/// joined in pairs.
pub fn decimal(digits: &str, meter: &Meter) -> Result<BigInt, Stop> {
    const PIECE: usize = 1024;
    let digits = digits.trim_start_matches('0').as_bytes();
    meter.check_bits((digits.len().saturating_sub(1) as f64 * std::f64::consts::LOG2_10) as u64)?;
    let mut pieces: Vec<BigInt> = digits.rchunks(PIECE).filter_map(|piece| BigInt::parse_bytes(piece, 10)).collect();
    let mut weight: Option<BigInt> = None;
    while pieces.len() > 1 {
        let scale = match weight {
            None => BigInt::from(10).pow(PIECE as u32),
            Some(before) => &before * &before,
        };
        let mut joined = Vec::new();
        for pair in pieces.chunks(2) {
            meter.work(scale.bits())?;
            let low = &pair[0];
            joined.push(match pair.get(1) {
                Some(high) => high * &scale + low,
                None => low.clone(),
            });
        }
        pieces = joined;
        weight = Some(scale);
    }
    let number = pieces.pop().unwrap_or_default();
    meter.check_bits(number.bits())?;
    Ok(number)
}

/// The known name that `name` is most likely a slip for.
pub fn similar<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<Hint> {
    let length = name.chars().count();
    let distance = |other: &str| if other.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, other) };
    let near = known.filter(|other| length <= 60 && other.len().abs_diff(name.len()) <= length / 3 + 1);
    let (least, nearest) = near.map(|other| (distance(other), other)).min()?;
    if least <= length / 3 { Some(Hint::Similar(nearest.to_owned())) } else { None }
}
