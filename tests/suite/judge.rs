//! The judge's verdicts, against those of the textbook's substitution in `pure_terms.rs`.

use crate::harness::{check, interpreter, options, with};
use crate::pure_terms::Term;
use kapsi::{Language, Options, Strategy};

/// The term, and the reducts that some choices of a redex lead through.
fn way(term: Term, choices: &[u8]) -> Vec<Term> {
    let mut way = vec![term];
    for &choice in choices.iter().take(6) {
        let mut reducts = way[way.len() - 1].reducts();
        reducts.retain(|reduct| format!("{reduct:?}").len() < 2000);
        if !reducts.is_empty() {
            way.push(reducts.swap_remove(usize::from(choice) % reducts.len()));
        }
    }
    way
}

/// The first wrong line of the working that has a sign between each two terms.
fn wrong_line<'a>(options: &Options, sign: &str, terms: impl IntoIterator<Item = &'a Term>) -> Option<usize> {
    let lines: Vec<String> = terms.into_iter().map(|term| format!("{term:?}")).collect();
    let working = lines.join(&format!("\n{sign} "));
    let marking = interpreter(options).check(&working.as_str().into()).unwrap();
    assert!(marking.undecided.is_empty(), "{working}\n{marking:?}");
    marking.mistakes.first().map(|mistake| mistake.line)
}

#[test]
fn a_right_working_passes_in_either_direction() {
    fn property(term: Term, choices: Vec<u8>) {
        let way = way(term, &choices);
        let any = options(Language::Lambda);
        if way.len() > 1 {
            assert_eq!(wrong_line(&any, "→", &way), None);
            assert_eq!(wrong_line(&any, "←", way.iter().rev()), None);
            assert_eq!(wrong_line(&any, "→*", [&way[0], &way[way.len().min(3) - 1]]), None);
        }
    }
    check(200, property as fn(Term, Vec<u8>));
}

#[test]
fn a_working_fails_where_a_step_is_left_out_or_a_term_is_replaced() {
    fn property(term: Term, other: Term, choices: Vec<u8>, at: usize) {
        let way = way(term, &choices);
        if way.len() < 3 {
            return;
        }
        let at = 1 + at % (way.len() - 2);
        let any = options(Language::Lambda);
        for line in [&way[at + 1], &other] {
            let is_step = way[at - 1].reducts().contains(line);
            assert_eq!(wrong_line(&any, "→β", way[..at].iter().chain([line])), (!is_step).then_some(at + 1));
        }
        assert_eq!(wrong_line(&any, "=", &way[at..at + 2]), (way[at] != way[at + 1]).then_some(2));
    }
    check(200, property as fn(Term, Term, Vec<u8>, usize));
}

#[test]
fn normal_order_allows_only_the_leftmost_outermost_redex() {
    fn property(term: Term) {
        let normal = with(options(Language::Lambda), |options| options.strategy = Some(Strategy::Normal));
        let reducts = term.reducts();
        for reduct in reducts.iter().take(4) {
            assert_eq!(wrong_line(&normal, "→", [&term, reduct]), (*reduct != reducts[0]).then_some(2));
        }
    }
    check(200, property as fn(Term));
}
