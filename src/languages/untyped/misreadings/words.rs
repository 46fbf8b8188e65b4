//! Warnings of names that are valid, but were probably meant as several.
//!
//! Each rests on evidence in the term. `λnfa. f a` never uses `nfa`, and has free variables made of its letters.
//! `λx. xyz` never uses `x`, which is in a free name that is otherwise made of the letters that books use for variables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use crate::base::meter::Stop;
use crate::base::problem::Misreading;
use crate::base::reservation::{list_bytes, table_bytes};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::notation::{is_letter, letters};
use crate::languages::profile::Profile;
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

/// No more letters are run together, and no more λs around a free name are asked whether it is made of theirs.
const MAX_LETTERS: usize = 8;

/// A λ around the place that is being looked at.
struct OpenLambda {
    lambda: Term,
    name: Symbol,
    /// The λ of the same name that it hides.
    hidden: Option<Term>,
    /// The letters of its name that free names are made of, as bits.
    free_letters: u32,
    /// Whether a free name is one of its letters with that letter's index or prime: `x1` in `λx1x2`.
    has_free_part: bool,
}

#[derive(Default)]
struct BoundNames {
    open: Vec<OpenLambda>,
    innermost: FxHashMap<Symbol, Term>,
    /// The λs whose variable is used.
    used: FxHashSet<Term>,
}

