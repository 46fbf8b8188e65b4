//! Steps of a graph, in which a shared node is rewritten once for all its uses:
//!
//! ```text
//! f #1=(I (g a)) #1  →  f #1=(g a) #1
//! ```
//!
//! Each label is a definition, so two graphs are the same if they unfold to the same tree, which may be endless.

use super::loops::{counted_loop, is_loop};
use super::{Judge, LineTerm};
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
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
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};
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
        let has_graph_rule = |leaf| is_fixed_point(terms.node(leaf)) || is_loop(terms.node(leaf));
        // A step of the tree is tried afterwards, and by a quicker way.
        let is_large_tree = from.labels.is_empty() && terms.size(from.term) > 1000;
        if is_large_tree
            || from.labels.is_empty() && to.labels.is_empty() && !terms.leaves(from.term).any(has_graph_rule)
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
                self.pay_for_comparing(from, &mut budget)?;
                if !self.fits(kind, rule) {
                    continue;
                }
                let path = path(&self.session.program.terms, whole, place - 1);
                if self.gives([from, to], holder, path, reduct, &mut budget)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn pay_for_comparing(&self, graph: &LineTerm, budget: &mut u64) -> Result<(), Stop> {
        let cost = u64::from(self.session.program.terms.size(graph.term)) + 4 * graph.labels.len() as u64;
        *budget = budget.checked_sub(cost).ok_or(Stop::Steps(self.limit))?;
        Ok(())
    }

    /// Whether the second graph is the first with `reduct` at the end of the path, or in place of loops that it ends.
    fn gives(
        &mut self,
        [from, to]: [&LineTerm; 2],
        holder: Option<Global>,
        mut path: Vec<(Term, u32)>,
        reduct: Term,
        budget: &mut u64,
    ) -> Fallible<bool> {
        let mut ended = Vec::new();
        loop {
            let rewritten = replaced(&mut self.session.program.terms, &path, reduct);
            if self.is_same_after(holder, rewritten, from.term, to.term)? && self.all_fix(&ended, reduct)? {
                return Ok(true);
            }
            let Some(function) = self.loop_around(&path, &from.labels) else { return Ok(false) };
            self.pay_for_comparing(from, budget)?;
            ended.push(function);
            path.pop();
        }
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
    pub(super) fn spine_through(&self, mut node: Term, labels: &[Global]) -> Option<(Term, Vec<Term>)> {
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

fn is_fixed_point(node: Node) -> bool {
    node == Node::Constant(Combinator::Y.into()) || node == Node::Constant(Primitive::Fix.into())
}
