//! Lamb: the pure calculus by value, a statement to a line.

use crate::base::choices::Evaluation;
use crate::languages::lambda::BARE;
use crate::languages::profile::{Library, Profile};
use crate::languages::untyped::dialect::{Dialect, Layout};

const DIALECT: Dialect = Dialect { layout: Layout::Lines, lets: false, ..Dialect::PLAIN };

pub const LAMB: Profile = Profile {
    name: "lamb",
    extensions: &["l"],
    dialect: DIALECT,
    imported_as: Some(DIALECT),
    warns_of_misreadings: true,
    originally_binds_late: true,
    import_folders: &["", "examples/"],
    library: Some(Library {
        name: "stdLamb.l",
        text: include_str!("stdLamb.l"),
        is_listed: true,
        has_operators: false,
    }),
    evaluation: Evaluation::Strict,
    ..BARE
};