impl Linter<'_> {
    pub(super) fn look_at_names(&mut self, term: Term) -> Result<(), Stop> {
        let terms = &self.program.terms;
        let mut bound = BoundNames { used: self.used_lambdas(term)?, ..BoundNames::default() };
        let mut walk = Walk::new(term);
        while let Some(visit) = walk.next(terms) {
            let tables = table_bytes::<(Symbol, Term)>(bound.innermost.len()) + table_bytes::<Term>(bound.used.len());
            terms.check_with(list_bytes(&bound.open) + tables)?;
            match (visit, terms.node(visit.term())) {
                (Visit::Enter(lambda), Node::Lambda(name, _)) => {
                    let hidden = bound.innermost.insert(name, lambda);
                    bound.open.push(OpenLambda { lambda, name, hidden, free_letters: 0, has_free_part: false });
                }
                (Visit::Leave(_), Node::Lambda(..)) => {
                    let open = bound.open.pop().expect("the λ was entered");
                    match open.hidden {
                        Some(hidden) => bound.innermost.insert(open.name, hidden),
                        None => bound.innermost.remove(&open.name),
                    };
                    if let Some(misreading) = self.misread_parameter(&open, bound.used.contains(&open.lambda)) {
                        self.warn(open.name, misreading, terms.span(open.lambda));
                    }
                }
                (Visit::Enter(leaf), Node::Free(name)) => {
                    if !self.is_part_of_parameter(terms.name(name), &mut bound)
                        && let Some(misreading) = self.misread_name(terms.name(name), &bound)
                    {
                        self.warn(name, misreading, terms.span(leaf));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn used_lambdas(&self, term: Term) -> Result<FxHashSet<Term>, Stop> {
        let terms = &self.program.terms;
        let mut used = FxHashSet::default();
        let mut open = Vec::new();
        let mut walk = Walk::new(term);
        while let Some(visit) = walk.next(terms) {
            terms.check_with(table_bytes::<Term>(used.len()))?;
            match (visit, terms.node(visit.term())) {
                (Visit::Enter(lambda), Node::Lambda(..)) => open.push(lambda),
                (Visit::Leave(_), Node::Lambda(..)) => _ = open.pop(),
                (_, Node::Variable(index)) => _ = used.insert(open[open.len() - 1 - index as usize]),
                _ => {}
            }
        }
        Ok(used)
    }

    fn warn(&mut self, name: Symbol, misreading: Misreading, span: Span) {
        self.warn_of(self.program.terms.name(name), misreading, span);
    }

    /// Whether a free word is made of the letters of a parameter. It is then evidence against that.
    fn is_part_of_parameter(&self, word: &str, bound: &mut BoundNames) -> bool {
        let is_decorated = |name: &str| {
            name.len() <= 2 * MAX_LETTERS
                && letters(name).all(is_letter)
                && name.contains(|c: char| c.is_numeric() || c == '\'')
        };
        for open in bound.open.iter_mut().rev().take(MAX_LETTERS) {
            let name = self.program.terms.name(open.name);
            if is_decorated(name)
                && (2..=3).contains(&letters(name).count())
                && letters(name).any(|letter| letter == word)
            {
                open.has_free_part = true;
                return true;
            }
        }
        let Some(own) = letter_set(word) else { return false };
        for open in bound.open.iter_mut().rev().take(MAX_LETTERS) {
            let name = self.program.terms.name(open.name);
            // An ordinary word has others in it by chance.
            let counts = word.len() == 1 || name.len() <= 3 || is_run(name) || self.is_compact(open.lambda);
            if counts && distinct_letters(name).is_some_and(|letters| own & !letters == 0) {
                open.free_letters |= own;
                return true;
            }
        }
        false
    }

    fn misread_parameter(&self, open: &OpenLambda, is_used: bool) -> Option<Misreading> {
        let terms = &self.program.terms;
        let name = terms.name(open.name);
        if !is_used && name.len() > "lambda".len() && name.starts_with("lambda") {
            return Some(Misreading::Latex);
        }
        if open.has_free_part && !is_used {
            return Some(Misreading::Parameters);
        }
        distinct_letters(name)?;
        let found = open.free_letters.count_ones() as usize;
        let is_identity = is_used && terms.size(open.lambda) == 2;
        let is_suspect = match found {
            0 => is_identity && (is_conventional(name) || self.is_compact(open.lambda) && is_no_word(name)),
            _ if is_conventional(name) || self.is_compact(open.lambda) && name.len() <= 4 => true,
            // Whoever writes a λ of several parameters knows that blanks part them.
            _ if is_used || !self.spellings.long_parameters.contains_key(&open.lambda) => false,
            _ => name.len() == 2 || 2 * found > name.len(),
        };
        is_suspect.then_some(Misreading::Parameters)
    }

    /// Whether a λ is written as books do, in which letters touch: with no blank around its dot.
    fn is_compact(&self, lambda: Term) -> bool {
        self.spellings.long_parameters.get(&lambda) == Some(&true)
    }

    fn is_combinator_of_ski(&self, word: &str) -> bool {
        // Books also write capitals for any term, as in `(λx. M) N`, and so do students.
        let may_be_any_term = self.is_script && word != "W"
            || self.has_metavariables && matches!(word, "E" | "F" | "G" | "L" | "M" | "Q");
        let has_it = |other: &&Profile| other.constant(word, true).is_some() || (other.dumps.is_predefined)(word);
        let is_in_ski = || self.profiles.iter().filter(|other| other.is_combinatory()).any(has_it);
        let is_capital = word.starts_with(char::is_uppercase) && is_letter(word);
        let has_combinators = self.profile.constant("S", self.has_prelude).is_some();
        is_capital && has_combinators && !may_be_any_term && is_in_ski()
    }

    /// What a free name was more likely meant as.
    fn misread_name(&self, word: &str, bound: &BoundNames) -> Option<Misreading> {
        let symbols = &self.program.terms.symbols;
        let binder = |part: &str| bound.innermost.get(&symbols.find(part)?);
        let is_defined =
            |part: &str| self.program.is_defined(part) || self.profile.constant(part, self.has_prelude).is_some();
        if matches!(word, "then" | "THEN") {
            return Some(Misreading::Conditional);
        }
        if word.eq_ignore_ascii_case("lambda") {
            return Some(Misreading::LambdaWord);
        }
        if self.is_combinator_of_ski(word) {
            return Some(Misreading::OfSki);
        }
        if word.contains('-') {
            let is_known = |part: &str| binder(part).is_some() || is_defined(part);
            return word.split('-').all(is_known).then_some(Misreading::Subtraction);
        }
        let parts: Vec<&str> = letters(word).take(2 * MAX_LETTERS + 1).collect();
        if !(2..=2 * MAX_LETTERS).contains(&parts.len()) {
            return None;
        }
        let is_combinator = |part: &str| part.starts_with(char::is_uppercase) && is_defined(part);
        let combinators = parts.iter().filter(|part| is_combinator(part)).count();
        let binders: Vec<&Term> = parts.iter().filter_map(|part| binder(part)).collect();
        let others: String =
            parts.iter().filter(|part| !is_combinator(part) && binder(part).is_none()).copied().collect();
        let are_variables = others.is_empty() || are_variables(&others);
        if combinators > 0 {
            let has_short_end = combinators > 1 && others.len() <= 3 && others.chars().all(char::is_lowercase);
            return (word != "If" && (are_variables || has_short_end)).then_some(Misreading::Combinators);
        }
        let is_known = |part: &&str| is_defined(part) || binder(part).is_some();
        if parts.iter().all(is_known) && parts.iter().any(|part| is_defined(part)) {
            return Some(Misreading::Variables);
        }
        let has_unused = binders.iter().any(|lambda| !bound.used.contains(lambda));
        let is_suspect = if others.is_empty() { has_unused || parts.len() == 2 } else { has_unused && are_variables };
        is_suspect.then_some(Misreading::Variables)
    }
}

/// The letters of a word of small ones, as bits.
fn letter_set(word: &str) -> Option<u32> {
    if word.len() > MAX_LETTERS || !word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return None;
    }
    Some(word.bytes().fold(0, |set, letter| set | 1 << (letter - b'a')))
}

/// The same, if the word could be several parameters.
fn distinct_letters(word: &str) -> Option<u32> {
    let set = letter_set(word)?;
    (word.len() > 1 && set.count_ones() as usize == word.len()).then_some(set)
}

/// Whether the letters follow each other in the alphabet, from one at which books start.
fn is_run(word: &str) -> bool {
    let follow = word.as_bytes().windows(2).all(|two| two[0].checked_add(1) == Some(two[1]));
    follow && word.starts_with(['a', 'b', 'c', 'f', 'g', 'm', 'p', 'q', 'u', 'v', 'w', 'x', 'y', 'z'])
}

/// Whether books write these parameters together: `xyz`, or a numeral's `fx` or `sz` with any before them.
fn is_conventional(parameters: &str) -> bool {
    is_run(parameters) || ["fx", "gx", "sx", "fz", "sz", "fxy"].iter().any(|end| parameters.ends_with(end))
}

/// Whether a short name is neither a word, a plural such as `xs`, nor a usual abbreviation.
fn is_no_word(name: &str) -> bool {
    let has_vowel = name.len() > 2 && name.contains(['a', 'e', 'i', 'o', 'u']);
    name.len() <= 3
        && !has_vowel
        && !name.ends_with('s')
        && !["id", "fn", "op", "hd", "tl", "fst", "snd"].contains(&name)
}

/// Whether these letters are likely to be variables, and not the rest of a word.
fn are_variables(letters: &str) -> bool {
    let plain = letters.replace(|c: char| c.is_numeric() || c == '\'', "");
    is_run(&plain) || plain.trim_start_matches(['f', 'g']).chars().all(|c| "vwxyz".contains(c))
}
