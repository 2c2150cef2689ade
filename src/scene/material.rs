//! glTF's metallic-roughness materials. Each texture multiplies its factor.

use glam::{Affine2, Vec3, Vec4};

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    /// Linear colour and alpha; also multiplied by the mesh's vertex colours.
    pub base_color: Vec4,
    pub metallic: f32,
    pub roughness: f32,
    /// The strength of a dielectric's reflection. With this and `metallic` at 0 the surface is exactly Lambertian.
    pub specular: f32,
    /// A dielectric's reflectance at normal incidence, before `specular`: 0.04 unless tinted or of another index.
    pub dielectric_f0: Vec3,
    /// Radiance.
    pub emissive: Vec3,
    /// A black surface that shows a flat colour as its emission, which vertex colours then multiply too.
    pub unlit: bool,
    /// The surface is absent where alpha is below this. `None` is opaque.
    pub alpha_cutoff: Option<f32>,
    /// Whether the back emits too. Nothing is ever culled.
    pub double_sided: bool,
    /// Scales x and y of the normal texture.
    pub normal_scale: f32,
    /// sRGB, with linear alpha.
    pub base_color_texture: Option<Texture>,
    /// Linear: roughness in green, metallic in blue.
    pub metallic_roughness_texture: Option<Texture>,
    /// Linear, in tangent space.
    pub normal_texture: Option<Texture>,
    /// sRGB.
    pub emissive_texture: Option<Texture>,
}

impl Default for Material {
    /// Light grey and Lambertian.
    fn default() -> Self {
        Self {
            name: String::new(),
            base_color: Vec4::new(0.8, 0.8, 0.8, 1.0),
            metallic: 0.0,
            roughness: 1.0,
            specular: 0.0,
            dielectric_f0: Vec3::splat(0.04),
            emissive: Vec3::ZERO,
            unlit: false,
            alpha_cutoff: None,
            double_sided: false,
            normal_scale: 1.0,
            base_color_texture: None,
            metallic_roughness_texture: None,
            normal_texture: None,
            emissive_texture: None,
        }
    }
}

impl Material {
    pub(super) fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        let Self { base_color_texture, metallic_roughness_texture, normal_texture, emissive_texture, .. } = self;
        [base_color_texture, metallic_roughness_texture, normal_texture, emissive_texture].into_iter().flatten()
    }
}

/// From 0 to `most`; NaN becomes 0.
pub(super) fn bounded(color: Vec3, most: f32) -> Vec3 {
    color.map(|value| if value > 0.0 { value.min(most) } else { 0.0 })
}

/// An image and the way a material samples it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texture {
    /// An index into the scene's images.
    pub image: usize,
    /// 0 or 1.
    pub uv_set: usize,
    /// Applied to the coordinates before wrapping.
    pub transform: Affine2,
    /// In u and in v.
    pub wrap: [Wrap; 2],
    /// Magnified texels are squares, not blended.
    pub nearest: bool,
}

impl Texture {
    pub fn new(image: usize) -> Self {
        Self { image, uv_set: 0, transform: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2], nearest: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Repeat,
    Clamp,
    Mirror,
}
