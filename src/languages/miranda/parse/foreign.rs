//! The spellings of other languages, Haskell above all. They are looked for only once something has gone wrong, since
//! `let`, `case` and `data` are names like any other.

use super::parser::Parser;
use super::tokens::{EQUALS, Kind};
use crate::base::fault::Fault;
use crate::base::miranda::syntax::{Foreign, Wanted};
use crate::languages::miranda::operators::Operator;

const DASHES: Kind = Kind::Operator(Operator::Difference);

impl Parser<'_> {
    /// What the first token of the declaration gives away.
    pub fn foreign_declaration(&self) -> Option<Fault> {
        let (first, second) = (self.token_at(self.head), self.token_at(self.head + 1));
        let names_a_type = matches!(second.kind, Kind::Constructor(_));
        let foreign = match self.text(first) {
            "data" | "newtype" if names_a_type || self.line_from(self.head).any(|token| token.kind == Kind::Bar) => {
                Foreign::Data
            }
            "type" if names_a_type || matches!(second.kind, Kind::Name(_)) => Foreign::TypeSynonym,
            "import" if names_a_type || matches!(second.kind, Kind::Literal(_)) => Foreign::Import,
            "module" if names_a_type => Foreign::Module,
            "class" | "instance" | "deriving" if names_a_type || second.kind == Kind::Open => Foreign::Class,
            "--" | "//" | "#" if self.is_script && first.starts_line && first.column == self.least_column() => {
                Foreign::Comment
            }
            "(" | "/" if self.is_script && first.starts_line && self.text(second).starts_with('*') => Foreign::Comment,
            _ if self.text(second) == ":" && self.looks_like_type(self.head + 1) => {
                return Some(Foreign::SingleColon.at(second.span));
            }
            _ => return None,
        };
        Some(foreign.at(first.span))
    }

    /// Whether the line from this token does.
    fn looks_like_type(&self, index: usize) -> bool {
        self.line_from(index).all(|token| token.kind != EQUALS)
            && self.line_from(index).any(|token| matches!(self.text(token), "->" | "num" | "char" | "bool"))
    }

    /// What the words around a line break give away, where the token of this number is offside.
    pub fn foreign_block(&self, index: usize) -> Option<Fault> {
        let around = [self.token_at(index.saturating_sub(1)), self.token_at(index)];
        around.into_iter().find_map(|token| Some(Foreign::of_keyword(self.text(token))?.at(token.span)))
    }

    /// The column of the script's first token.
    fn least_column(&self) -> u32 {
        self.token_at(0).column
    }

    /// A `--` before the fault on its line, with prose after it.
    pub fn dash_comment(&self) -> Option<Fault> {
        let last = if self.peek() == Kind::End { self.next.saturating_sub(1) } else { self.next };
        let dashes = (self.start_of_line(last)..=last).find(|&index| self.token_at(index).kind == DASHES)?;
        let is_word = |index| self.text(self.token_at(index)).starts_with(|c: char| c.is_ascii_alphabetic());
        let fits_prose = is_word(self.next) || matches!(self.peek(), Kind::Comma | Kind::Bad | Kind::End | DASHES);
        let is_prose = dashes == self.next || (fits_prose && is_word(dashes + 1) && is_word(dashes + 2));
        is_prose.then(|| Foreign::Dashes.at(self.token_at(dashes).span))
    }

    /// What the next token gives away, alone or with the one that it touches.
    pub fn foreign_sign(&self, wanted: Wanted) -> Option<Fault> {
        let (previous, token, after) = (self.previous(), self.token(), self.token_at(self.next + 1));
        for (first, second) in [(previous, token), (token, after)] {
            let span = first.span.to(second.span);
            let foreign = match self.file.slice(span) {
                "/=" | "!=" | "<>" => Foreign::Unequal,
                "&&" => Foreign::And,
                "!!" => Foreign::Subscript,
                "=>" if self.declaration_has(Kind::HasType) => Foreign::Class,
                "=>" | "=<" => Foreign::Comparison,
                "/*" => Foreign::Comment,
                _ => continue,
            };
            return Some(foreign.at(span));
        }
        let has_later = |word| (self.next..self.tokens.list.len()).any(|index| self.text(self.token_at(index)) == word);
        let has_earlier = |word| (self.head..self.next).any(|index| self.text(self.token_at(index)) == word);
        let foreign = match token.kind {
            Kind::Synonym if wanted == Wanted::Equals => Foreign::DoubleEqualsDefines,
            Kind::Synonym => Foreign::Equality,
            Kind::Stars(2) if !self.declaration_has(Kind::HasType) => Foreign::Power,
            Kind::If if wanted == Wanted::Expression || (wanted != Wanted::Nothing && has_later("then")) => Foreign::If,
            Kind::Arrow if has_earlier("case") => Foreign::Case,
            Kind::From if has_earlier("do") => Foreign::Do,
            _ if has_earlier("let") => Foreign::Let,
            Kind::Bar if wanted == Wanted::Equals => Foreign::Guard,
            Kind::Bar if wanted == Wanted::Nothing && self.declaration_has(EQUALS) => Foreign::Bar,
            _ => return None,
        };
        Some(foreign.at(token.span))
    }

    fn declaration_has(&self, kind: Kind) -> bool {
        (self.head..self.next).any(|index| self.token_at(index).kind == kind)
    }
}
