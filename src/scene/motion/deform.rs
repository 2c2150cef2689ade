//! Morph targets and skinning, on the CPU so that both tracers and the rasteriser see the same vertices.

use std::sync::Arc;

use glam::{Mat3, Mat4, Vec3};

use super::Track;
use crate::scene::limits::is_usable;
use crate::scene::{DeformedMesh, Mesh};

/// What one mesh brings to its deformation.
#[derive(Debug, Default)]
pub struct Deformable {
    pub targets: Vec<MorphTarget>,
    /// For each vertex, the same number of joints with their weights, which add up to 1 or are all 0.
    pub influences: Vec<(u32, f32)>,
}

/// Displacements. Each list is empty or has one per vertex.
#[derive(Debug)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
}

#[derive(Clone, Copy, Debug)]
pub struct Joint {
    /// Counted from the node of the skinned instance, which is its model's root, so that copies share their joints.
    pub node: usize,
    pub inverse_bind: Mat4,
}

#[derive(Debug)]
pub struct Deformer {
    pub data: Arc<Deformable>,
    /// One for each target.
    pub weights: Vec<f32>,
    pub weight_track: Option<Track>,
    /// Empty without a skin.
    pub joints: Arc<[Joint]>,
}

impl Deformer {
    /// `worlds` are the nodes' transforms, from the instance's own node on.
    pub fn apply(&self, rest: &Mesh, mesh: usize, time: f32, worlds: &[Mat4]) -> DeformedMesh {
        let (positions, normals, tangents) = (rest.positions.clone(), rest.normals.clone(), rest.tangents.clone());
        let mut out = DeformedMesh { mesh, positions, normals, tangents };
        self.morph(time, &mut out);
        if !self.joints.is_empty() {
            self.skin(worlds, &mut out);
        }
        for (position, rest) in out.positions.iter_mut().zip(&rest.positions) {
            *position = if is_usable(*position) { *position } else { *rest };
        }
        out.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        out.tangents
            .iter_mut()
            .for_each(|tangent| *tangent = tangent.truncate().normalize_or(Vec3::X).extend(tangent.w));
        out
    }

    fn morph(&self, time: f32, out: &mut DeformedMesh) {
        let mut weights = self.weights.clone();
        if let Some(track) = &self.weight_track {
            track.sample(time, &mut weights);
        }
        for (target, weight) in self.data.targets.iter().zip(weights).filter(|(_, weight)| *weight != 0.0) {
            out.positions.iter_mut().zip(&target.positions).for_each(|(value, shift)| *value += *shift * weight);
            out.normals.iter_mut().zip(&target.normals).for_each(|(value, shift)| *value += *shift * weight);
            out.tangents
                .iter_mut()
                .zip(&target.tangents)
                .for_each(|(value, shift)| *value += shift.extend(0.0) * weight);
        }
    }

    fn skin(&self, worlds: &[Mat4], out: &mut DeformedMesh) {
        let to_object = worlds[0].inverse();
        let joints: Vec<Mat4> =
            self.joints.iter().map(|joint| to_object * worlds[joint.node] * joint.inverse_bind).collect();
        let per_vertex = self.data.influences.len() / out.positions.len();
        for (vertex, influences) in self.data.influences.chunks(per_vertex).enumerate() {
            let weighted = influences.iter().filter(|(_, weight)| *weight > 0.0);
            let weighted = weighted.map(|&(joint, weight)| joints[joint as usize] * weight);
            let Some(blend) = weighted.reduce(|a, b| a + b) else { continue };
            let linear = Mat3::from_mat4(blend);
            out.positions[vertex] = linear * out.positions[vertex] + blend.w_axis.truncate();
            if let Some(normal) = out.normals.get_mut(vertex) {
                *normal = linear.inverse().transpose() * *normal;
            }
            if let Some(tangent) = out.tangents.get_mut(vertex) {
                *tangent = (linear * tangent.truncate()).extend(tangent.w);
            }
        }
    }
}
