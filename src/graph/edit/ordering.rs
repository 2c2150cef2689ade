//! Whether a new wire leaves the nodes with an order to run in.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::Project;
use super::sink::{Sink, Socket, sockets, wires};
use crate::graph::document::{INPUTS_NODE, Node, Wire};

/// For each output of a subgraph's file, the inputs that it depends on.
type Known<'a> = HashMap<(&'a Path, &'a str), Vec<String>>;

/// Why a wire cannot be ordered.
#[derive(Debug, PartialEq, Eq)]
pub struct Disorder {
    pub reason: String,
    /// The same wire would work as `@prev`.
    pub is_cycle: bool,
}

impl Project {
    pub fn check_order(&self, path: &Path, sink: &Sink, source: Wire<'_>) -> Result<(), Disorder> {
        let refuse = |reason: String| Err(Disorder { reason, is_cycle: false });
        let (Some(document), Sink::Node(name, socket)) = (self.document(path), sink) else { return Ok(()) };
        let is_update = matches!(socket, Socket::Update(_));
        if source.previous {
            return if is_update { refuse("last frame's value cannot be updated".into()) } else { Ok(()) };
        }
        let others: Vec<_> = wires(document).into_iter().filter(|(other, _)| other != sink).collect();
        let updater = |value: Wire<'_>| {
            let mut updates = others.iter().filter(|(other, _)| matches!(other, Sink::Node(_, Socket::Update(_))));
            updates.find(|(_, wire)| *wire == value).map(|(other, _)| other)
        };
        if let (true, Some(Sink::Node(other, socket))) = (is_update, updater(source)) {
            let port = socket.port();
            return refuse(format!("`{other}` already updates `{source}`; update `{other}.{port}` to come after it"));
        }
        let known = &mut Known::new();
        let (upstream, _) = self.upstream(path, vec![source], Some(sink), known);
        if upstream.contains(sink) {
            let reason = format!("this would make a cycle: `{source}` already depends on `{name}`");
            return Err(Disorder { reason, is_cycle: true });
        }
        if !matches!(document.nodes.get(name), Some(Node::Compute(_) | Node::Raster(_))) {
            return Ok(());
        }
        let own = others.iter().filter(|(other, _)| other.node() == Some(name)).map(|(_, wire)| *wire);
        let read: Vec<_> = own.chain([source]).collect();
        let (before, _) = self.upstream(path, read.clone(), None, known);
        let is_overwritten = |value: &Wire<'_>| updater(*value).filter(|update| before.contains(update));
        match read.iter().find_map(|value| Some((value, is_overwritten(value)?.node()?))) {
            Some((value, other)) if *value == source || upstream.iter().any(|it| it.node() == Some(other)) => refuse(
                format!("`{name}` would have to read `{value}` before `{other}` updates it, yet run after `{other}`"),
            ),
            _ => Ok(()),
        }
    }

    /// The sinks and the graph inputs that these values depend on within a frame. `planned` counts as wired.
    fn upstream<'a>(
        &'a self,
        path: &'a Path,
        mut waiting: Vec<Wire<'a>>,
        planned: Option<&Sink>,
        known: &mut Known<'a>,
    ) -> (HashSet<Sink>, Vec<String>) {
        let (mut sinks, mut inputs) = (HashSet::new(), Vec::new());
        let Some(document) = self.document(path) else { return (sinks, inputs) };
        while let Some(wire) = waiting.pop() {
            if wire.node == INPUTS_NODE && !wire.previous {
                inputs.push(wire.port.to_owned());
            }
            let Some(node) = document.nodes.get(wire.node).filter(|_| !wire.previous) else { continue };
            let needed = self.inner(path, wire.node).map(|inner| self.inputs_behind(inner, wire.port, known));
            let mut all: Vec<_> = sockets(node).into_iter().map(|(socket, text)| (socket, text.as_str())).collect();
            if let Some(Sink::Node(name, socket)) = planned
                && name == wire.node
            {
                all.push((socket.clone(), ""));
            }
            for (socket, text) in all {
                let matters = match (&socket, &needed) {
                    (Socket::Case { port, .. }, _) => port == wire.port,
                    (_, Some(needed)) => needed.iter().any(|input| input == socket.port()),
                    _ => true,
                };
                if matters && sinks.insert(Sink::Node(wire.node.to_owned(), socket)) {
                    waiting.extend(Wire::parse(text));
                }
            }
        }
        (sinks, inputs)
    }

    fn inputs_behind<'a>(&'a self, path: &'a Path, output: &'a str, known: &mut Known<'a>) -> Vec<String> {
        if let Some(inputs) = known.get(&(path, output)) {
            return inputs.clone();
        }
        // Entered first, so that a graph that includes itself ends the search.
        known.insert((path, output), Vec::new());
        let source = self.document(path).and_then(|document| Wire::parse(document.outputs.get(output)?).ok());
        let (_, mut inputs) = self.upstream(path, source.into_iter().collect(), None, known);
        inputs.sort();
        inputs.dedup();
        known.insert((path, output), inputs.clone());
        inputs
    }
}
