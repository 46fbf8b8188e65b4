//! `-o 'step-%d.svg'`: a file for each step.

use std::io;
use std::path::{Path, PathBuf};

use crate::destination::Destination;
use crate::files::Disk;

pub struct PageNames {
    before: String,
    /// From `%03d`.
    digits: usize,
    after: String,
}

impl PageNames {
    /// Nothing if the name has no `%d`.
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let digits = if width.is_empty() { 0 } else { width.parse::<u8>().ok()?.into() };
            Some(Self { before: name[..at].into(), digits, after: after.into() })
        })
    }

    pub fn write(&self, number: usize, text: &str, files: &Disk) -> io::Result<()> {
        let path = PathBuf::from(format!("{}{number:0width$}{}", self.before, self.after, width = self.digits));
        if files.has_read(&path) {
            return Err(io::Error::other(format!("{path:?} is a source of the program")));
        }
        let mut destination = Destination::new(Some(&path));
        destination.check()?;
        destination.write(|out| writeln!(out, "{text}"))?;
        destination.commit()
    }
}
