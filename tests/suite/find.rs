//! The search for smallest terms, against plain enumeration.

use crate::harness::*;
use crate::rewriting::{Tree, Z};
use kapsi::{Error, ErrorKind, Language, Search};
use std::collections::{HashMap, HashSet};

fn find(goal: &str, basis: &str, all: bool) -> Result<Vec<Tree>, Error> {
    let mut search = Search::default();
    search.basis = basis.into();
    search.max_size = 7;
    search.all = all;
    let found = interpreter(&options(Language::Ski)).find(&[Z.into()], &goal.into(), &search)?;
    Ok(found.iter().map(|answer| Tree::parse(&answer.to_string())).collect())
}

/// The smallest terms for each weak normal form that any term up to this size gives on a, b and c.
fn smallest(basis: &str, largest: usize) -> Vec<(Tree, HashSet<Tree>)> {
    let mut places = HashMap::new();
    let mut behaviours = Vec::new();
    for size in 1..=largest {
        let first_of_size = behaviours.len();
        for term in Tree::all(basis, size) {
            let applied = "abc".chars().map(Tree::Leaf).fold(term.clone(), Tree::apply);
            let Some(body) = applied.normal(&mut 600) else { continue };
            let place = *places.entry(body.clone()).or_insert(behaviours.len());
            if place == behaviours.len() {
                behaviours.push((body, HashSet::new()));
            }
            if place >= first_of_size {
                behaviours[place].1.insert(term);
            }
        }
    }
    behaviours
}

#[test]
fn it_finds_just_the_smallest_terms_that_enumeration_does() {
    for (basis, largest) in [("SK", 7), ("BCKW", 5), ("ZB", 6), ("ι", 7)] {
        let mut behaviours = smallest(basis, largest);
        assert!(behaviours.len() >= 10, "{basis}");
        // Those without combinators in them are found among fewer classes, and come first.
        behaviours.sort_by_key(|(body, _)| body.leaves().contains(char::is_uppercase));
        for (body, expected) in behaviours.iter().step_by(behaviours.len().div_ceil(60)) {
            let goal = format!("λabc. {body:?}");
            let all = find(&goal, basis, true).unwrap();
            assert!(all.len() == expected.len() && all.iter().all(|term| expected.contains(term)), "{goal}: {all:?}");
            assert_eq!(find(&goal, basis, false).unwrap(), all[..1]);
        }
    }
}

#[test]
fn a_goal_is_an_equation_a_name_or_a_lambda_term() {
    for goal in ["R", "Axyz = yzx", "B x y z = y z x", "λxyz.yzx", "[x,y,z] I y z x"] {
        assert_eq!(find(goal, "B,T", false).unwrap(), [Tree::parse("BBT")], "{goal}");
    }
    assert_eq!(find("K", "iota", false).unwrap(), [Tree::parse("ι(ι(ιι))")]);
}

#[test]
fn it_says_why_there_is_none() {
    let cases = [
        ("W", "BCI", ErrorKind::Program, "copies `x`"),
        ("K", "S,I", ErrorKind::Program, "drops `y`"),
        ("T", "B,K", ErrorKind::Program, "order"),
        ("B", "C,W", ErrorKind::Program, "parentheses"),
        ("λx. x T", "SK", ErrorKind::Program, "gives `T`"),
        ("I", "B,C,W", ErrorKind::Program, "a variable alone"),
        ("λx. I", "I,T", ErrorKind::Program, "drops `x`"),
        ("λx. x I", "I", ErrorKind::Program, "equal to one of 1"),
        ("C", "SK", ErrorKind::Limit, "--max-size is 7"),
        ("Y", "SK", ErrorKind::Usage, "cannot use itself"),
        ("Ax = x(Ax)", "SK", ErrorKind::Usage, "cannot use itself"),
        ("λx. x (λy. y)", "SK", ErrorKind::Usage, "no further λ"),
        ("λx. MM", "SK", ErrorKind::Usage, "no weak normal form"),
        ("SK", "SK", ErrorKind::Usage, "no parameters"),
        ("B", "S,X", ErrorKind::Usage, "--basis"),
        ("B", "", ErrorKind::Usage, "--basis"),
    ];
    for (goal, basis, kind, words) in cases {
        let error = find(goal, basis, false).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(words), "{goal}: {error}");
    }
}

#[test]
fn a_long_search_shows_its_size_and_meets_the_limits() {
    let mut search = Search::default();
    search.max_size = 100;
    let goal = "λabcde. e(da)(cb)(ae)".into();
    let mut kapsi = interpreter(&options(Language::Ski));
    kapsi.set_monitor(|stats| stats.search_size < Some(8));
    assert_eq!(kapsi.find(&[], &goal, &search).unwrap_err().kind(), ErrorKind::Interrupted);

    let small = with(options(Language::Ski), |options| options.limits.memory = 1 << 20);
    assert!(interpreter(&small).find(&[], &goal, &search).unwrap_err().message().contains("--max-memory"));
}
