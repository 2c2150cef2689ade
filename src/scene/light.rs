//! Punctual lights and the light from far away.

use std::sync::Arc;

use glam::Vec3;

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

/// Radiance from infinitely far away: `color`, times the map if there is one.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    pub color: Vec3,
    /// Equirectangular, linear, finite and not negative: u = 0.5 + atan2(z, x)/2π, v = acos(y)/π, row 0 on top.
    pub map: Option<Arc<image::Rgba32FImage>>,
}
