//! Takes scripts and expressions from their text to statements of a program.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::includes::Modules;
use super::names::scopes::Scopes;
use super::names::top_level::{Names, TopLevel, declare};
use super::parse;
use super::standard::Standard;
use super::syntax::{DefinitionId, Expression, ExpressionId, Meaning, Name, NameId, Syntax, TypeDeclaration};
use super::translate::stages::{Shown, translate};
use super::translate::tree::Tree;
use super::typing::checker::Checker;
use super::variables::as_variable;
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::miranda::syntax::SyntaxSlip;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::combinator::terms::Global;
use crate::languages::profile::{ReadContext, Reader, Reading};
use crate::languages::untyped::lexer::Token;
use crate::term::notes::Note;
use crate::term::program::{Action, Origin, Role, Statement};
use crate::term::table::Term;
use crate::types::graph::Scheme;

pub struct MirandaReader<'a> {
    context: ReadContext<'a>,
    syntax: Syntax,
    modules: Modules,
    expressions: Vec<ExpressionId>,
}

/// An expression whose value is asked for, once its type is known.
struct Query {
    expression: ExpressionId,
    span: Span,
    scheme: Scheme,
    printer: Term,
}

impl<'a> MirandaReader<'a> {
    pub fn boxed(context: ReadContext<'a>) -> Box<dyn Reader + 'a> {
        Box::new(Self { context, syntax: Syntax::default(), modules: Modules::default(), expressions: Vec::new() })
    }
}

impl Reader for MirandaReader<'_> {
    fn read(&mut self, sources: &[Source], origin: Origin) -> Fallible<()> {
        for source in sources {
            if source.is_expression() {
                let file = self.context.program.add_file(source)?;
                self.context.settings.runs_main = false;
                self.expressions.extend(parse::expression(&file, &mut self.context.program.terms, &mut self.syntax)?);
            } else {
                self.modules.add(&mut self.context, &mut self.syntax, source, origin)?;
            }
        }
        Ok(())
    }

    fn read_piece(&mut self, _: &File, _: &[Token], _: bool) -> Fallible<Option<Statement>> {
        Err(Problem::Usage("a working cannot be written in Miranda").into())
    }

    fn finish(mut self: Box<Self>) -> Fallible<Reading> {
        let top_levels = self.look_up_names()?;
        let standard = Standard::of(self.context.program);
        let queries = self.check_types(&standard)?;
        if self.modules.list.iter().any(|module| module.origin == Origin::Prelude) {
            standard.name_operators(self.context.program);
        }
        let statements = self.translate(&standard, &top_levels, queries)?;
        Ok(Reading { statements, ..Reading::default() })
    }
}

fn global_of(syntax: &Syntax, name: NameId) -> Option<Global> {
    if let Meaning::Global(global) = syntax[name].meaning { Some(global) } else { None }
}

