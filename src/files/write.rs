//! Writes that leave the old file or the new one, never half of either.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use tempfile::NamedTempFile;

use super::library;
use crate::diagnostic::{Diagnostic, Result};

/// Held for reading while a temporary file exists.
static WRITING: RwLock<()> = RwLock::new(());

/// Replaces the file in one step, making its folder if need be. A symbolic link is followed, not replaced.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<()> {
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let write = || -> io::Result<()> {
        let (mut temporary, target) = temporary_beside(path)?;
        temporary.write_all(bytes)?;
        if let Ok(metadata) = target.metadata() {
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        temporary.as_file().sync_data()?;
        temporary.persist(target)?;
        Ok(())
    };
    write().map_err(|error| cannot_write(path, &error))
}

/// Finds out before a long run whether its result could be saved.
pub fn check_writable(path: &Path) -> Result<()> {
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    temporary_beside(path).map(drop).map_err(|error| cannot_write(path, &error))
}

/// Waits for the writes under way and holds back new ones. For use just before the process exits.
pub fn finish_writes() -> RwLockWriteGuard<'static, ()> {
    WRITING.write().unwrap_or_else(PoisonError::into_inner)
}

fn temporary_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    if library::is_embedded(path) {
        return Err(io::Error::other("it is built into the program; copy it out first"));
    }
    let target = path.canonicalize().unwrap_or_else(|_| super::absolute(path));
    match target.metadata() {
        Ok(metadata) if !metadata.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(metadata) if metadata.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened by hand so that the file gets the usual permissions, not a temporary file's private ones.
    let temporary =
        tempfile::Builder::new().prefix(".lightlab-").make_in(folder, |path| std::fs::File::create_new(path))?;
    Ok((temporary, target))
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", path.display())).in_file(path)
}
