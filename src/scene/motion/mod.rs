//! Animation: a tree of nodes, and the instances, lights, cameras and vertices that follow them.

mod deform;
mod track;

use std::sync::Arc;

use glam::{Mat4, Vec3};

pub use deform::{Deformable, Deformer, Joint, MorphTarget};
pub use track::{Interpolation, Motion, Property, Track, rotation_from_degrees, unit_rotation};

use super::limits::is_usable;
use super::{Camera, DeformedMesh, Light, Mesh, Pose};

#[derive(Clone, Debug)]
pub struct Node {
    /// Earlier in the list.
    pub parent: Option<usize>,
    /// Between the parent and the motion.
    pub local: Mat4,
    pub motion: Option<Arc<Motion>>,
    /// After so many seconds the node's keys start again.
    pub period: Option<f32>,
}

impl Node {
    pub fn still(parent: Option<usize>, local: Mat4) -> Self {
        Self { parent, local, motion: None, period: None }
    }

    pub fn following(parent: Option<usize>, motion: Motion) -> Self {
        match motion.tracks.iter().all(|(_, track)| track.times.len() == 1) {
            true => Self::still(parent, motion.at(0.0)),
            false => Self { motion: Some(Arc::new(motion)), ..Self::still(parent, Mat4::IDENTITY) },
        }
    }

    fn own_time(&self, time: f32) -> f32 {
        self.period.map_or(time, |period| time.rem_euclid(period))
    }
}

/// Ties entry `index` of one of the scene's lists to a node.
#[derive(Clone, Debug)]
pub struct Follower<T> {
    pub index: usize,
    pub node: usize,
    /// The thing as the node sees it.
    pub local: T,
}

/// Only what moves is listed as a follower.
#[derive(Clone, Debug, Default)]
pub struct Rig {
    nodes: Vec<Node>,
    /// Each node's transform at time 0.
    pub start: Vec<Mat4>,
    /// For each node, whether it or one above it has keys.
    pub moves: Vec<bool>,
    pub instances: Vec<Follower<Mat4>>,
    pub lights: Vec<Follower<Light>>,
    pub cameras: Vec<Follower<()>>,
    pub meshes: Vec<Follower<(Arc<Mesh>, Arc<Deformer>)>>,
    pub duration: f32,
    pub loops: bool,
}

impl Rig {
    pub fn new(nodes: Vec<Node>, duration: f32) -> Self {
        let loops = nodes.iter().any(|node| node.period.is_some());
        let mut rig = Self { duration, loops, ..Self::default() };
        for node in &nodes {
            rig.start.push(world_of(node, 0.0, &rig.start));
            rig.moves.push(node.motion.is_some() || node.parent.is_some_and(|parent| rig.moves[parent]));
        }
        Self { nodes, ..rig }
    }

    fn worlds(&self, time: f32) -> Vec<Mat4> {
        let mut worlds = self.start.clone();
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| self.moves[*index]) {
            worlds[index] = world_of(node, time, &worlds);
        }
        worlds
    }

    pub fn apply(&self, time: f32, pose: &mut Pose) {
        if self.instances.is_empty() && self.lights.is_empty() && self.meshes.is_empty() {
            return;
        }
        let worlds = self.worlds(time);
        for Follower { index, node, local } in &self.instances {
            if let Some(transform) = pose.transforms.get_mut(*index) {
                *transform = drawable(worlds[*node] * *local);
            }
        }
        for Follower { index, node, local } in &self.lights {
            if let Some(light) = pose.lights.get_mut(*index) {
                *light = local.placed(worlds[*node]);
            }
        }
        let deform = |Follower { index, node, local }: &Follower<(Arc<Mesh>, Arc<Deformer>)>| -> DeformedMesh {
            local.1.apply(&local.0, *index, self.nodes[*node].own_time(time), &worlds[*node..])
        };
        pose.deformed = self.meshes.iter().map(deform).collect();
    }

    pub fn camera(&self, index: usize, at_start: Camera, time: f32) -> Camera {
        let follower = self.cameras.iter().find(|follower| follower.index == index);
        follower.map_or(at_start, |follower| at_start.placed(self.worlds(time)[follower.node]))
    }
}

fn world_of(node: &Node, time: f32, worlds: &[Mat4]) -> Mat4 {
    let placed = node.parent.map_or(node.local, |parent| worlds[parent] * node.local);
    bounded(node.motion.as_ref().map_or(placed, |motion| placed * motion.at(node.own_time(time))))
}

/// Shrinks a transform that has overflowed to a point.
fn bounded(transform: Mat4) -> Mat4 {
    let is_bounded = (0..4).all(|column| is_usable(transform.col(column).truncate()));
    if is_bounded { transform } else { Mat4::from_scale(Vec3::ZERO) }
}

/// A mesh that is scaled flat can still be seen, so it gets a sliver of thickness and with it an inverse.
pub fn drawable(transform: Mat4) -> Mat4 {
    let mut transform = bounded(transform);
    for axis in 0..3 {
        if transform.col(axis).truncate() == Vec3::ZERO {
            let across = transform.col((axis + 1) % 3).truncate().cross(transform.col((axis + 2) % 3).truncate());
            let sliver = across.normalize_or_zero() * across.length().sqrt() * 1e-4;
            *transform.col_mut(axis) = sliver.extend(0.0);
        }
    }
    bounded(transform)
}
