//! The library's front door.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use super::answers::{Answers, Question};
use super::data;
use super::data::conversions::{export_term, import_term, reduce_to_value};
use super::data::shared::Shared;
use super::data::step::{Step, each_step};
use super::data::subject::Subject;
use super::dumps::{COMBINATOR_FORMATS, print_found};
use super::prelude::{BuiltIn, built_ins};
use super::runner::{Runner, context};
use super::sheets::{NO_WORKINGS, Sheet, load_definitions};
use crate::Examiner;
use crate::base::choices::{Cps, Format, Io};
use crate::base::fault::Fallible;
use crate::base::meter::Stats;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::find::request::{Search, find};
use crate::lessons::comparison::{Measure, compare};
use crate::lessons::equality::{EQUALITY_STEPS, Equality, equality};
use crate::marking::checking::mark_script;
use crate::passes::cps::program::{CpsPurpose, translate_all};
use crate::render::answer::Answer;
use crate::render::report::Error;
use crate::render::settings::{Setting, SettingNames};
use crate::render::verdicts::Marking;
use crate::session::dump::DumpPlan;
use crate::session::inlining::Inlining;
use crate::session::notes::{read_program, with_free_names};
use crate::session::options::Options;
use crate::session::stages::{Checked, Purpose, Read};
use crate::session::state::Session;
use crate::session::streaming::filter;
use crate::term::numerals::write_out_numerals_of;
use crate::term::program::Origin;

/// Reads, checks and runs programs. It keeps their definitions from one call to the next, unless the call fails.
///
/// ```
/// let mut kapsi = kapsi::Interpreter::default();
/// kapsi.eval("square = (x -> * x x)")?;
/// assert_eq!(kapsi.eval("(square 12)")?, ["144"]);
/// # Ok::<(), kapsi::Error>(())
/// ```
pub struct Interpreter(pub(super) Runner);

impl Default for Interpreter {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

/// Setting up, and looking at the state.
impl Interpreter {
    /// An interpreter with no definitions but the prelude's.
    pub fn new(options: Options) -> Self {
        Self(Runner {
            session: Session::new(options, Arc::default()),
            naming: SettingNames::default(),
            warnings: Vec::new(),
        })
    }

    /// The options that it has now.
    pub fn options(&self) -> &Options {
        &self.0.session.options
    }

    /// Changes the options, unless they do not fit each other. The definitions stay, unless the language changes.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        options.check().map_err(|fault| self.0.report(fault))?;
        self.0.session.set_options(options);
        Ok(())
    }

