//! The words for each [`Problem`].

use super::hints::{character, quoted};
use super::settings::SettingNames;
use crate::base::choices::{Basis, Io};
use crate::base::meter::Stop;
use crate::base::problem::{BasisViolation, Malformed, MalformedPart, Problem, SheetError};
use crate::base::text::abridged;

fn size(amount: u64) -> String {
    for (bits, unit) in [(30, "G"), (20, "M"), (10, "K")] {
        if amount > 0 && amount.trailing_zeros() >= bits {
            return format!("{}{unit}", amount >> bits);
        }
    }
    amount.to_string()
}

/// The name of a limit's setting, and its value.
pub(super) fn limit_of(stop: Stop) -> Option<(&'static str, String)> {
    Some(match stop {
        Stop::Interrupted => return None,
        Stop::Steps(steps) => ("max-steps", steps.to_string()),
        Stop::Memory(bytes) => ("max-memory", size(bytes)),
        Stop::Source(bytes) => ("max-source", size(bytes)),
        Stop::Output(bytes) => ("max-output", size(bytes)),
        Stop::Bits(bits) => ("max-bits", size(bits)),
    })
}

fn limit(stop: Stop, naming: SettingNames) -> (String, Option<String>) {
    let expected = "if that is to be expected";
    let (what, condition) = match stop {
        Stop::Interrupted => ("interrupted", expected),
        Stop::Steps(_) => ("the run takes too many steps", expected),
        Stop::Memory(_) => ("the program needs too much memory", expected),
        Stop::Source(_) => ("the source is too long", expected),
        Stop::Output(_) => ("the output is too long", "the result may be infinite; if it is not"),
        Stop::Bits(_) => ("a number has too many bits", expected),
    };
    let Some((name, value)) = limit_of(stop) else { return (what.into(), None) };
    let message = naming.advice(&format!("{what}: {{{name}}} is {value}")).unwrap_or(what.into());
    (message, naming.advice(&format!("{condition}, raise {{{name}}}")))
}

fn malformed_output(Malformed { items, after, part }: Malformed) -> String {
    let item = if items == Io::Bytes { "byte" } else { "bit" };
    let next = after + 1;
    let why = match (part, items) {
        (MalformedPart::List, _) => {
            format!("where {item} {next} should be, there is neither a cell nor the empty list")
        }
        (MalformedPart::Item, Io::Bytes) => format!("byte {next} is not a list of eight bits"),
        (MalformedPart::Item, _) => format!("bit {next} is neither 0 nor 1"),
        (MalformedPart::BitOfByte(bit), _) => format!("bit {} of byte {next} is neither 0 nor 1", bit + 1),
    };
    format!("the result is not a list of {item}s: {why}")
}

impl SheetError {
    fn words(&self, naming: SettingNames) -> (String, Option<String>) {
        let (message, hint) = match self {
            Self::Term(problem) => return problem.words(naming),
            Self::Invalid(why) => return (abridged(why, 300), None),
            Self::NotToml(why, false) => return (format!("this is not TOML: {why}"), None),
            Self::NotToml(why, true) => {
                (format!("this is not TOML: {why}"), "a string with a backslash in it goes in 'single quotes'")
            }
            Self::Expected(what) => return (format!("expected {what}"), None),
            Self::Escape => (
                "in double quotes, a backslash and a letter are a control character".into(),
                "write such a term in single quotes, as in `'\\f. f'`",
            ),
            Self::NoQuestions => ("the sheet has no questions".into(), "each starts with a line `[[question]]`"),
            Self::NotOneTask => (
                "a question has either `reduce` or `abstract`, or one other kind".into(),
                "the others are `define`, `type`, `inhabit`, `free`, `substitute` and `show`; give it one, as a string",
            ),
            Self::Misplaced(key, kinds) => {
                return (format!("this question cannot have `{key}`"), Some(format!("`{key}` goes with `{kinds}`")));
            }
            Self::WrongAnswer => (
                "this model answer would not earn the marks".into(),
                "mark it as a script, without `answer`, to see why",
            ),
            Self::LabelTwice(label) => {
                (format!("an earlier question has the label {}", quoted(label)), "`Q1` and `1` are one label")
            }
            Self::Endless(strategy) => (
                format!("no end of this reduction was found under the strategy {strategy}"),
                "a question needs an answer; if it has one, raise {max-steps}",
            ),
        };
        (message, naming.advice(hint))
    }
}

