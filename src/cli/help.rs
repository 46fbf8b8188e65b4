//! Makes each subcommand's `--help` list only the common options that it uses. It accepts the others with a warning.

use clap::{Command, CommandFactory};

use crate::arguments::Arguments;

/// Those of every subcommand that reads a program.
const READING: [&str; 9] =
    ["lang", "prelude", "letters", "format", "output", "color", "max-memory", "max-source", "max-output"];

/// A subcommand's further options, and its language when no file has a known extension.
fn own_options(subcommand: &str) -> Option<(&'static [&'static str], &'static str)> {
    Some(match subcommand {
        "explain" => (&["abstraction", "notation", "eval", "width", "max-steps", "max-bits"], "mini"),
        "trace" => (&["abstraction", "notation", "eval", "eta", "width", "stats", "max-steps", "max-bits"], "mini"),
        "inspect" => (&["abstraction", "notation", "eta", "width"], "lambda"),
        "equal" => (&["abstraction", "eval", "fuse", "native", "stats", "max-steps", "max-bits"], "lambda"),
        "check" => (&["abstraction", "eval", "eta", "stats", "notation", "max-steps"], "lambda"),
        "find" => (&["abstraction", "notation", "width", "stats", "max-steps"], "ski"),
        "cps" => (&["eval", "width", "max-bits"], "iswim"),
        _ => return None,
    })
}

fn uses(subcommand: &str, option: &str) -> bool {
    match own_options(subcommand) {
        Some((own, _)) => READING.contains(&option) || own.contains(&option),
        None if subcommand == "prelude" => ["lang", "prelude", "eval", "format", "output"].contains(&option),
        None => option == "output",
    }
}

/// The common options that have no effect on a subcommand. A limit is a safeguard, which is never out of place.
pub fn unused_options(subcommand: &str) -> Vec<String> {
    let command = Arguments::command();
    let common =
        command.get_arguments().filter(|option| option.is_global_set()).map(|option| option.get_id().to_string());
    common.filter(|option| !uses(subcommand, option) && !option.starts_with("max-") && option != "color").collect()
}

fn reworded(subcommand: &str, option: &str) -> Option<String> {
    Some(match (option, subcommand) {
        ("lang", "prelude") => "The language [default: mini]".into(),
        ("lang", "find") => "The language of the goal and the rules [default: ski]".into(),
        ("lang", _) => {
            format!("The language [default: by the first file's extension, else {}]", own_options(subcommand)?.1)
        }
        ("max-steps", "trace") => "Stop after this many steps [default: 1000]".into(),
        ("max-steps", "equal") => "Give up after this many steps [default: 100M]".into(),
        ("max-steps", "check") => "Leave a line undecided after this many steps [default: 2M]".into(),
        ("max-steps", "find") => "Give a candidate up after this many steps".into(),
        _ => return None,
    })
}

/// The whole command line.
pub fn command() -> Command {
    let command = Arguments::command();
    let common: Vec<_> = command.get_arguments().filter(|option| option.is_global_set()).cloned().collect();
    command.mut_subcommands(|mut subcommand| {
        let name = subcommand.get_name().to_owned();
        for option in &common {
            let id = option.get_id().as_str();
            let mut own = option.clone().hide(!uses(&name, id)).display_order(100 + option.get_display_order());
            if let Some(words) = reworded(&name, id) {
                own = own.help(words);
            }
            subcommand = subcommand.arg(own);
        }
        subcommand
    })
}
