//! Renaming and removing named things. References follow, in the graph's own file and in those around it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::Project;
use super::names::{Item, expressions, mentions, rekey};
use super::sink::{rewire, sockets};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::ron_text::Named;
use crate::graph::document::{Document, INPUTS_NODE, Node, Subgraph, Wire};

/// Takes a graph's file, one of its nodes and a name, and says whether the node's shader has such a uniform member.
pub type HasMember<'a> = &'a dyn Fn(&Path, &str, &str) -> bool;

impl Project {
    pub fn rename(&mut self, path: &Path, item: Item, old: &str, new: &str, has_member: HasMember<'_>) -> Result<()> {
        if old == new {
            return Ok(());
        }
        item.check_name(self.document_mut(path)?, new)?;
        if item == Item::Param {
            self.rename_in_expressions(path, old, new, has_member)?;
        }
        self.retarget(path, item, old, Some(new))
    }

    /// Readers of a removed node's updates, and of what it hands `through`, are wired to the value before it.
    pub fn remove(&mut self, path: &Path, item: Item, name: &str) -> Result<()> {
        self.retarget(path, item, name, None)
    }

    fn retarget(&mut self, path: &Path, item: Item, old: &str, new: Option<&str>) -> Result<()> {
        self.retarget_settings(path, item, old, new);
        for (outer, node) in self.users(path) {
            retarget_outside(self.document_mut(&outer)?, &node, item, old, new);
        }
        if item == Item::Variant && path == self.main {
            retarget_list(&mut self.variants, old, new);
        }
        let document = self.document_mut(path)?;
        match item {
            Item::Node => retarget_node(document, old, new),
            Item::Input => {
                retarget_port(document, INPUTS_NODE, old, new);
                rekey(&mut document.inputs, old, new);
            }
            Item::Param => rekey(&mut document.params, old, new),
            Item::Output => rekey(&mut document.outputs, old, new),
            Item::Variant => rekey(&mut document.variants, old, new),
            Item::View => rekey(&mut document.views, old, new),
            Item::Counter => rekey(&mut document.counters, old, new),
            Item::Pick => rekey(&mut document.picks, old, new),
        }
        Ok(())
    }

    /// The subgraph nodes that are instances of this file, each with the file that holds it.
    fn users(&self, path: &Path) -> Vec<(PathBuf, String)> {
        let nodes = self.documents().flat_map(|(outer, it)| it.nodes.keys().map(move |node| (outer, node)));
        let users = nodes.filter(|(outer, node)| self.inner(outer, node) == Some(path));
        users.map(|(outer, node)| (outer.to_owned(), node.clone())).collect()
    }

    /// Mends the names such as `probes.rate` by which variants, subgraph nodes and the user set parameters.
    pub(super) fn retarget_settings(&mut self, path: &Path, item: Item, old: &str, new: Option<&str>) {
        let before = self.clone();
        // `None` drops the setting.
        let follow = |start: &Path, name: &str| {
            let mut parts: Vec<&str> = name.split('.').collect();
            let (mut file, last) = (Some(start), parts.len() - 1);
            for (index, part) in parts.iter_mut().enumerate() {
                let is_it =
                    file == Some(path) && *part == old && item == [Item::Node, Item::Param][usize::from(index == last)];
                file = file.and_then(|file| before.inner(file, part));
                if is_it {
                    *part = new?;
                }
            }
            Some(parts.join("."))
        };
        fn mend<T>(map: &mut Named<T>, follow: impl Fn(&str) -> Option<String>) {
            map.0 = map.drain(..).filter_map(|(name, value)| Some((follow(&name)?, value))).collect();
        }
        for (file, graph) in &mut self.graphs {
            for variant in graph.document.variants.values_mut() {
                mend(&mut variant.set, |name| follow(file, name));
            }
            for (name, node) in graph.document.nodes.iter_mut() {
                if let (Node::Subgraph(subgraph), Some(inner)) = (node, before.inner(file, name)) {
                    mend(&mut subgraph.set, |name| follow(inner, name));
                    mend(&mut subgraph.params, |name| follow(inner, name));
                }
            }
        }
        let values = std::mem::take(&mut self.values).into_iter();
        self.values = values.filter_map(|(name, value)| Some((follow(&before.main, &name)?, value))).collect();
    }

