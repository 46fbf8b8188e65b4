//! Dumps: a program in combinator form, which is a program again.

use super::engine::with_combinators;
use super::{Answer, Interpreter};
use crate::abstraction::{Guards, Translation};
use crate::combinator::{Combinator, Constant, Shape, Symbol};
use crate::error::Fallible;
use crate::library;
use crate::meter::Stop;
use crate::options::Language;
use crate::print::{self, Combinators, Syntax};
use crate::program::{Action, Statement};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use unicode_width::UnicodeWidthStr;

/// What a dump must know of the whole program before its first line.
#[derive(Default)]
pub struct Dump {
    renamed: FxHashMap<Symbol, String>,
    /// The combinators that the language lacks, to be defined at the start and after each `@clear`.
    extra: Vec<Combinator>,
}

impl Interpreter {
    fn textbook(&self) -> Translation {
        Translation { algorithm: self.options.abstraction, guards: Guards::None, typed: false, printed: true }
    }

    pub(super) fn plan_dump(&self, statements: &[Statement], answers: &mut VecDeque<Answer>) -> Fallible<Dump> {
        let (mut dump, program, greek) = (Dump::default(), &self.program, self.options.is_greek());
        let is_built_in = |c: Combinator| library::find(Language::Mini, &c.name(true), self.options.prelude).is_some();
        for &statement in statements.iter().filter(|_| !self.options.prelude) {
            let Some(term) = program.term(statement) else { continue };
            let collected = with_combinators(&program.terms, term, self.textbook(), |combinators| {
                combinators.fold(|shape, parts| {
                    match shape {
                        Shape::Constant(Constant::Combinator(c)) if !is_built_in(c) && !dump.extra.contains(&c) => {
                            dump.extra.push(c)
                        }
                        Shape::Apply(..) => _ = parts.two(),
                        _ => {}
                    }
                    Ok::<(), Stop>(())
                })
            });
            // A statement that is too large is refused when its turn comes, after the lines before it.
            if collected.is_err() {
                break;
            }
        }
        let basic = [Combinator::S, Combinator::K, Combinator::I, Combinator::B, Combinator::C];
        for combinator in basic.iter().chain(&dump.extra) {
            let Some(symbol) = program.terms.symbols.find(&combinator.name(greek)) else { continue };
            let mut name = format!("{}'", combinator.name(greek));
            while program.terms.symbols.find(&name).is_some() {
                name.push('\'');
            }
            dump.renamed.insert(symbol, name);
        }
        self.define_extra(&dump, answers);
        Ok(dump)
    }

    fn define_extra(&self, dump: &Dump, answers: &mut VecDeque<Answer>) {
        for entry in library::entries(Language::Mini) {
            if let Constant::Combinator(combinator) = entry.constant
                && dump.extra.contains(&combinator)
            {
                answers.push_back(
                    self.dump_line(Some(&combinator.name(self.options.is_greek())), entry.definition.to_owned()),
                );
            }
        }
    }

    fn dump_line(&self, name: Option<&str>, text: String) -> Answer {
        let mut answer = Answer::new(self.options.format, name.map(str::to_owned));
        // A name that starts a line with `#` or `@` would make it a comment or a directive.
        let escape = if name.unwrap_or(&text).starts_with(['#', '@']) { "\\" } else { "" };
        answer.before = name.map_or(escape.to_owned(), |name| format!("{escape}{name} = "));
        answer.value = Some(print::wrap(text, answer.before.width(), self.width()));
        answer
    }

    pub(super) fn dump_statement(
        &self,
        dump: &Dump,
        statement: Statement,
        answers: &mut VecDeque<Answer>,
    ) -> Fallible<()> {
        let (program, greek) = (&self.program, self.options.is_greek());
        let Some(term) = program.term(statement) else {
            answers.push_back(Answer { value: Some("@clear".into()), ..Answer::new(self.options.format, None) });
            self.define_extra(dump, answers);
            return Ok(());
        };
        let syntax = if greek { Syntax::Mini } else { Syntax::Prefix };
        let tree = || Combinators { program, greek, renamed: &dump.renamed };
        let text = with_combinators(&program.terms, term, self.textbook(), |combinators| {
            print::print(&tree(), combinators, syntax, &self.meter)
        })?;
        let tree = tree();
        let name =
            if let Action::Define(global) = statement.action { Some(program.definition(global).name) } else { None };
        answers.push_back(self.dump_line(name.map(|name| tree.name(name)), text));
        Ok(())
    }
}
