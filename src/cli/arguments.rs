//! The command line.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, ColorChoice, CommandFactory, Parser, Subcommand};
use kapsi::{
    Abstraction, Basis, Decoding, Evaluation, Format, Io, Language, Machine, Notation, Options, Passing, Strategy,
};

use crate::quantities::{count, range, size};

const EXAMPLES: &str = "\
Examples:
  kapsi                                            start the REPL
  kapsi program.mini                               run a file
  kapsi -e '(+ 1 2)'                               run a line
  kapsi --lang lambda -e 'MULT 2 3'                reduce to normal form
  kapsi --show-combinators -e '(x y -> y x)'       dump the combinator form
  kapsi --lang ski -e 'S(KS)Kxyz'                  reduce combinators
  kapsi explain -e '(x y -> y x)'                  derive it rule by rule
  kapsi trace -e '(ψ κ κ 5)' -o steps.html         step through a reduction in a browser

Exit status: 0 done, 1 the program is wrong, 2 wrong usage or an unreadable file, 3 a limit was reached,
130 interrupted.";

/// The tasks of a plain run that print no combinator form.
const NO_DUMPS: [&str; 4] = ["show_types", "show_blc", "io", "decoding"];

/// Parses one of the library's named values.
macro_rules! one_of {
    ($type:ty) => {
        PossibleValuesParser::new(<$type>::ALL.iter().map(|value| value.name()))
            .try_map(|name| <$type>::from_name(&name).ok_or("no such value"))
    };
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
pub struct TraceArguments {
    #[command(flatten)]
    pub input: Input,
    /// What takes the steps [default: graph; terms with --strategy; calls with --only]
    #[arg(long, value_parser = one_of!(Machine))]
    pub machine: Option<Machine>,
    /// Which redex of a term is next [default: as the language runs]
    #[arg(long, value_parser = one_of!(Strategy))]
    pub strategy: Option<Strategy>,
    /// Show only this step, or these; the first is 0
    #[arg(long, value_name = "N[..M]", value_parser = range)]
    pub step: Option<RangeInclusive<usize>>,
    /// Show only the calls of these functions
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub only: Vec<String>,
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
    /// The strategy that single steps must follow [default: any]
    #[arg(long, value_parser = one_of!(Strategy))]
    pub strategy: Option<Strategy>,
}

#[derive(Args)]
pub struct FindArguments {
    /// An equation such as 'T x y = y x', the name of a rule, or a term such as 'λx y. y x'
    pub goal: OsString,
    /// SK, SKI, BCKW, BCK, BCI, iota, or rules with commas between
    #[arg(long, default_value = "SKI")]
    pub basis: String,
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
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    /// Print the `remove` translation (S, K and I only) and run nothing
    #[arg(long, group = "show", conflicts_with = "abstraction")]
    pub show_remove: bool,
    /// Print the combinator form and run nothing
    #[arg(long, group = "show")]
    pub show_combinators: bool,
    /// Dump each expression alone, with definitions in place of their names
    #[arg(long, conflicts_with_all = NO_DUMPS)]
    pub inline: bool,
    /// Dump it with no other combinators than these
    #[arg(long, value_parser = one_of!(Basis), conflicts_with_all = NO_DUMPS)]
    pub basis: Option<Basis>,
    /// Print the types and run nothing
    #[arg(long, group = "show")]
    pub show_types: bool,
    /// Print each expression in binary lambda calculus and run nothing
    #[arg(long, group = "show")]
    pub show_blc: bool,
    /// Apply the term to standard input, as a lazy list, and print the list that results
    #[arg(long, value_name = "ITEMS", value_parser = one_of!(Io), group = "show")]
    pub io: Option<Io>,
    /// Print only the number or boolean that each normal form encodes
    #[arg(long = "as", value_name = "KIND", value_parser = one_of!(Decoding), group = "show")]
    pub decoding: Option<Decoding>,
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
    /// A line of program, read after the files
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
pub struct Common {
    /// The language [default: by the first file's extension, else mini]
    #[arg(long, global = true, value_parser = one_of!(Language))]
    pub lang: Option<Language>,
    /// The algorithm that turns λs into combinators [default: turner]
    #[arg(long, global = true, value_name = "ALGORITHM", value_parser = one_of!(Abstraction))]
    abstraction: Option<Abstraction>,
    /// How to write combinators [default: greek for mini, else ski]
    #[arg(long, global = true, value_parser = one_of!(Notation))]
    notation: Option<Notation>,
    /// When to evaluate arguments [default: the language's own]
    #[arg(long, global = true, value_name = "WHEN", value_parser = one_of!(Evaluation))]
    eval: Option<Evaluation>,
    /// Do one combinator rewrite at a time
    #[arg(long, global = true)]
    no_fuse: bool,
    /// Run fused rules as bytecode, and make no machine code
    #[arg(long, global = true)]
    no_native: bool,
    /// Leave out the built-in definitions
    #[arg(long, global = true)]
    no_prelude: bool,
    /// Also η-reduce normal forms
    #[arg(long, global = true)]
    eta: bool,
    /// Read each lower-case letter as a variable of its own, as in λxy.yx
    #[arg(long, global = true)]
    letters: bool,
    /// How to write the results [default: by the extension of -o, else text]
    #[arg(long, global = true, value_parser = one_of!(Format))]
    pub format: Option<Format>,
    /// Write the results to this file, which is replaced only once they are whole
    #[arg(short = 'o', long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Report steps, nodes, collections, memory and time on standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// Wrap lines at this column [default: the terminal's width; never in a pipe]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub width: Option<u16>,
    /// When to use colours
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,

    /// Stop after this many steps [default: no limit]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_steps: Option<u64>,
    /// Memory for all that grows with the input [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Bytes of one file [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_source: Option<u64>,
    /// Bytes of one result or dump [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_output: Option<u64>,
    /// Bits of one number [default: 16M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_bits: Option<u64>,
}

fn format_of(file: &Path) -> Option<Format> {
    match &*file.extension()?.to_ascii_lowercase().to_string_lossy() {
        "tex" => Some(Format::Latex),
        "gv" => Some(Format::Dot),
        "htm" => Some(Format::Html),
        "jsonl" => Some(Format::Json),
        // A file of this name is not asking for JSON, or for a table of marks.
        "tree" | "csv" => None,
        extension => Format::from_name(extension),
    }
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

impl Common {
    pub fn options(&self, language: Language) -> Options {
        let mut options = Options::default();
        options.language = language;
        options.abstraction = self.abstraction.unwrap_or(options.abstraction);
        options.notation = self.notation;
        options.evaluation = self.eval;
        options.fuse = !self.no_fuse;
        options.native = !self.no_native;
        options.prelude = !self.no_prelude;
        options.format = self.format.or_else(|| format_of(self.output.as_deref()?)).unwrap_or(options.format);
        options.eta = self.eta;
        options.keep_values = false;
        options.letters = self.letters;
        let limits = &mut options.limits;
        limits.steps = self.max_steps;
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits.source = self.max_source.unwrap_or(limits.source);
        limits.output = self.max_output.unwrap_or(limits.output);
        limits.bits = self.max_bits.unwrap_or(limits.bits);
        options
    }
}
