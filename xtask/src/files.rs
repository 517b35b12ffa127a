//! Writing the files that the engine generates, and naming them.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::Result;
use walkdir::WalkDir;

/// Whether to mend what is out of date, or only to say so.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Rewrite it.
    Update,
    /// Fail, and name the command that rewrites it.
    Check,
}

/// Writes a file, and the folders that it needs.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    Ok(tszoo::io::write_whole(path, content)?)
}

pub(crate) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    for entry in WalkDir::new(from).into_iter().flatten().filter(|entry| entry.path().is_file()) {
        write(&to.join(entry.path().strip_prefix(from)?), fs::read(entry.path())?)?;
    }
    Ok(())
}

/// A stamp, by which a later run knows whether anything has changed.
pub(crate) fn hash(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

pub(crate) fn holds(file: &Path, text: &str) -> bool {
    fs::read_to_string(file).is_ok_and(|old| old == text)
}

/// A relative path as messages, links and archives write it on every system.
pub(crate) fn with_slashes(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}
