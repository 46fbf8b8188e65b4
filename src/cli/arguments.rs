//! The command line.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, ColorChoice, CommandFactory, Parser, Subcommand};
use kapsi::{Io, Language, Options, Passing, SettingSpec};

const EXAMPLES: &str = "\
Examples:
  kapsi                                            start the REPL
  kapsi program.mini                               run a file
  kapsi script.m -e 'take 5 primes'                evaluate an expression with a Miranda script
  kapsi -e '(+ 1 2)'                               run a line
  kapsi --lang lambda -e 'MULT 2 3'                reduce to normal form
  kapsi --show-combinators -e '(x y -> y x)'       dump the combinator form
  kapsi --lang ski -e 'S(KS)Kxyz'                  reduce combinators
  kapsi explain -e '(x y -> y x)'                  derive it rule by rule
  kapsi trace -e '(ψ κ κ 5)' -o steps.html         step through a reduction in a browser

Exit status: 0 done, 1 the program is wrong, 2 wrong usage or an unreadable file, 3 a limit was reached,
130 interrupted.";

/// The tasks of a plain run that print no combinator form.
const NO_DUMPS: [&str; 4] = ["show_types", "show_blc", "io", "as"];

/// The settings that only some commands take. All the others may stand before or after any subcommand.
const LOCAL_SETTINGS: [&str; 6] = ["inline", "basis", "as", "machine", "strategy", "only"];

/// Parses one of the library's named values.
macro_rules! one_of {
    ($type:ty) => {
        PossibleValuesParser::new(<$type>::ALL.iter().map(|value| value.name()))
            .try_map(|name| <$type>::from_name(&name).ok_or("no such value"))
    };
}

/// The flag for one of the library's settings. Its id is the setting's name, and its value is text for `set`.
fn flag(name: &'static str) -> Arg {
    let setting = SettingSpec::from_name(name).expect("the library has this setting");
    let flag = Arg::new(name).long(name).action(ArgAction::Set).value_name(setting.value_name).help(match name {
        "format" => format!("{} [default: by the extension of -o, else text]", setting.help),
        "machine" => format!("{} [default: graph; terms with --strategy; calls with --only]", setting.help),
        "width" => format!("{} [default: the terminal's width; never in a pipe]", setting.help),
        _ => setting.help.into(),
    });
    match (setting.value_name, setting.get(&Options::default()).as_deref()) {
        (None, Some("on")) => flag.long(&*format!("no-{name}").leak()).num_args(0).default_missing_value("off"),
        (None, _) => flag.num_args(0).default_missing_value("on"),
        _ if !setting.choices().is_empty() => flag.value_parser(setting.choices()),
        _ => flag.value_parser(|text: &str| setting.set(&mut Options::default(), text).map(|()| text.to_owned())),
    }
}

fn global_flags() -> impl Iterator<Item = Arg> {
    let names = SettingSpec::ALL.iter().map(|setting| setting.name).filter(|name| !LOCAL_SETTINGS.contains(name));
    names.map(|name| flag(name).global(true).help_heading(name.starts_with("max-").then_some("Limits")))
}

/// `3`, `3..5`, `3..` or `..5`
fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let number =
        |digits: &str, otherwise| if digits.is_empty() && !text.is_empty() { Ok(otherwise) } else { digits.parse() };
    match (number(first, 0), number(last, usize::MAX)) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("write a number, or two such as 3..5 with the lower first".into()),
    }
}

