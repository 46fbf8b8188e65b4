//! The profile of Mini-Lambda.

use super::built_ins::MINI_CONSTANTS;
use super::reader::MiniReader;
use crate::base::choices::{Evaluation, Notation};
use crate::languages::notation::{PairNotation, Syntax};
use crate::languages::profile::{Dumps, Profile, Results, Typing};
use crate::languages::untyped::dialect::Dialect;

pub const MINI: Profile = Profile {
    name: "mini",
    extensions: &["mini"],

    reader: |context| Box::new(MiniReader::new(context)),
    dialect: Dialect { symbolic_names: true, lets: false, may_have_letters: false, ..Dialect::PLAIN },
    imported_as: None,
    has_layout: false,
    has_numerals: false,
    warns_of_misreadings: false,
    originally_binds_late: false,
    import_folders: &[],
    may_be_meant: |tokens| tokens.iter().any(|token| token == "("),

    built_ins: &[MINI_CONSTANTS],
    aliases: &[],
    prelude: |_| None,
    library: None,

    typing: Typing { is_required: true, has_naturals: true, pairs: PairNotation::Ampersand, ..Typing::ON_REQUEST },
    allows_free_names: false,

    evaluation: Evaluation::Strict,
    evaluates_definitions: true,
    has_control: false,
    has_data: true,
    ties_knots: false,
    results: Results::Data(PairNotation::Ampersand),
    io: None,

    notation: Notation::Greek,
    syntax: Syntax::Prefix,
    dumps: Dumps { is_name: |_| true, is_predefined: |_| false, reserved: &[], prime: "′", shares_prelude: true },
    is_applied_calculus: false,
    is_within_iswim: false,
};
