//! The profile of ISWIM.

use super::built_ins::ISWIM_CONSTANTS;
use crate::base::choices::{Evaluation, Notation};
use crate::combinator::primitive::Primitive;
use crate::languages::built_in::COMBINATORS;
use crate::languages::notation::{PairNotation, Syntax, is_name_character};
use crate::languages::profile::{Dumps, Library, Profile, Results, Typing};
use crate::languages::untyped::dialect::Dialect;
use crate::languages::untyped::lexer::is_name;
use crate::languages::untyped::reader::UntypedReader;

const DIALECT: Dialect =
    Dialect { applied: true, hyphens: false, may_have_letters: false, operators: ISWIM_CONSTANTS, ..Dialect::TEXTBOOK };

pub const ISWIM: Profile = Profile {
    name: "iswim",
    extensions: &["iswim"],

    reader: |context| UntypedReader::boxed(context),
    dialect: DIALECT,
    imported_as: Some(DIALECT),
    has_layout: true,
    has_numerals: true,
    warns_of_misreadings: true,
    originally_binds_late: false,
    import_folders: &[],
    may_be_meant: |tokens| {
        tokens.iter().all(|token| token != "=>") && tokens.iter().any(|token| !token.starts_with(char::is_numeric))
    },

    built_ins: &[ISWIM_CONSTANTS, COMBINATORS],
    aliases: &[("IF", Primitive::If)],
    prelude: |_| Some("Ω := (λx. x x) (λx. x x) -- reduces to itself for ever".into()),
    library: Some(Library {
        name: "lists.iswim",
        text: include_str!("lists.iswim"),
        is_listed: false,
        has_operators: false,
    }),

    typing: Typing::ON_REQUEST,
    allows_free_names: false,

    evaluation: Evaluation::Strict,
    evaluates_definitions: false,
    has_control: true,
    has_data: true,
    ties_knots: false,
    results: Results::Data(PairNotation::Comma),
    io: None,

    notation: Notation::Ski,
    syntax: Syntax::Applied,
    dumps: Dumps {
        is_name: |_| true,
        is_predefined: |_| false,
        reserved: &["Y", "if"],
        prime: "'",
        shares_prelude: false,
    },
    is_applied_calculus: true,
    is_within_iswim: true,
};

/// A name like this one that ISWIM reads as a name, and does not have built in.
pub fn iswim_name(name: &str) -> String {
    let mut plain = name.replace(|c: char| !is_name_character(c), "_");
    let was_all_signs = plain != name && plain.chars().all(|c| c == '_');
    if was_all_signs || plain.starts_with(|c: char| c.is_ascii_digit()) {
        plain.insert(0, 'n');
    }
    if !is_name(&plain, DIALECT) || ISWIM.constant(&plain, true).is_some() {
        plain.push('\'');
    }
    plain
}
