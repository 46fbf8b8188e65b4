//! Lamb: the pure calculus by value, a statement to a line.

use crate::base::choices::Evaluation;
use crate::languages::lambda::BARE;
use crate::languages::profile::{Library, Profile};
use crate::languages::untyped::dialect::{Dialect, Layout};
use crate::languages::untyped::reader::UntypedReader;

const DIALECT: Dialect = Dialect { layout: Layout::Lines, lets: false, ..Dialect::PLAIN };

pub const LAMB: Profile = Profile {
    name: "lamb",
    extensions: &["l"],
    reader: |context| Box::new(UntypedReader::new(context, DIALECT)),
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
