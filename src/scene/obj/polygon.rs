//! Cuts polygons, concave ones too, into triangles.

use glam::Vec3;

/// Ear clipping takes more than linear time, so a larger polygon is taken to be convex.
const MOST_CORNERS_TO_CLIP: usize = 512;

/// As long as twice the polygon's area.
pub fn area_normal(points: &[Vec3]) -> Vec3 {
    points.windows(2).map(|edge| (edge[0] - points[0]).cross(edge[1] - points[0])).sum()
}

/// Gives `points.len() - 2` triangles.
pub fn triangulate(points: &[Vec3], normal: Vec3, mut emit: impl FnMut([usize; 3])) {
    let turn = |a: usize, b: usize, c: usize| (points[b] - points[a]).cross(points[c] - points[b]).dot(normal);
    let count = points.len();
    if count == 3 {
        return emit([0, 1, 2]);
    }
    let is_concave = (0..count).any(|at| turn(at, (at + 1) % count, (at + 2) % count) < 0.0);
    let mut left: Vec<usize> = (0..count).collect();
    let mut start = 0;
    while is_concave && count <= MOST_CORNERS_TO_CLIP && left.len() > 3 {
        let around = |at: usize| [0, 1, 2].map(|step| left[(at + step) % left.len()]);
        let is_ear = |[a, b, c]: [usize; 3]| {
            let is_corner = |other: usize| [a, b, c].iter().any(|corner| points[*corner] == points[other]);
            let is_inside =
                |other: usize| [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| turn(from, to, other) >= 0.0);
            turn(a, b, c) > 0.0 && !left.iter().any(|&other| is_inside(other) && !is_corner(other))
        };
        let Some(ear) = (start..start + left.len()).find(|at| is_ear(around(*at))) else { break };
        emit(around(ear));
        start = (ear + 1) % left.len();
        left.remove(start);
    }
    left[1..].windows(2).for_each(|edge| emit([left[0], edge[0], edge[1]]));
}
