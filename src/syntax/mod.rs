//! The readers: from text to statements of a [`Program`](crate::program::Program).

pub mod blc;
pub mod mini;
pub mod untyped;

use crate::error::Hint;
use crate::meter::{Meter, Stop};
use num_bigint::BigInt;

/// The value of decimal digits. num-bigint reads in quadratic time, so a long number is read in pieces, which are
/// joined in pairs.
fn decimal(digits: &str, meter: &Meter) -> Result<BigInt, Stop> {
    const PIECE: usize = 1024;
    let digits = digits.trim_start_matches('0').as_bytes();
    meter.check_bits((digits.len().saturating_sub(1) as f64 * std::f64::consts::LOG2_10) as u64)?;
    let mut pieces: Vec<BigInt> = digits.rchunks(PIECE).filter_map(|piece| BigInt::parse_bytes(piece, 10)).collect();
    let mut weight = None;
    while pieces.len() > 1 {
        let scale = weight.take().map_or_else(|| BigInt::from(10).pow(PIECE as u32), |scale| &scale * &scale);
        let mut joined = Vec::new();
        for pair in pieces.chunks(2) {
            meter.work(scale.bits())?;
            joined.push(pair.get(1).map_or_else(|| pair[0].clone(), |high| high * &scale + &pair[0]));
        }
        (pieces, weight) = (joined, Some(scale));
    }
    let number = pieces.pop().unwrap_or_default();
    meter.check_bits(number.bits())?;
    Ok(number)
}

/// The known name that `name` is most likely a slip for.
pub fn similar<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<Hint> {
    let length = name.chars().count();
    let distance = |other: &str| match other {
        _ if other.eq_ignore_ascii_case(name) => 0,
        _ => strsim::osa_distance(name, other),
    };
    let near = known.filter(|other| length <= 60 && other.len().abs_diff(name.len()) <= length / 3 + 1);
    let best = near.map(|other| (distance(other), other)).min().filter(|&(distance, _)| distance <= length / 3)?;
    Some(Hint::Similar(best.1.to_owned()))
}
