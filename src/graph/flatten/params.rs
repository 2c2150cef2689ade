//! The values of parameters, and the names that a node's expressions can see.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, Result, unknown};
use crate::graph::Request;
use crate::graph::document::{Param, Value};
use crate::graph::expression::{self, Names, Quantity};
use crate::graph::source::Source;

/// The defines of the scene and the adapter. Each is false where it is not defined.
fn is_host_define(name: &str) -> bool {
    name.starts_with("SCENE_") || matches!(name, "RAY_QUERY" | "SOFTWARE_ADAPTER")
}

#[derive(Clone, Debug, PartialEq)]
pub struct FlatParam {
    pub param: Param,
    pub value: Value,
    /// What it would be without the request's own value: the default, or what a variant or a parent graph sets.
    pub preset: Value,
    /// Of a graph that the runtime added, such as the tone mapping.
    pub is_implicit: bool,
}

/// A graph's parameters, then those of the graphs around it.
#[derive(Clone, Debug)]
pub struct Environment {
    values: Arc<IndexMap<String, Quantity>>,
    outer: Option<Arc<Environment>>,
    iteration: u32,
}

impl Environment {
    pub fn outermost(request: &Request) -> Self {
        let screen = ("screen".to_owned(), Quantity::Numbers(request.size.as_dvec2().to_array().to_vec()));
        let scene = request.defines.iter().filter(|(name, _)| is_host_define(name));
        let scene = scene.map(|(name, value)| {
            (name.clone(), if *value == 1 { Quantity::Bool(true) } else { f64::from(*value).into() })
        });
        Self { values: Arc::new(scene.chain([screen]).collect()), outer: None, iteration: 0 }
    }

    pub fn inner(&self, values: IndexMap<String, Quantity>) -> Self {
        Self { values: Arc::new(values), outer: Some(Arc::new(self.clone())), iteration: self.iteration }
    }

    pub fn in_round(&self, iteration: Option<u32>) -> Self {
        Self { iteration: iteration.unwrap_or(self.iteration), ..self.clone() }
    }

    pub fn get(&self, name: &str) -> std::result::Result<Quantity, String> {
        let levels = || std::iter::successors(Some(self), |level| level.outer.as_deref());
        match levels().find_map(|level| level.values.get(name)) {
            Some(value) => Ok(value.clone()),
            None if is_host_define(name) => Ok(Quantity::Bool(false)),
            None if name == "iteration" => Ok(f64::from(self.iteration).into()),
            None => Err(unknown("parameter", name, levels().flat_map(|level| level.values.keys()))),
        }
    }

    pub fn evaluate(&self, text: &str) -> std::result::Result<Quantity, String> {
        expression::evaluate(text, &mut &*self)
    }
}

impl Names for &Environment {
    fn value(&mut self, name: &str) -> std::result::Result<Quantity, String> {
        self.get(name)
    }

    fn size(&mut self, _: &str) -> std::result::Result<Quantity, String> {
        Err("size() cannot be used here".into())
    }
}

/// A value that a graph file gives to a parameter.
struct Setting {
    name: String,
    value: Value,
    source: Arc<Source>,
    keys: Vec<String>,
}

impl Setting {
    fn error(&self, why: &str) -> Diagnostic {
        self.source.error(why, &self.keys.iter().map(String::as_str).collect::<Vec<_>>())
    }

    fn accepted_by(&self, param: &Param) -> Result<Value> {
        param.accept(&self.value).map_err(|why| self.error(&format!("parameter `{}`: {why}", self.name)))
    }
}

/// Works out each parameter's value from the request, variants and `set` fields.
pub struct Settings<'a> {
    request: &'a Request,
    written: Vec<Setting>,
    /// The index of the setting that holds, by full name. Outer graphs are read first, and win.
    winners: IndexMap<String, usize>,
    params: IndexMap<String, FlatParam>,
    notices: Vec<Diagnostic>,
}

impl<'a> Settings<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self { request, written: Vec::new(), winners: IndexMap::new(), params: IndexMap::new(), notices: Vec::new() }
    }

    /// Records the values at `keys` in a file, for parameters under `prefix`. Inactive ones are only checked.
    pub fn add(
        &mut self,
        source: &Arc<Source>,
        keys: &[&str],
        prefix: &str,
        values: &IndexMap<String, Value>,
        is_active: bool,
    ) {
        for (name, value) in values {
            let keys = keys.iter().copied().chain([name.as_str()]).map(String::from).collect();
            let name = format!("{prefix}{name}");
            if is_active {
                self.winners.entry(name.clone()).or_insert(self.written.len());
            }
            self.written.push(Setting { name, value: value.clone(), source: source.clone(), keys });
        }
    }

    /// Applies a graph's variants, the last one winning. Returns the complaint about the first that it lacks.
    pub fn add_variants(&mut self, source: &Arc<Source>, prefix: &str, chosen: &[String]) -> Option<String> {
        let variants = &source.document.variants;
        for (name, variant) in chosen.iter().rev().filter_map(|name| variants.get_key_value(name)) {
            self.add(source, &["variants", name, "set"], prefix, &variant.set, true);
        }
        chosen.iter().find(|name| !variants.contains_key(*name)).map(|name| unknown("variant", name, variants.keys()))
    }

    /// The values of one graph's parameters. `tied` are those that its parent computes.
    pub fn values(
        &mut self,
        source: &Source,
        prefix: &str,
        tied: &IndexMap<String, Value>,
        is_implicit: bool,
    ) -> Result<IndexMap<String, Quantity>> {
        let mut values = IndexMap::new();
        for (name, param) in source.document.params.iter() {
            let refuse = |why: String| source.error(format!("parameter `{name}`: {why}"), &["params", name]);
            let default = param.accept(&param.default_value()).map_err(refuse)?;
            let value = match tied.get(name) {
                Some(value) => value.clone(),
                None => self.settable(format!("{prefix}{name}"), param, default, is_implicit)?,
            };
            values.insert(name.clone(), Quantity::of(param, &value));
        }
        Ok(values)
    }

    fn settable(&mut self, name: String, param: &Param, default: Value, is_implicit: bool) -> Result<Value> {
        let preset = self.winners.get(&name).map_or(Ok(default), |index| self.written[*index].accepted_by(param))?;
        let value = match self.request.values.get(&name).map(|value| param.accept(value)) {
            Some(Ok(value)) => value,
            Some(Err(why)) => self.complain(format!("parameter `{name}`: {why}")).map(|()| preset.clone())?,
            None => preset.clone(),
        };
        self.params.insert(name, FlatParam { param: param.clone(), value: value.clone(), preset, is_implicit });
        Ok(value)
    }

    /// About the request, not a file.
    pub fn complain(&mut self, why: String) -> Result<()> {
        if !self.request.lenient {
            return Err(Diagnostic::error(why));
        }
        self.notices.push(Diagnostic::notice(format!("left out: {why}")));
        Ok(())
    }

    /// Checks that everything that was set exists.
    pub fn finish(mut self) -> Result<(IndexMap<String, FlatParam>, Vec<Diagnostic>)> {
        for setting in &self.written {
            let flat = self.params.get(&setting.name);
            let flat = flat.ok_or_else(|| setting.error(&unknown("parameter", &setting.name, self.params.keys())))?;
            setting.accepted_by(&flat.param)?;
        }
        for name in self.request.values.keys() {
            if !self.params.contains_key(name) {
                self.complain(unknown("parameter", name, self.params.keys()))?;
            }
        }
        Ok((self.params, self.notices))
    }
}
