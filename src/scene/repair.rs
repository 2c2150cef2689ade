//! Brings a mesh as it was stored up to what [`Mesh`] promises.

use std::collections::HashMap;

use bytemuck::cast_slice;
use glam::{Vec2, Vec3, Vec4};
use meshopt::{TangentOptions, generate_tangents};

use super::Mesh;
use super::limits::is_usable;
use super::notices::Notices;
use crate::diagnostic::{Diagnostic, Result};

pub fn check_indices(indices: &[u32], vertices: usize, name: &str) -> Result<()> {
    let Some(index) = indices.iter().find(|index| **index as usize >= vertices) else { return Ok(()) };
    Err(Diagnostic::error(format!("{name} has the index {index}, which is out of range for {vertices} vertices")))
}

/// Leaves out what cannot be drawn. A mesh that `deforms` keeps triangles with no area, which may open up later.
pub fn clean(mesh: &mut Mesh, deforms: bool, name: &str, notices: &mut Notices) -> Result<()> {
    let Mesh { positions, normals, tangents, uvs, colors, triangles } = mesh;
    check_indices(triangles.as_flattened(), positions.len(), name)?;
    let (mut broken, mut degenerate) = (0, 0);
    triangles.retain(|triangle| {
        let [a, b, c] = triangle.map(|index| positions[index as usize]);
        let is_broken = !(is_usable(a) && is_usable(b) && is_usable(c));
        let is_degenerate = !is_broken && !deforms && (b - a).cross(c - a) == Vec3::ZERO;
        broken += usize::from(is_broken);
        degenerate += usize::from(is_degenerate);
        !is_broken && !is_degenerate
    });
    notices.count(broken, "triangles with a NaN or infinite vertex are left out", name);
    notices.count(degenerate, "degenerate triangles, with no area, are left out", name);

    // Unused vertices stay, in a place where they widen no bounds.
    let harmless = triangles.first().map_or(Vec3::ZERO, |triangle| positions[triangle[0] as usize]);
    replace_unless(positions, |position| is_usable(*position), harmless);
    let mended = replace_unless(normals, |normal| normal.is_finite(), Vec3::ZERO)
        + replace_unless(colors, |color| color.is_finite(), Vec4::ONE)
        + uvs.iter_mut().map(|uvs| replace_unless(uvs, |uv| uv.is_finite(), Vec2::ZERO)).sum::<usize>();
    notices.count(mended, "normals, colours or texture coordinates that are NaN or infinite are replaced", name);
    normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    colors.iter_mut().for_each(|color| *color = color.clamp(Vec4::ZERO, Vec4::ONE));
    for tangent in tangents {
        *tangent = tangent.truncate().normalize_or(Vec3::X).extend(if tangent.w < 0.0 { -1.0 } else { 1.0 });
    }
    Ok(())
}

fn replace_unless<T: Copy>(list: &mut [T], is_good: impl Fn(&T) -> bool, replacement: T) -> usize {
    list.iter_mut().filter(|value| !is_good(value)).map(|value| *value = replacement).count()
}

/// Gives a clean mesh MikkTSpace tangents. Vertices on seams are split: the originals of the new ones are returned.
pub fn add_tangents(mesh: &mut Mesh, uv_set: usize) -> Vec<u32> {
    let per_corner = corner_tangents(mesh, uv_set);
    let count = mesh.positions.len();
    let mut tangents: Vec<Option<Vec4>> = vec![None; count];
    let (mut originals, mut copies) = (Vec::new(), HashMap::new());
    for (vertex, [x, y, z, w]) in mesh.triangles.as_flattened_mut().iter_mut().zip(per_corner) {
        let tangent = Vec3::new(x, y, z).normalize_or(Vec3::X).extend(if w < 0.0 { -1.0 } else { 1.0 });
        if *tangents[*vertex as usize].get_or_insert(tangent) != tangent {
            *vertex = *copies.entry((*vertex, tangent.to_array().map(f32::to_bits))).or_insert_with(|| {
                originals.push(*vertex);
                tangents.push(Some(tangent));
                tangents.len() as u32 - 1
            });
        }
    }
    mesh.tangents.clear();
    mesh.copy_vertices(&originals);
    mesh.tangents = tangents.into_iter().map(|tangent| tangent.unwrap_or(Vec4::new(1.0, 0.0, 0.0, 1.0))).collect();
    originals
}

fn corner_tangents(mesh: &Mesh, uv_set: usize) -> Vec<[f32; 4]> {
    // A normal map's green points up the image, against v.
    let uv = |vertex: usize| mesh.uvs[uv_set].get(vertex).map_or([0.0; 2], |uv| [uv.x, -uv.y]);
    let corners = mesh.triangles.as_flattened();
    if !mesh.normals.is_empty() {
        let uvs: Vec<_> = (0..mesh.positions.len()).map(uv).collect();
        let (positions, normals) = (cast_slice(&mesh.positions), cast_slice(&mesh.normals));
        return generate_tangents(Some(corners), positions, normals, &uvs, TangentOptions::Compatible);
    }
    let positions: Vec<Vec3> = corners.iter().map(|vertex| mesh.positions[*vertex as usize]).collect();
    let flat = |&[a, b, c]: &[Vec3; 3]| [(b - a).cross(c - a).normalize_or(Vec3::Z); 3];
    let normals: Vec<Vec3> = positions.as_chunks().0.iter().flat_map(flat).collect();
    let uvs: Vec<_> = corners.iter().map(|vertex| uv(*vertex as usize)).collect();
    generate_tangents(None, cast_slice(&positions), cast_slice(&normals), &uvs, TangentOptions::Compatible)
}
