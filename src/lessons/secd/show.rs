//! A state on one line: `S, E, C, D`, each a list with `;` between its items, or `–` if it has none. Values can be
//! cyclic and the dump is as deep as the recursion, so what is far from the top is left out, as `…`.

use super::machine::{Environment, Secd, SecdCommand, SecdValue, State, ValueId, instruction};
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::base::problem::{Fault, Problem};
use crate::base::symbols::Symbol;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::print::terms::leaf_word;
use crate::term::substitution::map_loose;
use crate::term::table::{Node, Term};

const MOST_ITEMS: usize = 24;
const DEEPEST_VALUE: usize = 3;
const DEEPEST_DUMP: usize = 3;

/// The text of a list is copied as it is joined, made part of its state, and put on a page.
const COPIES: usize = 3;

type Text = Result<String, Stop>;

enum Shown {
    SecdCommand(SecdCommand),
    Separator,
    EndOfClosure,
}

impl Secd<'_> {
    pub fn show(&mut self) -> Text {
        let state = std::mem::take(&mut self.state);
        let dump = std::mem::take(&mut self.dump);
        let mut shown = Vec::new();
        for (depth, state) in [&state].into_iter().chain(dump.iter().rev().take(DEEPEST_DUMP)).enumerate() {
            shown.push(self.state_text(state, depth.min(1))?);
        }
        let rest =
            if dump.len() > DEEPEST_DUMP { format!("… {} more", dump.len() - DEEPEST_DUMP) } else { "–".into() };
        self.state = state;
        self.dump = dump;
        Ok(format!("{}, {rest}{}", shown.join(", ("), ")".repeat(shown.len() - 1)))
    }

    /// All the code of a term.
    pub fn listing(&mut self, term: Term) -> Text {
        self.body(term, Vec::new())
    }

    pub(super) fn stuck(&mut self, parts: &[ValueId]) -> Fault {
        let texts: Result<Vec<_>, _> = parts.iter().map(|&part| self.argument(part, 1)).collect();
        match texts {
            Ok(texts) => Problem::Stuck(texts.join(" ")).into(),
            Err(stop) => Fault::from(stop),
        }
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut text: impl FnMut(&mut Self, T) -> Text) -> Text {
        let mut texts = Vec::new();
        let mut lease = Lease::new(&self.program.terms.meter);
        for (index, item) in items.into_iter().enumerate().take(MOST_ITEMS + 1) {
            texts.push(if index < MOST_ITEMS { text(self, item)? } else { "…".into() });
            let bytes: usize = texts.iter().map(String::len).sum();
            self.program.terms.meter.check_output(bytes as u64)?;
            lease.resize(COPIES * bytes)?;
        }
        Ok(if texts.is_empty() { "–".into() } else { texts.join("; ") })
    }

    fn state_text(&mut self, state: &State, depth: usize) -> Text {
        let stack = self.list(state.stack.iter().rev(), |machine, &value| machine.value(value, depth))?;
        let environment = self.environment(state.environment, depth + 1)?;
        let scope = self.scope(state.environment);
        let control = self.list(state.control.iter().rev(), |machine, &command| {
            machine.commands(vec![Shown::SecdCommand(command)], scope.clone())
        })?;
        Ok(format!("{stack}, {environment}, {control}"))
    }

    /// The names of the variables, outermost first.
    fn scope(&self, environment: Environment) -> Vec<Symbol> {
        let mut names: Vec<_> = self.bindings(environment).map(|(name, _)| name).collect();
        names.reverse();
        names
    }

    fn environment(&mut self, environment: Environment, depth: usize) -> Text {
        let bindings: Vec<_> = self.bindings(environment).take(MOST_ITEMS + 1).collect();
        self.list(bindings, |machine, (name, value)| {
            Ok(format!("{}={}", machine.program.terms.name(name).to_owned(), machine.value(value, depth)?))
        })
    }

    fn argument(&mut self, value: ValueId, depth: usize) -> Text {
        let text = self.value(value, depth)?;
        Ok(if text.contains(' ') && !text.starts_with('(') && !text.starts_with("Clo(") {
            format!("({text})")
        } else {
            text
        })
    }

    fn value(&mut self, value: ValueId, depth: usize) -> Text {
        match self.values[self.untie(value).0] {
            SecdValue::Number(ref number) => Ok(number.to_string()),
            SecdValue::Knot(_) => Ok("?".into()),
            SecdValue::Closure(name, body, environment) => {
                let parameter = self.program.terms.name(name).to_owned();
                if depth > 0 {
                    return Ok(format!("Clo({parameter}, …)"));
                }
                let scope = [self.scope(environment), vec![name]].concat();
                Ok(format!(
                    "Clo({parameter}, {}, {})",
                    self.body(body, scope)?,
                    self.environment(environment, depth + 1)?
                ))
            }
            SecdValue::Applied(_, ref given)
                if depth >= DEEPEST_VALUE + 2 && !given.is_empty() || given.len() > MOST_ITEMS =>
            {
                Ok("…".into())
            }
            SecdValue::Applied(head, ref given) => match (head, &given.clone()[..]) {
                (Node::Constant(Constant::Primitive(Primitive::Pair | Primitive::Tuple)), &[first, second]) => {
                    Ok(format!("({}, {})", self.value(first, depth + 1)?, self.value(second, depth + 1)?))
                }
                (_, given) => {
                    let head = self.program.terms.add(head);
                    let mut text = self.spelling.print(&self.program.terms, head, None)?.text;
                    for &argument in given {
                        text.push(' ');
                        text.push_str(&self.argument(argument, depth + 1)?);
                    }
                    Ok(text)
                }
            },
        }
    }

    fn body(&mut self, body: Term, scope: Vec<Symbol>) -> Text {
        let pieces = self.pieces(body)?;
        self.commands(pieces, scope)
    }

    fn pieces(&mut self, term: Term) -> Result<Vec<Shown>, Stop> {
        let mut pieces = Vec::new();
        for command in self.code(term)? {
            if !pieces.is_empty() {
                pieces.push(Shown::Separator);
            }
            pieces.push(Shown::SecdCommand(command));
        }
        Ok(pieces)
    }

    /// The pieces, of which the last is first.
    fn commands(&mut self, mut todo: Vec<Shown>, mut scope: Vec<Symbol>) -> Text {
        let mut out = String::new();
        let mut lease = Lease::new(&self.program.terms.meter);
        while let Some(piece) = todo.pop() {
            let terms = &mut self.program.terms;
            terms.meter.check_output(out.len() as u64)?;
            lease.resize(COPIES * out.len() + list_bytes(&todo))?;
            match piece {
                Shown::Separator => out.push_str("; "),
                Shown::EndOfClosure => {
                    scope.pop();
                    out.push(')');
                }
                Shown::SecdCommand(SecdCommand::Apply) => out.push_str("app"),
                Shown::SecdCommand(SecdCommand::Tie(_)) => out.push_str("tie"),
                Shown::SecdCommand(SecdCommand::Operate(primitive)) => out.push_str(instruction(primitive)),
                Shown::SecdCommand(SecdCommand::Evaluate(term)) if !self.is_compiled => {
                    let mark = terms.mark();
                    let open = map_loose(terms, term, |terms, index, _| {
                        Ok(terms.add(Node::Free(scope[scope.len() - 1 - index as usize])))
                    })?;
                    out.push_str(&self.spelling.print(terms, open, None)?.text);
                    terms.release(mark);
                }
                Shown::SecdCommand(SecdCommand::Evaluate(term)) => match terms.node(term) {
                    Node::Lambda(name, body) => {
                        out.extend(["Closure(", terms.name(name), ", "]);
                        scope.push(name);
                        todo.push(Shown::EndOfClosure);
                        todo.extend(self.pieces(body)?);
                    }
                    Node::Variable(index) => out.extend(["var ", terms.name(scope[scope.len() - 1 - index as usize])]),
                    leaf @ (Node::Free(_) | Node::Global(..)) => out.extend(["var ", &leaf_word(terms, leaf, false)]),
                    leaf => out.extend(["const ", &leaf_word(terms, leaf, false)]),
                },
            }
        }
        Ok(out)
    }
}
