//! Joins the lines of a script into passages: a definition, the start of a working, or steps.

use std::ops::Range;

use super::labels::{Label, LabelKind, label_at};
use super::remarks::{Remarks, first_term, is_plain_remark, last_group, without_full_stop};
use super::scope::Scope;
use super::steps::{Step, TopLevel, is_sign, readings, top_level, with_subscript};
use crate::base::files::File;
use crate::base::span::Span;
use crate::languages::notation::letters;
use crate::languages::untyped::annotations::type_in;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::languages::untyped::signs::{Claim, Relation};

pub struct Passage<'a> {
    pub label: Option<Label>,
    /// All that follows the label.
    pub tokens: &'a [Token],
    /// A definition or a term, unless the passage starts with a sign.
    pub start: &'a [Token],
    /// The place of each sign, and the ways to read its step.
    pub steps: Vec<(Span, Vec<Step<'a>>)>,
    pub follows_blank_line: bool,
}

/// A line that has tokens.
struct Line {
    first: Token,
    label: Option<Label>,
    /// The tokens after the label.
    code: Range<usize>,
    starts_with_sign: bool,
    has_sign: bool,
    /// Whether it plainly goes on in the next.
    is_unfinished: bool,
    /// How many more brackets it opens than it closes.
    nesting: isize,
}

impl Line {
    fn is_step(&self) -> bool {
        self.starts_with_sign && self.label.is_none()
    }

    fn starts_passage(&self) -> bool {
        self.starts_with_sign || self.label.is_some()
    }
}

fn lines(tokens: &[Token], scope: &Scope) -> Vec<Line> {
    let mut lines = Vec::new();
    // The brackets that are open, whether a λ's parameters are, and the column of the last label such as `a)`.
    let mut open = 0;
    let mut in_parameters = false;
    let mut letter_column = None;
    let mut end = 0;
    for line in tokens.chunk_by(|_, next| !next.starts_line) {
        let first = line[0];
        end += line.len();
        let has_steps_below = tokens.get(end).is_some_and(|&next| is_sign(next, scope));
        if first.follows_blank_line {
            open = 0;
        }
        let mut label = label_at(line, has_steps_below, scope);
        if label.as_ref().is_some_and(|label| label.kind == LabelKind::Letter) {
            if (open > 0 || in_parameters) && letter_column != Some(first.column) {
                label = None;
            } else {
                letter_column = Some(first.column);
            }
        }
        let mut code = &line[label.as_ref().map_or(0, |label| label.length)..];
        let start = end - code.len();
        if label.is_some() && !has_steps_below && is_heading(line, code, scope) {
            code = &[];
        }
        let top_level = top_level(code, scope);
        let starts_with_sign = top_level.signs.first() == Some(&0);
        open = top_level.nesting + if label.is_some() || starts_with_sign { 0 } else { open };
        in_parameters = top_level.in_parameters
            || code
                .iter()
                .rfind(|token| token.kind != TokenKind::Name)
                .is_some_and(|last| last.kind == TokenKind::Lambda);
        let ends_with_sign = top_level.signs.last().is_some_and(|&last| last + 1 == code.len());
        let ends_open = code.last().is_some_and(|&last| matches!(scope.text(last), "=" | ":=" | "in"));
        lines.push(Line {
            first,
            label,
            code: start..start + code.len(),
            starts_with_sign,
            has_sign: !top_level.signs.is_empty(),
            is_unfinished: ends_with_sign || top_level.lacks_body || ends_open,
            nesting: top_level.nesting,
        });
    }
    lines
}

/// Whether all that follows a line's label is words in brackets: `Question 1 (normal order)`.
fn is_heading(line: &[Token], code: &[Token], scope: &Scope) -> bool {
    let is_prose =
        |inside: &[Token]| inside.iter().all(|&token| scope.is_word(token) || token.kind == TokenKind::Comma);
    let has_group = last_group(line).is_some_and(|(_, group)| group.len() == code.len());
    // `Q9. {y, z}` and `Q9. (y, z)` have answers.
    let has_word = scope.words(code).any(|word| scope.joined(word).matches(char::is_alphabetic).count() > 1);
    let is_set = code.first().is_some_and(|first| first.kind == TokenKind::OpenBrace);
    let is_named = scope.text(line[0]).starts_with(char::is_alphabetic);
    has_group && has_word && !is_set && is_named && is_prose(&code[1..code.len() - 1])
}

