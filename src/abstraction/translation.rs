//! From λ terms to combinator terms, innermost λ first, by the [`rules`](super::rules).
//!
//! The textbook's rules assume laziness and η. `λx. P` becomes `K P`, which strict evaluation would run before the
//! call; and `λf x. f x` becomes `I`, which has another normal form. So a term that is to be run gets guards:
//!
//! ```text
//! λx. M            ⇒  Wait_1 ([x] M)
//! [x] (Wait_n P)   =  Wait_(n+1) ([x] P)      x is in P
//! [x] (Wait_n P)   =  K (Wait_n P)            otherwise
//! ```

use super::rules::{Piece, Rule, rewrite, rules};
use crate::base::choices::Abstraction;
use crate::base::lease::list_bytes;
use crate::base::meter::{Meter, Stop};
use crate::base::parts::Parts;
use crate::combinator::constant::Constant;
use crate::combinator::equations::Equation;
use crate::combinator::terms::{Builder, Comb, Guard, Level, Shape, Workshop};
use crate::term::combinators::from_combinators;
use crate::term::program::Program;
use crate::term::table::{BinderSign, Node, Term, Terms};

/// Which λs keep a guard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guards {
    /// The textbook's term.
    None,
    /// Only where η has taken a λ away: enough for lazy evaluation, which then shares work under a λ.
    Eta,
    All,
    /// All, and the operands that strict evaluation must leave alone are delayed.
    Strict,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Translation {
    pub algorithm: Abstraction,
    /// Whether a λ such as `λ*x` is abstracted by the algorithm that it names.
    pub heeds_signs: bool,
    pub guards: Guards,
    /// Whether types hide the difference between `f` and `λx. f x`.
    pub typed: bool,
    /// Whether the result is to be printed, and so must fit the limit on output.
    pub printed: bool,
    /// Whether the term is from the midst of a derivation, so that its combinators count as brought in by rules.
    pub resumes: bool,
}

impl Translation {
    /// The textbook's term, to be printed.
    pub fn textbook(algorithm: Abstraction) -> Self {
        Self { algorithm, heeds_signs: true, guards: Guards::None, typed: false, printed: true, resumes: false }
    }

    /// A term's combinator form, as a term of the same table. It keeps the first `arity` λs, as the parameters of a rule.
    pub fn as_term(self, program: &mut Program, term: Term, arity: u32) -> Result<Term, Stop> {
        let Program { terms, definitions, .. } = program;
        let equation = self.equation(terms, term, arity)?;
        terms.check_with(equation.right_side.len() * 64)?;
        let mut made = from_combinators(terms, equation, |global| definitions[global.0 as usize].name);
        for name in terms.under_lambdas(term, arity).0.into_iter().rev() {
            made = terms.lambda(name, made);
        }
        terms.set_span(made, terms.span(term));
        Ok(made)
    }

    /// The equation of a rule, whose parameters are the first `arity` λs of the term.
    pub fn equation(self, terms: &Terms, term: Term, arity: u32) -> Result<Equation, Stop> {
        let workshop = Workshop::new(&terms.meter);
        Ok(Equation::defined(arity, self.translate(terms, term, arity, workshop.builder())?))
    }

    /// Lends out a term's combinator form, which lives only for the call.
    pub fn with_result<T>(
        self,
        terms: &Terms,
        term: Term,
        meter: &Meter,
        action: impl FnOnce(Comb) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let workshop = Workshop::new(meter);
        action(self.translate(terms, term, 0, workshop.builder())?)
    }

