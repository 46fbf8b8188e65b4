//! Runs the program: the type and the value of each statement, or the output of a filter or a script.

use std::cell::Cell;
use std::io::{self, Write};

use kapsi::{Error, Interpreter, Io, Language, Listed};
use serde_json::{Value, json};

use crate::problems::described;
use crate::request::{PROGRAM, Reply, Request, TEXT};

const MAX_STATEMENTS: usize = 1000;
const LONGEST_QUOTATION: usize = 80;

/// Enough of a statement to know it by.
pub fn quoted(statement: &Listed) -> Value {
    let words = statement.text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let text: String = words.take(LONGEST_QUOTATION + 1).collect();
    let text = if text.chars().count() > LONGEST_QUOTATION { text + "…" } else { text.trim_end().into() };
    let key = format!("{}:{}", statement.location.line, statement.location.column);
    json!({"key": key, "text": text, "name": statement.name})
}

/// Hands over the program's own statements, each with its type if it has one.
pub fn each_typed(request: &Request, mut visit: impl FnMut(Listed, Option<String>)) {
    let mut options = request.options();
    options.types_go_on = true;
    let mut kapsi = request.interpreter(options);
    // Whatever is wrong with the program as a whole comes up again when it is run.
    let Ok(mut types) = kapsi.types(&request.sources()) else { return };
    for _ in 0..MAX_STATEMENTS {
        let Some(answer) = types.next() else { return };
        if let Some(statement) = types.statement().filter(|statement| statement.location.file == PROGRAM) {
            visit(statement, answer.ok().and_then(|answer| answer.signature));
        }
    }
}

pub fn results(request: &Request, reply: Reply) -> Result<(), Error> {
    if let Some(items) = request.io() {
        return filter(request, items, reply);
    }
    each_typed(request, |statement, signature| reply(json!({"typed": quoted(&statement), "type": signature})));
    let mut kapsi = for_a_run(request, reply);
    let mut answers = match kapsi.run(&request.sources()) {
        Ok(answers) => answers,
        Err(error) => {
            warn(kapsi.warnings(), reply);
            return Err(error);
        }
    };
    warn(answers.warnings(), reply);
    if request.options().language == Language::Miranda {
        let output = PageWriter::new(reply);
        return output.end(answers.write_to(request.text("input").as_bytes(), &output, &output));
    }
    let mut sent = 0;
    while let Some(answer) = answers.next() {
        let value = answer?.to_string();
        if sent > TEXT {
            reply(json!({"output": "… and more results than fit here".as_bytes()}));
            break;
        }
        sent += value.len() as u64 + 100;
        reply(json!({"answered": answers.statement().as_ref().map(quoted), "value": value}));
    }
    Ok(())
}

fn for_a_run(request: &Request, reply: Reply) -> Interpreter {
    let (kapsi, loaded) = request.with_definitions(request.options());
    if let Err(error) = loaded {
        let mut problem = described(&error);
        problem["isWarning"] = true.into();
        reply(json!({"problem": problem}));
    }
    kapsi
}

fn warn(warnings: &[Error], reply: Reply) {
    warnings.iter().for_each(|warning| reply(json!({"problem": described(warning)})));
}

fn filter(request: &Request, items: Io, reply: Reply) -> Result<(), Error> {
    let mut kapsi = for_a_run(request, reply);
    let output = PageWriter::new(reply);
    let ran = kapsi.stream(&request.sources(), items, request.text("input").as_bytes(), &mut &output);
    warn(kapsi.warnings(), reply);
    output.end(ran)
}

/// Sends bytes to the page, until it has had enough. A script's output and its errors share one.
struct PageWriter<'a> {
    reply: Reply<'a>,
    room: Cell<usize>,
}

impl<'a> PageWriter<'a> {
    fn new(reply: Reply<'a>) -> Self {
        Self { reply, room: Cell::new(TEXT as usize) }
    }

    /// A run that has failed only for want of room has done nothing wrong.
    fn end(&self, ran: Result<(), Error>) -> Result<(), Error> {
        if self.room.get() > 0 {
            return ran;
        }
        (self.reply)(json!({"output": "\n… and so on, perhaps for ever".as_bytes()}));
        Ok(())
    }
}

impl Write for &PageWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = &bytes[..bytes.len().min(self.room.get())];
        self.room.update(|room| room - taken.len());
        (self.reply)(json!({"output": taken}));
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
