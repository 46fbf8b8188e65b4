//! The prefix notations that Lazy K reads.
//!
//! ```text
//!              M N      S            K          I
//! Unlambda     `MN      s            k          i
//! Iota         *MN      *i*i*i*ii    *i*i*ii    *ii
//! Jot          1MN      11111000     11100      as S K K
//! ```

use super::page::Page;
use crate::base::choices::Notation;
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::combinator::constant::Combinator;
use crate::combinator::terms::{Expr, Shape};

/// The term has no leaves but S, K and I. These notations ignore line ends, so one may come after any `width` signs.
pub fn print_code(term: Expr, notation: Notation, width: Option<usize>, mut page: Page) -> Result<String, Stop> {
    let [apply, s, k, i] = match notation {
        Notation::Iota => ["*", "*i*i*i*ii", "*i*i*ii", "*ii"],
        Notation::Jot => ["1", "11111000", "11100", "11111110001110011100"],
        _ => ["`", "s", "k", "i"],
    };
    page.meter().check_output(u64::from(term.leaves) * (1 + k.len().min(i.len()) as u64) - 1)?;
    let width = width.unwrap_or(usize::MAX);
    let mut room = width;
    let mut todo = vec![term];
    while let Some(term) = todo.pop() {
        let mut text = match term.shape {
            Shape::Apply(function, argument) => {
                todo.extend([argument, function]);
                apply
            }
            _ if term.is_combinator(Combinator::S) => s,
            _ if term.is_combinator(Combinator::K) => k,
            _ => i,
        };
        while text.len() > room {
            page.write(&text[..room]);
            page.write("\n");
            text = &text[room..];
            room = width.max(1);
        }
        page.write(text);
        room -= text.len();
        page.check_with(list_bytes(&todo))?;
    }
    Ok(page.finish().text)
}
