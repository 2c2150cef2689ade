//! Hashes of the files and settings that a result depends on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::files::{Files, absolute, library};

/// The SHA-256 of each file. A shipped file is named from the library on, as in `graphs/gi.ron`. A file that was looked
/// for and not found has no hash: making it would change the result.
pub type FileHashes = BTreeMap<String, Option<String>>;

/// Reads each file once.
#[derive(Default)]
pub struct Hasher(FileHashes);

impl Hasher {
    pub fn files(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> FileHashes {
        let name = |path: PathBuf| library::relative(&path).unwrap_or(&path).to_string_lossy().into_owned();
        let names = paths.into_iter().map(|path| name(absolute(path.as_ref())));
        names.map(|name| (name.clone(), self.of(&name).clone())).collect()
    }

    pub fn still_match(&mut self, hashes: &FileHashes) -> bool {
        hashes.iter().all(|(name, hash)| self.of(name) == hash)
    }

    fn of(&mut self, name: &str) -> &Option<String> {
        // Joining leaves an absolute name as it is.
        let hash = || Files::default().read(&library::path(name)).ok().map(|bytes| hash(&bytes));
        self.0.entry(name.to_owned()).or_insert_with(hash)
    }
}

/// A short name for a value, which differs between versions of the program.
pub fn key(value: &impl Serialize) -> String {
    let text = serde_json::json!([env!("CARGO_PKG_VERSION"), value]).to_string();
    hash(text.as_bytes())[..20].to_owned()
}

fn hash(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
