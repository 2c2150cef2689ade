//! Lossless edits of a graph file.

mod recovery;
mod rewrite;
mod syntax;
mod workspace;

pub use rewrite::{rewrite, to_text};
pub use workspace::{Conflict, Workspace};
