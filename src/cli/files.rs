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

pub fn source(path: &Path, limit: u64) -> Result<Source, Failure> {
    let source = match path.to_str() {
        Some("-") => read("<stdin>".into(), io::stdin().lock(), limit),
        _ => File::open(path).and_then(|file| read(path.display().to_string(), file, limit)),
    };
    source.map_err(|error| Failure::Usage(format!("cannot read {path:?}: {error}")))
}

/// The files and then the texts; standard input if there is neither.
pub fn program(files: &[PathBuf], texts: &[OsString], limit: u64) -> Result<Vec<Source>, Failure> {
    if files.is_empty() && texts.is_empty() {
        return Ok(vec![source(Path::new("-"), limit)?]);
    }
    let name = |index: usize| if texts.len() == 1 { "<-e>".to_owned() } else { format!("<-e {}>", index + 1) };
    let texts = texts.iter().enumerate().map(|(index, text)| Ok(Source::new(name(index), text.as_encoded_bytes())));
    files.iter().map(|path| source(path, limit)).chain(texts).collect()
}
