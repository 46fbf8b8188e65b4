//! The library's terms, values, types and steps as data.

use kapsi::data::{Cost, Term, TermView, TypeView, ValueView};
use kapsi::{Abstraction, ErrorKind, Interpreter, Language, Machine};

use crate::harness::*;

const DEEP: usize = 200_000;

fn speaking(language: Language) -> Interpreter {
    Interpreter::new(options(language))
}

#[test]
fn a_built_term_is_abstracted_and_its_combinators_are_walked() {
    let swap = Term::lambda("x", Term::lambda("y", Term::name("y").apply(Term::name("x"))));
    let combinators = speaking(Language::Lambda).combinators(&swap).unwrap();
    let TermView::Apply(function, argument) = combinators.view() else { panic!("{combinators}") };
    assert!(matches!(function.view(), TermView::Combinator("C")));
    assert!(matches!(argument.view(), TermView::Combinator("I")));
}

#[test]
fn a_value_is_data_in_every_kind_of_language() {
    let mut mini = speaking(Language::Mini);
    let term = mini.parse("(*&* (** 2 70) s)").unwrap();
    let value = mini.reduce(&term).unwrap();
    let ValueView::Pair(first, second) = value.view() else { panic!() };
    assert!(matches!(first.view(), ValueView::Number(number) if number.to_string() == "1180591620717411303424"));
    assert!(matches!(second.view(), ValueView::Function));

    let mut lambda = speaking(Language::Lambda);
    let value = lambda.reduce(&Term::name("MULT").apply(Term::number(1)).apply(Term::number(2))).unwrap();
    assert!(matches!(value.view(), ValueView::NormalForm(term) if term.to_string() == "λf x. f (f x)"));
}

#[test]
fn a_term_goes_through_every_stage() {
    let ill_typed = Term::name("<&").apply(Term::number(1));
    assert!(speaking(Language::Mini).reduce(&ill_typed).unwrap_err().message().contains("type"));
    assert!(speaking(Language::Mini).reduce(&Term::name("nowhere")).unwrap_err().message().contains("nowhere"));

    let mut iswim = speaking(Language::Iswim);
    let control = iswim.parse("1 + callcc (λk. k 2)").unwrap();
    let value = iswim.reduce(&control).unwrap();
    assert!(matches!(value.view(), ValueView::Number(number) if number.to_i64() == Some(3)));
}

#[test]
fn a_type_is_data() {
    let mut kapsi = speaking(Language::Mini);
    let signature = kapsi.type_of(&Term::name("s")).unwrap();
    let TypeView::Function(from, to) = signature.view() else { panic!() };
    assert_eq!(from, to);
}

#[test]
fn steps_have_their_terms_rules_and_redexes() {
    for (machine, rules) in [(Machine::Graph, ["S", "K"]), (Machine::Terms, ["S", "K"])] {
        let mut kapsi = Interpreter::new(with(options(Language::Iswim), |options| options.machine = machine));
        let term = kapsi.parse("S K K 5").unwrap();
        let mut steps = Vec::new();
        let traced = kapsi.steps(&term, |step| {
            steps.push(step);
            true
        });
        traced.unwrap();
        assert_eq!(steps[0].term, Some(term));
        assert_eq!(steps.last().unwrap().term, Some(Term::number(5)));
        let named: Vec<_> = steps.iter().filter_map(|step| step.rule.as_deref()).collect();
        assert!(named[0].ends_with(rules[0]) && named[named.len() - 1].ends_with(rules[1]), "{named:?}");
        assert!(steps[0].line.mark.is_some());
    }
}

#[test]
fn measures_are_numbers() {
    let mut kapsi = speaking(Language::Mini);
    let term = kapsi.parse("(^ (x -> * x x) 1 3)").unwrap();
    let mut all = Vec::new();
    let measured = kapsi.measures(&term, |measures| {
        all = measures;
        true
    });
    measured.unwrap();
    let turner = all.iter().find(|measure| measure.algorithm == Abstraction::Turner).unwrap();
    assert_eq!(turner.size, Some(6));
    assert!(matches!(turner.cost, Cost::Steps(3..10)), "{turner:?}");
}

#[test]
fn data_is_safe_at_any_depth() {
    let on_a_small_stack = std::thread::Builder::new().stack_size(256 << 10).spawn(|| {
        let nested = || (0..DEEP).fold(Term::number(0), |inside, _| Term::name("<|").apply(inside));
        let term = nested();
        assert!(term == nested());
        assert!(format!("{term:?}").len() > DEEP);
        let mut kapsi = speaking(Language::Mini);
        assert!(kapsi.combinators(&term).unwrap() == term);
        let value = kapsi.reduce(&term).unwrap();
        assert!(value == kapsi.reduce(&term).unwrap());
        assert!(!format!("{value:?}").is_empty());
        let signature = kapsi.type_of(&term).unwrap();
        assert!(!format!("{signature:?}").is_empty());
    });
    on_a_small_stack.unwrap().join().unwrap();
}

#[test]
fn a_small_term_with_a_huge_tree_meets_a_limit() {
    let doubled = (0..200).fold(Term::name("x"), |part, _| part.clone().apply(part));
    let mut kapsi = Interpreter::new(with(options(Language::Lambda), |options| options.limits.memory = 8 << 20));
    assert_eq!(kapsi.combinators(&doubled).unwrap_err().kind(), ErrorKind::Limit);
    assert!(doubled == doubled.clone());
}

#[test]
fn definitions_outlast_a_change_of_options_but_not_an_aside() {
    let mut kapsi = speaking(Language::Mini);
    kapsi.eval("seven = 7").unwrap();
    kapsi.set_options(with(options(Language::Mini), |options| options.fuse = false)).unwrap();
    assert_eq!(kapsi.aside(|kapsi| kapsi.eval("eight = (s seven)\neight")).unwrap(), ["8"]);
    assert_eq!(kapsi.names(), ["seven"]);
    assert_eq!(kapsi.eval("eight = 9\neight").unwrap(), ["9"]);
}

#[test]
fn an_aside_may_change_the_language_or_the_prelude() {
    let mut kapsi = Interpreter::new(with(options(Language::Lambda), |options| options.prelude = false));
    kapsi.eval("a := λx. x").unwrap();
    kapsi.aside(|kapsi| {
        kapsi.set_options(options(Language::Lambda)).unwrap();
        kapsi.eval("TRUE").unwrap();
    });
    assert_eq!(kapsi.eval("K a b").unwrap(), ["λx. x  -- a, I"]);
    kapsi.aside(|kapsi| {
        kapsi.set_options(options(Language::Mini)).unwrap();
        kapsi.set_options(options(Language::Lambda)).unwrap();
        kapsi.eval("b := K").unwrap();
    });
    assert!(kapsi.names().is_empty());
    assert_eq!(kapsi.eval("K c d").unwrap(), ["c"]);
}
