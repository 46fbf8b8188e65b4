//! How to read and run programs.

use crate::abstraction::translation::Translation;
use crate::base::choices::{Abstraction, Basis, Decoding, Evaluation, Format, Machine, Notation, Strategy};
use crate::base::fault::Fallible;
use crate::base::meter::Limits;
use crate::base::problem::Problem;
use crate::languages::list::Language;
use crate::languages::notation::{Spelling, Syntax};
use crate::languages::profile::Profile;
use crate::passes::lifting::lifter::Lifter;
use crate::print::style::Style;
use std::ops::RangeInclusive;

/// How to read and run programs. Start from [`Options::default`] and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The language of the sources.
    pub language: Language,
    /// The algorithm for running and dumping.
    pub abstraction: Abstraction,
    /// By default Greek for Mini-Lambda, and S K I for the others.
    pub notation: Option<Notation>,
    /// Whether a dump has each expression alone, with definitions in place of their names.
    pub inline: bool,
    /// The only combinators that a dump may use. It is then inlined.
    pub basis: Option<Basis>,
    /// By default the language's own.
    pub evaluation: Option<Evaluation>,
    /// Whether to fuse rewrites into larger rules, or to do them one at a time.
    pub fuse: bool,
    /// Whether fused rules that run often are compiled to machine code, where that can be done.
    pub native: bool,
    /// Whether the language's built-in definitions are there.
    pub prelude: bool,
    /// Whether normal forms are also η-reduced.
    pub eta: bool,
    /// Whether each lower-case letter is a variable of its own, so that `λxy.yx` has two parameters.
    pub letters: bool,
    /// Whether Mini-Lambda lets a name be defined again, as it should at a prompt.
    pub redefine: bool,
    /// Whether the value of a definition is kept for later calls. If not, it may be dropped during the last statement
    /// that uses it, which saves memory, and is worked out again if a later call needs it.
    pub keep_values: bool,
    /// Whether [`Interpreter::types`](crate::Interpreter::types) goes on past a statement that has no type even in a
    /// language that demands types. If not, it refuses the whole program.
    pub types_go_on: bool,
    /// Whether a program that fails while it runs leaves its definitions.
    pub keep_definitions: bool,
    /// Whether a run counts what each definition costs, for [`Stats::profile`](crate::Stats::profile). It then uses the
    /// plain gear.
    pub profiles: bool,
    /// The functions that a trace of calls shows. By default all that are not built in.
    pub only: Vec<String>,
    /// What a trace shows.
    pub machine: Machine,
    /// For a trace on terms, by default as the language runs. For marking, by default any.
    pub strategy: Option<Strategy>,
    /// The one expression that a trace shows, counted from 0. By default all.
    pub expression: Option<usize>,
    /// The steps that a trace shows, counted from 0 for each expression. By default all.
    pub shown_steps: Option<RangeInclusive<usize>>,
    /// Whether each step of a trace is a document of its own: one [`Line`](crate::Line), which has its `page`.
    pub pages: bool,
    /// Whether a picture has all of a graph. If not, the parts of a large one that a step does not touch are boxes.
    pub whole_graph: bool,
    /// The boxes that are to be open all the same, each by the number that an SVG has as its `data-box`.
    pub opened_boxes: Vec<u64>,
    /// Whether a derivation by Turner's rules first uses only S, K and I, and then improves on that.
    pub in_stages: bool,
    /// Whether marking takes any sign for any number of steps.
    pub lenient: bool,
    /// Give only what each normal form encodes.
    pub decoding: Option<Decoding>,
    /// How an [`Answer`](crate::Answer) is written, and so which parts it has.
    pub format: Format,
    /// The column at which results and dumps are wrapped.
    pub width: Option<usize>,
    /// How much a program may use.
    pub limits: Limits,
    /// Collect garbage at every allocation. This is very slow, and is there to test the collector.
    #[doc(hidden)]
    pub always_collect: bool,
    /// Compile every rule before it first runs. This is slow too, and is there to test the compiler.
    #[doc(hidden)]
    pub always_compile: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: Language::FIRST,
            abstraction: Abstraction::Turner,
            notation: None,
            inline: false,
            basis: None,
            evaluation: None,
            fuse: true,
            native: true,
            prelude: true,
            eta: false,
            letters: false,
            redefine: false,
            keep_values: true,
            types_go_on: false,
            keep_definitions: false,
            profiles: false,
            only: Vec::new(),
            machine: Machine::Graph,
            strategy: None,
            lenient: false,
            expression: None,
            shown_steps: None,
            pages: false,
            whole_graph: false,
            opened_boxes: Vec::new(),
            in_stages: false,
            decoding: None,
            format: Format::Text,
            width: None,
            limits: Limits::default(),
            always_collect: false,
            always_compile: false,
        }
    }
}

