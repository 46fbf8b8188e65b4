//! Deep, wide and endless untyped programs, through every command and format. Tests run on stacks of 2 MB.

use crate::harness::*;
use crate::limits::{meets_limit, nest};
use kapsi::{Cps, Error, ErrorKind, Format, Interpreter, Language, Machine, Notation, Options, Search, Source};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

type Command = fn(&mut Interpreter, Source) -> Result<(), Error>;

const COMMANDS: [(&str, Command); 11] = [
    ("run", |kapsi, source| kapsi.run(&[source])?.try_for_each(|answer| answer.map(drop))),
    ("dump", |kapsi, source| kapsi.dump(&[source])?.try_for_each(|answer| answer.map(drop))),
    ("cps", |kapsi, source| kapsi.cps(&[source], &Cps::default())?.try_for_each(|answer| answer.map(drop))),
    ("explain", |kapsi, source| kapsi.explain(&[source], |_| true)),
    ("compare", |kapsi, source| kapsi.compare(&[source], |_| true)),
    ("equal", |kapsi, source| kapsi.equal(&[], &source, &source).map(drop)),
    ("check", |kapsi, source| kapsi.check(&source).map(drop)),
    ("inspect", |kapsi, source| kapsi.inspect(&[source], |_| true)),
    ("trace", |kapsi, source| kapsi.trace(&[source], |_| true)),
    ("profile", |kapsi, source| {
        kapsi.set_options(with(kapsi.options().clone(), |options| options.profiles = true))?;
        kapsi.run(&[source])?.try_for_each(|answer| answer.map(drop))
    }),
    ("calls", |kapsi, source| {
        kapsi.set_options(with(kapsi.options().clone(), |options| options.machine = Machine::Calls))?;
        kapsi.trace(&[source], |_| true)
    }),
];

fn modest(language: Language) -> Options {
    with(options(language), |options| (options.limits.steps, options.limits.output) = (Some(3), 1 << 20))
}

#[track_caller]
fn ends_well(options: &Options, (name, command): (&str, Command), program: &str) {
    if let Err(error) = command(&mut Interpreter::new(options.clone()), program.into()) {
        assert!(error.kind() == ErrorKind::Limit && error.to_string().len() < 1000, "{name}: {error}");
    }
}

fn every_command_takes(program: &str) {
    COMMANDS.into_iter().for_each(|command| ends_well(&modest(Language::Lambda), command, program));
}

#[test]
fn nested_lambdas() {
    every_command_takes(&nest("λx.", "x", ""));
}

#[test]
fn nested_arguments() {
    every_command_takes(&nest("I (", "x", ")"));
}

#[test]
fn a_long_spine() {
    every_command_takes(&nest("", "f", " x"));
}

#[test]
fn deep_answers_of_every_kind() {
    let deep = nest("f (", "x", ")");
    let elsa = format!("let d = \\f x -> {deep}\neval e : (\\y -> y) d =b> d =d> {}", nest("\\x -> ", "x", ""));
    ends_well(&modest(Language::Lambda), COMMANDS[6], &elsa);
    let mark: Command = |kapsi, script| {
        let sheet = kapsi::Sheet::parse(&include_str!("../../examples/exam/sheet.toml").into())?;
        kapsi.examiner(&sheet)?.mark(&script).map(|marks| assert_eq!(marks.total(), 0.0))
    };
    let script = format!(
        "3. XOR := λf x. {deep}\n4. {}\n5. λf x. {deep}\n6. {deep}\n7. {deep}\n8. {deep} → x",
        nest("(a -> ", "a", ")")
    );
    ends_well(&options(Language::Lambda), ("mark", mark), &script);
}

#[test]
fn deep_combinator_terms() {
    for (language, program) in [(Language::Ski, nest("[x]K(", "x", ")")), (Language::LazyK, nest("`S", "K", ""))] {
        for command in COMMANDS {
            ends_well(&modest(language), command, &program);
        }
        for notation in [Notation::Compact, Notation::Jot] {
            ends_well(&with(modest(language), |options| options.notation = Some(notation)), COMMANDS[1], &program);
        }
        ends_well(&with(modest(language), |options| options.format = Format::Tree), COMMANDS[1], &program);
    }
    let find: Command = |kapsi, goal| kapsi.find(&[], &goal, &Search::default()).map(drop);
    ends_well(&modest(Language::Ski), ("find", find), &format!("λfx.{}", nest("f(", "x", ")")));
}

