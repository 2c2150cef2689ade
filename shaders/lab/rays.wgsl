#import lightlab::frame::frame
#import lightlab::camera::{camera_ray_origin, camera_ray_direction}
#import lightlab::random::{seed_random, random_pair}
#import lightlab::sampling::sample_cosine
#import lightlab::scene::{offset_position, FAR}
#import lightlab::surface::coarse_surface_at
#import lightlab::geometry::Hit
#import lightlab::trace::{trace_closest, is_occluded, hit_found}

// A length of 0 stands for no ray.
struct BounceRay { origin: vec3f, max_distance: f32, direction: vec3f }
struct Totals { pixels: atomic<u32>, bounces: atomic<u32> }

var<storage, read_write> hits: array<Hit>;
var<storage> camera_hits: array<Hit>;
var<storage, read_write> new_rays: array<BounceRay>;
var<storage> rays: array<BounceRay>;
var<storage, read_write> totals: Totals;
var<storage, read_write> found: array<u32>;
var<storage> diffuse_found: array<u32>;
var<storage> shadow_found: array<u32>;
var picture: texture_storage_2d<rgba32float, write>;

fn slot(pixel: vec2u) -> u32 {
    return pixel.y * frame.size.x + pixel.x;
}

fn uv_of(pixel: vec2u) -> vec2f {
    return (vec2f(pixel) + 0.5) / vec2f(frame.size);
}

@compute @workgroup_size(8, 8)
fn camera(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let uv = uv_of(id.xy);
    hits[slot(id.xy)] = trace_closest(camera_ray_origin(frame.camera, uv), camera_ray_direction(frame.camera, uv), FAR);
}

@compute @workgroup_size(8, 8)
fn bounce(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    atomicAdd(&totals.pixels, 1u);
    let hit = camera_hits[slot(id.xy)];
    if !hit_found(hit) { return; }
    atomicAdd(&totals.bounces, 1u);
    seed_random(id.xy, 0u);
    let surface = coarse_surface_at(hit, camera_ray_direction(frame.camera, uv_of(id.xy)), 0.0);
    let origin = offset_position(surface.position, surface.geometric_normal);
    new_rays[slot(id.xy)] = BounceRay(origin, FAR, sample_cosine(surface.geometric_normal, random_pair()));
}

@compute @workgroup_size(8, 8)
fn diffuse(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let ray = rays[slot(id.xy)];
    found[slot(id.xy)] = u32(hit_found(trace_closest(ray.origin, ray.direction, ray.max_distance)));
}

@compute @workgroup_size(8, 8)
fn shadow(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let ray = rays[slot(id.xy)];
    found[slot(id.xy)] = u32(is_occluded(ray.origin, ray.direction, ray.max_distance));
}

@compute @workgroup_size(8, 8)
fn draw(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    textureStore(picture, id.xy, vec4f(f32(diffuse_found[slot(id.xy)]), f32(shadow_found[slot(id.xy)]), 0.0, 1.0));
}
