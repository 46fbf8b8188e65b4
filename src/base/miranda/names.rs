//! What can be wrong with the names of a script.

#[derive(Debug, PartialEq)]
pub enum NameSlip {
    DefinedTwice(String),
    SpecifiedTwice(String),
    /// A name of the standard environment is defined again.
    Standard(String),
    /// An included name is that of something else too.
    Clash(String),
    /// An alias is for a name that the included script does not export.
    NotExported(String),
    /// An alias drops a type or a constructor.
    Suppressed(String),
    ExportsUnknown(String),
    /// A file is exported that is not included.
    NotIncluded(String),
    NoConstructor(String),
    UnknownType(String),
    /// A constructor in a pattern has the wrong number of fields.
    Fields {
        constructor: String,
        fields: usize,
        given: usize,
    },
    /// A name of Haskell's, and what Miranda has for it.
    Foreign(String, &'static str),
    /// It would run a command, write a file or look at the system.
    Refused(String),
}
