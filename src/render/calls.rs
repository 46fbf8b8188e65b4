//! A log of calls, a line each, indented by depth.

use serde_json::json;

use super::output::Output;
use crate::base::choices::Format;
use crate::base::meter::{Meter, Stop};
use crate::base::text::{abridged, printable};
use crate::languages::notation::PairNotation;
use crate::languages::profile::Results;
use crate::print::data::print_sketch;
use crate::runtime::tracking::call_log::CallEvent;
use crate::session::options::Options;

/// Deeper calls are indented no further, and have their depth as a number.
const DEEPEST: usize = 24;
const LONGEST_ARGUMENT: usize = 48;
const LONGEST_TERM: usize = 100;

/// `value` is that of the whole expression, if it has one.
pub fn show_calls(
    out: &mut Output,
    options: &Options,
    meter: &Meter,
    calls: Vec<CallEvent>,
    value: Option<&str>,
) -> Result<(), Stop> {
    let pairs = if let Results::Data(pairs) = options.profile().results { pairs } else { PairNotation::Comma };
    let is_json = options.format == Format::Json;
    let mut bytes = 0;
    for CallEvent { depth, name, arguments, result } in calls {
        let arguments: Vec<String> = arguments.into_iter().map(|sketch| print_sketch(sketch, pairs, true)).collect();
        let result = result.map(|sketch| print_sketch(sketch, pairs, false));
        let line = if is_json {
            json!({"depth": depth, "function": name, "arguments": arguments, "result": result}).to_string()
        } else {
            printable(&text(depth, name, &arguments, result))
        };
        bytes += line.len() as u64 + 1;
        meter.check_output(bytes)?;
        out.line(line)?;
    }
    match value {
        Some(value) if is_json => out.line(json!({"value": value})),
        Some(value) => out.line(format!("→ {value}")),
        None => Ok(()),
    }
}

fn text(depth: usize, mut call: String, arguments: &[String], result: Option<String>) -> String {
    for argument in arguments {
        call += &format!(" {}", abridged(argument, LONGEST_ARGUMENT));
    }
    let call = abridged(&call, LONGEST_TERM);
    let mut margin = "  ".repeat(depth.min(DEEPEST));
    if depth > DEEPEST {
        margin += &format!("[{depth}] ");
    }
    match result {
        Some(result) => format!("{margin}= {}  -- {call}", abridged(&result, LONGEST_ARGUMENT)),
        None => margin + &call,
    }
}
