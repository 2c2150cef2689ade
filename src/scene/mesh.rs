//! Triangle meshes.

use glam::{BVec3, Vec2, Vec3, Vec4};

/// Each list of vertex data is either empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    /// Of unit length. Where there are none, or one is zero, the triangle's own normal holds.
    pub normals: Vec<Vec3>,
    /// The bitangent is `cross(normal, xyz) * w`. A loaded mesh has them if its material has a normal texture.
    pub tangents: Vec<Vec4>,
    pub uvs: [Vec<Vec2>; 2],
    /// Linear, from 0 to 1.
    pub colors: Vec<Vec4>,
    /// Counter-clockwise seen from the front, in object space. Some may have no area.
    pub triangles: Vec<[u32; 3]>,
}

pub(super) fn bounds(points: impl Iterator<Item = Vec3>) -> Option<(Vec3, Vec3)> {
    points.map(|point| (point, point)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

pub(super) fn corners((low, high): (Vec3, Vec3)) -> [Vec3; 8] {
    std::array::from_fn(|bits| Vec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), high, low))
}
