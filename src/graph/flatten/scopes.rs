//! Making an instance of each graph file, and of each round of its nodes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::params::{Environment, Settings};
use super::{FlatGraph, FlatNode, FlatPass, Origin, Store, StoreKind, Value, check};
use crate::diagnostic::{Result, unknown};
use crate::files::{Files, SearchPath, absolute, library};
use crate::graph::Request;
use crate::graph::document::{self, Node, Repeat, Subgraph, Switch};
use crate::graph::expression::Quantity;
use crate::graph::source::{NodePlace, Source, Sources};

const DEEPEST_SUBGRAPH: usize = 32;
const MOST_ROUNDS: u32 = 1024;
/// After subgraphs and repeats are expanded.
const MOST_NODES: usize = 50_000;

/// One instance of a graph file.
pub struct Scope {
    pub source: Arc<Source>,
    /// Starts the full names of its nodes, as in `blur#2.`.
    pub prefix: String,
    /// The same without rounds.
    pub plain_prefix: String,
    pub parent: Option<Round>,
    /// Inputs that come from the host or the runtime.
    pub fed: HashMap<String, Value>,
    /// In the order of the document's nodes.
    pub instances: Vec<Instance>,
    environment: Environment,
    is_on: bool,
    is_implicit: bool,
    group: Option<String>,
}

/// One round of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Round {
    pub scope: usize,
    pub node: usize,
    pub round: usize,
}

pub enum Instance {
    /// The passes or inner scopes, one per round. A node that is off has one.
    Rounds {
        members: Vec<usize>,
        is_on: bool,
    },
    Switch {
        case: usize,
    },
    Store(usize),
}

pub struct Scopes<'a> {
    pub graph: FlatGraph,
    pub scopes: Vec<Scope>,
    files: &'a Files,
    sources: &'a mut Sources,
    request: &'a Request,
    search: SearchPath,
    settings: Settings<'a>,
    /// By the file that names it and the name.
    subgraphs: HashMap<(PathBuf, String), Arc<Source>>,
    node_count: usize,
}

impl Scope {
    fn outermost(source: Arc<Source>, prefix: String, environment: Environment) -> Self {
        let (plain_prefix, is_implicit) = (prefix.clone(), !prefix.is_empty());
        let (fed, instances) = (HashMap::new(), Vec::new());
        Self {
            source,
            prefix,
            plain_prefix,
            parent: None,
            fed,
            instances,
            environment,
            is_on: true,
            is_implicit,
            group: None,
        }
    }

    pub fn place(&self, key: &str) -> NodePlace {
        NodePlace { source: self.source.clone(), key: key.to_owned(), full_name: format!("{}{key}", self.prefix) }
    }
}

impl<'a> Scopes<'a> {
    pub fn new(files: &'a Files, sources: &'a mut Sources, request: &'a Request) -> Self {
        let (search, settings) = (SearchPath::new(&request.graph, "graphs"), Settings::new(request));
        let (graph, subgraphs) = (FlatGraph::default(), HashMap::new());
        Self { graph, scopes: Vec::new(), files, sources, request, search, settings, subgraphs, node_count: 0 }
    }

    pub fn main_source(&self) -> &Source {
        &self.scopes[0].source
    }

    pub fn add_main_graph(&mut self) -> Result<()> {
        let source = self.read(&absolute(&self.request.graph))?;
        let document = &source.document;
        if let Some(why) = self.settings.add_variants(&source, "", &self.request.variants) {
            self.settings.complain(why)?;
        }
        for (name, variant) in document.variants.iter() {
            self.settings.add(&source, &["variants", name, "set"], "", &variant.set, false);
        }
        if let Some(name) = self.request.inputs.keys().find(|name| !document.inputs.contains_key(*name)) {
            self.settings.complain(unknown("input", name, document.inputs.keys()))?;
        }
        let mut scope = Scope::outermost(source.clone(), String::new(), Environment::outermost(self.request));
        for (name, input) in document.inputs.iter() {
            if input.default.is_none() || self.request.inputs.contains_key(name) {
                let place = NodePlace { full_name: format!("in.{name}"), ..scope.place(name) };
                let store = self.add_store(place, StoreKind::Host, &scope.environment);
                scope.fed.insert(name.clone(), Origin::Store(store).into());
            }
        }
        self.add_scope(scope, &IndexMap::new())?;
        self.graph.outputs = self.connect(0)?;
        self.graph.doc.clone_from(&document.doc);
        self.graph.variants.clone_from(&document.variants.0);
        Ok(())
    }

