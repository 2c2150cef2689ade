//! The screen probes' shaders against known answers.

use std::f64::consts::PI;

use glam::{DVec3, IVec2};

use super::{Run, assert_chi_squared, assert_close, items, number, numbers, vector};

#[test]
fn the_octahedral_map_covers_the_hemisphere_in_equal_cells_and_inverts() {
    let [points] = Run::of_part("octahedral", "lamp", "").dump(["map.points"]);
    let direction = |x: usize, y: usize| vector(&points[y * 65 + x]["direction"]);
    for (index, point) in items(&points).iter().enumerate() {
        let (x, y) = (index % 65, index / 65);
        assert_close(direction(x, y).length(), 1.0, 1e-3);
        assert!(direction(x, y).z >= 0.0);
        let back = numbers(&point["back"]);
        assert!((back[0] * 64.0 - x as f64).abs() < 0.02 && (back[1] * 64.0 - y as f64).abs() < 0.02, "{point}");
    }
    // Van Oosterom and Strackee's solid angle of a triangle.
    let triangle = |a: DVec3, b: DVec3, c: DVec3| 2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a));
    for cell in 0..64 {
        let squares = (0..64).map(|i| (cell % 8 * 8 + i % 8, cell / 8 * 8 + i / 8));
        let solid_angle = squares.map(|(x, y)| {
            triangle(direction(x, y), direction(x + 1, y), direction(x + 1, y + 1))
                + triangle(direction(x, y), direction(x + 1, y + 1), direction(x, y + 1))
        });
        assert_close(solid_angle.sum(), 2.0 * PI / 64.0, 0.005);
    }
}

#[test]
fn harmonics_give_analytic_irradiance_at_any_brightness() {
    let [answers] = Run::of_part("harmonics", "lamp", "").dump(["evaluate.answers"]);
    // Even light is the same in every lobe.
    for lobe in ["facing", "tilted", "cone"] {
        for (found, expected) in numbers(&answers[0][lobe]).into_iter().zip([1.0, 2.0, 3.0]) {
            assert_close(found, expected, 0.006);
        }
    }
    let answer = |probe: usize, lobe: &str| vector(&answers[probe][lobe]).x;
    // 1 + 0.8 x.
    assert_close(answer(1, "facing"), 1.0, 0.006);
    let tilted = DVec3::new(0.5, 0.0, 0.75_f64.sqrt());
    assert_close(answer(1, "tilted"), lobe_mean(tilted, |d| 1.0 + 0.8 * d.x), 0.02);
    // 1e9 cos. Four rings of cells cannot show that radiance and cosine rise together within each.
    assert_close(answer(2, "facing"), 2e9 / 3.0, 0.04);
    // 1e-9 in the ring at the horizon.
    assert_close(answer(3, "facing"), 1e-9 * 0.4375 * 0.4375, 0.01);
    assert!(answer(3, "cone") < 0.6 * answer(3, "facing"), "a cone around the normal sees less of the horizon");
}

/// The cosine-weighted mean of `radiance` around `axis`, over the upper hemisphere.
fn lobe_mean(axis: DVec3, radiance: impl Fn(DVec3) -> f64) -> f64 {
    let (mut sum, mut total) = (0.0, 0.0);
    for i in 0..200 * 200 {
        let (z, turn) = ((f64::from(i / 200) + 0.5) / 200.0, f64::from(i % 200) * PI / 100.0);
        let direction = (glam::DVec2::from_angle(turn) * (1.0 - z * z).sqrt()).extend(z);
        let weight = direction.dot(axis).max(0.0);
        sum += weight * radiance(direction);
        total += weight;
    }
    sum / total
}

