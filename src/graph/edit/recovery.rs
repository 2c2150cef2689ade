//! A copy of the unsaved edits on disk, so that they outlive a killed process.
//!
//! Each window has a journal and holds a lock beside it. A journal whose lock is free has lost its window.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result};
use crate::files::{library, write_atomic};

const VERSION: u64 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Unsaved {
    pub path: PathBuf,
    /// The text that the edits started from, to tell whether the file changed since.
    pub base: Option<String>,
    pub text: String,
}

#[derive(Default, Serialize, Deserialize)]
struct Record {
    version: u64,
    /// The main files that the window has had open.
    opened: BTreeSet<PathBuf>,
    files: Vec<Unsaved>,
}

pub struct Journal {
    path: PathBuf,
    record: Record,
    lock: Option<File>,
}

pub struct Orphan {
    pub files: Vec<Unsaved>,
    path: PathBuf,
    lock: File,
}

impl Orphan {
    pub fn discard(self) {
        remove(&self.path, Some(self.lock));
    }
}

fn lock(journal: &Path) -> std::io::Result<File> {
    let file = File::create(journal.with_extension("lock"))?;
    match file.try_lock() {
        Err(std::fs::TryLockError::WouldBlock) => Err(std::io::ErrorKind::WouldBlock.into()),
        // Some network file systems have no locks; a journal is still worth keeping there.
        _ => Ok(file),
    }
}

fn remove(journal: &Path, lock: Option<File>) {
    // One that cannot be removed is only offered again.
    _ = std::fs::remove_file(journal);
    drop(lock);
    _ = std::fs::remove_file(journal.with_extension("lock"));
}

impl Journal {
    pub fn new(folder: PathBuf) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let path = folder.join(format!("{now}-{}.json", std::process::id()));
        Self { path, record: Record { version: VERSION, ..Record::default() }, lock: None }
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn write(&mut self, files: Vec<Unsaved>) -> Result<()> {
        if files == self.record.files {
            return Ok(());
        }
        self.record.files = files;
        if self.record.files.is_empty() {
            remove(&self.path, self.lock.take());
            return Ok(());
        }
        let failed = |why: String| Diagnostic::error(format!("cannot keep a recovery copy of the edits: {why}"));
        if self.lock.is_none() {
            let made = std::fs::create_dir_all(self.folder()).and_then(|()| lock(&self.path));
            self.lock = Some(made.map_err(|error| failed(format!("{}: {error}", self.folder().display())))?);
        }
        let bytes = serde_json::to_vec(&self.record).map_err(|error| failed(error.to_string()))?;
        write_atomic(&self.path, &bytes).map_err(|error| failed(error.message))
    }

    /// The journals of dead windows that had `main` open, oldest first, and notices of those that cannot be read.
    pub fn orphans(&mut self, main: &Path) -> (Vec<Orphan>, Vec<Diagnostic>) {
        self.record.opened.insert(main.to_owned());
        let (mut orphans, mut notices) = (Vec::new(), Vec::new());
        for path in library::entries(self.folder()) {
            if path == self.path || path.extension().is_none_or(|extension| extension != "json") {
                continue;
            }
            let Ok(lock) = lock(&path) else { continue };
            match read(&path) {
                Ok(record) if record.opened.contains(main) => orphans.push(Orphan { files: record.files, path, lock }),
                Ok(_) => {}
                Err(why) => {
                    let message = format!("cannot recover the edits in {}: {why}", path.display());
                    notices.push(Diagnostic::notice(message).in_file(&path));
                }
            }
        }
        (orphans, notices)
    }
}

fn read(path: &Path) -> std::result::Result<Record, Box<dyn std::error::Error>> {
    let record: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
    match record["version"].as_u64() {
        Some(newer) if newer > VERSION => Err("a newer Lightlab wrote it".into()),
        _ => Ok(serde_json::from_value(record)?),
    }
}
