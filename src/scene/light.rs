//! Punctual lights.

use glam::{Mat4, Vec3};

/// A light with no size, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub kind: LightKind,
    pub position: Vec3,
    /// The way the light travels; of unit length.
    pub direction: Vec3,
    /// Colour times intensity. Irradiance is `intensity·cosθ/r²`, or `intensity·cosθ` from a directional light.
    pub intensity: Vec3,
    /// Light is faded by `clamp(1 - (r/range)⁴, 0, 1)`, as glTF suggests.
    pub range: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    Point,
    /// Angles from the axis in radians, `inner <= outer`. Between them light falls as the square of a ramp in the cosine.
    Spot {
        inner: f32,
        outer: f32,
    },
    Directional,
}

impl Light {
    pub(super) fn placed(self, world: Mat4) -> Self {
        let direction = world.transform_vector3(self.direction).normalize_or(self.direction);
        Self { position: world.transform_point3(self.position), direction, ..self }
    }
}
