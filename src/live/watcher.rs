//! Noticing that a file has changed, however it was saved.
//!
//! The files' stamps are the truth. The system's events only say when to look, so a watch that is lost with its
//! folder costs a moment and never a save.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use notify::Watcher as _;

use crate::files::Stamp;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Watching {
    #[default]
    Off,
    /// By the system's notifications, and now and then by looking.
    Events,
    /// Only by looking, for network mounts.
    Polling,
}

pub struct Watcher {
    watching: Watching,
    events: Option<notify::RecommendedWatcher>,
    stamps: BTreeMap<PathBuf, Stamp>,
    folders: BTreeSet<PathBuf>,
}

impl Watcher {
    pub fn new(watching: Watching, on_event: impl Fn() + Send + 'static) -> Self {
        let handler = move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                on_event();
            }
        };
        let events = (watching == Watching::Events).then(|| notify::recommended_watcher(handler).ok()).flatten();
        Self { watching, events, stamps: BTreeMap::new(), folders: BTreeSet::new() }
    }

    /// How long to go without an event before looking anyway.
    pub fn interval(&self) -> Duration {
        match (self.watching, &self.events) {
            (Watching::Off, _) => Duration::MAX,
            (_, Some(_)) => Duration::from_millis(500),
            (_, None) => Duration::from_millis(150),
        }
    }

    pub fn has_changes(&self) -> bool {
        self.watching != Watching::Off && self.stamps.iter().any(|(path, stamp)| !stamp.still_holds(path))
    }

    pub fn watch(&mut self, stamps: BTreeMap<PathBuf, Stamp>) {
        self.stamps = stamps;
        let Some(events) = &mut self.events else { return };
        // Folders, since editors replace files; and for a link, its target's folder too.
        let targets =
            self.stamps.iter().filter(|(_, stamp)| stamp.exists()).filter_map(|(path, _)| path.canonicalize().ok());
        let files: Vec<PathBuf> = self.stamps.keys().cloned().chain(targets).collect();
        let folders: BTreeSet<&Path> = files.iter().filter_map(|file| file.parent()).collect();
        let folders: BTreeSet<PathBuf> = folders.into_iter().filter_map(|folder| folder.canonicalize().ok()).collect();
        for gone in self.folders.difference(&folders) {
            _ = events.unwatch(gone);
        }
        // All again, as a folder may have been replaced. One that cannot be watched is still looked at.
        for folder in &folders {
            _ = events.watch(folder, notify::RecursiveMode::NonRecursive);
        }
        self.folders = folders;
    }
}
