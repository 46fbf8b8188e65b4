//! Warnings of forms that other languages give another meaning.

use rustc_hash::FxHashSet;

use super::Linter;
use crate::base::meter::Stop;
use crate::base::problem::Misreading;
use crate::base::text::abridged;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::notation::is_operator_character;
use crate::term::notes::Note;
use crate::term::program::{Action, Statement};
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

const KEYWORDS: [&str; 9] = ["def", "fun", "fn", "val", "define", "defun", "function", "func", "var"];
/// Each constant that may be matched, with the constructor beside which it is a usual name for a parameter.
const CONSTANTS: [(&str, &str); 4] = [("true", ""), ("false", ""), ("nil", "cons"), ("zero", "succ")];
const ORDERED_OPERATORS: [&str; 8] = ["-", "/", "%", "^", "<", ">", "<=", ">="];
/// No larger operand is searched for effects, as sequences may lie within each other.
const LARGEST_SEARCHED: u32 = 1000;

impl Linter<'_> {
    /// Warns of `def f = …`, where nothing uses `def`, and of a defined constant among the parameters.
    pub(super) fn look_at_head(&mut self, statement: Statement) {
        let program = self.program;
        let Action::Define(global) = statement.action else { return };
        let body = program.definition(global).body;
        let Some(&(count, name_span)) = self.spellings.heads.get(&body) else { return };
        if KEYWORDS.contains(&&*program.name(global).to_lowercase()) && !self.used.contains(&global) {
            self.warn_of(program.name(global), Misreading::Keyword, name_span);
        }
        let mut lambda = body;
        for _ in 0..count {
            let Node::Lambda(name, inside) = program.terms.node(lambda) else { break };
            if program.look_up(name).is_some() || self.profile.has_data {
                self.look_at_parameter(lambda, body);
            }
            lambda = inside;
        }
    }

    pub(super) fn look_at_forms(&mut self, term: Term) -> Result<(), Stop> {
        let terms = &self.program.terms;
        // The first of the last run of λs, and the λ of the last `let`, whose parameter is meant to hide a name.
        let mut first_lambda = term;
        let mut last_body = None;
        let mut of_let = None;
        let mut walk = Walk::new(term);
        while let Some(visit) = walk.next(terms) {
            terms.meter.work(1)?;
            let Visit::Enter(part) = visit else { continue };
            match terms.node(part) {
                Node::Lambda(name, body) => {
                    if last_body.replace(body) != Some(part) {
                        first_lambda = part;
                    }
                    if of_let != Some(part) && self.profile.constant(terms.name(name), true).is_some() {
                        self.look_at_parameter(part, first_lambda);
                    }
                }
                Node::Apply(function, operand) => {
                    let is_let =
                        |part| terms.notes.of(part).iter().any(|note| matches!(note, Note::Let | Note::Recursion));
                    if is_let(part) {
                        of_let = Some(function);
                    } else if is_let(function) && terms.is_leaf(function) {
                        of_let = Some(operand);
                    }
                    self.look_at_operator(part, function, operand);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Warns of `f true = 1`, but not of `fold cons nil = …`.
    fn look_at_parameter(&mut self, lambda: Term, first_lambda: Term) {
        let terms = &self.program.terms;
        let Node::Lambda(name, _) = terms.node(lambda) else { return };
        let name = terms.name(name);
        let Some((_, partner)) = CONSTANTS.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)) else { return };
        let (parameters, _) = terms.under_lambdas(first_lambda, 8);
        if !parameters.iter().any(|&other| terms.name(other).eq_ignore_ascii_case(partner)) {
            self.warn_of(name, Misreading::Pattern, terms.span(lambda));
        }
    }

    /// Looks at an operator with its first operand.
    fn look_at_operator(&mut self, application: Term, operator: Term, operand: Term) {
        let terms = &self.program.terms;
        let (name, primitive) = match terms.node(operator) {
            Node::Constant(Constant::Primitive(primitive)) => (primitive.name(), Some(primitive)),
            Node::Global(_, name) => (terms.name(name), None),
            _ => return,
        };
        let place = terms.span(operator);
        let is_infix = terms.span(operand).start < place.start;
        if self.spellings.prefix_operators.contains(&place.start) {
            // `(< 3)`, whose span takes in its parentheses
            if ORDERED_OPERATORS.contains(&name)
                && terms.span(application).start < place.start
                && let Some(file) = self.program.files.find(terms.span(operand))
            {
                let written = format!("{name} {}", abridged(file.slice(terms.span(operand)), 30));
                self.warn_of(&written, Misreading::Section, terms.span(application));
            }
        } else if is_infix && primitive == Some(Primitive::Sequence) {
            // `1 + 1; 2 + 2`
            if self.has_no_effect(operand) {
                self.warn_of(name, Misreading::Discarded, place);
            }
        } else if is_infix
            && primitive.is_some_and(|primitive| primitive.operation().is_some())
            && name.starts_with(is_operator_character)
            && let Some((head @ Constant::Combinator(_), arguments)) = terms.call(operand)
            && arguments.len() < head.arity() as usize
        {
            // `S + I 5`
            self.warn_of(name, Misreading::Infix, place);
        }
    }

    /// A variable from outside may stand for any effect, or for a continuation.
    fn has_no_effect(&mut self, term: Term) -> bool {
        let program = self.program;
        let terms = &program.terms;
        let is_effect = |leaf, with_effects: &FxHashSet<Global>| match terms.node(leaf) {
            Node::Constant(Constant::Primitive(primitive)) => {
                use Primitive::*;
                matches!(primitive, Exit | Exit1 | Exit2 | CallCc | Read | Assign)
            }
            Node::Global(global, _) => with_effects.contains(&global),
            _ => false,
        };
        let with_effects = self.with_effects.get_or_insert_with(|| {
            let mut found = FxHashSet::default();
            for group in program.needed(self.used.iter().copied().collect(), |_| false) {
                let mut leaves = group.iter().flat_map(|&global| terms.leaves(program.definition(global).body));
                if leaves.any(|leaf| is_effect(leaf, &found)) {
                    found.extend(&group);
                }
            }
            found
        });
        let is_arithmetic = |(part, _)| match terms.node(part) {
            Node::Apply(..) => terms.call(part).is_some_and(
                |(head, _)| matches!(head, Constant::Primitive(primitive) if primitive.operation().is_some()),
            ),
            _ => true,
        };
        terms.size(term) <= LARGEST_SEARCHED
            && (terms.reach(term) == 0 || !terms.is_leaf(term) && terms.subterms(term).all(is_arithmetic))
            && !terms.leaves(term).any(|leaf| is_effect(leaf, with_effects))
    }
}
