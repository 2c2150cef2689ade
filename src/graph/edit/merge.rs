//! Joining the editor's changes with those made outside.

use super::Conflict;
use super::rewrite::apply_difference;
use crate::graph::document::Document;

impl Conflict<'_> {
    /// The file on disk with the editor's changes made in it, unless the two sides disagree about a value.
    pub fn merged(&self) -> Option<String> {
        let read = |text: &str| Document::parse(self.path, text).ok();
        let (base, mine, theirs) = (read(self.base)?, read(self.mine)?, read(self.theirs)?);
        let merged = apply_difference(self.theirs, &base, &mine).ok()?;
        let other_way = apply_difference(self.mine, &base, &theirs).ok()?;
        (read(&merged)? == read(&other_way)?).then_some(merged)
    }
}
