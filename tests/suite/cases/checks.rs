//! Holds an outcome against what its case says.

use super::case::{Case, Combinator};
use super::launch::Outcome;
use crate::pure_terms::Term;
use crate::rewriting::Tree;
use sha2::{Digest, Sha256};

/// Like `assert!`, but it returns the message.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*));
        }
    };
}

pub fn all(case: &Case, outcome: &Outcome) -> Result<(), String> {
    let (out, err) = (&*String::from_utf8_lossy(&outcome.stdout), &*outcome.stderr);
    let Outcome { status, megabytes, .. } = *outcome;
    require!(status == Some(case.exit), "the status is {status:?}, not {}: {err:.400}{out:.400}", case.exit);
    require!(!err.contains("panicked"), "{err:.400}");
    require!(case.exit == 0 || case.silent || !(out.trim().is_empty() && err.trim().is_empty()), "there is no message");
    require!(megabytes <= case.megabytes.unwrap_or(usize::MAX), "it has taken {megabytes} MB");
    for (name, expected) in &case.files_after {
        let text = std::fs::read_to_string(outcome.folder.path().join(name)).ok();
        require!(text.as_ref() == Some(expected), "{name} holds {text:?}");
    }
    if let Some(expected) = &case.sha256 {
        require!(format!("{:x}", Sha256::digest(&outcome.stdout)) == *expected, "another digest: {out:.200}");
    }
    if let Some(expected) = &case.combinator {
        combinator(out.lines().next().unwrap_or(""), expected)?;
    }
    for (piece, expected) in &case.stdout_counts {
        let count = out.matches(piece).count();
        require!(count == *expected, "{piece:?} appears {count} times, not {expected}");
    }
    pieces(out, &case.stdout_has, &case.stdout_lacks)?;
    pieces(err, &case.stderr_has, &case.stderr_lacks)?;
    lines(out, case)
}

fn pieces(text: &str, has: &[String], lacks: &[String]) -> Result<(), String> {
    for piece in has {
        require!(text.to_lowercase().contains(&piece.to_lowercase()), "{piece:?} is missing from {text:.400}");
    }
    for piece in lacks {
        require!(!text.contains(piece), "{piece:?} should not be in {text:.400}");
    }
    Ok(())
}

fn lines(out: &str, case: &Case) -> Result<(), String> {
    if let Some(stdout) = &case.stdout {
        compare("line", out.split('\n'), stdout.split('\n'), |got, expected| got == expected)?;
    }
    if let Some(terms) = &case.terms {
        compare("term", out.lines(), terms.iter().map(String::as_str), are_one_term)?;
    }
    if let Some(end) = &case.ends {
        compare("last term", out.lines().last(), [end.as_str()], are_one_term)?;
    }
    if let Some(rules) = &case.rules {
        let comments = out.lines().skip(1).map(|line| line.rsplit("-- ").next().unwrap().trim());
        compare("rule", comments, rules.iter().map(String::as_str), str::eq_ignore_ascii_case)?;
    }
    Ok(())
}

fn compare<'a>(
    what: &str,
    got: impl IntoIterator<Item = &'a str>,
    expected: impl IntoIterator<Item = &'a str>,
    agree: fn(&str, &str) -> bool,
) -> Result<(), String> {
    let (got, expected) = (Vec::from_iter(got), Vec::from_iter(expected));
    for (index, (got, expected)) in got.iter().zip(&expected).enumerate() {
        require!(agree(got, expected), "{what} {} is `{got:.400}`, not `{expected:.400}`", index + 1);
    }
    require!(got.len() == expected.len(), "there are {} {what}s, not {}", got.len(), expected.len());
    Ok(())
}

fn are_one_term(got: &str, expected: &str) -> bool {
    let is_balanced = got.matches('(').count() == got.matches(')').count();
    is_balanced && Term::parse(got) == Term::parse(&expected.replace('\\', "λ"))
}

fn combinator(line: &str, expected: &Combinator) -> Result<(), String> {
    let term = Tree::parse(line);
    let leaves = term.leaves();
    require!(leaves.chars().all(|leaf| expected.over.contains(leaf)), "{line} is not over {}", expected.over);
    let size = leaves.chars().count();
    let fits = size == expected.leaves.unwrap_or(size) && size <= expected.at_most.unwrap_or(size);
    require!(fits, "{line} has {size} leaves");
    let (parameters, body) = expected.does.split_once('=').unwrap();
    let applied = parameters.chars().map(Tree::Leaf).fold(term, Tree::apply);
    require!(applied.normal(&mut 1_000_000) == Some(Tree::parse(body)), "{line} does not do {}", expected.does);
    Ok(())
}
