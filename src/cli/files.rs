//! Reading sources from files and standard input. Every read goes through here, so none can be of the file of `-o`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use kapsi::Source;
use same_file::Handle;

use crate::failure::{Failure, Outcome};

#[derive(Default)]
pub struct Disk {
    /// The file that the results will replace. It is not kept open, as Windows could then not replace it.
    output: Option<PathBuf>,
    was_output_read: AtomicBool,
    imports_only_plain_files: AtomicBool,
    /// The real names of the files that have been opened.
    opened: Mutex<Vec<PathBuf>>,
}

impl Disk {
    pub fn new(output: Option<&Path>) -> Self {
        Self { output: output.filter(|name| name.is_file()).map(Path::to_owned), ..Self::default() }
    }

    /// From now on no import is of a device or a pipe, which might never end.
    pub fn refuse_special_imports(&self) {
        self.imports_only_plain_files.store(true, Relaxed);
    }

    /// Fails if the command has tried to read the file of `-o`.
    pub fn check_output_unread(&self) -> Outcome {
        match &self.output {
            Some(name) if self.was_output_read.load(Relaxed) => {
                Err(Failure::Usage(format!("{name:?} is a source of the program; choose another file for -o")))
            }
            _ => Ok(()),
        }
    }

    fn refuse_output(&self, handle: impl FnOnce() -> io::Result<Handle>) -> io::Result<()> {
        match &self.output {
            Some(name) if handle().is_ok_and(|own| Handle::from_path(name).is_ok_and(|output| own == output)) => {
                self.was_output_read.store(true, Relaxed);
                Err(io::Error::other("it is also the file of -o"))
            }
            _ => Ok(()),
        }
    }

    pub fn standard_input(&self) -> io::Result<io::StdinLock<'static>> {
        self.refuse_output(Handle::stdin)?;
        Ok(io::stdin().lock())
    }

    fn open(&self, path: &Path, limit: u64) -> io::Result<Source> {
        let file = File::open(path)?;
        self.refuse_output(|| Handle::from_file(file.try_clone()?))?;
        let source = read(path.display().to_string(), file, limit)?;
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let source = source.with_identity(real.to_string_lossy());
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).push(real);
        Ok(source)
    }

    pub fn has_read(&self, path: &Path) -> bool {
        let opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        path.exists() && opened.iter().any(|own| same_file::is_same_file(own, path).unwrap_or(false))
    }

    /// A file, or for `-` standard input.
    pub fn source(&self, path: &Path, limit: u64) -> Result<Source, Failure> {
        let source = if path == Path::new("-") {
            self.standard_input().and_then(|input| read("<stdin>".into(), input, limit))
        } else {
            self.open(path, limit)
        };
        source.map_err(|error| Failure::Usage(format!("cannot read {path:?}: {error}")))
    }

    /// The file that the source `from` imports as `path`, which may have Windows's separators.
    pub fn import(&self, from: &str, path: &str, limit: u64) -> Result<Option<Source>, String> {
        let folder = Path::new(from).parent().unwrap_or(Path::new(""));
        for spelling in [path, &path.replace('\\', "/")] {
            let mut file = folder.join(spelling);
            // A chain of imports through `..` would otherwise make ever longer names.
            if file.as_os_str().len() > 200 {
                file = file.canonicalize().unwrap_or(file);
            }
            if self.imports_only_plain_files.load(Relaxed) && file.exists() && !file.is_file() {
                return Err("it is not a plain file".into());
            }
            match self.open(&file, limit) {
                Ok(source) => return Ok(Some(source)),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(error.to_string()),
            }
        }
        Ok(None)
    }

    /// The files and then the texts.
    pub fn program(&self, paths: &[PathBuf], texts: &[OsString], limit: u64) -> Result<Vec<Source>, Failure> {
        let mut sources = Vec::new();
        for path in paths {
            sources.push(self.source(path, limit)?);
        }
        for (text, number) in texts.iter().zip(1..) {
            let name = if texts.len() == 1 { "<-e>".to_owned() } else { format!("<-e {number}>") };
            sources.push(Source::new(name, text.as_encoded_bytes()).into_expression());
        }
        Ok(sources)
    }
}

/// Whether a path is a folder, and can be read, written and run: `drwx`. It is empty if there is nothing there.
pub fn file_mode(path: &str) -> String {
    let Ok(metadata) = Path::new(path).metadata() else { return String::new() };
    #[cfg(unix)]
    let can_run = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 != 0;
    #[cfg(not(unix))]
    let can_run = metadata.is_dir();
    // To open a pipe or a device would disturb it.
    let can_read = if metadata.is_dir() {
        Path::new(path).read_dir().is_ok()
    } else {
        !metadata.is_file() || File::open(path).is_ok()
    };
    let facts = [('d', metadata.is_dir()), ('r', can_read), ('w', !metadata.permissions().readonly()), ('x', can_run)];
    facts.into_iter().map(|(letter, holds)| if holds { letter } else { '-' }).collect()
}

/// Reads up to a byte more than `limit`, which is enough for the library to refuse it.
fn read(name: String, from: impl Read, limit: u64) -> io::Result<Source> {
    let mut bytes = Vec::new();
    from.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(Source::new(name, bytes))
}
