//! A call or its result, on a line that is indented by its depth.

use crate::base::text::{abridged, printable};
use crate::lessons::calls::Call;

/// Deeper calls are indented no further, and have their depth as a number.
const DEEPEST: usize = 24;
const LONGEST_ARGUMENT: usize = 48;
const LONGEST_TERM: usize = 100;

pub fn call_text(Call { depth, name, arguments, result }: &Call) -> String {
    let arguments: String =
        arguments.iter().map(|argument| format!(" {}", abridged(argument, LONGEST_ARGUMENT))).collect();
    let call = abridged(&format!("{name}{arguments}"), LONGEST_TERM);
    let mut margin = "  ".repeat(DEEPEST.min(*depth));
    if *depth > DEEPEST {
        margin += &format!("[{depth}] ");
    }
    printable(&match result {
        Some(result) => format!("{margin}= {}  -- {call}", abridged(result, LONGEST_ARGUMENT)),
        None => margin + &call,
    })
}
