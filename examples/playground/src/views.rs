//! What the page can ask for. Each view is a call or two of the library, under limits fit for a browser.

use kapsi::{Abstraction, Answers, Error, ErrorKind, Evaluation, Format, Interpreter, Language, Line, Notation};
use kapsi::{Options, Source};
use serde_json::{Value, json};

const MEMORY: u64 = 512 << 20;
const SOURCE: u64 = 2 << 20;
/// Bytes of text in one view, and of pictures in a trace.
const TEXT: u64 = 100 << 10;
const PICTURES: u64 = 8 << 20;
/// Steps of a run, of a trace, and of the runs that compare the algorithms.
const RUN_STEPS: u64 = 5_000_000_000;
const TRACE_STEPS: u64 = 300;
const COMPARED_STEPS: u64 = 20_000;

/// The expressions whose sizes are given.
const MOST_SIZES: usize = 10;

type Reply<'a> = &'a dyn Fn(Value);

pub fn answer(request: &Value, reply: Reply) {
    let text = |key: &str| request[key].as_str().unwrap_or_default();
    let mut options = Options::default();
    options.language = Language::from_name(text("language")).unwrap_or(options.language);
    options.abstraction = Abstraction::from_name(text("algorithm")).unwrap_or(options.abstraction);
    options.notation = Notation::from_name(text("notation"));
    options.evaluation = Evaluation::from_name(text("evaluation"));
    options.limits.steps = Some(RUN_STEPS);
    options.limits.memory = MEMORY;
    options.limits.source = SOURCE;
    options.limits.output = TEXT;

    let sources = [Source::new("program", text("program"))];
    let ended = match text("view") {
        "results" => results(options, &sources, reply),
        "combinators" => combinators(options, &sources, reply),
        "derivation" => derivation(options, &sources, reply),
        "graph" => graph(options, &sources, reply),
        _ => return reply(json!({"examples": crate::examples::all()})),
    };
    if let Err(error) = ended {
        reply(json!({"error": described(&error)}));
    }
}

fn described(error: &Error) -> Value {
    let place = error.location().filter(|place| place.file == "program");
    let place = place.map(|place| json!({"line": place.line, "column": place.column, "length": place.length}));
    // The page's limits cannot be raised, so there is no hint to give about one.
    let is_limit = error.kind() == ErrorKind::Limit;
    let hint = if is_limit { None } else { error.hint() };
    json!({"message": error.message(), "hint": hint, "place": place, "isLimit": is_limit})
}

/// An interpreter whose messages speak of the page's menus.
fn interpreter(options: Options) -> Interpreter {
    let mut kapsi = Interpreter::new(options);
    kapsi.set_setting_names(|setting| match (setting.name, setting.value) {
        ("lang", Some(language)) => format!("the language {language}"),
        ("eval", Some(evaluation)) => format!("{evaluation} evaluation"),
        (name, _) if name.starts_with("max-") => "this page's limit".into(),
        (name, None) => format!("the command's --{name}"),
        (name, Some(value)) => format!("the command's --{name} {value}"),
    });
    kapsi
}

/// Sends each answer under `key`, until a page's worth has gone.
fn send_all(answers: Answers, key: &str, reply: Reply) -> Result<(), Error> {
    let mut sent = 0;
    for answer in answers {
        let line = answer?.to_string();
        if sent > TEXT {
            reply(json!({key: "… and more than fits here"}));
            break;
        }
        sent += line.len() as u64 + 50;
        reply(json!({key: line}));
    }
    Ok(())
}

fn results(options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    // An untyped program need not have types, and whatever else is wrong comes up again when it is run.
    _ = interpreter(options.clone()).types(sources).and_then(|types| send_all(types, "type", reply));
    send_all(interpreter(options).run(sources)?, "result", reply)
}

fn combinators(mut options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    options.limits.output = TEXT / 10;
    let is_lifting = |abstraction| matches!(abstraction, Abstraction::Lift | Abstraction::FullLift);
    let can_lift = !matches!(options.language, Language::Mini | Language::Ski);
    for &abstraction in Abstraction::ALL.iter().filter(|&&abstraction| can_lift || !is_lifting(abstraction)) {
        options.abstraction = abstraction;
        let mut kapsi = interpreter(options.clone());
        let mut form = String::new();
        for line in kapsi.dump(sources)? {
            match line {
                Ok(line) if (form.len() as u64) < TEXT / 10 => form += &format!("{line}\n"),
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => {
                    form += "… too large to show";
                    break;
                }
            }
        }
        reply(json!({"algorithm": abstraction.name(), "form": form}));
    }
    sizes(options, sources, reply)
}

fn sizes(mut options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    options.limits.steps = Some(COMPARED_STEPS);
    options.limits.output = TEXT;
    options.limits.memory = MEMORY / 8;
    let mut expressions = 0;
    interpreter(options).measures(sources, |measures| {
        for measure in measures {
            let size = measure.size.map_or("–".into(), |size| size.to_string());
            reply(json!({"size": {"algorithm": measure.algorithm.name(), "size": size}}));
        }
        expressions += 1;
        expressions < MOST_SIZES
    })
}

fn derivation(options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    interpreter(options).explain(sources, |line| {
        reply(json!({"line": split(&line)}));
        true
    })
}

fn graph(mut options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    options.format = Format::Svg;
    options.limits.steps = Some(TRACE_STEPS);
    options.limits.output = PICTURES;
    let traced = interpreter(options).steps(sources, |step| {
        reply(json!({"frame": {"step": step.number, "line": split(&step.line), "next": step.next, "svg": step.svg, "saved": step.captioned_svg}}));
        true
    });
    match traced {
        // A program with no expression has no graph.
        Err(error) if error.kind() == ErrorKind::Usage => Ok(()),
        other => other,
    }
}

/// The text before the mark, in it and after it.
fn split(line: &Line) -> [&str; 3] {
    let mark = line.mark.clone().unwrap_or_default();
    [&line.text[..mark.start], &line.text[mark.clone()], &line.text[mark.end..]]
}
