//! Keeps what was read for the last version of a scene, so that editing a light does not read the models again.

use std::any::Any;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use crate::diagnostic::Result;
use crate::files::Files;

/// File systems round times by up to this, so a file that is so young could change again unnoticed.
const TIME_RESOLUTION: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Cache(HashMap<String, Entry>);

struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    sources: Vec<(PathBuf, Option<Stamp>)>,
    is_trusted: bool,
    /// Since the last sweep.
    is_used: bool,
}

type Stamp = (u64, SystemTime);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Cache {
    /// `key` stands for all that `make` depends on besides files. Those files count as read from `files` either way.
    pub fn get<T: Any + Send + Sync>(
        &mut self,
        key: String,
        files: &Files,
        make: impl FnOnce(&Files) -> Result<T>,
    ) -> Result<Arc<T>> {
        let watch = |sources: &[(PathBuf, Option<Stamp>)]| sources.iter().for_each(|(path, _)| _ = files.exists(path));
        if let Some(entry) = self.0.get_mut(&key)
            && (entry.is_used || entry.is_trusted && entry.sources.iter().all(|(path, old)| stamp(path) == *old))
            && let Ok(value) = entry.value.clone().downcast()
        {
            watch(&entry.sources);
            entry.is_used = true;
            return Ok(value);
        }
        let (own_files, settled) = (Files::default(), SystemTime::now() - TIME_RESOLUTION);
        let made = make(&own_files);
        let sources: Vec<_> = own_files.touched().into_iter().map(|path| (path.clone(), stamp(&path))).collect();
        watch(&sources);
        let value = Arc::new(made?);
        let is_trusted = sources.iter().all(|(_, stamp)| stamp.is_none_or(|(_, modified)| modified < settled));
        self.0.insert(key, Entry { value: value.clone(), sources, is_trusted, is_used: true });
        Ok(value)
    }

    /// Ends one load. After a good one, what it did not use is forgotten.
    pub fn sweep(&mut self, succeeded: bool) {
        self.0.retain(|_, entry| std::mem::take(&mut entry.is_used) || !succeeded);
    }
}
