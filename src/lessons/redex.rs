//! Redexes in terms, and what each contracts to.

use num_traits::Zero;

use super::delta::{Delta, Operand, delta};
use super::step::Reason;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::session::state::Session;
use crate::term::combinators::right_side;
use crate::term::program::{Definition, Program};
use crate::term::substitution::{map_free_variables, path, replaced, shifted, substitute, uses_variable};
use crate::term::table::{Node, Term, Terms};

/// A node on the way to a redex: its place in the path, and its copy.
const BYTES_A_COPY: usize = 36;
/// Only a bulk combinator could take more arguments.
const WIDEST_COMBINATOR: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contraction {
    Beta,
    Eta,
    /// A combinator's equation.
    Weak(Combinator),
    /// That of a rule which the program defines.
    Rule(Global),
    Delta(Constant),
    /// A name becomes its definition. This is no step.
    Unfold(Global),
}

impl Contraction {
    pub fn name(self, program: &Program, greek: bool) -> String {
        match self {
            Self::Beta => "β".into(),
            Self::Eta => "η".into(),
            Self::Delta(_) => "δ".into(),
            Self::Weak(combinator) => combinator.name(greek).into(),
            Self::Rule(global) | Self::Unfold(global) => program.name(global).into(),
        }
    }

    pub fn is_step(self) -> bool {
        !matches!(self, Self::Unfold(_))
    }

    pub fn reason(self, program: &Program, greek: bool) -> Reason {
        Reason::new(if self.is_step() { "→" } else { "=" }, self.name(program, greek))
    }
}

#[derive(Clone, Copy)]
pub struct Redex {
    /// The number of nodes before it in prefix order.
    pub place: u32,
    pub rule: Contraction,
}

fn operand(terms: &Terms, term: Term) -> Operand<Term> {
    match (terms.node(term), terms.saturated(term)) {
        (Node::Number(literal), _) => Operand::Number(terms.number(literal).clone()),
        (_, Some((Constant::Primitive(primitive), fields))) if primitive.is_constructor() => {
            Operand::Constructed(primitive, fields)
        }
        _ => Operand::Other,
    }
}

/// Finds and contracts redexes in the terms of a program.
pub struct Rewriter<'a> {
    pub program: &'a mut Program,
    /// Whether Y is ISWIM's `fix`, which substitutes at once.
    pub applied: bool,
    /// The most nodes that a term may grow to.
    pub largest: u32,
}

impl<'a> Rewriter<'a> {
    /// A term may grow to a sixty-fourth of the limit on output, so that one which keeps doubling is soon stopped.
    pub fn of(session: &'a mut Session, start: Term) -> Self {
        let applied = session.options.profile().is_applied_calculus;
        let program = &mut session.program;
        let share = (program.terms.meter.limits().output / 64).clamp(1 << 10, 1 << 30) as u32;
        Self { largest: share.max(program.terms.size(start).min(1 << 29) * 2), program, applied }
    }

