//! Meshes for the scene file's shapes. Texture coordinates are distances along the surface.

use std::f32::consts::{FRAC_PI_4, PI, TAU};

use glam::{Quat, Vec2, Vec3};

use super::document::Shape;
use crate::diagnostic::{Diagnostic, Result};
use crate::scene::{Mesh, limits, repair};

const LATHE_SIDES: usize = 32;
const TUBE_SIDES: usize = 8;
/// Per half of a rounded edge.
const BEVEL_STEPS: usize = 2;
/// A profile that bends less than this, as a cosine, is shaded smoothly.
const SMOOTH_BEND: f32 = 0.7;

pub fn build(shape: &Shape) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    match shape {
        Shape::Quad { size: [width, depth] } => mesh.add_grid(2, 2, |column, row| {
            let uv = Vec2::new(column as f32 * width.0, row as f32 * depth.0);
            (Vec3::new(uv.x - width.0 / 2.0, 0.0, uv.y - depth.0 / 2.0), Vec3::Y, uv)
        }),
        Shape::Box { size, bevel } => mesh.add_box(-size.0 / 2.0, size.0 / 2.0, bevel.0),
        Shape::Block { from, to, bevel } => mesh.add_box(from.0, to.0, bevel.0),
        Shape::Room { from, to } => {
            mesh.add_box(from.0, to.0, 0.0);
            mesh.normals.iter_mut().for_each(|normal| *normal = -*normal);
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Shape::Sphere { radius } => mesh.add_grid(2 * LATHE_SIDES + 1, LATHE_SIDES + 1, |column, row| {
            let down = row as f32 / LATHE_SIDES as f32 * PI;
            let width = if row == LATHE_SIDES { 0.0 } else { down.sin() };
            let normal = around(column, 2 * LATHE_SIDES) * width + Vec3::Y * down.cos();
            (normal * radius.0, normal, Vec2::new(column as f32 / LATHE_SIDES as f32 * PI, down) * radius.0)
        }),
        Shape::Cylinder { radius, height } => {
            let (r, h) = (radius.0, height.0 / 2.0);
            mesh.add_lathe(&[[0.0, -h], [r, -h], [r, h], [0.0, h]].map(Vec2::from));
        }
        Shape::Lathe { profile } => {
            limits::SHAPE_TRIANGLES.check(profile.len() * 2 * LATHE_SIDES)?;
            let mut profile: Vec<Vec2> = profile.iter().map(|(radius, height)| Vec2::new(radius.0, height.0)).collect();
            profile.dedup();
            mesh.add_lathe(&profile);
        }
        Shape::Tube { path, radius } => {
            limits::SHAPE_TRIANGLES.check(path.len() * 2 * TUBE_SIDES)?;
            let mut path: Vec<Vec3> = path.iter().map(|point| point.0).collect();
            path.dedup();
            mesh.add_tube(&path, radius.0);
        }
        Shape::Triangles { points, faces } => {
            repair::check_indices(faces.as_flattened(), points.len(), "the shape")?;
            mesh.positions = points.iter().map(|point| point.0).collect();
            mesh.uvs[0] = points.iter().map(|point| Vec2::new(point.0.x, point.0.z)).collect();
            mesh.triangles.clone_from(faces);
        }
    }
    // Poles, and boxes with no thickness, give triangles with no area.
    mesh.triangles.retain(|triangle| {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
        (b - a).cross(c - a) != Vec3::ZERO
    });
    if mesh.triangles.is_empty() {
        return Err(Diagnostic::error("the shape has no area"));
    }
    Ok(mesh)
}

/// The unit vector `step` of `steps` around +Y, with the last step exactly on the first.
fn around(step: usize, steps: usize) -> Vec3 {
    let (sin, cos) = ((step % steps) as f32 / steps as f32 * TAU).sin_cos();
    Vec3::new(sin, 0.0, cos)
}

