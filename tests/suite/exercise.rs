//! What the fuzzers do with their bytes. It needs nothing but the library, so that a coverage-guided fuzzer can
//! include this file too. Any result and any error is right; a panic or a hang is not.

use kapsi::{Abstraction, Answers, Cps, Error, Evaluation, Format, Interpreter, Io, Language, Machine, Options};
use kapsi::{Basis, Notation, Passing, Search, Source, Strategy};

/// The bytes before the text, which choose the options.
pub const CHOICES: usize = 5;

fn one_of<T: Copy>(all: &[T], choice: u8) -> T {
    all[usize::from(choice) % all.len()]
}

fn small(language: Language) -> Options {
    let mut options = Options::default();
    options.language = language;
    let limits = &mut options.limits;
    (limits.steps, limits.memory, limits.output, limits.bits) = (Some(200), 4 << 20, 20_000, 2000);
    options
}

fn drain(answers: Result<Answers, Error>) -> Result<(), Error> {
    answers?.try_for_each(|answer| answer.map(|answer| drop(answer.to_string())))
}

/// Whatever the input, a report is short and safe to send to a terminal.
fn report(result: Result<(), Error>) {
    let report = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(report.len() < 10_000 && !report.contains(|c: char| c.is_control() && c != '\n'), "{report:?}");
}

/// Reads the bytes as a program, and runs nothing.
pub fn read(language: Language, text: &[u8]) {
    report(Interpreter::new(small(language)).run(&[Source::new("fuzz", text.to_vec())]).map(drop));
}

/// Takes the bytes the whole way, through the command and with the options that the first few choose.
pub fn run(bytes: &[u8]) {
    let Some((&[language, abstraction, command, style, flags], text)) = bytes.split_first_chunk::<CHOICES>() else {
        return;
    };
    let (mut options, flag) = (small(one_of(Language::ALL, language)), |bit: u8| flags >> bit & 1 == 1);
    options.abstraction = one_of(Abstraction::ALL, abstraction);
    options.evaluation = one_of(&[None, None, Some(Evaluation::Lazy), Some(Evaluation::Strict)], flags);
    (options.fuse, options.eta, options.always_collect, options.width) =
        (flag(2), flag(3), flag(4), flag(5).then_some(20));
    options.format = if flag(6) { one_of(Format::ALL, style) } else { Format::Text };
    let command = command % 16;
    if command == 0 {
        options.machine = one_of(Machine::ALL, style >> 3);
    } else if command == 1 {
        (options.machine, options.strategy) = (Machine::Terms, Some(one_of(Strategy::ALL, style >> 3)));
    }
    if command == 12 || flag(7) && flag(5) {
        options.notation = Some(one_of(Notation::ALL, style >> 2));
    } else if command == 13 {
        options.basis = Some(one_of(Basis::ALL, style >> 2));
    }
    options.profiles = style & 1 == 1;
    let mut search = Search::default();
    search.max_size = 5;
    search.all = flag(7);
    let mut cps = Cps::default();
    (cps.by, cps.state, cps.argument_first) = (one_of(Passing::ALL, style), flag(7), flag(3));

    let (mut kapsi, sources) = (Interpreter::new(options), [Source::new("fuzz", text.to_vec())]);
    report(match command {
        0..=2 => kapsi.trace(&sources, |_| true),
        3 => kapsi.explain(&sources, |_| true),
        4 => kapsi.compare(&sources, |_| true),
        5 => kapsi.inspect(&sources, |_| true),
        6 => kapsi.check(&sources[0]).map(drop),
        7 => {
            let (a, b) = text.split_at(text.iter().position(|&byte| byte == b'\n').unwrap_or(0));
            kapsi.equal(&[], &Source::new("a", a.to_vec()), &Source::new("b", b.to_vec())).map(drop)
        }
        8 => kapsi.stream(&sources, one_of(Io::ALL, style), &b"01 input"[..], Vec::new()),
        9 => drain(kapsi.cps(&sources, &cps)),
        10 | 12 | 13 => drain(kapsi.dump(&sources)),
        14 if flag(3) => kapsi.find(&[], &sources[0], &search).map(drop),
        11 => drain(kapsi.types(&sources)).and(drain(kapsi.bits(&sources))),
        _ => drain(kapsi.run(&sources)),
    });
}
