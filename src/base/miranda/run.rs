//! What can stop a Miranda program while it runs. Numbers and values are written out already.

#[derive(Clone, Debug, PartialEq)]
pub enum RunFault {
    /// The program has called `error` with this text.
    Error(String),
    NoMatch {
        name: String,
        arguments: Vec<String>,
    },
    /// A function, and the float that it was given.
    NeedsInteger(&'static str, String),
    /// A function, and the number that it has no value for.
    OutsideDomain(&'static str, String),
    /// The function whose result is too large for a float.
    Overflow(&'static str),
    ComparesFunctions,
    /// The text that `numval` was given.
    NotANumber(String),
    /// The number that `decode` was given.
    NotACharacter(String),
    /// A file, and why it cannot be read.
    Unreadable(String, String),
}
