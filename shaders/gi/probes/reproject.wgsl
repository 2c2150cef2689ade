// Algorithm 1: each tile takes over the probe of the last frame that is closest to one of its pixels.
// It also picks the pixel for a new probe.
#import lightlab::frame::frame
#import lightlab::camera::{project, unproject}
#import lightlab::packing::unpack_direction
#import lightlab::random::{halton, hash}
#import gbuffer::read::{geometry_at, motion_at}
#import gi::irradiance::harmonics::{harmonics_texel, probe_harmonics}
#import gi::probes::atlas::{probe_at, probe_cells}
#import gi::probes::probe::{
    PROBE_CELLS, Probe, ProbeCell, TILE_PIXELS, Tile,
    head_texel, is_inside, pack_pixel, place_texel, rest_texel, tile_counts, tile_index,
}
#import gi::probes::reuse::{SAME_NORMAL, cell_size_at, distance_from_plane}

struct Params { spawn_span: u32 }

var<uniform> params: Params;
var heads: texture_storage_2d<rgba32uint, write>;
var harmonics: texture_storage_2d<rgba32uint, write>;
var<storage, read_write> cells: array<ProbeCell>;
var<storage, read_write> tiles: array<Tile>;

// Both hold a score above a lane's index, and are 0 until a lane qualifies.
var<workgroup> closest: atomic<u32>;
var<workgroup> candidate: atomic<u32>;
var<workgroup> source_tiles: array<vec2i, 64>;

// One Halton point for each round in which every tile gets a new probe.
fn halton_lane() -> u32 {
    let turn = (frame.index / (params.spawn_span * params.spawn_span) + hash(frame.seed)) % 256u + 1u;
    return u32(halton(turn, 3u) * 8.0) * 8u + u32(halton(turn, 2u) * 8.0);
}

fn pixel_of_lane(tile: vec2i, lane: u32) -> vec2i {
    return tile * TILE_PIXELS + vec2i(vec2u(lane % 8u, lane / 8u));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let tile = vec2i(group.xy);
    let pixel = pixel_of_lane(tile, lane);
    let here = geometry_at(pixel);
    var probe = Probe();
    if here.depth > 0.0 {
        let priority = 64u - (lane ^ halton_lane());
        if priority << 6u > atomicLoad(&candidate) { atomicMax(&candidate, (priority << 6u) | lane); }

        let motion = motion_at(pixel);
        let uv = project(frame.camera, here.position).xy + motion.offset / vec2f(frame.size);
        let source = vec2i(floor(uv * vec2f(frame.size) / f32(TILE_PIXELS)));
        if is_inside(source, tile_counts()) && motion.depth_ratio > 0.0 {
            probe = probe_at(source);
            // The probe moves with its surface, not to the pixel, so its radiance needs no resampling.
            let offset = probe.position - unproject(frame.previous_camera, uv, here.depth * motion.depth_ratio);
            probe.position = here.position + offset;
            let cell_size = cell_size_at(here.depth);
            if probe.pixel != 0u
                && distance_from_plane(probe.position, here.position, here.geometric_normal) < cell_size
                && dot(unpack_direction(probe.normal), here.geometric_normal) > SAME_NORMAL {
                source_tiles[lane] = source;
                let score = ((1u + u32(65535.0 / (1.0 + length(offset) / cell_size))) << 6u) | lane;
                if score > atomicLoad(&closest) { atomicMax(&closest, score); }
            }
        }
    }
    workgroupBarrier();

    let best = atomicLoad(&closest);
    if best != 0u {
        let source = source_tiles[best & 63u];
        cells[tile_index(tile) * PROBE_CELLS + lane] = probe_cells[tile_index(source) * PROBE_CELLS + lane];
        if lane < 4u {
            textureStore(harmonics, harmonics_texel(tile, lane), textureLoad(probe_harmonics, harmonics_texel(source, lane)));
        }
    }
    if lane == (best & 63u) {
        probe.pixel = select(0u, pack_pixel(pixel), best != 0u);
        textureStore(heads, head_texel(tile, 0), place_texel(probe));
        textureStore(heads, head_texel(tile, 1), rest_texel(probe));
        let chosen = atomicLoad(&candidate);
        tiles[tile_index(tile)] = Tile(select(0u, pack_pixel(pixel_of_lane(tile, chosen & 63u)), chosen != 0u), u32(best != 0u), 0u);
    }
}
