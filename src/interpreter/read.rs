//! From sources to checked statements.

use super::Interpreter;
use super::recognition::Recogniser;
use crate::error::{Error, Fallible, Hint, Problem};
use crate::library;
use crate::options::Language;
use crate::program::{Action, Origin, Statement};
use crate::source::Source;
use crate::syntax::{self, untyped::Reader};
use crate::term::{Node, Term, Walk};
use crate::types::Scheme;

impl Interpreter {
    /// Does what must be done once before the first program, and is not undone if that fails.
    pub(super) fn prepare(&mut self) -> Fallible<()> {
        if !self.options.language.is_pure() && (self.options.eta || self.options.decoding.is_some()) {
            return Err(Problem::Usage(
                "--eta and --as are for normal forms, which this language does not print; try --lang lambda",
            )
            .into());
        }
        if self.program.definitions.is_empty()
            && let Some(prelude) = library::prelude(&self.options)
        {
            let mut reader = Reader::new(&mut self.program, &self.options, None);
            reader.read(&Source::built_in("prelude", &prelude), Origin::Prelude)?;
            reader.finish(&mut Vec::new())?;
        }
        if self.options.language.is_pure() {
            self.recogniser.get_or_insert_with(|| Recogniser::new(&mut self.program, &self.options)).effort = 0;
        }
        Ok(())
    }

    /// The statements of the sources, each with its type if the language has types.
    pub(super) fn read(&mut self, sources: &[Source]) -> Fallible<Vec<(Statement, Option<Scheme>)>> {
        if self.options.language == Language::Mini {
            let mut statements = Vec::new();
            for source in sources {
                let file = self.program.add_file(source)?;
                syntax::mini::read(&mut self.program, &file, &file.text, &self.options, &mut statements)?;
            }
            return statements.into_iter().map(|statement| Ok((statement, self.infer(statement)?))).collect();
        }
        if self.options.language == Language::Blc {
            let read = |source| {
                let (statement, rest) = syntax::blc::read(&mut self.program, source)?;
                self.after_term = rest;
                Ok((statement, None))
            };
            return sources.iter().map(read).collect();
        }
        let (mut reader, mut warnings) =
            (Reader::new(&mut self.program, &self.options, self.importer.as_mut()), Vec::new());
        sources.iter().try_for_each(|source| reader.read(source, Origin::Own))?;
        let statements = reader.finish(&mut warnings)?;
        self.warnings.extend(warnings.into_iter().map(|warning| Error::new(warning, &self.program.files)));
        Ok(statements.into_iter().map(|statement| (statement, None)).collect())
    }

    pub(super) fn infer(&mut self, statement: Statement) -> Fallible<Option<Scheme>> {
        let scheme = match statement.action {
            Action::Define(global) => self.types.of_definition(&self.program, global),
            Action::Evaluate(term) => self.types.of_term(&self.program, term),
            Action::Clear => return Ok(None),
        };
        scheme.map(Some).map_err(|fault| fault.or_at(statement.span))
    }

    /// Refuses a term with a free name.
    pub(super) fn check_closed(&self, term: Term) -> Fallible<()> {
        let (program, terms) = (&self.program, &self.program.terms);
        for leaf in terms.leaves(term) {
            if let Node::Free(name) = terms.node(leaf) {
                let mut walk = Walk::new(term);
                let parameters =
                    std::iter::from_fn(|| walk.next(terms)).filter_map(|visit| match terms.node(visit.term()) {
                        Node::Lambda(parameter, _) if terms.name(parameter) != terms.name(name) => {
                            Some(terms.name(parameter))
                        }
                        _ => None,
                    });
                let defined = program.visible().into_iter().map(|global| program.name(global));
                let known =
                    parameters.chain(defined).chain(library::entries(self.options.language).map(|entry| entry.name));
                let (word, is_left_out) =
                    (terms.name(name), library::find(self.options.language, terms.name(name), true).is_some());
                let hint = if is_left_out { Some(Hint::NoPrelude) } else { syntax::similar(word, known) };
                return Err(Problem::Unknown(word.into(), hint).at(terms.span(leaf)));
            }
        }
        Ok(())
    }
}