impl Problem {
    /// The message and the likely fix.
    pub fn words(&self, naming: SettingNames) -> (String, Option<String>) {
        let plain = |message: &str| (message.to_owned(), None);
        let help = |message: &str, hint: &str| (message.to_owned(), Some(hint.to_owned()));
        let advise = |message: &str, template: &str| (message.to_owned(), naming.advice(template));
        match self {
            Self::Stop(stop) => limit(*stop, naming),
            Self::StrictStop(stop) => {
                let (message, raise) = limit(*stop, naming);
                let or_raise = if raise.is_some() { ", or raise the limit" } else { "" };
                let try_lazy =
                    "look for a recursion without end; as unused arguments are evaluated too, try {eval lazy}";
                (message, naming.advice(try_lazy).map(|hint| hint + or_raise))
            }

            Self::BadCharacter(char::REPLACEMENT_CHARACTER) => {
                help("these bytes are not text", "save the file as UTF-8")
            }
            Self::BadCharacter('\0') => help(
                "the character U+0000 cannot be here",
                "save the file as UTF-8, or as UTF-16 with a byte order mark",
            ),
            Self::BadCharacter(c @ ('"' | '“' | '”')) => help(
                &format!("the character {} cannot be here", character(*c)),
                "there are no strings; an import is written `#import \"file\"`",
            ),
            Self::BadCharacter(c @ ('{' | '}')) => help(
                &format!("the character {} cannot be here", character(*c)),
                "group with `(` and `)`; in LaTeX, braces are read around one word, as in `\\mathsf{S}` and `x_{12}`",
            ),
            Self::BadCharacter(c) => plain(&format!("the character {} cannot be here", character(*c))),
            Self::Unclosed(open) => {
                help(&format!("this `{open}` is never closed"), if *open == '[' { "add a `]`" } else { "add a `)`" })
            }
            Self::Unopened(close) => {
                help(&format!("this `{close}` closes nothing"), "remove it, or open a bracket before it")
            }
            Self::EmptyParentheses => {
                help("there is nothing in these parentheses", "put a term inside, or remove them")
            }
            Self::MissingBody => help("this function has no body", "write the result after the parameters"),
            Self::MissingValue(name) => help(
                &format!("the definition of {} has no value", quoted(name)),
                "write the value after it, and indent any further lines",
            ),
            Self::LoneBackslash => help("a backslash alone is no name", "remove it: `(x y -> y x)` needs none"),
            Self::NotAName(word) => help(&format!("{} cannot be a name", quoted(word)), "choose a name such as `x`"),
            Self::UnknownDirective(word) => {
                help(&format!("unknown directive {}", quoted(word)), "the only one is `@clear`")
            }

            Self::Expected { what, found: Some(found), hint } => {
                help(&format!("expected {what}, but found {}", quoted(found)), hint)
            }
            Self::Expected { what, found: None, hint } => help(&format!("expected {what} after this"), hint),
            Self::Unexpected(found, hint) => help(&format!("{} cannot be here", quoted(found)), hint),
            Self::ForeignComment("||") => help(
                "`||` is no operator here, and starts no comment",
                "a comment starts with `--`, and a disjunction is `or`",
            ),
            Self::ForeignComment(opener) => help(
                &format!("`{opener}` starts a comment of another language"),
                "here a comment starts with `--`, and ends with its line",
            ),
            Self::DeBruijn => help(
                "this λ has no parameter; de Bruijn indices are not read",
                "name the variables, as in `λx y. x` for `λ λ 1`; `inspect` gives a term's indices",
            ),
            Self::StrayEquals => help(
                "this `=` does not make a definition, which needs a name and distinct parameters before it",
                "put a comparison in parentheses; `equal` compares two terms",
            ),
            Self::AmbiguousMinus => help(
                "this `-` could subtract or negate",
                "write `f (-1)` for a negative argument, or `a - 1` to subtract",
            ),
            Self::ListLiteral => {
                help("square brackets only group; they make no list", "write a list as `cons 1 (cons 2 nil)`")
            }

            Self::BitsEnd(count) => {
                help(&format!("the term is unfinished at bit {count}"), "the file may be truncated")
            }
            Self::UnboundIndex { index, depth, position } => help(
                &format!(
                    "the term is open: the variable at bit {position} has the index {index}, but its depth in λs is {depth}"
                ),
                "a file with anything but `0`, `1` and blanks is read as packed bytes",
            ),
            Self::Impure(name, true) => {
                help(&format!("the term is open: {} is free", quoted(name)), "this notation has only closed terms")
            }
            Self::Impure(name, false) => {
                help(&format!("{} is a constant", quoted(name)), "this notation has only pure terms")
            }
            Self::BeyondBasis(name, excess, basis) => {
                let (what, needed, enough) = match excess {
                    BasisViolation::Copied => ("is used more than once", "copy", Basis::Bckw),
                    BasisViolation::Dropped => ("is never used", "drop", Basis::Bck),
                    BasisViolation::Copies => ("copies an argument", "copy", Basis::Bckw),
                    BasisViolation::Drops => ("drops an argument", "drop", Basis::Bck),
                    BasisViolation::Recursive => ("is recursive", "copy", Basis::Bckw),
                };
                advise(
                    &format!("{} {what}, and the basis {basis} cannot {needed}", quoted(name)),
                    &format!("try {{basis {enough}}}"),
                )
            }

            Self::BadImport => help(
                "this is no import",
                "write `#import \"file\"` on a line of its own, or for a comment put a blank after the `#`",
            ),
            Self::MissingImport(path) => help(
                &format!("there is no file `{}` to import", abridged(path, 200)),
                "the path is relative to the importing file; `std.lc`, `stdLamb.l` and `lists.iswim` are built in",
            ),
            Self::Unreadable(path, why) => plain(&format!("cannot read `{}`: {why}", abridged(path, 200))),
            Self::ImportCycle(files) => help(
                &format!("these imports make a cycle: {}", abridged(&files.join(" → "), 300)),
                "move what they share into a file of its own",
            ),

            Self::LocalTwice(name) => {
                help(&format!("{} is defined twice in this `where`", quoted(name)), "choose another name")
            }
            Self::FreeInRecursion(name) => help(
                &format!("{} is free in a recursive definition, which no substitution can reach", quoted(name)),
                "make it a parameter, or write the recursion with `Y`",
            ),
            Self::LooseVariable(name) => help(
                &format!("{} is neither a parameter of this rule nor defined", quoted(name)),
                "a rule has no other variables; add it before the `=`, or define it",
            ),
            Self::UndefinedOperator(name, has_library) => {
                let library = if *has_library { "; `#import \"std.lc\"` brings the usual ones" } else { "" };
                help(
                    &format!("the operator {} is not defined", quoted(name)),
                    &format!("define it with `({}) a b := …`{library}", abridged(name, 40)),
                )
            }
            Self::Misread(name, how) => how.words(name, naming),
            Self::BoundEarly { name, user } => help(
                &format!("{} is defined again, but {} keeps its earlier meaning", quoted(name), quoted(user)),
                &format!(
                    "Lamb's own interpreter would use the new one; choose another name, or define {} again",
                    quoted(user)
                ),
            ),
            Self::IgnoredImport => advise(
                "this line is only a comment, as Mini-Lambda has no imports",
                "name that file before this one, or use {lang lambda}",
            ),
            Self::SeveralPrograms(count) => help(
                &format!("this dump has {count} terms, but a Lazy K program is one"),
                "end the program with the one expression that is to run",
            ),
            Self::Unknown(name, hint) => {
                (format!("unknown name {}", quoted(name)), hint.as_ref().and_then(|hint| hint.words(naming)))
            }
            Self::ParameterTwice(name) => {
                help(&format!("{} is already a parameter here", quoted(name)), "give this parameter another name")
            }
            Self::DefinedTwice(name) => help(
                &format!("{} is already defined", quoted(name)),
                "choose another name, or put `@clear` before this",
            ),
            Self::DefinesBuiltIn(name) => advise(
                &format!("{} is built in, and cannot be defined again", quoted(name)),
                "choose another name; {no-prelude} frees all but `s ^ <| |> <|> <& &> <&>`",
            ),

            Self::Mismatch { expected, found, hint } => (
                format!("expected type `{expected}`, but this has type `{found}`"),
                hint.as_ref().and_then(|hint| hint.words(naming)),
            ),
            Self::NotAFunction { found, hint } => (
                format!("this is an argument to a value of type `{found}`, which is not a function"),
                hint.as_ref().and_then(|hint| hint.words(naming)),
            ),
            Self::InfiniteType { expected, found } => help(
                &format!(
                    "this has no type: `{found}` and `{expected}` would have to be one type, which contains itself"
                ),
                "a parameter or a loop's state has one type at all its uses; only a definition may have several",
            ),

            Self::SyntaxSlip(slip) => slip.words(),
            Self::NameSlip(slip) => slip.words(),
            Self::TypeSlip(slip) => slip.words(),
            Self::NotAsAnnotated { written, found } => {
                plain(&format!("this is said to have type `{written}`, but it has type `{found}`"))
            }
            Self::TooGeneral(name, found) => help(
                &match found {
                    Some(found) => format!("this annotation is too general: {} has to be `{found}`", quoted(name)),
                    None => {
                        format!("this annotation is too general: {} has to be another of its variables", quoted(name))
                    }
                },
                "a letter in a type stands for any type at all",
            ),
            Self::Untyped(name) => {
                plain(&format!("this has no type, because the definition of {} has none", quoted(name)))
            }

            Self::NeedsItself => {
                help("this value needs itself", "a recursion must produce something before it uses itself")
            }
            Self::NotEncoded(what) => advise(&format!("the result is not {what}"), "leave out {as} to see what it is"),
            Self::Cycle => {
                advise("a cycle: the term has come round again", "the reduction never ends, whatever {max-steps} is")
            }
            Self::WrongFormat(format, possible) => {
                let names: Vec<_> = possible.iter().map(|format| format.name()).collect();
                help(
                    &naming.fill(&format!("{{format {format}}} is not possible here")),
                    &format!("choose one of {}", names.join(", ")),
                )
            }
            Self::NoSuchStep { wanted, last } => {
                plain(&format!("there is no step {wanted}: the trace ends with step {last}"))
            }
            Self::PictureTooTall(step) => advise(
                &format!(
                    "one SVG has room only for the steps before step {step}, as converters take at most 32,767 px"
                ),
                "use {format html}, or choose some steps with {step}, or write a file for each, such as `step-%d.svg`",
            ),
            Self::NothingToRun => {
                let or_expression = naming.advice(", or give an expression with {expression}").unwrap_or_default();
                let message = "the script is well typed, but there is nothing to evaluate";
                (message.into(), Some(format!("define `main`{or_expression}")))
            }
            Self::NoWorking => advise(
                "there is no working here",
                "`K a b = a` is a definition; write `→` for a step, or use {lenient}",
            ),
            Self::InSheet(slip) => slip.words(naming),
            Self::BadGoal(why) => {
                help(why, "a goal is an equation such as `T x y = y x`, the name of a rule, or `λx y. y x`")
            }
            Self::NoSuchTerm(obstacle) => plain(&format!("no such term exists: {}", obstacle.words())),
            Self::NoneSoSmall(leaves, steps) => (
                naming.fill(&match steps {
                    None => format!("no term so small does that: {{max-size}} is {leaves}"),
                    Some(steps) => format!(
                        "no term so small was found: {{max-size}} is {leaves}, and {{max-steps}} is {steps} for each"
                    ),
                }),
                naming.advice("raise {max-size}, or for a term that need not be smallest, dump a λ term with {basis}"),
            ),
            Self::Malformed(Malformed { items: Io::Numerals, after, .. }) => help(
                &format!("item {} of the output is not a Church numeral", after + 1),
                "the output is a list of cells `λf. f head tail`, which ends at a head of 256 or more",
            ),
            Self::Malformed(malformed) => help(
                &malformed_output(*malformed),
                "a cell is `λz. z head tail`, 0 is `λx y. x`, and 1 and the empty list are `λx y. y`",
            ),
            Self::Io(_, why) => plain(&format!("cannot read the input or write the output: {why}")),
            Self::Usage(message) => plain(&naming.fill(message)),
            Self::NoSuchFunction(name) => plain(&format!("the program has no function {}", quoted(name))),
            Self::RunFault(fault) => fault.words(),
            Self::DivisionByZero => plain("division by zero"),
            Self::UnsetLocation(location) => help(
                &format!("stuck: the location {} has never been set", abridged(location, 200)),
                "each statement starts with an empty store",
            ),
            Self::Stuck(term) => plain(&format!("stuck: no rule applies to `{}`", abridged(term, 200))),
        }
    }
}
