//! A state on one line: `S, E, C, D`, each a list with `;` between its items, or `–` if it has none. Values can be
//! cyclic and the dump is as deep as the recursion, so what is far from the top is left out, as `…`.

use super::machine::{Environment, Secd, SecdCommand, SecdValue, State, ValueId, instruction};
use crate::base::fault::Fault;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::list_bytes;
use crate::base::symbols::Symbol;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::languages::notation::Spelling;
use crate::print::page::{Page, Printed};
use crate::print::terms::leaf_word;
use crate::print::tree::write_tree;
use crate::term::table::{Node, Term};

const MAX_ITEMS: usize = 24;
const DEEPEST_VALUE: usize = 5;
const DEEPEST_DUMP: usize = 3;

type Written = Result<(), Stop>;

enum Piece {
    Command(SecdCommand),
    Separator,
    EndOfClosure,
}

/// A line may end after it.
fn separator(page: &mut Page, sign: &str) {
    page.write(sign);
    page.space();
}

impl Secd<'_> {
    pub fn show(&mut self, mut page: Page) -> Result<Printed, Stop> {
        let state = std::mem::take(&mut self.state);
        let dump = std::mem::take(&mut self.dump);
        self.state(&mut page, &state, 0)?;
        for saved in dump.iter().rev().take(DEEPEST_DUMP) {
            page.write("(");
            self.state(&mut page, saved, 1)?;
        }
        match dump.len().saturating_sub(DEEPEST_DUMP) {
            0 => page.write("–"),
            more => page.write(&format!("… {more} more")),
        }
        page.write(&")".repeat(dump.len().min(DEEPEST_DUMP)));
        self.state = state;
        self.dump = dump;
        Ok(page.finish())
    }

    /// All the code of a term.
    pub fn listing(&mut self, term: Term, mut page: Page) -> Result<Printed, Stop> {
        let pieces = self.pieces(term)?;
        self.commands(&mut page, pieces, Vec::new())?;
        Ok(page.finish())
    }

    pub(super) fn stuck(&mut self, parts: &[ValueId]) -> Fault {
        let meter = self.program.terms.meter.clone();
        let mut page = Page::new(&meter);
        for (index, &part) in parts.iter().enumerate() {
            page.write(if index > 0 { " " } else { "" });
            if let Err(stop) = self.value(&mut page, part, 1, true) {
                return stop.into();
            }
        }
        Problem::Stuck(page.finish().text).into()
    }

    fn list<T: Copy>(
        &mut self,
        page: &mut Page,
        items: Vec<T>,
        mut item: impl FnMut(&mut Self, &mut Page, T) -> Written,
    ) -> Written {
        page.write(if items.is_empty() { "–" } else { "" });
        for (index, &each) in items.iter().enumerate() {
            if index > 0 {
                separator(page, ";");
            }
            if index < MAX_ITEMS {
                item(self, page, each)?
            } else {
                page.write("…")
            }
            page.check_with(0)?;
        }
        Ok(())
    }

    /// S, E and C, each with a comma after it.
    fn state(&mut self, page: &mut Page, state: &State, depth: usize) -> Written {
        let stack = state.stack.iter().rev().take(MAX_ITEMS + 1).collect();
        self.list(page, stack, |machine, page, &value| machine.value(page, value, depth, false))?;
        separator(page, ",");
        self.environment(page, state.environment, depth + 1)?;
        separator(page, ",");
        let scope = self.scope(state.environment);
        let control = state.control.iter().rev().take(MAX_ITEMS + 1).collect();
        self.list(page, control, |machine, page, &command| {
            machine.commands(page, vec![Piece::Command(command)], scope.clone())
        })?;
        separator(page, ",");
        Ok(())
    }

    /// The names of the variables, outermost first.
    fn scope(&self, environment: Environment) -> Vec<Symbol> {
        let mut names: Vec<_> = self.bindings(environment).map(|(name, _)| name).collect();
        names.reverse();
        names
    }

    fn environment(&mut self, page: &mut Page, environment: Environment, depth: usize) -> Written {
        let bindings = self.bindings(environment).take(MAX_ITEMS + 1).collect();
        self.list(page, bindings, |machine, page, (name, value)| {
            page.write_all([machine.program.terms.name(name), "="]);
            machine.value(page, value, depth, false)
        })
    }

    fn value(&mut self, page: &mut Page, value: ValueId, depth: usize, is_argument: bool) -> Written {
        match self.values[self.untie(value).0] {
            SecdValue::Number(ref number) => page.write(&number.to_string()),
            SecdValue::Knot(_) => page.write("?"),
            SecdValue::Closure(name, body, environment) => {
                page.write_all(["Clo", "(", self.program.terms.name(name)]);
                separator(page, ",");
                if depth == 0 {
                    let pieces = self.pieces(body)?;
                    self.commands(page, pieces, [self.scope(environment), vec![name]].concat())?;
                    separator(page, ",");
                    self.environment(page, environment, 1)?;
                }
                page.write(if depth == 0 { ")" } else { "…)" });
            }
            SecdValue::Applied(_, ref given)
                if depth >= DEEPEST_VALUE && !given.is_empty() || given.len() > MAX_ITEMS =>
            {
                page.write("…")
            }
            SecdValue::Applied(Node::Constant(Constant::Primitive(Primitive::Pair | Primitive::Tuple)), ref given)
                if let [first, second] = given[..] =>
            {
                page.write("(");
                self.value(page, first, depth + 1, false)?;
                separator(page, ",");
                self.value(page, second, depth + 1, false)?;
                page.write(")");
            }
            SecdValue::Applied(head, ref given) => {
                let given = given.clone();
                let (open, close) = if is_argument && !given.is_empty() { ("(", ")") } else { ("", "") };
                page.write(open);
                let head = self.program.terms.add(head);
                self.term(page, head, &[])?;
                for argument in given {
                    page.write(" ");
                    self.value(page, argument, depth + 1, true)?;
                }
                page.write(close);
            }
        }
        page.check_with(0)
    }

    fn term(&mut self, page: &mut Page, term: Term, scope: &[Symbol]) -> Written {
        let terms = &mut self.program.terms;
        let watermark = terms.watermark();
        let open = terms.with_names(term, scope)?;
        let tree = self.spelling.tree(terms, open, None)?;
        terms.release(watermark);
        write_tree(&tree, tree.root(), self.spelling.syntax, page)
    }

    fn pieces(&mut self, term: Term) -> Result<Vec<Piece>, Stop> {
        let commands = self.code(term)?.into_iter();
        Ok(commands.flat_map(|command| [Piece::Separator, Piece::Command(command)]).skip(1).collect())
    }

    /// The pieces, of which the last is first.
    fn commands(&mut self, page: &mut Page, mut todo: Vec<Piece>, mut scope: Vec<Symbol>) -> Written {
        while let Some(piece) = todo.pop() {
            page.check_with(list_bytes(&todo))?;
            let terms = &self.program.terms;
            match piece {
                Piece::Separator => separator(page, ";"),
                Piece::EndOfClosure => {
                    scope.pop();
                    page.write(")");
                }
                Piece::Command(SecdCommand::Apply) => page.write("app"),
                Piece::Command(SecdCommand::Tie(_)) => page.write("tie"),
                Piece::Command(SecdCommand::Operate(primitive)) => page.write(instruction(primitive)),
                Piece::Command(SecdCommand::Evaluate(term)) if !self.is_compiled => self.term(page, term, &scope)?,
                Piece::Command(SecdCommand::Evaluate(term)) => match terms.node(term) {
                    Node::Lambda(name, body) => {
                        page.write_all(["Closure", "(", terms.name(name)]);
                        separator(page, ",");
                        scope.push(name);
                        todo.push(Piece::EndOfClosure);
                        todo.extend(self.pieces(body)?);
                    }
                    Node::Variable(index) => {
                        page.write_all(["var ", terms.name(scope[scope.len() - 1 - index as usize])])
                    }
                    leaf @ (Node::Free(_) | Node::Global(..)) => {
                        page.write_all(["var ", &leaf_word(terms, leaf, Spelling::PLAIN)])
                    }
                    leaf => page.write_all(["const ", &leaf_word(terms, leaf, Spelling::PLAIN)]),
                },
            }
        }
        Ok(())
    }
}
