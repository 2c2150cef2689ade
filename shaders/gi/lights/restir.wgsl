// World-space ReSTIR (section 2.3.1). `reuse` merges in the last frame's reservoirs from nearby, and draws lots for
// the slots of the hash table; `keep` stores the winners.
#import lightlab::lights::light_count
#import lightlab::packing::unpack_direction
#import lightlab::random::{random_pair, random_u32, seed_random}
#import lightlab::sampling::basis_around
#import gi::cache::key::{cache_info, cell_level}
#import gi::cache::vertex::Vertex
#import gi::lights::reservoir::{
    RESERVOIRS_PER_CELL, Reservoir, StoredReservoir, Stream, brightness_of, finish, offer, reservoir_bucket,
}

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

// Pairwise multiple importance sampling. Weighing by counts alone would darken wherever a neighbour cannot draw a
// light that reaches this point, as at the edge of a spot.
fn merge(own: Reservoir, position: vec3f, normal: vec3f, bucket: u32, counts: vec4f) -> Reservoir {
    let borrowed = dot(counts, vec4f(1.0));
    let own_here = brightness_of(own, position, normal);
    var own_share = 0.0;
    var stream = Stream();
    for (var slot = 0u; slot < RESERVOIRS_PER_CELL; slot++) {
        if counts[slot] == 0.0 { continue; }
        let other = previous[bucket + slot];
        let other_normal = unpack_direction(other.normal);
        let own_there = brightness_of(own, other.position, other_normal);
        own_share += counts[slot] / borrowed * own.count * own_here / max(borrowed * own_there + own.count * own_here, 1e-30);

        let here = brightness_of(other.reservoir, position, normal);
        let there = brightness_of(other.reservoir, other.position, other_normal);
        let share = counts[slot] * there / max(borrowed * there + own.count * here, 1e-30);
        stream = offer(stream, Reservoir(other.reservoir.light, other.reservoir.seed, other.reservoir.weight, share), here);
    }
    stream = offer(stream, Reservoir(own.light, own.seed, own.weight, own_share), own_here);
    // The shares already add up to 1 for any one sample.
    stream.chosen.count = 1.0;
    var merged_reservoir = finish(stream);
    merged_reservoir.count = own.count + borrowed;
    return merged_reservoir;
}

@compute @workgroup_size(64)
fn reuse(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&vertices) || reservoirs[id.x].count == 0.0 { return; }
    let own = reservoirs[id.x];
    let position = vertices[id.x].position;
    let normal = unpack_direction(vertices[id.x].normal);
    // Twice as wide as the world cache's cells, since only one frame's rays fill them.
    let level = cell_level(position, 0.5) + 1;
    let size = exp2(f32(level));
    seed_random(vec2u(id.x, 0u), 108u);

    let nearby = position + basis_around(normal) * vec3f((random_pair() - 0.5) * size, 0.0);
    let bucket = reservoir_bucket(nearby, level, arrayLength(&previous));
    var counts = vec4f(0.0);
    for (var slot = 0u; slot < RESERVOIRS_PER_CELL; slot++) {
        let other = previous[bucket + slot];
        // The test of distance also turns away cells that merely share the bucket.
        if other.time + 1u == cache_info.clock
            && other.reservoir.light < light_count()
            && distance(other.position, position) < 3.0 * size
            && dot(unpack_direction(other.normal), normal) >= params.reuse_cosine {
            counts[slot] = min(other.reservoir.count, params.reuse_cap * own.count);
        }
    }
    if any(counts > vec4f(0.0)) { reservoirs[id.x] = merge(own, position, normal, bucket, counts); }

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
