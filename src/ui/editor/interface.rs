//! What a pass's shader asks of its node, and filling the node in to match.

use std::sync::Arc;

use wgpu::TextureViewDimension as Dimension;

use crate::diagnostic::{Diagnostic, Result};
use crate::graph::document::{DEPTH_PORT, Document, Node, Param, Pass, Resource, Value};
use crate::graph::edit::{self, Item};
use crate::graph::plan::choose_entries;
use crate::shader::{Binding, BindingKind, DataType, Member, Shader, Target};

pub struct Interface {
    bindings: Vec<Binding>,
    pub targets: Vec<Target>,
    is_raster: bool,
}

impl Interface {
    pub fn new(pass: &Pass, is_raster: bool, shader: &Arc<Shader>) -> Result<Self> {
        let chosen = choose_entries(pass, is_raster, shader).map_err(|(_, why)| Diagnostic::error(why))?;
        let entries = || chosen.iter().map(|index| &shader.entries[*index]);
        let mut bindings: Vec<Binding> = entries().flat_map(|entry| entry.bindings.iter().cloned()).collect();
        bindings.retain(|binding| !binding.is_from_host());
        bindings.sort_by_key(|binding| !binding.is_written);
        Ok(Self { bindings, targets: entries().flat_map(|entry| entry.targets.iter().cloned()).collect(), is_raster })
    }

    pub fn binding(&self, port: &str) -> Option<&Binding> {
        self.bindings.iter().find(|binding| binding.name == port)
    }

    pub fn has_port(&self, port: &str) -> bool {
        self.binding(port).is_some()
            || self.targets.iter().any(|target| target.name == port)
            || (self.is_raster && port == DEPTH_PORT)
    }

    /// The ports that the node has to list but does not, each with whether it is written.
    pub fn missing(&self, pass: &Pass) -> Vec<(&str, bool)> {
        let variables = self.bindings.iter().filter(|it| it.needs_wire()).map(|it| (it.name.as_str(), it.is_written));
        let mut missing: Vec<(&str, bool)> = Vec::new();
        for (name, is_written) in variables.chain(self.targets.iter().map(|target| (target.name.as_str(), true))) {
            let is_listed =
                pass.inputs.contains_key(name) || pass.outputs.contains_key(name) || pass.updates.contains_key(name);
            if !is_listed && missing.iter().all(|(other, _)| *other != name) {
                missing.push((name, is_written));
            }
        }
        missing
    }

    /// The uniform members that parameters fill.
    pub fn members(&self, pass: &Pass) -> Vec<Member> {
        let unwired = self.bindings.iter().filter(|binding| !pass.inputs.contains_key(&binding.name));
        let members = unwired.flat_map(|binding| match &binding.kind {
            BindingKind::Uniform(DataType::Struct { members, .. }) => members.clone(),
            BindingKind::Uniform(ty) => vec![Member { name: binding.name.clone(), offset: 0, ty: ty.clone() }],
            _ => Vec::new(),
        });
        members.collect()
    }

    /// An output of the port's type, with a size to start from.
    pub fn resource(&self, port: &str) -> Resource {
        let texture = |size: &str| Resource::Texture { size: size.into(), mips: None, format: None, clear: None };
        match self.binding(port).map(|binding| &binding.kind) {
            Some(BindingKind::Storage { ty, .. }) => {
                Resource::Buffer { count: ty.runtime_array().map(|_| "area(screen)".into()), clear: None }
            }
            Some(BindingKind::StorageTexture { dimension: Dimension::D1, .. }) => texture("256"),
            Some(BindingKind::StorageTexture { dimension: Dimension::D2, .. }) | None => texture("screen"),
            Some(_) => texture("(32, 32, 32)"),
        }
    }

    /// Adds the outputs and parameters that the shader needs, and drops the ports that it does not have.
    pub fn fill_in(&self, document: &mut Document, node: &str, is_known_param: impl Fn(&str) -> bool) {
        let Some(Node::Compute(pass) | Node::Raster(pass)) = document.nodes.get_mut(node) else { return };
        pass.inputs.retain(|port, _| self.has_port(port));
        pass.outputs.retain(|port, _| self.has_port(port));
        pass.updates.retain(|port, _| self.has_port(port));
        pass.mips.retain(|port, _| self.has_port(port));
        pass.through.retain(|output, input| self.has_port(output) && self.has_port(input));
        for (port, _) in self.missing(pass).into_iter().filter(|(_, is_written)| *is_written) {
            pass.outputs.insert(port.to_owned(), self.resource(port));
        }
        let mut members = self.members(pass);
        members.retain(|member| !pass.params.contains_key(&member.name) && !is_known_param(&member.name));
        for Member { name, ty, .. } in members {
            if Item::Param.check_name(document, &name).is_ok() {
                document.params.extend(param_for(&ty).map(|param| (name, param)));
            }
        }
        edit::rewire(document, |_, wire| (wire.node == node && !self.has_port(wire.port)).then(String::new));
    }
}

fn param_for(ty: &DataType) -> Option<Param> {
    let doc = String::new();
    match ty {
        DataType::Scalar(scalar) if scalar.is_float() => {
            Some(Param::Float { default: 1.0, range: None, log: false, doc })
        }
        DataType::Scalar(_) => Some(Param::Int { default: 1, range: None, doc }),
        DataType::Vector { length, .. } => {
            Some(Param::Vector { default: Value::Vector(vec![1.0; *length as usize]), range: None, doc })
        }
        _ => None,
    }
}
