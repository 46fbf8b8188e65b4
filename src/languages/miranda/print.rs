//! Writes the tree as Miranda, on one line, so that `explain` can show each translation.
//!
//! Equations and guards are parted by `;`. The nodes that are never written look as they do in Peyton Jones's book.

use super::operators::{Binding, Grouping, Operator};
use super::syntax::{
    Definition, DefinitionId, Equation, Expression, ExpressionId, Literal, NameId, Pattern, PatternId, Qualifier,
    Syntax,
};
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::combinator::constant::Constant;
use crate::combinator::literal::{Float, quoted};
use crate::languages::constants::equational_word;
use crate::term::table::{Node, Term, Terms};

/// How tightly something holds together. The powers of the operators lie between `OPERAND` and `APPLICATION`.
type Power = u8;

/// That of what reaches as far to the right as it can: a λ, a `let`, guards or a `where`.
const OPEN: Power = 0;
const OPERAND: Power = 1;
const APPLICATION: Power = 14;
const ATOM: Power = 15;

/// Something to write. It needs parentheses if it has less than the power that is given with it.
enum Piece {
    Text(String),
    Name(NameId),
    Expression(ExpressionId, Power),
    Pattern(PatternId, Power),
    Term(Term, Power),
    Definition(DefinitionId),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

pub fn definition(syntax: &Syntax, terms: &Terms, definition: DefinitionId) -> Result<String, Stop> {
    Printer { syntax, terms }.print(Piece::Definition(definition))
}

pub fn expression(syntax: &Syntax, terms: &Terms, expression: ExpressionId) -> Result<String, Stop> {
    Printer { syntax, terms }.print(Piece::Expression(expression, OPEN))
}

struct Printer<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
}

fn operand(expression: ExpressionId) -> Piece {
    Piece::Expression(expression, OPERAND)
}

fn atom(piece: impl Into<Piece>) -> (Power, Vec<Piece>) {
    (ATOM, vec![piece.into()])
}

fn joined(parts: impl IntoIterator<Item = Vec<Piece>>, separator: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for part in parts {
        if !pieces.is_empty() {
            pieces.push(separator.into());
        }
        pieces.extend(part);
    }
    pieces
}

fn enclosed(open: &str, items: impl IntoIterator<Item = Piece>, close: &str) -> (Power, Vec<Piece>) {
    let mut pieces = vec![open.into()];
    pieces.extend(joined(items.into_iter().map(|item| vec![item]), ","));
    pieces.push(close.into());
    (ATOM, pieces)
}

fn literal(literal: &Literal) -> (Power, Vec<Piece>) {
    let text = match *literal {
        Literal::Integer(ref number) => number.to_string(),
        Literal::Float(number) => Float::new(number).to_string(),
        Literal::Character(character) => quoted([character], '\''),
        Literal::String(ref text) => quoted(text.chars(), '"'),
    };
    (if text.starts_with('-') { OPERAND } else { ATOM }, vec![Piece::Text(text)])
}