impl Mesh {
    /// Seen from the front, columns go right and rows go down. `vertex` gives position, normal and coordinates.
    fn add_grid(&mut self, columns: usize, rows: usize, vertex: impl Fn(usize, usize) -> (Vec3, Vec3, Vec2)) {
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let (here, below) = (self.positions.len() as u32, (self.positions.len() + columns) as u32);
            if column + 1 < columns && row + 1 < rows {
                self.triangles.extend([[here, below, below + 1], [here, below + 1, here + 1]]);
            }
            let (position, normal, uv) = vertex(column, row);
            self.positions.push(position);
            self.normals.push(normal.normalize_or_zero());
            self.uvs[0].push(uv);
        }
    }

    fn add_box(&mut self, from: Vec3, to: Vec3, bevel: f32) {
        let (low, high) = (from.min(to), from.max(to));
        let bevel = bevel.min((high - low).min_element() / 2.0);
        let steps = if bevel > 0.0 { BEVEL_STEPS } else { 0 };
        let sides = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(|side| (side, Vec3::NEG_Y));
        for (outward, down) in sides.into_iter().chain([(Vec3::Y, Vec3::Z), (Vec3::NEG_Y, Vec3::NEG_Z)]) {
            let right = outward.cross(down);
            // Which end of the face a line of the grid is at, and how far its normal leans that way.
            let line = |index: usize| {
                let (end, step) = if index > steps { (1.0, index - steps - 1) } else { (-1.0, steps - index) };
                (end, end * (step as f32 / BEVEL_STEPS as f32 * FRAC_PI_4).tan())
            };
            self.add_grid(2 * steps + 2, 2 * steps + 2, |column, row| {
                let ((side, side_lean), (level, level_lean)) = (line(column), line(row));
                let corner = outward + right * side + down * level;
                let normal = (outward + right * side_lean + down * level_lean).normalize();
                let position = Vec3::select(corner.cmpgt(Vec3::ZERO), high - bevel, low + bevel) + normal * bevel;
                let origin = Vec3::select((right + down).cmpgt(Vec3::ZERO), low, high);
                (position, normal, Vec2::new((position - origin).dot(right), (position - origin).dot(down)))
            });
        }
    }

    /// The profile is (radius, height), with the outside on its right: from the bottom up, for a solid.
    fn add_lathe(&mut self, profile: &[Vec2]) {
        let normals: Vec<Vec2> =
            profile.windows(2).map(|pair| -(pair[1] - pair[0]).perp().normalize_or_zero()).collect();
        let widest = profile.iter().map(|point| point.x).fold(0.0, f32::max);
        let mut travelled = 0.0;
        for (index, normal) in normals.iter().enumerate() {
            let blended =
                |other: Option<&Vec2>| *normal + *other.filter(|it| it.dot(*normal) > SMOOTH_BEND).unwrap_or(normal);
            let reached = travelled + profile[index].distance(profile[index + 1]);
            let ends = [
                (profile[index + 1], blended(normals.get(index + 1)), reached),
                (profile[index], blended(normals[..index].last()), travelled),
            ];
            self.add_grid(LATHE_SIDES + 1, 2, |column, row| {
                let ((point, normal, distance), outward) = (ends[row], around(column, LATHE_SIDES));
                let uv = Vec2::new(column as f32 / LATHE_SIDES as f32 * TAU * widest, -distance);
                (outward * point.x + Vec3::Y * point.y, outward * normal.x + Vec3::Y * normal.y, uv)
            });
            travelled = reached;
        }
    }

    fn add_tube(&mut self, path: &[Vec3], radius: f32) {
        // Each ring is its centre, a frame whose -Y follows the path, its radius and its distance from the start.
        let mut rings: Vec<(Vec3, Quat, f32, f32)> = Vec::new();
        let (mut frame, mut travelled) = (Quat::IDENTITY, 0.0);
        for (index, point) in path.iter().copied().enumerate().take_while(|_| path.len() > 1) {
            let (before, after) = (path[index.saturating_sub(1)], path[(index + 1).min(path.len() - 1)]);
            let along = (point - before).normalize_or_zero() + (after - point).normalize_or_zero();
            let heading = frame * Vec3::NEG_Y;
            frame = (Quat::from_rotation_arc(heading, along.normalize_or(heading)) * frame).normalize();
            travelled += point.distance(before);
            rings.push((point, frame, radius, travelled));
        }
        let (Some(&first), Some(&last)) = (rings.first(), rings.last()) else { return };
        let cap = |(center, frame, _, distance): (Vec3, Quat, f32, f32)| (center, frame, 0.0, distance);
        for (rings, facing) in
            [(&[cap(first), first][..], Some(Vec3::Y)), (&rings, None), (&[last, cap(last)], Some(Vec3::NEG_Y))]
        {
            self.add_grid(TUBE_SIDES + 1, rings.len(), |column, row| {
                let ((center, frame, width, distance), outward) = (rings[row], around(column, TUBE_SIDES));
                let uv = Vec2::new(column as f32 / TUBE_SIDES as f32 * TAU * radius, distance);
                (center + frame * outward * width, frame * facing.unwrap_or(outward), uv)
            });
        }
    }
}
