//! Adds up what a file would expand to, before any of it is read.

use std::collections::HashSet;

use super::schema::{Document, Primitive, item};
use super::topology::{TRIANGLES, triangle_count};
use crate::diagnostic::Result;
use crate::scene::limits;

/// `shown` are the nodes of the chosen scene. Indices that are out of range count as nothing, and fail later.
pub fn check(document: &Document, shown: impl Iterator<Item = usize>) -> Result<()> {
    let count = |index: &usize| document.accessors.get(*index).map_or(0, |accessor| accessor.count as usize);
    let width = |index: &usize| document.accessors.get(*index).map_or(0, |accessor| accessor.shape as usize);
    let numbers_in = |index: &usize| count(index) * width(index);
    let (mut instances, mut triangles, mut numbers, mut lights, mut cameras) = (0_usize, 0, 0, 0, 0);
    let (mut meshes, mut skins, mut largest) = (HashSet::new(), HashSet::new(), 0);
    for node in shown.map(|index| &document.nodes[index]) {
        lights += usize::from(node.light().is_some());
        cameras += usize::from(node.camera.is_some());
        if let Some(skin) = node.skin.filter(|skin| skins.insert(*skin)) {
            numbers += item(&document.skins, skin, "skin")?.inverse_bind_matrices.as_ref().map_or(0, numbers_in);
        }
        let Some(mesh) = node.mesh else { continue };
        let primitives = &item(&document.meshes, mesh, "mesh")?.primitives;
        let copies = node.instancing().and_then(|attributes| attributes.values().map(count).max()).unwrap_or(1);
        instances = instances.saturating_add(copies * primitives.len().max(1));
        limits::INSTANCES.check(instances)?;
        // Each instance has its own joint matrices and morph weights.
        let joints = node.skin.map_or(0, |skin| document.skins[skin].joints.len());
        numbers += copies * primitives.len() * (16 * joints + document.meshes[mesh].target_count());
        if meshes.insert(mesh) {
            for Primitive { attributes, indices, mode, targets, .. } in primitives {
                let vertices = attributes.get("POSITION").map_or(0, count);
                let corners = indices.as_ref().map_or(vertices, count);
                triangles += triangle_count(mode.unwrap_or(TRIANGLES), corners);
                largest = largest.max(3 * vertices);
                // Only the vertices that the indices use are read.
                let accessors = targets.iter().chain([attributes]).flat_map(|it| it.values());
                numbers += accessors.map(width).sum::<usize>() * vertices.min(corners);
            }
        }
    }
    for animation in &document.animations {
        let samplers = animation.channels.iter().filter_map(|channel| animation.samplers.get(channel.sampler));
        numbers += samplers.map(|sampler| numbers_in(&sampler.input) + numbers_in(&sampler.output)).sum::<usize>();
    }
    limits::TRIANGLES.check(triangles)?;
    limits::LIGHTS.check(lights)?;
    limits::CAMERAS.check(cameras)?;
    limits::NUMBERS.check(numbers.max(largest))
}
