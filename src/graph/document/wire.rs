//! The text that names a value: `node.port@prev`.

use std::fmt;

/// The node name under which a graph's own inputs appear.
pub const INPUTS_NODE: &str = "in";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wire<'a> {
    pub node: &'a str,
    /// Empty for a state or an image.
    pub port: &'a str,
    pub previous: bool,
}

impl<'a> Wire<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let (value, previous) = match text.trim().split_once('@') {
            None => (text.trim(), false),
            Some((value, "prev")) => (value, true),
            Some((_, other)) => return Err(format!("unknown suffix `@{other}`; did you mean `@prev`?")),
        };
        let (node, port) = value.split_once('.').unwrap_or((value, ""));
        if node.is_empty() {
            return Err("the wire is not connected; write \"node.port\"".into());
        }
        Ok(Self { node, port, previous })
    }
}

impl fmt::Display for Wire<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.port.is_empty() { "" } else { "." };
        write!(out, "{}{dot}{}{}", self.node, self.port, if self.previous { "@prev" } else { "" })
    }
}
