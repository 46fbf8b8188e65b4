//! All that the library knows of a language.

use super::built_in::BuiltIn;
use super::notation::{PairNotation, Syntax};
use super::untyped::dialect::Dialect;
use super::untyped::lexer::Token;
use crate::base::choices::{Evaluation, Io, Notation};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::source::{Importer, Source};
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::term::program::{Origin, Program, Statement};
use crate::types::graph::Types;
pub use crate::types::typing::Typing;

pub struct Profile {
    pub name: &'static str,
    /// In lower case.
    pub extensions: &'static [&'static str],

    // Reading
    pub reader: for<'a> fn(ReadContext<'a>) -> Box<dyn Reader + 'a>,
    /// How a file with one of its extensions is read when any language imports it.
    pub imported_as: Option<Dialect>,
    /// How the lexer takes it: in a script, and for the untyped reader in a program too.
    pub dialect: Dialect,
    pub has_layout: bool,
    /// Whether digits that nothing defines are a Church numeral.
    pub has_numerals: bool,
    /// Whether a name such as `xy` earns a warning where it was probably meant as two.
    pub warns_of_misreadings: bool,
    /// Whether its first interpreter looks a name up only when it is used.
    pub originally_binds_late: bool,
    /// Where else an import is looked for, from the working folder.
    pub import_folders: &'static [&'static str],
    /// Whether a program that is wrong in another language, but right in this one, was likely meant to be in this, given
    /// its tokens.
    pub may_be_meant: fn(&[String]) -> bool,

    // What is built in
    pub built_ins: &'static [&'static [BuiltIn]],
    /// Further spellings, which are not listed.
    pub aliases: &'static [(&'static str, Primitive)],
    /// The definitions that are read before a program.
    pub prelude: fn(Evaluation) -> Option<String>,
    pub library: Option<Library>,

    // Checking
    pub typing: Typing,
    /// Whether a program that is to run may have free variables.
    pub allows_free_names: bool,

    // Running
    pub evaluation: Evaluation,
    /// Whether a definition is evaluated when it is made, rather than at its first use.
    pub evaluates_definitions: bool,
    /// Whether it has continuations and state, which run through the CPS translation.
    pub has_control: bool,
    /// Whether it has numbers and data of its own, and not only their encodings.
    pub has_data: bool,
    /// Whether self-application may be tied as a cycle. That turns some endless loops into values that need
    /// themselves, so it is not for a language in which a student's term is meant to loop.
    pub ties_knots: bool,
    pub results: Results,
    /// How a program of it runs as a filter, if it always does.
    pub io: Option<Io>,

    // Showing
    pub notation: Notation,
    /// The syntax of its terms in the S K I notation.
    pub syntax: Syntax,
    pub dumps: Dumps,
    /// Whether it steps as the applied calculus does: by named rules, and with a Y that substitutes at once.
    pub is_applied_calculus: bool,
    /// Whether ISWIM has all its constants, as the SECD machine and a printed CPS translation need.
    pub is_within_iswim: bool,
}

/// Definitions that any program can import by name.
#[derive(Clone, Copy)]
pub struct Library {
    pub name: &'static str,
    pub text: &'static str,
    /// Whether it is listed with the built-ins.
    pub is_listed: bool,
    /// Whether it defines the arithmetic operators.
    pub has_operators: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Results {
    /// The language has nothing but functions. It can also run as a filter.
    NormalForms,
    /// It has nothing but combinators either: a λ stands for its abstraction, and a definition with parameters is a rule.
    WeakNormalForms,
    Data(PairNotation),
    /// Each expression has a printer, which makes text of its value. That is written as it is computed.
    Text,
}

/// What the language of its dumps makes of names.
#[derive(Clone, Copy)]
pub struct Dumps {
    /// Whether a word is read as a name that a program may define.
    pub is_name: fn(&str) -> bool,
    /// Whether a name would not be free there.
    pub is_predefined: fn(&str) -> bool,
    /// Names that stand for something in every dump, beside S, K, I, B and C.
    pub reserved: &'static [&'static str],
    /// What `′` is read as.
    pub prime: &'static str,
    /// Whether a dump that is made without the prelude is to be read without it too.
    pub shares_prelude: bool,
}

/// What a reader works with.
pub struct ReadContext<'a> {
    pub program: &'a mut Program,
    /// For a reader that checks types itself.
    pub types: &'a mut Types,
    pub profile: &'static Profile,
    /// Every language, for imports.
    pub profiles: &'static [&'static Profile],
    pub importer: Option<&'a mut Importer>,
    pub settings: ReadSettings,
}

#[derive(Clone, Copy)]
pub struct ReadSettings {
    pub prelude: bool,
    pub letters: bool,
    pub redefine: bool,
    pub is_strict: bool,
    /// Whether a program that has no expression gets its `main` as one, in a language that has scripts.
    pub runs_main: bool,
    /// Whether the term of each statement is to have a note of the translations that have led to it.
    pub explains: bool,
}

/// Turns text into statements of a program.
pub trait Reader {
    /// Reads the sources as one program.
    fn read(&mut self, sources: &[Source], origin: Origin) -> Fallible<()>;

    /// Reads some tokens of a script as one statement, or as one term if they can be nothing else.
    fn read_piece(&mut self, file: &File, tokens: &[Token], is_term: bool) -> Fallible<Option<Statement>>;

    /// Gives all that has been read, with its names looked up.
    fn finish(self: Box<Self>) -> Fallible<Reading>;
}

#[derive(Default)]
pub struct Reading {
    pub statements: Vec<Statement>,
    pub warnings: Vec<Fault>,
    /// The pieces whose names could not be looked up, and why.
    pub refused: Vec<(Statement, Fault)>,
    /// Bytes after the program, which come before its input.
    pub own_input: Vec<u8>,
}

impl Profile {
    pub fn has_extension_of(&self, file: &str) -> bool {
        file.rsplit_once('.').is_some_and(|(_, extension)| self.extensions.contains(&&*extension.to_ascii_lowercase()))
    }

    pub fn has_normal_forms(&self) -> bool {
        matches!(self.results, Results::NormalForms | Results::WeakNormalForms)
    }

    /// Whether its definitions are in scripts and its expressions apart from them, each printed as text.
    pub fn has_scripts(&self) -> bool {
        self.results == Results::Text
    }

    pub fn is_combinatory(&self) -> bool {
        self.results == Results::WeakNormalForms
    }

    pub fn constants(&self) -> impl Iterator<Item = &'static BuiltIn> + use<> {
        self.built_ins.iter().copied().flatten()
    }

    /// What a name is built in as.
    pub fn constant(&self, name: &str, has_prelude: bool) -> Option<Constant> {
        if let Some(built_in) = self.constants().find(|built_in| built_in.name == name) {
            return (has_prelude || !built_in.is_in_prelude()).then_some(built_in.constant);
        }
        self.aliases.iter().find(|(alias, _)| *alias == name).map(|&(_, primitive)| primitive.into())
    }
}
