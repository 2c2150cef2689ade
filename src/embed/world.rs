//! A scene described from memory, in plain arrays so that the host needs no particular maths crate.

use glam::{Mat4, Vec2, Vec3};

use crate::diagnostic::{Diagnostic, Result};
use crate::scene::{self, Instance, LightKind, Projection, Scene};

/// A transform, as four columns.
pub type Matrix = [[f32; 4]; 4];

/// Meshes, objects, lights and a sky. It is checked when a renderer takes it.
#[derive(Clone, Debug, Default)]
pub struct World {
    meshes: Vec<scene::Mesh>,
    /// One for each object.
    materials: Vec<Material>,
    objects: Vec<Instance>,
    lights: Vec<scene::Light>,
    sky: Vec3,
}

/// A mesh of one [`World`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MeshId(usize);

/// An object of one [`World`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObjectId(pub(super) usize);

/// A light of one [`World`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LightId(pub(super) usize);

/// Triangles, counter-clockwise from the front.
#[derive(Clone, Debug)]
#[must_use]
pub struct Mesh(scene::Mesh);

/// glTF's metallic-roughness material. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Material {
    factors: scene::Material,
    color_texture: Option<std::sync::Arc<image::RgbaImage>>,
}

/// A light with no size. `intensity` is colour times strength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light(pub(super) scene::Light);

/// Looks down its own -Z with +Y up. The aspect ratio is the picture's, and there is no far plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera(scene::Camera);

impl World {
    /// Adds a mesh that any number of objects can share.
    pub fn add_mesh(&mut self, mesh: Mesh) -> MeshId {
        self.meshes.push(mesh.0);
        MeshId(self.meshes.len() - 1)
    }

    /// Places a mesh. `transform` goes from the object to the world.
    pub fn add_object(&mut self, mesh: MeshId, material: &Material, transform: Matrix) -> ObjectId {
        let transform = Mat4::from_cols_array_2d(&transform);
        self.objects.push(Instance { mesh: mesh.0, material: self.materials.len(), transform });
        self.materials.push(material.clone());
        ObjectId(self.objects.len() - 1)
    }

    /// Adds a light.
    pub fn add_light(&mut self, light: Light) -> LightId {
        self.lights.push(light.0);
        LightId(self.lights.len() - 1)
    }

    /// The radiance from every direction in which nothing is hit. Black at first.
    pub fn set_sky(&mut self, radiance: [f32; 3]) {
        self.sky = radiance.into();
    }

    pub(super) fn to_scene(&self) -> Result<Scene> {
        let mut images = indexmap::IndexMap::new();
        let materials = self.materials.iter().map(|material| {
            let texture = material.color_texture.as_ref().map(|image| {
                let entry = images.entry(std::sync::Arc::as_ptr(image));
                let index = entry.index();
                entry.or_insert_with(|| (**image).clone());
                scene::Texture::new(index)
            });
            scene::Material { base_color_texture: texture, ..material.factors.clone() }
        });
        let materials = materials.collect();
        let objects = self.objects.iter().map(|object| (*object, true)).collect();
        Scene::from_memory(
            self.meshes.clone(),
            materials,
            images.into_values().collect(),
            objects,
            self.lights.clone(),
            self.sky,
        )
    }
}

impl Mesh {
    /// Flat-shaded, until it is given normals.
    pub fn new(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Self {
        let positions = positions.iter().copied().map(Vec3::from).collect();
        Self(scene::Mesh { positions, triangles: triangles.to_vec(), ..Default::default() })
    }

    /// One for each position.
    pub fn normals(self, normals: &[[f32; 3]]) -> Self {
        Self(scene::Mesh { normals: normals.iter().copied().map(Vec3::from).collect(), ..self.0 })
    }

    /// Texture coordinates, one pair for each position.
    pub fn uvs(self, uvs: &[[f32; 2]]) -> Self {
        Self(scene::Mesh { uvs: [uvs.iter().copied().map(Vec2::from).collect(), Vec::new()], ..self.0 })
    }
}

impl Material {
    /// Exactly Lambertian.
    pub fn new(color: [f32; 3]) -> Self {
        Self {
            factors: scene::Material { base_color: Vec3::from(color).extend(1.0), ..Default::default() },
            color_texture: None,
        }
    }