    /// Has `monitor` called often during any long work, with the cost so far. If it gives `false`, the work ends
    /// with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    pub fn set_monitor(&mut self, monitor: impl FnMut(&Stats) -> bool + Send + 'static) {
        self.0.session.meter.set_monitor(Arc::new(Mutex::new(monitor)));
    }

    /// Has `importer` find the file of each `#import`, given the importing source's name and the path as written.
    /// It gives `Ok(None)` if there is no such file, and `Err` with the reason if the file cannot be read. Without
    /// one, only the built-in libraries can be imported. It also finds the files that a Miranda program reads, and is
    /// then given an empty name as the importing source's.
    pub fn set_importer(
        &mut self,
        importer: impl FnMut(&str, &str) -> Result<Option<Source>, String> + Send + 'static,
    ) {
        self.0.session.importer = Some(Box::new(importer));
    }

    /// Has `mode` say what a program may do with the file at a path, for Miranda's `filemode`: `drwx` with a `-` for
    /// each that does not hold, or nothing if there is no such file. Without one there is none.
    pub fn set_file_modes(&mut self, mode: impl FnMut(&str) -> String + Send + 'static) {
        self.0.session.file_modes = Some(Box::new(mode));
    }

    /// Has `name` give the words by which messages mention a setting, such as a flag or the title of a menu. It
    /// gives an empty name for one that its users cannot change, and advice about that one is then left out.
    ///
    /// ```
    /// let mut kapsi = kapsi::Interpreter::default();
    /// kapsi.set_setting_names(|setting| format!("Settings ▸ {}", setting.value.unwrap_or(setting.name)));
    /// assert!(kapsi.eval("λx. x").unwrap_err().hint().unwrap().ends_with("use Settings ▸ lambda"));
    /// ```
    pub fn set_setting_names(&mut self, name: fn(Setting) -> String) {
        self.0.naming = SettingNames(name);
    }

    /// Takes on a sheet's language and its choice of a prelude, and keeps its definitions for later calls.
    ///
    /// ```
    /// let sheet = "language = 'lambda'\ndefinitions = 'TWICE := λf x. f (f x)'\n[[question]]\nreduce = 'TWICE I'";
    /// let mut kapsi = kapsi::Interpreter::default();
    /// kapsi.load_definitions(&kapsi::Sheet::parse(&sheet.into())?)?;
    /// assert_eq!(kapsi.eval("TWICE g a")?, ["g (g a)"]);
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn load_definitions(&mut self, sheet: &Sheet) -> Result<(), Error> {
        load_definitions(&mut self.0, sheet)
    }

    /// Lets `action` use the interpreter, and then forgets the definitions that it has made.
    pub fn aside<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let savepoint = self.0.session.savepoint();
        let result = action(self);
        self.0.session.go_back(savepoint);
        result
    }

    /// What the language has built in. For Lamb, which has nothing, this is its standard library.
    pub fn prelude(&self) -> Vec<BuiltIn> {
        built_ins(self.options())
    }

    /// What in the last call's program is valid, but probably not what was meant.
    pub fn warnings(&self) -> &[Error] {
        &self.0.warnings
    }

    /// If the last call was a [`stream`](Self::stream) of numerals: by how much the last of them was over 256. If it
    /// was a run of Miranda: the status of its `Exit` message.
    pub fn exit_code(&self) -> u64 {
        self.0.session.exit_code
    }

    /// What the last call has cost.
    pub fn stats(&self) -> Stats {
        let mut steps_by_rule: Vec<_> = self.0.session.steps_by_rule.clone().into_iter().collect();
        steps_by_rule.sort_by_key(|&(_, steps)| Reverse(steps));
        let mut profile: Vec<_> = self.0.session.costs.values().cloned().collect();
        profile.sort_by_key(|expense| Reverse((expense.steps, expense.calls)));
        Stats { steps_by_rule, profile, ..self.0.session.meter.stats() }
    }
}

/// Programs in, text out.
impl Interpreter {
    /// Runs one text, and gives its answers as they display.
    pub fn eval(&mut self, text: &str) -> Result<Vec<String>, Error> {
        self.run(&[text.into()])?.map(|answer| Ok(answer?.to_string())).collect()
    }

    /// Reads and checks the sources as one program, and then gives the value of each expression.
    pub fn run(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        Answers::to(&mut self.0, |session| {
            session.runs_main = true;
            let checked = read_program(session, sources, Purpose::Run)?;
            let is_idle = checked.statements().iter().all(|statement| statement.expression().is_none());
            if is_idle && session.options.profile().has_scripts() && !sources.is_empty() {
                session.warnings.push(Problem::NothingToRun.into());
            }
            Question::run(session, checked)
        })
    }