impl MirandaReader<'_> {
    fn look_up_names(&mut self) -> Fallible<Vec<TopLevel>> {
        let Self { context: ReadContext { program, .. }, syntax, .. } = self;
        let mut top_levels = Vec::new();
        for module in &self.modules.list {
            let top_level = declare(program, syntax, module, &top_levels)?;
            Scopes::new(program, syntax, &top_level.visible, module.origin).script(&module.script)?;
            let in_scope = match module.origin {
                Origin::Own => Some(&top_level.visible),
                Origin::Prelude => Some(&top_level.exported),
                Origin::Imported | Origin::Notation => None,
            };
            for (&name, &global) in in_scope.into_iter().flatten() {
                program.bring_into_scope_as(name, global);
            }
            top_levels.push(top_level);
        }
        for &expression in &self.expressions {
            let looked_up = Scopes::new(program, syntax, &Names::new(), Origin::Own).expression(expression);
            if looked_up.is_err() && parse::looks_like_definition(syntax, expression) {
                return Err(SyntaxSlip::DefinitionAsExpression.at(expression.span(syntax)));
            }
            looked_up?;
        }
        Ok(top_levels)
    }

    fn check_types(&mut self, standard: &Standard) -> Fallible<Vec<Query>> {
        let main = self.main();
        let ReadContext { program, types, .. } = &mut self.context;
        let mut checker = Checker { program, types, syntax: &mut self.syntax, standard };
        for module in &self.modules.list {
            checker.script(&module.script)?;
        }
        let mut queries = Vec::new();
        for expression in self.expressions.iter().copied().chain(main) {
            let (scheme, printer) = checker.expression(expression)?;
            queries.push(Query { expression, span: expression.span(checker.syntax), scheme, printer });
        }
        Ok(queries)
    }

    /// The script's `main` as an expression, if it is to be run for want of any other.
    fn main(&mut self) -> Option<ExpressionId> {
        let Self { context: ReadContext { program, settings, .. }, syntax, .. } = self;
        if !settings.runs_main {
            return None;
        }
        let symbol = program.terms.symbols.find("main")?;
        let global = program.look_up(symbol).filter(|&global| program.definition(global).role == Role::Value)?;
        let meaning = Meaning::Global(global);
        let mut definitions = self.modules.list.iter().flat_map(|module| &module.script.definitions);
        let is_main = |name: NameId| syntax[name].meaning == meaning;
        let own = definitions.find(|&&definition| as_variable(syntax, syntax[definition].left).is_some_and(is_main));
        let span = own.map_or(Span::NOWHERE, |definition| definition.span(syntax));
        let name = NameId::new(syntax, Name { symbol, meaning }, span);
        Some(ExpressionId::new(syntax, Expression::Name(name), span))
    }

    fn translate(
        &mut self,
        standard: &Standard,
        top_levels: &[TopLevel],
        queries: Vec<Query>,
    ) -> Fallible<Vec<Statement>> {
        let ReadContext { program, types, settings, .. } = &mut self.context;
        let mut tree = Tree::new(program, &mut self.syntax, standard);
        // Constructors and primitives come first, so that their uses can be replaced by them.
        let mut definitions = Vec::new();
        let mut shown: Vec<Shown> = queries.iter().map(|query| Shown::Expression(query.expression)).collect();
        for (module, top_level) in self.modules.list.iter().zip(top_levels) {
            for declaration in &module.script.types {
                if let TypeDeclaration::Algebraic(_, constructs) = declaration {
                    definitions.extend(constructs.iter().map(|construct| tree.constructor(construct)));
                }
            }
            definitions.extend(top_level.undefined.iter().map(|&name| tree.only_specified(name)));
            definitions.extend(&module.script.definitions);
            if module.origin == Origin::Own {
                shown.extend(module.script.definitions.iter().copied().map(Shown::Definition));
            }
        }
        let mut lines = translate(&mut tree, if settings.explains { &shown } else { &[] })?;
        let mut explained = |tree: &mut Tree, what: Shown, term: Term| {
            if let Some(lines) = lines.remove(&what) {
                tree.program.terms.notes.add(term, Note::Translations(Arc::from(lines)));
            }
        };

        let selections: Vec<DefinitionId> =
            definitions.iter().filter_map(|definition| tree.selections.get(definition)).flatten().copied().collect();
        let mut spans = FxHashMap::default();
        for definition in definitions.into_iter().chain(selections) {
            let name = as_variable(tree.syntax, tree.syntax[definition].left);
            let Some(global) = name.and_then(|name| global_of(tree.syntax, name)) else { continue };
            let body = tree.lambda_term(tree.syntax[definition].right)?;
            let span = definition.span(tree.syntax);
            if tree.program.terms.span(body) == Span::NOWHERE {
                tree.program.terms.set_span(body, span);
            }
            tree.program.definitions[global.0 as usize].body = body;
            explained(&mut tree, Shown::Definition(definition), body);
            spans.insert(global, span);
        }

        let mut statements = Vec::new();
        let own = self.modules.list.iter().zip(top_levels).filter(|(module, _)| module.origin == Origin::Own);
        for global in own.flat_map(|(_, top_level)| &top_level.values).filter_map(|&name| global_of(tree.syntax, name))
        {
            tree.program.count_statement()?;
            statements.push(Statement { action: Action::Define(global), span: spans[&global] });
        }
        for Query { expression, span, scheme, printer } in queries {
            let term = tree.lambda_term(expression)?;
            tree.program.terms.notes.add(term, Note::Printer(printer));
            types.record(term, scheme);
            explained(&mut tree, Shown::Expression(expression), term);
            statements.push(Statement { action: Action::Evaluate(term), span });
        }
        Ok(statements)
    }
}
