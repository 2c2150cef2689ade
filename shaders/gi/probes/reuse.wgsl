// When the light that one probe saw may stand for another place.
#import lightlab::frame::frame
#import lightlab::camera::picture_height_at
#import lightlab::packing::unpack_direction
#import lightlab::scene::scene_info
#import gi::probes::probe::Probe

struct ReuseSettings {
    adaptive_cell_size: u32,
    probe_cell_pixels: f32,
    fixed_cell_size: f32,
    wall_test: u32,
}

var<uniform> reuse_settings: ReuseSettings;

// Two normals count as one surface above this cosine (Algorithm 1).
const SAME_NORMAL: f32 = 0.95;

fn view_depth(position: vec3f) -> f32 {
    return dot(position - frame.camera.position, frame.camera.forward);
}

// Algorithm 6: the size of a few pixels at this depth.
fn cell_size_at(depth: f32) -> f32 {
    let adaptive = picture_height_at(frame.camera, depth) * (reuse_settings.probe_cell_pixels / f32(frame.size.y));
    return select(reuse_settings.fixed_cell_size * scene_info.size, adaptive, reuse_settings.adaptive_cell_size != 0u);
}

// A wall is a plane, held as the vector v for which dot(v, x - probe) is 1 on it. Each word has a component of
// both, as the upper half of its float.
fn pack_walls(first: vec3f, second: vec3f) -> vec3u {
    return (bitcast<vec3u>(first) & vec3u(0xffff0000u)) | (bitcast<vec3u>(second) >> vec3u(16u));
}

// The floor on the far side of a thin wall passes every test of depth and normal. This one catches it.
fn is_behind_wall(probe: Probe, position: vec3f) -> bool {
    let offset = position - probe.position;
    let first = bitcast<vec3f>(probe.walls & vec3u(0xffff0000u));
    let second = bitcast<vec3f>(probe.walls << vec3u(16u));
    return (reuse_settings.wall_test != 0u) & (max(dot(first, offset), dot(second, offset)) > 1.0);
}

fn distance_from_plane(point: vec3f, position: vec3f, normal: vec3f) -> f32 {
    return abs(dot(point - position, normal));
}

// Whether `probe` may lend radiance to a new probe at `position`.
fn is_reusable(probe: Probe, position: vec3f, normal: vec3f, cell_size: f32) -> bool {
    return probe.pixel != 0u
        && distance_from_plane(probe.position, position, normal) < cell_size
        && dot(unpack_direction(probe.normal), normal) > 0.5
        && !is_behind_wall(probe, position);
}

// The paper's edge-aware weight.
fn depth_weight(depth: f32, other_depth: f32) -> f32 {
    return eighth_power(saturate(1.0 - abs(other_depth - depth) / depth));
}

fn eighth_power(x: f32) -> f32 {
    let fourth = (x * x) * (x * x);
    return fourth * fourth;
}
