//! `lam`: the source form of binary lambda calculus. A file is one closed term.

use super::lambda::BARE;
use super::profile::Profile;
use super::untyped::dialect::{Dialect, Layout};

const DIALECT: Dialect = Dialect { layout: Layout::Whole, terse: true, may_have_letters: false, ..Dialect::PLAIN };

pub const LAM: Profile = Profile {
    name: "lam",
    extensions: &["lam"],
    dialect: DIALECT,
    has_numerals: false,
    allows_free_names: false,
    ties_knots: true,
    may_be_meant: |tokens| tokens.iter().any(|token| token == "λ" || token == "\\"),
    ..BARE
};