    /// Gives the combinator form of each statement, and runs nothing.
    ///
    /// ```
    /// let mut kapsi = kapsi::Interpreter::default();
    /// let swap = kapsi.dump(&["swap = (x y -> y x)".into()])?.next().unwrap()?;
    /// assert_eq!(swap.to_string(), "swap = (` $)");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn dump(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        Answers::to(&mut self.0, |session| {
            Inlining::of(&session.options)?;
            let checked = read_program(session, sources, Purpose::Abstract)?;
            let lowered = session.lower(checked, CpsPurpose::Dump)?;
            let plan = DumpPlan::of(&session.program, &session.options, lowered.statements());
            let shown: Vec<_> =
                lowered.statements().iter().filter(|&&each| plan.shows(&session.program, each)).collect();
            if let (Some(_), Format::Text, [_, second, ..]) =
                (session.options.code(), session.options.format, &shown[..])
            {
                session.warnings.push(Problem::SeveralPrograms(shown.len()).at(second.span));
            }
            Ok(Question::Dump(lowered, plan))
        })
    }

    /// Gives each expression in binary lambda calculus, as `0`s and `1`s. It must be closed, and have no constant
    /// but the combinators.
    pub fn bits(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        Answers::to(&mut self.0, |session| {
            let words =
                "binary lambda calculus has only λs, and this language's numbers and constructors are primitives";
            session.options.refuse_for_scripts(words)?;
            read_program(session, sources, Purpose::Show).map(Question::Bits)
        })
    }

    /// Gives the type of each statement, and runs nothing.
    pub fn types(&mut self, sources: &[Source]) -> Result<Answers<'_>, Error> {
        Answers::to(&mut self.0, |session| {
            let purpose = if session.options.types_go_on { Purpose::Type } else { Purpose::Show };
            read_program(session, sources, purpose).map(Question::Types)
        })
    }

    /// Gives the program in continuation-passing style, as lines of ISWIM. Each expression is applied to the
    /// identity continuation, so that it has the value that it had before.
    pub fn cps(&mut self, sources: &[Source], cps: &Cps) -> Result<Answers<'_>, Error> {
        Answers::to(&mut self.0, |session| {
            let checked = read_program(session, sources, Purpose::Show)?;
            if !session.options.profile().is_within_iswim {
                let words =
                    "the result of `cps` is ISWIM, which lacks this language's built-ins; use an untyped language";
                return Err(Problem::Usage(words).into());
            }
            write_out_numerals_of(&mut session.program, checked.statements())?;
            translate_all(&mut session.program, checked.statements(), cps, CpsPurpose::Print).map(Question::Print)
        })
    }

    /// Applies the program's one expression to `input`, as a lazy list of bits, bytes or numerals, and writes the list
    /// that results to `output` as it comes. Output is flushed before each read that may block.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lam;
    /// let tail = r"\list. list (\head \tail. tail)";
    /// let mut output = Vec::new();
    /// kapsi::Interpreter::new(options).stream(&[tail.into()], kapsi::Io::Bytes, &b"echo"[..], &mut output)?;
    /// assert_eq!(output, b"cho");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn stream(
        &mut self,
        sources: &[Source],
        io: Io,
        input: impl io::Read,
        output: impl Write,
    ) -> Result<(), Error> {
        self.0.call(|session| filter(session, sources, io, input, output))
    }
}

/// Questions about terms. None leaves a definition behind.
impl Interpreter {
    /// Compares two terms, which may use the definitions in `sources`. If no answer is found within the limit on
    /// steps, which is 100 million unless the options set it, that is an [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lambda;
    /// let equality = kapsi::Interpreter::new(options).equal(&[], &"MULT 2 3".into(), &"ADD 3 3".into())?;
    /// assert_eq!(equality, kapsi::Equality::Beta);
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn equal(&mut self, sources: &[Source], a: &Source, b: &Source) -> Result<Equality, Error> {
        self.0.call(|session| {
            let words = "`equal` compares λ terms; to compare two values of this language, evaluate `a = b`";
            session.options.refuse_for_scripts(words)?;
            read_program(session, sources, Purpose::Show)?;
            let terms = [session.read_term(a)?, session.read_term(b)?];
            let found = equality(session, terms, session.options.limits.steps.unwrap_or(EQUALITY_STEPS));
            found.map_err(|fault| with_free_names(&session.program, &terms, fault))
        })
    }

    /// Gives a smallest combinator term that does what `goal` says. That is an equation, the name of a rule, or a λ term
    /// with no λ in its body. The goal and the basis may use the definitions in `sources`.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Ski;
    /// let found = kapsi::Interpreter::new(options).find(&[], &"B".into(), &kapsi::Search::default())?;
    /// assert_eq!(found[0].to_string(), "S (K S) K  -- 4 leaves");
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn find(&mut self, sources: &[Source], goal: &Source, search: &Search) -> Result<Vec<Answer>, Error> {
        self.0.call(|session| {
            session.options.check_format(COMBINATOR_FORMATS)?;
            let found = find(session, sources, goal, search)?;
            found.into_iter().map(|term| print_found(session, term)).collect()
        })
    }

    /// Marks the workings in a source, which may use the definitions that the interpreter has. It defines nothing.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lambda;
    /// let marking = kapsi::Interpreter::new(options).check(&"(λx y. x) y\n→ λy. y".into())?;
    /// assert_eq!(marking.mistakes[0].correction.as_deref(), Some("→ λy'. y"));
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn check(&mut self, source: &Source) -> Result<Marking, Error> {
        let naming = self.0.naming;
        self.0.call(|session| {
            session.options.refuse_for_scripts(NO_WORKINGS)?;
            let workings = mark_script(session, source)?;
            Ok(Marking::of(workings, context(session, naming)))
        })
    }

