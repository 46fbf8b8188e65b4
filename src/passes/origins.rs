//! Puts a `Tick` around each function and each application of a term, with its place in the source.
//!
//! ```text
//! f = λx. g (h x)   ⇒   f = Tick 1 (λx. Tick 2 (g (Tick 3 (h x))))
//! ```
//!
//! The λ of a `let` is no function, and is left alone. It gives its name to the function that it binds.

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::sites::{Site, SiteKind, SiteOwner, Sites};
use crate::combinator::terms::Global;
use crate::term::program::Program;
use crate::term::table::{Node, Term};

/// How a term stands in the one around it.
#[derive(Clone, Copy)]
enum Context {
    Alone,
    /// It is what this name is bound to.
    Named(Symbol),
    /// It is applied to so many arguments.
    Applied(u32),
    /// It is a λ directly inside another.
    InnerLambda,
    /// It is the operand of a fixed point.
    FixedPoint,
}

enum Task {
    /// With its owner.
    Visit(Term, Context, usize),
    /// Rebuild this λ or application from the last results.
    Rebuild(Term),
    /// Put a `Tick` with this site around the last result.
    Wrap(u32),
}

pub struct Origins<'a> {
    pub program: &'a mut Program,
    pub sites: &'a mut Sites,
}

impl Origins<'_> {
    pub fn of_expression(&mut self, term: Term) -> Result<Term, Stop> {
        self.annotate(vec![Task::Visit(term, Context::Alone, Sites::TOP_LEVEL)])
    }

    /// The body of a definition, with its sites.
    pub fn of_definition(&mut self, global: Global) -> Result<Term, Stop> {
        let body = self.program.definition(global).body;
        let parameters = self.parameters(body);
        let site = self.site_of_definition(global, parameters);
        let context = if parameters > 0 { Context::InnerLambda } else { Context::Alone };
        self.annotate(vec![Task::Wrap(site), Task::Visit(body, context, self.sites.get(site).owner)])
    }

    pub fn site_of_definition(&mut self, global: Global, parameters: u32) -> u32 {
        let definition = self.program.definition(self.program.definition(global).translates.unwrap_or(global));
        self.named_site(definition.name, definition.body, parameters)
    }

    fn named_site(&mut self, name: Symbol, term: Term, parameters: u32) -> u32 {
        let span = self.program.terms.span(term);
        let is_built_in = self.program.files.find(span).is_none_or(|file| file.is_built_in);
        let text = self.program.terms.name(name);
        let is_private = is_built_in && text.starts_with(char::is_alphabetic) && self.program.look_up(name).is_none();
        self.sites.add_definition(SiteOwner { name: text.into(), span, is_built_in, is_private }, parameters)
    }

    fn parameters(&self, term: Term) -> u32 {
        self.program.terms.under_lambdas(term, u32::MAX).0.len() as u32
    }

    fn annotate(&mut self, mut tasks: Vec<Task>) -> Result<Term, Stop> {
        let mut results = ResultStack::default();
        while let Some(task) = tasks.pop() {
            self.program.terms.check_with(self.sites.bytes())?;
            let term = match task {
                Task::Visit(term, ..) if self.program.terms.is_leaf(term) => term,
                Task::Visit(term, context, owner) => {
                    self.visit(term, context, owner, &mut tasks);
                    continue;
                }
                Task::Rebuild(term) => self.program.terms.with_parts(term, &mut results),
                Task::Wrap(site) => {
                    self.program.terms.ticked(site, self.sites.get(site).kind.parameters(), results.one())
                }
            };
            results.push(term);
        }
        Ok(results.one())
    }

    fn visit(&mut self, term: Term, context: Context, mut owner: usize, tasks: &mut Vec<Task>) {
        if let Some(site) = self.new_site(term, context, owner) {
            owner = self.sites.get(site).owner;
            tasks.push(Task::Wrap(site));
        }
        tasks.push(Task::Rebuild(term));
        let terms = &self.program.terms;
        match terms.node(term) {
            Node::Lambda(name, body) => {
                let inner = match context {
                    _ if !terms.is_lambda(body) => Context::Alone,
                    Context::FixedPoint => Context::Named(name),
                    Context::Applied(1) => Context::Alone,
                    Context::Applied(arguments) => Context::Applied(arguments - 1),
                    Context::Alone | Context::Named(_) | Context::InnerLambda => Context::InnerLambda,
                };
                tasks.push(Task::Visit(body, inner, owner));
            }
            Node::Apply(function, argument) => {
                let of_argument = match terms.node(function) {
                    Node::Lambda(name, _) => Context::Named(name),
                    Node::Constant(constant) if constant.is_fixed_point() && terms.is_lambda(argument) => {
                        Context::FixedPoint
                    }
                    _ => Context::Alone,
                };
                let arguments = if let Context::Applied(later) = context { later + 1 } else { 1 };
                tasks.push(Task::Visit(argument, of_argument, owner));
                tasks.push(Task::Visit(function, Context::Applied(arguments), owner));
            }
            _ => unreachable!("a leaf is not visited"),
        }
    }

    fn new_site(&mut self, term: Term, context: Context, owner: usize) -> Option<u32> {
        let span = self.program.terms.span(term);
        // What the passes have made up is in no file.
        self.program.files.find(span)?;
        let terms = &self.program.terms;
        let name = match context {
            Context::Applied(_) | Context::InnerLambda | Context::FixedPoint => return None,
            Context::Alone => terms.members.get(&term).copied(),
            Context::Named(name) => Some(terms.members.get(&term).copied().unwrap_or(name)),
        };
        let kind = if !terms.is_lambda(term) {
            let is_let = terms.is_lambda(terms.spine(term).0);
            if is_let {
                return None;
            }
            SiteKind::Application
        } else if let Some(name) = name
            && !terms.symbols.is_hidden(name)
        {
            return Some(self.named_site(name, term, self.parameters(term)));
        } else {
            SiteKind::Lambda(self.parameters(term))
        };
        Some(self.sites.add(Site { kind, span, owner }))
    }
}
