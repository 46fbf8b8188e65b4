//! Marks an answer that is one thing and no working: some names, a type, or a term.

use super::grading::{Grader, Method, undecided};
use super::question::free_names_within;
use super::script::workings::{ShortAnswer, Working};
use super::verdict::{Flaw, Rejection};
use crate::base::fault::Fallible;
use crate::base::problem::ErrorKind;
use crate::languages::untyped::annotations::type_in;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::session::state::Session;
use crate::term::notes::{Annotation, Note};
use crate::term::table::{Node, Term};
use crate::term::unfolding::expanded;

/// The names and signs of an answer, without a full stop. A word may be several tokens, as it is under `letters`.
pub fn words(session: &Session, answer: &ShortAnswer) -> Vec<String> {
    without_full_stop(answer.tokens).iter().map(|token| session.program.terms.name(token.symbol).to_owned()).collect()
}

fn without_full_stop(tokens: &[Token]) -> &[Token] {
    if let [rest @ .., Token { kind: TokenKind::Dot, .. }] = tokens { rest } else { tokens }
}

fn says_none(words: &[String]) -> bool {
    matches!(&*words.concat().to_lowercase(), "none" | "∅" | "{}" | "{)" | "()")
}

/// `x, y`, `{x y}`, `FV = {x}` or `none`
pub fn free_variables(session: &Session, expected: &[String], answer: &ShortAnswer) -> Option<Flaw> {
    let unreadable = Some(Flaw::NeedsALook("a list of names"));
    let words = words(session, answer);
    let start = match words.iter().rposition(|word| word == "=") {
        Some(sign) if words[0] == "FV" => sign + 1,
        _ => 0,
    };
    let mut names = Vec::new();
    if !says_none(&words[start..]) {
        for (token, word) in answer.tokens.iter().zip(&words).skip(start) {
            match token.kind {
                TokenKind::Name if word != "and" => names.push(word.clone()),
                TokenKind::Name | TokenKind::Comma | TokenKind::OpenBrace | TokenKind::Close => {}
                _ => return unreadable,
            }
        }
        // Several other words may be a sentence.
        let is_other_word = |name: &&String| name.matches(char::is_alphabetic).count() > 1 && !expected.contains(name);
        if names.is_empty() || names.iter().filter(is_other_word).count() > 1 {
            return unreadable;
        }
    }
    match (names.iter().find(|name| !expected.contains(name)), expected.iter().all(|name| names.contains(name))) {
        (Some(name), _) => Some(Flaw::NotFree(name.clone())),
        (None, false) => Some(Flaw::FreeLeftOut),
        (None, true) => None,
    }
}

/// A type, perhaps after the term and a colon; or `none`.
pub fn principal_type(session: &mut Session, term: Term, answer: &ShortAnswer) -> Fallible<Option<Flaw>> {
    let principal = match session.types.of_term(&session.program, term) {
        Ok(scheme) => Some(scheme),
        Err(fault) if fault.kind() == ErrorKind::Program => None,
        Err(fault) => return undecided(fault).map(Some),
    };
    let tokens = without_full_stop(answer.tokens);
    let start = tokens.iter().rposition(|token| token.kind == TokenKind::Colon).map_or(0, |colon| colon + 1);
    // What stands before the colon is the term, in which an arrow can only be a λ's.
    let has = |kind| tokens[..start].iter().any(|token| token.kind == kind);
    let opens_lambda =
        if session.options.profile().dialect.symbolic_names { TokenKind::Open } else { TokenKind::Lambda };
    if has(TokenKind::Arrow) && !has(opens_lambda) {
        return Ok(Some(Flaw::NeedsALook("a type")));
    }
    if says_none(&words(session, answer)[start..]) {
        return Ok(principal.map(|_| Flaw::HasAType));
    }
    Ok(match (type_in(&tokens[start..], &session.program.terms.symbols), principal) {
        (None, _) => Some(Flaw::NeedsALook("a type")),
        (Some(_), None) => Some(Flaw::HasNoType),
        (Some(written), Some(principal)) if session.types.is_written_as(&principal, &written) => None,
        (Some(written), Some(_)) => {
            Some(if has_type(session, term, &written)? { Flaw::NotPrincipal } else { Flaw::OtherType })
        }
    })
}

fn has_type(session: &mut Session, term: Term, wanted: &Annotation) -> Fallible<bool> {
    let terms = &mut session.program.terms;
    // A copy, so that the note is not left on the term.
    let identity = terms.add(Node::Variable(0));
    let identity = terms.lambdas(&["x"], identity);
    let annotated = terms.apply(identity, [term]);
    terms.notes.add(annotated, Note::Signature(wanted.clone()));
    match session.types.of_term(&session.program, annotated) {
        Err(fault) if fault.kind() != ErrorKind::Program => Err(fault),
        checked => Ok(checked.is_ok()),
    }
}

/// A term on its own, or the last of a right working.
fn end_of(grader: &mut Grader, working: &Working) -> Fallible<Result<Term, Rejection>> {
    let method = Method::any(&grader.session.options);
    let graded = grader.grade(working, method)?;
    Ok(match graded.rejection {
        None | Some(Rejection { flaw: Flaw::NoSteps, .. }) => Ok(graded.terms[graded.terms.len() - 1].with_lambdas),
        Some(Rejection { line, flaw: Flaw::Unreadable(..) | Flaw::NoType(_), .. }) => {
            Err(Rejection::new(line, Flaw::NeedsALook("a term")))
        }
        Some(rejection) => Err(rejection),
    })
}

/// A closed term of the type. Recursion would give every type one, so a term that uses it is none.
pub fn inhabitant(grader: &mut Grader, wanted: &Annotation, working: &Working) -> Fallible<Option<Rejection>> {
    let term = match end_of(grader, working)? {
        Ok(end) => end,
        Err(rejection) => return Ok(Some(rejection)),
    };
    let session = &mut *grader.session;
    let flaw = if let Some(name) = free_names_within(session, term).pop() {
        Some(Flaw::NotClosed(name))
    } else if session.program.uses_recursion(term) {
        Some(Flaw::Recursive)
    } else {
        (!has_type(session, term, wanted)?).then_some(Flaw::OtherType)
    };
    Ok(flaw.map(|flaw| Rejection::new(working.lines[working.lines.len() - 1].number, flaw)))
}

/// The result, or a right working that ends in it.
pub fn substitution(grader: &mut Grader, result: Term, working: &Working) -> Fallible<Option<Rejection>> {
    let method = Method::any(&grader.session.options);
    let last = match end_of(grader, working)? {
        Ok(end) => end,
        Err(rejection) => return Ok(Some(rejection)),
    };
    let line = working.lines.last().expect("a working has a start");
    let program = &mut grader.session.program;
    let written = line.readings.iter().find_map(|reading| reading.term.as_ref().ok()).expect("the line is right");
    let is_substitution = |(part, _)| matches!(program.terms.notes.of(part), [Note::Substitution]);
    if program.terms.subterms(*written).any(is_substitution) {
        return Ok(Some(Rejection::new(line.number, Flaw::SubstitutionLeft)));
    }
    let [last, result] = [expanded(program, last, false)?, expanded(program, result, false)?];
    let is_result = grader.judge(method).are_alike(last, result)?;
    Ok((!is_result).then(|| Rejection::new(line.number, Flaw::OtherResult)))
}
