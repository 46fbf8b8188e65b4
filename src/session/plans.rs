//! Snapshots of the fused gear's plans. `INSTA_UPDATE=always cargo test` renews them.

use insta::assert_snapshot;

use super::config::EngineConfig;
use super::engine::Engine;
use super::options::Options;
use super::stages::Purpose;
use super::state::Session;
use crate::base::source::Source;
use crate::languages::list::Language;
use crate::passes::cps::program::CpsPurpose;
use std::sync::Arc;

/// The plan of a program's last expression, which is a function.
fn plan(language: Language, text: &str) -> String {
    let options = Options { language, ..Options::default() };
    let config = EngineConfig::of(&options);
    let mut session = Session::new(options, Arc::default());
    session.begin().ok().unwrap();
    let checked = session.read_and_check(&[Source::from(text).into_expression()], Purpose::Run).ok().unwrap();
    let lowered = session.lower(checked, CpsPurpose::Run).ok().unwrap();
    let (term, _) = lowered.expressions().last().unwrap();
    let mut engine = Engine::new(config, session.meter.clone());
    engine.push(&mut session.program, term).unwrap();
    engine.reducer.plan()
}

#[test]
fn strict_plans() {
    assert_snapshot!("square", plan(Language::Mini, "(x -> * x x)"));
    assert_snapshot!("inlined", plan(Language::Mini, "twice = (f x -> f (f x))\n(x -> twice (* 3) (<& (*&* x 0)))"));
    assert_snapshot!(
        "pair_loop",
        plan(Language::Mini, "(n -> <& (^ (p -> *&* (&> p) (+ (<& p) (&> p))) n (*&* 0 1)))")
    );
    assert_snapshot!("closed_form", plan(Language::Mini, "(x y -> ^ (^ s x) y 0)"));
    assert_snapshot!("unknown_loop", plan(Language::Mini, "(f n -> ^ f n 0)"));
    assert_snapshot!("branch", plan(Language::Iswim, "λf n. if n < 2 then n else f (n - 1)"));
}

#[test]
fn lazy_plans() {
    assert_snapshot!("thunk", plan(Language::Lambda, "λx xs k. k x (xs (x x))"));
    assert_snapshot!("shared", plan(Language::Lambda, "λf x. (λy. f y y) (f x)"));
    assert_snapshot!("eager", plan(Language::Miranda, "f where f n = n : f (n + 1)"));
    assert_snapshot!("accumulator", plan(Language::Miranda, "f where f a [] = a; f a (x:xs) = f (a + #x) xs"));
}
