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
    let limits = &mut options.limits;
    (limits.steps, limits.memory, limits.source, limits.output) = (Some(RUN_STEPS), MEMORY, SOURCE, TEXT);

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
    // The words about a limit name an option of the command, which the page does not have.
    let is_limit = error.kind() == ErrorKind::Limit;
    let message = if is_limit { error.message().split(": --max").next() } else { Some(error.message()) };
    json!({"message": message, "hint": error.hint().filter(|_| !is_limit), "place": place, "isLimit": is_limit})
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
    _ = Interpreter::new(options.clone()).types(sources).and_then(|types| send_all(types, "type", reply));
    send_all(Interpreter::new(options).run(sources)?, "result", reply)
}

fn combinators(mut options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    options.limits.output = TEXT / 10;
    for &abstraction in Abstraction::ALL {
        options.abstraction = abstraction;
        let mut kapsi = Interpreter::new(options.clone());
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
    (options.format, options.limits.steps, options.limits.output) = (Format::Json, Some(COMPARED_STEPS), TEXT);
    options.limits.memory = MEMORY / 8;
    let (mut send, mut rows) = (objects("size", reply), 1..MOST_SIZES * Abstraction::ALL.len());
    unless(ErrorKind::Interrupted, Interpreter::new(options).compare(sources, |row| send(row) && rows.next().is_some()))
}

/// Takes one kind of error as the end of the view.
fn unless(kind: ErrorKind, ended: Result<(), Error>) -> Result<(), Error> {
    ended.or_else(|error| if error.kind() == kind { Ok(()) } else { Err(error) })
}

fn derivation(options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    Interpreter::new(options).explain(sources, |Line { text, mark, .. }| {
        let mark = mark.unwrap_or_default();
        reply(json!({"line": [&text[..mark.start], &text[mark.clone()], &text[mark.end..]]}));
        true
    })
}

fn graph(mut options: Options, sources: &[Source], reply: Reply) -> Result<(), Error> {
    (options.format, options.limits.steps, options.limits.output) = (Format::Json, Some(TRACE_STEPS), PICTURES);
    // A program with no expression has no graph.
    unless(ErrorKind::Usage, Interpreter::new(options).trace(sources, objects("frame", reply)))
}

/// Sends each line of JSON under `key`.
fn objects(key: &str, reply: Reply) -> impl FnMut(Line) -> bool {
    move |line| {
        reply(json!({key: line.text.parse::<Value>().unwrap_or_default()}));
        true
    }
}
