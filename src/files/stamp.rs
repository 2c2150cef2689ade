//! Telling whether a file has changed since it was read.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::{Duration, SystemTime};

/// Some file systems keep times no finer than this, so a newer file is known by its content too.
const COARSEST_CLOCK: Duration = Duration::from_secs(3);
const LARGEST_HASHED_FILE: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// `None` for a file that is missing.
    facts: Option<Facts>,
    content: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Facts {
    length: u64,
    modified: Option<SystemTime>,
    /// Differs when another file was moved into its place.
    created: Option<SystemTime>,
}

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let facts = facts(path);
        let is_recent = |time: SystemTime| !time.elapsed().is_ok_and(|age| age > COARSEST_CLOCK);
        let is_doubtful = facts
            .as_ref()
            .is_some_and(|facts| facts.length <= LARGEST_HASHED_FILE && facts.modified.is_none_or(is_recent));
        Self { facts, content: if is_doubtful { content(path) } else { None } }
    }

    pub fn still_holds(&self, path: &Path) -> bool {
        self.facts == facts(path) && (self.content.is_none() || self.content == content(path))
    }

    pub fn exists(&self) -> bool {
        self.facts.is_some()
    }
}

fn facts(path: &Path) -> Option<Facts> {
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    Some(Facts { length: metadata.len(), modified: metadata.modified().ok(), created: metadata.created().ok() })
}

fn content(path: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    std::fs::read(path).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}
