//! The words for marks and for equality.

use std::fmt;

use super::settings::SettingNames;
use crate::Strategy;
use crate::base::files::Files;
use crate::base::meter::Stop;
use crate::base::text::{abridged, printable};
use crate::lessons::equality::Equality;
use crate::marking::verdict::{Flaw, Rejection, RuleMismatch, RuleMisuse};
use crate::render::messages::limit_of;

/// What it takes to put a verdict into words.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub naming: SettingNames,
    pub greek: bool,
    pub files: &'a Files,
}

/// How the workings of one file fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marking {
    /// The number of workings in which every line is right.
    pub right: usize,
    /// The first wrong line of each working that has one.
    pub mistakes: Vec<Mistake>,
    /// For each working that has no wrong line but one that could not be decided, that line.
    pub undecided: Vec<Mistake>,
}

/// A wrong line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// From 1.
    pub line: usize,
    /// What is wrong, in words for the student.
    pub reason: String,
    /// A line that would have been right, if there is one.
    pub correction: Option<String>,
}

impl Marking {
    pub(crate) fn of(workings: Vec<Option<Rejection>>, context: Context) -> Self {
        let mut marking = Self::default();
        for working in workings {
            match working {
                None => marking.right += 1,
                Some(rejection) if rejection.is_undecided() => marking.undecided.push(Mistake::of(rejection, context)),
                Some(rejection) => marking.mistakes.push(Mistake::of(rejection, context)),
            }
        }
        marking
    }
}

impl Mistake {
    pub(super) fn of(rejection: Rejection, context: Context) -> Self {
        Self { line: rejection.line, reason: printable(&rejection.flaw.words(context)), correction: rejection.instead }
    }
}

fn code(term: &str) -> String {
    format!("`{}`", abridged(term, 120))
}

impl RuleMisuse {
    fn words(&self, greek: bool) -> String {
        let fits = self.fits.name(greek);
        let right = format!("{fits} fits {}, and gives {}", code(&self.abstraction), code(&self.gives));
        let Some((used, mismatch)) = &self.used else { return format!("the rule {right}") };
        let x = abridged(&self.variable, 40);
        let used = used.name(greek);
        let why = match mismatch {
            RuleMismatch::Occurs(part) => format!("{x} occurs in {}", code(part)),
            RuleMismatch::NotTheVariable(part) => format!("{} is not {x}", code(part)),
            RuleMismatch::NotAnApplication(part) => format!("{} is not an application", code(part)),
            RuleMismatch::NotInAlgorithm(algorithm) => format!("the algorithm is {algorithm}"),
            RuleMismatch::ComesLater => format!("{fits} comes before {used} among the rules"),
        };
        format!("{why}, so {used} cannot be used; {right}")
    }
}