#[test]
fn guided_rays_follow_luminance_times_cosine_and_leave_the_mean_alone() {
    let [cells] = Run::of_part("guiding", "lamp", "").dump(["tally.cells"]);
    let history = |cell: usize| 1.0 + ((cell % 5) as f64).powi(3);
    // Ring k of the equal-area map spans cosines from 1 - (k/4)^2 to 1 - ((k+1)/4)^2.
    let cosine = |cell: usize| {
        let ring = ((cell % 8) as f64 - 3.5).abs().max(((cell / 8) as f64 - 3.5).abs()) - 0.5;
        1.0 - (ring * ring + (ring + 1.0) * (ring + 1.0)) / 32.0
    };
    let total: f64 = (4..64).map(|cell| history(cell) * cosine(cell)).sum();
    let rays_due = |cell: usize| if cell < 4 { 1.0 } else { 0.5 + 0.5 * 60.0 * history(cell) * cosine(cell) / total };
    let observed: Vec<f64> = items(&cells).iter().map(|cell| number(&cell["rays"])).collect();
    assert_eq!(observed.iter().sum::<f64>(), 2048.0 * 64.0);
    assert_chi_squared(&observed, &(0..64).map(|cell| 2048.0 * rays_due(cell)).collect::<Vec<_>>());

    // However rarely a cell is traced, on average it moves halfway from its history to the truth.
    for cell in 0..64 {
        let truth = 8.0 + cell as f64;
        let expected = if cell < 4 { truth } else { 0.5 * (history(cell) + truth) };
        assert_close(number(&cells[cell]["radiance"]) / (16.0 * 2048.0), expected, 0.07);
    }
}

#[test]
fn the_sparse_search_agrees_with_brute_force() {
    let extent = IVec2::new(37, 21);
    let [pixels, found] = Run::of_part("search", "lamp", "--size 293x163").dump(["scatter.pixels", "search.found"]);
    let (pixels, found) = (numbers(&pixels), numbers(&found));
    let tile_at = |index: usize| IVec2::new(index as i32 % extent.x, index as i32 / extent.x);
    let mut coarse_finds = 0;
    for (query, answer) in found.iter().enumerate() {
        let (tile, turn) = (tile_at(query / 9), query as i32 % 9);
        let offset = IVec2::new(turn % 3 - 1, (turn / 3 - 1) * 3);
        let mut allowed = vec![0.0];
        for level in 0..7_i32 {
            let block = (tile >> level) + offset;
            if block.min_element() < 0 || (block << level).cmpge(extent).any() {
                break;
            }
            let inside = |index: &usize| pixels[*index] != 0.0 && tile_at(*index) >> level == block;
            let probes: Vec<f64> = (0..pixels.len()).filter(inside).map(|index| pixels[index]).collect();
            if !probes.is_empty() {
                allowed = probes;
                coarse_finds += usize::from(level > 1);
                break;
            }
        }
        assert!(allowed.contains(answer), "from {tile} by {offset}: found {answer}, not one of {allowed:?}");
    }
    assert!(coarse_finds > 1000, "the test must reach the coarser levels");
}

#[test]
fn the_side_cache_keeps_the_order_of_last_use() {
    for (frames, overflows) in [(3, false), (8, true)] {
        let ports = ["wishes.before", "wishes.claims", "reorder.plans", "reorder.order", "reorder.counts"];
        let [before, claims, plans, order, counts] =
            Run::of_part("side_order", "lamp", &format!("--frames {frames}")).dump(ports);
        let (claimed, mut idle): (Vec<f64>, Vec<f64>) =
            numbers(&before).into_iter().partition(|entry| claims[*entry as usize - 1] != 0);
        let wanting: Vec<_> = (items(&plans).iter())
            .filter(|plan| plan["evicted"]["pixel"] != 0 && plan["evicted_entry"] == u32::MAX)
            .collect();
        let created: Vec<f64> = wanting.iter().map_while(|_| idle.pop()).collect();

        for (rank, plan) in wanting.iter().enumerate() {
            assert_eq!(plan["created_rank"], if rank < created.len() { rank as u32 } else { u32::MAX });
        }
        assert_eq!(counts["overflows"], wanting.len() - created.len());
        assert_eq!(wanting.len() > created.len(), overflows);
        assert_eq!(numbers(&order), [created, claimed, idle].concat());
    }
}