    /// The first `arity` λs are not abstracted, so their variables stay.
    pub fn translate<'a>(
        self,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        builder: Builder<'a>,
    ) -> Result<Comb<'a>, Stop> {
        self.translate_counting(terms, term, arity, builder, &mut 0)
    }

    /// The same, adding to `count` for each rule that is applied.
    pub fn translate_counting<'a>(
        self,
        terms: &'a Terms,
        term: Term,
        arity: u32,
        builder: Builder<'a>,
        count: &mut u64,
    ) -> Result<Comb<'a>, Stop> {
        if self.algorithm == Abstraction::Remove && arity == 0 {
            let leaves = u64::try_from(leaves_after_remove(terms, term)?).unwrap_or(u64::MAX);
            self.check(builder, leaves)?;
            builder.check(if self.guards == Guards::None { leaves } else { 0 })?;
        }
        terms.fold(term, |term, depth, parts| {
            let made = match terms.node(term) {
                Node::Variable(index) => builder.make(Shape::Variable(Level(depth - index))),
                Node::Lambda(..) if depth < arity => parts.one(),
                Node::Lambda(..) => {
                    let rules = self.rules(terms.sign(term));
                    self.guard(bracket(rules, Level(depth + 1), parts.one(), builder, count)?, builder)
                }
                Node::Apply(..) if let Some(mark) = terms.as_mark(term) => {
                    let (_, held) = parts.two();
                    // A mark waits for arguments itself.
                    let held = match held.shape {
                        Shape::Guard(Guard::Wait(n), code) if n == mark.arguments() => code,
                        _ => held,
                    };
                    builder.make(Shape::Guard(mark, held))
                }
                Node::Apply(function, _) => {
                    let (f, mut a) = parts.two();
                    if self.delays_argument(terms, function) && !is_value(a) {
                        a = builder.make(Shape::Guard(Guard::Delay(0), a));
                    }
                    builder.apply(f, [a])
                }
                Node::Constant(Constant::Combinator(combinator)) if self.resumes => builder.combinator(combinator),
                _ => leaf(terms, term, builder),
            };
            self.check(builder, made.leaves.into())?;
            Ok(made)
        })
    }

    fn check(self, builder: Builder, leaves: u64) -> Result<(), Stop> {
        // A leaf takes a character and a space at least.
        builder.meter.check_output(if self.printed { leaves.saturating_mul(2) - 1 } else { 0 })?;
        builder.check(0)
    }

    /// The rules for a λ that has this sign.
    pub fn rules(self, sign: Option<BinderSign>) -> &'static [Rule] {
        let algorithm = match sign.and_then(BinderSign::algorithm) {
            Some(named) if self.heeds_signs => named,
            _ => self.algorithm,
        };
        match rules(algorithm) {
            // `S K` in place of `[x] S K M` does not evaluate M, and has a type only if x is a function.
            [Rule::SK, others @ ..] if self.guards == Guards::Strict || self.typed => others,
            all => all,
        }
    }

    /// Guards what a λ has become, unless that is a function that waits for its argument anyway.
    fn guard<'a>(self, function: Comb<'a>, builder: Builder<'a>) -> Comb<'a> {
        let waits = match (self.guards, function.plain_shape()) {
            (Guards::None, _) | (_, Shape::Guard(Guard::Wait(_), _) | Shape::Constant(Constant::Combinator(_))) => true,
            (Guards::Eta, _) => self.typed || lacks_arguments(function),
            (_, Shape::Apply(..)) => false,
            _ => self.typed,
        };
        if waits { function } else { builder.make(Shape::Guard(Guard::Wait(1), function)) }
    }

    /// Whether the next argument of `function` must be delayed.
    fn delays_argument(self, terms: &Terms, mut function: Term) -> bool {
        if self.guards != Guards::Strict {
            return false;
        }
        for given in 0..3 {
            match terms.node(function) {
                Node::Constant(Constant::Primitive(primitive)) => return primitive.delays(given),
                Node::Apply(inner, _) => function = inner,
                _ => break,
            }
        }
        false
    }
}