impl Printer<'_> {
    fn print(&self, root: Piece) -> Result<String, Stop> {
        let mut line = String::new();
        let mut todo = vec![root];
        while let Some(piece) = todo.pop() {
            self.terms.check_with(line.capacity() + list_bytes(&todo))?;
            self.terms.meter.check_output(line.len() as u64)?;
            let ((power, pieces), wanted) = match piece {
                Piece::Text(text) => {
                    line.push_str(&text);
                    continue;
                }
                Piece::Name(name) => (atom(self.terms.name(self.syntax[name].symbol)), OPEN),
                Piece::Expression(expression, wanted) => (self.expression(expression), wanted),
                Piece::Pattern(pattern, wanted) => (self.pattern(pattern), wanted),
                Piece::Term(term, wanted) => (self.term(term), wanted),
                Piece::Definition(definition) => ((OPEN, self.definition(definition)), OPEN),
            };
            if power < wanted {
                line.push('(');
                todo.push(")".into());
            }
            todo.extend(pieces.into_iter().rev());
        }
        Ok(line)
    }

    fn definition(&self, definition: DefinitionId) -> Vec<Piece> {
        let Definition { left, right, .. } = self.syntax[definition];
        let Expression::Equations(equations) = &self.syntax[right] else {
            return vec![Piece::Pattern(left, OPEN), " = ".into(), Piece::Expression(right, OPEN)];
        };
        let named = |each| [Piece::Pattern(left, ATOM), " ".into()].into_iter().chain(equation(each, " = ")).collect();
        joined(equations.iter().map(named), "; ")
    }

    fn expression(&self, expression: ExpressionId) -> (Power, Vec<Piece>) {
        match self.syntax[expression] {
            Expression::Name(name) => atom(Piece::Name(name)),
            Expression::Literal(ref value) => literal(value),
            Expression::Operator(Operator::Negate) => atom("neg"),
            Expression::Operator(operator) => enclosed("(", [operator.sign().into()], ")"),
            Expression::Show => atom("show"),
            Expression::Input => atom("$-"),
            Expression::Apply(function, argument) => self.application(function, argument),
            Expression::Infix { left, function, right } => {
                let (sign, Binding { power, grouping }) = self.infix(function);
                let side = |own: Grouping| if grouping == own { power } else { power + 1 };
                let left = Piece::Expression(left, side(Grouping::Left));
                let right = Piece::Expression(right, side(Grouping::Right));
                (power, vec![left, " ".into(), sign, " ".into(), right])
            }
            Expression::Section { function, right } => {
                let (sign, binding) = self.infix(function);
                (ATOM, vec!["(".into(), sign, " ".into(), Piece::Expression(right, binding.power + 1), ")".into()])
            }
            Expression::Relations(first, ref others) => {
                let power = Operator::Equal.binding().power;
                let mut pieces = vec![Piece::Expression(first, power + 1)];
                for &(function, right) in others {
                    pieces.extend([
                        " ".into(),
                        self.infix(function).0,
                        " ".into(),
                        Piece::Expression(right, power + 1),
                    ]);
                }
                (power, pieces)
            }
            Expression::List(ref items) => enclosed("[", items.iter().copied().map(operand), "]"),
            Expression::Tuple(ref parts) => enclosed("(", parts.iter().copied().map(operand), ")"),
            Expression::Range { first, second, last } => {
                let (_, mut pieces) = enclosed("[", [first].into_iter().chain(second).map(operand), "..");
                pieces.extend(last.map(operand).into_iter().chain(["]".into()]));
                (ATOM, pieces)
            }
            Expression::Comprehension { item, ref qualifiers, is_diagonal } => {
                let mut pieces = vec!["[".into(), operand(item), if is_diagonal { " // " } else { " | " }.into()];
                pieces.extend(joined(qualifiers.iter().map(qualifier), "; "));
                pieces.push("]".into());
                (ATOM, pieces)
            }
            Expression::Guarded(ref alternatives, otherwise) => {
                let guarded = |&(value, guard)| vec![operand(value), ", if ".into(), operand(guard)];
                let last = otherwise.map(|value| vec![operand(value), ", otherwise".into()]);
                (OPEN, joined(alternatives.iter().map(guarded).chain(last), "; = "))
            }
            Expression::Where(body, ref definitions) => {
                let is_guarded = matches!(self.syntax[body], Expression::Guarded(..));
                let mut pieces = vec![if is_guarded { Piece::Expression(body, OPEN) } else { operand(body) }];
                pieces.push(" where {".into());
                pieces.extend(joined(definitions.iter().map(|&local| vec![Piece::Definition(local)]), "; "));
                pieces.push("}".into());
                (OPEN, pieces)
            }
            Expression::Equations(ref equations) => {
                let lambda = |each| ["λ".into()].into_iter().chain(equation(each, ". ")).collect();
                (OPEN, joined(equations.iter().map(lambda), " ▯ "))
            }
            Expression::Lambda(name, mut body) => {
                let mut pieces = vec!["λ".into(), Piece::Name(name)];
                while let Expression::Lambda(name, inner) = self.syntax[body] {
                    pieces.extend([" ".into(), Piece::Name(name)]);
                    body = inner;
                }
                pieces.extend([". ".into(), Piece::Expression(body, OPEN)]);
                (OPEN, pieces)
            }
            Expression::Let { name, value, body } => {
                let [value, body] = [value, body].map(|part| Piece::Expression(part, OPEN));
                (OPEN, vec!["let ".into(), Piece::Name(name), " = ".into(), value, " in ".into(), body])
            }
            Expression::Constant(constant) => self.constant(constant),
            Expression::Term(term) => self.term(term),
            Expression::Fail => atom("FAIL"),
        }
    }

    fn application(&self, function: ExpressionId, argument: ExpressionId) -> (Power, Vec<Piece>) {
        if let Expression::Operator(operator) = self.syntax[function]
            && let Binding { power, grouping: Grouping::Prefix } = operator.binding()
        {
            return (power, vec![operator.sign().into(), Piece::Expression(argument, power + 1)]);
        }
        (APPLICATION, vec![Piece::Expression(function, APPLICATION), " ".into(), Piece::Expression(argument, ATOM)])
    }

    /// A function as it is written between its operands.
    fn infix(&self, function: ExpressionId) -> (Piece, Binding) {
        match self.syntax[function] {
            Expression::Operator(operator) => (operator.sign().into(), operator.binding()),
            Expression::Name(name) => {
                (Piece::Text(format!("${}", self.terms.name(self.syntax[name].symbol))), Binding::INFIX_NAME)
            }
            _ => ("$show".into(), Binding::INFIX_NAME),
        }
    }

    fn constant(&self, constant: Constant) -> (Power, Vec<Piece>) {
        atom(&*equational_word(&self.terms.symbols, constant))
    }

    /// The `show` of a type, which is made of definitions and constants alone.
    fn term(&self, term: Term) -> (Power, Vec<Piece>) {
        match self.terms.node(term) {
            Node::Global(_, name) | Node::Free(name) => atom(self.terms.name(name)),
            Node::Constant(constant) => self.constant(constant),
            Node::Apply(function, argument) => {
                (APPLICATION, vec![Piece::Term(function, APPLICATION), " ".into(), Piece::Term(argument, ATOM)])
            }
            Node::Variable(_) | Node::Number(_) | Node::Lambda(..) => atom("show"),
        }
    }

    fn pattern(&self, pattern: PatternId) -> (Power, Vec<Piece>) {
        let whole = |&part: &PatternId| Piece::Pattern(part, OPEN);
        match self.syntax[pattern] {
            Pattern::Variable(name) => atom(Piece::Name(name)),
            Pattern::Literal(ref value) => literal(value),
            Pattern::Constructor(name, ref fields) => {
                let mut pieces = vec![Piece::Name(name)];
                pieces.extend(fields.iter().flat_map(|&field| [" ".into(), Piece::Pattern(field, ATOM)]));
                (if fields.is_empty() { ATOM } else { APPLICATION }, pieces)
            }
            Pattern::Cons(head, tail) => (OPERAND, vec![Piece::Pattern(head, APPLICATION), ":".into(), whole(&tail)]),
            Pattern::List(ref items) => enclosed("[", items.iter().map(whole), "]"),
            Pattern::Tuple(ref parts) => enclosed("(", parts.iter().map(whole), ")"),
            Pattern::Plus(inner, ref k) => (OPERAND, vec![whole(&inner), Piece::Text(format!("+{k}"))]),
        }
    }
}

fn equation(equation: &Equation, sign: &str) -> Vec<Piece> {
    let mut pieces = joined(equation.patterns.iter().map(|&pattern| vec![Piece::Pattern(pattern, ATOM)]), " ");
    pieces.extend([sign.into(), Piece::Expression(equation.right, OPEN)]);
    pieces
}

fn qualifier(qualifier: &Qualifier) -> Vec<Piece> {
    match *qualifier {
        Qualifier::Filter(test) => vec![operand(test)],
        Qualifier::Generator(ref patterns, list) => {
            let mut pieces = joined(patterns.iter().map(|&pattern| vec![Piece::Pattern(pattern, OPEN)]), ",");
            pieces.extend([" <- ".into(), operand(list)]);
            pieces
        }
        Qualifier::Recurrence { pattern, first, next } => {
            vec![Piece::Pattern(pattern, OPEN), " <- ".into(), operand(first), ", ".into(), operand(next), " ..".into()]
        }
    }
}
