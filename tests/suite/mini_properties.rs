//! Random well-typed Mini-Lambda programs, against a reference evaluator.

use crate::harness::*;
use kapsi::{Abstraction, Evaluation, Interpreter, Options};
use quickcheck::{Arbitrary, Gen};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
enum Type {
    Nat,
    Function(Rc<Type>, Rc<Type>),
    Pair(Rc<Type>, Rc<Type>),
    Sum(Rc<Type>, Rc<Type>),
}

#[derive(Clone)]
enum Term {
    Number(u64),
    Variable(usize),
    BuiltIn(&'static str),
    Lambda(usize, Rc<Term>),
    Call(Rc<Term>, Vec<Term>),
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Variable(level) => write!(f, "x{level}"),
            Self::BuiltIn(name) => f.write_str(name),
            Self::Lambda(level, body) => write!(f, "(x{level} -> {body:?})"),
            Self::Call(function, arguments) => {
                write!(
                    f,
                    "({function:?}{})",
                    arguments.iter().map(|argument| format!(" {argument:?}")).collect::<String>()
                )
            }
        }
    }
}

fn arrow(from: &Type, to: &Type) -> Type {
    Type::Function(from.clone().into(), to.clone().into())
}

fn any_type(g: &mut Gen, depth: usize) -> Type {
    let former = [Type::Function, Type::Pair, Type::Sum].into_iter().nth(below(g, 6)).filter(|_| depth > 0);
    former.map_or(Type::Nat, |former| former(any_type(g, depth - 1).into(), any_type(g, depth - 1).into()))
}

/// A term of type `wanted`, whose variables have the types in `scope`. Its numbers stay below 1000.
fn term(g: &mut Gen, wanted: &Type, scope: &[Type], size: usize) -> Term {
    use Type::*;
    let call = |name, arguments| Term::Call(Term::BuiltIn(name).into(), arguments);
    let part = |g: &mut Gen, of: &Type| term(g, of, scope, size / 2);
    let count = |g: &mut Gen| call("%", vec![part(g, &Nat), Term::Number(4)]);
    let (a, b) = (any_type(g, 1), any_type(g, 1));
    let variables: Vec<_> = (0..scope.len()).filter(|&level| scope[level] == *wanted).collect();
    let functions: Vec<_> =
        (0..scope.len()).filter(|&level| matches!(&scope[level], Function(_, to) if **to == *wanted)).collect();
    match (if size == 0 { 99 } else { below(g, 26) }, wanted) {
        (0..=2, _) => Term::Call(part(g, &arrow(&a, wanted)).into(), vec![part(g, &a)]),
        (3 | 4, _) => call("^", vec![part(g, &arrow(wanted, wanted)), count(g), part(g, wanted)]),
        (5, _) => call(
            "while",
            vec![part(g, &arrow(wanted, &Nat)), part(g, &arrow(wanted, wanted)), count(g), part(g, wanted)],
        ),
        (6, _) => call("d", vec![part(g, wanted), part(g, wanted), count(g)]),
        (7, _) => call("<&", vec![part(g, &Pair(wanted.clone().into(), a.into()))]),
        (8, _) => call("&>", vec![part(g, &Pair(a.into(), wanted.clone().into()))]),
        (9, _) => call(
            "<|>",
            vec![part(g, &arrow(&a, wanted)), part(g, &arrow(&b, wanted)), part(g, &Sum(a.into(), b.into()))],
        ),
        (10, _) => call("$$", vec![part(g, wanted)]),
        (11, Function(_, to)) => call("κ", vec![part(g, to)]),
        (12, Function(from, to)) => call(".", vec![part(g, &arrow(&a, to)), part(g, &arrow(from, &a))]),
        (13, Function(from, to)) => call("ψ", vec![part(g, &arrow(from, &arrow(&a, to))), part(g, &arrow(from, &a))]),
        (14, Function(from, to)) => call("`", vec![part(g, &arrow(from, &arrow(&a, to))), part(g, &a)]),
        (11..=16, Nat) => {
            let operator = g.choose(&["+", "-", "*", "/", "%", "<", "=", "|", "&", "max"]).unwrap();
            call("%", vec![call(operator, vec![part(g, &Nat), part(g, &Nat)]), Term::Number(997)])
        }
        (17..=22, _) if let Some(&level) = g.choose(&functions) => {
            let Function(from, _) = &scope[level] else { unreachable!() };
            Term::Call(Term::Variable(level).into(), vec![part(g, from)])
        }
        _ if let Some(&level) = g.choose(&variables).filter(|_| below(g, 5) > 0) => Term::Variable(level),
        (_, Nat) => Term::Number(below(g, 9) as u64),
        (_, Function(from, to)) => {
            Term::Lambda(scope.len(), term(g, to, &[scope, &[(**from).clone()]].concat(), size * 3 / 4).into())
        }
        (_, Pair(first, second)) => call("*&*", vec![part(g, first), part(g, second)]),
        (_, Sum(left, _)) if bool::arbitrary(g) => call("<|", vec![part(g, left)]),
        (_, Sum(_, right)) => call("|>", vec![part(g, right)]),
    }
}

