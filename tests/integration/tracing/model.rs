//! Writing small glTF files, for what the scene file cannot say.

use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use crate::support::Scratch;

/// The square from -1 to 1 at z = 0, facing +Z, with UV (0, 0) at its top left.
pub const SQUARE_UVS: [Vec2; 6] = [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::X];

pub fn square() -> [Vec3; 6] {
    SQUARE_UVS.map(|uv| Vec3::new(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0))
}

pub fn lambertian(color: [f32; 3]) -> Value {
    json!({
        "pbrMetallicRoughness": { "baseColorFactor": [color[0], color[1], color[2], 1], "metallicFactor": 0 },
        "extensions": { "KHR_materials_specular": { "specularFactor": 0 } },
    })
}

pub struct Model {
    document: Value,
    bytes: Vec<u8>,
}

impl Model {
    pub fn new() -> Self {
        Self { document: json!({ "asset": { "version": "2.0" } }), bytes: Vec::new() }
    }

    /// Returns its index.
    pub fn add(&mut self, list: &str, item: Value) -> usize {
        let list = self.document.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    /// Of floats, or of vectors of them.
    pub fn accessor<T: bytemuck::Pod>(&mut self, items: &[T]) -> usize {
        let width = size_of::<T>() / 4;
        let view = json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": size_of_val(items) });
        self.bytes.extend_from_slice(bytemuck::cast_slice(items));
        let floats: &[f32] = bytemuck::cast_slice(items);
        let limit = |pick: fn(f32, f32) -> f32| -> Vec<f32> {
            (0..width).map(|at| floats[at..].iter().step_by(width).copied().reduce(pick).unwrap()).collect()
        };
        let (kind, view) = (["SCALAR", "VEC2", "VEC3", "VEC4"][width - 1], self.add("bufferViews", view));
        let accessor = json!({
            "bufferView": view, "componentType": 5126, "type": kind, "count": items.len(),
            "min": limit(f32::min), "max": limit(f32::max),
        });
        self.add("accessors", accessor)
    }

    pub fn mesh(&mut self, mut primitive: Value, positions: &[Vec3], material: Value) -> usize {
        primitive["attributes"]["POSITION"] = self.accessor(positions).into();
        primitive["material"] = self.add("materials", material).into();
        self.add("meshes", json!({ "primitives": [primitive] }))
    }

    pub fn texture(&mut self, scratch: &Scratch, image: &image::RgbaImage, sampler: Value) -> usize {
        let sampler = self.add("samplers", sampler);
        let name = format!("{sampler}.png");
        image.save(scratch.path(&name)).unwrap();
        let source = self.add("images", json!({ "uri": name }));
        self.add("textures", json!({ "source": source, "sampler": sampler }))
    }

    /// Each channel goes linearly from its first value at 0 s to its second at 1 s.
    pub fn animate(&mut self, channels: &[(usize, &str, usize)]) {
        let times = self.accessor(&[0.0_f32, 1.0]);
        let samplers: Vec<_> =
            channels.iter().map(|(.., values)| json!({ "input": times, "output": values })).collect();
        let targets = channels.iter().enumerate();
        let targets =
            targets.map(|(at, (node, path, _))| json!({ "sampler": at, "target": { "node": node, "path": path } }));
        self.add("animations", json!({ "samplers": samplers, "channels": targets.collect::<Vec<_>>() }));
    }

    /// At z = 5, looking down -Z. A square picture shows x and y from `-half` to `half`.
    pub fn orthographic_camera(&mut self, half: f32) -> usize {
        let lens = json!({ "xmag": half, "ymag": half, "znear": 0.01, "zfar": 100 });
        let camera = self.add("cameras", json!({ "type": "orthographic", "orthographic": lens }));
        self.add("nodes", json!({ "camera": camera, "translation": [0, 0, 5] }))
    }

    /// As `model.gltf`.
    pub fn save(mut self, scratch: &Scratch) {
        let nodes: Vec<_> = (0..self.document["nodes"].as_array().unwrap().len()).collect();
        self.add("scenes", json!({ "nodes": nodes }));
        self.add("buffers", json!({ "uri": "model.bin", "byteLength": self.bytes.len() }));
        scratch.write("model.bin", &self.bytes);
        scratch.write("model.gltf", self.document.to_string());
    }
}
