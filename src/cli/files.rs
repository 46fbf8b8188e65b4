//! Reading sources from files and standard input.

use crate::Failure;
use kapsi::Source;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Reads up to a byte more than `limit`, which is enough for the library to refuse it.
fn read(name: String, from: impl Read, limit: u64) -> io::Result<Source> {
    let mut bytes = Vec::new();
    from.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(Source::new(name, bytes))
}

fn open(path: &Path, limit: u64) -> io::Result<Source> {
    let source = read(path.display().to_string(), File::open(path)?, limit)?;
    Ok(source.with_identity(path.canonicalize().as_deref().unwrap_or(path).to_string_lossy()))
}

pub fn source(path: &Path, limit: u64) -> Result<Source, Failure> {
    let source =
        if path == Path::new("-") { read("<stdin>".into(), io::stdin().lock(), limit) } else { open(path, limit) };
    source.map_err(|error| Failure::Usage(format!("cannot read {path:?}: {error}")))
}

/// The file that the source `from` imports as `path`, which may have Windows's separators.
pub fn import(from: &str, path: &str, limit: u64) -> Result<Option<Source>, String> {
    let folder = Path::new(from).parent().unwrap_or(Path::new(""));
    for mut file in [path, &path.replace('\\', "/")].map(|path| folder.join(path)) {
        // A chain of imports through `..` would otherwise make ever longer names.
        if file.as_os_str().len() > 200 {
            file = file.canonicalize().unwrap_or(file);
        }
        match open(&file, limit) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            opened => return opened.map(Some).map_err(|error| error.to_string()),
        }
    }
    Ok(None)
}

/// The files and then the texts.
pub fn program(files: &[PathBuf], texts: &[OsString], limit: u64) -> Result<Vec<Source>, Failure> {
    let name = |index: usize| if texts.len() == 1 { "<-e>".to_owned() } else { format!("<-e {}>", index + 1) };
    let texts = texts.iter().enumerate().map(|(index, text)| Ok(Source::new(name(index), text.as_encoded_bytes())));
    files.iter().map(|path| source(path, limit)).chain(texts).collect()
}

/// Refuses an output file that would replace a source, or that has the name of a format which kapsi does not write.
pub fn check_output(output: Option<&Path>, sources: &[PathBuf]) -> Result<(), Failure> {
    let Some(output) = output else { return Ok(()) };
    if output
        .canonicalize()
        .is_ok_and(|real| sources.iter().any(|source| source.canonicalize().is_ok_and(|own| own == real)))
    {
        return Err(Failure::Usage(format!("{output:?} is a source of the program; choose another file for -o")));
    }
    match output.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if ["png", "pdf", "jpg", "jpeg", "gif"].iter().any(|&own| extension == own) => {
            Err(Failure::Usage(format!("cannot write {output:?}; write an .svg, and convert that")))
        }
        _ => Ok(()),
    }
}
