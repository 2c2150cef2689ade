// Screen probes: what is stored, and where (paper, section 2.1).
#import lightlab::frame::frame

const TILE_PIXELS: i32 = 8;
const PROBE_CELLS: u32 = 64u;

// As two texels of an rgba32uint texture, side by side, for each tile.
struct Probe {
    position: vec3f,
    normal: u32,
    // Two planes that bound the space around it: see `gi::probes::reuse`.
    walls: vec3u,
    // The paper's probe mask: `pack_pixel`, or 0 for a tile with no probe.
    pixel: u32,
}

// One of a probe's 8x8 directions.
struct ProbeCell {
    // `pack_radiance`.
    radiance: u32,
    // How far its rays went; 0 if nothing is known of this direction.
    reach: f32,
}

struct Tile {
    // The pixel that a new probe would take (`pack_pixel`); 0 if the tile is all sky.
    candidate: u32,
    // 1 + the index of the tile whose probe was carried over from the last frame; 0 if none was.
    reprojected: u32,
    // 1 + the index of this frame's spawn; 0 if it has none.
    spawn: u32,
}

const SPAWN_IDLE: u32 = 0u;
const SPAWN_NEW: u32 = 1u;
const SPAWN_REFRESHED: u32 = 2u;
const SPAWN_REASSIGNED: u32 = 3u;

// A probe that is traced this frame.
struct Spawn {
    position: vec3f,
    normal: u32,
    pixel: u32,
    kind: u32,
}

// The rays that guiding gave to one cell of a spawn.
struct CellRays {
    // The first of them, plus 256 times their number.
    span: u32,
    // The mean of that number.
    expected: f32,
}

fn pack_pixel(pixel: vec2i) -> u32 {
    return (u32(pixel.y) << 16u) + u32(pixel.x) + 1u;
}

fn unpack_pixel(bits: u32) -> vec2i {
    return vec2i(vec2u((bits - 1u) & 0xffffu, (bits - 1u) >> 16u));
}

fn tile_of(packed_pixel: u32) -> vec2i {
    return unpack_pixel(packed_pixel) / TILE_PIXELS;
}

fn tile_counts() -> vec2i {
    return (vec2i(frame.size) + TILE_PIXELS - 1) / TILE_PIXELS;
}

fn is_inside(place: vec2i, extent: vec2i) -> bool {
    return all(place >= vec2i(0)) && all(place < extent);
}

fn tile_index(tile: vec2i) -> u32 {
    return u32(tile.y * tile_counts().x + tile.x);
}

fn head_texel(tile: vec2i, part: i32) -> vec2i {
    return vec2i(tile.x * 2 + part, tile.y);
}

fn probe_from_texels(place: vec4u, rest: vec4u) -> Probe {
    return Probe(bitcast<vec3f>(place.xyz), place.w, rest.xyz, rest.w);
}

fn place_texel(probe: Probe) -> vec4u {
    return vec4u(bitcast<vec3u>(probe.position), probe.normal);
}

fn rest_texel(probe: Probe) -> vec4u {
    return vec4u(probe.walls, probe.pixel);
}
