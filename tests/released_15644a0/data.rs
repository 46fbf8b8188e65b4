//! The methods that give data.

use crate::{gathered, speaking, with};
use kapsi::Language::{Iswim, Lambda, Mini};
use kapsi::data::*;
use kapsi::{Abstraction, ErrorKind, Language, Machine, Source};

fn value(language: Language, text: &str) -> Value {
    let mut kapsi = speaking(language);
    let term = kapsi.parse(text).unwrap();
    kapsi.reduce(&term).unwrap()
}

fn type_of(language: Language, text: &str) -> Type {
    let mut kapsi = speaking(language);
    let term = kapsi.parse(text).unwrap();
    kapsi.type_of(&term).unwrap()
}

fn term_shape(term: &Term) -> String {
    match term.view() {
        TermView::Name(name) => format!("name {name}"),
        TermView::Combinator(name) => format!("combinator {name}"),
        TermView::Number(number) => format!("number {number}"),
        TermView::Lambda(parameter, body) => format!("lambda({parameter}, {})", term_shape(&body)),
        TermView::Apply(function, argument) => format!("apply({}, {})", term_shape(&function), term_shape(&argument)),
        TermView::Cycle => "cycle".into(),
        other => panic!("{other:?}"),
    }
}

fn value_shape(value: &Value) -> String {
    match value.view() {
        ValueView::Number(number) => number.to_string(),
        ValueView::Bool(truth) => truth.to_string(),
        ValueView::Unit => "unit".into(),
        ValueView::Pair(first, second) => format!("pair({}, {})", value_shape(&first), value_shape(&second)),
        ValueView::Left(inside) => format!("left({})", value_shape(&inside)),
        ValueView::Right(inside) => format!("right({})", value_shape(&inside)),
        ValueView::Nil => "nil".into(),
        ValueView::Cons(head, tail) => format!("cons({}, {})", value_shape(&head), value_shape(&tail)),
        ValueView::Zero => "zero".into(),
        ValueView::Succ(inside) => format!("succ({})", value_shape(&inside)),
        ValueView::Function => "function".into(),
        ValueView::NormalForm(term) => term_shape(term),
        other => panic!("{other:?}"),
    }
}

