//! Breaks a term into lines by its structure. The result reads as the same term: every line after the first is
//! indented, and no word is split.
//!
//! A group is a row of items, such as a function and its arguments. Items fill each line, and one that fits on a line
//! is never broken. A long last item after a short start goes on where it is, so that a chain takes no more lines than
//! it needs:
//!
//! ```text
//! λf x. f (f (f (f (f (f          S (S (K S) (S (K K) I))
//!   (f (f (f x))))))))              (K I)
//! ```

use std::mem;

use pretty::{DocAllocator, Render, RenderAnnotated};
use unicode_width::UnicodeWidthStr;

/// Deeper groups are not indented further, or a deep term would print as a quadratic amount of spaces.
const DEEPEST_INDENT: usize = 12;
const INDENT: isize = 2;

/// What a printer says of the structure, at some byte of its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Structure {
    Open,
    Close,
    /// The space here parts two items.
    Space,
    /// Two items touch here.
    Joint,
    HighlightStart,
    HighlightEnd,
}

#[derive(Clone, Copy)]
pub struct Wrapping {
    pub width: usize,
    /// The columns of the first line that are taken.
    pub taken: usize,
}

type Document<'a> = pretty::DocBuilder<'a, pretty::Arena<'a, ()>, ()>;

/// A document, and its width on one line.
struct Measured<'a> {
    document: Document<'a>,
    width: usize,
}

struct OpenGroup<'a> {
    /// The items before the one in hand, if there are any.
    earlier: Option<Measured<'a>>,
    item: Measured<'a>,
    /// Whether a space parts it from them.
    is_spaced: bool,
}

struct DocBuilder<'a> {
    arena: &'a pretty::Arena<'a, ()>,
    width: usize,
    group: OpenGroup<'a>,
    outer: Vec<OpenGroup<'a>>,
}

/// The text in lines, and the bytes at which the highlight starts and ends.
pub fn lay_out(text: &str, structure: &[(u32, Structure)], wrapping: Wrapping) -> (String, Vec<usize>) {
    let arena = pretty::Arena::new();
    let mut builder =
        DocBuilder { arena: &arena, width: wrapping.width, group: empty_group(&arena), outer: Vec::new() };
    let mut done = 0;
    for &(at, sign) in structure {
        builder.text(&text[done..at as usize]);
        done = at as usize;
        if sign == Structure::Space {
            // The builder writes this space itself, or ends the line there.
            done += 1;
        }
        match sign {
            Structure::Open => builder.open(),
            Structure::Close => builder.close(),
            Structure::Space | Structure::Joint => {
                builder.end_item(false);
                builder.group.is_spaced = sign == Structure::Space;
            }
            Structure::HighlightStart | Structure::HighlightEnd => builder.add(arena.nil().annotate(()), 0),
        }
    }
    builder.text(&text[done..]);
    let whole = builder.end_group().document.nest(INDENT);

    let mut lines = Lines::default();
    let Ok(()) = arena.text(" ".repeat(wrapping.taken)).append(whole).render_raw(wrapping.width, &mut lines);
    (lines.text.split_off(wrapping.taken), lines.highlights.iter().map(|at| at - wrapping.taken).collect())
}

fn empty_group<'a>(arena: &'a pretty::Arena<'a, ()>) -> OpenGroup<'a> {
    OpenGroup { earlier: None, item: Measured { document: arena.nil(), width: 0 }, is_spaced: true }
}

impl<'a> DocBuilder<'a> {
    fn add(&mut self, document: Document<'a>, width: usize) {
        let item = &mut self.group.item;
        item.document = mem::replace(&mut item.document, self.arena.nil()).append(document);
        item.width += width;
    }

    fn text(&mut self, text: &'a str) {
        self.add(self.arena.text(text), text.width());
    }

    fn open(&mut self) {
        self.outer.push(mem::replace(&mut self.group, empty_group(self.arena)));
    }

    fn close(&mut self) {
        let Measured { document, width } = self.end_group();
        self.group = self.outer.pop().expect("a printer closes what it has opened");
        self.add(document, width);
        if width > self.width {
            // A run of closing parentheses may be longer than a line.
            self.add(self.arena.softline_(), 0);
        }
    }

    fn end_group(&mut self) -> Measured<'a> {
        self.end_item(true);
        self.group.earlier.take().expect("an item has just ended")
    }

    fn end_item(&mut self, is_last: bool) {
        let OpenGroup { earlier, item, is_spaced } = mem::replace(&mut self.group, empty_group(self.arena));
        let depth = self.outer.len().min(DEEPEST_INDENT);
        let has_short_start = earlier.as_ref().is_none_or(|earlier| earlier.width <= self.width / 4);
        let is_chained = is_last && has_short_start && item.width + 2 * depth > self.width;
        let indent = if is_chained || depth == DEEPEST_INDENT { 0 } else { INDENT };
        let document = item.document.nest(indent);
        self.group.earlier = Some(match earlier {
            None => Measured { document, width: item.width },
            Some(earlier) => {
                let line = if is_spaced { self.arena.line() } else { self.arena.line_() };
                let joined = if is_chained { line.group().append(document) } else { line.append(document).group() };
                let width = earlier.width + usize::from(is_spaced) + item.width;
                Measured { document: earlier.document.append(joined), width }
            }
        });
    }
}

#[derive(Default)]
struct Lines {
    text: String,
    highlights: Vec<usize>,
}

impl Render for Lines {
    type Error = std::convert::Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Self::Error> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Self::Error {
        unreachable!("no document of ours can fail")
    }
}

impl RenderAnnotated<'_, ()> for Lines {
    fn push_annotation(&mut self, (): &()) -> Result<(), Self::Error> {
        self.highlights.push(self.text.len());
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