struct PassageParser<'a, 'v> {
    file: &'a File,
    tokens: &'a [Token],
    lines: Vec<Line>,
    scope: Scope<'v>,
    remarks: Remarks,
    /// The column of the line that began the working, and the kind of that working's label.
    margin: u32,
    kind: Option<LabelKind>,
    /// A bracket that is open before this line is known not to be closed.
    unclosed_until: usize,
}

pub fn passages<'a>(file: &'a File, tokens: &'a [Token], scope: Scope) -> Vec<Passage<'a>> {
    let lines = lines(tokens, &scope);
    let remarks = Remarks::default();
    let mut parser = PassageParser { file, tokens, lines, scope, remarks, margin: 0, kind: None, unclosed_until: 0 };
    let mut passages = Vec::new();
    let mut first = 0;
    while first < parser.lines.len() {
        let last = parser.last_line(first);
        passages.extend(parser.passage(first, last));
        first = last + 1;
    }
    passages
}

impl<'a> PassageParser<'a, '_> {
    fn code(&self, line: usize) -> &'a [Token] {
        &self.tokens[self.lines[line].code.clone()]
    }

    fn passage(&mut self, first: usize, last: usize) -> Option<Passage<'a>> {
        let label = self.lines[first].label.clone();
        let whole = &self.tokens[self.lines[first].code.start..self.lines[last].code.end];
        let has_steps_below = self.lines.get(last + 1).is_some_and(Line::is_step);
        let opens_answer = label.is_some() || first > 0 && self.lines[first - 1].code.is_empty();
        let tokens =
            if self.scope.is_under_sheet() { self.without_frame(whole, opens_answer, has_steps_below) } else { whole };
        let mut signs = top_level(tokens, &self.scope).signs;
        let is_alone = !tokens.is_empty() && signs.is_empty() && !has_steps_below;
        if is_alone && label.as_ref().is_some_and(|label| label.kind == LabelKind::Words) {
            // A heading such as `Name: …`, or a type.
            return None;
        }
        let follows_blank_line = self.lines[first].first.follows_blank_line;
        if self.scope.is_under_sheet()
            && signs.is_empty()
            && !self.may_define(tokens)
            && self.remarks.is_sentence(tokens, has_steps_below, &self.scope)
        {
            return Some(Passage { label, tokens: whole, start: &[], steps: Vec::new(), follows_blank_line });
        }
        let may_be_step = label.is_some() || has_steps_below || self.scope.is_lenient;
        let defined = self.defined_name(tokens, &signs, may_be_step);
        if defined.is_some() {
            signs.clear();
        }
        let scope = &self.scope;
        let start = first_term(without_full_stop(&tokens[..*signs.first().unwrap_or(&tokens.len())], scope), scope);
        if !start.is_empty() && !self.may_define(start) {
            self.remarks = Remarks::default();
        }
        self.remarks.note_words(start, scope);
        let mut steps = Vec::new();
        for (index, &sign) in signs.iter().enumerate() {
            let rest = &tokens[sign + 1..*signs.get(index + 1).unwrap_or(&tokens.len())];
            steps.push((tokens[sign].span, readings(tokens[sign], rest, self.file, &mut self.remarks, scope)));
        }
        let is_assigned = self.may_define(start) && start.iter().any(|token| token.kind == TokenKind::Define);
        let assigned = scope.words(start).next().map(|name| scope.joined(name)).take_if(|_| is_assigned);
        self.scope.own.extend(defined.or(assigned));
        Some(Passage { label, tokens: whole, start, steps, follows_blank_line })
    }

    /// A passage without what a student puts around an answer: `Let` before a definition, words before the term that
    /// starts a working, and the type after a term.
    fn without_frame(&self, tokens: &'a [Token], opens_answer: bool, has_steps_below: bool) -> &'a [Token] {
        let scope = &self.scope;
        let TopLevel { signs, colon, .. } = top_level(tokens, scope);
        let has_no_step = signs.len() <= 1 && signs.iter().all(|&sign| self.may_define(&tokens[sign..=sign]));
        if has_no_step && self.may_define(tokens) {
            let has_let =
                scope.text(tokens[0]) == "Let" && tokens[1..].first().is_some_and(|&next| scope.is_word(next));
            return &tokens[usize::from(has_let)..];
        }
        if let Some(colon @ 1..) = colon
            && signs.iter().all(|&sign| sign > colon)
            && type_in(without_full_stop(&tokens[colon + 1..], scope), &scope.program.terms.symbols).is_some()
            && !has_steps_below
        {
            return &tokens[..colon];
        }
        let (_, rest) = self.remarks.after_prose(tokens, scope);
        let starts_working = rest.first().is_some_and(|&first| !is_sign(first, scope));
        if starts_working && (opens_answer && has_steps_below || !signs.is_empty()) { rest } else { tokens }
    }

    /// What `f x y = e` defines. If it `may_be_step`, it defines nothing that is known.
    fn defined_name(&self, tokens: &[Token], signs: &[usize], may_be_step: bool) -> Option<String> {
        let scope = &self.scope;
        let (head, rest) = tokens.split_at(*signs.first()?);
        if head.is_empty() || !rest[0].is_defining_sign(&scope.program.terms.symbols) {
            return None;
        }
        let is_operator = head[0].kind == TokenKind::Open
            && head.get(1).is_some_and(|next| matches!(next.kind, TokenKind::Operator | TokenKind::Comma));
        let has_local = scope.text(head[0]) == "let" || head.iter().any(|token| token.kind == TokenKind::Where);
        if has_local || is_operator && !scope.dialect.symbolic_names {
            return Some(String::new());
        }
        let is_one_word = head.windows(2).all(|two| two[0].touches(two[1])) && head[0].kind != TokenKind::Open;
        if scope.dialect.symbolic_names && is_one_word && signs.len() == 1 && !scope.is_known(&scope.joined(head)) {
            return Some(scope.joined(head));
        }
        let is_in_word = |&token: &Token| scope.is_word(token) || matches!(scope.text(token), "-" | "?" | "*");
        if signs.len() > 1 || !head.iter().all(is_in_word) {
            return None;
        }
        let mut words: Vec<String> = head.chunk_by(|a, &b| a.touches(b)).map(|word| scope.joined(word)).collect();
        if scope.dialect.combinatory && !scope.is_known(&words[0]) {
            let parts: Vec<String> = words.iter().flat_map(|word| letters(word)).map(str::to_owned).collect();
            let is_variable = |part: &String| part.starts_with(char::is_lowercase);
            let is_term =
                scope.is_known(&parts[0]) && parts[1..].iter().all(|part| scope.is_known(part) || is_variable(part));
            // `SKKx` is a term, `Kab` may be, and `Succ` is a name.
            let is_name = words.len() == 1
                && parts[1..].iter().all(is_variable)
                && parts[1..].iter().any(|part| "eiounlrt".contains(part));
            if is_term && !is_name {
                words = parts;
            }
        }
        let is_parameter = |at: usize| {
            let is_variable =
                !words[at].starts_with(|c: char| c.is_ascii_digit() || c.is_uppercase() && scope.is_known(&words[at]));
            is_variable && (words[at] == "_" || !words[at.saturating_sub(16)..at].contains(&words[at]))
        };
        // In `k =b c`, the `b` may be a subscript or a name.
        let subscripted = with_subscript(Claim::new(Relation::Same, "="), rest[0], &rest[1..], self.file);
        let converts = subscripted.is_some_and(|(claim, _)| claim.relation == Relation::Convertible);
        let is_step = (may_be_step || converts) && words.len() > 1 && scope.is_known(&words[0]);
        ((1..words.len()).all(is_parameter) && !is_step).then(|| words.swap_remove(0))
    }

    /// Whether a line may start a definition or an import. A sign under a λ or in parentheses is part of a term.
    fn may_define(&self, code: &[Token]) -> bool {
        let is_operator =
            code.get(2).is_some_and(|third| code[0].kind == TokenKind::Open && third.kind == TokenKind::Close);
        let mut head = code[if is_operator { 3 } else { 0 }..]
            .iter()
            .take_while(|token| !matches!(token.kind, TokenKind::Lambda | TokenKind::Open | TokenKind::OpenSquare));
        head.any(|token| token.kind == TokenKind::Import || token.is_defining_sign(&self.scope.program.terms.symbols))
    }

    /// The last line of the passage that starts at `first`.
    fn last_line(&mut self, first: usize) -> usize {
        let line = &self.lines[first];
        if !line.is_step() {
            self.margin = line.first.column;
            let is_after_label = first > 0 && self.lines[first - 1].code.is_empty();
            if line.label.is_some() || !is_after_label {
                self.kind = line.label.as_ref().map(|label| label.kind);
            }
        }
        if line.code.is_empty() {
            return first;
        }
        if matches!(self.kind, Some(LabelKind::Eval | LabelKind::Conf)) {
            // elsa has no layout.
            let goes_on = |line: &&Line| !line.starts_passage() && self.scope.text(line.first) != "let";
            return first + self.lines[first + 1..].iter().take_while(goes_on).count();
        }
        let last = self.last_unfinished(first);
        self.last_indented(first, last)
    }

    /// The line at which all that is begun from `first` on is finished, if there is one.
    fn last_unfinished(&mut self, first: usize) -> usize {
        let mut open = self.lines[first].nesting;
        let mut last = first;
        while let Some(next) = self.lines.get(last + 1) {
            let is_open = open > 0 && first >= self.unclosed_until;
            if !is_open && !self.lines[last].is_unfinished && next.first.kind != TokenKind::Define {
                return last;
            }
            if next.starts_passage() {
                break;
            }
            open += next.nesting;
            last += 1;
        }
        if open > 0 && first >= self.unclosed_until {
            self.unclosed_until = last;
            return first;
        }
        last
    }

    /// A passage goes on over the lines that are indented beyond it and beyond its working. But the last of those after
    /// a definition or a step starts a working of its own, if steps follow that are indented too.
    fn last_indented(&self, first: usize, last: usize) -> usize {
        let is_step = self.lines[first].starts_with_sign;
        let defines = !is_step && self.may_define(self.code(first));
        let margin = self.margin.max(self.lines[first].first.column);
        // Under a label, definitions may stand below a sentence, or one below the other.
        let may_list_definitions = self.lines[first].label.is_some() && !self.scope.dialect.applied;
        let has_local = |at: usize| {
            let is_local = |token: &Token| matches!(token.kind, TokenKind::Where | TokenKind::LoneLet);
            self.code(at - 1).iter().chain(self.code(at)).any(is_local)
        };
        let goes_on = |&at: &usize| {
            let line = &self.lines[at];
            let is_definition =
                self.may_define(self.code(at)) && self.code(at).iter().any(|token| token.kind == TokenKind::Define);
            let is_own = line.starts_passage()
                || !defines && line.has_sign
                || is_definition && (is_step || may_list_definitions && !has_local(at));
            let is_remark = is_step
                && matches!(self.code(at), [open, inside @ .., _] if open.kind.nesting() > 0 && is_plain_remark(inside, &self.scope));
            !is_own && (line.first.column > margin || is_remark) && !line.first.follows_blank_line
        };
        let deeper = last + (last + 1..self.lines.len()).take_while(goes_on).count();
        let has_own_steps = self.lines.get(deeper + 1).is_some_and(|next| next.is_step() && next.first.column > margin);
        if (defines || is_step) && deeper > last && has_own_steps && self.lines[deeper].first.column > margin {
            deeper - 1
        } else {
            deeper
        }
    }
}