    pub fn reborrow(&mut self) -> Rewriter<'_> {
        Rewriter { program: self.program, applied: self.applied, largest: self.largest }
    }

    pub fn check_size(&self, term: Term) -> Result<Term, Stop> {
        let terms = &self.program.terms;
        if terms.size(term) > self.largest { Err(Stop::Output(terms.meter.limits().output)) } else { Ok(term) }
    }

    /// The head of an application and how many arguments it has, unless they are more than anything takes.
    fn head(&self, mut term: Term) -> Option<(Term, u32)> {
        for given in 0..=self.program.widest_rule.max(WIDEST_COMBINATOR) {
            let Node::Apply(function, _) = self.program.terms.node(term) else { return Some((term, given)) };
            term = function;
        }
        None
    }

    /// The β, combinator or δ rule that fits the root of a term.
    pub fn rule_at(&self, term: Term) -> Option<Contraction> {
        use Primitive::*;
        let terms = &self.program.terms;
        let Node::Apply(function, _) = terms.node(term) else { return None };
        if let Node::Lambda(..) = terms.node(function) {
            return Some(Contraction::Beta);
        }
        let (head, given) = self.head(term)?;
        let primitive = match terms.node(head) {
            Node::Global(global, _) if self.program.definition(global).arity == given => {
                return Some(Contraction::Rule(global));
            }
            Node::Constant(constant) if constant.arity() != given => return None,
            Node::Constant(Constant::Combinator(Combinator::Y)) if self.applied => Fix,
            Node::Constant(Constant::Combinator(combinator)) => return Some(Contraction::Weak(combinator)),
            Node::Constant(Constant::Primitive(primitive)) => primitive,
            _ => return None,
        };
        let (_, operands) = terms.spine(term);
        let is_number = |at: usize| matches!(terms.node(operands[at]), Node::Number(_));
        let fits = match primitive {
            Fix => !matches!(terms.node(operands[0]), Node::Global(..)),
            Iterate => is_number(1),
            While => is_number(2),
            WhileRest => is_number(0),
            Case => matches!(operand(terms, operands[2]), Operand::Constructed(Left | Right, _)),
            _ if primitive.has_equation() => true,
            _ if primitive.operation().is_some() && (0..operands.len()).all(is_number) => true,
            _ => delta(primitive, &operands, |part| operand(terms, part), &terms.meter)
                .is_ok_and(|result| result.is_some()),
        };
        fits.then_some(Contraction::Delta(primitive.into()))
    }

    pub fn is_eta_redex(&self, term: Term) -> Result<bool, Stop> {
        let terms = &self.program.terms;
        let Node::Lambda(_, body) = terms.node(term) else { return Ok(false) };
        let Node::Apply(function, argument) = terms.node(body) else { return Ok(false) };
        Ok(terms.node(argument) == Node::Variable(0) && !uses_variable(terms, function)?)
    }

    /// Whether the root of a term has no rule and never will: it applies data, or gives a primitive the wrong data.
    pub fn is_stuck(&self, term: Term) -> bool {
        let terms = &self.program.terms;
        let is_data = |term| !matches!(operand(terms, term), Operand::Other);
        let is_function = |term| {
            matches!(terms.node(term), Node::Lambda(..) | Node::Global(..))
                || terms.call(term).is_some_and(|(head, given)| given.len() < head.arity() as usize)
        };
        match (terms.node(term), terms.saturated(term)) {
            (Node::Apply(function, _), _) if is_data(function) => true,
            (_, Some((Constant::Primitive(primitive), operands)))
                if !primitive.is_constructor() && self.rule_at(term).is_none() =>
            {
                operands
                    .iter()
                    .enumerate()
                    .all(|(at, &operand)| !primitive.needs(at) || is_data(operand) || is_function(operand))
            }
            _ => false,
        }
    }

    /// Every redex, from the left, with the names and, if asked for, the η-redexes.
    pub fn redexes(&self, term: Term, eta: bool) -> Result<Vec<Redex>, Stop> {
        let terms = &self.program.terms;
        let mut found = Vec::new();
        for (place, (term, _)) in (0..).zip(terms.subterms(self.check_size(term)?)) {
            terms.meter.work(8)?;
            let rule = match terms.node(term) {
                Node::Global(global, _) if !self.program.is_rule(global) => Some(Contraction::Unfold(global)),
                Node::Lambda(..) if eta => self.is_eta_redex(term)?.then_some(Contraction::Eta),
                _ => self.rule_at(term),
            };
            if let Some(rule) = rule {
                found.push(Redex { place, rule });
                terms.meter.check_room(list_bytes(&found))?;
            }
        }
        Ok(found)
    }

    /// The whole term after the step.
    pub fn contract(&mut self, whole: Term, redex: Redex) -> Fallible<Term> {
        let path = path(&self.program.terms, whole, redex.place);
        let new = self.contractum(path[path.len() - 1].0, redex.rule)?;
        self.program.terms.check_with(path.len() * BYTES_A_COPY)?;
        let whole = replaced(&mut self.program.terms, &path, new);
        self.program.terms.check()?;
        self.program.terms.meter.work(path.len() as u64 * 4)?;
        Ok(self.check_size(whole)?)
    }

    fn contractum(&mut self, redex: Term, rule: Contraction) -> Fallible<Term> {
        if let Contraction::Unfold(global) = rule {
            return Ok(self.program.definition(global).body);
        }
        let (head, operands) = self.program.terms.spine(redex);
        if let Contraction::Rule(global) = rule {
            let Definition { body, arity, .. } = *self.program.definition(global);
            let (_, right_side) = self.program.terms.under_lambdas(body, arity);
            let argument =
                |terms: &mut Terms, index, depth| shifted(terms, operands[(arity - 1 - index) as usize], depth);
            return Ok(map_free_variables(&mut self.program.terms, right_side, argument)?);
        }
        let terms = &mut self.program.terms;
        Ok(match (rule, terms.node(head), &operands[..]) {
            (Contraction::Beta, Node::Lambda(_, body), &[argument]) => substitute(terms, body, argument)?,
            // The variable is not in the function, so whatever is put for it, the other indices come down by one.
            (Contraction::Eta, Node::Lambda(_, body), _) if let Node::Apply(function, _) = terms.node(body) => {
                substitute(terms, function, redex)?
            }
            (Contraction::Weak(combinator), ..) => {
                right_side(terms, combinator.into(), &operands).expect("a combinator has an equation")
            }
            (Contraction::Delta(Constant::Primitive(primitive)), ..) => reduce(terms, primitive, redex, &operands)?,
            _ => unreachable!("the rule was found to fit"),
        })
    }
}