    /// Adds a GGX reflection. Both numbers run from 0 to 1.
    pub fn glossy(self, roughness: f32, metallic: f32) -> Self {
        Self { factors: scene::Material { roughness, metallic, specular: 1.0, ..self.factors }, ..self }
    }

    /// Radiance from the front.
    pub fn emission(self, radiance: [f32; 3]) -> Self {
        Self { factors: scene::Material { emissive: radiance.into(), ..self.factors }, ..self }
    }

    /// Multiplies the colour by a repeating texture: rows of sRGB bytes, four to a texel.
    pub fn color_texture(self, width: u32, height: u32, rgba: &[u8]) -> Result<Self> {
        let image = image::RgbaImage::from_raw(width, height, rgba.to_vec());
        let image = image
            .ok_or_else(|| Diagnostic::error(format!("{} bytes do not fill {width}x{height} texels", rgba.len())))?;
        Ok(Self { color_texture: Some(image.into()), ..self })
    }
}

impl Light {
    /// Gives irradiance `intensity * cos θ / r²`.
    pub fn point(position: [f32; 3], intensity: [f32; 3]) -> Self {
        Self::of(LightKind::Point, position, [0.0, -1.0, 0.0], intensity)
    }

    /// A point light that fades out between two angles from its axis, in radians.
    pub fn spot(position: [f32; 3], direction: [f32; 3], intensity: [f32; 3], inner: f32, outer: f32) -> Self {
        Self::of(LightKind::Spot { inner: inner.min(outer), outer }, position, direction, intensity)
    }

    /// Gives irradiance `intensity * cos θ`. `direction` is the way that the light travels.
    pub fn directional(direction: [f32; 3], intensity: [f32; 3]) -> Self {
        Self::of(LightKind::Directional, [0.0; 3], direction, intensity)
    }

    fn of(kind: LightKind, position: [f32; 3], direction: [f32; 3], intensity: [f32; 3]) -> Self {
        let direction = Vec3::from(direction).normalize();
        Self(scene::Light { kind, position: position.into(), direction, intensity: intensity.into(), range: None })
    }

    pub(super) fn is_usable(&self) -> bool {
        let scene::Light { kind, position, direction, intensity, .. } = self.0;
        let has_angles = !matches!(kind, LightKind::Spot { outer, .. } if !outer.is_finite());
        has_angles
            && position.is_finite()
            && direction.is_finite()
            && intensity.is_finite()
            && intensity.min_element() >= 0.0
    }
}

impl Camera {
    /// `transform` goes from the camera to the world. `yfov` is the whole vertical angle, in radians.
    pub fn perspective(transform: Matrix, yfov: f32, near: f32) -> Self {
        Self::of(transform, Projection::Perspective { yfov }, near)
    }

    /// `height` is that of the whole picture, in world units.
    pub fn orthographic(transform: Matrix, height: f32, near: f32) -> Self {
        Self::of(transform, Projection::Orthographic { half_height: height / 2.0 }, near)
    }

    fn of(transform: Matrix, projection: Projection, near: f32) -> Self {
        let (_, rotation, position) = Mat4::from_cols_array_2d(&transform).to_scale_rotation_translation();
        Self(scene::Camera { position, rotation, projection, near })
    }

    pub(super) fn checked(&self) -> Result<scene::Camera> {
        let scene::Camera { position, rotation, projection, near } = self.0;
        let extent = match projection {
            Projection::Perspective { yfov } => (yfov / 2.0).tan(),
            Projection::Orthographic { half_height } => half_height,
        };
        let is_usable = position.is_finite()
            && rotation.is_finite()
            && [extent, near].iter().all(|size| size.is_normal() && *size > 0.0);
        is_usable.then_some(self.0).ok_or_else(|| {
            Diagnostic::error("the camera needs a finite transform, and a view and a near plane above 0")
        })
    }
}
