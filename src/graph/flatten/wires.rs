//! Following each wire through subgraphs, switches, repeats and nodes that are off, to the value that it carries.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::scopes::{Instance, Round, Scope, Scopes};
use super::{Declared, FlatPort, Origin, Role, Value};
use crate::diagnostic::{Diagnostic, Result, unknown};
use crate::files::ron_text::Named;
use crate::graph::document::{INPUTS_NODE, Node, Repeat, Wire};
use crate::graph::source::Source;

/// A point on the way from a wire to its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Point<'a> {
    /// A wire's text, and the keys that lead to it in its scope's file.
    Wire { scope: usize, text: &'a str, keys: [&'a str; 5] },
    /// What a round of a node is given on a port.
    Given(Round, &'a str),
    /// What a round of a node offers on a port.
    Offered(Round, &'a str),
}

enum Next<'a> {
    Point(Point<'a>),
    /// The same, a frame earlier.
    Earlier(Point<'a>),
    Value(Value),
}

fn wire<'a>(scope: usize, text: &'a str, path: &[&'a str]) -> Point<'a> {
    Point::Wire { scope, text, keys: std::array::from_fn(|index| path.get(index).copied().unwrap_or("")) }
}

struct Follower<'a> {
    scopes: &'a [Scope],
    known: HashMap<Point<'a>, Value>,
}

impl Scopes<'_> {
    /// Wires up a scope and all that were added after it, and returns its outputs.
    pub fn connect(&mut self, first: usize) -> Result<IndexMap<String, Value>> {
        let mut follower = Follower { scopes: &self.scopes, known: HashMap::new() };
        let graph = &mut self.graph;
        for (index, scope) in self.scopes.iter().enumerate().skip(first) {
            let document = &scope.source.document;
            for (node, (key, written)) in document.nodes.iter().enumerate() {
                let last = follower.last_round(index, node);
                for (round, member) in follower.members(last).iter().enumerate() {
                    if let Node::Compute(pass) | Node::Raster(pass) = written {
                        let flat = &mut graph.passes[*member];
                        flat.ports = follower.pass_ports(Round { round, ..last })?;
                        let source = pass
                            .threads_from
                            .as_ref()
                            .map(|from| wire(index, &from.source, &["nodes", key, "threads_from"]));
                        flat.threads_from = source.map(|source| follower.follow(source)).transpose()?;
                        for (port, FlatPort { name, role }) in flat.ports.iter().enumerate().filter(|_| flat.is_on) {
                            let value = if let Role::Input(value) = role {
                                *value
                            } else {
                                Origin::Port { pass: *member, port }.into()
                            };
                            graph.ports.insert(format!("{}.{name}", flat.name()), value);
                        }
                    }
                }
                for (port, point) in follower.node_ports(last)? {
                    let name = Wire { node: key, port, previous: false };
                    let value = follower.follow(point)?;
                    graph.ports.insert(format!("{}{name}", scope.prefix), value);
                    graph.ports.insert(format!("{}{name}", scope.plain_prefix), value);
                }
            }
            follower.declare(index, "views", &document.views, |view| &view.source, &mut graph.views)?;
            follower.declare(index, "counters", &document.counters, |counter| &counter.source, &mut graph.counters)?;
            follower.declare(index, "picks", &document.picks, |pick| &pick.source, &mut graph.picks)?;
        }
        let outputs = self.scopes[first].source.document.outputs.iter();
        outputs
            .map(|(name, text)| Ok((name.clone(), follower.follow(wire(first, text, &["outputs", name]))?)))
            .collect()
    }
}

impl<'a> Follower<'a> {
    fn follow(&mut self, start: Point<'a>) -> Result<Value> {
        // A loop, since a long chain of nodes that are off would overflow the stack.
        let mut way: IndexSet<Point<'a>> = IndexSet::new();
        let mut goes_back = Vec::new();
        let mut point = start;
        let mut value = loop {
            if let Some(value) = self.known.get(&point) {
                break *value;
            }
            if let (seen, false) = way.insert_full(point) {
                return Err(self.cycle(way.iter().skip(seen)));
            }
            let next = self.next(point)?;
            goes_back.push(matches!(next, Next::Earlier(_)));
            match next {
                Next::Point(next) | Next::Earlier(next) => point = next,
                Next::Value(value) => break value,
            }
        };
        for (point, goes_back) in way.into_iter().zip(goes_back).rev() {
            if goes_back && std::mem::replace(&mut value.previous, true) {
                return Err(self.error(point, "this is last frame's value already; `@prev` goes back only one frame"));
            }
            self.known.insert(point, value);
        }
        Ok(value)
    }

    fn next(&self, point: Point<'a>) -> Result<Next<'a>> {
        match point {
            Point::Wire { scope, text, .. } => self.across_wire(scope, text).map_err(|why| self.error(point, &why)),
            Point::Given(round, port) => Ok(Next::Point(self.given(round, port))),
            Point::Offered(round, port) => Ok(self.offered(round, port)),
        }
    }

    fn across_wire(&self, index: usize, text: &'a str) -> std::result::Result<Next<'a>, String> {
        let Wire { node, port, previous } = Wire::parse(text)?;
        let scope = &self.scopes[index];
        let document = &scope.source.document;
        let go = if previous { Next::Earlier } else { Next::Point };
        if node == INPUTS_NODE {
            let input = document.inputs.get(port).ok_or_else(|| unknown("input", port, document.inputs.keys()))?;
            let is_wired =
                |round: &Round| matches!(self.node(*round).1, Node::Subgraph(outer) if outer.inputs.contains_key(port));
            return match (scope.fed.get(port), scope.parent.filter(is_wired), &input.default) {
                (Some(value), ..) if !(previous && value.previous) => {
                    Ok(Next::Value(Value { previous: previous || value.previous, ..*value }))
                }
                (None, Some(round), _) => Ok(go(Point::Given(round, port))),
                (None, None, Some(default)) => Ok(go(wire(index, default, &["inputs", port, "default"]))),
                _ => Err(format!("nothing feeds `{text}`")),
            };
        }
        let node_index =
            document.nodes.get_index_of(node).ok_or_else(|| unknown("node", node, document.nodes.keys()))?;
        let last = self.last_round(index, node_index);
        let ports = self.offered_ports(last);
        match (ports.contains(&port), port) {
            (true, _) => Ok(go(Point::Offered(last, port))),
            (false, _) if ports == [""] => Err(format!("`{node}` has no ports; write \"{node}\"")),
            (false, "") => Err(format!("name a port of `{node}`: {}", ports.join(", "))),
            (false, _) => Err(format!("`{node}` offers no such port: {}", unknown("output", port, ports))),
        }
    }

    fn given(&self, round: Round, port: &'a str) -> Point<'a> {
        let (key, node) = self.node(round);
        let (inputs, updates, repeat) = match node {
            Node::Compute(pass) | Node::Raster(pass) => (&pass.inputs, Some(&pass.updates), &pass.repeat),
            Node::Subgraph(inner) => (&inner.inputs, None, &inner.repeat),
            _ => unreachable!("only passes and subgraphs are given values"),
        };
        let update = updates.and_then(|updates| updates.get(port));
        let (text, field) = update.map_or_else(|| (&inputs[port], "inputs"), |text| (text, "updates"));
        let carried = repeat.as_ref().and_then(|repeat| repeat.carry.get(port));
        let chained = || updates?.iter().find(|(_, updated)| *updated == text).map(|(update, _)| update);
        match (round.round.checked_sub(1), carried.or_else(chained)) {
            (Some(before), Some(output)) => Point::Offered(Round { round: before, ..round }, output),
            _ => wire(round.scope, text, &["nodes", key, field, port]),
        }
    }

    fn offered(&self, round: Round, port: &'a str) -> Next<'a> {
        let handed_on = |through: &'a Named<String>, repeat: &'a Option<Repeat>| {
            let carried = || repeat.as_ref()?.carry.iter().find(|(_, output)| *output == port).map(|(input, _)| input);
            through.get(port).or_else(carried).map(String::as_str)
        };
        match (self.node(round), &self.scopes[round.scope].instances[round.node]) {
            ((_, Node::Compute(pass) | Node::Raster(pass)), Instance::Rounds { members, is_on }) => {
                let updated = pass.updates.contains_key(port).then_some(port);
                match updated.or(handed_on(&pass.through, &pass.repeat)).filter(|_| !is_on) {
                    Some(input) => Next::Point(Point::Given(round, input)),
                    None => {
                        let index =
                            pass.outputs.keys().chain(pass.updates.keys()).take_while(|name| *name != port).count();
                        Next::Value(Origin::Port { pass: members[round.round], port: pass.inputs.len() + index }.into())
                    }
                }
            }
            ((_, Node::Subgraph(inner)), Instance::Rounds { members, is_on }) => {
                let scope = members[round.round];
                Next::Point(match handed_on(&inner.through, &inner.repeat).filter(|_| !is_on) {
                    Some(input) => Point::Given(round, input),
                    None => wire(scope, &self.scopes[scope].source.document.outputs[port], &["outputs", port]),
                })
            }
            ((key, Node::Switch(switch)), Instance::Switch { case }) => {
                let (name, ports) = switch.cases.get_index(*case).expect("the case was found by its name");
                Next::Point(wire(round.scope, &ports[port], &["nodes", key, "cases", name, port]))
            }
            (_, Instance::Store(store)) => Next::Value(Origin::Store(*store).into()),
            _ => unreachable!("an instance has the kind of its node"),
        }
    }

    fn offered_ports(&self, round: Round) -> Vec<&'a str> {
        let names: Vec<&String> = match (self.node(round).1, &self.scopes[round.scope].instances[round.node]) {
            (Node::Compute(pass) | Node::Raster(pass), _) => pass.outputs.keys().chain(pass.updates.keys()).collect(),
            (Node::Switch(switch), Instance::Switch { case }) => switch.cases[*case].keys().collect(),
            (_, Instance::Rounds { members, .. }) => self.scopes[members[0]].source.document.outputs.keys().collect(),
            _ => return vec![""],
        };
        names.into_iter().map(String::as_str).collect()
    }

    /// The ports of a node as a whole: what its first round is given, and what its last offers.
    fn node_ports(&mut self, last: Round) -> Result<Vec<(&'a str, Point<'a>)>> {
        let inputs = match self.node(last) {
            (_, Node::Compute(pass) | Node::Raster(pass)) => pass.inputs.keys().collect(),
            (_, Node::Subgraph(inner)) => inner.inputs.keys().collect(),
            (key, Node::Switch(switch)) => {
                // The cases that are not chosen are checked too.
                for (case, ports) in switch.cases.iter() {
                    for (port, text) in ports.iter() {
                        self.next(wire(last.scope, text, &["nodes", key, "cases", case, port]))?;
                    }
                }
                Vec::new()
            }
            _ => Vec::new(),
        };
        let given =
            inputs.into_iter().map(|port: &'a String| (port.as_str(), Point::Given(Round { round: 0, ..last }, port)));
        Ok(given.chain(self.offered_ports(last).into_iter().map(|port| (port, Point::Offered(last, port)))).collect())
    }

    /// Inputs, then outputs, then updates.
    fn pass_ports(&mut self, round: Round) -> Result<Vec<FlatPort>> {
        let (_, Node::Compute(pass) | Node::Raster(pass)) = self.node(round) else { return Ok(Vec::new()) };
        let mut wired = |names: &'a Named<String>, role: fn(Value) -> Role| -> Result<Vec<FlatPort>> {
            names
                .keys()
                .map(|name| Ok(FlatPort { name: name.clone(), role: role(self.follow(Point::Given(round, name))?) }))
                .collect()
        };
        let mut ports = wired(&pass.inputs, Role::Input)?;
        ports.extend(
            pass.outputs.iter().map(|(name, made)| FlatPort { name: name.clone(), role: Role::Output(made.clone()) }),
        );
        ports.extend(wired(&pass.updates, Role::Update)?);
        Ok(ports)
    }

    fn declare<T: Clone>(
        &mut self,
        index: usize,
        field: &'a str,
        written: &'a Named<T>,
        source_of: fn(&T) -> &String,
        declared: &mut IndexMap<String, Declared<T>>,
    ) -> Result<()> {
        let scope = &self.scopes[index];
        for (key, declaration) in written.iter() {
            let value = self.follow(wire(index, source_of(declaration), &[field, key, "source"]))?;
            let name = if declared.contains_key(key) { format!("{}{key}", scope.prefix) } else { key.clone() };
            declared.insert(
                name,
                Declared { declaration: declaration.clone(), value, source: scope.source.clone(), key: key.clone() },
            );
        }
        Ok(())
    }

    fn source(&self, scope: usize) -> &'a Arc<Source> {
        &self.scopes[scope].source
    }

    fn node(&self, round: Round) -> (&'a str, &'a Node) {
        let nodes = &self.source(round.scope).document.nodes;
        nodes.get_index(round.node).map(|(key, node)| (key.as_str(), node)).expect("a round belongs to a node")
    }

    fn members(&self, round: Round) -> &'a [usize] {
        match &self.scopes[round.scope].instances[round.node] {
            Instance::Rounds { members, .. } => members,
            _ => &[],
        }
    }

    fn last_round(&self, scope: usize, node: usize) -> Round {
        let first = Round { scope, node, round: 0 };
        Round { round: self.members(first).len().saturating_sub(1), ..first }
    }

    fn error(&self, point: Point<'a>, why: &str) -> Diagnostic {
        match point {
            Point::Wire { scope, keys: ["nodes", key, rest @ ..], .. } => {
                self.scopes[scope].place(key).error(why, &rest)
            }
            Point::Wire { scope, keys, .. } => self.source(scope).error(why, &keys),
            Point::Given(round, _) | Point::Offered(round, _) => {
                self.scopes[round.scope].place(self.node(round).0).error(why, &[])
            }
        }
    }

    fn cycle<'p>(&self, mut points: impl Iterator<Item = &'p Point<'a>> + Clone) -> Diagnostic
    where
        'a: 'p,
    {
        let wires =
            points.clone().filter_map(|point| if let Point::Wire { text, .. } = point { Some(*text) } else { None });
        let why = format!("these wires form a cycle: {}", wires.collect::<Vec<_>>().join(" -> "));
        points.next().map_or_else(|| Diagnostic::error(&why), |point| self.error(*point, &why))
    }
}