fn reduce(terms: &mut Terms, primitive: Primitive, redex: Term, operands: &[Term]) -> Fallible<Term> {
    use Primitive::*;
    let constant = |terms: &mut Terms, constant| terms.add(Node::Constant(constant));
    let number = |terms: &mut Terms, number| {
        let node = terms.literal(number);
        terms.add(node)
    };
    let seen = operands.iter().map(|&part| operand(terms, part)).collect::<Vec<_>>();
    let (head, _) = terms.spine(redex);
    Ok(match (primitive, operands, &seen[..]) {
        (Fix, &[f], _) => match terms.node(f) {
            Node::Lambda(_, body) => substitute(terms, body, redex)?,
            // By value, the fixed point must wait for its argument.
            _ => {
                let again = shifted(terms, redex, 1)?;
                let x = terms.add(Node::Variable(0));
                let call = terms.apply(again, [x]);
                let waiting = terms.lambdas(&["x"], call);
                terms.apply(f, [waiting])
            }
        },
        (Iterate | While, &[.., x], [.., Operand::Number(n), _]) | (WhileRest, &[.., x], [Operand::Number(n), ..])
            if n.is_zero() =>
        {
            x
        }
        (Iterate, &[f, _, x], [_, Operand::Number(n), _]) => {
            let fewer = number(terms, n - 1);
            let fx = terms.apply(f, [x]);
            terms.apply(head, [f, fewer, fx])
        }
        (While, &[t, f, _, x], [_, _, Operand::Number(n), _]) => {
            let fewer = number(terms, n - 1);
            let tx = terms.apply(t, [x]);
            let proceed = constant(terms, Constant::Primitive(WhileRest));
            let rest = terms.apply(head, [t, f, fewer]);
            terms.apply(proceed, [tx, f, rest, x])
        }
        (WhileRest, &[_, f, rest, x], _) => {
            let fx = terms.apply(f, [x]);
            terms.apply(rest, [fx])
        }
        (Case, &[f, g, _], [_, _, Operand::Constructed(side, inside)]) => {
            terms.apply(if *side == Left { f } else { g }, [inside[0]])
        }
        _ if let Some(rewritten) = right_side(terms, primitive.into(), operands) => rewritten,
        _ => match delta(primitive, operands, |part| operand(terms, part), &terms.meter)?
            .expect("the rule was found to fit")
        {
            Delta::Number(result) => number(terms, result),
            Delta::Constant(result) => constant(terms, Constant::Primitive(result)),
            Delta::Part(part) => part,
        },
    })
}
