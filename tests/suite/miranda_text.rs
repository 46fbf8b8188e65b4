//! Miranda's values as text: collected by the library, or written as they are computed.

use std::io::{self, Read, Write};

use crate::harness::*;
use kapsi::{ErrorKind, Interpreter, Language, Options, Source};

fn miranda() -> Options {
    options(Language::Miranda)
}

/// The output and the errors of a run that has this input.
fn written(kapsi: &mut Interpreter, source: Source, input: impl Read) -> (String, String, Result<(), kapsi::Error>) {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let ran = kapsi.run(&[source]).unwrap().write_to(input, &mut output, &mut errors);
    (String::from_utf8(output).unwrap(), String::from_utf8(errors).unwrap(), ran)
}

#[test]
fn a_script_leaves_its_definitions_for_later_expressions() {
    let mut kapsi = interpreter(&miranda());
    let answers = kapsi.run(&[Source::new("a.m", "double x = 2 * x\nmain = lay [\"a\",\"b\"]\n")]).unwrap();
    assert_eq!(answers.map(|answer| answer.unwrap().to_string()).collect::<Vec<_>>(), ["a\nb"]);
    assert_eq!(kapsi.eval("map double [1,2]").unwrap(), ["[2,4]"]);
    assert_eq!(kapsi.definition("double").unwrap(), "double x = 2 * x");
}

#[test]
fn collected_text_is_within_the_limit_on_output() {
    let error = run(&with(miranda(), |options| options.limits.output = 1000), "[1..]").unwrap_err();
    assert_eq!(error.setting().unwrap().name, "max-output");
    assert!(error.notes()[0].contains("[1,2,3,"), "{error}");
}

#[test]
fn each_call_has_its_own_input() {
    let mut kapsi = interpreter(&miranda());
    assert_eq!(kapsi.eval("#$-").unwrap(), ["0"]);
    for input in ["one", "two"] {
        assert_eq!(written(&mut kapsi, "$- ++ $-".into(), input.as_bytes()).0, format!("{input}{input}\n"));
    }
}

#[test]
fn messages_go_to_their_channels() {
    let mut kapsi = interpreter(&miranda());
    let (output, errors, ran) = written(&mut kapsi, r#"[Stdout "a", Stderr "b", Exit 3]"#.into(), io::empty());
    assert_eq!((&*output, &*errors, ran.is_ok(), kapsi.exit_code()), ("a\n", "b", true, 3));
}

#[test]
fn a_fault_is_located_without_reading_or_writing_again() {
    let script = "main = lay (map invert (lines $-))\ninvert line = show (12 div numval line)\n";
    let (output, _, ran) = written(&mut interpreter(&miranda()), Source::new("a.m", script), &b"3\n4\n0\n"[..]);
    assert_eq!(output, "4\n3\n");
    assert_eq!(ran.unwrap_err().location().unwrap().line, 2);
}

#[test]
fn files_come_from_the_caller() {
    let mut kapsi = interpreter(&miranda());
    assert_eq!(kapsi.eval(r#"read "Cargo.toml""#).unwrap_err().kind(), ErrorKind::Program);
    kapsi.set_importer(|_, path| Ok(Some(Source::new(path, path.repeat(2)))));
    kapsi.set_file_modes(|_| "-r--".into());
    assert_eq!(kapsi.eval(r#"read "ab" ++ filemode "ab""#).unwrap(), ["abab-r--"]);
}

/// Takes so many bytes, and then fails.
struct Pipe(usize);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_endless_main_is_written_in_constant_memory() {
    for mut gear in gears(&miranda()) {
        gear.keep_values = false;
        gear.limits.memory = 16 << 20;
        gear.limits.steps = None;
        for script in ["main = numbers\nnumbers = [1..]\n", "main = map decode (map code $-)\n"] {
            let mut kapsi = interpreter(&gear);
            let answers = kapsi.run(&[Source::new("a.m", script)]).unwrap();
            let error = answers.write_to(io::repeat(b'a'), Pipe(2 << 20), io::sink()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::BrokenPipe), "{script}");
        }
    }
}
