// The compute tracer for four rays that leave one point in nearly one direction. They share one walk of
// the trees, which halves their cost unless many triangles lie between them.
#import lightlab::geometry::{NO_TRIANGLE, instance_at, object_from_world}
#import lightlab::material::is_hole
#import lightlab::scene::{scene_info, scene_words}
#import lightlab::tracers::bvh::{Walk, next_instance, take_triangle, visit_node}
#import lightlab::tracers::wide_node::{BoxRay, Group, box_beam, root_group}

struct Beam {
    origin: vec3f,
    // A ray in each column. Distances are in multiples of these.
    directions: mat4x3f,
    min_distance: f32,
}

struct BeamHits {
    distances: vec4f,
    triangles: vec4u,
    instances: vec4u,
}

fn no_hits(max_distance: f32) -> BeamHits {
    return BeamHits(vec4f(max_distance), vec4u(NO_TRIANGLE), vec4u(0u));
}

fn farthest(hits: BeamHits) -> f32 {
    return max(max(hits.distances.x, hits.distances.y), max(hits.distances.z, hits.distances.w));
}

fn bounds_of(beam: Beam, reach: f32) -> BoxRay {
    let rays = beam.directions;
    let low = min(min(rays[0], rays[1]), min(rays[2], rays[3]));
    return box_beam(beam.origin, low, max(max(rays[0], rays[1]), max(rays[2], rays[3])), reach);
}

// Takes the rays that hit one at a time, so that the mask is sampled from one call site.
fn without_holes(triangle: u32, is_hit: vec4<bool>, second_weights: vec4f, third_weights: vec4f) -> vec4<bool> {
    var is_solid = is_hit;
    var untested = is_hit;
    loop {
        let ray = select(select(3, 2, untested.z), select(1, 0, untested.x), untested.x | untested.y);
        let is_other = vec4i(ray) != vec4i(0, 1, 2, 3);
        is_solid &= is_other | vec4(!is_hole(triangle, vec2f(second_weights[ray], third_weights[ray])));
        untested &= is_other;
        if !any(untested) {
            break;
        }
    }
    return is_solid;
}

fn intersect_triangle(address: u32, beam: Beam, instance: u32, hits: ptr<function, BeamHits>) {
    let first = scene_words(address);
    let second = scene_words(address + 1u);
    let a = bitcast<vec3f>(first.xyz) - beam.origin;
    let b = bitcast<vec3f>(second.xyz) - beam.origin;
    let c = bitcast<vec3f>(scene_words(address + 2u).xyz) - beam.origin;
    // `edge_sides`, for four rays at once.
    let opposite_a = cross(c - b, c + b) * beam.directions;
    let opposite_b = cross(a - c, a + c) * beam.directions;
    let opposite_c = cross(b - a, b + a) * beam.directions;
    let total = opposite_a + opposite_b + opposite_c;
    let side = sign(total);
    let least = min(opposite_a * side, min(opposite_b * side, opposite_c * side));
    let normal = cross(b - a, c - a);
    let reach = dot(a, normal) / (normal * beam.directions);
    var is_hit = (least >= -1e-6 * abs(total)) & (total != vec4f(0.0));
    is_hit &= (reach > vec4f(beam.min_distance)) & (reach < (*hits).distances);
#ifdef SCENE_ALPHA_MASKS
    if second.w != 0u && any(is_hit) {
        is_hit = without_holes(first.w, is_hit, opposite_b / total, opposite_c / total);
    }
#endif
    (*hits).distances = select((*hits).distances, reach, is_hit);
    (*hits).triangles = select((*hits).triangles, vec4u(first.w), is_hit);
    (*hits).instances = select((*hits).instances, vec4u(instance), is_hit);
}

fn walk_mesh(root: u32, floor: u32, beam: Beam, instance: u32, hits: ptr<function, BeamHits>) {
    let bounds = bounds_of(beam, farthest(*hits));
    var walk = Walk(root_group(root), Group(0u, 0u), floor);
    loop {
        if walk.leaves.bits == 0u && !visit_node(&walk, floor, bounds, farthest(*hits)) {
            break;
        }
        if walk.leaves.bits != 0u {
            intersect_triangle(take_triangle(&walk), beam, instance, hits);
        }
    }
}

fn in_space_of(instance: u32, beam: Beam) -> Beam {
    let transform = object_from_world(instance);
    let turn = transpose(mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz));
    return Beam(vec4f(beam.origin, 1.0) * transform, turn * beam.directions, beam.min_distance);
}

// The nearest hits. The beam widens with `max_distance`, which should not be much more than the scene needs.
fn trace_beam(beam: Beam, max_distance: f32) -> BeamHits {
    var hits = no_hits(max_distance);
#ifdef SCENE_INSTANCES
    let bounds = bounds_of(beam, max_distance);
    var walk = Walk(root_group(scene_info.instance_tree), Group(0u, 0u), 0u);
    var instance = 0u;
    loop {
        walk_mesh(instance_at(instance).tree, walk.depth, in_space_of(instance, beam), instance, &hits);
        instance = next_instance(&walk, bounds, farthest(hits));
        if instance == 0u {
            break;
        }
    }
#else
    walk_mesh(scene_info.world_tree, 0u, beam, 0u, &hits);
#endif
    return hits;
}
