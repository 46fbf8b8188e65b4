//! The graph, the combinator forms and the derivation. Each is a call or two of the library.

use kapsi::{Abstraction, Error, ErrorKind, Format, Line, Machine, Options};
use serde_json::json;

use crate::problems::described;
use crate::request::{MEMORY, Reply, Request, TEXT, interpreter};
use crate::results::{each_typed, quoted};

/// Steps of a trace, and bytes of its pictures.
const TRACE_STEPS: u64 = 1000;
const PICTURES: u64 = 32 << 20;
const BETA_STEPS: u64 = 200;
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
    if request.text("basis").is_empty() { sizes(request, reply) } else { Ok(()) }
}

fn combinator_form(request: &Request, abstraction: Abstraction, reply: Reply) -> Result<(), Error> {
    let mut options = request.dump_options();
    options.limits.output = TEXT / 10;
    options.abstraction = abstraction;
    let mut form = String::new();
    let mut lack = None;
    for line in interpreter(options).dump(&request.sources())? {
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
    interpreter(options).measures(&request.sources(), |measures| {
        for measure in measures {
            let size = measure.size.map_or("–".into(), |size| size.to_string());
            reply(json!({"size": {"algorithm": measure.algorithm.name(), "size": size}}));
        }
        expressions += 1;
        expressions < MAX_SIZES
    })
}

pub fn derivation(request: &Request, reply: Reply) -> Result<(), Error> {
    interpreter(request.options()).explain(&request.sources(), |line| {
        reply(json!({"line": split(&line)}));
        true
    })
}

fn trace_options(request: &Request, expression: usize) -> Options {
    let mut options = request.options();
    options.expression = Some(expression);
    options.format = Format::Svg;
    options.limits.steps = Some(TRACE_STEPS);
    options.limits.output = PICTURES;
    options
}

pub fn graph(request: &Request, reply: Reply) -> Result<(), Error> {
    let mut expressions = Vec::new();
    each_typed(request, |statement, _| {
        if statement.name.is_empty() {
            expressions.push(quoted(&statement));
        }
    });
    let chosen = request.number("expression").min(expressions.len().saturating_sub(1));
    reply(json!({"expressions": expressions, "chosen": chosen}));
    if request.text("beta") == "on" {
        beta_steps(request, chosen, reply);
    }
    let traced = interpreter(trace_options(request, chosen)).steps(&request.sources(), |step| {
        reply(json!({"frame": {"line": split(&step.line), "next": step.next, "svg": step.svg}}));
        true
    });
    match traced {
        // A program with no expression has no graph.
        Err(error) if error.kind() == ErrorKind::Usage && expressions.is_empty() => Ok(()),
        Err(ref error) if let Some(limit) = error.setting() => {
            let why = if limit.name == "max-steps" {
                format!("the page draws at most {TRACE_STEPS} steps")
            } else {
                "the pictures are too large for the page".into()
            };
            reply(json!({"problem": {"message": format!("the reduction goes on, but {why}"), "notes": []}}));
            Ok(())
        }
        other => other,
    }
}

/// The same expression, reduced by substitution.
fn beta_steps(request: &Request, expression: usize, reply: Reply) {
    let mut options = trace_options(request, expression);
    options.machine = Machine::Terms;
    options.format = Format::Text;
    options.limits.steps = Some(BETA_STEPS);
    options.limits.output = TEXT;
    let traced = interpreter(options).trace(&request.sources(), |line| {
        reply(json!({"line": split(&line)}));
        true
    });
    if traced.is_err_and(|error| error.kind() == ErrorKind::Limit) {
        reply(json!({"line": ["… and so on", "", "", ""]}));
    }
}

/// One step's picture with its term and rule, to be saved.
pub fn picture(request: &Request, reply: Reply) -> Result<(), Error> {
    let wanted = request.number("step");
    interpreter(trace_options(request, request.number("expression"))).steps(&request.sources(), |step| {
        if step.number == wanted {
            reply(json!({"file": step.captioned_svg}));
        }
        step.number < wanted
    })
}

/// The text before the redex, in it, and after it; and the comment that names the rule.
fn split(line: &Line) -> [&str; 4] {
    let redex = line.mark.clone().unwrap_or(0..0);
    let (term, rule) = line.text.split_at(line.rule.as_ref().map_or(line.text.len(), |rule| rule.start));
    [&term[..redex.start], &term[redex.clone()], &term[redex.end..], rule]
}
