//! The standard streams, as a running program has them.

use std::io::{self, Read, StdinLock, Write};

use crate::console::Console;
use crate::job::Job;

/// The console as a writer. It keeps an error for the command, which knows that a closed pipe is no fault.
pub struct ConsoleWriter<'a> {
    console: &'a Console,
    written: io::Result<()>,
}

impl<'a> ConsoleWriter<'a> {
    pub fn new(console: &'a Console) -> Self {
        Self { console, written: Ok(()) }
    }

    pub fn finish(self) -> io::Result<()> {
        self.written
    }
}

impl Write for ConsoleWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written = self.console.bytes(bytes);
        if self.written.is_ok() { Ok(bytes.len()) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct ErrorWriter<'a>(pub &'a Console);

impl Write for ErrorWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.error_bytes(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard input, which is not touched until a program reads it.
pub struct InputReader<'a>(pub &'a Job<'a>);

impl Read for InputReader<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.console.progress().clear();
        let mut input = self.0.files.standard_input()?;
        wait_for(&input)?;
        input.read(bytes)
    }
}

/// Waits until a terminal has a line, or fails at Ctrl-C, which does not end a `read`.
#[cfg(unix)]
fn wait_for(input: &StdinLock) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use std::io::IsTerminal;

    let moment = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
    while input.is_terminal()
        && matches!(poll(&mut [PollFd::new(input, PollFlags::IN)], Some(&moment)), Ok(0) | Err(rustix::io::Errno::INTR))
    {
        if crate::interrupt::is_pressed() {
            return Err(io::ErrorKind::Other.into());
        }
    }
    Ok(())
}

#[cfg(not(unix))]
fn wait_for(_: &StdinLock) -> io::Result<()> {
    Ok(())
}
