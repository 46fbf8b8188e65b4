//! Tells whether a script has elsa's grammar, and gives its parts if so.
//!
//! ```text
//! file ::= ("let" name "=" term | ("eval" | "conf") name ":" term (sign term)*)*
//! term ::= "\" name* "->" term | (name | "(" term ")")+
//! ```

use rustc_hash::FxHashMap;

use crate::base::files::File;
use crate::base::meter::Stop;
use crate::base::symbols::Symbol;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::languages::untyped::signs::{Claim, elsa_sign};
use crate::term::table::{Node, Term, Terms};

/// A definition or a working. Its terms have every defined name as a free variable.
pub struct Item<'a> {
    pub kind: ItemKind,
    pub name: Symbol,
    pub line: usize,
    pub term: Term,
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ItemKind {
    Let,
    Eval,
    Conf,
}

pub struct Step<'a> {
    pub line: usize,
    pub claim: Claim<'a>,
    pub term: Term,
}

/// Nothing if the tokens are not of this grammar.
pub fn items<'a>(file: &'a File, tokens: &[Token], terms: &mut Terms) -> Result<Option<Vec<Item<'a>>>, Stop> {
    let kind_of = |token: &Token| match file.slice(token.span) {
        "let" => Some(ItemKind::Let),
        "eval" => Some(ItemKind::Eval),
        "conf" => Some(ItemKind::Conf),
        _ => None,
    };
    let mut items = Vec::new();
    for item in tokens.chunk_by(|_, next| kind_of(next).is_none()) {
        let (Some(kind), [first, name, mark, rest @ ..]) = (kind_of(&item[0]), item) else { return Ok(None) };
        if !is_name(*name, terms) || file.slice(mark.span) != if kind == ItemKind::Let { "=" } else { ":" } {
            return Ok(None);
        }
        let mut lines = rest.chunk_by(|_, next| next.kind != TokenKind::Sign);
        let Some(start) = term(file, lines.next().unwrap_or_default(), terms)? else { return Ok(None) };
        let mut steps = Vec::new();
        for line in lines {
            if kind == ItemKind::Let {
                return Ok(None);
            }
            let claim = elsa_sign(file.slice(line[0].span));
            let (Some(claim), Some(term)) = (claim, term(file, &line[1..], terms)?) else { return Ok(None) };
            steps.push(Step { line: file.line(line[0].span.start), claim, term });
        }
        items.push(Item { kind, name: name.symbol, line: file.line(first.span.start), term: start, steps });
    }
    Ok(Some(items))
}

fn is_name(token: Token, terms: &Terms) -> bool {
    token.kind == TokenKind::Name && terms.name(token.symbol).starts_with(char::is_alphabetic)
}

/// What has been read since a bracket was opened.
#[derive(Default)]
struct Group {
    parameters: Vec<Symbol>,
    body: Option<Term>,
}

fn term(file: &File, tokens: &[Token], terms: &mut Terms) -> Result<Option<Term>, Stop> {
    let mut outer = Vec::new();
    let mut group = Group::default();
    // For each name, how many λs are around each λ that binds it.
    let mut binders = FxHashMap::<Symbol, Vec<u32>>::default();
    let mut depth = 0;
    let mut tokens = tokens.iter().copied().peekable();
    loop {
        terms.check_with(64 * (outer.len() + depth as usize))?;
        let token = tokens.next();
        let operand = match token.map(|token| (token, file.slice(token.span))) {
            Some((_, "\\")) if group.body.is_none() => {
                while let Some(parameter) = tokens.next_if(|&token| is_name(token, terms)) {
                    group.parameters.push(parameter.symbol);
                    binders.entry(parameter.symbol).or_default().push(depth);
                    depth += 1;
                }
                if tokens.next().is_none_or(|arrow| file.slice(arrow.span) != "->") {
                    return Ok(None);
                }
                continue;
            }
            Some((_, "(")) => {
                outer.push(std::mem::take(&mut group));
                continue;
            }
            Some((_, ")")) | None => {
                let Some(mut whole) = group.body else { return Ok(None) };
                for &parameter in group.parameters.iter().rev() {
                    binders.entry(parameter).or_default().pop();
                    depth -= 1;
                    whole = terms.lambda(parameter, whole);
                }
                match (token, outer.pop()) {
                    (Some(_), Some(around)) => group = around,
                    (None, None) => return Ok(Some(whole)),
                    _ => return Ok(None),
                }
                whole
            }
            Some((name, _)) if is_name(name, terms) => {
                let binder = binders.get(&name.symbol).and_then(|binders| binders.last());
                terms.add(binder.map_or(Node::Free(name.symbol), |binder| Node::Variable(depth - 1 - binder)))
            }
            Some(_) => return Ok(None),
        };
        group.body = Some(group.body.map_or(operand, |function| terms.apply(function, [operand])));
    }
}