fn type_shape(signature: &Type) -> String {
    match signature.view() {
        TypeView::Variable(index) => index.to_string(),
        TypeView::Base(name) => name.into(),
        TypeView::Function(from, to) => format!("function({}, {})", type_shape(&from), type_shape(&to)),
        TypeView::Sum(left, right) => format!("sum({}, {})", type_shape(&left), type_shape(&right)),
        TypeView::Product(first, second) => format!("product({}, {})", type_shape(&first), type_shape(&second)),
        TypeView::List(item) => format!("list({})", type_shape(&item)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn numbers_have_any_size() {
    let huge = Number::from_digits("1180591620717411303424").unwrap();
    assert_eq!((huge.to_i64(), &*huge.to_string()), (None, "1180591620717411303424"));
    assert_eq!((Number::from(-3).to_i64(), Number::from_digits("12a")), (Some(-3), None));
    assert!(Number::from(5) < huge);
    assert_eq!(value(Mini, "(** 2 70)"), speaking(Mini).reduce(&Term::number(huge)).unwrap());
}

#[test]
fn parse_gives_the_term_that_can_be_built() {
    let built = Term::lambda("x", Term::name("plus").apply(Term::name("x")).apply(Term::number(1)));
    let parsed = speaking(Iswim).parse("λx. plus x 1").unwrap();
    assert_eq!(parsed, built);
    assert_eq!(term_shape(&parsed), "lambda(x, apply(apply(name plus, name x), number 1))");
    assert_eq!(parsed.to_string(), "λx. plus x 1");
    assert_eq!(speaking(Iswim).parse("(1").unwrap_err().kind(), ErrorKind::Program);
}

#[test]
fn combinators_follow_the_algorithm() {
    let term = Term::lambda("x", Term::name("x").apply(Term::name("f")));
    assert_eq!(
        term_shape(&speaking(Lambda).combinators(&term).unwrap()),
        "apply(apply(combinator C, combinator I), name f)"
    );
    let mut by_curry = with(Lambda, |options| options.abstraction = Abstraction::Curry);
    assert_eq!(by_curry.combinators(&term).unwrap().to_string(), "S I (K f)");
}

#[test]
fn reduce_gives_every_kind_of_value() {
    let cases = [
        (Mini, "(*&* (<| 1) (|> s))", "pair(left(1), right(function))", "(<| 1, |> [function])"),
        (
            Iswim,
            "(cons true nil, (succ zero, ()))",
            "pair(cons(true, nil), pair(succ(zero), unit))",
            "(cons true nil, (succ zero, ()))",
        ),
        (Lambda, "K I a", "lambda(x, name x)", "λx. x"),
    ];
    for (language, text, shape, printed) in cases {
        let value = value(language, text);
        assert_eq!((&*value_shape(&value), &*value.to_string()), (shape, printed));
    }
}

#[test]
fn type_of_gives_every_kind_of_type() {
    assert_eq!(type_shape(&type_of(Mini, "(x -> *&* 1 (<| x))")), "function(0, product(Nat, sum(0, 1)))");
    assert_eq!(type_shape(&type_of(Iswim, "λx. cons (x < 1) nil")), "function(Int, list(Bool))");
}

#[test]
fn steps_have_terms_rules_lines_and_pictures() {
    let mut kapsi = speaking(Lambda);
    let term = kapsi.parse("Y (K a)").unwrap();
    let steps = gathered(|visit| kapsi.steps(&term, visit));
    let rules: Vec<_> = steps.iter().map(|step| (step.number, step.rule.as_deref())).collect();
    assert_eq!(rules, [(0_usize, None), (1, Some("Y")), (2, Some("K"))]);
    assert_eq!((steps[1].next.as_deref(), steps[2].next.as_deref()), (Some("K x y → x"), None));
    let Step { term: knot, line, svg, captioned_svg, .. } = &steps[1];
    assert_eq!(term_shape(knot.as_ref().unwrap()), "apply(apply(combinator K, name a), cycle)");
    assert_eq!(line.text, "#1=(K a #1)");
    assert_eq!(&line.text[line.mark.clone().unwrap()], "(K a #1)");
    assert_eq!((svg, captioned_svg), (&None, &None));

    let mut drawing = with(Lambda, |options| options.format = kapsi::Format::Svg);
    let Step { svg, captioned_svg, .. } = gathered(|visit| drawing.steps(Subject::Term(&term), visit)).remove(1);
    let (plain, captioned) = (svg.unwrap(), captioned_svg.unwrap());
    assert!(plain.starts_with("<svg") && captioned.starts_with("<svg") && captioned.len() > plain.len());
}

#[test]
fn steps_take_a_program_and_any_machine() {
    let program = [Source::from("double x = x + x\ndouble 2")];
    let mut kapsi = with(Iswim, |options| options.machine = Machine::Terms);
    let steps = gathered(|visit| kapsi.steps(&program, visit));
    let terms: Vec<String> = steps.iter().map(|step| step.term.as_ref().unwrap().to_string()).collect();
    assert_eq!(terms, ["double 2", "(λx. x + x) 2", "2 + 2", "4"]);
    assert_eq!(gathered(|visit| kapsi.steps(&program[..], visit)), steps);
    assert_eq!(gathered(|visit| kapsi.steps(Subject::Program(&program), visit)), steps);

    let mut secd = with(Iswim, |options| options.machine = Machine::Secd);
    let steps = gathered(|visit| secd.steps(&Term::number(1), visit));
    assert_eq!((steps[1].rule.as_deref(), &steps[1].term), (Some("constant"), &None));
}

#[test]
fn measures_have_every_kind_of_cost() {
    let mut kapsi = with(Iswim, |options| options.limits.steps = Some(100));
    let parameters: Vec<String> = (0..100).map(|index| format!("x{index}")).collect();
    let program = format!("(λx. x + 1) 2\nΩ\nfst 1\nλ{}. 0", parameters.join(" "));
    let tables: Vec<Vec<Measure>> = gathered(|visit| kapsi.measures(&[Source::from(&*program)], visit));
    let row = |table: usize, wanted| {
        let Measure { size, cost, .. } = tables[table].iter().find(|row| row.algorithm == wanted).unwrap();
        (*size, *cost)
    };
    assert_eq!(row(0, Abstraction::Turner), (Some(4_u128), Cost::Steps(1)));
    assert_eq!(row(1, Abstraction::Turner).1, Cost::MoreThan(100));
    assert_eq!(row(2, Abstraction::Turner).1, Cost::Stuck);
    assert_eq!(row(3, Abstraction::Remove), (None, Cost::Unknown));
}
