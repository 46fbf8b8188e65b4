//! The profile of Miranda.

use super::reader::MirandaReader;
use crate::base::choices::{Evaluation, Notation};
use crate::languages::notation::Syntax;
use crate::languages::profile::{Dumps, Profile, Results, Typing};
use crate::languages::untyped::dialect::Dialect;

pub const MIRANDA: Profile = Profile {
    name: "miranda",
    extensions: &["m"],

    reader: |context| MirandaReader::boxed(context),
    dialect: Dialect { may_have_letters: false, ..Dialect::PLAIN },
    imported_as: None,
    has_layout: false,
    has_numerals: false,
    warns_of_misreadings: false,
    originally_binds_late: false,
    import_folders: &[],
    may_be_meant: |_| false,

    built_ins: &[],
    aliases: &[],
    prelude: |_| Some(include_str!("stdenv.m").to_owned()),
    library: None,

    typing: Typing::MIRANDA,
    allows_free_names: false,

    evaluation: Evaluation::Lazy,
    evaluates_definitions: false,
    has_control: false,
    has_data: true,
    ties_knots: false,
    results: Results::Text,
    io: None,

    notation: Notation::Ski,
    syntax: Syntax::Equational,
    dumps: Dumps { is_name: |_| true, is_predefined: |_| false, reserved: &[], prime: "'", shares_prelude: false },
    is_applied_calculus: true,
    is_within_iswim: false,
};