    /// Adds a shipped graph beside the main one, and returns its outputs.
    pub fn add_implicit(
        &mut self,
        name: &str,
        file: &str,
        inputs: &[(&str, Value)],
    ) -> Result<IndexMap<String, Value>> {
        let source = self.read(&self.search.find(self.files, file, &library::path("graphs/any.ron"))?)?;
        let mut name = name.to_owned();
        while self.graph.nodes.contains_key(&name) {
            name.push('_');
        }
        let mut scope = Scope::outermost(source, format!("{name}."), Environment::outermost(self.request));
        scope.fed = inputs.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect();
        let first = self.add_scope(scope, &IndexMap::new())?;
        self.connect(first)
    }

    pub fn finish(mut self) -> Result<FlatGraph> {
        let (params, notices) = self.settings.finish()?;
        self.graph.notices.extend(notices);
        Ok(FlatGraph { params, ..self.graph })
    }

    fn read(&mut self, path: &Path) -> Result<Arc<Source>> {
        let source = self.sources.read(self.files, path)?;
        if !self.graph.files.contains(&source.path) {
            check::names(&source)?;
            self.graph.files.push(source.path.clone());
        }
        Ok(source)
    }

    fn add_store(&mut self, place: NodePlace, kind: StoreKind, environment: &Environment) -> usize {
        self.graph.stores.push(Store { place, kind, environment: environment.clone() });
        self.graph.stores.len() - 1
    }

    fn add_scope(&mut self, mut scope: Scope, tied: &IndexMap<String, document::Value>) -> Result<usize> {
        let source = scope.source.clone();
        let values = self.settings.values(&source, &scope.plain_prefix, tied, scope.is_implicit)?;
        scope.environment = scope.environment.inner(values);
        let index = self.scopes.len();
        self.scopes.push(scope);
        for (key, node) in source.document.nodes.iter() {
            let instance = self.add_node(index, key, node)?;
            self.scopes[index].instances.push(instance);
        }
        Ok(index)
    }

    fn add_node(&mut self, index: usize, key: &str, node: &Node) -> Result<Instance> {
        let scope = &self.scopes[index];
        let (place, environment) = (scope.place(key), scope.environment.clone());
        let (is_on, rounds) = match node {
            Node::Compute(pass) | Node::Raster(pass) => rounds(scope, &place, &pass.when, pass.bypass, &pass.repeat)?,
            Node::Subgraph(inner) => rounds(scope, &place, &inner.when, inner.bypass, &inner.repeat)?,
            _ => (scope.is_on, vec![None]),
        };
        self.node_count += rounds.len();
        if self.node_count > MOST_NODES {
            return Err(place
                .error(format!("with subgraphs and repeats, the graph passes the limit of {MOST_NODES} nodes"), &[]));
        }
        let flat = FlatNode { place: place.clone(), is_on, is_implicit: scope.is_implicit };
        self.graph.nodes.entry(format!("{}{key}", scope.plain_prefix)).or_insert(flat);

        let mut members = Vec::new();
        for iteration in rounds {
            let suffix = iteration.map_or_else(String::new, |iteration| format!("#{iteration}"));
            let place = NodePlace { full_name: format!("{}{suffix}", place.full_name), ..place.clone() };
            let environment = environment.in_round(iteration);
            let kind = match node {
                Node::Compute(pass) | Node::Raster(pass) => {
                    let is_raster = matches!(node, Node::Raster(_));
                    check::pass(&place, pass, is_raster)?;
                    let group = pass.group.clone().or(self.scopes[index].group.clone());
                    members.push(self.graph.passes.len());
                    self.graph.passes.push(FlatPass {
                        place,
                        is_raster,
                        is_on,
                        group,
                        ports: Vec::new(),
                        threads_from: None,
                        environment,
                    });
                    continue;
                }
                Node::Subgraph(inner) => {
                    let round = Round { scope: index, node: self.scopes[index].instances.len(), round: members.len() };
                    members.push(self.add_subgraph(round, &place, inner, environment, is_on)?);
                    continue;
                }
                Node::Switch(switch) => {
                    return Ok(Instance::Switch { case: chosen_case(&place, switch, &environment)? });
                }
                Node::State(resource) => StoreKind::State(resource.clone()),
                Node::Image(image) => StoreKind::Image(image.clone()),
            };
            return Ok(Instance::Store(self.add_store(place, kind, &environment)));
        }
        Ok(Instance::Rounds { members, is_on })
    }

