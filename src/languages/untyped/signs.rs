//! The signs between the terms of a working, and what each claims.
//!
//! ```text
//! sign ::= arrow ("*" | "β" | "η" | "_" word | "^" word)* letter?        →β*   ->_{S}   ▷1w   =β
//!        | "=" letters (":" letter)? ">"                                 elsa's =b>
//!        | "<" letters "="                                               and its <b=
//! ```

use crate::base::choices::Strategy;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Step,
    Steps,
    /// Renaming, folding or unfolding names, substituting, or a rule of bracket abstraction.
    Same,
    Convertible,
    /// The combinator form.
    Combinators,
    StepOrCombinators,
    /// `-->`, which would start a comment anywhere else.
    Misspelt,
    Unknown,
}

/// The kind of step that a sign names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepKind<'a> {
    Any,
    Beta,
    Eta,
    BetaEta,
    Weak,
    Combinator(&'a str),
}

#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub relation: Relation,
    pub kind: StepKind<'a>,
    /// The strategy that the steps follow, and the one that has nothing more to do after them.
    pub strategy: Option<Strategy>,
    pub ends: Option<Strategy>,
    /// Whether no name may be folded or unfolded on the way.
    pub keeps_names: bool,
    /// Whether the steps lead from the later term to the earlier.
    pub is_backward: bool,
    pub is_elsa: bool,
    pub sign: &'a str,
}

/// Longer signs come before those that they start with.
#[rustfmt::skip]
const SIGNS: &[(&str, Relation)] = {
    use Relation::*;
    &[
        ("-->", Misspelt), ("=>", Combinators), ("=", Same), ("≡", Same), ("\\equiv", Same),
        ("⇒", StepOrCombinators), ("⟹", StepOrCombinators), ("\\Rightarrow", StepOrCombinators),
        ("->>", Steps), ("↠", Steps), ("▷", Steps), ("⊳", Steps), ("▹", Steps),
        ("\\twoheadrightarrow", Steps), ("\\triangleright", Steps), ("\\rhd", Steps),
        ("→", Step), ("↦", Step), ("->", Step), ("−>", Step), ("–>", Step), ("⟶", Step), ("~>", Step), ("~~>", Step), ("⇝", Step),
        ("\\to", Step), ("{\\to}", Step), ("\\rightarrow", Step), ("\\longrightarrow", Step), ("\\xrightarrow", Step), ("\\leadsto", Step),
    ]
};

#[rustfmt::skip]
const BACKWARD_SIGNS: &[(&str, Relation)] = {
    use Relation::*;
    &[
        ("<<-", Steps), ("↞", Steps), ("*←", Steps), ("*<-", Steps), ("\\twoheadleftarrow", Steps),
        ("←", Step), ("<-", Step), ("⟵", Step), ("\\leftarrow", Step), ("\\longleftarrow", Step), ("\\gets", Step),
    ]
};

/// No subscript is longer.
const LONGEST_SCRIPT: usize = 40;

impl<'a> Claim<'a> {
    pub fn new(relation: Relation, sign: &'a str) -> Self {
        Self {
            relation,
            kind: StepKind::Any,
            strategy: None,
            ends: None,
            keeps_names: false,
            is_backward: false,
            is_elsa: false,
            sign,
        }
    }

    /// The claim with a subscript or superscript, if that means anything.
    pub fn with_script(mut self, script: &'a str) -> Option<Self> {
        let is_equation = matches!(self.relation, Relation::Same | Relation::Convertible);
        let word = script.split_once('{').map_or(script, |(_font, word)| word.trim_end_matches('}')).trim();
        if word.starts_with(char::is_uppercase) {
            if !is_equation {
                self.kind = StepKind::Combinator(word);
            }
            return Some(self);
        }
        let mut letters = word.replace(['\\', ' ', ','], "");
        for (name, letter) in [("alpha", "α"), ("beta", "β"), ("eta", "η"), ("delta", "δ"), ("def", "α"), ("ast", "*")]
        {
            letters = letters.replace(name, letter);
        }
        for letter in letters.chars() {
            match letter {
                'α' | 'a' => self.relation = Relation::Same,
                'β' | 'ᵦ' | 'b' if self.kind == StepKind::Eta => self.kind = StepKind::BetaEta,
                'β' | 'ᵦ' | 'b' => self.kind = StepKind::Beta,
                'η' | 'e' if self.kind == StepKind::Beta => self.kind = StepKind::BetaEta,
                'η' | 'e' => self.kind = StepKind::Eta,
                'w' => self.kind = StepKind::Weak,
                'δ' => {}
                '1' | '₁' | '¹' if letters.matches(char::is_numeric).count() == 1 => self.relation = Relation::Step,
                '*' | '∗' | '⋆' | '+' | '⁺' | '0'..='9' | '²' | '³' => self.relation = Relation::Steps,
                _ => return None,
            }
        }
        if is_equation && self.kind != StepKind::Any {
            self.relation = Relation::Convertible;
        }
        Some(self)
    }
}

/// The sign that a text starts with, with the subscripts that are marked as such. What is much like an
/// arrow is an unknown sign, and under `any_operator` so is a short one such as `==`.
pub fn sign_at(text: &str, any_operator: bool) -> Option<Claim<'_>> {
    let claim = known_sign(text).or_else(|| unknown_sign(text, any_operator))?;
    let may_be_operator = claim.sign.len() < 3 && claim.sign.is_ascii() && claim.sign != "<-";
    (claim.relation != Relation::Unknown || any_operator || !may_be_operator).then_some(claim)
}

