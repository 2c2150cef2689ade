//! The shader defines that compile out whatever a scene does not use.

use super::geometry::Geometry;
use super::lights::Lights;
use super::materials::has_modes;
use super::textures::Textures;
use crate::gpu::Tracer;
use crate::scene::{Material, Scene};

pub struct Contents<'a> {
    pub scene: &'a Scene,
    pub geometry: &'a Geometry,
    pub textures: &'a Textures,
    pub lights: &'a Lights,
}

impl Contents<'_> {
    fn any(&self, test: impl Fn(&Material) -> bool) -> bool {
        self.scene.materials.iter().any(test)
    }

    fn placed_triangles(&self) -> usize {
        self.geometry.parts.list.iter().map(|part| part.triangles.len() * part.instances.len()).sum()
    }
}

type Feature = (&'static str, fn(&Contents<'_>) -> bool);

const FEATURES: [Feature; 16] = [
    ("SCENE_INSTANCES", |it| it.geometry.parts.instances.len() > 1),
    ("SCENE_EXTRA_ATTRIBUTES", |it| it.geometry.addresses.extra_attributes.is_some()),
    ("SCENE_ALPHA_MASKS", |it| it.any(|material| material.alpha_cutoff.is_some())),
    ("SCENE_SPECULAR", |it| it.any(|material| material.metallic > 0.0 || material.specular > 0.0)),
    ("SCENE_COLOR_TEXTURES", |it| it.any(|material| material.base_color_texture.is_some())),
    ("SCENE_ROUGHNESS_TEXTURES", |it| it.any(|material| material.metallic_roughness_texture.is_some())),
    ("SCENE_NORMAL_TEXTURES", |it| it.any(|material| material.normal_texture.is_some())),
    ("SCENE_EMISSIVE_TEXTURES", |it| it.any(|material| material.emissive_texture.is_some())),
    ("SCENE_TEXTURE_MODES", |it| it.any(has_texture_modes)),
    ("SCENE_SMALL_COLORS", |it| it.textures.colors.uses_small_array()),
    ("SCENE_SMALL_MAPS", |it| it.textures.maps.uses_small_array()),
    ("SCENE_TRIANGLE_LIGHTS", |it| it.lights.count > it.lights.first_triangle),
    ("SCENE_PATTERNED_EMITTERS", |it| it.any(is_patterned_emitter)),
    ("SCENE_LOCAL_LIGHTS", |it| it.lights.first_triangle > it.lights.distant_count),
    ("SCENE_ENVIRONMENT", |it| it.lights.has_sky()),
    ("SCENE_ENVIRONMENT_MAP", |it| it.lights.has_sky() && it.scene.environment.map.is_some()),
];

fn has_texture_modes(it: &Material) -> bool {
    let textures = [it.base_color_texture, it.metallic_roughness_texture, it.normal_texture, it.emissive_texture];
    textures.iter().flatten().any(has_modes)
}

fn is_patterned_emitter(it: &Material) -> bool {
    it.emissive.max_element() > 0.0 && (it.emissive_texture.is_some() || it.alpha_cutoff.is_some() || it.unlit)
}

/// With no contents, every feature is on.
pub fn defines(contents: Option<&Contents<'_>>, tracer: Tracer, stack_size: usize) -> Vec<(String, i32)> {
    let used = FEATURES.iter().filter(|(_, is_used)| contents.is_none_or(is_used)).map(|(name, _)| (*name, 1));
    let ray_query = (tracer == Tracer::RayQuery).then_some(("RAY_QUERY", 1));
    // 2 stands for any more than one.
    let suns = contents.map_or(2, |it| (it.lights.distant_count - usize::from(it.lights.has_sky())).min(2) as i32);
    let suns = (suns > 0).then_some(("SCENE_DIRECTIONAL_LIGHTS", suns));
    let triangles = contents.map(|it| ("SCENE_TRIANGLES", it.placed_triangles().try_into().unwrap_or(i32::MAX)));
    let all = used.chain(suns).chain(triangles).chain(ray_query).chain([("SCENE_TREE_DEPTH", stack_size as i32)]);
    all.map(|(name, value)| (name.to_owned(), value)).collect()
}