/// Runs λ programs as combinator graphs, dumps their combinator form, and teaches λ elimination.
#[derive(Parser)]
#[command(name = "kapsi", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Derive the combinator form, rule by rule
    #[command(after_help = "Examples:
  kapsi explain --lang lambda -e 'λf x. f (x x)'
  kapsi explain --compare -e '(a b c -> c b a)'")]
    Explain {
        #[command(flatten)]
        input: Input,
        /// Set the algorithms side by side, by size and steps
        #[arg(long)]
        compare: bool,
        /// Use S, K and I alone, and then improve on that by B and C
        #[arg(long, conflicts_with = "compare")]
        in_stages: bool,
    },
    /// Show a reduction step by step, as text or as pictures
    #[command(after_help = "Examples:
  kapsi trace --lang iswim -e 'C I 5 (S mult I)'
  kapsi trace --lang lambda -e 'Y (K a)' -o steps.html
  kapsi trace --lang lambda -e 'S K K x' --step 1..2 -o 'step-%d.svg'")]
    Trace(TraceArguments),
    /// Give a term's free variables, redexes, size and normal forms, or draw its tree
    #[command(after_help = "Example:\n  kapsi inspect -e 'λz. z ((λx. a) c)'")]
    Inspect {
        #[command(flatten)]
        input: Input,
    },
    /// Say whether two terms are equal up to α, β or βη
    #[command(after_help = "Example:\n  kapsi equal 'MULT 2 3' 'ADD 3 3'")]
    Equal(EqualArguments),
    /// Mark students' workings: terms with →, →*, = or => between them
    #[command(after_help = "Examples:
  kapsi check --strategy normal -i definitions.lc answers/*.lc
  kapsi check --sheet week3.toml answers/*.lc -o marks.csv
  kapsi check --sheet week3.toml --answers")]
    Check(CheckArguments),
    /// Find a smallest combinator term with a given behaviour
    #[command(after_help = "Examples:
  kapsi find B --basis SK
  kapsi find 'R x y z = y z x' --basis B,T --all")]
    Find(FindArguments),
    /// Translate a program into continuation-passing style, as ISWIM
    #[command(after_help = "Example:\n  kapsi cps --by name -e '(λx. 7) Exit'")]
    Cps(CpsArguments),
    /// List the built-ins with their types, definitions and meanings
    Prelude,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
#[command(args = [flag("machine"), flag("strategy"), flag("only").action(ArgAction::Append)])]
pub struct TraceArguments {
    #[command(flatten)]
    pub input: Input,
    /// Show only this step, or these; the first is 0
    #[arg(long, value_name = "N[..M]", value_parser = range)]
    pub step: Option<RangeInclusive<usize>>,
    /// Draw all of a large graph, with no part folded into a box
    #[arg(long)]
    pub whole: bool,
}

#[derive(Args)]
pub struct EqualArguments {
    /// A term
    pub a: OsString,
    /// Another
    pub b: OsString,
    /// A file of definitions
    #[arg(short = 'i', value_name = "FILE")]
    pub included: Vec<PathBuf>,
    /// A line of definitions, read after the files
    #[arg(short = 'e', value_name = "TEXT")]
    pub texts: Vec<OsString>,
}

#[derive(Args)]
#[command(arg = flag("strategy").help("The strategy that single steps must follow [default: any]"))]
pub struct CheckArguments {
    /// The files to mark; `-` or nothing is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A file of definitions that every working may use
    #[arg(short = 'i', value_name = "FILE")]
    pub included: Vec<PathBuf>,
    /// A line of working
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<OsString>,
    /// Take any sign for any number of steps
    #[arg(long)]
    pub lenient: bool,
    /// Mark against the questions in this file of TOML
    #[arg(long, value_name = "FILE")]
    pub sheet: Option<PathBuf>,
    /// Print the sheet's model answers, and mark nothing
    #[arg(long, requires = "sheet", conflicts_with_all = ["files", "texts"])]
    pub answers: bool,
}

#[derive(Args)]
pub struct FindArguments {
    /// An equation such as 'T x y = y x', the name of a rule, or a term such as 'λx y. y x'
    pub goal: OsString,
    /// SK, SKI, BCKW, BCK, BCI, iota, or rules with commas between
    #[arg(long = "basis", value_name = "BASIS", default_value = "SKI")]
    pub rules: String,
    /// Print every smallest term
    #[arg(long)]
    pub all: bool,
    /// The most leaves to try
    #[arg(long, value_name = "N", default_value = "12", value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub max_size: u32,
    /// A file of rules
    #[arg(short = 'i', value_name = "FILE")]
    pub included: Vec<PathBuf>,
    /// A rule, read after the files
    #[arg(short = 'e', value_name = "TEXT")]
    pub texts: Vec<OsString>,
}

#[derive(Args)]
pub struct CpsArguments {
    #[command(flatten)]
    pub input: Input,
    /// The calling convention
    #[arg(long, value_parser = one_of!(Passing), default_value = "value")]
    pub by: Passing,
    /// Evaluate an argument before its function
    #[arg(long)]
    pub argument_first: bool,
    /// Pass a store along, even if the program uses none
    #[arg(long)]
    pub state: bool,
}

#[derive(Args)]
#[command(args = ["inline", "basis"].map(|name| flag(name).conflicts_with_all(NO_DUMPS)), arg = flag("as").group("show"))]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    /// Print the `remove` translation (S, K and I only) and run nothing
    #[arg(long, group = "show", conflicts_with = "abstraction")]
    pub show_remove: bool,
    /// Print the combinator form and run nothing
    #[arg(long, group = "show")]
    pub show_combinators: bool,
    /// Print the types and run nothing
    #[arg(long, group = "show")]
    pub show_types: bool,
    /// Print each expression in binary lambda calculus and run nothing
    #[arg(long, group = "show")]
    pub show_blc: bool,
    /// Apply the term to standard input, as a lazy list, and print the list that results
    #[arg(long, value_name = "ITEMS", value_parser = one_of!(Io), group = "show")]
    pub io: Option<Io>,
    /// Count the calls, steps and nodes of each definition, on standard error
    #[arg(long, conflicts_with_all = ["show_remove", "show_combinators", "inline", "basis", "show_types", "show_blc"])]
    pub profile: bool,
}

#[derive(Args)]
pub struct Input {
    /// The program's files; `-` or nothing is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The same as FILE
    #[arg(short = 'i', value_name = "FILE")]
    included: Vec<PathBuf>,
    /// A line of program, read after the files; in Miranda, an expression
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<OsString>,
}

impl Input {
    /// The files, with and without `-i`, in the order in which they were given.
    pub fn files(&self, matches: &ArgMatches) -> Vec<PathBuf> {
        let placed = |id, paths: &[PathBuf]| matches.indices_of(id).into_iter().flatten().zip(paths.to_vec());
        let mut files: Vec<_> = placed("files", &self.files).chain(placed("included", &self.included)).collect();
        files.sort();
        files.into_iter().map(|(_, path)| path).collect()
    }
}

#[derive(Args)]
#[command(args = global_flags())]
pub struct Common {
    /// The language [default: by the first file's extension, else mini]
    #[arg(long, global = true, value_parser = one_of!(Language))]
    pub lang: Option<Language>,
    /// Write the results to this file, which is replaced only once they are whole
    #[arg(short = 'o', long, global = true, value_name = "FILE", display_order = 100)]
    pub output: Option<PathBuf>,
    /// Report steps, nodes, collections, memory and time on standard error
    #[arg(long, global = true, display_order = 101)]
    pub stats: bool,
    /// When to use colours
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 102)]
    pub color: ColorChoice,
}

/// Refuses an option of a plain run that stands before a subcommand, where it would do nothing.
pub fn refuse_misplaced(matches: &ArgMatches) -> Result<(), String> {
    let Some(subcommand) = matches.subcommand_name() else { return Ok(()) };
    for option in Arguments::command().get_arguments() {
        let is_given = matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine);
        if !is_given || option.is_global_set() {
            continue;
        }
        return Err(match (option.get_long(), option.get_short()) {
            (Some(long), _) => format!("--{long} does not go with `{subcommand}`"),
            (None, Some(short)) => format!("write -{short} after `{subcommand}`, not before it"),
            (None, None) => format!("write the files after `{subcommand}`, not before it"),
        });
    }
    Ok(())
}