fn known_sign(text: &str) -> Option<Claim<'_>> {
    if !text.starts_with(|c: char| !c.is_ascii() || "-=~\\<*{".contains(c)) {
        return None;
    }
    if let Some(claim) = elsa_sign(text) {
        return Some(claim);
    }
    let fits = |sign: &str| match text.strip_prefix(sign) {
        Some(after) => !(sign.starts_with('\\') && after.starts_with(|c: char| c.is_ascii_alphabetic())),
        None => false,
    };
    let backward = BACKWARD_SIGNS.iter().find(|(sign, _)| fits(sign));
    let &(start, relation) = backward.or(SIGNS.iter().find(|(sign, _)| fits(sign)))?;
    let mut claim = Claim { is_backward: backward.is_some(), ..Claim::new(relation, &text[..start.len()]) };
    while let Some((script, length)) = script_at(&text[claim.sign.len()..], claim.sign == "\\xrightarrow") {
        let sign = &text[..claim.sign.len() + length];
        match claim.with_script(script) {
            Some(decorated) if relation != Relation::Misspelt => claim = Claim { sign, ..decorated },
            Some(_) => claim.sign = sign,
            None => return Some(Claim::new(Relation::Unknown, sign)),
        }
    }
    let rest = &text[claim.sign.len()..];
    if (rest.starts_with(['>', '=']) || claim.is_backward && rest.starts_with('-')) && relation != Relation::Misspelt {
        return Some(Claim::new(Relation::Unknown, &text[..claim.sign.len() + sign_like(rest).len()]));
    }
    Some(claim)
}

/// What a text starts with that can only be a subscript or a superscript, and the bytes that it takes.
fn script_at(text: &str, needs_no_mark: bool) -> Option<(&str, usize)> {
    let first = text.chars().next()?;
    if "*∗⋆⁺αβηδᵦ₁¹²³".contains(first) {
        return Some((&text[..first.len_utf8()], first.len_utf8()));
    }
    if text.starts_with("{*}") {
        return Some(("*", 3));
    }
    let script = if needs_no_mark { text } else { text.strip_prefix(['_', '^'])? };
    let script = &script[..script.floor_char_boundary(LONGEST_SCRIPT)];
    let mark = usize::from(!needs_no_mark);
    if script.starts_with('{') {
        let mut depth = 0;
        let end = script.find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        })?;
        return Some((&script[1..end], mark + end + 1));
    }
    let first = script.chars().next().filter(|first| !first.is_whitespace())?;
    let goes_on = |c: char| (first == '\\' || first.is_ascii_alphanumeric()) && c.is_ascii_alphanumeric();
    let rest = &script[first.len_utf8()..];
    let length = script.len() - rest.trim_start_matches(goes_on).len();
    Some((&script[..length], mark + length))
}

pub fn elsa_sign(text: &str) -> Option<Claim<'_>> {
    let is_backward = text.starts_with('<');
    let after = text[..text.floor_char_boundary(8)].strip_prefix(['=', '<'])?;
    let (inside, _) = after.split_once(if is_backward { '=' } else { '>' })?;
    if is_backward && !matches!(inside, "b" | "n" | "p" | "e" | "*" | "n*" | "p*") {
        return None;
    }
    let (letters, form) = inside.split_once(':').unwrap_or((inside, ""));
    let (relation, kind) = match letters {
        "a" | "d" => (Relation::Same, StepKind::Any),
        "b" | "n" | "p" => (Relation::Step, StepKind::Beta),
        "e" => (Relation::Step, StepKind::Eta),
        "*" | "n*" | "p*" | "~" => (Relation::Steps, StepKind::Any),
        _ => return None,
    };
    let strategy = match letters {
        "n" | "n*" => Some(Strategy::Normal),
        "p" | "p*" => Some(Strategy::Applicative),
        _ => None,
    };
    let ends = match (letters, form) {
        ("~", _) | (_, "s") => Some(Strategy::Normal),
        (_, "w") => Some(Strategy::CallByValue),
        (_, "h") => Some(Strategy::Head),
        (_, "") => None,
        _ => return None,
    };
    Some(Claim {
        relation,
        kind,
        strategy,
        ends,
        keeps_names: matches!(letters, "a" | "b"),
        is_backward,
        is_elsa: true,
        sign: &text[..inside.len() + 2],
    })
}

fn is_arrow(c: char) -> bool {
    matches!(c, '\u{2190}'..='\u{21FF}' | '\u{27F0}'..='\u{27FF}' | '\u{2900}'..='\u{297F}' | '\u{2794}'..='\u{27BE}')
        || "▶►◁⊲≈≅≃".contains(c)
}

/// The characters of signs that a text starts with.
fn sign_like(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(LONGEST_SCRIPT)];
    &text[..text.find(|c| !is_arrow(c) && !"<>=~-|*".contains(c)).unwrap_or(text.len())]
}

/// What a text starts with that looks like a sign, but is none. One that `starts_line` need look less like it.
fn unknown_sign(text: &str, starts_line: bool) -> Option<Claim<'_>> {
    let run = if matches!(text.as_bytes(), [b'<', b'a'..=b'z', b'=', ..]) { &text[..3] } else { sign_like(text) };
    let has_shaft = run.starts_with("<-")
        || run.starts_with('<') && run.len() == 3 && run.ends_with('=')
        || run.ends_with("->")
        || run.ends_with("=>");
    let is_sign = run.starts_with(is_arrow) || has_shaft || starts_line && run.starts_with(['>', '~', '|']);
    is_sign.then(|| Claim::new(Relation::Unknown, run))
}
