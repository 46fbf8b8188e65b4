//! Marks each function and each application of a term with its place in the source.
//!
//! ```text
//! f = λx. g (h x)   ⇒   f = mark₁ (λx. mark₂ (g (mark₃ (h x))))
//! ```
//!
//! The λ of a `let` is no function, and is left alone. It gives its name to the function that it binds.

use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::sites::{SiteKind, SiteOwner, Sites, SourceSite};
use crate::combinator::terms::Global;
use crate::term::program::Program;
use crate::term::table::{Node, Term};

/// How a term stands in the one around it.
#[derive(Clone, Copy)]
enum Standing {
    Alone,
    /// It is what this name is bound to.
    Named(Symbol),
    /// It is applied to so many arguments.
    Applied(u32),
    /// It is a λ directly inside another.
    InRun,
    /// It is the operand of a fixed point.
    Knot,
}

enum OriginTask {
    /// With its owner.
    Visit(Term, Standing, usize),
    /// Rebuild this λ or application from the last results.
    Rebuild(Term),
    /// Mark the last result with this site.
    Wrap(u32),
}

pub struct Origins<'a> {
    pub program: &'a mut Program,
    pub sites: &'a mut Sites,
}

impl Origins<'_> {
    pub fn of_expression(&mut self, term: Term) -> Result<Term, Stop> {
        self.mark(vec![OriginTask::Visit(term, Standing::Alone, Sites::TOP_LEVEL)])
    }

    /// The marked body of a definition.
    pub fn of_definition(&mut self, global: Global) -> Result<Term, Stop> {
        let body = self.program.definition(global).body;
        let parameters = self.parameters(body);
        let site = self.site_of_definition(global, parameters);
        let standing = if parameters > 0 { Standing::InRun } else { Standing::Alone };
        self.mark(vec![OriginTask::Wrap(site), OriginTask::Visit(body, standing, self.sites.get(site).owner)])
    }

    pub fn site_of_definition(&mut self, global: Global, parameters: u32) -> u32 {
        let definition = self.program.definition(self.program.definition(global).translates.unwrap_or(global));
        self.named_site(definition.name, definition.body, parameters)
    }

    fn named_site(&mut self, name: Symbol, term: Term, parameters: u32) -> u32 {
        let span = self.program.terms.span(term);
        let is_built_in = self.program.files.find(span).is_none_or(|file| file.is_built_in);
        self.sites
            .add_definition(SiteOwner { name: self.program.terms.name(name).into(), span, is_built_in }, parameters)
    }

    fn parameters(&self, term: Term) -> u32 {
        self.program.terms.under_lambdas(term, u32::MAX).0.len() as u32
    }

    fn mark(&mut self, mut tasks: Vec<OriginTask>) -> Result<Term, Stop> {
        let mut made = Parts::default();
        while let Some(task) = tasks.pop() {
            self.program.terms.check_with(self.sites.bytes())?;
            let term = match task {
                OriginTask::Visit(term, ..) if self.program.terms.is_leaf(term) => term,
                OriginTask::Visit(term, standing, owner) => {
                    self.visit(term, standing, owner, &mut tasks);
                    continue;
                }
                OriginTask::Rebuild(term) => self.program.terms.with_parts(term, &mut made),
                OriginTask::Wrap(site) => {
                    self.program.terms.marked(site, self.sites.get(site).kind.parameters(), made.one())
                }
            };
            made.push(term);
        }
        Ok(made.one())
    }

    fn visit(&mut self, term: Term, standing: Standing, mut owner: usize, tasks: &mut Vec<OriginTask>) {
        if let Some(site) = self.new_site(term, standing, owner) {
            owner = self.sites.get(site).owner;
            tasks.push(OriginTask::Wrap(site));
        }
        tasks.push(OriginTask::Rebuild(term));
        let terms = &self.program.terms;
        match terms.node(term) {
            Node::Lambda(name, body) => {
                let inner = match standing {
                    _ if !terms.is_lambda(body) => Standing::Alone,
                    Standing::Knot => Standing::Named(name),
                    Standing::Applied(1) => Standing::Alone,
                    Standing::Applied(arguments) => Standing::Applied(arguments - 1),
                    _ => Standing::InRun,
                };
                tasks.push(OriginTask::Visit(body, inner, owner));
            }
            Node::Apply(function, argument) => {
                let of_argument = match terms.node(function) {
                    Node::Lambda(name, _) => Standing::Named(name),
                    Node::Constant(constant) if is_fixed_point(constant) && terms.is_lambda(argument) => Standing::Knot,
                    _ => Standing::Alone,
                };
                let arguments = if let Standing::Applied(later) = standing { later + 1 } else { 1 };
                tasks.push(OriginTask::Visit(argument, of_argument, owner));
                tasks.push(OriginTask::Visit(function, Standing::Applied(arguments), owner));
            }
            _ => unreachable!("a leaf is not visited"),
        }
    }

    fn new_site(&mut self, term: Term, standing: Standing, owner: usize) -> Option<u32> {
        let span = self.program.terms.span(term);
        // What the passes have made up is in no file.
        self.program.files.find(span)?;
        let name = match (self.program.terms.members.get(&term), standing) {
            (Some(&name), _) | (None, Standing::Named(name)) => Some(name),
            _ => None,
        };
        let kind = match (standing, name) {
            (Standing::Applied(_) | Standing::InRun | Standing::Knot, _) => return None,
            _ if !self.program.terms.is_lambda(term) => {
                let is_let = self.program.terms.is_lambda(self.program.terms.spine(term).0);
                if is_let {
                    return None;
                }
                SiteKind::Application
            }
            (_, Some(name)) if !self.program.terms.symbols.is_hidden(name) => {
                return Some(self.named_site(name, term, self.parameters(term)));
            }
            _ => SiteKind::Lambda(self.parameters(term)),
        };
        Some(self.sites.add(SourceSite { kind, span, owner }))
    }
}

fn is_fixed_point(constant: Constant) -> bool {
    matches!(constant, Constant::Combinator(Combinator::Y) | Constant::Primitive(Primitive::Fix))
}