/// `[x] term`
fn bracket<'a>(
    rules: &[Rule],
    x: Level,
    term: Comb<'a>,
    builder: Builder<'a>,
    count: &mut u64,
) -> Result<Comb<'a>, Stop> {
    enum BracketTask<'a> {
        Make(Piece<'a>),
        /// These three are about the last results.
        Apply,
        Guard(Guard),
        AbstractAgain,
    }
    let mut tasks = vec![BracketTask::Make(Piece::Abstract(term))];
    let mut made = Parts::default();
    while let Some(task) = tasks.pop() {
        match task {
            BracketTask::Make(Piece::Combinator(combinator)) => made.push(builder.combinator(combinator)),
            BracketTask::Make(Piece::Keep(term)) => made.push(term),
            BracketTask::Make(Piece::Abstract(term)) => {
                builder.check(0)?;
                builder.meter.check_room(list_bytes(&tasks))?;
                let Some((_, right_side)) = rewrite(rules, x, term) else {
                    let Shape::Guard(guard, held) = term.shape else { unreachable!("any other term has a rule") };
                    tasks.extend([BracketTask::Guard(guard.widened(1)), BracketTask::Make(Piece::Abstract(held))]);
                    continue;
                };
                *count += 1;
                // The last task is done first: the head, and then each argument with its application.
                if right_side.is_abstracted {
                    tasks.push(BracketTask::AbstractAgain);
                }
                let [head, arguments @ ..] = right_side.pieces;
                for argument in arguments.into_iter().flatten().rev() {
                    tasks.extend([BracketTask::Apply, BracketTask::Make(argument)]);
                }
                tasks.extend(head.map(BracketTask::Make));
            }
            BracketTask::Apply => {
                builder.check(0)?;
                let (function, argument) = made.two();
                made.push(builder.apply(function, [argument]));
            }
            BracketTask::Guard(guard) => {
                let held = made.one();
                made.push(builder.make(Shape::Guard(guard, held)));
            }
            BracketTask::AbstractAgain => tasks.push(BracketTask::Make(Piece::Abstract(made.one()))),
        }
    }
    Ok(made.one())
}

pub(super) fn leaf<'a>(terms: &'a Terms, term: Term, builder: Builder<'a>) -> Comb<'a> {
    builder.make(match terms.node(term) {
        Node::Free(symbol) => Shape::Free(symbol),
        Node::Global(global, _) => Shape::Global(global),
        Node::Constant(constant) => Shape::Constant(constant),
        Node::Number(literal) => Shape::Number(terms.number(literal)),
        _ => unreachable!("variables, λs and applications have rules of their own"),
    })
}

/// Whether strict evaluation has nothing to do to a term.
fn is_value(term: Comb) -> bool {
    !matches!(term.shape, Shape::Apply(..) | Shape::Global(_) | Shape::Guard(Guard::Mark { arguments: 0, .. }, _))
}

/// Whether a term is a combinator with too few arguments.
fn lacks_arguments(mut term: Comb) -> bool {
    for given in 0..4 {
        match term.plain_shape() {
            Shape::Constant(Constant::Combinator(combinator)) => return given < combinator.arity(),
            Shape::Apply(function, _) => term = function,
            _ => break,
        }
    }
    false
}

/// The size of a `remove` form, which is exponential, without building it. Each λ adds an S for every application
/// in its body and a K for every leaf but its own variable.
pub fn leaves_after_remove(terms: &Terms, term: Term) -> Result<u128, Stop> {
    let mut occurrences = Vec::new();
    terms.fold(term, |term, depth, parts: &mut Parts<u128>| {
        occurrences.resize(occurrences.len().max(depth as usize + 1), 0);
        Ok(match terms.node(term) {
            Node::Variable(index) => {
                occurrences[(depth - 1 - index) as usize] += 1;
                1
            }
            Node::Lambda(..) => {
                let own = std::mem::take(&mut occurrences[depth as usize]);
                parts.one().checked_mul(3).map_or(u128::MAX, |tripled| tripled - 1 - own)
            }
            Node::Apply(..) => parts.one().saturating_add(parts.one()),
            _ => 1,
        })
    })
}
