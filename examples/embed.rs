//! Uses kapsi as a library: `cargo run --example embed`.

use kapsi::{Error, ErrorKind, Interpreter, Options};

fn report() -> Result<Vec<String>, Error> {
    let mut options = Options::default();
    options.limits.steps = Some(1_000_000);
    let mut kapsi = Interpreter::new(options);

    // Definitions stay from one call to the next.
    kapsi.eval("factorial = (n -> &> (^ (p -> *&* (s (<& p)) (* (<& p) (&> p))) n (*&* 1 1)))")?;
    let mut lines = kapsi.eval("(factorial 25)")?;

    for answer in kapsi.dump(&["twice = (f x -> f (f x))".into()])? {
        lines.push(answer?.to_string());
    }

    // Errors are data, and leave the interpreter as it was.
    match kapsi.eval("(^ (x -> % (s x) 7) (** 10 30) 0)") {
        Err(error) if error.kind() == ErrorKind::Limit => lines.push(error.message().to_owned()),
        other => lines.extend(other?),
    }
    Ok(lines)
}

fn main() -> Result<(), Error> {
    println!("{}", report()?.join("\n"));
    Ok(())
}

#[test]
fn reports_a_value_a_dump_and_a_limit() {
    let expected = [
        "15511210043330985984000000",
        "twice = (ψ . $)",
        "the run takes too many steps: the setting `max-steps` is 1000000",
    ];
    assert_eq!(report().unwrap(), expected);
}