impl Flaw {
    fn words(&self, Context { naming, greek, files }: Context) -> String {
        String::from(match self {
            Self::Undecided(stop) => {
                let advice = limit_of(*stop)
                    .and_then(|(name, value)| naming.advice(&format!("with {{{name}}} at {value}; raise that, or")));
                let limit = match (advice, stop) {
                    (Some(advice), _) => {
                        return format!("undecided: this line could not be checked {advice} mark it by eye");
                    }
                    (None, Stop::Steps(steps)) => format!("in {steps} steps"),
                    (None, _) => "before its terms grew too large".into(),
                };
                return format!(
                    "undecided: this line could not be checked {limit}, as happens when a term reduces for ever; \
                     it may be right, so write it in smaller steps, or ask whoever marks it"
                );
            }
            Self::Unreadable(problem, span) => {
                let (message, hint) = problem.words(naming);
                let column =
                    files.location(*span).map(|place| format!(" at column {}", place.column)).unwrap_or_default();
                return format!(
                    "this cannot be read{column}: {message}{}",
                    hint.map(|hint| format!("; {hint}")).unwrap_or_default()
                );
            }
            Self::UnknownSign(sign) => {
                return format!(
                    "the sign {} is unknown; write → for one step, →* for several, or = for none",
                    code(sign)
                );
            }
            Self::OffCourse(strategy) => return format!("the strategy {strategy} does not come to this term"),
            Self::TooFewArguments(name, takes, has) => {
                return format!(
                    "the line before has no redex: {name} takes a step only with {takes} arguments, and has {has}"
                );
            }
            Self::ProseAfter => "undecided: this is right if the words after its term are a remark; put -- before them",
            Self::MayBeMisread(word) => {
                return format!("undecided: {} is read as one name, and may be meant as several", code(word));
            }
            Self::NoWay => "the line before does not reduce to this",
            Self::NamesChanged => "a name is folded or unfolded here, which in elsa takes a =d> of its own",
            Self::Renamed => "a bound variable is renamed here, which in elsa takes an =a> of its own",
            Self::NamedTwice(name) => return format!("the name {} has been used already", code(name)),
            Self::NotByEta => "η alone does not give this term",
            Self::NeedsEta => "this needs η, which the sign leaves out",
            Self::NotFinal(Strategy::CallByValue) => {
                "this should be a weak normal form, but has a redex outside its λs"
            }
            Self::NotFinal(Strategy::Head) => "this should be a head normal form, but has a redex at its head",
            Self::NotFinal(_) => "this should be a normal form, but can be reduced further",
            Self::NotWeaklyEqual => "this does what the line before does, but they have no common weak reduct",
            Self::NotTheForm(algorithm) => return format!("this is not the result of the algorithm {algorithm}"),
            Self::ReducedNotAbstracted => "this is a reduction, but => gives a combinator form; use → or →*",
            Self::ArrowForRule => "this is right, but a rule of abstraction is no reduction; write =",
            Self::AbstractionUndone => "this goes backwards: no rule has been applied",
            Self::Miscopied(before, after) => {
                return format!("{} has become {}, and no rule does that", code(before), code(after));
            }
            Self::WrongRule(misuse) => return misuse.words(greek),
            Self::NotBackward => "this term does not reduce to the line before as its arrow says",
            Self::NeedsALook(what) => return format!("undecided: this cannot be read as {what}"),
            Self::SeveralAnswers => "undecided: this is a second answer, and differs from the first",
            Self::NoEquations => "undecided: this copy of the sheet has no equation to try the definition on",
            Self::Leap => "this is right, but covers several steps, so the working from here on earns nothing",
            Self::BareClaim => "this only says that the terms are convertible; show it with → and ←",
            Self::SidesApart => "every line is right, but the two sides have not been brought to one term",
            Self::NotFree(name) => return format!("{} is not free in the term", code(name)),
            Self::FreeLeftOut => "a free variable has been left out",
            Self::HasAType => "the term has a type",
            Self::HasNoType => "the term has no type; the answer for that is `none`",
            Self::NotPrincipal => "the term has this type, but also a more general one",
            Self::OtherType => "the term does not have the type",
            Self::NotClosed(name) => return format!("{} is free in this term, which must be closed", code(name)),
            Self::Recursive => "this term uses recursion, which would give every type a term",
            Self::SubstitutionLeft => "this still has a substitution to carry out",
            Self::OtherResult => {
                "this is not the result of the substitution, which renames to avoid capture and reduces nothing"
            }
            Self::NotDefined(name) => return format!("the script has no definition of {}", code(name)),
            Self::UsesTheGiven(name) => return format!("this uses the {} that is defined already", code(name)),
            Self::OutsideBasis(basis) => {
                return format!(
                    "with its helpers unfolded, it may have only the combinators {basis}, and no λ or rule"
                );
            }
            Self::TooLarge(most) => {
                return format!("with its helpers unfolded, it must be a term of at most {most} leaves");
            }
            Self::EquationFails(equation, ends) => {
                return match &**ends {
                    [Some(left), Some(right)] => {
                        format!(
                            "{} does not hold: its sides come to {} and {}",
                            code(equation),
                            code(left),
                            code(right)
                        )
                    }
                    _ => format!("{} does not hold", code(equation)),
                };
            }
            Self::HiddenFail(1) => "one hidden equation does not hold",
            Self::HiddenFail(count) => return format!("{count} hidden equations do not hold"),
            Self::NoAnswer => "no working answers it",
            Self::WrongStart(term) => {
                return format!("the working does not start from the question's term, {}", code(term));
            }
            Self::Unfinished => "every line is right, but the last can be reduced further",
            Self::Unabstracted => "every line is right, but the last still has a variable to abstract",
            Self::OtherEnd(strategy) => {
                return format!("every line is right, but the strategy {strategy} ends elsewhere");
            }
            Self::NoQuestion => "this answers no question: it has neither the label nor the term of one",
            Self::NoType(problem) => return format!("this term has no type: {}", problem.words(naming).0),
            Self::NoStart => "there is no term before this step",
            Self::NoSteps => "this term has no steps after it; start each with →, →*, = or =>",
            Self::NoTerm => "there is no term after the sign",
            Self::Misspelt => {
                "`--` starts a comment, so `-->` is no arrow; write `->` for one step or `->*` for several"
            }
            Self::OtherRule(is, named) => return format!("this is a right step, but by {is} and not by {named}"),
            Self::OtherStrategy(strategy) => {
                return format!("this is a right step, but the strategy {strategy} reduces another redex first");
            }
            Self::StrategyEnded(strategy) => {
                return format!("this is a right step, but the strategy {strategy} stops at the line before");
            }
            Self::NothingReduced => {
                "nothing has been reduced; write = to rename a variable, or to fold or unfold a name"
            }
            Self::SeveralSteps(Some(2)) => "right, but two steps; write the term between, or use →*",
            Self::SeveralSteps(Some(steps)) => {
                return format!("right, but {steps} steps; write the terms between, or use →*");
            }
            Self::SeveralSteps(None) => "right, but several steps; write the terms between, or use →*",
            Self::Captured(name) => {
                return format!(
                    "the variable `{name}` is captured by a λ{name} that it was not under; rename that λ first"
                );
            }
            Self::Backwards => "this goes backwards: it is this line that reduces to the one before",
            Self::NoRedex => "the line before has no redex, so there is no step to take",
            Self::NotAStep => "no single step gives this term",
            Self::ReducedNotSame => "this is a reduction, but = only renames, folds and unfolds; use → or →*",
            Self::NotSame => "this is another term; = only renames bound variables, and folds or unfolds names",
            Self::EqualButNoReduct => "this is equal to the line before, but that does not reduce to it",
            Self::NotEqual => "this is not equal to the line before",
            Self::LambdaLeft => "a combinator form has no λ left in it",
            Self::OtherAlgorithm(algorithm) => {
                return format!("this is equal, but not the result of the algorithm {algorithm}");
            }
        })
    }
}

impl fmt::Display for Equality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Weak => "weakly equal",
            Self::Alpha => "equal up to α",
            Self::Beta => "equal up to β",
            Self::BetaEta => "equal up to βη",
            Self::Unequal => "not equal",
        })
    }
}