    fn add_subgraph(
        &mut self,
        round: Round,
        place: &NodePlace,
        node: &Subgraph,
        environment: Environment,
        is_on: bool,
    ) -> Result<usize> {
        let source = self.subgraph_source(round, place, node)?;
        let document = &source.document;
        if let Some(port) = node.inputs.keys().find(|port| !document.inputs.contains_key(*port)) {
            return Err(place.error(unknown("input", port, document.inputs.keys()), &["inputs", port]));
        }
        let is_unfed =
            |(port, input): &(&String, &document::Input)| input.default.is_none() && !node.inputs.contains_key(*port);
        if let Some((port, _)) = document.inputs.iter().find(is_unfed) {
            return Err(place.error(format!("input `{port}` is not wired"), &["inputs", port]));
        }
        let (inputs, outputs): (Vec<_>, Vec<_>) = (node.inputs.keys().collect(), document.outputs.keys().collect());
        check::hand_overs(place, &node.through, node.repeat.as_ref(), &inputs, &outputs)?;

        let mut tied = IndexMap::new();
        for (name, text) in node.params.iter() {
            let param = document.params.get(name).ok_or_else(|| unknown("parameter", name, document.params.keys()));
            let value = param.and_then(|param| param.accept(&environment.evaluate(text)?.to_value()));
            tied.insert(name.clone(), value.map_err(|why| place.error(why, &["params", name]))?);
        }
        let outer = &self.scopes[round.scope];
        let plain_prefix = format!("{}{}.", outer.plain_prefix, place.key);
        self.settings.add(&place.source, &["nodes", &place.key, "set"], &plain_prefix, &node.set, true);
        if let Some(why) = self.settings.add_variants(&source, &plain_prefix, &node.variants) {
            return Err(place.error(why, &["variants"]));
        }
        let (is_implicit, group) = (outer.is_implicit, node.group.clone().or(outer.group.clone()));
        let scope = Scope::outermost(source, format!("{}.", place.full_name), environment);
        self.add_scope(Scope { plain_prefix, parent: Some(round), is_on, is_implicit, group, ..scope }, &tied)
    }

    fn subgraph_source(&mut self, round: Round, place: &NodePlace, node: &Subgraph) -> Result<Arc<Source>> {
        let key = (place.source.path.clone(), node.graph.clone());
        if !self.subgraphs.contains_key(&key) {
            let source = self.search.find(self.files, &node.file(), &key.0).and_then(|path| self.read(&path));
            self.subgraphs.insert(key.clone(), source.map_err(|error| place.adopt(error, &["graph"]))?);
        }
        let source = self.subgraphs[&key].clone();
        let around: Vec<_> = std::iter::successors(Some(round), |round| self.scopes[round.scope].parent).collect();
        if around.iter().any(|round| self.scopes[round.scope].source.path == source.path) {
            return Err(place.error(format!("`{}` includes itself", node.graph), &["graph"]));
        }
        if around.len() >= DEEPEST_SUBGRAPH {
            return Err(
                place.error(format!("subgraphs are nested deeper than the limit of {DEEPEST_SUBGRAPH}"), &["graph"])
            );
        }
        Ok(source)
    }
}

/// Whether a node is on, and the `iteration` of each of its rounds if it repeats.
fn rounds(
    scope: &Scope,
    place: &NodePlace,
    when: &Option<String>,
    bypass: bool,
    repeat: &Option<Repeat>,
) -> Result<(bool, Vec<Option<u32>>)> {
    let holds = when.as_ref().map_or(Ok(true), |when| scope.environment.evaluate(when)?.condition());
    let is_on = holds.map_err(|why| place.error(why, &["when"]))? && scope.is_on && !bypass;
    let Some(repeat) = repeat.as_ref().filter(|_| is_on) else { return Ok((is_on, vec![None])) };
    let refuse = |why: String| place.error(why, &["repeat", "times"]);
    match scope.environment.evaluate(&repeat.times).and_then(|times| times.count(0)).map_err(refuse)? {
        0 => Ok((false, vec![None])),
        times if times > MOST_ROUNDS => Err(refuse(format!("{times} rounds are more than the limit of {MOST_ROUNDS}"))),
        times => Ok((true, (0..times).map(Some).collect())),
    }
}

fn chosen_case(place: &NodePlace, switch: &Switch, environment: &Environment) -> Result<usize> {
    let on = environment.evaluate(&switch.on).map_err(|why| place.error(why, &["on"]))?;
    if let Quantity::Choice { options, .. } = &on
        && let Some(case) = switch.cases.keys().find(|case| !options.is_empty() && !options.contains(case))
    {
        return Err(place.error(unknown("choice", case, options.iter()), &["cases", case]));
    }
    let case = switch.cases.get_index_of(&on.to_value().to_string());
    case.ok_or_else(|| place.error(format!("there is no case for {on}"), &["cases"]))
}
