//! The definitions of a `where`, which end by their layout.

use super::{Block, Form, Frame, Parser};
use crate::error::Fallible;
use crate::syntax::untyped::layout::continues;
use crate::syntax::untyped::lexer::Kind;
use crate::syntax::untyped::sugar::Local;
use crate::term::Term;

impl Parser<'_> {
    pub(super) fn add_local(&mut self, block: &mut Block, body: Term, from: u32) {
        let value = self.sugar.function(&block.head.parameters, body, from);
        block.locals.push(Local { name: block.head.name.symbol, span: block.head.name.span, value });
    }

    pub(super) fn after_signatures(&self, mut at: usize) -> usize {
        while let Some(next) = self.after_signature(at) {
            at = next;
        }
        at
    }

    /// Applies the layout of `where` blocks to a new line. Says whether it began a definition.
    pub(super) fn start_line(&mut self) -> Fallible<bool> {
        let (at, token) = (self.at, self.tokens[self.at]);
        let goes_on = continues(self.tokens, at, &self.sugar.terms.symbols);
        if goes_on && token.kind != Kind::Where || self.frame.applied.is_none() {
            return Ok(false);
        }
        while let Some(&Some(margin)) =
            self.margins.last().filter(|margin| margin.is_some_and(|margin| token.column <= margin))
        {
            let Some(Form::Where(block)) = [&self.frame]
                .into_iter()
                .chain(self.outer.iter().rev())
                .map(|frame| &frame.form)
                .find(|form| matches!(form, Form::Where(_)))
            else {
                break;
            };
            let (is_inline, is_aligned) = (block.is_inline, token.column == block.column);
            let first = self.after_signatures(at);
            let head = if is_aligned { self.definition_head(first)? } else { None };
            // The definition on the line of a `where` may go on further left, as long as no other one starts.
            if head.is_none()
                && (is_inline && token.kind != Kind::Where && self.definition_head(first)?.is_none()
                    || goes_on && token.column == margin)
            {
                break;
            }
            self.close(false)?;
            let Form::Where(_) = self.frame.form else { return Err(self.unfinished()) };
            if is_aligned {
                let head = head.map_or_else(|| self.local_head(first), Ok)?;
                let (Frame { form: Form::Where(mut block), opener, from, .. }, body) = self.pop()? else {
                    unreachable!("it was a block")
                };
                self.add_local(&mut block, body, from);
                let body = head.body;
                block.head = head;
                self.begin(Form::Where(block), opener, body);
                return Ok(true);
            }
            self.end_form()?;
            let is_placed = token.kind == Kind::Where
                || self.margins.last().is_some_and(|outer| outer.is_some_and(|outer| token.column <= outer));
            if !is_placed {
                return Err(self.unexpected("the definitions of a `where` start in one column, and it comes last"));
            }
        }
        Ok(false)
    }
}
