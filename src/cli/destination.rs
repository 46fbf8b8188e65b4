//! Where results go: standard output, or what `-o` names. A file is replaced only once the results are whole. Until
//! then they are in a temporary file without a name, so a process that is killed leaves nothing behind.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

/// The formats that people ask for by extension, and that kapsi does not write.
const FOREIGN_EXTENSIONS: [&str; 5] = ["png", "pdf", "jpg", "jpeg", "gif"];

enum Target {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open file descriptor, which is written as it is.
    Stream(PathBuf),
    /// With every link followed. It may not exist yet.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> Self {
        if path == Path::new("-") {
            return Self::StandardOutput;
        }
        if path.exists() && !path.is_file() {
            return Self::Stream(path.to_owned());
        }
        if let Ok(own) = Handle::from_path(path) {
            if Handle::stdout().is_ok_and(|handle| handle == own) {
                return Self::StandardOutput;
            }
            if Handle::stderr().is_ok_and(|handle| handle == own) {
                return Self::StandardError;
            }
        }
        // The links are followed one by one, as the last may dangle. The system refuses a longer chain than this.
        let mut end = path.to_owned();
        for _ in 0..64 {
            let folder = folder_of(&end);
            if folder.canonicalize().is_ok_and(|real| real.starts_with("/proc") || real.starts_with("/dev/fd")) {
                break;
            }
            match fs::read_link(&end) {
                Ok(next) => end = folder.join(next),
                Err(_) => return Self::File(end),
            }
        }
        Self::Stream(path.to_owned())
    }
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

enum Writer {
    Direct(BufWriter<Box<dyn Write>>),
    Temporary(BufWriter<File>),
}

pub struct Destination {
    /// As the user gave it.
    name: Option<PathBuf>,
    target: Target,
    /// Opened at the first write.
    writer: Option<Writer>,
}

impl Destination {
    pub fn new(path: Option<&Path>) -> Self {
        Self { name: path.map(Path::to_owned), target: path.map_or(Target::StandardOutput, Target::of), writer: None }
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.target, Target::StandardOutput)
    }

    pub fn exists(&self) -> bool {
        matches!(&self.target, Target::File(path) if path.is_file())
    }

    pub fn has_output(&self) -> bool {
        self.writer.is_some()
    }

    pub fn check(&self) -> io::Result<()> {
        let (Some(name), Target::File(path)) = (&self.name, &self.target) else { return Ok(()) };
        let extension = name.extension().unwrap_or_default();
        if FOREIGN_EXTENSIONS.iter().any(|foreign| extension.eq_ignore_ascii_case(foreign)) {
            return Err(io::Error::other(format!("{name:?}: write an .svg, and convert that")));
        }
        if !folder_of(path).is_dir() {
            return Err(io::Error::other(format!("{name:?}: there is no such folder")));
        }
        // The mode is asked, not the system, which would let the superuser write anything.
        if path.metadata().is_ok_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other(format!("{name:?} is read-only")));
        }
        Ok(())
    }

    /// Writes something, which anything but a temporary file gets at once.
    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let written = self.writer().and_then(|writer| match writer {
            Writer::Temporary(temporary) => write(temporary),
            Writer::Direct(stream) => write(stream).and_then(|()| stream.flush()),
        });
        written.map_err(|error| self.named(error))
    }

    /// Puts the temporary file in its place.
    pub fn commit(&mut self) -> io::Result<()> {
        self.write(|writer| writer.flush())?;
        let (Some(Writer::Temporary(mut temporary)), Target::File(path)) = (self.writer.take(), &self.target) else {
            return Ok(());
        };
        replace(path, temporary.get_mut()).map_err(|error| self.named(error))
    }

    fn writer(&mut self) -> io::Result<&mut Writer> {
        let direct = |stream: Box<dyn Write>| Writer::Direct(BufWriter::new(stream));
        let writer = match (self.writer.take(), &self.target) {
            (Some(writer), _) => writer,
            (None, Target::StandardOutput) => direct(Box::new(io::stdout())),
            (None, Target::StandardError) => direct(Box::new(io::stderr())),
            (None, Target::Stream(path)) => direct(Box::new(File::options().append(true).open(path)?)),
            (None, Target::File(path)) => Writer::Temporary(BufWriter::new(temporary_file(path)?)),
        };
        Ok(self.writer.insert(writer))
    }

    fn named(&self, error: io::Error) -> io::Error {
        match &self.name {
            Some(name) => io::Error::new(error.kind(), format!("{name:?}: {}", error.kind())),
            None => error,
        }
    }
}

fn temporary_file(path: &Path) -> io::Result<File> {
    match tempfile::tempfile_in(folder_of(path)) {
        // A file can be written in a folder that cannot.
        Err(_) if path.is_file() => tempfile::tempfile(),
        temporary => temporary,
    }
}

/// Gives the file at `path` the temporary file's contents: in one step if a new file can stand in for it, else in place.
fn replace(path: &Path, temporary: &mut File) -> io::Result<()> {
    temporary.rewind()?;
    let old = path.metadata().ok();
    let new = tempfile::Builder::new().prefix(".kapsi-").make_in(folder_of(path), |path| File::create_new(path));
    let mut new = match (new, old) {
        (new, None) => new?,
        (Ok(new), Some(old)) if copy_permissions(new.as_file(), &old) => new,
        (_, Some(_)) => return io::copy(temporary, &mut File::create(path)?).map(drop),
    };
    io::copy(temporary, new.as_file_mut())?;
    new.persist(path)?;
    Ok(())
}

/// Gives a new file the owner and mode of an old one. Says whether it can then stand in for it, which it cannot if
/// the old one has other names.
fn copy_permissions(new: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 || fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
            return false;
        }
    }
    new.set_permissions(old.permissions()).is_ok()
}
