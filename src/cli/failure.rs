//! Why a command does not finish, and the exit status of each reason.

use std::io;

use kapsi::ErrorKind;

use crate::console::Console;
use crate::interrupt;

pub enum Failure {
    Library(kapsi::Error),
    Usage(String),
    /// All that needs saying has been said; this is the exit status.
    Reported(u8),
    /// Nothing is wrong: a program has ended with a status of its own.
    Ended(u8),
    Output(io::Error),
}

pub type Outcome = Result<(), Failure>;

impl From<kapsi::Error> for Failure {
    fn from(error: kapsi::Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    /// Says what went wrong, and gives the exit status.
    pub fn report(self, console: &Console) -> u8 {
        match self {
            Self::Library(error) => {
                console.report(&error);
                match error.kind() {
                    ErrorKind::Usage | ErrorKind::Io(_) => 2,
                    ErrorKind::Limit => 3,
                    ErrorKind::Interrupted => interrupt::STATUS,
                    _ => 1,
                }
            }
            Self::Reported(status) | Self::Ended(status) => status,
            Self::Usage(message) => {
                console.complain(message);
                2
            }
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Self::Output(error) => {
                console.complain(format_args!("cannot write the output: {error}"));
                2
            }
        }
    }
}
