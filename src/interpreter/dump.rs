//! Dumps: a program in combinator form, which is a program again.

use super::engine::with_combinators;
use super::{Answer, Interpreter};
use crate::abstraction::{Guards, Translation};
use crate::combinator::{Combinator, Constant, Global, Shape, Symbol};
use crate::error::Fallible;
use crate::library;
use crate::meter::Stop;
use crate::options::{Abstraction, Language};
use crate::print::{self, Combinators, Syntax};
use crate::program::{Action, Origin, Statement};
use crate::syntax::untyped::{self, dialect::Dialect};
use crate::term::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeSet, VecDeque};
use unicode_width::UnicodeWidthStr;

/// What a dump must know of the whole program before its first line.
#[derive(Default)]
pub struct Dump {
    pub renamed: FxHashMap<Symbol, String>,
    /// The combinators that the language lacks, to be defined at the start and after each `@clear`.
    extra: BTreeSet<Combinator>,
    /// The imported definitions that the program uses.
    imported: FxHashSet<Global>,
}

impl Interpreter {
    pub(super) fn textbook(&self) -> Translation {
        Translation { algorithm: self.options.abstraction, guards: Guards::None, typed: false, printed: true }
    }

    /// Whether a statement is the program's own, and not that of a file which it imports.
    pub(super) fn is_own(&self, statement: Statement) -> bool {
        !matches!(statement.action, Action::Define(global) if self.program.definition(global).origin != Origin::Own)
    }

    pub(super) fn plan_dump(&self, statements: &[Statement]) -> Dump {
        let (mut dump, program, terms) = (Dump::default(), &self.program, &self.program.terms);
        if statements.iter().any(|&statement| !self.is_own(statement)) {
            let own = statements
                .iter()
                .filter(|&&statement| self.is_own(statement))
                .filter_map(|&statement| program.term(statement));
            dump.imported.extend(
                program.needed(own.flat_map(|term| terms.globals(term)).collect(), |_| false).into_iter().flatten(),
            );
        }
        let shown: Vec<_> = statements.iter().copied().filter(|&statement| self.is_dumped(&dump, statement)).collect();
        dump.extra = self.extra_combinators(&shown);

        let basic = [Combinator::S, Combinator::K, Combinator::I, Combinator::B, Combinator::C];
        let mut constants: FxHashSet<_> = basic.iter().chain(&dump.extra).map(|&c| Constant::Combinator(c)).collect();
        constants.extend((self.options.language != Language::Mini).then_some(Constant::Combinator(Combinator::Y)));
        // The program's own names, each with whether it is free.
        let mut names = BTreeSet::new();
        for &statement in &shown {
            if let Action::Define(global) = statement.action {
                names.insert((program.definition(global).name, false));
            }
            for leaf in program.term(statement).into_iter().flat_map(|term| terms.leaves(term)) {
                match terms.node(leaf) {
                    Node::Constant(constant) => _ = constants.insert(constant),
                    Node::Free(name) => _ = names.insert((name, true)),
                    _ => {}
                }
            }
        }
        dump.renamed = self.renamings(names, &constants);
        dump
    }

    fn is_dumped(&self, dump: &Dump, statement: Statement) -> bool {
        self.is_own(statement) || matches!(statement.action, Action::Define(global) if dump.imported.contains(&global))
    }

    fn extra_combinators(&self, statements: &[Statement]) -> BTreeSet<Combinator> {
        let is_bare = self.options.language == Language::Mini && !self.options.prelude;
        let is_basic =
            matches!(self.options.abstraction, Abstraction::Turner | Abstraction::Curry | Abstraction::Remove);
        let mut extra = BTreeSet::new();
        for term in
            statements.iter().filter(|_| is_bare || !is_basic).filter_map(|&statement| self.program.term(statement))
        {
            let collected = with_combinators(&self.program.terms, term, self.textbook(), &self.meter, |combinators| {
                combinators.fold(|shape, parts| {
                    match shape {
                        Shape::Constant(Constant::Combinator(c)) if is_bare || c > Combinator::Y => _ = extra.insert(c),
                        Shape::Apply(..) => _ = parts.two(),
                        _ => {}
                    }
                    self.meter.work(2)
                })
            });
            // A statement that is too large is refused when its turn comes, after the lines before it.
            if let Err(Stop::Output(_) | Stop::Memory(_) | Stop::Interrupted) = collected {
                break;
            }
        }
        extra
    }

