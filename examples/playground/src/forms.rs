//! The combinator forms and the derivation. Each is a call or two of the library.

use kapsi::{Abstraction, Error, ErrorKind, Line};
use serde_json::json;

use crate::problems::described;
use crate::request::{MEMORY, Reply, Request, TEXT};

/// The expressions whose sizes are given, and the steps of the runs that go with those.
const MAX_SIZES: usize = 10;
const COMPARED_STEPS: u64 = 20_000;

pub fn combinators(request: &Request, reply: Reply) -> Result<(), Error> {
    let mut refusals = Vec::new();
    for &abstraction in Abstraction::ALL {
        match combinator_form(request, abstraction, reply) {
            // Not every language, basis and notation has every algorithm.
            Err(error) if error.kind() == ErrorKind::Usage => refusals.push(error),
            other => other?,
        }
    }
    if refusals.len() == Abstraction::ALL.len() {
        return Err(refusals.swap_remove(0));
    }
    // A size is that of the algorithm's own form, which a basis or a notation with fewer combinators makes longer.
    let is_own_form = request.dump_options() == request.options();
    if is_own_form { sizes(request, reply) } else { Ok(()) }
}

fn combinator_form(request: &Request, abstraction: Abstraction, reply: Reply) -> Result<(), Error> {
    let mut options = request.dump_options();
    options.limits.output = TEXT / 10;
    options.abstraction = abstraction;
    let mut form = String::new();
    let mut lack = None;
    for line in request.interpreter(options).dump(&request.sources())? {
        match line {
            Ok(line) if (form.len() as u64) < TEXT / 10 => form += &format!("{line}\n"),
            Err(error) if error.kind() != ErrorKind::Limit => lack = Some(described(&error)),
            _ => {
                form += "… too large to show";
                break;
            }
        }
    }
    reply(json!({"algorithm": abstraction.name(), "form": form, "lack": lack}));
    Ok(())
}

fn sizes(request: &Request, reply: Reply) -> Result<(), Error> {
    let mut options = request.options();
    options.limits.steps = Some(COMPARED_STEPS);
    options.limits.memory = MEMORY / 8;
    let mut expressions = 0;
    request.interpreter(options).measures(&request.sources(), |measures| {
        for measure in measures {
            let size = measure.size.map_or("–".into(), |size| size.to_string());
            reply(json!({"size": {"algorithm": measure.algorithm.name(), "size": size}}));
        }
        expressions += 1;
        expressions < MAX_SIZES
    })
}

pub fn derivation(request: &Request, reply: Reply) -> Result<(), Error> {
    request.interpreter(request.options()).explain(&request.sources(), |line| {
        reply(json!({"line": split(&line)}));
        true
    })
}

/// The text before the redex, in it, and after it; and the comment that names the rule.
pub fn split(line: &Line) -> [&str; 4] {
    let redex = line.mark.clone().unwrap_or(0..0);
    let (term, rule) = line.text.split_at(line.rule.as_ref().map_or(line.text.len(), |rule| rule.start));
    [&term[..redex.start], &term[redex.clone()], &term[redex.end..], rule]
}
