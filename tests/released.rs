//! A program written against the library as released at e3f5713. It must compile and pass, unchanged, for ever.

use kapsi::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

fn with(language: Language, change: impl FnOnce(&mut Options)) -> Interpreter {
    let mut options = Options::default();
    options.language = language;
    change(&mut options);
    Interpreter::new(options)
}

fn shown(answers: Result<Answers<'_>, Error>) -> Vec<String> {
    answers.unwrap().map(|answer| answer.unwrap().to_string()).collect()
}

fn into(lines: &mut Vec<Line>) -> impl FnMut(Line) -> bool {
    |line| {
        lines.push(line);
        true
    }
}

fn runs_and_dumps() {
    let mut kapsi = Interpreter::default();
    assert!(kapsi.eval("twice = (f x -> f (f x))").unwrap().is_empty());
    assert_eq!(kapsi.eval("(twice (* 3) 2)").unwrap(), ["18"]);
    assert_eq!(kapsi.names(), ["twice"]);
    assert!(kapsi.definition("twice").unwrap().starts_with("twice = "));
    assert_eq!(shown(kapsi.dump(&["swap = (x y -> y x)".into()])), ["swap = (` $)"]);
    let Answer { name, signature, value, known_as, .. } =
        kapsi.types(&["n = 3".into()]).unwrap().next().unwrap().unwrap();
    assert_eq!((name.as_deref(), signature.as_deref(), value, known_as), (Some("n"), Some("Nat"), None, vec![]));
    assert!(kapsi.prelude().iter().any(|BuiltIn { name, signature, definition, meaning, .. }| {
        name == "κ" && signature.is_some() && definition.is_some() && !meaning.is_empty()
    }));
    std::thread::spawn(move || assert_eq!(kapsi.eval("(twice s 0)").unwrap(), ["2"])).join().unwrap();

    let mut kapsi = with(Language::Lambda, |options| {
        (options.abstraction, options.notation) = (Abstraction::Curry, Some(Notation::Ski));
        (options.evaluation, options.fuse, options.prelude) = (Some(Evaluation::Lazy), false, true);
        (options.eta, options.letters, options.redefine) = (false, true, false);
        (options.format, options.width, options.decoding) = (Format::Text, None, Some(Decoding::Number));
    });
    assert_eq!(shown(kapsi.run(&[Source::new("a.lc", "(λmn.nm) 2 3")])), ["8"]);
    let Stats { steps, steps_by_rule, nodes, collections: _, memory, peak_memory, .. } = kapsi.stats();
    assert!(steps > 0 && !steps_by_rule.is_empty() && nodes > 0 && peak_memory >= memory);
    assert_eq!(shown(kapsi.bits(&["λx.x".into()])), ["0010"]);
    assert_eq!(kapsi.options().language, Language::Lambda);
}

fn reports() {
    let mut kapsi = with(Language::Mini, |options| options.limits.steps = Some(1000));
    let Limits { memory, source, output, bits, .. } = Limits::default();
    assert_eq!((memory, source, output, bits), (2 << 30, 64 << 20, 64 << 20, 16 << 20));
    let error = kapsi.eval("(+ 1 mxa)").unwrap_err();
    let Location { file: _, line, column, length, .. } = error.location().unwrap();
    assert_eq!((error.kind(), *line, *column, *length), (ErrorKind::Program, 1, 6, 3));
    assert!(error.message().contains("mxa") && error.hint().is_some() && error.render(false).contains("^^^"));
    let _: &dyn std::error::Error = &error;
    assert!(kapsi.eval("(+ 1").unwrap_err().is_unfinished());
    let endless = "(^ (x -> % (+ (* x 31) 7) 1000003) 100000000000 1)";
    assert_eq!(kapsi.eval(endless).unwrap_err().kind(), ErrorKind::Limit);

    let (mut kapsi, called) = (Interpreter::default(), Arc::new(AtomicBool::new(false)));
    let flag = called.clone();
    kapsi.set_monitor(move |_: &Stats| !flag.swap(true, Ordering::Relaxed));
    assert_eq!(kapsi.eval(endless).unwrap_err().kind(), ErrorKind::Interrupted);
    assert!(called.load(Ordering::Relaxed));

    let mut kapsi = with(Language::Lambda, |_| {});
    assert_eq!(kapsi.run(&["λxy.x".into()]).unwrap().warnings().len(), 1);
    assert_eq!(kapsi.warnings().len(), 1);
    kapsi.set_importer(|_, path| Ok(Some(Source::new(path, "first := λx y. x").with_identity(path))));
    assert_eq!(kapsi.eval("#import \"mine.lc\"\nfirst a b").unwrap(), ["a"]);
}

fn teaches() {
    let mut kapsi = with(Language::Lambda, |options| {
        (options.machine, options.strategy) = (Machine::Terms, Some(Strategy::Normal));
    });
    let (term, mut lines) = ([Source::from("(λx y. y x) a")], Vec::new());
    kapsi.trace(&term, into(&mut lines)).unwrap();
    assert!(lines[0].mark.is_some() && lines[1].text == "→ λy. y a  -- β");
    kapsi.explain(&term, into(&mut lines)).unwrap();
    assert!(lines.last().unwrap().text.starts_with("= C I a"));
    kapsi.compare(&term, into(&mut lines)).unwrap();
    kapsi.inspect(&term, into(&mut lines)).unwrap();
    assert!(["kiselyov", "free: a"].iter().all(|start| lines.iter().any(|line| line.text.starts_with(start))));
    let verdicts = [("I", "λy. y"), ("S K K", "I"), ("1", "I"), ("K", "I")];
    let verdicts = verdicts.map(|(a, b)| kapsi.equal(&[], &a.into(), &b.into()).unwrap());
    assert_eq!(verdicts, [Equality::Alpha, Equality::Beta, Equality::BetaEta, Equality::Unequal]);
    let Marking { right, mistakes, .. } = kapsi.check(&"(λx y. x) y\n→ λy. y".into()).unwrap();
    let Mistake { line, reason, correction, .. } = &mistakes[0];
    assert!(right == 0 && *line == 2 && reason.contains("captured") && correction.is_some());

    let mut cps = Cps::default();
    (cps.by, cps.argument_first, cps.state) = (Passing::Name, false, false);
    let translated = shown(with(Language::Iswim, |_| {}).cps(&["(λx. 7) Exit".into()], &cps)).join("\n");
    assert_eq!(with(Language::Iswim, |_| {}).eval(&translated).unwrap(), ["7"]);
}

fn main() {
    runs_and_dumps();
    reports();
    teaches();
    let mut output = Vec::new();
    with(Language::Lam, |_| {}).stream(&["\\x. x".into()], Io::Bytes, &b"echo"[..], &mut output).unwrap();
    assert_eq!(output, b"echo");
    assert_eq!(
        (Language::of_file("A.LC"), Language::from_name("lamb")),
        (Some(Language::Lambda), Some(Language::Lamb))
    );
    assert!(Format::ALL.iter().all(|format| Format::from_name(format.name()) == Some(*format)));
    println!("the released interface holds");
}
