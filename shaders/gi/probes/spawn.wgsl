// Places this frame's probes. Algorithm 2: spawns that are needed least move to the tiles that have no probe.
#import lightlab::frame::frame
#import lightlab::packing::pack_direction
#import lightlab::random::hash_combine
#import gbuffer::read::{geometry_at, ray_origin}
#import gi::probes::probe::{SPAWN_NEW, SPAWN_REASSIGNED, SPAWN_REFRESHED, Spawn, Tile, tile_index, unpack_pixel}
#import gi::probes::schedule::{Queues, scheduled_tile}

struct Params { reassigned_share: f32 }

var<uniform> params: Params;
var<storage, read> queues: Queues;
var<storage, read> ranks: array<u32>;
var<storage, read_write> tiles: array<Tile>;
var<storage, read_write> spawns: array<Spawn>;

// A permutation of 0..count that changes every frame. Unlike the paper's random picks, no two collide.
fn shuffle(index: u32, count: u32) -> u32 {
    let prime = select(1021u, 1u, count % 1021u == 0u);
    return (index * prime + hash_combine(frame.index, frame.seed) % count) % count;
}

#ifdef ADAPTIVE_SAMPLING
// The tile that a spawn serves in place of its own, `scheduled`.
fn reassign(scheduled: u32, rank: u32) -> u32 {
    if tiles[scheduled].candidate == 0u {
        if rank < queues.empty { return queues.waiting[shuffle(rank, queues.empty)]; }
        // Rays that would go to waste refresh another probe, so the budget holds with sky on the screen too.
        if rank - queues.empty < queues.spare { return queues.waiting[queues.empty + shuffle(rank - queues.empty, queues.spare)]; }
    } else if tiles[scheduled].reprojected != 0u {
        let place = shuffle(rank, queues.overrides);
        if queues.idle + place < queues.empty && f32(place) < params.reassigned_share * f32(queues.overrides) {
            return queues.waiting[shuffle(queues.idle + place, queues.empty)];
        }
    }
    return scheduled;
}
#endif

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&spawns) { return; }
    let scheduled = tile_index(scheduled_tile(id.x));
#ifdef ADAPTIVE_SAMPLING
    let index = reassign(scheduled, ranks[id.x]);
#else
    let index = scheduled;
#endif
    let pixel = tiles[index].candidate;
    if pixel == 0u { return; }
    let here = geometry_at(unpack_pixel(pixel));
    let kind = select(select(SPAWN_NEW, SPAWN_REFRESHED, tiles[index].reprojected != 0u), SPAWN_REASSIGNED, index != scheduled);
    spawns[id.x] = Spawn(ray_origin(here), pack_direction(here.geometric_normal), pixel, kind);
    tiles[index].spawn = id.x + 1u;
}