    /// New spellings for the names that the dump's language would read as something else.
    fn renamings(&self, names: BTreeSet<(Symbol, bool)>, constants: &FxHashSet<Constant>) -> FxHashMap<Symbol, String> {
        let (language, syntax, symbols) =
            (self.options.language, Syntax::of(&self.options), &self.program.terms.symbols);
        let plain = |name: &str| if language == Language::Mini { name.to_owned() } else { name.replace('′', "'") };
        let mut taken: FxHashSet<_> =
            constants.iter().map(|constant| plain(&constant.name(self.options.is_greek()))).collect();
        let is_name = |name: &str| {
            !language.is_pure()
                || syntax.is_operator(name)
                || untyped::is_name(name, Dialect::of(Language::Lambda, false))
        };
        taken.extend((language == Language::Iswim).then(|| "if".into()));
        let mut renamed = FxHashMap::default();
        for (symbol, is_free) in names {
            let old = symbols.text(symbol);
            if taken.contains(old)
                || !is_name(old)
                || is_free && language.is_pure() && library::is_in_lambda_prelude(old)
            {
                let mut name = if old.starts_with(|c: char| c.is_ascii_digit() || c == '\'') && language.is_pure() {
                    format!("n{old}")
                } else {
                    old.replace("B*", "Bstar")
                };
                while taken.contains(&name)
                    || symbols.find(&name).is_some()
                    || !is_name(&name)
                    || library::is_in_lambda_prelude(&name)
                {
                    name.push(if syntax.is_operator(old) && old != "if" { '%' } else { '\'' });
                }
                taken.insert(name.clone());
                renamed.insert(symbol, name);
            }
        }
        renamed
    }

    pub(super) fn define_extra(&self, dump: &Dump, answers: &mut VecDeque<Answer>) -> Fallible<()> {
        let mut bytes = 0;
        for combinator in &dump.extra {
            let (parameters, body) = combinator.equation();
            let text = if self.options.is_greek() {
                format!("({parameters} -> {body})")
            } else {
                format!("λ{parameters}. {body}")
            };
            bytes += text.len() as u64;
            self.meter.check_output(bytes)?;
            answers.push_back(self.program_line(Some(&combinator.name(self.options.is_greek())), text));
        }
        Ok(())
    }

    /// What comes before a term to make it a line of a program, which defines `name` if there is one.
    pub(super) fn definition_start(&self, name: Option<&str>, term: &str) -> String {
        let syntax = Syntax::of(&self.options);
        // A name that starts a line of Mini-Lambda with `#` or `@` would make it a comment or a directive.
        let escape = if syntax == Syntax::Mini && name.unwrap_or(term).starts_with(['#', '@']) { "\\" } else { "" };
        let sign = if syntax == Syntax::Lambda { ":=" } else { "=" };
        match name {
            Some(name) if syntax.is_operator(name) => format!("({name}) {sign} "),
            Some(name) => format!("{escape}{name} {sign} "),
            None => escape.to_owned(),
        }
    }

    pub(super) fn program_line(&self, name: Option<&str>, text: String) -> Answer {
        let before = self.definition_start(name, &text);
        let value = Some(print::wrap(text, before.width(), self.width()));
        Answer { before, value, ..Answer::new(self.options.format, name.map(str::to_owned)) }
    }

    pub(super) fn dump_statement(
        &self,
        dump: &Dump,
        statement: Statement,
        answers: &mut VecDeque<Answer>,
    ) -> Fallible<()> {
        let Some(term) = self.program.term(statement) else {
            answers.push_back(Answer { value: Some("@clear".into()), ..Answer::new(self.options.format, None) });
            return self.define_extra(dump, answers);
        };
        if self.is_dumped(dump, statement) {
            let tree =
                || Combinators { program: &self.program, greek: self.options.is_greek(), renamed: &dump.renamed };
            let printed = with_combinators(&self.program.terms, term, self.textbook(), &self.meter, |combinators| {
                print::print(&tree(), combinators, Syntax::of(&self.options), &self.meter)
            })?;
            let (tree, name) = (tree(), self.program.defined_name(statement));
            answers.push_back(self.program_line(name.map(|name| tree.name(name)), printed.text));
        }
        Ok(())
    }
}
