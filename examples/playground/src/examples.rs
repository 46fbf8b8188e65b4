//! The menu of examples.

use kapsi::Language;
use serde_json::{Value, json};

macro_rules! example {
    ($title:literal, $file:literal) => {
        ($title, $file, include_str!(concat!("../../", $file)))
    };
}

/// The page opens on the first, which alone is run lazily against its language's habit.
const EXAMPLES: &[(&str, &str, &str)] = &[
    example!("Sharing", "square.iswim"),
    example!("Ackermann's function", "ackermann.mini"),
    example!("Largest prime factor", "largest-prime-factor.mini"),
    example!("Memoised Fibonacci", "fibonacci.mini"),
    example!("Lists from functions", "exercises/3-lists.mini"),
    example!("Sorting", "sort.lc"),
    example!("Mutual recursion", "course/mutual-recursion.lc"),
    example!("Factorial by value", "factorial.l"),
    example!("An endless list of primes", "sieve.iswim"),
    example!("Exceptions", "course/exceptions.iswim"),
    example!("The state monad", "course/state-monad.iswim"),
    example!("Powers of numerals", "power.lam"),
];

pub fn all() -> Vec<Value> {
    let entry = |(index, &(title, file, program))| {
        let language = Language::of_file(file).map(Language::name);
        let evaluation = if index == 0 { "lazy" } else { "" };
        json!({"title": title, "program": program, "language": language, "evaluation": evaluation})
    };
    EXAMPLES.iter().enumerate().map(entry).collect()
}