    /// Gets ready to mark scripts against a sheet, and takes on its language. A slip in the sheet is an
    /// [`ErrorKind::Usage`](crate::ErrorKind::Usage).
    ///
    /// ```
    /// let sheet = kapsi::Sheet::parse(&"language = 'ski'\n[[question]]\nreduce = 'SKKx'\nmarks = 2".into())?;
    /// let mut kapsi = kapsi::Interpreter::default();
    /// assert_eq!(kapsi.examiner(&sheet)?.mark(&"1. SKKx → Kx(Kx) → x".into())?.total(), 2.0);
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn examiner(&mut self, sheet: &Sheet) -> Result<Examiner<'_>, Error> {
        Examiner::new(&mut self.0, sheet)
    }
}

/// Terms in, [`data`] out. The names in a term mean what they mean in the interpreter at the time of the call.
impl Interpreter {
    /// Reads one expression.
    pub fn parse(&mut self, text: &str) -> Result<data::Term, Error> {
        self.0.call(|session| {
            let before = session.program.definitions.len();
            let term = session.read_term(&text.into())?;
            if session.program.definitions[before..].iter().any(|definition| definition.origin > Origin::Notation) {
                return Err(Problem::Usage("only a term can be parsed; run the definitions first").into());
            }
            Ok(export_term(&session.program.terms, term, session.options.spelling())?)
        })
    }

    /// Gives a term's combinator form, by the algorithm of the options.
    pub fn combinators(&mut self, term: &data::Term) -> Result<data::Term, Error> {
        self.0.call(|session| {
            if session.options.abstraction.lifts() {
                return Err(Problem::Usage("a lifted term needs its rules, which a dump has").into());
            }
            let term = import_term(session, term)?;
            let made = session.options.translation().as_term(&mut session.program, term, 0)?;
            Ok(export_term(&session.program.terms, made, session.options.spelling())?)
        })
    }

    /// Gives a term's value, or in a pure language its normal form.
    pub fn reduce(&mut self, term: &data::Term) -> Result<data::Value, Error> {
        self.0.call(|session| {
            let checked = check_subject(session, term.into(), Purpose::Run)?;
            let lowered = session.lower(checked, CpsPurpose::Run)?;
            let (term, _) = lowered.expressions().next().expect("a term was lowered");
            reduce_to_value(session, term)
        })
    }

    /// Gives a term's most general type.
    pub fn type_of(&mut self, term: &data::Term) -> Result<data::Type, Error> {
        self.0.call(|session| {
            let term = import_term(session, term)?;
            let scheme = session.types.of_term(&session.program, term)?;
            Ok(data::Type(session.types.fold(&scheme, Shared::new)?))
        })
    }

    /// Hands each step of a [`trace`](Self::trace) to `visit`, and ends as if interrupted once that gives `false`.
    ///
    /// ```
    /// let mut kapsi = kapsi::Interpreter::default();
    /// let term = kapsi.parse("(ψ κ κ 5)")?;
    /// let mut rules = Vec::new();
    /// kapsi.steps(&term, |step| {
    ///     rules.extend(step.rule);
    ///     true
    /// })?;
    /// assert_eq!(rules, ["ψ", "κ"]);
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn steps<'a>(&mut self, subject: impl Into<Subject<'a>>, visit: impl FnMut(Step) -> bool) -> Result<(), Error> {
        self.0.call(|session| {
            let checked = check_subject(session, subject.into(), Purpose::Show)?;
            each_step(session, checked, visit)
        })
    }

    /// Hands the figures that [`compare`](Self::compare) has for each expression to `visit`, until that gives `false`.
    pub fn measures<'a>(
        &mut self,
        subject: impl Into<Subject<'a>>,
        mut visit: impl FnMut(Vec<Measure>) -> bool,
    ) -> Result<(), Error> {
        self.0.call(|session| {
            let checked = check_subject(session, subject.into(), Purpose::Abstract)?;
            compare(session, checked, |_, comparison| {
                Ok(visit(comparison.rows.into_iter().map(|(measure, _)| measure).collect()))
            })
        })
    }
}

fn check_subject(session: &mut Session, subject: Subject, purpose: Purpose) -> Fallible<Checked> {
    let read = match subject {
        Subject::Program(sources) => {
            session.runs_main = true;
            session.read(sources)?
        }
        Subject::Term(term) => {
            let term = import_term(session, term)?;
            Read::of_terms(&session.program, &[term])
        }
    };
    session.check(read, purpose)
}
