//! The uniform that says where everything is.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec3};

/// `SceneInfo` in `lightlab::scene`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Info {
    pub bounds_min: Vec3,
    pub size: f32,
    pub bounds_max: Vec3,
    pub typical_radiance: f32,
    pub environment_mean: Vec3,
    pub moved: u32,
    pub environment_color: Vec3,
    pub environment_probability: f32,
    pub environment_cells: UVec2,
    pub light_total: u32,
    pub distant_light_total: u32,
    pub punctual_light_end: u32,
    pub emitter_density: f32,
    pub positions: u32,
    pub attributes: u32,
    pub extra_attributes: u32,
    pub triangles: u32,
    pub instances: u32,
    pub materials: u32,
    pub lights: u32,
    pub light_choices: u32,
    pub environment_choices: u32,
    pub instance_tree: u32,
    pub world_tree: u32,
    pub padding: [u32; 3],
}
