// World-space ReSTIR (section 2.3.1). `reuse` merges in the last frame's reservoirs from nearby, and draws lots for
// the slots of the hash table; `keep` stores the winners.
#import lightlab::lights::light_count
#import lightlab::packing::unpack_direction
#import lightlab::random::{random_pair, random_u32, seed_random}
#import lightlab::sampling::basis_around
#import gi::cache::key::{cache_info, cell_level}
#import gi::cache::vertex::Vertex
#import gi::lights::reservoir::{RESERVOIRS_PER_CELL, Reservoir, StoredReservoir, Stream, finish, offer, reservoir_bucket}

struct Params {
    reuse_cosine: f32,
    reuse_cap: f32,
}

var<uniform> params: Params;
var<storage, read> vertices: array<Vertex>;
var<storage, read_write> reservoirs: array<Reservoir>;
var<storage, read> previous: array<StoredReservoir>;
// For each slot, a random priority above 1 + the index of the vertex that gets it.
var<storage, read_write> lots: array<atomic<u32>>;

var<storage, read> merged: array<Reservoir>;
var<storage, read> winners: array<u32>;
var<storage, read_write> table: array<StoredReservoir>;

const VERTEX_BITS = 0x3ffffffu;

@compute @workgroup_size(64)
fn reuse(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&vertices) || reservoirs[id.x].count == 0.0 { return; }
    let own = reservoirs[id.x];
    let position = vertices[id.x].position;
    let normal = unpack_direction(vertices[id.x].normal);
    let level = cell_level(position, 0.5);
    let size = exp2(f32(level));
    seed_random(vec2u(id.x, 0u), 108u);

    var stream = offer(Stream(), own, position, normal);
    let nearby = position + basis_around(normal) * vec3f((random_pair() - 0.5) * size, 0.0);
    let bucket = reservoir_bucket(nearby, level, arrayLength(&previous));
    for (var slot = 0u; slot < RESERVOIRS_PER_CELL; slot++) {
        let other = previous[bucket + slot];
        // The test of distance also turns away cells that merely share the bucket.
        if other.time + 1u == cache_info.clock
            && other.reservoir.light < light_count()
            && distance(other.position, position) < 3.0 * size
            && dot(unpack_direction(other.normal), normal) >= params.reuse_cosine {
            var candidate = other.reservoir;
            candidate.count = min(candidate.count, params.reuse_cap * own.count);
            stream = offer(stream, candidate, position, normal);
        }
    }
    reservoirs[id.x] = finish(stream);

    let lot = random_u32();
    let slot = reservoir_bucket(position, level, arrayLength(&lots)) + lot % RESERVOIRS_PER_CELL;
    atomicMax(&lots[slot], (lot & ~VERTEX_BITS) | (id.x + 1u));
}

@compute @workgroup_size(64)
fn keep(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&winners) || winners[id.x] == 0u { return; }
    let index = (winners[id.x] & VERTEX_BITS) - 1u;
    table[id.x] = StoredReservoir(vertices[index].position, vertices[index].normal, merged[index], cache_info.clock);
}