impl Arbitrary for Term {
    fn arbitrary(g: &mut Gen) -> Self {
        let (wanted, size) = (any_type(g, 1), 1 << below(g, 6));
        term(g, &wanted, &[], size)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let has_type = |term: &Self| types(&Options::default(), &format!("{term:?}")).is_ok();
        Box::new(smaller(self).into_iter().filter(has_type))
    }
}

/// The terms with one part replaced by a part of its own, or by 0. Many have no type.
fn smaller(term: &Term) -> Vec<Term> {
    let mut terms = Vec::new();
    match term {
        Term::Lambda(level, body) => {
            terms.extend(smaller(body).into_iter().map(|body| Term::Lambda(*level, body.into())))
        }
        Term::Call(function, arguments) => {
            terms.push(Term::Number(0));
            terms.extend(arguments.iter().cloned());
            terms.extend(smaller(function).into_iter().map(|function| Term::Call(function.into(), arguments.clone())));
            for (index, argument) in arguments.iter().enumerate() {
                for replacement in smaller(argument) {
                    let mut arguments = arguments.clone();
                    arguments[index] = replacement;
                    terms.push(Term::Call(function.clone(), arguments));
                }
            }
        }
        _ => {}
    }
    terms
}

#[derive(Clone)]
enum Value {
    Number(u64),
    Data(&'static str, Vec<Value>),
    Partial(&'static str, Vec<Value>),
    Closure(Rc<Term>, Vec<Value>),
}

fn evaluate(term: &Term, scope: &[Value]) -> Value {
    match term {
        Term::Number(number) => Value::Number(*number),
        Term::Variable(level) => scope[*level].clone(),
        Term::BuiltIn(name) => Value::Partial(name, Vec::new()),
        Term::Lambda(_, body) => Value::Closure(body.clone(), scope.to_vec()),
        Term::Call(function, arguments) => {
            arguments.iter().fold(evaluate(function, scope), |f, a| apply(&f, &evaluate(a, scope)))
        }
    }
}

fn apply(function: &Value, argument: &Value) -> Value {
    use Value::*;
    let (name, given) = match function {
        Closure(body, scope) => return evaluate(body, &[&scope[..], std::slice::from_ref(argument)].concat()),
        Partial(name, given) => (*name, [&given[..], std::slice::from_ref(argument)].concat()),
        _ => unreachable!("the term has a type"),
    };
    match (name, &given[..]) {
        ("+", [Number(a), Number(b)]) => Number(a + b),
        ("-", [Number(a), Number(b)]) => Number(a.saturating_sub(*b)),
        ("*", [Number(a), Number(b)]) => Number(a * b),
        ("/", [Number(a), Number(b)]) => Number(a.checked_div(*b).unwrap_or(*a)),
        ("%", [Number(a), Number(b)]) => Number(a.checked_rem(*b).unwrap_or(*a)),
        ("<", [Number(a), Number(b)]) => Number((a < b).into()),
        ("=", [Number(a), Number(b)]) => Number((a == b).into()),
        ("max", [Number(a), Number(b)]) => Number(*a.max(b)),
        ("|", [Number(0), x] | [x, _]) | ("&", [x @ Number(0), _] | [_, x]) | ("d", [x, _, Number(0)] | [_, x, _]) => {
            x.clone()
        }
        ("$$", [x]) | ("κ", [x, _]) => x.clone(),
        (".", [f, g, x]) => apply(f, &apply(g, x)),
        ("ψ", [f, g, x]) => apply(&apply(f, x), &apply(g, x)),
        ("`", [f, g, x]) => apply(&apply(f, x), g),
        ("^", [f, Number(n), x]) => (0..*n).fold(x.clone(), |x, _| apply(f, &x)),
        ("while", [t, f, Number(n), x]) => {
            (0..*n).fold(x.clone(), |x, _| if let Number(0) = apply(t, &x) { x } else { apply(f, &x) })
        }
        ("*&*", [_, _]) | ("<|" | "|>", [_]) => Data(name, given),
        ("<&" | "&>", [Data(_, fields)]) => fields[usize::from(name == "&>")].clone(),
        ("<|>", [f, _, Data("<|", inside)] | [_, f, Data(_, inside)]) => apply(f, &inside[0]),
        _ => Partial(name, given),
    }
}

fn show(value: &Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Data(name, fields) => format!("({name} {})", fields.iter().map(show).collect::<Vec<_>>().join(" ")),
        _ => "[function]".into(),
    }
}

#[test]
fn every_machine_agrees_with_the_reference() {
    fn property(term: Term) {
        let (program, expected) = (format!("{term:?}"), show(&evaluate(&term, &[])));
        for &evaluation in Evaluation::ALL {
            expect(
                &with(Options::default(), |options| options.evaluation = Some(evaluation)),
                &[(&program, &expected)],
            );
        }
    }
    check(400, property as fn(Term));
}

#[test]
fn every_algorithm_runs_and_its_dump_runs_again() {
    fn property(term: Term) {
        let (program, expected) = (format!("{term:?}"), [show(&evaluate(&term, &[]))]);
        for abstraction in bracket_abstractions() {
            let options = with(Options::default(), |options| {
                (options.abstraction, options.width, options.limits.output) = (abstraction, Some(60), 20_000);
            });
            let Some(dumped) = dump_unless_long(&options, &program) else { continue };
            assert_eq!(run(&Options::default(), &dumped).unwrap(), expected, "{dumped}");
            gears(&options).iter().for_each(|gear| assert_eq!(run(gear, &program).unwrap(), expected, "{abstraction}"));
            // Printing and then parsing gives the same term, which has no λ left to remove.
            let again = with(options, |options| options.abstraction = Abstraction::Turner);
            let definitions = dumped.lines().take_while(|line| line.contains(" -> ")).count();
            assert!(definitions > 0 || dump(&again, &dumped).unwrap() == dumped, "{dumped}");
        }
    }
    check(150, property as fn(Term));
}

#[test]
fn each_built_in_equals_its_definition() {
    fn property(a: u8, b: u8, c: u8) {
        let (a, b, c, built_ins) = (a % 6, b % 5, c % 3, Interpreter::default().prelude());
        let definitions =
            built_ins.iter().filter_map(|entry| Some(format!("{} = {}\n", entry.name, entry.definition.as_ref()?)));
        let calls = built_ins.iter().map(|entry| {
            let arguments = match (&*entry.name, entry.signature.as_deref().unwrap()) {
                (_, "Nat -> Nat" | "a -> a") => format!("{a}"),
                (_, "Nat -> Nat -> Nat") | ("κ" | "*&*", _) => format!("{a} {b}"),
                ("d", _) => format!("{a} {b} {c}"),
                ("ψ", _) => format!("- (* {c}) {a}"),
                (".", _) => format!("(* {c}) s {a}"),
                ("`", _) => format!("- {a} {b}"),
                ("while", _) => format!("(> {a}) s {b} {c}"),
                ("/|/", _) => format!("s v (d <| |> {c} {a})"),
                ("*|*", _) => format!("{a} {b} (d <| |> {c} 0)"),
                ("/&/", _) => format!("s v (*&* {a} {b})"),
                _ => {
                    assert_eq!(entry.definition, None);
                    String::new()
                }
            };
            format!("({} {arguments})\n", entry.name)
        });
        let calls: String = calls.collect();
        let bare = with(Options::default(), |options| options.prelude = false);
        let defined = run(&bare, &(definitions.collect::<String>() + &calls)).unwrap();
        expect(&Options::default(), &[(&calls, &defined.join("\n"))]);
    }
    check(60, property as fn(u8, u8, u8));
}
