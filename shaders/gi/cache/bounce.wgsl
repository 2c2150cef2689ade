// Multi-bounce in hash space. Each thread is a path that grows by one ray a frame, and now and then starts over from
// the end of a probe ray. So cells at any depth are updated, as often as they matter to the picture.
#import lightlab::packing::unpack_direction
#import lightlab::random::{random, random_pair, random_u32, seed_random}
#import lightlab::sampling::sample_cosine
#import gi::cache::tile::NO_CELL
#import gi::cache::vertex::{Origin, Vertex, reflects_light, trace_vertex}

struct Params {
    path_survival: f32,
    split_lights: u32,
}

struct Counts { rays: atomic<u32> }

var<uniform> params: Params;
// Both are still the last frame's.
var<storage, read_write> vertices: array<Vertex>;
var<storage, read> vertex_cells: array<u32>;
var<storage, read_write> origins: array<Origin>;
var<storage, read_write> counts: Counts;

const RESTART_TRIES = 4;

fn can_continue(index: u32) -> bool {
    return reflects_light(vertices[index]) && vertex_cells[index] != NO_CELL;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&origins) { return; }
    let probe_rays = arrayLength(&vertices) - arrayLength(&origins);
    let own = probe_rays + id.x;
    seed_random(vec2u(id.x, 0u), 104u);

    var start = own;
    if random() >= params.path_survival || !can_continue(own) {
        for (var tries = 0; tries < RESTART_TRIES && start == own; tries++) {
            let other = random_u32() % probe_rays;
            if can_continue(other) { start = other; }
        }
    }
    if !can_continue(start) {
        origins[id.x] = Origin(NO_CELL, 0u);
        vertices[own] = Vertex();
        return;
    }
    let vertex = vertices[start];
    origins[id.x] = Origin(vertex_cells[start], vertex.albedo);
    vertices[own] = trace_vertex(vertex.position, sample_cosine(unpack_direction(vertex.normal), random_pair()), params.split_lights != 0u);
    atomicAdd(&counts.rays, 1u);
}
