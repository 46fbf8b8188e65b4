//! The definitions of a `where`, which end by their layout.
//!
//! ```text
//! f x where f y = g y
//!             + 1          further right: the definition goes on
//!           g y = y        in the same column: the next definition
//! ```

use super::state::{Form, OpenForm, Parser, WhereBlock};
use crate::base::fault::Fallible;
use crate::base::symbols::Symbol;
use crate::languages::untyped::layout::continues;
use crate::languages::untyped::lexer::TokenKind;
use crate::languages::untyped::locals::{GroupEncoding, Local};
use crate::term::notes::{Annotation, Note};
use crate::term::table::Term;

impl Parser<'_> {
    /// At a `where`, which covers the term so far.
    pub(super) fn begin_where(&mut self) -> Fallible<()> {
        let at = self.at;
        self.close(false)?;
        let covered = self.finish()?;
        let first = self.after_signatures(at + 1);
        let head = match self.where_head(first)? {
            Some(head) => head,
            None => self.local_head(first)?,
        };
        let signatures = self.signatures(at + 1).collect();
        let column = self.tokens[first].column;
        let body = head.body;
        let is_inline = !self.tokens[at + 1].starts_line;
        self.margins.push(Some(column));
        let block = WhereBlock { covered, locals: Vec::new(), signatures, head, column, is_inline };
        self.begin(Form::Where(Box::new(block)), at, body);
        Ok(())
    }

    /// How definitions that need each other are kept from being evaluated too soon.
    pub(super) fn delaying(&self) -> GroupEncoding {
        match (self.is_strict, self.dialect.applied) {
            (false, _) => GroupEncoding::Functions,
            (true, false) => GroupEncoding::Thunks,
            (true, true) => GroupEncoding::Cells,
        }
    }

    /// The simple types of the signatures that start `at`.
    fn signatures(&self, mut at: usize) -> impl Iterator<Item = (Symbol, Annotation)> {
        let all = std::iter::from_fn(move || {
            let start = at;
            at = self.after_signature(start)?;
            Some(self.signature(start, at))
        });
        all.filter_map(|(name, annotation)| Some((name, annotation?)))
    }

    pub(super) fn add_local(&mut self, block: &mut WhereBlock, body: Term, from: u32) -> Fallible<()> {
        let value = self.defined_value(&block.head, body, from)?;
        if let Some(signature) = block.signatures.remove(&block.head.name.symbol) {
            self.sugar.terms.notes.add(value, Note::Signature(signature));
        }
        block.locals.extend(self.sugar.parts_of(block.head.name.symbol, &block.head.pattern)?);
        block.locals.push(Local { name: block.head.name.symbol, span: block.head.name.span, value });
        Ok(())
    }

    pub(super) fn after_signatures(&self, mut at: usize) -> usize {
        while let Some(next) = self.after_signature(at) {
            at = next;
        }
        at
    }

    fn innermost_block(&self) -> Option<&WhereBlock> {
        for frame in std::iter::once(&self.frame).chain(self.outer.iter().rev()) {
            if let Form::Where(block) = &frame.form {
                return Some(block);
            }
        }
        None
    }

    /// Applies the layout of `where` blocks to a new line. Says whether it began a definition.
    pub(super) fn start_line(&mut self) -> Fallible<bool> {
        let at = self.at;
        let token = self.tokens[self.at];
        let goes_on = continues(self.tokens, at, &self.sugar.terms.symbols);
        if goes_on && token.kind != TokenKind::Where || self.frame.applied.is_none() {
            return Ok(false);
        }
        while let Some(&Some(margin)) = self.margins.last()
            && token.column <= margin
        {
            let Some(block) = self.innermost_block() else { break };
            let is_inline = block.is_inline;
            let is_aligned = token.column == block.column;
            let first = self.after_signatures(at);
            let head = if is_aligned { self.where_head(first)? } else { None };
            // The definition on the line of a `where` may go on further left, as long as no other one starts.
            if head.is_none()
                && (is_inline && token.kind != TokenKind::Where && self.definition_head(first)?.is_none()
                    || goes_on && token.column == margin)
            {
                break;
            }
            self.close(false)?;
            let Form::Where(_) = self.frame.form else { return Err(self.unfinished()) };
            if is_aligned {
                let head = match head {
                    Some(head) => head,
                    None => self.local_head(first)?,
                };
                let (OpenForm { form: Form::Where(mut block), opener, from, .. }, body) = self.pop()? else {
                    unreachable!("it was a block")
                };
                self.add_local(&mut block, body, from)?;
                block.signatures.extend(self.signatures(at));
                let body = head.body;
                block.head = head;
                self.begin(Form::Where(block), opener, body);
                return Ok(true);
            }
            self.end_form()?;
            let is_placed = token.kind == TokenKind::Where
                || self.margins.last().is_some_and(|outer| outer.is_some_and(|outer| token.column <= outer));
            if !is_placed {
                return Err(self.unexpected("the definitions of a `where` start in one column, and it comes last"));
            }
        }
        Ok(false)
    }
}
