//! `lam`: the source form of binary lambda calculus. A file is one closed term.

use super::lambda::BARE;
use super::profile::Profile;
use super::untyped::dialect::{Dialect, Layout};
use super::untyped::reader::UntypedReader;

const DIALECT: Dialect = Dialect { layout: Layout::Whole, terse: true, may_have_letters: false, ..Dialect::PLAIN };

pub const LAM: Profile = Profile {
    name: "lam",
    extensions: &["lam"],
    reader: |context| Box::new(UntypedReader::new(context, DIALECT)),
    has_numerals: false,
    allows_free_names: false,
    ties_knots: true,
    may_be_meant: |text| text.contains('\\'),
    ..BARE
};