#[test]
fn every_format_and_machine_takes_a_deep_term() {
    let (program, trace) = (nest("f (", "I x", ")"), COMMANDS[8]);
    for format in [Format::Json, Format::Latex, Format::Dot, Format::Svg, Format::Tikz, Format::Html] {
        ends_well(&with(modest(Language::Lambda), |options| options.format = format), trace, &program);
    }
    // The trace of calls runs a program, which in ISWIM must be closed.
    for &machine in Machine::ALL.iter().filter(|&&machine| machine != Machine::Calls) {
        ends_well(&with(modest(Language::Iswim), |options| options.machine = machine), trace, &program);
    }
}

#[test]
fn deep_terms_have_their_values_in_every_language() {
    let cases = [
        (Language::Lambda, nest("(λx. x) (", "y", ")"), "y"),
        (Language::Lamb, nest("(", r"\x. x", ")"), "λx. x"),
        (Language::Iswim, nest("let x = 1 in x + ", "0", ""), "100000"),
        (Language::Lam, nest(r"let i = \x. x in ", "i", ""), "λx. x"),
        (Language::Blc, nest("010010", "0010", ""), "λ"),
    ];
    for (language, program, value) in cases {
        assert!(run(&options(language), &program).unwrap()[0].starts_with(value), "{language}");
    }
}

#[test]
fn deep_miranda_has_its_value() {
    let cases = [
        (format!("main = {}", nest("neg (", "7", ")")), "7"),
        (format!("main = #({})", nest("1:", "[]", "")), "100000"),
        (format!("main = #{}", nest("[", "1", "]")), "1"),
        (format!("main = {}", nest("x where x = ", "7", "")), "7"),
        (format!("f :: {}->num\nf x = 1\nmain = f []", nest("[", "num", "]")), "1"),
        (format!("f {} = x\nmain = f 7", nest("(", "x", ")")), "7"),
        (format!("f x = 1, if {}\nmain = f 1", nest("x = 1 & ", "True", "")), "1"),
    ];
    for (script, value) in cases {
        let mut kapsi = Interpreter::new(options(Language::Miranda));
        let answers = kapsi.run(&[Source::new("deep.m", script.clone())]).unwrap();
        let answers: Vec<String> = answers.map(|answer| answer.unwrap().to_string()).collect();
        assert_eq!(answers, [value], "{}", &script[..40]);
    }
}

#[test]
fn deep_miranda_goes_through_the_commands_that_show_it() {
    let shows = |(name, _): &(&str, Command)| ["run", "dump", "explain", "trace", "profile", "calls"].contains(name);
    for command in COMMANDS.into_iter().filter(shows) {
        ends_well(&modest(Language::Miranda), command, &nest("neg (", "7", ")"));
    }
}

#[test]
fn a_result_too_large_to_print_is_refused() {
    for program in ["1000000000", "100 (λx. f x x) y"] {
        meets_limit(&options(Language::Lambda), |limits| limits.output = 100_000, "--max-output", program);
    }
}

#[test]
fn a_size_beyond_counting_does_not_spoil_the_next() {
    let program = format!("({}x x x x x x x x) (λy. y)", "λx.".to_owned() + &"λy.".repeat(100));
    ends_well(&modest(Language::Lambda), COMMANDS[4], &program);
}

#[test]
fn ten_thousand_imports() {
    let mut kapsi = Interpreter::new(options(Language::Lambda));
    kapsi.set_importer(|_, path| {
        let next = path.parse::<u32>().unwrap() + 1;
        Ok(Some(Source::new(path, if next > 10_000 { "last := found".into() } else { format!("#import \"{next}\"") })))
    });
    assert_eq!(kapsi.eval("#import \"1\"\nlast").unwrap(), ["found  -- last"]);
}

#[test]
fn an_error_at_the_end_of_a_long_line_is_located_and_short() {
    for language in [Language::Mini, Language::Lambda, Language::Iswim] {
        let error = run(&options(language), &("s ".repeat(500_000) + ")")).unwrap_err();
        assert!(error.location().unwrap().column == 1_000_001 && error.to_string().len() < 1000, "{language}");
    }
}

#[test]
fn the_monitor_stops_every_command() {
    for (name, command) in COMMANDS {
        let (mut kapsi, was_asked) = (Interpreter::new(options(Language::Lambda)), Arc::new(AtomicBool::new(false)));
        let asked = was_asked.clone();
        kapsi.set_monitor(move |_| !asked.swap(true, Relaxed));
        let error = command(&mut kapsi, nest("I (", "x", ")").as_str().into()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted, "{name}");
    }
}
