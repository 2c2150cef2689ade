// From a point on a surface to its place in the world cache (sections 2.2.1 to 2.2.3).
#import lightlab::random::{hash, hash_combine}
#import lightlab::surface::coarse_surface_at
#import lightlab::trace::{hit_found, trace_closest}
#import gi::cache::tile::{CacheInfo, TILES_PER_BUCKET}

var<storage, read> cache_info: CacheInfo;

struct CellKey {
    // Picks the bucket.
    address: u32,
    // A second, independent hash; never 0.
    fingerprint: u32,
    // Within the tile.
    cell: u32,
    // A cell is 2^level wide.
    level: i32,
}

// The thickness of a tile that is keyed by its normal.
const SLAB_CELLS: f32 = 2.0;
const SHORT_RAY_TAG: u32 = 0x1000u;
const OBSTACLE_SHIFT: u32 = 13u;

// The level of detail. `u`, in [0, 1), fades between levels, so that a moving camera finds the next one filled.
fn cell_level(position: vec3f, u: f32) -> i32 {
    let size = clamp(cache_info.spread * distance(position, cache_info.viewpoint), cache_info.smallest, cache_info.largest);
    return i32(floor(log2(size) + cache_info.level_dither * (u - 0.5)));
}

fn main_axis(v: vec3f) -> u32 {
    let size = abs(v);
    return select(select(2u, 1u, size.y >= size.z), 0u, size.x >= max(size.y, size.z));
}

// Turns `v` so that `axis` becomes z.
fn along_axis(v: vec3f, axis: u32) -> vec3f {
    return select(select(v, v.zxy, axis == 1u), v.yzx, axis == 0u);
}

// 0 if a point sees the middle of its cell. If not, as when a thin wall cuts the cell, the way that the obstacle
// faces, from 1 to 6.
fn obstacle_in_cell(position: vec3f, normal: vec3f, direction: vec3f, ray_length: f32, size: f32) -> u32 {
    let axis = main_axis(round(normal));
    let is_axis = vec3u(0u, 1u, 2u) == vec3u(axis);
    let across = select(0.5 - fract(position / size), vec3f(0.0), is_axis);
    // Back onto the surface's plane, then a little above it.
    let rise = -dot(across, normal) / along_axis(normal, axis).z;
    let middle = (select(across, vec3f(rise), is_axis) + 0.1 * normal) * size;
    // The way that the ray came is known to be free. Starting there skips the surface's own fine triangles.
    let start = -direction * min(0.2 * size, 0.5 * ray_length);
    let offset = middle - start;
    let hit = trace_closest(position + start, normalize(offset), length(offset));
    if !hit_found(hit) { return 0u; }
    let facing = coarse_surface_at(hit, normalize(offset), size).geometric_normal;
    return 1u + 2u * main_axis(facing) + u32(along_axis(facing, main_axis(facing)).z > 0.0);
}

fn xxhash_round(state: u32, word: u32) -> u32 {
    let sum = state + word * 3266489917u;
    return ((sum << 17u) | (sum >> 15u)) * 668265263u;
}

fn xxhash(words: vec4u) -> u32 {
    var state = xxhash_round(xxhash_round(xxhash_round(xxhash_round(374761393u, words.x), words.y), words.z), words.w);
    state = (state ^ (state >> 15u)) * 2246822519u;
    state = (state ^ (state >> 13u)) * 3266489917u;
    return state ^ (state >> 16u);
}

fn morton_place(cell: vec2u) -> u32 {
    let spread = (cell & vec2u(1u)) | ((cell & vec2u(2u)) << vec2u(1u)) | ((cell & vec2u(4u)) << vec2u(2u));
    return spread.x | (spread.y << 1u);
}

// `position` is lifted off its surface, `normal` faces the ray, and `direction` is the ray's.
fn cell_key(position: vec3f, normal: vec3f, direction: vec3f, ray_length: f32, level: i32) -> CellKey {
    let by_surface = cache_info.surface_cells != 0u;
    // Three steps for each component of a normal, so that two walls of a corner differ; five for a ray's direction.
    let steps = round(select(direction * 2.0, normal, by_surface));
    let axis = main_axis(steps);
    var tag = u32(dot(steps + 2.0, vec3f(1.0, 5.0, 25.0)));

    if ray_length < cache_info.short_ray_cells * exp2(f32(level)) { tag |= SHORT_RAY_TAG; }
    if cache_info.cell_visibility != 0u {
        tag |= obstacle_in_cell(position, normal, direction, ray_length, exp2(f32(level))) << OBSTACLE_SHIFT;
    }

    var place = along_axis(position, axis);
    // The paper's tiles are cubes. Slabs along the surface keep a table's top apart from the floor below it.
    if by_surface { place.z = dot(position, normalize(steps)) * (8.0 / SLAB_CELLS); }
    let cell = vec3i(floor(place * exp2(f32(-level))));
    let tile = bitcast<vec3u>(cell >> vec3u(3u));
    let words = vec4u(tile, tag | (u32(level + 256) << 16u));
    let address = hash_combine(hash_combine(hash_combine(hash(words.w), words.x), words.y), words.z);
    return CellKey(address, max(xxhash(words), 1u), morton_place(bitcast<vec2u>(cell.xy)), level);
}

// Linear probing: the slot to look at in turn `turn`, among `slots` in all.
fn probed_slot(key: CellKey, turn: u32, slots: u32) -> u32 {
    return key.address % (slots / TILES_PER_BUCKET) * TILES_PER_BUCKET + (key.fingerprint + turn) % TILES_PER_BUCKET;
}
