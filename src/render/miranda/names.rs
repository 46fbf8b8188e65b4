//! The words for what can be wrong with the names of a script.

use crate::base::miranda::names::NameSlip;
use crate::render::hints::quoted;

impl NameSlip {
    pub(in crate::render) fn words(&self) -> (String, Option<String>) {
        let about = |name: &str, what: &str, hint: &str| (format!("{} {what}", quoted(name)), Some(hint.to_owned()));
        match self {
            Self::DefinedTwice(name) => about(
                name,
                "is defined twice",
                "the equations of a function must follow each other; anything else needs a name of its own",
            ),
            Self::SpecifiedTwice(name) => about(name, "is given a type twice", "leave one of them out"),
            Self::Standard(name) => about(
                name,
                "is a name of the standard environment, and cannot be defined again",
                "choose another name, or define it in a `where`",
            ),
            Self::Clash(name) => about(
                name,
                "comes from an included script, but has another meaning here",
                &format!("rename it with `new/{name}` after the `%include`, or drop it with `-{name}`"),
            ),
            Self::NotExported(name) => about(name, "is not exported by this script", "an alias is written `new/old`"),
            Self::Suppressed(name) => about(
                name,
                "cannot be dropped, as it is a type or a constructor",
                &format!("rename it with `new/{name}`"),
            ),
            Self::ExportsUnknown(name) => {
                about(name, "is exported, but not defined", "a script exports only what it defines or includes")
            }
            Self::NotIncluded(path) => about(path, "is exported, but not included", "add an `%include` for it"),
            Self::NoConstructor(name) => about(
                name,
                "is no constructor of any type",
                "start a function or a value with a small letter; declare a constructor as in `colour ::= Red | Green`",
            ),
            Self::UnknownType(name) => {
                about(name, "is no type", "type variables are `*`, `**` and so on; a new type is declared with `::=`")
            }
            Self::Fields { constructor, fields, given } => about(
                constructor,
                &format!(
                    "has {fields} field{}, but this pattern gives it {given}",
                    if *fields == 1 { "" } else { "s" }
                ),
                &format!(
                    "write it as `({constructor}{})`",
                    (1..=*fields.min(&9)).map(|n| format!(" x{n}")).collect::<String>()
                ),
            ),
            Self::Foreign(name, spelling) => about(name, "is not defined", &format!("in Miranda, write `{spelling}`")),
            Self::Refused(name) => about(
                name,
                "is not supported",
                "a program reads `$-` and files, and writes to standard output and standard error, and no more",
            ),
        }
    }
}
