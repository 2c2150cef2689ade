//! What a running graph is asked to be.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use glam::{UVec2, UVec3};

use crate::data::TextureShape;
use crate::files::Drafts;
use crate::gpu::Inputs;
use crate::graph::document::Value;
use crate::graph::{GraphName, Picture, Request};
use crate::shader::Defines;

/// While files are watched, a variant, value or shown name that the graph lacks is left out and is no error.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub graph: PathBuf,
    pub variants: Vec<String>,
    /// By full name. They win over the variants.
    pub values: BTreeMap<String, Value>,
    pub size: UVec2,
    pub drafts: Drafts,
    /// Outputs, views, picks and ports such as `outer.inner.port`, to compute and keep as they were after their pass.
    pub show: BTreeSet<String>,
    /// The same, but kept only if they are computed anyway. Unknown names are passed over.
    pub peek: BTreeSet<String>,
    pub picture: Picture,
    /// Whether to report pass times and the graph's counters.
    pub measure: bool,
    /// Whether to keep every port that a running pass writes, as a NaN hunt needs.
    pub keep_every_port: bool,
    /// Turns on print and assert, and names the pixel or thread that prints.
    pub debug: Option<UVec3>,
    /// Textures for the graph's `inputs`.
    pub inputs: Inputs,
}

impl Setup {
    pub fn new(name: GraphName, size: UVec2) -> Self {
        Self { graph: name.path, variants: name.variants, size, ..Self::default() }
    }

    pub fn request(&self, defines: Defines, lenient: bool) -> Request {
        Request {
            graph: self.graph.clone(),
            variants: self.variants.clone(),
            values: self.values.clone(),
            size: self.size,
            show: self.show.clone(),
            peek: self.peek.clone(),
            picture: self.picture.clone(),
            counters: self.measure,
            keep_every_port: self.keep_every_port,
            run_every_pass: false,
            debug: self.debug,
            inputs: self.input_shapes(),
            defines,
            lenient,
        }
    }

    pub(super) fn input_shapes(&self) -> BTreeMap<String, TextureShape> {
        self.inputs.iter().map(|(name, texture)| (name.clone(), TextureShape::of(texture))).collect()
    }
}