impl Options {
    pub(crate) fn profile(&self) -> &'static Profile {
        self.language.profile()
    }

    /// Refuses options that do not fit the language.
    pub(crate) fn check(&self) -> Fallible<()> {
        if !self.profile().has_normal_forms() && (self.eta || self.decoding.is_some()) {
            let words = "{eta} and {as} are for normal forms, which this language does not print; try {lang lambda}";
            return Err(Problem::Usage(words).into());
        }
        if self.profile().has_scripts() {
            self.check_for_scripts()?;
        }
        if self.abstraction.lifts() && !self.can_lift() {
            return Err(Problem::Usage(
                "lambda lifting is for the untyped λ calculi; try {lang lambda} or {lang iswim}",
            )
            .into());
        }
        if self.profile().is_combinatory() && self.eta {
            return Err(Problem::Usage("{eta} is for λ terms, and the results of this language are combinators").into());
        }
        Ok(())
    }

    fn check_for_scripts(&self) -> Fallible<()> {
        let complaint = if self.is_strict() {
            "this language is lazy, and its lists and matching depend on that; leave out {eval strict}"
        } else if !self.prelude {
            "this language's operators and printing are in its standard environment; leave out {no-prelude}"
        } else if self.letters {
            "{letters} is for the untyped λ calculus; a name of this language is a whole word"
        } else if self.basis.is_some() {
            "this language's numbers and constructors are primitives, which no {basis} has"
        } else if self.code().is_some() {
            "this {notation} has only S, K and I, and this language's numbers and constructors are primitives"
        } else {
            return Ok(());
        };
        Err(Problem::Usage(complaint).into())
    }

    /// Refuses, in these words, what a language of scripts cannot do.
    pub(crate) fn refuse_for_scripts(&self, words: &'static str) -> Fallible<()> {
        if self.profile().has_scripts() { Err(Problem::Usage(words).into()) } else { Ok(()) }
    }

    /// The dumps of a typed language must have types, unless they are only for reading.
    pub(crate) fn can_lift(&self) -> bool {
        let profile = self.profile();
        profile.has_scripts() || !profile.typing.is_required && !profile.is_combinatory()
    }

    /// What lifts λs, if the algorithm does. Strict evaluation must not meet an expression sooner than the program
    /// says, so only a lazy run, or what is shown and not run, is fully lazy.
    pub(crate) fn lifter(&self, is_run: bool) -> Option<Lifter> {
        let is_fully_lazy = self.abstraction == Abstraction::FullLift && !(is_run && self.is_strict());
        self.abstraction.lifts().then(|| Lifter::new(is_fully_lazy, self.profile().dumps.is_name))
    }

    /// The notation, if it is one that has only S, K and I.
    pub(crate) fn code(&self) -> Option<Notation> {
        self.notation.filter(|notation| notation.is_code())
    }

    pub(crate) fn inlines(&self) -> bool {
        self.inline || self.basis.is_some() || self.code().is_some()
    }

    pub(crate) fn check_format(&self, possible: &[Format]) -> Fallible<()> {
        if possible.contains(&self.format) {
            Ok(())
        } else {
            Err(Problem::WrongFormat(self.format, possible.to_vec()).into())
        }
    }

    /// The evaluation that a run has: the one that is set, or else the language's.
    pub fn own_evaluation(&self) -> Evaluation {
        self.evaluation.unwrap_or(self.profile().evaluation)
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.own_evaluation() == Evaluation::Strict
    }

    /// How a λ term becomes the combinator term that is shown.
    pub(crate) fn translation(&self) -> Translation {
        Translation { typed: self.profile().typing.is_required, ..Translation::textbook(self.abstraction) }
    }

    /// The steps of a trace.
    pub(crate) fn trace_limit(&self) -> u64 {
        self.limits.steps.unwrap_or(1000)
    }

    pub(crate) fn first_shown_step(&self) -> usize {
        self.shown_steps.as_ref().map_or(0, |steps| *steps.start())
    }

    /// How terms are printed.
    pub(crate) fn spelling(&self) -> Spelling {
        let profile = self.profile();
        match self.notation.unwrap_or(profile.notation) {
            Notation::Greek => Spelling { syntax: Syntax::Parenthesised, greek: true },
            Notation::Compact => Spelling { syntax: Syntax::Compact, greek: false },
            _ => Spelling { syntax: profile.syntax, greek: false },
        }
    }

    pub(crate) fn style(&self) -> Style {
        // Only the text format is wrapped.
        let width = if self.format == Format::Text { self.width } else { None };
        Style { format: self.format, spelling: self.spelling(), width }
    }

    /// The strategy that substitution follows to end where a run does.
    pub(crate) fn own_strategy(&self) -> Strategy {
        match (self.is_strict(), self.profile().has_normal_forms()) {
            (true, _) => Strategy::CallByValue,
            (false, true) => Strategy::Normal,
            (false, false) => Strategy::CallByName,
        }
    }
}
