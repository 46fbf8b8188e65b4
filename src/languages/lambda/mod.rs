//! `lambda`: the untyped λ calculus in the notation of textbooks. The other pure languages differ from it in little.

use crate::base::choices::{Evaluation, Notation};
use crate::languages::built_in::{COMBINATORS, commented_definitions};
use crate::languages::notation::Syntax;
use crate::languages::profile::{Dumps, Library, Profile, Results, Typing};
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::is_name;
use crate::languages::untyped::reader::UntypedReader;

const PRELUDE: &str = include_str!("prelude.lc");

pub const LAMBDA: Profile = Profile {
    name: "lambda",
    extensions: &["lc"],

    reader: |context| UntypedReader::boxed(context),
    dialect: Dialect::TEXTBOOK,
    imported_as: Some(Dialect::TEXTBOOK),
    has_layout: true,
    has_numerals: true,
    warns_of_misreadings: true,
    originally_binds_late: false,
    import_folders: &[],
    may_be_meant: |tokens| tokens.iter().any(|token| token.contains(char::is_alphabetic)),

    built_ins: &[COMBINATORS],
    aliases: &[],
    prelude,
    library: Some(Library { name: "std.lc", text: include_str!("std.lc"), is_listed: false, has_operators: true }),

    typing: Typing::ON_REQUEST,
    allows_free_names: true,

    evaluation: Evaluation::Lazy,
    evaluates_definitions: false,
    has_control: false,
    has_data: false,
    ties_knots: false,
    results: Results::NormalForms,
    io: None,

    notation: Notation::Ski,
    syntax: Syntax::Infix,
    dumps: Dumps {
        is_name: |word| is_name(word, Dialect::TEXTBOOK),
        is_predefined: |name| commented_definitions(PRELUDE).any(|[own, ..]| own == name),
        reserved: &["Y"],
        prime: "'",
        shares_prelude: false,
    },
    is_applied_calculus: false,
    is_within_iswim: true,
};

/// The same calculus with nothing built in.
pub const BARE: Profile = Profile {
    imported_as: None,
    warns_of_misreadings: false,
    may_be_meant: |_| false,
    built_ins: &[],
    prelude: |_| None,
    library: None,
    ..LAMBDA
};

fn prelude(evaluation: Evaluation) -> Option<String> {
    Some(match evaluation {
        Evaluation::Lazy => PRELUDE.into(),
        // The reducer's own Y would end under call by value, and the textbook's does not.
        Evaluation::Strict => format!("{PRELUDE}Y := λf. (λx. f (x x)) (λx. f (x x))"),
    })
}