    /// Goes on into the subgraphs that take the parameter from around them. Shaders keep their own names.
    fn rename_in_expressions(&mut self, path: &Path, old: &str, new: &str, has_member: HasMember<'_>) -> Result<()> {
        let (mut waiting, mut seen) = (vec![path.to_owned()], HashSet::new());
        while let Some(file) = waiting.pop() {
            let Some(document) = self.document(&file).filter(|_| seen.insert(file.clone())) else { continue };
            let inherits = |inner: &&Path| self.document(inner).is_some_and(|it| !it.params.contains_key(old));
            let inner = document.nodes.keys().filter_map(|node| self.inner(&file, node)).filter(inherits);
            waiting.extend(inner.map(Path::to_owned));
            let document = self.document_mut(&file)?;
            let before = document.nodes.clone();
            for (name, node) in document.nodes.iter_mut() {
                for expression in expressions(node) {
                    for range in mentions(expression, old).into_iter().rev() {
                        expression.replace_range(range, new);
                    }
                }
                let (Node::Compute(pass) | Node::Raster(pass)) = node else { continue };
                if has_member(&file, name, old) && !pass.params.contains_key(old) {
                    pass.params.insert(old.to_owned(), new.to_owned());
                }
                if pass.params.get(new).is_some_and(|expression| expression == new) && has_member(&file, name, new) {
                    pass.params.shift_remove(new);
                }
            }
            if document.params.contains_key(new) && document.nodes != before {
                let message = format!("{} uses `{old}` and has a `{new}` of its own", file.display());
                return Err(Diagnostic::error(message));
            }
        }
        Ok(())
    }
}

fn retarget_node(document: &mut Document, old: &str, new: Option<&str>) {
    let node = document.nodes.get(old).cloned();
    rekey(&mut document.nodes, old, new);
    rekey(&mut document.positions, old, new);
    rewire(document, |_, wire| {
        (wire.node == old).then(|| match new {
            Some(node) => Wire { node, ..wire }.to_string(),
            None => match node.as_ref().and_then(|node| handed_on(node, wire.port)).filter(|it| it.node != old) {
                Some(before) => Wire { previous: wire.previous || before.previous, ..before }.to_string(),
                None => String::new(),
            },
        })
    });
}

/// The value that a port offers while its node is off.
fn handed_on<'a>(node: &'a Node, port: &str) -> Option<Wire<'a>> {
    let input = match node {
        Node::Compute(pass) | Node::Raster(pass) if pass.updates.contains_key(port) => port,
        Node::Compute(pass) | Node::Raster(pass) => pass.through.get(port)?,
        Node::Subgraph(subgraph) => subgraph.through.get(port)?,
        _ => return None,
    };
    sockets(node).into_iter().find(|(socket, _)| socket.port() == input).and_then(|(_, text)| Wire::parse(text).ok())
}

fn retarget_port(document: &mut Document, node: &str, old: &str, new: Option<&str>) {
    rewire(document, |_, wire| {
        let renamed = || new.map(|port| Wire { port, ..wire }.to_string()).unwrap_or_default();
        (wire.node == node && wire.port == old).then(renamed)
    });
}

/// Mends a subgraph node whose file changed.
fn retarget_outside(document: &mut Document, node: &str, item: Item, old: &str, new: Option<&str>) {
    let retarget_values = |map: &mut Named<String>| {
        map.retain(|_, value| value != old || new.inspect(|new| *value = (*new).to_owned()).is_some());
    };
    let Some(Node::Subgraph(subgraph)) = document.nodes.get_mut(node) else { return };
    let Subgraph { inputs, through, repeat, variants, .. } = &mut **subgraph;
    let carry = repeat.iter_mut().map(|repeat| &mut repeat.carry);
    match item {
        Item::Input => {
            carry.chain([inputs]).for_each(|map| rekey(map, old, new));
            retarget_values(through);
        }
        Item::Output => {
            rekey(through, old, new);
            carry.for_each(retarget_values);
            retarget_port(document, node, old, new);
        }
        Item::Variant => retarget_list(variants, old, new),
        _ => {}
    }
}

fn retarget_list(names: &mut Vec<String>, old: &str, new: Option<&str>) {
    names.retain_mut(|name| name != old || new.inspect(|new| *name = (*new).to_owned()).is_some());
}
