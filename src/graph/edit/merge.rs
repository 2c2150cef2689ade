//! Joining the editor's changes with those made outside.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Conflict;
use super::rewrite::apply_difference;
use crate::files::ron_text;

impl Conflict<'_> {
    /// The file on disk with the editor's changes made in it, unless the two sides disagree about a value.
    pub fn merged<T: Serialize + DeserializeOwned + PartialEq>(&self) -> Option<String> {
        let read = |text: &str| ron_text::options().from_str::<T>(text).ok();
        let (base, mine, theirs) = (read(self.base)?, read(self.mine)?, read(self.theirs)?);
        let merged = apply_difference(self.theirs, &base, &mine).ok()?;
        let other_way = apply_difference(self.mine, &base, &theirs).ok()?;
        (read(&merged)? == read(&other_way)?).then_some(merged)
    }
}
