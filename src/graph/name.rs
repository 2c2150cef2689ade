//! How a graph is named on the command line: a file or a shipped name, then `@variant,variant`.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result, unknown};
use crate::files::{Files, absolute, library};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraphName {
    /// Absolute. The file may be missing, so that it can be watched for.
    pub path: PathBuf,
    pub variants: Vec<String>,
}

impl GraphName {
    /// A relative file is taken from `folder`. A file wins over a shipped name, and a folder means its `graph.ron`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self> {
        let is_file = |name: &str| folder.join(name).is_file();
        let split = text.rsplit_once('@').filter(|(_, list)| !is_file(text) && !list.contains(['/', '\\']));
        let (name, list) = split.unwrap_or((text, ""));
        let variants =
            list.split([',', '@']).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();

        let name = if is_file(name) { name.to_owned() } else { name.replace('\\', "/") };
        let given = folder.join(&name);
        let stem = name.strip_suffix(".ron").unwrap_or(&name);
        let shipped = library::path(&format!("graphs/{stem}.ron"));
        let found =
            [given.clone(), shipped, given.join("graph.ron")].into_iter().find(|path| Files::default().exists(path));
        match found {
            None if stem == name && !name.contains(['/', '.']) => {
                Err(Diagnostic::error(unknown("graph", &name, shipped_names())))
            }
            found => Ok(Self { path: absolute(&found.unwrap_or(given)), variants }),
        }
    }
}

impl fmt::Display for GraphName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match library::relative(&self.path).and_then(|path| path.strip_prefix("graphs").ok()) {
            Some(shipped) => shipped.with_extension("").display().fmt(out)?,
            None => self.path.display().fmt(out)?,
        }
        if self.variants.is_empty() { Ok(()) } else { write!(out, "@{}", self.variants.join(",")) }
    }
}

/// The shipped graphs at the top of the library.
pub fn shipped_names() -> Vec<String> {
    let files = library::entries(&library::path("graphs")).into_iter();
    files.filter_map(|path| Some(path.file_name()?.to_str()?.strip_suffix(".ron")?.to_owned())).collect()
}
