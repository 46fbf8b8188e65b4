//! What a case may say.
//!
//! ```toml
//! [[case]]
//! name = "letters run together"
//! args = ["--lang", "ski"]
//! stdin = "S(KS)Kxyz"
//! stdout = "x (y z)\n"
//! ```

use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CaseFile {
    pub case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    /// What it shows.
    pub name: String,

    /// The command line. It is run in a new, empty folder.
    pub args: Vec<String>,
    pub stdin: String,
    /// Paths and texts, which are written first.
    pub files: BTreeMap<String, String>,
    /// That of `files`.
    pub encoding: Encoding,
    /// Files of `tests/samples`, which are copied first.
    pub samples: Vec<String>,
    /// A second command line, which reads the output of the first. The checks are then of this one.
    pub then: Option<Vec<String>>,
    /// By default all three, if the case runs a program and chooses no gear by a flag.
    pub gears: Option<Vec<Gear>>,
    /// What a release build may take. It only serves to end a run that hangs.
    pub seconds: Option<u64>,

    /// The exit status. One that is not 0 must come with a message, unless the case is `silent`.
    pub exit: i32,
    pub silent: bool,
    /// The most resident memory. Only Linux tells it.
    pub megabytes: Option<usize>,
    /// The exact output.
    pub stdout: Option<String>,
    /// The digest of the output.
    pub sha256: Option<String>,
    /// A λ term for each line, compared up to renaming, and without its sign and its comment.
    pub terms: Option<Vec<String>>,
    /// The same, for the last line alone.
    pub ends: Option<String>,
    /// The comment of each line after the first.
    pub rules: Option<Vec<String>>,
    pub combinator: Option<Combinator>,
    /// Pieces that must appear, in any letter case.
    pub stdout_has: Vec<String>,
    pub stderr_has: Vec<String>,
    /// Pieces that must not.
    pub stdout_lacks: Vec<String>,
    pub stderr_lacks: Vec<String>,
    /// Pieces, and how often each appears.
    pub stdout_counts: BTreeMap<String, usize>,
    /// Paths, and their texts after the run.
    pub files_after: BTreeMap<String, String>,
}

/// The first line is a term of the letters in `over`, with an equation such as `ab=ba`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Combinator {
    pub over: String,
    pub does: String,
    pub leaves: Option<usize>,
    pub at_most: Option<usize>,
}

#[derive(Clone, Copy, Default, Deserialize)]
pub enum Encoding {
    #[default]
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "utf-8-sig")]
    Utf8WithMark,
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "latin-1")]
    Latin1,
}

impl Encoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => marked.into(),
            Self::Utf16 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Latin1 => text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Gear {
    /// Fused rules, and machine code for those that are hot. This is the command's default.
    Native,
    Bytecode,
    Plain,
}

impl Gear {
    pub fn flag(self) -> Option<&'static str> {
        match self {
            Self::Native => None,
            Self::Bytecode => Some("--no-native"),
            Self::Plain => Some("--no-fuse"),
        }
    }
}

/// Whether a command line runs a program, and leaves the choice of a gear open.
pub fn takes_a_gear(args: &[String]) -> bool {
    const OTHERS: &[&str] =
        &["explain", "trace", "inspect", "cps", "find", "prelude", "--help", "--no-fuse", "--no-native"];
    !args.iter().any(|word| OTHERS.contains(&word.as_str()) || word.starts_with("--show-"))
}

impl Case {
    pub fn gears(&self) -> Vec<Gear> {
        match &self.gears {
            Some(gears) => gears.clone(),
            None if takes_a_gear(&self.args) || self.then.as_deref().is_some_and(takes_a_gear) => {
                vec![Gear::Native, Gear::Bytecode, Gear::Plain]
            }
            None => vec![Gear::Native],
        }
    }
}
