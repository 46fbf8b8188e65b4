//! The steps of one expression: its graphs, its β steps, and what a run gives for it.

use kapsi::data::Step;
use kapsi::{Error, ErrorKind, Format, Listed, Machine, Options};
use serde_json::{Value, json};

use crate::forms::split;
use crate::request::{MEMORY, PROGRAM, Reply, Request, TEXT};
use crate::results::{each_typed, quoted};

/// Steps of a trace, and bytes of its pictures.
const TRACE_STEPS: u64 = 1000;
const PICTURES: u64 = 32 << 20;
const BETA_STEPS: u64 = 200;
/// The pictures before a later step take a noticeable time to draw.
const FAR: usize = 100;
/// Steps of the run whose result is set beside the last graph, and the bytes of that.
const RUN_STEPS: u64 = 1_000_000;
const RESULT: usize = 200;

fn trace_options(request: &Request, expression: usize) -> Options {
    let mut options = request.options();
    options.expression = Some(expression);
    options.format = Format::Svg;
    options.whole_graph = request.text("whole") == "on";
    options.opened_boxes = request.text("opened").split(',').flat_map(str::parse).collect();
    options.limits.steps = Some(TRACE_STEPS);
    options.limits.output = PICTURES;
    options
}

fn frame(step: &Step) -> Value {
    json!({"line": split(&step.line), "rule": step.rule, "primitive": step.primitive, "next": step.next, "svg": step.svg})
}

pub fn graph(request: &Request, reply: Reply) -> Result<(), Error> {
    let mut statements = Vec::new();
    each_typed(request, |statement, _| statements.push(statement));
    let expressions: Vec<&Listed> = statements.iter().filter(|statement| statement.name.is_empty()).collect();
    let chosen = request.number("expression").min(expressions.len().saturating_sub(1));
    let options = trace_options(request, chosen);
    let quotations: Vec<Value> = expressions.iter().copied().map(quoted).collect();
    reply(json!({"expressions": quotations, "chosen": chosen, "evaluation": options.own_evaluation().name()}));
    if request.number("step") > FAR {
        preview(request, chosen, reply);
    }
    if request.text("beta") == "on" {
        beta_steps(request, chosen, reply);
    }
    let traced = request.interpreter(options).steps(&request.sources(), |step| {
        reply(json!({"frame": frame(&step)}));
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
        Err(error) => Err(error),
        // A filter's result depends on its input.
        Ok(()) if request.io().is_some() => Ok(()),
        Ok(()) => {
            let expression = expressions.get(chosen).copied();
            let is_elsewhere = |error: &Error| expression.is_some() && statement_of(error, &statements) != expression;
            result(request, expression, reply).or_else(|error| if is_elsewhere(&error) { Ok(()) } else { Err(error) })
        }
    }
}

fn statement_of<'a>(error: &Error, statements: &'a [Listed]) -> Option<&'a Listed> {
    let place = error.location().filter(|place| place.file == PROGRAM)?;
    statements.iter().rfind(|Listed { location, .. }| (location.line, location.column) <= (place.line, place.column))
}

/// Sends the picture of the step that the page is at, so that it need not wait for all those before it.
fn preview(request: &Request, expression: usize, reply: Reply) {
    let mut options = trace_options(request, expression);
    options.format = Format::Json;
    options.shown_steps = Some(request.number("step")..=request.number("step"));
    // The whole trace follows, with whatever goes wrong in it.
    _ = request.interpreter(options).trace(&request.sources(), |line| {
        reply(json!({"preview": serde_json::from_str::<Value>(&line.text).ok()}));
        true
    });
}

/// Sends the result of an expression, if that is short and soon found. A run refuses an unknown name, as no trace does.
fn result(request: &Request, expression: Option<&Listed>, reply: Reply) -> Result<(), Error> {
    let mut options = request.options();
    options.limits.steps = Some(RUN_STEPS);
    options.limits.memory = MEMORY / 8;
    let mut kapsi = request.interpreter(options);
    let mut answers = kapsi.run(&request.sources())?;
    while let Some(Ok(answer)) = answers.next() {
        let text = answer.to_string();
        if expression.is_none_or(|wanted| answers.statement().as_ref() == Some(wanted)) && text.len() <= RESULT {
            reply(json!({"result": text.trim_end()}));
            break;
        }
    }
    Ok(())
}

/// The same expression, reduced by substitution.
fn beta_steps(request: &Request, expression: usize, reply: Reply) {
    let mut options = trace_options(request, expression);
    options.machine = Machine::Terms;
    options.format = Format::Text;
    options.limits.steps = Some(BETA_STEPS);
    options.limits.output = TEXT;
    let traced = request.interpreter(options).steps(&request.sources(), |step| {
        reply(json!({"beta": frame(&step)}));
        true
    });
    reply(json!({"betaGoesOn": traced.is_err_and(|error| error.kind() == ErrorKind::Limit)}));
}

/// One step's picture with its term and rule, to be saved.
pub fn picture(request: &Request, reply: Reply) -> Result<(), Error> {
    let wanted = request.number("step");
    request.interpreter(trace_options(request, request.number("expression"))).steps(&request.sources(), |step| {
        if step.number == wanted {
            reply(json!({"file": step.captioned_svg}));
        }
        step.number < wanted
    })
}
