//! Steps of a graph, in which a shared node is rewritten once for all its uses:
//!
//! ```text
//! f #1=(I (g a)) #1  →  f #1=(g a) #1
//! ```
//!
//! Each label is a definition, so two graphs are the same if they unfold to the same tree, which may be endless.

use super::{Judge, LineTerm};
use crate::base::choices::Strategy;
use crate::base::meter::Stop;
use crate::base::problem::Fallible;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::languages::untyped::signs::StepKind;
use crate::lessons::abbreviations::are_same_with;
use crate::lessons::redex::{Contraction, Redex, Rewriter};
use crate::lessons::search::if_possible;
use crate::session::state::Session;
use crate::term::program::{Definition, Origin};
use crate::term::substitution::{path, replaced};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};
use num_traits::Zero;
use rustc_hash::FxHashMap;
use std::mem;

/// No spine is followed through more shared nodes.
const LONGEST_SPINE: usize = 64;

impl Judge<'_> {
    /// Whether the second of two terms without λs is the first with some names unfolded to their combinator forms, as
    /// in a trace. None may be folded: the form of `SUC 4` is that of `5`, so that would be a way to reduce.
    pub fn unfolds_as_combinators(&mut self, a: Term, b: Term) -> Fallible<bool> {
        let Session { program, options, .. } = self.session;
        if program.terms.has_lambda(a) || program.terms.has_lambda(b) {
            return Ok(false);
        }
        let translation = options.translation();
        let mut forms = FxHashMap::default();
        Ok(are_same_with(program, [a, b], |program, side, leaf| match leaf {
            Node::Global(_, name) if side == 1 && !program.terms.name(name).starts_with('#') => Ok(None),
            Node::Global(global, _) if let Some(&form) = forms.get(&global) => Ok(Some(form)),
            Node::Global(global, _) if !program.is_rule(global) => {
                let form = translation.as_term(program, program.definition(global).body, 0)?;
                forms.insert(global, form);
                Ok(Some(form))
            }
            _ => Ok(None),
        })?)
    }

    pub fn is_graph_step(&mut self, kind: StepKind, from: &LineTerm, to: &LineTerm) -> Fallible<bool> {
        let terms = &self.session.program.terms;
        // A step of the tree is tried afterwards, and by a quicker way.
        let is_large_tree = from.labels.is_empty() && terms.size(from.term) > 1000;
        if is_large_tree
            || from.labels.is_empty()
                && to.labels.is_empty()
                && !terms.leaves(from.term).any(|leaf| has_graph_rule(terms.node(leaf)))
        {
            return Ok(false);
        }
        let mut budget = 4 * self.budget;
        // Each node that is not a label's is in the term, or in the definition of one.
        for holder in from.labels.iter().copied().map(Some).chain([None]) {
            let whole = holder.map_or(from.term, |label| self.session.program.definition(label).body);
            let mut walk = Walk::new(whole);
            let mut place = 0;
            while let Some(visit) = walk.next(&self.session.program.terms) {
                let Visit::Enter(node) = visit else { continue };
                place += 1;
                let Some((rule, reduct)) = self.contract_node(node, &from.labels)? else { continue };
                let terms = &mut self.session.program.terms;
                let cost = u64::from(terms.size(from.term)) + 4 * from.labels.len() as u64;
                budget = budget.checked_sub(cost).ok_or(Stop::Steps(self.limit))?;
                if !self.fits(kind, rule) {
                    continue;
                }
                let mut path = path(&self.session.program.terms, whole, place - 1);
                // A loop `^ f n x` ends within the step that gives an x which f leaves as it is.
                let mut loops = Vec::new();
                loop {
                    let rewritten = replaced(&mut self.session.program.terms, &path, reduct);
                    if self.is_same_after(holder, rewritten, from.term, to.term)? && self.all_fix(&loops, reduct)? {
                        return Ok(true);
                    }
                    let Some(function) = self.loop_around(&path, &from.labels) else { break };
                    budget = budget.checked_sub(cost).ok_or(Stop::Steps(self.limit))?;
                    loops.push(function);
                    path.pop();
                }
            }
        }
        Ok(false)
    }

    /// The f of `^ f n x` or `while t f n x`, if the path ends at that x.
    fn loop_around(&self, path: &[(Term, u32)], labels: &[Global]) -> Option<Term> {
        let &[.., (parent, _), (x, _)] = path else { return None };
        let (head, arguments) = self.spine_through(parent, labels)?;
        let terms = &self.session.program.terms;
        let ((Node::Constant(Constant::Primitive(Primitive::Iterate)), &[f, _, last])
        | (Node::Constant(Constant::Primitive(Primitive::While)), &[_, f, _, last])) =
            (terms.node(head), &arguments[..])
        else {
            return None;
        };
        (last == x && terms.reach(parent) == 0).then_some(f)
    }

    /// Whether each function gives the value back.
    fn all_fix(&mut self, functions: &[Term], value: Term) -> Fallible<bool> {
        for &function in functions {
            let call = self.session.program.terms.apply(function, [value]);
            let Some(result) = self.end_of(call, Strategy::CallByValue)? else { return Ok(false) };
            if !self.are_same(result, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether two graphs are the same once a label of the first, or else all of it, is `rewritten`.
    fn is_same_after(&mut self, label: Option<Global>, rewritten: Term, from: Term, to: Term) -> Fallible<bool> {
        let Some(label) = label else { return self.are_same(rewritten, to) };
        let old = mem::replace(&mut self.session.program.definitions[label.0 as usize].body, rewritten);
        let is_same = self.are_same(from, to);
        self.session.program.definitions[label.0 as usize].body = old;
        is_same
    }

    /// What a node becomes, if it is the root of a redex.
    fn contract_node(&mut self, node: Term, labels: &[Global]) -> Fallible<Option<(Contraction, Term)>> {
        let Some((head, mut arguments)) = self.spine_through(node, labels) else { return Ok(None) };
        let program = &mut self.session.program;
        if let (true, &[function]) = (is_fixed_point(program.terms.node(head)), &arguments[..]) {
            let name = program.terms.symbols.hidden("#");
            let knot = program.add(Definition::new(name, node, Origin::Own));
            let itself = program.reference(knot);
            program.definitions[knot.0 as usize].body = program.terms.apply(function, [itself]);
            return Ok(Some((Contraction::Weak(Combinator::Y), itself)));
        }
        if let Node::Constant(Constant::Primitive(_)) = program.terms.node(head) {
            for argument in &mut arguments {
                if let Some((constructor, fields)) = self.spine_through(*argument, labels) {
                    *argument = self.session.program.terms.apply(constructor, fields);
                }
            }
        }
        if let Some(sum) = counted_loop(&mut self.session.program.terms, head, &arguments) {
            return Ok(Some((Contraction::Delta(Primitive::Iterate.into()), sum)));
        }
        let redex = self.session.program.terms.apply(head, arguments);
        let mut rewriter = Rewriter::of(self.session, redex);
        let Some(rule) = rewriter.rule_at(redex) else { return Ok(None) };
        Ok(if_possible(rewriter.contract(redex, Redex { place: 0, rule }))?.map(|reduct| (rule, reduct)))
    }

    /// The head of an application and its arguments, looking through labels.
    fn spine_through(&self, mut node: Term, labels: &[Global]) -> Option<(Term, Vec<Term>)> {
        let program = &self.session.program;
        let mut arguments = Vec::new();
        for _ in 0..LONGEST_SPINE {
            match program.terms.node(node) {
                Node::Apply(function, argument) => {
                    arguments.insert(0, argument);
                    node = function;
                }
                Node::Global(global, _) if labels.binary_search(&global).is_ok() => {
                    node = program.definition(global).body
                }
                _ => return Some((node, arguments)),
            }
        }
        None
    }
}

/// `^ s n x → + x n`, and `^ v n x → - x n`
fn counted_loop(terms: &mut Terms, head: Term, arguments: &[Term]) -> Option<Term> {
    let &[f, n, x] = arguments else { return None };
    let is = |term, primitive: Primitive| terms.node(term) == Node::Constant(primitive.into());
    let operator = match terms.node(n) {
        Node::Number(literal) if terms.number(literal).is_zero() => return None,
        Node::Number(_) if is(head, Primitive::Iterate) && is(f, Primitive::Successor) => Primitive::Add,
        Node::Number(_) if is(head, Primitive::Iterate) && is(f, Primitive::Predecessor) => Primitive::Monus,
        _ => return None,
    };
    let operator = terms.add(Node::Constant(operator.into()));
    Some(terms.apply(operator, [x, n]))
}

/// Whether a constant has a rule in a graph that it does not have in a term.
fn has_graph_rule(node: Node) -> bool {
    is_fixed_point(node) || matches!(node, Node::Constant(Constant::Primitive(Primitive::Iterate | Primitive::While)))
}

fn is_fixed_point(node: Node) -> bool {
    node == Node::Constant(Combinator::Y.into()) || node == Node::Constant(Primitive::Fix.into())
}
