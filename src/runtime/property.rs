//! Seeded properties, for the runtime's own tests.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

/// Tries a property on the same cases every time, and says how many. It fails if it discards most of them.
pub fn check(cases: u64, property: impl Testable) -> u64 {
    let cases = cases * std::env::var("KAPSI_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let mut checker = QuickCheck::new().rng(Gen::from_size_and_seed(1 << 20, 1924)).tests(cases).max_tests(cases);
    let passed = checker.quicktest(property).unwrap_or_else(|failure| panic!("{failure:?}"));
    assert!(passed * 2 > cases, "only {passed} of {cases} cases were tried");
    cases
}

pub fn below(choices: &mut Gen, bound: u32) -> u32 {
    u32::arbitrary(choices) % bound
}
