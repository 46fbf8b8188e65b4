//! Where results go: standard output, or the file of `-o`, which is replaced only once it is whole.

use crate::interrupt;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub struct Destination {
    path: Option<PathBuf>,
    /// Opened at the first write.
    writer: Option<BufWriter<Box<dyn Write>>>,
    draft: Option<TempPath>,
}

impl Destination {
    pub fn new(path: Option<&Path>) -> Self {
        let path = path.filter(|&path| path != Path::new("-"));
        // A link is written through, not replaced.
        let real =
            |path: &Path| path.canonicalize().ok().filter(|real| real.is_file()).unwrap_or_else(|| path.to_owned());
        Self { path: path.map(real), writer: None, draft: None }
    }

    pub fn is_standard(&self) -> bool {
        self.path.is_none()
    }

    fn open(&mut self) -> io::Result<Box<dyn Write>> {
        let Some(path) = &self.path else { return Ok(Box::new(io::stdout())) };
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Box::new(File::create(path)?));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (file, draft) =
            tempfile::Builder::new().prefix(".kapsi-").make_in(folder, |path| File::create_new(path))?.into_parts();
        old.map(|old| file.set_permissions(old.permissions())).transpose()?;
        _ = interrupt::DRAFT.set(draft.to_path_buf());
        self.draft = Some(draft);
        Ok(Box::new(file))
    }

    fn named(&self, error: io::Error) -> io::Error {
        match &self.path {
            Some(path) => io::Error::new(error.kind(), format!("{path:?}: {}", error.kind())),
            None => error,
        }
    }

    /// Writes something, which standard output gets at once.
    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let written = self.writer.take().map_or_else(|| self.open().map(BufWriter::new), Ok).and_then(|writer| {
            let writer = self.writer.insert(writer);
            write(writer)?;
            if self.draft.is_none() { writer.flush() } else { Ok(()) }
        });
        written.map_err(|error| self.named(error))
    }

    pub fn exists(&self) -> bool {
        self.path.as_ref().is_some_and(|path| path.is_file())
    }

    pub fn has_output(&self) -> bool {
        self.writer.is_some()
    }

    /// Puts the file in its place.
    pub fn keep(&mut self) -> io::Result<()> {
        self.write(|writer| writer.flush())?;
        self.writer = None;
        let kept = self.draft.take().zip(self.path.as_ref()).map(|(draft, path)| draft.persist(path));
        kept.transpose().map(drop).map_err(|failed| self.named(failed.error))
    }
}
