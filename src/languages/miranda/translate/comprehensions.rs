//! List comprehensions, by Wadler's scheme. `TQ [e | qualifiers] L` is the comprehension followed by the list L, so each
//! item costs one cell, and nothing is appended.
//!
//! ```text
//! [e | Q]                        =  TQ [e | Q] []
//! TQ [e | ] L                    =  e : L
//! TQ [e | test; Q] L             =  if test (TQ [e | Q] L) L
//! TQ [e | p <- list; Q] L        =  h list   where h [] = L
//!                                                  h (p:us) = TQ [e | Q] (h us)
//!                                                  h (u:us) = h us
//! TQ [e | p <- a, next ..; Q] L  =  h a      where h p = let u = next in TQ [e | Q] (h u)
//!                                                  h u = L
//! [e // generator]               =  [e | generator]
//! [e // generator; generators]   =  diagonalise [[e // generators] | generator]
//! [e // generators and tests]    =  concat [[e | tests] // generators]
//! ```
//!
//! So the tests of a diagonal comprehension do not change the order of the items that pass them.

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::base::span::Span;
use crate::combinator::primitive::Primitive;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Equation, Expression, ExpressionId, NameId, Pattern, PatternId, Qualifier};
use crate::languages::miranda::variables::as_variable;

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    tree.replace_each(|tree, expression| {
        let Expression::Comprehension { item, ref qualifiers, is_diagonal } = tree.syntax[expression] else {
            return None;
        };
        let qualifiers = qualifiers.clone();
        Some(if qualifiers.iter().any(has_several_patterns) {
            with_single_patterns(tree, item, qualifiers, is_diagonal)
        } else if is_diagonal {
            diagonal(tree, item, qualifiers)
        } else {
            comprehension(tree, item, qualifiers)
        })
    })
}

fn has_several_patterns(qualifier: &Qualifier) -> bool {
    matches!(qualifier, Qualifier::Generator(patterns, _) if patterns.len() > 1)
}

/// `p, q <- list` is `p <- list; q <- list`. The two generators share the one node.
fn with_single_patterns(
    tree: &mut Tree,
    item: ExpressionId,
    qualifiers: Vec<Qualifier>,
    is_diagonal: bool,
) -> ExpressionId {
    let single = qualifiers.into_iter().flat_map(|qualifier| match qualifier {
        Qualifier::Generator(patterns, list) => {
            patterns.into_iter().map(|pattern| Qualifier::Generator(vec![pattern], list)).collect()
        }
        other => vec![other],
    });
    tree.add(Expression::Comprehension { item, qualifiers: single.collect(), is_diagonal })
}

fn diagonal(tree: &mut Tree, item: ExpressionId, qualifiers: Vec<Qualifier>) -> ExpressionId {
    let (tests, mut generators): (Vec<_>, Vec<_>) =
        qualifiers.iter().cloned().partition(|qualifier| matches!(qualifier, Qualifier::Filter(_)));
    if generators.len() < 2 {
        return comprehension(tree, item, qualifiers);
    }
    let innermost = generators.pop().expect("there are several");
    let has_tests = !tests.is_empty();
    let item = if has_tests { comprehension(tree, item, tests) } else { item };
    let mut list = comprehension(tree, item, vec![innermost]);
    for generator in generators.into_iter().rev() {
        let rows = comprehension(tree, list, vec![generator]);
        list = tree.call_standard("diagonalise", &[rows]);
    }
    if has_tests { tree.call_standard("concat", &[list]) } else { list }
}

fn comprehension(tree: &mut Tree, item: ExpressionId, qualifiers: Vec<Qualifier>) -> ExpressionId {
    let whole = tree.hole();
    // Where `TQ [e | Q] L` is to go for the qualifiers that are left, and L.
    let mut hole = whole;
    let mut after = tree.add(Expression::List(Vec::new()));
    let mut generators = 0;
    for qualifier in qualifiers {
        let rest = tree.hole();
        let (pattern, start, next) = match qualifier {
            Qualifier::Filter(test) => {
                let choice = tree.call(Primitive::If, &[test, rest, after]);
                tree.fill(hole, choice);
                hole = rest;
                continue;
            }
            Qualifier::Generator(patterns, list) => (patterns[0], list, None),
            Qualifier::Recurrence { pattern, first, next } => (pattern, first, Some(next)),
        };
        generators += 1;
        let primes = if generators > 1 { generators.to_string() } else { String::new() };
        let [h, u, us] = ["h", "u", "us"].map(|name| tree.new_variable(&format!("{name}{primes}")));
        let can_fail = as_variable(tree.syntax, pattern).is_none();
        let mut equations = Vec::new();
        if let Some(next) = next {
            equations.push((pattern, tree.add(Expression::Let { name: u, value: next, body: rest })));
            if can_fail {
                equations.push((anything(tree), after));
            }
            after = call(tree, h, u);
        } else {
            equations.push((tree.pattern(Pattern::List(Vec::new())), after));
            equations.push((cons(tree, pattern, us), rest));
            if can_fail {
                let others = tree.variable_called(tree.syntax[us].symbol);
                let skipped = anything(tree);
                equations.push((cons(tree, skipped, others), call(tree, h, others)));
            }
            after = call(tree, h, us);
        }
        let walk = local_function(tree, h, equations, start);
        tree.fill(hole, walk);
        hole = rest;
    }
    let cell = tree.infix(item, Operator::Cons, after);
    tree.fill(hole, cell);
    whole
}

fn anything(tree: &mut Tree) -> PatternId {
    let name = tree.new_variable("u");
    tree.pattern(Pattern::Variable(name))
}

fn cons(tree: &mut Tree, head: PatternId, tail: NameId) -> PatternId {
    let tail = tree.pattern(Pattern::Variable(tail));
    tree.pattern(Pattern::Cons(head, tail))
}

fn call(tree: &mut Tree, function: NameId, argument: NameId) -> ExpressionId {
    let [function, argument] = [function, argument].map(|name| tree.use_of(name));
    tree.apply(function, &[argument])
}

/// `h argument where equations`
fn local_function(
    tree: &mut Tree,
    h: NameId,
    equations: Vec<(PatternId, ExpressionId)>,
    argument: ExpressionId,
) -> ExpressionId {
    let equation = |(pattern, right)| Equation { patterns: vec![pattern], right, span: Span::NOWHERE };
    let function = tree.add(Expression::Equations(equations.into_iter().map(equation).collect()));
    let definition = tree.definition(h, function);
    tree.syntax[definition].needs.push(definition);
    let function = tree.use_of(h);
    let body = tree.apply(function, &[argument]);
    tree.add(Expression::Where(body, vec![definition]))
}
